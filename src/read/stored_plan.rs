//! A stored plan: its summary, and the roads and loads that `plan --from` starts from.

use std::path::{Path, PathBuf};

use crate::accounts::Summary;
use crate::error::{Error, Result};
use crate::model::{FORMAT, Lease, Listed, Notes, Site, Sizing, Start};
use crate::read::ground::drawn_lines::listed_loads;
use crate::read::lease;
use crate::read::project::{self, Source};
use crate::read::sources::open;
use crate::read::sources::request::ReadRequest;
use crate::read::tables::table::AttributeTable;
use crate::text::{Fault, Phrase};

const SUMMARY: &str = "summary.json";

/// The user may name the folder, or any file in it.
fn in_folder(plan: &Path, name: &str) -> PathBuf {
    if plan.is_file() {
        plan.with_file_name(name)
    } else {
        plan.join(name)
    }
}

/// With its file.
pub fn summary_of_plan(plan: &Path) -> Result<(Summary, PathBuf)> {
    let path = in_folder(plan, SUMMARY);
    let fail = |fault| Error::new(path.display(), fault);
    let not_a_plan = |why| fail(Fault::NotAPlan { why });
    let not_ours = |error: serde_json::Error| not_a_plan(Phrase::of_library(error));
    let bytes = std::fs::read(&path).map_err(|error| not_a_plan(error.into()))?;
    let summary: serde_json::Value = serde_json::from_slice(&bytes).map_err(not_ours)?;
    if let Some(format) = summary["format"].as_i64().filter(|&format| format > FORMAT) {
        return Err(fail(Fault::NewerPlan {
            format: format.to_string(),
            known: FORMAT.to_string(),
        }));
    }
    Ok((serde_json::from_value(summary).map_err(not_ours)?, path))
}

/// That of the parts of the plan in whose folder a file lies, if it does.
pub fn sizing_beside(file: &Path) -> Option<Sizing> {
    summary_of_plan(file).ok()?.0.inputs.parts
}

fn layer_of(plan: &Path, name: &str) -> Result<Source> {
    let (package, geojson) = (
        in_folder(plan, "plan.gpkg"),
        in_folder(plan, &format!("{name}.geojson")),
    );
    match (package.is_file(), geojson.is_file()) {
        (true, _) => Ok(Source {
            layer: Some(name.into()),
            ..Source::of_file(Source::NETWORK, &package)
        }),
        (_, true) => Ok(Source::of_file(Source::NETWORK, &geojson)),
        _ => Err(Error::new(plan.display(), Fault::PlanWithoutLayers)),
    }
}

/// A plan may have no road at all, or deliver nothing.
fn table_of(source: &Source) -> Result<AttributeTable> {
    match open::read(source, ReadRequest::ANY_TABLE, &mut Notes::default()) {
        Err(error) if matches!(error.findings()[0].fault, Fault::EmptyLayer { .. }) => {
            Ok(AttributeTable::default())
        }
        layer => Ok(layer?.table),
    }
}

/// Per row.
fn loading(table: &AttributeTable) -> Vec<Vec<Listed>> {
    let column = table.find("loading");
    table
        .rows
        .iter()
        .map(|row| {
            column
                .map(|column| listed_loads(&row[column].to_string()))
                .unwrap_or_default()
        })
        .collect()
}

/// The lease with that plan as its start, and the plan's summary. The plan counts as no input, so
/// that the new one may take its place.
pub fn load_with_start(file: &Path, overrides: &[String], plan: &Path) -> Result<(Lease, Summary)> {
    let (project, (summary, _)) = (project::load(file, overrides)?, summary_of_plan(plan)?);
    let source = layer_of(plan, "roads")?;
    let roads = table_of(&source)?;
    let ends = roads.find("from").zip(roads.find("to"));
    if !roads.rows.is_empty() && ends.is_some() != project.links.is_some() {
        return Err(Error::new(plan.display(), Fault::PlanOfOtherKind));
    }
    let network = (!roads.rows.is_empty() && ends.is_none()).then_some(&source);
    let mut lease = lease::read(
        &project,
        network,
        &mut Notes {
            files: vec![file.into()],
            ..Notes::default()
        },
    )?;
    let names =
        |row: &Vec<_>| ends.map(|(from, to)| [from, to].map(|end| ToString::to_string(&row[end])));
    lease.start = Some(Start {
        lines: match &mut lease.site {
            Site::Ground(ground) => ground
                .drawn
                .extract_if(.., |own| own.fixed.is_none())
                .collect(),
            Site::Links(_) => Vec::new(),
        },
        links: roads
            .rows
            .iter()
            .filter_map(names)
            .zip(loading(&roads))
            .collect(),
        at_landings: loading(&table_of(&layer_of(plan, "landings")?)?).concat(),
        sizing: summary.inputs.parts,
    });
    // Unless the project names that file too, as it may for its fixed roads.
    let is_start = |file: &PathBuf| {
        network.is_some_and(|own| file.canonicalize().ok() == own.path().canonicalize().ok())
    };
    if let Some(place) = lease.notes.files.iter().rposition(is_start) {
        lease.notes.files.remove(place);
    }
    Ok((lease, summary))
}
