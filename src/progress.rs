//! Tells the caller how far a long run has come.

use std::sync::Arc;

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
    /// Of its label.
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

type Listener = dyn Fn(Step, f64) + Send + Sync;

/// A share of the whole run, from `start` to `end` of 1.
#[derive(Clone)]
pub struct Progress {
    listener: Arc<Listener>,
    start: f64,
    end: f64,
}

impl Progress {
    pub fn new(listener: impl Fn(Step, f64) + Send + Sync + 'static) -> Self {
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

    pub fn report(&self, step: Step, done: f64) {
        (self.listener)(step, self.at(done));
    }

    fn at(&self, done: f64) -> f64 {
        self.start + (self.end - self.start) * done.clamp(0.0, 1.0)
    }
}
