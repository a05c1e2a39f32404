//! A network with its accounts made up.

use std::sync::Arc;

use super::calendar;
use super::check::{self, Gauge};
use super::hairpins::{self, Hairpin};
use super::hauls::{self, Delivery, Haul};
use super::inputs::Inputs;
use super::network::Network;
use super::profile::{self, WaterCrossing};
use super::roads::{self, Road, RoadStatus};
use super::stands::Assessor;
use super::summary::{self, Figures, StageFigures, Summary};
use super::track::Track;
use super::verdict::{StandResult, StandStatus};
use super::violations::{Broken, Violation};
use super::works;
use crate::geometry::Xy;
use crate::model::{FORMAT, Lease, Load};
use crate::terrain::{Part, Parting, Terrain};
use crate::text::{Amount, Warning, first_few, label};

#[derive(Debug, Clone)]
pub struct Plan {
    pub network: Network,
    pub roads: Vec<Road>,
    pub hauls: Vec<Haul>,
    pub stands: Vec<StandResult>,
    pub parts: Arc<Vec<Part>>,
    /// Per load; never `PartlyCut`.
    pub load_statuses: Vec<StandStatus>,
    pub crossings: Vec<WaterCrossing>,
    pub hairpins: Vec<Hairpin>,
    pub deliveries: Vec<Delivery>,
    /// `None` for a designed plan that breaks no limit.
    pub violations: Option<Vec<Violation>>,
    /// Those of the summary, not yet in any language.
    pub warnings: Vec<Warning>,
    pub summary: Summary,
}

/// What the planner drew, as it is checked.
pub struct Drawn {
    pub tracks: Vec<Track>,
    /// The lines that carry no timber.
    pub idle: Vec<Violation>,
    /// The skidding limit, with the slack of a drawing.
    pub reach_m: f64,
}

/// What the accounts make of a network, without the rest of a plan.
pub fn npv_of(lease: &Lease, network: &Network, loads: &[Load]) -> f64 {
    let (roads, road_from) =
        roads::roads_of(network, loads, &lease.rates, lease.ground().is_none());
    let hauls = hauls::hauls(network, loads, &roads, &road_from);
    Figures::sum(&summary::stage_figures(&roads, &hauls, lease)).npv
}

impl Plan {
    /// The plan of a method, checked against every limit.
    pub fn new(
        lease: &Lease,
        method: &str,
        network: Network,
        parting: &Parting,
        terrain: Option<&Terrain>,
    ) -> Self {
        let mut plan = Self::unchecked(lease, method, network, parting, terrain);
        let on_roads = terrain.map(|terrain| plan.check_own_roads(lease, terrain));
        plan.conclude_check(
            on_roads.unwrap_or_default(),
            &parting.loads,
            lease,
            terrain,
            lease.skidding.max_distance_m,
        );
        plan.violations.take_if(|found| found.is_empty());
        plan
    }

    /// The plan of the planner's own roads, all of which are checked, whether they are used or not.
    pub fn of_drawing(
        lease: &Lease,
        network: Network,
        parting: &Parting,
        terrain: &Terrain,
        drawn: Drawn,
    ) -> Self {
        let mut plan = Self::unchecked(lease, "evaluate", network, parting, Some(terrain));
        let mut found = plan.check_roads(&drawn.tracks, lease, terrain, Gauge::DRAWN);
        found.extend(drawn.idle);
        plan.conclude_check(found, &parting.loads, lease, Some(terrain), drawn.reach_m);
        plan
    }

    /// The fixed ones are judged as a drawing is.
    fn check_own_roads(&self, lease: &Lease, terrain: &Terrain) -> Vec<Violation> {
        let tracks = check::tracks_of(&self.network, &self.roads);
        let is_fixed = |own: &Violation| self.roads[own.feature - 1].piece.fixed.is_some();
        let mut found = self.check_roads(&tracks, lease, terrain, Gauge::EXACT);
        if found.iter().any(is_fixed) {
            found.retain(|own| !is_fixed(own));
            found.extend(
                self.check_roads(&tracks, lease, terrain, Gauge::DRAWN)
                    .into_iter()
                    .filter(is_fixed),
            );
        }
        found
    }

    fn check_roads(
        &self,
        tracks: &[Track],
        lease: &Lease,
        terrain: &Terrain,
        gauge: Gauge,
    ) -> Vec<Violation> {
        let of_classes =
            check::of_classes(&self.network, &self.roads, &lease.rates, terrain, gauge);
        [check::of_tracks(tracks, terrain, gauge), of_classes].concat()
    }

    /// Adds the loads' violations to those of the roads, and reports them all.
    fn conclude_check(
        &mut self,
        mut found: Vec<Violation>,
        loads: &[Load],
        lease: &Lease,
        terrain: Option<&Terrain>,
        reach_m: f64,
    ) {
        found.extend(check::of_hauls(
            &self.hauls,
            loads,
            &self.summary.stages,
            lease,
            terrain,
            reach_m,
        ));
        let count = |kind: Broken| {
            (
                kind.code().into(),
                found.iter().filter(|own| own.kind == kind).count(),
            )
        };
        self.summary.violations = Some(Broken::ALL.into_iter().map(count).collect());
        let (idle, broken): (Vec<_>, Vec<_>) = found.iter().partition(|own| own.kind.is_idle());

        if !idle.is_empty() {
            let km = Amount(
                idle.iter().map(|line| line.length_m()).sum::<f64>() / 1e3,
                2,
            );
            self.warn(lease, Warning::IdleLines { km });
        }
        if let count @ 1.. = broken.len() {
            self.warn(lease, Warning::LimitsBroken { count });
        }
        self.violations = Some(found);
    }

