//! What the ground does to a new road: the work that it takes, and where it may not run.

use super::{Piece, Turning};

/// Heights are stored in single precision, so a slope of just the limit may come out this much over.
const GRADE_ALLOWANCE_PCT: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TerrainRules {
    pub cell_m: f64,
    pub max_grade_pct: f64,
    pub grade_cost: f64,
    pub side_slope_cost: f64,
    pub min_radius_m: f64,
}

/// What lies under a piece that its quantities do not tell.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Footing {
    pub enters_no_go: bool,
    /// It leaves the DEM or the cost raster, or runs over their nodata.
    pub lacks_data: bool,
}

/// Why no new road may run somewhere.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Hindrance {
    Grade(f64),
    NoGo,
    NoData,
}

impl TerrainRules {
    /// The longest straight piece of a road, in cells. Grade is measured between the ends of a piece,
    /// so a longer one could pass over a hill.
    pub const PIECE_CELLS: f64 = 2.5;

    /// `ground` is the factor of bogs, zones and the cost raster.
    #[inline]
    pub fn effort_per_m(&self, grade_pct: f64, side_pct: f64, ground: f64) -> f64 {
        (1.0 + self.grade_cost * grade_pct + self.side_slope_cost * side_pct) * ground
    }

    #[inline]
    pub fn allows_grade(&self, grade_pct: f64) -> bool {
        grade_pct <= self.max_grade_pct + GRADE_ALLOWANCE_PCT
    }

    /// The least whole limit, in percent, that allows the grade.
    pub fn limit_for_grade(grade_pct: f64) -> u32 {
        (grade_pct - GRADE_ALLOWANCE_PCT).ceil() as u32
    }

    /// Every limit that a new piece breaks, the worst first.
    #[inline]
    pub fn hindrances(
        &self,
        piece: &Piece,
        footing: Footing,
    ) -> impl Iterator<Item = Hindrance> + use<> {
        let grade_pct = piece.grade_pct();
        [
            footing.lacks_data.then_some(Hindrance::NoData),
            footing.enters_no_go.then_some(Hindrance::NoGo),
            (!self.allows_grade(grade_pct)).then_some(Hindrance::Grade(grade_pct)),
        ]
        .into_iter()
        .flatten()
    }

    /// `None` where any turn is allowed.
    pub fn turning(&self) -> Option<Turning> {
        Turning::new(self.min_radius_m)
    }
}
