//! This module gathers what `check` says of the rules and limits of the harvest.

use serde::Serialize;

use crate::model::{FellingRules, Lease, OpeningLimits, Stand};
use crate::terrain::Parting;
use crate::text::{Amount, Language, Phrase};

/// Holds the facts that `check` puts into words, and that `--json` gives as they are. What the project does
/// not set is null or empty.
#[derive(Serialize)]
pub struct HarvestFacts {
    plan_years: f64,
    felling: Option<FellingFacts>,
    recent_cuts: Option<RecentCutFacts>,
    maturity: Option<MaturityFacts>,
    /// This is the timber of all the loads, which is neither protected, immature nor felled already.
    available_m3: f64,
    /// The limits are for one year.
    allowable_cut_m3: Option<f64>,
    sections: Vec<SectionFacts>,
    build_budget: Option<f64>,
    max_winter_m3: Option<f64>,
}

#[derive(Serialize)]
struct FellingFacts {
    /// Each limit is given as its least and its greatest value among the stands.
    max_area_ha: Option<[f64; 2]>,
    max_width_m: Option<[f64; 2]>,
    /// A link table has no gaps and no edges.
    gap_m: Option<f64>,
    edge_cost_per_km: Option<f64>,
    green_up_years: i64,
    /// The search lets a cut count for so many stages, which last so many years.
    green_up_stages: usize,
    delay_years: f64,
}

#[derive(Serialize)]
struct RecentCutFacts {
    count: usize,
    area_ha: f64,
    years: [f64; 2],
    /// So many have not greened up by the plan's first year. Without felling rules none counts.
    open_count: usize,
    /// The inventory lists this much timber within them.
    felled_m3: f64,
}

/// Divides the standing timber by whether it is mature at the plan's start, in a later stage, or in none.
#[derive(Serialize, Default)]
struct MaturityFacts {
    mature_m3: f64,
    maturing_m3: f64,
    immature_m3: f64,
}

#[derive(Serialize)]
struct SectionFacts {
    name: String,
    available_m3: f64,
    allowable_cut_m3: Option<f64>,
}

/// Lists each stand with its merchantable timber outside the recent cuts. Without a parting, none is known to
/// be felled.
pub fn standing_timber<'a>(
    lease: &'a Lease,
    parting: Option<&'a Parting>,
) -> impl Iterator<Item = (&'a Stand, f64)> {
    lease.stands.iter().enumerate().map(move |(number, stand)| {
        let felled_m3 = parting.map_or(0.0, |parting| parting.felled_m3[number]);
        (stand, stand.volume_m3 - felled_m3)
    })
}

/// Returns the least and the greatest of the finite numbers, if there are any.
fn span_of(numbers: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    numbers
        .filter(|number| number.is_finite())
        .map(|number| [number; 2])
        .reduce(|[least, most], [number, _]| [least.min(number), most.max(number)])
}

/// Writes a span as `25–50`, or as one number if its ends are the same.
fn span_text([least, most]: [f64; 2], write: impl Fn(f64) -> String) -> String {
    if least == most {
        write(least)
    } else {
        format!("{}–{}", write(least), write(most))
    }
}

/// Returns an amount that shows decimals only if it has any.
fn exact(number: f64) -> Amount {
    let is_whole = |decimals: &usize| {
        let shifted = number * 10f64.powi(*decimals as i32);
        (shifted - shifted.round()).abs() < 1e-6
    };
    Amount(number, (0..2).find(is_whole).unwrap_or(2))
}

impl HarvestFacts {
    pub fn new(lease: &Lease, parting: &Parting) -> Self {
        let stages = &lease.stages;
        let section_facts = lease.sections.iter().zip(0..).map(|(section, number)| {
            let loads = parting.loads.iter();
            let in_section = loads.filter(|load| load.section == Some(number));
            SectionFacts {
                name: section.name.clone(),
                available_m3: in_section.fold(0.0, |sum, load| sum + load.volume_m3),
                allowable_cut_m3: section.allowable_cut_m3,
            }
        });
        let loads = parting.loads.iter();
        Self {
            plan_years: stages.years * lease.rates.stage_count() as f64,
            felling: lease.felling.map(|rules| FellingFacts::new(rules, lease)),
            recent_cuts: RecentCutFacts::new(lease, parting),
            maturity: MaturityFacts::new(lease, parting),
            available_m3: loads.fold(0.0, |sum, load| sum + load.volume_m3),
            allowable_cut_m3: stages.allowable_cut_m3,
            sections: section_facts.collect(),
            build_budget: stages.build_budget,
            max_winter_m3: lease.rates.seasons.max_winter_m3,
        }
    }

