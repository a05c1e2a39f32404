//! The lattice: every step between neighbouring cells, measured once. The steps take 18 bytes a
//! cell, or 34 where winter changes the effort.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::curves::{CurveId, Curves, Exit};
use super::links::Node;
use super::packed::{PackedEffort, pack, unpack};
use super::rows::{StepCrossing, measure_row};
use super::stencil::{
    ALL_HEADINGS, HALF_TURN, HEADINGS, Headings, STEPS, headings_in, headings_where, reverse,
    step_vector,
};
use crate::geometry::{Grid, Raster, Vector, Xy};
use crate::model::{BySeason, Piece, Season, TerrainRules, Turning};
use crate::terrain::Terrain;

/// The median effort and the share of steep cells are taken from about this many cells.
const SAMPLED_CELLS: usize = 2000;

/// The roads that could be built from cell to cell. A step is *open* if a new road of some class
/// may take it in at least one direction.
pub struct Lattice {
    pub grid: Grid,
    /// The rule for bends, or `None` where any turn is allowed.
    pub turning: Option<Turning>,
    pub rules: TerrainRules,
    pub curves: Curves,
    /// The length of the step of each heading.
    pub lengths_m: [f64; HEADINGS],
    /// For each heading, the headings that may follow it within the turning radius.
    pub may_follow: [Headings; HEADINGS],
    /// For each cell, the headings in which a new road may leave it.
    open: Vec<Headings>,
    /// For each cell, the effort per metre of its forward steps. A backward step is stored with the
    /// neighbour to which it leads.
    efforts: Vec<[PackedEffort; HALF_TURN]>,
    /// The efforts of winter roads, laid out as `efforts`. It is empty where winter changes
    /// nothing.
    winter_efforts: Vec<[PackedEffort; HALF_TURN]>,
    /// The cells with a step that is open, but too steep for some class or direction.
    tight: FixedBitSet,
    /// For each heading, what its step adds to the number of a cell.
    offsets: [i32; HEADINGS],
    heights: Option<Arc<Raster>>,
    /// The cells that are in `crossing_costs`, which spares the others a look-up there.
    beside_water: FixedBitSet,
    /// For each cell with a step over water, what the crossings of each of its steps cost.
    crossing_costs: FxHashMap<Node, BySeason<[f32; HEADINGS]>>,
}

/// Finds all the open headings of each cell, given its open `forward` headings. A backward step is
/// open if the same step is open forward from its other end.
fn open_both_ways(forward: &[u8], offsets: &[i32; HEADINGS]) -> Vec<Headings> {
    let open_at = |cell: usize| {
        let from_behind = |step: usize| {
            forward
                .get(cell.wrapping_add_signed(-offsets[step] as isize))
                .map_or(0, |open| open & 1 << step)
        };
        Headings::from_le_bytes([
            forward[cell],
            (0..HALF_TURN).fold(0, |open, step| open | from_behind(step)),
        ])
    };
    (0..forward.len()).into_par_iter().map(open_at).collect()
}

/// The forward steps of all the cells. The efforts are laid out as in [`Lattice`].
struct MeasuredSteps {
    efforts: Vec<[PackedEffort; HALF_TURN]>,
    winter_efforts: Vec<[PackedEffort; HALF_TURN]>,
    /// For each cell, the forward headings that are open.
    forward: Vec<u8>,
    crossings: Vec<StepCrossing>,
}

/// Measures the forward steps of all the cells, with the rows in parallel.
fn measure(terrain: &Terrain) -> MeasuredSteps {
    let cols = terrain.grid.cols;
    let mut efforts = vec![[0; HALF_TURN]; terrain.grid.cells()];
    let mut forward = vec![0u8; terrain.grid.cells()];
    let rows = efforts
        .par_chunks_mut(cols)
        .zip(forward.par_chunks_mut(cols))
        .enumerate();
    let rows = rows.map(|(row, (efforts, forward))| {
        let measured = measure_row(terrain, row);
        for (step, of_step) in measured.effort_per_m.iter().enumerate() {
            for ((packed, open), &effort) in efforts.iter_mut().zip(&mut *forward).zip(of_step) {
                packed[step] = pack(effort);
                *open |= u8::from(!effort.is_nan()) << step;
            }
        }
        (measured.in_winter, measured.crossings)
    });
    let rows: Vec<_> = rows.collect();
    let mut winter_efforts = if terrain.obstacles.differ_in_winter() {
        efforts.clone()
    } else {
        Vec::new()
    };
    let mut crossings = Vec::new();
    for (row, (in_winter, crossings_of_row)) in rows.into_iter().enumerate() {
        for winter in in_winter {
            winter_efforts[row * cols + winter.col][winter.step] = pack(winter.effort_per_m);
        }
        crossings.extend(crossings_of_row);
    }
    MeasuredSteps {
        efforts,
        winter_efforts,
        forward,
        crossings,
    }
}

