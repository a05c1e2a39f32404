//! Rivers, bogs, zones and no-go areas, by their true geometry.
//!
//! Their outlines are in an R-tree. The grid adds two things: which areas hold each cell's centre,
//! from which crossings of outlines give the areas at any point, and which cells are so far from
//! every outline that a piece starting there can skip the exact test.

use rustc_hash::FxHashMap;

use crate::geometry::{Bounds, Grid, Segment, SegmentIndex, Xy, xy};
use crate::model::{BySeason, Feature, Role, TerrainRules};

/// Every outline is moved by this much, so that none runs exactly through a grid node.
const NUDGE: Xy = xy(3.1e-5, 1.7e-5);
/// No vertex of a new road, and no skid trail, comes nearer than this to a river line.
pub const CLEARANCE_M: f64 = 0.02;
/// Crossings of different lines this close together are of one river that was drawn twice.
const SAME_RIVER_M: f64 = 0.25;

/// A part of an outline or of a river line.
#[derive(Debug, Clone, Copy)]
pub struct Edge {
    segment: Segment,
    feature: u32,
    is_ring: bool,
}

/// What the areas over a place come to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cover {
    pub factor: BySeason<f64>,
    pub bridge_per_m: Option<BySeason<f64>>,
    pub is_no_go: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum CrossingKind {
    /// Over a river that is drawn as a line.
    Stream,
    /// Over water that is drawn as a polygon.
    Bridge,
}

/// Water under a piece, between two shares of the way along it.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    pub kind: CrossingKind,
    pub from: f64,
    pub to: f64,
    pub cost: BySeason<f64>,
}

/// What lies along a piece.
#[derive(Debug, Default)]
pub struct Passage {
    pub mean_factor: BySeason<f64>,
    pub crossings: Vec<Crossing>,
    pub enters_no_go: bool,
}

pub struct Obstacles {
    grid: Grid,
    roles: Vec<Role>,
    index: SegmentIndex,
    /// Per cell: whether an outline is within a piece's reach.
    is_near: Vec<bool>,
    /// Per cell: which of `area_sets` holds its centre.
    area_set: Vec<u32>,
    area_sets: Vec<(Vec<u32>, Cover)>,
}

impl Obstacles {
    pub fn new(features: &[Feature], grid: Grid) -> Self {
        let reach = grid.bounds().grown(grid.bounds().longer_side());
        let in_the_way = features
            .iter()
            .enumerate()
            .filter(|(_, feature)| feature.role != Role::NoCut);
        let tagged = in_the_way.clone().flat_map(|(number, feature)| {
            let lines = feature
                .shape
                .line_segments()
                .filter(|_| matches!(feature.role, Role::River { .. } | Role::NoGo));
            lines.map(move |segment| (segment, 2 * number)).chain(
                feature
                    .shape
                    .ring_segments()
                    .map(move |segment| (segment, 2 * number + 1)),
            )
        });
        let index = SegmentIndex::new(
            tagged
                .map(|(segment, tag)| (nudged(segment), tag))
                .filter(|(segment, _)| segment.bounds().overlaps(reach)),
        );
        let roles = features.iter().map(|feature| feature.role).collect();
        let mut obstacles = Self {
            grid,
            roles,
            index,
            is_near: vec![false; grid.cells()],
            area_set: vec![0; grid.cells()],
            area_sets: Vec::new(),
        };
        obstacles
            .area_sets
            .push((Vec::new(), obstacles.cover_of(&[])));
        obstacles.mark_near_cells();
        in_the_way.for_each(|(number, feature)| obstacles.fill_area(number as u32, feature));
        obstacles
    }

    /// The pieces of the rivers that are drawn as lines, each with the cost of crossing it.
    pub fn streams(&self) -> impl Iterator<Item = (Segment, BySeason<f64>)> {
        self.index
            .iter()
            .filter_map(|(segment, tag)| match self.roles[tag / 2] {
                Role::River { crossing_cost, .. } if tag % 2 == 0 => Some((segment, crossing_cost)),
                _ => None,
            })
    }

    /// Whether any river is drawn as a polygon.
    pub fn has_water(&self) -> bool {
        self.area_sets
            .iter()
            .any(|(_, cover)| cover.bridge_per_m.is_some())
    }

