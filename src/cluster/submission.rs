//! One submission: job arrays for the shards that are missing, and a job that merges them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::SbatchOptions;
use super::slurm::{self, BatchJob, JobId};
use crate::analysis;
use crate::engine::{self, JobArray, Plan, Request, RunOverview, State, Status};
use crate::error::{Error, Result};
use crate::run::{Run, Store};
use crate::session::Session;
use crate::text::shell_word;

const DEFAULT_SHARDS: u64 = 10;
/// No shard aims at a larger relative error than this, however many there are.
const COARSEST_SHARD: f64 = 0.5;
/// A shard's threads. Slurm sets the first variable only for `--cpus-per-task`. The second counts
/// the CPUs that the job has on its node, which with `--exclusive` are all.
const ALLOCATED_CPUS: &str = "\"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"";

/// What the user asks of a submission. A goal, seed or number of shards that is left open is taken
/// from the last submission.
pub struct Wishes {
    pub shards: Option<u64>,
    /// For the shards together.
    pub request: Request,
    pub threads: Option<u16>,
    pub sbatch: SbatchOptions,
}

/// The jobs that a run still needs.
pub struct Submission {
    store: Store,
    /// This program and the run's directory, as absolute paths for the jobs.
    program: PathBuf,
    directory: PathBuf,
    job_name: String,
    plan: Plan,
    shard_goal: Request,
    threads: Option<u16>,
    sbatch: SbatchOptions,
    queue: Queue,
    /// The shards that have neither reached their goal nor are on their way to it.
    missing: Vec<u64>,
    needs_merge: bool,
}

/// What is left in Slurm's queue of earlier submissions.
#[derive(Default)]
struct Queue {
    shards: BTreeSet<u64>,
    jobs: BTreeSet<String>,
    /// Where those jobs are; none stands for the local cluster.
    clusters: BTreeSet<Option<String>>,
}

impl Queue {
    fn read(arrays: &[JobArray], sbatch: &SbatchOptions) -> Result<Self> {
        let mut clusters: BTreeSet<_> =
            arrays.iter().map(|array| array.cluster.as_deref()).collect();
        // Format 1 recorded no clusters, so its arrays may be on those that the options name.
        if clusters.contains(&None) {
            clusters.extend(sbatch.clusters.iter().flat_map(|names| names.split(',')).map(Some));
        }
        let mut queue = Self::default();
        for cluster in clusters {
            for task in slurm::queued_tasks(cluster)? {
                let is_its_array = |array: &&JobArray| {
                    array.job == task.job
                        && array.cluster.as_deref().is_none_or(|name| Some(name) == cluster)
                };
                if let Some(array) = arrays.iter().rfind(is_its_array) {
                    queue.shards.insert(array.offset.saturating_add(task.index));
                    queue.jobs.insert(task.job);
                    queue.clusters.insert(cluster.map(str::to_owned));
                }
            }
        }
        Ok(queue)
    }
}

impl Wishes {
    /// The plan that follows the `earlier` one.
    fn plan(&self, session: &Session, earlier: Option<Plan>) -> Result<Plan> {
        let last = earlier.as_ref().map(|plan| plan.request).unwrap_or_default();
        let has_goal = self.request.precision.is_some() || self.request.events.is_some();
        let goal = if has_goal { self.request } else { last };
        let tasks = self.sbatch.tasks;
        let shards = self.shards.or(earlier.as_ref().map(|plan| plan.shards));
        let shards = shards.or(tasks.filter(|&tasks| tasks <= Plan::MOST_SHARDS));
        let shards = shards.unwrap_or(DEFAULT_SHARDS);
        if let Some(tasks) = tasks.filter(|&tasks| tasks != shards) {
            return Err(Error::bad_input(
                "--array",
                format!("it lists {tasks} tasks, but the run has {shards} shards"),
                "set their number with --shards; submit chooses the indices itself, and --array=%10 runs at most 10 at once",
            ));
        }
        Ok(Plan {
            session: session.absolute_argument(),
            shards,
            request: Request { seed: self.request.seed.or(last.seed), ..goal },
            has_merge_job: earlier.as_ref().is_some_and(|plan| plan.has_merge_job),
            arrays: earlier.map(|plan| plan.arrays).unwrap_or_default(),
        })
    }
}

/// The goal of each shard. The error of the sum of N shards is 1/√N of theirs.
fn shard_goal(plan: &Plan, session: &Session) -> Request {
    let of_sum = plan.request.precision.unwrap_or(session.precision);
    let precision = (of_sum * (plan.shards as f64).sqrt()).min(COARSEST_SHARD);
    let events = plan.request.events.map(|events| events.div_ceil(plan.shards));
    Request { precision: events.is_none().then_some(precision), events, ..plan.request }
}

