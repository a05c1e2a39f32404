//! Estimates what is left to pay from a node to the tree, so that a search looks only where it can win.
//!
//! On terrain, the joints near the origins are priced first and gathered into boxes. The estimate is the
//! best box's price plus a straight road to it, or one long enough to gain its height.
//! Most searches end here, because no box can beat the limit.

use super::marginal::Marginal;
use super::query::{InCells, Origin, cell_in_cells, in_cells};
use super::targets::{Boxes, Metric, Target, gap, larger};
use crate::geometry::{Bounds, xy};
use crate::graph::Node;
use crate::search::context::Context;
use crate::search::tree::{Layout, Tree};
use crate::search::tuning::RouteTuning;

/// A window this many cells wide holds any grid, so one that is still empty stays so.
const BEYOND_ANY_GRID: f32 = 1e7;

#[derive(Default)]
pub struct Guide {
    /// Sides and costs, four targets at a time for the sake of SIMD.
    quads: Vec<[[f32; 4]; 7]>,
    metric: Metric,
    /// Without a lattice the estimate is the least haul from the node to a landing.
    per_m_to_landing: f32,
    at_landing: f32,
    found: Vec<Target>,
    /// Where each joint of the window is, and what entering there costs.
    joints: Vec<(InCells, f32)>,
    pub cells_scanned: u64,
}

/// What a search is for.
pub struct Aim<'a> {
    pub origins: &'a [Origin],
    pub limit: f32,
    pub metric: Metric,
    /// The least haul of the flow over a metre of any road.
    pub haul_per_m: f32,
    /// The most that any landing adds to its worth, and that one adds more than another.
    pub premium: f32,
    pub premium_spread: f32,
    /// How far beyond the limit's reach to look for roads with cheaper haul, in cells.
    pub lookout: f32,
}

impl Guide {
    /// Makes every estimate 0.
    pub fn clear(&mut self) {
        self.quads.clear();
        (self.per_m_to_landing, self.at_landing) = (0.0, 0.0);
    }

    /// Raises the estimates, so that a search is narrower and its route less sure to be the best.
    pub fn hasten(&mut self, factor: f32) {
        self.metric.per_cell *= factor;
    }

    #[inline]
    pub fn estimate(&self, context: &Context, node: Node, [x, y, z]: InCells) -> f32 {
        if self.quads.is_empty() {
            return self.at_landing
                + if self.per_m_to_landing > 0.0 {
                    self.per_m_to_landing * context.to_landing_m(node)
                } else {
                    0.0
                };
        }
        let mut least = [f32::INFINITY; 4];
        for [west, north, east, south, low, high, cost] in &self.quads {
            for lane in 0..4 {
                let (across, down) = (
                    gap(west[lane], east[lane], x, x),
                    gap(north[lane], south[lane], y, y),
                );
                let climbing = self.metric.per_height * gap(low[lane], high[lane], z, z);
                let estimate = cost[lane]
                    + self.metric.per_cell
                        * larger(climbing, (across * across + down * down).sqrt());
                least[lane] = if estimate < least[lane] {
                    estimate
                } else {
                    least[lane]
                };
            }
        }
        least
            .into_iter()
            .fold(f32::INFINITY, |a, b| if b < a { b } else { a })
    }

    /// Returns false if no route can beat the limit.
    pub fn aim<const N: usize>(
        &mut self,
        context: &Context,
        tree: &Tree<N>,
        marginal: &mut Marginal<N>,
        aim: &Aim,
    ) -> bool {
        self.clear();
        let Some(layout) = Layout::of(tree) else {
            (self.per_m_to_landing, self.at_landing) = (
                aim.haul_per_m,
                marginal.at_landing(tree) as f32 - aim.premium,
            );
            return true;
        };
        self.metric = Metric {
            per_cell: aim.metric.per_cell.max(f32::MIN_POSITIVE),
            ..aim.metric
        };
        let mut own = Target::NONE;
        aim.origins
            .iter()
            .for_each(|start| own.add(start.at, start.cost));
        let window = self.find_targets(tree, layout, marginal, aim, own);
        let cheapest = self.found.iter().map(|target| target.cost).reduce(f32::min);
        let bound = self.sharpen(own, aim, &context.task.tuning.routes);
        self.add_idle_roads(
            context,
            layout,
            marginal,
            aim,
            window,
            cheapest.unwrap_or(0.0),
        );
        let metric = self.metric;
        self.found.retain(|target| {
            let wins_from = |start: &Origin| {
                target.least_cost(&Target::at(start.at, start.cost), metric) < bound
            };
            target.least_cost(&own, metric) < bound && aim.origins.iter().any(wins_from)
        });
        self.quads.extend(self.found.chunks(4).map(|four| {
            let lanes = |value: fn(&Target) -> f32| {
                std::array::from_fn(|lane| value(&four[lane % four.len()]))
            };
            [
                lanes(|t| t.min[0]),
                lanes(|t| t.min[1]),
                lanes(|t| t.max[0]),
                lanes(|t| t.max[1]),
                lanes(|t| t.min[2]),
                lanes(|t| t.max[2]),
                lanes(|t| t.cost),
            ]
        }));
        !self.quads.is_empty()
    }

