//! The command line.

mod attach;
mod bins;
mod boundaries;
mod closure;
mod converge;
mod densities;
mod evolve;
mod export;
mod fit;
mod fit_output;
mod flags;
mod import;
mod inspect;
mod interface;
mod manual;
mod merge;
mod output;
mod paper;
mod predict;
mod progress;
mod run;
mod runs;
mod sessions;
mod setup;
mod stability;
mod status;
mod steer;
mod submit;
mod values;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::analysis;
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::fit::CHECK_SCALE2;
use crate::run::{Run, Store};
use crate::session::{self, Session};
use crate::text;
use crate::text::number::{label, percent};

/// A projected set that is further than this from its original gets a warning.
const LARGEST_MISMATCH: f64 = 0.05;

/// The folder of the run directories, unless `--dir` says otherwise.
const RUNS: &str = "runs";
const EXIT_STATUS: &str =
    "0 done; 1 failed, or the fit did not converge; 2 bad usage or bad input.";

/// The proton's gluon density from jets in electron–proton collisions, at NLO.
///
/// Without a command, mellinfit opens its terminal interface and starts or resumes the session's
/// run. Without a terminal, it does the same job and prints the result.
#[derive(Parser)]
#[command(version, max_term_width = 100)]
#[command(
    after_help = format!("Exit status: {EXIT_STATUS}")
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    session: SessionArgument,
    #[command(flatten)]
    interface: interface::Flags,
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
    Fit(Box<fit::Arguments>),
    /// Show the inversion as a function of z_max, and try other contours
    Converge(converge::Arguments),
    /// Print x·f and αs at any scales
    Evolve(evolve::Arguments),
    /// Write tables, figures and a report, an LHAPDF set or PineAPPL grids
    Export(Box<export::Arguments>),
    /// Turn HEPData tables, or a data file of xFitter, Alpos or NNPDF, into our table
    Import(Box<import::Arguments>),
    /// Say what a fastNLO table, a PineAPPL grid, an LHAPDF set or a run holds
    Inspect(inspect::Arguments),
    /// List the bundled sessions, or write one to start from
    Sessions(sessions::Arguments),
    /// List all runs and sessions, live, and open one
    Runs(runs::Arguments),
    /// Open the interface on a run that another process or a cluster is working on
    Attach(attach::Arguments),
    /// Show where a run stands, or all runs in a folder
    Status(status::Arguments),
    /// Pause, resume, retarget or stop a live run
    Steer(steer::Arguments),
    /// Add runs of the same session, such as shards
    Merge(merge::Arguments),
    /// Run a session as a Slurm job array, or resubmit what is missing of one
    Submit(submit::Arguments),
    /// Show which ξ each bin probes, and what it adds to the fit; or choose the bins
    Bins(bins::Arguments),
    /// Fit pseudo-experiments, to test that the errors cover the truth
    Closure(closure::Arguments),
    /// Compute the three tables of Graudenz, Hampel, Vogt and Berger, beside theirs
    Paper(paper::Arguments),
    /// List the boundary moments h_an, and form bins as differences of boundaries
    Boundaries(boundaries::Arguments),
    /// Show the scatter over seeds, and the effect of spoiling one moment
    Stability(stability::Arguments),
    /// Print the script that completes commands in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Manual,
}

#[derive(Args)]
struct SessionArgument {
    /// A .ron file, or the name of a bundled session [default: h1-dijets]
    session: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
struct Options {
    /// The run directory [default: runs/<the session's file name, without .ron>]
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
        if let Some(input) =
            session.setup.input().filter(|_| !session.provenance.mismatches.is_empty())
        {
            let each = session.provenance.mismatches.iter().map(|own| {
                format!("{} {} ({})", own.name, percent(own.input), percent(own.evolved))
            });
            output::note(format_args!(
                "note: the largest differences from the set, at μ² = {} GeV² (and evolved to {CHECK_SCALE2} GeV²):\n  {}",
                label(input.scale2),
                each.collect::<Vec<_>>().join(", ")
            ));
        }
        if session.provenance.mismatches.iter().any(|own| own.evolved > LARGEST_MISMATCH) {
            output::warn(&Diagnostic::new(
                session.place("densities"),
                "this input does not follow its set well",
                "it will do as the start of a fit; for the set's own predictions, use Lhapdf(...)",
            ));
        }
        Ok(session)
    }

