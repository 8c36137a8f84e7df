//! A run of the Monte Carlo alone, with no predictions or fits beside it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::worker::Worker;
use super::{Job, Publisher, Snapshot};
use crate::error::Result;
use crate::run::Run;
use crate::session::Session;

const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// Works on `job` until it reaches its goal or is stopped, and returns the run as it was saved. The
/// work is done by this thread and its `rayon` pool. Another thread calls `watch` meanwhile, so a
/// `watch` that is stuck does not keep the run from being saved when `interrupted` is set.
pub fn run_headless(
    session: Arc<Session>,
    job: Job,
    interrupted: &AtomicBool,
    mut watch: impl FnMut(&Snapshot) + Send,
) -> Result<Run> {
    let publisher = Publisher::new(Snapshot::first(&job.run), || {});
    let is_stored = job.writer.is_some();
    let worker = Worker::new(session, job, publisher.clone(), None);
    // The worker ends when nobody is left who could send it a control, as after a panic in `watch`.
    let (controls, inbox) = mpsc::channel();
    thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let _controls = controls;
            while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let mut snapshot = publisher.snapshot();
                snapshot.checkpoint_interval.take_if(|_| !is_stored);
                watch(&snapshot);
            }
        });
        worker.run(&inbox, interrupted)
    })
}
