//! Estimates what is left to pay from a node to the tree, so that A* looks only where it can win.
//!
//! On terrain, the guide first prices the tree's joints in a *window* round the origins, and gathers
//! them into boxes, the *targets* (`targets.rs`). The estimate is the least, over the targets, of the
//! cost of entering there plus a straight road to it, or a road long enough to gain its height. Most
//! searches end before A* starts, because no target can beat the limit. The estimate takes all ground
//! for usual ground, so it may be too high, and a route may miss the cheapest by a little.
//!
//! On a link table the estimate is the least haul from the node to a landing.

use super::marginal::MarginalCosts;
use super::position::{GridPosition, position_of_cell, position_of_point};
use super::query::Origin;
use super::targets::{Metric, Target, TargetGrid, gap, larger, smaller};
use crate::geometry::{Bounds, xy};
use crate::graph::Node;
use crate::search::context::Context;
use crate::search::tree::{Layout, Tree};
use crate::search::tuning::RouteTuning;

/// A window that reaches this many cells holds any grid, so one that is still empty stays so.
const BEYOND_ANY_GRID: f32 = 1e7;
/// An estimate looks at this many targets at once.
const LANES: usize = 4;

/// Gives the estimates for one search at a time, and keeps its memory for the next.
#[derive(Default)]
pub struct Guide {
    /// These are the targets that could win. There are none on a link table.
    batches: Vec<TargetBatch>,
    metric: Metric,
    /// Without targets, the estimate is `at_landing` plus this much for each metre to a landing.
    haul_per_m: f32,
    at_landing: f32,
    /// The targets are kept here while they are being found.
    targets: Vec<Target>,
    /// This holds the position of each joint in the window, and the cost of entering the tree there.
    joints: Vec<(GridPosition, f32)>,
    /// This counts the work of all searches so far.
    pub cells_scanned: u64,
}

/// Holds what the guide needs to know about a search.
pub struct GuideQuery<'a> {
    pub origins: &'a [Origin],
    /// Only a route that costs less than this is wanted.
    pub limit: f32,
    pub metric: Metric,
    /// No road hauls the flow over a metre for less than this.
    pub haul_per_m: f32,
    /// No landing adds more than this to the worth of the flow.
    pub best_premium: f32,
    /// One landing adds at most this much more than another.
    pub premium_spread: f32,
    /// The guide looks for roads with cheaper haul up to this far beyond what the limit can pay for.
    pub lookout_cells: f32,
}

/// Holds the sides and costs of several targets, laid out so that the compiler can use SIMD.
struct TargetBatch {
    west: [f32; LANES],
    north: [f32; LANES],
    east: [f32; LANES],
    south: [f32; LANES],
    low: [f32; LANES],
    high: [f32; LANES],
    cost: [f32; LANES],
}

impl TargetBatch {
    /// Packs up to [`LANES`] targets. Spare lanes repeat some of them, which changes no minimum.
    fn new(targets: &[Target]) -> Self {
        let lanes: [&Target; LANES] = std::array::from_fn(|lane| &targets[lane % targets.len()]);
        let [west, north, low] = std::array::from_fn(|axis| lanes.map(|target| target.min[axis]));
        let [east, south, high] = std::array::from_fn(|axis| lanes.map(|target| target.max[axis]));
        Self {
            west,
            north,
            east,
            south,
            low,
            high,
            cost: lanes.map(|target| target.cost),
        }
    }

    /// Returns the estimate from a position by way of the target in one lane.
    #[inline]
    fn estimate(&self, lane: usize, [col, row, height]: GridPosition, metric: Metric) -> f32 {
        let across = gap(self.west[lane], self.east[lane], col, col);
        let down = gap(self.north[lane], self.south[lane], row, row);
        let straight_cells = (across * across + down * down).sqrt();
        let climbing_cells =
            metric.length_per_height * gap(self.low[lane], self.high[lane], height, height);
        self.cost[lane] + metric.cost_per_cell * larger(climbing_cells, straight_cells)
    }
}

impl Guide {
    /// Makes every estimate 0, which turns A* into Dijkstra's algorithm.
    pub fn clear(&mut self) {
        self.batches.clear();
        self.haul_per_m = 0.0;
        self.at_landing = 0.0;
    }

    /// Raises the estimates on terrain, so that a search is narrower and its route less sure to be the best.
    pub fn hasten(&mut self, factor: f32) {
        self.metric.cost_per_cell *= factor;
    }

