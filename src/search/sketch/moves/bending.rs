//! Adds a vertex to a road, or takes one away.
//!
//! A *bend* is a vertex with one road in, one road out and no lot. These changes ignore the temperature:
//! a vertex is kept only while it saves a small fixed sum.

use fastrand::Rng;

use super::balance::allowed_place;
use super::placing::random_offset;
use super::tearing::{may_remove, straighten, worth_of_vertex};
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::chord::ChordParts;
use crate::search::sketch::ids::VertexId;
use crate::search::sketch::net::Net;

/// Tries one of three changes: to merge the vertex with a parent that is close, to straighten the road if
/// the vertex is a bend, or to put a new bend into its road.
pub fn bend_or_merge<const N: usize>(annealer: &mut Annealer<N>, id: VertexId) {
    let Annealer { net, random, .. } = annealer;
    let level = net.level;
    let tuning = level.tuning;
    let vertex_worth = worth_of_vertex(net);
    let (from, to) = (net[id].at, net.parent_at(id));
    let cells = from.distance(to);
    if cells < tuning.merging_spacings * level.spacing {
        net.keep_if_gains(-2.0 * vertex_worth, |net| merge_into_parent(net, id));
        return;
    }
    let is_bend = !net[id].has_lots() && net.only_child(id).is_some();
    if is_bend && random.bool() {
        net.keep_if_gains(-vertex_worth, |net| straighten(net, id));
        return;
    }
    // The field cannot show a better way for a road that spans only a few of its blocks.
    if cells < tuning.bent_blocks * level.field.block_cells {
        return;
    }
    let share = random_inner_share(random);
    let at = from.lerp(to, share) + random_offset(random) * (tuning.bend_share * cells);
    net.keep_if_gains(vertex_worth, |net| {
        let bend = split_road(net, id, share);
        net.move_to(bend, level.within_grid(at));
        true
    });
}

/// Draws a share of the way along a road that is at least a fifth from either end.
pub fn random_inner_share(random: &mut Rng) -> f32 {
    0.2 + 0.6 * random.f32()
}

/// Puts a new vertex into the road from `id`, at a share of the way to its parent, and returns it.
pub fn split_road<const N: usize>(net: &mut Net<N>, id: VertexId, share: f32) -> VertexId {
    let old = net[id];
    let middle = net.add(
        old.at.lerp(net.parent_at(id), share),
        old.timber,
        old.haul_out - share * old.quote.haul,
    );
    net.unlink(id);
    // Each part takes its share of the chord, which saves measuring. But a bridge lies in only one of them.
    let has_bridge = old.chord.bridge_cost() > 0.0;
    for (from, to, share) in [(middle, old.parent, 1.0 - share), (id, middle, share)] {
        if has_bridge {
            net.link(from, to);
        } else {
            net.link_measured(from, to, old.chord * share);
        }
    }
    middle
}

/// Hands the vertex's roads and lots to its parent, which moves into the lots' range if it must.
/// Returns false if that cannot be done, and the caller must then roll back.
fn merge_into_parent<const N: usize>(net: &mut Net<N>, id: VertexId) -> bool {
    let parent = net[id].parent;
    let old_at = net[id].at;
    if !may_remove(net, id) || !net.may_join(parent) {
        return false;
    }
    // The braces end the iterator's borrow of the net before the body changes it.
    while let Some(child) = { net.children(id).next() } {
        net.unlink(child);
        net.link(child, parent);
    }
    while let Some(lot) = { net.lots_at(id).next() } {
        net.assign(lot, parent, net.assignment(lot).offer);
    }
    net.remove(id);

    let near_parent = allowed_place(net, parent, net[parent].at);
    if near_parent == Some(net[parent].at) {
        return true;
    }
    if !net[parent].is_free {
        return false;
    }
    let Some(at) = near_parent.or_else(|| allowed_place(net, parent, old_at)) else {
        return false;
    };
    net.move_to(parent, at);
    true
}
