//! Sketches the whole network as straight roads between free places, by simulated annealing.
//!
//! A move here takes a microsecond or two, where one on the lattice takes a hundred. The loads are
//! grouped level by level. Many layouts of the coarsest groups are raced and crossed, and the best are
//! refined until each load stands alone. The sketch knows no radius and only feels the grade, so the
//! search on the lattice then mends and polishes it.

mod annealer;
mod board;
mod buckets;
mod cooling;
mod draft;
mod field;
mod given;
mod level;
mod lots;
mod moves;
mod net;
mod output;
mod prices;
mod race;
mod range;
mod regions;
mod streams;
#[cfg(test)]
mod tests;
mod waiting;

use fastrand::Rng;

use super::context::Context;
use super::tracing::Tracing;
use crate::progress::Progress;
use field::Field;
use level::{Level, spacing_of};
use lots::LotMaker;
use prices::Prices;

pub use board::Board;

/// A sketch for each amount of work, which is counted in lots passed over. There is at least one candidate load.
pub fn sketches<const N: usize>(
    context: &Context,
    board: Board,
    works: &[f64],
    seed: u64,
    progress: &Progress,
) -> Vec<Tracing> {
    let task = context.task;
    let tuning = &task.tuning.sketch;
    let prices = &Prices::<N>::new(task.rates, task.loads, context.usual_price(), tuning);
    let (lot_maker, finest) = LotMaker::new(context, prices, board);
    let fields = Field::pyramid(
        &board.landscape.lattice,
        board.terrain,
        prices.ice_m(),
        tuning,
    );
    let count = finest.len();
    let field_for = |lots: &[_]| {
        let widest = if lots.len() < count {
            spacing_of(lots) / tuning.blocks_per_spacing
        } else {
            0.0
        };
        fields
            .iter()
            .rfind(|own| own.cells <= widest)
            .unwrap_or(&fields[0])
    };
    let mut all = vec![finest];
    while let lots = &all[all.len() - 1]
        && lots.len() > tuning.coarsest_lots
    {
        all.push(lot_maker.grouped(lots, lots.len() / tuning.lots_per_group, field_for(lots)));
    }
    let (roads, mut levels) = (
        given::given_roads(task.graph, board.landscape, tuning),
        Vec::<Level<N>>::new(),
    );
    for lots in all.into_iter().rev() {
        let given = given::thinned(
            &roads,
            tuning.given_spacings * spacing_of(&lots),
            levels.last().map_or(&[], |own| &own.given),
            tuning,
        );
        levels.push(Level::new(
            prices,
            field_for(&lots),
            lots,
            given,
            context,
            &board.terrain.grid,
        ));
    }
    let (whole, mut done) = (works.iter().sum::<f64>(), 0.0);
    let sketch = |&work: &f64| {
        done += work;
        let draft = race::best_draft(
            &levels,
            work,
            &mut Rng::with_seed(seed),
            &progress.part((done - work) / whole, done / whole),
        );
        output::tracing_of(&draft, &levels[levels.len() - 1], &roads, task, board)
    };
    works.iter().map(sketch).collect()
}
