//! `lesovoz check` reads every input and says what it understood, but plans nothing.

mod harvest;

use std::path::Path;

use super::machine_shares::MachineShares;
use super::scenarios::{check_count, lease_of};
use crate::app::answer::Answer;
use crate::error::{Problems, Result};
use crate::geometry::Segment;
use crate::gis::crs::Crs;
use crate::graph::stencil::check_radius;
use crate::methods;
use crate::model::{Lease, Notes, Season, Site, SourceNote};
use crate::progress::{Progress, Step};
use crate::read::{self, project};
use crate::terrain::Parting;
use crate::text::{Amount, Language, Message, Phrase, label};
use crate::write::terminal;
use harvest::{HarvestFacts, standing_timber};

/// Returns an account of what was understood, and every problem that was found. With
/// `warns_in_text`, the warnings are in the answer's text as well as in its list.
pub fn check(
    file: &Path,
    overrides: &[String],
    warns_in_text: bool,
    language: Language,
    progress: &Progress,
) -> (Answer, Result<()>) {
    progress.report(Step::Read, 0.0);
    let (mut project, faults) = match project::load_leniently(file, overrides) {
        Ok(loaded) => loaded,
        Err(error) => return (Answer::default(), Err(error)),
    };
    let mut problems = Problems::default();
    let mut notes = Notes::default();
    let has_faulty_keys = problems.keep(faults).is_none();
    if project.links.is_none() {
        problems.keep(check_radius(&project.terrain));
    }
    // With faulty keys the files are still worth reading, as long as there is something to read.
    let is_readable = !has_faulty_keys || project.keep_readable();
    let lease = if is_readable {
        problems.keep(read::read(&project, None, &mut notes))
    } else {
        None
    };
    let mut paragraphs = vec![project.name.clone()];
    paragraphs.extend(
        notes
            .sources
            .iter()
            .map(|source| describe_source(source, language)),
    );
    let mut harvest = None;
    let mut slopes = None;
    if let Some(lease) = &lease {
        progress.report(Step::Parts, 0.5);
        let as_paragraph = |lines: Vec<Phrase>| {
            Vec::from_iter(lines.iter().map(|line| line.say(language))).join("\n")
        };
        let parting = problems.keep(methods::check(lease));
        paragraphs.push(as_paragraph(totals(lease, parting.as_ref(), language)));
        if let Some(parting) = &parting {
            notes.warnings.extend(parting.warning_of_felled_timber());
            let facts = HarvestFacts::new(lease, parting);
            paragraphs.push(as_paragraph(facts.lines(language)));
            harvest = Some(serde_json::json!(facts));
            if let Some(shares) = MachineShares::new(lease, parting) {
                notes.warnings.extend(shares.warning());
                paragraphs.push(as_paragraph(shares.lines(language)));
                slopes = Some(serde_json::json!(shares));
            }
        }
        paragraphs.push(terminal::stock_table(lease, language).trim_end().into());
        // Each scenario would only repeat the faults of the project's keys.
        if !has_faulty_keys
            && problems
                .keep(check_count(file, &project.scenarios))
                .is_some()
        {
            for scenario in &project.scenarios {
                problems.keep(lease_of(file, overrides, scenario, lease));
                paragraphs.push(
                    Phrase::ScenarioSets {
                        name: scenario.name.clone(),
                        set: scenario.overrides.join("; "),
                    }
                    .say(language),
                );
            }
        }
    }
    paragraphs.extend(describe_defaults(&notes, language));
    let warnings = notes.say(&notes.warnings, language);
    if warns_in_text {
        let lines = warnings
            .iter()
            .cloned()
            .map(|text| Phrase::WarningLine { text }.say(language));
        paragraphs.push(Vec::from_iter(lines).join("\n"));
    }
    let verdict = problems.stop();
    if verdict.is_ok() {
        paragraphs.push(Phrase::NothingStopsAPlan.say(language));
    }
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    let text = paragraphs.join("\n\n") + "\n";
    (
        Answer {
            warnings,
            harvest,
            slopes,
            ..text.into()
        },
        verdict,
    )
}

/// Names a file that was read, with a line for each fact that is known of it.
fn describe_source(source: &SourceNote, language: Language) -> String {
    let SourceNote {
        key,
        file,
        layer,
        size,
        crs,
        encoding,
        fields,
    } = source.clone();
    let facts = [
        (layer.is_empty(), Phrase::SourceLayer { layer }),
        (size.is_empty(), Phrase::SourceSize { size }),
        (crs.is_empty(), Phrase::SourceCrs { crs }),
        (encoding.is_empty(), Phrase::SourceEncoding { encoding }),
        (fields.is_empty(), Phrase::SourceFields { fields }),
    ];
    let mut text = format!("[{key}] {file}");
    for (_, fact) in facts.iter().filter(|(is_empty, _)| !is_empty) {
        text += &format!("\n  {}", fact.say(language));
    }
    text
}

