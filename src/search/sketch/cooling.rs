//! The schedule by which the temperature of an annealing falls.

/// Holds the first and last temperatures, and the number of passes between them. Temperatures are shares of
/// the level's stake, which is the cost of a usual road between neighbouring lots. A pass tries some moves
/// for each lot and at each vertex.
#[derive(Debug, Clone, Copy)]
pub struct Cooling {
    pub from: f32,
    pub to: f32,
    pub passes: usize,
}

impl Cooling {
    /// Returns the temperature after a share of the passes. Its square root falls evenly, which needs no
    /// function that differs between machines.
    pub fn temperature_at(&self, share: f32) -> f32 {
        let root = self.from.sqrt() + (self.to.sqrt() - self.from.sqrt()) * share;
        root * root
    }

    /// Returns the schedule of one of so many equal rounds, whose passes are rounded up.
    pub fn round(&self, round: usize, rounds: usize) -> Self {
        Self {
            from: self.temperature_at(round as f32 / rounds as f32),
            to: self.temperature_at((round + 1) as f32 / rounds as f32),
            passes: self.passes.div_ceil(rounds),
        }
    }
}
