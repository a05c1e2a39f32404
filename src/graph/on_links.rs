//! The graph of a link table.

use super::{Graph, GraphBuilder, Load, Node};
use crate::geometry::Xy;
use crate::input::{Links, Stand};
use crate::rates::{Piece, Rates};

/// Restoration costs of links scale with the classes' restoration rates. Where the first class has
/// none to scale from, they scale with the construction rates instead.
pub fn rates_for_links(mut rates: Rates, links: &Links) -> Rates {
    if rates.classes[0].restore_per_km == 0.0 && links.links.iter().any(|link| link.restore_cost > Some(0.0)) {
        rates.classes.iter_mut().for_each(|class| class.restore_per_km = class.build_per_km);
    }
    rates
}

/// `stated` are the project's rates, and `rates` those of [`rates_for_links`].
pub fn graph_of_links(links: &Links, stands: &[Stand], stated: &Rates, rates: &Rates) -> (Graph, Vec<Load>) {
    let first = &rates.classes[0];
    let is_stand_in = stated.classes != rates.classes;
    let mut builder = GraphBuilder::listed(vec![Xy::zero(); links.nodes.len()]);
    for link in &links.links {
        let mut piece = match link.existing {
            Some(class) => Piece::existing_road(link.length_m, class, true),
            None => Piece::new_road(link.length_m, link.build_cost / first.build_per_km * 1e3, 0.0),
        };
        match link.restore_cost {
            Some(cost) if cost > 0.0 => piece.restore_m = cost / first.restore_per_km * 1e3,
            None if !is_stand_in => {}
            _ => piece.restore_m = 0.0,
        }
        builder.links.push((link.ends[0] as Node, link.ends[1] as Node, piece));
    }
    builder.roots = links.landings.iter().map(|&node| node as Node).collect();
    let load = |(number, stand): (usize, &Stand)| {
        let mut load = Load::of_stand(number, stand);
        load.set_access([links.stand_nodes[number] as Node]);
        load
    };
    (builder.build(), stands.iter().enumerate().filter(|(_, stand)| stand.volume_m3 > 0.0).map(load).collect())
}
