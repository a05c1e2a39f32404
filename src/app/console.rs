//! This module writes to the terminal: text, errors, the progress bar and the log of steps.

use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::problem;
use crate::error::Failure;
use crate::progress::{Progress, Step};
use crate::text::{Amount, Language, Message, Phrase, label};
use crate::write::terminal::printable;

/// Prints text on standard output. A closed pipe is ignored, since that is no reason to fail a run
/// whose files are written.
pub fn say(text: &str) {
    _ = std::io::stdout().write_all(printable(text).as_bytes());
}

/// Prints JSON as one line on standard output.
pub fn say_json(answer: &serde_json::Value) {
    _ = writeln!(std::io::stdout(), "{answer}");
}

/// Prints one line on standard error.
pub fn complain(line: &str) {
    _ = writeln!(std::io::stderr(), "{}", printable(line));
}

/// The console knows in which language, in which form and how much the user wants to be told.
#[derive(Clone, Copy)]
pub struct Console {
    pub language: Language,
    pub is_quiet: bool,
    pub is_verbose: bool,
    /// A program reads the output, so progress comes as lines.
    pub is_for_program: bool,
    pub is_json: bool,
}

impl Console {
    /// Returns the language of the words "error" and "warning" that start a line. A program looks
    /// for them, so for a program they are always English.
    fn language_of_markers(self) -> Language {
        if self.is_for_program {
            Language::English
        } else {
            self.language
        }
    }

    /// Prints each problem of the error on standard error.
    pub fn fail(self, error: &Failure) {
        for problem in problem::Error::worded(error, self.language).problems() {
            let text = problem.to_string();
            complain(&Phrase::ErrorLine { text }.say(self.language_of_markers()));
        }
    }

    pub fn warn(self, text: String) {
        complain(&Phrase::WarningLine { text }.say(self.language_of_markers()));
    }

    /// Runs the work under a progress bar, or with its steps told as lines.
    pub fn watch<T>(self, work: impl FnOnce(&Progress) -> T) -> T {
        let style =
            ProgressStyle::with_template("{bar:36} {percent:>3} %  {elapsed_precise}  {msg}");
        let bar = ProgressBar::with_draw_target(Some(100), ProgressDrawTarget::hidden())
            .with_style(style.expect("the template is sound"));
        if !self.is_quiet && !self.is_for_program && std::io::stderr().is_terminal() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        let watcher = Arc::new(Watcher {
            console: self,
            bar,
            current: Mutex::new(None),
        });
        let listener = watcher.clone();
        let result = work(&Progress::new(move |step, done| listener.hear(step, done)));
        watcher.begin(None);
        watcher.bar.finish_and_clear();
        result
    }
}

/// The watcher turns reports of progress into the bar, the lines for programs and the verbose log.
struct Watcher {
    console: Console,
    bar: ProgressBar,
    /// This is the step in hand and the time at which it began.
    current: Mutex<Option<(Step, Instant)>>,
}

impl Watcher {
    /// Takes a report that the share `done` of the whole run is over.
    fn hear(&self, step: Step, done: f64) {
        let percent = (100.0 * done) as u64;
        let is_news = self.begin(Some(step)) || percent != self.bar.position();
        self.bar.set_position(percent);
        if is_news && self.console.is_for_program {
            // The QGIS panel asks for JSON, and shows the step's name to its user.
            let language = if self.console.is_json {
                self.console.language
            } else {
                Language::English
            };
            complain(&format!(
                "progress {percent} {}",
                label(step.id(), language)
            ));
        }
    }

    /// Ends the current step and begins the given one, or none. Returns false, and does nothing, if
    /// that step is already the current one.
    fn begin(&self, step: Option<Step>) -> bool {
        let language = self.console.language;
        let mut current = self
            .current
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner());
        if current.map(|(current_step, _)| current_step) == step {
            return false;
        }
        let ended = std::mem::replace(&mut *current, step.map(|step| (step, Instant::now())));
        if let Some((ended, start)) = ended
            && self.console.is_verbose
            && ended != Step::Done
        {
            let line = Phrase::StepTook {
                seconds: Amount(start.elapsed().as_secs_f64(), 2),
                step: label(ended.id(), language),
            };
            self.bar.suspend(|| complain(&line.say(language)));
        }
        self.bar.set_message(
            step.map(|step| label(step.id(), language))
                .unwrap_or_default(),
        );
        true
    }
}
