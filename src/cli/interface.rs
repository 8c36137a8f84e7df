//! `mellinfit` without a command.

use std::fs::File;
use std::io::{self, IsTerminal, stdin, stdout};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use super::{Options, SessionArgument, fit, output, predict, progress};
use crate::engine::{Job, Request, RunOverview, Status, Subject};
use crate::error::{Error, Result};
use crate::run::{Run, Store};
use crate::session::Session;
use crate::text::shell_word;
use crate::tui::{self, Appearance, Exit};

/// What a detached run prints goes to this file in its directory.
const LOG: &str = "log.txt";
/// With more bins than this, their table would bury the fit.
const MOST_BINS_LISTED: usize = 200;

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    appearance: Appearance,
    /// Compare the fit with these bundled densities, or this LHAPDF set
    #[arg(long, value_name = "NAME")]
    reference: Option<String>,
}

pub fn has_terminal() -> bool {
    stdin().is_terminal()
        && stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

pub fn execute(argument: &SessionArgument, flags: &Flags, options: &Options) -> Result<()> {
    let mut session = argument.load()?;
    let store = options.store(&session);
    if options.json || !has_terminal() {
        return headless(&session, &store, flags, options);
    }
    let is_busy = |survey: &RunOverview| {
        !survey.shards.is_empty() && survey.progress.state.is_active()
            || store.is_locked() == Some(true)
    };
    if let Some(survey) = RunOverview::take(&store).ok().flatten().filter(is_busy) {
        return watch(session, store, survey, flags, options);
    }
    let job = Job::open(&session, &store, Request::default())?;
    session.warnings.splice(0..0, job.damage.clone());
    show(session, &store, Subject::Live(job), flags, options)
}

/// Opens the interface on the work of other processes.
pub fn watch(
    session: Session,
    store: Store,
    survey: RunOverview,
    flags: &Flags,
    options: &Options,
) -> Result<()> {
    session.require_measurements()?;
    if let Some(loaded) = survey.stores.iter().find_map(|store| store.load().ok()?) {
        crate::analysis::require_same_physics(&session, &loaded.run, store.directory().display())?;
    }
    show(session, &store, Subject::Attached(store.clone(), survey), flags, options)
}

fn show(
    mut session: Session,
    store: &Store,
    subject: Subject,
    flags: &Flags,
    options: &Options,
) -> Result<()> {
    if let Some(name) = &flags.reference {
        fit::reference(&session, Some(name))?;
        let named = session.named_densities(name, "--reference")?;
        session.reference = Some((named.provenance.name, named.densities));
    }
    let session = Arc::new(session);
    let (exit, run) = tui::show(session.clone(), subject, store.directory(), flags.appearance)?;
    let Some(run) = run else { return Ok(()) };
    if exit == Exit::Detach && !run.goal.is_reached(&run) {
        let failed = |error| {
            Error::failed(
                store.directory().display(),
                format!("cannot go on in the background: {error}"),
                "the run is saved; go on with `mellinfit run`",
            )
        };
        hand_over(&session, store, &run, options).map_err(failed)?;
        output::note(format_args!(
            "The run goes on. Watch it with: mellinfit attach {}",
            shell_word(&store.directory().to_string_lossy())
        ));
    } else if run.events > 0 {
        output::note(progress::summary(&run, store));
    }
    Ok(())
}

/// Starts `mellinfit run` in a process group of its own, where the terminal's signals do not reach
/// it, and waits until it has taken the run over.
fn hand_over(session: &Session, store: &Store, run: &Run, options: &Options) -> io::Result<()> {
    let log = File::options().create(true).append(true).open(store.directory().join(LOG))?;
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("run").arg("--dir").arg(std::path::absolute(store.directory())?);
    command.args(run.goal.precision.map(|precision| format!("--precision={precision}")));
    command.args(options.threads.map(|threads| format!("--threads={threads}")));
    command.arg(session.absolute_argument());
    let mut child = command
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log)
        .process_group(0)
        .spawn()?;
    for _ in 0..500 {
        match child.try_wait()? {
            Some(status) if !status.success() => {
                return Err(io::Error::other(format!("see {LOG}")));
            }
            None if Status::recorded(store).is_none_or(|status| status.pid != child.id()) => {
                std::thread::sleep(Duration::from_millis(20));
            }
            _ => break,
        }
    }
    Ok(())
}

/// The interface's job: the run, its cross sections, and the fit if the session has one.
fn headless(session: &Session, store: &Store, flags: &Flags, options: &Options) -> Result<()> {
    let has_fit = !session.setup.model.free.is_empty();
    if has_fit {
        fit::check(session)?;
    }
    let run = progress::compute(session, store, Request::default())?;
    if !has_fit {
        return predict::show(session, &run, options, &predict::Extras::default());
    }
    if !options.json && session.bin_count() <= MOST_BINS_LISTED {
        predict::show(session, &run, options, &predict::Extras::default())?;
        output::print("")?;
    }
    let mut extras = fit::Extras::default();
    extras.reference.clone_from(&flags.reference);
    fit::show(session, &run, &extras, options)
}
