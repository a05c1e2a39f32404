//! Candidate roads that are given with their costs, in place of terrain.

use super::{Piece, Rates};

#[derive(Debug, Clone, Default)]
pub struct TableLink {
    pub ends: [usize; 2],
    pub length_m: f64,
    /// In the first class, as is `restore_cost`.
    pub build_cost: f64,
    pub restore_cost: Option<f64>,
    pub existing: Option<u8>,
}

#[derive(Debug, Default)]
pub struct LinkTable {
    pub nodes: Vec<String>,
    pub links: Vec<TableLink>,
    pub landings: Vec<usize>,
    /// The node of each stand.
    pub stand_nodes: Vec<usize>,
}

impl LinkTable {
    /// Restoration costs of links scale with the classes' restoration rates. Where the first class
    /// has none to scale from, they scale with the construction rates instead.
    pub fn fit_rates(&self, rates: &mut Rates) {
        if rates.classes[0].restore_per_km == 0.0
            && self.links.iter().any(|link| link.restore_cost > Some(0.0))
        {
            rates.restore_per_km = rates
                .classes
                .iter()
                .map(|class| class.build_per_km)
                .collect();
        }
    }
}

impl TableLink {
    /// The piece that costs what the table says. `rates` have been through [`LinkTable::fit_rates`].
    pub fn piece(&self, rates: &Rates) -> Piece {
        let (first, restore_per_km) = (&rates.classes[0], rates.restore_per_km[0]);
        let mut piece = match self.existing {
            Some(class) => Piece::existing_road(self.length_m, class, true),
            None => Piece::new_road(
                self.length_m,
                self.build_cost / first.build_per_km * 1e3,
                0.0,
            ),
        };
        match self.restore_cost {
            Some(cost) if cost > 0.0 => piece.restore_m = cost / restore_per_km * 1e3,
            None if restore_per_km == first.restore_per_km => {}
            _ => piece.restore_m = 0.0,
        }
        piece
    }
}
