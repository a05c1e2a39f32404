//! Compares the router with Dijkstra's algorithm over every way into every node, on random terrain.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use proptest::prelude::*;

use super::{Origin, Query, Router};
use crate::geometry::xy;
use crate::graph::stencil::headings_in;
use crate::graph::{Access, Course, Exit, Graph, Node, graph_of_terrain};
use crate::model::{GradeLimits, Load, Piece, Ray, Season, TerrainRules};
use crate::search::DEFAULT_TUNING;
use crate::search::context::Context;
use crate::search::task::Task;
use crate::search::tree::{Flow, NO_SLOT, Tree};
use crate::terrain::Terrain;
use crate::testing::{random_lease, seeded};

/// The flow is so small that the lowest class is best on any ground.
const VOLUME_M3: f64 = 5000.0;

/// Returns every step, curve and link from the node, each with the node at which it ends.
fn roads_from(graph: &Graph, node: Node) -> Vec<(Node, Piece, Course)> {
    let lattice = &graph.landscape().unwrap().lattice;
    let step = |heading| {
        (
            lattice.neighbour(node, heading),
            lattice.piece(node, heading),
            Course::Step(heading as u8),
        )
    };
    let curve = |exit: &Exit| {
        (
            lattice.curves.end(node, exit.curve),
            lattice.curve_piece(node, exit),
            Course::Curve(exit.curve),
        )
    };
    let links = graph
        .links
        .from(node)
        .iter()
        .map(|link| (link.to, link.piece, Course::Link));
    let steps = headings_in(lattice.open_headings(node)).map(step);
    steps
        .chain(lattice.curves.from(node).iter().map(curve))
        .chain(links)
        .collect()
}

/// Describes the piece that led to a node, in a form that can be sorted and hashed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct WayIn {
    /// These are the bits of the x and y of the direction back along the piece.
    direction_bits: [u64; 2],
    is_new: bool,
}

impl WayIn {
    fn ray(self) -> Ray {
        let [x, y] = self.direction_bits.map(f64::from_bits);
        let piece = Piece {
            existing: if self.is_new { None } else { Some(0) },
            ..Piece::NONE
        };
        Ray::along(xy(x, y), &piece)
    }
}

/// Returns the least cost from the start to a landing, or `None` if no road leads there. Where there is
/// a turning radius, a state is a node with the piece that led to it.
fn dijkstra(graph: &Graph, start: Node, price: impl Fn(&Piece) -> f64) -> Option<f64> {
    let landscape = graph.landscape().unwrap();
    let turning = landscape.lattice.turning;
    // The bits of costs that are not negative sort as the costs do.
    let mut queue = BinaryHeap::from([Reverse((0, start, None::<WayIn>))]);
    let mut settled = HashSet::new();
    while let Some(Reverse((cost_bits, node, way_in))) = queue.pop() {
        let cost_so_far = f64::from_bits(cost_bits);
        if graph.roots.contains(&node) {
            return Some(cost_so_far);
        }
        if !settled.insert((node, turning.and(way_in))) {
            continue;
        }
        let ray_back = way_in.map(WayIn::ray);
        for (to, piece, course) in roads_from(graph, node) {
            let onward = Ray::along(landscape.leaving(node, to, course), &piece);
            let cost = cost_so_far + price(&piece);
            if cost.is_finite()
                && turning
                    .is_none_or(|turning| turning.allows_vertex(Some(onward), ray_back.into_iter()))
            {
                let back = landscape.leaving(to, node, course.reversed());
                let next_way_in = WayIn {
                    direction_bits: [back.x, back.y].map(f64::to_bits),
                    is_new: piece.is_new(),
                };
                queue.push(Reverse((cost.to_bits(), to, Some(next_way_in))));
            }
        }
    }
    None
}

/// Returns the share by which the router's road is dearer than the cheapest, or `None` if there is no road.
fn excess(seed: u64, radius_m: f64, is_guided: bool) -> Option<f64> {
    let mut lease = random_lease(seed, 0);
    let limits = GradeLimits::new(4.0, seed.is_multiple_of(2).then_some(3.0));
    for class in &mut lease.rates.classes {
        class.limits = limits;
    }
    lease.terrain = TerrainRules {
        min_radius_m: radius_m,
        ..lease.terrain.for_classes(&[limits])
    };
    let terrain = Terrain::of_lease(&lease).unwrap();
    let graph = &graph_of_terrain(&terrain, lease.ground().unwrap(), &[], &[]).0;
    let start = fastrand::Rng::with_seed(!seed).u32(..terrain.grid.cells() as Node);
    let loads = &[Load::default()];
    let access = &[Access::at(start)];
    let task = Task {
        tuning: &DEFAULT_TUNING,
        graph,
        loads,
        access,
        terrain: None,
        rates: &lease.rates,
        felling: None,
    };
    let flow = Flow::<4>::single(0, VOLUME_M3, Season::Summer);
    let price = |piece: &Piece| lease.rates.allowed_cost(piece, &flow.traffic(&lease.rates));

    let mut router = Router::new(graph);
    if !is_guided {
        // Any bias switches the guide off, and this one changes no cost.
        router.link_bias = Some(vec![1.0; graph.links.all().len()]);
    }
    let origins = &[Origin::new(graph, start, 0.0)];
    let query = Query {
        origins,
        flow,
        anchor: NO_SLOT,
        limit: f64::INFINITY,
        lookout: 30.0,
    };
    let route = router.route(&Context::new(task), &Tree::new(task), &query);
    let found = route.map(|route| {
        route
            .steps
            .iter()
            .map(|step| price(&step.piece))
            .sum::<f64>()
    });
    let least = dijkstra(graph, start, price);
    assert_eq!(found.is_some(), least.is_some());
    Some(found? / least? - 1.0)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn without_guide_or_radius_the_router_is_exact(seed: u64) {
        let excess = excess(seed, 0.0, false).unwrap_or(0.0);
        prop_assert!(excess.abs() < 1e-5, "{}", excess);
    }

    /// On open ground a node keeps only its cheapest label, which may face the wrong way.
    #[test]
    fn with_a_radius_the_router_is_nearly_exact(seed: u64) {
        let excess = excess(seed, 20.0, false).unwrap_or(0.0);
        prop_assert!((-1e-5..0.01).contains(&excess), "{}", excess);
    }

    /// The guide takes all ground for the median, and raises its estimates by a tenth if a route is needed.
    #[test]
    fn with_the_guide_a_route_is_less_than_a_tenth_dearer(seed: u64) {
        let excess = excess(seed, 20.0, true).unwrap_or(0.0);
        prop_assert!((-1e-5..0.1).contains(&excess), "{}", excess);
    }
}
