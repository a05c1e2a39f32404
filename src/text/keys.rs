//! The keys and values of a project in words, for readers who never see its file.

use super::catalogue::find;
use super::language::Language;

fn title_in(table: &str, key: &str, language: Language) -> Option<String> {
    find(&format!("key-{table}-{key}"), language).or_else(|| find(&format!("key-{key}"), language))
}

fn of_table(table: &str, language: Language) -> Option<String> {
    find(&format!("table-{table}"), language)
}

/// Without its table: `max_grade_pct` is "Grade limit, %".
pub fn own_title(table: &str, key: &str, language: Language) -> String {
    let title = title_in(table, key, language).unwrap_or_else(|| key.into());
    let mut letters = title.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// What holds where the key is left out, for one whose default is no plain value.
pub fn when_unset(table: &str, key: &str, language: Language) -> Option<String> {
    find(&format!("unset-{table}-{key}"), language)
        .or_else(|| find(&format!("unset-{key}"), language))
}

/// A value that the program knows, such as `winter` or `spur`. Any other is the user's own text.
pub fn word(value: &str, language: Language) -> String {
    find(&format!("word-{}", value.replace(' ', "_")), language)
        .filter(|_| !value.contains('_'))
        .unwrap_or_else(|| value.into())
}

/// `class.spur.build_per_km` is "Road class spur: construction of a km".
pub fn key_title(key: &str, language: Language) -> String {
    let (table, rest) = key.split_once('.').unwrap_or((key, ""));
    let Some(mut title) = of_table(table, language) else {
        return own_title("", key, language);
    };
    // One of several tables goes by its number, or by the user's name, which may hold dots.
    let (member, rest) = match rest.split_once('.') {
        _ if ["class", "species"].contains(&table) => rest.rsplit_once('.').unwrap_or((rest, "")),
        Some((number, rest)) if number.parse::<usize>().is_ok() => (number, rest),
        None if rest.parse::<usize>().is_ok() => (rest, ""),
        _ => ("", rest),
    };
    title.extend((!member.is_empty()).then(|| format!(" {}", word(member, language))));
    let parts = rest.split('.').filter(|part| !part.is_empty());
    for (place, part) in parts.enumerate() {
        title += if place == 0 { ": " } else { ", " };
        title += &title_in(table, part, language).unwrap_or_else(|| part.into());
    }
    title
}

/// The text, with each key in it replaced by its title.
pub fn with_key_titles(text: &str, language: Language) -> String {
    let quoted = |key: &str| format!("«{}»", key_title(key, language));
    // The name of a class may hold spaces, so such a key runs up to its `=`.
    let of_class = |clause: &str| {
        let end = clause.find(" = ")?;
        let start = clause[..end]
            .find("class.")
            .or(clause[..end].strip_suffix("class").map(str::len))?;
        let is_whole = !clause[..start].ends_with('.');
        is_whole.then(|| {
            format!(
                "{}{}{}",
                &clause[..start],
                quoted(&clause[start..end]),
                &clause[end..]
            )
        })
    };
    let text = String::from_iter(
        text.split_inclusive(';')
            .map(|clause| of_class(clause).unwrap_or(clause.into())),
    );
    let is_of_key = |letter: char| letter.is_alphanumeric() || "._".contains(letter);
    let reworded = |piece: &str| {
        let key = piece
            .trim_end_matches(|letter| !is_of_key(letter))
            .trim_end_matches('.');
        let ends = key.split_once('.').zip(key.rsplit_once('.'));
        match ends.filter(|((table, _), (_, last))| {
            of_table(table, language).is_some() && title_in(table, last, language).is_some()
        }) {
            Some(_) => quoted(key) + &piece[key.len()..],
            None => piece.into(),
        }
    };
    text.split_inclusive(|letter| !is_of_key(letter))
        .map(reworded)
        .collect()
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
            with_key_titles("own: class = 1; roads.class = 2", Language::English),
            "own: «Road class» = 1; «Existing roads: class» = 2"
        );
        let text = "stands.shp: задайте stands.crs. Или class.winter spur.surface = 1";
        assert_eq!(
            with_key_titles(text, Language::Russian),
            "stands.shp: задайте «Выделы: система координат». Или «Класс дороги зимний ус: покрытие» = 1"
        );
    }
}
