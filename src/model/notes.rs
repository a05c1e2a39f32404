//! Where the lease came from, and what reading it has to tell the user.

use std::path::{Path, PathBuf};

use crate::geometry::Xy;
use crate::text::{Language, tr};

#[derive(Debug, Clone, Default)]
pub struct Notes {
    pub language: Language,
    pub warnings: Vec<String>,
    pub sources: Vec<SourceNote>,
    pub defaults: Vec<DefaultUsed>,
    /// Every file that was read, so that no output replaces one.
    pub files: Vec<PathBuf>,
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
#[derive(Debug, Clone, Default)]
pub struct WorkingCrs {
    /// `None` for local coordinates.
    pub wkt: Option<String>,
    pub label: String,
    pub reason: String,
}

#[derive(Debug, Clone)]
pub struct Landing {
    pub at: Xy,
    /// The file and feature, for messages.
    pub place: String,
}

/// How one source was understood.
#[derive(Debug, Clone, serde::Serialize)]
pub struct SourceNote {
    pub key: String,
    pub file: String,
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
    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Warnings go into the plan, which should be the same wherever the project lies.
    pub fn shorten_paths(&mut self, project_folder: &Path) {
        if project_folder.file_name().is_some() {
            let prefix = project_folder.join("").display().to_string();
            self.warnings
                .iter_mut()
                .for_each(|warning| *warning = warning.replace(&prefix, ""));
        }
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
            self.warn(tr!(
                self.language,
                "default prices were used; they are placeholders, so set your own: {prices}",
                "взяты цены по умолчанию; они условные, задайте свои: {prices}"
            ));
        }
    }
}
