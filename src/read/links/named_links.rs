//! Holds what a list and matrices have in common: named nodes, and links with amounts.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::model::{Cell, TableLink};
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::spelling::lettered_number;
use crate::text::Fault;

/// This holds the nodes and links that have been read so far.
#[derive(Debug, Default)]
pub struct NamedLinks {
    /// Each node's name is spelt as it was first read.
    pub nodes: Vec<String>,
    pub links: Vec<TableLink>,
    /// These names were taken for a node that was first spelt with a look-alike letter.
    pub look_alikes: BTreeSet<String>,
    /// The names are in their normal form here, so that `7` and `007` are one node, and so are
    /// `12a` and `12а`.
    nodes_by_name: FxHashMap<String, usize>,
}

impl NamedLinks {
    /// Returns the node of this name, which it adds if it is new.
    pub fn add_node(&mut self, name: &Cell) -> usize {
        let node = *self
            .nodes_by_name
            .entry(normal_name(name))
            .or_insert_with(|| {
                self.nodes.push(name.to_string());
                self.nodes.len() - 1
            });
        let first_spelling = &self.nodes[node];
        if name.text().is_some_and(|text| text != first_spelling)
            && name.as_identifier() != Cell::of_text(first_spelling).as_identifier()
        {
            self.look_alikes.insert(name.to_string());
        }
        node
    }

    pub fn node(&self, name: &str) -> Option<usize> {
        self.nodes_by_name
            .get(&normal_name(&Cell::of_text(name)))
            .copied()
    }
}

/// Returns the form in which the names of nodes are matched. Letter case goes first, so that `1b`
/// and `1B` stay one node.
pub fn normal_name(name: &Cell) -> String {
    lettered_number(&name.as_identifier().into()).to_string()
}

/// Reads a length or a cost of a link, and fails if it is negative. An empty cell gives `None`.
pub fn link_amount(numbers: &NumberColumn, row: usize) -> Result<Option<f64>> {
    match numbers.get(row)? {
        Some(number) if number < 0.0 => Err(numbers.error(row, Fault::NegativeLink { number })),
        number => Ok(number),
    }
}
