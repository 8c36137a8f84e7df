//! A run as another process sees it, whether it is in one piece or in shards.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::cached::{Cached, Stamp};
use super::directory::DirectoryReader;
use super::mailbox::Mailbox;
use super::shard::{error_ratio, progress_of_sum, with_own_events};
use super::{Control, Plan, Progress, Shard, State};
use crate::error::Result;
use crate::run::{Contents, Store};

/// A viewer looks at no more than 200 shards a second, to spare a shared file system.
const PAUSE_PER_SHARD: Duration = Duration::from_millis(5);

/// Where a run stands, as read from the files in its directory.
#[derive(Clone, Debug, PartialEq)]
pub struct RunOverview {
    /// As in [`Status::session`].
    pub session: String,
    /// Of the run itself or, if `shards` lists any, of the run as it will be once they are merged.
    pub progress: Progress,
    /// Empty if the run has no shards, or has gone on without them.
    pub shards: Vec<Shard>,
    /// The directories in which the work is done: those of `shards`, or else the run's own.
    pub stores: Vec<Store>,
    /// The events of the run's own checkpoint, which are those that a prediction uses.
    pub stored_events: u64,
    /// The events that shards have computed and that checkpoint does not hold.
    pub unmerged_events: u64,
    pub(super) whole: Store,
    /// Of the run's own checkpoint.
    pub(super) stamp: Option<Stamp>,
    /// Of those `shards` that have one.
    pub(super) checkpoints: Vec<ShardCheckpoint>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ShardCheckpoint {
    pub number: u64,
    pub stamp: Stamp,
    /// Whether a process is at work on the shard.
    pub is_active: bool,
    /// The events that the run's own checkpoint holds too.
    pub merged_events: u64,
    /// Whether those are all that it has.
    pub is_merged: bool,
}

/// The work that is in no checkpoint yet, and that a crash would lose.
#[derive(Clone, Copy, Default)]
pub struct Unsaved {
    pub events: u64,
    /// The most of any one process.
    pub seconds: f64,
}

/// Takes overviews of one run again and again, reading only the files that have changed.
pub struct RunReader {
    whole: DirectoryReader,
    plan: Cached<Option<Plan>>,
    shards: BTreeMap<u64, DirectoryReader>,
    /// The last overview of a run in shards, and the time until which it is given out again.
    last: Option<(RunOverview, Instant)>,
}

impl RunReader {
    pub fn new(store: Store) -> Self {
        let whole = DirectoryReader::new(store);
        Self { whole, plan: Cached::default(), shards: BTreeMap::new(), last: None }
    }

    /// None if there is no run.
    pub fn overview(&mut self) -> Result<Option<RunOverview>> {
        self.last.take_if(|(_, until)| *until <= Instant::now());
        if let Some((last, _)) = &self.last {
            return Ok(Some(last.clone()));
        }
        let overview = self.read()?;
        let pause = PAUSE_PER_SHARD.saturating_mul(self.shards.len() as u32);
        self.last = overview.clone().map(|overview| (overview, Instant::now() + pause));
        Ok(overview)
    }

    /// The shards that have a directory, or are among the `planned`, and their checkpoints.
    fn read_shards(&mut self, planned: u64) -> (Vec<Shard>, Vec<ShardCheckpoint>) {
        let store = self.whole.store().clone();
        let begun = store.shards();
        self.shards.retain(|number, _| *number <= planned || begun.binary_search(number).is_ok());
        for number in begun.iter().copied().chain(1..=planned) {
            self.shards.entry(number).or_insert_with(|| DirectoryReader::new(store.shard(number)));
        }
        let nothing = Contents::default();
        let stored = self.whole.contents().unwrap_or(&nothing);
        let mut shards = Vec::new();
        let mut checkpoints = Vec::new();
        for (&number, reader) in &mut self.shards {
            if begun.binary_search(&number).is_err() {
                shards.push(Shard { number, status: None, unmerged_events: 0 });
                continue;
            }
            let (shard, merged_events) = Shard::read(number, reader, stored);
            checkpoints.extend(reader.checkpoint().map(|stamp| ShardCheckpoint {
                number,
                stamp,
                is_active: shard.state().is_active(),
                merged_events,
                is_merged: merged_events > 0
                    && reader.contents().is_some_and(|own| own.events == merged_events),
            }));
            shards.push(shard);
        }
        (shards, checkpoints)
    }