    fn unchecked(
        lease: &Lease,
        method: &str,
        network: Network,
        parting: &Parting,
        terrain: Option<&Terrain>,
    ) -> Self {
        let loads = &parting.loads;
        let (mut roads, road_from) =
            roads::roads_of(&network, loads, &lease.rates, terrain.is_none());
        roads::name_roads(&mut roads, &label("road_prefix", lease.language));
        if let Some(terrain) = terrain {
            profile::set_heights(&mut roads, &network, terrain);
        }
        let mut hauls = hauls::hauls(&network, loads, &roads, &road_from);
        calendar::set_years(&mut roads, &mut hauls, &lease.stages);
        let stages = summary::stage_figures(&roads, &hauls, lease);
        let (stands, load_statuses) =
            Assessor::new(lease, &network, parting, &roads, &road_from, &stages).assess();
        let mut warnings = lease.notes.warnings.clone();
        if let count @ 1.. = missed_stands(lease, &stands).count() {
            let few = first_few(missed_stands(lease, &stands));
            warnings.push(Warning::RequiredUnreached { count, few });
        }
        warnings.extend(warnings_of_shortfall(&stages, lease));
        let idle_m: f64 = roads
            .iter()
            .filter(|road| road.piece.fixed.is_some() && road.flow_m3() == 0.0)
            .map(|road| road.piece.length_m)
            .sum();
        warnings.extend((idle_m >= 5.0).then(|| Warning::FixedRoadsIdle {
            km: Amount(idle_m / 1e3, 2),
        }));
        warnings.extend(works::warning_of_default_widths(
            &roads,
            &lease.rates.classes,
        ));
        let has_landings = lease
            .ground()
            .is_none_or(|ground| !ground.landings.is_empty());
        Self {
            crossings: terrain
                .map(|terrain| profile::crossings(&roads, &network, terrain))
                .unwrap_or_default(),
            hairpins: terrain
                .map(|terrain| hairpins::hairpins(&check::tracks_of(&network, &roads), terrain))
                .unwrap_or_default(),
            deliveries: hauls::deliveries(&network, &roads, loads, has_landings),
            summary: summarise(lease, method, stages, &hauls, &stands, &warnings),
            warnings,
            network,
            roads,
            hauls,
            stands,
            parts: parting.parts.clone(),
            load_statuses,
            violations: None,
        }
    }

    pub fn warn(&mut self, lease: &Lease, warning: Warning) {
        self.warnings.push(warning);
        self.summary.warnings = lease.notes.say(&self.warnings, lease.language);
    }

    /// What makes one plan better than another: required stands, then the summer demand, then the npv.
    pub fn merit(&self, lease: &Lease) -> (i64, f64, f64) {
        (
            -(self.summary.required_unreached as i64),
            -self.summer_shortfall_m3(lease).round(),
            self.summary.totals.npv,
        )
    }

    /// What the summer demand lacks, in all stages.
    fn summer_shortfall_m3(&self, lease: &Lease) -> f64 {
        self.summary
            .stages
            .iter()
            .map(|stage| shortfall_m3(stage, lease))
            .sum()
    }

    pub fn line(&self, road: &Road) -> impl Iterator<Item = Xy> {
        self.network.line(&road.vertices)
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

fn shortfall_m3(stage: &StageFigures, lease: &Lease) -> f64 {
    let missing_m3 = lease.rates.summer_demand_m3() - stage.figures.summer_m3;
    if missing_m3 > check::BOOKED_M3 {
        missing_m3
    } else {
        0.0
    }
}

fn warnings_of_shortfall(stages: &[StageFigures], lease: &Lease) -> impl Iterator<Item = Warning> {
    let short = stages
        .iter()
        .filter(|stage| shortfall_m3(stage, lease) > 0.0);
    short.map(|stage| Warning::SummerShort {
        stage: stage.stage,
        hauled_m3: Amount(stage.figures.summer_m3 / lease.stages.years, 0),
        wanted_m3: Amount(lease.rates.seasons.summer_m3, 0),
    })
}

fn summarise(
    lease: &Lease,
    method: &str,
    stages: Vec<StageFigures>,
    hauls: &[Haul],
    results: &[StandResult],
    warnings: &[Warning],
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
    Summary {
        format: FORMAT,
        version: env!("CARGO_PKG_VERSION").into(),
        inputs: Inputs::of(lease),
        method: method.into(),
        totals: Figures::sum(&stages),
        stands: StandStatus::ALL.into_iter().map(count).collect(),
        species: summary::by_species(hauls.iter(), lease),
        stages,
        warnings: lease.notes.say(warnings, lease.language),
        required_unreached: missed_stands(lease, results).count(),
        summer_demand_cost: None,
        violations: None,
        against: None,
    }
}

/// The ids of the required stands that are not cut whole.
fn missed_stands<'a>(
    lease: &'a Lease,
    results: &[StandResult],
) -> impl Iterator<Item = &'a String> {
    let stands = lease.stands.iter().zip(results);
    stands
        .filter(|(stand, result)| stand.required && result.is_missed())
        .map(|(stand, _)| &stand.id)
}
