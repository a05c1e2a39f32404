//! Summer and winter.

use std::ops::{Index, IndexMut};

/// When timber is hauled. Of a class or of a piece's quantities, `Summer` stands for all-season.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Season {
    #[default]
    Summer,
    Winter,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct BySeason<T> {
    pub summer: T,
    pub winter: T,
}

/// What the project says of the seasons.
#[derive(Debug, Clone, Copy, Default)]
pub struct Seasons {
    /// Whether it has any key of the seasons. If not, all timber counts as summer's, and no output says so.
    pub are_named: bool,
    /// Storage and the like.
    pub winter_cost_per_m3: f64,
    /// The least to be hauled in summer, a year.
    pub summer_m3: f64,
}

impl Season {
    pub const ALL: [Self; 2] = [Self::Summer, Self::Winter];

    pub fn other(self) -> Self {
        Self::ALL[1 - self as usize]
    }

    /// Of timber.
    pub fn code(self) -> &'static str {
        ["summer", "winter"][self as usize]
    }

    /// Of a class or a road.
    pub fn road_code(self) -> &'static str {
        ["all", "winter"][self as usize]
    }
}

impl<T> BySeason<T> {
    pub const fn new(summer: T, winter: T) -> Self {
        Self { summer, winter }
    }

    pub fn from_fn(mut of: impl FnMut(Season) -> T) -> Self {
        Self::new(of(Season::Summer), of(Season::Winter))
    }
}

impl<T: Copy> BySeason<T> {
    pub const fn both(value: T) -> Self {
        Self::new(value, value)
    }
}

impl BySeason<f64> {
    pub fn max(self, other: Self) -> Self {
        Self::from_fn(|season| self[season].max(other[season]))
    }

    #[inline]
    pub fn times(self, factor: f64) -> Self {
        Self::new(self.summer * factor, self.winter * factor)
    }
}

impl std::ops::AddAssign for BySeason<f64> {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.summer += other.summer;
        self.winter += other.winter;
    }
}

impl<T> Index<Season> for BySeason<T> {
    type Output = T;

    #[inline]
    fn index(&self, season: Season) -> &T {
        match season {
            Season::Summer => &self.summer,
            Season::Winter => &self.winter,
        }
    }
}

impl<T> IndexMut<Season> for BySeason<T> {
    #[inline]
    fn index_mut(&mut self, season: Season) -> &mut T {
        match season {
            Season::Summer => &mut self.summer,
            Season::Winter => &mut self.winter,
        }
    }
}
