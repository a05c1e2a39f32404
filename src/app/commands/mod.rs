//! Each module here carries out a command, from its options to its files.

pub mod check;
pub mod compare;
pub mod editing;
pub mod example;
pub mod init;
pub mod plan;
pub mod scenarios;
