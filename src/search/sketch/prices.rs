//! The cost model in single precision, for all classes at once.

use glam::Vec4;

use super::field::Chord;
use crate::model::{BySeason, Load, Piece, Rates, Season};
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

    pub fn through(mut self, stage: usize) -> Self {
        self.stages[stage + 1..].fill(0.0);
        self.total = self.stages.iter().sum();
        self
    }
}

/// The rates of four classes.
#[derive(Default)]
struct Four {
    build: Vec4,
    restore: Vec4,
    upkeep: Vec4,
    haul: Vec4,
    capacity: Vec4,
    /// 1 for a winter class, else 0.
    winter: Vec4,
}

pub struct Prices<'a, const N: usize> {
    pub rates: &'a Rates,
    pub unit_m3: f64,
    pub discounts: [f32; N],
    classes: Vec<Four>,
    /// In units.
    yearly_lot: f32,
    most_years: f32,
    /// What a unit over a limit costs at the most, or nearly.
    usual_price: f32,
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
        let metre = Piece::new_road(1.0, 1.0, 0.0);
        let four = |first: usize| {
            let of = |value: &dyn Fn(usize) -> f64| {
                Vec4::from_array(std::array::from_fn(|lane| {
                    value((first + lane).min(rates.classes.len() - 1)) as f32
                }))
            };
            Four {
                build: of(&|class| rates.charges(&metre, class).build),
                restore: of(&|class| rates.charges(&metre, class).restoration),
                upkeep: of(&|class| rates.charges(&metre, class).upkeep),
                haul: of(&|class| rates.charges(&metre, class).haul_per_m3 * unit_m3),
                capacity: of(&|class| {
                    rates.classes[class].max_m3_per_year * rates.calendar().years / unit_m3
                }),
                winter: of(&|class| f64::from(rates.classes[class].season == Season::Winter)),
            }
        };
        Self {
            rates,
            unit_m3,
            discounts: std::array::from_fn(|stage| {
                rates.discounts.get(stage).map_or(0.0, |&own| own as f32)
            }),
            classes: (0..rates.classes.len()).step_by(4).map(four).collect(),
            yearly_lot: (rates.calendar().yearly_lot_m3 / unit_m3) as f32,
            most_years: rates.calendar().years.ceil() as f32,
            usual_price: (usual_price * unit_m3) as f32,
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
        let (discounted, thaws) = (self.discounted(timber), f32::from(timber.summer > 0.0));
        let mut best = Quote {
            cost: f32::INFINITY,
            haul: 0.0,
        };
        for four in &self.classes {
            let per_effort =
                four.build * first + four.restore * (used - first) + four.upkeep * years;
            let (haul, summer) = (four.haul * chord.x, Vec4::ONE - four.winter);
            let cost = per_effort * (summer * chord.y + four.winter * chord.w)
                + summer * (chord.z * first)
                + haul * discounted;
            let is_refused =
                four.capacity.cmplt(Vec4::splat(peak)) | (four.winter * thaws).cmpgt(Vec4::ZERO);
            let cost = Vec4::select(is_refused, Vec4::INFINITY, cost);
            let least = cost.min_element();
            if least < best.cost {
                let haul =
                    Vec4::select(cost.cmpeq(Vec4::splat(least)), haul, Vec4::ZERO).max_element();
                best = Quote { cost: least, haul };
            }
        }
        best
    }

    /// For a road that is given.
    pub fn of_piece(&self, piece: &Piece, timber: &Timber<N>) -> Quote {
        let flows_m3 = timber.stages.map(|units| f64::from(units) * self.unit_m3);
        let season = if timber.summer > 0.0 {
            Season::Summer
        } else {
            Season::Winter
        };
        let (class, cost) = self
            .rates
            .best_class(piece, &self.rates.traffic(&flows_m3, season));
        Quote {
            cost: cost as f32,
            haul: (self.rates.charges(piece, class).haul_per_m3 * self.unit_m3) as f32,
        }
    }

    pub fn has_limits(&self) -> bool {
        self.rates.stage_cut_m3.is_finite() || self.rates.summer_demand_m3() > 0.0
    }

    /// What it counts to pass the allowable cut or miss the summer demand. The price of a unit rises
    /// evenly from nothing, a little before the limit, so each sketch finds the price that keeps it.
    pub fn of_limits(&self, cut: &BySeason<[f32; N]>) -> f64 {
        let beyond = |limit_m3: f64, units: f32, sign: f64| {
            let (limit, soft) = (
                limit_m3 / self.unit_m3,
                self.soft_limit_share * limit_m3 / self.unit_m3,
            );
            let excess = sign * (f64::from(units) - limit) + soft / 4.0;
            match excess {
                _ if !(soft > 0.0 && excess > 0.0) => 0.0,
                _ if excess < 2.0 * soft => excess * excess / soft / 2.0,
                _ => 2.0 * (excess - soft),
            }
        };
        let of_stage = |stage: usize| {
            let over = beyond(
                self.rates.stage_cut_m3.min(f64::MAX / 1e9),
                cut.summer[stage] + cut.winter[stage],
                1.0,
            );
            over + beyond(self.rates.summer_demand_m3(), cut.summer[stage], -1.0)
        };
        f64::from(self.usual_price) * (0..self.rates.stages()).map(of_stage).sum::<f64>()
    }
}

#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