    /// Returns the estimated cost of a road from the node to the tree, and of entering the tree.
    #[inline]
    pub fn estimate(&self, context: &Context, node: Node, at: GridPosition) -> f32 {
        if self.batches.is_empty() {
            // A cleared guide must not ask for the distance, which cells do not have.
            let haul = if self.haul_per_m > 0.0 {
                self.haul_per_m * context.to_landing_m(node)
            } else {
                0.0
            };
            return self.at_landing + haul;
        }
        let mut least_by_lane = [f32::INFINITY; LANES];
        for batch in &self.batches {
            for (lane, least) in least_by_lane.iter_mut().enumerate() {
                *least = smaller(batch.estimate(lane, at, self.metric), *least);
            }
        }
        least_by_lane
            .into_iter()
            .fold(f32::INFINITY, |least, estimate| smaller(estimate, least))
    }

    /// Prepares the estimates for a search. Returns false if no target can beat the limit.
    pub fn aim<const N: usize>(
        &mut self,
        context: &Context,
        tree: &Tree<N>,
        marginal: &mut MarginalCosts<N>,
        query: &GuideQuery,
    ) -> bool {
        self.clear();
        let Some(layout) = Layout::of(tree) else {
            self.haul_per_m = query.haul_per_m;
            self.at_landing = marginal.at_landing(tree) as f32 - query.best_premium;
            return true;
        };
        // Costs are divided by this rate to give distances, so it must not be 0.
        self.metric = Metric {
            cost_per_cell: query.metric.cost_per_cell.max(f32::MIN_POSITIVE),
            ..query.metric
        };
        let mut origin_box = Target::EMPTY;
        for origin in query.origins {
            origin_box.add(origin.at, origin.cost);
        }
        let window = self.find_targets(layout, marginal, query, origin_box);
        let cheapest_entry = self
            .targets
            .iter()
            .map(|target| target.cost)
            .reduce(f32::min);
        let cutoff = self.sharpen_targets(origin_box, query, &context.task.tuning.routes);
        let fallback_cost = cheapest_entry.unwrap_or(0.0);
        self.add_idle_roads(context, layout, marginal, query, window, fallback_cost);

        let metric = self.metric;
        self.targets.retain(|target| {
            let wins_from = |origin: &Origin| {
                target.least_cost(&Target::point(origin.at, origin.cost), metric) < cutoff
            };
            // The box round all the origins rules out most targets in one test.
            target.least_cost(&origin_box, metric) < cutoff && query.origins.iter().any(wins_from)
        });
        self.batches
            .extend(self.targets.chunks(LANES).map(TargetBatch::new));
        !self.batches.is_empty()
    }

    /// Widens a window round the origins until no joint outside it is likely to win. Returns the
    /// window, and leaves its joints and targets in `self`.
    fn find_targets<const N: usize>(
        &mut self,
        layout: Layout<N>,
        marginal: &mut MarginalCosts<N>,
        query: &GuideQuery,
        origin_box: Target,
    ) -> Bounds {
        let grid = layout.landscape.grid();
        let tuning = &layout.tree.task.tuning.routes;
        let cost_per_cell = self.metric.cost_per_cell;
        let on_map = |[col, row, _]: GridPosition| {
            grid.centre(0, 0) + xy(col.into(), (-row).into()) * grid.cell_m
        };
        let origin_bounds = Bounds::of([on_map(origin_box.min), on_map(origin_box.max)]);

        // A farther joint may still win by cheaper haul after it, or by a landing that pays more.
        let haul_share = (query.haul_per_m * grid.cell_m as f32 / cost_per_cell).min(1.0);
        let premium_cells = (query.premium_spread / cost_per_cell).min(tuning.widest_window_cells);
        let margin_cells = query.lookout_cells * haul_share + premium_cells + tuning.turning_cells;

        let affordable_cells = (query.limit - origin_box.cost) / cost_per_cell;
        let mut reach_cells = affordable_cells.clamp(0.0, tuning.first_window_cells) + margin_cells;
        let mut widest_cells = tuning.widest_window_cells;
        loop {
            let reach_m = reach_cells as f64 * grid.cell_m;
            let window = origin_bounds.grown(reach_m);
            self.scan_window(layout, marginal, window);
            let cost_to_beat = self
                .targets
                .iter()
                .map(|target| target.likely_cost(query.origins, self.metric, tuning))
                .fold(query.limit, f32::min);
            let cheapest_entry = self
                .targets
                .iter()
                .map(|target| target.cost)
                .reduce(f32::min);

            // A joint outside is taken to be no cheaper to enter than the cheapest one inside.
            let left_for_road = cost_to_beat - origin_box.cost - cheapest_entry.unwrap_or(0.0);
            let needed_cells = left_for_road / cost_per_cell + margin_cells;
            if cheapest_entry.is_none() {
                // The tree must be found however far away it is.
                widest_cells = widest_cells.max(tuning.empty_window_widest * reach_cells);
            }
            let wanted_cells = needed_cells.min(widest_cells);
            if wanted_cells <= tuning.worth_widening * reach_cells
                || !reach_m.is_finite()
                || reach_cells > BEYOND_ANY_GRID
            {
                return window;
            }
            reach_cells = if cheapest_entry.is_some() {
                wanted_cells
            } else {
                needed_cells.min(tuning.empty_window_growth * reach_cells)
            };
        }
    }

