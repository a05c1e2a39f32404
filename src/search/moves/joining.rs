//! Joins what is loose to the tree, and mends the bends that a change leaves.

use crate::accounts::Remark;
use crate::model::Season;
use crate::search::route::{Origin, Query};
use crate::search::tree::{Checkpoint, Layout, Loose, NO_SLOT, Slot, Tree};
use crate::search::tuning::Switch;
use crate::search::worker::Worker;

/// A new road must be cheaper by this share, so that the one just torn out is not found again.
const SHORT_OF_THE_OLD_ROAD: f64 = 2e-5;

/// For a load, its loading points at the cost of skidding. For a branch, up to `reach` joints at
/// the cost of turning the flow round toward them.
pub fn origins<const N: usize>(
    tree: &Tree<N>,
    loose: Loose,
    limit: f64,
    reach: usize,
) -> Vec<Origin> {
    let (task, graph) = (tree.task, tree.task.graph);
    match loose {
        Loose::Load(number) => {
            let load = &task.loads[number];
            let per_m = task
                .rates
                .skid_cost_per_m(load, tree.stage_of(number).unwrap_or(0));
            task.access[number]
                .nodes()
                .map(|node| Origin::new(graph, node, per_m * graph.skid_m(load, node)))
                .collect()
        }
        Loose::Branch(top) => {
            let (mut found, mut next) = (vec![(top, 0.0)], 0);
            while let Some(&(slot, cost)) = found.get(next).filter(|_| found.len() < reach) {
                let turned = |child: Slot| {
                    (
                        child,
                        cost + tree.cost_turned(child, tree[top].flow - tree[child].flow)
                            - tree[child].cost,
                    )
                };
                // A cheaper way on may win back some of what turning costs, but hardly that much.
                found.extend(
                    tree.children(slot)
                        .map(turned)
                        .filter(|&(_, cost)| cost <= 2.0 * limit.abs()),
                );
                next += 1;
            }
            let start = |(slot, cost): (Slot, f64)| Origin {
                is_on_branch: true,
                ..Origin::new(graph, tree[slot].node, cost)
            };
            found.into_iter().map(start).collect()
        }
    }
}

/// Joins it to the tree, if that leaves the npv above `floor`.
pub fn join<const N: usize>(
    worker: &mut Worker<N>,
    loose: Loose,
    anchor: Slot,
    floor: f64,
) -> bool {
    let tuning = worker.tuning();
    let budget = worker.tree().npv() - floor;
    let limit = budget * (1.0 - SHORT_OF_THE_OLD_ROAD * budget.signum());
    // A repair that must succeed does not turn its branch round, which could need further repairs.
    let reach = if limit.is_finite() {
        let (fewest, most) = tuning.moves.branch_joints;
        worker.random().usize(fewest..most)
    } else {
        1
    };
    let (origins, lookout) = (
        origins(worker.tree(), loose, limit, reach),
        tuning.moves.lookout_cells * worker.random().f32(),
    );
    let flow = worker.tree().flow_of(loose);
    let has_two_seasons = worker.task().rates.has_winter_roads() && flow.season() == Season::Winter;
    let takes_second_best = has_two_seasons
        && limit.is_finite()
        && worker.random().u8(..tuning.routes.second_best_odds) == 0
        && tuning.is_on(Switch::SecondBestSeason);
    let route = worker.route(&Query {
        origins: &origins,
        flow,
        takes_second_best,
        anchor,
        limit,
        lookout,
    });
    route
        .map(|route| worker.tree_mut().graft(loose, &route, anchor))
        .is_some()
}

/// At whatever cost. If no road fits a branch, its parts are joined one by one. What is left stays standing.
pub fn join_by_all_means<const N: usize>(worker: &mut Worker<N>, loose: Loose, anchor: Slot) {
    join_or_split(worker, loose, anchor, worker.tuning().moves.most_splits);
}

fn join_or_split<const N: usize>(
    worker: &mut Worker<N>,
    loose: Loose,
    anchor: Slot,
    splits: usize,
) {
    if join(worker, loose, anchor, f64::NEG_INFINITY) {
        return;
    }
    let tree = worker.tree_mut();
    let top = match loose {
        Loose::Branch(top) if splits > 0 => top,
        Loose::Branch(_) => return tree.abandon(loose, anchor),
        Loose::Load(load) => {
            tree.abandon(loose, anchor);
            return worker.remark(load, Remark::NoRoad);
        }
    };
    let loads = Vec::from_iter(tree.loads_at(top));
    loads.iter().for_each(|&load| tree.assign(load, NO_SLOT));
    let mut parts = Vec::from_iter(loads.into_iter().map(Loose::Load));
    for child in Vec::from_iter(tree.children(top)) {
        parts.extend(tree.tear(&tree.stretch(child), false).1);
    }
    tree.remove_joint(top);
    parts.sort_by(|&a, &b| tree.flow_of(b).total().total_cmp(&tree.flow_of(a).total()));
    parts
        .into_iter()
        .for_each(|part| join_or_split(worker, part, anchor, splits - 1));
}

/// Joins each in turn, then clears away the anchor's dead end and repairs what has changed since `start`.
pub fn rejoin<const N: usize>(
    worker: &mut Worker<N>,
    all: &[Loose],
    anchor: Slot,
    start: &Checkpoint,
    floor: f64,
) -> bool {
    let joined = all.iter().all(|&loose| join(worker, loose, anchor, floor));
    worker.tree_mut().prune(anchor);
    joined && repair(worker, start, floor)
}

/// A junction that loses a branch, or whose flow is turned round, may be left as too sharp a
/// bend. This reroutes the roads at such joints. With a `floor` of minus infinity it does not
/// fail, but may give up timber.
pub fn repair<const N: usize>(worker: &mut Worker<N>, since: &Checkpoint, floor: f64) -> bool {
    let most_repairs = worker.tuning().moves.most_repairs
        * if floor.is_finite() {
            1
        } else {
            1 + worker.task().loads.len()
        };
    let (mut next, mut repairs) = (0, 0);
    while let tree = worker.tree()
        && let Some(layout) = Layout::of(tree)
        && let Some(&node) = tree.touched_since(since).get(next)
    {
        let Some(slot) = tree
            .slot_at(node)
            .filter(|&slot| !layout.is_drivable(slot, None))
        else {
            next += 1;
            continue;
        };
        repairs += 1;
        let lightest = tree
            .children(slot)
            .min_by(|&a, &b| tree[a].flow.total().total_cmp(&tree[b].flow.total()));
        let stretch = tree.stretch(lightest.unwrap_or(slot));
        let (anchor, all) = worker.tree_mut().tear(&stretch, false);
        for loose in all {
            match (floor.is_finite(), repairs > most_repairs) {
                (false, false) => join_by_all_means(worker, loose, anchor),
                (false, true) => worker.tree_mut().abandon(loose, anchor),
                (true, false) if join(worker, loose, anchor, floor) => {}
                (true, _) => return false,
            }
        }
        worker.tree_mut().prune(anchor);
    }
    true
}
