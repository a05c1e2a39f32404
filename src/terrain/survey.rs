//! The quantities of a straight piece of road, measured on the layers of the lease.

use std::sync::Arc;

use super::obstacles::{Crossing, Edge, Obstacles, Passage};
use super::sag::{Depths, Sag};
use super::slopes::slopes_of;
use crate::geometry::{Grid, Raster, Segment, Xy, xy};
use crate::model::{BySeason, Feature, Footing, Hindrance, Lease, Piece, TerrainRules};

/// The ground of a lease, prepared for measuring pieces of road on it.
pub struct Terrain {
    pub grid: Grid,
    pub rules: TerrainRules,
    pub obstacles: Obstacles,
    /// The DEM on the working grid, in metres.
    pub heights: Option<Arc<Raster>>,
    /// The slope of each cell in percent. It is worked out only for machines that mind the relief.
    pub slopes: Option<Raster>,
    /// The cost raster on the working grid, which multiplies the effort of a road.
    pub cost_factors: Option<Arc<Raster>>,
    /// Whether any cell of either raster is nodata.
    pub has_holes: bool,
}

/// All that is measured of a straight piece of road. A piece is measured even where it breaks a
/// limit, since the planner may have drawn it there.
#[derive(Debug)]
pub struct Survey {
    pub piece: Piece,
    pub footing: Footing,
    pub crossings: Vec<Crossing>,
    /// The mean factor of bogs and zones along the piece, times that of the cost raster.
    pub ground: BySeason<f64>,
}

impl Survey {
    /// The worst limit that the piece breaks, if it breaks any.
    pub fn hindrance(&self, rules: &TerrainRules) -> Option<Hindrance> {
        rules.hindrances(&self.piece, self.footing).next()
    }
}

impl Terrain {
    /// The terrain of a lease, or `None` for a link table, which has none.
    pub fn of_lease(lease: &Lease) -> Option<Self> {
        let ground = lease.ground()?;
        let terrain = Self::new(
            ground.grid,
            lease.terrain,
            ground.heights.clone(),
            ground.cost_factors.clone(),
            &ground.features,
        );
        Some(if lease.skidding.minds_relief() {
            terrain.with_slopes()
        } else {
            terrain
        })
    }

    /// Works out the slopes of the cells, if there is a DEM.
    pub(super) fn with_slopes(self) -> Self {
        Self {
            slopes: self.heights.as_deref().map(slopes_of),
            ..self
        }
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
            .any(|raster| raster.values.iter().any(|cell| cell.is_nan()));
        Self {
            grid,
            rules,
            obstacles: Obstacles::new(features, grid),
            heights,
            slopes: None,
            cost_factors,
            has_holes,
        }
    }

    /// The length of the longest straight piece that can be surveyed.
    pub fn longest_piece_m(&self) -> f64 {
        TerrainRules::PIECE_CELLS * self.grid.cell_m
    }

    /// The height of the ground in metres. It is `None` beyond the DEM and on its nodata, and 0
    /// where there is no DEM.
    pub fn height(&self, at: Xy) -> Option<f64> {
        let Some(heights) = &self.heights else {
            return Some(0.0);
        };
        self.grid.cell_at(at)?;
        let height_m = heights.bilinear(at);
        (!height_m.is_nan()).then_some(height_m)
    }

    /// Whether the DEM and the cost raster know this place.
    pub fn has_data(&self, at: Xy) -> bool {
        let cell = self.grid.cell_at(at);
        self.heights
            .iter()
            .chain(&self.cost_factors)
            .all(|raster| cell.is_some_and(|cell| !raster.values[cell].is_nan()))
    }

    /// A lower bound on the effort per metre of any piece of all-season road.
    pub fn least_effort_per_m(&self) -> f64 {
        let least = |raster: &Raster| {
            raster
                .values
                .iter()
                .fold(f32::INFINITY, |least, &factor| least.min(factor)) as f64
        };
        self.cost_factors.as_deref().map_or(1.0, least) * self.obstacles.least_factor()
    }

    /// Measures a piece whose ends are on the ground. Returns `None` if no new road may run there.
    pub fn new_road(&self, segment: Segment) -> Option<Piece> {
        let survey = self.survey(segment);
        survey
            .hindrance(&self.rules)
            .is_none()
            .then_some(survey.piece)
    }

    /// Measures a straight road of any length, as equal pieces. Returns `None` if any of them is
    /// forbidden.
    pub fn straight_road(&self, whole: Segment) -> Option<Vec<Piece>> {
        let mut from = whole.0;
        let piece = |to| self.new_road(Segment(std::mem::replace(&mut from, to), to));
        whole.divided(self.longest_piece_m()).map(piece).collect()
    }

    /// Surveys a piece whose ends are on the ground. The segment must be longer than 0, and no
    /// longer than [`Self::longest_piece_m`].
    pub fn survey(&self, segment: Segment) -> Survey {
        self.survey_passage(segment, self.passage(segment), None)
    }

