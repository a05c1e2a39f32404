//! Prices the roads of a sketch in single precision, for four road classes at a time.
//!
//! No price is restated here. The charges of each class are read off the model for one unit of each quantity
//! of a chord (`chord.rs`), and are summed by the model's formula. Grades are left out, since a chord's
//! effort stands for them. Volumes are in the whole units of [`Timber`].

use glam::{BVec4A, Vec4};

use super::chord::{Chord, ChordParts};
use super::timber::Timber;
use crate::model::{BySeason, Charges, Load, Payments, Piece, Rates, Season};

/// All the loads together are this many units. An `f32` holds whole numbers exactly up to twice as many,
/// which leaves room for rounding each load up.
const UNITS_IN_LEASE: u32 = 1 << 23;

/// Holds the charges of four classes, one in each SIMD lane. Where the classes run out, the last fills the rest.
struct FourClasses {
    per_length_m: Charges<Vec4>,
    /// A class pays these for the effort of its season.
    per_effort_m: Charges<Vec4>,
    is_of_winter: BVec4A,
    /// These are for a unit of money in bridges. Ice crossings are part of a chord's winter effort.
    per_bridge_cost: Charges<Vec4>,
    /// A class carries at most this many units in a stage, by the season of the timber.
    capacity: BySeason<Vec4>,
}

