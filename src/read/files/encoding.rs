//! Finds the encoding of text from the text itself, because `.cpg` files are often missing or wrong.
//!
//! General detectors need sentences. Inventories hold short codes, so each candidate is scored by
//! how much its reading looks like Russian, or like a Western language.

use encoding_rs::{
    Encoding, IBM866, KOI8_R, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252,
};

use crate::error::{Error, Result};
use crate::read::project::Source;
use crate::text::Fault;

/// The encoding of a name such as `cp1251`, `1251`, `ANSI 1251` or `utf8`.
pub fn named(name: &str) -> Option<&'static Encoding> {
    let name = name.trim().to_lowercase();
    let digits = name.trim_start_matches(|letter: char| !letter.is_ascii_digit());
    let alias = if digits == "65001" {
        "utf-8".into()
    } else {
        format!("cp{digits}")
    };
    Encoding::for_label_no_replacement(name.as_bytes())
        .or_else(|| Encoding::for_label(alias.as_bytes()))
}

/// The encoding that the project insists on.
pub fn forced(source: &Source) -> Result<Option<&'static Encoding>> {
    let unknown = |name: &String| {
        Error::new(
            format_args!("{}.encoding", source.key),
            Fault::UnknownEncoding { name: name.clone() },
        )
    };
    source
        .encoding
        .as_ref()
        .map(|name| named(name).ok_or_else(|| unknown(name)))
        .transpose()
}

pub fn label(encoding: &'static Encoding) -> String {
    encoding
        .name()
        .replace("windows-", "cp")
        .replace("IBM", "cp")
}

pub fn decode_file(bytes: &[u8], forced: Option<&'static Encoding>) -> (String, &'static Encoding) {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let lines = || {
        bytes
            .split(|&byte| byte == b'\n')
            .filter(|line| !line.is_ascii())
            .collect::<Vec<_>>()
    };
    if let Some(known) = marked.or(forced).or_else(|| unmarked_utf16(bytes)) {
        return (known.decode(bytes).0.into_owned(), known);
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return (text.into(), UTF_8);
    }
    let mut others = lines();
    others.retain(|line| str::from_utf8(line).is_err());
    let encoding = detect(&others, None);
    let decode = |line| of_one_text(line, encoding).decode(line).0;
    (
        bytes
            .split_inclusive(|&byte| byte == b'\n')
            .map(decode)
            .collect(),
        encoding,
    )
}

/// Digits and separators leave a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.chunks_exact(2).take(2000);
    let zeros = |side: usize| pairs.clone().filter(|pair| pair[side] == 0).count();
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|&(_, side)| zeros(side) * 8 > pairs.len())
        .map(|pair| pair.0)
}

/// The best reading of texts that are not plain ASCII. `expected` wins a close call.
pub fn detect(texts: &[&[u8]], expected: Option<&'static Encoding>) -> &'static Encoding {
    let texts = &texts[..texts.len().min(20_000)];
    let score = |encoding: &'static Encoding| {
        let total: i64 = texts
            .iter()
            .map(|text| likeness(&encoding.decode_without_bom_handling(text).0))
            .sum();
        total
            + if Some(encoding) == expected {
                total.abs() / 4 + 1
            } else {
                0
            }
    };
    let legacy = [WINDOWS_1252, KOI8_R, IBM866, WINDOWS_1251]
        .into_iter()
        .chain(expected.filter(|&known| known != UTF_8));
    let best = legacy
        .max_by_key(|&encoding| score(encoding))
        .unwrap_or(WINDOWS_1251);
    let is_by_chance = |text: &&[u8]| expected == Some(IBM866) && is_cp866_by_chance(text);
    let is_utf8 = texts.iter().all(|text| utf8_part(text).is_some())
        && texts.iter().any(|text| {
            utf8_part(text).is_some_and(|part| !part.is_ascii()) && !is_by_chance(text)
        });
    if is_utf8 || texts.is_empty() {
        UTF_8
    } else {
        best
    }
}

/// `None` if it is not UTF-8. A fixed-width field may cut its last letter in half.
fn utf8_part(text: &[u8]) -> Option<&str> {
    match str::from_utf8(text) {
        Err(cut) if cut.error_len().is_none() => str::from_utf8(&text[..cut.valid_up_to()]).ok(),
        whole => whole.ok(),
    }
}

