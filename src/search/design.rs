//! Roads and a harvest on a graph: what a search finds, and what it may start from.

use crate::accounts::Remark;
use crate::graph::{Course, Graph, Node};
use crate::model::{Cut, Merit, Piece};

/// A loading point that is no node. The search finds another for its load.
pub const NOWHERE: Node = Node::MAX;

/// One piece of road, in the loaded direction.
#[derive(Debug, Clone, Copy)]
pub struct RoadEdge {
    pub from: Node,
    pub to: Node,
    pub piece: Piece,
    pub course: Course,
}

/// A network on a graph, with its harvest.
///
/// One that a search returns keeps every limit, and lists each edge after the one that it leads to. One that
/// is made by [`Design::along`] may break any rule, and is mended when it is planted.
#[derive(Debug, Clone)]
pub struct Design {
    pub edges: Vec<RoadEdge>,
    /// What is done with each load. It is `None` for one that is left standing.
    pub cuts: Vec<Option<Cut<Node>>>,
    /// What the search has learned about each load.
    pub remarks: Vec<Remark>,
    pub merit: Merit,
}

impl RoadEdge {
    /// Takes the best link between two nodes: a given road if there is one, and otherwise the easiest. Where
    /// the graph has none, a plain straight road stands in until the design is mended.
    fn between(graph: &Graph, from: Node, to: Node) -> Self {
        let links = graph.links.from(from).iter().filter(|link| link.to == to);
        let best = links.map(|link| link.piece).min_by(|a, b| {
            let given_first = b.is_given().cmp(&a.is_given());
            given_first.then(a.effort_m.summer.total_cmp(&b.effort_m.summer))
        });
        let course = match best {
            Some(piece) if !piece.is_given() => graph.course(from, to),
            _ => Course::Link,
        };
        let stand_in = || {
            let landscape = graph.landscape();
            let length_m = landscape.map_or(0.0, |landscape| landscape.segment(from, to).length());
            Piece::new_road(length_m, length_m, 0.0)
        };
        Self {
            from,
            to,
            piece: best.unwrap_or_else(stand_in),
            course,
        }
    }

    /// Whether it only stands in for a road that the graph does not have.
    pub(super) fn is_missing_from(&self, graph: &Graph) -> bool {
        let mut links = graph.links.from(self.from).iter();
        self.course == Course::Link && !links.any(|link| link.to == self.to)
    }
}

impl Design {
    /// Makes a design to start from. Each road is a pair of nodes in the loaded direction.
    pub fn along(
        graph: &Graph,
        roads: impl IntoIterator<Item = (Node, Node)>,
        cuts: Vec<Option<Cut<Node>>>,
    ) -> Self {
        let edge = |(from, to)| RoadEdge::between(graph, from, to);
        Self {
            edges: roads.into_iter().map(edge).collect(),
            remarks: vec![Remark::None; cuts.len()],
            cuts,
            merit: Merit::WORST,
        }
    }

    /// Whether the two are the same, as far as can be told cheaply.
    pub(super) fn is_twin_of(&self, other: &Self) -> bool {
        self.edges.len() == other.edges.len()
            && !self.merit.clearly_beats(other.merit)
            && !other.merit.clearly_beats(self.merit)
    }
}
