//! Cuts a GPS track where the receiver was off or lost its signal. The straight step from the last
//! fix to the next is no road.

use geo::LineString;
use rustc_hash::FxHashSet;

use crate::geometry::Xy;
use crate::read::tables::numbers::median;

/// A step is a jump if it is longer than this, and than `LONGER` times the steps around it.
const JUMP_M: f64 = 200.0;
const LONGER: f64 = 10.0;
/// A step is held against this many steps on each side.
const STEPS_AROUND: usize = 5;
/// A pause lasts longer than this, and than `LONGER` times the usual time between fixes.
const PAUSE_S: f64 = 60.0;
/// A step during a pause is a jump if it is longer than this, and than twice the steps around it.
const PAUSED_JUMP_M: f64 = 100.0;

/// These are the steps of a file's tracks during which the receiver took no fix for long.
#[derive(Default)]
pub struct Pauses(FxHashSet<[u64; 4]>);

fn step_id(from: Xy, to: Xy) -> [u64; 4] {
    [from.x, from.y, to.x, to.y].map(f64::to_bits)
}

impl Pauses {
    /// Finds the pauses among fixes that are in their order, each with its time in seconds.
    pub fn among(fixes: &[(Xy, f64)]) -> Self {
        let steps = fixes
            .windows(2)
            .map(|pair| (step_id(pair[0].0, pair[1].0), (pair[1].1 - pair[0].1).abs()));
        let usual_s = median(steps.clone().map(|(_, seconds)| seconds).collect()).unwrap_or(0.0);
        let pauses = steps.filter(|(_, seconds)| *seconds > PAUSE_S.max(LONGER * usual_s));
        Self(pauses.map(|(step, _)| step).collect())
    }
}

/// Returns the distance between two places in degrees that are near each other.
fn distance_m(from: Xy, to: Xy) -> f64 {
    const DEGREE_M: f64 = 111_200.0;
    // A track may cross the meridian of 180°.
    let east = libm::remainder(to.x - from.x, 360.0) * libm::cos(from.y.to_radians());
    DEGREE_M * libm::hypot(east, to.y - from.y)
}

/// Returns the pieces of a track in degrees, and the lengths of the jumps between them. A single
/// wild fix is dropped, and the track goes on past it.
pub fn cut(track: &LineString, pauses: &Pauses) -> (Vec<LineString>, Vec<f64>) {
    let fixes = &track.0;
    let steps_m = Vec::from_iter(fixes.windows(2).map(|pair| distance_m(pair[0], pair[1])));
    let is_jump = |from: Xy, step: usize| {
        let to = fixes[step + 1];
        let length_m = distance_m(from, to);
        if length_m <= PAUSED_JUMP_M {
            return false;
        }
        let around = step.saturating_sub(STEPS_AROUND)..steps_m.len().min(step + STEPS_AROUND + 1);
        let others_m = Vec::from_iter(
            around
                .filter(|&other| other != step)
                .map(|other| steps_m[other]),
        );
        // A line of a few vertices was drawn by hand.
        let is_dense = others_m.len() >= STEPS_AROUND;
        let usual_m = median(others_m).unwrap_or(0.0);
        (is_dense && length_m > JUMP_M.max(LONGER * usual_m))
            || (pauses.0.contains(&step_id(from, to)) && length_m > 2.0 * usual_m)
    };
    let mut pieces = Vec::new();
    let mut jumps_m = Vec::new();
    let mut piece = Vec::from_iter(fixes.first().copied());
    for step in 0..steps_m.len() {
        let (from, to) = (piece[piece.len() - 1], fixes[step + 1]);
        if is_jump(from, step) {
            jumps_m.push(distance_m(from, to));
            let comes_back = fixes
                .get(step + 2)
                .is_some_and(|&next| distance_m(from, next) < distance_m(from, to) / 2.0);
            if comes_back {
                continue;
            }
            pieces.push(LineString(std::mem::take(&mut piece)));
        }
        piece.push(to);
    }
    pieces.push(LineString(piece));
    pieces.retain(|piece| piece.0.len() > 1);
    (pieces, jumps_m)
}