    /// Surveys a piece whose ends are `lifts_m` above the ground; a negative lift is a cutting. Its
    /// depths are sampled in full, even if both lifts are 0.
    pub fn survey_lifted(&self, segment: Segment, lifts_m: [f64; 2]) -> Survey {
        self.survey_passage(segment, self.passage(segment), Some(lifts_m))
    }

    /// Surveys a piece as [`Self::survey`] does if both lifts are 0, and else as
    /// [`Self::survey_lifted`] does.
    pub fn survey_at(&self, segment: Segment, lifts_m: [f64; 2]) -> Survey {
        self.survey_passage(
            segment,
            self.passage(segment),
            (lifts_m != [0.0; 2]).then_some(lifts_m),
        )
    }

    /// Surveys a piece as [`Self::survey`] does, with `edges` from [`Obstacles::edges_for`] that
    /// are already at hand.
    pub fn survey_among(&self, segment: Segment, edges: &[Edge]) -> Survey {
        self.survey_passage(segment, self.obstacles.passage(segment, edges), None)
    }

    /// The height above the ground at each vertex of a line that runs at one grade, given those
    /// heights at its two ends. It is 0 at an inner vertex for which the ground is unknown.
    pub fn even_lifts(&self, line: &[Xy], [from_m, to_m]: [f64; 2]) -> Vec<f64> {
        let ground_m = |at: Xy| self.height(at).unwrap_or(f64::NAN);
        let start_m = ground_m(line[0]) + from_m;
        let end_m = ground_m(line[line.len() - 1]) + to_m;
        let length_m: f64 = Segment::along(line).map(Segment::length).sum();
        let mut lifts_m = Vec::with_capacity(line.len());
        lifts_m.push(from_m);
        let mut station_m = 0.0;
        for piece in Segment::along(&line[..line.len() - 1]) {
            station_m += piece.length();
            let lift_m = start_m + (end_m - start_m) * station_m / length_m - ground_m(piece.1);
            lifts_m.push(if lift_m.is_finite() { lift_m } else { 0.0 });
        }
        lifts_m.push(to_m);
        lifts_m
    }

    /// The gradient of the ground in percent, which points uphill. It is measured over two cells,
    /// and is 0 without a DEM.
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

    /// Finds the obstacles along a piece. Far from every outline, the cover of its first cell holds
    /// all along it.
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

    /// The ground's rise along the piece, and its side slope across the middle over one cell, both
    /// in percent.
    fn slopes_pct(&self, segment: Segment, length_m: f64) -> (f64, f64) {
        self.heights.as_ref().map_or((0.0, 0.0), |heights| {
            let along = segment.1 - segment.0;
            let middle = segment.at(0.5);
            let across = xy(along.y, -along.x) * (self.grid.cell_m / 2.0 / length_m);
            let side = Segment(middle - across, middle + across);
            (
                heights.slope_pct(segment, length_m),
                heights.slope_pct(side, self.grid.cell_m).abs(),
            )
        })
    }

    /// Surveys a piece whose obstacles are known. Without `lifts_m` its ends are on the ground, and
    /// a slight sag counts as none.
    fn survey_passage(
        &self,
        segment: Segment,
        passage: Passage,
        lifts_m: Option<[f64; 2]>,
    ) -> Survey {
        let length_m = segment.length();
        let [from_m, to_m] = lifts_m.unwrap_or_default();
        let (ground_pct, side_pct) = self.slopes_pct(segment, length_m);
        let rise_pct = ground_pct + 100.0 * (to_m - from_m) / length_m;
        let is_on_ground =
            |heights: &Arc<Raster>| lifts_m.is_none() && Sag::is_slight(heights, segment);
        let depths = if self.heights.as_ref().is_none_or(is_on_ground) {
            Depths::default()
        } else {
            self.sag(segment, &passage.crossings).depths([from_m, to_m])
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
        for crossing in &passage.crossings {
            crossing_cost += crossing.cost;
        }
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
            let in_cell = |raster: &Option<Arc<Raster>>| {
                raster.as_ref().map_or(1.0, |raster| {
                    cell.map_or(f32::NAN, |cell| raster.values[cell])
                })
            };
            let factor = in_cell(&self.cost_factors);
            lacks_data |= factor.is_nan() || in_cell(&self.heights).is_nan();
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
        batters: crate::model::Batters {
            cut: 1.0,
            fill: 0.67,
        },
    };

    /// A rectangle between two eastings, from y = 100 to y = 500.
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
        // The river lies between the centres at 285 and 315.
        assert!(terrain.obstacles.has_water());
        let load = crate::model::Load {
            centre: xy(200.0, 300.0),
            machine: crate::model::Machine {
                reach_m: 150.0,
                ..Default::default()
            },
            ..Default::default()
        };
        let view = crate::terrain::SkidView::new(&terrain, &load);
        assert_eq!(
            [100.0, 120.0, 300.0, 320.0].map(|x| view.reaches(xy(x, 300.0))),
            [false, true, true, false]
        );
    }
}
