//! A scratch directory to run the binary in, and the reference tables.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_mellinfit");

/// Only a test that has failed waits this long.
pub const PATIENCE: Duration = Duration::from_mins(3);

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// One of other people's files, which are no part of the project.
pub fn sample(path: &str) -> String {
    project("../shared/samples").join(path).display().to_string()
}

pub fn bundled(name: &str) -> String {
    fs::read_to_string(project(&format!("sessions/{name}.ron"))).unwrap()
}

/// `text` with its one `old` replaced.
#[track_caller]
pub fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no `{old}` to replace");
    text.replacen(old, new, 1)
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// A process that ends with its test.
pub struct Background(pub Child);

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With `small.ron`, its table, and its run as format version 1 stored it.
    pub fn with_fixture() -> Self {
        let scratch = Self::new();
        for (name, directory) in
            [("small.ron", ""), ("small.csv", ""), ("moments.mellin", "runs/small/")]
        {
            let bytes = fs::read(project("tests/fixtures/format-1").join(name)).unwrap();
            scratch.write(&format!("{directory}{name}"), bytes);
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        self.write(name, edited(&String::from_utf8(self.read(name)).unwrap(), old, new));
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command.env_remove("LHAPDF_DATA_PATH").env_remove("LHAPATH");
        command
    }

    pub fn spawn(&self, arguments: &str) -> Background {
        Background(
            self.command(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap(),
        )
    }

    /// Waits until the status of `run` satisfies `holds`, and gives it.
    #[track_caller]
    pub fn wait_for(&self, run: &str, holds: impl Fn(&Value) -> bool) -> Value {
        let started = Instant::now();
        loop {
            let printed = self.try_run(&format!("status {run} --json")).stdout;
            let status =
                serde_json::from_str::<Value>(&printed).unwrap_or_default()["runs"][0].clone();
            if !status.is_null() && holds(&status) {
                return status;
            }
            assert!(started.elapsed() < PATIENCE, "{run} stays at {status:#}");
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    pub fn try_run(&self, arguments: &str) -> Outcome {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code(), stdout, stderr }
    }

    /// The outcome of a command that must end with `status`.
    #[track_caller]
    pub fn expect(&self, status: i32, arguments: &str) -> Outcome {
        let outcome = self.try_run(arguments);
        assert_eq!(outcome.status, Some(status), "mellinfit {arguments}: {outcome:#?}");
        outcome
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.expect(0, &format!("{arguments} --json")).stdout).unwrap()
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// One field of every bin.
pub fn column(document: &Value, field: &str) -> Vec<f64> {
    document["bins"].as_array().unwrap().iter().map(|bin| number(&bin[field])).collect()
}

/// The largest relative difference.
pub fn worst_difference(ours: &[f64], theirs: &[f64]) -> f64 {
    assert!(!ours.is_empty() && ours.len() == theirs.len());
    ours.iter().zip(theirs).map(|(a, b)| (a / b - 1.0).abs()).max_by(f64::total_cmp).unwrap()
}

/// The differences of two independent predictions, in units of their error.
pub fn pulls(a: &Value, b: &Value) -> Vec<f64> {
    let [a, b] =
        [a, b].map(|document| column(document, "sigma").into_iter().zip(column(document, "error")));
    a.zip(b).map(|(a, b)| (a.0 - b.0) / a.1.hypot(b.1)).collect()
}

pub fn root_mean_square(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt()
}

/// A row of a table in `tests/reference`.
pub struct Row(HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap()
    }
}

pub fn reference(name: &str) -> Vec<Row> {
    let mut reader =
        csv::Reader::from_path(project(&format!("tests/reference/{name}.csv"))).unwrap();
    reader.deserialize().map(|row| Row(row.unwrap())).collect()
}

pub fn signal(process: u32, name: &str) {
    assert!(
        Command::new("sh")
            .arg("-c")
            .arg(format!("kill -{name} {process}"))
            .status()
            .unwrap()
            .success()
    );
}
