//! Following the status and the checkpoint in the directory of one run or shard.

use super::cached::{Cached, Stamp};
use super::{Progress, State, Status};
use crate::error::Result;
use crate::run::{Contents, Extent, Store};

/// Reads each of a directory's files once for every time that it changes.
pub struct DirectoryReader {
    store: Store,
    /// Of the latest checkpoint, when the status was last asked for.
    checkpoint: Option<Stamp>,
    recorded: Cached<Option<Status>>,
    contents: Cached<Option<Contents>>,
    /// The status that the whole checkpoint gives, without a session.
    at_rest: Cached<Result<Option<Status>>>,
}

/// What a status file tells of the present.
enum Recorded {
    Current(Status),
    /// Its writer has died.
    Orphaned(Status),
    /// There is no file, or it speaks of a checkpoint that is gone.
    Unknown {
        session: String,
    },
}

impl DirectoryReader {
    pub fn new(store: Store) -> Self {
        Self {
            store,
            checkpoint: None,
            recorded: Cached::default(),
            contents: Cached::default(),
            at_rest: Cached::default(),
        }
    }

    pub(super) fn store(&self) -> &Store {
        &self.store
    }

    pub(super) fn checkpoint(&self) -> Option<Stamp> {
        self.checkpoint
    }

    /// Which events the latest checkpoint held when the status was last asked for.
    pub(super) fn contents(&mut self) -> Option<&Contents> {
        self.contents.get(self.checkpoint, || self.store.contents()).as_ref()
    }

    fn recorded(&mut self) -> Recorded {
        let stamp = Stamp::of(&Status::path(&self.store));
        self.checkpoint = self.store.checkpoint_metadata().map(Stamp::from);
        let Some(status) = self.recorded.get(stamp, || Status::recorded(&self.store)).clone()
        else {
            return Recorded::Unknown { session: String::new() };
        };
        match &status.progress.state {
            State::Finished if self.checkpoint.is_none() && !status.is_alive(&self.store) => {
                Recorded::Unknown { session: status.session }
            }
            state if state.is_active() && !status.is_alive(&self.store) => {
                Recorded::Orphaned(status)
            }
            _ => Recorded::Current(status),
        }
    }

    fn status_of_checkpoint(&mut self, session: String) -> Result<Option<Status>> {
        let at_rest = self.at_rest.get(self.checkpoint, || {
            let loaded = self.store.load_part(Extent::Results)?;
            Ok(loaded.map(|loaded| Status::at_rest(String::new(), &loaded.run)))
        });
        Ok(at_rest.clone()?.map(|status| Status { session, ..status }))
    }

    /// The status as it is now; none if there is no run here. After a crash the file is out of
    /// date, and the status is that of the last checkpoint.
    pub fn status(&mut self) -> Result<Option<Status>> {
        match self.recorded() {
            Recorded::Current(status) => Ok(Some(status)),
            Recorded::Orphaned(Status { session, .. }) | Recorded::Unknown { session } => {
                self.status_of_checkpoint(session)
            }
        }
    }

    /// As [`Self::status`], but quick even if a thousand shards have crashed: of the checkpoint it
    /// reads only the number of events, and it estimates their errors from the last status.
    pub fn shard_status(&mut self) -> Result<Option<Status>> {
        let status = match self.recorded() {
            Recorded::Current(status) => return Ok(Some(status)),
            Recorded::Unknown { session } => return self.status_of_checkpoint(session),
            Recorded::Orphaned(status) => status,
        };
        let saved = match self.checkpoint {
            None => Some(0),
            Some(_) => self.contents().map(|contents| contents.events),
        };
        match saved.filter(|&saved| saved <= status.progress.events) {
            Some(saved) => {
                Ok(Some(Status { progress: cut_back(&status.progress, saved), ..status }))
            }
            None => self.status_of_checkpoint(status.session),
        }
    }
}

/// The `progress` of a run that has lost all but its `saved` events. Errors go as 1/√events.
fn cut_back(progress: &Progress, saved: u64) -> Progress {
    let share = saved as f64 / progress.events.max(1) as f64;
    let error = |error: &f64| if saved == 0 { f64::INFINITY } else { error / share.sqrt() };
    Progress {
        state: State::Stopped,
        goal: progress.goal,
        events: saved,
        seconds: share * progress.seconds,
        events_per_second: 0.0,
        share_done: share * progress.share_done,
        seconds_left: None,
        errors: progress.errors.iter().map(error).collect(),
        history: Vec::new(),
    }
}
