//! Finds a *spot*, which is a place on a road, at which loose timber may cheaply join a sketch.
//!
//! Timber is *loose* while it has no way to a landing. It is a branch whose road was cut, or a lot (a load
//! or a group of loads) that is not yet loaded anywhere. All costs here are estimates that take the ground
//! to be usual. `joining.rs` then builds the road and learns its real cost.

use glam::Vec2;

use super::tearing::Withdrawal;
use crate::search::sketch::annealer::Annealer;
use crate::search::sketch::ids::{LotId, NONE, OfferId, VertexId};
use crate::search::sketch::lots::{Lot, LotOffer};
use crate::search::sketch::net::Net;
use crate::search::sketch::timber::Timber;

#[derive(Clone, Copy)]
pub enum LooseTimber {
    /// A branch is known by its top vertex, which has no road.
    Branch(VertexId),
    /// A lot comes with the offer by which it is to be cut.
    Lot(LotId, OfferId),
}

#[derive(Clone, Copy)]
pub struct Spot {
    /// The spot is on the road from this vertex.
    pub road: VertexId,
    /// It lies at this share of the way from that vertex to its parent.
    pub share: f32,
    /// This is true if the road is to be bent into a lot's range, in place of a spur.
    pub bends_road: bool,
    /// This is the estimated cost of bringing the timber to the spot, and of hauling it on to the landing.
    pub cost: f32,
}

impl Spot {
    /// Returns whether the spot lies between the ends of its road.
    #[inline]
    fn is_inner(&self) -> bool {
        self.share > 0.0 && self.share < 1.0
    }

    /// Returns the vertex at the spot or, if there is none, the one whose road it is on.
    #[inline]
    fn vertex<const N: usize>(&self, net: &Net<N>) -> VertexId {
        if self.share == 1.0 {
            net[self.road].parent
        } else {
            self.road
        }
    }

    /// Returns whether this is the place from which the timber was withdrawn.
    #[inline]
    fn is_scar<const N: usize>(&self, net: &Net<N>, withdrawal: Withdrawal) -> bool {
        if withdrawal.is_scar_a_road {
            withdrawal.scar == self.road && self.is_inner()
        } else {
            withdrawal.scar == self.vertex(net) && (self.share == 0.0 || self.share == 1.0)
        }
    }
}

/// Holds what the estimates need to know of the loose timber that seeks a spot.
pub struct Seeker<'a, const N: usize> {
    at: Vec2,
    pub timber: Timber<N>,
    /// The timber's haul costs this many times that of one discounted unit.
    pub discounted_units: f32,
    /// A cell's length of new road for the timber costs this much, haul included.
    pub cost_per_cell: f32,
    /// This is `None` for a branch.
    pub lot: Option<(&'a Lot<N>, &'a LotOffer<N>)>,
    /// This is [`NONE`] for a lot.
    branch_top: VertexId,
}

impl<'a, const N: usize> Seeker<'a, N> {
    #[inline]
    pub fn new(net: &Net<'a, N>, loose: LooseTimber) -> Self {
        let (at, timber, lot, branch_top) = match loose {
            LooseTimber::Branch(top) => (net[top].at, net[top].timber, None, top),
            LooseTimber::Lot(lot, offer) => {
                let lot = net.level.lot(lot);
                let offer = lot.offer(offer);
                (lot.centre, offer.timber, Some((lot, offer)), NONE)
            }
        };
        Self {
            at,
            timber,
            discounted_units: net.level.prices.discounted(&timber),
            cost_per_cell: net.level.cost_per_cell(&timber),
            lot,
            branch_top,
        }
    }

    /// Returns the best spot on the road from a vertex. A given road can be joined only at that vertex.
    #[inline]
    fn spot_on(&self, net: &Net<N>, road: VertexId) -> Spot {
        let vertex = &net[road];
        let mut along = Vec2::ZERO;
        let mut haul_along = 0.0;
        if !net.is_given(road) {
            along = net.parent_at(road) - vertex.at;
            haul_along = self.discounted_units * vertex.quote.haul;
        }
        let from_vertex = self.at - vertex.at;
        let squared_length = along.length_squared() + 1e-6;
        // The dearer the haul, the more the new road leans from the perpendicular toward the landing.
        let lean = from_vertex.perp_dot(along).abs() * haul_along
            / (self.cost_per_cell * squared_length.sqrt() + 1e-6);
        let share = ((from_vertex.dot(along) + lean) / squared_length).clamp(0.0, 1.0);
        let to_spot = along * share - from_vertex;
        let cells = to_spot.length();
        let haul_out = self.discounted_units * vertex.haul_out - haul_along * share;
        let Some((lot, offer)) = self.lot else {
            return Spot {
                road,
                share,
                bends_road: false,
                cost: haul_out + self.cost_per_cell * cells,
            };
        };

        // A lot is fetched as far as its range allows. A spur, or a bend in the road, covers the rest.
        let fetched_cells = cells / lot.range.distance_ratio(to_spot).max(1.0);
        let fetching_cost =
            offer.fetching_per_cell * (fetched_cells * fetched_cells + lot.softening).sqrt();
        let gap_cells = cells - fetched_cells;
        let mut road_cost = self.cost_per_cell * gap_cells;
        let mut bends_road = false;
        if gap_cells > 0.0 && share > 0.0 && share < 1.0 {
            // The two legs of the bent road are measured as shares of the straight one.
            let leg = |part: f32| (part * part + gap_cells * gap_cells / squared_length).sqrt();
            let bending_cost = vertex.quote.cost * (leg(share) + leg(1.0 - share) - 1.0);
            bends_road = bending_cost < road_cost;
            road_cost = road_cost.min(bending_cost);
        }
        let cost = haul_out + fetching_cost + road_cost + offer.setup;
        let shared = if offer.setup > 0.0 {
            self.shared_spot(net, road)
        } else {
            None
        };
        shared.filter(|shared| shared.cost < cost).unwrap_or(Spot {
            road,
            share,
            bends_road,
            cost,
        })
    }

