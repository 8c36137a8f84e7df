//! The options that the user passes on to `sbatch`.
//!
//! Most are handed on as they are. Those that decide which jobs exist, and where, are read here,
//! in each of the spellings that `sbatch` accepts.

use crate::error::{Error, Result};

/// The variable from which `sbatch` takes `--array` if the option is absent.
pub const ARRAY_VARIABLE: &str = "SBATCH_ARRAY_INX";

/// The user's options for `sbatch`.
#[derive(Debug, Default, PartialEq)]
pub struct SbatchOptions {
    /// The number of indices that `--array` lists, if it lists any.
    pub tasks: Option<u64>,
    /// The most tasks that may run at once: the 10 of `--array=1-100%10`.
    pub throttle: Option<u64>,
    /// The value of `--clusters`: names separated by commas, or `all`.
    pub clusters: Option<String>,
    /// All other options, which every job gets.
    pub others: Vec<String>,
}

/// An option of `sbatch` that takes a value.
struct Spelling {
    short: Option<&'static str>,
    long: &'static str,
    /// The shortest abbreviation of `long` that is the start of no other option.
    shortest: &'static str,
}

const ARRAY: Spelling = Spelling { short: Some("-a"), long: "--array", shortest: "--ar" };
const CLUSTERS: Spelling =
    Spelling { short: Some("-M"), long: "--clusters", shortest: "--cluster" };
const DEPENDENCY: Spelling =
    Spelling { short: Some("-d"), long: "--dependency", shortest: "--dep" };
const WRAP: Spelling = Spelling { short: None, long: "--wrap", shortest: "--wr" };

impl Spelling {
    /// The option's value, if `word` is this option. A value that is not attached to `word` is
    /// taken from the words that follow.
    fn value<'a>(
        &self,
        word: &'a str,
        following: &mut impl Iterator<Item = &'a str>,
    ) -> Result<Option<&'a str>> {
        let (name, attached) = word.split_once('=').map_or((word, None), |(a, b)| (a, Some(b)));
        let attached = match self.short.and_then(|short| word.strip_prefix(short)) {
            Some(rest) => Some(rest).filter(|rest| !rest.is_empty()),
            None if name.starts_with(self.shortest) && self.long.starts_with(name) => attached,
            None => return Ok(None),
        };
        match attached.or_else(|| following.next()) {
            Some(value) => Ok(Some(value)),
            None => Err(Error::bad_input(word, "it has no value", "give one, or leave it out")),
        }
    }
}

impl SbatchOptions {
    /// Reads the options, and the array that the environment asks `sbatch` for.
    pub fn read(words: &[String]) -> Result<Self> {
        let mut options = Self::default();
        let mut array = std::env::var(ARRAY_VARIABLE).ok();
        let mut words = words.iter().map(String::as_str);
        while let Some(word) = words.next() {
            if let Some(value) = ARRAY.value(word, &mut words)? {
                array = Some(value.to_owned());
            } else if let Some(value) = CLUSTERS.value(word, &mut words)? {
                options.clusters = Some(value.to_owned());
            } else if WRAP.value(word, &mut words)?.is_some() {
                let problem = "it would replace the scripts that compute and merge the shards";
                return Err(Error::bad_input("--wrap", problem, "leave it out"));
            } else if !["-Q", "--quiet"].contains(&word) {
                // A quiet `sbatch` would not print the job's number.
                options.others.push(word.to_owned());
            }
        }
        if let Some(array) = array {
            (options.tasks, options.throttle) = tasks_and_throttle(&array).ok_or_else(|| {
                Error::bad_input(
                    format!("--array={array}"),
                    "this is no job array",
                    "write --array=1-100%10 or just --array=%10, to run at most 10 shards at once",
                )
            })?;
        }
        Ok(options)
    }

    /// The options for the submissions that follow by themselves. They have other indices, and the
    /// jobs that the first one waited for are long gone.
    pub fn for_later_rounds(&self) -> Vec<String> {
        let mut options = Vec::new();
        let mut words = self.others.iter().map(String::as_str);
        while let Some(word) = words.next() {
            if matches!(DEPENDENCY.value(word, &mut words), Ok(None)) {
                options.push(word.to_owned());
            }
        }
        options.extend(self.throttle.map(|most| format!("--array=%{most}")));
        options.extend(self.clusters.as_ref().map(|names| format!("--clusters={names}")));
        options
    }

    /// Whether a job with these options may go to `cluster`, which is none for the local one.
    pub fn allow(&self, cluster: Option<&str>) -> bool {
        self.clusters
            .as_deref()
            .is_none_or(|names| names.split(',').any(|name| name == "all" || Some(name) == cluster))
    }
}

/// Reads an array such as `1-100%10` or `1,5-15:2`. Either side of the `%` may be absent.
fn tasks_and_throttle(array: &str) -> Option<(Option<u64>, Option<u64>)> {
    let (indices, throttle) = match array.split_once('%') {
        // To Slurm, a throttle of zero is none.
        Some((indices, throttle)) => (indices, Some(throttle.parse().ok()?).filter(|&at| at > 0)),
        None => (array, None),
    };
    let indices = indices.trim_matches(['[', ']']);
    if indices.is_empty() {
        return Some((None, throttle));
    }
    let tasks =
        indices.split(',').try_fold(0, |sum: u64, range| sum.checked_add(length(range)?))?;
    Some((Some(tasks), throttle))
}

/// The number of indices in `7`, `5-15` or `5-15:2`.
fn length(range: &str) -> Option<u64> {
    let (range, step) = range.split_once(':').unwrap_or((range, "1"));
    let (first, last) = range.split_once('-').unwrap_or((range, range));
    let span = last.parse::<u64>().ok()?.checked_sub(first.parse().ok()?)?;
    span.checked_div(step.parse().ok()?)?.checked_add(1)
}
