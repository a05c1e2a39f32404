//! Grows the first tree, by connecting the loads one at a time.
//!
//! Where haul matters, main roads come first. A few loads far apart, the *pioneers*, are connected in *waves*,
//! and the tree is improved after each. The last wave holds all the other loads. `order.rs` decides the order.
//!
//! Each load has a *leader*: the earlier load near which it is expected to branch off, or the landings. A
//! leader carries the timber of its *followers* until they are connected, so its road gets the line and the
//! class that suit the final flow.

mod first_seasons;
mod nearest;
mod order;

use fastrand::Rng;

use super::context::Context;
use super::moves::join;
use super::tree::{Flow, Loose, NO_SLOT};
use super::worker::Worker;
use crate::accounts::Remark;
use crate::model::Season;
use first_seasons::first_seasons;
use order::{Follower, append_by_prim, draw_pioneers};

/// Holds all that is needed to connect one load.
#[derive(Debug, Clone, Copy)]
pub struct Connection<const N: usize> {
    load: usize,
    /// This earlier load carries the flow until now. It is `None` if the load follows the landings.
    leader: Option<usize>,
    season: Season,
    /// This is the flow of the load, of its followers, and of theirs in turn.
    flow: Flow<N>,
}

/// Lists a connection for every load that could ever be cut, wave by wave.
///
/// A `noise` above 0 varies the order, the number of pioneers and the seasons, so that each start grows another tree.
pub fn waves<const N: usize>(
    context: &Context,
    random: &mut Rng,
    noise: f32,
) -> Vec<Vec<Connection<N>>> {
    let mut order = draw_pioneers(context, random, noise);
    let pioneer_count = order.len();
    append_by_prim(context, &mut order, random, noise);
    let seasons = first_seasons(context, random, noise);

    // The landings have the index after the last load.
    let landings = context.neighbours.landings();
    let loads = context.task.loads;
    let mut flows: Vec<_> = loads
        .iter()
        .zip(&seasons)
        .map(|(load, &season)| Flow::single(load.earliest_stage, load.volume_m3, season))
        .chain([Flow::ZERO])
        .collect();
    for &Follower { load, leader } in order.iter().rev() {
        flows[leader] = flows[leader] + flows[load];
    }
    let connection = |Follower { load, leader }| Connection {
        load,
        leader: if leader == landings {
            None
        } else {
            Some(leader)
        },
        season: seasons[load],
        flow: flows[load],
    };
    let connections = order.into_iter().map(connection).collect();
    split_into_waves(context, connections, pioneer_count)
}

/// Splits the pioneers into waves that grow by a constant factor. The other loads form the last wave.
fn split_into_waves<const N: usize>(
    context: &Context,
    mut connections: Vec<Connection<N>>,
    pioneer_count: usize,
) -> Vec<Vec<Connection<N>>> {
    let tuning = &context.task.tuning.growth;
    let mut waves = Vec::new();
    // The waves are cut off from the end.
    let mut wave_start = pioneer_count;
    while wave_start > 0 {
        waves.push(connections.split_off(wave_start));
        if wave_start <= tuning.first_wave {
            break;
        }
        wave_start /= tuning.wave_growth;
    }
    waves.push(connections);
    waves.reverse();
    waves
}

/// Connects the load at whatever cost, in the first stage in which it may be cut. If no road fits, it is left
/// standing, and its followers are later connected without a leader.
pub fn connect<const N: usize>(worker: &mut Worker<N>, connection: &Connection<N>) {
    let load = connection.load;
    let tree = worker.tree_mut();
    // The anchor is the joint at which the timber enters the tree until it has a road.
    let mut anchor = NO_SLOT;
    if let Some(leader) = connection.leader
        && let Some(stage) = tree.stage_of(leader)
    {
        anchor = tree.assignment(leader).slot;
        let remaining_flow = tree.assignment(leader).flow - connection.flow;
        tree.set_stage(leader, Some(stage), remaining_flow);
    }
    tree.set_season(load, connection.season);
    tree.set_stage(
        load,
        Some(tree.task.loads[load].earliest_stage),
        connection.flow,
    );
    if !join(worker, Loose::Load(load), anchor, f64::NEG_INFINITY) {
        worker.tree_mut().abandon(Loose::Load(load), anchor);
        worker.remark(load, Remark::NoRoad);
    }
}

/// Tries again to connect a load that found no road for the timber of its followers. Its timber alone may fit
/// a lower class, which allows steeper grades.
pub fn try_again_alone<const N: usize>(worker: &mut Worker<N>, connection: &Connection<N>) {
    let load = connection.load;
    let first_stage = worker.task().loads[load].earliest_stage;
    let flow_alone = worker.tree().flow_in(load, Some(first_stage));
    if worker.tree().stage_of(load).is_none() && flow_alone != connection.flow {
        worker.remark(load, Remark::None);
        let alone = Connection {
            leader: None,
            flow: flow_alone,
            ..*connection
        };
        connect(worker, &alone);
    }
}
