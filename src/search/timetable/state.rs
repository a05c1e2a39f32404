//! The bookings of a timetable, with their running npv, and the rule by which a change to them is kept.
//!
//! A move first *proposes* new bookings for some loads, which is cheap. Only if their openings are lawful does
//! [`Timetable::decide`] price them, and it leaves the trunk roads for last.

use fastrand::Rng;

use super::choices::{Booking, LoadChoices};
use super::roads::{HaulRoads, Shipment};
use super::setups::SetupCounts;
use crate::model::{Cut, Ledger, Load, Merit, Openings, Posting, booked_m3};
use crate::search::chance::draw_exponential;
use crate::search::context::Context;
use crate::search::limit_prices::{LimitPrices, PriceScale};
use crate::search::tree::Slot;
use crate::search::tuning::TimetableTuning;

/// A required m³ that is cut counts this many usual prices, which puts it above a demand and below a ceiling.
const REQUIRED_PRICES: f64 = 1e3;
/// A load that may wait only for room loses this share of that with each stage, which outweighs all money too.
const SHARE_LOST_BY_WAITING: f64 = 0.02;
/// A unit that a demand lacks counts at most this many times its usual worth.
const HIGHEST_FOR_DEMAND: f64 = 1e2;

/// Holds a load that a move wants to book anew, and its booking until then.
#[derive(Clone, Copy)]
struct Proposal {
    load: usize,
    old: Option<Booking>,
}

pub struct Timetable<'a> {
    pub context: &'a Context<'a>,
    pub tuning: &'a TimetableTuning,
    pub choices: &'a LoadChoices,
    pub roads: HaulRoads<'a>,
    pub openings: Option<Openings>,
    pub random: Rng,
    bookings: Vec<Option<Booking>>,
    ledger: Ledger<'a>,
    prices: LimitPrices,
    setups: SetupCounts,
    scale: PriceScale,
    /// The temperature is in money. It is the mean of the loss that a move is allowed.
    temperature: f64,
    npv: f64,
    proposals: Vec<Proposal>,
    shipments: Vec<Shipment>,
    /// Holds what the present move has posted to the ledger, and how many times.
    posted: Vec<(Posting, f64)>,
    /// The present move has raised the penalty of the limits by this much.
    added_penalty: f64,
}

impl<'a> Timetable<'a> {
    /// Makes a timetable with the bookings of `start`. A load that would make an opening unlawful takes the
    /// first stage in which it does not, or is left standing.
    pub fn new(
        context: &'a Context<'a>,
        ledger: Ledger<'a>,
        mut roads: HaulRoads<'a>,
        choices: &'a LoadChoices,
        start: &[Option<Booking>],
        random: Rng,
    ) -> Self {
        let task = context.task;

        roads.is_exact = choices.loads.len() <= task.tuning.timetable.most_exact_loads;
        let volume_m3: f64 = choices
            .loads
            .iter()
            .map(|&load| task.loads[load].volume_m3)
            .sum();
        let usual_m3 = (volume_m3 / choices.loads.len() as f64).max(f64::MIN_POSITIVE);
        let usual_price = context.usual_price();
        let mut timetable = Self {
            context,
            tuning: &task.tuning.timetable,
            choices,
            setups: SetupCounts::new(task, roads.roads.len()),
            roads,
            openings: task.empty_openings(),
            random,
            bookings: vec![None; task.loads.len()],
            prices: LimitPrices::new(&ledger),
            ledger,
            scale: PriceScale {
                stake: usual_price * usual_m3,
                usual_outlay: usual_price * usual_m3,
                usual_m3,
                usual_price,
            },
            temperature: f64::INFINITY,
            npv: 0.0,
            proposals: Vec::new(),
            shipments: Vec::new(),
            posted: Vec::new(),
            added_penalty: 0.0,
        };
        timetable.refresh_roads();
        let mut order = choices.loads.clone();
        order.sort_by_key(|&load| !task.loads[load].required);
        // Those that can keep their stages go first, so that no load which has to move takes their room.
        for may_move in [false, true] {
            for &load in &order {
                if let (None, Some(booking)) = (timetable.bookings[load], start[load]) {
                    timetable.enter(load, booking, may_move);
                }
            }
        }
        timetable.refresh_roads();
        timetable
    }

    /// Books a load at any cost, if that is lawful. With `may_move` it takes the first stage in which it is.
    fn enter(&mut self, load: usize, booking: Booking, may_move: bool) {
        let task = self.context.task;
        let present = usize::from(booking.stage);
        let mut stages = if may_move {
            task.loads[load].earliest_stage..task.rates.stage_count()
        } else {
            present..present + 1
        };
        let openings = &mut self.openings;
        let is_lawful = |&stage: &usize| {
            openings
                .as_mut()
                .is_none_or(|openings| openings.admits(load, stage))
        };
        if let Some(stage) = stages.find(is_lawful) {
            self.propose(
                load,
                Some(Booking {
                    stage: stage as u8,
                    ..booking
                }),
            );
            self.keep_at_any_cost();
        }
    }

    pub fn bookings(&self) -> &[Option<Booking>] {
        &self.bookings
    }

