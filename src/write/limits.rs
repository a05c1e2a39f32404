//! Puts into words what a plan uses of its limits, for the terminal, the report, the sheets and the workbook.

use super::words::{heading, range_over_stands, section_title};
use crate::accounts::{LimitUse, Plan, StandStatus};
use crate::model::{Lease, Resource, Season};
use crate::text::{Language, capitalised, label};

/// Holds what a plan uses of one limit in each stage.
pub struct LimitByStage<'a> {
    resource: Resource,
    pub uses: &'a [LimitUse],
}

/// Yields the limits of the project's stages.
pub fn limits_by_stage<'a>(
    lease: &'a Lease,
    plan: &'a Plan,
) -> impl Iterator<Item = LimitByStage<'a>> {
    let by_limit = plan.summary.limits.chunks(lease.rates.stage_count());
    let limits = lease.rates.stage_limits.all().iter();
    limits.zip(by_limit).map(|(limit, uses)| LimitByStage {
        resource: limit.resource,
        uses,
    })
}

impl LimitByStage<'_> {
    /// Returns a name such as `allowable cut, conifer`, to stand in a sentence.
    fn name(&self, language: Language) -> String {
        let id = match self.resource {
            Resource::Timber | Resource::TimberOf(_) => "limit_of_cut",
            Resource::TimberIn(Season::Summer) => "limit_of_summer",
            Resource::TimberIn(Season::Winter) => "limit_of_winter",
            Resource::Construction => "limit_of_budget",
        };
        match &self.uses[0].section {
            Some(section) => format!(
                "{}, {}",
                label(id, language),
                section_title(section, language)
            ),
            None => label(id, language),
        }
    }

    /// Returns the name with its unit, to head a row of a table.
    pub fn title(&self, lease: &Lease) -> String {
        let unit = if self.resource.is_money() {
            "money_so_far"
        } else {
            "m3"
        };
        let name = capitalised(&self.name(lease.language));
        format!("{name}, {}", heading(unit, lease, lease.language))
    }

    /// Returns an amount for the whole plan. The budget counts from the start, so its last stage has it all.
    pub fn total(&self, amount_of: fn(&LimitUse) -> f64) -> f64 {
        let amounts = self.uses.iter().map(amount_of);
        if self.resource.is_money() {
            amounts.fold(0.0, f64::max)
        } else {
            amounts.sum()
        }
    }

    /// Returns the name and the stages in which the limit binds, or `None` if it binds in none.
    fn where_binding(&self, language: Language) -> Option<String> {
        let binding = self.uses.iter().filter(|in_stage| in_stage.binds);
        let stages = Vec::from_iter(binding.map(|in_stage| in_stage.stage));
        let name = self.name(language);
        let noun = match stages.len() {
            0 => return None,
            _ if self.uses.len() == 1 => return Some(name),
            1 => label("stage", language).to_lowercase(),
            _ => label("several_stages", language),
        };
        Some(format!("{name} ({noun} {})", in_runs(&stages)))
    }
}

/// Writes rising numbers as in `1–3, 5`.
fn in_runs(numbers: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    };
    Vec::from_iter(numbers.chunk_by(|a, b| a + 1 == *b).map(run)).join(", ")
}

/// Tells whether the felling rules keep timber standing that would pay.
pub fn felling_rules_bind(plan: &Plan) -> bool {
    plan.load_statuses.contains(&StandStatus::GreenUp)
}

/// Returns a sentence on which limits bind, or `None` in a project without limits and felling rules.
pub fn binding_sentence(lease: &Lease, plan: &Plan, language: Language) -> Option<String> {
    if plan.summary.limits.is_empty() && lease.felling.is_none() {
        return None;
    }
    let of_stages = limits_by_stage(lease, plan).filter_map(|limit| limit.where_binding(language));
    let of_openings = felling_rules_bind(plan).then(|| label("limit_of_openings", language));
    let binding = Vec::from_iter(of_stages.chain(of_openings));
    Some(if binding.is_empty() {
        label("none_binds", language)
    } else {
        format!("{}: {}.", label("these_bind", language), binding.join("; "))
    })
}

/// Returns the number of cutting areas, and the largest opening beside its limit. It is `None` without felling
/// rules, where a warning tells of a large opening.
pub fn openings_sentence(lease: &Lease, plan: &Plan, language: Language) -> Option<String> {
    lease.felling?;
    let word = |id| label(id, language);
    let limit_ha = range_over_stands(lease, language, |stand| stand.opening_limits.area_ha)?;
    Some(format!(
        "{}: {}. {}: {} ({} {limit_ha}).",
        word("cutting_area_count"),
        language.number(plan.cutting_areas.len() as f64, 0),
        word("largest_opening_ha"),
        language.number(plan.summary.largest_opening_ha, 1),
        word("limit").to_lowercase(),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stages_that_follow_each_other_make_a_run() {
        assert_eq!(in_runs(&[1, 2, 3, 5, 9, 10]), "1–3, 5, 9–10");
    }
}
