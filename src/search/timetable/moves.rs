//! The changes that a timetable tries. A *time* is a stage and a season, or none for a load that stands.

use super::choices::Booking;
use super::roads::NO_ROAD;
use super::state::{Timetable, stage_of};
use crate::model::Season;
use crate::search::chance::draw_early;

type HarvestTime = Option<(usize, Season)>;

/// Tries one move for each load.
pub fn make_pass(timetable: &mut Timetable) {
    let tuning = timetable.tuning;
    for &load in &timetable.choices.loads {
        let draw = timetable.random.f64();
        if draw < tuning.branch_rate {
            retime_branch(timetable, load);
        } else if draw < tuning.branch_rate + tuning.swap_rate {
            swap(timetable, load);
        } else {
            rebook(timetable, load);
        }
    }
}

/// Tries another time or another loading point for a load. If its opening is then unlawful, other loads of that
/// opening give way. Each takes the time that the load has left, or a random one.
fn rebook(timetable: &mut Timetable, load: usize) {
    let old_time = time_of(timetable, load);
    let time = draw_time(timetable, load);
    let booking = booking_for(timetable, load, time);
    if booking == timetable.bookings()[load] {
        return;
    }
    timetable.propose(load, booking);
    let mut rivals_left = timetable.tuning.most_rivals;
    while !timetable.are_proposals_lawful() {
        let rival = draw_rival(timetable);
        let Some(rival) = rival.filter(|&rival| rivals_left > 0 && !timetable.is_proposed(rival))
        else {
            return timetable.withdraw();
        };
        rivals_left -= 1;
        let time = if timetable.random.bool() {
            old_time
        } else {
            draw_time(timetable, rival)
        };
        let booking = booking_for(timetable, rival, time);
        timetable.propose(rival, booking);
    }
    timetable.decide();
}

/// Tries to exchange the times of two loads, which needs no room in a stage that is full.
fn swap(timetable: &mut Timetable, load: usize) {
    let loads = &timetable.choices.loads;
    let near = if timetable.random.bool() {
        draw_neighbour(timetable, load)
    } else {
        None
    };
    let other = near.unwrap_or_else(|| loads[timetable.random.usize(..loads.len())]);
    let (time, other_time) = (time_of(timetable, load), time_of(timetable, other));
    if time == other_time || timetable.choices.points[other].is_empty() {
        return;
    }
    for (load, time) in [(load, other_time), (other, time)] {
        let booking = booking_for(timetable, load, time);
        timetable.propose(load, booking);
    }
    decide_if_lawful(timetable);
}

/// Draws a branch that holds the load, and moves all its loads of the same stage to another time. Half the time,
/// those of that other stage take their place. Loads that share a road must move together, since the road's cost
/// moves only with the last of them.
fn retime_branch(timetable: &mut Timetable, load: usize) {
    let choices = timetable.choices;
    // Small branches are drawn far more often, so that each size gets about the same work.
    let most_loads = (timetable.tuning.usual_branch / timetable.random.f64())
        .min(timetable.tuning.largest_branch);
    let loads_behind =
        |road| choices.loads_on(road..timetable.roads.roads[road as usize].end_of_branch);
    let mut top = choices.points[load][0].road;
    while let onward = timetable.roads.onward(top)
        && onward != NO_ROAD
        && loads_behind(onward).len() as f64 <= most_loads
    {
        top = onward;
    }
    let members = &choices.loads[loads_behind(top)];
    let old_time = time_of(timetable, load);
    let new_time = draw_time(timetable, load);
    if members.len() < 2 || members.len() as f64 > most_loads || new_time == old_time {
        return;
    }
    let [old_stage, new_stage] = [old_time, new_time].map(|time| time.map(|(stage, _)| stage));
    let exchanges = timetable.random.bool();
    for &member in members {
        let present = timetable.bookings()[member];
        let time = match stage_of(present) {
            // A change of the season alone is for the whole branch, since its roads have one season in all stages.
            Some(stage) if old_stage == new_stage => new_time.map(|(_, season)| (stage, season)),
            stage if stage == old_stage => new_time,
            stage if stage == new_stage && exchanges => old_time,
            _ => continue,
        };
        let booking = booking_at(
            timetable,
            member,
            time,
            present.map_or(0, |booking| booking.point),
        );
        if booking != present {
            timetable.propose(member, booking);
        }
    }
    decide_if_lawful(timetable);
}

