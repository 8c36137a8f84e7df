//! A run as another process sees it, whether it is in one piece or in shards.

use serde::{Deserialize, Serialize};

use super::mailbox::Mailbox;
use super::{Order, Progress, Request, State, Status};
use crate::error::Result;
use crate::run::{Goal, Merger, Run, Store};

/// What `submit` has asked a cluster for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub format: u32,
    /// As in [`Status::session`].
    pub session: String,
    pub shards: u64,
    /// For the sum of the shards.
    pub request: Request,
    /// The job arrays so far.
    pub jobs: Vec<String>,
}

impl Plan {
    pub const FILE: &str = "cluster.json";
    pub const FORMAT: u32 = 1;

    pub fn read(store: &Store) -> Option<Self> {
        store.read_note(Self::FILE).filter(|plan: &Self| plan.format == Self::FORMAT)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Shard {
    pub number: u64,
    /// None if it has not begun.
    pub status: Option<Status>,
}

impl Shard {
    pub fn state(&self) -> State {
        self.status.as_ref().map_or(State::Waiting, |status| status.progress.state.clone())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Survey {
    /// As in [`Status::session`].
    pub session: String,
    /// Of the run itself, or of the sum of its shards.
    pub progress: Progress,
    pub shards: Vec<Shard>,
    /// The directories that hold the latest events.
    pub stores: Vec<Store>,
}

/// The errors are those of shards with equal errors per event. They are close to the merged ones.
fn combined(shards: &[Shard]) -> Progress {
    let begun: Vec<&Progress> =
        shards.iter().filter_map(|shard| Some(&shard.status.as_ref()?.progress)).collect();
    let running = || begun.iter().filter(|progress| progress.state == State::Running);
    let events = begun.iter().map(|progress| progress.events).sum::<u64>();
    let error = |bin: usize| {
        let parts = begun.iter().filter(|progress| progress.events > 0);
        let squares = parts.map(|progress| {
            (progress.events as f64 * progress.errors.get(bin).unwrap_or(&f64::INFINITY)).powi(2)
        });
        f64::min(squares.sum::<f64>().sqrt() / events as f64, f64::INFINITY)
    };
    let rank = |state: &State| match state {
        State::Running => 0,
        State::Paused => 1,
        State::Waiting => 2,
        State::Failed(_) => 3,
        State::Stopped => 4,
        State::Finished => 5,
    };
    let (goal, count) =
        (begun.first().map(|progress| progress.goal).unwrap_or_default(), shards.len() as f64);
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

impl Survey {
    /// None if there is no run in `store`.
    pub fn take(store: &Store) -> Result<Option<Self>> {
        let (own, plan) = (Status::read(store)?, Plan::read(store));
        let mut numbers = store.shards();
        numbers.extend(1..=plan.as_ref().map_or(0, |plan| plan.shards));
        numbers.sort_unstable();
        numbers.dedup();
        let shard = |number| {
            let status = Status::read(&store.shard(number)).unwrap_or_else(|error| {
                let progress =
                    Progress { state: State::Failed(error.diagnostic().clone()), ..combined(&[]) };
                Some(Status::new(String::new(), progress))
            });
            Shard { number, status }
        };
        let shards: Vec<Shard> = numbers.into_iter().map(shard).collect();
        let sum = combined(&shards);
        let is_whole = |own: &Status| {
            shards.is_empty() || own.is_alive(store) || own.progress.events > sum.events
        };
        let sessions = own
            .iter()
            .chain(shards.iter().flat_map(|shard| &shard.status))
            .map(|status| status.session.clone());
        let session = plan
            .map(|plan| plan.session)
            .into_iter()
            .chain(sessions)
            .find(|name| !name.is_empty())
            .unwrap_or_default();
        Ok(match own.filter(is_whole) {
            Some(own) => Some(Self {
                session,
                progress: own.progress,
                shards: Vec::new(),
                stores: vec![store.clone()],
            }),
            None if shards.is_empty() => None,
            None => Some(Self {
                session,
                progress: sum,
                stores: shards.iter().map(|shard| store.shard(shard.number)).collect(),
                shards,
            }),
        })
    }

    /// The sum of the latest checkpoints. Shards that cannot be read or added are left to `merge`
    /// to explain.
    pub fn load(&self) -> Option<Run> {
        let mut merger = Merger::default();
        for loaded in self.stores.iter().filter_map(|store| store.load().ok()?) {
            let _ = merger.add(loaded.run);
        }
        merger.finish()
    }

    /// Sends `order` to all that is running. The error says why nothing took it.
    pub fn steer(&self, order: Order) -> std::result::Result<(), String> {
        let order = match order {
            Order::Retarget(precision) => {
                Order::Retarget(precision * (self.stores.len() as f64).sqrt())
            }
            other => other,
        };
        let taken = self
            .stores
            .iter()
            .try_fold(false, |taken, store| Mailbox::post(store, order).map(|here| taken | here))?;
        taken.then_some(()).ok_or_else(|| {
            "nothing is running here; `mellinfit run` or `submit` takes it up".to_owned()
        })
    }
}
