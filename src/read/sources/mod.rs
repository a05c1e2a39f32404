//! Opens a vector layer or a table of any format. `open::read` is the way in: it picks the layer,
//! decodes its fields, applies the `join` and the `where` of the source, and reads its shapes.

mod balloons;
pub mod field_values;
mod filter;
mod gdal_fields;
mod gdal_layer;
pub mod join;
pub mod layer;
pub mod layer_choice;
pub mod open;
mod osm;
pub mod request;
mod selection;
pub mod sheet;
