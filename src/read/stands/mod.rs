//! Reads the forest inventory: the number, volume, species, prices and stage of each stand.

pub mod composition;
pub mod formula;
mod summed_rows;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Problems, Result, all_rows};
use crate::model::{Notes, Species, Stand, caps};
use crate::read::project::{self, Composition, Project, Value, ValueForm};
use crate::read::sources::join::JoinMatch;
use crate::read::sources::layer::InputLayer;
use crate::read::sources::request::{ReadRequest, Subject};
use crate::read::tables::numbers::median;
use crate::read::tables::table::AttributeTable;
use crate::read::tables::values::RowValues;
use crate::text::{Amount, Fault, Warning, first_few};
use composition::SpeciesRegister;
use summed_rows::SummedRows;

pub const PLAUSIBLE_M3_PER_HA: std::ops::Range<f64> = 45.0..1200.0;

pub fn fields_used(stands: &project::Stands) -> Vec<&str> {
    let values = [
        &stands.volume,
        &stands.price,
        &stands.harvest_cost,
        &stands.stage,
        &stands.required,
        &stands.season,
    ];
    stands
        .id
        .iter()
        .chain(&stands.quarter)
        .chain(&stands.carry)
        .map(String::as_str)
        .chain(values.into_iter().filter_map(|value| value.field()))
        .chain(stands.composition.iter().flat_map(Composition::fields))
        .collect()
}

pub fn request<'a>(project: &'a Project, fields: &'a [&'a str]) -> ReadRequest<'a> {
    ReadRequest {
        fields,
        volume_field: project.stands.volume.field(),
        subject: project.links.is_none().then_some(Subject::Stands),
        most_rows: caps::STANDS,
    }
}

/// The stands, their species, and the user's own fields.
pub struct Inventory {
    pub stands: Vec<Stand>,
    pub species: Vec<Species>,
    pub table: AttributeTable,
    /// The columns of `stands.carry`.
    pub carried: Vec<usize>,
}

/// The layer is in the working CRS.
pub fn read(mut layer: InputLayer, project: &Project, notes: &mut Notes) -> Result<Inventory> {
    let of_shape = |shape| Stand {
        shape,
        ..Stand::default()
    };
    let mut stands: Vec<_> = layer.shapes.drain(..).map(of_shape).collect();
    let (table, spec, problems) = (&layer.table, &project.stands, &mut Problems::default());
    problems.keep(name(&mut stands, table, spec, notes));
    let carried = all_rows(
        spec.carry
            .iter()
            .map(|field| table.column(field, "stands.carry")),
    );
    let carried = problems.keep(carried).unwrap_or_default();
    problems.keep(set_volumes(&mut stands, table, spec, notes));
    let volume_column = spec.volume.field().and_then(|name| table.find(name));
    let is_joined = volume_column.is_some_and(|column| table.fields[column].joined.is_some());
    let shared = layer
        .joined
        .as_ref()
        .filter(|_| is_joined && !spec.volume_is_per_ha);
    if let Some(joined) = shared {
        share_joined_volumes(&mut stands, &joined.matches, table, notes);
    }
    stands
        .iter_mut()
        .for_each(|stand| stand.stock_m3 = stand.volume_m3);
    // A bog among the stands has no species and no price, and needs none.
    let rows: Vec<_> = (0..stands.len())
        .filter(|&row| stands[row].stock_m3 > 0.0)
        .collect();
    let summed = SummedRows::of(&layer, spec);
    set_terms(
        &mut stands,
        &rows,
        table,
        summed.as_ref(),
        project,
        problems,
    );
    let mut register = SpeciesRegister::new(&project.species);
    if let Some(composition) = &spec.composition {
        let shares = composition::shares(table, composition, summed.as_ref(), &rows);
        problems.keep(shares.and_then(|shares| register.apply(&mut stands, &rows, shares, table)));
    }
    problems.stop()?;
    if shared.is_none() {
        count_twins_once(&mut stands, table, notes);
    }
    warn_of_implausible_volumes(&stands, spec, notes);
    Ok(Inventory {
        stands,
        species: register.species,
        table: layer.table,
        carried,
    })
}

