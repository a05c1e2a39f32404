//! Each stand's species and their shares.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::formula::{self, species_key};
use super::summed_rows::SummedRows;
use crate::error::{Error, Result, all_rows};
use crate::model::{Cell, Species, Stand};
use crate::read::project::{Composition, OTHER};
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::table::AttributeTable;
use crate::text::Fault;

/// Species as they are written, with shares in any unit.
pub type Shares = Vec<(String, f64)>;

/// Of each of the rows.
pub fn shares(
    table: &AttributeTable,
    composition: &Composition,
    summed: Option<&SummedRows>,
    rows: &[usize],
) -> Result<Vec<Shares>> {
    let column = |field: &String| table.column(field, "stands.composition");
    let text = |row: usize, column: usize| table.rows[row][column].to_string();
    match (composition, summed) {
        (Composition::Formula(field), _) => {
            let column = column(field)?;
            Ok(rows
                .iter()
                .map(|&row| formula::parse(&text(row, column)))
                .collect())
        }
        (Composition::Pairs(pairs), _) => {
            let pair = |[species, share]: &[String; 2]| {
                Ok((column(species)?, NumberColumn::new(table, column(share)?)))
            };
            let pairs = all_rows(pairs.iter().map(pair))?;
            let of_row = |&row: &usize| {
                let named = pairs
                    .iter()
                    .filter(|(species, _)| table.rows[row][*species] != Cell::Null);
                named
                    .map(|(species, shares)| {
                        Ok((text(row, *species), shares.get(row)?.unwrap_or(0.0)))
                    })
                    .collect()
            };
            all_rows(rows.iter().map(of_row))
        }
        (Composition::Rows(field), Some(summed)) => summed.shares(field, rows),
        (Composition::Rows(_), None) => {
            Err(Error::new("stands.species", Fault::SpeciesWithoutRows))
        }
    }
}

/// The project's species, to which one is added for each that its `other` stands for.
pub struct SpeciesRegister {
    pub species: Vec<Species>,
    by_key: FxHashMap<String, usize>,
    other: Option<Species>,
}

impl SpeciesRegister {
    pub fn new(listed: &[Species]) -> Self {
        let keys = |of: fn(&Species) -> &String| {
            listed.iter().map(move |own| species_key(of(own))).zip(0..)
        };
        // A code overrules a name that is spelt like it.
        let mut by_key: FxHashMap<_, _> =
            keys(|own| &own.name).chain(keys(|own| &own.code)).collect();
        by_key.remove("");
        let other = by_key
            .get(&species_key(OTHER))
            .map(|&own| listed[own].clone());
        Self {
            species: listed.to_vec(),
            by_key,
            other,
        }
    }

    fn find(&mut self, written: &str) -> Option<usize> {
        let key = species_key(if written.is_empty() { OTHER } else { written });
        if !self.by_key.contains_key(&key) {
            let other = self.other.clone()?;
            self.by_key.insert(key.clone(), self.species.len());
            self.species.push(Species {
                code: written.into(),
                name: String::new(),
                ..other
            });
        }
        Some(self.by_key[&key])
    }

    /// The shares, merged by species and scaled to sum to 1. With none, all is of `other`.
    fn mix(&mut self, mut shares: Shares) -> Result<Vec<(usize, f64)>, String> {
        shares.retain(|(_, share)| *share > 0.0);
        if shares.is_empty() {
            shares.push((String::new(), 1.0));
        }
        let whole: f64 = shares.iter().map(|(_, share)| share).sum();
        let mut mix = BTreeMap::new();
        for (written, share) in shares {
            *mix.entry(self.find(&written).ok_or(written)?).or_default() += share / whole;
        }
        Ok(mix.into_iter().collect())
    }

    /// Gives each of the rows its mix. An unknown species is named once, at its first stand.
    pub fn apply(
        &mut self,
        stands: &mut [Stand],
        rows: &[usize],
        shares: Vec<Shares>,
        table: &AttributeTable,
    ) -> Result<()> {
        let mut named = BTreeSet::new();
        let set = |(&row, shares): (&usize, Shares)| match self.mix(shares) {
            Ok(mix) => {
                stands[row].set_mix(mix, &self.species);
                Ok(())
            }
            Err(code) if code.is_empty() => Err(Error::new(table.place(row), Fault::NoComposition)),
            Err(code) if named.insert(species_key(&code)) => {
                Err(Error::new(table.place(row), Fault::UnknownSpecies { code }))
            }
            Err(_) => Ok(()),
        };
        all_rows(rows.iter().zip(shares).map(set)).map(drop)
    }
}
