//! The stands that `stands.where` leaves out of the plan.

use super::{Cell, Species, Stand};

/// Holds the stands that are not planned, but lie where a road may be cleared through them. The tables of
/// the right of way number them on from the lease's own stands.
#[derive(Debug, Default)]
pub struct LeftOut {
    /// Only their numbers, outlines and timber are known. Their `storey_of` counts within this list.
    pub stands: Vec<Stand>,
    /// The lease's species come first, and then those that grow only here. It is empty without stands.
    pub species: Vec<Species>,
    /// Each stand has its cells in the fields of `stands.carry`.
    pub carried: Vec<Vec<Cell>>,
    /// These are the stands whose timber cannot be read, in rising order. They count as having none.
    pub unread: Vec<usize>,
}
