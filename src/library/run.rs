//! Running the Monte Carlo, in memory or in a directory.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Error, Progress, Result, Session, require};
use crate::analysis::{self, Analysis};
use crate::engine::{self, Job, Request};
use crate::error::{self, Diagnostic, ErrorKind};
use crate::report;
use crate::run::{Run, Store};
use crate::text::number::percent;

/// When the Monte Carlo stops.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// When every bin's relative error is at most this.
    Precision(f64),
    /// After this many events, rounded up to whole batches.
    Events(u64),
    /// After this many more seconds.
    Seconds(f64),
}

/// How to run the Monte Carlo. By default it runs in memory, with the session's seed, to the
/// session's precision.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RunOptions {
    request: Request,
    directory: Option<PathBuf>,
}

impl RunOptions {
    /// Replaces the session's precision. With goals of several kinds, the run stops at the first that
    /// it reaches.
    #[must_use]
    pub fn goal(mut self, goal: Goal) -> Self {
        match goal {
            Goal::Precision(precision) => self.request.precision = Some(precision),
            Goal::Events(events) => self.request.events = Some(events),
            Goal::Seconds(seconds) => self.request.seconds = Some(seconds),
        }
        self
    }

    /// Chooses the random stream of a new run.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.request.seed = Some(seed);
        self
    }

    /// Keeps checkpoints in a run directory, and goes on from the run that is there. The commands can
    /// watch, steer and use such a run.
    #[must_use]
    pub fn directory(mut self, directory: impl Into<PathBuf>) -> Self {
        self.directory = Some(directory.into());
        self
    }

    fn check(&self) -> Result<()> {
        let Request { precision, events, seconds, .. } = self.request;
        require(
            precision.is_none_or(|precision| 0.0 < precision && precision < 1.0),
            "precision",
            "it cannot be reached",
            "give a fraction between 0 and 1: 0.005 is half a per cent",
        )?;
        require(events != Some(0), "events", "there would be none", "give at least one")?;
        require(
            seconds.is_none_or(|seconds| 0.0 < seconds && seconds <= 1e9),
            "seconds",
            "the time is out of range",
            "give a positive number, up to 1e9",
        )
    }
}

/// The result of the Monte Carlo. It serves for any densities, αs, scale factors and contour. A clone
/// is cheap.
#[derive(Clone)]
pub struct Moments {
    pub(super) run: Arc<Run>,
    damage: Option<Diagnostic>,
}

impl Moments {
    /// The number of events behind them.
    pub fn events(&self) -> u64 {
        self.run.events
    }

    /// Says so if the latest checkpoint was damaged, and the one before it was used.
    pub fn warnings(&self) -> Vec<String> {
        self.damage.iter().map(ToString::to_string).collect()
    }
}

impl std::fmt::Debug for Moments {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Moments").field("events", &self.events()).finish_non_exhaustive()
    }
}

/// `7.45 M events · worst error 0.50%`
impl std::fmt::Display for Moments {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.events() {
            0 => f.write_str("no events"),
            events => {
                let worst = percent(self.run.worst_error());
                write!(f, "{} · worst error {worst}", report::events(events))
            }
        }
    }
}

impl Session {
    /// Runs the Monte Carlo in memory, with the session's seed, on the threads of the current `rayon`
    /// pool. A session without jets needs no events, and gets its moments at once.
    pub fn run(&self, goal: Goal) -> Result<Moments> {
        self.run_with(&RunOptions::default().goal(goal), |_| ControlFlow::Continue(()))
    }

    /// The same with `options`. Another thread calls `watch` several times a second. If that breaks,
    /// the run ends with an error of the kind [`Stopped`](super::ErrorKind::Stopped), after it has
    /// saved its events if it has a directory.
    pub fn run_with(
        &self,
        options: &RunOptions,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Moments> {
        options.check()?;
        let job = match &options.directory {
            Some(directory) => Job::open(&self.0, &self.store(directory)?, options.request),
            None => Job::in_memory(&self.0, options.request),
        };
        let job = job.map_err(Error)?;
        let damage = job.damage.clone();
        let interrupted = AtomicBool::new(false);
        let run = engine::run_headless(self.0.clone(), job, &interrupted, |snapshot| {
            let share_done = Some(snapshot.progress.share_done);
            if watch(&Progress { share_done, description: report::runs::progress(snapshot) })
                .is_break()
            {
                interrupted.store(true, Ordering::Relaxed);
            }
        });
        let run = run.map_err(Error)?;
        if !run.goal.is_reached(&run) {
            return Err(stopped(&run, options.directory.as_deref()));
        }
        self.0.require_all_entries(&run).map_err(Error)?;
        Ok(Moments { run: run.into(), damage })
    }

    /// The moments that are stored for this session in a run directory.
    pub fn open(&self, directory: impl AsRef<Path>) -> Result<Moments> {
        let directory = directory.as_ref();
        let missing = || {
            let cure = "compute them with `mellinfit run`, or run the session in this directory";
            error::Error::bad_input(directory.display(), "there are no moments stored here", cure)
        };
        let loaded = analysis::stored_results(&self.0, &Store::new(directory.to_owned()));
        let loaded = loaded.and_then(|loaded| loaded.ok_or_else(missing)).map_err(Error)?;
        Ok(Moments { run: loaded.run.into(), damage: loaded.damage })
    }

    /// A stored run could not tell whether a function of the user's is still the one that filled it.
    fn store(&self, directory: &Path) -> Result<Store> {
        require(
            self.0.jet_measurements().all(|(_, process)| process.own.is_none()),
            "directory",
            "the moments of your own observable cannot be stored",
            "run this session in memory",
        )?;
        Ok(Store::new(directory.to_owned()))
    }

    pub(super) fn analysis<'a>(&'a self, moments: &'a Moments) -> error::Result<Analysis<'a>> {
        analysis::require_same_physics(&self.0, &moments.run, "memory")?;
        self.0.check_contour()?;
        Analysis::new(&self.0, &self.0.setup, &moments.run.sums)
    }
}

fn stopped(run: &Run, directory: Option<&Path>) -> Error {
    let events = report::events(run.events);
    let diagnostic = match directory {
        Some(directory) => Diagnostic::new(
            directory.display(),
            format!("stopped after {events}, which are saved"),
            "a run in the same directory goes on from there",
        ),
        None => Diagnostic::new(
            "run",
            format!("stopped after {events}, which are lost"),
            "a run in a directory keeps its events",
        ),
    };
    Error(error::Error::new(ErrorKind::Stopped, diagnostic))
}
