//! This module checks the keys of the harvest's rules that mean nothing without some other key.

use super::reader::TableReader;
use super::spec::Project;
use super::tables::{felling, links, stages, stands};
use crate::text::Fault;

pub fn check(top: &TableReader, project: &Project) {
    let spec = &project.stands;
    let of_stands = |key: &str| stands::TABLE.full_key(key);
    let of_stages = |key: &str| stages::TABLE.full_key(key);
    // Reports that `key` is set, and the key that it needs is not.
    let require = |is_set: bool, key: &str, has_needed: bool, needed: String| {
        if is_set && !has_needed {
            top.fault(key, Fault::NeedsKey { needed });
        }
    };
    let has_age = spec.age.is_some();
    let has_first_year = project.stages.first_year.is_some();
    let first_year = || of_stages(stages::FIRST_YEAR.name);
    let inventory_year = &of_stands(stands::INVENTORY_YEAR.name);
    require(
        spec.min_age.is_some(),
        &of_stands(stands::MIN_AGE.name),
        has_age,
        of_stands(stands::AGE.name),
    );
    require(
        spec.inventory_year.is_some(),
        inventory_year,
        has_age,
        of_stands(stands::AGE.name),
    );
    require(
        spec.inventory_year.is_some(),
        inventory_year,
        has_first_year,
        first_year(),
    );
    require(
        !project.recent_cuts.is_empty(),
        felling::RECENT_CUTS.name,
        has_first_year,
        first_year(),
    );
    require(
        !project.section_cuts_m3.is_empty(),
        &of_stages(stages::ALLOWABLE_CUT_M3.name),
        spec.section.is_some(),
        of_stands(stands::SECTION.name),
    );

    let has_felling = project.felling.is_some();
    let area_ha = of_stands(stands::AREA_HA.name);
    match &project.links {
        Some(sources) => {
            require(
                has_felling,
                felling::TABLE.name,
                spec.area_ha.is_some(),
                area_ha,
            );
            require(
                has_felling,
                felling::TABLE.name,
                sources.neighbours.is_some(),
                links::TABLE.full_key(links::NEIGHBOURS.name),
            );
        }
        None if spec.area_ha.is_some() => top.fault(&area_ha, Fault::AreaOnMap),
        None => {}
    }
    // The rules hold on the years of the cuts, so each stage needs a year to give them.
    if has_felling && project.stages.years < 1.0 {
        top.fault(&of_stages(stages::YEARS.name), Fault::StageUnderYear);
    }
}
