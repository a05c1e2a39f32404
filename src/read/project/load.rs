//! This module turns a file and its overrides into a project.

use std::path::Path;

use super::spec::Project;
use super::tables::{classes, general};
use super::{overrides, record, resolve, syntax};
use crate::error::{Failure, Result};
use crate::model::caps;
use crate::read::files::{self, encoding};
use crate::text::{Fault, Language};

/// Reads the file and applies `KEY=VALUE` overrides to it.
pub fn load(file: &Path, overrides: &[String]) -> Result<Project> {
    parse(&text_of(file)?, file, overrides)
}

/// Returns the project with defaults in place of faulty keys, and beside it those faults.
pub fn load_leniently(file: &Path, overrides: &[String]) -> Result<(Project, Result<()>)> {
    parse_leniently(&text_of(file)?, file, overrides)
}

/// Reads a project from its text. `file` names it in messages, and gives its paths their folder.
pub fn parse(text: &str, file: &Path, overrides: &[String]) -> Result<Project> {
    let (project, faults) = parse_leniently(text, file, overrides)?;
    faults.map(|()| project)
}

/// Does what [`load_leniently`] does, for a text that need not be in its file yet.
pub fn parse_leniently(
    text: &str,
    file: &Path,
    overrides: &[String],
) -> Result<(Project, Result<()>)> {
    let mut table = syntax::parse(text, file)?;
    // This is settled first, since an override of one rate adds tables for the default classes.
    let sets_all_classes =
        |setting: &String| setting.split('=').next().map(str::trim) == Some(classes::TABLE.name);
    let declares_classes =
        table.contains_key(classes::TABLE.name) || overrides.iter().any(sets_all_classes);
    for setting in overrides {
        overrides::apply(&mut table, setting)?;
    }
    let (mut project, faults) = resolve::resolve(&table, file, declares_classes)?;
    project.keys = record::keys(&table);
    project.overrides = record::overrides(overrides);
    Ok((project, faults))
}

/// Returns the language that the last override or else the file states. The file is read line by
/// line, since a project with broken syntax must be answered in its language too.
pub fn stated_language(file: &Path, overrides: &[String]) -> Option<Language> {
    let text = text_of(file).unwrap_or_default();
    let last_override_first = overrides.iter().rev().map(String::as_str);
    last_override_first.chain(text.lines()).find_map(|line| {
        let (key, value) = line.split_once('=')?;
        if key.trim() != general::LANGUAGE.name {
            return None;
        }
        let mut words = value.split(|letter: char| !letter.is_ascii_alphabetic());
        Language::of_code(words.find(|word| !word.is_empty())?)
    })
}

/// Returns the text of a project file, in whatever encoding it was saved, with Unix line ends.
pub(super) fn text_of(path: &Path) -> Result<String> {
    let fail = |fault| Failure::new(path.display(), fault);
    let size = match path.metadata() {
        Ok(metadata) if metadata.is_file() => metadata.len(),
        _ => return Err(fail(Fault::NoProjectFile)),
    };
    if size > caps::PROJECT_BYTES {
        return Err(fail(Fault::ProjectTooLarge));
    }
    let bytes = std::fs::read(path).map_err(|error| files::unreadable(path, error))?;
    let (text, _) = encoding::decode_file(&bytes, None);
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::TerrainRules;
    use crate::read::project::{FeatureKind, Literal, ValueForm};
    use crate::text::Message;
    use proptest::prelude::*;

    const SMALLEST_PROJECT: &str =
        "[stands]\npath = 's.shp'\nvolume = 'V'\n[landings]\npoints = [[1, 2]]\n";

    fn parse(more: &str, overrides: &[&str]) -> Result<Project> {
        let overrides: Vec<_> = overrides.iter().map(|text| text.to_string()).collect();
        super::parse(
            &format!("{SMALLEST_PROJECT}{more}"),
            Path::new("lease/p.toml"),
            &overrides,
        )
    }

    #[test]
    fn defaults_are_those_of_the_manual_and_prices_are_marked() {
        let project = parse("", &[]).unwrap();
        let rules = TerrainRules {
            cell_m: 30.0,
            limits: crate::model::GradeLimits::new(10.0, None),
            design_grades_pct: [10.0; 4],
            bench_cost: 0.0,
            depth_cost: 0.3,
            max_depth_m: 10.0,
            max_side_slope_pct: f64::INFINITY,
            grade_cost: 0.03,
            side_slope_cost: 0.01,
            min_radius_m: 20.0,
            batters: crate::model::Batters {
                cut: 1.0,
                fill: 0.67,
            },
        };
        assert_eq!(project.terrain, rules);
        assert_eq!(project.stands.source.path(), Path::new("lease/s.shp"));
        let prices: Vec<_> = project
            .defaults
            .iter()
            .filter(|used| used.is_price)
            .map(|used| used.key.as_str())
            .collect();
        assert_eq!(
            prices,
            [
                "class",
                "stands.price",
                "stands.harvest_cost",
                "skidding.cost_per_m3_km"
            ]
        );
    }

    #[test]
    fn every_fault_is_listed_and_a_misspelt_key_gets_the_nearest() {
        let error = parse("[terrain]\nmax_grade = 8\ncell_m = -1", &[]).unwrap_err();
        let [wrong, misspelt] = error.findings() else {
            panic!("{error:?}")
        };
        assert!(matches!(wrong.fault, Fault::DoesNotFit { .. }));
        assert_eq!(
            misspelt.place.say(Language::English),
            "lease/p.toml: terrain.max_grade"
        );
        assert_eq!(
            misspelt.fault.remedy(Language::English),
            "Did you mean `max_grade_pct`?"
        );
    }

    #[test]
    fn overrides_reach_tables_classes_and_values() {
        let sets = [
            "terrain.max_grade_pct=8",
            "class.branch.haul_per_m3_km=14",
            "stands.volume.scale=10",
            "name=Лес",
            "bogs.2.factor=7",
        ];
        let project = parse("[[bogs]]\npath='a'\n[[bogs]]\npath='b'", &sets).unwrap();
        assert_eq!(
            (
                project.terrain.limits.grade_pct,
                project.classes[1].haul_per_m3_km
            ),
            (8.0, 14.0)
        );
        assert_eq!(project.name, "Лес");
        assert!(matches!(
            project.stands.volume.form,
            ValueForm::Field { scale: 10.0, .. }
        ));
        let FeatureKind::Bogs { factor } = &project.features[1].kind else {
            panic!("not a bog")
        };
        assert!(matches!(
            factor.summer.form,
            ValueForm::Constant(Literal::Number(7.0))
        ));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn any_tail_is_read_or_refused_with_a_remedy(tail in r#"(\[terrain\]|\[\[class\]\]|path|cell_m|=|"|\\|\[|\]|\{|nan|1e999|ж|'|#|\n| ){0,24}"#) {
            if let Err(error) = parse(&tail, &[]) {
                for language in Language::ALL {
                    for found in error.findings() {
                        prop_assert!(found.place.say(language).contains("p.toml"));
                        prop_assert!(!found.fault.say(language).is_empty() && !found.fault.remedy(language).is_empty());
                    }
                }
            }
        }
    }
}
