//! The moves of the annealing, and how often each is tried.
//!
//! | file | what it tries |
//! | --- | --- |
//! | `adopt` | to cut a standing lot (a load or a group of loads) |
//! | `retime` | another stage, season or tier for a lot or a branch, or to leave it standing |
//! | `replace` | to cut a standing lot in place of another of its opening |
//! | `reload` | another loading place for a lot |
//! | `rehang` | another road for a branch to hang on |
//! | `placing` | another place for a vertex, or for several along a road |
//! | `bending` | a bend more or less |
//!
//! The moves are built from the steps in `offers`, `tearing`, `spots`, `joining` and `balance`.

mod adopt;
mod balance;
mod bending;
mod joining;
mod offers;
mod placing;
mod rehang;
mod reload;
mod replace;
mod retime;
mod spots;
mod tearing;

use super::annealer::Annealer;
use super::ids::{LotId, VertexId};

/// Tries some moves for each of the lots, and at each of the vertices.
pub fn make_pass<const N: usize>(
    annealer: &mut Annealer<N>,
    vertices: &[VertexId],
    lots: &[LotId],
) {
    // Both lists are in the order of the map. Going through them in step keeps the work in the cache.
    let steps = lots.len().max(1);
    let mut vertices_done = 0;
    for step in 0..steps {
        if let Some(&lot) = lots.get(step) {
            try_move_for_lot(annealer, lot);
        }
        while vertices_done * steps < vertices.len() * (step + 1) {
            try_moves_at_vertex(annealer, vertices[vertices_done]);
            vertices_done += 1;
        }
        annealer.net.commit();
    }
}

fn try_move_for_lot<const N: usize>(annealer: &mut Annealer<N>, lot: LotId) {
    let level = annealer.net.level;
    let tuning = level.tuning;
    let retime_rate = if level.lot(lot).is_group() {
        tuning.group_retime_rate
    } else {
        tuning.retime_rate
    };
    if level.empty_openings.is_some() {
        for _ in 0..tuning.retimings_for_openings {
            if annealer.net.assignment(lot).is_cut() {
                retime::retime(annealer, lot);
            }
        }
        for _ in 0..tuning.replacements {
            if !annealer.net.assignment(lot).is_cut() {
                replace::replace(annealer, lot);
            }
        }
    }
    let draw = annealer.random.f32();
    if !annealer.net.assignment(lot).is_cut() {
        if draw < tuning.adoption_rate {
            adopt::adopt(annealer, lot);
        }
    } else if draw < retime_rate {
        retime::retime(annealer, lot);
    } else if annealer.random.f32() < tuning.reload_rate {
        reload::reload(annealer, lot);
    }
}

fn try_moves_at_vertex<const N: usize>(annealer: &mut Annealer<N>, id: VertexId) {
    let level = annealer.net.level;
    let tuning = level.tuning;
    // A dear road gets more tries, since more can be gained there. A usual road has a weight of 1.
    let weight = (annealer.net[id].quote.cost / level.stake)
        .sqrt()
        .min(tuning.most_vertex_weight);
    let mut try_at_rate = |rate: f32, try_move: fn(&mut Annealer<N>, VertexId)| {
        // The rate is rounded up or down at random, so that it is met on average.
        let tries = (rate + annealer.random.f32()) as i32;
        for _ in 0..tries {
            // An earlier move may have removed the vertex.
            if annealer.net[id].is_free {
                try_move(annealer, id);
            }
        }
    };
    try_at_rate(weight * tuning.nudge_rate, placing::nudge);
    try_at_rate((weight - 1.0) * tuning.drag_rate, placing::drag);
    try_at_rate(weight * tuning.rehang_rate, rehang::rehang);
    try_at_rate(weight * tuning.bend_rate, bending::bend_or_merge);
    try_at_rate(tuning.branch_retime_rate, retime::retime_branch);
}
