//! Compares tiles that cover the same ground, since a folder of heights often has the slope, the
//! aspect or a hillshade beside them.

use super::tile::{RasterKind, Tile};
use crate::error::{Failure, Result};
use crate::geometry::{Bounds, Xy};
use crate::gis::crs::{Crs, Transform};
use crate::model::Notes;
use crate::read::tables::numbers::median;
use crate::text::{Amount, Fault, Warning};

/// Two surveys of the same ground differ by less than this, unless one is of the treetops or is
/// wrong. Heights differ in metres, and factors in percent.
const DIFFERENT: f64 = 5.0;
/// Tiles that differ by more than this do not show the same thing at all.
const UNRELATED: f64 = 50.0;

/// Warns of each two tiles whose median difference is over `DIFFERENT`. It fails for one over
/// `UNRELATED`, unless the user chose their order, and so may mean the first to overrule the other.
/// The tiles come with their bounds in the working CRS.
pub fn check(
    tiles: &[(&Tile, Bounds)],
    kind: RasterKind,
    is_ordered: bool,
    crs: Option<&Crs>,
    notes: &mut Notes,
) -> Result<()> {
    let is_height = kind != RasterKind::Factor;
    for (index, &(later, later_bounds)) in tiles.iter().enumerate() {
        for &(earlier, earlier_bounds) in &tiles[..index] {
            if !earlier_bounds.overlaps(later_bounds) {
                continue;
            }
            let shared = later_bounds.intersection(earlier_bounds);
            let difference =
                median(differences([earlier, later], shared, kind, crs)).unwrap_or(0.0);
            let file = earlier.name();
            let other = later.name();
            let by = Amount(difference, 0);
            if difference > UNRELATED && !is_ordered {
                return Err(Failure::new(
                    file,
                    Fault::TilesDisagree {
                        other,
                        by,
                        is_height,
                    },
                ));
            } else if difference > DIFFERENT {
                notes.warn(Warning::TilesDiffer {
                    file,
                    other,
                    by,
                    is_height,
                });
            }
        }
    }
    Ok(())
}

/// Samples both tiles on a lattice a little inside the bounds, and returns their differences at the
/// points where both have a value.
fn differences(tiles: [&Tile; 2], bounds: Bounds, kind: RasterKind, crs: Option<&Crs>) -> Vec<f64> {
    let inner = bounds.grown(-bounds.size().x.min(bounds.size().y) / 20.0);
    let [first, second] = tiles.map(|tile| {
        let Some(to_tile) = Transform::between(crs, tile.crs.as_ref()) else {
            return Vec::new();
        };
        let mut points = inner.lattice();
        to_tile.apply(&mut points);
        let value = |at: Xy| {
            if at.x.is_finite() {
                tile.value_at(at)
            } else {
                None
            }
        };
        points.into_iter().map(value).collect()
    });
    let difference = |(a, b): (f32, f32)| match kind {
        RasterKind::Height { .. } => (a - b).abs(),
        RasterKind::Factor => 100.0 * (a - b).abs() / a.max(b).max(f32::MIN_POSITIVE),
    };
    let pairs = first.into_iter().zip(second).filter_map(|(a, b)| a.zip(b));
    pairs.map(|pair| difference(pair).into()).collect()
}
