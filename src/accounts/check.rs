//! The check of every limit, which each plan passes before it is written, whoever drew it.
//!
//! It measures the finished lines again and trusts nothing that the method knew about them.

use rayon::prelude::*;

use super::hauls::Haul;
use super::network::Network;
use super::roads::Road;

use super::track::{Leg, Track};
use super::violations::{Broken, Violation};
use crate::geometry::Segment;
use crate::model::{DrawnLine, Hindrance, Lease, Load, Piece, Rates, TrailFault, Turning};
use crate::terrain::{SkidView, Terrain};

/// How closely lines are judged.
#[derive(Debug, Clone, Copy)]
pub struct Gauge {
    /// Grades and bends that are shorter than this are no violation.
    pub(super) span_m: f64,
    /// How far a vertex may lie from where it was meant to be.
    pub rounding_m: f64,
}

impl Gauge {
    /// The gauge for the lines of a method, each piece and vertex of which must hold.
    pub const EXACT: Self = Self {
        span_m: 0.0,
        rounding_m: 0.0,
    };
    /// The gauge for lines that were drawn or surveyed. A timber truck is about 20 m long, and feels
    /// nothing of the jitter between closer vertices.
    pub const DRAWN: Self = Self {
        span_m: 20.0,
        rounding_m: DrawnLine::ROUNDING_M,
    };
}

/// A broken limit on consecutive legs of a track, before it is merged with its neighbours.
struct LegViolation {
    kind: Broken,
    legs: std::ops::Range<usize>,
    /// The worst value and its limit, for a limit that is a number.
    measure: Option<(f64, f64)>,
}

/// The rise of a leg in per cent, which is negative downhill.
struct Rise {
    /// The rise that a truck feels, which is the one that is reported.
    felt_pct: f64,
    /// The felt rise less what the rounding of vertices may have added, which is the one held against limits.
    judged_pct: f64,
}

/// Returns the legs of a new road, in the loaded direction. An existing road is not checked, and has none.
fn legs_of(network: &Network, road: &Road, feature: usize) -> Vec<Leg> {
    if !road.piece.is_new() {
        return Vec::new();
    }
    let leg = |ends: &[usize]| {
        let (segment, lifts_m) = network.piece_from(ends[0])?;
        Some(Leg {
            segment,
            ends: [ends[0], ends[1]],
            lifts_m,
            feature,
        })
    };
    road.vertices.windows(2).filter_map(leg).collect()
}

/// Returns the new roads of a plan as tracks, in the loaded direction. The legs' features are the roads'
/// ids, from 1.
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

/// Finds the grades that some class would allow in some direction, but that the road's class does not allow
/// in the direction of its timber. [`of_tracks`] finds those that no class allows.
pub fn of_classes(
    network: &Network,
    roads: &[Road],
    rates: &Rates,
    terrain: &Terrain,
    gauge: Gauge,
) -> Vec<Violation> {
    // If every class has the same limit both ways, `of_tracks` finds all that there is.
    if !terrain.rules.has_several_limits() {
        return Vec::new();
    }
    let of_road = |(number, road): (usize, &Road)| {
        let track = Track::new(legs_of(network, road, number + 1));
        let limits = rates.classes[road.class].limits;
        let mut on_legs = Vec::new();
        for leg in 0..track.legs.len() {
            let rise = rise_of(&track, leg, terrain, gauge);
            if terrain.rules.allows_grade(rise.judged_pct.abs())
                && !limits.allow_rise(rise.judged_pct)
            {
                on_legs.push(LegViolation {
                    kind: Broken::Grade,
                    legs: leg..leg + 1,
                    measure: Some((rise.felt_pct.abs(), limits.on_rise(rise.felt_pct))),
                });
            }
        }
        merged(&track, on_legs, gauge)
    };
    roads
        .par_iter()
        .enumerate()
        .flat_map_iter(of_road)
        .collect()
}

