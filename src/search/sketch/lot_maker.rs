//! Makes the lots of each level, and the offers by which they may be cut. `lots.rs` defines both.
//!
//! A sketch of groups draws only the roads between them. So a group's worth is lessened by an estimate of
//! its *local costs*, which are the roads and the skidding inside it.

use glam::Vec2;
use rayon::prelude::*;

use super::board::{from_cells, in_cells};
use super::clusters::{Cluster, clusters_of, nearest_neighbours};
use super::field::ChordField;
use super::lots::{Lot, LotOffer};
use super::prices::Prices;
use super::range::LoadingRange;
use super::timber::Timber;
use super::turns::Turns;
use crate::model::{Ledger, Load, Outlay, Posting, Season};
use crate::search::context::Context;
use crate::search::tuning::SketchTuning;
use crate::terrain::{SkidView, Terrain};

pub struct LotMaker<'a, const N: usize> {
    context: &'a Context<'a>,
    prices: &'a Prices<'a, N>,
    terrain: &'a Terrain,
    tuning: &'a SketchTuning,
    turns: &'a Turns,
    /// Holds an entry for each load of the task.
    local_costs: Vec<LocalCosts>,
}

/// Holds estimates of what a load needs before it reaches a main road, undiscounted.
#[derive(Clone, Copy, Default)]
struct LocalCosts {
    /// This is the cost of its road among its neighbours.
    road: f64,
    /// This is the cost of skidding to that road, and of its shares of a set-up and of the edges of its cut.
    skidding: f64,
}

/// Says what the offers of a lot are charged.
#[derive(Clone, Copy)]
struct OfferTerms {
    /// This is the cost of bringing a m³ one cell nearer to the road.
    fetching_per_m3: f64,
    /// The offers bear this share of their loads' local roads.
    road_share: f64,
    /// The offers bear this share of their loads' local skidding.
    skidding_share: f64,
    /// With this the loads are cut in their turns (`turns.rs`), and some perhaps never.
    takes_turns: bool,
}

impl<'a, const N: usize> LotMaker<'a, N> {
    /// Returns the maker, and the lots of the finest level: one for each load that could ever be cut.
    pub fn new(
        context: &'a Context<'a>,
        prices: &'a Prices<'a, N>,
        terrain: &'a Terrain,
        turns: &'a Turns,
    ) -> (Self, Vec<Lot<N>>) {
        let load_count = context.task.loads.len();
        let mut maker = Self {
            context,
            prices,
            terrain,
            tuning: &context.task.tuning.sketch,
            turns,
            local_costs: vec![LocalCosts::default(); load_count],
        };
        let mut lots: Vec<_> = (0..load_count)
            .into_par_iter()
            .filter(|&load| context.is_candidate[load])
            .map(|load| maker.lot_of_load(load as u32))
            .collect();
        maker.arrange(&mut lots);
        // Local costs depend on the neighbours, so the margins can be filled in only now.
        for lot in &lots {
            maker.local_costs[lot.loads[0] as usize] = maker.estimate_local_costs(lot, &lots);
        }
        for lot in &mut lots {
            let margin = maker.margin_per_m3(lot.loads[0]);
            for offer in &mut lot.offers {
                offer.least_margin = margin;
            }
        }
        (maker, lots)
    }

    /// Returns `count` groups of the lots, which are the lots of the next coarser level.
    pub fn grouped(&self, lots: &[Lot<N>], count: usize, field: &ChordField) -> Vec<Lot<N>> {
        let clusters = clusters_of(lots, count, field, self.context.task.rates, self.tuning);
        let mut groups: Vec<_> = clusters
            .into_par_iter()
            .map(|cluster| self.lot_of_cluster(lots, cluster))
            .collect();
        self.arrange(&mut groups);
        groups
    }

    /// Sorts the lots along a Z-order curve, so that those near on the map are near in memory. Then gives
    /// each its neighbours.
    fn arrange(&self, lots: &mut [Lot<N>]) {
        lots.sort_by_cached_key(|lot| z_order(lot.centre));
        let centres = Vec::from_iter(lots.iter().map(|lot| lot.centre));
        let neighbours = nearest_neighbours(&centres, self.tuning.near_lots);
        for (lot, neighbours) in lots.iter_mut().zip(neighbours) {
            lot.neighbours = neighbours;
        }
    }

    fn load(&self, number: u32) -> &Load {
        &self.context.task.loads[number as usize]
    }

