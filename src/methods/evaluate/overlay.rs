//! Lays the drawn roads over the parts of the stands.

use super::drawing::Drawing;
use crate::accounts::{Gauge, vertices_in_hairpins};
use crate::error::Result;
use crate::geometry::PointIndex;
use crate::graph::{Access, Graph, Node, Reach, access_of_loads};
use crate::methods::{preflight, stored};
use crate::model::{Ground, Lease};
use crate::terrain::{Parting, Terrain};

/// Roads that were not laid for the parts have some of them only partly in reach. Those are quartered this often.
const REFINEMENTS: usize = 3;

/// The drawn roads as a graph, with the loads that they can serve.
pub struct Overlay<'a> {
    pub drawing: Drawing<'a>,
    pub graph: Graph,
    pub parting: Parting,
    /// The nodes to which each load can be skidded, of those that have a way to a landing.
    pub access: Vec<Access>,
    /// Whether the roads are a plan that was made for these very parts.
    pub is_of_parts: bool,
    /// The nodes that have a way to a landing.
    connected: PointIndex,
}

impl<'a> Overlay<'a> {
    /// A plan of the project's own parts keeps them, so that it can be held against its edited copy. For any
    /// other roads the parts are refined, so that nearly all the timber in their reach can be cut.
    pub fn of_lease(lease: &Lease, ground: &'a Ground, terrain: &'a Terrain) -> Result<Self> {
        let lay_over = |mut parting: Parting| {
            // A drawn line need only come within snapping distance of a load, and its coordinates are rounded.
            for load in &mut parting.loads {
                let mut machine = lease.skidding.machines[usize::from(load.machine.number)];
                machine.reach_m = machine.reach_m.max(ground.snap_m);
                load.machine =
                    machine.allowing_for_shift(Gauge::DRAWN.rounding_m, ground.grid.cell_m);
            }
            Self::new(ground, terrain, parting)
        };
        let mut overlay = lay_over(preflight::check_on(lease, Some(terrain))?);
        // Under other slope classes the parts are others, even if most of their names still lie in reach.
        let stored_sizing = lease.start.as_ref().and_then(|start| start.sizing.as_ref());
        let may_be_of_parts = stored_sizing
            .zip(overlay.parting.sizing.as_ref())
            .is_none_or(|(stored, used)| stored.has_slope_classes_of(used));
        if may_be_of_parts && overlay.is_of_parts {
            return Ok(overlay);
        }
        // Roads that come without their summary do not say how their parts were sized.
        if may_be_of_parts && !overlay.drawing.stored_loads().is_empty() {
            let unscaled = lay_over(Parting::without_stored_scale(lease)?);
            if unscaled.is_of_parts {
                return Ok(unscaled);
            }
        }
        for _ in 0..REFINEMENTS {
            let parting = overlay
                .parting
                .refined(lease, |load| overlay.has_only_some_in_reach(load));
            overlay = lay_over(parting);
        }
        overlay.parting = overlay.parting.with_felling_map(lease);
        overlay.is_of_parts = false;
        Ok(overlay)
    }

    fn new(ground: &'a Ground, terrain: &'a Terrain, parting: Parting) -> Self {
        let drawing = Drawing::new(ground, terrain, &parting.loads);
        let graph = drawing.graph();
        let reach = Reach::new(&graph);
        let mut access = access_of_loads(&parting.loads, &graph, terrain);
        reach.restrict(&mut access);
        // No load is sent to a hairpin, but one that a plan has there stays, and is reported.
        let mut in_hairpins = vertices_in_hairpins(&drawing.tracks(), terrain);
        for stored_load in drawing.stored_loads() {
            in_hairpins.remove(&(stored_load.loading_point as usize));
        }
        for (access, load) in access.iter_mut().zip(&parting.loads) {
            if load.spread.is_some() {
                access.retain(|node| !in_hairpins.contains(&(node as usize)));
            }
        }
        let nodes = (0..graph.nodes() as Node).filter(|&node| reach.holds(node));
        let connected = PointIndex::new(nodes.filter_map(|node| Some((graph.place(node)?, node))));
        Self {
            is_of_parts: stored::is_of_parts(&drawing.stored_loads(), &parting),
            drawing,
            graph,
            parting,
            access,
            connected,
        }
    }

    fn has_only_some_in_reach(&self, number: usize) -> bool {
        let load = &self.parting.loads[number];
        let within_m = load.machine.reach_m + load.radius_m() / 2.0;
        self.access[number].is_empty()
            && self
                .connected
                .around(load.centre, within_m)
                .next()
                .is_some()
    }
}
