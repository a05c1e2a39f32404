//! A network with its accounts made up.

use std::sync::Arc;

use super::calendar;
use super::check::{self, Gauge};
use super::crowding;
use super::cutting_areas::CuttingArea;
use super::earth;
use super::hairpins::{self, Hairpin};
use super::hauls::{self, Delivery, Haul};
use super::inputs::Inputs;
use super::junctions;
use super::limit_use;
use super::loading_points::{self, LoadingSite};
use super::machine_limits::MachineLimits;
use super::network::Network;
use super::openings;
use super::profile::{self, WaterCrossing};
use super::roads::{self, Road, RoadStatus};
use super::stands::Assessor;
use super::summary::{self, Figures, StageFigures, Summary};
use super::track::{DrawnLines, Track};
use super::verdict::{StandResult, StandStatus};
use super::violations::{Broken, Violation};
use super::works;
use crate::geometry::Xy;
use crate::model::{FORMAT, FellingMap, Lease, Ledger, Load, Merit, OpeningLimits, Site};
use crate::terrain::{Part, Parting, Terrain};
use crate::text::{Amount, Warning, first_few, label};

/// Less idle fixed road than this would show as 0.00 km, and gets no warning.
const LEAST_IDLE_M: f64 = 5.0;

/// A network with all that the accounts derive from it. The plan's files are written from this.
#[derive(Debug, Clone)]
pub struct Plan {
    pub network: Network,
    /// The segments of the network. Each comes after the one that it leads to.
    pub roads: Vec<Road>,
    /// The loads that are cut, in the order of the loads.
    pub hauls: Vec<Haul>,
    /// The loading points, one for each place, stage and machine.
    pub loading_points: Vec<LoadingSite>,
    /// The cutting areas, in the order of their years. There are none without felling rules.
    pub cutting_areas: Vec<CuttingArea>,
    /// The verdict on each stand, in the order of the lease's stands.
    pub stands: Vec<StandResult>,
    /// The parts that the stands were divided into. A link table has none.
    pub parts: Arc<Vec<Part>>,
    /// The number of each load's machine. It is `None` for a load that is too steep for all.
    pub load_machines: Vec<Option<u8>>,
    /// The status of each load, which is never `PartlyCut`.
    pub load_statuses: Vec<StandStatus>,
    pub crossings: Vec<WaterCrossing>,
    pub hairpins: Vec<Hairpin>,
    pub deliveries: Vec<Delivery>,
    /// The places that break a limit. This is `None` for a designed plan that breaks none, whereas an
    /// evaluated drawing always has a list.
    pub violations: Option<Vec<Violation>>,
    /// The summary's warnings, before they are put into a language.
    pub warnings: Vec<Warning>,
    pub summary: Summary,
    /// What ranks the plan among others of the same lease.
    pub merit: Merit,
}

/// What the check needs to know about roads that the planner drew.
pub struct Drawn {
    /// The drawn lines, whether timber uses them or not.
    pub tracks: Vec<Track>,
    /// The lines that carry no timber.
    pub idle: Vec<Violation>,
}

/// Returns the npv that the accounts give a network, without making the rest of a plan.
pub fn npv_of(
    lease: &Lease,
    network: &Network,
    loads: &[Load],
    felling: Option<&Arc<FellingMap>>,
) -> f64 {
    let (roads, road_from) =
        roads::roads_of(network, loads, &lease.rates, lease.ground().is_none());
    let hauls = hauls::hauls(network, loads, &roads, &road_from, felling);
    Figures::sum(&summary::stage_figures(&roads, &hauls, lease)).npv
}

impl Plan {
    /// Makes the plan of a method's network, and checks it against every limit. A link table has no
    /// `terrain`.
    pub fn new(
        lease: &Lease,
        method: &str,
        network: Network,
        parting: &Parting,
        terrain: Option<&Terrain>,
    ) -> Self {
        let mut plan = Self::unchecked(lease, method, network, parting, terrain);
        let road_violations = match terrain {
            Some(terrain) => plan.check_designed_roads(lease, terrain),
            None => Vec::new(),
        };
        plan.conclude_check(road_violations, parting, lease, terrain);
        plan.violations.take_if(|violations| violations.is_empty());
        plan
    }

