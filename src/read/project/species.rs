//! The `[species]` table, the keys that tell a stand's composition, and the placeholders for both.

use super::section::{NOT_NEGATIVE, Range, Section};
use crate::model::Species;
use crate::read::stands::formula::species_key;
use crate::text::{Fault, Phrase};

/// The entry for every species that has none of its own.
pub const OTHER: &str = "other";

/// Where a stand's species and their shares are found.
#[derive(Debug, Clone, PartialEq)]
pub enum Composition {
    Formula(String),
    /// The fields of a species and of its share.
    Pairs(Vec<[String; 2]>),
    /// The field of the joined table that names each row's species.
    Rows(String),
}

impl Composition {
    pub fn fields(&self) -> Vec<&str> {
        match self {
            Self::Formula(field) | Self::Rows(field) => vec![field],
            Self::Pairs(pairs) => pairs.iter().flatten().map(String::as_str).collect(),
        }
    }
}

/// Code, its Latin spelling, name, price, merchantable share, and whether it is a conifer. The prices
/// are odd ones, so that a placeholder can be told from a price that the user has set.
const USUAL: [(&str, &str, &str, f64, f64, bool); 12] = [
    ("С", "S", "сосна", 2490.0, 0.9, true),
    ("Л", "L", "лиственница", 2290.0, 0.85, true),
    ("Е", "E", "ель", 2090.0, 0.88, true),
    ("П", "P", "пихта", 1890.0, 0.85, true),
    ("К", "K", "кедр", 2590.0, 0.88, true),
    ("Б", "B", "берёза", 1490.0, 0.8, false),
    ("Ос", "OS", "осина", 1290.0, 0.7, false),
    ("Лп", "LP", "липа", OTHER_PRICE, 0.75, false),
    ("Д", "D", "дуб", 2790.0, 0.8, false),
    ("Ив", "IV", "ива", OTHER_PRICE, 0.7, false),
    ("Олс", "OLS", "ольха серая", OTHER_PRICE, 0.7, false),
    ("Олч", "OLCH", "ольха чёрная", OTHER_PRICE, 0.75, false),
];
const OTHER_PRICE: f64 = 1390.0;

/// What `init` writes for a species that it has found. These are no norms.
pub fn placeholder_species(written: &str) -> Species {
    let key = species_key(written);
    let in_latin = USUAL.iter().find(|own| own.1.eq_ignore_ascii_case(written));
    let in_russian = USUAL
        .iter()
        .find(|own| [own.0, own.2].map(species_key).contains(&key));
    let &(_, _, name, price, merchantable, is_conifer) =
        in_latin
            .or(in_russian)
            .unwrap_or(&("", "", "", OTHER_PRICE, 0.75, false));
    let usual_code = in_russian
        .map(|own| own.0)
        .filter(|code| species_key(code) == key);
    Species {
        code: usual_code.unwrap_or(written).into(),
        name: if species_key(name) == key { "" } else { name }.into(),
        price,
        merchantable,
        is_conifer,
    }
}

pub fn composition(stands: &Section) -> Option<Composition> {
    let pair = |value: &toml::Value| match value.as_array()?.as_slice() {
        [species, share] => Some([species.as_str()?.into(), share.as_str()?.into()]),
        _ => None,
    };
    let of_fields = stands.read("composition", Phrase::AnyComposition, |value| match value {
        toml::Value::String(field) => Some(Composition::Formula(field.clone())),
        toml::Value::Array(items) if !items.is_empty() => items
            .iter()
            .map(pair)
            .collect::<Option<_>>()
            .map(Composition::Pairs),
        _ => None,
    });
    let of_rows = stands.text("species").map(Composition::Rows);
    if of_fields.is_some() && of_rows.is_some() {
        stands.fault(
            "species",
            Fault::GivenTwice {
                other: "composition".into(),
            },
        );
    }
    let composition = of_fields.or(of_rows);
    if composition.is_some() && stands.has("price") {
        stands.fault("price", Fault::PriceWithSpecies);
    }
    composition
}

pub fn species(top: &Section) -> Vec<Species> {
    let mut all: Vec<Species> = Vec::new();
    for (code, table) in top.named_tables("species", Phrase::AnySpecies) {
        table.require("price", Phrase::NameThePrice);
        let usual = placeholder_species(&code);
        let price = table.number("price", NOT_NEGATIVE).unwrap_or(0.0);
        if price == usual.price {
            table.note_default("price", price, true);
        }
        if let Some(earlier) = all
            .iter()
            .find(|own| species_key(&own.code) == species_key(&code))
        {
            top.fault(
                &table.name,
                Fault::SpeciesTwice {
                    other: earlier.code.clone(),
                },
            );
        }
        all.push(Species {
            code,
            name: table.text("name").unwrap_or_default(),
            price,
            merchantable: table.number("merchantable", Range(0.0, 1.0)).unwrap_or(1.0),
            is_conifer: table
                .read("conifer", Phrase::AnyFlag, toml::Value::as_bool)
                .unwrap_or(usual.is_conifer),
        });
    }
    all
}
