//! Money: piece × class × traffic gives a cost or a refusal.

use super::{Class, Load, Piece, Skidding, Stages, Traffic, first_stage, restored_in};

/// Rounding must not push a load out of a stage that it just fills.
const CUT_ALLOWANCE_M3: f64 = 1e-3;
/// Nor a flow out of a class.
const CAPACITY_ALLOWANCE_M3: f64 = 1e-7;

#[derive(Debug, Clone)]
pub struct Rates {
    /// Cheapest first; the last has no limit.
    pub classes: Vec<Class>,
    /// What money of each stage is worth at the start.
    pub discounts: Vec<f64>,
    /// The allowable cut of one stage; infinite where there is none.
    pub stage_cut_m3: f64,
    years: f64,
    skid_per_m3_km: f64,
    /// Per class; those of the classes themselves, except on some link tables.
    pub(super) restore_per_km: Vec<f64>,
    construction_is_sunk: bool,
}

/// What a piece costs in one class, undiscounted.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Charges {
    /// Building it with its crossings, or raising it to the class.
    pub build: f64,
    /// Restoring it once.
    pub restoration: f64,
    pub haul_per_m3: f64,
}

/// What a road costs in one stage, undiscounted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spending {
    pub build: f64,
    pub restore: f64,
    pub haul: f64,
}

/// Why a piece cannot have a class.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    /// The road is there, and is better.
    Downgrade,
    /// Its busiest stage is more than the class can carry.
    Overload,
}

/// The discounted cost of new road in one class and for one flow, per unit of each quantity.
#[derive(Debug, Clone, Copy, Default)]
pub struct UnitCosts {
    pub per_effort_m: f64,
    pub per_m: f64,
    pub per_crossing_cost: f64,
}

impl Charges {
    pub fn in_stage(&self, piece: &Piece, flows_m3: &[f64], stage: usize) -> Spending {
        let is_restored = restored_in(piece, flows_m3).any(|own| own == stage);
        Spending {
            build: if stage == first_stage(flows_m3) {
                self.build
            } else {
                0.0
            },
            restore: if is_restored { self.restoration } else { 0.0 },
            haul: self.haul_per_m3 * flows_m3[stage],
        }
    }

    /// The sum of [`Self::in_stage`] over all stages, each at its discount.
    #[inline]
    fn discounted(&self, piece: &Piece, traffic: &Traffic) -> f64 {
        self.build * traffic.first
            + self.restoration * traffic.restorations(piece)
            + self.haul_per_m3 * traffic.discounted_m3
    }
}

impl UnitCosts {
    pub fn of(self, piece: &Piece) -> f64 {
        self.per_effort_m * piece.effort_m
            + self.per_m * piece.length_m
            + self.per_crossing_cost * piece.crossing_cost
    }

    /// On level, dry ground.
    pub fn per_plain_m(self) -> f64 {
        self.per_effort_m + self.per_m
    }
}

impl Rates {
    pub fn new(
        classes: Vec<Class>,
        stages: &Stages,
        stage_count: usize,
        skidding: &Skidding,
    ) -> Self {
        Self {
            restore_per_km: classes.iter().map(|class| class.restore_per_km).collect(),
            classes,
            discounts: (0..stage_count)
                .map(|stage| stages.discount(stage))
                .collect(),
            stage_cut_m3: stages
                .allowable_cut_m3
                .map_or(f64::INFINITY, |yearly| yearly * stages.years),
            years: stages.years,
            skid_per_m3_km: skidding.cost_per_m3_km,
            construction_is_sunk: false,
        }
    }

    /// For choosing how to use a network that is to be built in any case: its [`Self::sunk_cost`] is
    /// then no reason to avoid a road. The accounts never use these rates.
    pub fn with_construction_sunk(&self) -> Self {
        Self {
            construction_is_sunk: true,
            ..self.clone()
        }
    }

    pub fn stages(&self) -> usize {
        self.discounts.len()
    }

    /// The most that may be cut in a stage.
    pub fn room_m3(&self) -> f64 {
        self.stage_cut_m3 + CUT_ALLOWANCE_M3
    }

    #[inline]
    pub fn traffic(&self, flows_m3: &[f64]) -> Traffic {
        Traffic::new(flows_m3, &self.discounts, self.years)
    }

