//! Each of these modules declares the keys of a table, or of a few that are alike, and reads them.

pub mod classes;
pub mod features;
pub mod felling;
pub mod general;
pub mod landings;
pub mod links;
pub mod rasters;
pub mod roads;
pub mod scenarios;
pub mod seasons;
pub mod skidding;
pub mod species;
pub mod stages;
pub mod stands;
pub mod terrain;
