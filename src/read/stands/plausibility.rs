//! Finds stocks that cannot be true: a whole field in the wrong unit, or a code or a slip in one
//! stand.

use std::ops::Range;

use crate::error::{Result, all_rows};
use crate::model::{Notes, Stand};
use crate::read::project::{self, ValueForm};
use crate::read::tables::numbers::{is_code, median};
use crate::read::tables::table::AttributeTable;
use crate::read::tables::units;
use crate::read::tables::values::RowValues;
use crate::text::{Amount, Fault, Warning, first_few};

/// A median stock outside this range suggests that the field is in another unit.
pub const PLAUSIBLE_M3_PER_HA: Range<f64> = 45.0..1200.0;

/// One stand stands out if it has this much per hectare, and `FAR_MORE` times the median.
const OUTSTANDING_M3_PER_HA: f64 = 1500.0;
const FAR_MORE: f64 = 5.0;
/// A number that looks like a code stands out at this many times the median.
const CODE_FACTOR: f64 = 3.0;

/// Returns the stock per hectare of a stand that has both timber and an area.
fn density_of(stand: &Stand) -> Option<f64> {
    Some(stand.stock_m3 / stand.area_ha()).filter(|density| *density > 0.0 && density.is_finite())
}

/// Fails for a stand whose stock is a code such as 9999, if no forest is that dense. It warns of
/// other stands that have far more than the rest.
pub fn check_each(
    stands: &[Stand],
    table: &AttributeTable,
    spec: &project::Stands,
    notes: &mut Notes,
) -> Result<()> {
    let values = RowValues::new(table, &spec.volume)?;
    let code_of = |row: usize| {
        values
            .unmapped_number(row)
            .filter(|&number| is_code(number))
    };
    let rows = (0..stands.len()).filter(|&row| stands[row].stock_m3 > 0.0);
    let ordinary = rows
        .clone()
        .filter(|&row| code_of(row).is_none())
        .map(|row| &stands[row]);
    let Some(usual_m3) = median(ordinary.clone().map(|stand| stand.stock_m3).collect()) else {
        return Ok(());
    };
    let largest_m3 = ordinary
        .clone()
        .map(|stand| stand.stock_m3)
        .fold(0.0, f64::max);
    let usual_per_ha = median(ordinary.filter_map(density_of).collect());
    let mut outstanding = Vec::new();
    let check = |row: usize| {
        let stand = &stands[row];
        let code = code_of(row);
        let stands_out = match density_of(stand).zip(usual_per_ha) {
            Some((per_ha, usual_per_ha)) => {
                // The whole stock of a stand that is drawn as a sliver is dense, but not large.
                let is_large = spec.volume_is_per_ha || stand.stock_m3 > 2.0 * usual_m3;
                let is_dense_code =
                    code.is_some() && is_large && per_ha > CODE_FACTOR * usual_per_ha;
                if let Some(code) =
                    code.filter(|_| is_dense_code && per_ha > PLAUSIBLE_M3_PER_HA.end)
                {
                    let (key, field) = (
                        spec.volume.key.clone(),
                        spec.volume.field().unwrap_or_default().into(),
                    );
                    return Err(values.error(row, Fault::CodeForStock { code, key, field }));
                }
                is_dense_code
                    || (is_large && per_ha >= OUTSTANDING_M3_PER_HA.max(FAR_MORE * usual_per_ha))
            }
            None => code.is_some() && stand.stock_m3 > largest_m3.max(CODE_FACTOR * usual_m3),
        };
        outstanding.extend(stands_out.then_some(stand));
        Ok(())
    };
    all_rows(rows.map(check))?;
    if !outstanding.is_empty() {
        let all_m3: f64 = stands.iter().map(|stand| stand.stock_m3).sum();
        let suspect_m3: f64 = outstanding.iter().map(|stand| stand.stock_m3).sum();
        notes.warn(Warning::OutstandingStocks {
            file: table.file.clone(),
            count: outstanding.len(),
            few: first_few(outstanding.iter().map(|stand| &stand.id)),
            percent: Amount(100.0 * suspect_m3 / all_m3, 0),
        });
    }
    Ok(())
}

/// Warns if a heading of the volume's column states a unit that the project does not heed: tens or
/// thousands without a `scale`, or a stock per hectare that is read as a whole one.
pub fn warn_of_stated_unit(table: &AttributeTable, spec: &project::Stands, notes: &mut Notes) {
    let ValueForm::Field { field, scale, .. } = &spec.volume.form else {
        return;
    };
    let Some(column) = table.find(field) else {
        return;
    };
    let heading = table.fields[column].full_heading();
    if !spec.volume_is_per_ha && units::is_per_hectare(&heading) {
        let heading = heading.clone();
        notes.warn(Warning::StockPerHectare { heading });
    }
    if *scale == 1.0 && units::has_multiple(&heading) {
        let (key, field) = (spec.volume.key.clone(), field.clone());
        notes.warn(Warning::StockInMultiples {
            heading,
            key,
            field,
        });
    }
}

/// Warns if the median stock per hectare is implausible, and suggests the `scale`, within four
/// powers of ten, that would mend it. A constant volume gets no warning.
pub fn warn_if_implausible(stands: &[Stand], spec: &project::Stands, notes: &mut Notes) {
    let ValueForm::Field { field, scale, .. } = &spec.volume.form else {
        return;
    };
    let densities = stands.iter().filter_map(density_of).collect();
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
