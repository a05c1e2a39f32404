//! Flags, commands, progress and exit status.

mod answer;
mod arguments;
pub mod cli;
mod commands;
mod console;
mod flag_values;
mod help;
pub mod library;
pub mod options;
pub mod problem;
mod usage;
