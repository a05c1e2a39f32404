//! The check of every limit, which each plan passes before it is written, whoever drew it.
//!
//! It measures the finished lines again and trusts nothing that the method knew about them.

use rayon::prelude::*;

use super::hauls::Haul;
use super::network::Network;
use super::roads::Road;
use super::summary::StageFigures;
use super::track::{Leg, Track};
use super::violations::{Broken, Violation};
use crate::geometry::Segment;
use crate::model::{DrawnLine, Hindrance, Lease, Load, Piece, Rates, Turning};
use crate::terrain::{SkidView, Terrain};

/// The search counts volumes rounded down, by far less than this in all.
pub const BOOKED_M3: f64 = 1.0;

/// How closely lines are judged.
#[derive(Debug, Clone, Copy)]
pub struct Gauge {
    /// Grades and bends that are shorter than this are no fault.
    span_m: f64,
    /// How far off a vertex may be.
    pub rounding_m: f64,
}

impl Gauge {
    /// For the lines of a method, each piece and vertex of which must hold.
    pub const EXACT: Self = Self {
        span_m: 0.0,
        rounding_m: 0.0,
    };
    /// For lines that were drawn or surveyed. A timber truck is about 20 m long, and feels nothing of
    /// the jitter between closer vertices.
    pub const DRAWN: Self = Self {
        span_m: 20.0,
        rounding_m: DrawnLine::ROUNDING_M,
    };
}

/// A broken limit on some legs of a track.
struct Fault {
    kind: Broken,
    legs: std::ops::Range<usize>,
    measure: Option<(f64, f64)>,
}

fn legs_of(network: &Network, road: &Road, feature: usize) -> impl Iterator<Item = Leg> {
    road.vertices.windows(2).filter_map(move |ends| {
        let (segment, lifts_m) = network
            .piece_from(ends[0])
            .filter(|_| road.piece.is_new())?;
        Some(Leg {
            segment,
            ends: [ends[0], ends[1]],
            lifts_m,
            feature,
        })
    })
}

/// The new roads of a plan, in the loaded direction. Their features are the roads' ids.
pub fn tracks_of(network: &Network, roads: &[Road]) -> Vec<Track> {
    let legs = Vec::from_iter(
        roads
            .iter()
            .zip(1..)
            .flat_map(|(road, feature)| legs_of(network, road, feature)),
    );
    let feeders = network.feeders();
    Track::join(&legs, |vertex| feeders[vertex].len() > 1)
}

/// Grades that some class would allow in some direction, but not the road's own in that of its timber.
pub fn of_classes(
    network: &Network,
    roads: &[Road],
    rates: &Rates,
    terrain: &Terrain,
    gauge: Gauge,
) -> Vec<Violation> {
    let of_road = |(place, road): (usize, &Road)| {
        let (track, limits) = (
            Track::new(legs_of(network, road, place + 1).collect()),
            rates.classes[road.class].limits,
        );
        let fault = |leg: usize| {
            let (rise_pct, judged_pct) = rises_pct(&track, leg, terrain, gauge);
            let measure = Some((rise_pct.abs(), limits.on_rise(rise_pct)));
            (terrain.rules.allows_grade(judged_pct.abs()) && !limits.allow_rise(judged_pct))
                .then_some(Fault {
                    kind: Broken::Grade,
                    legs: leg..leg + 1,
                    measure,
                })
        };
        merged(
            &track,
            (0..track.legs.len()).filter_map(fault).collect(),
            gauge,
        )
    };
    roads
        .par_iter()
        .enumerate()
        .filter(|_| terrain.rules.has_several_limits())
        .flat_map_iter(of_road)
        .collect()
}

/// No-go areas, nodata, grade, depth, side slope and radius.
pub fn of_tracks(tracks: &[Track], terrain: &Terrain, gauge: Gauge) -> Vec<Violation> {
    let of_track = |track: &Track| {
        let mut faults: Vec<_> = (0..track.legs.len())
            .flat_map(|leg| on_leg(track, leg, terrain, gauge))
            .collect();
        if let Some(turning) = terrain.rules.turning() {
            faults.extend(
                (1..track.legs.len()).filter_map(|leg| before_leg(track, leg, turning, gauge)),
            );
        }
        merged(track, faults, gauge)
    };
    tracks.par_iter().flat_map_iter(of_track).collect()
}

/// For lines that carry no timber: `kind_of` tells what is wrong with each leg.
pub fn of_idle_tracks(tracks: &[Track], kind_of: impl Fn(&Leg) -> Broken) -> Vec<Violation> {
    let of_track = |track: &Track| {
        let fault = |(place, leg): (usize, &Leg)| Fault {
            kind: kind_of(leg),
            legs: place..place + 1,
            measure: None,
        };
        merged(
            track,
            track.legs.iter().enumerate().map(fault).collect(),
            Gauge::EXACT,
        )
    };
    tracks.iter().flat_map(of_track).collect()
}

