//! The timber as a sketch sees it: each load, or groups of neighbouring loads.

use glam::Vec2;
use rayon::prelude::*;

use super::board::{Board, from_cells, in_cells};
use super::field::Field;
use super::prices::{Prices, Timber};
use super::range::Range;
use crate::geometry::{PointIndex, xy};
use crate::model::{Load, Posting, Season};
use crate::search::context::Context;
use crate::terrain::{SkidView, Terrain};

/// One way to cut a lot.
#[derive(Debug, Clone, Copy)]
pub struct Offer<const N: usize> {
    pub timber: Timber<N>,
    /// Discounted, as is `fetching`.
    pub worth: f32,
    /// Of bringing it all a cell nearer to the road.
    pub fetching: f32,
    /// Loads that leave less for a m³ stay.
    pub least_margin: f32,
    /// Nothing is cut earlier.
    pub stage: u8,
    /// Of the loads that have the choice.
    pub season: Season,
}

pub struct Lot<const N: usize> {
    pub centre: Vec2,
    /// What its own size adds to a squared distance.
    pub softening: f32,
    pub range: Range,
    pub is_required: bool,
    pub offers: Vec<Offer<N>>,
    /// What each offer books in the ledger. It is empty where the stages have no limits.
    postings: Vec<Box<[Posting]>>,
    /// Nearest first.
    pub neighbours: Vec<u32>,
    /// The lots of the next finer level or, at the finest, its load.
    pub members: Vec<u32>,
    loads: Vec<u32>,
    volume_m3: f32,
}

impl<const N: usize> Lot<N> {
    pub fn is_group(&self) -> bool {
        self.loads.len() > 1
    }

    /// Returns what an offer books in the ledger of the stage limits.
    #[inline]
    pub fn postings(&self, offer: u16) -> &[Posting] {
        self.postings
            .get(usize::from(offer))
            .map_or(&[], |postings| postings)
    }

    /// The mean distance of its timber from a place.
    #[inline]
    pub fn distance(&self, to: Vec2) -> f32 {
        (self.centre.distance_squared(to) + self.softening).sqrt()
    }

    /// The place, drawn back toward the centre as far as need be.
    #[inline]
    pub fn within_range(&self, at: Vec2) -> Vec2 {
        match self.range.excess(at - self.centre) {
            ..=1.0 => at,
            excess => self.centre + (at - self.centre) * (0.999 / excess),
        }
    }

    /// The offer that is most like one of the group that it was in.
    pub fn offer_like(&self, of_group: &Offer<N>) -> Option<usize> {
        let is_in = |own: &Offer<N>| own.least_margin >= of_group.least_margin || self.is_required;
        let unlikeness = |own: &Offer<N>| {
            (
                own.season != of_group.season,
                own.stage.abs_diff(of_group.stage),
                own.least_margin,
            )
        };
        let offers = self.offers.iter().enumerate().filter(|own| is_in(own.1));
        offers
            .min_by(|a, b| {
                unlikeness(a.1)
                    .partial_cmp(&unlikeness(b.1))
                    .unwrap_or(std::cmp::Ordering::Equal)
            })
            .map(|own| own.0)
    }
}

/// Makes the lots of each level.
pub struct LotMaker<'a, const N: usize> {
    context: &'a Context<'a>,
    prices: &'a Prices<'a, N>,
    terrain: &'a Terrain,
    /// Per load, undiscounted: the cost of the road that it needs among its neighbours, and of skidding to that.
    local_costs: Vec<[f64; 2]>,
}

impl<'a, const N: usize> LotMaker<'a, N> {
    /// With a lot for each candidate load, in an order that keeps neighbours together.
    pub fn new(
        context: &'a Context<'a>,
        prices: &'a Prices<'a, N>,
        Board { terrain, .. }: Board<'a>,
    ) -> (Self, Vec<Lot<N>>) {
        let (loads, rates) = (context.task.loads, context.task.rates);
        let mut lot_maker = Self {
            context,
            prices,
            terrain,
            local_costs: vec![[0.0; 2]; loads.len()],
        };
        let candidates = (0..loads.len())
            .into_par_iter()
            .filter(|&load| context.is_candidate[load]);
        let lots = in_order(
            candidates.map(|load| lot_maker.single(load)).collect(),
            context.task.tuning.sketch.near_lots,
        );
        let per_cell = rates.cheapest_metre() * context.usual_effort * terrain.grid.cell_m;
        for lot in &lots {
            let load = &loads[lot.loads[0] as usize];
            let near = lot
                .neighbours
                .iter()
                .take(2)
                .map(|&other| lots[other as usize].centre.distance(lot.centre));
            let share = if load.spread.is_some() {
                context.task.tuning.growth.road_share_of_part
            } else {
                context.task.tuning.sketch.road_share_of_point
            };
            let skid_m =
                f64::from((lot.softening + lot.range.radius * lot.range.radius / 2.0).sqrt())
                    * terrain.grid.cell_m;
            lot_maker.local_costs[lot.loads[0] as usize] = [
                share * per_cell * f64::from(near.sum::<f32>()) / 2.0,
                load.skid_cost(skid_m),
            ];
        }
        let margins = |mut lot: Lot<N>| {
            let least_margin = lot_maker.margin(lot.loads[0]);
            lot.offers
                .iter_mut()
                .for_each(|offer| offer.least_margin = least_margin);
            lot
        };
        let lots = lots.into_iter().map(margins).collect();
        (lot_maker, lots)
    }

