//! GDAL and PROJ, as reading and writing both need them.

pub mod crs;
pub mod gdal_setup;
