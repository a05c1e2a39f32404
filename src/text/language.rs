//! This module lists the languages that lesovoz speaks, and writes numbers in each.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Language {
    #[default]
    English,
    Russian,
}

impl Language {
    pub const ALL: [Self; 2] = [Self::English, Self::Russian];

    pub fn code(self) -> &'static str {
        match self {
            Self::English => "en",
            Self::Russian => "ru",
        }
    }

    /// Reads a code or a locale, such as `ru`, `ru-RU` or `ru_RU.UTF-8`. Returns `None` for a
    /// language that lesovoz does not speak.
    pub fn of_code(code: &str) -> Option<Self> {
        let first = code.split(['-', '_', '.']).next()?;
        Self::ALL
            .into_iter()
            .find(|language| first.eq_ignore_ascii_case(language.code()))
    }

    /// Returns the language of the system's locale, or English if lesovoz does not speak that.
    pub fn of_system() -> Self {
        sys_locale::get_locale()
            .and_then(|locale| Self::of_code(&locale))
            .unwrap_or_default()
    }

    /// Writes a number for people to read, with thousands set apart. A number that rounds to zero
    /// gets no minus sign.
    pub fn number(self, value: f64, decimals: usize) -> String {
        let (thousands, point) = match self {
            Self::English => (',', '.'),
            Self::Russian => ('\u{a0}', ','),
        };
        let digits = format!("{:.decimals$}", value.abs());
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let is_zero = digits.bytes().all(|digit| matches!(digit, b'0' | b'.'));
        let mut text = String::from(if value < 0.0 && !is_zero { "-" } else { "" });
        for (index, digit) in whole.chars().enumerate() {
            if index > 0 && (whole.len() - index) % 3 == 0 {
                text.push(thousands);
            }
            text.push(digit);
        }
        if !fraction.is_empty() {
            text.push(point);
            text.push_str(fraction);
        }
        text
    }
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
