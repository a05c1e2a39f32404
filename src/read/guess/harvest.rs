//! Guesses what the rules of the harvest need: the age of a stand, its section and its main species.

use std::collections::BTreeSet;

use super::composition::LEADING_IN_BRITISH_COLUMBIA;
use crate::model::{Cell, caps};
use crate::read::project::{Literal, Value, ValueForm};
use crate::read::sources::layer::InputLayer;
use crate::read::stands::rules::OLDEST_YEARS;
use crate::read::stands::species_names::{self, USUAL, normalised_species};
use crate::read::tables::numbers::{NumberColumn, is_code, lone_number};
use crate::read::tables::table::AttributeTable;
use crate::read::tables::values::RowValues;

// Each list holds the usual names of a field, the likeliest first.
const AGE: &str = "VOZRAST VOZR ВОЗРАСТ ВОЗР ВОЗРА AMZ1 AMZ АМЗ1 AGE PROJ_AGE_1 MEANAGE";
const AGE_CLASS: &str =
    "KLVOZR KL_VOZR КЛВОЗР КЛ_ВОЗР AGECL AKL AGE_CLASS PROJ_AGE_CLASS_CD_1 PROJ_AGE_C";
const SECTION: &str = "HOZ ХОЗ ХОЗЯЙСТВО ХОЗЯЙ HOZYAISTVO KHOZ HOZSEK ХОЗСЕКЦИЯ ХОЗСЕК ХОЗСЕ";
const MAIN_SPECIES: &str =
    "PREOBL_POR ПРЕОБЛ_ПОР MR1 МР1 POR1 ПОР1 PORODA1 ПОРОДА1 PORODA ПОРОДА ПОРОД POR ПОР SPECIES";

const HARD_BROADLEAVES: &str =
    "Д Дн Дв Дч Бк Г Гр Яс Я Кл Кло Вз Ил дуб бук граб ясень клён вяз ильм твердолиственные";
/// These species are usually cut at another age than the rest of their group.
const OTHER_MIN_AGES: [(&str, u32); 4] = [("К", 201), ("Ос", 51), ("Олс", 41), ("Ив", 41)];

/// Holds what was found for the rules of the harvest. Only stands with timber are looked at.
pub struct HarvestGuesses {
    /// The felling rules need every stand to be a polygon.
    pub has_outlines: bool,
    pub age: Option<AgeGuess>,
    /// This field holds classes of age, which give no years.
    pub age_class: Option<String>,
    pub section: Option<CodedField>,
    pub main_species: Option<CodedField>,
}

/// Names a field of ages in years, and what else it holds.
pub struct AgeGuess {
    pub field: String,
    /// These words and codes stand for no age.
    pub codes: Vec<String>,
    /// So many stands have an empty cell or one of the codes.
    pub ageless_count: usize,
}

/// Names a field, and lists each of its values with what that tells of the trees, if anything.
pub struct CodedField {
    pub field: String,
    pub values: Vec<(String, Option<TreeKind>)>,
}

#[derive(Clone, Copy)]
pub struct TreeKind {
    pub group: TreeGroup,
    /// This is an example of the age from which such trees are cut. It is no norm.
    pub min_age: u32,
}

/// These are the usual sections.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TreeGroup {
    Conifer,
    HardBroadleaf,
    SoftBroadleaf,
}

impl TreeGroup {
    pub fn kind(self) -> TreeKind {
        let min_age = match self {
            Self::Conifer | Self::HardBroadleaf => 101,
            Self::SoftBroadleaf => 61,
        };
        TreeKind {
            group: self,
            min_age,
        }
    }

    fn of_conifer(is_conifer: bool) -> Self {
        if is_conifer {
            Self::Conifer
        } else {
            Self::SoftBroadleaf
        }
    }
}

impl CodedField {
    pub fn has_known_value(&self) -> bool {
        self.values.iter().any(|(_, kind)| kind.is_some())
    }
}

