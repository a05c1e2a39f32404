//! Turns GDAL's geometries into shapes, and cleans them: it repairs invalid areas and smooths GPS
//! tracks.

pub mod gdal_geometry;
pub mod gps_jitter;
pub mod repair;