impl Lattice {
    /// Measures every step and curve of the terrain.
    pub fn new(terrain: &Terrain) -> Self {
        let grid = terrain.grid;
        let turning = terrain.rules.turning();
        let MeasuredSteps {
            efforts,
            winter_efforts,
            forward,
            crossings,
        } = measure(terrain);
        let offsets = STEPS.map(|(east, south)| south * grid.cols as i32 + east);
        let vector = |heading: usize| step_vector(heading) * grid.cell_m;
        let may_follow = |last: usize| {
            turning.map_or(ALL_HEADINGS, |turning| {
                headings_where(|next| turning.allows_bend(-vector(last), vector(next)))
            })
        };
        let mut lattice = Self {
            grid,
            turning,
            rules: terrain.rules,
            curves: Curves::new(terrain),
            tight: FixedBitSet::new(),
            lengths_m: std::array::from_fn(|heading| vector(heading).length()),
            may_follow: std::array::from_fn(may_follow),
            open: open_both_ways(&forward, &offsets),
            efforts,
            winter_efforts,
            offsets,
            heights: terrain.heights.clone(),
            beside_water: FixedBitSet::with_capacity(grid.cells()),
            crossing_costs: FxHashMap::default(),
        };
        for StepCrossing {
            cell,
            heading,
            cost,
        } in crossings
        {
            // A crossing costs the same from either end of its step.
            for (cell, heading) in [
                (cell, heading),
                (lattice.neighbour(cell, heading), reverse(heading)),
            ] {
                lattice.beside_water.insert(cell as usize);
                let costs = lattice.crossing_costs.entry(cell).or_default();
                costs.summer[heading] = cost.summer;
                costs.winter[heading] = cost.winter;
            }
        }
        if terrain.rules.has_several_limits() {
            let is_tight = |&cell: &usize| {
                let grade_pct = |heading| lattice.step_rise_pct(cell as Node, heading).abs();
                headings_in(lattice.open[cell])
                    .any(|heading| grade_pct(heading) > terrain.rules.safe_grade_pct())
            };
            lattice.tight = (0..grid.cells()).filter(is_tight).collect();
        }
        lattice
    }

    /// Whether every step from the cell is open to every class in both directions, so that the
    /// heading by which a road enters hardly limits where it can go on.
    #[inline]
    pub fn is_easy(&self, node: Node) -> bool {
        self.open_headings(node) == ALL_HEADINGS && !self.tight.contains(node as usize)
    }

    /// The headings in which a road may leave the node: those of its open steps, and those nearest
    /// to the starts of its curves.
    #[inline]
    pub fn onward_headings(&self, node: Node) -> Headings {
        self.open_headings(node) | self.curves.first_headings(node)
    }

    /// The height of the ground at a cell. It is 0 without a DEM.
    #[inline]
    pub fn height_m(&self, cell: Node) -> f32 {
        self.heights
            .as_ref()
            .map_or(0.0, |heights| heights.values[cell as usize])
    }

    /// The grade of a step from the cell, which is negative downhill.
    #[inline]
    pub fn step_rise_pct(&self, cell: Node, heading: usize) -> f64 {
        100.0 * f64::from(self.height_m(self.neighbour(cell, heading)) - self.height_m(cell))
            / self.lengths_m[heading]
    }

    /// The grade of a curve from the cell, which is negative downhill.
    #[inline]
    pub fn curve_rise_pct(&self, cell: Node, exit: &Exit) -> f64 {
        let rise_m = self.height_m(self.curves.end(cell, exit.curve)) - self.height_m(cell);
        100.0 * f64::from(rise_m) / self.curves[exit.curve].length_m
    }

