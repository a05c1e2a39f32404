//! This module declares and reads `[species]`, which holds a table for each species.

use crate::model::Species;
use crate::read::project::key::{Key, KeyOr, ProjectTable, TableFile, TableForm, common};
use crate::read::project::kinds::{Between, FLAG, NOT_NEGATIVE, TEXT};
use crate::read::project::placeholder_species::placeholder_species;
use crate::read::project::reader::TableReader;
use crate::read::stands::species_names::{self, normalised_species};
use crate::text::{Fault, Phrase, Warning};

/// The entry of this name stands for every species that is not listed.
pub const OTHER: &str = "other";

const PRICE: Key<f64> = common("price", NOT_NEGATIVE);
const MERCHANTABLE: KeyOr<f64> = common("merchantable", &Between(0.0, 1.0)).or_unlisted(1.0);
const CONIFER: Key<bool> = common("conifer", FLAG);
const NAME: Key<String> = common("name", TEXT);

pub const TABLE: ProjectTable = ProjectTable {
    name: "species",
    form: TableForm::Named,
    file: TableFile::None,
    is_common: true,
    keys: &[&PRICE, &MERCHANTABLE, &CONIFER, &NAME],
};

pub fn read(top: &TableReader) -> Vec<Species> {
    let mut all: Vec<Species> = Vec::new();
    let mut unknown_codes = Vec::new();
    for (code, table) in top.named_tables(TABLE.name, Phrase::AnySpecies) {
        table.require(PRICE.name, Phrase::NameThePrice);
        let placeholder = placeholder_species(&code);
        let price = PRICE.read(&table).unwrap_or(0.0);
        // A price that `init` wrote is still a placeholder until the user changes it.
        if price == placeholder.price {
            table.note_default(PRICE.name, price, true);
        }
        let is_same =
            |earlier: &&Species| normalised_species(&earlier.code) == normalised_species(&code);
        if let Some(earlier) = all.iter().find(is_same) {
            let other = earlier.code.clone();
            top.fault(&table.name, Fault::SpeciesTwice { other });
        }
        let name = NAME.read(&table).unwrap_or_default();
        // The name goes before the code, since codes differ from country to country.
        let is_conifer = CONIFER
            .read(&table)
            .or_else(|| species_names::is_conifer(&name))
            .or_else(|| species_names::is_conifer(&code));
        if is_conifer.is_none() && !code.eq_ignore_ascii_case(OTHER) {
            unknown_codes.push(code.clone());
        }
        all.push(Species {
            code,
            name,
            price,
            merchantable: MERCHANTABLE.read(&table),
            is_conifer: is_conifer.unwrap_or(false),
        });
    }
    if !unknown_codes.is_empty() {
        let codes = unknown_codes.join(", ");
        top.findings
            .warnings
            .borrow_mut()
            .push(Warning::SpeciesOfNoGroup { codes });
    }
    all
}
