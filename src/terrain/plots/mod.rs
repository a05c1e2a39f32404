//! Measures how the parts of a lease lie to each other, which is what the felling rules ask about.
//!
//! A *plot* is the part of a load, or a recent cut. The result is a [`FellingMap`], after which no rule needs
//! any geometry.

mod areas;
mod circles;
mod outlines;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use crate::geometry::{Rings, Shape};
use crate::model::{
    Border, FellingMap, FellingRules, Lease, LinkTable, Load, OpeningLimits, Plot, RecentCut,
};
use areas::PlotAreas;

/// A lease gets lists of wide circles for at most this many widths. Any other is held to the next narrower.
const MOST_WIDTHS: usize = 8;

/// Maps the loads of a lease on the ground, given the shape of each.
pub fn map_of_ground(
    rules: FellingRules,
    shapes: &[&Shape],
    limits: &[OpeningLimits],
    recent_cuts: &[RecentCut],
) -> FellingMap {
    let all_shapes = shapes
        .iter()
        .copied()
        .chain(recent_cuts.iter().map(|cut| &cut.shape));
    let areas = PlotAreas::new(all_shapes.map(|shape| Rings::of(&shape.polygons)).collect());
    let recent_years = recent_cuts.iter().map(|cut| cut.year).collect();
    let mut map = FellingMap::new(rules, plots(&areas, rules.gap_m, limits), recent_years);

    let outlines: Vec<_> = (0..areas.len())
        .into_par_iter()
        .map(|plot| outlines::outline_of(&areas, plot, shapes.len()))
        .collect();
    for (outline, load) in outlines[..shapes.len()].iter().zip(0..) {
        for (beyond, &length_m) in &outline.borders_m {
            let beyond = beyond.as_slice().into();
            map.add_border(Border {
                load,
                length_m,
                beyond,
            });
        }
    }
    let rim = Vec::from_iter(outlines.into_iter().flat_map(|outline| outline.rim));
    map.wide_circles = binding_widths(limits)
        .into_iter()
        .map(|width_m| circles::wide_circles(&areas, &map.plots, &rim, width_m))
        .collect();
    map
}

/// Maps some parts only as far as is needed to find their openings under the usual rules.
pub fn map_without_limits(shapes: &[&Shape]) -> FellingMap {
    let rules = FellingRules::USUAL;
    let areas = PlotAreas::new(
        shapes
            .iter()
            .map(|shape| Rings::of(&shape.polygons))
            .collect(),
    );
    FellingMap::new(rules, plots(&areas, rules.gap_m, &[]), Vec::new())
}

/// Maps the loads of a link table. Two stands at one node are neighbours, and no stand has a width or an edge.
pub fn map_of_links(
    rules: FellingRules,
    lease: &Lease,
    table: &LinkTable,
    loads: &[Load],
) -> FellingMap {
    let mut loads_at = vec![Vec::new(); table.nodes.len()];
    let mut plots = Vec::new();
    for (load, number) in loads.iter().zip(0..) {
        let stand = &lease.stands[load.stand];
        loads_at[table.stand_nodes[load.stand]].push(number);
        plots.push(Plot {
            area_ha: stand.area_ha(),
            limits: stand.opening_limits,
            ..Plot::default()
        });
    }
    let both_ways = table.neighbours.iter().flat_map(|&[a, b]| [[a, b], [b, a]]);
    for [node, other_node] in both_ways.chain((0..table.nodes.len()).map(|node| [node; 2])) {
        for &load in &loads_at[node] {
            let others = loads_at[other_node].iter().filter(|&&other| other != load);
            plots[load as usize].neighbours.extend(others);
        }
    }
    for plot in &mut plots {
        plot.neighbours.sort_unstable();
        plot.neighbours.dedup();
    }
    FellingMap::new(rules, plots, Vec::new())
}

/// Measures each plot. Those beyond the end of `limits` set none.
fn plots(areas: &PlotAreas, gap_m: f64, limits: &[OpeningLimits]) -> Vec<Plot> {
    let plot = |plot: usize| Plot {
        area_ha: areas.area_m2(plot) / 1e4,
        limits: limits.get(plot).copied().unwrap_or_default(),
        // Each pair is measured once, from its first plot.
        neighbours: areas.later_plots_within(plot, gap_m),
        stand_ins: areas.covering(plot),
    };
    let mut plots: Vec<_> = (0..areas.len()).into_par_iter().map(plot).collect();
    for first in (0..plots.len()).rev() {
        for later in plots[first].neighbours.clone() {
            plots[later as usize].neighbours.push(first as u32);
        }
    }
    plots
}

/// Lists the limits on the width that can bind before the limit on the area does, the narrowest first.
fn binding_widths(limits: &[OpeningLimits]) -> Vec<f64> {
    let can_bind = |limits: &&OpeningLimits| {
        std::f64::consts::FRAC_PI_4 * limits.width_m.powi(2) < 1e4 * limits.area_ha
    };
    let mut widths_m = Vec::from_iter(limits.iter().filter(can_bind).map(|limits| limits.width_m));
    widths_m.sort_by(f64::total_cmp);
    widths_m.dedup();
    let step = widths_m.len().div_ceil(MOST_WIDTHS).max(1);
    widths_m.into_iter().step_by(step).collect()
}