/// The rise that a truck feels on a leg, and that rise less what rounding may have added.
fn rises_pct(track: &Track, leg: usize, terrain: &Terrain, gauge: Gauge) -> (f64, f64) {
    let (start_m, length_m) = (track.stations_m[leg], track.legs[leg].segment.length());
    let rise_pct = |[from_m, to_m]: [f64; 2]| {
        let [from, to] = [from_m, to_m]
            .map(|station_m| track.at(station_m))
            .map(|(at, lift_m)| terrain.height(at).map(|ground_m| ground_m + lift_m));
        from.zip(to)
            .map_or(0.0, |(from, to)| 100.0 * (to - from) / (to_m - from_m))
    };
    let (own_pct, felt_pct) = (
        rise_pct([start_m, start_m + length_m]),
        rise_pct(track.window(start_m + length_m / 2.0, gauge.span_m.max(length_m))),
    );
    let grade_pct = own_pct.abs().min(felt_pct.abs());
    // On a slope of 25 %, the rounding of a vertex changes its height by a quarter as much.
    let doubt_pct = 100.0 * gauge.rounding_m / 4.0 / length_m;
    (
        grade_pct.copysign(felt_pct),
        (grade_pct - doubt_pct).max(0.0).copysign(felt_pct),
    )
}

fn on_leg(
    track: &Track,
    leg: usize,
    terrain: &Terrain,
    gauge: Gauge,
) -> impl Iterator<Item = Fault> {
    let (
        rules,
        Leg {
            segment, lifts_m, ..
        },
    ) = (terrain.rules, track.legs[leg]);
    let (mut footing, (rise_pct, judged_pct)) = (
        terrain.survey_lifted(segment, lifts_m).footing,
        rises_pct(track, leg, terrain, gauge),
    );
    footing.depth_m -= gauge.rounding_m;
    footing.side_pct -= 5.0 * gauge.rounding_m;
    rules
        .hindrances(&Piece::NONE.rising(judged_pct), footing)
        .map(move |hindrance| {
            let (kind, measure) = match hindrance {
                Hindrance::Grade(_) => (
                    Broken::Grade,
                    Some((rise_pct.abs(), rules.limits.grade_pct)),
                ),
                Hindrance::Depth(depth_m) => (Broken::Depth, Some((depth_m, rules.max_depth_m))),
                Hindrance::SideSlope(side_pct) => (
                    Broken::SideSlope,
                    Some((side_pct, rules.max_side_slope_pct)),
                ),
                Hindrance::NoGo => (Broken::NoGo, None),
                Hindrance::NoData => (Broken::NoData, None),
            };
            Fault {
                kind,
                legs: leg..leg + 1,
                measure,
            }
        })
}

/// The bend between a leg and the one before it.
fn before_leg(track: &Track, leg: usize, turning: Turning, gauge: Gauge) -> Option<Fault> {
    let (back, ahead) = (track.legs[leg - 1].segment, track.legs[leg].segment);
    let mut radius_m = Turning::radius_between(back.0 - back.1, ahead.1 - ahead.0);
    if back.length().min(ahead.length()) < gauge.span_m {
        let [from_m, to_m] = track.window(track.stations_m[leg], 2.0 * gauge.span_m);
        let middle = track.at((from_m + to_m) / 2.0).0;
        let felt_m =
            Turning::radius_through(track.at(from_m).0 - middle, track.at(to_m).0 - middle);
        radius_m = radius_m.max(if to_m - from_m < gauge.span_m {
            f64::INFINITY
        } else {
            felt_m
        });
    }
    // A gentle bend magnifies the rounding of its vertex a few times.
    (!turning.allows_radius(radius_m + 5.0 * gauge.rounding_m)).then(|| Fault {
        kind: Broken::Radius,
        legs: leg - 1..leg + 1,
        measure: Some((radius_m, turning.radius_m())),
    })
}

/// Faults of one kind on one feature are one violation, unless a span of sound road parts them.
fn merged(track: &Track, faults: Vec<Fault>, gauge: Gauge) -> Vec<Violation> {
    let feature = |fault: &Fault| track.legs[fault.legs.start].feature;
    let mut runs: Vec<Fault> = Vec::new();
    let mut last_of_kind = [None; Broken::ALL.len()];
    for fault in faults {
        let continues = |&run: &usize| {
            let gap_m = track.stations_m[fault.legs.start] - track.stations_m[runs[run].legs.end];
            feature(&runs[run]) == feature(&fault) && gap_m <= gauge.span_m
        };
        let last = &mut last_of_kind[fault.kind as usize];
        match last.filter(continues).map(|run| &mut runs[run]) {
            Some(run) => {
                run.legs.end = fault.legs.end;
                let is_worse = (fault.measure > run.measure) == (fault.kind != Broken::Radius);
                run.measure = if is_worse { fault.measure } else { run.measure };
            }
            None => {
                *last = Some(runs.len());
                runs.push(fault);
            }
        }
    }
    let violation = |run: Fault| {
        let ends = track.legs[run.legs.clone()].iter().map(|leg| leg.segment.1);
        let line = std::iter::once(track.legs[run.legs.start].segment.0)
            .chain(ends)
            .collect();
        Violation {
            kind: run.kind,
            line,
            feature: feature(&run),
            measure: run.measure,
        }
    };
    runs.into_iter().map(violation).collect()
}

