//! Calling Slurm's programs: `sbatch`, `squeue` and `scontrol`.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use super::options::ARRAY_VARIABLE;
use crate::engine::JobId;
use crate::error::{Error, Result};
use crate::text::shell_word;

/// Slurm's default for `MaxArraySize`. The indices of an array stay below it.
const DEFAULT_MAX_ARRAY_SIZE: u64 = 1001;

/// A script with the options for `sbatch`.
#[derive(serde::Serialize)]
pub struct BatchJob {
    pub options: Vec<String>,
    pub script: String,
}

/// A job, or a task of a job array, that waits or runs.
pub struct QueuedTask {
    /// The number of the job, or of the array.
    pub job: String,
    /// None if the job is no array.
    pub index: Option<u64>,
}

/// Whether Slurm's programs must not see this environment variable. The `SQUEUE_` ones hide jobs
/// from the listing, and the other two would pass from the caller's own job into ours.
fn is_withheld(variable: &str) -> bool {
    variable.starts_with("SQUEUE_") || [ARRAY_VARIABLE, "SLURM_CPUS_PER_TASK"].contains(&variable)
}

/// Runs `program` with `input` on its standard input, and returns what it prints.
fn call(program: &str, arguments: &[String], input: &str) -> Result<String> {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    for (variable, _) in std::env::vars_os() {
        if variable.to_str().is_some_and(is_withheld) {
            command.env_remove(variable);
        }
    }
    let output = command.spawn().and_then(|mut child| {
        // A program that stops reading says why by itself.
        let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
        child.wait_with_output()
    });
    let output = output.map_err(|error| {
        Error::failed(
            program,
            format!("cannot run it: {error}"),
            "use a login node of a Slurm cluster; --dry-run prints the scripts",
        )
    })?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr).lines().collect::<Vec<_>>().join("; ");
        let cure = if said.contains("job array") || said.contains("array index") {
            "the array may exceed the cluster's MaxArraySize; check that `scontrol show config` prints it, or use fewer --shards"
        } else if said.contains("Submit") || said.contains("job submit limit") {
            "the cluster limits the jobs that you may have in the queue; wait, or use fewer --shards"
        } else {
            "check the options after --, and that Slurm is up"
        };
        return Err(Error::failed(program, said, cure));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The option that sends a command to `clusters`; nothing for the local cluster.
pub fn clusters_option(clusters: Option<&str>) -> Option<String> {
    clusters.map(|names| format!("--clusters={names}"))
}

impl BatchJob {
    pub fn submit(&self) -> Result<JobId> {
        let arguments = [&["--parsable".to_owned()], &self.options[..]].concat();
        let printed = call("sbatch", &arguments, &self.script)?;
        // Some sites print more around the line that is `number` or `number;cluster`.
        let job_id = |line: &str| {
            let mut parts = line.trim().split(';');
            let number = parts.next().filter(|number| number.parse::<u64>().is_ok())?;
            Some(JobId { number: number.to_owned(), cluster: parts.next().map(str::to_owned) })
        };
        printed.lines().rev().find_map(job_id).ok_or_else(|| {
            Error::failed(
                "sbatch",
                format!("it printed `{}`, not a job's number", printed.trim()),
                "check the options after --",
            )
        })
    }

    /// The shell command that submits this job.
    pub fn as_command(&self) -> String {
        let options: Vec<_> = self.options.iter().map(|option| shell_word(option)).collect();
        let end = (0..)
            .map(|extra| format!("END{}", "_".repeat(extra)))
            .find(|end| self.script.lines().all(|line| line != end));
        format!(
            "sbatch {} <<'{end}'\n{}{end}",
            options.join(" "),
            self.script,
            end = end.unwrap_or_default()
        )
    }
}

/// The option that sends a job's output to `pattern` in `directory`. A `%` in the directory's name
/// is escaped, so that Slurm does not take it for part of the pattern.
pub fn output_option(directory: &Path, pattern: &str) -> String {
    format!("--output={}/{pattern}", directory.to_string_lossy().replace('%', "%%"))
}

/// Ascending `numbers` as `--array` lists them, such as `1-3,7`.
pub fn array_indices(numbers: &[u64]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}

/// The user's jobs and array tasks that wait or run on `cluster`, which is none for the local one.
pub fn queued_tasks(cluster: Option<&str>) -> Result<Vec<QueuedTask>> {
    // All jobs are listed, since asking for one that Slurm has forgotten is an error. `--all`
    // includes hidden partitions.
    let arguments = ["--me", "--all", "--noheader", "--array", "--format=%F %K"];
    let arguments: Vec<_> =
        arguments.map(str::to_owned).into_iter().chain(clusters_option(cluster)).collect();
    let task = |line: &str| {
        let (job, index) = line.trim().split_once(' ')?;
        Some(QueuedTask { job: job.to_owned(), index: index.parse().ok() })
    };
    Ok(call("squeue", &arguments, "")?.lines().filter_map(task).collect())
}

/// The largest N for which each of `clusters` accepts the array 1-N. Where `scontrol` gives no
/// answer, Slurm's default is assumed.
pub fn longest_array(clusters: Option<&str>) -> u64 {
    let longest_on = |cluster: Option<&str>| {
        let show = ["show", "config"].map(str::to_owned);
        let arguments: Vec<_> = clusters_option(cluster).into_iter().chain(show).collect();
        let configuration = call("scontrol", &arguments, "").unwrap_or_default();
        let size = setting(&configuration, "MaxArraySize").unwrap_or(DEFAULT_MAX_ARRAY_SIZE);
        let tasks = setting(&configuration, "max_array_tasks").unwrap_or(u64::MAX);
        size.saturating_sub(1).min(tasks)
    };
    // `scontrol` talks to one cluster at a time.
    clusters
        .and_then(|names| names.split(',').map(|name| longest_on(Some(name))).min())
        .unwrap_or_else(|| longest_on(None))
}

/// The number after `name =` in the output of `scontrol show config`.
fn setting(configuration: &str, name: &str) -> Option<u64> {
    let value = configuration.split_once(name)?.1.trim_start().strip_prefix('=')?.trim_start();
    value.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
