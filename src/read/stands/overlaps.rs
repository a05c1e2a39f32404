//! Finds the stands that lie on the same ground, so that no timber counts twice in silence.
//!
//! Two features with nearly one outline and the same timber are one stand that was drawn twice.
//! With different timber they may be its storeys, so both stay, as do stands that overlap in part.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::geometry::{BoxIndex, Rings};
use crate::model::{Notes, Stand};
use crate::read::sources::join::JoinMatch;
use crate::text::{Amount, Warning, first_few};

/// Two outlines are one if they share this much of the larger.
const SAME_OUTLINE: f64 = 0.9;
/// An overlap is a mere slip of the hand along a border unless it is this large, this share of the
/// smaller stand, and on average this wide.
const LEAST_OVERLAP_M2: f64 = 100.0;
const LEAST_OVERLAP_SHARE: f64 = 0.01;
const LEAST_OVERLAP_WIDTH_M: f64 = 5.0;

/// These two stands share so much ground. The earlier comes first.
struct Overlap {
    rows: [usize; 2],
    area_m2: f64,
}

/// Takes the timber away from each stand that repeats an earlier one, and warns of those, of
/// storeys and of other overlaps. `shared_volumes` is given if features divide a joined volume.
pub fn count_timber_once(
    stands: &mut [Stand],
    shared_volumes: Option<&[JoinMatch]>,
    file: &str,
    notes: &mut Notes,
) {
    let (groups, overlaps) = by_outline(stands);
    for group in groups.iter().filter(|group| group.len() > 1) {
        if let Some(matches) = shared_volumes {
            // Each drawing of one joined row has got a part of its volume, which the first takes back.
            let is_same_row =
                |earlier: usize, later: usize| matches[earlier].rows == matches[later].rows;
            for (original, twin) in repeats(group, is_same_row) {
                stands[original].stock_m3 += stands[twin].stock_m3;
                stands[original].volume_m3 += stands[twin].volume_m3;
                stands[twin].make_twin_of(original);
            }
        }
        let stocked = Vec::from_iter(
            group
                .iter()
                .copied()
                .filter(|&row| stands[row].twin_of.is_none()),
        );
        for (original, twin) in repeats(&stocked, |earlier, later| {
            stands[earlier].has_timber_of(&stands[later])
        }) {
            stands[twin].make_twin_of(original);
        }
        for &row in &group[1..] {
            // A point has no ground to share.
            if stands[row].twin_of.is_none() && !stands[row].shape.polygons.is_empty() {
                stands[row].storey_of = Some(group[0]);
            }
        }
    }
    let file = || file.to_string();
    let ids_of = |is_meant: fn(&Stand) -> bool| {
        Vec::from_iter(
            stands
                .iter()
                .filter(|stand| is_meant(stand))
                .map(|stand| &stand.id),
        )
    };
    let twins = ids_of(|stand| stand.twin_of.is_some());
    if !twins.is_empty() {
        notes.warn(Warning::StandsTwice {
            file: file(),
            count: twins.len(),
            few: first_few(twins),
        });
    }
    let storeys = ids_of(|stand| stand.storey_of.is_some());
    if !storeys.is_empty() {
        notes.warn(Warning::OutlinesRepeated {
            file: file(),
            count: storeys.len(),
            few: first_few(storeys),
        });
    }
    if !overlaps.is_empty() {
        let names = |overlap: &Overlap| overlap.rows.map(|row| stands[row].id.as_str()).join(" + ");
        notes.warn(Warning::StandsOverlap {
            file: file(),
            count: overlaps.len(),
            few: first_few(overlaps.iter().map(names)),
            area_ha: Amount(
                overlaps.iter().map(|overlap| overlap.area_m2 / 1e4).sum(),
                2,
            ),
        });
    }
}