/// Skidding within `reach_m`, and stages. The features are the stands' rows.
pub fn of_hauls(
    hauls: &[Haul],
    loads: &[Load],
    stages: &[StageFigures],
    lease: &Lease,
    terrain: Option<&Terrain>,
    reach_m: f64,
) -> Vec<Violation> {
    let of_haul = |haul: &Haul| {
        let Segment(centre, loading_point) = haul.trail;
        let is_barred = terrain.is_some_and(|terrain| {
            !SkidView::new(&terrain.obstacles, &loads[haul.load], reach_m).reaches(loading_point)
        });
        let is_overcut = stages[haul.stage].figures.volume_m3 > lease.rates.room_m3() + BOOKED_M3;
        let stand = &lease.stands[haul.stand];
        let is_untimely = haul.stage < stand.stage || stand.season == Some(haul.season.other());
        let violation = |kind, measure| Violation {
            kind,
            line: vec![centre, loading_point],
            feature: haul.stand + 1,
            measure,
        };
        let too_far = Some((haul.farthest_m, reach_m));
        [
            is_barred.then(|| violation(Broken::Skidding, too_far)),
            (is_overcut || is_untimely).then(|| violation(Broken::Timing, None)),
        ]
    };
    hauls
        .par_iter()
        .flat_map_iter(of_haul)
        .flatten_iter()
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Raster, Xy, xy};
    use crate::model::TerrainRules;
    use crate::terrain::samples::{GRID, RULES};

    fn judged(line: &[Xy], heights: impl Fn(Xy) -> f64, gauge: Gauge) -> Vec<(Broken, f64)> {
        let values = (0..GRID.cells())
            .map(|cell| heights(GRID.centre_of(cell)) as f32)
            .collect();
        let rules = TerrainRules {
            min_radius_m: 20.0,
            ..RULES
        };
        let terrain = Terrain::new(
            GRID,
            rules,
            Some(Raster { grid: GRID, values }.into()),
            None,
            &[],
        );
        let leg = |(segment, node)| Leg {
            segment,
            ends: [node, node + 1],
            lifts_m: [0.0; 2],
            feature: 1,
        };
        let tracks = Track::join(
            &Segment::along(line).zip(0..).map(leg).collect::<Vec<_>>(),
            |_| false,
        );
        let found = of_tracks(&tracks, &terrain, gauge).into_iter();
        found
            .map(|own| (own.kind, (own.measure.unwrap().0 * 10.0).round() / 10.0))
            .collect()
    }

    /// A half circle with a vertex every metre.
    fn hairpin(radius_m: f64) -> Vec<Xy> {
        let at = |metre: usize| {
            xy(
                (metre as f64 / radius_m).cos(),
                (metre as f64 / radius_m).sin(),
            )
        };
        (0..(3.1 * radius_m) as usize)
            .map(|metre| xy(300.0, 300.0) + at(metre) * radius_m)
            .collect()
    }

    #[test]
    fn jitter_between_close_vertices_is_no_bend_and_no_grade() {
        let fix = |place: usize| xy(100.0 + 2.0 * place as f64, 300.0 + (place % 2) as f64);
        let track: Vec<_> = (0..150).map(fix).collect();
        // Each step goes 1 m up or down a side slope of 40 % in √5 m, and turns by 2 × atan(1 / 2).
        let side_slope = |at: Xy| 0.4 * at.y;
        let exact = [(Broken::Grade, 17.9), (Broken::Radius, 2.2)];
        assert_eq!(judged(&track, side_slope, Gauge::EXACT), exact);
        assert_eq!(judged(&track, side_slope, Gauge::DRAWN), []);
    }

    #[test]
    fn a_tight_curve_or_a_steep_run_is_one_violation_however_many_vertices_it_has() {
        assert_eq!(
            judged(&hairpin(15.0), |_| 0.0, Gauge::DRAWN),
            [(Broken::Radius, 15.0)]
        );
        assert_eq!(judged(&hairpin(21.0), |_| 0.0, Gauge::DRAWN), []);
        let uphill: Vec<_> = (100..400).map(|x| xy(x as f64, 300.0)).collect();
        assert_eq!(
            judged(&uphill, |at| 0.12 * at.x, Gauge::DRAWN),
            [(Broken::Grade, 12.0)]
        );
    }
}
