//! The two seasons of haul, and values that differ between them.

use std::ops::{Index, IndexMut};

/// Timber is hauled in one season. For a class of road, or for the quantities of a piece, `Summer` stands for
/// all-season, since only an all-season road is open in summer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub enum Season {
    #[default]
    Summer,
    Winter,
}

/// Holds one value for each season, and can be indexed by a [`Season`].
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct BySeason<T> {
    pub summer: T,
    pub winter: T,
}

/// Holds what the project says of the seasons.
#[derive(Debug, Clone, Copy, Default)]
pub struct Seasons {
    /// This is true if the project has any key about seasons. If it has none, all timber is hauled in summer,
    /// and no output mentions seasons.
    pub are_named: bool,
    /// Timber that is hauled in winter costs this much more, for storage and the like.
    pub winter_cost_per_m3: f64,
    /// At least this much must be hauled in summer each year.
    pub summer_m3: f64,
    /// At most this much may be hauled in winter each year.
    pub max_winter_m3: Option<f64>,
}

impl Season {
    pub const ALL: [Self; 2] = [Self::Summer, Self::Winter];

    /// Returns the season that a road must serve, if so much of its timber goes in summer.
    #[inline]
    pub fn to_serve(summer_volume: f64) -> Self {
        if summer_volume > 0.0 {
            Self::Summer
        } else {
            Self::Winter
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::Summer => Self::Winter,
            Self::Winter => Self::Summer,
        }
    }

    /// Returns the word that files use for the season of timber.
    pub fn code(self) -> &'static str {
        match self {
            Self::Summer => "summer",
            Self::Winter => "winter",
        }
    }

    /// Returns the word that files use for the season of a class or a road.
    pub fn road_code(self) -> &'static str {
        match self {
            Self::Summer => "all",
            Self::Winter => "winter",
        }
    }
}

impl<T> BySeason<T> {
    pub const fn new(summer: T, winter: T) -> Self {
        Self { summer, winter }
    }

    pub fn from_fn(mut value_in: impl FnMut(Season) -> T) -> Self {
        Self::new(value_in(Season::Summer), value_in(Season::Winter))
    }
}

impl<T: Copy> BySeason<T> {
    pub const fn both(value: T) -> Self {
        Self::new(value, value)
    }
}

impl BySeason<f64> {
    /// Returns the greater value of each season.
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
