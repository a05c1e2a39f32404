//! Finds the loading points between which a timetable may choose for each load.

use std::ops::Range;

use super::roads::{HaulRoads, NO_ROAD, RoadNumber};
use crate::model::{BySeason, Season};
use crate::search::context::Context;
use crate::search::tree::{Slot, Tree};

/// A loading point is the start of a road that is within a load's reach.
#[derive(Clone, Copy)]
pub struct LoadingPoint {
    pub road: RoadNumber,
    /// The load leaves this much there to pay for roads and haul, undiscounted.
    pub margin: BySeason<f64>,
}

/// A booking says how a load is cut.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Booking {
    /// This is the place of the loading point among those of the load.
    pub point: u8,
    pub stage: u8,
    pub season: Season,
}

/// Holds what a timetable may do with the loads.
pub struct LoadChoices {
    /// Holds the loading points of each load. Its present one is first, and the others follow, nearest first.
    pub points: Vec<Vec<LoadingPoint>>,
    /// These loads have a loading point. They are in the order of the roads of their first points.
    pub loads: Vec<usize>,
    /// Holds, for each road and for one more, how many of those loads have their first points on earlier roads.
    loads_before: Vec<usize>,
}

impl LoadChoices {
    /// Returns the places in `loads` of those whose first loading points are on these roads.
    pub fn loads_on(&self, roads: Range<RoadNumber>) -> Range<usize> {
        self.loads_before[roads.start as usize]..self.loads_before[roads.end as usize]
    }
}

/// Returns the roads of a tree, the choices on them, and the tree's present booking of each load.
pub fn of_tree<'a, const N: usize>(
    context: &Context,
    tree: &Tree<'a, N>,
) -> (HaulRoads<'a>, LoadChoices, Vec<Option<Booking>>) {
    let task = tree.task;
    let all_loads = 0..task.loads.len();
    let joints = Vec::from_iter(
        all_loads
            .clone()
            .map(|load| joints_for(context, tree, load)),
    );
    let mut is_loading_point = vec![false; tree.slots()];
    for &slot in joints.iter().flatten() {
        is_loading_point[slot as usize] = true;
    }
    let roads = HaulRoads::of_tree(tree, |slot| is_loading_point[slot as usize]);
    let mut road_from = vec![NO_ROAD; tree.slots()];
    for (road, number) in roads.roads.iter().zip(0..) {
        road_from[road.start as usize] = number;
    }

    let mut points = Vec::new();
    for (load, slots) in task.loads.iter().zip(joints) {
        let point_at = |slot: Slot| {
            let skid_m = task.graph.skid_m(load, tree[slot].node);
            LoadingPoint {
                road: road_from[slot as usize],
                margin: BySeason::from_fn(|season| {
                    task.rates.roadside_margin(load, skid_m, season)
                }),
            }
        };
        points.push(Vec::from_iter(slots.into_iter().map(point_at)));
    }
    let mut loads = Vec::from_iter(all_loads.clone().filter(|&load| !points[load].is_empty()));
    loads.sort_by_key(|&load| points[load][0].road);
    let loads_before = (0..=roads.roads.len() as RoadNumber)
        .map(|road| loads.partition_point(|&load| points[load][0].road < road))
        .collect();

    let booking = |load: usize| {
        let cut = tree.cut_of(load)?;
        Some(Booking {
            point: 0,
            stage: cut.stage as u8,
            season: cut.season,
        })
    };
    (
        roads,
        LoadChoices {
            points,
            loads,
            loads_before,
        },
        all_loads.map(booking).collect(),
    )
}

/// Lists the joints at which a load may be loaded. They are its present one, and the nearest of those at which
/// a segment starts. A standing load that reaches none of those gets the nearest joint of any kind.
fn joints_for<const N: usize>(context: &Context, tree: &Tree<N>, load: usize) -> Vec<Slot> {
    let task = tree.task;
    let present = tree.cut_of(load).map(|cut| cut.loading_point);
    if present.is_none() && !context.is_candidate[load] {
        return Vec::new();
    }
    let with_distance = |slot: Slot| (task.graph.skid_m(&task.loads[load], tree[slot].node), slot);
    let on_tree = task.access[load].nodes().filter(|&node| tree.holds(node));
    let mut in_reach = Vec::from_iter(
        on_tree
            .filter_map(|node| tree.slot_at(node))
            .map(with_distance),
    );
    in_reach.sort_by(|(skid_m, _), (other_m, _)| skid_m.total_cmp(other_m));
    let nearest_first = in_reach.iter().map(|&(_, slot)| slot);
    let others = nearest_first
        .clone()
        .filter(|&slot| Some(slot) != present && tree.is_segment_start(slot));
    let mut slots = Vec::from_iter(
        present
            .into_iter()
            .chain(others)
            .take(task.tuning.timetable.most_points),
    );
    if slots.is_empty() {
        slots.extend(nearest_first.take(1));
    }
    slots
}
