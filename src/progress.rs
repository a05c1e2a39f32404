//! Tells the caller how far a long run has come.

use std::sync::Arc;

type Listener = dyn Fn(&str, f64) + Send + Sync;

/// A share of the whole run, from `start` to `end` of 1.
#[derive(Clone)]
pub struct Progress {
    listener: Arc<Listener>,
    start: f64,
    end: f64,
}

impl Progress {
    pub fn new(listener: impl Fn(&str, f64) + Send + Sync + 'static) -> Self {
        Self {
            listener: Arc::new(listener),
            start: 0.0,
            end: 1.0,
        }
    }

    pub fn silent() -> Self {
        Self::new(|_, _| {})
    }

    pub fn part(&self, from: f64, to: f64) -> Self {
        Self {
            listener: self.listener.clone(),
            start: self.at(from),
            end: self.at(to),
        }
    }

    pub fn report(&self, step: &str, done: f64) {
        (self.listener)(step, self.at(done));
    }

    fn at(&self, done: f64) -> f64 {
        self.start + (self.end - self.start) * done.clamp(0.0, 1.0)
    }
}
