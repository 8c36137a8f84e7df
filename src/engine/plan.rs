//! What has been submitted to a cluster for a run: the file `cluster.json`.

use std::io::ErrorKind;

use serde_json::Value;

use super::Request;
use crate::error::{Error, Result};
use crate::run::Store;
use crate::run::format::{cluster_v1, cluster_v2};

const FILE: &str = "cluster.json";

/// The shards that a run is to have, and the jobs that were submitted for them.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// As in [`Status::session`](super::Status::session).
    pub session: String,
    pub shards: u64,
    /// For the shards together.
    pub request: Request,
    /// Those of all submissions so far.
    pub arrays: Vec<JobArray>,
    /// Whether a merge was submitted after the last of `arrays`.
    pub has_merge_job: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct JobArray {
    /// Slurm's number for it.
    pub job: String,
    /// None if Slurm named no cluster, as for the local one.
    pub cluster: Option<String>,
    /// Task I of the array computes shard `offset` + I.
    pub offset: u64,
}

impl Plan {
    pub const MOST_SHARDS: u64 = 100_000;

    /// None if nothing has been submitted.
    pub fn read(store: &Store) -> Result<Option<Self>> {
        let path = store.directory().join(FILE);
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
        let cluster_v2::Request { precision, events, seconds, seed } = stored.request;
        let array =
            |cluster_v2::JobArray { job, cluster, offset }| JobArray { job, cluster, offset };
        Ok(Self {
            session: stored.session,
            shards: stored.shards,
            request: Request { precision, events, seconds, seed, ..Request::default() },
            arrays: stored.arrays.into_iter().map(array).collect(),
            has_merge_job: stored.has_merge_job,
        })
    }

    pub fn write(&self, store: &Store) -> Result<()> {
        let Request { precision, events, seconds, seed, .. } = self.request;
        let array =
            |JobArray { job, cluster, offset }| cluster_v2::JobArray { job, cluster, offset };
        let stored = cluster_v2::Plan {
            format: cluster_v2::VERSION,
            session: self.session.clone(),
            shards: self.shards,
            request: cluster_v2::Request { precision, events, seconds, seed },
            jobs: self.arrays.iter().map(|array| array.job.clone()).collect(),
            arrays: self.arrays.iter().cloned().map(array).collect(),
            has_merge_job: self.has_merge_job,
        };
        store
            .write_json(FILE, &stored)
            .map_err(|error| Error::unwritable(&store.directory().join(FILE), &error))
    }
}
