//! What stands in the way of skidding: distance, rivers, no-go areas and the relief.

use super::obstacles::CLEARANCE_M;
use super::survey::Terrain;
use crate::geometry::{Bounds, Raster, Segment, Vector, Xy};
use crate::model::{Load, TrailFault};

/// A trail is sampled this many times in each cell's length.
const SAMPLES_PER_CELL: f64 = 1.5;

/// Tells to which places one load can be skidded. Such a place has all of the load within reach, and a straight
/// *trail* from the load's centre that its machine can work.
pub struct SkidView<'a> {
    load: &'a Load,
    terrain: &'a Terrain,
    /// Whether the centre lies in water or in a no-go area, so that no trail leaves it.
    is_shut_in: bool,
    /// These lines and outlines within reach may not be crossed: those of no-go areas and, without a cable, of
    /// rivers.
    barriers: Vec<Segment>,
    /// Holds the heights and the slopes, if the relief can stop the load's machine.
    relief: Option<(&'a Raster, &'a Raster)>,
}

impl<'a> SkidView<'a> {
    /// A road this close to the centre is at the centre, whatever the skidding distance.
    pub const AT_CENTRE_M: f64 = 0.4;

    pub fn new(terrain: &'a Terrain, load: &'a Load) -> Self {
        let machine = &load.machine;
        let (barriers, cover) =
            terrain
                .obstacles
                .barriers_around(load.centre, machine.reach_m, !machine.is_cable);
        let relief = terrain.heights.as_deref().zip(terrain.slopes.as_ref());
        Self {
            load,
            terrain,
            is_shut_in: cover.is_no_go || cover.bridge_per_m.is_some(),
            barriers,
            relief: if machine.minds_relief() { relief } else { None },
        }
    }

