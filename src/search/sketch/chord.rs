//! The quantities from which the sketch prices a straight road.

use glam::Vec4;

/// A chord holds the four quantities of a straight road, in the order of the methods of [`ChordParts`]:
/// length, summer effort, bridge cost and winter effort. It is a SIMD vector, so that all four are added
/// and scaled at once. *Effort* is length weighted by the difficulty of the terrain.
pub type Chord = Vec4;

/// Names the lanes of a [`Chord`].
pub trait ChordParts {
    fn length_m(self) -> f32;
    fn summer_effort_m(self) -> f32;
    /// Returns what a summer road pays for its crossings of water.
    fn bridge_cost(self) -> f32;
    /// Returns the effort in winter, to which the ice crossings are added as effort of the same cost.
    fn winter_effort_m(self) -> f32;
    fn with_bridge_cost(self, cost: f32) -> Self;
}

impl ChordParts for Chord {
    #[inline]
    fn length_m(self) -> f32 {
        self.x
    }

    #[inline]
    fn summer_effort_m(self) -> f32 {
        self.y
    }

    #[inline]
    fn bridge_cost(self) -> f32 {
        self.z
    }

    #[inline]
    fn winter_effort_m(self) -> f32 {
        self.w
    }

    #[inline]
    fn with_bridge_cost(self, cost: f32) -> Self {
        self.with_z(cost)
    }
}
