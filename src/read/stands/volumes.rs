//! Reads the volume of each stand, and divides one that several features share.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::summed_rows::SummedRows;
use crate::error::{Failure, Result, all_rows};
use crate::model::{Notes, Stand};
use crate::read::project::{self, ValueForm};
use crate::read::sources::join::JoinMatch;
use crate::read::sources::layer::InputLayer;
use crate::read::tables::numbers::{is_dash, means_no_value};
use crate::read::tables::table::AttributeTable;
use crate::read::tables::values::RowValues;
use crate::text::{Fault, Warning, first_few};

/// Sets each stand's volume. An empty cell counts as no timber, with a warning. It fails for a
/// stock per hectare on a stand that has no area, and if no stand has any timber.
pub fn set(
    stands: &mut [Stand],
    layer: &InputLayer,
    summed: Option<&SummedRows>,
    spec: &project::Stands,
    notes: &mut Notes,
) -> Result<()> {
    let table = &layer.table;
    let values = RowValues::new(table, &spec.volume)?;
    let sums = match summed {
        Some(summed) => summed.mapped_volumes()?,
        None => vec![None; stands.len()],
    };
    let amount = |(row, sum): (usize, Option<f64>)| {
        if sum.is_some() {
            Ok(sum)
        } else {
            values.amount(row)
        }
    };
    let amounts = all_rows(sums.into_iter().enumerate().map(amount))?;
    if spec.volume_is_per_ha {
        for (row, stand) in stands.iter().enumerate() {
            // A feature without any shape has had its warning already.
            let is_empty_feature = table.has_geometry && stand.shape.is_empty();
            if amounts[row] > Some(0.0) && stand.shape.polygons.is_empty() && !is_empty_feature {
                return Err(Failure::new(table.place(row), Fault::NoAreaForStock));
            }
        }
    }
    for (stand, amount) in stands.iter_mut().zip(&amounts) {
        let factor = if spec.volume_is_per_ha {
            stand.area_ha()
        } else {
            1.0
        };
        stand.volume_m3 = amount.unwrap_or(0.0) * factor;
    }
    // A volume that is missing from the project has been reported already.
    if !spec.volume.is_default && stands.iter().all(|stand| stand.volume_m3 == 0.0) {
        let key = spec.volume.key.clone();
        return Err(Failure::new(&table.file, Fault::NoTimberAtAll { key }));
    }
    let count = amounts.iter().filter(|amount| amount.is_none()).count();
    if count > 0 {
        let file = table.file.clone();
        notes.warn(Warning::EmptyVolumes { file, count });
    }
    warn_of_words_for_none(layer, spec, notes);
    if let Some(summed) = summed {
        summed.warn_of_empty_rows(notes);
    }
    Ok(())
}

/// Names the words such as `NA` that stand in place of a volume. They say that it is not known, not
/// that there is none, so the user should see them unless a `map` or a `default` deals with them.
fn warn_of_words_for_none(layer: &InputLayer, spec: &project::Stands, notes: &mut Notes) {
    let ValueForm::Field {
        field,
        map: None,
        default: None,
        ..
    } = &spec.volume.form
    else {
        return;
    };
    let Some(column) = layer.table.find(field) else {
        return;
    };
    // A sum no longer shows the words among its rows.
    let (table, column, rows) = match layer.table.fields[column]
        .joined
        .as_ref()
        .zip(layer.joined.as_ref())
    {
        Some((origin, joined)) => {
            let rows = joined
                .matches
                .iter()
                .flat_map(|matched| matched.rows.iter().copied());
            (&joined.table, origin.column, BTreeSet::from_iter(rows))
        }
        None => (&layer.table, column, (0..layer.table.rows.len()).collect()),
    };
    let texts = rows
        .iter()
        .filter_map(|&row| table.rows[row][column].text());
    let words = Vec::from_iter(texts.filter(|text| means_no_value(text) && !is_dash(text)));
    if !words.is_empty() {
        notes.warn(Warning::WordsForNoVolume {
            file: table.file.clone(),
            count: words.len(),
            few: first_few(BTreeSet::from_iter(words)),
        });
    }
}

/// Returns the matches of the layer's join, if the volume is a total that came from the joined
/// table. Features that match the same rows must then share it.
pub fn matches_to_share<'a>(
    layer: &'a InputLayer,
    spec: &project::Stands,
) -> Option<&'a [JoinMatch]> {
    let column = layer.table.find(spec.volume.field()?)?;
    if spec.volume_is_per_ha || layer.table.fields[column].joined.is_none() {
        return None;
    }
    Some(&layer.joined.as_ref()?.matches)
}

/// Cuts each stand's volume down to its share of the joined rows, and warns if any are shared.
pub fn share(
    stands: &mut [Stand],
    matches: &[JoinMatch],
    table: &AttributeTable,
    notes: &mut Notes,
) {
    for (stand, matched) in stands.iter_mut().zip(matches) {
        stand.volume_m3 *= matched.share;
    }
    let shared = matches.iter().filter(|matched| matched.share < 1.0);
    let count = FxHashSet::from_iter(shared.map(|matched| &matched.rows)).len();
    if count > 0 {
        let file = table.file.clone();
        notes.warn(Warning::KeysShared { file, count });
    }
}
