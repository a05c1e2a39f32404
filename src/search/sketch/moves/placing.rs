//! Moves that shift a vertex, or add or take away a bend.

use glam::Vec2;

use super::tearing::{dissolve, may_remove};
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::net::{Id, NONE, Net};

/// Distances are kept this far from nothing, in cells.
const HAIR: f32 = 0.02;
/// A drag takes at most this many vertices, which are kept in an array.
const MOST_DRAGGED: usize = 8;

/// The place, drawn back into the range of each lot of the vertex; `None` if that fails.
#[inline]
fn in_range<const N: usize>(net: &Net<N>, id: Id, mut at: Vec2) -> Option<Vec2> {
    let lots = || net.lots_at(id).map(|lot| &net.level.lots[lot as usize]);
    at = at.clamp(Vec2::splat(0.5), net.level.size - 0.5);
    for _ in 0..3 {
        let (before, mut count) = (at, 0);
        for lot in lots() {
            (at, count) = (lot.within_range(at), count + 1);
        }
        if at == before || count == 1 {
            return Some(at);
        }
    }
    None
}

/// Weiszfeld's step toward the point where the pulls of its roads and lots balance. Returns its end, and
/// about what it would gain.
#[inline]
fn balance<const N: usize>(net: &Net<N>, id: Id) -> (Vec2, f32) {
    const MOST: usize = 8;
    let (own, mut pulls, mut count) = (&net[id], [(Vec2::ZERO, 0.0, 0.0); MOST], 0);
    let mut add = |to: Vec2, weight: f32, softening: f32| {
        pulls[count % MOST] = (to, weight, softening);
        count += 1;
    };
    let mut add_road = |owner: Id, to: Vec2| {
        let cells = own.at.distance(to);
        let pull = if cells > 10.0 * HAIR {
            net[owner].quote.cost / cells
        } else {
            net.level.pull(&net[owner].timber)
        };
        add(to, pull, HAIR * HAIR)
    };
    net.children(id)
        .for_each(|child| add_road(child, net[child].at));
    if own.parent != NONE {
        add_road(id, net[own.parent].at);
    }
    for lot in net.lots_at(id) {
        let own = &net.level.lots[lot as usize];
        add(
            own.centre,
            net.offer(lot).fetching,
            own.softening + HAIR * HAIR,
        );
    }
    let step = |at: Vec2| {
        let (mut sum, mut weights, mut cost) = (Vec2::ZERO, f32::MIN_POSITIVE, 0.0);
        for &(to, weight, softening) in &pulls[..count.min(MOST)] {
            let distance = (at.distance_squared(to) + softening).sqrt();
            (sum, weights, cost) = (
                sum + (to - at) * (weight / distance),
                weights + weight / distance,
                cost + weight * distance,
            );
        }
        (sum / weights, cost)
    };
    let (shift, before) = step(own.at);
    let at = in_range(net, id, own.at + shift * net.level.tuning.overshoot).unwrap_or(own.at);
    (at, (before - step(at).1).max(0.0))
}

/// Moves the vertex toward its balance, if that gains enough to matter.
#[inline]
pub fn relax<const N: usize>(annealer: &mut Annealer<N>, id: Id) {
    let net = &mut annealer.net;
    if net[id].is_free {
        let (at, gain) = balance(net, id);
        if gain > net.level.tuning.worth_relaxing * annealer.temperature {
            let (start, before) = (net.checkpoint(), net.cost());
            net.place(id, at);
            if net.cost() > before {
                net.roll_back(&start);
            }
        }
    }
}

fn any_way<const N: usize>(annealer: &mut Annealer<N>) -> Vec2 {
    let size = annealer.random.f32();
    (Vec2::new(annealer.random.f32(), annealer.random.f32()) - 0.5) * (2.0 * size * size)
}

pub fn nudge<const N: usize>(annealer: &mut Annealer<N>, id: Id) {
    let (way, net) = (any_way(annealer), &annealer.net);
    let cells = net[id]
        .at
        .distance(net[net[id].parent].at)
        .min(net.level.spacing)
        + 0.3 * net.level.spacing;
    let Some(at) = in_range(
        net,
        id,
        net[id].at + way * (cells * net.level.tuning.nudge_scale),
    )
    .filter(|at| at.distance_squared(net[id].at) > HAIR * HAIR) else {
        return;
    };
    annealer.attempt(annealer.net.level.tuning.heat_of_placing, |annealer, _| {
        annealer.net.place(id, at);
        true
    })
}

