//! Headings and labels in the plan's language, from `words.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use crate::model::Lease;
use crate::text::Language;

static WORDS: LazyLock<BTreeMap<String, [String; 2]>> =
    LazyLock::new(|| toml::from_str(include_str!("words.toml")).expect("words.toml is sound"));

/// The word for a key. A key without one, such as a class of the user's, stands for itself.
pub fn word(key: &str, language: Language) -> &str {
    WORDS
        .get(key)
        .map_or(key, |[english, russian]| language.pick(english, russian))
}

/// The word with the project's currency in it; also knows `flow_1`, `flow_2` and so on.
pub fn heading(key: &str, lease: &Lease) -> String {
    let language = lease.language;
    match key
        .strip_prefix("flow_")
        .filter(|stage| stage.parse::<usize>().is_ok())
    {
        Some(stage) => word("flow_in_stage", language).replace('#', stage),
        None => word(key, language).replace(
            '¤',
            if lease.currency.is_empty() {
                word("money", language)
            } else {
                &lease.currency
            },
        ),
    }
}

pub fn all_headings(lease: &Lease) -> BTreeMap<&'static str, String> {
    WORDS
        .keys()
        .map(|key| (key.as_str(), heading(key, lease)))
        .collect()
}

/// The three default classes have Russian names; any other is the user's own text.
pub fn class_name(class: usize, lease: &Lease) -> &str {
    let name = lease.rates.classes[class].name.as_str();
    if ["spur", "branch", "main"].contains(&name) {
        word(name, lease.language)
    } else {
        name
    }
}

/// `Stage 2`, with its years if the project dates them.
pub fn stage_name(stage: usize, lease: &Lease) -> String {
    let name = format!("{} {}", word("stage", lease.language), stage + 1);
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