impl FourClasses {
    fn new(rates: &Rates, first_class: usize, unit_m3: f64) -> Self {
        let lanes = |of_class: &dyn Fn(usize) -> f64| {
            let class = |lane: usize| (first_class + lane).min(rates.classes.len() - 1);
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

/// Holds the model's rates in the form that a sketch needs.
pub struct Prices<'a, const N: usize> {
    pub rates: &'a Rates,
    /// One unit of [`Timber`] is this many m³.
    unit_m3: f64,
    /// Holds the discount factor of each stage, and 0 beyond the last.
    discounts: [f32; N],
    classes: Vec<FourClasses>,
    /// A road is kept up for one year for every so many units that it carries in a stage.
    units_per_year: f32,
    years_per_stage: f32,
    has_budget: bool,
}

/// A quote is the price of one road for some timber, in the class that is cheapest for it.
#[derive(Clone, Copy, Default)]
pub struct Quote {
    /// This is the discounted cost of building, keeping and hauling. It is infinite if no class carries the timber.
    pub cost: f32,
    /// This is the cost of hauling one discounted unit over the whole road.
    pub haul: f32,
    /// This is the undiscounted cost of building it. It is worked out only under a budget.
    pub build: f32,
}

impl<'a, const N: usize> Prices<'a, N> {
    pub fn new(rates: &'a Rates, loads: &[Load]) -> Self {
        let lease_m3: f64 = loads.iter().map(|load| load.volume_m3).sum();
        let unit_m3 = lease_m3 / f64::from(UNITS_IN_LEASE);
        Self {
            rates,
            unit_m3,
            discounts: std::array::from_fn(|stage| {
                rates
                    .discounts
                    .get(stage)
                    .map_or(0.0, |&discount| discount as f32)
            }),
            classes: (0..rates.classes.len())
                .step_by(4)
                .map(|first_class| FourClasses::new(rates, first_class, unit_m3))
                .collect(),
            units_per_year: (rates.calendar().m3_per_year_of_use / unit_m3) as f32,
            years_per_stage: rates.calendar().years.ceil() as f32,
            has_budget: rates.ledger().has_budget(),
        }
    }

    /// Returns the winter effort that costs as much as a unit of money in ice crossings, judged by the first
    /// year of the first winter class. Returns 0 if there is no winter class.
    pub fn ice_effort_m(&self) -> f32 {
        let Some(class) = self.rates.classes_of(Season::Winter).next() else {
            return 0.0;
        };
        let metre = self.rates.charges(&Piece::new_road(1.0, 1.0, 0.0), class);
        (1.0 / (metre.build + metre.upkeep).max(1e-3)) as f32
    }

    /// Converts a volume to units. It is rounded up, so that what just fits a class here fits it in the accounts.
    pub fn timber(&self, stage: usize, volume_m3: f64, season: Season) -> Timber<N> {
        let total = (volume_m3 / self.unit_m3).ceil().max(1.0) as f32;
        Timber {
            stages: std::array::from_fn(|index| if index == stage { total } else { 0.0 }),
            total,
            summer: if season == Season::Summer { total } else { 0.0 },
        }
    }

    /// Returns the timber's *discounted units*: the sum of each stage's units times its discount factor.
    #[inline]
    pub fn discounted(&self, timber: &Timber<N>) -> f32 {
        (0..N)
            .map(|stage| self.discounts[stage] * timber.stages[stage])
            .sum()
    }

    /// Prices a new road for the timber.
    #[inline]
    pub fn of_chord(&self, chord: Chord, timber: &Timber<N>) -> Quote {
        // The road is built in the first stage that uses it, which has the largest discount factor, and is
        // restored in each later one.
        let mut first_discount = 0.0;
        let mut discount_sum = 0.0;
        let mut peak_units = 0.0;
        for (&units, &discount) in timber.stages.iter().zip(&self.discounts) {
            let discount_if_used = if units > 0.0 { discount } else { 0.0 };
            first_discount = larger(first_discount, discount_if_used);
            discount_sum += discount_if_used;
            peak_units = larger(peak_units, units);
        }
        let unit_m3 = self.unit_m3 as f32;
        let payments = Payments {
            builds: first_discount,
            restorations: discount_sum - first_discount,
            years_of_use: self.years_of_upkeep(timber),
            hauled_m3: self.discounted(timber) * unit_m3,
        };
        let mut best = Quote {
            cost: f32::INFINITY,
            ..Quote::default()
        };
        for classes in &self.classes {
            let effort_m = Vec4::select(
                classes.is_of_winter,
                Vec4::splat(chord.winter_effort_m()),
                Vec4::splat(chord.summer_effort_m()),
            );
            let costs = classes.per_length_m.total(payments) * chord.length_m()
                + classes.per_effort_m.total(payments) * effort_m
                + classes.per_bridge_cost.total(payments) * chord.bridge_cost();
            let is_overloaded = classes.capacity[timber.season()].cmplt(Vec4::splat(peak_units));
            let costs = Vec4::select(is_overloaded, Vec4::INFINITY, costs);
            let least_cost = costs.min_element();
            if least_cost < best.cost {
                let is_cheapest = costs.cmpeq(Vec4::splat(least_cost));
                let haul_per_m3_m =
                    Vec4::select(is_cheapest, classes.per_length_m.haul_per_m3, Vec4::ZERO);
                best = Quote {
                    cost: least_cost,
                    haul: haul_per_m3_m.max_element() * chord.length_m() * unit_m3,
                    build: 0.0,
                };
                if self.has_budget {
                    let builds = classes.per_effort_m.build * effort_m
                        + classes.per_bridge_cost.build * chord.bridge_cost();
                    best.build = Vec4::select(is_cheapest, builds, Vec4::ZERO).max_element();
                }
            }
        }
        best
    }

    /// Returns the discounted number of years for which a road is kept up to carry the timber.
    #[inline]
    fn years_of_upkeep(&self, timber: &Timber<N>) -> f32 {
        if !self.rates.has_upkeep() {
            return 0.0;
        }
        let years_in = |stage: usize| {
            // The cast rounds up faster than `ceil` does.
            let years = (timber.stages[stage] / self.units_per_year + 0.9999) as i32 as f32;
            years.min(self.years_per_stage)
        };
        (0..N)
            .map(|stage| self.discounts[stage] * years_in(stage))
            .sum()
    }

    /// Prices a given road for the timber, by the model itself.
    pub fn of_piece(&self, piece: &Piece, timber: &Timber<N>) -> Quote {
        let flows_m3 = timber.stages.map(|units| f64::from(units) * self.unit_m3);
        let traffic = self.rates.traffic(&flows_m3, timber.season());
        let (class, cost) = self.rates.best_class(piece, &traffic);
        let charges = self.rates.charges(piece, class);
        // The ledger starts with what the fixed roads cost in any case.
        let build = if self.has_budget {
            charges.build - self.rates.idle_outlay(piece).money
        } else {
            0.0
        };
        Quote {
            cost: cost as f32,
            haul: (charges.haul_per_m3 * self.unit_m3) as f32,
            build: build as f32,
        }
    }
}

/// Returns the larger number. It is faster than `f32::max`, which must also handle NaN.
#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
