//! The quantities of a straight piece of road, measured on the layers of the lease.

use std::sync::Arc;

use super::obstacles::{Crossing, Edge, Obstacles, Passage};
use super::sag::{Depths, Sag};
use crate::geometry::{Grid, Raster, Segment, Xy, xy};
use crate::model::{BySeason, Feature, Footing, Hindrance, Lease, Piece, TerrainRules};

pub struct Terrain {
    pub grid: Grid,
    pub rules: TerrainRules,
    pub obstacles: Obstacles,
    pub heights: Option<Arc<Raster>>,
    pub cost_factors: Option<Arc<Raster>>,
    /// Whether any cell is nodata.
    pub has_holes: bool,
}

/// A piece is measured even where it breaks a limit, for the planner's own roads.
#[derive(Debug)]
pub struct Survey {
    pub piece: Piece,
    pub footing: Footing,
    pub crossings: Vec<Crossing>,
    /// The factor of bogs, zones and the cost raster.
    pub ground: BySeason<f64>,
}

impl Survey {
    /// The worst one.
    pub fn hindrance(&self, rules: &TerrainRules) -> Option<Hindrance> {
        rules.hindrances(&self.piece, self.footing).next()
    }
}

impl Terrain {
    /// `None` for a link table.
    pub fn of_lease(lease: &Lease) -> Option<Self> {
        let ground = lease.ground()?;
        Some(Self::new(
            ground.grid,
            lease.terrain,
            ground.heights.clone(),
            ground.cost_factors.clone(),
            &ground.features,
        ))
    }

    pub fn new(
        grid: Grid,
        rules: TerrainRules,
        heights: Option<Arc<Raster>>,
        cost_factors: Option<Arc<Raster>>,
        features: &[Feature],
    ) -> Self {
        let has_holes = heights
            .iter()
            .chain(&cost_factors)
            .any(|raster| raster.values.iter().any(|value| value.is_nan()));
        Self {
            grid,
            rules,
            obstacles: Obstacles::new(features, grid),
            heights,
            cost_factors,
            has_holes,
        }
    }

    pub fn longest_piece_m(&self) -> f64 {
        TerrainRules::PIECE_CELLS * self.grid.cell_m
    }

    /// `None` beyond the DEM and on its nodata; 0 without a DEM.
    pub fn height(&self, at: Xy) -> Option<f64> {
        let Some(heights) = &self.heights else {
            return Some(0.0);
        };
        self.grid
            .cell_at(at)
            .map(|_| heights.bilinear(at))
            .filter(|height| !height.is_nan())
    }

    /// Whether the DEM and the cost raster know this place.
    pub fn has_data(&self, at: Xy) -> bool {
        let cell = self.grid.cell_at(at);
        self.heights
            .iter()
            .chain(&self.cost_factors)
            .all(|raster| cell.is_some_and(|cell| !raster.values[cell].is_nan()))
    }

    /// No piece has less effort per metre than this.
    pub fn least_effort_per_m(&self) -> f64 {
        let least = |raster: &Raster| {
            raster
                .values
                .iter()
                .fold(f32::INFINITY, |least, &value| least.min(value)) as f64
        };
        self.cost_factors.as_deref().map_or(1.0, least) * self.obstacles.least_factor()
    }

    /// The piece, if a new road may run there.
    pub fn new_road(&self, segment: Segment) -> Option<Piece> {
        let survey = self.survey(segment);
        survey
            .hindrance(&self.rules)
            .is_none()
            .then_some(survey.piece)
    }

    /// The pieces of a straight road of any length, if a new road may run there.
    pub fn straight_road(&self, whole: Segment) -> Option<Vec<Piece>> {
        let mut from = whole.0;
        let piece = |to| self.new_road(Segment(std::mem::replace(&mut from, to), to));
        whole.divided(self.longest_piece_m()).map(piece).collect()
    }

