//! This module writes the rules of the harvest into a new project: ages, sections, limits and openings.

use std::collections::BTreeSet;

use super::draft::{ProjectDraft, inline_table, quoted};
use crate::model::{FellingRules, OpeningLimits};
use crate::read::{AgeGuess, CodedField, HarvestGuesses, StandGuesses, TreeGroup};
use crate::text::{Language, Message, Phrase};

/// A filter takes a stand to be mature from this class of age.
const MATURE_AGE_CLASS: u32 = 5;
/// A species that is not known counts as a broadleaf, as it does in the accounts.
const GROUP_OF_UNKNOWN: TreeGroup = TreeGroup::SoftBroadleaf;

/// Adds the keys of `[stands]` that give each stand its age, its age of maturity and its section.
pub fn stand_keys(draft: &mut ProjectDraft, guesses: &HarvestGuesses) {
    match &guesses.age {
        Some(guess) => {
            age(draft, guess);
            min_age(draft, guesses);
        }
        None => {
            draft.offer("age = \"AGE\"", Phrase::OnAge);
            draft.offer("min_age = 101", Phrase::OnMinAge);
        }
    }
    draft.offer("inventory_year = 2025", Phrase::OnInventoryYear);
    section(draft, guesses);
    filter(draft, guesses);
}

/// Adds the field of the age. A stand without one counts as young, since that cuts nothing by mistake.
fn age(draft: &mut ProjectDraft, guess: &AgeGuess) {
    let field = guess.field.clone();
    if guess.ageless_count == 0 {
        return draft.guess("stands", "age", &field, |field| Phrase::GuessAge { field });
    }
    let mut value = format!("field = {}", quoted(&field));
    if !guess.codes.is_empty() {
        let map = inline_table(guess.codes.iter().map(|code| (code, 0)));
        value += &format!(", map = {map}");
    }
    let count = guess.ageless_count;
    draft.tell("stands.age", Phrase::GuessAge { field });
    draft.tell("stands.age", Phrase::AgesMissing { count });
    draft.line(format_args!("age = {{ {value}, default = 0 }}"));
}

/// Adds examples of the age of maturity: by the main species, else by the section, else one for all.
fn min_age(draft: &mut ProjectDraft, guesses: &HarvestGuesses) {
    let default = TreeGroup::Conifer.kind().min_age;
    let mut fields = guesses.main_species.iter().chain(&guesses.section);
    let Some(CodedField { field, values }) = fields.find(|field| field.has_known_value()) else {
        draft.tell("stands.min_age", Phrase::OneMinAge);
        return draft.line(format_args!("min_age = {default}"));
    };
    let known = values
        .iter()
        .filter_map(|(code, kind)| Some((code, kind.as_ref()?.min_age)));
    let setting = format!(
        "min_age = {{ field = {}, map = {}, default = {default} }}",
        quoted(field),
        inline_table(known)
    );
    let field = field.clone();
    draft.tell("stands.min_age", Phrase::MinAgesBy { field });
    draft.line(setting);
}

/// Adds the field of the section, or else a map over the field of the main species.
fn section(draft: &mut ProjectDraft, guesses: &HarvestGuesses) {
    if let Some(CodedField { field, .. }) = &guesses.section {
        return draft.guess("stands", "section", field, |field| Phrase::GuessSection {
            field,
        });
    }
    let Some(CodedField { field, values }) = &guesses.main_species else {
        return draft.offer("section = \"HOZ\"", Phrase::OnSection);
    };
    let name = |group| quoted(&section_name(group, draft.language));
    let known = values
        .iter()
        .filter_map(|(code, kind)| Some((code, name(kind.as_ref()?.group))));
    let setting = format!(
        "section = {{ field = {}, map = {}, default = {} }}",
        quoted(field),
        inline_table(known),
        name(GROUP_OF_UNKNOWN)
    );
    let field = field.clone();
    draft.tell("stands.section", Phrase::SectionsBySpecies { field });
    draft.line(setting);
}

fn section_name(group: TreeGroup, language: Language) -> String {
    let name = match group {
        TreeGroup::Conifer => Phrase::ConiferSection,
        TreeGroup::HardBroadleaf => Phrase::HardBroadleafSection,
        TreeGroup::SoftBroadleaf => Phrase::SoftBroadleafSection,
    };
    name.say(language)
}

