//! Answers what the files need to know of the lease's DEM.

use crate::geometry::{Raster, Xy};
use crate::model::Lease;

/// Returns the heights of the ground, or `None` for flat ground and for a link table.
pub fn dem(lease: &Lease) -> Option<&Raster> {
    lease.ground()?.heights.as_deref()
}

/// Tells whether the lease has a map but no DEM, so that it was planned as if it were flat.
pub fn is_flat(lease: &Lease) -> bool {
    lease.ground().is_some() && dem(lease).is_none()
}

/// Returns the height of the ground at a point, or `None` beyond the DEM and where it has no data.
pub fn ground_height_m(heights: &Raster, at: Xy) -> Option<f64> {
    heights.grid.cell_at(at)?;
    Some(heights.bilinear(at)).filter(|height_m| height_m.is_finite())
}
