//! Where the lease came from, and what reading it has to tell the user.

use std::path::{Path, PathBuf};

use crate::text::{Language, Warning};

/// Holds what was noted while a project was read, for messages, the report and the plan's record of its
/// inputs.
#[derive(Debug, Clone, Default)]
pub struct Notes {
    /// The project file lies in this folder.
    pub folder: PathBuf,
    pub warnings: Vec<Warning>,
    pub sources: Vec<SourceNote>,
    pub keys: ProjectKeys,
    /// These are the keys that were set from outside the project file, each as `KEY=VALUE`.
    pub overrides: Vec<String>,
    pub defaults: Vec<DefaultUsed>,
    /// These are all the files that were read, so that no output replaces one.
    pub files: Vec<PathBuf>,
    pub fingerprints: Vec<Fingerprint>,
}

/// Holds the keys that a project sets and their values, in the project's order. Keys have dots, as `--set`
/// takes them.
pub type ProjectKeys = serde_json::Map<String, serde_json::Value>;

/// A fingerprint tells an input file from another of the same name.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Fingerprint {
    pub name: String,
    pub bytes: u64,
    /// The checksum is `None` for a file that is too large to read for this alone.
    pub crc32: Option<String>,
}

/// Holds a key that the project left out, and the value that was used for it.
#[derive(Debug, Clone)]
pub struct DefaultUsed {
    pub key: String,
    pub value: String,
    /// Default prices are placeholders, and the user is told so.
    pub is_price: bool,
}

/// Says how one source of the project was understood, in words for the user.
#[derive(Debug, Clone, serde::Serialize)]
pub struct SourceNote {
    /// This key of the project names the source.
    pub key: String,
    pub file: String,
    /// The layer is empty unless the program chose among several.
    pub layer: String,
    /// The size is the number of features or, for a raster, its columns by its rows.
    pub size: String,
    pub crs: String,
    pub encoding: String,
    /// This lists the fields that were used, with commas between them.
    pub fields: String,
}

impl SourceNote {
    /// Returns the note with the file's bare name. A report goes to other people, who need not see the
    /// planner's folders.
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
    /// Adds a warning, unless the same one is there already.
    pub fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Puts warnings into words, and names files from the project's folder on. Warnings go into the plan,
    /// which should be the same wherever the project lies.
    pub fn say(&self, warnings: &[Warning], language: Language) -> Vec<String> {
        // A file is named as the project has it, or by its absolute path once it has been opened.
        let absolute_folder = std::path::absolute(self.folder.join(".")).unwrap_or_default();
        let from_folder = |file: &str| {
            let path = Path::new(file);
            let folder = if path.is_absolute() {
                &absolute_folder
            } else {
                &self.folder
            };
            let rest = path
                .strip_prefix(folder)
                .ok()
                .filter(|rest| !rest.as_os_str().is_empty());
            rest.map_or(file.into(), |rest| rest.display().to_string())
        };
        warnings
            .iter()
            .map(|warning| warning.say_with_files(language, from_folder))
            .collect()
    }

    /// Adds one warning that lists the default prices that were used, if there are any.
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