/// Returns each row that repeats an earlier one, after the first that it repeats.
fn repeats(rows: &[usize], is_repeat: impl Fn(usize, usize) -> bool) -> Vec<(usize, usize)> {
    let mut originals = Vec::new();
    let mut repeats = Vec::new();
    for &row in rows {
        match originals.iter().find(|&&original| is_repeat(original, row)) {
            Some(&original) => repeats.push((original, row)),
            None => originals.push(row),
        }
    }
    repeats
}

/// Groups the rows of the stands with timber by their outlines, and returns the overlaps between
/// the groups, the largest first. Points are in one group if they have one place and one number.
fn by_outline(stands: &[Stand]) -> (Vec<Vec<usize>>, Vec<Overlap>) {
    let mut groups = vec![Vec::new(); stands.len()];
    let mut first_rows = FxHashMap::default();
    for (row, stand) in stands.iter().enumerate() {
        if stand.volume_m3 > 0.0 && !stand.shape.is_empty() {
            let number = stand
                .shape
                .polygons
                .is_empty()
                .then_some((&stand.quarter, &stand.id));
            groups[*first_rows
                .entry((stand.shape.fingerprint(), number))
                .or_insert(row)]
            .push(row);
        }
    }
    let outlines = Vec::from_iter(stands.iter().zip(&groups).map(|(stand, group)| {
        if group.is_empty() {
            Rings::default()
        } else {
            Rings::of(&stand.shape.polygons)
        }
    }));
    let mut overlaps = overlaps_of(&outlines);
    for &Overlap {
        rows: [earlier, later],
        area_m2,
    } in &overlaps
    {
        let larger_m2 = outlines[earlier].area().max(outlines[later].area());
        if area_m2 >= SAME_OUTLINE * larger_m2 && !groups[earlier].is_empty() {
            let copies = std::mem::take(&mut groups[later]);
            groups[earlier].extend(copies);
            groups[earlier].sort_unstable();
        }
    }
    overlaps.retain(|overlap| overlap.rows.iter().all(|&row| !groups[row].is_empty()));
    overlaps.sort_by(|a, b| b.area_m2.total_cmp(&a.area_m2));
    (groups, overlaps)
}

/// Returns the overlaps that are more than a slip, in the order of their rows.
fn overlaps_of(outlines: &[Rings]) -> Vec<Overlap> {
    let bounds = Vec::from_iter(outlines.iter().map(Rings::bounds));
    let areas_m2 = Vec::from_iter(outlines.iter().map(Rings::area));
    let index = BoxIndex::new(bounds.iter().copied());
    let overlap = |rows @ [earlier, later]: [usize; 2]| {
        let smaller_m2 = areas_m2[earlier].min(areas_m2[later]);
        let least_m2 =
            (LEAST_OVERLAP_SHARE * smaller_m2).max(LEAST_OVERLAP_M2.min(smaller_m2 / 2.0));
        let window = bounds[earlier].intersection(bounds[later]);
        if window.size().x * window.size().y <= least_m2 {
            return None;
        }
        // Clipping to a box is far cheaper than a true intersection, and leaves that less to do.
        let [first, second] = rows.map(|row| outlines[row].within(window.grown(1.0)));
        if first.area().min(second.area()) <= least_m2 {
            return None;
        }
        let [shared, _] = first.split(&second);
        let shared = Rings::together(shared);
        let area_m2 = shared.area();
        let is_wide = 2.0 * area_m2 >= LEAST_OVERLAP_WIDTH_M * shared.perimeter()
            || 2.0 * area_m2 > smaller_m2;
        (area_m2 > least_m2 && is_wide).then_some(Overlap { rows, area_m2 })
    };
    let of_row = |earlier: usize| {
        let mut later_rows =
            Vec::from_iter(index.within(bounds[earlier]).filter(|&row| row > earlier));
        later_rows.sort_unstable();
        later_rows
            .into_iter()
            .filter_map(move |later| overlap([earlier, later]))
    };
    let rows = (0..outlines.len()).into_par_iter();
    rows.filter(|&row| !bounds[row].is_empty())
        .flat_map_iter(of_row)
        .collect()
}
