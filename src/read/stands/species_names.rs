//! Knows how species are written, and which of them are conifers.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::read::tables::spelling::cyrillic_look_alike;

/// These are the usual species of Russian inventories: the code, the code in Latin letters, the
/// name, and whether it is a conifer.
pub const USUAL: [(&str, &str, &str, bool); 12] = [
    ("С", "S", "сосна", true),
    ("Л", "L", "лиственница", true),
    ("Е", "E", "ель", true),
    ("П", "P", "пихта", true),
    ("К", "K", "кедр", true),
    ("Б", "B", "берёза", false),
    ("Ос", "OS", "осина", false),
    ("Лп", "LP", "липа", false),
    ("Д", "D", "дуб", false),
    ("Ив", "IV", "ива", false),
    ("Олс", "OLS", "ольха серая", false),
    ("Олч", "OLCH", "ольха чёрная", false),
];

// These lists hold further codes, and the names of genera.
const CONIFERS: &str = "Лц Лст Пх Кд Кс Кст Мж Мжв стланик можжевельник тис хвойные \
    pine spruce fir larch tamarack cedar redcedar hemlock cypress juniper yew redwood sequoia \
    conifer conifers softwood";
const BROADLEAVES: &str = "Дн Дв Дч Ол Олх Бб Бп Бк Бкм Бж Г Гр Яс Я Кл Кло Вз Ил Тп Ивд Ивк Рб Чр Чз \
    DN IVD OL KL VZ JAS YAS ольха тополь ясень клён вяз ильм бук граб рябина черёмуха чозения орех \
    каштан акация лиственные мягколиственные твердолиственные birch aspen poplar cottonwood alder \
    willow oak beech hornbeam ash maple elm lime linden basswood cherry chestnut walnut hickory \
    eucalyptus madrone broadleaf broadleaves hardwood";

/// Returns the form in which species are matched: in capitals, without a final point, with single
/// spaces between words, and with Latin look-alikes made Cyrillic.
pub fn normalised_species(code: &str) -> String {
    let capitals = code
        .trim()
        .trim_end_matches('.')
        .to_uppercase()
        .replace('Ё', "Е")
        .replace(['-', '_'], " ");
    let words = Vec::from_iter(capitals.split_whitespace()).join(" ");
    words.chars().map(cyrillic_look_alike).collect()
}

/// Returns the place in `USUAL` of a species that is written as a Russian code or name.
pub fn usual_in_russian(written: &str) -> Option<usize> {
    let written = normalised_species(written);
    let is_written = |spelling: &str| normalised_species(spelling) == written;
    USUAL
        .iter()
        .position(|(code, _, name, _)| is_written(code) || is_written(name))
}

/// Returns the place in `USUAL` of a species that is written as a Latin code.
pub fn usual_in_latin(written: &str) -> Option<usize> {
    USUAL
        .iter()
        .position(|(_, code, ..)| code.eq_ignore_ascii_case(written))
}

/// This tells by the normal form of each known code and word whether it is a conifer.
static GROUPS: LazyLock<FxHashMap<String, bool>> = LazyLock::new(|| {
    let lists = [(CONIFERS, true), (BROADLEAVES, false)];
    let listed = lists
        .into_iter()
        .flat_map(|(list, is_conifer)| list.split(' ').map(move |word| (word, is_conifer)));
    let usual = USUAL
        .into_iter()
        .flat_map(|(code, _, name, is_conifer)| [(code, is_conifer), (name, is_conifer)]);
    listed
        .chain(usual)
        .map(|(word, is_conifer)| (normalised_species(word), is_conifer))
        .collect()
});

/// Returns whether a text is a known code or name as a whole, or an English name that ends with a
/// known genus, such as `red alder`.
pub fn is_exactly_known(written: &str) -> bool {
    let genus = written
        .rsplit(' ')
        .next()
        .filter(|genus| genus.is_ascii() && genus.len() > 2);
    usual_in_latin(written).is_some()
        || [Some(written), genus]
            .into_iter()
            .flatten()
            .any(|name| GROUPS.contains_key(&normalised_species(name)))
}

/// Returns whether a species is a conifer, or `None` if it is not known. A name is known by any of
/// its words, as «сосна обыкновенная» is.
pub fn is_conifer(written: &str) -> Option<bool> {
    if let Some(index) = usual_in_latin(written) {
        let (.., is_conifer) = USUAL[index];
        return Some(is_conifer);
    }
    let written = normalised_species(written);
    let words = written.split(' ').filter(|word| word.chars().count() > 2);
    std::iter::once(written.as_str())
        .chain(words)
        .find_map(|word| GROUPS.get(word).copied())
}

/// Returns whether a code of British Columbia's inventory is a conifer. Its first letter is the genus.
pub fn is_conifer_in_british_columbia(code: &str) -> bool {
    let code = code.to_uppercase();
    code.starts_with(['B', 'C', 'F', 'H', 'J', 'L', 'P', 'S', 'T', 'Y'])
        || ["XC", "ZC"].contains(&code.as_str())
}
