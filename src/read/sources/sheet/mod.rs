//! Reads tables that people lay out by hand, in CSV or a workbook.
//!
//! `delimited` and `workbook` give the `rows` as they stand in the file. `header` finds the headings
//! among them, and `body` makes a table of the rest.

pub mod body;
pub mod delimited;
mod header;
pub mod open_document;
pub mod rows;
pub mod workbook;
