//! The model's prices in single precision, for four classes at a time.
//!
//! Nothing is restated here. The charges of each class are read off the model for one unit of each quantity,
//! and are summed by the model's own formula. Grades are left out, since the field of efforts stands for them.

use glam::{BVec4A, Vec4};

use super::field::Chord;
use crate::model::{Account, BySeason, Charges, Load, Payments, Piece, Rates, Season};
use crate::search::tuning::SketchTuning;

/// Volumes per stage in whole units, whose sums are exact.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Timber<const N: usize> {
    pub stages: [f32; N],
    pub total: f32,
    pub summer: f32,
}

impl<const N: usize> Timber<N> {
    pub const ZERO: Self = Self {
        stages: [0.0; N],
        total: 0.0,
        summer: 0.0,
    };

    /// Adds `times` another; -1 takes it away.
    #[inline]
    pub fn plus(self, other: Self, times: f32) -> Self {
        Self {
            stages: std::array::from_fn(|stage| self.stages[stage] + times * other.stages[stage]),
            total: self.total + times * other.total,
            summer: self.summer + times * other.summer,
        }
    }

    /// Whether it has timber in every stage and season in which the other has.
    #[inline]
    pub fn covers(&self, other: &Self) -> bool {
        let stages = self.stages.iter().zip(&other.stages);
        stages.fold(
            self.summer > 0.0 || other.summer == 0.0,
            |all, (&own, &other)| all & (own > 0.0 || other == 0.0),
        )
    }

    /// Returns `Summer` if any of it goes then.
    #[inline]
    fn season(&self) -> Season {
        if self.summer > 0.0 {
            Season::Summer
        } else {
            Season::Winter
        }
    }

    pub fn through(mut self, stage: usize) -> Self {
        self.stages[stage + 1..].fill(0.0);
        self.total = self.stages.iter().sum();
        self
    }
}

/// The charges of four classes, one in each lane. Where the classes run out, the last fills the rest.
struct FourClasses {
    per_length_m: Charges<Vec4>,
    /// A class pays for the effort of its own season.
    per_effort_m: Charges<Vec4>,
    is_of_winter: BVec4A,
    /// These are for a unit of money in bridges. Ice crossings are part of a chord's winter effort.
    per_bridge_cost: Charges<Vec4>,
    /// A class carries at most this many units in a stage, by the season of the timber.
    capacity: BySeason<Vec4>,
}

impl FourClasses {
    fn new(rates: &Rates, first: usize, unit_m3: f64) -> Self {
        let lanes = |of_class: &dyn Fn(usize) -> f64| {
            let class = |lane: usize| (first + lane).min(rates.classes.len() - 1);
            Vec4::from_array(std::array::from_fn(|lane| of_class(class(lane)) as f32))
        };
        let charges_of = |piece: Piece| {
            Charges::from_each(|pick| lanes(&|class| pick(&rates.charges(&piece, class))))
        };
        let bridge = Piece::measured(0.0, BySeason::both(0.0), BySeason::new(1.0, 0.0));
        let is_of_winter = |class: usize| f64::from(rates.classes[class].season == Season::Winter);
        Self {
            per_length_m: charges_of(Piece::new_road(1.0, 0.0, 0.0)),
            per_effort_m: charges_of(Piece::new_road(0.0, 1.0, 0.0)),
            is_of_winter: lanes(&is_of_winter).cmpgt(Vec4::ZERO),
            per_bridge_cost: charges_of(bridge),
            capacity: BySeason::from_fn(|season| {
                lanes(&|class| rates.class_capacity_m3(class, season) / unit_m3)
            }),
        }
    }
}

pub struct Prices<'a, const N: usize> {
    pub rates: &'a Rates,
    pub unit_m3: f64,
    pub discounts: [f32; N],
    classes: Vec<FourClasses>,
    /// In units.
    yearly_lot: f32,
    most_years: f32,
    /// A m³ beyond a stage limit counts about this much.
    usual_price: f64,
    soft_limit_share: f64,
}

/// Of a road, for some timber.
#[derive(Clone, Copy, Default)]
pub struct Quote {
    pub cost: f32,
    /// Of a discounted unit, over the whole road.
    pub haul: f32,
}

impl<'a, const N: usize> Prices<'a, N> {
    pub fn new(rates: &'a Rates, loads: &[Load], usual_price: f64, tuning: &SketchTuning) -> Self {
        let unit_m3 = loads.iter().map(|load| load.volume_m3).sum::<f64>() / f64::from(1 << 23);
        Self {
            rates,
            unit_m3,
            discounts: std::array::from_fn(|stage| {
                rates.discounts.get(stage).map_or(0.0, |&own| own as f32)
            }),
            classes: (0..rates.classes.len())
                .step_by(4)
                .map(|first| FourClasses::new(rates, first, unit_m3))
                .collect(),
            yearly_lot: (rates.calendar().yearly_lot_m3 / unit_m3) as f32,
            most_years: rates.calendar().years.ceil() as f32,
            usual_price,
            soft_limit_share: tuning.soft_limit_share,
        }
    }