    /// Returns the square that holds every place that the load can be skidded to.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(
            self.load.centre,
            self.load.machine.reach_m.max(Self::AT_CENTRE_M),
        )
    }

    /// Whether the load can be skidded to this place.
    #[inline]
    pub fn reaches(&self, to: Xy) -> bool {
        !self.load.is_too_steep
            && (self.is_at_centre(to)
                || (self.load.is_in_reach_of(to) && self.fault_of_trail(to).is_none()))
    }

    /// Returns what keeps the load from being skidded to this place, if anything does.
    pub fn fault(&self, to: Xy) -> Option<TrailFault> {
        if self.load.is_too_steep {
            Some(TrailFault::SteepPart(self.load.slope_pct))
        } else if self.is_at_centre(to) {
            None
        } else if self.load.is_in_reach_of(to) {
            self.fault_of_trail(to)
        } else {
            Some(TrailFault::TooFar(self.load.farthest_m(to)))
        }
    }

    #[inline]
    fn is_at_centre(&self, at: Xy) -> bool {
        self.load.centre.distance(at) <= Self::AT_CENTRE_M
    }

    #[inline]
    fn fault_of_trail(&self, to: Xy) -> Option<TrailFault> {
        let trail = Segment(self.load.centre, to);
        let is_met = |barrier: &Segment| trail.meets(*barrier, CLEARANCE_M);
        if self.is_shut_in || self.barriers.iter().any(is_met) {
            return Some(TrailFault::Barred);
        }
        // A machine on the ground cannot get past the bank in any case.
        if self.load.machine.is_cable && self.terrain.obstacles.is_over_water(to) {
            return Some(TrailFault::OnBridge);
        }
        let (heights, slopes) = self.relief?;
        self.fault_of_relief(trail, heights, slopes)
    }

    /// Holds a trail against the machine's limits on slopes. Ground that the DEM does not know breaks none of them.
    fn fault_of_relief(
        &self,
        trail: Segment,
        heights: &Raster,
        slopes: &Raster,
    ) -> Option<TrailFault> {
        let machine = &self.load.machine;
        let length_m = trail.length();
        let length_cells = length_m / heights.grid.cell_m;
        // The DEM says too little about a shorter trail.
        if length_cells <= 1.0 {
            return None;
        }
        let start_m = heights.bilinear(trail.0);
        let rise_m = heights.bilinear(trail.1) - start_m;
        let climb_pct = 100.0 * rise_m / length_m;
        if climb_pct > machine.max_climb_pct {
            return Some(TrailFault::Climb(climb_pct));
        }
        let count = (SAMPLES_PER_CELL * length_cells).ceil();
        let shares = (0..count as usize).map(|step| (step as f64 + 0.5) / count);
        if machine.is_cable {
            let above_line_m =
                |share: f64| heights.bilinear(trail.at(share)) - (start_m + share * rise_m);
            let hump_m = shares.map(above_line_m).fold(0.0, f64::max);
            (hump_m > machine.max_hump_m).then_some(TrailFault::Hump(hump_m))
        } else if machine.max_slope_pct.is_finite() {
            let mut sum_pct = 0.0;
            let mut known_count = 0.0;
            for slope_pct in shares.map(|share| slopes.bilinear(trail.at(share))) {
                if !slope_pct.is_nan() {
                    sum_pct += slope_pct;
                    known_count += 1.0;
                }
            }
            let mean_pct = sum_pct / known_count;
            (mean_pct > machine.max_slope_pct).then_some(TrailFault::SteepTrail(mean_pct))
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::xy;
    use crate::model::{BySeason, Feature, Machine, Role};
    use crate::terrain::samples::{GRID, RULES, area};

    /// Returns the faults of the trails that lead from x = 195 to each of these eastings, with their values rounded.
    fn faults<const N: usize>(
        machine: Machine,
        height_at: impl Fn(f64) -> f64,
        features: &[Feature],
        eastings: [f64; N],
    ) -> [String; N] {
        let values = (0..GRID.cells()).map(|cell| height_at(GRID.centre_of(cell).x) as f32);
        let heights = Raster {
            grid: GRID,
            values: values.collect(),
        };
        let terrain = Terrain::new(GRID, RULES, Some(heights.into()), None, features).with_slopes();
        let load = Load {
            centre: xy(195.0, 300.0),
            machine: Machine {
                reach_m: 250.0,
                ..machine
            },
            ..Load::default()
        };
        let view = SkidView::new(&terrain, &load);
        eastings.map(|x| {
            let fault = view.fault(xy(x, 300.0));
            assert_eq!(view.reaches(xy(x, 300.0)), fault.is_none());
            fault.map_or(String::new(), |fault| format!("{fault:.0?}"))
        })
    }

    const CABLE: fn() -> Machine = || Machine {
        is_cable: true,
        max_hump_m: 10.0,
        ..Machine::default()
    };

    #[test]
    fn a_skidder_goes_down_a_slope_that_it_cannot_climb() {
        let skidder = Machine {
            max_climb_pct: 15.0,
            ..Machine::default()
        };
        assert_eq!(
            faults(skidder, |x| 0.2 * x, &[], [45.0, 220.0, 345.0, 495.0]),
            ["", "", "Climb(20)", "TooFar(300)"]
        );
    }

    #[test]
    fn a_skidder_is_stopped_by_the_mean_slope_under_its_trail_and_a_cable_is_not() {
        // The ground is flat as far as x = 255, and then falls by 80 %. A trail of 240 m has 180 m of that.
        let brink = |x: f64| -0.8 * (x - 255.0).max(0.0);
        let skidder = Machine {
            max_slope_pct: 35.0,
            ..Machine::default()
        };
        assert_eq!(
            faults(skidder, brink, &[], [285.0, 435.0]),
            ["", "SteepTrail(60)"]
        );
        let gully = |x: f64| 0.8 * (x - 315.0).abs();
        let yarder = Machine {
            max_slope_pct: 35.0,
            ..CABLE()
        };
        assert_eq!(faults(yarder, gully, &[], [435.0]), [""]);
    }

    #[test]
    fn a_cable_is_stopped_by_a_hump() {
        // The plateau from x = 255 to 315 lies 12 m above both ends of the longer line.
        let hill = |x: f64| (18.0 - 0.2 * (x - 285.0).abs()).clamp(0.0, 12.0);
        assert_eq!(faults(CABLE(), hill, &[], [285.0, 375.0]), ["", "Hump(12)"]);
    }

    #[test]
    fn a_cable_crosses_a_river_but_ends_on_no_bridge_and_crosses_no_forbidden_ground() {
        let river = Role::River {
            crossing_cost: BySeason::both(0.0),
            bridge_per_m: BySeason::both(1.0),
        };
        let features = [area(250.0, 290.0, river), area(100.0, 110.0, Role::NoGo)];
        let eastings = [60.0, 270.0, 340.0];
        assert_eq!(
            faults(CABLE(), |_| 0.0, &features, eastings),
            ["Barred", "OnBridge", ""]
        );
        assert_eq!(
            faults(Machine::default(), |_| 0.0, &features, eastings),
            ["Barred"; 3]
        );
    }
}
