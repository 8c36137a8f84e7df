//! `cluster.json`, format 2. It adds to format 1 where each job array is, and which shards it has.

use serde::{Deserialize, Serialize};

use super::cluster_v1;
pub use super::cluster_v1::Request;

pub const VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
pub struct Plan {
    pub format: u32,
    pub session: String,
    pub shards: u64,
    pub request: Request,
    /// The numbers of `arrays`, for scripts that read format 1.
    pub jobs: Vec<String>,
    pub arrays: Vec<JobArray>,
    pub has_merge_job: bool,
}

#[derive(Serialize, Deserialize)]
pub struct JobArray {
    pub job: String,
    pub cluster: Option<String>,
    /// Task I computes shard `offset` + I.
    pub offset: u64,
}

impl From<cluster_v1::Plan> for Plan {
    fn from(cluster_v1::Plan { session, shards, request, jobs }: cluster_v1::Plan) -> Self {
        let array = |job: &String| JobArray { job: job.clone(), cluster: None, offset: 0 };
        let arrays = jobs.iter().map(array).collect();
        Self { format: VERSION, session, shards, request, jobs, arrays, has_merge_job: true }
    }
}