    /// Estimates the local costs of a single load. Its road is a share of the mean distance to its two
    /// nearest neighbours, and it is loaded at an average place in its range.
    fn estimate_local_costs(&self, lot: &Lot<N>, lots: &[Lot<N>]) -> LocalCosts {
        let task = self.context.task;
        let cell_m = self.terrain.grid.cell_m;
        let load = self.load(lot.loads[0]);
        let road_share = if load.spread.is_some() {
            task.tuning.growth.road_share_of_part
        } else {
            self.tuning.road_share_of_point
        };
        let cost_per_cell = task.rates.cheapest_metre() * self.context.median_effort_per_m * cell_m;
        let distance_to = |&other: &u32| lots[other as usize].centre.distance(lot.centre);
        let cells_to_both: f32 = lot.neighbours.iter().take(2).map(distance_to).sum();
        let skid_cells = (lot.softening + lot.range.radius * lot.range.radius / 2.0).sqrt();
        let outline_cost = task
            .felling
            .map_or(0.0, |map| map.outline_cost(lot.loads[0] as usize));
        // A loading point is taken to be shared with the neighbours that lie in range.
        let could_share = |&&other: &&u32| distance_to(&other) < lot.range.radius;
        let sharer_count = 1 + lot.neighbours.iter().filter(could_share).count();
        LocalCosts {
            road: road_share * cost_per_cell * f64::from(cells_to_both) / 2.0,
            skidding: load.skid_cost(f64::from(skid_cells) * cell_m)
                + self.tuning.edge_share * outline_cost
                + load.machine.setup_cost / sharer_count as f64,
        }
    }

    /// Returns what a m³ of the load leaves for the main roads. A required load ranks above all others.
    fn margin_per_m3(&self, number: u32) -> f32 {
        let load = self.load(number);
        if load.required {
            return f32::MAX;
        }
        let LocalCosts { road, skidding } = self.local_costs[number as usize];
        ((load.margin() - road - skidding) / load.volume_m3) as f32
    }

    fn lot_of_load(&self, number: u32) -> Lot<N> {
        let load = self.load(number);
        let grid = &self.terrain.grid;
        // The finest level draws every road and prices the skidding as fetching, so no estimate is charged.
        let terms = OfferTerms {
            fetching_per_m3: load.machine.cost(1.0, grid.cell_m),
            road_share: 0.0,
            skidding_share: 0.0,
            takes_turns: false,
        };
        let (mut offers, postings_by_offer) = self.offers(&[number], terms);
        for offer in &mut offers {
            let discount = self.context.task.rates.discounts[usize::from(offer.stage)];
            offer.setup = (load.machine.setup_cost * discount) as f32;
            offer.machine = load.machine.number;
        }
        let spread_cells = self.tuning.load_softening * load.skid_m(load.centre) / grid.cell_m;
        Lot {
            centre: in_cells(grid, load.centre),
            softening: spread_cells.powi(2) as f32,
            range: self.skidding_range(load),
            is_required: load.required,
            offers,
            postings_by_offer,
            neighbours: Vec::new(),
            members: Vec::new(),
            loads: vec![number],
            volume_m3: load.volume_m3 as f32,
        }
    }

    /// Finds by bisection how far the load can be skidded in each heading.
    fn skidding_range(&self, load: &Load) -> LoadingRange {
        let grid = &self.terrain.grid;
        let centre = in_cells(grid, load.centre);
        let view = SkidView::new(self.terrain, load);
        let reach_m = load.machine.reach_m;
        LoadingRange::new(|direction| {
            let mut reached = 0.0;
            if reach_m > 0.0 {
                let mut step = (reach_m / grid.cell_m) as f32 / 2.0;
                for _ in 0..self.tuning.range_bisections {
                    if view.reaches(from_cells(grid, centre + direction * (reached + step))) {
                        reached += step;
                    }
                    step /= 2.0;
                }
            }
            reached
        })
    }

    /// Makes one lot of a cluster of the finer level's `lots`.
    fn lot_of_cluster(&self, lots: &[Lot<N>], cluster: Cluster) -> Lot<N> {
        let tuning = self.tuning;
        let grid = &self.terrain.grid;
        let members = || cluster.members.iter().map(|&member| &lots[member as usize]);
        let mut loads = Vec::from_iter(members().flat_map(|member| &member.loads).copied());
        loads.sort_by(|&a, &b| self.margin_per_m3(b).total_cmp(&self.margin_per_m3(a)));

        let second_moment = |&number: &u32| {
            let load = self.load(number);
            load.volume_m3 as f32 * in_cells(grid, load.centre).distance_squared(cluster.centre)
        };
        let variance = loads.iter().map(second_moment).sum::<f32>() / cluster.volume_m3;
        let least_radius = members()
            .map(|member| member.range.radius)
            .fold(f32::INFINITY, f32::min);

        let haul_per_m3_m = self.context.task.rates.plain_metre().haul_per_m3;
        let terms = OfferTerms {
            fetching_per_m3: haul_per_m3_m * grid.cell_m * tuning.group_fetching,
            // The roads between the groups serve some of their loads, which need no local road.
            road_share: 1.0 - 1.0 / (loads.len() as f64).sqrt(),
            skidding_share: 1.0,
            takes_turns: true,
        };
        let (offers, postings_by_offer) = self.offers(&loads, terms);
        Lot {
            centre: cluster.centre,
            softening: tuning.group_softening * variance,
            range: LoadingRange::new(|_| least_radius + tuning.group_range * variance.sqrt()),
            is_required: self.load(loads[0]).required,
            offers,
            postings_by_offer,
            neighbours: Vec::new(),
            members: cluster.members,
            loads,
            volume_m3: cluster.volume_m3,
        }
    }

