//! This module turns the text of a project file into a TOML table.

use std::path::Path;

use crate::error::{Failure, Place, Result};
use crate::read::tables::typed_number::typed_number;
use crate::text::{Fault, Phrase};

/// A message quotes at most this many letters of a faulty line.
const QUOTED_LETTERS: usize = 80;

/// Parses the text as TOML, once its paths are mended. An error names the line and quotes it.
pub fn parse(text: &str, file: &Path) -> Result<toml::Table> {
    let text = with_mended_paths(text);
    text.parse().map_err(|error: toml::de::Error| {
        let offset = error.span().map_or(0, |span| span.start).min(text.len());
        let before = &text.as_bytes()[..offset];
        let line_index = before.iter().filter(|&&byte| byte == b'\n').count();
        let line = text.lines().nth(line_index).unwrap_or("");
        let fault = mistyped_number(&text, offset).unwrap_or(Fault::BadSyntax {
            line: line.trim().chars().take(QUOTED_LETTERS).collect(),
            detail: error.message().trim().into(),
        });
        let number = line_index + 1;
        Failure::new(
            Place::from(file.display()).at(Phrase::AtLine { number }),
            fault,
        )
    })
}

/// Parses the value of an override as TOML, or else takes it as text, which so needs no quotes.
pub fn value_or_text(text: &str) -> toml::Value {
    let text = text.trim();
    text.parse().unwrap_or_else(|_| text.into())
}

/// Returns whether a key, with or without its table, names files.
pub fn is_path_key(key: &str) -> bool {
    ["path", "_matrix", "neighbours"]
        .iter()
        .any(|ending| key.ends_with(ending))
}

/// Returns the fault of a value such as `2 400,50`, if one stands at or just before the offset at
/// which the parser stopped.
fn mistyped_number(text: &str, offset: usize) -> Option<Fault> {
    let is_of_number =
        |letter: char| letter.is_ascii_digit() || " \u{a0}\u{202f},.".contains(letter);
    let (head, tail) = text.split_at_checked(offset)?;
    let before = head.trim_end_matches(is_of_number);
    let after = tail.trim_start_matches(is_of_number);
    let typed = text[before.len()..text.len() - after.len()]
        .trim()
        .trim_end_matches(',');
    let is_whole_value = before.ends_with('=') && !after.starts_with(char::is_alphanumeric);
    // If the number is well written, the parser stopped for another reason.
    if !is_whole_value || typed.parse::<f64>().is_ok() {
        return None;
    }
    Some(Fault::MistypedNumber {
        typed: typed.into(),
        number: typed_number(typed)?,
    })
}

/// Returns the text with slashes for the backslashes in its paths. Windows users paste
/// `"data\new\stands.shp"`, in which TOML would see a line break.
pub fn with_mended_paths(text: &str) -> String {
    let mut in_path_list = false;
    text.split_inclusive('\n')
        .map(|line| mend_line(line, &mut in_path_list))
        .collect()
}

/// Mends the paths of one line, string by string. `in_path_list` carries an open list of paths over
/// to the next line.
fn mend_line(line: &str, in_path_list: &mut bool) -> String {
    let mut mended = String::with_capacity(line.len());
    let mut rest = line;
    while let Some(start) = rest.find(['"', '\'', '#']) {
        let (before, quoted) = rest.split_at(start);
        let follows_path_key = key_at_end(before).is_some_and(is_path_key);
        if follows_path_key && before.trim_end().ends_with('[') {
            *in_path_list = true;
        } else if before.contains(']') {
            *in_path_list = false;
        }
        mended.push_str(before);
        rest = quoted;
        if quoted.starts_with('#') {
            break;
        }
        let quote = quoted.as_bytes()[0] as char;
        let is_path = follows_path_key || *in_path_list;
        // Only double quotes know escapes, and in a path a backslash before a quote is none.
        let has_escapes = quote == '"' && !is_path;
        let Some(length) = closing_quote(&quoted[1..], quote, has_escapes) else {
            break;
        };
        let body = &quoted[1..=length];
        mended.push(quote);
        if is_path && quote == '"' {
            mended.push_str(&with_forward_slashes(body));
        } else {
            mended.push_str(body);
        }
        mended.push(quote);
        rest = &quoted[length + 2..];
    }
    let before_comment = rest.split('#').next().unwrap_or("");
    if before_comment.contains(']') {
        *in_path_list = false;
    }
    mended + rest
}

/// Returns the text up to the end of the key, if the text ends in `key =` or `key = [`.
fn key_at_end(text: &str) -> Option<&str> {
    let up_to_sign = text.trim_end().trim_end_matches('[').trim_end();
    up_to_sign.strip_suffix('=').map(str::trim_end)
}

/// Returns the offset of the quote that closes a string, in the text after its opening quote.
fn closing_quote(text: &str, quote: char, has_escapes: bool) -> Option<usize> {
    let mut is_escaped = false;
    for (offset, letter) in text.char_indices() {
        if letter == quote && !is_escaped {
            return Some(offset);
        }
        is_escaped = has_escapes && letter == '\\' && !is_escaped;
    }
    None
}

/// Replaces each single or doubled backslash by a slash. A network share keeps its two at the start.
fn with_forward_slashes(path: &str) -> String {
    let is_share = path.starts_with("\\\\");
    let path = path.replace("\\\\", "/");
    let mut parts = path.split('\\');
    let mut mended = parts.next().unwrap_or("").to_string();
    for part in parts {
        // Programs that write TOML spell Cyrillic as \u0436, and such an escape must stay.
        let is_escape = part.starts_with('u')
            && part
                .get(1..5)
                .is_some_and(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
        mended.push(if is_escape { '\\' } else { '/' });
        mended.push_str(part);
    }
    if is_share && !mended.starts_with("//") {
        format!("/{mended}")
    } else {
        mended
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(line: &str, key: &str) -> String {
        parse(line, Path::new("p.toml")).unwrap()[key].to_string()
    }

    #[test]
    fn backslashes_in_paths_are_separators() {
        assert_eq!(
            value(r#"path = "data\new\tables.shp""#, "path"),
            r#""data/new/tables.shp""#
        );
        assert_eq!(
            value(r#"path = "C:\\users\\a.shp" # "x"#, "path"),
            r#""C:/users/a.shp""#
        );
        assert_eq!(
            value(r#"path = "\\server\a.shp""#, "path"),
            r#""//server/a.shp""#
        );
        assert_eq!(
            value(r#"path = "\u0436\users.shp""#, "path"),
            r#""ж/users.shp""#
        );
        assert_eq!(
            value("path = [\"a\\n.tif\",\n \"b\\t.tif\"]", "path"),
            r#"["a/n.tif", "b/t.tif"]"#
        );
        assert_eq!(
            value(r#"join = { on = "A", path = "t\v.csv" }"#, "join"),
            r#"{ on = "A", path = "t/v.csv" }"#
        );
    }

    #[test]
    fn other_text_keeps_its_escapes() {
        let table = parse("path = [\"a\"]\nname = \"a\\\"b\\tc\"", Path::new("p.toml")).unwrap();
        assert_eq!(table["name"].as_str(), Some("a\"b\tc"));
    }
}
