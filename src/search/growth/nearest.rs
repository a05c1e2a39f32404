//! Finds how far each load is from the nearest of a growing set of sources.
//!
//! A source is a load, or the landings together. A way leads from neighbour to neighbour, and is measured in
//! effort, that is, length weighted by the terrain.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::search::context::Context;

/// Holds the nearest source of each load. The landings have the index after the last load.
pub struct NearestSources<'a> {
    /// Each load has these neighbours, with the effort to each.
    neighbours: &'a [Vec<(usize, f32)>],
    /// Each load is this far from its nearest source. The effort is infinite if no source can be reached.
    pub efforts: Vec<f32>,
    /// Each load is nearest to this source. One that reaches none has the landings.
    pub sources: Vec<usize>,
}

impl<'a> NearestSources<'a> {
    /// Starts with the landings as the only source.
    pub fn from_landings(context: &'a Context) -> Self {
        let neighbours = &context.neighbours.0;
        let landings = context.neighbours.landings();
        let mut nearest = Self {
            neighbours,
            efforts: vec![f32::INFINITY; neighbours.len()],
            sources: vec![landings; neighbours.len()],
        };
        nearest.add_source(landings);
        nearest
    }

    /// Runs Dijkstra's algorithm from a new source, as far as it is nearer than the earlier ones.
    pub fn add_source(&mut self, source: usize) {
        // Efforts are never negative, so their bits sort as they do.
        let mut queue = BinaryHeap::from([Reverse((0f32.to_bits(), source))]);
        while let Some(Reverse((effort_bits, load))) = queue.pop() {
            let effort = f32::from_bits(effort_bits);
            if effort < self.efforts[load] {
                self.efforts[load] = effort;
                self.sources[load] = source;
                for &(neighbour, step) in &self.neighbours[load] {
                    if effort + step < self.efforts[neighbour] {
                        queue.push(Reverse(((effort + step).to_bits(), neighbour)));
                    }
                }
            }
        }
    }
}
