//! Joins the parts that are cut into cutting areas, which a forester marks and a development plan lists.

use std::collections::{BTreeMap, BTreeSet};

use super::hauls::Haul;
use crate::model::{FellingMap, Lease, Season, Site};

/// Parts touch if they share a border of at least this length. Parts that meet at a corner do not.
const LEAST_BORDER_M: f64 = 5.0;

/// A cutting area is a set of touching parts of one year, season, section and quarter.
#[derive(Debug, Clone)]
pub struct CuttingArea {
    pub quarter: Option<String>,
    /// Areas are numbered from 1 within their quarter, in the order of their years. It is 0 until then.
    pub number: usize,
    /// This is the number of its section in the lease.
    pub section: Option<u16>,
    pub stage: usize,
    /// The year is 0 until the plan is dated.
    pub year: i64,
    pub season: Season,
    /// These are the places of its loads among the plan's hauls.
    pub hauls: Vec<usize>,
    pub area_ha: f64,
    /// This is the gross volume of its timber.
    pub stock_m3: f64,
    pub volume_m3: f64,
}

impl CuttingArea {
    /// Returns its quarter and its number, such as `12/3`. A stand of that quarter is named `12-3`.
    pub fn name(&self) -> String {
        match &self.quarter {
            Some(quarter) => format!("{quarter}/{}", self.number),
            None => self.number.to_string(),
        }
    }

    pub fn section_name<'a>(&self, lease: &'a Lease) -> Option<&'a str> {
        Some(&lease.sections[usize::from(self.section?)].name)
    }
}

/// Yields the area of each haul. The storeys of one outline lie on the same ground, so a part that several of
/// them have in one year and cutting area counts only for the first.
pub fn ground_areas_ha<'a>(
    hauls: impl IntoIterator<Item = &'a Haul>,
    lease: &Lease,
) -> impl Iterator<Item = f64> {
    let mut counted = BTreeSet::new();
    hauls.into_iter().map(move |haul| {
        let outline = lease.stands[haul.stand].storey_of.unwrap_or(haul.stand);
        let is_first = counted.insert((outline, haul.part, haul.year, haul.cutting_area));
        f64::from(is_first) * haul.area_ha
    })
}

/// Joins touching hauls of one stage, season, section and quarter. The calendar then gives each area one year.
pub fn undated(hauls: &[Haul], map: &FellingMap, lease: &Lease) -> Vec<CuttingArea> {
    let kind = |haul: &Haul| {
        let stand = &lease.stands[haul.stand];
        (haul.stage, haul.season, stand.section, &stand.quarter)
    };
    let haul_of = |load: usize| hauls.binary_search_by_key(&load, |haul| haul.load).ok();
    let mut touching = vec![Vec::new(); hauls.len()];
    for [load, other] in touching_loads(map, lease) {
        if let (Some(haul), Some(other)) = (haul_of(load), haul_of(other))
            && kind(&hauls[haul]) == kind(&hauls[other])
        {
            touching[haul].push(other);
            touching[other].push(haul);
        }
    }
    let mut is_taken = vec![false; hauls.len()];
    let mut areas = Vec::new();
    for first in 0..hauls.len() {
        let mut members = Vec::new();
        let mut waiting = vec![first];
        while let Some(haul) = waiting.pop() {
            if !std::mem::replace(&mut is_taken[haul], true) {
                members.push(haul);
                waiting.extend(&touching[haul]);
            }
        }
        if members.is_empty() {
            continue;
        }
        members.sort_unstable();
        let sum = |amount_of: &dyn Fn(&Haul) -> f64| {
            members.iter().map(|&haul| amount_of(&hauls[haul])).sum()
        };
        let (stage, season, section, quarter) = kind(&hauls[first]);
        areas.push(CuttingArea {
            quarter: quarter.clone(),
            number: 0,
            section,
            stage,
            year: 0,
            season,
            area_ha: ground_areas_ha(members.iter().map(|&haul| &hauls[haul]), lease).sum(),
            stock_m3: sum(&|haul| lease.stands[haul.stand].stock_of(haul.volume_m3)),
            volume_m3: sum(&|haul| haul.volume_m3),
            hauls: members,
        });
    }
    areas
}

/// Lists the pairs of loads that touch. On a link table all neighbours do.
fn touching_loads(map: &FellingMap, lease: &Lease) -> Vec<[usize; 2]> {
    if let Site::Links(_) = lease.site {
        let pairs_of = |load: usize| map.loads_near(load).map(move |other| [load, other]);
        return (0..map.load_count()).flat_map(pairs_of).collect();
    }
    let borders = map.shared_borders();
    borders
        .filter(|&(_, length_m)| length_m >= LEAST_BORDER_M)
        .map(|(pair, _)| pair)
        .collect()
}

/// Sorts dated areas by their years, numbers them within their quarters, and tells each haul its area.
pub fn number(areas: &mut [CuttingArea], hauls: &mut [Haul]) {
    areas.sort_by_key(|area| (area.year, area.hauls[0]));
    let mut counts = BTreeMap::<_, usize>::new();
    for (place, area) in areas.iter_mut().enumerate() {
        let count = counts.entry(area.quarter.clone()).or_default();
        *count += 1;
        area.number = *count;
        for &haul in &area.hauls {
            hauls[haul].cutting_area = Some(place);
        }
    }
}