    /// Turns bookings into cuts at the tree's joints.
    pub fn cuts_of(&self, bookings: &[Option<Booking>]) -> Vec<Option<Cut<Slot>>> {
        let cut = |(load, booking): (usize, &Option<Booking>)| {
            let booking = (*booking)?;
            let road = self.choices.points[load][usize::from(booking.point)].road;
            Some(Cut {
                loading_point: self.roads.roads[road as usize].start,
                stage: booking.stage.into(),
                season: booking.season,
            })
        };
        bookings.iter().enumerate().map(cut).collect()
    }

    /// Gives every road its best class, and returns the merit of the timetable then.
    pub fn merit(&mut self) -> Merit {
        self.refresh_roads();
        let loads = self.context.task.loads;
        let is_unserved = |&&load: &&usize| loads[load].required && self.bookings[load].is_none();
        Merit {
            imbalance: self.ledger.imbalance(),
            unserved: self.choices.loads.iter().filter(is_unserved).count(),
            npv: self.npv,
        }
    }

    /// Returns how much too much is spent on construction up to the end of a stage.
    pub fn excess_over_budget(&self, stage: usize) -> f64 {
        let of_money = self
            .ledger
            .accounts_of(stage)
            .filter(|account| account.limit.resource.is_money());
        of_money.map(|account| account.excess()).sum()
    }

    /// Returns what a load counts for in the demands, as it is booked.
    pub fn amount_in_demand(&self, load: usize) -> f64 {
        let Some(Booking { stage, season, .. }) = self.bookings[load] else {
            return 0.0;
        };
        let load = &self.context.task.loads[load];
        let accounts = self.ledger.accounts_of(stage.into());
        let demands = accounts.filter(|account| !account.bound.is_ceiling());
        demands
            .map(|account| account.limit.resource.amount_of(load, season))
            .sum()
    }

    /// Returns how much more the demands would lack if these loads were left standing.
    pub fn shortfall_added_without(&self, loads: &[usize]) -> f64 {
        let mut ledger = self.ledger.clone();
        for &load in loads {
            if let Some(Booking { stage, season, .. }) = self.bookings[load] {
                ledger.release(&self.context.task.loads[load], stage.into(), season);
            }
        }
        ledger.imbalance().shortfall - self.ledger.imbalance().shortfall
    }

    /// Returns what a load leaves after its haul to the landing, discounted and with its bonus.
    pub fn worth_at_landing(&self, number: usize) -> f64 {
        let task = self.context.task;
        let load = &task.loads[number];
        self.bookings[number].map_or(
            0.0,
            |Booking {
                 point,
                 stage,
                 season,
             }| {
                let (point, stage) = (
                    self.choices.points[number][usize::from(point)],
                    usize::from(stage),
                );
                let haul = self.roads.haul_to_come(&Shipment {
                    from: point.road,
                    stage,
                    season,
                    volume_m3: load.volume_m3,
                });
                point.margin[season] * task.rates.discounts[stage] - haul + self.bonus(load, stage)
            },
        )
    }

    fn refresh_roads(&mut self) {
        self.npv -= self.roads.refresh();
        self.post_outlays(0);
        self.commit();
    }

    /// Sets the temperature, as a share of what a usual load is worth.
    pub fn start_pass(&mut self, heat: f64) {
        self.temperature = heat * self.scale.stake;
    }

    pub fn soften_limits(&mut self, firmness: f64) {
        self.prices.soften(
            &self.ledger,
            self.scale,
            firmness,
            self.tuning.highest_soft_price,
        );
        self.prices
            .adjust(&self.ledger, self.scale, self.tuning.price_step, (0.0, 0.0));
    }

    /// Makes each unit beyond a limit cost so many times its usual worth.
    pub fn harden_limits(&mut self, times: f64) {
        self.prices.harden(
            &self.ledger,
            self.scale,
            times,
            times.min(HIGHEST_FOR_DEMAND),
        );
    }

    /// Proposes a new booking for a load that has no proposal yet.
    #[inline]
    pub fn propose(&mut self, load: usize, booking: Option<Booking>) {
        let old = std::mem::replace(&mut self.bookings[load], booking);
        self.proposals.push(Proposal { load, old });
        if let Some(openings) = &mut self.openings {
            openings.set(load, stage_of(booking));
        }
    }

    pub fn is_proposed(&self, load: usize) -> bool {
        self.proposals.iter().any(|proposal| proposal.load == load)
    }

    /// Whether the proposals leave every opening lawful. If not, [`Openings::rivals`] tells of the first that is not.
    #[inline]
    pub fn are_proposals_lawful(&mut self) -> bool {
        let Some(openings) = &mut self.openings else {
            return true;
        };
        self.proposals.iter().all(|&Proposal { load, old }| {
            stage_of(old) == stage_of(self.bookings[load]) || openings.is_lawful(load)
        })
    }

    /// Drops the proposals.
    #[inline]
    pub fn withdraw(&mut self) {
        for Proposal { load, old } in self.proposals.drain(..) {
            self.bookings[load] = old;
            if let Some(openings) = &mut self.openings {
                openings.set(load, stage_of(old));
            }
        }
    }

