//! The command line.

mod evolve;
mod fit;
mod interface;
mod output;
mod predict;
mod progress;
mod run;
mod values;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use crate::error::{Error, Result};
use crate::run::Store;
use crate::session::{self, Session};

/// The proton's gluon density from jets in electron–proton collisions, at NLO.
///
/// Without a command, mellinfit opens its terminal interface and starts or resumes the session's
/// run. Without a terminal, it does the same job and prints the result.
#[derive(Parser)]
#[command(version, max_term_width = 100)]
#[command(
    after_help = "Exit status: 0 done; 1 failed, or the fit did not converge; 2 bad usage or bad input."
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    session: SessionArgument,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    /// Compute the moments without the interface, or go on with a stored run
    Run(run::Arguments),
    /// Print cross sections from the stored moments
    Predict(predict::Arguments),
    /// Fit the densities to the data, first running whatever moments are missing
    Fit(fit::Arguments),
    /// Print x·f and αs at any scales
    Evolve(evolve::Arguments),
}

#[derive(Args)]
struct SessionArgument {
    /// A .ron file, or the name of a bundled session [default: h1-dijets]
    session: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
struct Options {
    /// The run directory [default: runs/<name of the session>]
    #[arg(long, global = true)]
    dir: Option<PathBuf>,
    /// Print one JSON document; progress goes to standard error
    #[arg(long, global = true)]
    json: bool,
    /// The number of threads [default: every core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl SessionArgument {
    /// Loads the session and shows its warnings.
    fn load(&self) -> Result<Session> {
        let session = Session::load(self.session.as_deref().unwrap_or(session::DEFAULT.as_ref()))?;
        session.warnings.iter().for_each(output::warn);
        Ok(session)
    }
}

impl Options {
    fn store(&self, session: &Session) -> Store {
        Store::new(self.dir.clone().unwrap_or_else(|| session.default_directory()))
    }
}

impl Cli {
    fn execute(self) -> Result<()> {
        let threads = self.options.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().map_err(|error| {
            Error::failed(
                "--threads",
                format!("cannot start the threads: {error}"),
                "ask for fewer",
            )
        })?;
        match (self.command, &self.session.session) {
            (None, _) => interface::execute(&self.session, &self.options),
            (Some(_), Some(early)) => Err(Error::bad_input(
                early.display(),
                "the session stands before the command",
                "write the command first, as in: mellinfit run h1-dijets",
            )),
            (Some(Command::Run(arguments)), _) => arguments.execute(&self.options),
            (Some(Command::Predict(arguments)), _) => arguments.execute(&self.options),
            (Some(Command::Fit(arguments)), _) => arguments.execute(&self.options),
            (Some(Command::Evolve(arguments)), _) => arguments.execute(&self.options),
        }
    }
}

/// Runs the `mellinfit` command with the arguments of this process.
pub fn main() -> ExitCode {
    match Cli::parse().execute() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error}"));
            ExitCode::from(error.exit_status())
        }
    }
}
