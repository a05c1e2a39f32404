//! The one function that prices a straight piece of road.

use super::Terrain;
use super::obstacles::{Crossing, Edge, Passage};
use crate::geometry::{Segment, Xy, xy};
use crate::project::TerrainRules;
use crate::rates::Piece;

/// Why no new road may run here, the worst last.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Hindrance {
    Grade(f64),
    NoGo,
    NoData,
}

/// A piece is priced even where it breaks a limit, for the planner's own roads.
#[derive(Debug)]
pub struct Survey {
    pub piece: Piece,
    pub grade_pct: f64,
    pub crossings: Vec<Crossing>,
    pub enters_no_go: bool,
    pub lacks_data: bool,
}

impl TerrainRules {
    #[inline]
    pub(super) fn effort_per_m(&self, grade_pct: f64, side_pct: f64, ground: f64) -> f64 {
        (1.0 + self.grade_cost * grade_pct + self.side_slope_cost * side_pct) * ground
    }

    /// The allowance covers the rounding of heights, so that a slope of just the limit passes.
    #[inline]
    pub fn allows_grade(&self, grade_pct: f64) -> bool {
        grade_pct <= self.max_grade_pct + 1e-3
    }
}

impl Survey {
    pub fn hindrance(&self, rules: &TerrainRules) -> Option<Hindrance> {
        match self {
            Self { lacks_data: true, .. } => Some(Hindrance::NoData),
            Self { enters_no_go: true, .. } => Some(Hindrance::NoGo),
            _ => (!rules.allows_grade(self.grade_pct)).then_some(Hindrance::Grade(self.grade_pct)),
        }
    }
}

