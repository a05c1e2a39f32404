//! Recognises the rows of totals with which offices close a stand, a quarter or a whole table.

use super::table::AttributeTable;
use crate::model::{Cell, Notes};
use crate::text::{Warning, first_few};

/// Returns whether a cell labels a total, as «Итого по выделу» and `Grand Total` do. A remark that
/// only starts alike, such as `total loss`, does not.
pub fn is_label(cell: &Cell) -> bool {
    const ONWARD: &str =
        "по на в выдел квартал запас for of by in stand quarter compartment volume stock";
    let Some(text) = cell
        .text()
        .filter(|text| text.contains(char::is_alphabetic))
    else {
        return false;
    };
    let text = text.to_lowercase();
    let words = text.split(|letter: char| !letter.is_alphabetic());
    match Vec::from_iter(words.filter(|word| !word.is_empty()))[..] {
        ["итого" | "итог" | "subtotal" | "subtotals", ..]
        | ["всего" | "сумма" | "total" | "totals" | "sum" | "σ"]
        | ["общий", "итог"]
        | ["grand" | "sub" | "stand" | "quarter", "total"]
        | ["все", "породы"]
        | ["all", "species"] => true,
        ["всего" | "сумма" | "total" | "totals" | "sum", next, ..] => {
            ONWARD.split(' ').any(|word| word == next)
        }
        _ => false,
    }
}

/// Marks the rows that are kept and start with the label of a total. It marks none if that is all
/// of them, since the totals are then what the user has picked.
pub fn labelled_at_start(table: &AttributeTable, keep: &[bool]) -> Vec<bool> {
    let is_total = |(cells, &is_kept): (&Vec<Cell>, &bool)| {
        is_kept
            && cells
                .iter()
                .find(|cell| **cell != Cell::Null)
                .is_some_and(is_label)
    };
    let totals = Vec::from_iter(table.rows.iter().zip(keep).map(is_total));
    if totals == keep {
        vec![false; keep.len()]
    } else {
        totals
    }
}

/// Warns that the marked rows are left out, if there are any.
pub fn warn_of(table: &AttributeTable, totals: &[bool], notes: &mut Notes) {
    let rows = table.row_numbers.iter().zip(totals);
    let numbers = Vec::from_iter(
        rows.filter(|(_, is_total)| **is_total)
            .map(|(number, _)| number),
    );
    if !numbers.is_empty() {
        notes.warn(Warning::TotalsLeftOut {
            file: table.file.clone(),
            count: numbers.len(),
            few: first_few(numbers),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_told_from_a_remark() {
        for label in [
            "ИТОГО:",
            "Итого по кв. 5",
            "12 Итог",
            "Всего на выделе",
            "Grand Total",
            "Σ",
        ] {
            assert!(is_label(&label.into()), "{label}");
        }
        for remark in ["total loss", "всего 3 дерева", "Sumac", "С"] {
            assert!(!is_label(&remark.into()), "{remark}");
        }
    }
}
