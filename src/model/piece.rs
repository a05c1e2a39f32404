//! A stretch of road, reduced to the quantities that its price and its limits depend on.

/// It runs the way that the timber goes, and says nothing of class or traffic.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Piece {
    pub length_m: f64,
    /// The length of level road on dry ground that would take the same work to build.
    pub effort_m: f64,
    /// What restoration applies to: the effort, or nothing on a public road.
    pub restore_m: f64,
    /// Of its bridges and culverts, which is the same in every class.
    pub crossing_cost: f64,
    /// The steepest way up, for a loaded truck. Existing roads count as level.
    pub climb_pct: f32,
    /// The steepest way down.
    pub descent_pct: f32,
    /// The class of a road that is already there.
    pub existing: Option<u8>,
}

impl Piece {
    /// No road at all.
    pub const NONE: Self = Self::new_road(0.0, 0.0, 0.0);

    /// A level piece.
    pub const fn new_road(length_m: f64, effort_m: f64, crossing_cost: f64) -> Self {
        Self {
            length_m,
            effort_m,
            restore_m: effort_m,
            crossing_cost,
            climb_pct: 0.0,
            descent_pct: 0.0,
            existing: None,
        }
    }

    pub fn existing_road(length_m: f64, class: u8, restore: bool) -> Self {
        Self {
            restore_m: if restore { length_m } else { 0.0 },
            existing: Some(class),
            ..Self::new_road(length_m, length_m, 0.0)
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

    /// No road is made worse than it is.
    pub fn lowest_class(&self) -> usize {
        self.existing.unwrap_or(0).into()
    }

    /// Whether the two may be parts of one segment, which has one status and one class.
    pub fn is_like(&self, other: &Self) -> bool {
        self.existing == other.existing
            && (self.is_new() || (self.restore_m > 0.0) == (other.restore_m > 0.0))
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
