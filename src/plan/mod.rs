//! The accounts. Every method's network goes through them, so no method reports its own figures.

mod clearing;
mod network;
mod profile;
mod roads;
mod smooth;
mod stands;
mod summary;

use crate::geometry::{Segment, Xy};
use crate::graph::{Load, Node};
use crate::job::Job;
use crate::language::{first_few, tr};
use crate::project::FORMAT;
use crate::terrain::Terrain;

pub use clearing::{Measure, Works, works};
pub use network::{Fate, Network};
pub use profile::WaterCrossing;
pub use roads::{Road, RoadStatus};
pub use smooth::smooth;
pub use stands::{StandResult, StandStatus};
pub use summary::{Figures, StageFigures, Summary};

/// A load that is cut.
#[derive(Debug, Clone)]
pub struct Haul {
    pub stand: usize,
    /// Its place among the loads of its stand.
    pub part: usize,
    /// The road that starts at its loading point; none at a landing.
    pub road: Option<usize>,
    pub stage: usize,
    pub volume_m3: f64,
    /// From its centre to its loading point.
    pub trail: Segment,
}

#[derive(Debug, Clone)]
pub struct Delivery {
    pub at: Xy,
    pub node: Node,
    pub volume_m3: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Broken {
    Grade,
    Radius,
    NoGo,
    NoData,
    /// A line that joins nothing that leads to a landing.
    Disconnected,
    /// A line that is joined, but that no timber uses.
    Unused,
}

impl Broken {
    pub const ALL: [Self; 6] = [Self::Grade, Self::Radius, Self::NoGo, Self::NoData, Self::Disconnected, Self::Unused];

    pub fn code(self) -> &'static str {
        ["grade", "radius", "no_go", "nodata", "disconnected", "unused"][self as usize]
    }
}

/// A place where a drawn network breaks a limit.
#[derive(Debug, Clone)]
pub struct Violation {
    pub kind: Broken,
    pub line: Vec<Xy>,
    /// The feature's number in the drawn layer.
    pub feature: usize,
    /// The worst grade or radius, and its limit.
    pub measure: Option<(f64, f64)>,
}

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
    pub fn new(job: &Job, method: &str, network: Network, loads: &[Load], terrain: Option<&Terrain>) -> Self {
        let Job { project, lease, rates, notes } = job;
        let (mut roads, road_from) = roads::roads_of(&network, loads, rates, terrain.is_none());
        roads::name_roads(&mut roads, project.language.pick("R", "Д"));
        terrain.into_iter().for_each(|terrain| profile::set_heights(&mut roads, &network, terrain));
        let haul = |(load, vertex, stage): (usize, usize, usize)| {
            let Load { stand, volume_m3, centre, .. } = loads[load];
            let part = load - loads.partition_point(|other| other.stand < stand);
            Haul {
                stand,
                part,
                road: road_from[vertex],
                stage,
                volume_m3,
                trail: Segment(centre, network.vertices[vertex].at),
            }
        };
        let hauls: Vec<_> = network.cuts().map(haul).collect();
        let stages = summary::stage_figures(&roads, &hauls, &lease.stands, rates);
        let cut_by_stage_m3 = stages.iter().map(|stage| stage.figures.volume_m3).collect();
        let stands = stands::Assessor {
            project,
            network: &network,
            loads,
            rates,
            roads: &roads,
            road_from: &road_from,
            cut_by_stage_m3,
        }
        .assess(&lease.stands);
        let count = |status: StandStatus| {
            (status.code().to_string(), stands.iter().filter(|stand| stand.status == status).count())
        };
        let is_missed = |(stand, result): &(&crate::input::Stand, &StandResult)| {
            stand.required && result.status != StandStatus::Cut
        };
        let missed: Vec<_> = lease.stands.iter().zip(&stands).filter(is_missed).map(|(stand, _)| &stand.id).collect();
        let mut summary = Summary {
            format: FORMAT,
            method: method.into(),
            totals: Figures::sum(&stages),
            stands: StandStatus::ALL.into_iter().map(count).collect(),
            stages,
            warnings: notes.warnings.clone(),
            required_unreached: missed.len(),
            violations: None,
            against: None,
        };
        if let count @ 1.. = missed.len() {
            let few = first_few(missed);
            summary.warnings.push(tr!(
                project.language,
                "required stands that could not be reached: {count} ({few})",
                "обязательных выделов, до которых не удалось дойти: {count} ({few})"
            ));
        }
        let has_landings = lease.ground().is_none_or(|ground| !ground.landings.is_empty());
        Self {
            crossings: terrain.map(|terrain| profile::crossings(&roads, &network, terrain)).unwrap_or_default(),
            deliveries: deliveries(&network, &roads, loads, has_landings),
            network,
            roads,
            hauls,
            stands,
            violations: None,
            summary,
        }
    }

    pub fn line(&self, road: &Road) -> impl Iterator<Item = Xy> {
        road.vertices.iter().map(|&vertex| self.network.vertices[vertex].at)
    }

    /// Kilometres of one status and class, by the stage in which they are first used.
    pub fn kilometres(&self, status: RoadStatus, class: usize) -> Vec<f64> {
        let mut by_stage = vec![0.0; self.summary.stages.len()];
        let own = self.roads.iter().filter(|road| road.status() == status && road.class == class);
        own.for_each(|road| by_stage[road.first_stage()] += road.piece.length_m * 1e-3);
        by_stage
    }
}

/// Every landing or, without any, the points of existing roads at which timber arrives.
fn deliveries(network: &Network, roads: &[Road], loads: &[Load], has_landings: bool) -> Vec<Delivery> {
    let mut volumes_m3 = vec![0.0; network.vertices.len()];
    roads
        .iter()
        .filter(|road| road.next.is_none())
        .for_each(|road| volumes_m3[road.vertices[road.vertices.len() - 1]] += road.flow_m3());
    network.cuts().for_each(|(load, vertex, _)| volumes_m3[vertex] += loads[load].volume_m3);
    let delivery = |&root: &usize| Delivery {
        at: network.vertices[root].at,
        node: network.vertices[root].node,
        volume_m3: std::mem::take(&mut volumes_m3[root]),
    };
    network.roots.iter().map(delivery).filter(|delivery| has_landings || delivery.volume_m3 > 0.0).collect()
}
