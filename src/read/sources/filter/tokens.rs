//! Splits a condition into names, texts, numbers and signs.

use std::iter::Peekable;
use std::str::Chars;

use crate::text::Phrase;

#[derive(Debug, Clone, PartialEq)]
pub enum FilterToken {
    /// A bare word is a keyword, a function or a field.
    Word(String),
    /// A name in double quotes, brackets or backticks is always a field.
    QuotedName(String),
    Text(String),
    Number(String),
    Sign(char),
}

impl FilterToken {
    /// Returns the token for a message.
    pub fn spelling(&self) -> String {
        match self {
            Self::Word(text) | Self::Number(text) => text.clone(),
            Self::QuotedName(name) => format!("\"{name}\""),
            Self::Text(text) => format!("'{text}'"),
            Self::Sign(sign) => sign.to_string(),
        }
    }
}

/// Returns the tokens of a condition. It fails for a quote that is not closed.
pub fn split(condition: &str) -> Result<Vec<FilterToken>, Phrase> {
    let mut letters = condition.chars().peekable();
    let mut tokens = Vec::new();
    while let Some(first) = letters.next() {
        tokens.push(match first {
            _ if first.is_whitespace() => continue,
            '\'' => FilterToken::Text(quoted(&mut letters, first)?),
            '"' | '`' => FilterToken::QuotedName(quoted(&mut letters, first)?),
            '[' => FilterToken::QuotedName(quoted(&mut letters, ']')?),
            '0'..='9' | '.' => FilterToken::Number(number(first, &mut letters)),
            _ if is_in_word(first) => {
                let rest = std::iter::from_fn(|| letters.next_if(|&next| is_in_word(next)));
                FilterToken::Word(std::iter::once(first).chain(rest).collect())
            }
            _ => FilterToken::Sign(first),
        });
    }
    Ok(tokens)
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || !(letter.is_ascii() || letter.is_whitespace())
}

/// Reads up to the closing quote. A quote within the text is doubled, or follows a backslash.
fn quoted(letters: &mut Peekable<Chars>, quote: char) -> Result<String, Phrase> {
    let mut text = String::new();
    loop {
        let letter = letters.next().ok_or(Phrase::QuoteNotClosed)?;
        if (letter == quote || letter == '\\') && letters.next_if_eq(&quote).is_some() {
            text.push(quote);
        } else if letter == quote {
            return Ok(text);
        } else {
            text.push(letter);
        }
    }
}

/// Reads the rest of a number, with any fraction and exponent.
fn number(first: char, letters: &mut Peekable<Chars>) -> String {
    let mut text = String::from(first);
    while let Some(next) = letters.next_if(|&next| {
        next.is_ascii_digit()
            || ".eE".contains(next)
            || ("+-".contains(next) && text.ends_with(['e', 'E']))
    }) {
        text.push(next);
    }
    text
}
