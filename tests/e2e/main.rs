//! Runs the real program in scratch folders.

mod alignment;
mod bad_input;
mod compatibility;
mod coordinates;
mod evaluate;
mod file_forms;
mod filters_and_keys;
mod fixed_and_premium;
mod harvest;
mod init_and_check;
mod lab;
mod languages;
mod methods;
mod mountains;
mod properties;
mod rasters;
mod routes;
mod safety;
mod scenarios;
mod species;
mod stored_start;
mod timber;
mod tracks_and_shapes;
mod true_words;
mod winter;