    /// Makes the plan of roads that the planner drew. All of them are checked, whether they are used or
    /// not.
    pub fn of_drawing(
        lease: &Lease,
        network: Network,
        parting: &Parting,
        terrain: &Terrain,
        drawn: Drawn,
    ) -> Self {
        let mut plan = Self::unchecked(lease, "evaluate", network, parting, Some(terrain));
        let mut violations = plan.check_roads(&drawn.tracks, lease, terrain, Gauge::DRAWN);
        violations.extend(junctions::of_drawn(&plan.network, &drawn.tracks, terrain));
        let lines = DrawnLines::new(&drawn.tracks);
        let feature_of = |_, start| {
            lines
                .nearest(&plan.network, start)
                .map_or(0, |(_, feature)| feature)
        };
        violations.extend(crowding::violations(
            &plan.network,
            &plan.roads,
            &lease.rates,
            terrain,
            feature_of,
        ));
        violations.extend(drawn.idle);
        plan.conclude_check(violations, parting, lease, Some(terrain));
        plan
    }

    /// Checks the roads that a method designed exactly, and the fixed roads with the tolerance of a
    /// drawing.
    fn check_designed_roads(&self, lease: &Lease, terrain: &Terrain) -> Vec<Violation> {
        let tracks = check::tracks_of(&self.network, &self.roads);
        let is_on_fixed_road =
            |violation: &Violation| self.roads[violation.feature - 1].piece.fixed.is_some();
        let mut violations = self.check_roads(&tracks, lease, terrain, Gauge::EXACT);
        if violations.iter().any(is_on_fixed_road) {
            violations.retain(|violation| !is_on_fixed_road(violation));
            let as_drawn = self.check_roads(&tracks, lease, terrain, Gauge::DRAWN);
            violations.extend(as_drawn.into_iter().filter(is_on_fixed_road));
        }
        violations.extend(junctions::of_designed(&self.network, &self.roads, terrain));
        violations.extend(crowding::violations(
            &self.network,
            &self.roads,
            &lease.rates,
            terrain,
            |road, _| road + 1,
        ));
        violations
    }

    /// Checks `tracks` against the limits of the ground, and the plan's roads against those of their
    /// classes.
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

    /// Adds the loads' violations to those of the roads, and records them all in the plan, in its summary
    /// and in its warnings.
    fn conclude_check(
        &mut self,
        mut violations: Vec<Violation>,
        parting: &Parting,
        lease: &Lease,
        terrain: Option<&Terrain>,
    ) {
        let loads = &parting.loads;
        violations.extend(check::of_hauls(&self.hauls, loads, lease, terrain));
        violations.extend(hairpins::loads_within(&self.hairpins, &self.hauls, lease));
        let ledger = limit_use::ledger_of(&self.roads, &self.hauls, loads, &lease.rates);
        violations.extend(limit_use::violations(
            &ledger,
            &self.network,
            &self.roads,
            &self.hauls,
            loads,
        ));
        let openings = openings::of_plan(&self.hauls, parting, lease);
        violations.extend(openings.iter().filter_map(openings::violation));
        let largest_ha = openings
            .iter()
            .map(|(opening, _)| opening.area_ha)
            .fold(0.0, f64::max);
        self.summary.largest_opening_ha = largest_ha;
        // An area that would be shown as just the limit gets no warning.
        if lease.felling.is_none() && largest_ha.round() > OpeningLimits::USUAL_AREA_HA {
            let area_ha = Amount(largest_ha, 0);
            self.warn(
                lease,
                Warning::LargeOpening {
                    area_ha,
                    usual_ha: OpeningLimits::USUAL_AREA_HA,
                },
            );
        }
        let count_of = |kind: Broken| {
            let of_kind = violations.iter().filter(|violation| violation.kind == kind);
            (kind.code().into(), of_kind.count())
        };
        self.summary.violations = Some(Broken::ALL.into_iter().map(count_of).collect());

        let (idle, broken): (Vec<_>, Vec<_>) = violations
            .iter()
            .partition(|violation| violation.kind.is_idle());
        if !idle.is_empty() {
            let idle_m: f64 = idle.iter().map(|line| line.length_m()).sum();
            let km = Amount(idle_m / 1e3, 2);
            self.warn(lease, Warning::IdleLines { km });
        }
        if !broken.is_empty() {
            let count = broken.len();
            self.warn(lease, Warning::LimitsBroken { count });
        }
        self.violations = Some(violations);
    }

