//! A network with its accounts made up.

use super::hauls::{self, Delivery, Haul};
use super::network::Network;
use super::profile::{self, WaterCrossing};
use super::roads::{self, Road, RoadStatus};
use super::stands::{Assessor, StandResult, StandStatus};
use super::summary::{self, Figures, StageFigures, Summary};
use super::violations::Violation;
use crate::geometry::Xy;
use crate::model::{FORMAT, Lease, Load};
use crate::terrain::Terrain;
use crate::text::{first_few, tr};

#[derive(Debug, Clone)]
pub struct Plan {
    pub network: Network,
    pub roads: Vec<Road>,
    pub hauls: Vec<Haul>,
    pub stands: Vec<StandResult>,
    pub crossings: Vec<WaterCrossing>,
    pub deliveries: Vec<Delivery>,
    pub violations: Option<Vec<Violation>>,
    pub summary: Summary,
}

impl Plan {
    pub fn new(
        lease: &Lease,
        method: &str,
        network: Network,
        loads: &[Load],
        terrain: Option<&Terrain>,
    ) -> Self {
        let (mut roads, road_from) =
            roads::roads_of(&network, loads, &lease.rates, terrain.is_none());
        roads::name_roads(&mut roads, lease.language.pick("R", "Д"));
        if let Some(terrain) = terrain {
            profile::set_heights(&mut roads, &network, terrain);
        }
        let hauls = hauls::hauls(&network, loads, &road_from);
        let stages = summary::stage_figures(&roads, &hauls, &lease.stands, &lease.rates);
        let stands = Assessor::new(lease, &network, loads, &roads, &road_from, &stages).assess();
        let has_landings = lease
            .ground()
            .is_none_or(|ground| !ground.landings.is_empty());
        Self {
            crossings: terrain
                .map(|terrain| profile::crossings(&roads, &network, terrain))
                .unwrap_or_default(),
            deliveries: hauls::deliveries(&network, &roads, loads, has_landings),
            summary: summarise(lease, method, stages, &stands),
            network,
            roads,
            hauls,
            stands,
            violations: None,
        }
    }

    pub fn line(&self, road: &Road) -> impl Iterator<Item = Xy> {
        road.vertices
            .iter()
            .map(|&vertex| self.network.vertices[vertex].at)
    }

    /// Kilometres of one status and class, by the stage in which they are first used.
    pub fn kilometres(&self, status: RoadStatus, class: usize) -> Vec<f64> {
        let mut by_stage = vec![0.0; self.summary.stages.len()];
        let own = self
            .roads
            .iter()
            .filter(|road| road.status() == status && road.class == class);
        own.for_each(|road| by_stage[road.first_stage()] += road.piece.length_m * 1e-3);
        by_stage
    }
}

fn summarise(
    lease: &Lease,
    method: &str,
    stages: Vec<StageFigures>,
    results: &[StandResult],
) -> Summary {
    let count = |status: StandStatus| {
        (
            status.code().to_string(),
            results
                .iter()
                .filter(|result| result.status == status)
                .count(),
        )
    };
    let missed = lease
        .stands
        .iter()
        .zip(results)
        .filter(|(stand, result)| stand.required && result.status != StandStatus::Cut);
    let missed: Vec<_> = missed.map(|(stand, _)| &stand.id).collect();
    let mut warnings = lease.notes.warnings.clone();
    if let count @ 1.. = missed.len() {
        let few = first_few(&missed);
        warnings.push(tr!(
            lease.language,
            "required stands that could not be reached: {count} ({few})",
            "обязательных выделов, до которых не удалось дойти: {count} ({few})"
        ));
    }
    Summary {
        format: FORMAT,
        method: method.into(),
        totals: Figures::sum(&stages),
        stands: StandStatus::ALL.into_iter().map(count).collect(),
        stages,
        warnings,
        required_unreached: missed.len(),
        violations: None,
        against: None,
    }
}
