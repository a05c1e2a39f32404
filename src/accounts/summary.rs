//! The totals of a plan, as `summary.json` holds them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::hauls::Haul;
use super::inputs::Inputs;
use super::roads::Road;
use crate::model::{BySeason, Lease, Season};

/// Money and volumes of a plan or of one stage. Only `npv` is discounted.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figures {
    /// Net present value: the profit, discounted to the start of stage 1.
    pub npv: f64,
    /// Revenue less every cost.
    pub profit: f64,
    /// Volume times price, with the premiums of the landings.
    pub revenue: f64,
    /// Felling and loading.
    pub harvest_cost: f64,
    /// Skidding to the roads.
    pub skid_cost: f64,
    /// New roads, upgrades and crossings.
    pub build_cost: f64,
    /// Restoring roads of earlier stages, with `upkeep_cost`.
    pub restore_cost: f64,
    /// Haul to the landings.
    pub haul_cost: f64,
    /// Timber cut.
    pub volume_m3: f64,
    /// Length of the new roads.
    pub new_road_km: f64,
    /// Timber hauled in summer. This and the next are 0 in a project without seasons.
    #[serde(default)]
    pub summer_m3: f64,
    /// Timber hauled in winter.
    #[serde(default)]
    pub winter_m3: f64,
    /// The part of `new_road_km` that is winter road.
    #[serde(default)]
    pub winter_road_km: f64,
    /// The part of `restore_cost` that is yearly upkeep and ice crossings.
    #[serde(default)]
    pub upkeep_cost: f64,
}

/// The figures of one stage.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StageFigures {
    /// From 1.
    pub stage: usize,
    /// What is cut, built and paid in it.
    #[serde(flatten)]
    pub figures: Figures,
    /// What is cut in it of each species, by its code. Empty in a project without species.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub species: BTreeMap<String, SpeciesFigures>,
}

/// What is cut of one species.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpeciesFigures {
    /// Gross.
    pub stock_m3: f64,
    /// Merchantable.
    pub volume_m3: f64,
    /// That volume times its price.
    pub revenue: f64,
    /// Whether the species is one.
    pub conifer: bool,
}

/// What a run found; the same as its `summary.json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the plan's layout.
    pub format: i64,
    /// Of lesovoz. Empty in the plans of the first release.
    #[serde(default)]
    pub version: String,
    /// A value of `--method`, or `evaluate`.
    pub method: String,
    /// All stages together.
    #[serde(flatten)]
    pub totals: Figures,
    /// The number of stands of each status.
    pub stands: BTreeMap<String, usize>,
    /// What is cut of each species, by its code. Empty in a project without species.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub species: BTreeMap<String, SpeciesFigures>,
    /// Stage by stage.
    pub stages: Vec<StageFigures>,
    /// What the planner should know, in the project's language.
    pub warnings: Vec<String>,
    /// Required stands that could not be reached, or only in part.
    #[serde(default)]
    pub required_unreached: usize,
    /// An estimate of the npv that is given up to meet `seasons.summer_m3`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub summer_demand_cost: Option<f64>,
    /// The number of broken limits of each kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub violations: Option<BTreeMap<String, usize>>,
    /// The totals of the plan that this one started from, or was held against.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub against: Option<Figures>,
    #[serde(default)]
    pub(crate) inputs: Inputs,
}