    /// Keeps the proposals, which must be lawful, or drops them, by the Metropolis rule.
    #[inline]
    pub fn decide(&mut self) {
        let allowed_loss = self.temperature * f64::from(draw_exponential(&mut self.random));
        self.keep_if_loses_less(allowed_loss);
    }

    /// Keeps the proposals, which must be lawful.
    pub fn keep_at_any_cost(&mut self) {
        self.keep_if_loses_less(f64::INFINITY);
    }

    fn keep_if_loses_less(&mut self, allowed_loss: f64) {
        let (mut npv_gain, bonus) = self.price_loads();
        let moved_m3: f64 = self
            .shipments
            .iter()
            .map(|shipment| shipment.volume_m3.max(0.0))
            .sum();
        let trunk_m3 = if self.roads.is_exact {
            f64::INFINITY
        } else {
            self.tuning.trunk_ratio * moved_m3.max(self.scale.usual_m3)
        };
        let mut is_kept = true;
        // Most moves are refused on an estimate of their haul on the trunks, which spares the walk along those.
        for trunk_m3 in [trunk_m3, f64::INFINITY] {
            let first_unposted = self.roads.outlay_changes.len();
            let mut haul_to_come = 0.0;
            for shipment in &mut self.shipments {
                npv_gain -= self.roads.carry(shipment, trunk_m3);
                haul_to_come += self.roads.haul_to_come(shipment);
            }
            self.post_outlays(first_unposted);
            is_kept = npv_gain + bonus - haul_to_come - self.added_penalty > -allowed_loss;
            if !is_kept {
                break;
            }
        }
        if is_kept {
            self.npv += npv_gain;
        } else {
            self.roads.roll_back();
            self.setups.roll_back();
            for &(posting, times) in &self.posted {
                self.ledger.post(posting, -times);
            }
            self.withdraw();
        }
        self.commit();
    }

    /// Books the proposals in the ledger, and lists their shipments. Returns what they add to the npv before
    /// roads, and to the bonus of the required loads.
    fn price_loads(&mut self) -> (f64, f64) {
        let task = self.context.task;
        let discounts = &task.rates.discounts;
        let mut npv_gain = 0.0;
        let mut bonus = 0.0;
        if let Some(openings) = &mut self.openings {
            for proposal in &self.proposals {
                openings.set(proposal.load, stage_of(proposal.old));
            }
            for &Proposal { load, .. } in &self.proposals {
                npv_gain -= openings.set_priced(load, stage_of(self.bookings[load]), discounts);
            }
        }
        // The new timber goes first, so that a road which both use is not closed and opened again.
        for times in [1.0, -1.0] {
            for index in 0..self.proposals.len() {
                let Proposal { load: number, old } = self.proposals[index];
                let Some(booking) = (if times > 0.0 {
                    self.bookings[number]
                } else {
                    old
                }) else {
                    continue;
                };
                let load = &task.loads[number];
                let (stage, season) = (usize::from(booking.stage), booking.season);
                let point = self.choices.points[number][usize::from(booking.point)];
                let setup_cost = self
                    .setups
                    .count(&load.machine, point.road, stage, times > 0.0);
                npv_gain += times * (point.margin[season] - setup_cost) * discounts[stage];
                bonus += times * self.bonus(load, stage);
                for posting in self.ledger.postings_of(load, stage, season) {
                    self.post(posting, times);
                }
                self.shipments.push(Shipment {
                    from: point.road,
                    stage,
                    season,
                    volume_m3: times * booked_m3(load.volume_m3),
                });
            }
        }
        (npv_gain, bonus)
    }

    /// Returns what it counts, beside money, that a load is cut in that stage.
    #[inline]
    fn bonus(&self, load: &Load, stage: usize) -> f64 {
        if !load.required {
            return 0.0;
        }
        let stages_lost = if load.waits_freely { 0.0 } else { stage as f64 };
        (1.0 - SHARE_LOST_BY_WAITING * stages_lost)
            * REQUIRED_PRICES
            * self.scale.usual_price
            * load.volume_m3
    }

    /// Books the changes to the roads' outlays, from that one on.
    #[inline]
    fn post_outlays(&mut self, first: usize) {
        for index in first..self.roads.outlay_changes.len() {
            let change = &self.roads.outlay_changes[index];
            for (outlay, times) in [(change.before, -1.0), (change.after, 1.0)] {
                for posting in self.ledger.postings_of_outlay(outlay) {
                    self.post(posting, times);
                }
            }
        }
    }

    #[inline]
    fn post(&mut self, posting: Posting, times: f64) {
        self.added_penalty += self.prices.cost_of(&self.ledger, posting, times);
        self.ledger.post(posting, times);
        self.posted.push((posting, times));
    }

    #[inline]
    fn commit(&mut self) {
        self.roads.commit();
        self.setups.commit();
        self.proposals.clear();
        self.shipments.clear();
        self.posted.clear();
        self.added_penalty = 0.0;
    }
}

#[inline]
pub fn stage_of(booking: Option<Booking>) -> Option<usize> {
    booking.map(|booking| booking.stage.into())
}
