//! Roads and a harvest on the map, before they are on any graph. A sketch and a stored plan both take this form.

use super::design::{Design, NOWHERE};
use crate::graph::{Graph, Node, Trace};
use crate::model::Cut;

/// A tree of straight pieces between free places, with its harvest.
#[derive(Debug, Clone, Default)]
pub struct Tracing {
    pub traces: Vec<Trace>,
    /// What is done with each load. Its loading point is the number of a trace, or `None` if one is yet to be found.
    pub cuts: Vec<Option<Cut<Option<usize>>>>,
}

impl Tracing {
    /// Returns the same roads and harvest on a graph to which the traces have been added. `nodes` holds the
    /// node of each trace that got one.
    pub fn design_on(&self, graph: &Graph, nodes: &[Option<Node>]) -> Design {
        let road = |(trace, &node): (&Trace, &Option<Node>)| node.zip(nodes[trace.onward?]);
        let on_graph = |cut: Cut<Option<usize>>| {
            let node = cut.loading_point.and_then(|trace| nodes[trace]);
            cut.at(node.unwrap_or(NOWHERE))
        };
        let roads = self.traces.iter().zip(nodes).filter_map(road);
        let cuts = self.cuts.iter().map(|cut| cut.map(on_graph));
        Design::along(graph, roads, cuts.collect())
    }
}
