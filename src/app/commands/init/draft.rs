//! This module builds a new project file line by line, and collects what the user is told about it.

use std::fmt::{Display, Write};
use std::path::{Component, Path};

use crate::app::answer::GuessNote;
use crate::read::LayerGuess;
use crate::read::project::TO_FILL_IN;
use crate::text::{Language, Message, Phrase};

/// A project draft is the text of a project file that is still being written.
pub struct ProjectDraft<'a> {
    /// The file will lie in this folder, so paths are written from here.
    folder: &'a Path,
    pub language: Language,
    pub text: String,
    /// These comments of the file are shown on the terminal too.
    pub told: Vec<GuessNote>,
}

/// Returns the text as a TOML string.
pub fn quoted(text: &str) -> String {
    // A JSON string is a TOML one too, and always on one line.
    serde_json::Value::from(text)
        .to_string()
        .replace('\x7f', "\\u007f")
}

/// Returns a TOML table on one line. The values must be TOML already.
pub fn inline_table<'a>(entries: impl Iterator<Item = (&'a String, impl Display)>) -> String {
    let entries = entries.map(|(name, value)| format!("{} = {value}", quoted(name)));
    format!("{{ {} }}", Vec::from_iter(entries).join(", "))
}

impl<'a> ProjectDraft<'a> {
    pub fn new(file: &'a Path, language: Language) -> Self {
        let folder = file
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        Self {
            folder: folder.unwrap_or(Path::new(".")),
            language,
            text: String::new(),
            told: Vec::new(),
        }
    }

    pub fn line(&mut self, line: impl Display) {
        _ = writeln!(self.text, "{line}");
    }

    pub fn comment(&mut self, note: Phrase) {
        self.line(format!("# {}", note.say(self.language)));
    }

    /// Adds a setting that is commented out, with what it means.
    pub fn offer(&mut self, setting: &str, meaning: Phrase) {
        self.line(format!("# {setting}  # {}", meaning.say(self.language)));
    }

    /// Adds a comment on the key or table `key`, which the terminal shows too.
    pub fn tell(&mut self, key: &str, note: Phrase) {
        let mut text = note.say(self.language);
        text.retain(|letter| !letter.is_control());
        self.line(format_args!("# {text}"));
        self.told.push(GuessNote {
            key: key.into(),
            text,
        });
    }

    /// Sets a key of the table that is being written to a name that was guessed, and tells the user with
    /// the `note` for that name.
    pub fn guess(
        &mut self,
        table: &str,
        key: &str,
        name: &str,
        note: impl FnOnce(String) -> Phrase,
    ) {
        self.tell(&format!("{table}.{key}"), note(name.into()));
        self.line(format_args!("{key} = {}", quoted(name)));
    }

    /// Sets `layer` in a table, if its file holds several, and returns the layer by which
    /// to go on guessing. Where the user must choose, that is the first candidate.
    pub fn layer(&mut self, table: &str, guess: LayerGuess) -> Option<String> {
        let key = table.into();
        match guess {
            LayerGuess::Needless => None,
            LayerGuess::Likely(name) => {
                self.guess(table, "layer", &name, |layer| Phrase::GuessLayer {
                    layer,
                    key,
                });
                Some(name)
            }
            LayerGuess::Among(names) => {
                let layers = names.join(", ");
                self.guess(table, "layer", TO_FILL_IN, |_| Phrase::FillInLayer {
                    key,
                    layers,
                });
                names.into_iter().next()
            }
        }
    }

    /// Returns a path as a TOML string. It is relative to the project's folder if the two share any
    /// folder below the root, and absolute otherwise.
    pub fn path(&self, path: &Path) -> String {
        let absolute = |path: &Path| {
            dunce::canonicalize(path)
                .or_else(|_| std::path::absolute(path))
                .unwrap_or(path.into())
        };
        let path = absolute(path);
        let folder = absolute(self.folder);
        let shared = path
            .components()
            .zip(folder.components())
            .take_while(|(of_path, of_folder)| of_path == of_folder)
            .count();
        let is_near = path
            .components()
            .take(shared)
            .any(|part| matches!(part, Component::Normal(_)));
        let up = folder
            .components()
            .skip(shared)
            .map(|_| Component::ParentDir);
        let shown = if is_near {
            up.chain(path.components().skip(shared)).collect()
        } else {
            path
        };
        quoted(&shown.to_string_lossy().replace('\\', "/"))
    }

    /// Starts a table under `heading` that reads the file at `path`.
    pub fn table(&mut self, heading: &str, path: &Path) {
        self.line(format!("\n{heading}\npath = {}", self.path(path)));
    }
}
