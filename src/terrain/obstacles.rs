//! Rivers, bogs, zones and no-go areas, by their true geometry.
//!
//! Their lines and outlines are in an R-tree. The grid adds two things for each cell. One is the
//! set of areas that hold its centre; the areas at any other point follow from the outlines that
//! are crossed on the way there. The other is whether it is so far from every outline that a piece
//! starting there can skip the exact test.

use rustc_hash::FxHashMap;

use crate::geometry::{Bounds, Grid, Segment, SegmentIndex, Xy, xy};
use crate::model::{BySeason, Feature, Role, TerrainRules};

/// Every outline is moved by this much, so that none runs exactly through a grid node.
const NUDGE: Xy = xy(3.1e-5, 1.7e-5);
/// No vertex of a new road, and no skid trail, comes nearer than this to a river line.
pub const CLEARANCE_M: f64 = 0.02;
/// No road fits through a gap of this width or less. It is 5 m, and a centimetre for rounding.
pub const ROAD_WIDTH_M: f64 = 5.01;
/// Crossings of different lines this close together are of one river that was drawn twice.
const SAME_RIVER_M: f64 = 0.25;

/// A straight part of an area's outline, or of a river or a no-go line.
#[derive(Debug, Clone, Copy)]
pub struct Edge {
    segment: Segment,
    /// The number of the feature to which it belongs.
    feature: u32,
    /// Whether it is part of an outline, and not of a line.
    is_ring: bool,
}

impl Edge {
    /// Packs the feature's number and the kind of edge into the one number that the index holds.
    fn tag(feature: usize, is_ring: bool) -> usize {
        2 * feature + usize::from(is_ring)
    }

    /// Unpacks a segment of the index and its [`Self::tag`].
    #[inline]
    fn from_index((segment, tag): (Segment, usize)) -> Self {
        Self {
            segment,
            feature: tag as u32 / 2,
            is_ring: tag % 2 == 1,
        }
    }
}

/// The joint effect on a road of all the areas that hold a place.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cover {
    /// The largest factor of the bogs and zones, or 1 where there are none.
    pub factor: BySeason<f64>,
    /// The cost of a metre of bridge, if the place is in water.
    pub bridge_per_m: Option<BySeason<f64>>,
    pub is_no_go: bool,
}

/// The kind of water that a road crosses.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum CrossingKind {
    /// The road crosses a river that is drawn as a line.
    Stream,
    /// The road crosses water that is drawn as a polygon.
    Bridge,
}

/// Water under a piece, between the shares `from` and `to` of the way along it. They are equal for
/// a stream.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    pub kind: CrossingKind,
    pub from: f64,
    pub to: f64,
    pub cost: BySeason<f64>,
}

/// The obstacles that lie along a piece.
#[derive(Debug, Default)]
pub struct Passage {
    /// The mean of [`Cover::factor`] by length.
    pub mean_factor: BySeason<f64>,
    pub crossings: Vec<Crossing>,
    pub enters_no_go: bool,
}

/// Areas that overlap somewhere, with their joint effect.
struct AreaSet {
    /// The numbers of the features.
    areas: Vec<u32>,
    cover: Cover,
}

/// The features that stand in the way of roads and skid trails, indexed by place.
pub struct Obstacles {
    grid: Grid,
    /// The role of each feature.
    roles: Vec<Role>,
    /// All the edges, each with its [`Edge::tag`].
    index: SegmentIndex,
    /// For each cell, whether a piece that starts there could meet an edge.
    is_near: Vec<bool>,
    /// For each cell, the index in `area_sets` of the areas that hold its centre.
    area_set: Vec<u32>,
    /// The sets of areas that occur. The first is the empty set.
    area_sets: Vec<AreaSet>,
}

impl Obstacles {
    pub fn new(features: &[Feature], grid: Grid) -> Self {
        let reach = grid.bounds().grown(grid.bounds().longer_side());
        let in_the_way = features
            .iter()
            .enumerate()
            .filter(|(_, feature)| feature.role != Role::NoCut);
        let mut edges = Vec::new();
        for (number, feature) in in_the_way.clone() {
            let mut add_edge = |segment: Segment, is_ring: bool| {
                let segment = nudged(segment);
                if segment.bounds().overlaps(reach) {
                    edges.push((segment, Edge::tag(number, is_ring)));
                }
            };
            // A bog or a zone counts only by its area, so its lines mean nothing.
            if matches!(feature.role, Role::River { .. } | Role::NoGo) {
                for segment in feature.shape.line_segments() {
                    add_edge(segment, false);
                }
            }
            for segment in feature.shape.ring_segments() {
                add_edge(segment, true);
            }
        }
        let index = SegmentIndex::new(edges);
        let roles = features.iter().map(|feature| feature.role).collect();
        let mut obstacles = Self {
            grid,
            roles,
            index,
            is_near: vec![false; grid.cells()],
            area_set: vec![0; grid.cells()],
            area_sets: Vec::new(),
        };
        obstacles.add_area_set(Vec::new());
        obstacles.mark_near_cells();
        for (number, feature) in in_the_way {
            obstacles.fill_area(number as u32, feature);
        }
        obstacles
    }

