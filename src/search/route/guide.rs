//! Estimates what is left to pay from a node to the tree, so that a search looks only where it can win.
//!
//! On terrain, the joints near the starts are priced first and gathered into boxes. The estimate is the
//! best box's price plus a straight road to it. Most searches end here, because no box can beat the limit.

use super::marginal::Marginal;
use super::query::{InCells, Start, in_cells};
use crate::geometry::{Bounds, Grid, xy};
use crate::graph::Node;
use crate::search::context::Context;
use crate::search::tree::{Layout, Tree};
use crate::search::tuning::{self, BOXES_A_SIDE, DETOUR, TURNING_CELLS, WIDEST_REACH};

/// A window this many cells wide holds any grid, so one that is still empty stays so.
const BEYOND_ANY_GRID: f32 = 1e7;

/// Joints in a rectangle of cells, and the least that it costs to enter the tree at one of them.
#[derive(Debug, Clone, Copy)]
struct Target {
    min: InCells,
    max: InCells,
    cost: f32,
}

#[derive(Default)]
pub struct Guide {
    /// Sides and costs, four targets at a time for the sake of SIMD.
    quads: Vec<[[f32; 4]; 5]>,
    per_cell: f32,
    /// Without a lattice the estimate is the least haul from the node to a landing.
    per_m_to_landing: f32,
    at_landing: f32,
    found: Vec<Target>,
    /// Where each joint of the window is, and what entering there costs.
    joints: Vec<(InCells, f32)>,
    pub cells_scanned: u64,
}

#[inline]
fn gap(low: f32, high: f32, from: f32, to: f32) -> f32 {
    let larger = |a: f32, b: f32| if a > b { a } else { b };
    larger(larger(low - to, from - high), 0.0)
}

impl Target {
    const NONE: Self = Self {
        min: [f32::INFINITY; 2],
        max: [f32::NEG_INFINITY; 2],
        cost: f32::INFINITY,
    };

    fn add(&mut self, at: InCells, cost: f32) {
        self.min = [self.min[0].min(at[0]), self.min[1].min(at[1])];
        self.max = [self.max[0].max(at[0]), self.max[1].max(at[1])];
        self.cost = self.cost.min(cost);
    }

    /// What a real route from the best of some of the starts would cost.
    fn likely_cost(&self, starts: &[Start], per_cell: f32) -> f32 {
        let by_start = |start: &Start| {
            start.cost + DETOUR * per_cell * (self.distance(start.at, start.at) + TURNING_CELLS)
        };
        let sample = starts
            .iter()
            .step_by(starts.len() / tuning::SAMPLED_STARTS + 1);
        self.cost + sample.map(by_start).fold(f32::INFINITY, f32::min)
    }

    fn distance(&self, min: InCells, max: InCells) -> f32 {
        let (x, y) = (
            gap(self.min[0], self.max[0], min[0], max[0]),
            gap(self.min[1], self.max[1], min[1], max[1]),
        );
        (x * x + y * y).sqrt()
    }
}