    fn require_no_misspelt_command(&self) -> Result<()> {
        let cli = Cli::command();
        let commands: Vec<_> = cli.get_subcommands().map(clap::Command::get_name).collect();
        let unknown =
            self.session.as_ref().filter(|path| !path.exists() && path.extension().is_none());
        let word = unknown
            .and_then(|path| path.to_str())
            .filter(|word| session::bundled_text(word).is_err());
        match word.and_then(|word| Some((word, text::nearest(word, &commands)?))) {
            Some((word, command)) if word.len().abs_diff(command.len()) <= 2 => {
                Err(Error::bad_input(
                    word,
                    "there is no such file, bundled session or command",
                    format!("did you mean `{command}`?"),
                ))
            }
            _ => Ok(()),
        }
    }
}

impl Options {
    fn store(&self, session: &Session) -> Store {
        Store::new(self.dir.clone().unwrap_or_else(|| Path::new(RUNS).join(&session.name)))
    }

    /// The directory that `--dir` gives, or that `argument` is, or that is the session's.
    fn existing_store(&self, argument: &SessionArgument) -> Store {
        let named = argument.session.as_deref().unwrap_or(session::DEFAULT.as_ref());
        let usual = || {
            if named.is_dir() {
                named.to_owned()
            } else if named.is_file() || named.extension().is_some_and(|end| end == "ron") {
                Path::new(RUNS).join(named.file_stem().unwrap_or_default())
            } else {
                // The dot in a name such as `h1-dijets-radius0.7` begins no extension.
                Path::new(RUNS).join(named.file_name().unwrap_or_default())
            }
        };
        Store::new(self.dir.clone().unwrap_or_else(usual))
    }

    /// The stored run, which must exist.
    fn stored_run(&self, session: &Session) -> Result<Run> {
        let store = self.store(session);
        status::warn_of_unmerged_shards(&store);
        analysis::stored_results(session, &store)?.map(output::with_warning).ok_or_else(|| {
            let directory = self
                .dir
                .as_ref()
                .map(|dir| format!(" --dir {}", dir.display()))
                .unwrap_or_default();
            let cure = format!("compute them with: mellinfit run {}{directory}", session.argument);
            Error::bad_input(store.directory().display(), "there are no moments stored here", cure)
        })
    }

    /// Prints one of the two forms of a result.
    fn print(
        &self,
        document: impl FnOnce() -> serde_json::Value,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        if self.json {
            output::print(format_args!("{:#}", document()))
        } else {
            output::print(text())
        }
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
        let options = &self.options;
        let Some(command) = self.command else {
            self.session.require_no_misspelt_command()?;
            return interface::execute(&self.session, &self.interface, options);
        };
        if let Some(early) = &self.session.session {
            let cure = "write the command first, as in: mellinfit run h1-dijets";
            return Err(Error::bad_input(
                early.display(),
                "the session stands before the command",
                cure,
            ));
        }
        match command {
            Command::Run(arguments) => arguments.execute(options),
            Command::Predict(arguments) => arguments.execute(options),
            Command::Fit(arguments) => arguments.execute(options),
            Command::Converge(arguments) => arguments.execute(options),
            Command::Evolve(arguments) => arguments.execute(options),
            Command::Export(arguments) => arguments.execute(options),
            Command::Import(arguments) => arguments.execute(options),
            Command::Inspect(arguments) => arguments.execute(options),
            Command::Sessions(arguments) => arguments.execute(options),
            Command::Completions { shell } => manual::completions(shell, options),
            Command::Manual => manual::manual(options),
            Command::Runs(arguments) => arguments.execute(options),
            Command::Attach(arguments) => arguments.execute(options),
            Command::Status(arguments) => arguments.execute(options),
            Command::Steer(arguments) => arguments.execute(options),
            Command::Merge(arguments) => arguments.execute(options),
            Command::Submit(arguments) => arguments.execute(options),
            Command::Bins(arguments) => arguments.execute(options),
            Command::Closure(arguments) => arguments.execute(options),
            Command::Paper(arguments) => paper::execute(&arguments, options),
            Command::Boundaries(arguments) => arguments.execute(options),
            Command::Stability(arguments) => arguments.execute(options),
        }
    }
}

/// Runs the `mellinfit` command with the arguments of this process.
pub fn main() -> ExitCode {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::error::panic_is_expected() {
            report_panic(panic);
        }
    }));
    match Cli::parse().execute() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let label = if error.kind() == ErrorKind::Stopped { "note" } else { "error" };
            output::note(format_args!("{label}: {}", flags::named(&error)));
            ExitCode::from(error.exit_status())
        }
    }
}

/// For the commands that are of no use without a Monte Carlo.
fn require_jets(session: &Session, cure: &str) -> Result<()> {
    if session.physics.bins() == 0 {
        let problem = "the session has no jets, and so no Monte Carlo";
        return Err(Error::bad_input(session.place("measurements"), problem, cure));
    }
    Ok(())
}
