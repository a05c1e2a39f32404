//! The terminal: text, errors, the progress bar and the log of steps.

use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::problem;
use crate::error::Error;
use crate::progress::{Progress, Step};
use crate::text::{Amount, Language, Message, Phrase, label};
use crate::write::terminal::printable;

/// A closed pipe is no reason to fail a run whose files are written.
pub fn say(text: &str) {
    _ = std::io::stdout().write_all(printable(text).as_bytes());
}

pub fn say_json(answer: &serde_json::Value) {
    _ = writeln!(std::io::stdout(), "{answer}");
}

pub fn complain(line: &str) {
    _ = writeln!(std::io::stderr(), "{}", printable(line));
}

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
    /// The words that a program looks for do not change with the language.
    fn language_of_markers(self) -> Language {
        if self.is_for_program {
            Language::English
        } else {
            self.language
        }
    }

    pub fn fail(self, error: &Error) {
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
        let outcome = work(&Progress::new(move |step, done| listener.hear(step, done)));
        watcher.begin(None);
        watcher.bar.finish_and_clear();
        outcome
    }
}

struct Watcher {
    console: Console,
    bar: ProgressBar,
    /// With the time at which it began.
    current: Mutex<Option<(Step, Instant)>>,
}

impl Watcher {
    fn hear(&self, step: Step, done: f64) {
        let percent = (100.0 * done) as u64;
        let is_news = self.begin(Some(step)) || percent != self.bar.position();
        self.bar.set_position(percent);
        if is_news && self.console.is_for_program {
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

    /// Ends the current step, unless it is this one. Returns whether it did.
    fn begin(&self, step: Option<Step>) -> bool {
        let language = self.console.language;
        let mut current = self
            .current
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner());
        if current.map(|(own, _)| own) == step {
            return false;
        }
        let ended = std::mem::replace(&mut *current, step.map(|step| (step, Instant::now())));
        if let Some((ended, start)) =
            ended.filter(|(own, _)| self.console.is_verbose && *own != Step::Done)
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
