//! The moves that change where roads run.

use rustc_hash::FxHashMap;

use super::guide::in_cells;
use super::router::{Query, Route, Start};
use super::surgery::Part;
use super::tree::{Checkpoint, NO_SLOT, Slot};
use super::worker::{Move, Worker};
use crate::graph::Node;

/// How far along a loose branch other places to join it by are sought, in joints.
const BRANCH_REACH: std::ops::Range<usize> = 30..250;
/// How much farther than need be a heavy flow may look for roads with cheaper haul.
const LOOKOUT_CELLS: f32 = 60.0;
/// A shake may cost this share more than what it tore down, before it is polished.
const SHAKE_SLACK: f64 = 0.25;
/// Repairs of one move that may follow from each other.
const MOST_REPAIRS: usize = 12;

impl<const N: usize> Worker<'_, N> {
    fn start(&self, node: Node, cost: f64, is_on_branch: bool) -> Start {
        let graph = self.context.problem.graph;
        Start { node, at: in_cells(graph.grid(), graph.place(node)), cost: cost as f32, is_on_branch }
    }

    /// For a load, its loading points at the cost of skidding. For a branch, up to `reach` joints at
    /// the cost of turning the flow round toward them.
    fn starts(&self, part: Part, limit: f64, reach: usize) -> Vec<Start> {
        let (tree, problem) = (&self.tree, self.context.problem);
        match part {
            Part::Load(number) => {
                let (load, stage) = (&problem.loads[number], tree.berths[number].stage.unwrap_or(0));
                let per_m = problem.rates.skid_cost(load.volume_m3, 1.0) * problem.rates.discounts[stage as usize];
                load.nodes().map(|node| self.start(node, per_m * load.skid_m(problem.graph, node), false)).collect()
            }
            Part::Branch(top) => {
                let (mut found, mut next) = (vec![(top, 0.0)], 0);
                while let Some(&(slot, cost)) = found.get(next).filter(|_| found.len() < reach) {
                    let turned = |child: Slot| {
                        (child, cost + tree.cost_with(child, tree[top].flow - tree[child].flow) - tree[child].cost)
                    };
                    found.extend(tree.children(slot).map(turned).filter(|&(_, cost)| cost <= 2.0 * limit.abs()));
                    next += 1;
                }
                found.into_iter().map(|(slot, cost)| self.start(tree[slot].node, cost, true)).collect()
            }
        }
    }

    pub fn route_for(&mut self, part: Part, anchor: Slot, limit: f64) -> Option<Route> {
        // A repair that must succeed does not turn its branch round, which could need further repairs.
        let reach = if limit.is_finite() { self.random.usize(BRANCH_REACH) } else { 1 };
        let (starts, lookout) = (self.starts(part, limit, reach), LOOKOUT_CELLS * self.random.f32());
        self.router.route(
            self.context,
            &self.tree,
            &Query { starts: &starts, flow: self.tree.flow_of(part), anchor, limit, lookout },
        )
    }

    /// Joins a loose part to the tree, if that leaves the npv above `floor`.
    pub fn join(&mut self, part: Part, anchor: Slot, floor: f64) -> bool {
        // Short of the whole, so that the road just torn out is not found again.
        let budget = self.tree.totals.npv - floor;
        let route = self.route_for(part, anchor, budget * (1.0 - 2e-5 * budget.signum()));
        route.map(|route| self.tree.graft(part, &route, anchor)).is_some()
    }

    fn join_all(&mut self, parts: &[Part], anchor: Slot, floor: f64) -> bool {
        let joined = parts.iter().all(|&part| self.join(part, anchor, floor));
        self.tree.prune(anchor);
        joined
    }

    /// A junction that loses a branch, or whose flow is turned round, may be left as too sharp a
    /// bend. This reroutes the roads at such joints. With a `floor` of minus infinity it does not
    /// fail, but may give up timber.
    pub fn repair(&mut self, since: &Checkpoint<N>, floor: f64) -> bool {
        if self.context.problem.graph.turning.is_none() {
            return true;
        }
        let (mut next, mut repairs) = (since.touched, 0);
        while let Some(&node) = self.tree.touched.get(next) {
            let Some(slot) = self.tree.slot_at(node).filter(|&slot| !self.tree.is_drivable(slot, None)) else {
                next += 1;
                continue;
            };
            repairs += 1;
            let lightest = self
                .tree
                .children(slot)
                .min_by(|&a, &b| self.tree[a].flow.total().total_cmp(&self.tree[b].flow.total()));
            let (anchor, parts) = self.tree.tear(&self.tree.chain(lightest.unwrap_or(slot)), false);
            for part in parts {
                let is_looping =
                    repairs > MOST_REPAIRS + if floor.is_finite() { 0 } else { self.tree.berths.len() * MOST_REPAIRS };
                if is_looping || !self.join(part, anchor, floor) {
                    if floor.is_finite() {
                        return false;
                    }
                    self.tree.abandon(part, anchor);
                }
            }
            self.tree.prune(anchor);
        }
        true
    }

    pub fn reconnect(&mut self, slot: Slot) -> bool {
        if self.tree[slot].is_root {
            return false;
        }
        let start = self.tree.checkpoint();
        let (anchor, parts) = self.tree.tear(&self.tree.chain(slot), false);
        self.join_all(&parts, anchor, start.totals.npv) && self.repair(&start, start.totals.npv)
    }

    pub fn reskid(&mut self, load: usize) -> bool {
        let (start, anchor) = (self.tree.checkpoint(), self.tree.berths[load].slot);
        self.tree.set_berth(load, NO_SLOT);
        self.join_all(&[Part::Load(load)], anchor, start.totals.npv) && self.repair(&start, start.totals.npv)
    }

    /// The stretches that meet at a key joint.
    fn stretches_at(&self, slot: Slot) -> Vec<Vec<Slot>> {
        let own = Some(slot).filter(|&slot| !self.tree[slot].is_root);
        self.tree.children(slot).chain(own).map(|member| self.tree.chain(member)).collect()
    }

    /// Tears down up to `count` stretches that hang together, and returns the anchor, the loose
    /// parts in a random order with branches first, and the number of pieces.
    fn tear_around(&mut self, slot: Slot, count: usize) -> (Slot, Vec<Part>, usize) {
        let mut open = self.stretches_at(slot);
        let (mut region, mut taken) = (Vec::new(), 0);
        let own = open.len().min(3);
        while taken < count && !open.is_empty() {
            // The joint's own stretches go first.
            let choice = self.random.usize(..if taken < own { own - taken } else { open.len() });
            let chain = open.remove(choice);
            region.extend(&chain);
            taken += 1;
            for end in [chain[0], self.tree[chain[chain.len() - 1]].parent].into_iter().filter(|_| count > own) {
                let more: Vec<_> = self
                    .stretches_at(end)
                    .into_iter()
                    .filter(|other| !region.contains(&other[0]) && !open.contains(other))
                    .collect();
                open.extend(more);
            }
        }
        let (anchor, mut parts) = self.tree.tear(&region, true);
        self.random.shuffle(&mut parts);
        if self.random.bool() {
            parts.sort_by(|&a, &b| self.tree.flow_of(b).total().total_cmp(&self.tree.flow_of(a).total()));
        }
        parts.sort_by_key(|part| matches!(part, Part::Load(_)));
        (anchor, parts, region.len())
    }

    /// Builds a road to the place at which some of the parts best meet: where the costs of their
    /// roads to it, and of one road for all their timber from it, sum to the least.
    fn lay_to_meeting_place(&mut self, parts: &[Part], anchor: Slot, limit: f64, pieces: usize) -> Option<Slot> {
        let graph = self.context.problem.graph;
        let count = if graph.has_lattice() {
            (2 * pieces * pieces).clamp(60, 4000)
        } else {
            (12 * pieces * pieces).clamp(300, 4000)
        };
        let mut places: Vec<(Node, f32)> = Vec::new();
        let mut flow = super::flow::Flow::ZERO;
        for (index, &part) in parts.iter().enumerate() {
            let starts = self.starts(part, limit, 8);
            let reached = self.router.spread(
                self.context,
                &self.tree,
                &starts,
                self.tree.flow_of(part),
                limit,
                count + 2 * starts.len(),
            );
            flow = flow + self.tree.flow_of(part);
            let so_far: FxHashMap<_, _> = places.into_iter().collect();
            let with_others =
                |(node, cost): (Node, f32)| Some((node, cost + if index == 0 { 0.0 } else { *so_far.get(&node)? }));
            places = reached.into_iter().filter_map(with_others).collect();
            if places.is_empty() {
                return None;
            }
        }
        let starts: Vec<_> = places.into_iter().map(|(node, cost)| self.start(node, cost as f64, false)).collect();
        let route = self.router.route(
            self.context,
            &self.tree,
            &Query { starts: &starts, flow, anchor, limit, lookout: 10.0 },
        )?;
        let place = self.tree.lay(&route);
        self.tree.shift(flow, anchor, place);
        Some(place)
    }

    /// Rebuilds, with the first `together` parts led to one meeting place.
    fn join_by_meeting_place(
        &mut self,
        (anchor, parts, pieces): (Slot, Vec<Part>, usize),
        together: usize,
        floor: f64,
    ) -> bool {
        let (first, rest) = parts.split_at(together.min(parts.len()));
        let budget = self.tree.totals.npv - floor;
        let Some(place) = self.lay_to_meeting_place(first, anchor, budget * (1.0 - 1e-4), pieces) else { return false };
        // The anchor may be on the dead end that is pruned, once no timber enters there.
        let joined = first.iter().all(|&part| self.join(part, place, floor))
            && rest.iter().all(|&part| self.join(part, anchor, floor));
        if joined {
            self.tree.prune(place);
            self.tree.prune(anchor);
        }
        joined
    }

    pub fn move_junction(&mut self, slot: Slot) -> bool {
        let start = self.tree.checkpoint();
        let mut torn = self.tear_around(slot, 3);
        if torn.1.len() < 2 {
            return false;
        }
        self.random.shuffle(&mut torn.1[1..]);
        let together = self.random.usize(2..=3);
        self.join_by_meeting_place(torn, together, start.totals.npv) && self.repair(&start, start.totals.npv)
    }

    pub fn rebuild(&mut self, slot: Slot) -> bool {
        self.rebuild_within(slot, 7, 0.0)
    }

    /// A rebuild that is worse by up to `slack` of what was torn down is polished before it is judged.
    fn rebuild_within(&mut self, slot: Slot, most_stretches: usize, slack: f64) -> bool {
        let start = self.tree.checkpoint();
        let count = self.random.usize(2..=most_stretches);
        let (anchor, parts, _) = self.tear_around(slot, count);
        let floor = start.totals.npv - slack * (self.tree.totals.npv - start.totals.npv);
        if parts.is_empty() || !self.join_all(&parts, anchor, floor) || !self.repair(&start, floor) {
            return false;
        }
        self.router.link_bias.clear();
        if slack > 0.0 && self.tree.gain_since(&start) != 0.0 {
            self.polish(&start);
        }
        true
    }

    pub fn shake(&mut self, slot: Slot) -> bool {
        let start = self.tree.checkpoint();
        if self.decides_harvest && self.context.has_choice && self.random.u8(..3) == 0 {
            return self.upset_harvest(slot) && {
                self.polish(&start);
                true
            };
        }
        let links = &self.context.problem.graph.links;
        // Noise costs a pass over all links, and says nothing on roads that are already drawn.
        if self.context.problem.graph.is_link_table() && links.len() < 50_000 {
            self.steps += links.len() as u64 / 8;
            self.router.link_bias = links.iter().map(|_| 0.7 + 0.6 * self.random.f32()).collect();
        }
        let is_whole =
            self.rebuild_within(slot, if self.context.problem.graph.has_lattice() { 7 } else { 12 }, SHAKE_SLACK);
        self.router.link_bias.clear();
        is_whole
    }

    /// Local search on what has changed since the checkpoint, and on what that changes in turn.
    pub fn polish(&mut self, since: &Checkpoint<N>) {
        let mut seen = since.touched;
        while seen < self.tree.touched.len() {
            let mut nodes = self.tree.touched[seen..].to_vec();
            seen = self.tree.touched.len();
            nodes.sort_unstable();
            nodes.dedup();
            let keys = self.keys_near(&nodes);
            let mut moves = self.local_moves(&keys, true);
            if self.decides_harvest && self.context.has_choice && self.context.problem.graph.is_link_table() {
                moves.extend(self.harvest_moves_near(&keys));
            }
            moves.into_iter().for_each(|change: Move| _ = self.attempt(change));
        }
    }
}
