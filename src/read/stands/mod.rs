//! Reads the forest inventory: the number, volume, species, prices and stage of each stand.

pub mod composition;
pub mod formula;
pub mod left_out;
mod overlaps;
mod pairs;
pub mod plausibility;
pub mod rules;
pub mod species_names;
mod summed_rows;
mod terms;
mod volumes;

use rustc_hash::FxHashSet;

use crate::error::{Problems, Result, all_rows};
use crate::model::{Notes, Section, Species, Stand, caps};
use crate::read::project::{self, Composition, Project};
use crate::read::sources::layer::InputLayer;
use crate::read::sources::request::{ReadRequest, Subject};
use crate::read::tables::table::AttributeTable;
use crate::text::{Warning, first_few};
use composition::SpeciesRegister;
use summed_rows::SummedRows;

/// Returns the names of all the fields of the stand layer that the project uses.
pub fn fields_used(project: &Project) -> Vec<&str> {
    let stands = &project.stands;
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
        .chain(
            values
                .into_iter()
                .chain(rules::values_of(project))
                .filter_map(|value| value.field()),
        )
        .chain(stands.composition.iter().flat_map(Composition::fields))
        .collect()
}

/// Returns the request for the stand layer. A project of links needs no shapes.
pub fn request<'a>(project: &'a Project, fields: &'a [&'a str]) -> ReadRequest<'a> {
    ReadRequest {
        fields,
        volume_field: project.stands.volume.field(),
        subject: project.links.is_none().then_some(Subject::Stands),
        most_rows: caps::STANDS,
    }
}

/// An inventory holds the stands, their species, and the table that they were read from.
pub struct Inventory {
    /// There is one stand for each row of the table.
    pub stands: Vec<Stand>,
    pub species: Vec<Species>,
    pub sections: Vec<Section>,
    pub table: AttributeTable,
    /// These are the columns of `stands.carry`.
    pub carried: Vec<usize>,
    /// These are the rows that `where` has left out, with their shapes still in the CRS of their file.
    pub left_out: Option<Box<InputLayer>>,
}

/// Makes a stand of each row of a layer that is in the working CRS. It reports the faults of all
/// the fields at once.
pub fn read(mut layer: InputLayer, project: &Project, notes: &mut Notes) -> Result<Inventory> {
    let of_shape = |shape| Stand {
        shape,
        ..Stand::default()
    };
    let mut stands: Vec<_> = layer.shapes.drain(..).map(of_shape).collect();
    let table = &layer.table;
    let spec = &project.stands;
    let problems = &mut Problems::default();
    let by_position = |row: usize| (row + 1).to_string();
    problems.keep(set_identifiers(
        &mut stands,
        table,
        spec,
        by_position,
        notes,
    ));
    let carried = spec
        .carry
        .iter()
        .map(|field| table.column(field, "stands.carry"));
    let carried = problems.keep(all_rows(carried)).unwrap_or_default();

    let summed = SummedRows::of(&layer, spec);
    let has_volumes = problems
        .keep(volumes::set(
            &mut stands,
            &layer,
            summed.as_ref(),
            spec,
            notes,
        ))
        .is_some();
    let volume_matches = volumes::matches_to_share(&layer, spec);
    if let Some(matches) = volume_matches {
        volumes::share(&mut stands, matches, table, notes);
    }
    for stand in &mut stands {
        stand.stock_m3 = stand.volume_m3;
    }
    if has_volumes {
        problems.keep(plausibility::check_each(&stands, table, spec, notes));
    }

    // A bog among the stands has no species and no price, and needs none.
    let stocked_rows: Vec<_> = (0..stands.len())
        .filter(|&row| stands[row].stock_m3 > 0.0)
        .collect();
    terms::set(
        &mut stands,
        &stocked_rows,
        table,
        summed.as_ref(),
        project,
        problems,
    );
    let sections = rules::set(&mut stands, &stocked_rows, table, project, problems);
    let mut register = SpeciesRegister::new(&project.species);
    if let Some(composition) = &spec.composition {
        let shares = composition::shares(
            table,
            composition,
            summed.as_ref(),
            &register,
            &stocked_rows,
            notes,
        );
        problems.keep(
            shares.and_then(|shares| register.set_mixes(&mut stands, &stocked_rows, shares, table)),
        );
    }
    problems.stop()?;

    register.warn_of_unknown(notes);
    overlaps::count_timber_once(&mut stands, volume_matches, &table.file, notes);
    plausibility::warn_of_stated_unit(table, spec, notes);
    plausibility::warn_if_implausible(&stands, spec, notes);
    if let Some(left_out) = &mut layer.left_out {
        // The CRS of the file may have been stated or guessed since its rows were divided.
        left_out.crs = layer.crs;
    }
    Ok(Inventory {
        stands,
        species: register.species,
        sections,
        table: layer.table,
        carried,
        left_out: layer.left_out,
    })
}

/// Gives each stand its identifier and its quarter, and warns of stands that have the same pair. A
/// stand without an identifier gets what `stand_in` gives for its row.
fn set_identifiers(
    stands: &mut [Stand],
    table: &AttributeTable,
    spec: &project::Stands,
    stand_in: impl Fn(usize) -> String,
    notes: &mut Notes,
) -> Result<()> {
    let id_columns = all_rows(spec.id.iter().map(|field| table.column(field, "stands.id")))?;
    let quarter_column = match &spec.quarter {
        Some(field) => Some(table.column(field, "stands.quarter")?),
        None => None,
    };
    let mut unnumbered_count = 0;
    for (row, (stand, cells)) in stands.iter_mut().zip(&table.rows).enumerate() {
        let parts: Vec<_> = id_columns
            .iter()
            .map(|&column| cells[column].to_string())
            .collect();
        let is_unnumbered = parts.iter().all(String::is_empty);
        stand.id = if is_unnumbered {
            stand_in(row)
        } else {
            parts.join("-")
        };
        stand.quarter = quarter_column
            .map(|column| cells[column].to_string())
            .filter(|quarter| !quarter.is_empty());
        unnumbered_count += usize::from(is_unnumbered && stand.quarter.is_some());
    }
    // Beside a true quarter, the number of a row passes for that of a stand.
    if unnumbered_count > 0 {
        notes.warn(Warning::RowsAsNumbers {
            file: table.file.clone(),
            count: unnumbered_count,
        });
    }
    let mut seen = FxHashSet::default();
    let repeated: Vec<_> = stands
        .iter()
        .filter(|stand| !seen.insert((&stand.quarter, &stand.id)))
        .map(|stand| &stand.id)
        .collect();
    if !repeated.is_empty() {
        notes.warn(Warning::NumbersRepeated {
            file: table.file.clone(),
            count: repeated.len(),
            few: first_few(repeated),
        });
    }
    Ok(())
}
