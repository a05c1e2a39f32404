//! Joins loose timber, which is a branch or a lot with no way to a landing, to the roads of a sketch.
//!
//! `spots.rs` finds the place, and `tearing.rs` explains anchors and scars. Most tries fail, so each step gives
//! up as soon as the net's cost is clearly to end above the move's limit. The *slack* in those tests is what
//! moving the vertices to their balance may yet save.

use glam::Vec2;

use super::balance::{gain_of_relaxing, relax};
use super::bending::split_road;
use super::spots::{LooseTimber, Seeker, Spot, find_spot};
use super::tearing::Withdrawal;
use crate::search::chance::draw_exponential;
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::ids::VertexId;
use crate::search::sketch::level::Level;
use crate::search::sketch::net::Net;

/// Joins withdrawn timber at a good place other than its old one. Returns false if there is none at which the
/// cost may end below `cost_limit`, and the caller must then roll back.
pub fn rejoin<const N: usize>(
    annealer: &mut Annealer<N>,
    loose: LooseTimber,
    withdrawal: Withdrawal,
    cost_limit: f64,
) -> bool {
    let lookout_draw = draw_exponential(&mut annealer.random);
    let net = &annealer.net;
    let seeker = Seeker::new(net, loose);
    // The vertices at the old place are relaxed only after a success, so their gain is allowed for here.
    let gains = withdrawal
        .unbalanced
        .iter()
        .map(|&id| gain_of_relaxing(net, id));
    let cost_limit = cost_limit + f64::from(gains.sum::<f32>());

    let lot_worth = seeker.lot.map_or(0.0, |(_, offer)| offer.worth);
    let room = (cost_limit - net.cost()) as f32 + lot_worth;
    // A spot's cost has the whole haul in it, but the net still pays for the haul from the anchor.
    let haul_paid = seeker.discounted_units * net[withdrawal.anchor].haul_out;
    let most_cost = room + slack(net.level, &seeker, room) + haul_paid;
    let reach_cells = reach_cells(net, &seeker, most_cost, withdrawal.scar, lookout_draw);

    let Some(spot) = find_spot(annealer, loose, most_cost, reach_cells, Some(withdrawal)) else {
        return false;
    };
    let is_joined = join_at(annealer, loose, spot, withdrawal.anchor, cost_limit)
        && annealer.net.cost() < cost_limit;
    if is_joined {
        for id in withdrawal.unbalanced {
            relax(annealer, id);
        }
    }
    is_joined
}

/// Returns how far to look for a spot. That is the length of road that `most_cost` pays for if the haul stays
/// as it was from the scar, and a random distance more.
#[inline]
fn reach_cells<const N: usize>(
    net: &Net<N>,
    seeker: &Seeker<N>,
    most_cost: f32,
    scar: VertexId,
    lookout_draw: f32,
) -> f32 {
    let level = net.level;
    let least_fetching = seeker.lot.map_or(0.0, |(lot, offer)| {
        offer.fetching_per_cell * lot.mean_distance(lot.centre)
    });
    let left_for_road = most_cost - seeker.discounted_units * net[scar].haul_out - least_fetching;
    // Where haul is most of the cost, a longer road may pay by leading to a shorter way out.
    let haul_per_cell = level
        .prices
        .of_chord(level.usual_chord, &seeker.timber)
        .haul;
    let haul_share = seeker.discounted_units * haul_per_cell / seeker.cost_per_cell;
    (left_for_road / seeker.cost_per_cell).max(0.0)
        + level.tuning.lookout_spacings * haul_share * level.spacing * lookout_draw
}

/// Estimates what relaxing the vertices may yet save after a join that costs so much.
#[inline]
fn slack<const N: usize>(level: &Level<N>, seeker: &Seeker<N>, join_cost: f32) -> f32 {
    level.tuning.slack_spacings * seeker.cost_per_cell * level.spacing
        + level.tuning.slack_share * join_cost
}

/// Joins loose timber at a spot. The timber already counts on the roads from `anchor` on, unless that is no
/// vertex. Returns false if the cost is clearly to end above `cost_limit`, and the caller must then roll back.
pub fn join_at<const N: usize>(
    annealer: &mut Annealer<N>,
    loose: LooseTimber,
    spot: Spot,
    anchor: VertexId,
    cost_limit: f64,
) -> bool {
    let net = &mut annealer.net;
    let seeker = Seeker::new(net, loose);
    let within_range = |at: Vec2| seeker.lot.map_or(at, |(lot, _)| lot.within_range(at));
    let spot_at = net[spot.road].at.lerp(net.parent_at(spot.road), spot.share);
    let junction = match spot.share {
        0.0 => spot.road,
        1.0 => net[spot.road].parent,
        share => split_road(net, spot.road, share),
    };
    if spot.bends_road {
        net.move_to(junction, within_range(spot_at));
    }
    // The timber enters at the top of its branch, at the junction itself, or at the end of a new spur.
    let entry = match loose {
        LooseTimber::Branch(top) => top,
        LooseTimber::Lot(..) => {
            let loading_place = within_range(net[junction].at);
            if loading_place == net[junction].at {
                junction
            } else {
                net.add(loading_place, seeker.timber, net[junction].haul_out)
            }
        }
    };
    if entry != junction {
        net.link(entry, junction);
    }
    if let LooseTimber::Lot(lot, offer) = loose {
        net.assign(lot, entry, offer);
    }

    // Shifting the timber prices many roads again, so an estimate of that is tested first.
    let added_haul = seeker.discounted_units * (net[junction].haul_out - net[anchor].haul_out);
    let slack = slack(net.level, &seeker, net[entry].quote.cost);
    if net.cost() + f64::from(added_haul - slack) > cost_limit {
        return false;
    }
    net.shift_timber(seeker.timber, anchor, junction);
    if net.cost() - f64::from(slack) > cost_limit {
        return false;
    }
    relax(annealer, junction);
    if entry != junction {
        relax(annealer, entry);
    }
    true
}
