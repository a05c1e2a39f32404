//! Reads from the lattice what a metre of road through one cell takes, in each heading.
//!
//! The answers are chords (`chord.rs`), from which `field.rs` builds its blocks. They have no direction, so
//! there is one for each pair of opposite headings. A heading is *closed* if the lattice allows no step in it.
//! The sketch forbids nothing: it prices a closed heading as a zigzag between the nearest open ones.

use super::chord::Chord;
use crate::geometry::{Segment, Vector};
use crate::graph::stencil::{HALF_TURN, HEADINGS, reverse, step_vector};
use crate::graph::{Lattice, Node};
use crate::model::Season;
use crate::search::tuning::SketchTuning;
use crate::terrain::Terrain;

/// Holds the chord of one metre of road for each pair of opposite headings.
pub type MetreChords = [Chord; HALF_TURN];

/// Returns the chords of a metre through the cell. `ice_effort_m` is the winter effort that costs as much
/// as a unit of money in ice crossings.
pub fn metres_in(
    lattice: &Lattice,
    terrain: &Terrain,
    cell: Node,
    ice_effort_m: f32,
    tuning: &SketchTuning,
) -> MetreChords {
    let straight = std::array::from_fn(|heading| straight_metre(lattice, cell, heading));
    let longest_zigzag = if lattice.onward_headings(cell) == 0 {
        tuning.blocked
    } else {
        tuning.zigzag_of_ramps
    };
    let mut metres = std::array::from_fn(|heading| {
        straight[heading].unwrap_or_else(|| zigzag_metre(&straight, heading, longest_zigzag))
    });
    let cover = terrain.obstacles.uniform_cover(cell as usize);
    let may_meet_water = cover.is_none_or(|cover| cover.bridge_per_m.is_some());
    if may_meet_water {
        add_crossings(&mut metres, lattice, terrain, cell, ice_effort_m);
    }
    metres
}

/// Returns the mean of the open steps from the cell in a heading and its opposite, without crossings.
/// Returns `None` if both are closed.
fn straight_metre(lattice: &Lattice, cell: Node, heading: usize) -> Option<Chord> {
    let open_headings = lattice.open_headings(cell);
    let is_open = |heading: usize| open_headings >> heading & 1 != 0;
    let step = |heading: usize| {
        let [summer, winter] =
            Season::ALL.map(|season| lattice.effort_per_m(cell, heading, season));
        Chord::new(1.0, summer, 0.0, winter)
    };
    match [heading, reverse(heading)].map(is_open) {
        [true, true] => Some((step(heading) + step(reverse(heading))) / 2.0),
        [true, false] => Some(step(heading)),
        [false, true] => Some(step(reverse(heading))),
        [false, false] => None,
    }
}

/// Returns a metre of progress in a closed heading, made by legs in the nearest open headings to either
/// side. The legs add up to at most `longest` metres, which is also the length where no heading is open.
fn zigzag_metre(straight: &[Option<Chord>; HALF_TURN], heading: usize, longest: f32) -> Chord {
    let nearest_open = |turn: usize| {
        let mut others = (1..HALF_TURN).map(|steps| (heading + steps * turn) % HEADINGS);
        others.find_map(|other| Some((step_vector(other), straight[other % HALF_TURN]?)))
    };
    let (Some((right, right_metre)), Some((left, left_metre))) =
        (nearest_open(1), nearest_open(HEADINGS - 1))
    else {
        return Chord::new(1.0, 1.0, 0.0, 1.0) * longest;
    };
    // Cramer's rule splits the metre ahead into the two legs.
    let ahead = step_vector(heading) / step_vector(heading).length();
    let determinant = right.cross(left).abs().max(1e-6);
    let right_m = (ahead.cross(left).abs() * right.length() / determinant) as f32;
    let left_m = (ahead.cross(right).abs() * left.length() / determinant) as f32;
    let mean_metre = (right_metre * right_m + left_metre * left_m) / (right_m + left_m);
    mean_metre * (right_m + left_m).min(longest)
}

/// Spreads the cost of the bridges and ice crossings of each step from the cell over that step's metres.
/// The two steps in opposite headings count half each.
fn add_crossings(
    metres: &mut MetreChords,
    lattice: &Lattice,
    terrain: &Terrain,
    cell: Node,
    ice_effort_m: f32,
) {
    let open_headings = lattice.open_headings(cell);
    let centre = lattice.grid.centre_of(cell as usize);
    let lattice_costs = Season::ALL.map(|season| lattice.crossing_costs(cell, season));
    for heading in 0..HEADINGS {
        let is_closed = open_headings >> heading & 1 == 0;
        let [bridge_cost, ice_cost] = if is_closed && open_headings != 0 {
            // A river's banks are often too steep for a step, but a zigzag there still needs the bridge.
            let step = Segment(centre, centre + lattice.vector(heading));
            let cost = terrain.survey(step).piece.crossing_cost;
            [cost.summer as f32, cost.winter as f32]
        } else {
            lattice_costs.map(|costs| costs[heading])
        };
        metres[heading % HALF_TURN] += Chord::new(0.0, 0.0, bridge_cost, ice_cost * ice_effort_m)
            / (2.0 * lattice.lengths_m[heading] as f32);
    }
}