/// Whether a shard has reached `goal`, or a process is working on it.
fn needs_no_job(shard: &Store, goal: Request) -> bool {
    Status::read(shard).ok().flatten().is_some_and(|Status { progress, .. }| {
        let has_events = goal.events.is_some_and(|events| progress.events >= events);
        let is_precise = goal.precision.is_some_and(|precision| {
            progress.state == State::Finished && progress.worst_error() <= precision
        });
        progress.state.is_active() || (has_events || is_precise) && shard.saved_at().is_some()
    })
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
    /// Looks at the run's directory and at Slurm's queue. It changes neither.
    pub fn prepare(session: &Session, store: &Store, wishes: Wishes) -> Result<Self> {
        let unwritable = |error| Error::unwritable(store.directory(), &error);
        let plan = wishes.plan(session, Plan::read(store)?)?;
        let shard_goal = shard_goal(&plan, session);
        let queue = Queue::read(&plan.arrays, &wishes.sbatch)?;
        let missing = (1..=plan.shards)
            .filter(|number| !queue.shards.contains(number))
            .filter(|&number| !needs_no_job(&store.shard(number), shard_goal))
            .collect();
        let needs_merge = if queue.jobs.is_empty() {
            RunOverview::take(store)?.is_some_and(|overview| overview.unmerged_events > 0)
        } else {
            !plan.has_merge_job
        };
        let submission = Self {
            store: store.clone(),
            program: std::env::current_exe().map_err(unwritable)?,
            directory: std::path::absolute(store.directory()).map_err(unwritable)?,
            job_name: format!("mellinfit-{}", session.name),
            plan,
            shard_goal,
            threads: wishes.threads,
            sbatch: wishes.sbatch,
            queue,
            missing,
            needs_merge,
        };
        submission.require_mergeable(session)?;
        Ok(submission)
    }

    pub fn shards(&self) -> u64 {
        self.plan.shards
    }

    /// The numbers of the shards that get a job.
    pub fn missing(&self) -> &[u64] {
        &self.missing
    }

    /// Whether there is nothing to submit.
    pub fn is_empty(&self) -> bool {
        self.missing.is_empty() && !self.needs_merge
    }

    /// Refuses now what would otherwise fail in every job, or in the merge after all of them.
    fn require_mergeable(&self, session: &Session) -> Result<()> {
        let store = &self.store;
        let has_begun = |shard: &Store| shard.saved_at().is_some();
        let mut runs = Vec::new();
        if let Some(whole) = analysis::stored_run(session, store)? {
            if !self.is_empty() && !store.can_take_shards_further(&whole.run, self.plan.shards) {
                return Err(Error::bad_input(
                    store.directory().display(),
                    "this sum of shards has gone on by itself, and its own events cannot be told from theirs",
                    "submit to another --dir with another --seed, and merge the two runs",
                ));
            }
            runs.push((format!("the run in {}", store.directory().display()), whole.run));
        }
        let begun = store.shards().into_iter().map(|number| store.shard(number)).find(has_begun);
        if let Some(shard) = begun
            && let Some(loaded) = analysis::stored_run(session, &shard)?
        {
            engine::require_same_seed(&loaded.run, session, &shard, self.shard_goal.seed)?;
            runs.push((format!("the run in {}", shard.directory().display()), loaded.run));
        }
        if self.missing.iter().any(|&number| !has_begun(&store.shard(number))) {
            runs.push(("new shards".to_owned(), Run::new(session.origin(), session.seed)));
        }
        for ((first_name, first), (name, run)) in runs.iter().zip(runs.iter().skip(1)) {
            if let Some(difference) = run.difference(first) {
                return Err(Error::bad_input(
                    store.directory().display(),
                    format!(
                        "the shards could not be merged: {} is {} in {name}, but {} in {first_name}",
                        difference.field, difference.ours, difference.theirs
                    ),
                    "restore the session that the run began with, or choose another --dir",
                ));
            }
        }
        Ok(())
    }

    /// The clusters that the first new job may go to. The merge can wait only for jobs on its own
    /// cluster, so new jobs join those that are in the queue.
    fn clusters(&self) -> Result<Option<String>> {
        match self.queue.clusters.last() {
            None => Ok(self.sbatch.clusters.clone()),
            Some(cluster) if self.sbatch.allow(cluster.as_deref()) => Ok(cluster.clone()),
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

    /// The user's options come after ours that they may override, and before the `binding` ones.
    fn job(
        &self,
        name: &str,
        log: &str,
        binding: impl IntoIterator<Item = Option<String>>,
        command: &str,
    ) -> BatchJob {
        let defaults = [
            format!("--job-name={name}"),
            slurm::output_option(&self.directory.join("logs"), log),
            "--open-mode=append".to_owned(),
        ];
        let options = defaults.into_iter().chain(self.sbatch.others.iter().cloned());
        BatchJob {
            options: options.chain(binding.into_iter().flatten()).collect(),
            script: format!("#!/bin/sh\nexec {command}\n"),
        }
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
        let Request { precision, events, seed, .. } = self.shard_goal;
        let threads = self.threads.map_or(ALLOCATED_CPUS.to_owned(), |count| count.to_string());
        let flags = [
            precision.map(|precision| format!(" --precision {precision}")),
            events.map(|events| format!(" --events {events}")),
            seed.map(|seed| format!(" --seed {seed}")),
            Some(format!(" --threads {threads}")),
        ];
        let command = format!(
            "{} run {} \\\n    --shard \"{shard}/{}\" --dir {}\"{shard}\" \\\n   {}",
            word(&self.program),
            shell_word(&self.plan.session),
            self.plan.shards,
            word(&self.directory.join("shard-")),
            flags.into_iter().flatten().collect::<String>(),
        );
        let indices: Vec<u64> = shards.iter().map(|number| number - offset).collect();
        let throttle = self.sbatch.throttle.map(|most| format!("%{most}")).unwrap_or_default();
        let array = format!("--array={}{throttle}", slurm::array_indices(&indices));
        let binding = [slurm::clusters_option(clusters), after_option(after), Some(array)];
        self.job(&self.job_name, &log, binding, &command)
    }

    /// The job that merges the shards once the `arrays`, and those still in the queue, have ended.
    fn merge_job(&self, clusters: Option<&str>, arrays: &[String]) -> BatchJob {
        let command = format!(
            "{} merge {}* --dir {} --skip-missing --keep --wait",
            word(&self.program),
            word(&self.directory.join("shard-")),
            word(&self.directory)
        );
        let after = after_option(self.queue.jobs.iter().chain(arrays));
        let binding = [slurm::clusters_option(clusters), after];
        self.job(&format!("{}-merge", self.job_name), "merge.txt", binding, &command)
    }

    /// Hands each job array to `send`, with its offset, and returns the merge job that follows them.
    fn send_arrays(
        &self,
        mut send: impl FnMut(BatchJob, u64) -> Result<JobId>,
    ) -> Result<BatchJob> {
        let mut clusters = self.clusters()?;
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
        let offset_of = |shard: u64| (shard - 1) / longest * longest;
        let mut sent = Vec::new();
        for shards in self.missing.chunk_by(|&a, &b| offset_of(a) == offset_of(b)) {
            let offset = offset_of(shards[0]);
            // A throttle holds within one array, so throttled arrays run one after the other.
            let after = sent.last().filter(|_| self.sbatch.throttle.is_some());
            let job = send(self.array_job(shards, offset, clusters.as_deref(), after), offset)?;
            // Of several clusters Slurm picks one, and the later jobs must follow the first there.
            clusters = job.cluster.or(clusters);
            sent.push(job.number);
        }
        Ok(self.merge_job(clusters.as_deref(), &sent))
    }

    /// The jobs that [`Self::submit`] would send, with names in place of their numbers.
    pub fn dry_run(&self) -> Result<Vec<BatchJob>> {
        let mut jobs = Vec::new();
        let merge = self.send_arrays(|job, _| {
            jobs.push(job);
            let number = match jobs.len() {
                1 => "ARRAY_JOB".to_owned(),
                count => format!("ARRAY_JOB_{count}"),
            };
            Ok(JobId { number, cluster: None })
        })?;
        jobs.push(merge);
        Ok(jobs)
    }

    /// Submits the jobs and returns their numbers, the merge's last. Each job is recorded as soon as
    /// Slurm has it, so that after a failure the next submission sends only the rest.
    pub fn submit(&self) -> Result<Vec<String>> {
        std::fs::create_dir_all(self.directory.join("logs"))
            .map_err(|error| Error::unwritable(self.store.directory(), &error))?;
        let mut plan = Plan { has_merge_job: false, ..self.plan.clone() };
        let mut numbers = Vec::new();
        let merge = self.send_arrays(|job, offset| {
            let id = job.submit()?;
            numbers.push(id.number.clone());
            plan.arrays.push(JobArray {
                job: id.number.clone(),
                cluster: id.cluster.clone(),
                offset,
            });
            plan.write(&self.store)?;
            Ok(id)
        });
        match merge.and_then(|merge| merge.submit()) {
            Ok(merge) => numbers.push(merge.number),
            Err(error) if numbers.is_empty() => return Err(error),
            Err(error) => {
                let refusal = error.diagnostic();
                let cure = format!(
                    "{}; job {} is in the queue, and the same command sends the rest",
                    refusal.cure,
                    numbers.join(", ")
                );
                return Err(Error::failed(&refusal.place, &refusal.problem, cure));
            }
        }
        if !plan.arrays.is_empty() {
            Plan { has_merge_job: true, ..plan }.write(&self.store)?;
        }
        Ok(numbers)
    }
}
