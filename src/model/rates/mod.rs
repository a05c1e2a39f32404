//! Money: piece × class × traffic gives a cost or a refusal.

use std::ops::Range;

use super::{
    BySeason, Charges, Class, Fixed, Ledger, Load, Piece, Resource, Season, Seasons, StageLimits,
    Stages, Traffic, UnitCosts, highest_class,
};

/// Rounding must not push a flow out of a class that it just fills.
const CAPACITY_ALLOWANCE_M3: f64 = 1e-7;

#[derive(Debug, Clone)]
pub struct Rates {
    /// The all-season ones, of which the last has no limit, then those of winter; each cheapest first.
    pub classes: Vec<Class>,
    /// What money of each stage is worth at the start.
    pub discounts: Vec<f64>,
    pub stage_limits: StageLimits,
    pub seasons: Seasons,
    calendar: Stages,
    /// The number of all-season classes.
    first_winter_class: usize,
    has_upkeep: bool,
    /// Per class; those of the classes themselves, except on some link tables.
    pub(super) restore_per_km: Vec<f64>,
    construction_is_sunk: bool,
    /// What a search counts for each metre of road that no class allows; 0 for roads that are given.
    breach_per_m: f64,
}

/// Why a piece cannot have a class.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    /// The road is there, or is fixed, and is better.
    Downgrade,
    /// Its busiest stage is more than the class can carry.
    Overload,
    /// It carries summer timber, and the class is of winter.
    Thaw,
    /// It climbs or falls by more than the class allows.
    Steep,
}

