//! This module holds the placeholder prices of the usual species. They are no norms.

use crate::model::Species;
use crate::read::stands::species_names::{self, USUAL, normalised_species};

/// These are the price and the merchantable share of a species, by its Russian code. The prices are
/// not round, so that a placeholder can be told from a price that the user has set.
const TERMS: [(&str, f64, f64); 10] = [
    ("С", 2490.0, 0.9),
    ("Л", 2290.0, 0.85),
    ("Е", 2090.0, 0.88),
    ("П", 1890.0, 0.85),
    ("К", 2590.0, 0.88),
    ("Б", 1490.0, 0.8),
    ("Ос", 1290.0, 0.7),
    ("Д", 2790.0, 0.8),
    ("Ив", OTHER_PRICE, 0.7),
    ("Олс", OTHER_PRICE, 0.7),
];
const OTHER_PRICE: f64 = 1390.0;
const OTHER_MERCHANTABLE: f64 = 0.75;

/// Returns what `init` writes for a species that it has found. The species may be written as a
/// Russian code, a Russian name or a Latin code. Any other is cheap.
pub fn placeholder_species(written: &str) -> Species {
    let is_written = |spelling: &str| normalised_species(spelling) == normalised_species(written);
    let in_russian = species_names::usual_in_russian(written);
    let usual = species_names::usual_in_latin(written).or(in_russian);
    let (usual_code, _, usual_name, _) = usual.map(|index| USUAL[index]).unwrap_or_default();
    let terms = TERMS.into_iter().find(|(code, ..)| *code == usual_code);
    let (_, price, merchantable) = terms.unwrap_or(("", OTHER_PRICE, OTHER_MERCHANTABLE));
    // A Russian code gets its usual spelling. Anything else stays as the data have it.
    let russian_code = in_russian
        .map(|index| USUAL[index].0)
        .filter(|code| is_written(code));
    Species {
        code: russian_code.unwrap_or(written).into(),
        // A name that only repeats the code is left out.
        name: if is_written(usual_name) {
            ""
        } else {
            usual_name
        }
        .into(),
        price,
        merchantable,
        is_conifer: species_names::is_conifer(written).unwrap_or(false),
    }
}
