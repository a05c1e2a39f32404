//! Recognises a number as people type it into a project file, in a form that TOML does not take.

/// Returns the number that a text such as `2 400,50` or `2,400.5` stands for. A comma is the
/// decimal mark if it follows the last point, or if it is the only mark.
pub fn typed_number(text: &str) -> Option<f64> {
    let mut digits: String = text
        .chars()
        .filter(|letter| !letter.is_whitespace())
        .collect();
    let is_numeral = |letter: char| letter.is_ascii_digit() || ",.-".contains(letter);
    if !digits.chars().all(is_numeral) {
        return None;
    }
    match (digits.rfind('.'), digits.rfind(',')) {
        (Some(point), Some(comma)) if comma > point => digits.retain(|letter| letter != '.'),
        (None, _) if digits.matches(',').count() == 1 => {}
        _ => digits.retain(|letter| letter != ','),
    }
    digits.replace(',', ".").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spaces_and_commas_are_seen_through() {
        for text in ["2 400,50", "2\u{a0}400.5", "2,400.5", "2.400,5", "2400,5"] {
            assert_eq!(typed_number(text), Some(2400.5), "{text}");
        }
        assert_eq!(
            ["5,000,000", "V1", "1e3", ""].map(typed_number),
            [Some(5e6), None, None, None]
        );
    }
}