/// What a search is for.
pub struct Aim<'a> {
    pub starts: &'a [Start],
    pub limit: f32,
    /// The cost of a cell's length of new road on ordinary ground, haul included.
    pub per_cell: f32,
    /// The least haul of the flow over a metre of any road.
    pub haul_per_m: f32,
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
        self.per_cell *= factor;
    }

    #[inline]
    pub fn estimate(&self, context: &Context, node: Node, [x, y]: InCells) -> f32 {
        if self.quads.is_empty() {
            return self.at_landing
                + if self.per_m_to_landing > 0.0 {
                    self.per_m_to_landing * context.to_landing_m(node)
                } else {
                    0.0
                };
        }
        let mut least = [f32::INFINITY; 4];
        for [west, north, east, south, cost] in &self.quads {
            for lane in 0..4 {
                let (across, down) = (
                    gap(west[lane], east[lane], x, x),
                    gap(north[lane], south[lane], y, y),
                );
                let estimate = cost[lane] + self.per_cell * (across * across + down * down).sqrt();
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
            (self.per_m_to_landing, self.at_landing) =
                (aim.haul_per_m, marginal.at_landing(tree) as f32);
            return true;
        };
        self.per_cell = aim.per_cell.max(f32::MIN_POSITIVE);
        let mut own = Target::NONE;
        aim.starts
            .iter()
            .for_each(|start| own.add(start.at, start.cost));
        let window = self.find_targets(tree, layout, marginal, aim, own);
        let cheapest = self.found.iter().map(|target| target.cost).reduce(f32::min);
        let bound = self.sharpen(own, aim);
        self.add_idle_roads(
            context,
            layout,
            marginal,
            aim,
            window,
            cheapest.unwrap_or(0.0),
        );
        let per_cell = self.per_cell;
        let wins_from = |target: &Target, min, max, cost: f32| {
            cost + target.cost + per_cell * target.distance(min, max) < bound
        };
        self.found.retain(|target| {
            wins_from(target, own.min, own.max, own.cost)
                && aim
                    .starts
                    .iter()
                    .any(|start| wins_from(target, start.at, start.at, start.cost))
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
                lanes(|t| t.cost),
            ]
        }));
        !self.quads.is_empty()
    }

    /// A box is as near as its nearest joint and as cheap as its cheapest, so a large one flatters. This
    /// drops the joints that cannot win, and gathers the rest into boxes over their own extent. Returns
    /// the cost above which a target is of no interest.
    fn sharpen(&mut self, starts: Target, aim: &Aim) -> f32 {
        let (per_cell, mut extent) = (self.per_cell, Target::NONE);
        let least =
            |&(at, cost): &(InCells, f32)| starts.cost + cost + per_cell * starts.distance(at, at);
        let likeliest = self
            .joints
            .iter()
            .min_by(|a, b| least(a).total_cmp(&least(b)));
        let likely_cost = |&(at, cost): &(InCells, f32)| {
            Target {
                min: at,
                max: at,
                cost,
            }
            .likely_cost(aim.starts, per_cell)
        };
        let bound = likeliest.map_or(aim.limit, likely_cost).min(aim.limit);
        self.joints.retain(|joint| least(joint) < bound);
        self.joints
            .iter()
            .for_each(|&(at, cost)| extent.add(at, cost));
        let cells = (extent.max[0] - extent.min[0]).max(extent.max[1] - extent.min[1]) + 1.0;
        let side = (cells / tuning::SHARP_BOX_CELLS).ceil() as usize;
        let mut boxes = Boxes::new(
            extent.min,
            cells,
            side.clamp(1, tuning::SHARP_BOXES_A_SIDE),
            &mut self.found,
        );
        self.joints
            .iter()
            .for_each(|&(at, cost)| boxes.add(at, cost));
        self.found.retain(|target| target.cost.is_finite());
        bound
    }

    /// Widens a window round the starts until no joint outside it is likely to win. Returns the window.
    fn find_targets<const N: usize>(
        &mut self,
        tree: &Tree<N>,
        layout: Layout<N>,
        marginal: &mut Marginal<N>,
        aim: &Aim,
        own: Target,
    ) -> Bounds {
        let (grid, per_cell) = (layout.landscape.grid(), self.per_cell);
        let corner =
            |[col, row]: InCells| grid.centre(0, 0) + xy(col.into(), (-row).into()) * grid.cell_m;
        let around_starts = Bounds::of([corner(own.min), corner(own.max)]);
        let lookout =
            aim.lookout * (aim.haul_per_m * grid.cell_m as f32 / per_cell).min(1.0) + TURNING_CELLS;
        let mut reach =
            ((aim.limit - own.cost) / per_cell).clamp(0.0, tuning::FIRST_REACH) + lookout;
        let mut widest = WIDEST_REACH;
        loop {
            let window = around_starts.grown(reach as f64 * grid.cell_m);
            self.scan(tree, layout, marginal, window);
            let likely = |target: &Target| target.likely_cost(aim.starts, per_cell);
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
            if needed.min(widest) <= tuning::WORTH_WIDENING * reach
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
        let mut boxes = Boxes::over(grid, window, &mut self.found);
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
        layout.scan_cells(window, |node, col, row| add(node, [col as f32, row as f32]));
        for node in landscape.listed.within(window) {
            add(node, in_cells(grid, landscape.place(node)));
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
            .filter(|&node| tree.slot_at(node).is_none() && graph.is_on_existing_road(node))
            .peekable();
        if idle.peek().is_none() {
            return;
        }
        let at_landing = marginal.at_landing(tree) as f32;
        let mut targets = Vec::new();
        let mut boxes = Boxes::over(landscape.grid(), window, &mut targets);
        for node in idle {
            let by_road = Some(context.to_landing_m(node))
                .filter(|metres| metres.is_finite())
                .map(|metres| at_landing + aim.haul_per_m * metres);
            boxes.add(
                in_cells(landscape.grid(), landscape.place(node)),
                by_road.unwrap_or(cheapest),
            );
        }
        self.found
            .extend(targets.into_iter().filter(|target| target.cost.is_finite()));
    }
}

/// A window divided into boxes.
struct Boxes<'a> {
    corner: InCells,
    per_cell: f32,
    side: usize,
    targets: &'a mut Vec<Target>,
}

impl<'a> Boxes<'a> {
    fn over(grid: &Grid, window: Bounds, targets: &'a mut Vec<Target>) -> Self {
        let cells = (window.longer_side() / grid.cell_m) as f32;
        let side = ((cells / tuning::BOX_CELLS) as usize).clamp(1, BOXES_A_SIDE);
        Self::new(
            in_cells(grid, xy(window.min.x, window.max.y)),
            cells,
            side,
            targets,
        )
    }

    fn new(corner: InCells, cells: f32, side: usize, targets: &'a mut Vec<Target>) -> Self {
        targets.clear();
        targets.resize(side * side, Target::NONE);
        Self {
            corner,
            per_cell: side as f32 / cells,
            side,
            targets,
        }
    }

    #[inline]
    fn add(&mut self, at: InCells, cost: f32) {
        let place = |axis: usize| {
            (((at[axis] - self.corner[axis]) * self.per_cell) as usize).min(self.side - 1)
        };
        self.targets[place(1) * self.side + place(0)].add(at, cost);
    }
}
