//! What a search is given.

use super::tuning::Tuning;
use crate::graph::{Access, Graph};
use crate::model::{Load, Rates};
use crate::terrain::Terrain;

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub graph: &'a Graph,
    pub loads: &'a [Load],
    /// Per load.
    pub access: &'a [Access],
    /// Where new roads may go anywhere; it measures those that the graph does not hold.
    pub terrain: Option<&'a Terrain>,
    pub rates: &'a Rates,
    pub tuning: &'a Tuning,
}
