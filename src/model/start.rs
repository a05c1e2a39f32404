//! A stored plan, to start from.

use super::{DrawnLine, Listed, Sizing};

#[derive(Debug, Clone, Default)]
pub struct Start {
    /// Its roads on a map, in the loaded direction.
    pub lines: Vec<DrawnLine>,
    /// The same on a link table: the names of the two nodes, and the loads at the first.
    pub links: Vec<([String; 2], Vec<Listed>)>,
    /// The loads that are skidded straight to a landing.
    pub at_landings: Vec<Listed>,
    /// `None` for a plan that does not say.
    pub sizing: Option<Sizing>,
}