    /// A large box flatters. This
    /// drops the joints that cannot win, and gathers the rest into boxes over their own extent. Returns
    /// the cost above which a target is of no interest.
    fn sharpen(&mut self, origins: Target, aim: &Aim, tuning: &RouteTuning) -> f32 {
        let (metric, mut extent) = (self.metric, Target::NONE);
        let least =
            |&(at, cost): &(InCells, f32)| origins.least_cost(&Target::at(at, cost), metric);
        let likeliest = self
            .joints
            .iter()
            .min_by(|a, b| least(a).total_cmp(&least(b)));
        let likely_cost = |&(at, cost): &(InCells, f32)| {
            Target::at(at, cost).likely_cost(aim.origins, metric, tuning)
        };
        let bound = likeliest.map_or(aim.limit, likely_cost).min(aim.limit);
        self.joints.retain(|joint| least(joint) < bound);
        self.joints
            .iter()
            .for_each(|&(at, cost)| extent.add(at, cost));
        let cells = (extent.max[0] - extent.min[0]).max(extent.max[1] - extent.min[1]) + 1.0;
        let side = (cells / tuning.sharp_box_cells).ceil() as usize;
        let mut boxes = Boxes::new(
            extent.min,
            cells,
            side.clamp(1, tuning.sharp_boxes_per_side),
            &mut self.found,
        );
        self.joints
            .iter()
            .for_each(|&(at, cost)| boxes.add(at, cost));
        self.found.retain(|target| target.cost.is_finite());
        bound
    }

    /// Widens a window round the origins until no joint outside it is likely to win. Returns the window.
    fn find_targets<const N: usize>(
        &mut self,
        tree: &Tree<N>,
        layout: Layout<N>,
        marginal: &mut Marginal<N>,
        aim: &Aim,
        own: Target,
    ) -> Bounds {
        let (grid, per_cell) = (layout.landscape.grid(), self.metric.per_cell);
        let tuning = &tree.task.tuning.routes;
        let corner = |[col, row, _]: InCells| {
            grid.centre(0, 0) + xy(col.into(), (-row).into()) * grid.cell_m
        };
        let around_starts = Bounds::of([corner(own.min), corner(own.max)]);
        let lookout = aim.lookout * (aim.haul_per_m * grid.cell_m as f32 / per_cell).min(1.0)
            + (aim.premium_spread / per_cell).min(tuning.widest_window_cells)
            + tuning.turning_cells;
        let mut reach =
            ((aim.limit - own.cost) / per_cell).clamp(0.0, tuning.first_window_cells) + lookout;
        let mut widest = tuning.widest_window_cells;
        loop {
            let window = around_starts.grown(reach as f64 * grid.cell_m);
            self.scan(tree, layout, marginal, window);
            let likely = |target: &Target| target.likely_cost(aim.origins, self.metric, tuning);
            let bound = self.found.iter().map(likely).fold(aim.limit, f32::min);
            let cheapest = self
                .found
                .iter()
                .map(|target| target.cost)
                .fold(f32::INFINITY, f32::min);
            let needed = (bound - own.cost - if cheapest.is_finite() { cheapest } else { 0.0 })
                / per_cell
                + lookout;
            if cheapest.is_infinite() {
                widest = widest.max(3.0 * reach);
            }
            if needed.min(widest) <= tuning.worth_widening * reach
                || !(reach as f64 * grid.cell_m).is_finite()
                || reach > BEYOND_ANY_GRID
            {
                return window;
            }
            reach = if cheapest.is_finite() {
                needed.min(widest)
            } else {
                needed.min(2.0 * reach)
            };
        }
    }

    /// Prices the joints in the window, and gathers them into targets.
    fn scan<const N: usize>(
        &mut self,
        tree: &Tree<N>,
        layout: Layout<N>,
        marginal: &mut Marginal<N>,
        window: Bounds,
    ) {
        let (landscape, grid) = (layout.landscape, layout.landscape.grid());
        let mut boxes = Boxes::over(landscape, window, &tree.task.tuning.routes, &mut self.found);
        self.joints.clear();
        let mut add = |node: Node, at: InCells| {
            let cost = tree
                .slot_at(node)
                .map(|slot| marginal.at(tree, slot) as f32);
            if let Some(cost) = cost.filter(|cost| cost.is_finite()) {
                boxes.add(at, cost);
                self.joints.push((at, cost));
            }
        };
        layout.scan_cells(window, |node, col, row| {
            add(node, cell_in_cells(landscape, node, (col, row)))
        });
        for node in landscape.listed.within(window) {
            add(node, in_cells(landscape, landscape.place(node)));
        }
        self.found.retain(|target| target.cost.is_finite());
        let cells = window.size().x * window.size().y / (grid.cell_m * grid.cell_m);
        self.cells_scanned += (cells as u64).min(grid.cells() as u64);
    }

    /// An existing road that carries nothing yet is nearly as good as the tree itself.
    fn add_idle_roads<const N: usize>(
        &mut self,
        context: &Context,
        Layout { tree, landscape }: Layout<N>,
        marginal: &mut Marginal<N>,
        aim: &Aim,
        window: Bounds,
        cheapest: f32,
    ) {
        let graph = tree.task.graph;
        let mut idle = landscape
            .listed
            .within(window)
            .filter(|&node| tree.slot_at(node).is_none() && graph.is_on_given_road(node))
            .peekable();
        if idle.peek().is_none() {
            return;
        }
        let at_landing = marginal.at_landing(tree) as f32 - aim.premium;
        let mut targets = Vec::new();
        let mut boxes = Boxes::over(landscape, window, &tree.task.tuning.routes, &mut targets);
        for node in idle {
            let by_road = Some(context.to_landing_m(node))
                .filter(|metres| metres.is_finite())
                .map(|metres| at_landing + aim.haul_per_m * metres);
            boxes.add(
                in_cells(landscape, landscape.place(node)),
                by_road.unwrap_or(cheapest),
            );
        }
        self.found
            .extend(targets.into_iter().filter(|target| target.cost.is_finite()));
    }
}
