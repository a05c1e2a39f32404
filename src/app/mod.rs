//! This room is the outside of the program: its flags, commands, progress bar and exit status, and
//! the functions of the library.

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
