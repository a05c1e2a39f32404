//! This module declares the commands and their flags. Their help is in `locales/*/help.ftl`, under
//! the names of these variants and fields, so renaming one renames its entry too.

use std::path::PathBuf;

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};

use super::options::Options;
use crate::methods::{Effort, Method};
use crate::text::Language;
use crate::write::Output;

#[derive(Parser)]
#[command(
    version,
    disable_help_flag = true,
    disable_version_flag = true,
    disable_help_subcommand = true
)]
/// This is the whole command line: one command, and the flags that every command takes.
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[arg(long, global = true, value_name = "CHOICE", display_order = SHOWN_LAST)]
    pub lang: Option<Language>,
    #[arg(long, short, global = true, display_order = SHOWN_LAST)]
    pub verbose: bool,
    #[arg(long, global = true, display_order = SHOWN_LAST)]
    pub json: bool,
    #[arg(long, short, global = true, action = ArgAction::Help, display_order = SHOWN_LAST)]
    help: Option<bool>,
    #[arg(long, short = 'V', action = ArgAction::Version, display_order = SHOWN_LAST)]
    version: Option<bool>,
}

/// This display order puts the flags that all commands share at the end of each command's help.
const SHOWN_LAST: usize = 100;

#[derive(Subcommand)]
pub enum Command {
    Plan {
        #[command(flatten)]
        run: RunFlags,
        #[arg(long, value_enum, default_value_t, value_name = "CHOICE")]
        method: Method,
        #[command(flatten)]
        search: SearchFlags,
        #[arg(long, value_name = "DIR")]
        from: Option<PathBuf>,
    },
    Check {
        #[command(flatten)]
        project: ProjectFlags,
    },
    Init {
        #[command(flatten)]
        layers: InitFlags,
        #[arg(long = "out", value_name = "FILE", default_value = "project.toml")]
        file: PathBuf,
    },
    Compare {
        #[command(flatten)]
        run: RunFlags,
        #[command(flatten)]
        search: SearchFlags,
        #[arg(long)]
        shortest_paths: bool,
    },
    Scenarios {
        #[command(flatten)]
        run: RunFlags,
        #[command(flatten)]
        search: SearchFlags,
    },
    Evaluate {
        #[command(flatten)]
        run: RunFlags,
        #[arg(long, value_name = "FILE")]
        network: PathBuf,
        #[arg(long = "layer", value_name = "NAME")]
        network_layer: Option<String>,
        #[arg(long, value_name = "DIR")]
        against: Option<PathBuf>,
    },
    Example {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    Keys,
    Fields {
        #[arg(value_name = "FILE")]
        source: PathBuf,
        #[arg(long = "layer", value_name = "NAME")]
        source_layer: Option<String>,
        #[arg(long, value_name = "NAME")]
        encoding: Option<String>,
    },
    Edit {
        project: PathBuf,
        #[arg(long)]
        patch: bool,
    },
    Help {
        #[arg(value_name = "COMMAND")]
        topic: Option<String>,
    },
    // For packagers: the man page, or a shell's completions.
    #[command(hide = true)]
    Generate {
        #[arg(value_enum)]
        what: Generated,
    },
}

/// These are the files that `lesovoz generate` can print: the man page, or a shell's completions.
#[derive(Clone, Copy, ValueEnum)]
pub enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
}

/// These flags name the project file, and the keys that are overridden in it.
#[derive(Args)]
pub struct ProjectFlags {
    pub project: PathBuf,
    #[arg(long = "set", value_name = "ASSIGNMENT")]
    pub overrides: Vec<String>,
}

/// These flags are shared by the commands that write a plan.
#[derive(Args)]
pub struct RunFlags {
    #[command(flatten)]
    pub project: ProjectFlags,
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    #[arg(long, value_enum, value_delimiter = ',', value_name = "KINDS")]
    only: Vec<Output>,
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=512))]
    threads: Option<u16>,
    #[arg(long, short)]
    pub quiet: bool,
    #[arg(long)]
    pub progress_lines: bool,
}

/// These flags steer the search of the default method.
#[derive(Args)]
pub struct SearchFlags {
    #[arg(long, value_enum, default_value_t, value_name = "CHOICE")]
    effort: Effort,
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
}

/// These flags name the layers from which `lesovoz init` writes a project.
#[derive(Debug, Args)]
pub struct InitFlags {
    #[arg(long, value_name = "FILE")]
    pub stands: PathBuf,
    #[arg(long, value_name = "NAME")]
    pub layer: Option<String>,
    #[arg(
        long,
        alias = "landing",
        value_name = "LANDING",
        allow_hyphen_values = true
    )]
    pub landings: Vec<String>,
    #[arg(long, value_name = "FILE")]
    pub roads: Option<PathBuf>,
    #[arg(long, value_name = "FILE")]
    pub fixed_roads: Vec<PathBuf>,
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub dem: Vec<PathBuf>,
    #[arg(long, value_name = "FILE")]
    pub rivers: Vec<PathBuf>,
    #[arg(long, value_name = "FILE")]
    pub bogs: Vec<PathBuf>,
    #[arg(long, value_name = "FILE")]
    pub zones: Vec<PathBuf>,
    #[arg(long, value_name = "FILE")]
    pub no_go: Vec<PathBuf>,
    #[arg(long, value_name = "FILE")]
    pub no_cut: Vec<PathBuf>,
    #[arg(long)]
    pub winter: bool,
}

impl Command {
    /// Returns the flags of a command that writes a plan, and `None` for any other command.
    pub fn run_flags(&self) -> Option<&RunFlags> {
        match self {
            Self::Plan { run, .. }
            | Self::Compare { run, .. }
            | Self::Scenarios { run, .. }
            | Self::Evaluate { run, .. } => Some(run),
            _ => None,
        }
    }

    /// Returns the flags of a command that reads a project's data, and `None` for any other
    /// command.
    pub fn project_flags(&self) -> Option<&ProjectFlags> {
        match self {
            Self::Check { project } => Some(project),
            _ => self.run_flags().map(|run| &run.project),
        }
    }
}

impl RunFlags {
    /// Returns the options that these flags set, with the defaults for the search.
    pub fn options(&self) -> Options {
        Options {
            threads: self.threads.unwrap_or(0).into(),
            overrides: self.project.overrides.clone(),
            only: self.only.clone(),
            ..Options::default()
        }
    }

    /// Returns the options that these flags and those of the search set together.
    pub fn options_with(&self, search: &SearchFlags) -> Options {
        Options {
            effort: search.effort,
            seed: search.seed,
            ..self.options()
        }
    }
}
