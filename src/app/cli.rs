//! The command line.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::accounts::Summary;
use crate::app::commands::{self, Drawn, Options};
use crate::error::{Error, Result};
use crate::methods::Effort;
use crate::methods::Method;
use crate::progress::Progress;
use crate::write::terminal::printable;
use crate::write::{Output, abandon_and_exit};

const REQUIRED_UNREACHED: u8 = 3;
const INTERRUPTED: i32 = 130;

/// Designs logging road networks: which roads to build, when, of which class, and which stands pay to reach
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 done; 1 bad input or failure; 2 usage; 3 plan written, but a required stand could not be reached."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Design the road network
    Plan {
        #[command(flatten)]
        run: Run,
        /// How the network is designed
        #[arg(long, value_enum, default_value_t)]
        method: Method,
        #[command(flatten)]
        search: SearchFlags,
    },
    /// Read every input; print what was understood and every problem found
    Check {
        #[command(flatten)]
        project: ProjectFlags,
    },
    /// Write a commented project file, with fields guessed and each guess stated
    Init {
        #[command(flatten)]
        layers: commands::init::Layers,
        /// The project file to write; an existing one is never replaced
        #[arg(long, value_name = "FILE", default_value = "project.toml")]
        out: PathBuf,
    },
    /// Plan with every method, and compare them in one table
    Compare {
        #[command(flatten)]
        run: Run,
        #[command(flatten)]
        search: SearchFlags,
        /// Also time the seven shortest-path algorithms on the complete graph
        #[arg(long)]
        shortest_paths: bool,
    },
    /// Price a network that you drew or edited
    Evaluate {
        #[command(flatten)]
        run: Run,
        /// A line layer, such as an edited copy of a plan's roads
        #[arg(long, value_name = "FILE")]
        network: PathBuf,
        /// The layer, in a file that holds several [default: roads]
        #[arg(long, value_name = "NAME")]
        layer: Option<String>,
        /// The folder of a plan to compare with
        #[arg(long, value_name = "DIR")]
        against: Option<PathBuf>,
    },
    /// Write the demo project
    Example {
        /// The folder to write it into
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Print the man page or a shell's completions
    #[command(hide = true)]
    Generate {
        #[arg(value_enum)]
        what: Generated,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
}

#[derive(Args)]
struct ProjectFlags {
    /// The project file
    project: PathBuf,
    /// Override a project key, such as terrain.max_grade_pct=8; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    overrides: Vec<String>,
}

#[derive(Args)]
struct Run {
    #[command(flatten)]
    project: ProjectFlags,
    /// The folder for the results; only files that lesovoz wrote there are replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Write only these kinds of file, with commas between; summary.json is always written
    #[arg(long, value_enum, value_delimiter = ',', value_name = "KINDS")]
    only: Vec<Output>,
    /// The number of threads; the plan does not depend on it [default: all cores]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=512))]
    threads: Option<u16>,
    /// Print errors only
    #[arg(long, short)]
    quiet: bool,
    /// Report progress on standard error as lines "progress PERCENT STEP", for other programs
    #[arg(long)]
    progress_lines: bool,
}

#[derive(Args)]
struct SearchFlags {
    /// How much work the search may do
    #[arg(long, value_enum, default_value_t)]
    effort: Effort,
    /// The same input and seed give the same plan
    #[arg(long, default_value_t = Options::default().seed)]
    seed: u64,
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    // Without the handler Ctrl-C still leaves the earlier plan whole; it only says less.
    _ = ctrlc::set_handler(|| {
        complain("\nInterrupted. Any earlier plan is intact.");
        abandon_and_exit(INTERRUPTED)
    });
    execute(cli.command).unwrap_or_else(|error| {
        error
            .problems()
            .iter()
            .for_each(|problem| complain(&format!("error: {problem}")));
        ExitCode::FAILURE
    })
}

/// A closed pipe is no reason to fail a run whose files are written.
fn say(text: &str) {
    _ = std::io::stdout().write_all(printable(text).as_bytes());
}

fn complain(line: &str) {
    _ = writeln!(std::io::stderr(), "{}", printable(line));
}

fn execute(command: Command) -> Result<ExitCode> {
    match command {
        Command::Plan {
            run,
            method,
            search,
        } => {
            let options = Options {
                method,
                effort: search.effort,
                seed: search.seed,
                ..run.options()
            };
            return run.show(|progress| {
                commands::plan(&run.project.project, &run.out, &options, progress)
                    .map(|done| (done.text, done.summary))
            });
        }
        Command::Compare {
            run,
            search,
            shortest_paths,
        } => {
            let options = Options {
                effort: search.effort,
                seed: search.seed,
                ..run.options()
            };
            return run.show(|progress| {
                commands::compare::compare(
                    &run.project.project,
                    &run.out,
                    &options,
                    shortest_paths,
                    progress,
                )
            });
        }
        Command::Evaluate {
            run,
            network,
            layer,
            against,
        } => {
            let drawn = Drawn {
                file: &network,
                layer,
                against: against.as_deref(),
            };
            return run.show(|progress| {
                commands::evaluate(
                    &run.project.project,
                    drawn,
                    &run.out,
                    &run.options(),
                    progress,
                )
                .map(|done| (done.text, done.summary))
            });
        }
        Command::Check { project } => {
            let (text, verdict) = commands::check::check(&project.project, &project.overrides);
            say(&text);
            verdict?;
        }
        Command::Init { layers, out } => say(&commands::init::init(&layers, &out)?),
        Command::Example { folder } => {
            let project = commands::example::write_example(&folder)?;
            say(&format!(
                "Wrote the demo. Next: lesovoz plan {} --out {}\n",
                project.display(),
                folder.join("plan").display()
            ));
        }
        Command::Generate { what } => generate(what).map_err(|error| {
            Error::new(
                "standard output",
                error,
                "Send it to a file that can be written.",
            )
        })?,
    }
    Ok(ExitCode::SUCCESS)
}

fn generate(what: Generated) -> std::io::Result<()> {
    use clap_complete::Shell;
    let (mut command, mut text) = (Cli::command(), Vec::new());
    match what {
        Generated::Bash => clap_complete::generate(Shell::Bash, &mut command, "lesovoz", &mut text),
        Generated::Zsh => clap_complete::generate(Shell::Zsh, &mut command, "lesovoz", &mut text),
        Generated::Fish => clap_complete::generate(Shell::Fish, &mut command, "lesovoz", &mut text),
        Generated::Man => {
            // One page holds it all, so each command's options follow under its own name.
            let page = clap_mangen::Man::new(command.clone());
            page.render_title(&mut text)?;
            page.render_name_section(&mut text)?;
            page.render_synopsis_section(&mut text)?;
            for own in command.get_subcommands().filter(|own| !own.is_hide_set()) {
                let mut options = Vec::new();
                clap_mangen::Man::new(own.clone()).render_options_section(&mut options)?;
                let heading = format!(
                    ".SH \"lesovoz {}\"\n{}",
                    own.get_name(),
                    own.get_about().unwrap_or_default()
                );
                text.extend(
                    String::from_utf8_lossy(&options)
                        .replace(".SH OPTIONS", &heading)
                        .bytes(),
                );
            }
            page.render_extra_section(&mut text)?;
        }
    }
    std::io::stdout().write_all(&text)
}

impl Run {
    fn options(&self) -> Options {
        Options {
            threads: self.threads.unwrap_or(0).into(),
            overrides: self.project.overrides.clone(),
            only: self.only.clone(),
            ..Options::default()
        }
    }

    /// Runs the work under a progress bar, then prints its warnings and tables.
    fn show(&self, work: impl FnOnce(&Progress) -> Result<(String, Summary)>) -> Result<ExitCode> {
        let style = ProgressStyle::with_template("{bar:36} {percent:>3} %  {elapsed:>4}  {msg}")
            .expect("the template is sound");
        let bar = ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::hidden())
            .with_style(style);
        if !self.quiet && !self.progress_lines && std::io::stderr().is_terminal() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        let (shown, as_lines) = (bar.clone(), self.progress_lines);
        let outcome = work(&Progress::new(move |step, done| {
            let position = (1000.0 * done) as u64;
            if as_lines && (position / 10 != shown.position() / 10 || step != shown.message()) {
                complain(&format!("progress {} {step}", position / 10));
            }
            shown.set_position(position);
            shown.set_message(step.to_string());
        }));
        bar.finish_and_clear();
        let (text, summary) = outcome?;
        let is_short = summary.required_unreached > 0;
        if !self.quiet || is_short {
            summary
                .warnings
                .iter()
                .for_each(|warning| complain(&format!("warning: {warning}")));
        }
        if !self.quiet {
            say(&text);
        }
        Ok(if is_short {
            ExitCode::from(REQUIRED_UNREACHED)
        } else {
            ExitCode::SUCCESS
        })
    }
}
