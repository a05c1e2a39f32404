//! The timber that is skidded to one point of a road, in one stage.

use super::Stand;
use crate::geometry::{Vector, Xy};

#[derive(Debug, Clone, Default)]
pub struct Load {
    pub stand: usize,
    pub centre: Xy,
    pub volume_m3: f64,
    pub margin_per_m3: f64,
    /// The first stage in which it may be cut, from 0.
    pub stage: usize,
    pub required: bool,
}

impl Load {
    /// The whole of stand `number`.
    pub fn of_stand(number: usize, stand: &Stand) -> Self {
        Self {
            stand: number,
            centre: Xy::zero(),
            volume_m3: stand.volume_m3,
            margin_per_m3: stand.margin_per_m3(),
            stage: stand.stage,
            required: stand.required,
        }
    }

    /// The distance that is paid for when it is skidded to this point.
    #[inline]
    pub fn skid_m(&self, to: Xy) -> f64 {
        self.centre.distance(to)
    }

    /// Revenue less the cost of harvest.
    #[inline]
    pub fn margin(&self) -> f64 {
        self.volume_m3 * self.margin_per_m3
    }
}
