//! Reads a plan that was written earlier: its summary, and the roads and loads that `plan --from`
//! starts from.

use std::path::{Path, PathBuf};

use crate::accounts::Summary;
use crate::error::{Failure, Result};
use crate::model::{FORMAT, Lease, ListedLoad, Notes, Site, Sizing, Start};
use crate::read::ground::drawn_lines::listed_loads;
use crate::read::lease;
use crate::read::project::{self, Source};
use crate::read::sources::open;
use crate::read::sources::request::ReadRequest;
use crate::read::tables::table::AttributeTable;
use crate::text::{Fault, Phrase};

const SUMMARY: &str = "summary.json";

/// Returns the path of a file of the plan. The user may name the plan by its folder, or by any file
/// in that.
fn in_folder(plan: &Path, name: &str) -> PathBuf {
    if plan.is_file() {
        plan.with_file_name(name)
    } else {
        plan.join(name)
    }
}

/// Returns the summary of a plan, and the path of its file. It fails for a plan of a newer format.
pub fn summary_of_plan(plan: &Path) -> Result<(Summary, PathBuf)> {
    let path = in_folder(plan, SUMMARY);
    let fail = |fault| Failure::new(path.display(), fault);
    let not_a_plan = |why| fail(Fault::NotAPlan { why });
    let not_a_summary = |error: serde_json::Error| not_a_plan(Phrase::of_library(error));
    let bytes = std::fs::read(&path).map_err(|error| not_a_plan(error.into()))?;
    let summary: serde_json::Value = serde_json::from_slice(&bytes).map_err(not_a_summary)?;
    if let Some(format) = summary["format"].as_i64().filter(|&format| format > FORMAT) {
        return Err(fail(Fault::NewerPlan {
            format: format.to_string(),
            known: FORMAT.to_string(),
        }));
    }
    Ok((
        serde_json::from_value(summary).map_err(not_a_summary)?,
        path,
    ))
}

/// Returns how stands were cut into parts, if the file lies in the folder of a plan that says so.
pub fn sizing_beside(file: &Path) -> Option<Sizing> {
    let (summary, _) = summary_of_plan(file).ok()?;
    summary.inputs.parts
}

/// Returns the source of one of the plan's layers, in its GeoPackage or else in a GeoJSON file.
fn layer_source(plan: &Path, name: &str) -> Result<Source> {
    let package = in_folder(plan, "plan.gpkg");
    let geojson = in_folder(plan, &format!("{name}.geojson"));
    if package.is_file() {
        Ok(Source {
            layer: Some(name.into()),
            ..Source::of_file(Source::NETWORK, &package)
        })
    } else if geojson.is_file() {
        Ok(Source::of_file(Source::NETWORK, &geojson))
    } else {
        Err(Failure::new(plan.display(), Fault::PlanWithoutLayers))
    }
}

/// Reads the attributes of a layer. It may be empty, since a plan may have no road or deliver
/// nothing.
fn table_of(source: &Source) -> Result<AttributeTable> {
    match open::read(source, ReadRequest::ANY_TABLE, &mut Notes::default()) {
        Err(error) if matches!(error.findings()[0].fault, Fault::EmptyLayer { .. }) => {
            Ok(AttributeTable::default())
        }
        layer => Ok(layer?.table),
    }
}

/// Returns the loads that each row lists in its field `loading`.
fn loads_by_row(table: &AttributeTable) -> Vec<Vec<ListedLoad>> {
    let Some(column) = table.find("loading") else {
        return vec![Vec::new(); table.rows.len()];
    };
    table
        .rows
        .iter()
        .map(|row| listed_loads(&row[column].to_string()))
        .collect()
}

/// Returns the lease with a stored plan as its start, and that plan's summary. It fails if the plan
/// is of links and the project of terrain, or the other way round.
pub fn load_with_start(file: &Path, overrides: &[String], plan: &Path) -> Result<(Lease, Summary)> {
    let project = project::load(file, overrides)?;
    let (summary, _) = summary_of_plan(plan)?;
    let roads_source = layer_source(plan, "roads")?;
    let roads = table_of(&roads_source)?;
    let has_roads = !roads.rows.is_empty();
    // Only a plan of links names the nodes at the ends of its roads.
    let end_columns = roads.find("from").zip(roads.find("to"));
    if has_roads && end_columns.is_some() != project.links.is_some() {
        return Err(Failure::new(plan.display(), Fault::PlanOfOtherKind));
    }
    let network = if has_roads && end_columns.is_none() {
        Some(&roads_source)
    } else {
        None
    };
    let mut lease = lease::of_project_file(&project, file, network)?;

    // The plan's roads were read as drawn lines. Only the fixed roads stay among those.
    let lines = match &mut lease.site {
        Site::Ground(ground) => ground
            .drawn
            .extract_if(.., |line| line.fixed.is_none())
            .collect(),
        Site::Links(_) => Vec::new(),
    };
    let links = match end_columns {
        Some((from, to)) => {
            let end_names = roads
                .rows
                .iter()
                .map(|row| [row[from].to_string(), row[to].to_string()]);
            end_names.zip(loads_by_row(&roads)).collect()
        }
        None => Vec::new(),
    };
    let landings = table_of(&layer_source(plan, "landings")?)?;
    lease.start = Some(Start {
        lines,
        links,
        at_landings: loads_by_row(&landings).concat(),
        sizing: summary.inputs.parts.clone(),
    });
    if let Some(network) = network {
        remove_from_inputs(network.path(), &mut lease.notes);
    }
    Ok((lease, summary))
}

/// Takes the stored plan's file off the inputs, so that the new plan may take its place. Only the
/// last mention goes, since the project may name that file too, as for its fixed roads.
fn remove_from_inputs(plan_file: &Path, notes: &mut Notes) {
    let is_plan_file = |file: &PathBuf| file.canonicalize().ok() == plan_file.canonicalize().ok();
    if let Some(index) = notes.files.iter().rposition(is_plan_file) {
        notes.files.remove(index);
    }
}
