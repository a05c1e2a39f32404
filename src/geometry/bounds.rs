//! A bounding box that may be empty.

use super::{Vector, Xy, xy};

/// A box whose sides run along the axes. Its edges belong to it, and it is empty if `min` exceeds
/// `max` on either axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub min: Xy,
    pub max: Xy,
}

impl Bounds {
    /// The box of no points, from which a union can start.
    pub const EMPTY: Self = Self {
        min: xy(f64::INFINITY, f64::INFINITY),
        max: xy(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The least box that holds all the points.
    pub fn of(points: impl IntoIterator<Item = Xy>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    /// The square that extends `reach` from a point on every side.
    pub fn around(point: Xy, reach: f64) -> Self {
        Self {
            min: point,
            max: point,
        }
        .grown(reach)
    }

    /// The least box that holds this one and the point.
    pub fn with(self, point: Xy) -> Self {
        self.union(Self {
            min: point,
            max: point,
        })
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: xy(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: xy(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self {
            min: xy(self.min.x.max(other.min.x), self.min.y.max(other.min.y)),
            max: xy(self.max.x.min(other.max.x), self.max.y.min(other.max.y)),
        }
    }

    /// The box with each side moved out by this distance.
    pub fn grown(self, by: f64) -> Self {
        Self {
            min: self.min - xy(by, by),
            max: self.max + xy(by, by),
        }
    }

    pub fn shifted(self, by: Xy) -> Self {
        Self {
            min: self.min + by,
            max: self.max + by,
        }
    }

    pub fn is_empty(self) -> bool {
        self.min.x > self.max.x || self.min.y > self.max.y
    }

    /// Whether the boxes share a point, if only on their edges.
    pub fn overlaps(self, other: Self) -> bool {
        self.min.x <= other.max.x
            && other.min.x <= self.max.x
            && self.min.y <= other.max.y
            && other.min.y <= self.max.y
    }

    pub fn contains(self, point: Xy) -> bool {
        self.overlaps(Self {
            min: point,
            max: point,
        })
    }

    /// The width and the height, as a vector.
    pub fn size(self) -> Xy {
        self.max - self.min
    }

    pub fn longer_side(self) -> f64 {
        self.size().x.max(self.size().y)
    }

    pub fn centre(self) -> Xy {
        (self.min + self.max) / 2.0
    }

    /// The distance between the boxes, which is 0 where they overlap.
    pub fn gap(self, other: Self) -> f64 {
        let overlap = self.intersection(other).size();
        xy(overlap.x.min(0.0), overlap.y.min(0.0)).length()
    }

    /// Nine by nine points spread evenly over the box, which are enough to follow it through a
    /// change of projection.
    pub fn lattice(self) -> Vec<Xy> {
        const STEPS: usize = 8;
        let share = |step: usize| step as f64 / STEPS as f64;
        let point =
            |(col, row)| self.min + xy(self.size().x * share(col), self.size().y * share(row));
        (0..=STEPS)
            .flat_map(|col| (0..=STEPS).map(move |row| (col, row)))
            .map(point)
            .collect()
    }
}
