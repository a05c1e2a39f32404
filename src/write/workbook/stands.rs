//! Makes the columns that describe a stand and its timber, which several sheets share.

use crate::accounts::Haul;
use crate::model::{Cell, Lease, Stand};
use crate::text::label;
use crate::write::worksheet::{SheetColumn, column};

/// Yields a column for each of the user's fields that `stands.carry` names.
pub fn carried_columns(lease: &Lease) -> impl Iterator<Item = SheetColumn> {
    let table = &lease.attributes;
    table
        .carried
        .iter()
        .map(|&field| SheetColumn::plain(table.names[field].clone(), 22.0))
}

/// Returns the quarter and the number of a stand, or says that the place lies outside the stands.
pub fn place_cells(stand: Option<usize>, lease: &Lease) -> [Cell; 2] {
    match stand.map(|stand| lease.any_stand(stand)) {
        Some(stand) => [
            stand.quarter.as_deref().into(),
            stand.number_in_quarter().into(),
        ],
        None => [Cell::Null, label("outside_stands", lease.language).into()],
    }
}

/// Yields the cells for [`carried_columns`]. They are empty for ground outside every stand.
pub fn carried_cells(stand: Option<usize>, lease: &Lease) -> impl Iterator<Item = Cell> {
    let table = &lease.attributes;
    let cell = move |(place, &field): (usize, &usize)| match stand {
        None => Cell::Null,
        Some(stand) => match stand.checked_sub(lease.stands.len()) {
            Some(left_out) => lease.left_out.carried[left_out][place].clone(),
            None => table.rows[stand][field].clone(),
        },
    };
    table.carried.iter().enumerate().map(cell)
}

pub const STOCK_COLUMN_IDS: [&str; 4] = [
    "stock_m3",
    "conifer_stock_m3",
    "merchantable_m3",
    "conifer_merchantable_m3",
];

#[derive(Clone, Copy, Default)]
struct StockVolumes {
    gross_m3: f64,
    merchantable_m3: f64,
}

impl StockVolumes {
    fn add_share(&mut self, share: f64, [gross_m3, merchantable_m3]: [f64; 2]) {
        self.gross_m3 += share * gross_m3;
        self.merchantable_m3 += share * merchantable_m3;
    }
}

/// Holds the timber that grows on some ground.
pub struct Stock {
    total: StockVolumes,
    /// Has an entry for each of [`Lease::every_species`].
    by_species: Vec<StockVolumes>,
}

impl Stock {
    /// Sums the timber on some plots. Each is the number of a stand, and so many of its hectares.
    pub fn on(plots: impl IntoIterator<Item = (usize, f64)>, lease: &Lease) -> Self {
        let plots = plots.into_iter().filter(|&(_, area_ha)| area_ha > 0.0);
        let share = |(stand, area_ha)| {
            let stand = lease.any_stand(stand);
            (stand, stand.share_on(area_ha))
        };
        Self::of_shares(plots.map(share), lease)
    }

    /// Sums the timber that is cut for some hauls.
    pub fn of_hauls<'a>(hauls: impl IntoIterator<Item = &'a Haul>, lease: &Lease) -> Self {
        let share = |haul: &Haul| {
            let stand = &lease.stands[haul.stand];
            (stand, haul.volume_m3 / stand.volume_m3)
        };
        Self::of_shares(hauls.into_iter().map(share), lease)
    }

    fn of_shares<'a>(shares: impl Iterator<Item = (&'a Stand, f64)>, lease: &Lease) -> Self {
        let mut total = StockVolumes::default();
        let mut by_species = vec![StockVolumes::default(); lease.every_species().len()];
        for (stand, share) in shares {
            total.add_share(share, [stand.stock_m3, stand.volume_m3]);
            for (species, volumes_m3) in stand.by_species(stand.volume_m3, lease.every_species()) {
                by_species[species].add_share(share, volumes_m3);
            }
        }
        Self { total, by_species }
    }

    /// Returns a cell for each of [`STOCK_COLUMN_IDS`]. Those of the conifers are empty in a project without
    /// species.
    pub fn cells(&self, lease: &Lease) -> [Cell; 4] {
        let conifer_m3 = |volume_of: fn(&StockVolumes) -> f64| {
            self.by_species
                .iter()
                .zip(lease.every_species())
                .map(|(volumes, species)| f64::from(species.is_conifer) * volume_of(volumes))
                .reduce(|a, b| a + b)
        };
        [
            self.total.gross_m3.into(),
            conifer_m3(|volumes| volumes.gross_m3).into(),
            self.total.merchantable_m3.into(),
            conifer_m3(|volumes| volumes.merchantable_m3).into(),
        ]
    }

    pub fn gross_m3(&self) -> f64 {
        self.total.gross_m3
    }

    pub fn merchantable_m3(&self) -> f64 {
        self.total.merchantable_m3
    }

    /// Returns the numbers of the species that the stock has any of.
    pub fn species(&self) -> Vec<usize> {
        (0..self.by_species.len())
            .filter(|&species| self.by_species[species].gross_m3 > 0.0)
            .collect()
    }

    /// Returns the columns for the gross and the merchantable volume of a species.
    pub fn species_columns(species: usize, lease: &Lease) -> [SheetColumn; 2] {
        let title = lease.every_species()[species].title();
        ["stock_m3", "merchantable_m3"].map(|id| column(id, lease).with_prefix(&title))
    }

    /// Returns the cells for [`Self::species_columns`]. A volume of zero is left empty.
    pub fn species_cells(&self, species: usize) -> [Cell; 2] {
        let volumes = self.by_species[species];
        [volumes.gross_m3, volumes.merchantable_m3].map(|volume_m3| {
            if volume_m3 > 0.0 {
                volume_m3.into()
            } else {
                Cell::Null
            }
        })
    }
}