    /// Makes up the accounts of a network, but checks no limit.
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
            earth::set_earth(&mut roads, &network, &lease.rates.classes, terrain);
        }
        let felling = parting.felling.as_ref();
        let mut hauls = hauls::hauls(&network, loads, &roads, &road_from, felling);
        let shapes = parting.shapes();
        for haul in &mut hauls {
            let on_map = shapes.get(haul.load).map(|shape| shape.area_m2() / 1e4);
            haul.area_ha = on_map.unwrap_or_else(|| lease.stands[haul.stand].area_ha());
        }
        let cutting_areas = calendar::set_years(&mut roads, &mut hauls, felling, lease);
        let stages = summary::stage_figures(&roads, &hauls, lease);
        let ledger = limit_use::ledger_of(&roads, &hauls, loads, &lease.rates);
        let (stands, load_statuses) = Assessor::new(
            lease, &network, parting, &roads, &road_from, &hauls, &ledger,
        )
        .assess(&MachineLimits::new(lease, &network, terrain));
        let mut warnings = warnings_of(lease, &network, &roads, &stands, &ledger);
        warnings.extend(parting.warning_of_felled_timber());
        let mut summary = summarise(lease, method, parting, stages, &hauls, &stands, &warnings);
        summary.limits = limit_use::uses(&ledger, lease);
        let merit = Merit {
            imbalance: ledger.imbalance(),
            unserved: network.unserved(loads),
            npv: summary.totals.npv,
        };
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
            loading_points: loading_points::of_hauls(&hauls, &lease.skidding),
            summary,
            merit,
            warnings,
            network,
            roads,
            hauls,
            cutting_areas,
            stands,
            parts: parting.parts.clone(),
            load_machines: loads
                .iter()
                .map(|load| (!load.is_too_steep).then_some(load.machine.number))
                .collect(),
            load_statuses,
            violations: None,
        }
    }

    /// Returns the largest share by which a stage is over the budget, or `None` if none is. A budget of nothing
    /// counts as passed by the whole.
    pub fn share_over_budget(&self) -> Option<f64> {
        let over = self
            .violations
            .iter()
            .flatten()
            .filter(|violation| violation.kind == Broken::Budget);
        let shares = over
            .filter_map(|violation| violation.measure)
            .map(|(spent, budget)| (spent / budget - 1.0).min(1.0));
        shares.reduce(f64::max)
    }

    /// Adds a warning to the plan and to its summary.
    pub fn warn(&mut self, lease: &Lease, warning: Warning) {
        self.warnings.push(warning);
        self.summary.warnings = lease.notes.say(&self.warnings, lease.language);
    }

    /// Returns the places of a road's vertices, in the loaded direction.
    pub fn line(&self, road: &Road) -> impl Iterator<Item = Xy> {
        self.network.line(&road.vertices)
    }

    /// Returns the names of a road's two nodes on a link table, and `None` on a map.
    pub fn ends_of<'a>(&self, road: &Road, lease: &'a Lease) -> Option<[&'a str; 2]> {
        let Site::Links(table) = &lease.site else {
            return None;
        };
        Some([0, 1].map(|end| {
            table.nodes[self.network.vertices[road.vertices[end]].node as usize].as_str()
        }))
    }

    /// Returns the kilometres of road of one status and class, by the stage in which they are built or first used.
    pub fn kilometres(&self, status: RoadStatus, class: Option<usize>) -> Vec<f64> {
        let mut by_stage = vec![0.0; self.summary.stages.len()];
        for road in &self.roads {
            if road.status() == status && road.stated_class() == class {
                by_stage[road.first_stage()] += road.piece.length_m * 1e-3;
            }
        }
        by_stage
    }
}

