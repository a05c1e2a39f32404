//! Parts of random stands, held against the rules for them.

use geo::{BooleanOps, Contains, Intersects, MultiPolygon, Translate};
use proptest::prelude::*;

use super::*;
use crate::geometry::{Grid, Segment, Vector, Xy};
use crate::model::{BySeason, Machine, Role, Site};
use crate::testing::{random_area, random_lease, seeded};

fn area(seed: u64, radius_m: f64, x: f64) -> Shape {
    let polygon = random_area(seed, radius_m, 0.8).into_polygon();
    Shape {
        polygons: vec![polygon.translate(x, 1500.0)],
        ..Shape::default()
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn parts_hold_all_that_may_be_cut_and_keep_every_rule(seed in 0..u64::MAX / 2, limit_m in 60.0..900.0) {
        let mut lease = random_lease(seed, 1);
        lease.stands[0].shape = area(seed, 1300.0, 1500.0);
        lease.skidding.machines[0].reach_m = limit_m;
        let Site::Ground(ground) = &mut lease.site else { unreachable!() };
        let lake = Role::River { crossing_cost: BySeason::both(0.0), bridge_per_m: BySeason::both(1.0) };
        let more = [(area(seed + 1, 500.0, 1100.0), Role::NoCut), (area(seed + 2, 300.0, 1500.0), lake)];
        ground.features.extend(more.map(|(shape, role)| crate::model::Feature { shape, role }));
        let [stream, _, reserve, strip, lake] = [0, 1, 2, 3, 4].map(|feature| ground.features[feature].shape.clone());
        let minus = |area: &MultiPolygon, shape: &Shape| area.difference(&shape.polygons[0]);
        let land = minus(&MultiPolygon(lease.stands[0].shape.polygons.clone()), &lake);
        let open = minus(&minus(&land, &reserve), &strip);
        let area_m2 = |area: &MultiPolygon| geo::Area::unsigned_area(area);
        let whole_m3 = lease.stands[0].volume_m3;
        let parting = Parting::of_lease(&lease).unwrap();
        let open_m3 = whole_m3 * area_m2(&open) / area_m2(&land);

        prop_assert!((parting.parts.iter().map(|part| part.volume_m3).sum::<f64>() / open_m3 - 1.0).abs() < 1e-5);
        let (kept_m3, _) = parting.kept[0].unwrap();
        prop_assert!((kept_m3 + open_m3 - whole_m3).abs() < 1e-5 * whole_m3);
        let covered = geo::unary_union(parting.parts.iter().flat_map(|part| &part.shape.polygons));
        prop_assert!(area_m2(&covered.xor(&open)) < 1e-3 * area_m2(&open));
        for (part, load) in parting.parts.iter().filter_map(|part| Some((part, &parting.loads[part.load?]))) {
            let polygon = &part.shape.polygons[0];
            prop_assert!(part.shape.area_m2() <= 25e4 + 1.0 && polygon.contains(&load.centre));
            prop_assert!(part.shape.vertices().all(|at| at.distance(load.centre) <= limit_m));
            prop_assert!(!stream.line_segments().any(|Segment(a, b)| polygon.intersects(&geo::Line::new(a, b))));
        }
    }

    #[test]
    fn each_part_has_the_machine_of_its_slope_and_lies_in_its_reach(seed in 0..u64::MAX / 2, gentle_pct in 1.0..5.0) {
        let mut lease = random_lease(seed, 1);
        lease.stands[0].shape = area(seed, 700.0, 1500.0);
        let skidder = Machine { max_slope_pct: gentle_pct, ..lease.skidding.machines[0] };
        let yarder = Machine { number: 1, max_slope_pct: gentle_pct + 2.0, reach_m: 400.0, ..skidder };
        lease.skidding.machines = vec![skidder, yarder];
        let slopes = slopes_for_parts(&lease).unwrap();
        let parting = Parting::of_lease(&lease).unwrap();

        let kept_m3 = parting.kept[0].map_or(0.0, |(kept_m3, _)| kept_m3);
        let parts_m3: f64 = parting.parts.iter().map(|part| part.volume_m3).sum();
        prop_assert!(((parts_m3 + kept_m3) / lease.stands[0].volume_m3 - 1.0).abs() < 1e-5);
        for (shape, load) in parting.shapes().into_iter().zip(&parting.loads) {
            prop_assert!(load.radius_m() <= load.machine.reach_m);
            let points = Grid::covering(shape.bounds(), 5.0, Xy::zero());
            let inside = (0..points.cells()).map(|cell| points.centre_of(cell)).filter(|at| shape.polygons[0].contains(at));
            let slopes_pct = Vec::from_iter(inside.map(|at| slopes.bilinear(at)));
            if slopes_pct.len() > 100 {
                let mean_pct = slopes_pct.iter().sum::<f64>() / slopes_pct.len() as f64;
                prop_assert!((load.slope_pct - mean_pct).abs() < 0.1, "{} is not {}", load.slope_pct, mean_pct);
            }
            prop_assert_eq!(load.machine.number, u8::from(load.slope_pct > gentle_pct));
            prop_assert_eq!(load.is_too_steep, load.slope_pct > gentle_pct + 2.0);
        }
    }
}
