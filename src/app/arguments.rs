//! The commands and their flags. Their help is in the catalogues, under the names of these fields.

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
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[arg(long, global = true, value_name = "CHOICE", display_order = LAST)]
    pub lang: Option<Language>,
    #[arg(long, short, global = true, display_order = LAST)]
    pub verbose: bool,
    #[arg(long, global = true, display_order = LAST)]
    pub json: bool,
    #[arg(long, short, global = true, action = ArgAction::Help, display_order = LAST)]
    help: Option<bool>,
    #[arg(long, short = 'V', action = ArgAction::Version, display_order = LAST)]
    version: Option<bool>,
}

/// The flags of every command follow each one's own.
const LAST: usize = 100;

#[derive(Subcommand)]
pub enum Command {
    Plan {
        #[command(flatten)]
        run: Run,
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
        layers: Layers,
        #[arg(long = "out", value_name = "FILE", default_value = "project.toml")]
        file: PathBuf,
    },
    Compare {
        #[command(flatten)]
        run: Run,
        #[command(flatten)]
        search: SearchFlags,
        #[arg(long)]
        shortest_paths: bool,
    },
    Scenarios {
        #[command(flatten)]
        run: Run,
        #[command(flatten)]
        search: SearchFlags,
    },
    Evaluate {
        #[command(flatten)]
        run: Run,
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

#[derive(Clone, Copy, ValueEnum)]
pub enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
}

#[derive(Args)]
pub struct ProjectFlags {
    pub project: PathBuf,
    #[arg(long = "set", value_name = "ASSIGNMENT")]
    pub overrides: Vec<String>,
}

#[derive(Args)]
pub struct Run {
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

#[derive(Args)]
pub struct SearchFlags {
    #[arg(long, value_enum, default_value_t, value_name = "CHOICE")]
    effort: Effort,
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
}

#[derive(Debug, Args)]
pub struct Layers {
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
    /// The flags of a command that runs a method.
    pub fn run(&self) -> Option<&Run> {
        match self {
            Self::Plan { run, .. }
            | Self::Compare { run, .. }
            | Self::Scenarios { run, .. }
            | Self::Evaluate { run, .. } => Some(run),
            _ => None,
        }
    }

    pub fn project(&self) -> Option<&ProjectFlags> {
        match self {
            Self::Check { project } => Some(project),
            _ => self.run().map(|run| &run.project),
        }
    }
}

impl Run {
    pub fn options(&self) -> Options {
        Options {
            threads: self.threads.unwrap_or(0).into(),
            overrides: self.project.overrides.clone(),
            only: self.only.clone(),
            ..Options::default()
        }
    }

    pub fn options_with(&self, search: &SearchFlags) -> Options {
        Options {
            effort: search.effort,
            seed: search.seed,
            ..self.options()
        }
    }
}