    /// Puts the facts into words, a line for each subject.
    pub fn lines(&self, language: Language) -> Vec<Phrase> {
        let mut lines = Vec::new();
        if let Some(felling) = &self.felling {
            lines.extend(felling.lines(language));
        }
        lines.extend(self.recent_cuts.iter().map(RecentCutFacts::line));
        lines.extend(self.maturity.iter().map(MaturityFacts::line));
        let timber = |available_m3: f64, allowable_cut_m3: Option<f64>| {
            let available_m3 = Amount(available_m3, 0);
            Box::new(match allowable_cut_m3 {
                None => Phrase::TimberAvailable { available_m3 },
                Some(yearly_m3) => Phrase::TimberAgainstCut {
                    available_m3,
                    yearly_m3: Amount(yearly_m3, 0),
                    total_m3: Amount(yearly_m3 * self.plan_years, 0),
                },
            })
        };
        if self.allowable_cut_m3.is_some() {
            let timber = timber(self.available_m3, self.allowable_cut_m3);
            lines.push(Phrase::LeaseTimber { timber });
        }
        lines.extend(self.sections.iter().map(|section| Phrase::SectionTimber {
            name: section.name.clone(),
            timber: timber(section.available_m3, section.allowable_cut_m3),
        }));
        lines.extend(self.build_budget.map(|yearly| Phrase::BudgetIs {
            yearly: Amount(yearly, 0),
            total: Amount(yearly * self.plan_years, 0),
        }));
        lines.extend(self.max_winter_m3.map(|yearly_m3| Phrase::WinterHaulIs {
            yearly_m3: Amount(yearly_m3, 0),
        }));
        lines
    }
}

impl FellingFacts {
    fn new(rules: FellingRules, lease: &Lease) -> Self {
        let span = |limit_of: fn(OpeningLimits) -> f64| {
            let stands = lease.stands.iter();
            span_of(stands.map(|stand| limit_of(stand.opening_limits)))
        };
        let is_on_map = lease.ground().is_some();
        let green_up_stages = rules.green_up_stages(&lease.stages);
        Self {
            max_area_ha: span(|limits| limits.area_ha),
            max_width_m: span(|limits| limits.width_m),
            gap_m: is_on_map.then_some(rules.gap_m),
            edge_cost_per_km: is_on_map.then_some(rules.edge_cost_per_km),
            green_up_years: rules.green_up_years,
            green_up_stages,
            delay_years: green_up_stages as f64 * lease.stages.years,
        }
    }

    fn lines(&self, language: Language) -> Vec<Phrase> {
        let write = |number: f64| language.number(number, exact(number).1);
        let area = self.max_area_ha.map(|span| Phrase::OpeningAreaIs {
            area_ha: span_text(span, write),
        });
        let width = self.max_width_m.map(|span| Phrase::OpeningWidthIs {
            width_m: span_text(span, write),
        });
        let gap = self.gap_m.map(|gap_m| Phrase::OpeningGapIs {
            gap_m: exact(gap_m),
        });
        let edge = self
            .edge_cost_per_km
            .map(|cost| Phrase::EdgeCostIs { cost: exact(cost) });
        let green_up = Phrase::GreenUpIs {
            years: self.green_up_years as usize,
            stages: self.green_up_stages,
            delay_years: exact(self.delay_years),
        };
        let lines = [area, width, gap, edge, Some(green_up)];
        lines.into_iter().flatten().collect()
    }
}

impl RecentCutFacts {
    fn new(lease: &Lease, parting: &Parting) -> Option<Self> {
        let cuts = &lease.ground()?.recent_cuts;
        let years = span_of(cuts.iter().map(|cut| cut.year as f64))?;
        let is_open = |year: i64| {
            let first_year = lease.stages.year_of(0);
            let rules = lease.felling;
            rules.is_some_and(|rules| rules.years_counted(year).end > first_year)
        };
        Some(Self {
            count: cuts.len(),
            area_ha: cuts.iter().map(|cut| cut.shape.area_m2() / 1e4).sum(),
            years,
            open_count: cuts.iter().filter(|cut| is_open(cut.year)).count(),
            felled_m3: parting.felled_m3.iter().sum(),
        })
    }

    fn line(&self) -> Phrase {
        Phrase::RecentCutTotals {
            count: self.count,
            area_ha: Amount(self.area_ha, 1),
            years: span_text(self.years, |year| year.to_string()),
            open_count: self.open_count,
        }
    }
}

impl MaturityFacts {
    fn new(lease: &Lease, parting: &Parting) -> Option<Self> {
        let mut facts = None;
        for (stand, volume_m3) in standing_timber(lease, Some(parting)) {
            let Some((age, min_age)) = stand.age.zip(stand.min_age) else {
                continue;
            };
            let facts: &mut Self = facts.get_or_insert_default();
            if stand.is_immature {
                facts.immature_m3 += volume_m3;
            } else if lease.stages.first_stage_after(min_age - age) > 0 {
                facts.maturing_m3 += volume_m3;
            } else {
                facts.mature_m3 += volume_m3;
            }
        }
        facts
    }

    fn line(&self) -> Phrase {
        Phrase::MaturityTotals {
            mature_m3: Amount(self.mature_m3, 0),
            maturing_m3: Amount(self.maturing_m3, 0),
            immature_m3: Amount(self.immature_m3, 0),
        }
    }
}
