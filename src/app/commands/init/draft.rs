//! A project file as it grows, and what the user is told about it.

use std::fmt::{Display, Write};
use std::path::{Component, Path};

use crate::read::LayerGuess;
use crate::read::project::TO_FILL_IN;
use crate::text::{Language, Message, Phrase};

pub struct Draft<'a> {
    /// Where the file will lie.
    folder: &'a Path,
    pub language: Language,
    pub text: String,
    pub told: Vec<String>,
}

pub fn quoted(text: &str) -> String {
    // A JSON string is a TOML one too, and always on one line.
    serde_json::Value::from(text)
        .to_string()
        .replace('\x7f', "\\u007f")
}

impl<'a> Draft<'a> {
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

    /// A setting that is switched off, and what it means.
    pub fn offer(&mut self, setting: &str, meaning: Phrase) {
        self.line(format!("# {setting}  # {}", meaning.say(self.language)));
    }

    /// A comment that the terminal shows too.
    pub fn tell(&mut self, note: Phrase) {
        let mut note = note.say(self.language);
        note.retain(|letter| !letter.is_control());
        self.line(format_args!("# {note}"));
        self.told.push(note);
    }

    /// Sets a key to a name that was guessed.
    pub fn guess(&mut self, key: &str, name: &str, note: impl FnOnce(String) -> Phrase) {
        self.tell(note(name.into()));
        self.line(format_args!("{key} = {}", quoted(name)));
    }

    /// Returns the layer by which to go on guessing.
    pub fn layer(&mut self, key: &str, guess: LayerGuess) -> Option<String> {
        let key = key.into();
        match guess {
            LayerGuess::Needless => None,
            LayerGuess::Likely(name) => {
                self.guess("layer", &name, |layer| Phrase::GuessLayer { layer, key });
                Some(name)
            }
            LayerGuess::Among(names) => {
                let layers = names.join(", ");
                self.guess("layer", TO_FILL_IN, |_| Phrase::FillInLayer { key, layers });
                names.into_iter().next()
            }
        }
    }

    pub fn path(&self, path: &Path) -> String {
        let whole = |path: &Path| {
            dunce::canonicalize(path)
                .or_else(|_| std::path::absolute(path))
                .unwrap_or(path.into())
        };
        let (path, folder) = (whole(path), whole(self.folder));
        let shared = path
            .components()
            .zip(folder.components())
            .take_while(|(a, b)| a == b)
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

    pub fn table(&mut self, heading: &str, path: &Path) {
        self.line(format!("\n{heading}\npath = {}", self.path(path)));
    }
}