/// Shifts a stretch of road as a whole, its middle the most, with the roads that hang on it.
pub fn drag<const N: usize>(annealer: &mut Annealer<N>, id: Id) {
    let (count, way) = (annealer.random.usize(2..=MOST_DRAGGED), any_way(annealer));
    let (net, mut stretch, mut length) = (&annealer.net, [NONE; MOST_DRAGGED], 0);
    for other in net
        .way_out(id)
        .take(count)
        .take_while(|&other| net[other].is_free)
    {
        (stretch[length], length) = (other, length + 1);
    }
    let cells = net[id]
        .at
        .distance(net[net[stretch[length - 1]].parent].at)
        .min(4.0 * net.level.spacing);
    if length < 2 {
        return;
    }
    annealer.attempt(annealer.net.level.tuning.heat_of_placing, |annealer, _| {
        for (place, &id) in stretch[..length].iter().enumerate() {
            let share = (place + 1) as f32 / (length + 1) as f32;
            let shift =
                way * (annealer.net.level.tuning.drag_share * cells * 4.0 * share * (1.0 - share));
            if let Some(at) = in_range(&annealer.net, id, annealer.net[id].at + shift) {
                annealer.net.place(id, at);
            }
        }
        true
    })
}

/// Puts a vertex into the road from another, at a share of the way. Each part takes its share of the road,
/// unless that has a bridge.
pub fn split<const N: usize>(net: &mut Net<N>, id: Id, share: f32) -> Id {
    let own = net[id];
    let middle = net.add(
        own.at.lerp(net[own.parent].at, share),
        own.timber,
        own.haul_out - share * own.quote.haul,
    );
    net.unlink(id);
    for (from, to, share) in [(middle, own.parent, 1.0 - share), (id, middle, share)] {
        match own.chord.z > own.chord.x {
            true => net.link(from, to),
            false => net.link_by(from, to, own.chord * share),
        }
    }
    middle
}

/// About what [`relax`] would gain.
#[inline]
pub fn slack_at<const N: usize>(net: &Net<N>, id: Id) -> f32 {
    if net[id].is_free {
        balance(net, id).1
    } else {
        0.0
    }
}

/// A bend is kept only while it saves something, and two vertices that are close become one.
pub fn bend_or_merge<const N: usize>(annealer: &mut Annealer<N>, id: Id) {
    let (net, own) = (&annealer.net, annealer.net[id]);
    let (end, worth) = (
        net[own.parent].at,
        f64::from(net.level.tuning.worth_of_vertex * net.level.stake),
    );
    let cells = own.at.distance(end);
    let keep_for = |annealer: &mut Annealer<N>, gain: f64, change: &dyn Fn(&mut Net<N>) -> bool| {
        let (start, before) = (annealer.net.checkpoint(), annealer.net.cost());
        if !(change(&mut annealer.net) && annealer.net.cost() < before - gain) {
            annealer.net.roll_back(&start);
        }
    };
    if cells < net.level.tuning.merging_spacings * net.level.spacing {
        return keep_for(annealer, -2.0 * worth, &|net| merge(net, id));
    }
    if !own.has_lots() && net.only_child(id).is_some() && annealer.random.bool() {
        return keep_for(annealer, -worth, &|net| dissolve(net, id));
    }
    if cells < annealer.net.level.tuning.bent_blocks * annealer.net.level.field.cells {
        return;
    }
    let share = 0.2 + 0.6 * annealer.random.f32();
    let at = own.at.lerp(end, share) + any_way(annealer) * (0.4 * cells);
    keep_for(annealer, worth, &|net| {
        let bend = split(net, id, share);
        net.place(bend, at.clamp(Vec2::splat(0.5), net.level.size - 0.5));
        true
    })
}

/// Hands the vertex's roads and lots to its parent, which moves into their range if it must.
fn merge<const N: usize>(net: &mut Net<N>, id: Id) -> bool {
    let (parent, at) = (net[id].parent, net[id].at);
    if !may_remove(net, id) || !(net[parent].is_free || net.is_given(parent)) {
        return false;
    }
    while let Some(child) = { net.children(id).next() } {
        net.unlink(child);
        net.link(child, parent);
    }
    while let Some(lot) = { net.lots_at(id).next() } {
        net.assign(lot, parent, net.assignment(lot).offer);
    }
    net.unlink(id);
    net.remove(id);
    match in_range(net, parent, net[parent].at) {
        Some(same) if same == net[parent].at => true,
        other if net[parent].is_free => other
            .or_else(|| in_range(net, parent, at))
            .map(|at| net.place(parent, at))
            .is_some(),
        _ => false,
    }
}
