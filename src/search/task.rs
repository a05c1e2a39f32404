//! What a search is given.

use crate::graph::{Access, Graph};
use crate::model::{Load, Rates};

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub graph: &'a Graph,
    pub loads: &'a [Load],
    /// Per load.
    pub access: &'a [Access],
    pub rates: &'a Rates,
}