/// Guesses from the stands whose `stock_field` is positive, or from all if that field is not known.
pub fn guess(layer: &InputLayer, stock_field: Option<&str>) -> HarvestGuesses {
    let table = &layer.table;
    let stock = stock_field
        .and_then(|field| table.find(field))
        .and_then(|column| NumberColumn::new(table, column).all());
    let has_stock = |&row: &usize| stock.as_ref().is_none_or(|stock| stock[row] > Some(0.0));
    let rows = Vec::from_iter((0..table.rows.len()).filter(has_stock));
    let columns = |names: &'static str| names.split(' ').filter_map(|name| table.find(name));
    let coded = |column: usize, kind_of: fn(&str) -> Option<TreeKind>| {
        let with_kind = |text: String| {
            let kind = kind_of(&text);
            (text, kind)
        };
        CodedField {
            field: table.fields[column].name.clone(),
            values: Vec::from_iter(texts_in(table, column, &rows).into_iter().map(with_kind)),
        }
    };
    let leading = LEADING_IN_BRITISH_COLUMBIA.iter();
    let foreign = leading.filter_map(|name| table.find(name)).map(|column| {
        coded(column, |code| {
            Some(TreeGroup::of_conifer(species_names::is_conifer_in_british_columbia(code)).kind())
        })
    });
    let shapes = rows.iter().map(|&row| &layer.shapes[row]);
    let mut drawn = shapes.filter(|shape| !shape.is_empty()).peekable();
    HarvestGuesses {
        has_outlines: drawn.peek().is_some() && drawn.all(|shape| shape.area_m2() > 0.0),
        age: columns(AGE).find_map(|column| guess_age(table, column, &rows)),
        age_class: columns(AGE_CLASS)
            .find(|&column| NumberColumn::new(table, column).all().is_some())
            .map(|column| table.fields[column].name.clone()),
        section: columns(SECTION)
            .map(|column| coded(column, kind_of_section))
            .find(|section| (1..=caps::SECTIONS).contains(&section.values.len())),
        main_species: columns(MAIN_SPECIES)
            .map(|column| coded(column, kind_of_species))
            .chain(foreign)
            .find(CodedField::has_known_value),
    }
}

/// Returns the different texts that the rows have in a column.
fn texts_in(table: &AttributeTable, column: usize, rows: &[usize]) -> BTreeSet<String> {
    let cells = rows.iter().map(|&row| &table.rows[row][column]);
    let filled = cells.filter(|cell| **cell != Cell::Null);
    filled.map(Cell::to_string).collect()
}

/// Takes the column if most stands have an age in it, and if a project can read it once its codes count as 0.
fn guess_age(table: &AttributeTable, column: usize, rows: &[usize]) -> Option<AgeGuess> {
    /// A column with no greater number than this holds classes of age.
    const MOST_CLASS: f64 = 12.0;
    let is_no_age = |text: &String| {
        let is_age = |number: f64| (0.0..=OLDEST_YEARS).contains(&number) && !is_code(number);
        !lone_number(text).is_some_and(is_age)
    };
    let texts = texts_in(table, column, rows);
    let codes = Vec::from_iter(texts.into_iter().filter(is_no_age));
    let field = table.fields[column].name.clone();
    let zero = Literal::Number(0.0);
    let map = Vec::from_iter(codes.iter().map(|code| (code.clone(), zero.clone())));
    let value = Value {
        key: "stands.age".into(),
        form: ValueForm::Field {
            field: field.clone(),
            scale: 1.0,
            map: (!map.is_empty()).then_some(map),
            default: Some(zero),
        },
        is_default: false,
    };
    let values = RowValues::new(table, &value).ok()?;
    let age_of = |&row: &usize| values.required_between(row, 0.0..=OLDEST_YEARS).ok();
    let ages: Vec<_> = rows.iter().map(age_of).collect::<Option<_>>()?;
    let ageless_count = ages.iter().filter(|&&age| age == 0.0).count();
    let is_in_years = ages.iter().any(|&age| age > MOST_CLASS);
    (is_in_years && 2 * ageless_count <= rows.len()).then_some(AgeGuess {
        field,
        codes,
        ageless_count,
    })
}

fn kind_of_species(written: &str) -> Option<TreeKind> {
    let usual = species_names::usual_in_latin(written).or(species_names::usual_in_russian(written));
    let code = usual.map_or(written, |index| USUAL[index].0);
    let is_written = |spelling: &str| normalised_species(spelling) == normalised_species(code);
    if HARD_BROADLEAVES.split(' ').any(is_written) {
        return Some(TreeGroup::HardBroadleaf.kind());
    }
    let kind = TreeGroup::of_conifer(species_names::is_conifer(written)?).kind();
    let other = OTHER_MIN_AGES.iter().find(|(code, _)| is_written(code));
    Some(TreeKind {
        min_age: other.map_or(kind.min_age, |&(_, min_age)| min_age),
        ..kind
    })
}

/// Knows a section by the start of its name, such as «хвойное» or «сосновая», or as a species.
fn kind_of_section(name: &str) -> Option<TreeKind> {
    let name = name.to_lowercase().replace('ё', "е");
    let stems = [
        ("хв сосн елов листвен пихт", TreeGroup::Conifer),
        ("тв дуб", TreeGroup::HardBroadleaf),
        ("мягк мл берез осин", TreeGroup::SoftBroadleaf),
    ];
    // «Лиственное» is broadleaved, though it starts as the larch, «лиственничная», does.
    if name.starts_with("лиственн") && !name.starts_with("лиственни") {
        return Some(TreeGroup::SoftBroadleaf.kind());
    }
    let by_stem = stems
        .into_iter()
        .find(|(stems, _)| stems.split(' ').any(|stem| name.starts_with(stem)));
    kind_of_species(&name).or(by_stem.map(|(_, group)| group.kind()))
}
