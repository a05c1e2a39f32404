//! Measures the openings of a dated plan, year by year, and finds those that break the felling rules.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::hauls::Haul;
use super::violations::{Broken, Violation};
use crate::model::{FellingMap, Lease, Opening, Openings};
use crate::terrain::{Parting, map_without_limits};

/// Lists the openings of every year that hold a cut of that year, each with a haul of that year.
///
/// Without felling rules they are measured by the usual ones. There are then none on a link table.
pub fn of_plan<'a>(
    hauls: &'a [Haul],
    parting: &Parting,
    lease: &Lease,
) -> Vec<(Opening, &'a Haul)> {
    if let Some(map) = &parting.felling {
        let mut haul_of_plot = vec![None; map.load_count()];
        for haul in hauls {
            haul_of_plot[haul.load] = Some(haul);
        }
        return on_map(map, &haul_of_plot, lease);
    }
    let shapes = parting.shapes();
    let with_area = || {
        hauls
            .iter()
            .filter(|haul| haul.area_ha > 0.0 && !shapes.is_empty())
    };
    let map = map_without_limits(&Vec::from_iter(with_area().map(|haul| shapes[haul.load])));
    on_map(
        &Arc::new(map),
        &Vec::from_iter(with_area().map(Some)),
        lease,
    )
}

fn on_map<'a>(
    map: &Arc<FellingMap>,
    haul_of_plot: &[Option<&'a Haul>],
    lease: &Lease,
) -> Vec<(Opening, &'a Haul)> {
    let mut openings = Openings::by_year(map, &lease.stages, lease.rates.stage_count());
    let period_of = |haul: &Haul| (haul.year - lease.stages.year_of(0)) as usize;
    for (plot, haul) in haul_of_plot.iter().enumerate() {
        openings.set(plot, haul.map(period_of));
    }
    let periods = BTreeSet::from_iter(haul_of_plot.iter().flatten().copied().map(period_of));
    let all = periods
        .into_iter()
        .flat_map(|period| openings.fresh_in(period));
    // An opening starts with a load of its year.
    let with_haul = |opening: Opening| {
        let haul = haul_of_plot[opening.plots[0] as usize]?;
        Some((opening, haul))
    };
    all.filter_map(with_haul).collect()
}

/// Reports an opening that is too large or too wide, at the trail of one of its loads.
pub fn violation((opening, haul): &(Opening, &Haul)) -> Option<Violation> {
    let is_too_large = opening.is_too_large();
    (is_too_large || opening.is_too_wide).then(|| Violation {
        kind: Broken::Opening,
        line: vec![haul.trail.0, haul.trail.1],
        feature: haul.stand + 1,
        measure: is_too_large.then_some((opening.area_ha, opening.limits.area_ha)),
    })
}