    fn mark_near_cells(&mut self) {
        let reach_m = TerrainRules::PIECE_CELLS * self.grid.cell_m + CLEARANCE_M;
        let within = self.grid.bounds().grown(reach_m);
        for (segment, _) in self
            .index
            .iter()
            .filter(|(segment, _)| segment.bounds().overlaps(within))
        {
            let mut from = segment.0;
            for to in segment.divided(2.0 * self.grid.cell_m) {
                self.grid
                    .cells_in(Segment(from, to).bounds().grown(reach_m))
                    .for_each(|cell| self.is_near[cell] = true);
                from = to;
            }
        }
    }

    /// A scanline fill through the cell centres.
    fn fill_area(&mut self, number: u32, feature: &Feature) {
        let grid = self.grid;
        let mut passes = Vec::new();
        for Segment(a, b) in feature.shape.ring_segments().map(nudged) {
            let (a, b) = (
                grid.in_cells(a) - xy(0.5, 0.5),
                grid.in_cells(b) - xy(0.5, 0.5),
            );
            for row in a.y.min(b.y).ceil() as usize..(a.y.max(b.y).ceil() as usize).min(grid.rows) {
                let col = a.x + (b.x - a.x) * (row as f64 - a.y) / (b.y - a.y);
                passes.push((row, (col.ceil() as usize).min(grid.cols)));
            }
        }
        passes.sort_unstable();
        let mut with_this: FxHashMap<u32, u32> = FxHashMap::default();
        for pair in passes.chunks_exact(2) {
            let ((row, start), (_, end)) = (pair[0], pair[1]);
            for cell in row * grid.cols + start..row * grid.cols + end {
                let old = self.area_set[cell];
                self.area_set[cell] = *with_this.entry(old).or_insert_with(|| {
                    let areas = [self.area_sets[old as usize].0.as_slice(), &[number]].concat();
                    let cover = self.cover_of(&areas);
                    self.area_sets.push((areas, cover));
                    self.area_sets.len() as u32 - 1
                });
            }
        }
    }

    fn cover_of(&self, areas: &[u32]) -> Cover {
        let (mut largest, mut bridge, mut is_no_go) = (None, None, false);
        let raise = |most: &mut Option<BySeason<f64>>, value: BySeason<f64>| {
            *most = Some(most.map_or(value, |most| most.max(value)))
        };
        for &area in areas {
            match self.roles[area as usize] {
                Role::Bog { factor } | Role::Zone { factor } => raise(&mut largest, factor),
                Role::River { bridge_per_m, .. } => raise(&mut bridge, bridge_per_m),
                Role::NoGo => is_no_go = true,
                Role::NoCut => {}
            }
        }
        Cover {
            factor: largest.unwrap_or(BySeason::both(1.0)),
            bridge_per_m: bridge,
            is_no_go,
        }
    }

    /// Whether a road takes another effort anywhere in winter.
    pub fn differ_in_winter(&self) -> bool {
        let differs = |role: &Role| matches!(role, Role::Bog { factor } | Role::Zone { factor } if factor.summer != factor.winter);
        self.roles.iter().any(differs)
    }

    /// For an all-season road.
    pub fn least_factor(&self) -> f64 {
        (0..self.roles.len() as u32)
            .map(|area| self.cover_of(&[area]).factor.summer)
            .fold(1.0, f64::min)
    }

    /// The cover all along any piece that starts in the cell, if no outline is near enough to change it.
    #[inline]
    pub fn uniform_cover(&self, cell: usize) -> Option<&Cover> {
        (!self.is_near[cell]).then(|| &self.area_sets[self.area_set[cell] as usize].1)
    }

    /// The edges that matter to any piece that starts at `start` and stays within `bounds`.
    pub fn edges_for(&self, start: Xy, bounds: Bounds) -> Vec<Edge> {
        let edge = |(segment, tag): (Segment, usize)| Edge {
            segment,
            feature: tag as u32 / 2,
            is_ring: tag % 2 == 1,
        };
        self.index
            .within(bounds.with(self.reference(start).1).grown(CLEARANCE_M))
            .map(edge)
            .collect()
    }

    /// The cell nearest to a point, and its centre.
    fn reference(&self, at: Xy) -> (usize, Xy) {
        let (col, row) = self.grid.nearest_col_row(at);
        (row * self.grid.cols + col, self.grid.centre(col, row))
    }

    fn areas_at(&self, at: Xy, edges: &[Edge]) -> Vec<u32> {
        let (cell, centre) = self.reference(at);
        let mut areas = self.area_sets[self.area_set[cell] as usize].0.clone();
        for edge in edges.iter().filter(|edge| {
            edge.is_ring && centre != at && Segment(centre, at).crossing(edge.segment).is_some()
        }) {
            toggle(&mut areas, edge.feature);
        }
        areas
    }

