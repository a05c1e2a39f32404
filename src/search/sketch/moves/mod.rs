//! The moves of the annealing, and how often each is tried.

mod harvest;
mod joining;
mod placing;
mod rehang;
mod reload;
mod tearing;

use super::annealer::Annealer;
use super::net::{Id, NONE};
use crate::search::tuning::sketch::{
    ADOPTIONS, BENDS, BRANCH_RETIMINGS, DRAGS, GROUP_RETIMINGS, NUDGES, REHANGS, RELOADS, RETIMINGS,
};

/// Tries some moves at each vertex, and for each lot.
pub fn sweep<const N: usize>(annealer: &mut Annealer<N>, vertices: &[Id], lots: &[u32]) {
    let (mut vertices_done, count) = (0, lots.len().max(1));
    // Both are in the order of the map, so they are taken side by side.
    for place in 0..count {
        if let Some(&lot) = lots.get(place) {
            for_lot(annealer, lot);
        }
        while vertices_done * count < vertices.len() * (place + 1) {
            at_vertex(annealer, vertices[vertices_done]);
            vertices_done += 1;
        }
        annealer.net.commit();
    }
}

fn for_lot<const N: usize>(annealer: &mut Annealer<N>, lot: u32) {
    let draw = annealer.random.f32();
    let retimings = if annealer.net.level.lots[lot as usize].is_group() {
        GROUP_RETIMINGS
    } else {
        RETIMINGS
    };
    match annealer.net.berth(lot).vertex {
        NONE if draw < ADOPTIONS => harvest::adopt(annealer, lot),
        NONE => {}
        _ if draw < retimings => harvest::retime(annealer, lot),
        _ if annealer.random.f32() < RELOADS => reload::reload(annealer, lot),
        _ => {}
    }
}

fn at_vertex<const N: usize>(annealer: &mut Annealer<N>, id: Id) {
    // More is at stake on a dear road.
    let weight = (annealer.net[id].quote.cost / annealer.net.level.stake)
        .sqrt()
        .min(10.0);
    let mut sometimes = |times: f32, change: fn(&mut Annealer<N>, Id)| {
        for _ in 0..(times + annealer.random.f32()) as i32 {
            if annealer.net[id].is_free {
                change(annealer, id);
            }
        }
    };
    sometimes(weight * NUDGES, placing::nudge);
    sometimes((weight - 1.0) * DRAGS, placing::drag);
    sometimes(weight * REHANGS, rehang::rehang);
    sometimes(weight * BENDS, placing::bend_or_merge);
    sometimes(BRANCH_RETIMINGS, harvest::retime_branch);
}
