//! `lesovoz example`: writes the demo project.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::text::{Language, Message, Phrase};
use crate::write::create_files;

const PROJECT: &str = include_str!("../../../fixtures/demo/project.toml");
const LAYERS: [(&str, &[u8]); 2] = [
    (
        "lease.gpkg",
        include_bytes!("../../../fixtures/demo/lease.gpkg"),
    ),
    ("dem.tif", include_bytes!("../../../fixtures/demo/dem.tif")),
];

/// Returns what the user should know.
pub fn example(folder: &Path, language: Language) -> Result<String> {
    let project = write(folder, language)?.display().to_string();
    let out = folder.join("plan").display().to_string();
    Ok(Phrase::DemoWritten { project, out }.say(language) + "\n")
}

/// Returns the path of the project file, which names that language.
pub fn write(folder: &Path, language: Language) -> Result<PathBuf> {
    let project = PROJECT.replace(
        "language = \"en\"",
        &format!("language = \"{}\"", language.code()),
    );
    let files = [("project.toml", project.as_bytes())]
        .into_iter()
        .chain(LAYERS);
    let mut files: Vec<_> = files
        .map(|(name, bytes)| (folder.join(name), bytes))
        .collect();
    files.retain(|(path, bytes)| !std::fs::read(path).is_ok_and(|own| own == *bytes));
    create_files(&files)?;
    Ok(folder.join("project.toml"))
}
