//! Turns a plan into the start of another run, just as if it were read back from its files.

use super::plan::Plan;
use crate::model::{DrawnLine, Lease, ListedLoad, Start};

impl Plan {
    /// Returns the plan's roads, each with the loads that are loaded at its start.
    pub fn as_start(&self, lease: &Lease) -> Start {
        let mut start = Start {
            sizing: self.summary.inputs.parts.clone(),
            ..Start::default()
        };
        let mut loading_by_road = vec![Vec::new(); self.roads.len()];
        for haul in &self.hauls {
            let listed = ListedLoad {
                stand: haul.stand,
                part: haul.part,
                stage: haul.stage,
                season: Some(haul.season),
            };
            match haul.road {
                Some(road) => loading_by_road[road].push(listed),
                None => start.at_landings.push(listed),
            }
        }
        for ((road, loading), feature) in self.roads.iter().zip(loading_by_road).zip(1..) {
            match self.ends_of(road, lease) {
                Some(ends) => start.links.push((ends.map(String::from), loading)),
                None => start.lines.push(DrawnLine {
                    line: self.line(road).collect(),
                    feature,
                    is_marked_new: road.piece.is_new(),
                    loading,
                    stage: Some(road.first_stage()),
                    heights_m: Some(road.heights_m.clone()),
                    fixed: None,
                }),
            }
        }
        start
    }
}
