//! The moves of the local search, a file each, and what they share.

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
mod supply;
mod timing;
mod turn_branch;
mod turn_load;

pub use adopt::adopt_alone;
pub use attempt::Move;
pub use joining::{join, join_by_all_means, repair};
pub use rebuild::rebuild;
pub use selection::{for_demands, for_harvest, for_roads_at, for_seasons_at, retimings};
pub use shake::shake;
pub use timing::{density, pays_in, reschedule, stages_with_room, take_best};

/// Every kind of move, at a node or for a load.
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
        turn_load::turn_load,
        supply::supply,
    ];
    [
        &at_nodes.map(|kind| kind(node))[..],
        &for_loads.map(|kind| kind(load)),
    ]
    .concat()
}
