//! Recognises the units that a table states under or within its headings.

/// A row of units is made of these words.
const UNITS: &str = "м м2 м3 км га см куб кбм лет год руб р т шт ед ликв \
    m m2 m3 km ha cm cu ft mi ac years yr rub usd cad eur t per на за в of";
/// These words, and those that start with one of the stems, change a unit by a factor.
const MULTIPLES: &str = "тыс млн дес дкм k mln tens";
const MULTIPLE_STEMS: &str = "тысяч миллион десятк thousand million";
/// These are lengths other than the metre.
const OTHER_LENGTHS: &str = "км km ft feet mi miles";

fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace('³', "3").replace('²', "2");
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn is_multiple(word: &str) -> bool {
    is_among(word, MULTIPLES)
        || word == "1000"
        || MULTIPLE_STEMS.split(' ').any(|stem| word.starts_with(stem))
}

/// Returns whether the text is a unit, such as `м³/га` or `thousand RUB`, or a mere sign such as `%`.
pub fn is_unit(text: &str) -> bool {
    let is_unit_word = |word: &String| is_among(word, UNITS) || is_multiple(word);
    words(text).iter().all(is_unit_word)
}

/// Returns whether the text speaks of tens, thousands or millions of a unit.
pub fn has_multiple(text: &str) -> bool {
    words(text).iter().any(|word| is_multiple(word))
}

/// Returns whether the text names a length other than the metre.
pub fn has_other_length(text: &str) -> bool {
    words(text).iter().any(|word| is_among(word, OTHER_LENGTHS))
}

/// Returns whether the text speaks of an amount for each hectare, as «м³/га» and «на 1 га» do.
pub fn is_per_hectare(text: &str) -> bool {
    let words = words(&text.replace('/', " per "));
    let words = Vec::from_iter(words.iter().map(String::as_str).filter(|&word| word != "1"));
    words.windows(2).any(|pair| {
        is_among(pair[0], "per на с") && is_among(pair[1], "га гектар гектаре ha hectare")
    })
}
