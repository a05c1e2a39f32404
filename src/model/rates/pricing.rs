//! What a piece of road costs in one class, and why it may not have that class.

use super::Rates;
use crate::model::{
    BySeason, Charges, Fixed, Outlay, Piece, Season, Traffic, UnitCosts, first_stage,
};

/// Rounding must not push a flow out of a class that it just fills.
const CAPACITY_ALLOWANCE_M3: f64 = 1e-7;
/// This is a metre of new road on level, dry ground.
const PLAIN_METRE: Piece = Piece::new_road(1.0, 1.0, 0.0);

/// A refusal says why a piece cannot have a class.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    /// The road has a better class already, or is fixed to have one. A fixed road without timber is also
    /// refused every class but the least that it may have.
    Downgrade,
    /// Its busiest stage has more timber than the class can carry.
    Overload,
    /// It carries summer timber, and the class is a winter one.
    Thaw,
    /// It climbs or falls by more than the class allows.
    Steep,
}

impl Rates {
    /// Returns the discounted cost of building, restoring, keeping up and hauling over the piece in one class.
    /// The price of a fixed road leaves out its [`Self::idle_cost`].
    #[inline(always)]
    pub fn price(&self, piece: &Piece, class: usize, traffic: &Traffic) -> Result<f64, Refusal> {
        if !self.classes[class].is_open_in(traffic.season) {
            return Err(Refusal::Thaw);
        }
        if self.is_downgrade(piece, class) {
            return Err(Refusal::Downgrade);
        }
        if traffic.peak_m3_per_year > self.classes[class].max_m3_per_year + CAPACITY_ALLOWANCE_M3 {
            return Err(Refusal::Overload);
        }
        if !self.classes[class].limits.allow(piece) {
            return Err(Refusal::Steep);
        }
        if let Some(fixed) = piece.fixed {
            return self.price_of_fixed(piece, fixed, class, traffic);
        }
        let cost = self.charges(piece, class).discounted(piece, traffic);
        if self.construction_is_sunk && traffic.has_timber() {
            Ok(cost - self.sunk_cost(piece))
        } else {
            Ok(cost)
        }
    }

    /// Whether the class is below that of an existing road, or below the least class of a fixed one.
    /// Every winter class is below every all-season class.
    #[inline(always)]
    fn is_downgrade(&self, piece: &Piece, class: usize) -> bool {
        let least_if_fixed = piece.fixed.and_then(|fixed| fixed.least_class);
        let Some(least_class) = piece.existing.or(least_if_fixed).map(usize::from) else {
            return false;
        };
        let season = self.classes[class].season;
        if self.classes[least_class].season == season {
            least_class > class
        } else {
            season == Season::Winter
        }
    }

    /// Prices a fixed road, less its [`Self::idle_cost`], which no plan can save.
    #[cold]
    fn price_of_fixed(
        &self,
        piece: &Piece,
        fixed: Fixed,
        class: usize,
        traffic: &Traffic,
    ) -> Result<f64, Refusal> {
        if !traffic.has_timber() && class != self.idle_class(fixed) {
            return Err(Refusal::Downgrade);
        }
        let traffic = traffic.built_by(fixed.stage, self.discounts[usize::from(fixed.stage)]);
        Ok(self.charges(piece, class).discounted(piece, &traffic) - self.idle_cost(piece))
    }

    /// Returns the discounted cost of a fixed road that carries no timber. It is 0 for any other road.
    pub fn idle_cost(&self, piece: &Piece) -> f64 {
        let outlay = self.idle_outlay(piece);
        outlay.money * self.discounts[outlay.stage]
    }

    /// Returns what building or raising the piece in that class costs, and when. It is nothing for a road
    /// without timber, unless that is fixed.
    #[inline]
    pub fn outlay(&self, piece: &Piece, class: usize, flows_m3: &[f64]) -> Outlay {
        if piece.fixed.is_none() && flows_m3.iter().all(|&flow_m3| flow_m3 <= 0.0) {
            return Outlay::default();
        }
        Outlay {
            stage: first_stage(piece, flows_m3),
            money: self.charges(piece, class).build,
        }
    }

    /// Returns the outlay on a fixed road that carries no timber. It is nothing for any other road.
    #[inline]
    pub fn idle_outlay(&self, piece: &Piece) -> Outlay {
        piece.fixed.map_or_else(Outlay::default, |fixed| {
            self.outlay(piece, self.idle_class(fixed), &[])
        })
    }

    /// Returns the class that a fixed road has if it carries no timber.
    fn idle_class(&self, fixed: Fixed) -> usize {
        fixed.least_class.map_or(self.lowest_class(), usize::from)
    }

    /// Returns the least that building the piece is likely to cost: in the lowest of all classes, and in the
    /// last stage. It is 0 for an existing or a fixed road.
    pub fn sunk_cost(&self, piece: &Piece) -> f64 {
        if piece.is_given() {
            return 0.0;
        }
        self.charges(piece, self.lowest_class()).build * self.discounts[self.stage_count() - 1]
    }

