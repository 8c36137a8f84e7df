//! How a run tells other processes where it stands: a small file in its directory. That works for
//! any number of viewers, and across the shared file system of a cluster.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use super::{Progress, State};
use crate::error::{Choice, Diagnostic, Error, Result};
use crate::run::convert::{Convert, Invalid, convert_variants};
use crate::run::format::status_v1 as v1;
use crate::run::{Run, Store, Writer};
use crate::text::shell_word;

const FILE: &str = "status.json";

#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    /// The absolute path of the session's file, or a bundled session's name; empty if not known.
    pub session: String,
    pub host: String,
    pub pid: u32,
    /// In seconds since 1970.
    pub updated: u64,
    pub progress: Progress,
}

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs())
}

fn host() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

fn process_exists(pid: u32) -> bool {
    let pid = i32::try_from(pid).ok().and_then(rustix::process::Pid::from_raw);
    pid.is_some_and(|pid| rustix::process::test_kill_process(pid) != Err(rustix::io::Errno::SRCH))
}

/// Takes the right to write to `store`. None if another process has it: by its lock or, on a file
/// system without locks, by a status that shows it alive.
pub fn try_writer(store: &Store) -> Result<Option<Writer>> {
    let is_taken_without_lock = store.is_locked().is_none()
        && Status::recorded(store).is_some_and(|status| status.is_alive(store));
    if is_taken_without_lock { Ok(None) } else { store.try_writer() }
}

/// As [`try_writer`], but another writer is an error.
pub fn writer(store: &Store) -> Result<Writer> {
    try_writer(store)?.ok_or_else(|| {
        let run = shell_word(&store.directory().to_string_lossy());
        Error::failed(
            store.directory().display(),
            "another mellinfit is writing to this run",
            format!(
                "watch it with `mellinfit attach {run}`, {}, or use {}",
                Choice::StopWriter,
                Choice::Directory
            ),
        )
        .about(&[Choice::StopWriter, Choice::Directory])
    })
}

impl Status {
    /// A writer on another host that has been silent for this long has died.
    pub const LONGEST_SILENCE: Duration = Duration::from_secs(90);

    pub(super) fn path(store: &Store) -> PathBuf {
        store.directory().join(FILE)
    }

    /// The status of a run that this process has, as of now.
    pub fn new(session: String, progress: Progress) -> Self {
        Self { session, host: host(), pid: std::process::id(), updated: now(), progress }
    }

    /// The status of a run that nobody is working on.
    pub fn at_rest(session: String, run: &Run) -> Self {
        let state = if run.goal.is_reached(run) { State::Finished } else { State::Stopped };
        Self::new(session, Progress::of(run, state, (run.events, run.seconds)))
    }

    /// Writes the file. A failure is no error, since viewers can read the checkpoint instead.
    pub fn write(&self, store: &Store) {
        let _ = store.write_json(FILE, &self.store());
    }

    /// What the file says, whether or not that still holds.
    pub fn recorded(store: &Store) -> Option<Self> {
        let stored: v1::Status = store.read_json(FILE)?;
        Self::restore(stored).ok()
    }

    /// Whether the process that wrote this status is still working on the run.
    pub fn is_alive(&self, store: &Store) -> bool {
        let is_recent = now().saturating_sub(self.updated) < Self::LONGEST_SILENCE.as_secs();
        let seems_active = is_recent && self.progress.state.is_active();
        // A lock that is held on another host may not show on this one.
        if self.host != host() {
            return seems_active || store.is_locked() == Some(true);
        }
        match store.is_locked() {
            Some(true) => true,
            Some(false) => false,
            None => seems_active && process_exists(self.pid),
        }
    }
}

impl Convert<v1::Status> for Status {
    fn store(&self) -> v1::Status {
        let Self { session, host, pid, updated, progress } = self.clone();
        v1::Status { format: v1::VERSION, session, host, pid, updated, progress: progress.store() }
    }

    fn restore(stored: v1::Status) -> std::result::Result<Self, Invalid> {
        let v1::Status { format, session, host, pid, updated, progress } = stored;
        if format != v1::VERSION {
            return Err("it has an unknown format");
        }
        Ok(Self { session, host, pid, updated, progress: Progress::restore(progress)? })
    }
}

impl Convert<v1::Progress> for Progress {
    fn store(&self) -> v1::Progress {
        v1::Progress {
            state: self.state.store(),
            goal: self.goal.store(),
            events: self.events,
            seconds: self.seconds,
            events_per_second: self.events_per_second,
            share_done: self.share_done,
            seconds_left: self.seconds_left,
            errors: self.errors.iter().map(|&error| error.is_finite().then_some(error)).collect(),
            history: self.history.store(),
        }
    }

    fn restore(stored: v1::Progress) -> std::result::Result<Self, Invalid> {
        Ok(Self {
            state: Convert::restore(stored.state)?,
            goal: Convert::restore(stored.goal)?,
            events: stored.events,
            seconds: stored.seconds,
            events_per_second: stored.events_per_second,
            share_done: stored.share_done,
            seconds_left: stored.seconds_left,
            errors: stored.errors.iter().map(|error| error.unwrap_or(f64::INFINITY)).collect(),
            history: Convert::restore(stored.history)?,
        })
    }
}

convert_variants!(State, v1::State, { Waiting, Running, Paused, Stopped, Finished, Failed(why) });

impl Convert<v1::Failure> for Diagnostic {
    fn store(&self) -> v1::Failure {
        let Self { place, problem, cure } = self.clone();
        v1::Failure { place, problem, cure }
    }

    fn restore(stored: v1::Failure) -> std::result::Result<Self, Invalid> {
        Ok(Self::new(stored.place, stored.problem, stored.cure))
    }
}