    fn load(&self, number: u32) -> &Load {
        &self.context.task.loads[number as usize]
    }

    /// What a m³ of the load leaves for the main roads.
    fn margin(&self, number: u32) -> f32 {
        let (load, [road, skidding]) = (self.load(number), self.local_costs[number as usize]);
        if load.required {
            f32::MAX
        } else {
            ((load.margin() - road - skidding) / load.volume_m3) as f32
        }
    }

    fn single(&self, number: usize) -> Lot<N> {
        let (load, grid) = (self.load(number as u32), self.terrain.grid);
        let centre = in_cells(&grid, load.centre);
        let view = SkidView::new(&self.terrain.obstacles, load);
        let reach_m = load.skidder.reach_m;
        let edge = |toward: Vec2| {
            let halve = |(inside, step): (f32, f32), _| {
                let is_in = view.reaches(from_cells(&grid, centre + toward * (inside + step)));
                (if is_in { inside + step } else { inside }, step / 2.0)
            };
            (0..7 * usize::from(reach_m > 0.0))
                .fold((0.0, (reach_m / grid.cell_m) as f32 / 2.0), halve)
                .0
        };
        let per_cell = load.skidder.cost(1.0, grid.cell_m);
        let (offers, postings) = self.offers(&[number as u32], per_cell, [0.0; 2]);
        Lot {
            centre,
            softening: (0.85 * load.skid_m(load.centre) / grid.cell_m).powi(2) as f32,
            range: Range::new(edge),
            is_required: load.required,
            offers,
            postings,
            neighbours: Vec::new(),
            members: vec![number as u32],
            loads: vec![number as u32],
            volume_m3: load.volume_m3 as f32,
        }
    }

    /// About `count` groups of the lots. Neighbours merge in pairs, those first that Ward's rule likes best.
    pub fn grouped(&self, lots: &[Lot<N>], count: usize, field: &Field) -> Vec<Lot<N>> {
        let single = |(lot, number): (&Lot<N>, u32)| (lot.centre, lot.volume_m3, vec![number]);
        let mut groups = Vec::from_iter(lots.iter().zip(0..).map(single));
        while groups.len() > count {
            let near = nearest(
                &Vec::from_iter(groups.iter().map(|own| own.0)),
                self.context.task.tuning.sketch.near_lots,
            );
            let unlikeness = |a: usize, b: usize| {
                let (chord, weights) = (
                    field.chord(groups[a].0, groups[b].0),
                    [a, b].map(|own| groups[own].1.sqrt()),
                );
                let effort_m = chord.y
                    + chord.z / self.context.task.rates.plain_metre().build.max(1e-9) as f32;
                effort_m * effort_m * weights[0] * weights[1] / (weights[0] + weights[1])
            };
            let pairs_of = |a: usize| {
                near[a]
                    .iter()
                    .take(4)
                    .map(move |&b| (unlikeness(a, b as usize), a, b as usize))
            };
            let mut pairs: Vec<_> = (0..groups.len())
                .into_par_iter()
                .flat_map_iter(pairs_of)
                .collect();
            pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (mut is_merged, mut left) = (
                vec![false; groups.len()],
                (groups.len() - count).min(groups.len().div_ceil(3)),
            );
            for (_, a, b) in pairs {
                if left > 0 && !is_merged[a] && !is_merged[b] {
                    (is_merged[a], is_merged[b], left) = (true, true, left - 1);
                    let (centre, volume_m3, members) = std::mem::take(&mut groups[b]);
                    let own = &mut groups[a];
                    (own.0, own.1) = (
                        own.0.lerp(centre, volume_m3 / (own.1 + volume_m3)),
                        own.1 + volume_m3,
                    );
                    own.2.extend(members);
                }
            }
            groups.retain(|own| !own.2.is_empty());
        }
        in_order(
            groups
                .into_par_iter()
                .map(|(centre, volume_m3, members)| self.group(lots, centre, volume_m3, members))
                .collect(),
            self.context.task.tuning.sketch.near_lots,
        )
    }

