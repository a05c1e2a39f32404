//! This module holds the placeholder prices of the usual species. They are no norms.

use crate::model::Species;
use crate::read::stands::formula::normalised_species;

struct UsualSpecies {
    code: &'static str,
    latin_code: &'static str,
    name: &'static str,
    price: f64,
    merchantable: f64,
    is_conifer: bool,
}

const fn conifer(
    code: &'static str,
    latin_code: &'static str,
    name: &'static str,
    price: f64,
    merchantable: f64,
) -> UsualSpecies {
    UsualSpecies {
        code,
        latin_code,
        name,
        price,
        merchantable,
        is_conifer: true,
    }
}

const fn broadleaf(
    code: &'static str,
    latin_code: &'static str,
    name: &'static str,
    price: f64,
    merchantable: f64,
) -> UsualSpecies {
    UsualSpecies {
        is_conifer: false,
        ..conifer(code, latin_code, name, price, merchantable)
    }
}

/// The prices are not round, so that a placeholder can be told from a price that the user has set.
const USUAL: &[UsualSpecies] = &[
    conifer("С", "S", "сосна", 2490.0, 0.9),
    conifer("Л", "L", "лиственница", 2290.0, 0.85),
    conifer("Е", "E", "ель", 2090.0, 0.88),
    conifer("П", "P", "пихта", 1890.0, 0.85),
    conifer("К", "K", "кедр", 2590.0, 0.88),
    broadleaf("Б", "B", "берёза", 1490.0, 0.8),
    broadleaf("Ос", "OS", "осина", 1290.0, 0.7),
    broadleaf("Лп", "LP", "липа", OTHER_PRICE, 0.75),
    broadleaf("Д", "D", "дуб", 2790.0, 0.8),
    broadleaf("Ив", "IV", "ива", OTHER_PRICE, 0.7),
    broadleaf("Олс", "OLS", "ольха серая", OTHER_PRICE, 0.7),
    broadleaf("Олч", "OLCH", "ольха чёрная", OTHER_PRICE, 0.75),
];
const UNKNOWN: &UsualSpecies = &broadleaf("", "", "", OTHER_PRICE, 0.75);
const OTHER_PRICE: f64 = 1390.0;

/// Returns what `init` writes for a species that it has found. The species may be written as a
/// Russian code, a Russian name or a Latin code. An unknown one counts as a cheap broadleaf.
pub fn placeholder_species(written: &str) -> Species {
    let is_written = |spelling: &str| normalised_species(spelling) == normalised_species(written);
    let in_latin = USUAL
        .iter()
        .find(|usual| usual.latin_code.eq_ignore_ascii_case(written));
    let in_russian = USUAL
        .iter()
        .find(|usual| is_written(usual.code) || is_written(usual.name));
    let usual = in_latin.or(in_russian).unwrap_or(UNKNOWN);
    // A Russian code gets its usual spelling. Anything else stays as the data have it.
    let code = match in_russian {
        Some(russian) if is_written(russian.code) => russian.code,
        _ => written,
    };
    // A name that only repeats the code is left out.
    let name = if is_written(usual.name) {
        ""
    } else {
        usual.name
    };
    Species {
        code: code.into(),
        name: name.into(),
        price: usual.price,
        merchantable: usual.merchantable,
        is_conifer: usual.is_conifer,
    }
}
