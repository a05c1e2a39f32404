//! From the text of a project file to a TOML table.

use std::path::Path;

use crate::error::{Error, Place, Result};
use crate::read::tables::typed_number::typed_number;
use crate::text::{Fault, Phrase};

pub fn with_mended_paths(text: &str) -> String {
    text.split_inclusive('\n')
        .scan(false, |in_list, line| Some(mend_paths(line, in_list)))
        .collect()
}

pub fn parse(text: &str, file: &Path) -> Result<toml::Table> {
    let text = with_mended_paths(text);
    text.parse().map_err(|error: toml::de::Error| {
        let offset = error.span().map_or(0, |span| span.start).min(text.len());
        let line = text.as_bytes()[..offset]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        let quoted: String = text
            .lines()
            .nth(line)
            .unwrap_or("")
            .trim()
            .chars()
            .take(80)
            .collect();
        let fault = mistyped_number(&text, offset).unwrap_or(Fault::BadSyntax {
            line: quoted,
            detail: error.message().trim().into(),
        });
        Error::new(
            Place::from(file.display()).at(Phrase::AtLine { number: line + 1 }),
            fault,
        )
    })
}

/// A value such as `2 400,50`, at or just before the place at which the parser stopped.
fn mistyped_number(text: &str, offset: usize) -> Option<Fault> {
    let is_other = |letter: char| !letter.is_ascii_digit() && !" \u{a0}\u{202f},.".contains(letter);
    let (before, after) = text.split_at_checked(offset)?;
    let lead = before.trim_end_matches(|letter| !is_other(letter));
    let end = offset + after.find(is_other).unwrap_or(after.len());
    let typed = text[lead.len()..end].trim().trim_end_matches(',');
    let is_whole_value = lead.ends_with('=') && !text[end..].starts_with(char::is_alphanumeric);
    let number = typed_number(typed).filter(|_| is_whole_value && typed.parse::<f64>().is_err())?;
    Some(Fault::MistypedNumber {
        typed: typed.into(),
        number,
    })
}

/// Windows users paste `"data\new\stands.shp"`, in which TOML would see a line break. Backslashes
/// in the value of a path key are therefore made separators. `in_list` carries an open list of
/// paths over to the next line.
fn mend_paths(line: &str, in_list: &mut bool) -> String {
    let mut mended = String::with_capacity(line.len());
    let mut rest = line;
    while let Some(start) = rest.find(['"', '\'', '#']) {
        let (before, quoted) = rest.split_at(start);
        let lead = before.trim_end();
        let key = lead
            .trim_end_matches('[')
            .trim_end()
            .strip_suffix('=')
            .map(str::trim_end);
        let after_path_key =
            key.is_some_and(|key| key.ends_with("path") || key.ends_with("_matrix"));
        *in_list = (after_path_key && lead.ends_with('[')) || (*in_list && !before.contains(']'));
        mended.push_str(before);
        rest = quoted;
        let quote = quoted.as_bytes()[0] as char;
        let is_path = after_path_key || *in_list;
        let Some(length) = closing_quote(&quoted[1..], quote, quote == '"' && !is_path) else {
            break;
        };
        let body = &quoted[1..=length];
        mended.push(quote);
        mended.push_str(&if is_path && quote == '"' {
            forward_slashes(body)
        } else {
            body.to_string()
        });
        mended.push(quote);
        rest = &quoted[length + 2..];
    }
    *in_list &= !rest.split('#').next().unwrap_or("").contains(']');
    mended + rest
}

fn closing_quote(text: &str, quote: char, escapes: bool) -> Option<usize> {
    let mut escaped = false;
    let closes = |letter: char| {
        let closes = letter == quote && !escaped;
        escaped = escapes && letter == '\\' && !escaped;
        closes
    };
    if quote == '#' {
        None
    } else {
        text.find(closes)
    }
}

fn forward_slashes(path: &str) -> String {
    let is_share = path.starts_with("\\\\");
    let path = path.replace("\\\\", "/");
    let mut parts = path.split('\\');
    let mut mended = parts.next().unwrap_or("").to_string();
    for part in parts {
        // Programs that write TOML spell Cyrillic as \u0436.
        let is_escape = part.starts_with('u')
            && part
                .get(1..5)
                .is_some_and(|hex| hex.bytes().all(|b| b.is_ascii_hexdigit()));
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
