//! Loads: the timber that is skidded to one point of a road, and the nodes that it can reach.

use std::ops::Range;

use rayon::prelude::*;

use super::{Graph, Node};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Vector, Xy};
use crate::input::Stand;
use crate::limits;
use crate::project::Skidding;
use crate::terrain::{SkidView, Terrain, split_stand};

#[derive(Debug, Clone, Default)]
pub struct Load {
    pub stand: usize,
    pub centre: Xy,
    pub volume_m3: f64,
    /// Price less harvest cost.
    pub margin_per_m3: f64,
    /// The first stage in which it may be cut, from 0.
    pub stage: usize,
    pub required: bool,
    /// The nodes at which it can be loaded, in runs.
    pub access: Vec<Range<Node>>,
}

impl Load {
    pub fn of_stand(number: usize, stand: &Stand) -> Self {
        let Stand { volume_m3, stage, required, .. } = *stand;
        Self {
            stand: number,
            volume_m3,
            margin_per_m3: stand.price - stand.harvest_cost,
            stage,
            required,
            ..Self::default()
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + Clone {
        self.access.iter().cloned().flatten()
    }

    /// `nodes` are in rising order.
    pub fn set_access(&mut self, nodes: impl IntoIterator<Item = Node>) {
        let mut runs: Vec<Range<Node>> = Vec::new();
        for node in nodes {
            match runs.last_mut().filter(|run| run.end == node) {
                Some(run) => run.end += 1,
                None => runs.push(node..node + 1),
            }
        }
        self.access = runs;
    }

    #[inline]
    pub fn skid_m(&self, graph: &Graph, node: Node) -> f64 {
        self.centre.distance(graph.place(node))
    }
}

/// The loads of the stands that have timber and a shape, as yet without access.
pub fn loads_of_stands(stands: &[Stand], skidding: &Skidding) -> Result<Vec<Load>> {
    let max_part_ha = if skidding.max_distance_m > 0.0 { skidding.max_part_ha } else { f64::INFINITY };
    let count: f64 =
        stands.iter().filter(|stand| stand.volume_m3 > 0.0).map(|stand| (stand.area_ha() / max_part_ha).ceil()).sum();
    if count > limits::LOADS as f64 {
        let fault = format!("the stands would make {count} loads, over the limit of {}", limits::LOADS);
        return Err(Error::new("skidding.max_part_ha", fault, "Raise it, or plan a part at a time with stands.where."));
    }
    let with_timber = stands.par_iter().enumerate().filter(|(_, stand)| stand.volume_m3 > 0.0);
    let loads = with_timber.flat_map_iter(|(number, stand)| {
        let parts = split_stand(&stand.shape, max_part_ha * 1e4).into_iter();
        parts.map(move |part| Load {
            centre: part.centre,
            volume_m3: stand.volume_m3 * part.share,
            ..Load::of_stand(number, stand)
        })
    });
    Ok(loads.collect())
}

/// Gives each load the nodes to which it can be skidded.
pub fn open_access(loads: &mut [Load], graph: &Graph, terrain: &Terrain, reach_m: f64) {
    loads.par_iter_mut().for_each(|load| {
        let view = terrain.obstacles.skid_view(load.centre, reach_m);
        let bounds = Bounds::around(load.centre, reach_m.max(SkidView::AT_CENTRE_M));
        let mut listed: Vec<_> = graph.listed_within(bounds).collect();
        listed.sort_unstable();
        let cells = graph.grid().cells_in(bounds).map(|cell| cell as Node);
        load.set_access(cells.chain(listed).filter(|&node| view.reaches(graph.place(node))));
    });
}
