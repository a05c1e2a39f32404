//! What reading the inputs has to tell the user.

use std::path::{Path, PathBuf};

use super::table::Table;
use crate::crs::Crs;
use crate::language::{Language, tr};
use crate::project::DefaultUsed;

#[derive(Debug, Clone, Default)]
pub struct Notes {
    pub language: Language,
    pub warnings: Vec<String>,
    pub sources: Vec<SourceNote>,
    pub defaults: Vec<DefaultUsed>,
    /// Every file that was read, so that no output replaces one.
    pub files: Vec<PathBuf>,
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
        Self { file: super::files::file_name(self.file.as_ref()), ..self.clone() }
    }
}

impl Notes {
    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn describe(&mut self, table: &Table, crs: Option<&Crs>, fields: &[&str]) {
        let mut fields = fields.to_vec();
        fields.sort_unstable();
        fields.dedup();
        self.sources.push(SourceNote {
            key: table.key.clone(),
            file: table.file.clone(),
            size: table.rows.len().to_string(),
            crs: crs.map(Crs::label).unwrap_or_default(),
            encoding: table.encoding.clone(),
            fields: fields.join(", "),
        });
    }

    /// Warnings go into the plan, which should be the same wherever the project lies.
    pub fn shorten_paths(&mut self, project_folder: &Path) {
        if project_folder.file_name().is_some() {
            let prefix = project_folder.join("").display().to_string();
            self.warnings.iter_mut().for_each(|warning| *warning = warning.replace(&prefix, ""));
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
