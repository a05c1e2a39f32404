//! Reads the fields that a KML file holds in the description of each placemark. ArcGIS and MapInfo
//! export them so, as an HTML table or as lines such as `NAME = value`.

use std::collections::BTreeMap;

use crate::model::Cell;
use crate::read::tables::spelling::on_one_line;
use crate::read::tables::table::{AttributeTable, DecimalMark, TableField};

/// A longer text before a colon is a sentence, and no name of a field.
const MOST_NAME_LETTERS: usize = 64;

/// Adds a field for each name that most descriptions have, unless the table has a filled one already.
pub fn add_fields(table: &mut AttributeTable, decimal_mark: DecimalMark) {
    let Some(description) = table.find("description") else {
        return;
    };
    let texts = table
        .rows
        .iter()
        .enumerate()
        .filter_map(|(row, cells)| Some((row, cells[description].text()?)));
    let mut described_count = 0;
    let mut names = Vec::new();
    let mut cells_by_name = BTreeMap::<String, Vec<(usize, Cell)>>::new();
    for (row, text) in texts {
        let pairs = names_and_values(text);
        described_count += usize::from(!pairs.is_empty());
        for (name, value) in pairs {
            if !cells_by_name.contains_key(&name) {
                names.push(name.clone());
            }
            let cell = if value == "<Null>" {
                Cell::Null
            } else {
                Cell::of_text(&value)
            };
            cells_by_name.entry(name).or_default().push((row, cell));
        }
    }
    for name in names {
        let cells = &cells_by_name[&name];
        let namesake = table
            .fields
            .iter()
            .position(|field| field.name.to_lowercase() == name.to_lowercase());
        let is_taken =
            namesake.is_some_and(|column| table.rows.iter().any(|row| row[column] != Cell::Null));
        if is_taken || 2 * cells.len() < described_count {
            continue;
        }
        let column = namesake.unwrap_or(table.fields.len());
        if namesake.is_none() {
            table.fields.push(TableField {
                name,
                decimal_mark,
                ..TableField::default()
            });
            table.rows.iter_mut().for_each(|row| row.push(Cell::Null));
        }
        for (row, cell) in cells {
            table.rows[*row][column].clone_from(cell);
        }
    }
}

/// This is a row of an HTML table, or a line of text as a single cell.
#[derive(Default)]
struct BalloonLine {
    cells: Vec<String>,
    /// This many of the cells are headings.
    heading_count: usize,
}

/// Returns the pairs of a description. They are the rows of two cells, the columns under a row of
/// headings, and the lines with a colon or an equals sign.
fn names_and_values(description: &str) -> Vec<(String, String)> {
    let lines = lines_of(description);
    let mut pairs = Vec::new();
    match &lines[..] {
        [.., names, values]
            if names.cells.len() > 1
                && names.heading_count == names.cells.len()
                && (values.heading_count, values.cells.len()) == (0, names.cells.len()) =>
        {
            pairs.extend(
                names
                    .cells
                    .iter()
                    .zip(&values.cells)
                    .map(|(name, value)| (name.as_str(), value.as_str())),
            );
        }
        _ => pairs.extend(lines.iter().filter_map(|line| {
            match &line.cells[..] {
                [name, value] if line.heading_count < 2 => Some((name.as_str(), value.as_str())),
                [text] => text
                    .split_once([':', '='])
                    .filter(|(_, value)| !value.starts_with("//")),
                _ => None,
            }
        })),
    }
    let tidy = |(name, value): (&str, &str)| {
        (
            on_one_line(name.trim_end().trim_end_matches(':')),
            on_one_line(value),
        )
    };
    let is_name = |name: &str| (1..=MOST_NAME_LETTERS).contains(&name.chars().count());
    pairs
        .into_iter()
        .map(tidy)
        .filter(|(name, _)| is_name(name))
        .collect()
}

/// Cuts a description at its rows and line breaks, and drops its tags, scripts and styles.
fn lines_of(description: &str) -> Vec<BalloonLine> {
    let mut lines = vec![BalloonLine::default()];
    let mut is_in_cell = false;
    for (index, piece) in description.split('<').enumerate() {
        let (tag, text) = if index == 0 {
            ("", piece)
        } else {
            piece.split_once('>').unwrap_or(("", piece))
        };
        let tag = tag
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .trim_end_matches('/')
            .to_lowercase();
        match tag.as_str() {
            "script" | "style" => continue,
            "tr" | "/tr" | "table" | "/table" => {
                is_in_cell = false;
                lines.push(BalloonLine::default());
            }
            "br" | "p" | "div" | "li" if !is_in_cell => lines.push(BalloonLine::default()),
            "td" | "th" => is_in_cell = true,
            _ => {}
        }
        for (number, text) in text.split('\n').enumerate() {
            if number > 0 && !is_in_cell && !text.trim().is_empty() {
                lines.push(BalloonLine::default());
            }
            let last = lines.len() - 1;
            let line = &mut lines[last];
            let starts_cell = number == 0 && ["td", "th"].contains(&tag.as_str());
            if starts_cell || (line.cells.is_empty() && !text.trim().is_empty()) {
                line.cells.push(String::new());
                line.heading_count += usize::from(starts_cell && tag == "th");
            }
            if let Some(cell) = line.cells.last_mut() {
                cell.extend((number > 0).then_some(' '));
                cell.push_str(&without_entities(text));
            }
        }
    }
    lines.retain(|line| !line.cells.is_empty());
    lines
}

/// Replaces `&lt;`, `&#1057;` and their like by the letters that they stand for.
pub(super) fn without_entities(text: &str) -> String {
    let letter_of = |entity: &str| match entity {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        "nbsp" => Some(' '),
        _ => {
            let digits = entity.strip_prefix('#')?;
            let (digits, radix) = digits
                .strip_prefix('x')
                .map_or((digits, 10), |digits| (digits, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)
        }
    };
    let mut pieces = text.split('&');
    let mut plain = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let entity = piece
            .split_once(';')
            .and_then(|(entity, rest)| Some((letter_of(entity)?, rest)));
        let (letter, rest) = entity.unwrap_or(('&', piece));
        plain.push(letter);
        plain.push_str(rest);
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layout_of_a_balloon_gives_its_fields() {
        let expected =
            [("KV", "7"), ("Запас", "1 200")].map(|(name, value)| (name.into(), value.into()));
        for description in [
            "<table><tr><td>KV</td><td>7</td></tr><tr><th>Запас:</th><td>1&nbsp;200</td></tr></table>",
            "<html><style>a:b</style><TABLE>\n<tr><td>Stand</td></tr>\n<tr>\n<td>\n<table border='0'>\n<tr>\n<td>KV</td>\n\
             <td>7</td>\n</tr>\n<tr bgcolor='red'><td><b>&#1047;апас</b></td><td>1 200</td></tr></table></td></tr></TABLE>",
            "<table><tr><th>KV</th><th>Запас</th></tr><tr><td>7</td><td>1 200</td></tr></table>",
            "<b>KV</b> = 7<br/><b>Запас</b> = 1 200<BR>",
            "KV: 7\nЗапас: 1 200",
        ] {
            assert_eq!(names_and_values(description), expected, "{description}");
        }
    }
}
