//! Turns GDAL's geometries into shapes, and cleans them: it repairs invalid areas, and smooths GPS
//! tracks and cuts them at their jumps.

pub mod gdal_geometry;
pub mod gps_jitter;
pub mod gps_jumps;
pub mod repair;
