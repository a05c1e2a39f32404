//! Brings names that people spell in several ways into one form.

use unicode_normalization::UnicodeNormalization;

use crate::model::Cell;

/// Returns the text with one space for each run of white space, such as a line break in a heading.
pub fn on_one_line(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

/// Returns the form in which a heading is matched when its exact spelling is not found. It has no
/// letter case and nothing that only sets words apart, and «м³» is «м3».
pub fn loose_heading(heading: &str) -> String {
    let is_gap = |letter: char| letter.is_whitespace() || ",-_()\u{ad}".contains(letter);
    let letters = heading.nfkc().filter(|&letter| !is_gap(letter));
    String::from_iter(letters).to_lowercase().replace('ё', "е")
}

/// Returns the Cyrillic letter that looks like this Latin one. Any other letter stays.
pub fn cyrillic_look_alike(letter: char) -> char {
    let latin = "ABCEHKMOPTXYacekmopxy".chars();
    let mut pairs = latin.zip("АВСЕНКМОРТХУасекморху".chars());
    let pair = pairs.find(|&(latin, _)| latin == letter);
    pair.map_or(letter, |(_, cyrillic)| cyrillic)
}

/// Returns a number with a letter, such as `12a` or `12 А`, in Cyrillic and without a gap before the
/// letter. Which alphabet was typed cannot be seen. A cell that starts with no digit stays as it is.
pub fn lettered_number(cell: &Cell) -> Cell {
    let starts_with_digit = |text: &&str| text.starts_with(|first: char| first.is_ascii_digit());
    let Some(text) = cell.text().filter(starts_with_digit) else {
        return cell.clone();
    };
    let mut spelt = String::new();
    for letter in text.chars() {
        if letter.is_alphabetic() {
            spelt.truncate(spelt.trim_end_matches([' ', '-']).len());
        }
        spelt.push(cyrillic_look_alike(letter));
    }
    spelt.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_after_a_number_is_one_letter_in_either_alphabet() {
        let spelt = |text| lettered_number(&Cell::of_text(text)).as_identifier();
        assert_eq!(["12a", "12 A", "12-а"].map(spelt), ["12а"; 3]);
        // A small `b` may stand for «б» as well as for «в».
        assert_eq!(
            ["12b", "12B", "1-2", "a1"].map(spelt),
            ["12b", "12в", "1-2", "a1"]
        );
    }
}
