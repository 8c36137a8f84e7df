//! A run as another process sees it, whether it is in one piece or in shards.

use super::mailbox::Mailbox;
use super::{Control, Plan, Progress, State, Status};
use crate::error::Result;
use crate::run::{Contents, Goal, Merger, Run, Store};

#[derive(Clone, Debug, PartialEq)]
pub struct Shard {
    pub number: u64,
    /// None if the shard has not begun.
    pub status: Option<Status>,
    /// The events of this shard that the run's own checkpoint does not hold.
    pub unmerged_events: u64,
}

impl Shard {
    /// `whole` is what the checkpoint of the run in `store` holds.
    fn read(store: &Store, number: u64, whole: &Contents) -> Self {
        let store = store.shard(number);
        let status = Status::read(&store).unwrap_or_else(|error| {
            let state = State::Failed(error.diagnostic().clone());
            Some(Status::new(String::new(), Progress { state, ..progress_of_sum(&[]) }))
        });
        let merged_events = match whole.events {
            0 => 0,
            _ => store.contents().map_or(0, |own| own.events_also_in(whole)),
        };
        let events = status.as_ref().map_or(0, |status| status.progress.events);
        Self { number, status, unmerged_events: events.saturating_sub(merged_events) }
    }

    pub fn state(&self) -> State {
        self.status.as_ref().map_or(State::Waiting, |status| status.progress.state.clone())
    }
}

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
    whole: Store,
}

/// The progress of the shards together. Its errors assume that all shards have about the same
/// cross sections, and are close to those of the merged run.
fn progress_of_sum(shards: &[Shard]) -> Progress {
    let begun: Vec<&Progress> =
        shards.iter().filter_map(|shard| Some(&shard.status.as_ref()?.progress)).collect();
    let running = || begun.iter().filter(|progress| progress.state == State::Running);
    let events = begun.iter().map(|progress| progress.events).fold(0, u64::saturating_add);
    let error = |bin: usize| {
        let parts = begun.iter().filter(|progress| progress.events > 0);
        let squares = parts.map(|progress| {
            (progress.events as f64 * progress.errors.get(bin).unwrap_or(&f64::INFINITY)).powi(2)
        });
        // Without events this is 0/0, which `min` turns into infinity.
        f64::min(squares.sum::<f64>().sqrt() / events as f64, f64::INFINITY)
    };
    // The sum takes the first of these states that any shard has.
    let rank = |state: &State| match state {
        State::Running => 0,
        State::Paused => 1,
        State::Waiting => 2,
        State::Failed(_) => 3,
        State::Stopped => 4,
        State::Finished => 5,
    };
    let goal = begun.first().map(|progress| progress.goal).unwrap_or_default();
    let count = shards.len() as f64;
    Progress {
        state: shards.iter().map(Shard::state).min_by_key(rank).unwrap_or(State::Waiting),
        goal: Goal {
            precision: goal.precision.map(|own| own / count.sqrt()),
            events: goal.events.map(|own| own.saturating_mul(count as u64)),
            ..goal
        },
        events,
        seconds: begun.iter().map(|progress| progress.seconds).fold(0.0, f64::max),
        events_per_second: running().map(|progress| progress.events_per_second).sum(),
        share_done: begun.iter().map(|progress| progress.share_done / count).sum(),
        seconds_left: running()
            .filter_map(|progress| progress.seconds_left)
            .reduce(f64::max)
            .filter(|_| begun.len() == shards.len()),
        errors: (0..begun.first().map_or(0, |progress| progress.errors.len())).map(error).collect(),
        history: Vec::new(),
    }
}

/// The progress of the shards, `sum`, with the run's `own` events added to make `events` in all.
fn with_own_events(sum: Progress, own: &Progress, events: u64) -> Progress {
    // Errors fall as 1/√events. The larger of the two samples gives the better estimate.
    let larger = if own.events > sum.events { own } else { &sum };
    let factor = (larger.events as f64 / events as f64).sqrt();
    let errors = larger.errors.iter().map(|error| error * factor).collect();
    Progress { events, errors, ..sum }
}

impl RunOverview {
    /// Reads the files in `store`. None if there is no run.
    pub fn take(store: &Store) -> Result<Option<Self>> {
        let own = Status::read(store)?;
        // A viewer can do without the plan. The next submission reports what is wrong with it.
        let plan = Plan::read(store).ok().flatten();
        let stored = store.contents().unwrap_or_default();
        let mut numbers = store.shards();
        numbers.extend(1..=plan.as_ref().map_or(0, |plan| plan.shards));
        numbers.sort_unstable();
        numbers.dedup();
        let mut shards: Vec<Shard> =
            numbers.into_iter().map(|number| Shard::read(store, number, &stored)).collect();
        let unmerged_events =
            shards.iter().map(|shard| shard.unmerged_events).fold(0, u64::saturating_add);

        let statuses = own.iter().chain(shards.iter().flat_map(|shard| &shard.status));
        let mut sessions =
            plan.iter().map(|plan| &plan.session).chain(statuses.map(|status| &status.session));
        let session = sessions.find(|name| !name.is_empty()).cloned().unwrap_or_default();

        let sum = progress_of_sum(&shards);
        let shards_are_done =
            unmerged_events == 0 && !sum.state.is_active() && sum.state != State::Waiting;
        let events = stored.events.saturating_add(unmerged_events);
        let progress = match own {
            None if shards.is_empty() => return Ok(None),
            Some(own)
                if shards.is_empty()
                    || own.is_alive(store)
                    || shards_are_done && own.progress.events > sum.events =>
            {
                shards.clear();
                own.progress
            }
            Some(own) if events > sum.events => with_own_events(sum, &own.progress, events),
            _ => sum,
        };
        let stores = match &shards[..] {
            [] => vec![store.clone()],
            shards => shards.iter().map(|shard| store.shard(shard.number)).collect(),
        };
        Ok(Some(Self {
            session,
            progress,
            shards,
            stores,
            stored_events: stored.events,
            unmerged_events,
            whole: store.clone(),
        }))
    }

    /// The run that a merge of the latest checkpoints would give. Shards that cannot be read or
    /// added are passed over; the merge itself explains what is wrong with them.
    pub fn load(&self) -> Option<Run> {
        let mut merger = Merger::default();
        for loaded in self.stores.iter().filter_map(|store| store.load().ok()?) {
            let _ = merger.add(loaded.run);
        }
        let sum = merger.finish();
        if self.shards.is_empty() {
            return sum;
        }
        let stored = self.whole.load().ok().flatten().map(|loaded| loaded.run);
        let (Some(sum), Some(stored)) = (&sum, &stored) else { return sum.or(stored) };
        match self.whole.events_beyond(stored, sum) {
            Ok(Some(own)) => Some(sum.clone().joined_with(own)),
            Ok(None) | Err(_) => Some(sum.clone()),
        }
    }

    /// Sends `control` to every process that works on the run. The error says why none took it.
    pub fn steer(&self, control: Control) -> std::result::Result<(), String> {
        let control = match control {
            // The error of the sum of N shards is 1/√N of theirs.
            Control::Retarget(precision) => {
                Control::Retarget(precision * (self.stores.len() as f64).sqrt())
            }
            other => other,
        };
        let mut is_taken = false;
        for store in &self.stores {
            is_taken |= Mailbox::post(store, control)?;
        }
        is_taken.then_some(()).ok_or_else(|| {
            "nothing is running here; `mellinfit run` or `submit` takes it up".to_owned()
        })
    }
}
