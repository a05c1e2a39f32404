//! Holds the values that a condition works on, and compares them.
//!
//! Inventories keep numbers and dates as text, so a value may be all three. What it is compared
//! with tells which is meant.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::model::Cell;
use crate::read::tables::numbers::{is_number, lone_number, means_no_value};
use crate::text::Phrase;

/// A moment is a year, a month, a day, an hour, a minute and a second.
pub type Moment = [u32; 6];

/// This tells what the cells of a field hold, taken together.
#[derive(Debug, Clone, Copy, Default)]
pub struct FieldProfile {
    /// This is the field's place among those that the condition names.
    pub index: usize,
    pub number_count: usize,
    pub word_count: usize,
    /// This is true if texts such as `1.1` and `1.10` differ only as text.
    pub has_close_identifiers: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Operand {
    pub cell: Cell,
    pub number: Option<f64>,
    pub moment: Option<Moment>,
    /// This is `None` for a constant, and for the result of an operation.
    pub field: Option<FieldProfile>,
}

/// This is how two operands stand to each other.
pub enum Relation {
    Known(Ordering),
    /// One of them is blank.
    Blank,
    /// One of them should be a number or a date, and is none.
    Stray,
}

/// Returns whether the cell is a text that is no number, and does not stand for a missing one.
pub fn is_word(cell: &Cell) -> bool {
    cell.text().is_some_and(|text| !means_no_value(text)) && !is_number(cell)
}

impl Operand {
    pub fn of_field(cell: Cell, number: Option<f64>, profile: FieldProfile) -> Self {
        Self {
            moment: cell.text().and_then(moment_of),
            cell,
            number,
            field: Some(profile),
        }
    }

    /// Makes a text. Unlike a cell of a table, it may be empty.
    pub fn of_text(text: String) -> Self {
        Self {
            number: lone_number(text.trim()),
            moment: moment_of(&text),
            cell: Cell::Text(text),
            field: None,
        }
    }

    /// Makes a number, or a blank of one that is not finite.
    pub fn of_real(number: f64) -> Self {
        let number = Some(number).filter(|number| number.is_finite());
        Self {
            cell: number.into(),
            number,
            ..Self::default()
        }
    }

    pub fn of_whole(number: i64) -> Self {
        Self {
            cell: Cell::Int(number),
            number: Some(number as f64),
            ..Self::default()
        }
    }

    /// Makes 1 of true, 0 of false, and a blank of what is not known.
    pub fn of_truth(truth: Option<bool>) -> Self {
        truth.map_or_else(Self::default, |truth| Self::of_whole(truth.into()))
    }

    pub fn truth(&self) -> Option<bool> {
        self.number.map(|number| number != 0.0)
    }

    /// Returns the number if it is a whole constant, or a whole result. The numbers of a field are
    /// real, since formats disagree on which fields are whole.
    pub fn whole(&self) -> Option<i64> {
        match (&self.cell, self.field) {
            (Cell::Int(number), None) => Some(*number),
            _ => None,
        }
    }

    /// Returns the text, or `None` for a blank.
    pub fn text(&self) -> Option<Cow<'_, str>> {
        match &self.cell {
            Cell::Null => None,
            Cell::Text(text) => Some(text.into()),
            number => Some(number.to_string().into()),
        }
    }

    /// Returns whether this is blank, or a dash or `NA` in a field of numbers.
    pub fn is_null(&self) -> bool {
        let is_among_numbers = self
            .field
            .is_some_and(|field| field.number_count >= field.word_count);
        self.cell == Cell::Null
            || (is_among_numbers && self.cell.text().is_some_and(means_no_value))
    }

    /// Returns whether this is a number that was not written as text, and comes from no field.
    fn is_plain_number(&self) -> bool {
        self.field.is_none() && matches!(self.cell, Cell::Int(_) | Cell::Real(_))
    }

    /// Returns whether this is a number, or comes from a field that has some.
    fn may_be_number(&self) -> bool {
        self.number.is_some() || self.field.is_some_and(|field| field.number_count > 0)
    }

