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
mod outline;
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
use super::tuning::sketch::{BLOCKS_A_SPACING, COARSEST_LOTS, GIVEN_SPACINGS, LOTS_A_GROUP};
use crate::progress::Progress;
use field::Field;
use level::{Level, spacing_of};
use lots::Lotter;
use prices::Prices;

pub use board::Board;
pub use outline::Sketch;

/// A sketch for each amount of work, which is counted in lots swept. There is at least one candidate load.
pub fn sketches<const N: usize>(
    context: &Context,
    board: Board,
    works: &[f64],
    seed: u64,
    progress: &Progress,
) -> Vec<Sketch> {
    let task = context.task;
    let prices = &Prices::<N>::new(task.rates, task.loads, context.usual_price());
    let (lotter, finest) = Lotter::new(context, prices, board);
    let fields = Field::pyramid(&board.landscape.lattice, board.terrain, prices.ice_m());
    let count = finest.len();
    let field_for = |lots: &[_]| {
        let widest = if lots.len() < count {
            spacing_of(lots) / BLOCKS_A_SPACING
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
        && lots.len() > COARSEST_LOTS
    {
        all.push(lotter.grouped(lots, lots.len() / LOTS_A_GROUP, field_for(lots)));
    }
    let (roads, mut levels) = (
        given::given_roads(task.graph, board.landscape),
        Vec::<Level<N>>::new(),
    );
    for lots in all.into_iter().rev() {
        let given = given::thinned(
            &roads,
            GIVEN_SPACINGS * spacing_of(&lots),
            levels.last().map_or(&[], |own| &own.given),
        );
        levels.push(Level::new(
            prices,
            field_for(&lots),
            lots,
            given,
            context.usual_effort,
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
        Sketch::of_draft(&draft, &levels[levels.len() - 1], &roads, task.loads, board)
    };
    works.iter().map(sketch).collect()
}