/// Lists the keys that took their default values, or returns `None` if none did.
fn describe_defaults(notes: &Notes, language: Language) -> Option<String> {
    if notes.defaults.is_empty() {
        return None;
    }
    let mut text = label("defaults", language) + ":";
    for used in &notes.defaults {
        text += &format!("\n  {} = {}", used.key, used.value);
        if used.is_price {
            text += &format!("  {}", Phrase::IsPlaceholder.say(language));
        }
    }
    Some(text)
}

/// Returns the stock by season and the summer demand, each only if the project has such a thing.
fn season_totals(lease: &Lease) -> Vec<Phrase> {
    let volume_m3 = |season| {
        let stands = lease.stands.iter().filter(|stand| stand.season == season);
        Amount(stands.fold(0.0, |sum, stand| sum + stand.volume_m3), 0)
    };
    let mut lines = Vec::new();
    if lease.rates.seasons.are_named {
        lines.push(Phrase::SeasonTotals {
            winter_m3: volume_m3(Some(Season::Winter)),
            summer_m3: volume_m3(Some(Season::Summer)),
            any_m3: volume_m3(None),
        });
    }
    let wanted_m3 =
        lease.rates.seasons.summer_m3 * lease.stages.years * lease.rates.stage_count() as f64;
    if wanted_m3 > 0.0 {
        lines.push(Phrase::SummerDemandTotal {
            wanted_m3: Amount(wanted_m3, 0),
        });
    }
    lines
}

/// Sums up the lease, a line for each subject. There is no parting if the checks that come before a
/// plan have failed.
fn totals(lease: &Lease, parting: Option<&Parting>, language: Language) -> Vec<Phrase> {
    let stands = &lease.stands;
    let with_timber = || stands.iter().filter(|stand| stand.volume_m3 > 0.0);
    let of_stage = |stage: usize| {
        let in_stage = standing_timber(lease, parting)
            .filter(|(stand, _)| stand.earliest_stage == stage && !stand.is_immature);
        language.number(in_stage.map(|(_, volume_m3)| volume_m3).sum(), 0)
    };
    let mut lines = vec![Phrase::StandTotals {
        count: stands.len(),
        with_timber: with_timber().count(),
        required: with_timber().filter(|stand| stand.required).count(),
        area_ha: Amount(lease.area_ha(), 0),
        stock_m3: Amount(stands.iter().map(|stand| stand.stock_m3).sum(), 0),
        volume_m3: Amount(stands.iter().map(|stand| stand.volume_m3).sum(), 0),
        by_stage: (0..lease.rates.stage_count())
            .map(of_stage)
            .collect::<Vec<_>>()
            .join("; "),
    }];
    lines.extend(season_totals(lease));
    match &lease.site {
        Site::Links(table) => lines.push(Phrase::LinkTotals {
            nodes: table.nodes.len(),
            links: table.links.len(),
        }),
        Site::Ground(ground) => {
            if let Some(parting) = parting {
                let kept = parting.kept.iter().flatten();
                lines.push(Phrase::LoadTotal {
                    count: parting.loads.len(),
                    protected_m3: Amount(kept.map(|(kept_m3, _)| kept_m3).sum(), 0),
                });
            }
            let fixed_m: f64 = ground
                .drawn
                .iter()
                .flat_map(|road| Segment::along(&road.line.0))
                .map(Segment::length)
                .sum();
            if fixed_m > 0.0 {
                lines.push(Phrase::FixedTotal {
                    km: Amount(fixed_m / 1e3, 2),
                });
            }
            if lease.has_premiums() {
                let premiums = ground
                    .landings
                    .iter()
                    .map(|landing| landing.premium.to_string());
                lines.push(Phrase::PremiumsAre {
                    premiums: Vec::from_iter(premiums).join("; "),
                });
            }
            lines.push(Phrase::GridTotals {
                crs: ground.crs.label.clone(),
                reason: ground.crs.reason.clone().into(),
                cols: ground.grid.cols,
                rows: ground.grid.rows,
                cell_m: ground.grid.cell_m,
            });
            if ground.output_crs.is_some()
                && let Some(crs) = Crs::of_output(ground)
            {
                lines.push(Phrase::OutputCrsIs { crs: crs.label() });
            }
        }
    }
    lines
}