    /// Returns whether this is a text that is no number, or comes from a field of such texts.
    pub fn is_only_text(&self) -> bool {
        match self.field {
            Some(field) => field.number_count == 0 && field.word_count > 0,
            None => self.cell.text().is_some() && self.number.is_none(),
        }
    }

    /// Returns the reason why this cannot be used as a number.
    pub fn mismatch(&self) -> Phrase {
        Phrase::TextForNumber {
            text: self.cell.to_string(),
        }
    }

    /// Compares two operands. `is_ordering` is false if only their equality is asked for. It fails
    /// where a number meets what can only be text.
    pub fn relation_to(&self, other: &Self, is_ordering: bool) -> Result<Relation, Phrase> {
        let pair = [self, other];
        let is_empty_text = |side: &Self| side.cell.text() == Some("");
        if pair.iter().any(|side| side.cell == Cell::Null) {
            // Many formats cannot tell an empty text from a blank, so `= ''` finds both.
            let is_equal = !is_ordering && pair.into_iter().any(is_empty_text);
            return Ok(if is_equal {
                Relation::Known(Ordering::Equal)
            } else {
                Relation::Blank
            });
        }
        match (self.moment, other.moment) {
            (Some(moment), Some(other)) => return Ok(Relation::Known(moment.cmp(&other))),
            (Some(_), None) if is_ordering && other.field.is_some() => return Ok(Relation::Stray),
            (None, Some(_)) if is_ordering && self.field.is_some() => return Ok(Relation::Stray),
            _ => {}
        }
        if !self.is_compared_as_number(other, is_ordering) {
            return Ok(self.text_relation_to(other));
        }
        if let Some(text) = pair.into_iter().find(|side| side.is_only_text()) {
            return Err(text.mismatch());
        }
        Ok(match self.number.zip(other.number) {
            Some((number, other)) => {
                Relation::Known(number.partial_cmp(&other).unwrap_or(Ordering::Equal))
            }
            // The stand `12а` is simply not the stand 12.
            None if !is_ordering && pair.iter().any(|side| is_word(&side.cell)) => {
                self.text_relation_to(other)
            }
            None => Relation::Stray,
        })
    }

    fn is_compared_as_number(&self, other: &Self, is_ordering: bool) -> bool {
        let pair = [self, other];
        let any_field =
            |has: fn(FieldProfile) -> bool| pair.iter().any(|side| side.field.is_some_and(has));
        let may_be_numbers = self.may_be_number() && other.may_be_number();
        if pair.iter().any(|side| side.is_plain_number()) {
            true
        } else if is_ordering {
            may_be_numbers || any_field(|field| field.number_count > field.word_count)
        } else {
            may_be_numbers && !any_field(|field| field.has_close_identifiers)
        }
    }

    /// Compares texts without regard to the case of Latin letters, as QGIS filters a shapefile.
    fn text_relation_to(&self, other: &Self) -> Relation {
        let [text, other] = [self, other].map(|side| side.text().unwrap_or_default());
        let fold = |byte: u8| byte.to_ascii_lowercase();
        Relation::Known(text.bytes().map(fold).cmp(other.bytes().map(fold)))
    }
}

/// Parses `2024-05-31`, `2024/05/31` or `31.05.2024`, with any time after it. A time zone is ignored.
fn moment_of(text: &str) -> Option<Moment> {
    let (date, time) = text.split_once([' ', 'T']).unwrap_or((text, ""));
    let mut parts = Vec::from_iter(date.split(['-', '/']));
    if parts.len() == 1 {
        parts = date.rsplit('.').collect();
    }
    if parts.len() != 3 || parts[0].len() != 4 {
        return None;
    }
    let clock = time.split(['.', '+', '-', 'Z']).next().unwrap_or_default();
    parts.extend(clock.split(':').filter(|part| !part.is_empty()));
    let mut moment = Moment::default();
    for (number, part) in moment.iter_mut().zip(parts) {
        *number = part.parse().ok()?;
    }
    let [_, month, day, ..] = moment;
    ((1..=12).contains(&month) && (1..=31).contains(&day)).then_some(moment)
}
