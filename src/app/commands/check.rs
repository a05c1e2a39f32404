//! `lesovoz check`: reads everything, and plans nothing.

use std::fmt::Write;
use std::path::Path;

use crate::error::{Problems, Result};

use crate::graph::stencil::check_radius;
use crate::methods;
use crate::model::{Lease, Notes, Site};
use crate::read;
use crate::read::project::Project;
use crate::terrain::loads_of_stands;
use crate::text::Language;

/// What was understood, and every problem found.
pub fn check(file: &Path, overrides: &[String]) -> (String, Result<()>) {
    let (project, faults) = match Project::load_leniently(file, overrides) {
        Ok(loaded) => loaded,
        Err(error) => return (String::new(), Err(error)),
    };
    let (mut problems, mut notes) = (Problems::default(), Notes::default());
    let has_faulty_keys = problems.keep(faults).is_none();
    if project.links.is_none() {
        problems.keep(check_radius(&project.terrain));
    }
    let mut text = format!("{}\n", project.name);
    // With faulty keys the files are still worth reading, as long as there is something to read.
    let is_readable = !has_faulty_keys || project.is_complete();
    let lease = is_readable
        .then(|| problems.keep(read::read(&project, None, &mut notes)))
        .flatten();
    for source in &notes.sources {
        let facts = [
            ("count", &source.size),
            ("CRS", &source.crs),
            ("encoding", &source.encoding),
            ("fields used", &source.fields),
        ];
        _ = writeln!(text, "\n[{}] {}", source.key, source.file);
        text.extend(
            facts
                .iter()
                .filter(|(_, value)| !value.is_empty())
                .map(|(name, value)| format!("  {name}: {value}\n")),
        );
    }
    if let Some(lease) = &lease {
        text += &totals(lease, &mut problems);
    }
    text.extend(notes.defaults.first().map(|_| "\nDefaults in force:\n"));
    text.extend(notes.defaults.iter().map(|used| {
        format!(
            "  {} = {}{}\n",
            used.key,
            used.value,
            if used.is_price { "  (placeholder)" } else { "" }
        )
    }));
    text.extend(
        notes
            .warnings
            .iter()
            .map(|warning| format!("\nwarning: {warning}")),
    );
    let verdict = problems.stop();
    text += if verdict.is_ok() {
        "\n\nNo problem stops a plan.\n"
    } else {
        "\n"
    };
    (text, verdict)
}

fn totals(lease: &Lease, problems: &mut Problems) -> String {
    let number = |value: f64| Language::English.number(value, 0);
    let stands = &lease.stands;
    let with_timber = || stands.iter().filter(|stand| stand.volume_m3 > 0.0);
    let volume_m3 = |stage: Option<usize>| {
        number(
            with_timber()
                .filter(|stand| stage.is_none_or(|stage| stage == stand.stage))
                .map(|stand| stand.volume_m3)
                .sum(),
        )
    };
    let mut text = format!(
        "\nStands: {}, of which {} have timber and {} are required\n",
        stands.len(),
        with_timber().count(),
        with_timber().filter(|stand| stand.required).count()
    );
    _ = writeln!(
        text,
        "Total area: {} ha\nTotal volume: {} m³",
        number(stands.iter().map(|stand| stand.area_ha()).sum()),
        volume_m3(None)
    );
    _ = writeln!(
        text,
        "Volume by stage: {}",
        (0..lease.rates.stages())
            .map(|stage| volume_m3(Some(stage)))
            .collect::<Vec<_>>()
            .join("; ")
    );
    problems.keep(methods::check(lease));
    match &lease.site {
        Site::Links(links) => {
            _ = writeln!(
                text,
                "Nodes: {}\nLinks: {}",
                links.nodes.len(),
                links.links.len()
            )
        }
        Site::Ground(ground) => {
            text.extend(
                problems
                    .keep(loads_of_stands(stands, &lease.skidding))
                    .map(|loads| format!("Loads: {}\n", loads.len())),
            );
            _ = writeln!(
                text,
                "Working CRS: {}; {}",
                ground.crs.label, ground.crs.reason
            );
            _ = writeln!(
                text,
                "Grid: {} × {} cells of {} m",
                ground.grid.cols, ground.grid.rows, ground.grid.cell_m
            );
        }
    }
    text
}
