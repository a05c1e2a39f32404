//! The stands, with their volumes, prices and stages worked out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::layer::{Layer, Wanted};
use super::numbers::median;
use super::table::Table;
use super::values::Values;
use crate::error::{Error, Problems, Result, all_rows};
use crate::model::{Notes, Stand, caps};
use crate::read::project::{self, Project, ValueForm};
use crate::text::{Amount, Fault, Warning, first_few};

pub const PLAUSIBLE_M3_PER_HA: std::ops::Range<f64> = 45.0..1200.0;

pub fn fields_used(stands: &project::Stands) -> Vec<&str> {
    let values = [
        &stands.volume,
        &stands.price,
        &stands.harvest_cost,
        &stands.stage,
        &stands.required,
    ];
    stands
        .id
        .iter()
        .chain(&stands.quarter)
        .map(String::as_str)
        .chain(values.into_iter().filter_map(|value| value.field()))
        .collect()
}

pub fn wanted<'a>(project: &'a Project, fields: &'a [&'a str]) -> Wanted<'a> {
    Wanted {
        fields,
        volume_field: project.stands.volume.field(),
        geometry: project.links.is_none(),
        most_rows: caps::STANDS,
    }
}

/// The layer is in the working CRS. Its shapes move into the stands.
pub fn read(layer: &mut Layer, project: &Project, notes: &mut Notes) -> Result<Vec<Stand>> {
    let (table, spec) = (&layer.table, &project.stands);
    let mut stands: Vec<_> = layer
        .shapes
        .drain(..)
        .map(|shape| Stand {
            shape,
            ..Stand::default()
        })
        .collect();
    let mut problems = Problems::default();
    problems.keep(name(&mut stands, table, spec, notes));
    problems.keep(set_volumes(&mut stands, table, spec, notes));
    // A bog among the stands has no species and no price, and needs none.
    let mut each_with_timber = |value, set: &dyn Fn(&mut Stand, &Values, usize) -> Result<()>| {
        if let Some(values) = problems.keep(Values::new(table, value)) {
            let with_timber = stands
                .iter_mut()
                .enumerate()
                .filter(|(_, stand)| stand.volume_m3 > 0.0);
            problems.keep(all_rows(
                with_timber.map(|(row, stand)| set(stand, &values, row)),
            ));
        }
    };
    each_with_timber(&spec.price, &|stand, values, row| {
        values.required_amount(row).map(|price| stand.price = price)
    });
    each_with_timber(&spec.harvest_cost, &|stand, values, row| {
        values
            .required_amount(row)
            .map(|cost| stand.harvest_cost = cost)
    });
    each_with_timber(&spec.required, &|stand, values, row| {
        values
            .flag(row)
            .map(|flag| stand.required = flag.unwrap_or(false))
    });
    each_with_timber(&spec.stage, &|stand, values, row| {
        stage(values, row, project.stages.count).map(|stage| stand.stage = stage)
    });
    problems.stop()?;
    let is_joined = spec
        .volume
        .field()
        .and_then(|name| table.find(name))
        .is_some_and(|column| table.fields[column].joined.is_some());
    if is_joined && !spec.volume_is_per_ha {
        share_joined_volumes(&mut stands, &layer.join_groups, table, notes);
    }
    warn_of_implausible_volumes(&stands, spec, notes);
    Ok(stands)
}

fn name(
    stands: &mut [Stand],
    table: &Table,
    spec: &project::Stands,
    notes: &mut Notes,
) -> Result<()> {
    let id_columns = all_rows(spec.id.iter().map(|field| table.column(field, "stands.id")))?;
    let quarter = spec
        .quarter
        .as_ref()
        .map(|field| table.column(field, "stands.quarter"))
        .transpose()?;
    for (row, (stand, cells)) in stands.iter_mut().zip(&table.rows).enumerate() {
        let parts: Vec<_> = id_columns
            .iter()
            .map(|&column| cells[column].to_string())
            .collect();
        stand.id = if parts.iter().all(String::is_empty) {
            (row + 1).to_string()
        } else {
            parts.join("-")
        };
        stand.quarter = quarter
            .map(|column| cells[column].to_string())
            .filter(|quarter| !quarter.is_empty());
    }
    let mut seen = FxHashSet::default();
    let repeated: Vec<_> = stands
        .iter()
        .filter(|stand| !seen.insert((&stand.quarter, &stand.id)))
        .map(|stand| &stand.id)
        .collect();
    if let count @ 1.. = repeated.len() {
        let (file, few) = (&table.file, first_few(repeated));
        notes.warn(Warning::NumbersRepeated {
            file: file.clone(),
            count,
            few,
        });
    }
    Ok(())
}

