//! The language of the plan: reasons, warnings, report, tables and map.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Language {
    #[default]
    English,
    Russian,
}

impl Language {
    pub fn pick<T>(self, english: T, russian: T) -> T {
        match self {
            Self::English => english,
            Self::Russian => russian,
        }
    }

    /// A number for people to read, with thousands set apart.
    pub fn number(self, value: f64, decimals: usize) -> String {
        let digits = format!("{:.decimals$}", value.abs());
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let is_zero = digits.bytes().all(|digit| matches!(digit, b'0' | b'.'));
        let mut text = String::from(if value < 0.0 && !is_zero { "-" } else { "" });
        for (place, digit) in whole.chars().enumerate() {
            if place > 0 && (whole.len() - place) % 3 == 0 {
                text.push(self.pick(',', '\u{a0}'));
            }
            text.push(digit);
        }
        if !fraction.is_empty() {
            text.push(self.pick('.', ','));
            text.push_str(fraction);
        }
        text
    }
}

/// `format!` in the plan's language: `tr!(language, "English {x}", "Russian {x}")`.
macro_rules! tr {
    ($language:expr, $english:literal, $russian:literal) => {
        match $language {
            $crate::text::Language::English => format!($english),
            $crate::text::Language::Russian => format!($russian),
        }
    };
}
pub(crate) use tr;

/// The first few items, for a message.
pub fn first_few<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 5;
    let mut shown: Vec<_> = items
        .into_iter()
        .take(SHOWN + 1)
        .map(|item| item.to_string())
        .collect();
    if let Some(extra) = shown.get_mut(SHOWN) {
        *extra = "…".into();
    }
    shown.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_follow_the_language() {
        assert_eq!(Language::English.number(-1234567.891, 2), "-1,234,567.89");
        assert_eq!(Language::Russian.number(1234.5, 1), "1\u{a0}234,5");
        assert_eq!(Language::English.number(-0.2, 0), "0");
    }
}
