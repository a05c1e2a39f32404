//! The nodes at which a load can be put on a truck.

use std::ops::Range;

use rayon::prelude::*;

use super::links::Node;
use super::road_graph::Graph;
use super::space::Space;
use crate::geometry::Bounds;
use crate::model::Load;
use crate::terrain::{SkidView, Terrain};

/// Nodes in rising order, as runs. A load without any is left standing.
#[derive(Debug, Clone, Default)]
pub struct Access(Vec<Range<Node>>);

impl FromIterator<Node> for Access {
    fn from_iter<T: IntoIterator<Item = Node>>(nodes: T) -> Self {
        let mut runs: Vec<Range<Node>> = Vec::new();
        for node in nodes {
            match runs.last_mut().filter(|run| run.end == node) {
                Some(run) => run.end += 1,
                None => runs.push(node..node + 1),
            }
        }
        Self(runs)
    }
}

impl Access {
    pub fn at(node: Node) -> Self {
        [node].into_iter().collect()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + Clone {
        self.0.iter().cloned().flatten()
    }

    pub fn holds(&self, node: Node) -> bool {
        self.0
            .get(self.0.partition_point(|run| run.end <= node))
            .is_some_and(|run| run.contains(&node))
    }

    /// The ends of the runs, among which is the farthest node from any point.
    pub fn rim(&self) -> impl Iterator<Item = Node> {
        self.0.iter().flat_map(|run| [run.start, run.end - 1])
    }
}

/// For each load, the nodes to which it can be skidded.
pub fn access_of_loads(
    loads: &[Load],
    graph: &Graph,
    terrain: &Terrain,
    reach_m: f64,
) -> Vec<Access> {
    let (grid, listed) = match &graph.space {
        Space::Table => return vec![Access::default(); loads.len()],
        Space::Map(places) => (None, places),
        Space::Terrain(landscape) => (Some(landscape.grid()), &landscape.listed),
    };
    let access = |load: &Load| {
        let view = SkidView::new(&terrain.obstacles, load, reach_m);
        let bounds = Bounds::around(load.centre, reach_m.max(SkidView::AT_CENTRE_M));
        let mut listed: Vec<_> = listed.within(bounds).collect();
        listed.sort_unstable();
        let cells = grid
            .into_iter()
            .flat_map(|grid| grid.cells_in(bounds))
            .map(|cell| cell as Node);
        cells
            .chain(listed)
            .filter(|&node| graph.place(node).is_some_and(|at| view.reaches(at)))
            .collect()
    };
    loads.par_iter().map(access).collect()
}

/// Gives the loads that have any access the listed nodes from `first` on as well.
pub fn extend_access(
    access: &mut [Access],
    loads: &[Load],
    graph: &Graph,
    first: Node,
    terrain: &Terrain,
    reach_m: f64,
) {
    let Some(landscape) = graph.landscape() else {
        return;
    };
    let extend = |(own, load): (&mut Access, &Load)| {
        let view = SkidView::new(&terrain.obstacles, load, reach_m);
        let near = landscape.listed.within(Bounds::around(
            load.centre,
            reach_m.max(SkidView::AT_CENTRE_M),
        ));
        let mut more = Vec::from_iter(
            near.filter(|&node| node >= first && view.reaches(landscape.place(node))),
        );
        more.sort_unstable();
        own.0.extend(Access::from_iter(more).0);
    };
    access
        .par_iter_mut()
        .zip(loads)
        .filter(|own| !own.0.is_empty())
        .for_each(extend);
}
