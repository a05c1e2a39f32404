//! Holds tiles that cover the same ground against each other. A folder of heights often has the
//! slope, the aspect or a hillshade beside them.

use super::tile::{RasterKind, Tile};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Xy};
use crate::gis::crs::{Crs, Transform};
use crate::model::Notes;
use crate::read::tables::numbers::median;
use crate::text::{Amount, Fault, Warning};

/// Two surveys of the same ground differ by less than the first, unless one is of the treetops or is
/// wrong, and by less than the second in any case. Factors differ in percent.
const DIFFERENT: f64 = 5.0;
const UNRELATED: f64 = 50.0;

/// `tiles` have their bounds in the working CRS. Where the user chose their order, the first may
/// overrule the others.
pub fn check(
    tiles: &[(&Tile, Bounds)],
    kind: RasterKind,
    is_ordered: bool,
    crs: Option<&Crs>,
    notes: &mut Notes,
) -> Result<()> {
    for (place, &(later, bounds)) in tiles.iter().enumerate() {
        for &(first, other) in tiles[..place].iter().filter(|own| own.1.overlaps(bounds)) {
            let differences = differences([first, later], bounds.intersection(other), kind, crs);
            let usual = median(differences).unwrap_or(0.0);
            let (file, other, is_height) = (first.name(), later.name(), kind != RasterKind::Factor);
            let by = Amount(usual, 0);
            if usual > UNRELATED && !is_ordered {
                return Err(Error::new(
                    file,
                    Fault::TilesDisagree {
                        other,
                        by,
                        is_height,
                    },
                ));
            } else if usual > DIFFERENT {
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

/// At some places of the bounds where both have a value.
fn differences(tiles: [&Tile; 2], bounds: Bounds, kind: RasterKind, crs: Option<&Crs>) -> Vec<f64> {
    let [first, second] = tiles.map(|tile| {
        let mut places = bounds
            .grown(-bounds.size().x.min(bounds.size().y) / 20.0)
            .lattice();
        match Transform::between(crs, tile.crs.as_ref()) {
            Some(transform) => transform.apply(&mut places),
            None => places.clear(),
        }
        let value = |at: Xy| tile.value_at(at).filter(|_| at.x.is_finite());
        places.into_iter().map(value).collect::<Vec<_>>()
    });
    let difference = |(a, b): (f32, f32)| match kind {
        RasterKind::Height { .. } => (a - b).abs(),
        RasterKind::Factor => 100.0 * (a - b).abs() / a.max(b).max(f32::MIN_POSITIVE),
    };
    let pairs = first.into_iter().zip(second).filter_map(|(a, b)| a.zip(b));
    pairs.map(|pair| difference(pair).into()).collect()
}
