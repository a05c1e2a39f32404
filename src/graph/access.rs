//! The nodes at which a load can be put on a truck.

use std::ops::Range;

use rayon::prelude::*;

use super::links::Node;
use super::road_graph::Graph;
use super::space::Space;

use crate::model::Load;
use crate::terrain::{SkidView, Terrain};

/// The nodes to which one load can be skidded, in rising order, as runs of consecutive numbers. A
/// load without any is left standing.
#[derive(Debug, Clone, Default)]
pub struct Access(Vec<Range<Node>>);

impl FromIterator<Node> for Access {
    fn from_iter<T: IntoIterator<Item = Node>>(nodes: T) -> Self {
        let mut runs: Vec<Range<Node>> = Vec::new();
        for node in nodes {
            match runs.last_mut() {
                Some(run) if run.end == node => run.end += 1,
                _ => runs.push(node..node + 1),
            }
        }
        Self(runs)
    }
}

impl Access {
    /// The access of a load that can be loaded at one node only.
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

    /// Keeps only the nodes that pass the test.
    pub fn retain(&mut self, is_kept: impl Fn(Node) -> bool) {
        *self = self.nodes().filter(|&node| is_kept(node)).collect();
    }

    /// The first and the last node of each run. A run of cells lies along a row, so its farthest
    /// node from any point is one of these.
    pub fn rim(&self) -> impl Iterator<Item = Node> {
        self.0.iter().flat_map(|run| [run.start, run.end - 1])
    }
}

/// Finds for each load the nodes to which it can be skidded: all of it is within its machine's reach,
/// and nothing bars the trail. On a link table there are none.
pub fn access_of_loads(loads: &[Load], graph: &Graph, terrain: &Terrain) -> Vec<Access> {
    let (grid, listed) = match &graph.space {
        Space::Table => return vec![Access::default(); loads.len()],
        Space::Map(places) => (None, places),
        Space::Terrain(landscape) => (Some(landscape.grid()), &landscape.listed),
    };
    let access = |load: &Load| {
        let view = SkidView::new(terrain, load);
        let bounds = view.bounds();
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

/// Adds the listed nodes from `first` on, which are new in the graph, to the access of the loads
/// that can be skidded there. A load that has no access stays without any.
pub fn extend_access(
    access: &mut [Access],
    loads: &[Load],
    graph: &Graph,
    first: Node,
    terrain: &Terrain,
) {
    let Some(landscape) = graph.landscape() else {
        return;
    };
    let extend = |(access, load): (&mut Access, &Load)| {
        if access.is_empty() {
            return;
        }
        let view = SkidView::new(terrain, load);
        let near = landscape.listed.within(view.bounds());
        let mut more = Vec::from_iter(
            near.filter(|&node| node >= first && view.reaches(landscape.place(node))),
        );
        more.sort_unstable();
        access.0.extend(Access::from_iter(more).0);
    };
    access.par_iter_mut().zip(loads).for_each(extend);
}
