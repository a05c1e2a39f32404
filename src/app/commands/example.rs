//! `lesovoz example` writes the demo project, which is built into the program.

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

/// Writes the demo, and returns the message that tells the user how to plan it.
pub fn example(folder: &Path, language: Language) -> Result<String> {
    let project = write(folder, language)?.display().to_string();
    let out = folder.join("plan").display().to_string();
    Ok(Phrase::DemoWritten { project, out }.say(language) + "\n")
}

/// Writes the demo with `language` as the project's language, and returns the path of its project
/// file.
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
    // A file that is already there unchanged is no obstacle, so the command can be repeated.
    files.retain(|(path, bytes)| !std::fs::read(path).is_ok_and(|on_disk| on_disk == *bytes));
    create_files(&files)?;
    Ok(folder.join("project.toml"))
}
