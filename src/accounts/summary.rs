//! The totals of a plan, as `summary.json` holds them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::hauls::Haul;
use super::roads::Road;
use crate::model::Lease;

/// Money and volumes of a plan or of one stage. Only `npv` is discounted.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figures {
    /// Net present value: the profit, discounted to the start of stage 1.
    pub npv: f64,
    /// Revenue less every cost.
    pub profit: f64,
    /// Volume times price.
    pub revenue: f64,
    /// Felling and loading.
    pub harvest_cost: f64,
    /// Skidding to the roads.
    pub skid_cost: f64,
    /// New roads, upgrades and crossings.
    pub build_cost: f64,
    /// Restoring roads of earlier stages.
    pub restore_cost: f64,
    /// Haul to the landings.
    pub haul_cost: f64,
    /// Timber cut.
    pub volume_m3: f64,
    /// Length of the new roads.
    pub new_road_km: f64,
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
    /// The number of broken limits of each kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub violations: Option<BTreeMap<String, usize>>,
    /// The totals of the plan that an evaluated network was held against.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub against: Option<Figures>,
}

impl Figures {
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
            pub(crate) const KEYS: [&str; 10] = [$(stringify!($key)),*];

            /// In the order of [`Self::KEYS`].
            pub(crate) fn values(&self) -> [f64; 10] {
                [$(self.$key),*]
            }

            pub(crate) fn sum(stages: &[StageFigures]) -> Self {
                Self { $($key: stages.iter().fold(0.0, |sum, stage| sum + stage.figures.$key)),* }
            }
        }
    };
}

in_table_order!(
    volume_m3,
    new_road_km,
    revenue,
    harvest_cost,
    skid_cost,
    build_cost,
    restore_cost,
    haul_cost,
    profit,
    npv
);

pub fn stage_figures(roads: &[Road], hauls: &[Haul], lease: &Lease) -> Vec<StageFigures> {
    let (stands, rates) = (&lease.stands, &lease.rates);
    let mut stages = vec![Figures::default(); rates.stages()];
    for haul in hauls {
        let (figures, stand) = (&mut stages[haul.stage], &stands[haul.stand]);
        figures.volume_m3 += haul.volume_m3;
        figures.revenue += stand.revenue(haul.volume_m3);
        figures.harvest_cost += stand.cost_of_harvest(haul.volume_m3);
        figures.skid_cost += rates.skid_cost(haul.volume_m3, haul.skid_m);
    }
    for road in roads {
        if road.piece.is_new() {
            stages[road.first_stage()].new_road_km += road.piece.length_m * 1e-3;
        }
        for (stage, figures) in stages.iter_mut().enumerate() {
            let spending = road.charges.in_stage(&road.piece, &road.flows_m3, stage);
            figures.build_cost += spending.build;
            figures.restore_cost += spending.restore;
            figures.haul_cost += spending.haul;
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