    /// Of a piece whose ends are on the ground. It is at most [`Self::longest_piece_m`] long, and not a point.
    pub fn survey(&self, segment: Segment) -> Survey {
        self.survey_passage(segment, self.passage(segment), None)
    }

    /// The same, with its ends so far above the ground; a negative lift is a cutting.
    pub fn survey_lifted(&self, segment: Segment, lifts_m: [f64; 2]) -> Survey {
        self.survey_passage(segment, self.passage(segment), Some(lifts_m))
    }

    /// As either of those, by whether any end is off the ground.
    pub fn survey_at(&self, segment: Segment, lifts_m: [f64; 2]) -> Survey {
        self.survey_passage(
            segment,
            self.passage(segment),
            (lifts_m != [0.0; 2]).then_some(lifts_m),
        )
    }

    /// `edges` come from [`Obstacles::edges_for`].
    pub fn survey_among(&self, segment: Segment, edges: &[Edge]) -> Survey {
        self.survey_passage(segment, self.obstacles.passage(segment, edges), None)
    }

    /// The lift at each vertex of a line that runs at one grade between the lifts of its ends.
    pub fn even_lifts(&self, line: &[Xy], [from_m, to_m]: [f64; 2]) -> Vec<f64> {
        let ground_m = |at: Xy| self.height(at).unwrap_or(f64::NAN);
        let (start_m, end_m) = (
            ground_m(line[0]) + from_m,
            ground_m(line[line.len() - 1]) + to_m,
        );
        let (length_m, mut station_m) =
            (Segment::along(line).map(Segment::length).sum::<f64>(), 0.0);
        let inside = Segment::along(&line[..line.len() - 1]).map(|piece| {
            station_m += piece.length();
            Some(start_m + (end_m - start_m) * station_m / length_m - ground_m(piece.1))
                .filter(|lift_m| lift_m.is_finite())
        });
        [from_m]
            .into_iter()
            .chain(inside.map(Option::unwrap_or_default))
            .chain([to_m])
            .collect()
    }

    /// Uphill, in percent, over two cells.
    pub fn gradient_pct(&self, at: Xy) -> Xy {
        let slope_pct = |axis: Xy| {
            let across = Segment(at - axis * self.grid.cell_m, at + axis * self.grid.cell_m);
            self.heights.as_ref().map_or(0.0, |heights| {
                heights.slope_pct(across, 2.0 * self.grid.cell_m)
            })
        };
        xy(slope_pct(xy(1.0, 0.0)), slope_pct(xy(0.0, 1.0)))
    }

    pub(super) fn sag(&self, segment: Segment, crossings: &[Crossing]) -> Sag {
        self.heights
            .as_ref()
            .map_or(Sag::NONE, |heights| Sag::new(heights, segment, crossings))
    }

    fn passage(&self, segment: Segment) -> Passage {
        let uniform = self
            .grid
            .cell_at(segment.0)
            .and_then(|cell| self.obstacles.uniform_cover(cell));
        let Some(&cover) = uniform else {
            return self.obstacles.passage(
                segment,
                &self.obstacles.edges_for(segment.0, segment.bounds()),
            );
        };
        let mut passage = Passage::default();
        passage.pass_over(cover, 0.0, 1.0, segment.length());
        passage
    }

    /// The ground's rise along the piece, and its slope across the middle.
    fn slopes_pct(&self, segment: Segment, length_m: f64) -> (f64, f64) {
        self.heights.as_ref().map_or((0.0, 0.0), |heights| {
            let (along, middle) = (segment.1 - segment.0, segment.at(0.5));
            let across = xy(along.y, -along.x) * (self.grid.cell_m / 2.0 / length_m);
            let side = Segment(middle - across, middle + across);
            (
                heights.slope_pct(segment, length_m),
                heights.slope_pct(side, self.grid.cell_m).abs(),
            )
        })
    }

