//! Talking to Slurm.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::error::{Error, Result};
use crate::text::shell_word;

/// A script with the options for `sbatch`.
#[derive(serde::Serialize)]
pub struct BatchJob {
    pub options: Vec<String>,
    pub script: String,
}

/// What `program` prints, given `input`.
fn call(program: &str, arguments: &[String], input: &str) -> Result<String> {
    let talk = || {
        let mut child = Command::new(program)
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        // A program that stops reading says why by itself.
        let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
        child.wait_with_output()
    };
    let output = talk().map_err(|error| {
        Error::failed(
            program,
            format!("cannot run it: {error}"),
            "use a login node of a Slurm cluster; --dry-run prints the scripts",
        )
    })?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr).lines().collect::<Vec<_>>().join("; ");
        return Err(Error::failed(
            program,
            said,
            "check the options after --, and that Slurm is up",
        ));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

impl BatchJob {
    /// Gives the job's number.
    pub fn submit(&self) -> Result<String> {
        let printed = call(
            "sbatch",
            &[&["--parsable".to_owned()], &self.options[..]].concat(),
            &self.script,
        )?;
        // The last line is `number`, or `number;cluster`.
        let number = printed
            .lines()
            .last()
            .and_then(|line| line.split(';').next())
            .filter(|number| number.parse::<u64>().is_ok());
        number.map(str::to_owned).ok_or_else(|| {
            Error::failed(
                "sbatch",
                format!("it printed `{}`, not a job's number", printed.trim()),
                "check the options after --",
            )
        })
    }

    /// The same as a shell command.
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

/// `--output` for the file `pattern` in `directory`, whose own name is no pattern.
pub fn output_option(directory: &Path, pattern: &str) -> String {
    format!("--output={}/{pattern}", directory.to_string_lossy().replace('%', "%%"))
}

/// `1-3,7` for ascending `numbers`.
pub fn array_indices(numbers: &[u64]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}

/// The tasks of the arrays `jobs` that wait or run, each as its job and its index.
pub fn queued(jobs: &[String]) -> Result<Vec<(String, u64)>> {
    if jobs.is_empty() {
        return Ok(Vec::new());
    }
    // Asked for by number, a job that Slurm has forgotten would be an error.
    let listing = call(
        "squeue",
        &["--me", "--noheader", "--array", "--format=%F %K"].map(str::to_owned),
        "",
    )?;
    let task = |line: &str| {
        let (job, index) =
            line.trim().split_once(' ').filter(|(job, _)| jobs.iter().any(|ours| ours == job))?;
        Some((job.to_owned(), index.parse().ok()?))
    };
    Ok(listing.lines().filter_map(task).collect())
}