    /// Returns the offers of a lot whose `loads` come richest first, and what each books in the ledger of the
    /// stage limits. Each season and stage has an offer for each tier, and each tier adds poorer loads.
    fn offers(&self, loads: &[u32], terms: OfferTerms) -> (Vec<LotOffer<N>>, Vec<Box<[Posting]>>) {
        let rates = self.context.task.rates;
        let tier_sizes = self.tier_sizes(loads);
        let mut offers = Vec::new();
        let mut postings = Vec::new();
        for &season in self.seasons_for(loads) {
            for stage in self.stages_for(loads) {
                let mut ledger = rates.ledger();
                let mut offer = LotOffer {
                    timber: Timber::ZERO,
                    worth: 0.0,
                    fetching_per_cell: 0.0,
                    setup: 0.0,
                    machine: 0,
                    least_margin: 0.0,
                    stage: stage as u8,
                    season,
                };
                for (&number, loads_taken) in loads.iter().zip(1..) {
                    let turn = match self.turns.stage_of(number, offer.stage) {
                        _ if !terms.takes_turns => Some(offer.stage),
                        // The richest load is cut in any case, so that no offer is empty.
                        None if loads_taken == 1 => Some(offer.stage),
                        turn => turn,
                    };
                    if let Some(turn) = turn {
                        self.add_load(&mut offer, &mut ledger, number, turn.into(), terms);
                    }
                    offer.least_margin = self.margin_per_m3(number);
                    if tier_sizes.contains(&loads_taken) {
                        offers.push(offer);
                        if !rates.stage_limits.is_empty() {
                            postings.push(ledger.postings().collect());
                        }
                    }
                }
            }
        }
        (offers, postings)
    }

    /// Adds a load to an offer and to its ledger. It is cut in that stage, or as soon after it as it may be.
    fn add_load(
        &self,
        offer: &mut LotOffer<N>,
        ledger: &mut Ledger,
        number: u32,
        stage: usize,
        terms: OfferTerms,
    ) {
        let rates = self.context.task.rates;
        let load = self.load(number);
        let local = self.local_costs[number as usize];
        let stage = stage.max(load.earliest_stage);
        let season = load.season.unwrap_or(offer.season);
        let discount = rates.discounts[stage];
        let road_cost = terms.road_share * local.road;
        let worth = rates.roadside_margin(load, 0.0, season)
            - road_cost
            - terms.skidding_share * local.skidding;
        offer.timber = offer
            .timber
            .plus(self.prices.timber(stage, load.volume_m3, season));
        offer.worth += (worth * discount) as f32;
        offer.fetching_per_cell += (terms.fetching_per_m3 * load.volume_m3 * discount) as f32;
        ledger.book(load, stage, season);
        if !ledger.has_budget() {
            return;
        }
        // The estimate is for the cheapest of all roads, which a load that goes in summer may not have.
        let first_class = rates.classes_of(season).next().unwrap_or(0);
        let build_share = 1e-3 * rates.classes[first_class].build_per_km
            / rates.cheapest_metre().max(f64::MIN_POSITIVE);
        ledger.spend(
            Outlay {
                stage,
                money: build_share * road_cost,
            },
            1.0,
        );
    }

    /// Returns how many of the richest loads each tier takes. Every tier takes all that are required.
    fn tier_sizes(&self, loads: &[u32]) -> Vec<usize> {
        let tiers = self.tuning.tiers;
        let required = loads
            .iter()
            .filter(|&&load| self.load(load).required)
            .count();
        (1..=tiers)
            .map(|tier| (loads.len() * tier).div_ceil(tiers).max(required))
            .collect()
    }

    /// Returns both seasons if any of the loads has the choice, and otherwise just one.
    fn seasons_for(&self, loads: &[u32]) -> &'static [Season] {
        let rates = self.context.task.rates;
        if loads.iter().any(|&load| rates.is_flexible(self.load(load))) {
            &Season::ALL
        } else {
            &Season::ALL[..1]
        }
    }

    /// Returns the stages in which the cutting of the loads may start. Unless loads wait freely, a
    /// required lot may wait only if a ceiling could leave it no room.
    fn stages_for(&self, loads: &[u32]) -> std::ops::Range<usize> {
        let rates = self.context.task.rates;
        let first = loads
            .iter()
            .map(|&load| self.load(load).earliest_stage)
            .min()
            .unwrap_or(0);
        let may_wait = self.context.waits_freely
            || rates.stage_limits.has_ceiling()
            || !self.load(loads[0]).required;
        first..if may_wait {
            rates.stage_count()
        } else {
            first + 1
        }
    }
}

/// Returns the rank of a place's cell on the Z-order curve, which interleaves the bits of column and row.
fn z_order(at: Vec2) -> u64 {
    let on_even_bits = |coordinate: f32| {
        (0..32).fold(0u64, |bits, bit| {
            bits | (coordinate as u64 >> bit & 1) << (2 * bit)
        })
    };
    on_even_bits(at.x) | on_even_bits(at.y) << 1
}
