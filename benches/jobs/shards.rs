//! What a run in many shards asks of the file system, of the merge and of the viewers.
//!
//! The variables `BENCH_SHARDS` and `BENCH_SESSION` choose other than 1000 shards of `hera-jets`.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::pty::Terminal;
use crate::support::Scratch;
use crate::usage::measure;

/// Enough for two checkpoints. Their size hardly depends on the events.
const EVENTS_PER_SHARD: u64 = 200_000;

struct Shards {
    scratch: Scratch,
    session: String,
    count: u64,
}

/// A number in one of the files of proc(5) that have lines of `name: value`.
fn of_process(process: u32, file: &str, name: &str) -> f64 {
    let text = fs::read_to_string(format!("/proc/{process}/{file}")).unwrap();
    let value = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':')).unwrap();
    value.split_whitespace().next().unwrap().parse().unwrap()
}

fn peak_megabytes(viewer: &Terminal) -> f64 {
    of_process(viewer.process(), "status", "VmHWM") / 1024.0
}

fn megabytes_read(viewer: &Terminal) -> f64 {
    of_process(viewer.process(), "io", "rchar") / 1e6
}

/// As `du` counts them.
fn bytes_on_disk(path: &Path) -> u64 {
    let inner = fs::read_dir(path).into_iter().flatten();
    let inner: u64 = inner.map(|entry| bytes_on_disk(&entry.unwrap().path())).sum();
    inner + 512 * fs::metadata(path).unwrap().blocks()
}

impl Shards {
    fn command(&self, shard: u64, flags: &str) -> String {
        let Self { session, count, .. } = self;
        format!("run {session} --shard {shard}/{count} --threads 1 --warm-start warm-up {flags}")
    }

    /// One shard that runs at its own pace, from its first checkpoint to its second.
    fn write_rate(&self) {
        let shard = self.scratch.spawn(&self.command(1, "--events 1e15 --dir live"));
        let checkpoint = self.scratch.path("live/moments.mellin");
        let mut known = None;
        let [first, second] = [(); 2].map(|()| {
            loop {
                std::thread::sleep(Duration::from_millis(20));
                let inode = fs::metadata(&checkpoint).ok().map(|file| file.ino());
                if inode.is_some() && inode != std::mem::replace(&mut known, inode) {
                    return (Instant::now(), of_process(shard.0.id(), "io", "wchar"));
                }
            }
        });
        let seconds = (second.0 - first.0).as_secs_f64();
        let rate = self.count as f64 * (second.1 - first.1) / seconds / 1e6;
        println!(
            "  a shard saves every {seconds:.0} s; all of them at that pace write {rate:.1} MB/s"
        );
    }

    fn compute(&self) {
        let next = AtomicU64::new(1);
        let work = || {
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for shard in numbers.take_while(|&shard| shard <= self.count) {
                let flags = format!("--events {EVENTS_PER_SHARD} --checkpoint-seconds 0.01");
                self.scratch
                    .expect(0, &self.command(shard, &format!("{flags} --dir run/shard-{shard}")));
            }
        };
        std::thread::scope(|scope| {
            scope.spawn(work);
            self.write_rate();
            work();
        });
        let megabytes = bytes_on_disk(&self.scratch.path("run")) as f64 / 1e6;
        println!(
            "  on disk: {megabytes:.0} MB, or {:.1} MB a shard",
            megabytes / self.count as f64
        );
    }

    fn viewers(&self) {
        for command in ["status run", "runs run"] {
            let usage = measure(&self.scratch, command);
            println!("    {command} --json: {:.2} s, {:.0} MB", usage.wall, usage.megabytes);
        }
        let list = format!("{} shards", self.count);
        for (command, last_text) in [("runs run", &list[..]), ("attach run", "z_max")] {
            let started = Instant::now();
            let mut viewer = Terminal::open(&self.scratch, command);
            let [list, numbers] = [&list, last_text].map(|text| {
                viewer.wait_for(text);
                started.elapsed().as_secs_f64()
            });
            // It has read all when it has read nothing for longer than its longest pause.
            let (mut read, mut done) = (0.0, started.elapsed());
            while started.elapsed() < done + Duration::from_secs(8) {
                viewer.record(Duration::from_millis(200));
                if megabytes_read(&viewer) > read {
                    (read, done) = (megabytes_read(&viewer), started.elapsed());
                }
            }
            println!(
                "    {command}: the shards after {list:.2} s, numbers after {numbers:.2} s; {read:.0} MB read in {:.1} s, and nothing since; {:.0} MB",
                done.as_secs_f64(),
                peak_megabytes(&viewer)
            );
        }
    }

    fn merge(&self) {
        let all: String = (1..=self.count).map(|shard| format!("run/shard-{shard} ")).collect();
        let merged = measure(&self.scratch, &format!("merge {all} --dir run"));
        assert_eq!(merged.document["events"], self.count * EVENTS_PER_SHARD);
        println!("  merge: {:.1} s, {:.0} MB", merged.wall, merged.megabytes);
    }
}

pub fn all() {
    let shards = Shards {
        scratch: Scratch::new(),
        session: std::env::var("BENCH_SESSION").unwrap_or("hera-jets".to_owned()),
        count: std::env::var("BENCH_SHARDS").map_or(1000, |count| count.parse().unwrap()),
    };
    let Shards { scratch, session, count } = &shards;
    println!("  {count} shards of {session}");
    scratch.expect(
        0,
        &format!("run {session} --shard 1/{count} --seed 99 --events 5e6 --dir warm-up"),
    );
    shards.compute();
    println!("  viewers before the merge");
    shards.viewers();
    shards.merge();
    println!("  viewers after the merge");
    shards.viewers();
}
