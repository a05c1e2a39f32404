//! This room wraps what reading and writing both need of GDAL and PROJ.

pub mod crs;
pub mod gdal_setup;
