//! Transforms single points for the files for the field.

use crate::geometry::Xy;
use crate::gis::crs::{Crs, Transform};
use crate::model::Lease;

/// Returns the transform from the lease's system to WGS 84, or `None` for local coordinates.
pub fn to_degrees(lease: &Lease) -> Option<Transform> {
    let working = Crs::of_lease(lease.ground()?)?;
    Transform::new(&working, &Crs::wgs84())
}

/// Returns the point in the other system, or as it is if there is no transform.
pub fn transformed(at: Xy, transform: Option<&Transform>) -> Xy {
    let mut points = [at];
    if let Some(transform) = transform {
        transform.apply(&mut points);
    }
    points[0]
}
