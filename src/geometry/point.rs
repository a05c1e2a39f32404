//! Points, which also serve as vectors.

use geo::Vector2DOps;

pub type Xy = geo::Coord<f64>;

pub const fn xy(x: f64, y: f64) -> Xy {
    Xy { x, y }
}

pub trait Vector: Copy {
    fn dot(self, other: Self) -> f64;
    fn cross(self, other: Self) -> f64;
    fn distance(self, other: Self) -> f64;
    /// `geo` takes `hypot`, which guards against an overflow that cannot happen here, and is slower.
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
