//! Guesses from a forest type or a site type which stands are too wet to cut in summer.

use std::collections::BTreeSet;

use crate::read::tables::table::AttributeTable;

/// These are the usual names of the field, the likeliest first.
const FIELDS: &str = "SEASON SEZON СЕЗОН WET TLU ТЛУ TUM ТУМ DTG ДТГ DLY TIPLESA TIP_LESA ТИП_ЛЕСА ТИПЛЕСА MTIP МТИП FOREST_TYPE FOREST_TYP MOISTURE";
/// The names of wet forest types start with these: sphagnum, long moss, ledum, sedge, horsetail,
/// bog and brookside. Winter, as a season, counts too.
const WET_STEMS: &str =
    "сф дм долгом баг осок хвощ бол трб руч прируч sphag bog swamp wet winter зим";

/// The code of a forest type starts with one of these species, as «ССФ» is a pine forest on sphagnum.
const SPECIES_LETTERS: [&str; 9] = ["с", "е", "б", "к", "л", "п", "ос", "ол", "лц"];
/// No code of a forest type has more letters than this.
const CODE_LETTERS: usize = 7;

pub struct WetnessGuess {
    pub field: String,
    /// These are the values of the field that seem to be wet.
    pub wet: Vec<String>,
}

/// Returns whether a value seems wet. A site type ends in its moisture, as «В4» does, where 4 is
/// damp and 5 is wet.
fn is_wet(field: &str, value: &str) -> bool {
    let value = value.to_lowercase();
    let is_site_type = value.chars().count() == 2 && value.starts_with(char::is_alphabetic);
    let mut words = value.split(|letter: char| !letter.is_alphabetic());
    (is_site_type && value.ends_with(['4', '5']))
        || (field == "WET" && value == "1")
        || words.any(|word| has_wet_stem(word) || is_wet_code(word))
}

fn has_wet_stem(word: &str) -> bool {
    WET_STEMS.split(' ').any(|stem| word.starts_with(stem))
}

/// Returns whether a word is the code of a wet forest type. Sphagnum and long moss may also be the
/// second part of one, as in «СОСФ».
fn is_wet_code(word: &str) -> bool {
    let mut types = SPECIES_LETTERS
        .iter()
        .filter_map(|species| word.strip_prefix(species));
    word.chars().count() <= CODE_LETTERS
        && types.any(|rest| has_wet_stem(rest) || rest.contains("сф") || rest.ends_with("дм"))
}

/// Takes the first field with a usual name that has any wet value.
pub fn guess(table: &AttributeTable) -> Option<WetnessGuess> {
    FIELDS.split(' ').find_map(|name| {
        let column = table.find(name)?;
        let values = BTreeSet::from_iter(table.rows.iter().map(|row| row[column].to_string()));
        let wet = Vec::from_iter(values.into_iter().filter(|value| is_wet(name, value)));
        let field = table.fields[column].name.clone();
        if wet.is_empty() {
            None
        } else {
            Some(WetnessGuess { field, wet })
        }
    })
}