/// Lists the lease's warnings, and after them those about the plan, apart from its violations.
fn warnings_of(
    lease: &Lease,
    network: &Network,
    roads: &[Road],
    stands: &[StandResult],
    ledger: &Ledger,
) -> Vec<Warning> {
    let mut warnings = lease.notes.warnings.clone();
    let count = missed_stands(lease, stands).count();
    if count > 0 {
        let few = first_few(missed_stands(lease, stands));
        warnings.push(Warning::RequiredUnreached { count, few });
    }
    let results = lease.stands.iter().zip(stands);
    let may_pay = results.filter(|(_, result)| result.topic == StandResult::MAY_PAY);
    let ids = Vec::from_iter(may_pay.map(|(stand, _)| stand.id_with_quarter()));
    if !ids.is_empty() {
        warnings.push(Warning::StandsMayPay {
            count: ids.len(),
            few: first_few(ids),
        });
    }
    warnings.extend(warnings_of_shortfall(ledger, lease));
    let idle_m: f64 = roads
        .iter()
        .filter(|road| road.piece.fixed.is_some() && road.flow_m3() == 0.0)
        .map(|road| road.piece.length_m)
        .sum();
    if idle_m >= LEAST_IDLE_M {
        let km = Amount(idle_m / 1e3, 2);
        warnings.push(Warning::FixedRoadsIdle { km });
    }
    warnings.extend(works::warning_of_default_widths(
        roads,
        &lease.rates.classes,
    ));
    warnings.extend(works::warnings_of_left_out(roads, network, lease));
    warnings
}

/// Lists a warning, with yearly volumes, for each stage that falls short of a demand.
fn warnings_of_shortfall(ledger: &Ledger, lease: &Lease) -> Vec<Warning> {
    let yearly = |volume_m3: f64| Amount(volume_m3 / lease.stages.years, 0);
    let mut warnings = Vec::new();
    for stage in 0..lease.rates.stage_count() {
        for account in ledger.accounts_of(stage) {
            if account.shortfall() > 0.0 {
                warnings.push(Warning::SummerShort {
                    stage: stage + 1,
                    hauled_m3: yearly(account.booked),
                    wanted_m3: yearly(account.limit.bound.amount()),
                });
            }
        }
    }
    warnings
}

fn summarise(
    lease: &Lease,
    method: &str,
    parting: &Parting,
    stages: Vec<StageFigures>,
    hauls: &[Haul],
    results: &[StandResult],
    warnings: &[Warning],
) -> Summary {
    let count_of = |status: StandStatus| {
        let of_status = results.iter().filter(|result| result.status == status);
        (status.code().to_string(), of_status.count())
    };
    Summary {
        format: FORMAT,
        version: env!("CARGO_PKG_VERSION").into(),
        inputs: Inputs::of(lease, parting.sizing.clone()),
        method: method.into(),
        totals: Figures::sum(&stages),
        stands: StandStatus::ALL.into_iter().map(count_of).collect(),
        species: summary::by_species(hauls.iter(), lease),
        stages,
        warnings: lease.notes.say(warnings, lease.language),
        required_unreached: missed_stands(lease, results).count(),
        summer_demand_cost: None,
        largest_opening_ha: 0.0,
        limits: Vec::new(),
        violations: None,
        against: None,
    }
}

/// Yields the ids of the required stands that are not cut whole.
fn missed_stands(lease: &Lease, results: &[StandResult]) -> impl Iterator<Item = String> {
    let stands = lease.stands.iter().zip(results);
    stands
        .filter(|(stand, result)| stand.required && result.is_missed())
        .map(|(stand, _)| stand.id_with_quarter())
}