/// Price, harvest cost, stage, season, and whether it is required.
fn set_terms(
    stands: &mut [Stand],
    rows: &[usize],
    table: &AttributeTable,
    summed: Option<&SummedRows>,
    project: &Project,
    problems: &mut Problems,
) {
    let spec = &project.stands;
    let amounts = |value: &Value| {
        let values = RowValues::new(table, value)?;
        let means = summed.map_or(Ok(vec![None; rows.len()]), |own| own.means(value, rows))?;
        all_rows(
            rows.iter()
                .zip(means)
                .map(|(&row, mean)| mean.map_or_else(|| values.required_amount(row), Ok)),
        )
    };
    let [prices, costs] = [&spec.price, &spec.harvest_cost]
        .map(|value| problems.keep(amounts(value)).unwrap_or_default());
    let flags = RowValues::new(table, &spec.required)
        .and_then(|values| all_rows(rows.iter().map(|&row| values.flag(row))));
    let stages = RowValues::new(table, &spec.stage).and_then(|values| {
        all_rows(
            rows.iter()
                .map(|&row| values.stage(row, project.stages.count)),
        )
    });
    let seasons = RowValues::new(table, &spec.season)
        .and_then(|values| all_rows(rows.iter().map(|&row| values.season(row))));
    for (&row, season) in rows.iter().zip(problems.keep(seasons).unwrap_or_default()) {
        stands[row].season = season;
    }
    if let (Some(flags), Some(stages)) = (problems.keep(flags), problems.keep(stages)) {
        for (place, (price, harvest_cost)) in prices.into_iter().zip(costs).enumerate() {
            let stand = &mut stands[rows[place]];
            (stand.price, stand.harvest_cost) = (price, harvest_cost);
            (stand.required, stand.stage) = (flags[place] == Some(true), stages[place]);
        }
    }
}

fn name(
    stands: &mut [Stand],
    table: &AttributeTable,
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
    table: &AttributeTable,
    spec: &project::Stands,
    notes: &mut Notes,
) -> Result<()> {
    let values = RowValues::new(table, &spec.volume)?;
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
    // A volume that is missing from the project has been named already.
    if !spec.volume.is_default && stands.iter().all(|stand| stand.volume_m3 == 0.0) {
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

fn share_joined_volumes(
    stands: &mut [Stand],
    matches: &[JoinMatch],
    table: &AttributeTable,
    notes: &mut Notes,
) {
    for (stand, found) in stands.iter_mut().zip(matches) {
        stand.volume_m3 *= found.share;
    }
    let shared = matches.iter().filter(|found| found.share < 1.0);
    if let count @ 1.. = FxHashSet::from_iter(shared.map(|found| &found.rows)).len() {
        let file = table.file.clone();
        notes.warn(Warning::KeysShared { file, count });
    }
}

/// Two features with one outline and the same timber are one stand that was drawn twice. With
/// different timber they may be its storeys, so both stay.
fn count_twins_once(stands: &mut [Stand], table: &AttributeTable, notes: &mut Notes) {
    let mut by_outline: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    let (mut twins, mut storeys) = (Vec::new(), Vec::new());
    for row in 0..stands.len() {
        if stands[row].volume_m3 == 0.0 || stands[row].shape.polygons.is_empty() {
            continue;
        }
        let earlier = by_outline
            .entry(stands[row].shape.fingerprint())
            .or_default();
        match earlier
            .iter()
            .find(|&&other| stands[other].has_timber_of(&stands[row]))
        {
            Some(&first) => {
                let twin = &mut stands[row];
                (twin.stock_m3, twin.volume_m3) = (0.0, 0.0);
                (twin.required, twin.twin_of) = (false, Some(first));
                twins.push(stands[row].id.clone());
            }
            None => {
                storeys.extend(earlier.first().map(|_| stands[row].id.clone()));
                earlier.push(row);
            }
        }
    }
    let file = || table.file.clone();
    if let count @ 1.. = twins.len() {
        notes.warn(Warning::StandsTwice {
            file: file(),
            count,
            few: first_few(twins),
        });
    }
    if let count @ 1.. = storeys.len() {
        notes.warn(Warning::OutlinesRepeated {
            file: file(),
            count,
            few: first_few(storeys),
        });
    }
}

fn warn_of_implausible_volumes(stands: &[Stand], spec: &project::Stands, notes: &mut Notes) {
    let densities = stands
        .iter()
        .map(|stand| stand.stock_m3 / stand.area_ha())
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
