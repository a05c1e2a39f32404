//! The attributes of a layer or a table, decoded.

use std::fmt::{self, Display};

use crate::error::{Error, Result, nearest_name};

#[derive(Debug, Clone, PartialEq, Default)]
pub enum Cell {
    #[default]
    Null,
    Int(i64),
    Real(f64),
    Text(String),
}

impl Cell {
    /// Blank text is no value.
    pub fn of_text(text: &str) -> Self {
        let text =
            text.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}'));
        if text.is_empty() { Self::Null } else { Self::Text(text.into()) }
    }

    /// The form in which cells are matched: `7`, `7.0` and `007` are one key, and case is ignored.
    pub fn key(&self) -> String {
        let text = self.to_string().to_lowercase();
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((&text, ""));
        if whole.is_empty() || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
            return text;
        }
        let whole = &whole[whole.find(|digit| digit != '0').unwrap_or(whole.len() - 1)..];
        format!("{whole}.{}", fraction.trim_end_matches('0')).trim_end_matches('.').into()
    }
}

impl Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Int(number) => write!(f, "{number}"),
            Self::Real(number) => write!(f, "{number}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Field {
    pub name: String,
    pub decimals: Decimals,
    /// For a field that came by `join`: the file, and what the join left open.
    pub joined: Option<Joined>,
}

/// What is known about the decimal mark of numbers that are stored as text.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Decimals {
    #[default]
    Unknown,
    /// The file is set out with semicolons, as it is where commas are decimal.
    LikelyComma,
    Stated(char),
}

#[derive(Debug, Clone, Default)]
pub struct Joined {
    pub file: String,
    /// A key whose rows in the joined table disagree in this field.
    pub conflict: Option<String>,
}

#[derive(Debug, Clone, Default)]
pub struct Table {
    pub file: String,
    /// The project table that names the file.
    pub key: String,
    pub fields: Vec<Field>,
    pub rows: Vec<Vec<Cell>>,
    /// Each row's number in the file, from 1, for messages.
    pub numbers: Vec<usize>,
    pub has_geometry: bool,
    pub encoding: String,
}

impl Table {
    pub fn find(&self, name: &str) -> Option<usize> {
        let lower = name.trim().to_lowercase();
        let exact = self.fields.iter().position(|field| field.name == name);
        exact.or_else(|| self.fields.iter().position(|field| field.name.to_lowercase() == lower))
    }

    /// The column of a field that the project key `key` asks for.
    pub fn column(&self, name: &str, key: &str) -> Result<usize> {
        let column = self.find(name).ok_or_else(|| {
            let names: Vec<_> = self.fields.iter().map(|field| field.name.as_str()).collect();
            let guess = nearest_name(name, names.iter().copied())
                .map_or(String::new(), |near| format!("Did you mean `{near}`? "));
            let remedy = match names.is_empty() {
                true => "The file has no fields; a shapefile needs its .dbf beside it.".into(),
                false => format!("{guess}The fields are: {}.", names[..names.len().min(60)].join(", ")),
            };
            Error::new(&self.file, format_args!("there is no field `{name}` for {key}"), remedy)
        })?;
        if self.fields.iter().filter(|field| field.name == self.fields[column].name).count() > 1 {
            return Err(Error::new(&self.file, format_args!("two fields are named `{name}`"), "Rename one of them."));
        }
        match &self.fields[column].joined {
            Some(Joined { file, conflict: Some(repeated) }) => Err(Error::new(
                file,
                format_args!("the key {repeated} is repeated with different values of `{name}`"),
                format_args!(
                    "Set {}.join.repeated = \"sum\" to add such rows up, or \"first\" to take the first.",
                    self.key
                ),
            )),
            _ => Ok(column),
        }
    }

    pub fn place(&self, row: usize) -> String {
        format!("{}, {} {}", self.file, if self.has_geometry { "feature" } else { "row" }, self.numbers[row])
    }

    pub fn cell_place(&self, row: usize, column: usize) -> String {
        let field = &self.fields[column];
        let origin = field.joined.as_ref().map_or(String::new(), |joined| format!(" of {}", joined.file));
        format!("{}, {} `{}`{origin}", self.place(row), if self.has_geometry { "field" } else { "column" }, field.name)
    }

    pub fn retain(&mut self, keep: &[bool]) {
        retain_marked(&mut self.rows, keep);
        retain_marked(&mut self.numbers, keep);
    }
}

pub fn retain_marked<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut marks = keep.iter();
    items.retain(|_| marks.next() == Some(&true));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_one_key_however_they_are_stored() {
        for cell in [Cell::Int(7), Cell::Real(7.0), Cell::of_text(" 007"), Cell::of_text("7.0"), Cell::of_text("7,00")]
        {
            assert_eq!(cell.key(), "7");
        }
        assert_eq!(["70", "000", "7,50", "7А"].map(|text| Cell::of_text(text).key()), ["70", "0", "7.5", "7а"]);
    }
}