fn set_volumes(
    stands: &mut [Stand],
    table: &Table,
    spec: &project::Stands,
    notes: &mut Notes,
) -> Result<()> {
    let values = Values::new(table, &spec.volume)?;
    let amounts = all_rows((0..stands.len()).map(|row| values.amount(row)))?;
    let without_area = |row: &usize| {
        stands[*row].shape.polygons.is_empty()
            && !(table.has_geometry && stands[*row].shape.is_empty())
    };
    if let Some(row) = (0..stands.len())
        .filter(|&row| spec.volume_is_per_ha && amounts[row] > Some(0.0))
        .find(without_area)
    {
        return Err(Error::new(table.place(row), Fault::NoAreaForStock));
    }
    for (stand, amount) in stands.iter_mut().zip(&amounts) {
        stand.volume_m3 = amount.unwrap_or(0.0)
            * if spec.volume_is_per_ha {
                stand.area_ha()
            } else {
                1.0
            };
    }
    let (file, key) = (&table.file, &spec.volume.key);
    if stands.iter().all(|stand| stand.volume_m3 == 0.0) {
        return Err(Error::new(file, Fault::NoTimberAtAll { key: key.clone() }));
    }
    if let count @ 1.. = amounts.iter().filter(|amount| amount.is_none()).count() {
        notes.warn(Warning::EmptyVolumes {
            file: file.clone(),
            count,
        });
    }
    Ok(())
}

fn stage(values: &Values, row: usize, count: Option<usize>) -> Result<usize> {
    let stage = values.required_amount(row)?;
    if stage.fract() != 0.0 || !(1.0..=caps::STAGES as f64).contains(&stage) {
        return Err(values.fault(
            row,
            Fault::NotAStage {
                stage,
                most: caps::STAGES,
            },
        ));
    }
    match count.filter(|&count| stage as usize > count) {
        Some(count) => Err(values.fault(row, Fault::StageAfterLast { stage, count })),
        None => Ok(stage as usize - 1),
    }
}

/// A stand that is drawn as several features has one row in the table; they share it by area.
fn share_joined_volumes(stands: &mut [Stand], groups: &[usize], table: &Table, notes: &mut Notes) {
    let mut totals: FxHashMap<usize, (usize, f64)> = FxHashMap::default();
    for (stand, &group) in stands.iter().zip(groups) {
        let (count, area_ha) = totals.entry(group).or_default();
        (*count, *area_ha) = (*count + 1, *area_ha + stand.area_ha());
    }
    for (stand, group) in stands.iter_mut().zip(groups) {
        let (count, area_ha) = totals[group];
        stand.volume_m3 *= if area_ha > 0.0 {
            stand.area_ha() / area_ha
        } else {
            1.0 / count as f64
        };
    }
    if let count @ 1.. = totals.values().filter(|(count, _)| *count > 1).count() {
        let file = &table.file;
        notes.warn(Warning::KeysShared {
            file: file.clone(),
            count,
        });
    }
}

fn warn_of_implausible_volumes(stands: &[Stand], spec: &project::Stands, notes: &mut Notes) {
    let densities = stands
        .iter()
        .map(|stand| stand.volume_m3 / stand.area_ha())
        .filter(|density| *density > 0.0 && density.is_finite())
        .collect();
    let Some(median) = median(densities).filter(|median| !PLAUSIBLE_M3_PER_HA.contains(median))
    else {
        return;
    };
    let ValueForm::Field { field, scale, .. } = &spec.volume.form else {
        return;
    };
    let powers = if median < PLAUSIBLE_M3_PER_HA.start {
        [1e1, 1e2, 1e3, 1e4]
    } else {
        [1e-1, 1e-2, 1e-3, 1e-4]
    };
    let mend = scale
        * powers
            .into_iter()
            .find(|power| PLAUSIBLE_M3_PER_HA.contains(&(median * power)))
            .unwrap_or(powers[3]);

    notes.warn(Warning::ImplausibleStock {
        median: Amount(median, 1),
        key: spec.volume.key.clone(),
        field: field.clone(),
        scale: mend,
    });
}
