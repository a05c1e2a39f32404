//! Gives the headings and names that depend on the lease.

use std::collections::BTreeMap;

use crate::accounts::{Plan, WaterCrossing};
use crate::model::{Lease, Season, Stand};
use crate::terrain::CrossingKind;
use crate::text::{Language, Message, Phrase, label, label_ids, priced_label, word};

/// Returns the text of the label `id`, with the project's currency in it. It also knows the fields `flow_1`,
/// `flow_2` and so on, which have no labels.
pub fn heading(id: &str, lease: &Lease, language: Language) -> String {
    if let Some(stage) = id.strip_prefix("flow_")
        && stage.parse::<usize>().is_ok()
    {
        return Phrase::FlowInStage {
            stage: stage.into(),
        }
        .say(language);
    }
    priced_label(label_id_for(id, lease), &lease.currency, language)
}

/// Returns the id of the label that describes a figure in this project. It is the figure's id, except that
/// the cost of restoring roads is named for their upkeep too, where it includes any.
pub fn label_id_for<'a>(id: &'a str, lease: &Lease) -> &'a str {
    if id == "restore_cost" && lease.rates.has_upkeep() {
        "restore_and_upkeep"
    } else {
        id
    }
}

/// Returns every heading by its id, in the language of the files. The HTML templates call this map `w`.
pub fn all_headings(lease: &Lease) -> BTreeMap<&'static str, String> {
    label_ids()
        .map(|id| (id, heading(id, lease, lease.language)))
        .collect()
}

/// Returns the name of a road class. Those that `init` writes are translated; any other is the user's text.
pub fn class_name(class: usize, lease: &Lease, language: Language) -> String {
    match lease.rates.classes[class].name.as_str() {
        standard @ ("spur" | "branch" | "main" | "winter spur" | "winter road") => {
            word(standard, language)
        }
        name => name.into(),
    }
}

/// Returns what `class_name` does, or says that the project gives the road no class.
pub fn stated_class_name(class: Option<usize>, lease: &Lease, language: Language) -> String {
    class.map_or_else(
        || label("no_class", language),
        |class| class_name(class, lease, language),
    )
}

/// Returns the name of a section. The two that the program has words for are translated; any other is the
/// user's text.
pub fn section_title(name: &str, language: Language) -> String {
    match name {
        "conifer" | "broadleaf" => label(name, language),
        _ => name.into(),
    }
}

/// Returns the value that the stands with timber have, or its range if they differ. It is `None` if none of them
/// has a finite value.
pub fn range_over_stands(
    lease: &Lease,
    language: Language,
    value_of: fn(&Stand) -> f64,
) -> Option<String> {
    let with_timber = lease.stands.iter().filter(|stand| stand.volume_m3 > 0.0);
    let values = with_timber.map(value_of).filter(|value| value.is_finite());
    let least = whole_or_hundredths(values.clone().reduce(f64::min)?, language);
    let most = whole_or_hundredths(values.reduce(f64::max)?, language);
    Some(if least == most {
        least
    } else {
        format!("{least} – {most}")
    })
}

/// Writes a whole number without decimals, and any other with two.
pub fn whole_or_hundredths(value: f64, language: Language) -> String {
    language.number(value, if value.fract() == 0.0 { 0 } else { 2 })
}

/// Returns the id of the label for a crossing. A line tells no width, so it counts as a river where crossing
/// it costs more than a kilometre of the cheapest all-season road.
pub fn crossing_kind(crossing: &WaterCrossing, lease: &Lease, plan: &Plan) -> &'static str {
    match crossing.kind {
        _ if plan.roads[crossing.road].season == Season::Winter => "ice",
        CrossingKind::Bridge => "bridge",
        CrossingKind::Stream if crossing.cost > lease.rates.classes[0].build_per_km => "river",
        CrossingKind::Stream => "stream",
    }
}

/// Returns the name of a CRS, with its common words translated for Russian readers.
pub fn crs_name(crs: &str, language: Language) -> String {
    match language {
        Language::English => crs.into(),
        Language::Russian => crs
            .replace(" zone ", " зона ")
            .replace("Pulkovo", "Пулково")
            .replace("Gauss-Kruger", "Гаусса — Крюгера")
            .replace("unknown", "без названия"),
    }
}

/// Returns a phrase such as `cut in stage 2`, for a stage that is counted from 0. Its years follow if the
/// project dates them.
pub fn cut_in(stage: usize, lease: &Lease) -> String {
    let language = lease.language;
    let name = stage_name(stage, lease, language);
    Phrase::CutInStage {
        stage: name.to_lowercase(),
    }
    .say(language)
}

/// Returns a name such as `Stage 2`, for a stage that is counted from 0. Its years follow if the project
/// dates them.
pub fn stage_name(stage: usize, lease: &Lease, language: Language) -> String {
    let name = Phrase::StageNamed { number: stage + 1 }.say(language);
    let first = lease.stages.year_of(stage);
    let last = lease.stages.year_of(stage + 1) - 1;
    match lease.stages.first_year {
        Some(_) if last > first => format!("{name} ({first}–{last})"),
        Some(_) => format!("{name} ({first})"),
        None => name,
    }
}

/// Returns the number of decimals with which a table shows the figure `id`: one for kilometres, else none.
pub fn figure_decimals(id: &str) -> usize {
    usize::from(id.ends_with("_km"))
}
