//! Reads each stand's species and their shares, and matches them to the species of the project.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::formula::{self, Shares, normalised_species};
use super::summed_rows::SummedRows;
use crate::error::{Failure, Result, all_rows};
use crate::model::{Cell, Species, Stand};
use crate::read::project::{Composition, OTHER};
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::table::AttributeTable;
use crate::text::Fault;

/// Returns the shares of each of the rows: from a formula, from pairs of fields, or from the joined
/// rows that are summed.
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
                let filled = pairs
                    .iter()
                    .filter(|(species, _)| table.rows[row][*species] != Cell::Null);
                filled
                    .map(|(species, shares)| {
                        Ok((text(row, *species), shares.get(row)?.unwrap_or(0.0)))
                    })
                    .collect()
            };
            all_rows(rows.iter().map(of_row))
        }
        (Composition::Rows(field), Some(summed)) => summed.shares(field, rows),
        (Composition::Rows(_), None) => {
            Err(Failure::new("stands.species", Fault::SpeciesWithoutRows))
        }
    }
}

/// The register starts with the project's species. Each unlisted species that it meets is added
/// with the rates of the project's `other`, if there is such an entry.
pub struct SpeciesRegister {
    pub species: Vec<Species>,
    /// This finds a species by its code or its name, in the form of `normalised_species`.
    by_normal_form: FxHashMap<String, usize>,
    other: Option<Species>,
}

impl SpeciesRegister {
    pub fn new(listed: &[Species]) -> Self {
        let names = listed
            .iter()
            .map(|species| normalised_species(&species.name));
        let codes = listed
            .iter()
            .map(|species| normalised_species(&species.code));
        // The codes come last, so that one overrules a name that is spelt like it.
        let mut by_normal_form: FxHashMap<_, _> = names.zip(0..).chain(codes.zip(0..)).collect();
        by_normal_form.remove("");
        let other = by_normal_form
            .get(&normalised_species(OTHER))
            .map(|&index| listed[index].clone());
        Self {
            species: listed.to_vec(),
            by_normal_form,
            other,
        }
    }

    /// Returns the index of a species as it is written, where an empty text stands for `other`. It
    /// returns `None` for an unlisted species if the project has no `other`.
    fn find_or_add(&mut self, written: &str) -> Option<usize> {
        let normal_form = normalised_species(if written.is_empty() { OTHER } else { written });
        if !self.by_normal_form.contains_key(&normal_form) {
            let other = self.other.clone()?;
            self.by_normal_form
                .insert(normal_form.clone(), self.species.len());
            self.species.push(Species {
                code: written.into(),
                name: String::new(),
                ..other
            });
        }
        Some(self.by_normal_form[&normal_form])
    }

    /// Merges the shares by species, and scales them to sum to 1. Without any share, all is of
    /// `other`. The error is the first species that is unknown.
    fn mix(&mut self, mut shares: Shares) -> Result<Vec<(usize, f64)>, String> {
        shares.retain(|(_, share)| *share > 0.0);
        if shares.is_empty() {
            shares.push((String::new(), 1.0));
        }
        let whole: f64 = shares.iter().map(|(_, share)| share).sum();
        let mut mix = BTreeMap::new();
        for (written, share) in shares {
            *mix.entry(self.find_or_add(&written).ok_or(written)?)
                .or_default() += share / whole;
        }
        Ok(mix.into_iter().collect())
    }

    /// Gives the stand in each of the rows its mix of species. An unknown species is reported once,
    /// at its first stand.
    pub fn set_mixes(
        &mut self,
        stands: &mut [Stand],
        rows: &[usize],
        shares: Vec<Shares>,
        table: &AttributeTable,
    ) -> Result<()> {
        let mut reported = BTreeSet::new();
        let set_mix = |(&row, shares): (&usize, Shares)| match self.mix(shares) {
            Ok(mix) => {
                stands[row].set_mix(mix, &self.species);
                Ok(())
            }
            Err(code) if code.is_empty() => {
                Err(Failure::new(table.place(row), Fault::NoComposition))
            }
            Err(code) if reported.insert(normalised_species(&code)) => Err(Failure::new(
                table.place(row),
                Fault::UnknownSpecies { code },
            )),
            Err(_) => Ok(()),
        };
        all_rows(rows.iter().zip(shares).map(set_mix)).map(drop)
    }
}