impl Rates {
    pub fn new(classes: Vec<Class>, stages: &Stages, stage_count: usize, seasons: Seasons) -> Self {
        let is_yearly = |class: &Class| class.season == Season::Winter || class.upkeep_per_km > 0.0;
        // A metre counts as much as a kilometre of the dearest road, with its haul.
        let dearest = classes
            .iter()
            .map(|own| own.build_per_km + 1e5 * own.haul_per_m3_km)
            .fold(1.0, f64::max);
        Self {
            breach_per_m: dearest,
            seasons,
            first_winter_class: highest_class(&classes) + 1,
            has_upkeep: classes.iter().any(is_yearly),
            restore_per_km: classes.iter().map(|class| class.restore_per_km).collect(),
            classes,
            discounts: (0..stage_count)
                .map(|stage| stages.discount(stage))
                .collect(),
            stage_limits: StageLimits::new(stages, &seasons),
            calendar: *stages,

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

    /// For roads that are built as they are drawn: one that no class allows takes the class that suits it otherwise.
    pub fn with_breaches_free(&self) -> Self {
        Self {
            breach_per_m: 0.0,
            ..self.clone()
        }
    }

    pub fn stages(&self) -> usize {
        self.discounts.len()
    }

    /// Opens a ledger of the stage limits, in which nothing is cut yet.
    pub fn ledger(&self) -> Ledger<'_> {
        Ledger::new(&self.stage_limits, self.stages())
    }

    pub fn calendar(&self) -> &Stages {
        &self.calendar
    }

    pub fn has_winter_roads(&self) -> bool {
        self.first_winter_class < self.classes.len()
    }

    /// Whether anything is paid for each year of a road's use.
    pub fn has_upkeep(&self) -> bool {
        self.has_upkeep
    }

    /// The numbers of the season's classes.
    pub fn classes_of(&self, season: Season) -> Range<usize> {
        match season {
            Season::Summer => 0..self.first_winter_class,
            Season::Winter => self.first_winter_class..self.classes.len(),
        }
    }

    /// Whether there is anything to choose about the load's season. Without winter roads, winter gains nothing.
    pub fn is_flexible(&self, load: &Load) -> bool {
        load.season.is_none() && self.has_winter_roads()
    }

    /// Lists the seasons in which a load may be hauled.
    pub fn seasons_of(&self, load: &Load) -> impl Iterator<Item = Season> {
        let is_possible = move |&season: &Season| {
            self.is_flexible(load) || season == load.season.unwrap_or_default()
        };
        Season::ALL.into_iter().filter(is_possible)
    }

    /// Returns how much of a resource a load counts for, in whichever of its seasons that is least.
    pub fn least_amount(&self, resource: Resource, load: &Load) -> f64 {
        let amounts = self
            .seasons_of(load)
            .map(|season| resource.amount_of(load, season));
        amounts.fold(f64::INFINITY, f64::min)
    }

    /// Returns the most that [`Self::price`] lets a class carry in one stage, if the timber goes in that season.
    pub fn class_capacity_m3(&self, class: usize, season: Season) -> f64 {
        let class = &self.classes[class];
        if class.is_open_in(season) {
            class.max_m3_per_year * self.calendar.years
        } else {
            0.0
        }
    }

    /// In one stage.
    pub fn years_of_use(&self, flow_m3: f64) -> f64 {
        self.calendar.years_of_use(flow_m3)
    }

    /// `season` is `Summer` if any of the timber goes then.
    #[inline]
    pub fn traffic(&self, flows_m3: &[f64], season: Season) -> Traffic {
        let mut traffic = Traffic::new(flows_m3, season, &self.discounts, self.calendar.years);
        if self.has_upkeep {
            traffic.count_years_of_use(flows_m3, &self.discounts, &self.calendar);
        }
        traffic
    }

    /// The class of a road that is there, unless it is of the other season.
    #[inline]
    pub fn existing_class(&self, piece: &Piece, season: Season) -> Option<usize> {
        piece
            .existing
            .map(usize::from)
            .filter(|&own| self.classes[own].season == season)
    }

    #[inline(always)]
    pub fn charges(&self, piece: &Piece, class: usize) -> Charges {
        let rates = &self.classes[class];
        let (season, effort_m) = (rates.season, piece.effort_m[rates.season]);
        let paid_per_km = self
            .existing_class(piece, season)
            .map_or(0.0, |own| self.classes[own].build_per_km);
        let (bridges, ice) = match season {
            Season::Summer => (piece.crossing_cost.summer, 0.0),
            Season::Winter => (0.0, piece.crossing_cost.winter),
        };
        Charges {
            build: (rates.build_per_km - paid_per_km) * effort_m * 1e-3 + bridges,
            restoration: self.restore_per_km[class] * piece.restored_m(season) * 1e-3,
            upkeep: if piece.is_public {
                0.0
            } else {
                rates.upkeep_per_km * effort_m * 1e-3 + ice
            },
            haul_per_m3: rates.haul_per_m3_km * piece.length_m * 1e-3
                - f64::from(piece.premium_per_m3),
        }
    }

    /// In the lowest all-season class that the piece can have.
    #[inline]
    pub fn least_charges(&self, piece: &Piece) -> Charges {
        self.charges(piece, self.lowest_class(piece))
    }

    #[inline]
    fn lowest_class(&self, piece: &Piece) -> usize {
        self.existing_class(piece, Season::Summer).unwrap_or(0)
    }

    /// Of a metre of new road on level, dry ground, in the lowest class.
    pub fn plain_metre(&self) -> Charges {
        self.least_charges(&Piece::new_road(1.0, 1.0, 0.0))
    }

    /// Of building such a metre and using it for a year, in the class of any season in which that costs least.
    pub fn cheapest_metre(&self) -> f64 {
        let charges = (0..self.classes.len())
            .map(|class| self.charges(&Piece::new_road(1.0, 1.0, 0.0), class));
        charges
            .map(|own| own.build + own.upkeep)
            .fold(f64::INFINITY, f64::min)
    }

    /// The discounted cost of building, restoring and hauling over the piece in one class.
    #[inline(always)]
    pub fn price(&self, piece: &Piece, class: usize, traffic: &Traffic) -> Result<f64, Refusal> {
        let season = self.classes[class].season;
        if !self.classes[class].is_open_in(traffic.season) {
            return Err(Refusal::Thaw);
        }
        let is_better = |own: u8| match self.classes[own as usize].season == season {
            true => own as usize > class,
            false => season == Season::Winter,
        };
        if piece
            .existing
            .or(piece.fixed.and_then(|fixed| fixed.least_class))
            .is_some_and(is_better)
        {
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
        Ok(if self.construction_is_sunk && traffic.first > 0.0 {
            cost - self.sunk_cost(piece)
        } else {
            cost
        })
    }

    /// Less its [`Self::idle_cost`], which no plan can save.
    #[cold]
    fn price_of_fixed(
        &self,
        piece: &Piece,
        fixed: Fixed,
        class: usize,
        traffic: &Traffic,
    ) -> Result<f64, Refusal> {
        if traffic.first == 0.0 && class != self.idle_class(fixed) {
            return Err(Refusal::Downgrade);
        }
        let traffic = traffic.built_by(fixed.stage, self.discounts[usize::from(fixed.stage)]);
        Ok(self.charges(piece, class).discounted(piece, &traffic) - self.idle_cost(piece))
    }

    fn idle_class(&self, fixed: Fixed) -> usize {
        fixed.least_class.map_or(self.cheapest_class(), usize::from)
    }

    /// The lowest, of winter if there is one.
    fn cheapest_class(&self) -> usize {
        self.first_winter_class % self.classes.len()
    }

    /// What a fixed road costs without any timber; 0 for any other.
    pub fn idle_cost(&self, piece: &Piece) -> f64 {
        piece.fixed.map_or(0.0, |fixed| {
            self.charges(piece, self.idle_class(fixed)).build
                * self.discounts[usize::from(fixed.stage)]
        })
    }

    /// The class with the lowest price, and that price. Where all refuse, since the piece is too steep for
    /// those that could carry its timber, it is the class of a level piece, at a price that no search would pay.
    #[inline]
    pub fn best_class(&self, piece: &Piece, traffic: &Traffic) -> (usize, f64) {
        match self.best_allowed(piece, traffic) {
            (_, f64::INFINITY) => self.best_in_breach(piece, traffic),
            best => best,
        }
    }

    #[inline]
    fn best_allowed(&self, piece: &Piece, traffic: &Traffic) -> (usize, f64) {
        self.best_among(
            self.lowest_class(piece)..self.classes_of(traffic.season).end,
            piece,
            traffic,
        )
    }

    #[cold]
    fn best_in_breach(&self, piece: &Piece, traffic: &Traffic) -> (usize, f64) {
        let (class, cost) = self.best_allowed(&piece.rising(0.0), traffic);
        (
            class,
            cost + f64::from(traffic.first > 0.0 && piece.fixed.is_none())
                * self.breach_per_m
                * piece.length_m,
        )
    }

    /// As [`Self::cost`], but infinite where a search may not use the piece.
    #[inline]
    pub fn allowed_cost(&self, piece: &Piece, traffic: &Traffic) -> f64 {
        if self.breach_per_m > 0.0 && piece.fixed.is_none() {
            self.best_allowed(piece, traffic).1
        } else {
            self.cost(piece, traffic)
        }
    }

    /// The most that the piece could carry in a stage, in any class that allows its grades.
    pub fn capacity_m3(&self, piece: &Piece) -> f64 {
        let allowed = self
            .classes
            .iter()
            .filter(|class| class.limits.allow(piece));
        allowed
            .map(|class| class.max_m3_per_year * self.calendar.years)
            .reduce(f64::max)
            .unwrap_or(f64::INFINITY)
    }

    /// The price is infinite if they all refuse.
    #[inline]
    pub fn best_among(
        &self,
        classes: Range<usize>,
        piece: &Piece,
        traffic: &Traffic,
    ) -> (usize, f64) {
        match piece.is_given() {
            // Said outright, so that the search's hottest loop is compiled without the rules for given roads.
            false => self.cheapest(
                classes,
                &Piece {
                    existing: None,
                    is_public: false,
                    fixed: None,
                    ..*piece
                },
                traffic,
            ),
            true => self.cheapest(classes, piece, traffic),
        }
    }

    #[inline(always)]
    fn cheapest(&self, classes: Range<usize>, piece: &Piece, traffic: &Traffic) -> (usize, f64) {
        let mut best = (classes.start, f64::INFINITY);
        for class in classes {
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
            season: self.classes[class].season,
            limits: self.classes[class].limits,
            per_effort_m: of(Piece::new_road(0.0, 1.0, 0.0)),
            per_m: of(Piece::new_road(1.0, 0.0, 0.0)),
            per_crossing_cost: of(Piece::measured(
                0.0,
                BySeason::both(0.0),
                BySeason::both(1.0),
            )),
        }
    }

    /// The least that building the piece is likely to cost: in the cheapest class, in the last stage.
    pub fn sunk_cost(&self, piece: &Piece) -> f64 {
        match piece.is_given() {
            true => 0.0,
            false => {
                self.charges(piece, self.cheapest_class()).build * self.discounts[self.stages() - 1]
            }
        }
    }

    pub fn lowest_haul_per_m3_m(&self) -> f64 {
        self.classes
            .iter()
            .map(|class| class.haul_per_m3_km)
            .fold(f64::INFINITY, f64::min)
            * 1e-3
    }

    /// The discounted cost of each metre that the load is skidded in a stage.
    pub fn skid_cost_per_m(&self, load: &Load, stage: usize) -> f64 {
        load.skid_cost(1.0) * self.discounts[stage]
    }

    /// What hauling it in that season adds to the cost of harvest.
    #[inline]
    pub fn storage_cost(&self, volume_m3: f64, season: Season) -> f64 {
        match season {
            Season::Summer => 0.0,
            Season::Winter => volume_m3 * self.seasons.winter_cost_per_m3,
        }
    }

    /// What the load leaves to pay for roads and haul, undiscounted.
    #[inline]
    pub fn roadside_margin(&self, load: &Load, skid_m: f64, season: Season) -> f64 {
        load.margin() - load.skid_cost(skid_m) - self.storage_cost(load.volume_m3, season)
    }
}

#[cfg(test)]
pub mod tests;