/// Checks tracks against the limits of the ground: no-go areas, nodata, grade, depth, side slope and radius.
pub fn of_tracks(tracks: &[Track], terrain: &Terrain, gauge: Gauge) -> Vec<Violation> {
    let of_track = |track: &Track| {
        let mut on_legs: Vec<_> = (0..track.legs.len())
            .flat_map(|leg| check_leg(track, leg, terrain, gauge))
            .collect();
        if let Some(turning) = terrain.rules.turning() {
            on_legs.extend(
                (1..track.legs.len()).filter_map(|leg| check_bend(track, leg, turning, gauge)),
            );
        }
        merged(track, on_legs, gauge)
    };
    tracks.par_iter().flat_map_iter(of_track).collect()
}

/// Reports tracks that carry no timber. `kind_of` tells whether a leg is disconnected or only unused.
pub fn of_idle_tracks(tracks: &[Track], kind_of: impl Fn(&Leg) -> Broken) -> Vec<Violation> {
    let of_track = |track: &Track| {
        let on_legs = track
            .legs
            .iter()
            .enumerate()
            .map(|(number, leg)| LegViolation {
                kind: kind_of(leg),
                legs: number..number + 1,
                measure: None,
            });
        merged(track, on_legs.collect(), Gauge::EXACT)
    };
    tracks.iter().flat_map(of_track).collect()
}

/// Measures the rise of a leg. A truck feels the lesser of the leg's own grade and the grade over the
/// gauge's span around it. Where a height is unknown, the road counts as level.
fn rise_of(track: &Track, leg: usize, terrain: &Terrain, gauge: Gauge) -> Rise {
    let start_m = track.stations_m[leg];
    let length_m = track.legs[leg].segment.length();
    let height_at = |station_m: f64| {
        let (at, lift_m) = track.at(station_m);
        Some(terrain.height(at)? + lift_m)
    };
    let rise_pct = |[from_m, to_m]: [f64; 2]| match (height_at(from_m), height_at(to_m)) {
        (Some(from), Some(to)) => 100.0 * (to - from) / (to_m - from_m),
        _ => 0.0,
    };
    let leg_pct = rise_pct([start_m, start_m + length_m]);
    let span_pct = rise_pct(track.window(start_m + length_m / 2.0, gauge.span_m.max(length_m)));
    let grade_pct = leg_pct.abs().min(span_pct.abs());
    // On a slope of 25 %, the rounding of a vertex changes its height by a quarter as much.
    let doubt_pct = 100.0 * gauge.rounding_m / 4.0 / length_m;
    Rise {
        felt_pct: grade_pct.copysign(span_pct),
        judged_pct: (grade_pct - doubt_pct).max(0.0).copysign(span_pct),
    }
}

/// Yields each limit of the ground that one leg breaks.
fn check_leg(
    track: &Track,
    leg: usize,
    terrain: &Terrain,
    gauge: Gauge,
) -> impl Iterator<Item = LegViolation> {
    let rules = terrain.rules;
    let Leg {
        segment, lifts_m, ..
    } = track.legs[leg];
    let rise = rise_of(track, leg, terrain, gauge);
    let mut footing = terrain.survey_lifted(segment, lifts_m).footing;
    // What the rounding of the vertices may have added is forgiven.
    footing.depth_m -= gauge.rounding_m;
    footing.side_pct -= 5.0 * gauge.rounding_m;
    rules
        .hindrances(&Piece::NONE.rising(rise.judged_pct), footing)
        .map(move |hindrance| {
            let (kind, measure) = match hindrance {
                Hindrance::Grade(_) => (
                    Broken::Grade,
                    Some((rise.felt_pct.abs(), rules.limits.grade_pct)),
                ),
                Hindrance::Depth(depth_m) => (Broken::Depth, Some((depth_m, rules.max_depth_m))),
                Hindrance::SideSlope(side_pct) => (
                    Broken::SideSlope,
                    Some((side_pct, rules.max_side_slope_pct)),
                ),
                Hindrance::NoGo => (Broken::NoGo, None),
                Hindrance::NoData => (Broken::NoData, None),
            };
            LegViolation {
                kind,
                legs: leg..leg + 1,
                measure,
            }
        })
}

