//! A stored plan, from which a new search starts.

use super::{DrawnLine, ListedLoad, Sizing};

/// Holds the roads and the harvest of a stored plan, as its files give them.
#[derive(Debug, Clone, Default)]
pub struct Start {
    /// These are the roads of a plan on a map. Each runs the way that the timber goes.
    pub lines: Vec<DrawnLine>,
    /// These are the roads of a plan on a link table. Each has the names of its two nodes, and the loads that
    /// are put on a truck at the first.
    pub links: Vec<([String; 2], Vec<ListedLoad>)>,
    /// These loads are skidded straight to a landing.
    pub at_landings: Vec<ListedLoad>,
    /// The plan's stands were cut into parts by these rules. It is `None` if the plan does not record them.
    pub sizing: Option<Sizing>,
}
