//! The totals of a plan, as `summary.json` holds them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::hauls::Haul;
use super::inputs::Inputs;
use super::limit_use::LimitUse;
use super::roads::Road;
use crate::model::{BySeason, Lease, Season};

/// The money and volumes of a plan or of one stage. Only `npv` is discounted.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figures {
    /// The net present value: the profit, discounted to the start of stage 1.
    pub npv: f64,
    /// The revenue less every cost.
    pub profit: f64,
    /// The timber's volume times its price, with the premiums of the landings.
    pub revenue: f64,
    /// The cost of felling and loading, with the extra cost of winter timber. It includes `edge_cost`.
    pub harvest_cost: f64,
    /// The cost of the machines that bring the timber to the roads, with the set-up of their loading points.
    pub skid_cost: f64,
    /// The cost of new roads, upgrades and their crossings.
    pub build_cost: f64,
    /// The cost of restoring the roads of earlier stages. It includes `upkeep_cost`.
    pub restore_cost: f64,
    /// The cost of haul to the landings.
    pub haul_cost: f64,
    /// The merchantable volume that is cut.
    pub volume_m3: f64,
    /// The length of the new roads.
    pub new_road_km: f64,
    /// The timber that is hauled in summer. It is 0 in a project without seasons.
    #[serde(default)]
    pub summer_m3: f64,
    /// The timber that is hauled in winter. It is 0 in a project without seasons.
    #[serde(default)]
    pub winter_m3: f64,
    /// The part of `new_road_km` that is winter road.
    #[serde(default)]
    pub winter_road_km: f64,
    /// The part of `restore_cost` that is yearly upkeep and ice crossings.
    #[serde(default)]
    pub upkeep_cost: f64,
    /// The part of `harvest_cost` that is paid for the outline of the cuts. It is 0 without felling rules.
    #[serde(default)]
    pub edge_cost: f64,
    /// The earth that is dug out for the new all-season roads. It is 0 without a DEM.
    #[serde(default)]
    pub earth_cut_m3: f64,
    /// The earth that is placed in their fills. It is 0 without a DEM.
    #[serde(default)]
    pub earth_fill_m3: f64,
}

/// The figures of one stage.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StageFigures {
    /// The number of the stage, from 1.
    pub stage: usize,
    /// What is cut, built and paid in the stage.
    #[serde(flatten)]
    pub figures: Figures,
    /// What is cut in the stage of each species, by its code. It is empty in a project without species.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub species: BTreeMap<String, SpeciesFigures>,
}

/// What is cut of one species.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpeciesFigures {
    /// The gross volume of the growing stock.
    pub stock_m3: f64,
    /// The merchantable volume.
    pub volume_m3: f64,
    /// The merchantable volume times the species' price.
    pub revenue: f64,
    /// Whether the species is a conifer.
    pub conifer: bool,
}

/// What a run found. It is the same as the run's `summary.json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the plan's layout.
    pub format: i64,
    /// The version of lesovoz that made the plan. It is empty in the plans of the first release.
    #[serde(default)]
    pub version: String,
    /// The method that made the plan: a value of `--method`, or `evaluate`.
    pub method: String,
    /// The figures of all stages together.
    #[serde(flatten)]
    pub totals: Figures,
    /// The number of stands of each status.
    pub stands: BTreeMap<String, usize>,
    /// What is cut of each species, by its code. It is empty in a project without species.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub species: BTreeMap<String, SpeciesFigures>,
    /// The figures of each stage, in order.
    pub stages: Vec<StageFigures>,
    /// What the planner should know, in the project's language.
    pub warnings: Vec<String>,
    /// The number of required stands that could not be reached, or only in part.
    #[serde(default)]
    pub required_unreached: usize,
    /// An estimate of the npv that is given up to meet `seasons.summer_m3`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub summer_demand_cost: Option<f64>,
    /// The area of the largest opening in any year. A plan without felling rules is measured by their defaults.
    #[serde(default)]
    pub largest_opening_ha: f64,
    /// What the plan uses of each limit of its stages.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) limits: Vec<LimitUse>,
    /// The number of broken limits of each kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub violations: Option<BTreeMap<String, usize>>,
    /// The totals of the plan that this one started from, or was held against.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub against: Option<Figures>,
    /// What the plan was made from.
    #[serde(default)]
    pub(crate) inputs: Inputs,
}

