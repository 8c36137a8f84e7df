//! A run without the interface: a progress bar on a terminal, an occasional line in a log.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

use super::{output, status};
use crate::analysis;
use crate::engine::{self, Job, Request, Snapshot};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::report;
use crate::run::{Goal, Run, Store};
use crate::session::Session;
use crate::text::Printable;
use crate::text::number::{clock, percent};

const STEPS: u64 = 1000;

/// Makes each of `signals` set `flag`, instead of ending the process.
pub fn catch(signals: &[std::ffi::c_int], flag: &Arc<AtomicBool>) -> Result<()> {
    let registered = signals
        .iter()
        .try_for_each(|&signal| signal_hook::flag::register(signal, flag.clone()).map(drop));
    registered.map_err(|error| {
        Error::failed("mellinfit", format!("cannot handle signals: {error}"), "try again")
    })
}

/// Where a run stands, and where it is kept.
pub fn summary(run: &Run, store: &Store) -> String {
    format!(
        "{} in {} · worst error {} · stored in {}",
        report::events(run.events),
        clock(run.seconds),
        percent(run.worst_error()),
        Printable(&store.directory().to_string_lossy())
    )
}

/// Says that `run` has ended before its goal.
pub fn stopped(run: &Run, store: &Store) -> Diagnostic {
    Diagnostic::new(
        store.directory().display(),
        format!("stopped after {}, which are saved", report::events(run.events)),
        "the same command goes on from there",
    )
}

/// Runs the Monte Carlo to its goal, for a command that cannot do with less.
pub fn compute(session: &Session, store: &Store, request: Request) -> Result<Run> {
    let run = compute_until_stopped(session, store, Job::open(session, store, request)?)?;
    if !run.goal.is_reached(&run) {
        return Err(Error::new(ErrorKind::Stopped, stopped(&run, store)));
    }
    Ok(run)
}

/// Runs the Monte Carlo to its goal, or until its owner steers it to stop. A signal ends the whole
/// command, so that a script does not go on as if the run were done.
pub fn compute_until_stopped(session: &Session, store: &Store, job: Job) -> Result<Run> {
    job.damage.iter().for_each(output::warn);
    let interrupted = Arc::<AtomicBool>::default();
    catch(&[SIGINT, SIGTERM], &interrupted)?;
    // A run outlives its terminal, and a limit on file sizes is an error like a full disk.
    catch(&[SIGHUP, SIGXFSZ], &Arc::default())?;

    let style = ProgressStyle::with_template("{bar:24} {wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(STEPS).with_style(style);
    let started = Instant::now();
    let mut next_line = Duration::from_secs(1);
    let show = |snapshot: &Snapshot| {
        let progress = &snapshot.progress;
        if !progress.state.is_active() {
            return;
        }
        bar.set_position((progress.share_done * STEPS as f64) as u64);
        bar.set_message(report::runs::progress(snapshot));
        if bar.is_hidden() && started.elapsed() >= next_line {
            output::note(format_args!(
                "{:3.0}% · {}",
                100.0 * progress.share_done,
                report::runs::progress(snapshot)
            ));
            next_line += next_line.min(Duration::from_mins(5));
        }
    };
    let work = || engine::run_headless(Arc::new(session.clone()), job, &interrupted, show);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    bar.finish_and_clear();

    let run = outcome.unwrap_or_else(|_| Err(engine::crashed()))?;
    if !run.goal.is_reached(&run) {
        if interrupted.load(Ordering::Relaxed) {
            return Err(Error::new(ErrorKind::Stopped, stopped(&run, store)));
        }
        return Ok(run);
    }
    status::warn_of_unmerged_shards(store);
    if run.events > 0 {
        output::note(summary(&run, store));
    }
    Ok(run)
}

pub fn note_if_coarse(session: &Session, run: &Run) {
    if !Goal::precision(session.precision).is_reached(run) {
        output::note(format_args!(
            "note: the stored moments have errors of up to {}; `mellinfit run` takes them to the session's {}",
            percent(run.worst_error()),
            report::target(session.precision)
        ));
    }
}

/// The stored run, if it is precise enough or is what the user last asked for; else a finished one.
pub fn complete_run(session: &Session, store: &Store) -> Result<Run> {
    match analysis::stored_run(session, store)?.map(output::with_warning) {
        Some(run)
            if Goal::precision(session.precision).is_reached(&run)
                || run.goal.is_reached(&run) && run.session_precision == session.precision =>
        {
            status::warn_of_unmerged_shards(store);
            note_if_coarse(session, &run);
            Ok(run)
        }
        _ => compute(session, store, Request::default()),
    }
}