    /// Prices the joints in the window, and gathers those that the flow may enter into targets.
    fn scan_window<const N: usize>(
        &mut self,
        layout: Layout<N>,
        marginal: &mut MarginalCosts<N>,
        window: Bounds,
    ) {
        let Layout { tree, landscape } = layout;
        let tuning = &tree.task.tuning.routes;
        let mut boxes = TargetGrid::over(landscape, window, tuning, &mut self.targets);
        self.joints.clear();
        let mut add = |node: Node, at: GridPosition| {
            let Some(slot) = tree.slot_at(node) else {
                return;
            };
            let cost = marginal.at(tree, slot) as f32;
            if cost.is_finite() {
                boxes.add(at, cost);
                self.joints.push((at, cost));
            }
        };
        layout.scan_cells(window, |node, col, row| {
            add(node, position_of_cell(landscape, node, (col, row)))
        });
        // The listed nodes are those that are not cells, such as landings and the points of existing roads.
        for node in landscape.listed.within(window) {
            add(node, position_of_point(landscape, landscape.place(node)));
        }
        self.targets.retain(|target| target.cost.is_finite());
        let grid = landscape.grid();
        let cells = window.size().x * window.size().y / (grid.cell_m * grid.cell_m);
        self.cells_scanned += (cells as u64).min(grid.cells() as u64);
    }

    /// Drops the joints that cannot win, and gathers the rest into smaller boxes, since a large box
    /// looks nearer and cheaper than its joints are.
    ///
    /// Returns the cost from which a target is of no interest. That is the limit, or the likely cost of
    /// a route to the most promising joint if that is less.
    fn sharpen_targets(
        &mut self,
        origin_box: Target,
        query: &GuideQuery,
        tuning: &RouteTuning,
    ) -> f32 {
        let metric = self.metric;
        let least_cost = |&(at, cost): &(GridPosition, f32)| {
            origin_box.least_cost(&Target::point(at, cost), metric)
        };
        let likely_cost = |&(at, cost): &(GridPosition, f32)| {
            Target::point(at, cost).likely_cost(query.origins, metric, tuning)
        };
        let most_promising = self
            .joints
            .iter()
            .min_by(|a, b| least_cost(a).total_cmp(&least_cost(b)));
        let cutoff = most_promising
            .map_or(query.limit, likely_cost)
            .min(query.limit);
        self.joints.retain(|joint| least_cost(joint) < cutoff);

        let mut extent = Target::EMPTY;
        for &(at, cost) in &self.joints {
            extent.add(at, cost);
        }
        let [west, north, _] = extent.min;
        let [east, south, _] = extent.max;
        let side_cells = (east - west).max(south - north) + 1.0;
        let boxes_per_side = ((side_cells / tuning.sharp_box_cells).ceil() as usize)
            .clamp(1, tuning.sharp_boxes_per_side);
        let mut boxes = TargetGrid::new(extent.min, side_cells, boxes_per_side, &mut self.targets);
        for &(at, cost) in &self.joints {
            boxes.add(at, cost);
        }
        self.targets.retain(|target| target.cost.is_finite());
        cutoff
    }

    /// Adds targets for the existing and fixed roads in the window that carry nothing yet, since such a
    /// road is nearly as good as the tree itself.
    ///
    /// Each is priced by its haul to a landing. One that leads to no landing gets `fallback_cost`.
    fn add_idle_roads<const N: usize>(
        &mut self,
        context: &Context,
        Layout { tree, landscape }: Layout<N>,
        marginal: &mut MarginalCosts<N>,
        query: &GuideQuery,
        window: Bounds,
        fallback_cost: f32,
    ) {
        let graph = tree.task.graph;
        let mut idle_nodes = landscape
            .listed
            .within(window)
            .filter(|&node| tree.slot_at(node).is_none() && graph.is_on_given_road(node))
            .peekable();
        if idle_nodes.peek().is_none() {
            return;
        }
        let at_landing = marginal.at_landing(tree) as f32 - query.best_premium;
        let mut idle_targets = Vec::new();
        let tuning = &tree.task.tuning.routes;
        let mut boxes = TargetGrid::over(landscape, window, tuning, &mut idle_targets);
        for node in idle_nodes {
            let haul_m = context.to_landing_m(node);
            let cost = if haul_m.is_finite() {
                at_landing + query.haul_per_m * haul_m
            } else {
                fallback_cost
            };
            boxes.add(position_of_point(landscape, landscape.place(node)), cost);
        }
        idle_targets.retain(|target| target.cost.is_finite());
        self.targets.extend(idle_targets);
    }
}
