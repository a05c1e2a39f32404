//! Estimates when the loads of a group could be cut under the felling rules.
//!
//! A group of loads is larger than an opening, so its loads must take *turns*. The levels of groups keep no
//! openings. Their offers follow a simple lawful harvest of the whole lease instead, which gives the main roads
//! about the flows that they will have.

use fastrand::Rng;
use rayon::prelude::*;

use crate::search::context::Context;

/// Holds, for each stage in which the cutting could start, the stage of each load. It is `None` for a load whose
/// turn never comes. Without felling rules it holds nothing.
#[derive(Default)]
pub struct Turns(Vec<Vec<Option<u8>>>);

impl Turns {
    /// Gives each load the first stage that its openings allow, the richest timber first.
    pub fn new(context: &Context) -> Self {
        let task = context.task;
        let Some(empty) = task.empty_openings() else {
            return Self::default();
        };
        let mut order =
            Vec::from_iter((0..task.loads.len()).filter(|&load| context.is_candidate[load]));
        order.sort_by(|&a, &b| {
            let (a, b) = (&task.loads[a], &task.loads[b]);
            b.required
                .cmp(&a.required)
                .then(b.margin_per_m3.total_cmp(&a.margin_per_m3))
        });
        let stage_count = task.rates.stage_count();
        let from_stage = |start: usize| {
            let mut openings = empty.clone();
            let mut random = Rng::with_seed(1);
            let mut stages = vec![None; task.loads.len()];
            for &load in &order {
                let first = start.max(task.loads[load].earliest_stage);
                let stage = (first..stage_count).find(|&stage| openings.admits(load, stage));
                openings.set(load, stage);
                // This harvest wastes room that a search would find, which must not make a region look poor.
                let finds_room = random.f64() < task.tuning.sketch.found_room_share;
                stages[load] = stage
                    .or(finds_room.then_some(first))
                    .map(|stage| stage as u8);
            }
            stages
        };
        Self((0..stage_count).into_par_iter().map(from_stage).collect())
    }

    /// Returns the stage of a load's turn, if the cutting around it starts in `start`.
    pub fn stage_of(&self, load: u32, start: u8) -> Option<u8> {
        match self.0.get(usize::from(start)) {
            Some(stages) => stages[load as usize],
            None => Some(start),
        }
    }
}
