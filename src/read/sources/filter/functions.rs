//! Holds the functions that a condition may call, and the patterns of `LIKE`.

use std::ops::RangeInclusive;

use super::operand::Operand;
use crate::read::sources::osm;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Function {
    Concat,
    Substr,
    Lower,
    Upper,
    Trim,
    Length,
    Coalesce,
    /// This picks a tag out of the field `other_tags` of OpenStreetMap.
    Tag,
    ToWhole,
    ToReal,
    /// A second argument gives the most letters.
    ToText,
    ToTruth,
    ToDate,
}

impl Function {
    /// Returns the function of this name, with the numbers of arguments that it takes.
    pub fn named(name: &str) -> Option<(Self, RangeInclusive<usize>)> {
        Some(match name.to_lowercase().as_str() {
            "concat" => (Self::Concat, 1..=usize::MAX),
            "substr" | "substring" => (Self::Substr, 2..=3),
            "lower" => (Self::Lower, 1..=1),
            "upper" => (Self::Upper, 1..=1),
            "trim" => (Self::Trim, 1..=1),
            "length" => (Self::Length, 1..=1),
            "coalesce" | "ifnull" => (Self::Coalesce, 1..=usize::MAX),
            "hstore_get_value" => (Self::Tag, 2..=2),
            _ => return None,
        })
    }

    /// Returns the function by which `CAST` makes a value of this type.
    pub fn of_type(name: &str) -> Option<Self> {
        Some(match name.to_lowercase().as_str() {
            "integer" | "int" | "smallint" | "bigint" | "integer64" => Self::ToWhole,
            "float" | "real" | "numeric" | "double" | "decimal" => Self::ToReal,
            "character" | "char" | "varchar" | "text" | "time" | "timestamp" => Self::ToText,
            "boolean" => Self::ToTruth,
            "date" => Self::ToDate,
            _ => return None,
        })
    }

    /// Returns the result, or `None` for a blank. Any blank argument gives one, but for `COALESCE`.
    pub fn apply(self, arguments: &[&Operand]) -> Option<Operand> {
        let first = arguments[0];
        let whole = |index: usize| Some(arguments[index].number? as i64);
        let text = match self {
            Self::Coalesce => {
                return arguments
                    .iter()
                    .find(|value| !value.is_null())
                    .map(|&value| value.clone());
            }
            Self::Length => return Some(Operand::of_whole(first.text()?.chars().count() as i64)),
            Self::ToWhole => return Some(Operand::of_whole(leading_number(first)? as i64)),
            Self::ToReal => return Some(Operand::of_real(leading_number(first)?)),
            Self::ToTruth => return Some(Operand::of_truth(Some(first.truth()?))),
            Self::Concat => arguments
                .iter()
                .map(|value| value.text())
                .collect::<Option<String>>()?,
            Self::Substr if arguments.len() == 2 => part_of(&first.text()?, whole(1)?, i64::MAX),
            Self::Substr => part_of(&first.text()?, whole(1)?, whole(2)?),
            Self::Lower => first.text()?.to_lowercase(),
            Self::Upper => first.text()?.to_uppercase(),
            Self::Trim => first.text()?.trim().into(),
            Self::Tag => osm::tag_in(&first.text()?, &arguments[1].text()?)?,
            Self::ToText if arguments.len() > 1 && whole(1)? > 0 => {
                part_of(&first.text()?, 1, whole(1)?)
            }
            Self::ToText => first.text()?.into(),
            Self::ToDate => first.text()?.split([' ', 'T']).next()?.into(),
        };
        Some(Operand::of_text(text))
    }
}

/// Returns the value's number, or else the one that its text starts with, such as 12 for `12а`.
fn leading_number(value: &Operand) -> Option<f64> {
    value.number.or_else(|| {
        let text = value.text()?;
        let mut parts = text.split(|letter: char| !letter.is_ascii_digit() && letter != '.');
        parts.next()?.parse().ok()
    })
}

/// Returns so many letters from the one at `start`, which counts from 1, or from the end if it is
/// negative.
fn part_of(text: &str, start: i64, count: i64) -> String {
    let skipped = if start < 0 {
        text.chars().count() as i64 + start
    } else {
        start - 1
    };
    text.chars()
        .skip(skipped.max(0) as usize)
        .take(count.max(0) as usize)
        .collect()
}

/// Returns whether the whole text fits a pattern, in which `%` is any letters and `_` is one.
pub fn is_like(text: &str, pattern: &str, escape: Option<char>) -> bool {
    let text = Vec::from_iter(text.chars());
    // For each length, this tells whether the pattern so far fits that many first letters.
    let mut fits = vec![false; text.len() + 1];
    fits[0] = true;
    let mut pattern = pattern.chars();
    while let Some(sign) = pattern.next() {
        let wanted = match sign {
            _ if Some(sign) == escape => pattern.next().or(escape),
            '%' => {
                let shortest = fits.iter().position(|&fits| fits).unwrap_or(fits.len());
                fits[shortest..].fill(true);
                continue;
            }
            '_' => None,
            letter => Some(letter),
        };
        for (index, &letter) in text.iter().enumerate().rev() {
            fits[index + 1] = fits[index] && wanted.is_none_or(|wanted| wanted == letter);
        }
        fits[0] = false;
    }
    fits[text.len()]
}
