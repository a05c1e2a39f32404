//! The columns that tell of a stand, wherever it is in a row.

use crate::model::{Cell, Lease};
use crate::write::worksheet::{SheetColumn, column};

/// The user's own, of `stands.carry`.
pub fn carried_columns(lease: &Lease) -> impl Iterator<Item = SheetColumn> {
    let table = &lease.attributes;
    table
        .carried
        .iter()
        .map(|&own| SheetColumn::plain(table.names[own].clone(), 22.0))
}

pub fn carried(stand: Option<usize>, lease: &Lease) -> impl Iterator<Item = Cell> {
    let table = &lease.attributes;
    table
        .carried
        .iter()
        .map(move |&own| stand.map_or(Cell::Null, |row| table.rows[row][own].clone()))
}

pub const STOCK_KEYS: [&str; 4] = [
    "stock_m3",
    "conifer_stock_m3",
    "merchantable_m3",
    "conifer_merchantable_m3",
];

/// The timber on some ground: gross, and merchantable.
pub struct Stock {
    all_m3: [f64; 2],
    /// Per species of the lease.
    species_m3: Vec<[f64; 2]>,
}

impl Stock {
    /// Of so many hectares in each of some stands.
    pub fn on(plots: impl IntoIterator<Item = (usize, f64)>, lease: &Lease) -> Self {
        let mut own = Self {
            all_m3: [0.0; 2],
            species_m3: vec![[0.0; 2]; lease.species.len()],
        };
        let add = |sums: &mut [f64; 2], more: [f64; 2], share: f64| {
            (0..2).for_each(|kind| sums[kind] += share * more[kind])
        };
        for (stand, area_ha) in plots.into_iter().filter(|plot| plot.1 > 0.0) {
            let stand = &lease.stands[stand];
            let share = stand.share_on(area_ha);
            add(&mut own.all_m3, [stand.stock_m3, stand.volume_m3], share);
            for (species, volumes_m3) in stand.by_species(stand.volume_m3, &lease.species) {
                add(&mut own.species_m3[species], volumes_m3, share);
            }
        }
        own
    }

    /// For [`STOCK_KEYS`].
    pub fn cells(&self, lease: &Lease) -> [Cell; 4] {
        let conifer_m3 = |kind: usize| {
            let all = self.species_m3.iter().zip(&lease.species);
            all.map(|(own, species)| f64::from(species.is_conifer) * own[kind])
                .reduce(|a, b| a + b)
        };
        [
            Some(self.all_m3[0]),
            conifer_m3(0),
            Some(self.all_m3[1]),
            conifer_m3(1),
        ]
        .map(Cell::from)
    }

    pub fn merchantable_m3(&self) -> f64 {
        self.all_m3[1]
    }

    /// The species that it has any of.
    pub fn species(&self) -> Vec<usize> {
        (0..self.species_m3.len())
            .filter(|&own| self.species_m3[own][0] > 0.0)
            .collect()
    }

    pub fn species_columns(species: usize, lease: &Lease) -> [SheetColumn; 2] {
        ["stock_m3", "merchantable_m3"].map(|key| {
            let own = column(key, lease);
            SheetColumn {
                heading: format!(
                    "{}: {}",
                    lease.species[species].title(),
                    own.heading.to_lowercase()
                ),
                ..own
            }
        })
    }

    pub fn species_cells(&self, species: usize) -> [Cell; 2] {
        self.species_m3[species].map(|own| (own > 0.0).then_some(own).into())
    }
}
