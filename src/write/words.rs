//! Headings and names that depend on the lease.

use std::collections::BTreeMap;

use crate::model::Lease;
use crate::text::{Language, Message, Phrase, label, label_ids, priced_label};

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
        id @ ("spur" | "branch" | "main") => label(id, language),
        "winter spur" => label("winter_spur", language),
        "winter road" => label("winter_road", language),
        name => name.into(),
    }
}

/// `Stage 2`, with its years if the project dates them.
pub fn stage_name(stage: usize, lease: &Lease, language: Language) -> String {
    let name = format!("{} {}", label("stage", language), stage + 1);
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