    #[inline]
    pub fn charges(&self, piece: &Piece, class: usize) -> Charges {
        let rates = &self.classes[class];
        let paid_per_km = piece
            .existing
            .map_or(0.0, |own| self.classes[own as usize].build_per_km);
        Charges {
            build: (rates.build_per_km - paid_per_km) * piece.effort_m * 1e-3 + piece.crossing_cost,
            restoration: self.restore_per_km[class] * piece.restore_m * 1e-3,
            haul_per_m3: rates.haul_per_m3_km * piece.length_m * 1e-3,
        }
    }

    /// In the lowest class that the piece can have.
    #[inline]
    pub fn least_charges(&self, piece: &Piece) -> Charges {
        self.charges(piece, piece.lowest_class())
    }

    /// Of a metre of new road on level, dry ground, in the lowest class.
    pub fn plain_metre(&self) -> Charges {
        self.least_charges(&Piece::new_road(1.0, 1.0, 0.0))
    }

    /// The discounted cost of building, restoring and hauling over the piece in one class.
    #[inline]
    pub fn price(&self, piece: &Piece, class: usize, traffic: &Traffic) -> Result<f64, Refusal> {
        if class < piece.lowest_class() {
            return Err(Refusal::Downgrade);
        }
        if traffic.peak_m3_per_year > self.classes[class].max_m3_per_year + CAPACITY_ALLOWANCE_M3 {
            return Err(Refusal::Overload);
        }
        let cost = self.charges(piece, class).discounted(piece, traffic);
        Ok(if self.construction_is_sunk && traffic.first > 0.0 {
            cost - self.sunk_cost(piece)
        } else {
            cost
        })
    }

    /// The class with the lowest price, and that price. The last class refuses nothing.
    #[inline]
    pub fn best_class(&self, piece: &Piece, traffic: &Traffic) -> (usize, f64) {
        let mut best = (piece.lowest_class(), f64::INFINITY);
        for class in piece.lowest_class()..self.classes.len() {
            match self.price(piece, class, traffic) {
                Ok(cost) if cost < best.1 => best = (class, cost),
                _ => {}
            }
        }
        best
    }

    #[inline]
    pub fn cost(&self, piece: &Piece, traffic: &Traffic) -> f64 {
        self.best_class(piece, traffic).1
    }

    /// Prices are linear in a piece's quantities, once the class is known to hold the traffic.
    pub fn unit_costs(&self, class: usize, traffic: &Traffic) -> UnitCosts {
        let of = |piece: Piece| self.price(&piece, class, traffic).unwrap_or(f64::INFINITY);
        UnitCosts {
            per_effort_m: of(Piece::new_road(0.0, 1.0, 0.0)),
            per_m: of(Piece::new_road(1.0, 0.0, 0.0)),
            per_crossing_cost: of(Piece::new_road(0.0, 0.0, 1.0)),
        }
    }

    /// The least that building the piece can cost: in the lowest class, in the last stage.
    pub fn sunk_cost(&self, piece: &Piece) -> f64 {
        if piece.is_new() {
            self.least_charges(piece).build * self.discounts[self.stages() - 1]
        } else {
            0.0
        }
    }

    pub fn lowest_haul_per_m3_m(&self) -> f64 {
        self.classes
            .iter()
            .map(|class| class.haul_per_m3_km)
            .fold(f64::INFINITY, f64::min)
            * 1e-3
    }

    /// Undiscounted.
    #[inline]
    pub fn skid_cost(&self, volume_m3: f64, skid_m: f64) -> f64 {
        self.skid_per_m3_km * volume_m3 * skid_m * 1e-3
    }

    /// The discounted cost of each metre that the load is skidded in a stage.
    pub fn skid_cost_per_m(&self, load: &Load, stage: usize) -> f64 {
        self.skid_cost(load.volume_m3, 1.0) * self.discounts[stage]
    }

    /// What the load leaves to pay for roads and haul, undiscounted.
    #[inline]
    pub fn roadside_margin(&self, load: &Load, skid_m: f64) -> f64 {
        load.margin() - self.skid_cost(load.volume_m3, skid_m)
    }
}

