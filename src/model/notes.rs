//! Where the lease came from, and what reading it has to tell the user.

use std::path::{Path, PathBuf};

use crate::error::Place;
use crate::geometry::Xy;
use crate::text::{Language, Message, Phrase, Warning};

#[derive(Debug, Clone, Default)]
pub struct Notes {
    /// The folder of the project file.
    pub folder: PathBuf,
    pub warnings: Vec<Warning>,
    pub sources: Vec<SourceNote>,
    pub keys: Keys,
    /// Each as `KEY=VALUE`.
    pub overrides: Vec<String>,
    pub defaults: Vec<DefaultUsed>,
    /// Every file that was read, so that no output replaces one.
    pub files: Vec<PathBuf>,
    pub fingerprints: Vec<Fingerprint>,
}

/// The keys of a project with their values, in its order.
pub type Keys = serde_json::Map<String, serde_json::Value>;

/// What tells an input from another of the same name.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Fingerprint {
    pub name: String,
    pub bytes: u64,
    /// `None` for a file that is too large to read for this alone.
    pub crc32: Option<String>,
}

/// A key that the project left out.
#[derive(Debug, Clone)]
pub struct DefaultUsed {
    pub key: String,
    pub value: String,
    /// Default prices are placeholders, and the user is told so.
    pub is_price: bool,
}

/// The working CRS in a form that threads can share.
#[derive(Debug, Clone)]
pub struct WorkingCrs {
    /// `None` for local coordinates.
    pub wkt: Option<String>,
    pub label: String,
    pub reason: Phrase,
}

#[derive(Debug, Clone)]
pub struct Landing {
    pub at: Xy,
    /// Added to the price of each m³ that is delivered there.
    pub premium: f64,
    /// Whether timber on its road does better to go on to another landing.
    pub is_passed: bool,
    /// The file and feature, for messages.
    pub place: Place,
}

/// How one source was understood.
#[derive(Debug, Clone, serde::Serialize)]
pub struct SourceNote {
    pub key: String,
    pub file: String,
    /// Empty unless the program chose among several.
    pub layer: String,
    /// Features, or columns by rows.
    pub size: String,
    pub crs: String,
    pub encoding: String,
    pub fields: String,
}

impl SourceNote {
    /// For a report that goes to other people, who need not see the planner's folders.
    pub fn without_folder(&self) -> Self {
        Self {
            file: Path::new(&self.file)
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            ..self.clone()
        }
    }
}

impl Notes {
    pub fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Warnings go into the plan, which should be the same wherever the project lies, so they name files
    /// from the project's folder on.
    pub fn say(&self, warnings: &[Warning], language: Language) -> Vec<String> {
        let prefix = self
            .folder
            .file_name()
            .map(|_| self.folder.join("").display().to_string());
        let shortened = |text: String| {
            prefix
                .as_ref()
                .map_or(text.clone(), |prefix| text.replace(prefix, ""))
        };
        warnings
            .iter()
            .map(|warning| shortened(warning.say(language)))
            .collect()
    }

    pub fn warn_of_placeholders(&mut self) {
        let prices: Vec<_> = self
            .defaults
            .iter()
            .filter(|used| used.is_price)
            .map(|used| format!("{} = {}", used.key, used.value))
            .collect();
        if !prices.is_empty() {
            let prices = prices.join("; ");
            self.warn(Warning::Placeholders { prices });
        }
    }
}
