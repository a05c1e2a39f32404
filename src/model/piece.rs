//! A stretch of road, reduced to the quantities that its price and its limits depend on.

use super::{BySeason, Season};

/// It runs the way that the timber goes, and says nothing of class or traffic.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Piece {
    pub length_m: f64,
    /// The length of level road on dry ground that would take the same work to build.
    pub effort_m: BySeason<f64>,
    /// What restoration applies to: the all-season effort, unless a link table says otherwise.
    pub restore_m: f64,
    /// Of its bridges and culverts, which is the same in every all-season class; in winter, of its
    /// ice crossings for one year.
    pub crossing_cost: BySeason<f64>,
    /// The steepest way up, for a loaded truck. Existing roads count as level.
    pub climb_pct: f32,
    /// The steepest way down.
    pub descent_pct: f32,
    /// The class of a road that is already there.
    pub existing: Option<u8>,
    /// Whether others restore it and keep it up.
    pub is_public: bool,
    /// Of a new road that the planner has decided on.
    pub fixed: Option<Fixed>,
    /// Added to the price of each m³ that passes. Only the gate of a landing has one.
    pub premium_per_m3: f32,
}

/// A road that is built as it is drawn, whether timber comes or not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fixed {
    pub least_class: Option<u8>,
    /// The latest, from 0.
    pub stage: u8,
}

impl Piece {
    /// No road at all.
    pub const NONE: Self = Self::new_road(0.0, 0.0, 0.0);

    /// A level piece that takes the same effort in winter, when its crossings are free.
    pub const fn new_road(length_m: f64, effort_m: f64, crossing_cost: f64) -> Self {
        Self::measured(
            length_m,
            BySeason::both(effort_m),
            BySeason::new(crossing_cost, 0.0),
        )
    }

    /// A level piece of new road.
    pub const fn measured(
        length_m: f64,
        effort_m: BySeason<f64>,
        crossing_cost: BySeason<f64>,
    ) -> Self {
        Self {
            length_m,
            effort_m,
            restore_m: effort_m.summer,
            crossing_cost,
            climb_pct: 0.0,
            descent_pct: 0.0,
            existing: None,
            is_public: false,
            fixed: None,
            premium_per_m3: 0.0,
        }
    }

    /// The way into a landing, which has no length.
    pub fn gate(premium_per_m3: f64) -> Self {
        Self {
            premium_per_m3: premium_per_m3 as f32,
            ..Self::NONE
        }
    }

    pub fn existing_road(length_m: f64, class: u8, restore: bool) -> Self {
        Self {
            existing: Some(class),
            is_public: !restore,
            ..Self::new_road(length_m, length_m, 0.0)
        }
    }

    /// An existing winter road on the ground where `new` was measured. It has its ice crossings, and
    /// takes as much as a new road to be made all-season.
    pub fn on_ground_of(self, new: &Self) -> Self {
        Self {
            effort_m: BySeason::new(new.effort_m.summer, self.length_m),
            restore_m: new.restore_m,
            crossing_cost: new.crossing_cost,
            ..self
        }
    }

    /// What restoration applies to in a class of that season.
    #[inline]
    pub fn restored_m(&self, season: Season) -> f64 {
        match self.restore_m == self.effort_m.summer {
            _ if self.is_public => 0.0,
            true => self.effort_m[season],
            false => self.restore_m,
        }
    }

    /// At one grade, which is negative downhill.
    pub fn rising(self, rise_pct: f64) -> Self {
        Self {
            climb_pct: rise_pct.max(0.0) as f32,
            descent_pct: (-rise_pct).max(0.0) as f32,
            ..self
        }
    }

    /// The same road, driven the other way.
    pub fn reversed(self) -> Self {
        Self {
            climb_pct: self.descent_pct,
            descent_pct: self.climb_pct,
            ..self
        }
    }

    pub fn grade_pct(&self) -> f64 {
        self.climb_pct.max(self.descent_pct).into()
    }

    pub fn is_new(&self) -> bool {
        self.existing.is_none()
    }

    /// Whether it is there or decided on, so that no search may move it.
    pub fn is_given(&self) -> bool {
        self.existing.is_some() || self.fixed.is_some()
    }

    /// Whether the two may be parts of one segment, which has one status and one class.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.existing, self.is_public, self.fixed)
            == (other.existing, other.is_public, other.fixed)
    }

    /// That share of a piece that is the same all along.
    pub fn share(self, share: f64) -> Self {
        let effort_m = self.effort_m.times(share);
        Self {
            length_m: self.length_m * share,
            effort_m,
            restore_m: effort_m.summer,
            crossing_cost: self.crossing_cost.times(share),
            ..self
        }
    }

    pub fn extend(&mut self, more: &Self) {
        self.length_m += more.length_m;
        self.effort_m += more.effort_m;
        self.restore_m += more.restore_m;
        self.crossing_cost += more.crossing_cost;
        self.climb_pct = self.climb_pct.max(more.climb_pct);
        self.descent_pct = self.descent_pct.max(more.descent_pct);
    }

    /// Pieces that are alike and follow each other, as one.
    pub fn joined<'a>(pieces: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut pieces = pieces.into_iter();
        let mut whole = pieces.next().copied().unwrap_or_default();
        pieces.for_each(|piece| whole.extend(piece));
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