/// Its key, and how to get it.
pub(crate) type Figure = (&'static str, fn(&Figures) -> f64);

impl Figures {
    /// Those that mean something in the project.
    pub(crate) fn shown(lease: &Lease) -> impl Iterator<Item = Figure> {
        let rates = &lease.rates;
        Self::ALL.into_iter().filter(|(key, _)| match *key {
            "summer_m3" | "winter_m3" => rates.seasons.are_named,
            "winter_road_km" => rates.has_winter_roads(),
            "upkeep_cost" => rates.has_upkeep(),
            _ => true,
        })
    }

    fn book_timber(&mut self, haul: &Haul, lease: &Lease) {
        let (stand, rates, volume_m3) = (&lease.stands[haul.stand], &lease.rates, haul.volume_m3);
        self.volume_m3 += volume_m3;
        self.revenue += stand.revenue(volume_m3) + haul.premium * volume_m3;
        self.harvest_cost +=
            stand.cost_of_harvest(volume_m3) + rates.storage_cost(volume_m3, haul.season);
        self.skid_cost += rates.skid_cost(volume_m3, haul.skid_m);
        match haul.season {
            _ if !rates.seasons.are_named => {}
            Season::Summer => self.summer_m3 += volume_m3,
            Season::Winter => self.winter_m3 += volume_m3,
        }
    }

    /// What the road costs in one stage.
    fn book_road(&mut self, road: &Road, stage: usize, lease: &Lease) {
        if road.piece.is_new() && stage == road.first_stage() {
            let length_km = road.piece.length_m * 1e-3;
            self.new_road_km += length_km;
            self.winter_road_km += f64::from(road.season == Season::Winter) * length_km;
        }
        let spending = road.spending(stage, &lease.rates);
        self.build_cost += spending.build;
        self.restore_cost += spending.restore + spending.upkeep;
        self.upkeep_cost += spending.upkeep;
        self.haul_cost += spending.haul;
    }

    /// Roads and haul.
    pub(crate) fn transport_cost(&self) -> f64 {
        self.build_cost + self.restore_cost + self.haul_cost
    }

    pub(crate) fn costs(&self) -> [f64; 5] {
        [
            self.harvest_cost,
            self.skid_cost,
            self.build_cost,
            self.restore_cost,
            self.haul_cost,
        ]
    }
}

/// Names the figures once, in the order of every table.
macro_rules! in_table_order {
    ($($key:ident),*) => {
        impl Figures {
            pub(crate) const ALL: [Figure; 14] = [$((stringify!($key), |own| own.$key)),*];

            pub(crate) fn sum(stages: &[StageFigures]) -> Self {
                Self { $($key: stages.iter().fold(0.0, |sum, stage| sum + stage.figures.$key)),* }
            }
        }
    };
}

in_table_order!(
    volume_m3,
    summer_m3,
    winter_m3,
    new_road_km,
    winter_road_km,
    revenue,
    harvest_cost,
    skid_cost,
    build_cost,
    restore_cost,
    upkeep_cost,
    haul_cost,
    profit,
    npv
);

/// Timber and its haul count in the season in which it goes, and roads in that of their class. Profit is
/// left out, since winter timber also uses the all-season roads.
pub fn season_figures(roads: &[Road], hauls: &[Haul], lease: &Lease) -> BySeason<Figures> {
    let mut seasons = BySeason::<Figures>::default();
    hauls
        .iter()
        .for_each(|haul| seasons[haul.season].book_timber(haul, lease));
    for road in roads {
        (0..road.flows_m3.len())
            .for_each(|stage| seasons[road.season].book_road(road, stage, lease));
    }
    let all = seasons.summer.haul_cost + seasons.winter.haul_cost;
    seasons.summer.haul_cost = roads
        .iter()
        .map(|road| road.charges.haul_per_m3 * road.summer_m3)
        .sum();
    seasons.winter.haul_cost = (all - seasons.summer.haul_cost).max(0.0);
    seasons
}

pub fn stage_figures(roads: &[Road], hauls: &[Haul], lease: &Lease) -> Vec<StageFigures> {
    let rates = &lease.rates;
    let mut stages = vec![Figures::default(); rates.stages()];
    hauls
        .iter()
        .for_each(|haul| stages[haul.stage].book_timber(haul, lease));
    for (stage, figures) in stages.iter_mut().enumerate() {
        roads
            .iter()
            .for_each(|road| figures.book_road(road, stage, lease));
    }
    let close = |(stage, mut figures): (usize, Figures)| {
        figures.profit = figures.revenue - figures.costs().iter().sum::<f64>();
        figures.npv = figures.profit * rates.discounts[stage];
        StageFigures {
            stage: stage + 1,
            figures,
            species: by_species(hauls.iter().filter(|haul| haul.stage == stage), lease),
        }
    };
    stages.into_iter().enumerate().map(close).collect()
}

pub fn by_species<'a>(
    hauls: impl Iterator<Item = &'a Haul>,
    lease: &Lease,
) -> BTreeMap<String, SpeciesFigures> {
    let mut sums = vec![SpeciesFigures::default(); lease.species.len()];
    let yields =
        hauls.flat_map(|haul| lease.stands[haul.stand].by_species(haul.volume_m3, &lease.species));
    for (number, [stock_m3, volume_m3]) in yields {
        let (sum, species) = (&mut sums[number], &lease.species[number]);
        sum.stock_m3 += stock_m3;
        sum.volume_m3 += volume_m3;
        sum.revenue += volume_m3 * species.price;
        sum.conifer = species.is_conifer;
    }
    let codes = lease.species.iter().map(|species| species.code.clone());
    codes
        .zip(sums)
        .filter(|(_, sum)| sum.stock_m3 > 0.0)
        .collect()
}