fn decide_if_lawful(timetable: &mut Timetable) {
    if timetable.are_proposals_lawful() {
        timetable.decide();
    } else {
        timetable.withdraw();
    }
}

#[inline]
fn time_of(timetable: &Timetable, load: usize) -> HarvestTime {
    timetable.bookings()[load].map(|booking| (booking.stage.into(), booking.season))
}

/// Draws a time for a load. A neighbour's is the likeliest to gain, since they share a road and an edge. The
/// next likeliest is a stage beside its present one.
#[inline]
fn draw_time(timetable: &mut Timetable, load: usize) -> HarvestTime {
    let task = timetable.context.task;
    let present = time_of(timetable, load);
    if timetable.random.f64() < timetable.tuning.neighbour_share
        && let Some(neighbour) = draw_neighbour(timetable, load)
    {
        return time_of(timetable, neighbour);
    }
    let random = &mut timetable.random;
    let stage_count = task.rates.stage_count();
    // The stage after the last stands for none.
    let stage = match present {
        Some((stage, _)) if random.bool() => (stage + random.usize(..3)).saturating_sub(1),
        _ => random.usize(task.loads[load].earliest_stage..=stage_count),
    };
    let season = match present {
        Some((present_stage, season)) if stage != present_stage => season,
        _ => Season::ALL[random.usize(..2)],
    };
    (stage < stage_count).then_some((stage, season))
}

/// Draws one of the loads that are near a load on the ground or, without felling rules, by road.
#[inline]
fn draw_neighbour(timetable: &mut Timetable, load: usize) -> Option<usize> {
    let context = timetable.context;
    let random = &mut timetable.random;
    if let Some(map) = context.task.felling
        && let Some(&plot) = random.choice(&map.plots[load].neighbours)
    {
        return Some(plot as usize).filter(|&plot| plot < map.load_count());
    }
    let count = context.neighbours.of(load).count();
    context
        .neighbours
        .of(load)
        .nth(random.usize(..count.max(1)))
}

/// Draws one of the other loads of the opening that has just been refused.
fn draw_rival(timetable: &mut Timetable) -> Option<usize> {
    let rivals = timetable.openings.as_ref()?.rivals();
    draw_early(rivals, timetable.tuning.rival_draws, &mut timetable.random)
}

/// Books a load at a time. Of two loading points, its present one and a random one, it takes one whose road is
/// used in that stage anyway. If both or neither are, chance decides.
#[inline]
fn booking_for(timetable: &mut Timetable, load: usize, time: HarvestTime) -> Option<Booking> {
    let (stage, _) = time?;
    let points = &timetable.choices.points[load];
    let present = timetable.bookings()[load];
    let present_point = present.map_or(0, |booking| booking.point);
    let other_point = timetable.random.u8(..points.len() as u8);
    let is_open = |point: u8| {
        timetable
            .roads
            .is_used_in(points[usize::from(point)].road, stage)
    };
    let takes_other = match (is_open(present_point), is_open(other_point)) {
        _ if stage_of(present) == Some(stage) => true,
        (true, false) => false,
        (false, true) => true,
        _ => timetable.random.bool(),
    };
    booking_at(
        timetable,
        load,
        time,
        if takes_other {
            other_point
        } else {
            present_point
        },
    )
}

/// Books a load at a loading point, and at the time nearest to `time` that its stand allows.
#[inline]
fn booking_at(timetable: &Timetable, load: usize, time: HarvestTime, point: u8) -> Option<Booking> {
    let task = timetable.context.task;
    let load = &task.loads[load];
    let (stage, season) = time?;
    Some(Booking {
        point,
        stage: stage.max(load.earliest_stage) as u8,
        season: if task.rates.is_flexible(load) {
            season
        } else {
            load.season.unwrap_or_default()
        },
    })
}
