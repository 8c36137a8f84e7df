//! The scripts of a submission, and sending them: a warm-up, job arrays for the shards, and a merge.

use std::path::Path;

use super::Submission;
use super::slurm::{self, BatchJob};
use crate::engine::{JobArray, JobId, Plan, Request};
use crate::error::{Error, Result};
use crate::run::Store;
use crate::text::shell_word;

/// A job's threads. Slurm sets the first variable only for `--cpus-per-task`. The second counts
/// the CPUs that the job has on its node, which with `--exclusive` are all.
const ALLOCATED_CPUS: &str = "\"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"";

/// The jobs of a submission, as scripts or as Slurm's numbers.
pub struct Jobs<T> {
    pub warm_up: Option<T>,
    /// The arrays, and last the merge.
    pub rest: Vec<T>,
}

/// What a job that comes before the merge computes.
#[derive(Clone, Copy)]
enum Role {
    WarmUp,
    /// Task I computes shard `offset` + I.
    Shards {
        offset: u64,
    },
}

impl<T> Jobs<T> {
    fn new() -> Self {
        Self { warm_up: None, rest: Vec::new() }
    }

    fn push(&mut self, role: Role, job: T) {
        match role {
            Role::WarmUp => self.warm_up = Some(job),
            Role::Shards { .. } => self.rest.push(job),
        }
    }

    /// In the order in which they are sent.
    pub fn all(&self) -> impl Iterator<Item = &T> {
        self.warm_up.iter().chain(&self.rest)
    }
}

fn word(path: &Path) -> String {
    shell_word(&path.to_string_lossy())
}

/// The option that holds a job back until all of `jobs` have ended, in whatever way.
fn after_option<'a>(jobs: impl IntoIterator<Item = &'a String>) -> Option<String> {
    let jobs: Vec<&str> = jobs.into_iter().map(String::as_str).collect();
    (!jobs.is_empty()).then(|| format!("--dependency=afterany:{}", jobs.join(":")))
}

impl Submission {
    /// The user's options come after ours that they may override, and before the `binding` ones.
    fn job(
        &self,
        name: &str,
        log: &str,
        binding: impl IntoIterator<Item = Option<String>>,
        commands: &str,
    ) -> BatchJob {
        let defaults = [
            format!("--job-name={name}"),
            slurm::output_option(&self.directory.join("logs"), log),
            "--open-mode=append".to_owned(),
        ];
        let options = defaults.into_iter().chain(self.sbatch.others.iter().cloned());
        BatchJob {
            options: options.chain(binding.into_iter().flatten()).collect(),
            script: format!("#!/bin/sh\n{commands}\n"),
        }
    }

    /// The command that computes `shard`, which is I/N, in `directory`. Both are shell words.
    fn run_command(&self, shard: &str, directory: &str, goal: Request) -> String {
        let Request { precision, events, seed, checkpoint_seconds, .. } = goal;
        let threads = self.threads.map_or(ALLOCATED_CPUS.to_owned(), |count| count.to_string());
        let flags = [
            precision.map(|precision| format!(" --precision {precision}")),
            events.map(|events| format!(" --events {events}")),
            seed.map(|seed| format!(" --seed {seed}")),
            checkpoint_seconds.map(|seconds| format!(" --checkpoint-seconds {seconds}")),
            Some(format!(" --threads {threads}")),
        ];
        format!(
            "exec {} run {} \\\n    --shard {shard} --dir {directory} \\\n   {}",
            word(&self.program),
            shell_word(&self.plan.session),
            flags.into_iter().flatten().collect::<String>(),
        )
    }

    fn warm_up_store(&self) -> Store {
        Plan::warm_up(&Store::new(self.directory.clone()))
    }

    /// Every shard reads the warm-up's checkpoint, which is smaller if it is stored as a shard is.
    fn warm_up_job(&self, goal: Request, clusters: Option<&str>) -> BatchJob {
        let shard = format!("1/{}", self.plan.shards);
        let command = self.run_command(&shard, &word(self.warm_up_store().directory()), goal);
        let name = format!("{}-warm-up", self.job_name);
        self.job(&name, "warm-up.txt", [slurm::clusters_option(clusters)], &command)
    }

    /// The array whose task I computes shard `offset` + I, for each of `shards`.
    fn array_job(
        &self,
        shards: &[u64],
        offset: u64,
        clusters: Option<&str>,
        after: Option<&String>,
    ) -> BatchJob {
        let (shard, log) = match offset {
            0 => ("$SLURM_ARRAY_TASK_ID".to_owned(), "shard-%a.txt".to_owned()),
            _ => (format!("$(({offset} + SLURM_ARRAY_TASK_ID))"), format!("shard-{offset}+%a.txt")),
        };
        let mut command = self.run_command(
            &format!("\"{shard}/{}\"", self.plan.shards),
            &format!("{}\"{shard}\"", word(&self.directory.join("shard-"))),
            self.shard_goal,
        );
        let warm_up = self.warm_up_store();
        if self.warm_up.is_some() || self.queue.warm_up.is_some() || warm_up.saved_at().is_some() {
            command = format!("{command} \\\n    --warm-start {}", word(warm_up.directory()));
        }
        let indices: Vec<u64> = shards.iter().map(|number| number - offset).collect();
        let throttle = self.sbatch.throttle.map(|most| format!("%{most}")).unwrap_or_default();
        let array = format!("--array={}{throttle}", slurm::array_indices(&indices));
        let binding = [slurm::clusters_option(clusters), after_option(after), Some(array)];
        self.job(&self.job_name, &log, binding, &command)
    }

