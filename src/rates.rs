//! The money side of the cost model: what a road costs in each class for a given flow.

/// A class of road.
#[derive(Debug, Clone, PartialEq)]
pub struct Class {
    pub name: String,
    pub surface: String,
    pub build_per_km: f64,
    pub restore_per_km: f64,
    pub haul_per_m3_km: f64,
    /// Infinite where the class has no limit.
    pub max_m3_per_year: f64,
    pub clearing_width_m: f64,
}

/// A stretch of road, reduced to what its price depends on.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Piece {
    pub length_m: f64,
    pub effort_m: f64,
    /// What `restore_per_km` applies to: the effort, or nothing on a public road.
    pub restore_m: f64,
    pub crossing_cost: f64,
    /// The class of a road that is already there.
    pub existing: Option<u8>,
}

impl Piece {
    pub fn new_road(length_m: f64, effort_m: f64, crossing_cost: f64) -> Self {
        Self { length_m, effort_m, restore_m: effort_m, crossing_cost, existing: None }
    }

    pub fn existing_road(length_m: f64, class: u8, restore: bool) -> Self {
        let restore_m = if restore { length_m } else { 0.0 };
        Self { length_m, effort_m: length_m, restore_m, crossing_cost: 0.0, existing: Some(class) }
    }

    pub fn is_new(&self) -> bool {
        self.existing.is_none()
    }

    pub fn extend(&mut self, more: &Piece) {
        self.length_m += more.length_m;
        self.effort_m += more.effort_m;
        self.restore_m += more.restore_m;
        self.crossing_cost += more.crossing_cost;
    }
}

#[derive(Debug, Clone)]
pub struct Rates {
    /// Cheapest first; the last has no limit.
    pub classes: Vec<Class>,
    /// What money of each stage is worth at the start.
    pub discounts: Vec<f64>,
    pub years: f64,
    pub skid_per_m3_km: f64,
    /// The allowable cut of one stage; infinite where there is none.
    pub stage_cut_m3: f64,
    /// Set while choosing how to use a network that is to be built in any case: the least that a
    /// road can cost to build is then no reason to avoid it. The accounts never set it.
    pub construction_is_sunk: bool,
}

/// A flow, reduced to the factors that multiply the rates. Stages count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Traffic {
    /// The discount of the first stage with timber; 0 without any.
    first: f64,
    /// The discounts of the later stages with timber.
    later: f64,
    /// The discounts of the stages with timber but stage 0, in which old roads count as built.
    later_on_old: f64,
    pub discounted_m3: f64,
    peak_m3_per_year: f64,
}

impl Rates {
    pub fn stages(&self) -> usize {
        self.discounts.len()
    }

    #[inline]
    pub fn traffic(&self, flow_m3: &[f64]) -> Traffic {
        let mut traffic = Traffic::default();
        let mut peak_m3 = 0.0;
        for (stage, (&volume, &discount)) in flow_m3.iter().zip(&self.discounts).enumerate() {
            if volume > 0.0 {
                if peak_m3 == 0.0 {
                    traffic.first = discount;
                } else {
                    traffic.later += discount;
                }
                if stage > 0 {
                    traffic.later_on_old += discount;
                }
                traffic.discounted_m3 += discount * volume;
                if volume > peak_m3 {
                    peak_m3 = volume;
                }
            }
        }
        traffic.peak_m3_per_year = peak_m3 / self.years;
        traffic
    }

    pub fn holds(&self, class: &Class, traffic: &Traffic) -> bool {
        traffic.peak_m3_per_year <= class.max_m3_per_year + 1e-7
    }

    /// The undiscounted cost of building the piece, or of raising it to the class.
    #[inline]
    pub fn build_cost(&self, piece: &Piece, class: &Class) -> f64 {
        let paid_per_km = piece.existing.map_or(0.0, |own| self.classes[own as usize].build_per_km);
        (class.build_per_km - paid_per_km) * piece.effort_m * 1e-3 + piece.crossing_cost
    }

    /// The discounted cost of building, restoring and hauling over the piece in one class.
    #[inline]
    pub fn cost_in_class(&self, piece: &Piece, traffic: &Traffic, class: &Class) -> f64 {
        let restorations = if piece.is_new() { traffic.later } else { traffic.later_on_old };
        let running = class.restore_per_km * piece.restore_m * restorations
            + class.haul_per_m3_km * piece.length_m * traffic.discounted_m3;
        let cost = self.build_cost(piece, class) * traffic.first + running * 1e-3;
        if self.construction_is_sunk && traffic.first > 0.0 { cost - self.sunk_cost(piece) } else { cost }
    }

    /// The least that building the piece can cost: in the lowest class, in the last stage.
    pub fn sunk_cost(&self, piece: &Piece) -> f64 {
        if piece.is_new() { self.build_cost(piece, &self.classes[0]) * self.discounts[self.stages() - 1] } else { 0.0 }
    }

    /// The class with the lowest discounted cost among those that hold the traffic, and that cost.
    #[inline]
    pub fn best_class(&self, piece: &Piece, traffic: &Traffic) -> (usize, f64) {
        let lowest = piece.existing.unwrap_or(0) as usize;
        let mut best = (lowest, f64::INFINITY);
        for (index, class) in self.classes.iter().enumerate().skip(lowest) {
            if self.holds(class, traffic) {
                let cost = self.cost_in_class(piece, traffic, class);
                if cost < best.1 {
                    best = (index, cost);
                }
            }
        }
        best
    }

    #[inline]
    pub fn cost(&self, piece: &Piece, traffic: &Traffic) -> f64 {
        self.best_class(piece, traffic).1
    }

    /// The undiscounted cost of skidding.
    pub fn skid_cost(&self, volume_m3: f64, skid_m: f64) -> f64 {
        self.skid_per_m3_km * volume_m3 * skid_m * 1e-3
    }

    pub fn lowest_haul_per_m3_m(&self) -> f64 {
        self.classes.iter().map(|class| class.haul_per_m3_km).fold(f64::INFINITY, f64::min) * 1e-3
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::project::default_classes;

    /// The default classes over stages of 5 years, each worth half of the one before.
    pub fn halving_rates(stages: i32) -> Rates {
        Rates {
            classes: default_classes(Default::default()),
            discounts: (0..stages).map(|stage| 0.5f64.powi(stage)).collect(),
            years: 5.0,
            skid_per_m3_km: 400.0,
            stage_cut_m3: f64::INFINITY,
            construction_is_sunk: false,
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
        assert_eq!(best(Piece::new_road(1000.0, 2000.0, 1e5), [0.0, 1000.0, 2000.0]), (0, 1_130_000.0));
    }

    #[test]
    fn the_busiest_stage_rules_out_a_class() {
        let kilometre = Piece::new_road(1000.0, 1000.0, 0.0);
        assert_eq!(best(kilometre, [75_000.0, 0.0, 0.0]), (0, 3_150_000.0));
        assert_eq!(best(kilometre, [76_000.0, 0.0, 0.0]), (1, 3_540_000.0));
    }

    #[test]
    fn an_old_road_pays_restoration_and_the_difference_of_an_upgrade() {
        // (1.5 M + 0.4 M + 15 × 200,000) / 2
        assert_eq!(best(Piece::existing_road(1000.0, 0, true), [0.0, 2e5, 0.0]), (1, 2_450_000.0));
        assert_eq!(best(Piece::existing_road(1000.0, 2, false), [0.0, 1000.0, 0.0]), (2, 4_500.0));
        assert_eq!(best(Piece::existing_road(1000.0, 0, true), [0.0; 3]), (0, 0.0));
    }
}
