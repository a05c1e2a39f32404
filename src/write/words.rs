//! Headings and names that depend on the lease.

use std::collections::BTreeMap;

use crate::accounts::{Plan, WaterCrossing};
use crate::model::{Lease, Season};
use crate::terrain::CrossingKind;
use crate::text::{Language, Message, Phrase, label_ids, priced_label, word};

/// The label with the project's currency in it; also knows `flow_1`, `flow_2` and so on.
pub fn heading(id: &str, lease: &Lease, language: Language) -> String {
    match id
        .strip_prefix("flow_")
        .filter(|stage| stage.parse::<usize>().is_ok())
        .map(String::from)
    {
        Some(stage) => Phrase::FlowInStage { stage }.say(language),
        None if id == "restore_cost" && lease.rates.has_upkeep() => {
            priced_label("restore_and_upkeep", &lease.currency, language)
        }
        None => priced_label(id, &lease.currency, language),
    }
}

/// For the templates, in the language of the files.
pub fn all_headings(lease: &Lease) -> BTreeMap<&'static str, String> {
    label_ids()
        .map(|id| (id, heading(id, lease, lease.language)))
        .collect()
}

/// The classes that `init` writes have Russian names; any other is the user's own text.
pub fn class_name(class: usize, lease: &Lease, language: Language) -> String {
    match lease.rates.classes[class].name.as_str() {
        own @ ("spur" | "branch" | "main" | "winter spur" | "winter road") => word(own, language),
        name => name.into(),
    }
}

/// The id of its label. A line tells no width, so it counts as a river where crossing it costs more than
/// a kilometre of the cheapest all-season road.
pub fn crossing_kind(crossing: &WaterCrossing, lease: &Lease, plan: &Plan) -> &'static str {
    match crossing.kind {
        _ if plan.roads[crossing.road].season == Season::Winter => "ice",
        CrossingKind::Bridge => "bridge",
        CrossingKind::Stream if crossing.cost > lease.rates.classes[0].build_per_km => "river",
        CrossingKind::Stream => "stream",
    }
}

/// Its name, in which Russian readers expect their own words.
pub fn crs_name(crs: &str, language: Language) -> String {
    let words = [
        (" zone ", " зона "),
        ("Pulkovo", "Пулково"),
        ("Gauss-Kruger", "Гаусса — Крюгера"),
        ("unknown", "без названия"),
    ];
    let own = words.into_iter().filter(|_| language == Language::Russian);
    own.fold(crs.into(), |name, (from, to)| name.replace(from, to))
}

/// `cut in stage 2`.
pub fn cut_in(stage: usize, language: Language) -> String {
    Phrase::CutInStage {
        stage: Phrase::StageNamed { number: stage + 1 }
            .say(language)
            .to_lowercase(),
    }
    .say(language)
}

/// `Stage 2`, with its years if the project dates them.
pub fn stage_name(stage: usize, lease: &Lease, language: Language) -> String {
    let name = Phrase::StageNamed { number: stage + 1 }.say(language);
    let (first, last) = (
        lease.stages.year_of(stage),
        lease.stages.year_of(stage + 1) - 1,
    );
    match lease.stages.first_year {
        Some(_) if last > first => format!("{name} ({first}–{last})"),
        Some(_) => format!("{name} ({first})"),
        None => name,
    }
}
