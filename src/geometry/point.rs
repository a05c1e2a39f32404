//! Points, which also serve as vectors.

pub type Xy = geo::Coord<f64>;

pub const fn xy(x: f64, y: f64) -> Xy {
    Xy { x, y }
}

pub trait Vector: Copy {
    fn dot(self, other: Self) -> f64;
    fn cross(self, other: Self) -> f64;
    fn distance(self, other: Self) -> f64;
    fn length(self) -> f64 {
        self.dot(self).sqrt()
    }
}

impl Vector for Xy {
    #[inline]
    fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    #[inline]
    fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    #[inline]
    fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }
}