    fn survey_passage(
        &self,
        segment: Segment,
        passage: Passage,
        lifts_m: Option<[f64; 2]>,
    ) -> Survey {
        let (length_m, [from_m, to_m]) = (segment.length(), lifts_m.unwrap_or_default());
        let (ground_pct, side_pct) = self.slopes_pct(segment, length_m);
        let rise_pct = ground_pct + 100.0 * (to_m - from_m) / length_m;
        let is_on_ground =
            |heights: &Arc<Raster>| lifts_m.is_none() && Sag::is_slight(heights, segment);
        let depths = match self.heights.as_ref().is_none_or(is_on_ground) {
            true => Depths::default(),
            false => self.sag(segment, &passage.crossings).depths([from_m, to_m]),
        };
        let (raster_factor, lacks_data) = self.raster_factor(segment);
        let ground = passage.mean_factor.times(raster_factor);
        let effort_m = BySeason::from_fn(|season| {
            length_m
                * self.rules.effort_per_m(
                    rise_pct.abs(),
                    side_pct,
                    depths.earthwork,
                    ground[season],
                )
        });
        let mut crossing_cost = BySeason::both(0.0);
        passage
            .crossings
            .iter()
            .for_each(|crossing| crossing_cost += crossing.cost);
        Survey {
            piece: Piece::measured(length_m, effort_m, crossing_cost).rising(rise_pct),
            footing: Footing {
                enters_no_go: passage.enters_no_go,
                lacks_data,
                depth_m: depths.deepest_m,
                side_pct,
            },
            crossings: passage.crossings,
            ground,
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
            let value = |raster: &Option<Arc<Raster>>| {
                raster.as_ref().map_or(1.0, |raster| {
                    cell.map_or(f32::NAN, |cell| raster.values[cell])
                })
            };
            let factor = value(&self.cost_factors);
            lacks_data |= factor.is_nan() || value(&self.heights).is_nan();
            mean += (to - from) * if factor.is_nan() { 1.0 } else { factor as f64 };
        });
        (mean, lacks_data)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::geometry::Shape;
    use crate::model::Role;

    pub const GRID: Grid = Grid {
        west: 0.0,
        north: 600.0,
        cell_m: 30.0,
        cols: 20,
        rows: 20,
    };
    pub const RULES: TerrainRules = TerrainRules {
        cell_m: 30.0,
        limits: crate::model::GradeLimits {
            grade_pct: 10.0,
            climb_pct: 10.0,
        },
        design_grades_pct: [10.0; 4],
        bench_cost: 0.002,
        depth_cost: 0.3,
        max_depth_m: 10.0,
        max_side_slope_pct: 65.0,
        grade_cost: 0.03,
        side_slope_cost: 0.01,
        min_radius_m: 0.0,
    };

    pub fn area(west: f64, east: f64, role: Role) -> Feature {
        let polygons = vec![geo::Rect::new((west, 100.0), (east, 500.0)).to_polygon()];
        Feature {
            shape: Shape {
                polygons,
                ..Shape::default()
            },
            role,
        }
    }

    pub fn stream(from: Xy, to: Xy) -> Feature {
        Feature {
            shape: Shape::line(vec![from, to]),
            role: Role::River {
                crossing_cost: BySeason::new(1000.0, 1000.0 / 10.0),
                bridge_per_m: BySeason::both(0.0),
            },
        }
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
        let heights = Raster {
            grid: GRID,
            values: (0..GRID.cells()).map(plane).collect(),
        };
        let terrain = Terrain::new(GRID, RULES, Some(heights.into()), None, &[]);
        assert_close(
            eastward(&terrain, 100.0, 160.0).piece.effort_m.summer,
            60.0 * (1.0 + 0.03 * 5.0 + 0.01 * 20.0),
        );
        assert_eq!(
            terrain.new_road(Segment(xy(100.0, 100.0), xy(100.0, 160.0))),
            None
        );
    }

