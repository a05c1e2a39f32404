//! Parses a condition by recursive descent. From the loosest to the tightest it binds `OR`, `AND`,
//! `NOT`, comparisons, sums, products and signs.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::functions::Function;
use super::operand::Operand;
use super::tokens::{self, FilterToken};
use crate::model::caps;
use crate::text::Phrase;

/// Long lists and sums are flat, so that the depth of an expression stays within `caps::NESTING`
/// times the few levels of the grammar.
#[derive(Debug)]
pub enum Expression {
    Constant(Operand),
    /// This is the place of the field in `Condition::names`.
    Field(usize),
    Any(Vec<Expression>),
    All(Vec<Expression>),
    Not(Box<Expression>),
    IsNull(Box<Expression>),
    /// The value passes if it stands to any of the others in one of the ways that are `accepted`.
    Compare {
        value: Box<Expression>,
        accepted: &'static [Ordering],
        others: Vec<Expression>,
    },
    Between(Box<[Expression; 3]>),
    Like {
        text_and_pattern: Box<[Expression; 2]>,
        escape: Option<char>,
        ignores_case: bool,
    },
    /// The operations are applied from left to right. The sign `|` joins texts.
    Arithmetic(Box<Expression>, Vec<(char, Expression)>),
    Call(Function, Vec<Expression>),
}

impl Expression {
    fn negated_if(self, is_negated: bool) -> Self {
        if is_negated {
            Self::Not(self.into())
        } else {
            self
        }
    }
}

/// A condition is a parsed `where`.
pub struct Condition {
    pub expression: Expression,
    /// These are the fields that it names, as it spells them.
    pub names: Vec<String>,
}

pub enum SyntaxFault {
    TooDeep,
    Malformed(Phrase),
}

type Parsed<T = Expression> = Result<T, SyntaxFault>;

const KEYWORDS: [&str; 10] = [
    "and", "or", "not", "in", "is", "like", "ilike", "between", "escape", "as",
];

pub fn parse(text: &str) -> Parsed<Condition> {
    let mut parser = ConditionParser {
        tokens: tokens::split(text).map_err(SyntaxFault::Malformed)?,
        position: 0,
        depth: 0,
        names: Vec::new(),
    };
    let expression = parser.any()?;
    if parser.position < parser.tokens.len() {
        return Err(parser.unexpected());
    }
    Ok(Condition {
        expression,
        names: parser.names,
    })
}

struct ConditionParser {
    tokens: Vec<FilterToken>,
    position: usize,
    depth: usize,
    names: Vec<String>,
}

impl ConditionParser {
    fn unexpected(&self) -> SyntaxFault {
        SyntaxFault::Malformed(match self.tokens.get(self.position) {
            Some(token) => Phrase::OutOfPlace {
                text: token.spelling(),
            },
            None => Phrase::EndsTooSoon,
        })
    }

    /// Moves past the next token if `read` makes something of it.
    fn take<T>(&mut self, read: impl Fn(&FilterToken) -> Option<T>) -> Option<T> {
        let taken = read(self.tokens.get(self.position)?)?;
        self.position += 1;
        Some(taken)
    }

    fn take_keyword(&mut self, keyword: &str) -> bool {
        let read = |token: &FilterToken| {
            matches!(token, FilterToken::Word(word) if word.eq_ignore_ascii_case(keyword))
                .then_some(())
        };
        self.take(read).is_some()
    }

    /// Moves past the next token if it is one of the signs.
    fn take_sign(&mut self, signs: &str) -> Option<char> {
        self.take(|token| match token {
            FilterToken::Sign(sign) if signs.contains(*sign) => Some(*sign),
            _ => None,
        })
    }

    fn expect_keyword(&mut self, keyword: &str) -> Parsed<()> {
        if self.take_keyword(keyword) {
            Ok(())
        } else {
            Err(self.unexpected())
        }
    }

    fn expect_sign(&mut self, sign: &str) -> Parsed<()> {
        self.take_sign(sign)
            .map(drop)
            .ok_or_else(|| self.unexpected())
    }

    /// Parses one level deeper.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == caps::NESTING {
            return Err(SyntaxFault::TooDeep);
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn any(&mut self) -> Parsed {
        self.series("or", Self::all, Expression::Any)
    }

    fn all(&mut self) -> Parsed {
        self.series("and", Self::negation, Expression::All)
    }

    /// Parses items with a keyword between them. A single item is returned as it is.
    fn series(
        &mut self,
        keyword: &str,
        item: fn(&mut Self) -> Parsed,
        combine: fn(Vec<Expression>) -> Expression,
    ) -> Parsed {
        let mut items = vec![item(self)?];
        while self.take_keyword(keyword) {
            items.push(item(self)?);
        }
        Ok(if items.len() == 1 {
            items.remove(0)
        } else {
            combine(items)
        })
    }

    fn negation(&mut self) -> Parsed {
        if self.take_keyword("not") {
            Ok(self.nested(Self::negation)?.negated_if(true))
        } else {
            let value = self.sum()?;
            self.test_of(value)
        }
    }

    /// Parses the comparison that follows a value. Without one, the value is returned as it is.
    fn test_of(&mut self, value: Expression) -> Parsed {
        if let Some((accepted, is_negated)) = self.comparison_signs()? {
            let comparison = Expression::Compare {
                value: value.into(),
                accepted,
                others: vec![self.sum()?],
            };
            return Ok(comparison.negated_if(is_negated));
        }
        if self.take_keyword("is") {
            let is_negated = self.take_keyword("not");
            self.expect_keyword("null")?;
            return Ok(Expression::IsNull(value.into()).negated_if(is_negated));
        }
        let is_negated = self.take_keyword("not");
        let test = if self.take_keyword("in") {
            Expression::Compare {
                value: value.into(),
                accepted: &[Equal],
                others: self.list()?,
            }
        } else if self.take_keyword("between") {
            let least = self.sum()?;
            self.expect_keyword("and")?;
            Expression::Between([value, least, self.sum()?].into())
        } else if self.take_keyword("like") {
            self.pattern_for(value, false)?
        } else if self.take_keyword("ilike") {
            self.pattern_for(value, true)?
        } else if is_negated {
            return Err(self.unexpected());
        } else {
            value
        };
        Ok(test.negated_if(is_negated))
    }

