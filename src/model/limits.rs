//! What the ground does to a new road: the work that it takes, and where it may not run.
//!
//! The work is measured as *effort*: the length of level road on dry ground that would take as much.
//! `docs/cost-model.md` gives the formula.

use super::grade_limits::SLOPE_ALLOWANCE_PCT;
use super::{GradeLimits, Piece, Turning};

/// A cutting or a fill of up to this is part of any road.
pub const FREE_DEPTH_M: f64 = 1.0;
/// Rounding must not forbid a depth that is just at the limit.
const DEPTH_ALLOWANCE_M: f64 = 1e-3;
/// On a side slope steeper than this, a road needs a bench: a shelf that is cut into the hill.
const BENCH_FROM_PCT: f64 = 30.0;

/// Holds the `[terrain]` table of the project, with the grade limits of all its classes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TerrainRules {
    pub cell_m: f64,
    /// These are the steepest grade and the steepest climb that any class allows.
    pub limits: GradeLimits,
    /// Curves are laid out at these grades. They are some of the classes' limits in rising order, from the
    /// least to the greatest, and one may be repeated.
    pub design_grades_pct: [f64; 4],
    /// This and the next three weigh the terms of [`Self::effort_per_m`].
    pub grade_cost: f64,
    pub side_slope_cost: f64,
    pub bench_cost: f64,
    pub depth_cost: f64,
    /// No cutting is deeper than this, and no fill is higher.
    pub max_depth_m: f64,
    /// The limit on the slope across a road is infinite where the project sets none.
    pub max_side_slope_pct: f64,
    /// No bend is tighter than this. A radius of 0 allows any turn.
    pub min_radius_m: f64,
    pub batters: Batters,
}

/// Holds the slopes at which the sides of a cutting and of a fill stand, as rise over run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Batters {
    pub cut: f64,
    pub fill: f64,
}

/// Holds what lies under a piece, as far as it bears on the limits and [`Piece`] does not tell it.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Footing {
    pub enters_no_go: bool,
    /// The piece leaves the DEM or the cost raster, or runs over their nodata.
    pub lacks_data: bool,
    /// This is the depth of its deepest cutting or fill.
    pub depth_m: f64,
    /// This is the slope of the ground across the road.
    pub side_pct: f64,
}

/// A hindrance says why no new road may run somewhere. It holds the value that breaks a limit: a slope in
/// percent, or a depth in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Hindrance {
    Grade(f64),
    Depth(f64),
    SideSlope(f64),
    NoGo,
    NoData,
}

impl TerrainRules {
    /// A straight piece of road spans at most this many cells.
    pub const PIECE_CELLS: f64 = 2.5;

    /// Returns the rules with `limits` and `design_grades_pct` set from the limits of each class. There must
    /// be at least one class.
    pub fn for_classes(self, class_limits: &[GradeLimits]) -> Self {
        let mut grades_pct = Vec::from_iter(
            class_limits
                .iter()
                .flat_map(|limits| [limits.grade_pct, limits.climb_pct]),
        );
        grades_pct.sort_by(f64::total_cmp);
        grades_pct.dedup();
        // The design grades lie at each third of the way through the list, to the nearest entry.
        let grade_at = |thirds: usize| grades_pct[(thirds * (grades_pct.len() - 1) + 1) / 3];
        let loosest = |limit_of: fn(&GradeLimits) -> f64| {
            class_limits.iter().map(limit_of).fold(0.0, f64::max)
        };
        Self {
            limits: GradeLimits {
                grade_pct: loosest(|limits| limits.grade_pct),
                climb_pct: loosest(|limits| limits.climb_pct),
            },
            design_grades_pct: [0, 1, 2, 3].map(grade_at),
            ..self
        }
    }

    /// Returns the steepest grade that every class allows, both uphill and downhill.
    pub fn safe_grade_pct(&self) -> f64 {
        self.design_grades_pct[0]
    }

    /// Whether the class or the direction of a road changes how steep it may be.
    pub fn has_several_limits(&self) -> bool {
        self.safe_grade_pct() < self.limits.grade_pct
    }

    /// Returns the earthwork at a point of a road: the square of its depth beyond [`FREE_DEPTH_M`]. The
    /// earthwork of a piece is the mean over its points.
    #[inline]
    pub fn earthwork(depth_m: f64) -> f64 {
        (depth_m - FREE_DEPTH_M).max(0.0).powi(2)
    }

    /// Returns the effort of a metre of road, which is 1 on level, dry ground. `earthwork` is the mean of
    /// [`Self::earthwork`], and `ground_factor` is that of bogs, zones and the cost raster.
    #[inline]
    pub fn effort_per_m(
        &self,
        grade_pct: f64,
        side_pct: f64,
        earthwork: f64,
        ground_factor: f64,
    ) -> f64 {
        let bench = (side_pct - BENCH_FROM_PCT).max(0.0).powi(2);
        let slopes = 1.0 + self.grade_cost * grade_pct + self.side_slope_cost * side_pct;
        (slopes + self.bench_cost * bench + self.depth_cost * earthwork) * ground_factor
    }

    /// Whether some class allows the grade in at least one direction.
    #[inline]
    pub fn allows_grade(&self, grade_pct: f64) -> bool {
        // The limit downhill is never the stricter one.
        self.limits.allow_rise(-grade_pct)
    }

    #[inline]
    pub fn allows_side_slope(&self, side_pct: f64) -> bool {
        side_pct <= self.max_side_slope_pct + SLOPE_ALLOWANCE_PCT
    }

    #[inline]
    pub fn allows_depth(&self, depth_m: f64) -> bool {
        depth_m <= self.max_depth_m + DEPTH_ALLOWANCE_M
    }

    /// Returns the least whole limit that would allow a slope in percent, or a depth in metres.
    pub fn limit_for(value: f64) -> u32 {
        (value - SLOPE_ALLOWANCE_PCT).ceil() as u32
    }

    /// Lists the limits that a new piece breaks whatever its class and its direction, the worst first.
    #[inline]
    pub fn hindrances(
        &self,
        piece: &Piece,
        footing: Footing,
    ) -> impl Iterator<Item = Hindrance> + use<> {
        let grade_pct = piece.grade_pct();
        let Footing {
            depth_m, side_pct, ..
        } = footing;
        [
            footing.lacks_data.then_some(Hindrance::NoData),
            footing.enters_no_go.then_some(Hindrance::NoGo),
            (!self.allows_grade(grade_pct)).then_some(Hindrance::Grade(grade_pct)),
            (!self.allows_depth(depth_m)).then_some(Hindrance::Depth(depth_m)),
            (!self.allows_side_slope(side_pct)).then_some(Hindrance::SideSlope(side_pct)),
        ]
        .into_iter()
        .flatten()
    }

    /// Returns the rules for bends and junctions, or `None` where any turn is allowed.
    pub fn turning(&self) -> Option<Turning> {
        Turning::new(self.min_radius_m)
    }
}
