//! This module tells the caller how far a long run has come.

use std::sync::Arc;

/// A step is what a run is busy with. `locales/en/labels.ftl` describes each under its id.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Read,
    Terrain,
    Parts,
    Graph,
    Reach,
    Prepare,
    Sketch,
    Grow,
    Schedule,
    Design,
    Offer,
    Add,
    Reroute,
    Price,
    Standing,
    Smooth,
    Accounts,
    Write,
    Done,
}

impl Step {
    /// Returns the id of the step's name in the catalogues.
    pub fn id(self) -> &'static str {
        match self {
            Self::Read => "step_read",
            Self::Terrain => "step_terrain",
            Self::Parts => "step_parts",
            Self::Graph => "step_graph",
            Self::Reach => "step_reach",
            Self::Prepare => "step_prepare",
            Self::Sketch => "step_sketch",
            Self::Grow => "step_grow",
            Self::Schedule => "step_schedule",
            Self::Design => "step_design",
            Self::Offer => "step_offer",
            Self::Add => "step_add",
            Self::Reroute => "step_reroute",
            Self::Price => "step_price",
            Self::Standing => "step_standing",
            Self::Smooth => "step_smooth",
            Self::Accounts => "step_accounts",
            Self::Write => "step_write",
            Self::Done => "step_done",
        }
    }
}

/// A listener hears the current step, and the share of the whole run that is done, from 0 to 1.
type Listener = dyn Fn(Step, f64) + Send + Sync;

/// A piece of work reports its progress through this. The work covers the span from `start` to
/// `end` of the whole run, which goes from 0 to 1, but need only know how far it has come itself.
#[derive(Clone)]
pub struct Progress {
    listener: Arc<Listener>,
    start: f64,
    end: f64,
}

impl Progress {
    /// Returns the progress of a whole run, which is reported to `listener`.
    pub fn new(listener: impl Fn(Step, f64) + Send + Sync + 'static) -> Self {
        Self {
            listener: Arc::new(listener),
            start: 0.0,
            end: 1.0,
        }
    }

    /// Returns a progress that nobody hears.
    pub fn silent() -> Self {
        Self::new(|_, _| {})
    }

    /// Returns the progress of a part of this work, which covers the shares `from` to `to` of it.
    pub fn part(&self, from: f64, to: f64) -> Self {
        Self {
            listener: self.listener.clone(),
            start: self.share_of_run(from),
            end: self.share_of_run(to),
        }
    }

    /// Reports the current step, and that the share `done` of this work is over.
    pub fn report(&self, step: Step, done: f64) {
        (self.listener)(step, self.share_of_run(done));
    }

    fn share_of_run(&self, done: f64) -> f64 {
        self.start + (self.end - self.start) * done.clamp(0.0, 1.0)
    }
}