    #[test]
    fn cuttings_fills_and_benches_raise_it_too() {
        let on = |height: fn(Xy) -> f64| {
            let values = (0..GRID.cells())
                .map(|cell| height(GRID.centre_of(cell)) as f32)
                .collect();
            Terrain::new(
                GRID,
                RULES,
                Some(Raster { grid: GRID, values }.into()),
                None,
                &[],
            )
        };
        let piece = Segment(xy(105.0, 315.0), xy(165.0, 315.0));
        assert_close(
            on(|_| 0.0)
                .survey_lifted(piece, [-4.0, -4.0])
                .piece
                .effort_m
                .summer,
            60.0 * (1.0 + 0.3 * 9.0),
        );
        assert_close(
            on(|at| 0.6 * at.y).survey(piece).piece.effort_m.summer,
            60.0 * (1.0 + 0.6 + 0.002 * 900.0),
        );
        assert!(matches!(
            on(|at| 0.7 * at.y).survey(piece).hindrance(&RULES),
            Some(Hindrance::SideSlope(_))
        ));
        // A level piece over a ditch of 12 m is sampled a twelfth of its half from the deepest point.
        let over_ditch = on(|at| if at.x == 135.0 { -12.0 } else { 0.0 }).survey(piece);
        assert_close(over_ditch.footing.depth_m, 11.0);
        assert!(matches!(
            over_ditch.hindrance(&RULES),
            Some(Hindrance::Depth(_))
        ));
    }

    #[test]
    fn the_largest_factor_counts_over_its_true_length() {
        let features = [
            area(
                110.0,
                150.0,
                Role::Bog {
                    factor: BySeason::new(2.0, 1.0),
                },
            ),
            area(
                140.0,
                400.0,
                Role::Zone {
                    factor: BySeason::new(5.0, 1.0),
                },
            ),
        ];
        let terrain = Terrain::new(GRID, RULES, None, None, &features);
        assert_close(
            eastward(&terrain, 100.0, 160.0).piece.effort_m.summer,
            10.0 + 30.0 * 2.0 + 20.0 * 5.0,
        );
        assert_close(eastward(&terrain, 112.0, 118.0).piece.effort_m.summer, 12.0);
        assert_close(
            eastward(&terrain, 255.0, 285.0).piece.effort_m.summer,
            150.0,
        );
    }

    #[test]
    fn a_stream_through_a_node_is_paid_once_even_if_drawn_twice() {
        let (south, north) = (xy(135.0, 0.0), xy(135.0, 600.0));
        let terrain = Terrain::new(
            GRID,
            RULES,
            None,
            None,
            &[stream(south, north), stream(north, south)],
        );
        let paid = |from, to| eastward(&terrain, from, to).piece.crossing_cost.summer;
        assert_eq!(paid(105.0, 135.0) + paid(135.0, 165.0), 1000.0);
        assert_eq!(paid(165.0, 135.0) + paid(135.0, 105.0), 1000.0);
    }

    #[test]
    fn thin_strips_are_not_jumped() {
        let water = Role::River {
            crossing_cost: BySeason::both(0.0),
            bridge_per_m: BySeason::both(100.0),
        };
        let terrain = Terrain::new(
            GRID,
            RULES,
            None,
            None,
            &[area(110.0, 110.5, Role::NoGo), area(310.0, 314.0, water)],
        );
        assert_eq!(
            eastward(&terrain, 105.0, 135.0).hindrance(&RULES),
            Some(Hindrance::NoGo)
        );
        assert_close(
            eastward(&terrain, 285.0, 345.0).piece.crossing_cost.summer,
            400.0,
        );
        let load = crate::model::Load {
            centre: xy(200.0, 300.0),
            ..Default::default()
        };
        let view = crate::terrain::SkidView::new(&terrain.obstacles, &load, 150.0);
        assert_eq!(
            [100.0, 120.0, 300.0, 320.0].map(|x| view.reaches(xy(x, 300.0))),
            [false, true, true, false]
        );
    }
}
