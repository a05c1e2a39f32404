//! Finds the encoding of text from the text itself, because `.cpg` files are often missing or
//! wrong.
//!
//! General detectors need sentences. Inventories hold short codes, so each candidate is scored by
//! how much its reading looks like Russian, or like a Western language.

use std::borrow::Cow;

use encoding_rs::{
    Encoding, IBM866, KOI8_R, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252,
};

use crate::error::{Failure, Result};
use crate::read::project::Source;
use crate::text::Fault;

/// Returns the encoding that a name such as `cp1251`, `1251`, `ANSI 1251` or `utf8` stands for.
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

/// Returns the encoding that the source's `encoding` key insists on, if it has that key.
pub fn forced(source: &Source) -> Result<Option<&'static Encoding>> {
    let unknown = |name: &String| {
        Failure::new(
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

/// Returns the name that users know an encoding by, such as `cp1251`.
pub fn label(encoding: &'static Encoding) -> String {
    encoding
        .name()
        .replace("windows-", "cp")
        .replace("IBM", "cp")
}

/// Decodes a text file, and returns the text and its main encoding. A byte order mark overrules
/// `forced`. Without either, lines of UTF-8 may be mixed with lines in one code page.
pub fn decode_file(bytes: &[u8], forced: Option<&'static Encoding>) -> (String, &'static Encoding) {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    if let Some(known) = marked.or(forced).or_else(|| unmarked_utf16(bytes)) {
        return (decode(bytes, known).into_owned(), known);
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return (text.into(), UTF_8);
    }
    let lines_in_code_page: Vec<_> = bytes
        .split(|&byte| byte == b'\n')
        .filter(|line| str::from_utf8(line).is_err())
        .collect();
    let code_page = detect(&lines_in_code_page, None);
    let text = bytes
        .split_inclusive(|&byte| byte == b'\n')
        .map(|line| decode(line, of_single_text(line, code_page)))
        .collect();
    (text, code_page)
}

/// Decodes the bytes, with U+FFFD for any that are malformed. A byte order mark overrules the
/// encoding.
pub fn decode<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Cow<'a, str> {
    let (text, ..) = encoding.decode(bytes);
    text
}

/// Recognises UTF-16 without a byte order mark, by the zero that digits and separators leave in
/// every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.chunks_exact(2).take(2000);
    let has_many_zeros =
        |side: usize| pairs.clone().filter(|pair| pair[side] == 0).count() * 8 > pairs.len();
    if has_many_zeros(1) {
        Some(UTF_16LE)
    } else if has_many_zeros(0) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// Returns the likeliest encoding of texts that are not plain ASCII, judged by the first 20,000.
/// Valid UTF-8 is taken as such. Otherwise the code page with the best `likeness` wins, and
/// `expected` has a bonus of a quarter.
pub fn detect(texts: &[&[u8]], expected: Option<&'static Encoding>) -> &'static Encoding {
    let texts = &texts[..texts.len().min(20_000)];
    let is_by_chance = |text: &[u8]| expected == Some(IBM866) && is_cp866_by_chance(text);
    let is_utf8 = texts.iter().all(|text| utf8_part(text).is_some())
        && texts.iter().any(|text| {
            utf8_part(text).is_some_and(|part| !part.is_ascii()) && !is_by_chance(text)
        });
    if is_utf8 || texts.is_empty() {
        return UTF_8;
    }
    let score = |encoding: &'static Encoding| {
        let likeness_of = |text: &&[u8]| {
            let (decoded, _) = encoding.decode_without_bom_handling(text);
            likeness(&decoded)
        };
        let total: i64 = texts.iter().map(likeness_of).sum();
        let bonus = if Some(encoding) == expected {
            total.abs() / 4 + 1
        } else {
            0
        };
        total + bonus
    };
    // Of equal scores the last wins, so the likelier code pages come later.
    [WINDOWS_1252, KOI8_R, IBM866, WINDOWS_1251]
        .into_iter()
        .chain(expected.filter(|&encoding| encoding != UTF_8))
        .max_by_key(|&encoding| score(encoding))
        .unwrap_or(WINDOWS_1251)
}

/// Returns the text if it is UTF-8, without a last letter that a fixed-width field has cut in half.
fn utf8_part(text: &[u8]) -> Option<&str> {
    match str::from_utf8(text) {
        Err(cut) if cut.error_len().is_none() => str::from_utf8(&text[..cut.valid_up_to()]).ok(),
        whole => whole.ok(),
    }
}

/// Returns whether text that is valid UTF-8 is more likely cp866. A few words of that, such as
/// «рад», are valid UTF-8, but then spell only Asian scripts.
fn is_cp866_by_chance(text: &[u8]) -> bool {
    let is_ascii_or_asian =
        |letter| matches!(letter, '\0'..='\x7f' | '\u{800}'..='\u{1dff}' | '\u{2c00}'..='\u{f8ff}');
    utf8_part(text).is_some_and(|part| part.chars().all(is_ascii_or_asian))
}

/// Returns the encoding of one cell or line among others in the encoding `of_others`. Valid UTF-8
/// that reads well is taken as such, even where the others are in a code page.
pub fn of_single_text(text: &[u8], of_others: &'static Encoding) -> &'static Encoding {
    let is_sign = |letter| matches!(letter, '\u{2000}'..='\u{27bf}');
    match str::from_utf8(text) {
        Ok(decoded) if likeness(decoded) > 0 || decoded.contains(is_sign) => UTF_8,
        _ => of_others,
    }
}

/// Scores how much a text looks like Russian or a Western language. Common Russian letters score
/// highest, and accented Latin letters score beside plain ones. A capital after a small letter and
/// an unusual sign count against the text, and ASCII counts for nothing.
fn likeness(text: &str) -> i64 {
    let letters: Vec<_> = text.chars().collect();
    let score = |(index, &letter): (usize, &char)| {
        let before = index.checked_sub(1).map_or(' ', |index| letters[index]);
        let is_beside_latin = before.is_ascii_alphabetic()
            || letters
                .get(index + 1)
                .is_some_and(char::is_ascii_alphabetic);
        let is_case_broken = before.is_lowercase() && letter.is_uppercase();
        match letter.to_lowercase().next().unwrap_or(letter) {
            '\0'..='\x7f' => 0,
            'а'..='я' | 'ё' if is_case_broken => -3,
            'а'..='я' | 'ё' if is_beside_latin => 0,
            'о' | 'е' | 'а' | 'и' | 'н' | 'т' | 'с' | 'р' | 'в' | 'л' | 'к' | 'б' | 'п' | 'д' => {
                4
            }
            'ъ' | 'ё' | 'э' | 'щ' | 'ф' | 'ю' | 'ц' => 1,
            'а'..='я' => 3,
            'à'..='ž' if is_beside_latin && !is_case_broken => 2,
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
