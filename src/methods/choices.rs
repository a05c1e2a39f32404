//! What the user chooses about a run.

use crate::search::Workload;

/// How the network is designed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// Search for the greatest net present value, with roads that follow the terrain.
    #[default]
    Optimise,
    /// The published method that adds the stand with the cheapest transport, one at a time.
    Greedy,
    /// The older published method, which reroutes with Floyd–Warshall until the cost settles.
    FloydWarshall,
    /// The minimum spanning tree by construction cost, as a baseline.
    SpanningTree,
}

impl Method {
    pub(crate) const ALL: [Self; 4] = [
        Self::Optimise,
        Self::Greedy,
        Self::FloydWarshall,
        Self::SpanningTree,
    ];

    pub(crate) fn code(self) -> &'static str {
        ["optimise", "greedy", "floyd-warshall", "spanning-tree"][self as usize]
    }
}

/// What the user chooses about the default method.
#[derive(Debug, Clone, Copy)]
pub struct Search {
    pub effort: Effort,
    pub seed: u64,
}

/// How much work the search may do. It is never a time, so a plan does not depend on the machine.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Effort {
    /// A first good tree.
    Quick,
    /// Close to the best, in seconds.
    #[default]
    Normal,
    /// Several times the work, and never worse than normal.
    Thorough,
}

impl Effort {
    pub(crate) fn code(self) -> &'static str {
        ["quick", "normal", "thorough"][self as usize]
    }

    pub(super) fn workload(self) -> Workload {
        match self {
            Self::Quick => Workload::QUICK,
            Self::Normal => Workload::NORMAL,
            Self::Thorough => Workload::THOROUGH,
        }
    }
}