/// Offers a filter, which is never switched on for the user. Where only classes of age are known, it is the
/// way to leave young stands out.
fn filter(draft: &mut ProjectDraft, guesses: &HarvestGuesses) {
    let (None, Some(field)) = (&guesses.age, guesses.age_class.clone()) else {
        return draft.offer("where = \"KV <= 20\"", Phrase::OnWhere);
    };
    let condition = format!("{field} >= {MATURE_AGE_CLASS}");
    let setting = format!("where = {}", quoted(&condition));
    let note = Phrase::GuessAgeClass {
        field,
        setting: setting.clone(),
    };
    draft.tell("stands.where", note);
    draft.offer(&setting, Phrase::OnWhere);
}

/// Adds the `[stages]` table, and offers the limits of a stage.
pub fn stages(draft: &mut ProjectDraft, guesses: &StandGuesses) {
    let harvest = &guesses.harvest;
    draft.line("\n[stages]");
    // In a single stage, what has to wait for its age or for a neighbour would never be cut.
    if guesses.stage.is_none() && (harvest.has_outlines || harvest.age.is_some()) {
        draft.tell("stages.count", Phrase::TwoStages);
        draft.line("count = 2");
    }
    draft.offer("years = 5", Phrase::OnYears);
    draft.offer("discount_pct = 0", Phrase::OnDiscount);
    draft.offer("first_year = 2030", Phrase::OnFirstYear);
    draft.offer("allowable_cut_m3 = 100000", Phrase::OnAllowableCut);
    let sections = section_names(harvest, draft.language);
    let cuts = inline_table(sections.iter().map(|name| (name, 50_000)));
    draft.offer(&format!("allowable_cut_m3 = {cuts}"), Phrase::OnSectionCuts);
    draft.offer("build_budget = 20000000", Phrase::OnBudget);
    draft.offer("yearly_lot_m3 = 10000", Phrase::OnYearlyLot);
}

/// Lists the sections that the stands are in or, where none were found, the two usual ones.
fn section_names(guesses: &HarvestGuesses, language: Language) -> Vec<String> {
    if let Some(section) = &guesses.section {
        // Sections match in any letter case, and an allowable cut may name each only once.
        let mut seen = BTreeSet::new();
        let names = section.values.iter().map(|(name, _)| name.clone());
        return Vec::from_iter(names.filter(|name| seen.insert(name.to_lowercase())));
    }
    let mut groups = BTreeSet::from([TreeGroup::Conifer, GROUP_OF_UNKNOWN]);
    let species = guesses.main_species.iter().flat_map(|field| &field.values);
    groups.extend(species.filter_map(|(_, kind)| Some(kind.as_ref()?.group)));
    Vec::from_iter(
        groups
            .into_iter()
            .map(|group| section_name(group, language)),
    )
}

/// Switches the felling rules on if the stands have outlines. Their figures are only offered, so that every
/// run names those that the user has not set.
pub fn felling(draft: &mut ProjectDraft, guesses: &HarvestGuesses) {
    draft.line("");
    if guesses.has_outlines {
        draft.line("[felling]");
        draft.tell("felling", Phrase::FellingIsOn);
    } else {
        draft.tell("felling", Phrase::FellingIsOff);
        draft.line("# [felling]");
    }
    let usual = FellingRules::USUAL;
    for (key, example, meaning) in [
        (
            "max_area_ha",
            OpeningLimits::USUAL_AREA_HA,
            Phrase::OnOpeningArea,
        ),
        ("max_width_m", 500.0, Phrase::OnOpeningWidth),
        ("gap_m", usual.gap_m, Phrase::OnOpeningGap),
        (
            "green_up_years",
            usual.green_up_years as f64,
            Phrase::OnGreenUp,
        ),
        (
            "edge_cost_per_km",
            usual.edge_cost_per_km,
            Phrase::OnEdgeCost,
        ),
    ] {
        draft.offer(&format!("{key} = {example}"), meaning);
    }
    draft.line("");
    draft.comment(Phrase::OnRecentCuts);
    draft.line("# [[recent_cuts]]\n# path = \"cuts.shp\"\n# year = \"YEAR\"");
}
