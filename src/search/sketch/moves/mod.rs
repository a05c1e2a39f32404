//! The moves of the annealing, and how often each is tried.

mod harvest;
mod joining;
mod placing;
mod rehang;
mod reload;
mod tearing;

use super::annealer::Annealer;
use super::net::{Id, NONE};

/// Tries some moves at each vertex, and for each lot.
pub fn make_pass<const N: usize>(annealer: &mut Annealer<N>, vertices: &[Id], lots: &[u32]) {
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
    let tuning = annealer.net.level.tuning;
    let draw = annealer.random.f32();
    let retimings = if annealer.net.level.lots[lot as usize].is_group() {
        tuning.group_retime_rate
    } else {
        tuning.retime_rate
    };
    match annealer.net.assignment(lot).vertex {
        NONE if draw < tuning.adoption_rate => harvest::adopt(annealer, lot),
        NONE => {}
        _ if draw < retimings => harvest::retime(annealer, lot),
        _ if annealer.random.f32() < tuning.reload_rate => reload::reload(annealer, lot),
        _ => {}
    }
}

fn at_vertex<const N: usize>(annealer: &mut Annealer<N>, id: Id) {
    let tuning = annealer.net.level.tuning;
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
    sometimes(weight * tuning.nudge_rate, placing::nudge);
    sometimes((weight - 1.0) * tuning.drag_rate, placing::drag);
    sometimes(weight * tuning.rehang_rate, rehang::rehang);
    sometimes(weight * tuning.bend_rate, placing::bend_or_merge);
    sometimes(tuning.branch_retime_rate, harvest::retime_branch);
}
