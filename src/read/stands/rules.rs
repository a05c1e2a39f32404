//! Reads what the rules of the harvest need to know of each stand: its age, its section, and the limits of its
//! openings.

use super::terms::read_rows;
use crate::error::{Failure, Problems, Result, all_rows};
use crate::model::{Cell, Section, Stand, caps};
use crate::read::project::{Project, Value};
use crate::read::tables::table::AttributeTable;
use crate::read::tables::values::RowValues;
use crate::text::Fault;

/// No forest is older than this, so a greater age is a year or a code.
pub const OLDEST_YEARS: f64 = 1500.0;
/// These are the least limits of an opening. Anything less is in the wrong unit, or stands for none.
const LEAST_AREA_HA: f64 = 0.1;
const LEAST_WIDTH_M: f64 = 10.0;

/// Lists the values that this module reads.
pub fn values_of(project: &Project) -> impl Iterator<Item = &Value> {
    let spec = &project.stands;
    let of_stands = [
        &spec.section,
        &spec.age,
        &spec.min_age,
        &spec.inventory_year,
        &spec.area_ha,
    ];
    let of_felling = project.felling.iter().flat_map(|felling| {
        [&felling.max_area_ha]
            .into_iter()
            .chain(&felling.max_width_m)
    });
    of_stands.into_iter().flatten().chain(of_felling)
}

/// Sets the ages, the sections and the limits of the stands in these rows, and adds any faults to `problems`.
/// Returns the sections, with those that have an allowable cut first.
pub fn set(
    stands: &mut [Stand],
    rows: &[usize],
    table: &AttributeTable,
    project: &Project,
    problems: &mut Problems,
) -> Vec<Section> {
    let spec = &project.stands;
    let mut set_each = |value: Option<&Value>,
                        read: &dyn Fn(&RowValues, usize) -> Result<f64>,
                        set: &dyn Fn(&mut Stand, f64)| {
        let numbers = value.and_then(|value| problems.keep(read_rows(value, table, rows, read)));
        for (&row, number) in rows.iter().zip(numbers.into_iter().flatten()) {
            set(&mut stands[row], number);
        }
    };
    let age = |values: &RowValues, row| values.required_between(row, 0.0..=OLDEST_YEARS);
    set_each(spec.age.as_ref(), &age, &|stand, age| stand.age = Some(age));
    set_each(spec.min_age.as_ref(), &age, &|stand, age| {
        stand.min_age = Some(age)
    });
    let first_year = project.stages.year_of(0) as f64;
    set_each(
        spec.inventory_year.as_ref(),
        &|values, row| Ok(values.year(row)? as f64),
        &|stand, year| stand.age = stand.age.map(|age| age + first_year - year),
    );
    let at_least = |least: f64| {
        move |values: &RowValues, row| values.required_between(row, least..=caps::NUMBER)
    };
    set_each(spec.area_ha.as_ref(), &at_least(0.0), &|stand, area_ha| {
        stand.stated_area_ha = Some(area_ha)
    });
    if let Some(felling) = &project.felling {
        set_each(
            Some(&felling.max_area_ha),
            &at_least(LEAST_AREA_HA),
            &|stand, area_ha| stand.opening_limits.area_ha = area_ha,
        );
        set_each(
            felling.max_width_m.as_ref(),
            &at_least(LEAST_WIDTH_M),
            &|stand, width_m| stand.opening_limits.width_m = width_m,
        );
        if project.links.is_none() {
            problems.keep(require_areas(stands, rows, table));
        }
    }
    let sections = spec
        .section
        .as_ref()
        .and_then(|value| problems.keep(set_sections(stands, rows, table, value, project)));
    sections.unwrap_or_default()
}

/// Fails for a stand that is drawn as a point or a line, since its opening cannot be measured.
fn require_areas(stands: &[Stand], rows: &[usize], table: &AttributeTable) -> Result<()> {
    let check = |&row: &usize| {
        let shape = &stands[row].shape;
        if shape.is_empty() || shape.area_m2() > 0.0 {
            return Ok(());
        }
        Err(Failure::new(table.place(row), Fault::FellingWithoutArea))
    };
    all_rows(rows.iter().map(check)).map(drop)
}

/// Gives each stand the number of its section. Names match in any letter case. With an allowable cut by section,
/// every stand must be in a section that is listed there.
fn set_sections(
    stands: &mut [Stand],
    rows: &[usize],
    table: &AttributeTable,
    value: &Value,
    project: &Project,
) -> Result<Vec<Section>> {
    let normal = |name: &str| Cell::of_text(name).as_identifier();
    let listed = &project.section_cuts_m3;
    let of_listed = |(name, cut_m3): &(String, f64)| Section {
        name: name.clone(),
        allowable_cut_m3: Some(*cut_m3),
    };
    let mut sections = Vec::from_iter(listed.iter().map(of_listed));
    let mut normal_names = Vec::from_iter(listed.iter().map(|(name, _)| normal(name)));
    let values = RowValues::new(table, value)?;
    let set = |&row: &usize| {
        let name = values.text(row)?.unwrap_or_default();
        let normal_name = normal(&name);
        let mut number = normal_names.iter().position(|known| *known == normal_name);
        if number.is_none() && !listed.is_empty() {
            if name.is_empty() {
                let key = value.key.clone();
                let field = value.field().unwrap_or_default().into();
                return Err(values.error(row, Fault::EmptyValue { key, field }));
            }
            let known = Vec::from_iter(listed.iter().map(|(name, _)| name.as_str())).join(", ");
            return Err(values.error(row, Fault::SectionNotListed { name, known }));
        }
        if number.is_none() && !name.is_empty() {
            if sections.len() == caps::SECTIONS {
                return Err(values.error(
                    row,
                    Fault::TooManySections {
                        most: caps::SECTIONS,
                    },
                ));
            }
            number = Some(sections.len());
            normal_names.push(normal_name);
            sections.push(Section {
                name,
                allowable_cut_m3: None,
            });
        }
        stands[row].section = number.map(|number| number as u16);
        Ok(())
    };
    all_rows(rows.iter().map(set))?;
    Ok(sections)
}
