//! Each module here carries out a command, from its options to its files.

pub mod check;
pub mod compare;
pub mod editing;
pub mod example;
mod example_machines;
pub mod init;
mod machine_shares;
pub mod plan;
pub mod scenarios;
