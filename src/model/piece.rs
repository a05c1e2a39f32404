//! A piece of road, reduced to the quantities that its price and its limits depend on.

use super::BySeason;

/// A piece is a length of road, straight or not, that runs the way that the timber goes. It holds no money
/// but the cost of its crossings and a landing's premium: [`super::Rates`] prices it for a class and a
/// traffic.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Piece {
    pub length_m: f64,
    /// The effort is the length of level road on dry ground that would take the same work to build.
    pub effort_m: BySeason<f64>,
    /// A link table may state what one restoration costs in the first class. It counts only with
    /// `has_stated_restoration`; an `Option` would make every piece of the search larger.
    pub stated_restoration: f64,
    /// Without a stated cost, restoration is paid on the effort at the rate of the class.
    pub has_stated_restoration: bool,
    /// The summer value is the cost of its bridges and culverts, which is the same in every all-season class.
    /// The winter value is the cost of its ice crossings for one year.
    pub crossing_cost: BySeason<f64>,
    /// This is the steepest way up for a loaded truck. Existing roads count as level.
    pub climb_pct: f32,
    /// This is the steepest way down, as a positive number.
    pub descent_pct: f32,
    /// A road that is already there has its class here, and a new road has `None`.
    pub existing: Option<u8>,
    /// The project gives this existing road no class, so its surface and its width are not known.
    pub is_class_assumed: bool,
    /// A public road is restored and kept up by others.
    pub is_public: bool,
    /// This is set for a new road that the planner has decided on.
    pub fixed: Option<Fixed>,
    /// The premium is added to the price of each m³ that passes. Only a [`Self::gate`] has one.
    pub premium_per_m3: f32,
}

/// Holds the terms of a fixed road, which is built as it is drawn, whether timber comes or not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fixed {
    /// The road has this class or a better one. With `None` it may have any.
    pub least_class: Option<u8>,
    /// The road is built in this stage at the latest. Stages count from 0.
    pub stage: u8,
}

impl Piece {
    /// This piece has no length and costs nothing.
    pub const NONE: Self = Self::new_road(0.0, 0.0, 0.0);

    /// Makes a level piece of new road that takes the same effort in both seasons. Its crossings are free in
    /// winter.
    pub const fn new_road(length_m: f64, effort_m: f64, crossing_cost: f64) -> Self {
        Self::measured(
            length_m,
            BySeason::both(effort_m),
            BySeason::new(crossing_cost, 0.0),
        )
    }

    /// Makes a level piece of new road from its quantities in each season.
    pub const fn measured(
        length_m: f64,
        effort_m: BySeason<f64>,
        crossing_cost: BySeason<f64>,
    ) -> Self {
        Self {
            length_m,
            effort_m,
            stated_restoration: 0.0,
            has_stated_restoration: false,
            crossing_cost,
            climb_pct: 0.0,
            descent_pct: 0.0,
            existing: None,
            is_class_assumed: false,
            is_public: false,
            fixed: None,
            premium_per_m3: 0.0,
        }
    }

    /// Makes the way into a landing. It has no length, and earns the landing's premium for the timber that
    /// passes.
    pub fn gate(premium_per_m3: f64) -> Self {
        Self {
            premium_per_m3: premium_per_m3 as f32,
            ..Self::NONE
        }
    }

    /// Makes a piece of existing road, whose effort is its length. Without `restore` it is a public road.
    pub fn existing_road(length_m: f64, class: u8, restore: bool) -> Self {
        Self {
            existing: Some(class),
            is_public: !restore,
            ..Self::new_road(length_m, length_m, 0.0)
        }
    }

    /// Puts an existing winter road on the ground where a new road was measured. It then has that road's ice
    /// crossings, and takes as much work as that road to be made all-season.
    pub fn on_ground_of(self, new_road: &Self) -> Self {
        Self {
            effort_m: BySeason::new(new_road.effort_m.summer, self.length_m),
            crossing_cost: new_road.crossing_cost,
            ..self
        }
    }

    /// Whether there is anything that the plan must restore.
    pub fn needs_restoration(&self) -> bool {
        let amount = if self.has_stated_restoration {
            self.stated_restoration
        } else {
            self.effort_m.summer.max(self.effort_m.winter)
        };
        !self.is_public && amount > 0.0
    }

    /// Returns the piece with one even rise, which is negative downhill.
    pub fn rising(self, rise_pct: f64) -> Self {
        Self {
            climb_pct: rise_pct.max(0.0) as f32,
            descent_pct: (-rise_pct).max(0.0) as f32,
            ..self
        }
    }

    /// Returns the same road, driven the other way.
    pub fn reversed(self) -> Self {
        Self {
            climb_pct: self.descent_pct,
            descent_pct: self.climb_pct,
            ..self
        }
    }

    /// Returns its steepest slope, uphill or downhill.
    pub fn grade_pct(&self) -> f64 {
        self.climb_pct.max(self.descent_pct).into()
    }

    /// Whether it has yet to be built. A fixed road is new.
    pub fn is_new(&self) -> bool {
        self.existing.is_none()
    }

    /// Whether it is an existing or a fixed road, which no search may move.
    pub fn is_given(&self) -> bool {
        self.existing.is_some() || self.fixed.is_some()
    }

    /// Whether the two may be parts of one segment, which has one status and one class.
    pub fn is_like(&self, other: &Self) -> bool {
        let kind = |piece: &Self| {
            (
                piece.existing,
                piece.is_class_assumed,
                piece.is_public,
                piece.has_stated_restoration,
                piece.fixed,
            )
        };
        kind(self) == kind(other)
    }

    /// Returns that share of the piece, taking it to be the same all along.
    pub fn share(self, share: f64) -> Self {
        Self {
            length_m: self.length_m * share,
            effort_m: self.effort_m.times(share),
            stated_restoration: self.stated_restoration * share,
            crossing_cost: self.crossing_cost.times(share),
            ..self
        }
    }

    /// Adds the piece that follows it. The quantities add up, the steepest slopes count, and all else stays
    /// as it is.
    pub fn extend(&mut self, next: &Self) {
        self.length_m += next.length_m;
        self.effort_m += next.effort_m;
        self.stated_restoration += next.stated_restoration;
        self.crossing_cost += next.crossing_cost;
        self.climb_pct = self.climb_pct.max(next.climb_pct);
        self.descent_pct = self.descent_pct.max(next.descent_pct);
    }

    /// Joins pieces that [are alike](Self::is_like) and follow each other. No pieces give a piece of no
    /// length.
    pub fn joined<'a>(pieces: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut pieces = pieces.into_iter();
        let mut whole = pieces.next().copied().unwrap_or_default();
        for piece in pieces {
            whole.extend(piece);
        }
        whole
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_climb_is_a_descent_the_other_way() {
        let level = Piece::new_road(50.0, 60.0, 0.0);
        let hill = Piece::joined(&[level.rising(4.0), level.rising(-7.0), level.rising(2.0)]);
        assert_eq!(
            (hill.length_m, hill.climb_pct, hill.grade_pct()),
            (150.0, 4.0, 7.0)
        );
        assert_eq!(
            (hill.reversed().climb_pct, hill.reversed().grade_pct()),
            (7.0, 7.0)
        );
    }
}
