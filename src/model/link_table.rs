//! Candidate roads that are given with their costs, in place of terrain.

use super::{BySeason, Piece, Rates, Season};

/// A link is a road that may be built, or is there, between two nodes. It runs both ways.
#[derive(Debug, Clone, Default)]
pub struct TableLink {
    /// The ends are numbers in [`LinkTable::nodes`].
    pub ends: [usize; 2],
    pub length_m: f64,
    /// Building the link in the first all-season class costs this much. Other classes scale with their rates.
    pub build_cost: f64,
    /// Restoring it once in that class costs this much.
    pub restore_cost: Option<f64>,
    /// Building it in the first winter class costs this much.
    pub winter_build_cost: Option<f64>,
    /// A road that is already there has its class here.
    pub existing: Option<u8>,
    /// This is true if the table says only that the road is there, and not of which class it is.
    pub is_class_assumed: bool,
}

/// Holds the whole graph of a project that has `[links]`.
#[derive(Debug, Default)]
pub struct LinkTable {
    /// Each node has the name that the table gives it.
    pub nodes: Vec<String>,
    pub links: Vec<TableLink>,
    /// Timber is delivered to these nodes.
    pub landings: Vec<usize>,
    /// Each stand lies at one node. They are in the order of the stands.
    pub stand_nodes: Vec<usize>,
    /// The stands at the two nodes of each pair are one opening if both are cut.
    pub neighbours: Vec<[usize; 2]>,
}

impl TableLink {
    /// Returns a piece that costs what the table says.
    pub fn piece(&self, rates: &Rates) -> Piece {
        let effort_m = self.effort_m(rates);
        let new_road = Piece::measured(self.length_m, effort_m, BySeason::both(0.0));
        let mut piece = match self.existing {
            Some(class) => Piece {
                is_class_assumed: self.is_class_assumed,
                ..Piece::existing_road(self.length_m, class, true)
            },
            None => new_road,
        };
        // An existing winter road is made all-season for the link's cost of building, if that is above 0.
        if rates.existing_class(&piece, Season::Winter).is_some() && effort_m.summer > 0.0 {
            piece = piece.on_ground_of(&new_road);
        }
        Piece {
            stated_restoration: self.restore_cost.unwrap_or(0.0),
            has_stated_restoration: self.restore_cost.is_some(),
            ..piece
        }
    }

    /// Returns the effort at which the first class of each season costs what the table says. Without a winter
    /// cost or a winter class, the effort is the same in both seasons.
    fn effort_m(&self, rates: &Rates) -> BySeason<f64> {
        let effort_for = |cost: f64, class: usize| cost / rates.classes[class].build_per_km * 1e3;
        let summer_m = effort_for(self.build_cost, 0);
        let first_winter_class = rates.classes_of(Season::Winter).next();
        let winter_m = match (self.winter_build_cost, first_winter_class) {
            (Some(cost), Some(class)) => effort_for(cost, class),
            _ => summer_m,
        };
        BySeason::new(summer_m, winter_m)
    }
}
