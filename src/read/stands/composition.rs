//! Reads each stand's species and their shares, and matches them to the species of the project.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::formula::{self, Shares};
use super::pairs;
use super::species_names::{self, USUAL, normalised_species};
use super::summed_rows::SummedRows;
use crate::error::{Failure, Result, all_rows};
use crate::model::{Notes, Species, Stand};
use crate::read::project::{Composition, OTHER};
use crate::read::tables::table::AttributeTable;
use crate::text::{Fault, Warning};

/// A warning names at most this many species.
const MOST_NAMED: usize = 30;

/// Returns the shares of each of the rows: from a formula, from pairs of fields, or from the joined
/// rows that are summed. The register helps to tell the species of a formula from its other words.
pub fn shares(
    table: &AttributeTable,
    composition: &Composition,
    summed: Option<&SummedRows>,
    register: &SpeciesRegister,
    rows: &[usize],
    notes: &mut Notes,
) -> Result<Vec<Shares>> {
    match (composition, summed) {
        (Composition::Formula(field), _) => {
            let column = table.column(field, "stands.composition")?;
            let is_species =
                |text: &str| register.find(text).is_some() || species_names::is_exactly_known(text);
            let of_row =
                |&row: &usize| formula::parse(&table.rows[row][column].to_string(), &is_species);
            Ok(rows.iter().map(of_row).collect())
        }
        (Composition::Pairs(fields), _) => pairs::shares(table, fields, rows, notes),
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
    /// These species were added, and are not known to be conifers or broadleaves.
    unknown_codes: Vec<String>,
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
        // A usual species is the same whether it is written by its Russian code or by its name.
        for (index, species) in listed
            .iter()
            .enumerate()
            .filter(|(_, species)| !species.code.is_ascii())
        {
            if let Some(usual) = species_names::usual_in_russian(&species.code) {
                let (code, _, name, _) = USUAL[usual];
                for spelling in [code, name] {
                    by_normal_form
                        .entry(normalised_species(spelling))
                        .or_insert(index);
                }
            }
        }
        let other = by_normal_form
            .get(&normalised_species(OTHER))
            .map(|&index| listed[index].clone());
        Self {
            species: listed.to_vec(),
            by_normal_form,
            other,
            unknown_codes: Vec::new(),
        }
    }

    /// Lets the register take any species, even if the project has no `other`. Such a species has no price,
    /// and all of it is merchantable, as by default.
    pub fn accepting_any(mut self) -> Self {
        self.other.get_or_insert(Species {
            code: OTHER.into(),
            name: String::new(),
            price: 0.0,
            merchantable: 1.0,
            is_conifer: false,
        });
        self
    }

    fn find(&self, written: &str) -> Option<usize> {
        self.by_normal_form
            .get(&normalised_species(written))
            .copied()
    }

    /// Warns of the species that have only `other` to go by.
    pub fn warn_of_unknown(&self, notes: &mut Notes) {
        if !self.unknown_codes.is_empty() {
            let shown = &self.unknown_codes[..self.unknown_codes.len().min(MOST_NAMED)];
            let more = if shown.len() < self.unknown_codes.len() {
                ", …"
            } else {
                ""
            };
            let codes = shown.join(", ") + more;
            notes.warn(Warning::SpeciesNotListed { codes });
        }
    }

    /// Returns the index of a species as it is written, where an empty text stands for `other`. It
    /// returns `None` for an unlisted species if the project has no `other`.
    fn find_or_add(&mut self, written: &str) -> Option<usize> {
        let written = if written.is_empty() { OTHER } else { written };
        let normal_form = normalised_species(written);
        if !self.by_normal_form.contains_key(&normal_form) {
            let other = self.other.clone()?;
            self.by_normal_form
                .insert(normal_form.clone(), self.species.len());
            let is_conifer = species_names::is_conifer(written);
            if is_conifer.is_none() {
                self.unknown_codes.push(written.into());
            }
            self.species.push(Species {
                code: written.into(),
                name: String::new(),
                is_conifer: is_conifer.unwrap_or(other.is_conifer),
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
