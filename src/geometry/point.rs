//! Points, which also serve as vectors.

use geo::Vector2DOps;

/// A point or a vector. On the map, x runs east and y north.
pub type Xy = geo::Coord<f64>;

pub const fn xy(x: f64, y: f64) -> Xy {
    Xy { x, y }
}

/// The products and lengths of vectors in the plane.
pub trait Vector: Copy {
    fn dot(self, other: Self) -> f64;
    /// The cross product, which is positive if `other` points to the left of `self`.
    fn cross(self, other: Self) -> f64;
    fn distance(self, other: Self) -> f64;
    /// The Euclidean length. That of `geo` uses `hypot`, which is slower, and guards against an
    /// overflow that cannot happen here.
    fn length(self) -> f64 {
        self.dot(self).sqrt()
    }
}

impl Vector for Xy {
    #[inline]
    fn dot(self, other: Self) -> f64 {
        self.dot_product(other)
    }

    #[inline]
    fn cross(self, other: Self) -> f64 {
        self.wedge_product(other)
    }

    #[inline]
    fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }
}