    /// The effort that costs as much as a unit of money in ice crossings, in the first winter class and its first year.
    pub fn ice_m(&self) -> f32 {
        let first = self.rates.classes_of(Season::Winter).next();
        let charges = first.map(|class| self.rates.charges(&Piece::new_road(1.0, 1.0, 0.0), class));
        charges.map_or(0.0, |own| (1.0 / (own.build + own.upkeep).max(1e-3)) as f32)
    }

    /// It is rounded up, so that what just fits a class here fits it in the accounts.
    pub fn timber(&self, stage: usize, volume_m3: f64, season: Season) -> Timber<N> {
        let total = (volume_m3 / self.unit_m3).ceil().max(1.0) as f32;
        Timber {
            stages: std::array::from_fn(|own| if own == stage { total } else { 0.0 }),
            total,
            summer: if season == Season::Summer { total } else { 0.0 },
        }
    }

    #[inline]
    pub fn discounted(&self, timber: &Timber<N>) -> f32 {
        (0..N)
            .map(|stage| self.discounts[stage] * timber.stages[stage])
            .sum()
    }

    /// In the best class.
    #[inline]
    pub fn of_chord(&self, chord: Chord, timber: &Timber<N>) -> Quote {
        let (mut first, mut used, mut peak, mut years) = (0.0, 0.0, 0.0, 0.0);
        for (&units, &discount) in timber.stages.iter().zip(&self.discounts) {
            let own = if units > 0.0 { discount } else { 0.0 };
            (first, used, peak) = (larger(first, own), used + own, larger(peak, units));
        }
        if self.rates.has_upkeep() {
            let years_of = |stage: usize| {
                ((timber.stages[stage] / self.yearly_lot + 0.9999) as i32 as f32)
                    .min(self.most_years)
            };
            years = (0..N)
                .map(|stage| self.discounts[stage] * years_of(stage))
                .sum();
        }
        let unit_m3 = self.unit_m3 as f32;
        let payments = Payments {
            builds: first,
            restorations: used - first,
            years_of_use: years,
            hauled_m3: self.discounted(timber) * unit_m3,
        };
        let mut best = Quote {
            cost: f32::INFINITY,
            haul: 0.0,
        };
        for four in &self.classes {
            let effort_m = Vec4::select(
                four.is_of_winter,
                Vec4::splat(chord.w),
                Vec4::splat(chord.y),
            );
            let cost = four.per_length_m.total(payments) * chord.x
                + four.per_effort_m.total(payments) * effort_m
                + four.per_bridge_cost.total(payments) * chord.z;
            let is_refused = four.capacity[timber.season()].cmplt(Vec4::splat(peak));
            let cost = Vec4::select(is_refused, Vec4::INFINITY, cost);
            let least = cost.min_element();
            if least < best.cost {
                let is_least = cost.cmpeq(Vec4::splat(least));
                let haul_per_m3_m =
                    Vec4::select(is_least, four.per_length_m.haul_per_m3, Vec4::ZERO);
                best = Quote {
                    cost: least,
                    haul: haul_per_m3_m.max_element() * chord.x * unit_m3,
                };
            }
        }
        best
    }

    /// For a road that is given.
    pub fn of_piece(&self, piece: &Piece, timber: &Timber<N>) -> Quote {
        let flows_m3 = timber.stages.map(|units| f64::from(units) * self.unit_m3);

        let (class, cost) = self
            .rates
            .best_class(piece, &self.rates.traffic(&flows_m3, timber.season()));
        Quote {
            cost: cost as f32,
            haul: (self.rates.charges(piece, class).haul_per_m3 * self.unit_m3) as f32,
        }
    }

    pub fn has_limits(&self) -> bool {
        !self.rates.stage_limits.is_empty()
    }

    /// Returns what an account of the ledger counts against a sketch. The price of a unit rises evenly from
    /// nothing, a little before the limit, so each sketch finds the price that keeps the limit.
    #[inline]
    pub fn penalty(&self, account: Account) -> f64 {
        let softness = self.soft_limit_share * account.limit.bound.amount();
        let overrun = account.overrun() + softness / 4.0;
        let weighted = if overrun <= 0.0 {
            0.0
        } else if overrun < 2.0 * softness {
            overrun * overrun / softness / 2.0
        } else {
            // The price stops rising at twice the usual one.
            2.0 * (overrun - softness)
        };
        self.usual_price * weighted
    }
}

#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
