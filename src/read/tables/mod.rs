//! Holds the decoded attributes of a source, and reads numbers, flags, seasons and classes from
//! their cells.

pub mod numbers;
pub mod spelling;
pub mod table;
pub mod totals;
pub mod typed_number;
pub mod units;
pub mod values;
