//! `cluster.json`, format 2. It adds to format 1 where each job array is and which shards it has,
//! the warm-up, and how far submissions go on by themselves.

use serde::{Deserialize, Serialize};

use super::cluster_v1;
pub use super::cluster_v1::Request;

pub const VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
pub struct Plan {
    pub format: u32,
    pub session: String,
    pub shards: u64,
    /// How many of `shards` were added, beyond those asked for, to reach the precision.
    pub added_shards: u64,
    pub request: Request,
    pub checkpoint_seconds: Option<f64>,
    pub max_rounds: Option<u64>,
    pub max_shards: Option<u64>,
    /// The number of submissions so far.
    pub round: u64,
    /// How many more may follow by themselves.
    pub rounds_left: Option<u64>,
    pub warm_up_job: Option<Job>,
    /// The numbers of `arrays`, for scripts that read format 1.
    pub jobs: Vec<String>,
    pub arrays: Vec<JobArray>,
    pub has_merge_job: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub job: String,
    pub cluster: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct JobArray {
    #[serde(flatten)]
    pub id: Job,
    /// Task I computes shard `offset` + I.
    pub offset: u64,
}

impl From<cluster_v1::Plan> for Plan {
    fn from(cluster_v1::Plan { session, shards, request, jobs }: cluster_v1::Plan) -> Self {
        let array =
            |job: &String| JobArray { id: Job { job: job.clone(), cluster: None }, offset: 0 };
        Self {
            format: VERSION,
            session,
            shards,
            added_shards: 0,
            request,
            checkpoint_seconds: None,
            max_rounds: None,
            max_shards: None,
            round: jobs.len() as u64,
            rounds_left: None,
            warm_up_job: None,
            arrays: jobs.iter().map(array).collect(),
            jobs,
            has_merge_job: true,
        }
    }
}
