//! Prices the loading points of a loose load where its machine has a set-up cost.
//!
//! Loose loads join the tree one by one. By itself the first would open its loading point at the near edge of its
//! reach, where no other could use it. So it looks ahead at its *companions*: the loose loads of the same stage
//! and machine that are still to come. `mod.rs` explains the other terms.

use crate::graph::Node;
use crate::search::route::Origin;
use crate::search::tree::Tree;

/// Returns what it costs to set up the load's machine at a node, which is nothing where another load has done so.
#[inline]
pub fn setup_cost_at<const N: usize>(tree: &Tree<N>, load: usize, node: Node) -> f64 {
    let is_shared = tree.holds(node)
        && tree
            .slot_at(node)
            .is_some_and(|slot| tree.is_set_up_for(load, slot));
    if is_shared {
        0.0
    } else {
        tree.full_setup_cost(load)
    }
}

/// Makes each origin dearer by what the companions would lose if the loading point were there, and not at the
/// origin that suits them best.
pub fn look_ahead<const N: usize>(tree: &Tree<N>, origins: &mut [Origin], companions: &[usize]) {
    let task = tree.task;
    let mut costs = vec![0.0; origins.len()];
    for &companion in companions {
        let load = &task.loads[companion];
        let access = &task.access[companion];
        let cost_per_m = task
            .rates
            .skid_cost_per_m(load, tree.stage_of(companion).unwrap_or(0));
        let skid_cost = |node: Node| cost_per_m * task.graph.skid_m(load, node);
        // It can always go to a road that is there already. If none is in reach, it needs a spur as well.
        let spur_cost = task.tuning.moves.spur_of_companion
            * load.machine.reach_m
            * task.rates.cheapest_metre();
        let by_spur =
            cost_per_m * load.skid_m(load.centre) + tree.full_setup_cost(companion) + spur_cost;
        let elsewhere = access
            .nodes()
            .filter(|&node| tree.holds(node))
            .map(|node| skid_cost(node) + setup_cost_at(tree, companion, node))
            .fold(by_spur, f64::min);
        for (origin, cost) in origins.iter().zip(&mut costs) {
            *cost += if access.holds(origin.node) {
                skid_cost(origin.node).min(elsewhere)
            } else {
                elsewhere
            };
        }
    }
    let least_cost = costs.iter().copied().fold(f64::INFINITY, f64::min);
    for (origin, cost) in origins.iter_mut().zip(costs) {
        origin.cost += (cost - least_cost) as f32;
    }
}
