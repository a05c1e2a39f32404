//! `lesovoz check`: reads everything, and plans nothing.

use std::path::Path;

use super::scenarios::lease_of;
use crate::app::answer::Answer;
use crate::error::{Problems, Result};
use crate::geometry::Segment;
use crate::gis::crs::Crs;
use crate::graph::stencil::check_radius;
use crate::methods;
use crate::model::{Lease, Notes, Season, Site, SourceNote};
use crate::progress::{Progress, Step};
use crate::read::{self, project};
use crate::text::{Amount, Language, Message, Phrase, label};
use crate::write::terminal;

/// What was understood, and every problem found. `with_warnings` has those in the text too.
pub fn check(
    file: &Path,
    overrides: &[String],
    with_warnings: bool,
    language: Language,
    progress: &Progress,
) -> (Answer, Result<()>) {
    progress.report(Step::Read, 0.0);
    let (mut project, faults) = match project::load_leniently(file, overrides) {
        Ok(loaded) => loaded,
        Err(error) => return (Answer::default(), Err(error)),
    };
    let (mut problems, mut notes) = (Problems::default(), Notes::default());
    let has_faulty_keys = problems.keep(faults).is_none();
    if project.links.is_none() {
        problems.keep(check_radius(&project.terrain));
    }
    // With faulty keys the files are still worth reading, as long as there is something to read.
    let is_readable = !has_faulty_keys || project.keep_readable();
    let lease = is_readable
        .then(|| problems.keep(read::read(&project, None, &mut notes)))
        .flatten();
    let mut paragraphs = vec![project.name.clone()];
    paragraphs.extend(
        notes
            .sources
            .iter()
            .map(|source| described(source, language)),
    );
    if let Some(lease) = &lease {
        progress.report(Step::Parts, 0.5);
        let lines: Vec<_> = totals(lease, language, &mut problems)
            .iter()
            .map(|line| line.say(language))
            .collect();
        paragraphs.push(lines.join("\n"));
        paragraphs.push(terminal::stock_table(lease, language).trim_end().into());
        for scenario in project.scenarios.iter().filter(|_| !has_faulty_keys) {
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
    paragraphs.extend(defaults(&notes, language));
    let warnings = notes.say(&notes.warnings, language);
    let lines = warnings
        .iter()
        .cloned()
        .map(|text| Phrase::WarningLine { text }.say(language));
    paragraphs.extend(with_warnings.then(|| Vec::from_iter(lines).join("\n")));
    let verdict = problems.stop();
    paragraphs.extend(
        verdict
            .is_ok()
            .then(|| Phrase::NothingStopsAPlan.say(language)),
    );
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    let text = paragraphs.join("\n\n") + "\n";
    (
        Answer {
            warnings,
            ..text.into()
        },
        verdict,
    )
}

fn described(source: &SourceNote, language: Language) -> String {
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

fn defaults(notes: &Notes, language: Language) -> Option<String> {
    let mut text = notes
        .defaults
        .first()
        .map(|_| label("defaults", language) + ":")?;
    for used in &notes.defaults {
        text += &format!("\n  {} = {}", used.key, used.value);
        if used.is_price {
            text += &format!("  {}", Phrase::IsPlaceholder.say(language));
        }
    }
    Some(text)
}

fn season_totals(lease: &Lease) -> impl Iterator<Item = Phrase> {
    let volume_m3 = |season| {
        let own = lease.stands.iter().filter(|stand| stand.season == season);
        Amount(own.fold(0.0, |sum, stand| sum + stand.volume_m3), 0)
    };
    let by_season = Phrase::SeasonTotals {
        winter_m3: volume_m3(Some(Season::Winter)),
        summer_m3: volume_m3(Some(Season::Summer)),
        any_m3: volume_m3(None),
    };
    let wanted_m3 = lease.rates.summer_demand_m3() * lease.rates.stages() as f64;
    let demand = (wanted_m3 > 0.0).then_some(Phrase::SummerDemandTotal {
        wanted_m3: Amount(wanted_m3, 0),
    });
    lease
        .rates
        .seasons
        .are_named
        .then_some(by_season)
        .into_iter()
        .chain(demand)
}

fn totals(lease: &Lease, language: Language, problems: &mut Problems) -> Vec<Phrase> {
    let stands = &lease.stands;
    let with_timber = || stands.iter().filter(|stand| stand.volume_m3 > 0.0);
    let of_stage = |stage: usize| {
        let own = with_timber().filter(|stand| stand.stage == stage);
        language.number(own.map(|stand| stand.volume_m3).sum(), 0)
    };
    let mut lines = vec![Phrase::StandTotals {
        count: stands.len(),
        with_timber: with_timber().count(),
        required: with_timber().filter(|stand| stand.required).count(),
        area_ha: Amount(stands.iter().map(|stand| stand.area_ha()).sum(), 0),
        volume_m3: Amount(stands.iter().map(|stand| stand.volume_m3).sum(), 0),
        by_stage: (0..lease.rates.stages())
            .map(of_stage)
            .collect::<Vec<_>>()
            .join("; "),
    }];
    lines.extend(season_totals(lease));
    let parting = problems.keep(methods::check(lease));
    match &lease.site {
        Site::Links(table) => lines.push(Phrase::LinkTotals {
            nodes: table.nodes.len(),
            links: table.links.len(),
        }),
        Site::Ground(ground) => {
            lines.extend(parting.map(|parting| {
                Phrase::LoadTotal {
                    count: parting.loads.len(),
                    protected_m3: Amount(
                        parting
                            .kept
                            .iter()
                            .flatten()
                            .map(|(kept_m3, _)| kept_m3)
                            .sum(),
                        0,
                    ),
                }
            }));
            let fixed_m: f64 = ground
                .drawn
                .iter()
                .flat_map(|own| Segment::along(&own.line.0))
                .map(Segment::length)
                .sum();
            lines.extend((fixed_m > 0.0).then(|| Phrase::FixedTotal {
                km: Amount(fixed_m / 1e3, 2),
            }));
            let premiums =
                Vec::from_iter(ground.landings.iter().map(|own| own.premium.to_string()))
                    .join("; ");
            lines.extend(
                lease
                    .has_premiums()
                    .then_some(Phrase::PremiumsAre { premiums }),
            );
            lines.push(Phrase::GridTotals {
                crs: ground.crs.label.clone(),
                reason: ground.crs.reason.clone().into(),
                cols: ground.grid.cols,
                rows: ground.grid.rows,
                cell_m: ground.grid.cell_m,
            });
            let output = ground
                .output_crs
                .as_ref()
                .and_then(|_| Crs::of_output(ground));
            lines.extend(output.map(|crs| Phrase::OutputCrsIs { crs: crs.label() }));
        }
    }
    lines
}