    /// The command with which the merge job makes the next submission.
    fn next_round_command(&self) -> String {
        let threads = self.threads.map(|count| format!(" --threads {count}")).unwrap_or_default();
        let options = self.sbatch.for_later_rounds();
        let options: Vec<String> = options.iter().map(|option| shell_word(option)).collect();
        format!(
            "{} submit {} --dir {} \\\n    --after-round {}{threads} -- {}",
            word(&self.program),
            shell_word(&self.plan.session),
            word(&self.directory),
            self.plan.round,
            options.join(" ")
        )
    }

    /// The job that merges the shards once the `arrays`, and those still in the queue, have ended.
    fn merge_job(&self, clusters: Option<&str>, arrays: &[String]) -> BatchJob {
        let merge = format!(
            "{} merge {}* --dir {} --skip-missing --keep --wait",
            word(&self.program),
            word(&self.directory.join("shard-")),
            word(&self.directory)
        );
        // The next round follows a failed merge too, as when no shard has come to a checkpoint.
        let commands = match self.plan.rounds_left {
            Some(_) => format!("{merge}\nexec {}", self.next_round_command().trim_end()),
            None => format!("exec {merge}"),
        };
        let after = after_option(self.queue.arrays.iter().chain(arrays));
        let binding = [slurm::clusters_option(clusters), after];
        self.job(&format!("{}-merge", self.job_name), "merge.txt", binding, &commands)
    }

    /// Hands the warm-up and each job array to `send`, and returns the merge job that follows them.
    fn send_shards(
        &self,
        mut send: impl FnMut(BatchJob, Role) -> Result<JobId>,
    ) -> Result<BatchJob> {
        let mut clusters = self.queue.clusters_for_new_jobs(&self.sbatch)?;
        if self.missing.is_empty() {
            return Ok(self.merge_job(clusters.as_deref(), &[]));
        }
        let longest = slurm::longest_array(clusters.as_deref());
        if longest == 0 {
            return Err(Error::failed(
                "Slurm",
                "the cluster's MaxArraySize allows no job arrays",
                "start `mellinfit run --shard I/N` from jobs of your own, and merge the shards",
            ));
        }
        let mut warm_up = self.queue.warm_up.clone();
        if let Some(goal) = self.warm_up {
            let job = send(self.warm_up_job(goal, clusters.as_deref()), Role::WarmUp)?;
            // Of several clusters Slurm picks one, and the later jobs must follow the first there.
            clusters = job.cluster.or(clusters);
            warm_up = Some(job.number);
        }
        let offset_of = |shard: u64| (shard - 1) / longest * longest;
        let mut sent = Vec::new();
        for shards in self.missing.chunk_by(|&a, &b| offset_of(a) == offset_of(b)) {
            let offset = offset_of(shards[0]);
            // A throttle holds within one array, so throttled arrays run one after the other.
            let after = sent.last().filter(|_| self.sbatch.throttle.is_some()).or(warm_up.as_ref());
            let array = self.array_job(shards, offset, clusters.as_deref(), after);
            let job = send(array, Role::Shards { offset })?;
            clusters = job.cluster.or(clusters);
            sent.push(job.number);
        }
        Ok(self.merge_job(clusters.as_deref(), &sent))
    }

    /// The jobs that [`Self::submit`] would send, with names in place of their numbers.
    pub fn dry_run(&self) -> Result<Jobs<BatchJob>> {
        let mut jobs = Jobs::new();
        let merge = self.send_shards(|job, role| {
            jobs.push(role, job);
            let number = match jobs.rest.len() {
                0 => "WARM_UP_JOB".to_owned(),
                1 => "ARRAY_JOB".to_owned(),
                count => format!("ARRAY_JOB_{count}"),
            };
            Ok(JobId { number, cluster: None })
        })?;
        jobs.rest.push(merge);
        Ok(jobs)
    }

    /// Submits the jobs and returns their numbers. Each job is recorded as soon as Slurm has it, so
    /// that after a failure the next submission sends only the rest.
    pub fn submit(&self) -> Result<Jobs<String>> {
        std::fs::create_dir_all(self.directory.join("logs"))
            .map_err(|error| Error::unwritable(self.store.directory(), &error))?;
        let mut plan = Plan { has_merge_job: false, ..self.plan.clone() };
        let mut numbers = Jobs::new();
        let merge = self.send_shards(|job, role| {
            let id = job.submit()?;
            numbers.push(role, id.number.clone());
            match role {
                Role::WarmUp => plan.warm_up_job = Some(id.clone()),
                Role::Shards { offset } => plan.arrays.push(JobArray { id: id.clone(), offset }),
            }
            plan.write(&self.store)?;
            Ok(id)
        });
        match merge.and_then(|merge| self.submit_merge(&merge, &plan)) {
            Ok(merge) => numbers.rest.push(merge.number),
            Err(error) if numbers.all().next().is_none() => return Err(error),
            Err(error) => {
                let refusal = error.diagnostic();
                let cure = format!(
                    "{}; job {} is in the queue, and the same command sends the rest",
                    refusal.cure,
                    numbers.all().cloned().collect::<Vec<_>>().join(", ")
                );
                return Err(Error::failed(&refusal.place, &refusal.problem, cure));
            }
        }
        Ok(numbers)
    }

    /// The merge job may begin at once and write the next plan, so this one is written before it.
    fn submit_merge(&self, merge: &BatchJob, plan: &Plan) -> Result<JobId> {
        if plan.arrays.is_empty() && plan.rounds_left.is_none() {
            return merge.submit();
        }
        Plan { has_merge_job: true, ..plan.clone() }.write(&self.store)?;
        // Slurm's refusal is the error to report.
        merge.submit().inspect_err(|_| drop(plan.write(&self.store)))
    }
}