    fn group(&self, lots: &[Lot<N>], centre: Vec2, volume_m3: f32, members: Vec<u32>) -> Lot<N> {
        let mut loads = Vec::from_iter(
            members
                .iter()
                .flat_map(|&own| &lots[own as usize].loads)
                .copied(),
        );
        loads.sort_by(|&a, &b| self.margin(b).total_cmp(&self.margin(a)));
        let (grid, rates) = (self.terrain.grid, self.context.task.rates);
        let moment = |&load: &u32| {
            self.load(load).volume_m3 as f32
                * in_cells(&grid, self.load(load).centre).distance_squared(centre)
        };
        let variance = loads.iter().map(moment).sum::<f32>() / volume_m3;
        let least = members
            .iter()
            .map(|&own| lots[own as usize].range.radius)
            .fold(f32::INFINITY, f32::min);
        // The roads between the groups serve some of their loads.
        let own_roads = 1.0 - 1.0 / (loads.len() as f64).sqrt();
        let fetching_per_m3 = rates.plain_metre().haul_per_m3
            * grid.cell_m
            * self.context.task.tuning.sketch.group_fetching;
        let (offers, postings) = self.offers(&loads, fetching_per_m3, [own_roads, 1.0]);
        Lot {
            centre,
            softening: self.context.task.tuning.sketch.group_softening * variance,
            range: Range::new(|_| {
                least + self.context.task.tuning.sketch.group_range * variance.sqrt()
            }),
            is_required: self.load(loads[0]).required,
            offers,
            postings,
            neighbours: Vec::new(),
            members,
            loads,
            volume_m3,
        }
    }

    /// For each season and first stage, a few that take ever poorer loads. Those come richest first, and
    /// bear such `shares` of their local costs.
    fn offers(
        &self,
        loads: &[u32],
        fetching_per_m3: f64,
        shares: [f64; 2],
    ) -> (Vec<Offer<N>>, Vec<Box<[Posting]>>) {
        let rates = self.context.task.rates;
        let own_stages = || loads.iter().map(|&load| self.load(load).stage);
        let is_free = rates.stage_limits.has_ceiling() || !self.load(loads[0]).required;
        let first = own_stages().min().unwrap_or(0);
        let stages = first..if is_free { rates.stages() } else { first + 1 };
        let seasons = &Season::ALL
            [..1 + usize::from(loads.iter().any(|&load| rates.is_flexible(self.load(load))))];
        let required = loads
            .iter()
            .filter(|&&load| self.load(load).required)
            .count();
        let ends = Vec::from_iter((1..=self.context.task.tuning.sketch.tiers).map(|tier| {
            (loads.len() * tier)
                .div_ceil(self.context.task.tuning.sketch.tiers)
                .max(required)
        }));
        let mut offers = Vec::new();
        let mut postings = Vec::new();
        for (&season, stage) in seasons
            .iter()
            .flat_map(|season| stages.clone().map(move |stage| (season, stage)))
        {
            let mut ledger = rates.ledger();
            let mut offer = Offer {
                timber: Timber::ZERO,
                worth: 0.0,
                fetching: 0.0,
                least_margin: 0.0,
                stage: stage as u8,
                season,
            };
            for (&number, count) in loads.iter().zip(1..) {
                let (load, [road, skidding]) =
                    (self.load(number), self.local_costs[number as usize]);
                let (stage, season) = (stage.max(load.stage), load.season.unwrap_or(season));
                let worth = rates.roadside_margin(load, 0.0, season)
                    - shares[0] * road
                    - shares[1] * skidding;
                offer.timber = offer
                    .timber
                    .plus(self.prices.timber(stage, load.volume_m3, season), 1.0);
                offer.worth += (worth * rates.discounts[stage]) as f32;
                offer.fetching +=
                    (fetching_per_m3 * load.volume_m3 * rates.discounts[stage]) as f32;
                offer.least_margin = self.margin(number);
                ledger.book(load, stage, season);
                if ends.contains(&count) {
                    offers.push(offer);
                    if !rates.stage_limits.is_empty() {
                        postings.push(ledger.postings().collect());
                    }
                }
            }
        }
        (offers, postings)
    }
}

/// For each point, the numbers of the others that are nearest.
fn nearest(points: &[Vec2], count: usize) -> Vec<Vec<u32>> {
    let place = |at: &Vec2| xy(at.x.into(), at.y.into());
    let index = PointIndex::new(points.iter().map(place).zip(0..));
    let of_point = |(own, at)| {
        index
            .by_distance(place(at))
            .filter(|&other| other as usize != own)
            .take(count)
            .collect()
    };
    points.par_iter().enumerate().map(of_point).collect()
}

/// Along a Z curve, so that lots that are near on the map are near in memory; with their neighbours.
fn in_order<const N: usize>(mut lots: Vec<Lot<N>>, near_lots: usize) -> Vec<Lot<N>> {
    let spread = |value: f32| {
        (0..32).fold(0u64, |bits, bit| {
            bits | (value as u64 >> bit & 1) << (2 * bit)
        })
    };
    lots.sort_by_cached_key(|lot| spread(lot.centre.x) | spread(lot.centre.y) << 1);
    let neighbours = nearest(
        &Vec::from_iter(lots.iter().map(|lot| lot.centre)),
        near_lots,
    );
    lots.iter_mut()
        .zip(neighbours)
        .for_each(|(lot, own)| lot.neighbours = own);
    lots
}
