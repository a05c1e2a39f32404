//! Takes the jitter out of GPS tracks, which would add length, bends and thousands of junctions.
//!
//! Fixes that lie close together and zigzag become their mean. Any other line stays as it is drawn.

use geo::LineString;

use crate::geometry::{Segment, Vector, Xy};

/// A receiver that stands still wanders within this distance, and its fixes go round and round.
const PARKED_M: f64 = 50.0;
const PARKED_LAPS: f64 = 10.0;
/// One that moves is off by less than this, and its fixes turn sharply at least so often within that.
const MOVING_M: f64 = 12.0;
const SHARP_TURNS: usize = 3;

pub fn calmed(line: &LineString) -> LineString {
    let is_tangle = |fixes: &[Xy]| {
        Segment::along(fixes).map(Segment::length).sum::<f64>() > PARKED_LAPS * PARKED_M
    };
    let is_zigzag = |fixes: &[Xy]| {
        let is_sharp = |three: &&[Xy]| {
            let (back, ahead) = (three[1] - three[0], three[2] - three[1]);
            back.dot(ahead) < back.cross(ahead).abs()
        };
        fixes.windows(3).filter(is_sharp).count() >= SHARP_TURNS
    };
    averaged(&averaged(&line.0, PARKED_M, is_tangle), MOVING_M, is_zigzag).into()
}

/// The ends stay, so that the line still meets the lines that it met.
fn averaged(line: &[Xy], reach_m: f64, is_jitter: impl Fn(&[Xy]) -> bool) -> Vec<Xy> {
    let [first, inner @ .., last] = line else {
        return line.to_vec();
    };
    let (mut calm, mut rest) = (vec![*first], inner);
    while let [start, ..] = rest {
        let (mut mean, mut count) = (*start, 1);
        while let Some(&fix) = rest.get(count).filter(|fix| fix.distance(mean) <= reach_m) {
            count += 1;
            mean = mean + (fix - mean) / count as f64;
        }
        let (fixes, after) = rest.split_at(count);
        calm.extend(if is_jitter(fixes) {
            std::slice::from_ref(&mean)
        } else {
            fixes
        });
        rest = after;
    }
    calm.push(*last);
    calm.dedup();
    calm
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
                (length_m(&calmed(&track)) / 1000.0 - 1.0).abs() < 0.05,
                "{}",
                length_m(&calmed(&track))
            );
        }
    }

    #[test]
    fn a_hairpin_and_square_corners_stay_as_drawn() {
        let hairpin =
            (0..32).map(|step| xy((step as f64 / 10.0).cos(), (step as f64 / 10.0).sin()) * 10.0);
        let stairs = (0..20).map(|step| xy((step / 2) as f64, ((step + 1) / 2) as f64) * 20.0);
        for line in [hairpin.collect::<LineString>(), stairs.collect()] {
            assert_eq!(calmed(&line), line);
        }
    }
}
