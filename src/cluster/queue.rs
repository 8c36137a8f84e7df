//! What is left in Slurm's queue of a run's earlier submissions.

use std::collections::BTreeSet;

use super::{SbatchOptions, slurm};
use crate::engine::{JobId, Plan};
use crate::error::{Error, Result};

#[derive(Default)]
pub struct Queue {
    pub shards: BTreeSet<u64>,
    /// The numbers of the arrays that those shards are in.
    pub arrays: BTreeSet<String>,
    /// The number of the warm-up's job.
    pub warm_up: Option<String>,
    /// Where all these jobs are; none stands for the local cluster.
    clusters: BTreeSet<Option<String>>,
}

impl Queue {
    pub fn read(plan: &Plan, sbatch: &SbatchOptions) -> Result<Self> {
        let jobs = plan.arrays.iter().map(|array| &array.id).chain(&plan.warm_up_job);
        let mut clusters: BTreeSet<_> = jobs.map(|id| id.cluster.as_deref()).collect();
        // Format 1 recorded no clusters, so its arrays may be on those that the options name.
        if clusters.contains(&None) {
            clusters.extend(sbatch.clusters.iter().flat_map(|names| names.split(',')).map(Some));
        }
        let mut queue = Self::default();
        for cluster in clusters {
            for task in slurm::queued_tasks(cluster)? {
                let is_its_job = |id: &JobId| {
                    id.number == task.job
                        && id.cluster.as_deref().is_none_or(|name| Some(name) == cluster)
                };
                let array = plan.arrays.iter().rfind(|array| is_its_job(&array.id));
                if let Some((array, index)) = array.zip(task.index) {
                    queue.shards.insert(array.offset.saturating_add(index));
                    queue.arrays.insert(task.job);
                } else if plan.warm_up_job.as_ref().is_some_and(is_its_job) {
                    queue.warm_up = Some(task.job);
                } else {
                    continue;
                }
                queue.clusters.insert(cluster.map(str::to_owned));
            }
        }
        Ok(queue)
    }

    /// The clusters that the first new job may go to. The merge can wait only for jobs on its own
    /// cluster, so new jobs join those that are in the queue.
    pub fn clusters_for_new_jobs(&self, sbatch: &SbatchOptions) -> Result<Option<String>> {
        match self.clusters.last() {
            None => Ok(sbatch.clusters.clone()),
            Some(cluster) if sbatch.allow(cluster.as_deref()) => Ok(cluster.clone()),
            Some(cluster) => Err(Error::bad_input(
                "--clusters",
                format!(
                    "shards of this run are in the queue of {}, and the merge cannot wait for two clusters",
                    cluster.as_deref().unwrap_or("the local cluster")
                ),
                "leave the option out, or wait until those shards have ended",
            )),
        }
    }
}
