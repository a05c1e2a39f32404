//! Sketches the whole network as straight roads between free places, by simulated annealing.
//!
//! A move here takes a microsecond or two, where one on the lattice takes a hundred. The sketch knows no
//! turning radius and feels the grade only as a cost, so the search on the lattice then mends and polishes it.
//!
//! The timber comes in *lots*, each a load or a group of neighbouring loads (`lots.rs`). A *level* is the lease
//! with lots of one size (`level.rs`). Many layouts of the coarsest level are annealed, and the
//! best are refined level by level until each load is a lot (`race.rs`). A layout is stored as a *draft*
//! (`draft.rs`), and is unfolded into a *net* (`net.rs`) while the `moves` work on it.
//!
//! Throughout, `N` is the length of the arrays that hold a value for each stage, and places are in cells.

mod annealer;
mod board;
mod books;
mod buckets;
mod cell_chords;
mod chord;
mod clusters;
mod cooling;
mod draft;
mod field;
mod given;
mod ids;
mod level;
mod lot_maker;
mod lots;
mod moves;
mod net;
mod output;
mod passes;
mod prices;
mod race;
mod range;
mod regions;
mod streams;
#[cfg(test)]
mod tests;
mod timber;
mod turns;
mod waiting;

use fastrand::Rng;

use super::context::Context;
use super::tracing::Tracing;
use crate::progress::Progress;
use field::ChordField;
use given::GivenVertex;
use level::{Level, spacing_of};
use lot_maker::LotMaker;
use lots::Lot;
use prices::Prices;
use turns::Turns;

pub use board::Board;

/// Returns a sketch for each amount of work in `works`, which is counted in lots passed over.
/// The task must have at least one candidate load.
pub fn sketches<const N: usize>(
    context: &Context,
    board: Board,
    works: &[f64],
    seed: u64,
    progress: &Progress,
) -> Vec<Tracing> {
    let task = context.task;
    let tuning = &task.tuning.sketch;
    let prices = Prices::<N>::new(task.rates, task.loads);
    let lattice = &board.landscape.lattice;
    let fields = ChordField::pyramid(lattice, board.terrain, prices.ice_effort_m(), tuning);
    let given_roads = given::given_roads(task.graph, board.landscape, tuning);
    let turns = Turns::new(context);
    let levels = levels(context, board, &prices, &fields, &given_roads, &turns);
    let finest = &levels[levels.len() - 1];

    let total_work: f64 = works.iter().sum();
    let mut work_done = 0.0;
    let mut tracings = Vec::new();
    for &work in works {
        work_done += work;
        let progress = progress.part((work_done - work) / total_work, work_done / total_work);
        let draft = race::best_draft(&levels, work, &mut Rng::with_seed(seed), &progress);
        tracings.push(output::tracing_of(
            &draft,
            finest,
            &given_roads,
            task,
            board,
        ));
    }
    tracings
}

/// Returns the levels, coarsest first. `fields` come finest first.
fn levels<'a, const N: usize>(
    context: &'a Context<'a>,
    board: Board<'a>,
    prices: &'a Prices<'a, N>,
    fields: &'a [ChordField],
    given_roads: &[GivenVertex],
    turns: &'a Turns,
) -> Vec<Level<'a, N>> {
    let tuning = &context.task.tuning.sketch;
    let (lot_maker, single_loads) = LotMaker::new(context, prices, board.terrain, turns);
    let load_count = single_loads.len();
    // Single loads get the finest field, and groups the coarsest that still shows the ground between them.
    let field_for = |lots: &[Lot<N>]| {
        if lots.len() >= load_count {
            return &fields[0];
        }
        let widest_block = spacing_of(lots) / tuning.blocks_per_spacing;
        let is_fine_enough = |field: &&ChordField| field.block_cells <= widest_block;
        fields.iter().rfind(is_fine_enough).unwrap_or(&fields[0])
    };

    let mut lots_by_level = vec![single_loads];
    while let Some(lots) = lots_by_level.last()
        && lots.len() > tuning.coarsest_lots
    {
        let groups = lot_maker.grouped(lots, lots.len() / tuning.lots_per_group, field_for(lots));
        lots_by_level.push(groups);
    }

    let mut levels = Vec::<Level<N>>::new();
    for lots in lots_by_level.into_iter().rev() {
        let coarser_given = levels.last().map_or(&[][..], |coarser| &coarser.given);
        let given_spacing = tuning.given_spacings * spacing_of(&lots);
        let given = given::thinned(given_roads, given_spacing, coarser_given, tuning);
        let field = field_for(&lots);
        levels.push(Level::new(
            prices,
            field,
            lots,
            given,
            context,
            &board.terrain.grid,
            turns,
        ));
    }
    levels
}