impl Terrain<'_> {
    /// The piece, if a new road may run there.
    pub fn new_road(&self, segment: Segment) -> Option<Piece> {
        let survey = self.survey(segment);
        survey.hindrance(&self.rules).is_none().then_some(survey.piece)
    }

    /// The segment is at most [`Self::longest_piece_m`] long, and not a point.
    pub fn survey(&self, segment: Segment) -> Survey {
        let uniform = self.grid.cell_at(segment.0).and_then(|cell| self.obstacles.uniform_cover(cell));
        let Some(&cover) = uniform else {
            return self.survey_among(segment, &self.obstacles.edges_for(segment.0, segment.bounds()));
        };
        let mut passage = Passage::default();
        passage.pass_over(cover, 0.0, 1.0, segment.length());
        self.survey_passage(segment, passage)
    }

    pub(super) fn survey_among(&self, segment: Segment, edges: &[Edge]) -> Survey {
        self.survey_passage(segment, self.obstacles.passage(segment, edges))
    }

    fn survey_passage(&self, segment: Segment, passage: Passage) -> Survey {
        let length_m = segment.length();
        let (grade_pct, side_pct) = self.heights.map_or((0.0, 0.0), |heights| {
            let slope_pct =
                |from: Xy, to: Xy, run_m: f64| 100.0 * (heights.bilinear(to) - heights.bilinear(from)).abs() / run_m;
            let (along, middle) = (segment.1 - segment.0, segment.at(0.5));
            let across = xy(along.y, -along.x) * (self.grid.cell_m / 2.0 / length_m);
            // `max` turns the NaN of nodata into level ground.
            (
                slope_pct(segment.0, segment.1, length_m).max(0.0),
                slope_pct(middle - across, middle + across, self.grid.cell_m).max(0.0),
            )
        });
        let (raster_factor, lacks_data) = self.raster_factor(segment);
        let effort_m = length_m * self.rules.effort_per_m(grade_pct, side_pct, passage.mean_factor * raster_factor);
        let crossing_cost = passage.crossings.iter().fold(0.0, |sum, crossing| sum + crossing.cost);
        let Passage { crossings, enters_no_go, .. } = passage;
        Survey {
            piece: Piece::new_road(length_m, effort_m, crossing_cost),
            grade_pct,
            crossings,
            enters_no_go,
            lacks_data,
        }
    }

    /// The length-weighted mean of the cost raster, and whether the piece runs over nodata.
    fn raster_factor(&self, segment: Segment) -> (f64, bool) {
        let mut lacks_data = !self.has_data(segment.0) || !self.has_data(segment.1);
        if self.cost_factors.is_none() && !self.has_holes {
            return (1.0, lacks_data);
        }
        let mut mean = 0.0;
        self.grid.trace(segment, |cell, from, to| {
            let value = |raster: Option<&crate::geometry::Raster>| {
                raster.map_or(1.0, |raster| cell.map_or(f32::NAN, |cell| raster.values[cell]))
            };
            let factor = value(self.cost_factors);
            lacks_data |= factor.is_nan() || value(self.heights).is_nan();
            mean += (to - from) * if factor.is_nan() { 1.0 } else { factor as f64 };
        });
        (mean, lacks_data)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::geometry::{Grid, Raster, Shape};
    use crate::input::{Feature, Role};

    pub const GRID: Grid = Grid { west: 0.0, north: 600.0, cell_m: 30.0, cols: 20, rows: 20 };
    pub const RULES: TerrainRules =
        TerrainRules { cell_m: 30.0, max_grade_pct: 10.0, grade_cost: 0.03, side_slope_cost: 0.01, min_radius_m: 0.0 };

    pub fn area(west: f64, east: f64, role: Role) -> Feature {
        let polygons = vec![geo::Rect::new((west, 100.0), (east, 500.0)).to_polygon()];
        Feature { shape: Shape { polygons, ..Shape::default() }, role }
    }

    pub fn stream(from: Xy, to: Xy) -> Feature {
        Feature { shape: Shape::line(vec![from, to]), role: Role::River { crossing_cost: 1000.0, bridge_per_m: 0.0 } }
    }

    fn eastward(terrain: &Terrain, from: f64, to: f64) -> Survey {
        terrain.survey(Segment(xy(from, 315.0), xy(to, 315.0)))
    }

    fn assert_close(found: f64, expected: f64) {
        assert!((found - expected).abs() < 1e-2, "{found} is not {expected}");
    }

    #[test]
    fn grade_and_side_slope_raise_the_effort() {
        let plane = |cell| (0.05 * GRID.centre_of(cell).x + 0.2 * GRID.centre_of(cell).y) as f32;
        let heights = Raster { grid: GRID, values: (0..GRID.cells()).map(plane).collect() };
        let terrain = Terrain::new(GRID, RULES, Some(&heights), None, &[]);
        assert_close(eastward(&terrain, 100.0, 160.0).piece.effort_m, 60.0 * (1.0 + 0.03 * 5.0 + 0.01 * 20.0));
        assert_eq!(terrain.new_road(Segment(xy(100.0, 100.0), xy(100.0, 160.0))), None);
    }

    #[test]
    fn the_largest_factor_counts_over_its_true_length() {
        let features = [area(110.0, 150.0, Role::Bog { factor: 2.0 }), area(140.0, 400.0, Role::Zone { factor: 5.0 })];
        let terrain = Terrain::new(GRID, RULES, None, None, &features);
        assert_close(eastward(&terrain, 100.0, 160.0).piece.effort_m, 10.0 + 30.0 * 2.0 + 20.0 * 5.0);
        assert_close(eastward(&terrain, 112.0, 118.0).piece.effort_m, 12.0);
        assert_close(eastward(&terrain, 255.0, 285.0).piece.effort_m, 150.0);
    }

    #[test]
    fn a_stream_through_a_node_is_paid_once_even_if_drawn_twice() {
        let (south, north) = (xy(135.0, 0.0), xy(135.0, 600.0));
        let terrain = Terrain::new(GRID, RULES, None, None, &[stream(south, north), stream(north, south)]);
        let paid = |from, to| eastward(&terrain, from, to).piece.crossing_cost;
        assert_eq!(paid(105.0, 135.0) + paid(135.0, 165.0), 1000.0);
        assert_eq!(paid(165.0, 135.0) + paid(135.0, 105.0), 1000.0);
    }

    #[test]
    fn thin_strips_are_not_jumped() {
        let water = Role::River { crossing_cost: 0.0, bridge_per_m: 100.0 };
        let terrain =
            Terrain::new(GRID, RULES, None, None, &[area(110.0, 110.5, Role::NoGo), area(310.0, 314.0, water)]);
        assert_eq!(eastward(&terrain, 105.0, 135.0).hindrance(&RULES), Some(Hindrance::NoGo));
        assert_close(eastward(&terrain, 285.0, 345.0).piece.crossing_cost, 400.0);
        let view = terrain.obstacles.skid_view(xy(200.0, 300.0), 150.0);
        assert_eq!([100.0, 120.0, 300.0, 320.0].map(|x| view.reaches(xy(x, 300.0))), [false, true, true, false]);
    }
}
