//! Guesses which fields hold the species of a stand, and lists the species in them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::model::{Notes, Species};
use crate::read::project::{Composition, placeholder_species};
use crate::read::stands::composition::{self, SpeciesRegister};
use crate::read::stands::species_names::{self, normalised_species};
use crate::read::tables::table::AttributeTable;

/// These are the usual names of a field with a formula, the likeliest first.
const FORMULA: &str = "SOSTAV SOST СОСТАВ СОСТ FORMULA ФОРМУЛА COMPOSITION COMPOSITIO COMP A_FLA";
/// These start the names of the fields for a species and its share, which end in a number from 1.
const PAIRS: [(&str, &str); 9] = [
    ("MR", "KF"),
    ("МР", "КФ"),
    ("POR", "KF"),
    ("ПОР", "КФ"),
    ("PORODA", "KOEF"),
    ("ПОРОДА", "КОЭФ"),
    ("ПОРОДА", "ДОЛЯ"),
    ("SPECIES_CD_", "SPECIES_PCT_"),
    ("SPEC_CD_", "SPEC_PCT_"),
];
/// These hold the leading species of British Columbia's inventory, which may come without its share.
pub const LEADING_IN_BRITISH_COLUMBIA: [&str; 3] = ["SPECIES_CD_1", "SPECIES_CD", "SPEC_CD_1"];
const MOST_PAIRS: usize = 10;

pub struct CompositionGuess {
    pub fields: Composition,
    /// The species have placeholders for their rates, and the commonest comes first.
    pub species: Vec<Species>,
    /// These species are not known to be conifers or broadleaves.
    pub unknown_codes: Vec<String>,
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
    let leading = LEADING_IN_BRITISH_COLUMBIA.into_iter().find_map(field);
    let candidates = formulas
        .chain(pairs)
        .chain(shortened_pairs(table))
        .chain(leading.clone().map(Composition::Formula));
    let (codes, fields) = candidates
        .map(|fields| (species_in(table, &fields), fields))
        .find(|(codes, _)| !codes.is_empty())?;
    let is_of_british_columbia = fields.fields().first().copied() == leading.as_deref();
    let species_of = |code: &String| {
        let placeholder = placeholder_species(code);
        if !is_of_british_columbia {
            return placeholder;
        }
        // Its `B` is a fir and its `E` a birch, unlike the Russian codes in Latin letters.
        Species {
            code: code.clone(),
            name: String::new(),
            is_conifer: species_names::is_conifer_in_british_columbia(code),
            ..placeholder
        }
    };
    let is_unknown =
        |code: &&String| !is_of_british_columbia && species_names::is_conifer(code).is_none();
    Some(CompositionGuess {
        species: codes.iter().map(species_of).collect(),
        unknown_codes: codes.iter().filter(is_unknown).cloned().collect(),
        fields,
    })
}

/// Returns British Columbia's pairs as a shapefile has them. It cuts the first two names to
/// `SPECIES_CD` and `SPECIES_PC`, and numbers the rest through, from `SPECIES__1`.
fn shortened_pairs(table: &AttributeTable) -> Option<Composition> {
    let first = table
        .find("SPECIES_CD")
        .filter(|&column| table.find("SPECIES_PC") == Some(column + 1))?;
    let names = table.fields[first..].iter().map(|field| field.name.clone());
    let names =
        Vec::from_iter(names.take_while(|name| name.to_uppercase().starts_with("SPECIES_")));
    let pairs = names
        .chunks_exact(2)
        .map(|pair| [pair[0].clone(), pair[1].clone()]);
    Some(Composition::Pairs(pairs.collect()))
}

/// Returns the species in these fields, the commonest first and each as it is first written. There
/// are none if the fields cannot be read.
fn species_in(table: &AttributeTable, fields: &Composition) -> Vec<String> {
    let rows: Vec<_> = (0..table.rows.len()).collect();
    let register = SpeciesRegister::new(&[]);
    let shares = composition::shares(table, fields, None, &register, &rows, &mut Notes::default())
        .unwrap_or_default();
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
        .into_iter()
        .map(|(_, written)| written.clone())
        .collect()
}
