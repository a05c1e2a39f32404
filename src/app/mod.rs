//! Flags, commands, progress and exit status.

pub mod cli;
pub mod commands;
mod flag_values;
