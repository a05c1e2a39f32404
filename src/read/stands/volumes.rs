//! Reads the volume of each stand, makes sure that no timber counts twice, and warns of volumes
//! that seem to be in the wrong unit.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Failure, Result, all_rows};
use crate::model::{Notes, Stand};
use crate::read::project::{self, ValueForm};
use crate::read::sources::join::JoinMatch;
use crate::read::sources::layer::InputLayer;
use crate::read::tables::numbers::median;
use crate::read::tables::table::AttributeTable;
use crate::read::tables::values::RowValues;
use crate::text::{Amount, Fault, Warning, first_few};

/// A median stock outside this range suggests that the field is in another unit.
pub const PLAUSIBLE_M3_PER_HA: Range<f64> = 45.0..1200.0;

/// Sets each stand's volume. An empty cell counts as no timber, with a warning. It fails for a
/// stock per hectare on a stand that has no area, and if no stand has any timber.
pub fn set(
    stands: &mut [Stand],
    table: &AttributeTable,
    spec: &project::Stands,
    notes: &mut Notes,
) -> Result<()> {
    let values = RowValues::new(table, &spec.volume)?;
    let amounts = all_rows((0..stands.len()).map(|row| values.amount(row)))?;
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
    Ok(())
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

/// Takes the timber away from each stand that repeats an earlier one. Two features with one outline
/// and the same timber are one stand that was drawn twice. With different timber they may be its
/// storeys, so both stay. Either case gets a warning.
pub fn count_twins_once(stands: &mut [Stand], table: &AttributeTable, notes: &mut Notes) {
    let mut rows_by_outline: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    let mut twins = Vec::new();
    let mut storeys = Vec::new();
    for row in 0..stands.len() {
        let stand = &stands[row];
        if stand.volume_m3 == 0.0 || stand.shape.polygons.is_empty() {
            continue;
        }
        let earlier_rows = rows_by_outline
            .entry(stand.shape.fingerprint())
            .or_default();
        let original = earlier_rows
            .iter()
            .find(|&&earlier| stands[earlier].has_timber_of(stand));
        if let Some(&original) = original {
            let twin = &mut stands[row];
            twin.stock_m3 = 0.0;
            twin.volume_m3 = 0.0;
            twin.required = false;
            twin.twin_of = Some(original);
            twins.push(twin.id.clone());
        } else {
            if !earlier_rows.is_empty() {
                storeys.push(stand.id.clone());
            }
            earlier_rows.push(row);
        }
    }
    if !twins.is_empty() {
        notes.warn(Warning::StandsTwice {
            file: table.file.clone(),
            count: twins.len(),
            few: first_few(twins),
        });
    }
    if !storeys.is_empty() {
        notes.warn(Warning::OutlinesRepeated {
            file: table.file.clone(),
            count: storeys.len(),
            few: first_few(storeys),
        });
    }
}

/// Warns if the median stock per hectare is implausible, and suggests the `scale`, within four
/// powers of ten, that would mend it. A constant volume gets no warning.
pub fn warn_if_implausible(stands: &[Stand], spec: &project::Stands, notes: &mut Notes) {
    let ValueForm::Field { field, scale, .. } = &spec.volume.form else {
        return;
    };
    let densities = stands
        .iter()
        .map(|stand| stand.stock_m3 / stand.area_ha())
        .filter(|density| *density > 0.0 && density.is_finite())
        .collect();
    let Some(median) = median(densities).filter(|median| !PLAUSIBLE_M3_PER_HA.contains(median))
    else {
        return;
    };
    let powers = if median < PLAUSIBLE_M3_PER_HA.start {
        [1e1, 1e2, 1e3, 1e4]
    } else {
        [1e-1, 1e-2, 1e-3, 1e-4]
    };
    let power = powers
        .into_iter()
        .find(|power| PLAUSIBLE_M3_PER_HA.contains(&(median * power)))
        .unwrap_or(powers[3]);
    notes.warn(Warning::ImplausibleStock {
        median: Amount(median, 1),
        key: spec.volume.key.clone(),
        field: field.clone(),
        scale: scale * power,
    });
}