    fn read(&mut self) -> Result<Option<RunOverview>> {
        let store = self.whole.store().clone();
        let own = self.whole.status()?;
        let stored_events = self.whole.contents().map_or(0, |stored| stored.events);
        // A viewer can do without the plan. The next submission reports what is wrong with it.
        let read_plan = || Plan::read(&store).ok().flatten();
        let plan = self.plan.get(Stamp::of(&Plan::path(&store)), read_plan).clone();
        let (mut shards, mut checkpoints) =
            self.read_shards(plan.as_ref().map_or(0, |plan| plan.shards));
        let unmerged_events =
            shards.iter().map(|shard| shard.unmerged_events).fold(0, u64::saturating_add);

        let statuses = own.iter().chain(shards.iter().flat_map(|shard| &shard.status));
        let mut sessions =
            plan.iter().map(|plan| &plan.session).chain(statuses.map(|status| &status.session));
        let session = sessions.find(|name| !name.is_empty()).cloned().unwrap_or_default();

        let sum = progress_of_sum(&shards, plan.as_ref());
        let shards_are_done =
            unmerged_events == 0 && !sum.state.is_active() && sum.state != State::Waiting;
        let events = stored_events.saturating_add(unmerged_events);
        let progress = match own {
            None if shards.is_empty() => return Ok(None),
            Some(own)
                if shards.is_empty()
                    || own.is_alive(&store)
                    || shards_are_done && own.progress.events > sum.events =>
            {
                shards.clear();
                checkpoints.clear();
                own.progress
            }
            Some(own) if events > sum.events => with_own_events(sum, &own.progress, events),
            _ => sum,
        };
        let stores = match &shards[..] {
            [] => vec![store.clone()],
            shards => shards.iter().map(|shard| store.shard(shard.number)).collect(),
        };
        Ok(Some(RunOverview {
            session,
            progress,
            shards,
            stores,
            stored_events,
            unmerged_events,
            whole: store,
            stamp: self.whole.checkpoint(),
            checkpoints,
        }))
    }
}

impl RunOverview {
    /// Reads the files in `store` once. None if there is no run.
    pub fn take(store: &Store) -> Result<Option<Self>> {
        RunReader::new(store.clone()).read()
    }

    /// Reads the start of the checkpoint of every process that is at work.
    pub fn unsaved(&self) -> Unsaved {
        let of_shards = self.shards.iter().map(|shard| Some(&shard.status.as_ref()?.progress));
        let own = self.shards.is_empty().then_some(Some(&self.progress));
        let mut unsaved = Unsaved::default();
        for (progress, store) in of_shards.chain(own).zip(&self.stores) {
            let Some(progress) = progress.filter(|own| own.state.is_active()) else { continue };
            let saved = store.contents().map_or(0, |contents| contents.events);
            let events = progress.events.saturating_sub(saved);
            unsaved.events = unsaved.events.saturating_add(events);
            if progress.events_per_second > 0.0 {
                unsaved.seconds = unsaved.seconds.max(events as f64 / progress.events_per_second);
            }
        }
        unsaved
    }

    /// Sends `control` to every process that works on the run, and lets the submissions that are
    /// to follow by themselves know of it. The error says why nobody took it.
    pub fn steer(&self, control: Control) -> std::result::Result<(), String> {
        let plan = Plan::read(&self.whole).ok().flatten().filter(|_| !self.shards.is_empty());
        let for_each = match control {
            Control::Retarget(precision) => {
                Control::Retarget(precision * error_ratio(self.stores.len(), plan.as_ref()))
            }
            other => other,
        };
        let steered = plan.and_then(|plan| plan.steered(control));
        let write = |plan: &Plan| {
            plan.write(&self.whole).map_err(|error| error.diagnostic().problem.clone())
        };
        // A shard that stops may set off the next submission, so the plan must be changed first.
        let is_stop = control == Control::Stop;
        let mut is_taken = false;
        if let Some(steered) = steered.as_ref().filter(|_| is_stop) {
            write(steered)?;
            is_taken = true;
        }
        for store in &self.stores {
            is_taken |= Mailbox::post(store, for_each)?;
        }
        if let Some(steered) = steered.as_ref().filter(|_| is_taken && !is_stop) {
            write(steered)?;
        }
        is_taken.then_some(()).ok_or_else(|| {
            "nothing is running here; `mellinfit run` or `submit` takes it up".to_owned()
        })
    }
}