    /// Returns the first winter class or, if there is none, the first all-season class.
    fn lowest_class(&self) -> usize {
        if self.has_winter_roads() {
            self.first_winter_class
        } else {
            0
        }
    }

    /// Returns the undiscounted charges of the piece in a class, whether it may have that class or not.
    #[inline(always)]
    pub fn charges(&self, piece: &Piece, class: usize) -> Charges {
        let class_rates = &self.classes[class];
        let season = class_rates.season;
        let effort_m = piece.effort_m[season];
        // An upgrade pays only the difference, but a winter road is made all-season at the full rate.
        let paid_per_km = self
            .existing_class(piece, season)
            .map_or(0.0, |existing| self.classes[existing].build_per_km);
        // A bridge is built once, and an ice crossing in each year of use.
        let (bridge_cost, ice_cost) = match season {
            Season::Summer => (piece.crossing_cost.summer, 0.0),
            Season::Winter => (0.0, piece.crossing_cost.winter),
        };
        Charges {
            build: (class_rates.build_per_km - paid_per_km) * effort_m * 1e-3 + bridge_cost,
            restoration: if piece.is_public {
                0.0
            } else if piece.has_stated_restoration {
                piece.stated_restoration * self.restoration_scale(class)
            } else {
                class_rates.restore_per_km * effort_m * 1e-3
            },
            upkeep: if piece.is_public {
                0.0
            } else {
                class_rates.upkeep_per_km * effort_m * 1e-3 + ice_cost
            },
            haul_per_m3: class_rates.haul_per_m3_km * piece.length_m * 1e-3
                - f64::from(piece.premium_per_m3),
        }
    }

    /// Returns how many times dearer restoration is in a class than in the first. If the first has no rate
    /// of restoration to scale from, the rates of construction take its place.
    fn restoration_scale(&self, class: usize) -> f64 {
        let (first, class) = (&self.classes[0], &self.classes[class]);
        if first.restore_per_km > 0.0 {
            class.restore_per_km / first.restore_per_km
        } else {
            class.build_per_km / first.build_per_km
        }
    }

    /// Returns the class of an existing road, if that is among the [`Self::classes_of`] the season.
    #[inline]
    pub fn existing_class(&self, piece: &Piece, season: Season) -> Option<usize> {
        piece
            .existing
            .map(usize::from)
            .filter(|&class| self.classes[class].season == season)
    }

    /// Returns the class of an existing all-season road, and the first all-season class for any other piece.
    #[inline]
    pub(super) fn lowest_all_season_class(&self, piece: &Piece) -> usize {
        self.existing_class(piece, Season::Summer).unwrap_or(0)
    }

    /// Returns the charges of the piece in the first all-season class, or in the all-season class that it has.
    #[inline]
    pub fn least_charges(&self, piece: &Piece) -> Charges {
        self.charges(piece, self.lowest_all_season_class(piece))
    }

    /// Returns the charges of a metre of new road on level, dry ground, in the first all-season class.
    pub fn plain_metre(&self) -> Charges {
        self.least_charges(&PLAIN_METRE)
    }

    /// Returns the least cost, in any class of either season, of building a metre of road on level, dry
    /// ground and keeping it up for a year.
    pub fn cheapest_metre(&self) -> f64 {
        (0..self.classes.len())
            .map(|class| self.charges(&PLAIN_METRE, class))
            .map(|charges| charges.build + charges.upkeep)
            .fold(f64::INFINITY, f64::min)
    }

    /// Returns the least undiscounted cost, in any class, of hauling a m³ over a metre.
    pub fn lowest_haul_per_m3_m(&self) -> f64 {
        let lowest_per_m3_km = self
            .classes
            .iter()
            .map(|class| class.haul_per_m3_km)
            .fold(f64::INFINITY, f64::min);
        lowest_per_m3_km * 1e-3
    }

    /// Returns the price of a unit of each quantity of a new road. Prices are linear in those quantities, so
    /// a router can price many pieces from these. They are infinite if the class refuses the traffic.
    pub fn unit_costs(&self, class: usize, traffic: &Traffic) -> UnitCosts {
        let price_of = |piece: Piece| self.price(&piece, class, traffic).unwrap_or(f64::INFINITY);
        let only_effort = Piece::new_road(0.0, 1.0, 0.0);
        let only_length = Piece::new_road(1.0, 0.0, 0.0);
        let only_crossing = Piece::measured(0.0, BySeason::both(0.0), BySeason::both(1.0));
        UnitCosts {
            season: self.classes[class].season,
            limits: self.classes[class].limits,
            per_effort_m: price_of(only_effort),
            per_m: price_of(only_length),
            per_crossing_cost: price_of(only_crossing),
        }
    }
}