    /// Parses a sign such as `<=`, and returns the orderings that it accepts, and whether it is the
    /// negation of those.
    fn comparison_signs(&mut self) -> Parsed<Option<(&'static [Ordering], bool)>> {
        let start = self.position;
        let signs = String::from_iter(std::iter::from_fn(|| self.take_sign("<>=!")));
        Ok(Some(match signs.as_str() {
            "" => return Ok(None),
            "=" | "==" => (&[Equal], false),
            "<>" | "!=" => (&[Equal], true),
            "<" => (&[Less], false),
            ">" => (&[Greater], false),
            "<=" | "=<" => (&[Less, Equal], false),
            ">=" | "=>" => (&[Greater, Equal], false),
            _ => {
                self.position = start;
                return Err(self.unexpected());
            }
        }))
    }

    fn pattern_for(&mut self, text: Expression, ignores_case: bool) -> Parsed {
        let pattern = self.sum()?;
        let mut escape = None;
        if self.take_keyword("escape") {
            let letter = self.take(|token| match token {
                FilterToken::Text(text) if text.chars().count() == 1 => text.chars().next(),
                _ => None,
            });
            escape = Some(letter.ok_or_else(|| self.unexpected())?);
        }
        Ok(Expression::Like {
            text_and_pattern: [text, pattern].into(),
            escape,
            ignores_case,
        })
    }

    /// Parses one or more expressions in brackets, with commas between them.
    fn list(&mut self) -> Parsed<Vec<Expression>> {
        self.expect_sign("(")?;
        let mut items = vec![self.nested(Self::any)?];
        while self.take_sign(",").is_some() {
            items.push(self.nested(Self::any)?);
        }
        self.expect_sign(")")?;
        Ok(items)
    }

    fn sum(&mut self) -> Parsed {
        self.operations("+-|", Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.operations("*/%", Self::signed)
    }

    /// Parses terms with any of the signs between them.
    fn operations(&mut self, signs: &str, term: fn(&mut Self) -> Parsed) -> Parsed {
        let first = term(self)?;
        let mut rest = Vec::new();
        while let Some(sign) = self.take_sign(signs) {
            if sign == '|' {
                self.expect_sign("|")?;
            }
            rest.push((sign, term(self)?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            Expression::Arithmetic(first.into(), rest)
        })
    }

    fn signed(&mut self) -> Parsed {
        let Some(sign) = self.take_sign("+-") else {
            return self.term();
        };
        let zero = Expression::Constant(Operand::of_whole(0));
        Ok(Expression::Arithmetic(
            zero.into(),
            vec![(sign, self.nested(Self::signed)?)],
        ))
    }

    fn term(&mut self) -> Parsed {
        if self.take_sign("(").is_some() {
            let inner = self.nested(Self::any)?;
            self.expect_sign(")")?;
            return Ok(inner);
        }
        if let Some(constant) = self.take(constant_of) {
            return Ok(Expression::Constant(constant));
        }
        if self.tokens.get(self.position + 1) == Some(&FilterToken::Sign('(')) {
            return self.call();
        }
        let name = self.take(name_of).ok_or_else(|| self.unexpected())?;
        let known = self.names.iter().position(|known| *known == name);
        Ok(Expression::Field(known.unwrap_or_else(|| {
            self.names.push(name);
            self.names.len() - 1
        })))
    }

    fn call(&mut self) -> Parsed {
        if self.take_keyword("cast") {
            return self.cast();
        }
        let name = self.take(name_of).ok_or_else(|| self.unexpected())?;
        let arguments = self.list()?;
        match Function::named(&name) {
            Some((function, counts)) if counts.contains(&arguments.len()) => {
                Ok(Expression::Call(function, arguments))
            }
            _ => Err(SyntaxFault::Malformed(Phrase::NoSuchFunction { name })),
        }
    }

    /// Parses the rest of `CAST(value AS type)`, where the type may have a width in brackets.
    fn cast(&mut self) -> Parsed {
        self.expect_sign("(")?;
        let mut arguments = vec![self.nested(Self::any)?];
        self.expect_keyword("as")?;
        let function = self.take(|token| Function::of_type(&name_of(token)?));
        let function = function.ok_or_else(|| self.unexpected())?;
        if self.take_sign(")").is_none() {
            arguments.extend(self.list()?);
            self.expect_sign(")")?;
        }
        Ok(Expression::Call(function, arguments))
    }
}

fn constant_of(token: &FilterToken) -> Option<Operand> {
    match token {
        FilterToken::Text(text) => Some(Operand::of_text(text.clone())),
        FilterToken::Number(digits) => match digits.parse() {
            Ok(whole) => Some(Operand::of_whole(whole)),
            Err(_) => digits.parse().ok().map(Operand::of_real),
        },
        FilterToken::Word(word) if word.eq_ignore_ascii_case("null") => Some(Operand::default()),
        _ => None,
    }
}

fn name_of(token: &FilterToken) -> Option<String> {
    match token {
        FilterToken::Word(word) if KEYWORDS.contains(&word.to_lowercase().as_str()) => None,
        FilterToken::Word(name) | FilterToken::QuotedName(name) => Some(name.clone()),
        _ => None,
    }
}