    /// Measures a fork from the cell. Returns `None` if it may not run there.
    pub fn fork(&self, cell: Node, curve: CurveId, terrain: &Terrain) -> Option<Exit> {
        let effort_m = self.curves[curve].effort_m(self.grid.centre_of(cell as usize), terrain)?;
        Some(Exit::new(
            curve,
            BySeason::from_fn(|season| (effort_m[season] / self.curves[curve].length_m) as f32),
        ))
    }

    /// A curve from the cell, as one piece.
    pub fn curve_piece(&self, cell: Node, exit: &Exit) -> Piece {
        let length_m = self.curves[exit.curve].length_m;
        let effort_m = BySeason::from_fn(|season| length_m * f64::from(exit.effort_per_m(season)));
        Piece::measured(length_m, effort_m, BySeason::both(0.0))
            .rising(self.curve_rise_pct(cell, exit))
    }

    /// The step of a heading as a vector, in metres.
    #[inline]
    pub fn vector(&self, heading: usize) -> Xy {
        step_vector(heading) * self.grid.cell_m
    }

    #[inline]
    pub fn col_row(&self, cell: Node) -> (usize, usize) {
        let cols = self.grid.cols as Node;
        ((cell % cols) as usize, (cell / cols) as usize)
    }

    /// The headings of the open steps from a node. The set is empty for a node that is not a cell.
    #[inline]
    pub fn open_headings(&self, node: Node) -> Headings {
        self.open.get(node as usize).copied().unwrap_or(0)
    }

    /// The cell to which a step leads. The step must stay on the grid, as every open one does.
    #[inline]
    pub fn neighbour(&self, cell: Node, heading: usize) -> Node {
        cell.wrapping_add_signed(self.offsets[heading])
    }

    /// The effort per metre of an open step, for a road of that season.
    #[inline]
    pub fn effort_per_m(&self, cell: Node, heading: usize, season: Season) -> f32 {
        let owner = if heading < HALF_TURN {
            cell
        } else {
            self.neighbour(cell, heading)
        };
        let efforts = if season == Season::Winter && !self.winter_efforts.is_empty() {
            &self.winter_efforts
        } else {
            &self.efforts
        };
        unpack(efforts[owner as usize][heading % HALF_TURN])
    }

    /// For each heading, what the crossings of the step from the cell cost for a road of that
    /// season.
    #[inline]
    pub fn crossing_costs(&self, cell: Node, season: Season) -> &[f32; HEADINGS] {
        if self.beside_water.contains(cell as usize) {
            &self.crossing_costs[&cell][season]
        } else {
            &[0.0; HEADINGS]
        }
    }

    /// The open heading that leads from one node to the other, if any.
    pub fn heading_between(&self, from: Node, to: Node) -> Option<usize> {
        headings_in(self.open_headings(from)).find(|&heading| self.neighbour(from, heading) == to)
    }

    /// A step from the cell, as a piece. The heading must be open.
    pub fn piece(&self, cell: Node, heading: usize) -> Piece {
        let length_m = self.lengths_m[heading];
        let effort_m =
            BySeason::from_fn(|season| length_m * self.effort_per_m(cell, heading, season) as f64);
        let crossing_cost =
            BySeason::from_fn(|season| self.crossing_costs(cell, season)[heading] as f64);
        Piece::measured(length_m, effort_m, crossing_cost).rising(self.step_rise_pct(cell, heading))
    }

    /// About [`SAMPLED_CELLS`] cells, spread evenly over the grid.
    fn sampled_cells(&self) -> impl Iterator<Item = Node> {
        (0..self.open.len() as Node).step_by(self.open.len() / SAMPLED_CELLS + 1)
    }

    /// Estimates the share of the cells that are steep enough to have curves.
    pub fn steep_share(&self) -> f64 {
        let steep = self
            .sampled_cells()
            .filter(|&cell| self.curves.first_headings(cell) != 0);
        steep.count() as f64 / self.sampled_cells().count() as f64
    }

    /// Estimates the median effort per metre of the open steps, in summer. It is 1 where no road
    /// can run.
    pub fn median_effort_per_m(&self) -> f64 {
        let mut efforts: Vec<_> = self
            .sampled_cells()
            .flat_map(|cell| {
                headings_in(self.open_headings(cell))
                    .map(move |heading| self.effort_per_m(cell, heading, Season::Summer))
            })
            .collect();
        efforts.sort_by(f32::total_cmp);
        efforts
            .get(efforts.len() / 2)
            .map_or(1.0, |&effort| effort as f64)
    }
}
