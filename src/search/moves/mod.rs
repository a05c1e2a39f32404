//! The moves of the local search. Each makes one small change to the tree, which is kept if it gains.
//!
//! Every move has a file of its name. The other files hold what the moves share:
//!
//! - `attempt.rs` defines [`Move`], and `selection.rs` lists the moves that are worth trying.
//! - `region.rs` tears roads out, and `joining.rs` joins what that leaves loose.
//! - `sharing.rs` prices the loading points that have a set-up cost.
//! - `timing.rs` changes the stage and the season of loads.
//!
//! All of them use these terms:
//!
//! - A *joint* is a node of the tree, with the piece of road that leads from it toward the landing.
//! - A *stretch end* is a joint at which the flow may change: a landing, a dead end, a junction or a
//!   loading point. A *stretch* is the road between two of them. It starts at the one farther from the landing.
//! - A *branch* is a joint, its *top*, with all that is *behind* it, that is, farther from the landing.
//! - A branch or a load is *loose* while its way out is torn away. Its timber still counts on the remaining
//!   roads, which it enters at a joint called the *anchor*.
//! - A *floor* is the npv that a change must stay above. A floor of minus infinity accepts any cost.
//! - A load is *standing* if no stage cuts it, and *waits* if it is cut later than its first allowed stage.
//! - A *candidate* is a load that could ever be cut.

mod adopt;
mod attempt;
mod displace;
mod joining;
mod junction;
mod rebuild;
mod reconnect;
mod region;
mod reskid;
mod retime;
mod retime_branch;
mod selection;
mod shake;
mod sharing;
mod supply;
mod timing;
mod turn_branch;

pub use adopt::adopt_alone;
pub use attempt::Move;
pub use joining::{best_route, join, join_by_all_means, repair};
pub use rebuild::rebuild;
pub use selection::{for_demands, for_more_timber, for_roads_at, for_seasons_at, retimings};
pub use shake::shake;
pub use timing::{move_to_best_stage, net_margin_per_m3, pays_in, reschedule, stages_with_room};

/// Returns one move of every kind, each at that node or for that load.
#[cfg(test)]
pub fn every_kind<const N: usize>(node: crate::graph::Node, load: usize) -> Vec<Move<N>> {
    let at_nodes = [
        reconnect::reconnect,
        junction::junction,
        rebuild,
        shake,
        retime_branch::retime_branch,
        turn_branch::turn_branch,
    ];
    let for_loads = [
        reskid::reskid,
        retime::retime,
        adopt::adopt,
        displace::displace,
        supply::supply,
    ];
    [
        &at_nodes.map(|kind| kind(node))[..],
        &for_loads.map(|kind| kind(load)),
    ]
    .concat()
}
