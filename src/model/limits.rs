//! What the ground does to a new road: the work that it takes, and where it may not run.

use super::grade_limits::SLOPE_ALLOWANCE_PCT;
use super::{GradeLimits, Piece, Turning};

/// A cutting or a fill of up to this is part of any road.
pub const FREE_DEPTH_M: f64 = 1.0;
const DEPTH_ALLOWANCE_M: f64 = 1e-3;
/// On a steeper side slope a road needs a bench.
const BENCH_FROM_PCT: f64 = 30.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TerrainRules {
    pub cell_m: f64,
    /// The most that any class allows.
    pub limits: GradeLimits,
    /// Some of the classes' limits in rising order, the least and the greatest among them; one may be repeated.
    pub design_grades_pct: [f64; 4],
    pub grade_cost: f64,
    pub side_slope_cost: f64,
    pub bench_cost: f64,
    pub depth_cost: f64,
    pub max_depth_m: f64,
    /// Infinite where there is none.
    pub max_side_slope_pct: f64,
    pub min_radius_m: f64,
}

/// What lies under a piece that its quantities do not tell.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Footing {
    pub enters_no_go: bool,
    /// It leaves the DEM or the cost raster, or runs over their nodata.
    pub lacks_data: bool,
    /// Of its deepest cutting or fill.
    pub depth_m: f64,
    pub side_pct: f64,
}

/// Why no new road may run somewhere.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Hindrance {
    Grade(f64),
    Depth(f64),
    SideSlope(f64),
    NoGo,
    NoData,
}

impl TerrainRules {
    /// The longest straight piece of a road, in cells.
    pub const PIECE_CELLS: f64 = 2.5;

    /// `classes` are the limits of each class.
    pub fn for_classes(self, classes: &[GradeLimits]) -> Self {
        let mut all = Vec::from_iter(
            classes
                .iter()
                .flat_map(|own| [own.grade_pct, own.climb_pct]),
        );
        all.sort_by(f64::total_cmp);
        all.dedup();
        let most = |of: fn(&GradeLimits) -> f64| classes.iter().map(of).fold(0.0, f64::max);
        Self {
            limits: GradeLimits {
                grade_pct: most(|own| own.grade_pct),
                climb_pct: most(|own| own.climb_pct),
            },
            design_grades_pct: [0, 1, 2, 3].map(|third| all[(third * (all.len() - 1) + 1) / 3]),
            ..self
        }
    }

    /// A grade that every class may have, either way.
    pub fn safe_grade_pct(&self) -> f64 {
        self.design_grades_pct[0]
    }

    /// Whether the class or the direction of a road changes how steep it may be.
    pub fn has_several_limits(&self) -> bool {
        self.safe_grade_pct() < self.limits.grade_pct
    }

    /// What a point of a road at that depth adds to the earthwork, of which a piece has the mean.
    #[inline]
    pub fn earthwork(depth_m: f64) -> f64 {
        (depth_m - FREE_DEPTH_M).max(0.0).powi(2)
    }

    /// `ground` is the factor of bogs, zones and the cost raster.
    #[inline]
    pub fn effort_per_m(&self, grade_pct: f64, side_pct: f64, earthwork: f64, ground: f64) -> f64 {
        let bench = (side_pct - BENCH_FROM_PCT).max(0.0).powi(2);
        let slopes = 1.0 + self.grade_cost * grade_pct + self.side_slope_cost * side_pct;
        (slopes + self.bench_cost * bench + self.depth_cost * earthwork) * ground
    }

    /// In some class, and in some direction.
    #[inline]
    pub fn allows_grade(&self, grade_pct: f64) -> bool {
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

    /// The least whole limit that allows a slope in percent, or a depth in metres.
    pub fn limit_for(value: f64) -> u32 {
        (value - SLOPE_ALLOWANCE_PCT).ceil() as u32
    }

    /// Every limit that a new piece breaks in any class and either way, the worst first.
    #[inline]
    pub fn hindrances(
        &self,
        piece: &Piece,
        footing: Footing,
    ) -> impl Iterator<Item = Hindrance> + use<> {
        let (
            grade_pct,
            Footing {
                depth_m, side_pct, ..
            },
        ) = (piece.grade_pct(), footing);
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

    /// `None` where any turn is allowed.
    pub fn turning(&self) -> Option<Turning> {
        Turning::new(self.min_radius_m)
    }
}
