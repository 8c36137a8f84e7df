//! How a run tells other processes where it stands: a small file in its directory. That works for
//! any number of viewers, and across the shared file system of a cluster.

use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::{Progress, State};
use crate::error::{Error, Result};
use crate::run::{Run, Store, Writer};
use crate::text::shell_word;

const FILE: &str = "status.json";
const FORMAT: u32 = 1;
/// A writer on another host that has been silent for this long has died.
const SILENCE: Duration = Duration::from_secs(90);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Status {
    format: u32,
    /// What names the session from any working directory; empty if that is not known.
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
                "watch it with `mellinfit attach {run}`, stop it with `mellinfit steer {run} --stop`, or use another --dir"
            ),
        )
    })
}

impl Status {
    /// Of this process, now.
    pub fn new(session: String, progress: Progress) -> Self {
        Self {
            format: FORMAT,
            session,
            host: host(),
            pid: std::process::id(),
            updated: now(),
            progress,
        }
    }

    /// Of a run that nobody is working on.
    pub fn at_rest(session: String, run: &Run) -> Self {
        let state = if run.goal.is_reached(run) { State::Finished } else { State::Stopped };
        Self::new(session, Progress::of(run, state, (run.events, run.seconds)))
    }

    /// Viewers can do without it, so a failure is no error.
    pub fn write(&self, store: &Store) {
        let _ = store.write_json(FILE, self);
    }

    /// What the file says, whether or not that still holds.
    pub fn recorded(store: &Store) -> Option<Self> {
        store.read_json(FILE).filter(|status: &Self| status.format == FORMAT)
    }

    /// Whether the process that wrote this status is still working on the run.
    pub fn is_alive(&self, store: &Store) -> bool {
        let is_recent = now().saturating_sub(self.updated) < SILENCE.as_secs();
        let seems_active = is_recent && self.progress.state.is_active();
        match store.is_locked() {
            Some(true) => true,
            // A lock that is held on another host may not show on this one.
            _ if self.host != host() => seems_active,
            Some(false) => false,
            None => seems_active && process_exists(self.pid),
        }
    }

    /// None if there is no run in `store`. After a crash, this is what the last checkpoint holds.
    pub fn read(store: &Store) -> Result<Option<Self>> {
        match Self::recorded(store) {
            Some(status) if status.is_alive(store) => Ok(Some(status)),
            Some(status)
                if !status.progress.state.is_active()
                    && (store.saved_at().is_some() || status.progress.state != State::Finished) =>
            {
                Ok(Some(status))
            }
            stale => {
                let session = stale.map(|status| status.session).unwrap_or_default();
                Ok(store.load()?.map(|loaded| Self::at_rest(session, &loaded.run)))
            }
        }
    }
}
