//! A plan as a start for another, just as it would be read from its files.

use super::plan::Plan;
use super::roads::Road;
use crate::model::{DrawnLine, Lease, Listed, Site, Start};

impl Plan {
    /// Per road, the loads at its start; and last those at the landings.
    fn loading(&self) -> Vec<Vec<Listed>> {
        let mut loading = vec![Vec::new(); self.roads.len() + 1];
        for haul in &self.hauls {
            let listed = Listed {
                stand: haul.stand,
                part: haul.part,
                stage: haul.stage,
                season: Some(haul.season),
            };
            loading[haul.road.unwrap_or(self.roads.len())].push(listed);
        }
        loading
    }

    /// On a link table, the names of a road's two nodes.
    pub fn ends_of<'a>(&self, road: &Road, lease: &'a Lease) -> Option<[&'a str; 2]> {
        let Site::Links(table) = &lease.site else {
            return None;
        };
        Some([0, 1].map(|end| {
            table.nodes[self.network.vertices[road.vertices[end]].node as usize].as_str()
        }))
    }

    pub fn as_start(&self, lease: &Lease) -> Start {
        let mut loading = self.loading();
        let mut start = Start {
            at_landings: loading.pop().unwrap_or_default(),
            sizing: self.summary.inputs.parts,
            ..Start::default()
        };
        for ((road, loading), feature) in self.roads.iter().zip(loading).zip(1..) {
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
