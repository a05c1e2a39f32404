//! The quarters, dissolved from their stands.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::geometry::{Rings, Shape, Xy};
use crate::model::Stand;

/// A hole or an island that is narrower than this, on the whole, is a crack between stands.
const CRACK_M: f64 = 2.0;

pub struct Quarter {
    pub name: String,
    pub shape: Shape,
    pub stands: usize,
}

/// In the order of their numbers.
pub fn quarters(stands: &[Stand]) -> Vec<Quarter> {
    let mut members = BTreeMap::<_, Vec<&Shape>>::new();
    for stand in stands
        .iter()
        .filter(|stand| !stand.shape.polygons.is_empty())
    {
        if let Some(name) = stand.quarter.as_deref() {
            members
                .entry((name.len(), name))
                .or_default()
                .push(&stand.shape);
        }
    }
    let dissolved = |((_, name), shapes): ((usize, &str), Vec<&Shape>)| {
        let mut pieces =
            Rings::together(shapes.iter().map(|shape| Rings::of(&shape.polygons))).merged();
        pieces.retain(|piece| is_wide(&piece.0[0]));
        pieces
            .iter_mut()
            .for_each(|piece| piece.0.retain(|ring| is_wide(ring)));
        Quarter {
            name: name.into(),
            shape: Shape::area(pieces.into_iter().map(Rings::into_polygon).collect()),
            stands: shapes.len(),
        }
    };
    members.into_par_iter().map(dissolved).collect()
}

fn is_wide(ring: &[Xy]) -> bool {
    let own = Rings(vec![ring.to_vec()]);
    2.0 * own.area().abs() > CRACK_M * own.perimeter()
}