/// A few cp866 words, such as «рад», are valid UTF-8, but then spell Asian scripts and no sign of ours.
fn is_cp866_by_chance(text: &[u8]) -> bool {
    let is_alien =
        |letter| matches!(letter, '\0'..='\x7f' | '\u{800}'..='\u{1dff}' | '\u{2c00}'..='\u{f8ff}');
    utf8_part(text).is_some_and(|part| part.chars().all(is_alien))
}

/// A cell or a line that is sound UTF-8 is that, even among others that are in a code page.
pub fn of_one_text(text: &[u8], of_others: &'static Encoding) -> &'static Encoding {
    let is_sign = |letter| matches!(letter, '\u{2000}'..='\u{27bf}');
    match str::from_utf8(text) {
        Ok(own) if likeness(own) > 0 || own.contains(is_sign) => UTF_8,
        _ => of_others,
    }
}

fn likeness(text: &str) -> i64 {
    let letters: Vec<_> = text.chars().collect();
    let score = |(place, &letter): (usize, &char)| {
        let before = place.checked_sub(1).map_or(' ', |place| letters[place]);
        let beside_latin = before.is_ascii_alphabetic()
            || letters
                .get(place + 1)
                .is_some_and(char::is_ascii_alphabetic);
        let broken_case = before.is_lowercase() && letter.is_uppercase();
        match letter.to_lowercase().next().unwrap_or(letter) {
            '\0'..='\x7f' => 0,
            'а'..='я' | 'ё' if broken_case => -3,
            'а'..='я' | 'ё' if beside_latin => 0,
            'о' | 'е' | 'а' | 'и' | 'н' | 'т' | 'с' | 'р' | 'в' | 'л' | 'к' | 'б' | 'п' | 'д' => {
                4
            }
            'ъ' | 'ё' | 'э' | 'щ' | 'ф' | 'ю' | 'ц' => 1,
            'а'..='я' => 3,
            'à'..='ž' if beside_latin && !broken_case => 2,
            '°' | '№' | '«' | '»' | '–' | '—' | '²' | '³' | '\u{a0}' | '’' | '“' | '”' | '€'
            | '₽' | '\u{202f}' | '−' => 1,
            _ => -4,
        }
    };
    letters.iter().enumerate().map(score).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_inventory_words_are_told_apart_whatever_is_declared() {
        for words in [
            &["сосна", "Ель", "береза"][..],
            &["С", "Б", "ОС"],
            &["10С+Б"],
            &["ЗАПАС"],
        ] {
            for actual in [UTF_8, WINDOWS_1251, IBM866] {
                let encoded: Vec<_> = words.iter().map(|word| actual.encode(word).0).collect();
                let texts: Vec<&[u8]> = encoded.iter().map(|bytes| &**bytes).collect();
                for declared in [None, Some(WINDOWS_1251), Some(IBM866), Some(WINDOWS_1252)] {
                    assert_eq!(
                        detect(&texts, declared),
                        actual,
                        "{words:?} declared {declared:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn valid_utf8_is_never_read_as_a_code_page() {
        for text in ["≥80", "≤5", "№7", "→", "ρ", "Ш", "林", "€"] {
            assert_eq!(decode_file(text.as_bytes(), None).0, text);
            assert_eq!(detect(&[text.as_bytes()], Some(WINDOWS_1251)), UTF_8);
        }
        assert_eq!(detect(&["≥80".as_bytes(), b"abc\xd0"], Some(IBM866)), UTF_8);
        assert_eq!(detect(&[&IBM866.encode("рад").0], Some(IBM866)), IBM866);
        let mixed = ["сосна\n".as_bytes(), &WINDOWS_1251.encode("берёза").0].concat();
        assert_eq!(decode_file(&mixed, None).0, "сосна\nберёза");
    }

    #[test]
    fn western_text_is_not_taken_for_russian() {
        assert_eq!(
            detect(&[b"\xc9pic\xe9a", b"M\xe9l\xe8ze"], None),
            WINDOWS_1252
        );
    }

    #[test]
    fn names_are_taken_as_people_write_them() {
        assert_eq!(
            ["1251", "ANSI 1251", "CP1251"].map(named),
            [Some(WINDOWS_1251); 3]
        );
        assert_eq!(
            ["866", "utf8", "klingon"].map(named),
            [Some(IBM866), Some(UTF_8), None]
        );
    }
}