/// Checks the radius of the bend between a leg and the one before it.
fn check_bend(track: &Track, leg: usize, turning: Turning, gauge: Gauge) -> Option<LegViolation> {
    let (back, ahead) = (track.legs[leg - 1].segment, track.legs[leg].segment);
    let mut radius_m = Turning::radius_between(back.0 - back.1, ahead.1 - ahead.0);
    // Between short legs a sharp corner may be only jitter, so the bend over a span each way counts too.
    if back.length().min(ahead.length()) < gauge.span_m {
        let [from_m, to_m] = track.window(track.stations_m[leg], 2.0 * gauge.span_m);
        let felt_m = if to_m - from_m < gauge.span_m {
            // The whole track is shorter than a truck.
            f64::INFINITY
        } else {
            let [from, middle, to] =
                [from_m, (from_m + to_m) / 2.0, to_m].map(|station_m| track.at(station_m).0);
            Turning::radius_through(from - middle, to - middle)
        };
        radius_m = radius_m.max(felt_m);
    }
    // A gentle bend magnifies the rounding of its vertex a few times.
    if turning.allows_radius(radius_m + 5.0 * gauge.rounding_m) {
        return None;
    }
    Some(LegViolation {
        kind: Broken::Radius,
        legs: leg - 1..leg + 1,
        measure: Some((radius_m, turning.radius_m())),
    })
}

/// Joins the violations of one kind on one feature into one, with the worst of their values, unless more
/// than the gauge's span of sound road parts them. Those of each kind must come in order along the track.
fn merged(track: &Track, on_legs: Vec<LegViolation>, gauge: Gauge) -> Vec<Violation> {
    let feature = |violation: &LegViolation| track.legs[violation.legs.start].feature;
    let mut runs: Vec<LegViolation> = Vec::new();
    let mut last_of_kind = [None; Broken::ALL.len()];
    for next in on_legs {
        let continues = |&run: &usize| {
            let gap_m = track.stations_m[next.legs.start] - track.stations_m[runs[run].legs.end];
            feature(&runs[run]) == feature(&next) && gap_m <= gauge.span_m
        };
        let last = &mut last_of_kind[next.kind as usize];
        match last.filter(continues).map(|run| &mut runs[run]) {
            Some(run) => {
                run.legs.end = next.legs.end;
                // A smaller radius is worse; for every other limit, a greater value is.
                let is_worse = (next.measure > run.measure) == (next.kind != Broken::Radius);
                if is_worse {
                    run.measure = next.measure;
                }
            }
            None => {
                *last = Some(runs.len());
                runs.push(next);
            }
        }
    }
    let violation = |run: LegViolation| {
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

/// Checks that each load can be skidded to its loading point, and that it is cut in a stage and a season that
/// its stand allows. The violations' features are the stands' rows, from 1.
pub fn of_hauls(
    hauls: &[Haul],
    loads: &[Load],
    lease: &Lease,
    terrain: Option<&Terrain>,
) -> Vec<Violation> {
    let of_haul = |haul: &Haul| {
        let load = &loads[haul.load];
        let Segment(centre, loading_point) = haul.trail;
        let fault = terrain.and_then(|terrain| SkidView::new(terrain, load).fault(loading_point));

        let stand = &lease.stands[haul.stand];
        let is_untimely =
            haul.stage < stand.earliest_stage || stand.season == Some(haul.season.other());
        let violation = |kind, measure| Violation {
            kind,
            line: vec![centre, loading_point],
            feature: haul.stand + 1,
            measure,
        };
        let mut violations = Vec::new();
        violations.extend(fault.map(|fault| match fault {
            TrailFault::TooFar(_) | TrailFault::Barred => violation(
                Broken::Skidding,
                Some((haul.farthest_m, load.machine.reach_m)),
            ),
            _ => violation(
                Broken::Machine,
                fault.measured().zip(load.machine.limit_of(fault)),
            ),
        }));
        if is_untimely {
            violations.push(violation(Broken::Timing, None));
        }
        violations
    };
    hauls.par_iter().flat_map_iter(of_haul).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Raster, Xy, xy};
    use crate::model::TerrainRules;
    use crate::terrain::samples::{GRID, RULES};

    /// Checks a line with a least radius of 20 m, and returns each violation's kind and worst value.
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
        let rounded = |violation: Violation| {
            let (worst, _) = violation.measure.unwrap();
            (violation.kind, (worst * 10.0).round() / 10.0)
        };
        of_tracks(&tracks, &terrain, gauge)
            .into_iter()
            .map(rounded)
            .collect()
    }

    /// Returns a half circle with a vertex every metre.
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
