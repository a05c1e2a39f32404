//! Candidate roads that are given with their costs, in place of terrain.

use super::{BySeason, Class, Piece, Rates, Season};

#[derive(Debug, Clone, Default)]
pub struct TableLink {
    pub ends: [usize; 2],
    pub length_m: f64,
    /// In the first class, as is `restore_cost`.
    pub build_cost: f64,
    pub restore_cost: Option<f64>,
    /// In the first winter class.
    pub winter_build_cost: Option<f64>,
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
        let effort_m = |cost: f64, class: &Class| cost / class.build_per_km * 1e3;
        let summer_m = effort_m(self.build_cost, first);
        let winter = self
            .winter_build_cost
            .zip(rates.classes_of(Season::Winter).next());
        let winter_m = winter.map_or(summer_m, |(cost, class)| {
            effort_m(cost, &rates.classes[class])
        });
        let new = Piece::measured(
            self.length_m,
            BySeason::new(summer_m, winter_m),
            BySeason::both(0.0),
        );
        let mut piece = self.existing.map_or(new, |class| {
            Piece::existing_road(self.length_m, class, true)
        });
        if rates.existing_class(&piece, Season::Winter).is_some() && summer_m > 0.0 {
            piece = piece.on_ground_of(&new);
        }
        match self.restore_cost {
            Some(cost) if cost > 0.0 => piece.restore_m = cost / restore_per_km * 1e3,
            None if restore_per_km == first.restore_per_km => {}
            _ => piece.restore_m = 0.0,
        }
        piece
    }
}
