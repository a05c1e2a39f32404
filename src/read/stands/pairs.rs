//! Reads a composition from pairs of fields, such as `MR1` with `KF1`. An inventory lists the species
//! of all storeys in these one after another, and as in a formula only the first storey counts.

use super::formula::{Shares, count_to};
use crate::error::{Result, all_rows};
use crate::model::{Cell, Notes};
use crate::read::tables::numbers::{NumberColumn, is_dash, lone_number};
use crate::read::tables::table::AttributeTable;
use crate::text::Warning;

/// The field with the storey of a pair is named by one of these, and the number of the pair.
const STOREY_STEMS: [&str; 6] = ["ARD", "АРД", "ЯРУС", "YARUS", "JARUS", "STOREY"];

struct SpeciesPair<'a> {
    species: usize,
    shares: NumberColumn<'a>,
    storey: Option<usize>,
}

fn pairs_of<'a>(table: &'a AttributeTable, fields: &[[String; 2]]) -> Result<Vec<SpeciesPair<'a>>> {
    let column = |field: &String| table.column(field, "stands.composition");
    let pair = |[species, share]: &[String; 2]| {
        let number = &species[species
            .trim_end_matches(|letter: char| letter.is_ascii_digit())
            .len()..];
        let storey = STOREY_STEMS
            .iter()
            .find_map(|stem| table.find(&format!("{stem}{number}")));
        Ok(SpeciesPair {
            species: column(species)?,
            shares: NumberColumn::new(table, column(share)?),
            storey,
        })
    };
    all_rows(fields.iter().map(pair))
}

/// Lists the rows for which [`shares`] would fail.
pub fn faulty_rows(table: &AttributeTable, fields: &[[String; 2]]) -> Vec<usize> {
    let rows = 0..table.rows.len();
    match pairs_of(table, fields) {
        Ok(pairs) => rows
            .filter(|&row| marked_first_storey(table, &pairs, row).is_err())
            .collect(),
        Err(_) => rows.collect(),
    }
}

/// Returns the shares of the first storey in each of the rows, and warns if any row has more.
pub fn shares(
    table: &AttributeTable,
    fields: &[[String; 2]],
    rows: &[usize],
    notes: &mut Notes,
) -> Result<Vec<Shares>> {
    let pairs = pairs_of(table, fields)?;
    let (mut all, mut has_more): (Vec<_>, Vec<_>) = all_rows(
        rows.iter()
            .map(|&row| marked_first_storey(table, &pairs, row)),
    )?
    .into_iter()
    .unzip();
    if let Some(whole) = whole_of(&all) {
        for (shares, has_more) in all.iter_mut().zip(&mut has_more) {
            let count = count_to(whole, shares).unwrap_or(shares.len());
            *has_more |= count < shares.len();
            shares.truncate(count);
        }
    }
    let count = has_more.into_iter().filter(|&has_more| has_more).count();
    if count > 0 {
        let file = table.file.clone();
        notes.warn(Warning::SecondStoreys { file, count });
    }
    Ok(all)
}

/// Returns the positive shares of a row that its fields of storeys put into the first, and whether
/// there are others. A pair without a storey is in that of the pair before it, and a lone species
/// needs no share.
fn marked_first_storey(
    table: &AttributeTable,
    pairs: &[SpeciesPair],
    row: usize,
) -> Result<(Shares, bool)> {
    let cells = &table.rows[row];
    let mut storey = 1;
    let mut listed = Vec::new();
    for pair in pairs {
        storey = pair
            .storey
            .and_then(|column| storey_number(&cells[column]))
            .unwrap_or(storey);
        let species = cells[pair.species].to_string();
        if !is_dash(&species) {
            listed.push((storey, species, pair.shares.get(row)?));
        }
    }
    if let [(_, _, share @ None)] = &mut listed[..] {
        *share = Some(1.0);
    }
    listed.retain(|(.., share)| *share > Some(0.0));
    let first = listed.iter().map(|(storey, ..)| *storey).min();
    let has_more = listed.iter().any(|(storey, ..)| Some(*storey) != first);
    listed.retain(|(storey, ..)| Some(*storey) == first);
    let shares = listed
        .into_iter()
        .map(|(_, species, share)| (species, share.unwrap_or(0.0)));
    Ok((shares.collect(), has_more))
}

/// Reads the number of a storey, in Arabic or Roman digits.
fn storey_number(cell: &Cell) -> Option<usize> {
    let text = cell.to_string();
    let number = if text.chars().all(|letter| letter == 'I') {
        text.len()
    } else {
        lone_number(&text)? as usize
    };
    (number > 0).then_some(number)
}

/// Returns what the shares of a storey add up to: 1, 10 or 100. It is `None` if most rows add up to
/// none of these, as volumes do.
fn whole_of(all: &[Shares]) -> Option<f64> {
    let largest = all
        .iter()
        .flatten()
        .map(|(_, share)| *share)
        .fold(0.0, f64::max);
    let whole = [1.0, 10.0, 100.0]
        .into_iter()
        .find(|&whole| largest <= whole)?;
    // Equal shares of 1 are parts, and no wholes.
    let are_all_ones = all.iter().flatten().all(|(_, share)| *share == 1.0);
    let filled = all.iter().filter(|shares| !shares.is_empty());
    let whole_count = filled
        .clone()
        .filter(|shares| count_to(whole, shares).is_some())
        .count();
    (!are_all_ones && 2 * whole_count >= filled.count()).then_some(whole)
}
