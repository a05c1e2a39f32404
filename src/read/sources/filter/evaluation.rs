//! Works out a condition for one row, in SQL's logic of true, false and unknown.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::functions::{Function, is_like};
use super::operand::{Operand, Relation};
use super::syntax::Expression;
use crate::model::Cell;
use crate::text::Phrase;

/// This is true or false, or `None` for unknown. The error tells why the condition makes no sense.
type Truth = Result<Option<bool>, Phrase>;

pub struct RowEvaluation<'a> {
    /// These are the row's values in the fields that the condition names.
    fields: &'a [Operand],
    /// A comparison with a blank gives this. In SQL it is unknown.
    with_blank: Option<bool>,
    /// These fields were wanted as numbers or dates, and hold something else.
    pub stray_fields: Vec<usize>,
}

impl<'a> RowEvaluation<'a> {
    pub fn new(fields: &'a [Operand], with_blank: Option<bool>) -> Self {
        Self {
            fields,
            with_blank,
            stray_fields: Vec::new(),
        }
    }

    pub fn truth(&mut self, expression: &'a Expression) -> Truth {
        let value = self.value(expression)?;
        Ok(self.number(&value)?.map(|number| number != 0.0))
    }

    fn value(&mut self, expression: &'a Expression) -> Result<Cow<'a, Operand>, Phrase> {
        let truth = match expression {
            Expression::Constant(constant) => return Ok(Cow::Borrowed(constant)),
            Expression::Field(index) => return Ok(Cow::Borrowed(&self.fields[*index])),
            Expression::Arithmetic(first, rest) => {
                let mut result = self.value(first)?;
                for (sign, term) in rest {
                    let term = self.value(term)?;
                    result = Cow::Owned(self.calculate(&result, *sign, &term)?);
                }
                return Ok(result);
            }
            Expression::Call(function, arguments) => {
                return self.call(*function, arguments).map(Cow::Owned);
            }
            Expression::Any(items) => decided_by(true, items.iter().map(|item| self.truth(item)))?,
            Expression::All(items) => decided_by(false, items.iter().map(|item| self.truth(item)))?,
            Expression::Not(inner) => self.truth(inner)?.map(|truth| !truth),
            Expression::IsNull(value) => Some(self.value(value)?.is_null()),
            Expression::Compare {
                value,
                accepted,
                others,
            } => {
                let value = self.value(value)?;
                decided_by(
                    true,
                    others
                        .iter()
                        .map(|other| self.compare(&value, accepted, other)),
                )?
            }
            Expression::Between(parts) => {
                let [value, least, most] = parts.as_ref();
                let value = self.value(value)?;
                let is_above = self.compare(&value, &[Ordering::Greater, Ordering::Equal], least);
                let is_below = self.compare(&value, &[Ordering::Less, Ordering::Equal], most);
                decided_by(false, [is_above, is_below].into_iter())?
            }
            Expression::Like {
                text_and_pattern,
                escape,
                ignores_case,
            } => {
                let [text, pattern] = text_and_pattern.as_ref();
                let [text, pattern] = [self.value(text)?, self.value(pattern)?];
                match text.text().zip(pattern.text()) {
                    Some((text, pattern)) if *ignores_case => Some(is_like(
                        &text.to_lowercase(),
                        &pattern.to_lowercase(),
                        *escape,
                    )),
                    Some((text, pattern)) => Some(is_like(&text, &pattern, *escape)),
                    None => self.with_blank,
                }
            }
        };
        Ok(Cow::Owned(Operand::of_truth(truth)))
    }

    fn compare(&mut self, value: &Operand, accepted: &[Ordering], other: &'a Expression) -> Truth {
        let other = self.value(other)?;
        Ok(
            match value.relation_to(&other, accepted != [Ordering::Equal])? {
                Relation::Known(ordering) => Some(accepted.contains(&ordering)),
                Relation::Blank => self.with_blank,
                Relation::Stray => {
                    let is_of_dates = value.moment.or(other.moment).is_some();
                    for side in [value, &other] {
                        if !is_of_dates {
                            self.note_if_stray(side);
                        } else if side.moment.is_none() {
                            self.stray_fields
                                .extend(side.field.map(|field| field.index));
                        }
                    }
                    self.with_blank
                }
            },
        )
    }

    fn note_if_stray(&mut self, value: &Operand) {
        if value.number.is_none() && value.cell != Cell::Null {
            self.stray_fields
                .extend(value.field.map(|field| field.index));
        }
    }

    /// Returns the value as a number. It fails for one that can only be text.
    fn number(&mut self, value: &Operand) -> Result<Option<f64>, Phrase> {
        if value.is_only_text() && value.cell != Cell::Null {
            return Err(value.mismatch());
        }
        self.note_if_stray(value);
        Ok(value.number)
    }

    fn call(&mut self, function: Function, arguments: &'a [Expression]) -> Result<Operand, Phrase> {
        let values: Result<Vec<_>, _> = arguments
            .iter()
            .map(|argument| self.value(argument))
            .collect();
        let values = values?;
        let result = function.apply(&Vec::from_iter(values.iter().map(Cow::as_ref)));
        if result.is_none() && [Function::ToWhole, Function::ToReal].contains(&function) {
            self.note_if_stray(&values[0]);
        }
        Ok(result.unwrap_or_default())
    }

    /// Applies a sign of arithmetic. A `+` joins texts, and a division by zero gives a blank.
    fn calculate(
        &mut self,
        left: &Operand,
        sign: char,
        right: &Operand,
    ) -> Result<Operand, Phrase> {
        if sign == '|' || (sign == '+' && (left.is_only_text() || right.is_only_text())) {
            return Ok(Function::Concat.apply(&[left, right]).unwrap_or_default());
        }
        let Some((a, b)) = self.number(left)?.zip(self.number(right)?) else {
            return Ok(Operand::default());
        };
        let result = match sign {
            '+' => a + b,
            '-' => a - b,
            '*' => a * b,
            '/' => a / b,
            _ => a % b,
        };
        let is_whole = left.whole().is_some() && right.whole().is_some() && result.is_finite();
        Ok(if is_whole {
            Operand::of_whole(result as i64)
        } else {
            Operand::of_real(result)
        })
    }
}

/// Combines truths of which one that is `decisive` settles the whole, as a true one does under `OR`.
fn decided_by(decisive: bool, truths: impl Iterator<Item = Truth>) -> Truth {
    let mut whole = Some(!decisive);
    for truth in truths {
        match truth? {
            Some(truth) if truth == decisive => return Ok(Some(decisive)),
            Some(_) => {}
            None => whole = None,
        }
    }
    Ok(whole)
}
