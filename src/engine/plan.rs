//! What has been submitted to a cluster for a run: the file `cluster.json`.

use std::io::ErrorKind;
use std::path::PathBuf;

use serde_json::Value;

use super::{Control, Request};
use crate::error::{Error, Result};
use crate::run::Store;
use crate::run::format::{cluster_v1, cluster_v2};

const FILE: &str = "cluster.json";
const WARM_UP: &str = "warm-up";

/// The shards that a run is to have, and the jobs that were submitted for them.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// As in [`Status::session`](super::Status::session).
    pub session: String,
    pub shards: u64,
    /// How many of `shards` were added, beyond those asked for, to reach the precision.
    pub added_shards: u64,
    /// For the shards together.
    pub request: Request,
    pub limits: Limits,
    /// The number of submissions so far.
    pub round: u64,
    /// How many more may follow by themselves. None if that is not wanted, or no longer.
    pub rounds_left: Option<u64>,
    /// The last job that was submitted for the warm-up.
    pub warm_up_job: Option<JobId>,
    /// Those of all submissions so far.
    pub arrays: Vec<JobArray>,
    /// Whether a merge was submitted after the last of `arrays`.
    pub has_merge_job: bool,
}

/// How far the user lets submissions go on by themselves. With neither limit, they do not.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Limits {
    /// The most submissions, with the user's own.
    pub rounds: Option<u64>,
    pub shards: Option<u64>,
}

/// A job that Slurm has accepted.
#[derive(Clone, Debug, PartialEq)]
pub struct JobId {
    pub number: String,
    /// None if Slurm named no cluster, as for the local one. Each numbers its jobs by itself.
    pub cluster: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct JobArray {
    pub id: JobId,
    /// Task I of the array computes shard `offset` + I.
    pub offset: u64,
}

impl Plan {
    pub const MOST_SHARDS: u64 = 100_000;

    pub(super) fn path(store: &Store) -> PathBuf {
        store.directory().join(FILE)
    }

    /// The directory of the short run whose sampling the shards of `store` begin with.
    pub fn warm_up(store: &Store) -> Store {
        Store::new(store.directory().join(WARM_UP))
    }

    /// The number of shards that the user asked for, among which the goal is divided.
    pub fn asked_shards(&self) -> u64 {
        self.shards - self.added_shards
    }

    /// The plan that keeps later submissions from undoing `control`; none if this one does.
    pub(super) fn steered(self, control: Control) -> Option<Self> {
        self.rounds_left.filter(|&left| left > 0)?;
        match control {
            Control::Stop => Some(Self { rounds_left: None, ..self }),
            Control::Retarget(precision) => {
                let request = Request { precision: Some(precision), events: None, ..self.request };
                Some(Self { request, ..self })
            }
            Control::Pause | Control::Resume => None,
        }
    }

    /// None if nothing has been submitted.
    pub fn read(store: &Store) -> Result<Option<Self>> {
        let path = Self::path(store);
        let refusal = |problem: String| {
            let cure = "use the mellinfit that wrote it, or remove it once its jobs have ended";
            Error::bad_input(path.display(), problem, cure)
        };
        match std::fs::read(&path) {
            Ok(bytes) => Self::parse(&bytes).map(Some).map_err(refusal),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(refusal(format!("cannot read it: {error}"))),
        }
    }

    fn parse(bytes: &[u8]) -> std::result::Result<Self, String> {
        let damaged = |error: serde_json::Error| format!("it is damaged: {error}");
        let document: Value = serde_json::from_slice(bytes).map_err(damaged)?;
        let version = serde_json::from_value(document["format"].clone()).map_err(damaged)?;
        let stored = match version {
            cluster_v1::VERSION => {
                serde_json::from_value::<cluster_v1::Plan>(document).map(cluster_v2::Plan::from)
            }
            cluster_v2::VERSION => serde_json::from_value(document),
            _ => return Err(format!("it has format {version}, which this mellinfit cannot read")),
        };
        let stored = stored.map_err(damaged)?;
        if !(1..=Self::MOST_SHARDS).contains(&stored.shards) {
            return Err(format!("it is damaged: no run has {} shards", stored.shards));
        }
        if stored.added_shards >= stored.shards {
            return Err("it is damaged: it has more added shards than shards".to_owned());
        }
        let cluster_v2::Request { precision, events, seconds, seed } = stored.request;
        let checkpoint_seconds = stored.checkpoint_seconds;
        if checkpoint_seconds.is_some_and(|seconds| seconds <= 0.0 || seconds > 1e9) {
            return Err("it is damaged: its time between checkpoints is out of range".to_owned());
        }
        let id = |cluster_v2::Job { job, cluster }| JobId { number: job, cluster };
        let array =
            |array: cluster_v2::JobArray| JobArray { id: id(array.id), offset: array.offset };
        Ok(Self {
            session: stored.session,
            shards: stored.shards,
            added_shards: stored.added_shards,
            request: Request { precision, events, seconds, seed, shard: None, checkpoint_seconds },
            limits: Limits { rounds: stored.max_rounds, shards: stored.max_shards },
            round: stored.round,
            rounds_left: stored.rounds_left,
            warm_up_job: stored.warm_up_job.map(id),
            arrays: stored.arrays.into_iter().map(array).collect(),
            has_merge_job: stored.has_merge_job,
        })
    }

    pub fn write(&self, store: &Store) -> Result<()> {
        let Request { precision, events, seconds, seed, shard: _, checkpoint_seconds } =
            self.request;
        let id =
            |id: &JobId| cluster_v2::Job { job: id.number.clone(), cluster: id.cluster.clone() };
        let array =
            |array: &JobArray| cluster_v2::JobArray { id: id(&array.id), offset: array.offset };
        let stored = cluster_v2::Plan {
            format: cluster_v2::VERSION,
            session: self.session.clone(),
            shards: self.shards,
            added_shards: self.added_shards,
            request: cluster_v2::Request { precision, events, seconds, seed },
            checkpoint_seconds,
            max_rounds: self.limits.rounds,
            max_shards: self.limits.shards,
            round: self.round,
            rounds_left: self.rounds_left,
            warm_up_job: self.warm_up_job.as_ref().map(id),
            jobs: self.arrays.iter().map(|array| array.id.number.clone()).collect(),
            arrays: self.arrays.iter().map(array).collect(),
            has_merge_job: self.has_merge_job,
        };
        store
            .write_json(FILE, &stored)
            .map_err(|error| Error::unwritable(&Self::path(store), &error))
    }
}