    pub fn cover_at(&self, at: Xy) -> Cover {
        self.cover_of(&self.areas_at(at, &self.edges_for(at, Bounds::around(at, 0.0))))
    }

    /// The exact test. `edges` come from [`Self::edges_for`].
    pub fn passage(&self, piece: Segment, edges: &[Edge]) -> Passage {
        let mut passage = Passage::default();
        let mut meetings: Vec<_> = edges
            .iter()
            .filter_map(|edge| Some((piece.crossing(edge.segment)?, edge)))
            .collect();
        meetings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut areas, length_m) = (self.areas_at(piece.0, edges), piece.length());
        let mut from = 0.0;
        let mut last_stream = None;
        for (share, edge) in meetings {
            if edge.is_ring {
                passage.pass_over(self.cover_of(&areas), from, share, length_m);
                toggle(&mut areas, edge.feature);
                from = share;
            } else if let Role::River {
                crossing_cost: cost,
                ..
            } = self.roles[edge.feature as usize]
            {
                // The centre line of a river that is also drawn as a polygon is under its bridge.
                if self.cover_of(&areas).bridge_per_m.is_some() {
                    continue;
                }
                let twin = last_stream
                    .map(|index: usize| &mut passage.crossings[index])
                    .filter(|last| (share - last.to) * length_m < SAME_RIVER_M);
                if let Some(twin) = twin {
                    twin.cost = twin.cost.max(cost);
                } else {
                    last_stream = Some(passage.crossings.len());
                    passage.crossings.push(Crossing {
                        kind: CrossingKind::Stream,
                        from: share,
                        to: share,
                        cost,
                    });
                }
            } else {
                passage.enters_no_go = true;
            }
        }
        passage.pass_over(self.cover_of(&areas), from, 1.0, length_m);
        passage
    }

    /// A vertex in a stream would leave it open which of the roads that meet there pays for it.
    pub fn is_in_stream(&self, at: Xy) -> bool {
        let is_far = self
            .grid
            .cell_at(at)
            .is_some_and(|cell| !self.is_near[cell]);
        !is_far
            && self
                .index
                .within(Bounds::around(at, CLEARANCE_M))
                .any(|(segment, tag)| tag % 2 == 0 && segment.distance(at) < CLEARANCE_M)
    }

    /// The outlines and lines of rivers and no-go areas within reach of a point, and its own cover.
    pub fn barriers_around(&self, centre: Xy, reach_m: f64) -> (Vec<Segment>, Cover) {
        let edges = self.edges_for(centre, Bounds::around(centre, reach_m));
        let bars = |edge: &&Edge| {
            matches!(
                self.roles[edge.feature as usize],
                Role::River { .. } | Role::NoGo
            ) && edge.segment.distance(centre) <= reach_m + CLEARANCE_M
        };
        (
            edges.iter().filter(bars).map(|edge| edge.segment).collect(),
            self.cover_of(&self.areas_at(centre, &edges)),
        )
    }
}

impl Passage {
    pub fn pass_over(&mut self, cover: Cover, from: f64, to: f64, length_m: f64) {
        self.mean_factor += cover.factor.times(to - from);
        self.enters_no_go |= cover.is_no_go;
        if let Some(per_m) = cover.bridge_per_m {
            self.crossings.push(Crossing {
                kind: CrossingKind::Bridge,
                from,
                to,
                cost: per_m.times(to - from).times(length_m),
            });
        }
    }
}

/// [`Obstacles::is_in_stream`] for both ends of a piece, among edges that are already at hand.
pub fn ends_in_stream(piece: Segment, edges: &[Edge]) -> bool {
    let is_in = |edge: &Edge, at: Xy| edge.segment.distance(at) < CLEARANCE_M;
    edges
        .iter()
        .any(|edge| !edge.is_ring && (is_in(edge, piece.0) || is_in(edge, piece.1)))
}

fn nudged(Segment(a, b): Segment) -> Segment {
    Segment(a + NUDGE, b + NUDGE)
}

fn toggle(areas: &mut Vec<u32>, area: u32) {
    match areas.iter().position(|&own| own == area) {
        Some(place) => _ = areas.swap_remove(place),
        None => areas.push(area),
    }
}
