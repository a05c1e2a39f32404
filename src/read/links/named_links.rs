//! Holds what a list and matrices have in common: named nodes, and links with amounts.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::model::{Cell, TableLink};
use crate::read::tables::numbers::NumberColumn;
use crate::text::Fault;

/// This holds the nodes and links that have been read so far.
#[derive(Debug, Default)]
pub struct NamedLinks {
    /// Each node's name is spelt as it was first read.
    pub nodes: Vec<String>,
    pub links: Vec<TableLink>,
    /// The names are in their normal form here, so that `7` and `007` are one node.
    nodes_by_name: FxHashMap<String, usize>,
}

impl NamedLinks {
    /// Returns the node of this name, which it adds if it is new.
    pub fn add_node(&mut self, name: &Cell) -> usize {
        *self
            .nodes_by_name
            .entry(name.as_identifier())
            .or_insert_with(|| {
                self.nodes.push(name.to_string());
                self.nodes.len() - 1
            })
    }

    pub fn node(&self, name: &str) -> Option<usize> {
        self.nodes_by_name
            .get(&Cell::of_text(name).as_identifier())
            .copied()
    }
}

/// Reads a length or a cost of a link, and fails if it is negative. An empty cell gives `None`.
pub fn link_amount(numbers: &NumberColumn, row: usize) -> Result<Option<f64>> {
    match numbers.get(row)? {
        Some(number) if number < 0.0 => Err(numbers.error(row, Fault::NegativeLink { number })),
        number => Ok(number),
    }
}