    /// Returns the spot at a vertex, if the lot is in range of it and another lot has set up its machine there.
    #[inline]
    fn shared_spot(&self, net: &Net<N>, id: VertexId) -> Option<Spot> {
        let (lot, offer) = self.lot?;
        let vertex = &net[id];
        let can_share = vertex.has_lots()
            && lot.within_range(vertex.at) == vertex.at
            && net.is_set_up_for(id, offer, None);
        can_share.then(|| Spot {
            road: id,
            share: 0.0,
            bends_road: false,
            cost: self.discounted_units * vertex.haul_out
                + offer.fetching_per_cell * lot.mean_distance(vertex.at),
        })
    }

    /// Returns what the timber would add to the roads from a vertex on, beyond its haul, where they are not
    /// yet open in its stages or its season. It is infinite on the loose branch, which cannot join itself.
    #[inline]
    fn surcharge(&self, net: &Net<N>, start: VertexId) -> f32 {
        let mut surcharge = 0.0;
        for id in net.way_out(start) {
            let vertex = &net[id];
            if vertex.timber.covers(&self.timber) {
                break;
            }
            surcharge += net.quote(id, &vertex.timber.plus(self.timber)).cost
                - vertex.quote.cost
                - self.discounted_units * vertex.quote.haul;
        }
        // No road of the branch carries more than its top does, so the walk can stop at one that does.
        let is_on_branch = self.branch_top != NONE
            && net
                .way_out(start)
                .take_while(|&id| net[id].timber.total <= self.timber.total)
                .any(|id| id == self.branch_top);
        if is_on_branch {
            f32::INFINITY
        } else {
            surcharge
        }
    }
}

/// Returns a good spot that costs less than `most_cost`, on the roads within about `reach_cells` of the timber
/// or of a lot's range. Noise is added to the estimates, so that repeated tries differ. If the timber comes
/// from a `withdrawal`, its old place is ruled out.
pub fn find_spot<const N: usize>(
    annealer: &mut Annealer<N>,
    loose: LooseTimber,
    most_cost: f32,
    reach_cells: f32,
    withdrawal: Option<Withdrawal>,
) -> Option<Spot> {
    let Annealer {
        net,
        roads,
        random,
        temperature,
        ..
    } = annealer;
    let tuning = net.level.tuning;
    let seeker = Seeker::new(net, loose);
    let noise = tuning.noise_heats * *temperature
        + tuning.noise_spacings * seeker.cost_per_cell * net.level.spacing;
    let reach_cells = reach_cells + seeker.lot.map_or(0.0, |(lot, _)| lot.range.radius);
    let rows = roads.within(seeker.at - reach_cells, seeker.at + reach_cells);

    // Where there are too many roads, an even sample is taken from a random start. It runs on from row to row.
    let road_count: usize = rows.clone().map(<[VertexId]>::len).sum();
    let stride = road_count / tuning.most_scanned + 1;
    let mut index = if stride > 1 {
        random.usize(..stride)
    } else {
        0
    };

    let mut best = None;
    let mut best_score = most_cost + noise;
    for row in rows {
        while let Some(&road) = row.get(index) {
            index += stride;
            // The road may have been removed or cut since the buckets were filled.
            let is_present = net.is_given(road) || (net[road].is_free && net[road].parent != NONE);
            if !is_present {
                continue;
            }
            let mut spot = seeker.spot_on(net, road);
            if spot.cost >= best_score || spot.cost >= most_cost {
                continue;
            }
            let vertex = spot.vertex(net);
            let is_old_place = withdrawal.is_some_and(|withdrawal| spot.is_scar(net, withdrawal));
            if is_old_place || !net.may_join(vertex) {
                continue;
            }
            spot.cost += seeker.surcharge(net, vertex);
            let score = spot.cost + noise * random.f32();
            if score < best_score && spot.cost < most_cost {
                best = Some(spot);
                best_score = score;
            }
        }
        index -= row.len();
    }
    best
}

/// Looks for a spot nearby, and then ever farther off, until it finds one or has looked as far as `most_cells`.
pub fn nearest_spot<const N: usize>(
    annealer: &mut Annealer<N>,
    loose: LooseTimber,
    most_cost: f32,
    most_cells: f32,
) -> Option<Spot> {
    let level = annealer.net.level;
    let mut reach_cells = level.tuning.near_spacings * level.spacing;
    let mut spot = find_spot(annealer, loose, most_cost, reach_cells, None);
    while spot.is_none() && reach_cells < most_cells {
        reach_cells *= level.tuning.reach_growth;
        spot = find_spot(annealer, loose, most_cost, reach_cells, None);
    }
    spot
}