/// The name of a field of [`Figures`], and a function that reads the field.
pub(crate) type Figure = (&'static str, fn(&Figures) -> f64);

impl Figures {
    /// Yields the figures that mean something in the project, in the order of the tables.
    pub(crate) fn shown(lease: &Lease) -> impl Iterator<Item = Figure> {
        let rates = &lease.rates;
        Self::ALL.into_iter().filter(|(name, _)| match *name {
            "summer_m3" | "winter_m3" => rates.seasons.are_named,
            "winter_road_km" => rates.has_winter_roads(),
            "upkeep_cost" => rates.has_upkeep(),
            "edge_cost" => lease.felling.is_some(),
            _ if Self::is_of_earth(name) => lease.has_dem(),
            _ => true,
        })
    }

    pub(crate) const EARTH_IDS: [&str; 2] = ["earth_cut_m3", "earth_fill_m3"];

    pub(crate) fn is_of_earth(name: &str) -> bool {
        Self::EARTH_IDS.contains(&name)
    }

    /// Adds a load's volume and revenue, and its costs as far as the roadside.
    fn book_timber(&mut self, haul: &Haul, lease: &Lease) {
        let stand = &lease.stands[haul.stand];
        let rates = &lease.rates;
        let volume_m3 = haul.volume_m3;
        self.volume_m3 += volume_m3;
        self.revenue += stand.revenue(volume_m3) + haul.premium * volume_m3;
        self.harvest_cost += stand.cost_of_harvest(volume_m3)
            + rates.storage_cost(volume_m3, haul.season)
            + haul.edge_cost;
        self.edge_cost += haul.edge_cost;
        self.skid_cost += haul.skid_cost;
        if rates.seasons.are_named {
            match haul.season {
                Season::Summer => self.summer_m3 += volume_m3,
                Season::Winter => self.winter_m3 += volume_m3,
            }
        }
    }

    /// Adds what a road costs in one stage, with the haul on it, and its length and earth if it is built then.
    fn book_road(&mut self, road: &Road, stage: usize, lease: &Lease) {
        if road.piece.is_new() && stage == road.first_stage() {
            let length_km = road.piece.length_m * 1e-3;
            self.new_road_km += length_km;
            self.winter_road_km += f64::from(road.season == Season::Winter) * length_km;
            let earth_m3 = road.earth.unwrap_or_default().volumes_m3;
            self.earth_cut_m3 += earth_m3.cut;
            self.earth_fill_m3 += earth_m3.fill;
        }
        let spending = road.spending(stage, &lease.rates);
        self.build_cost += spending.build;
        self.restore_cost += spending.restore + spending.upkeep;
        self.upkeep_cost += spending.upkeep;
        self.haul_cost += spending.haul;
    }

    /// Returns the cost of roads and haul.
    pub(crate) fn transport_cost(&self) -> f64 {
        self.build_cost + self.restore_cost + self.haul_cost
    }

    /// Returns every cost once: harvest, skidding, construction, restoration and haul.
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

/// Defines `Figures::ALL` and `Figures::sum` from one list of the fields, in the order of every table.
macro_rules! in_table_order {
    ($($field:ident),*) => {
        impl Figures {
            pub(crate) const ALL: [Figure; 17] = [$((stringify!($field), |figures| figures.$field)),*];

            pub(crate) fn sum(stages: &[StageFigures]) -> Self {
                Self { $($field: stages.iter().fold(0.0, |sum, stage| sum + stage.figures.$field)),* }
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
    earth_cut_m3,
    earth_fill_m3,
    revenue,
    harvest_cost,
    edge_cost,
    skid_cost,
    build_cost,
    restore_cost,
    upkeep_cost,
    haul_cost,
    profit,
    npv
);

/// Returns the figures of each season. Timber and its haul count in the season in which the timber goes,
/// and a road in the season of its class. Profit is left out, since winter timber also uses the all-season
/// roads.
pub fn season_figures(roads: &[Road], hauls: &[Haul], lease: &Lease) -> BySeason<Figures> {
    let mut seasons = BySeason::<Figures>::default();
    for haul in hauls {
        seasons[haul.season].book_timber(haul, lease);
    }
    for road in roads {
        for stage in 0..road.flows_m3.len() {
            seasons[road.season].book_road(road, stage, lease);
        }
    }
    // Haul was booked by the season of the road, and is now shared out by that of the timber.
    let haul_cost = seasons.summer.haul_cost + seasons.winter.haul_cost;
    seasons.summer.haul_cost = roads
        .iter()
        .map(|road| road.charges.haul_per_m3 * road.summer_m3)
        .sum();
    seasons.winter.haul_cost = (haul_cost - seasons.summer.haul_cost).max(0.0);
    seasons
}

/// Returns the figures of each stage, with its profit and npv.
pub fn stage_figures(roads: &[Road], hauls: &[Haul], lease: &Lease) -> Vec<StageFigures> {
    let rates = &lease.rates;
    let mut stages = vec![Figures::default(); rates.stage_count()];
    for haul in hauls {
        stages[haul.stage].book_timber(haul, lease);
    }
    for (stage, figures) in stages.iter_mut().enumerate() {
        for road in roads {
            figures.book_road(road, stage, lease);
        }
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

/// Sums the hauls by the code of the species. A species of which nothing is cut is left out.
pub fn by_species<'a>(
    hauls: impl Iterator<Item = &'a Haul>,
    lease: &Lease,
) -> BTreeMap<String, SpeciesFigures> {
    let mut sums = vec![SpeciesFigures::default(); lease.species.len()];
    let yields =
        hauls.flat_map(|haul| lease.stands[haul.stand].by_species(haul.volume_m3, &lease.species));
    for (number, [stock_m3, volume_m3]) in yields {
        let species = &lease.species[number];
        let sum = &mut sums[number];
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
