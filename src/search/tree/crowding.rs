//! Holds a new road against the tree's other new roads, for the room that they need side by side.
//!
//! `terrain/room.rs` has the rule. The search does not yet know a road's class, so every road counts as having the
//! widest bed.

use super::layout::Layout;
use super::store::{NO_SLOT, Slot};
use super::surgery::Route;
use crate::geometry::{Bounds, Segment, Vector};
use crate::graph::stencil::LONGEST_CELLS;
use crate::graph::{Course, Node};
use crate::terrain::{Bed, RoadsNearby, Room, Station, Terrain};

/// Holds the new roads of a tree, but for the road of one joint.
pub struct Crowding<'t, const N: usize> {
    layout: Layout<'t, N>,
    terrain: &'t Terrain,
    width_m: f64,
    ignored: Slot,
}

impl<'t, const N: usize> Crowding<'t, N> {
    /// Returns `None` without a DEM, since no earth is moved then.
    pub fn of(layout: Layout<'t, N>) -> Option<Self> {
        let task = layout.tree.task;
        let terrain = task.terrain.filter(|terrain| terrain.heights.is_some())?;
        Some(Self {
            layout,
            terrain,
            width_m: task.rates.widest_bed_m(),
            ignored: NO_SLOT,
        })
    }

    /// Returns a node of a route that is yet to be laid, beside the first place where it would lack room.
    pub fn squeezed_node(&self, route: &Route) -> Option<Node> {
        let nodes = Vec::from_iter(route.steps.iter().map(|step| step.from).chain([route.end]));
        let mut first = 0;
        // A route may use given roads on its way, and each run of new road is checked by itself.
        for run in route
            .steps
            .chunk_by(|a, b| a.piece.is_new() == b.piece.is_new())
        {
            let run_nodes = &nodes[first..=first + run.len()];
            first += run.len();
            if !run[0].piece.is_new() {
                continue;
            }
            let mut line = Vec::new();
            let mut step_of_bed = Vec::new();
            for (step, ends) in run_nodes.windows(2).enumerate() {
                self.visit_road(ends[0], ends[1], run[step].course, &mut |bed, _| {
                    line.push(bed)
                });
                step_of_bed.resize(line.len(), step);
            }
            let ends = [run_nodes[0], run_nodes[run.len()]]
                .map(|node| Some(self.layout.tree.slot_at(node)? as usize));
            if let Some(squeeze) = self.room().squeeze_of(&line, ends, self) {
                let step = step_of_bed[squeeze.bed];
                let distance_m =
                    |node: &Node| self.layout.landscape.place(*node).distance(squeeze.at);
                // A joint cannot be avoided, so the other end of the piece is named instead.
                let free_ends = run_nodes[step..=step + 1]
                    .iter()
                    .filter(|&&node| !self.layout.tree.holds(node));
                let nearest = free_ends.min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)));
                return Some(*nearest.unwrap_or(&run_nodes[step]));
            }
        }
        None
    }

    /// Returns whether the road that leads on from a joint lacks room beside another.
    pub fn lacks_room_at(mut self, slot: Slot) -> bool {
        let tree = self.layout.tree;
        let joint = &tree[slot];
        let mut line = Vec::new();
        self.visit_road(
            joint.node,
            tree[joint.parent].node,
            joint.course,
            &mut |bed, _| line.push(bed),
        );
        self.ignored = slot;
        let ends = [slot, joint.parent].map(|end| Some(end as usize));
        self.room().squeeze_of(&line, ends, &self).is_some()
    }

    fn room(&self) -> Room {
        Room::with_margin(self.terrain.rules.batters)
    }

    /// Calls `visit` with each bed of the road between two nodes, and with its distance from the first. The road
    /// runs at one grade from the ground to the ground.
    fn visit_road(&self, from: Node, to: Node, course: Course, visit: &mut dyn FnMut(Bed, f64)) {
        let landscape = self.layout.landscape;
        let chord = landscape.segment(from, to);
        let [Some(from_m), Some(to_m)] = [chord.0, chord.1].map(|at| self.terrain.height(at))
        else {
            return;
        };
        let Course::Curve(curve) = course else {
            return visit(
                Bed {
                    segment: chord,
                    heights_m: [from_m, to_m],
                    width_m: self.width_m,
                },
                0.0,
            );
        };
        let curve = &landscape.lattice.curves[curve];
        let points = curve.laid(chord);
        let mut offset_m = 0.0;
        for (start, end) in points.clone().zip(points.skip(1)) {
            let segment = Segment(start, end);
            let ends_m = [offset_m, offset_m + segment.length()];
            let heights_m =
                ends_m.map(|along_m| from_m + (to_m - from_m) * along_m / curve.length_m);
            visit(
                Bed {
                    segment,
                    heights_m,
                    width_m: self.width_m,
                },
                offset_m,
            );
            offset_m = ends_m[1];
        }
    }
}

impl<const N: usize> RoadsNearby for Crowding<'_, N> {
    fn visit_beds(&self, bounds: Bounds, visit: &mut dyn FnMut(Bed, Station)) {
        let Layout { tree, landscape } = self.layout;
        let mut visit_joint = |slot: Slot| {
            let joint = &tree[slot];
            if slot != self.ignored {
                self.visit_road(
                    joint.node,
                    tree[joint.parent].node,
                    joint.course,
                    &mut |bed, offset_m| {
                        visit(
                            bed,
                            Station {
                                vertex: slot as usize,
                                offset_m,
                            },
                        )
                    },
                );
            }
        };
        let within_a_step = bounds.grown(LONGEST_CELLS * landscape.grid().cell_m);
        self.layout.scan_cells(within_a_step, |node, _, _| {
            if let Some(slot) = tree.slot_at(node)
                && let Course::Step(heading) = tree[slot].course
                && landscape
                    .segment(node, landscape.lattice.neighbour(node, heading.into()))
                    .bounds()
                    .overlaps(bounds)
            {
                visit_joint(slot);
            }
        });
        let off_grid = tree.off_grid.near_bounds(landscape, bounds);
        let mut starts = Vec::from_iter(
            off_grid
                .filter(|(_, piece_bounds)| piece_bounds.overlaps(bounds))
                .map(|(piece, _)| piece.from),
        );
        starts.sort_unstable();
        starts.dedup();
        starts
            .into_iter()
            .filter_map(|node| tree.slot_at(node))
            .for_each(visit_joint);
    }

    fn onward(&self, vertex: usize) -> Option<(usize, f64)> {
        let joint = &self.layout.tree[vertex as Slot];
        (joint.parent != NO_SLOT).then_some((joint.parent as usize, joint.piece.length_m))
    }
}
