//! Dissolves the stands into their quarters, the numbered blocks into which a forest is divided.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::geometry::{Rings, Shape, Xy};
use crate::model::Stand;

/// A hole or an island that is narrower than this, on the whole, is a crack between stands.
const CRACK_M: f64 = 2.0;

pub struct Quarter {
    pub name: String,
    pub shape: Shape,
    pub stand_count: usize,
}

/// Returns the quarters in the order of their numbers. A stand without a polygon belongs to none.
pub fn quarters(stands: &[Stand]) -> Vec<Quarter> {
    let mut members = BTreeMap::<_, Vec<&Shape>>::new();
    for stand in stands {
        if let Some(name) = stand.quarter.as_deref()
            && !stand.shape.polygons.is_empty()
        {
            // Sorting by length first puts 9 before 10.
            members
                .entry((name.len(), name))
                .or_default()
                .push(&stand.shape);
        }
    }
    let dissolved = |((_, name), shapes): ((usize, &str), Vec<&Shape>)| {
        let mut pieces =
            Rings::together(shapes.iter().map(|shape| Rings::of(&shape.polygons))).merged();
        // The first ring of a piece is its outline, and the others are holes.
        pieces.retain(|Rings(rings)| is_wide(&rings[0]));
        for Rings(rings) in &mut pieces {
            rings.retain(|ring| is_wide(ring));
        }
        Quarter {
            name: name.into(),
            shape: Shape::area(pieces.into_iter().map(Rings::into_polygon).collect()),
            stand_count: shapes.len(),
        }
    };
    members.into_par_iter().map(dissolved).collect()
}

/// Tells whether a ring is wider than a crack. The mean width of a thin ring is twice its area over its
/// perimeter.
pub fn is_wide(ring: &[Xy]) -> bool {
    let outline = Rings(vec![ring.to_vec()]);
    2.0 * outline.area().abs() > CRACK_M * outline.perimeter()
}
