//! Takes the jitter out of GPS tracks, which would add length, bends and thousands of junctions.
//!
//! Fixes that lie close together and zigzag become their mean. Any other line stays as it is drawn.

use geo::LineString;

use crate::geometry::{Segment, Vector, Xy};

/// A receiver that stands still wanders within this distance.
const PARKED_M: f64 = 50.0;
/// The track of a parked receiver is longer than this many times `PARKED_M`.
const PARKED_LAPS: f64 = 10.0;
/// A receiver that moves is off by less than this distance.
const MOVING_M: f64 = 12.0;
/// The fixes of a moving receiver turn by more than 45° at least this often within `MOVING_M`.
const SHARP_TURNS: usize = 3;

/// Returns the line with the tangles of stops averaged out first, and then the zigzags of driving.
pub fn without_jitter(line: &LineString) -> LineString {
    let is_tangle = |fixes: &[Xy]| {
        Segment::along(fixes).map(Segment::length).sum::<f64>() > PARKED_LAPS * PARKED_M
    };
    let is_zigzag = |fixes: &[Xy]| {
        let is_sharp = |corner: &&[Xy]| {
            let incoming = corner[1] - corner[0];
            let outgoing = corner[2] - corner[1];
            incoming.dot(outgoing) < incoming.cross(outgoing).abs()
        };
        fixes.windows(3).filter(is_sharp).count() >= SHARP_TURNS
    };
    let without_stops = averaged(&line.0, PARKED_M, is_tangle);
    averaged(&without_stops, MOVING_M, is_zigzag).into()
}

/// Splits the line into runs of fixes that each lie within `reach_m` of the mean of those before
/// them, and replaces each run that `is_jitter` by its mean. The ends stay, so that the line still
/// meets the lines that it met.
fn averaged(line: &[Xy], reach_m: f64, is_jitter: impl Fn(&[Xy]) -> bool) -> Vec<Xy> {
    let [first, inner @ .., last] = line else {
        return line.to_vec();
    };
    let mut smoothed = vec![*first];
    let mut rest = inner;
    while let [start, ..] = rest {
        let mut mean = *start;
        let mut count = 1;
        while let Some(&fix) = rest.get(count).filter(|fix| fix.distance(mean) <= reach_m) {
            count += 1;
            mean = mean + (fix - mean) / count as f64;
        }
        let (fixes, after) = rest.split_at(count);
        if is_jitter(fixes) {
            smoothed.push(mean);
        } else {
            smoothed.extend(fixes);
        }
        rest = after;
    }
    smoothed.push(*last);
    smoothed.dedup();
    smoothed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::xy;

    fn length_m(line: &LineString) -> f64 {
        Segment::along(&line.0).map(Segment::length).sum()
    }

    #[test]
    fn a_kilometre_with_a_stop_and_jitter_is_a_kilometre() {
        for (seed, step_m) in [(1, 0.5), (2, 1.0), (3, 2.0)] {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut fix = |x: f64| xy(x + 8.0 * random.f64() - 4.0, 8.0 * random.f64() - 4.0);
            let moving = (0..(1000.0 / step_m) as usize).map(|step| step as f64 * step_m);
            let places =
                moving.flat_map(|x| std::iter::repeat_n(x, if x == 400.0 { 2000 } else { 1 }));
            let track: LineString = places.map(&mut fix).collect();
            assert!(length_m(&track) > 8000.0);
            assert!(
                (length_m(&without_jitter(&track)) / 1000.0 - 1.0).abs() < 0.05,
                "{}",
                length_m(&without_jitter(&track))
            );
        }
    }

    #[test]
    fn a_hairpin_and_square_corners_stay_as_drawn() {
        let hairpin =
            (0..32).map(|step| xy((step as f64 / 10.0).cos(), (step as f64 / 10.0).sin()) * 10.0);
        let stairs = (0..20).map(|step| xy((step / 2) as f64, ((step + 1) / 2) as f64) * 20.0);
        for line in [hairpin.collect::<LineString>(), stairs.collect()] {
            assert_eq!(without_jitter(&line), line);
        }
    }
}
