//! Gives a pool its first tree, grown or taken from a design, and takes the last one back as a design.

use super::descent::{Descent, descend_everywhere};
use super::timetabling::end_excess;
use crate::graph::Node;
use crate::search::breaches::end_breaches;
use crate::search::design::Design;
use crate::search::growth::{connect, try_again_alone, waves};
use crate::search::planting::plant;
use crate::search::pool::WorkerPool;
use crate::search::schedule::end_undue_waiting;

/// Says how a growing tree is improved between two waves of loads.
#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    /// It is left as it is, as when it is meant to follow the roads of other trees.
    None,
    /// The quick moves are tried once at each stretch end.
    Quick,
    /// Junctions are moved too, and every change is followed up.
    Full,
}

/// Connects every load that could be cut, in ever larger waves, and ends any bias of the links.
///
/// The first waves lay the main roads, which are cheapest to improve while little hangs on them. `noise`
/// varies the order of the loads, so that several starts grow different trees.
pub fn grow<const N: usize>(pool: &mut WorkerPool<N>, noise: f32, care: Care) {
    let waves = waves::<N>(pool.lead().context(), pool.random(), noise);
    for (number, wave) in waves.iter().enumerate() {
        for turns in wave.chunks(pool.tuning().growth.connections_at_once) {
            pool.each(|worker| turns.iter().for_each(|turn| connect(worker, turn)));
        }
        // The whole tree gets its own descent below.
        if number + 1 < waves.len() {
            match care {
                Care::None => {}
                Care::Quick => descend_everywhere(pool, Descent::NONE),
                Care::Full => descend_everywhere(pool, Descent::FULL),
            }
        }
    }
    pool.each(|worker| {
        for turn in waves.iter().flatten() {
            try_again_alone(worker, turn);
        }
        worker.set_link_bias(None);
    });
    descend_everywhere(pool, Descent::BRIEF);
}

/// Makes a design the pool's tree, and returns the nodes at which it broke a limit and had to be mended.
pub fn take_up<const N: usize>(pool: &mut WorkerPool<N>, design: &Design) -> Vec<Node> {
    pool.each(|worker| {
        plant(worker, design);
        worker.start_deciding_harvest();
    })
}

/// Returns the pool's tree as a design. First it enforces the two rules that moves may bend: timber waits
/// only where it has the right to, and no road carries more than its grades allow. The roads that are
/// mended for that must then keep the budget.
pub fn finish<const N: usize>(pool: &mut WorkerPool<N>) -> Design {
    pool.each(|worker| {
        end_undue_waiting(worker);
        end_breaches(worker);
    });
    end_excess(pool);
    pool.lead().design()
}
