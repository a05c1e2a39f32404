//! This module puts the keys and values of a project into words, for readers who never see its
//! file.

use super::catalogue::find;
use super::language::Language;

/// Looks up the title that a key has in this table, or else the one that it has in any table.
fn title_in(table: &str, key: &str, language: Language) -> Option<String> {
    find(&format!("key-{table}-{key}"), language).or_else(|| find(&format!("key-{key}"), language))
}

fn table_title(table: &str, language: Language) -> Option<String> {
    find(&format!("table-{table}"), language)
}

/// Returns the capitalised title of a key without that of its table: `max_grade_pct` is "Grade
/// limit, %". A key that has no title stands for itself.
pub fn short_key_title(table: &str, key: &str, language: Language) -> String {
    capitalised(&title_in(table, key, language).unwrap_or_else(|| key.into()))
}

/// Returns the text with its first letter in upper case.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// Says what holds when a key is left out, for a key whose default is no plain value.
pub fn when_unset(table: &str, key: &str, language: Language) -> Option<String> {
    find(&format!("unset-{table}-{key}"), language)
        .or_else(|| find(&format!("unset-{key}"), language))
}

/// Translates a value that the program knows, such as `winter` or `spur`. Any other value is the
/// user's text, and is returned as it is.
pub fn word(value: &str, language: Language) -> String {
    // Ids spell a space as `_`, so the user's `winter_spur` would be taken for `winter spur`.
    if value.contains('_') {
        return value.into();
    }
    find(&format!("word-{}", value.replace(' ', "_")), language).unwrap_or_else(|| value.into())
}

/// Returns the full title of a dotted key: `class.spur.build_per_km` is "Road class spur:
/// construction of a km".
pub fn key_title(key: &str, language: Language) -> String {
    let (table, rest) = key.split_once('.').unwrap_or((key, ""));
    let Some(mut title) = table_title(table, language) else {
        return short_key_title("", key, language);
    };
    // One of several tables goes by its number, or by the user's name, which may hold dots.
    let (member, rest) = match rest.split_once('.') {
        // The only machine has no number, and a key that is set for all machines picks none.
        None if table == "machine" && title_in(table, rest, language).is_some() => ("", rest),
        _ if ["class", "machine", "species"].contains(&table) => {
            rest.rsplit_once('.').unwrap_or((rest, ""))
        }
        Some((number, rest)) if number.parse::<usize>().is_ok() => (number, rest),
        None if rest.parse::<usize>().is_ok() => (rest, ""),
        _ => ("", rest),
    };
    if !member.is_empty() {
        title += &format!(" {}", member_title(table, member, language));
    }
    let parts = rest.split('.').filter(|part| !part.is_empty());
    for (index, part) in parts.enumerate() {
        title += if index == 0 { ": " } else { ", " };
        title += &title_in(table, part, language).unwrap_or_else(|| part.into());
    }
    title
}

/// Returns what a title calls one of several tables. The name of a machine is always the user's, so it is quoted
/// and never translated.
fn member_title(table: &str, member: &str, language: Language) -> String {
    if table != "machine" || member.parse::<usize>().is_ok() {
        return word(member, language);
    }
    match language {
        Language::English => format!("\"{member}\""),
        Language::Russian => format!("«{member}»"),
    }
}

/// Returns the text with each project key in it replaced by its title, in quotes.
pub fn with_key_titles(text: &str, language: Language) -> String {
    let text: String = text
        .split_inclusive(';')
        .map(|clause| with_named_key_title(clause, language).unwrap_or(clause.into()))
        .collect();
    let is_of_key = |letter: char| letter.is_alphanumeric() || "._".contains(letter);
    let mut titled = String::new();
    for piece in text.split_inclusive(|letter| !is_of_key(letter)) {
        let candidate = piece
            .trim_end_matches(|letter| !is_of_key(letter))
            .trim_end_matches('.');
        if is_known_key(candidate, language) {
            titled += &quoted_title(candidate, language);
            titled += &piece[candidate.len()..];
        } else {
            titled += piece;
        }
    }
    titled
}

/// Replaces the key of a clause such as `class.winter spur.surface = 1` by its title, or returns
/// `None` if the clause sets no key of a class or a machine. Their names may hold spaces, so such
/// a key runs up to its `=`.
fn with_named_key_title(clause: &str, language: Language) -> Option<String> {
    let end = clause.find(" = ")?;
    let before = &clause[..end];
    // A sentence may end in the table's name too, but then a space follows the dot.
    let starts = ["class.", "machine."]
        .into_iter()
        .flat_map(|table| before.match_indices(table))
        .filter(|(start, table)| !before[start + table.len()..].starts_with(' '));
    let start = starts
        .map(|(start, _)| start)
        .min()
        .or(before.strip_suffix("class").map(str::len))?;
    // In `roads.class`, the word is only the end of another table's key.
    if clause[..start].ends_with('.') {
        return None;
    }
    let title = quoted_title(&clause[start..end], language);
    Some(format!("{}{title}{}", &clause[..start], &clause[end..]))
}

/// Tells whether a dotted word starts with a table and ends with a key, as `stands.crs` does and
/// `stands.shp` does not.
fn is_known_key(dotted: &str, language: Language) -> bool {
    let (Some((table, _)), Some((_, last))) = (dotted.split_once('.'), dotted.rsplit_once('.'))
    else {
        return false;
    };
    table_title(table, language).is_some() && title_in(table, last, language).is_some()
}

fn quoted_title(key: &str, language: Language) -> String {
    format!("«{}»", key_title(key, language))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_put_in_words_and_names_are_left() {
        let title = |key| key_title(key, Language::English);
        assert_eq!(title("currency"), "Currency");
        assert_eq!(title("rivers.2"), "Rivers 2");
        assert_eq!(title("fixed_roads.1.stage"), "Fixed roads 1: latest stage");
        assert_eq!(
            title("stands.join.on.KV"),
            "Stands: joined table, fields that match, KV"
        );
        assert_eq!(
            title("class.path 2.5.surface"),
            "Road class path 2.5: surface"
        );
        assert_eq!(
            with_key_titles("set: class = 1; roads.class = 2", Language::English),
            "set: «Road class» = 1; «Existing roads: class» = 2"
        );
        let text = "stands.shp: задайте stands.crs. Или class.winter spur.surface = 1";
        assert_eq!(
            with_key_titles(text, Language::Russian),
            "stands.shp: задайте «Выделы: система координат». Или «Класс дороги зимний ус: покрытие» = 1"
        );
    }

    #[test]
    fn a_machine_goes_by_its_number_or_by_its_name_as_typed() {
        let titles = |key| Language::ALL.map(|language| key_title(key, language));
        assert_eq!(
            titles("machine.yarder.setup_cost"),
            [
                "Machine \"yarder\": set-up of a loading point",
                "Машина «yarder»: устройство погрузочного пункта"
            ]
        );
        assert_eq!(
            titles("machine.2.max_hump_m"),
            [
                "Machine 2: highest hump under the cable, m",
                "Машина 2: наибольший перегиб склона под канатом, м"
            ]
        );
        assert_eq!(titles("machine.2"), ["Machine 2", "Машина 2"]);
        assert_eq!(titles("machine.name")[0], "Machine: name");
        assert_eq!(
            with_key_titles(
                "Set it for each machine. So: machine.first class.cable = true; machine.МЛ 43.1.cable = true",
                Language::English
            ),
            "Set it for each machine. So: «Machine \"first class\": cable yarder» = true; \
             «Machine \"МЛ 43.1\": cable yarder» = true"
        );
    }
}