    /// The pieces of the rivers that are drawn as lines, each with the cost of crossing it.
    pub fn streams(&self) -> impl Iterator<Item = (Segment, BySeason<f64>)> {
        self.index.iter().map(Edge::from_index).filter_map(|edge| {
            match self.roles[edge.feature as usize] {
                Role::River { crossing_cost, .. } if !edge.is_ring => {
                    Some((edge.segment, crossing_cost))
                }
                _ => None,
            }
        })
    }

    /// Whether a river that is drawn as a polygon reaches into the grid. A narrow one may hold the
    /// centre of no cell, and a wide one may have no bank on the grid.
    pub fn has_water(&self) -> bool {
        let is_bank = |edge: Edge| {
            edge.is_ring && matches!(self.roles[edge.feature as usize], Role::River { .. })
        };
        let mut covers = self.area_sets.iter().map(|set| set.cover);
        let mut edges = self.index.within(self.grid.bounds()).map(Edge::from_index);
        covers.any(|cover| cover.bridge_per_m.is_some()) || edges.any(is_bank)
    }

    /// Fills `is_near`. Each edge is taken in short parts, whose bounding boxes follow it closely.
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
                for cell in self
                    .grid
                    .cells_in(Segment(from, to).bounds().grown(reach_m))
                {
                    self.is_near[cell] = true;
                }
                from = to;
            }
        }
    }

    /// Adds a feature to the set of areas of each cell whose centre it holds, by a scanline fill.
    fn fill_area(&mut self, number: u32, feature: &Feature) {
        let grid = self.grid;
        // Wherever the outline crosses a row of centres, note the row and the next column east.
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
        // For each set of areas, this holds the same set with the feature added.
        let mut with_feature: FxHashMap<u32, u32> = FxHashMap::default();
        for pair in passes.chunks_exact(2) {
            let (row, start) = pair[0];
            let (_, end) = pair[1];
            for cell in row * grid.cols + start..row * grid.cols + end {
                let old = self.area_set[cell];
                self.area_set[cell] = *with_feature.entry(old).or_insert_with(|| {
                    let areas = [self.area_sets[old as usize].areas.as_slice(), &[number]].concat();
                    self.add_area_set(areas)
                });
            }
        }
    }

    /// Adds a set of areas, and returns its index.
    fn add_area_set(&mut self, areas: Vec<u32>) -> u32 {
        let cover = self.cover_of(&areas);
        self.area_sets.push(AreaSet { areas, cover });
        self.area_sets.len() as u32 - 1
    }

    /// The joint effect of these features where they overlap.
    fn cover_of(&self, areas: &[u32]) -> Cover {
        let mut largest = None;
        let mut bridge = None;
        let mut is_no_go = false;
        let raise = |most: &mut Option<BySeason<f64>>, rate: BySeason<f64>| {
            *most = Some(most.map_or(rate, |most| most.max(rate)))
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
        self.roles.iter().any(|role| match role {
            Role::Bog { factor } | Role::Zone { factor } => factor.summer != factor.winter,
            _ => false,
        })
    }

    /// The least factor that a bog or a zone gives an all-season road anywhere. It is at most 1.
    pub fn least_factor(&self) -> f64 {
        (0..self.roles.len() as u32)
            .map(|area| self.cover_of(&[area]).factor.summer)
            .fold(1.0, f64::min)
    }

    /// The cover all along any piece that starts in the cell, if no outline is near enough to change it.
    #[inline]
    pub fn uniform_cover(&self, cell: usize) -> Option<&Cover> {
        (!self.is_near[cell]).then(|| &self.area_sets[self.area_set[cell] as usize].cover)
    }

    /// The edges that matter to any piece that starts at `start` and stays within `bounds`.
    pub fn edges_for(&self, start: Xy, bounds: Bounds) -> Vec<Edge> {
        // The areas at `start` are found by a walk from the nearest cell's centre.
        let (_, centre) = self.nearest_cell(start);
        self.index
            .within(bounds.with(centre).grown(CLEARANCE_M))
            .map(Edge::from_index)
            .collect()
    }

    /// The cell nearest to a point, and its centre.
    fn nearest_cell(&self, at: Xy) -> (usize, Xy) {
        let (col, row) = self.grid.nearest_col_row(at);
        (row * self.grid.cols + col, self.grid.centre(col, row))
    }

    /// The areas that hold a point. They are those of the nearest cell's centre, with each area
    /// entered or left whose outline is crossed on the way from there.
    fn areas_at(&self, at: Xy, edges: &[Edge]) -> Vec<u32> {
        let (cell, centre) = self.nearest_cell(at);
        let mut areas = self.area_sets[self.area_set[cell] as usize].areas.clone();
        for edge in edges {
            if edge.is_ring && centre != at && Segment(centre, at).crossing(edge.segment).is_some()
            {
                toggle(&mut areas, edge.feature);
            }
        }
        areas
    }

    /// The joint effect of the areas that hold a point.
    pub fn cover_at(&self, at: Xy) -> Cover {
        self.cover_of(&self.areas_at(at, &self.edges_for(at, Bounds::around(at, 0.0))))
    }

    /// Finds exactly what lies along a piece, by walking through its crossings with the `edges` in
    /// order. They come from [`Self::edges_for`].
    pub fn passage(&self, piece: Segment, edges: &[Edge]) -> Passage {
        let mut passage = Passage::default();
        let mut meetings: Vec<_> = edges
            .iter()
            .filter_map(|edge| Some((piece.crossing(edge.segment)?, edge)))
            .collect();
        meetings.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let mut areas = self.areas_at(piece.0, edges);
        let length_m = piece.length();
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
                    // A river that is drawn twice is paid for once, at the higher cost.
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
                // The only other lines are no-go lines.
                passage.enters_no_go = true;
            }
        }
        passage.pass_over(self.cover_of(&areas), from, 1.0, length_m);
        passage
    }

    /// Whether a point is within [`CLEARANCE_M`] of a river line or a no-go line. A new road has no
    /// vertex there, since it would be unclear which of the pieces that meet pays for the crossing.
    pub fn is_in_stream(&self, at: Xy) -> bool {
        let is_far = self
            .grid
            .cell_at(at)
            .is_some_and(|cell| !self.is_near[cell]);
        !is_far
            && self
                .index
                .within(Bounds::around(at, CLEARANCE_M))
                .map(Edge::from_index)
                .any(|edge| !edge.is_ring && edge.segment.distance(at) < CLEARANCE_M)
    }

    /// Whether a point lies in a river that is drawn as a polygon.
    pub fn is_over_water(&self, at: Xy) -> bool {
        let uniform = self
            .grid
            .cell_at(at)
            .and_then(|cell| self.uniform_cover(cell));
        let cover = uniform.copied().unwrap_or_else(|| self.cover_at(at));
        cover.bridge_per_m.is_some()
    }

    /// The outlines and lines of no-go areas within reach of a point, and the cover at the point itself.
    /// `with_rivers` adds those of the rivers.
    pub fn barriers_around(
        &self,
        centre: Xy,
        reach_m: f64,
        with_rivers: bool,
    ) -> (Vec<Segment>, Cover) {
        let edges = self.edges_for(centre, Bounds::around(centre, reach_m));
        let bars = |edge: &&Edge| {
            let is_barrier = match self.roles[edge.feature as usize] {
                Role::River { .. } => with_rivers,
                role => role == Role::NoGo,
            };
            is_barrier && edge.segment.distance(centre) <= reach_m + CLEARANCE_M
        };
        (
            edges.iter().filter(bars).map(|edge| edge.segment).collect(),
            self.cover_of(&self.areas_at(centre, &edges)),
        )
    }
}

impl Passage {
    /// Adds a stretch of one cover, between two shares of the way along a piece that is `length_m`
    /// long.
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

/// Whether either end of a piece is in a stream, as [`Obstacles::is_in_stream`] has it, among edges
/// that are already at hand.
pub fn ends_in_stream(piece: Segment, edges: &[Edge]) -> bool {
    let is_in = |edge: &Edge, at: Xy| edge.segment.distance(at) < CLEARANCE_M;
    edges
        .iter()
        .any(|edge| !edge.is_ring && (is_in(edge, piece.0) || is_in(edge, piece.1)))
}

fn nudged(Segment(a, b): Segment) -> Segment {
    Segment(a + NUDGE, b + NUDGE)
}

/// Takes the area out of the set if it is there, and else puts it in.
fn toggle(areas: &mut Vec<u32>, area: u32) {
    match areas.iter().position(|&held| held == area) {
        Some(index) => _ = areas.swap_remove(index),
        None => areas.push(area),
    }
}
