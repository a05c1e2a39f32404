//! Guesses which fields hold the species of a stand, and lists the species in them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::model::Species;
use crate::read::project::{Composition, placeholder_species};
use crate::read::stands::composition;
use crate::read::stands::formula::normalised_species;
use crate::read::tables::table::AttributeTable;

/// These are the usual names of a field with a formula, the likeliest first.
const FORMULA: &str = "SOSTAV SOST СОСТАВ СОСТ FORMULA ФОРМУЛА COMPOSITION COMPOSITIO COMP A_FLA";
/// These start the names of the fields for a species and its share, which end in a number from 1.
const PAIRS: [(&str, &str); 8] = [
    ("MR", "KF"),
    ("МР", "КФ"),
    ("POR", "KF"),
    ("ПОР", "КФ"),
    ("PORODA", "KOEF"),
    ("ПОРОДА", "КОЭФ"),
    ("ПОРОДА", "ДОЛЯ"),
    ("SPECIES_CD_", "SPECIES_PCT_"),
];
const MOST_PAIRS: usize = 10;

pub struct CompositionGuess {
    pub fields: Composition,
    /// The species have placeholders for their rates, and the commonest comes first.
    pub species: Vec<Species>,
}

/// Takes the first formula, or else the first set of numbered pairs, that yields any species.
pub fn guess(table: &AttributeTable) -> Option<CompositionGuess> {
    let field = |name: &str| Some(table.fields[table.find(name)?].name.clone());
    let formulas = FORMULA
        .split(' ')
        .filter_map(field)
        .map(Composition::Formula);
    let pairs = PAIRS.iter().filter_map(|(species, share)| {
        let pair = |number| {
            Some([
                field(&format!("{species}{number}"))?,
                field(&format!("{share}{number}"))?,
            ])
        };
        let pairs: Vec<_> = (1..=MOST_PAIRS).map_while(pair).collect();
        if pairs.is_empty() {
            None
        } else {
            Some(Composition::Pairs(pairs))
        }
    });
    formulas.chain(pairs).find_map(|fields| {
        let species = species_in(table, &fields);
        if species.is_empty() {
            None
        } else {
            Some(CompositionGuess { fields, species })
        }
    })
}

/// Returns the species in these fields, the commonest first and each as it is first written. There
/// are none if the fields cannot be read.
fn species_in(table: &AttributeTable, fields: &Composition) -> Vec<Species> {
    let rows: Vec<_> = (0..table.rows.len()).collect();
    let shares = composition::shares(table, fields, None, &rows).unwrap_or_default();
    let mut counts = BTreeMap::new();
    for (written, share) in shares.iter().flatten() {
        if *share > 0.0 {
            let (count, _) = counts
                .entry(normalised_species(written))
                .or_insert((0, written));
            *count += 1;
        }
    }
    let mut counts: Vec<_> = counts.into_values().collect();
    counts.sort_by_key(|&(count, _)| Reverse(count));
    counts
        .iter()
        .map(|(_, written)| placeholder_species(written))
        .collect()
}
