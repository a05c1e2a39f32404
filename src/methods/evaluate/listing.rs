//! The loads that a plan's roads list in their field `loading`.

use super::drawing::Drawing;
use crate::graph::{Access, Node};
use crate::model::{Listed, Load};
use crate::search::Task;
use crate::terrain::Parting;

/// An edit moves some loading points. With fewer than this share in place, the plan had other parts:
/// it is of another release, or of other skidding rules.
const IN_PLACE: f64 = 0.8;

/// Each listed load, with its loading point.
fn entries(drawing: &Drawing) -> impl Iterator<Item = (Node, Listed)> {
    drawing
        .starts()
        .flat_map(|(drawn, start)| drawn.loading.iter().map(move |&entry| (start, entry)))
}

/// Whether the lines are a plan that was made for these parts.
pub fn is_of_parts(drawing: &Drawing, parting: &Parting, access: &[Access]) -> bool {
    let is_in_place = |(start, Listed { stand, part, .. }): &(Node, Listed)| {
        parting
            .loads_of(*stand)
            .nth(*part)
            .is_some_and(|load| access[load].holds(*start))
    };
    entries(drawing).filter(is_in_place).count() as f64 > IN_PLACE * entries(drawing).count() as f64
}

/// Keeps the loads from roads that the plan builds after their stage. A load that has no other waits.
fn keep_stages_of_roads(
    drawing: &Drawing,
    loads: &mut [Load],
    access: &mut [Access],
    stages: usize,
) {
    let built_in = drawing.stages_of_nodes();
    let stage_at = |node: Node| {
        built_in
            .get(&node)
            .copied()
            .filter(|&stage| stage < stages)
            .unwrap_or(0)
    };
    for (load, access) in loads.iter_mut().zip(access).filter(|own| !own.0.required) {
        load.stage = load
            .stage
            .max(access.nodes().map(stage_at).min().unwrap_or(0));
        *access = access
            .nodes()
            .filter(|&node| stage_at(node) <= load.stage)
            .collect();
    }
}

/// Holds each listed load to its loading point, stage and season, if the project still allows them. Where the
/// plan had other parts, the nearest part of the stand takes the place of each, and the rest of the
/// stand keeps its stage.
pub fn as_the_plan_had_them(
    task: Task,
    parting: &Parting,
    drawing: &Drawing,
    is_of_parts: bool,
) -> (Vec<Load>, Vec<Access>) {
    let (mut loads, mut access) = (task.loads.to_vec(), task.access.to_vec());
    let mut is_held = vec![false; loads.len()];
    for (
        start,
        Listed {
            stand,
            part,
            stage,
            season,
        },
    ) in entries(drawing)
    {
        let fits = |&number: &usize| {
            let load = &task.loads[number];
            let may_wait = !load.required && (load.stage..task.rates.stages()).contains(&stage);
            !is_held[number] && (stage == load.stage || may_wait)
        };
        let has_it_in_reach = |&number: &usize| task.access[number].holds(start);
        let skid_m = |number: usize| task.graph.skid_m(&task.loads[number], start);
        let own = parting.loads_of(stand);
        let held = match is_of_parts {
            true => own.clone().nth(part).filter(fits).filter(has_it_in_reach),
            false => {
                own.clone()
                    .filter(fits)
                    .for_each(|number| loads[number].stage = stage);
                own.filter(fits)
                    .filter(has_it_in_reach)
                    .min_by(|&a, &b| skid_m(a).total_cmp(&skid_m(b)))
            }
        };
        if let Some(number) = held {
            (loads[number].stage, loads[number].required) = (stage, true);
            let load = &mut loads[number];
            load.season = load
                .season
                .or(season.filter(|_| task.rates.is_flexible(load)));
            (access[number], is_held[number]) = (Access::at(start), true);
        }
    }
    if !is_of_parts {
        keep_stages_of_roads(drawing, &mut loads, &mut access, task.rates.stages());
    }
    (loads, access)
}