#[cfg(test)]
pub mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Spur, branch and main road over stages of 5 years, each worth half of the one before.
    pub fn halving_rates(stages: usize) -> Rates {
        let class = |[
            build_per_km,
            restore_per_km,
            haul_per_m3_km,
            max_m3_per_year,
        ]: [f64; 4]| Class {
            name: String::new(),
            surface: String::new(),
            build_per_km,
            restore_per_km,
            haul_per_m3_km,
            max_m3_per_year,
            clearing_width_m: 0.0,
            has_default_width: false,
        };
        let classes = [
            [9e5, 3e5, 30.0, 15e3],
            [24e5, 4e5, 15.0, 150e3],
            [50e5, 6e5, 9.0, f64::INFINITY],
        ];
        let calendar = Stages {
            count: None,
            years: 5.0,
            discount_pct: 0.0,
            allowable_cut_m3: None,
            first_year: None,
        };
        let skidding = Skidding {
            max_distance_m: 150.0,
            cost_per_m3_km: 400.0,
            max_part_ha: 25.0,
        };
        Rates {
            discounts: (0..stages).map(|stage| 0.5f64.powi(stage as i32)).collect(),
            ..Rates::new(classes.map(class).to_vec(), &calendar, stages, &skidding)
        }
    }

    fn best(piece: Piece, flow: [f64; 3]) -> (usize, f64) {
        let rates = halving_rates(3);
        let (class, cost) = rates.best_class(&piece, &rates.traffic(&flow));
        (class, cost.round())
    }

    #[test]
    fn a_new_road_is_built_when_first_used_and_restored_after() {
        // (0.9 M × 2 + 0.1 M) / 2 + 0.3 M × 2 / 4 + 30 × (1000 / 2 + 2000 / 4)
        assert_eq!(
            best(Piece::new_road(1000.0, 2000.0, 1e5), [0.0, 1000.0, 2000.0]),
            (0, 1_130_000.0)
        );
    }

    #[test]
    fn the_busiest_stage_rules_out_a_class() {
        let (rates, kilometre) = (halving_rates(3), Piece::new_road(1000.0, 1000.0, 0.0));
        assert_eq!(best(kilometre, [75_000.0, 0.0, 0.0]), (0, 3_150_000.0));
        assert_eq!(best(kilometre, [76_000.0, 0.0, 0.0]), (1, 3_540_000.0));
        assert_eq!(
            rates.price(&kilometre, 0, &rates.traffic(&[76_000.0])),
            Err(Refusal::Overload)
        );
    }

    #[test]
    fn an_old_road_pays_restoration_and_the_difference_of_an_upgrade() {
        // (1.5 M + 0.4 M + 15 × 200,000) / 2
        assert_eq!(
            best(Piece::existing_road(1000.0, 0, true), [0.0, 2e5, 0.0]),
            (1, 2_450_000.0)
        );
        assert_eq!(
            best(Piece::existing_road(1000.0, 2, false), [0.0, 1000.0, 0.0]),
            (2, 4_500.0)
        );
        assert_eq!(
            best(Piece::existing_road(1000.0, 0, true), [0.0; 3]),
            (0, 0.0)
        );
        let (rates, main_road) = (halving_rates(1), Piece::existing_road(1000.0, 2, true));
        assert_eq!(
            rates.price(&main_road, 1, &rates.traffic(&[1.0])),
            Err(Refusal::Downgrade)
        );
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn the_price_is_the_discounted_spending_of_the_stages(
            flows in proptest::collection::vec(prop_oneof![Just(0.0), 1.0..9e5], 3),
            existing in proptest::option::of(0..3u8),
            restore: bool,
        ) {
            prop_assume!(flows.iter().any(|&flow| flow > 0.0));
            let rates = halving_rates(3);
            let old = |class| Piece::existing_road(700.0, class, restore);
            let piece = existing.map_or(Piece::new_road(700.0, 1100.0, 4e5), old);
            let (class, price) = rates.best_class(&piece, &rates.traffic(&flows));
            let spent = |stage: usize| {
                let spending = rates.charges(&piece, class).in_stage(&piece, &flows, stage);
                (spending.build + spending.restore + spending.haul) * rates.discounts[stage]
            };
            prop_assert!((price - (0..3).map(spent).sum::<f64>()).abs() < 1e-6);
        }
    }
}
