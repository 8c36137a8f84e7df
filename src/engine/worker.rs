//! The thread that owns the run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::analyst::Analyst;
use super::mailbox::Mailbox;
use super::{Control, Job, Progress, Publisher, State, Status};
use crate::error::{Error, Result};
use crate::run::{Goal, Integrator, Run};
use crate::session::Session;

/// The first checkpoints come sooner, so that a viewer need not wait for its first moments.
const CHECKPOINT_INTERVALS: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(8));
/// The Monte Carlo runs this long between two looks at anything else. At each look its threads wait
/// for the last batch, so only the first stretches, which bring the first numbers, are short.
const STRETCHES: (Duration, Duration) = (Duration::from_millis(100), Duration::from_millis(300));
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);
/// For the status file and the mailbox. A shard has many fellows on one file system.
const CONTACT_INTERVAL: Duration = Duration::from_millis(300);
const SHARD_CONTACT_INTERVAL: Duration = Duration::from_secs(3);
/// A status that has not changed is written this often, as a sign of life.
const HEARTBEAT: Duration = Duration::from_secs(20);
/// How often an idle worker looks for a signal.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

pub struct Worker {
    session: Arc<Session>,
    job: Job,
    publisher: Arc<Publisher>,
    /// Present if the engine is live.
    analyst: Option<Analyst>,
    /// None where it cannot be made; the run then takes no orders from other processes.
    mailbox: Option<Mailbox>,
    /// Made when the first batch is needed.
    integrator: Option<Integrator>,
    is_paused: bool,
    is_stopped: bool,
    failure: Option<Error>,
    /// The run's events and seconds at the start.
    since: (u64, f64),
    /// The events that the last checkpoint has, and the analyst.
    saved: u64,
    analysed: Option<u64>,
    next_checkpoint: Instant,
    published: Option<(State, Instant)>,
    /// The last status written, and the last look into the mailbox.
    written: Option<(Progress, Instant)>,
    contacted: Option<Instant>,
}

impl Worker {
    pub fn new(
        session: Arc<Session>,
        job: Job,
        publisher: Arc<Publisher>,
        analyst: Option<Analyst>,
    ) -> Self {
        Self {
            session,
            publisher,
            analyst,
            mailbox: job.writer.as_ref().and_then(|writer| Mailbox::open(writer.store()).ok()),
            integrator: None,
            is_paused: false,
            is_stopped: false,
            failure: None,
            since: (job.run.events, job.run.seconds),
            saved: job.run.events,
            analysed: None,
            next_checkpoint: Instant::now() + CHECKPOINT_INTERVALS.0,
            published: None,
            written: None,
            contacted: None,
            job,
        }
    }

    /// Gives the run as it was saved.
    pub fn run(mut self, inbox: &Receiver<Control>, interrupted: &AtomicBool) -> Result<Run> {
        while !self.is_stopped && !interrupted.load(Ordering::Relaxed) {
            self.keep_in_contact();
            let state = self.state();
            self.publish(&state);
            if !state.is_active() && self.analyst.is_none() {
                break;
            }
            match inbox.recv_timeout(if state == State::Running {
                Duration::ZERO
            } else {
                SIGNAL_INTERVAL
            }) {
                Ok(control) => self.obey(control),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) if state == State::Running => {
                    self.failure = self.advance().err()
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        // After a checkpoint that failed, this is one more try.
        self.is_stopped = true;
        if !matches!(self.failure, Some(Error::BadInput(_))) {
            self.failure = self.save().err();
        }
        self.write_status();
        self.failure.map_or(Ok(self.job.run), Err)
    }

    fn state(&self) -> State {
        match &self.failure {
            Some(error) => State::Failed(error.diagnostic().clone()),
            None if self.job.run.goal.is_reached(&self.job.run) => State::Finished,
            None if self.is_stopped => State::Stopped,
            None if self.is_paused => State::Paused,
            None => State::Running,
        }
    }

    fn obey(&mut self, control: Control) {
        match control {
            Control::Pause if self.state() == State::Running => {
                (self.is_paused, self.failure) = (true, self.save().err())
            }
            Control::Resume => (self.is_paused, self.failure) = (false, self.save().err()),
            Control::Retarget(precision) if precision > 0.0 => {
                self.job.run.goal = Goal::precision(precision);
                self.failure = self.failure.take().or_else(|| self.save().err());
            }
            Control::Stop => self.is_stopped = true,
            Control::Pause | Control::Retarget(_) => {}
        }
        (self.published, self.contacted) = (None, None);
    }

    fn progress(&self) -> Progress {
        Progress::of(&self.job.run, self.state(), self.since)
    }

    fn keep_in_contact(&mut self) {
        let interval = if self.job.run.sources[0].shard == 0 {
            CONTACT_INTERVAL
        } else {
            SHARD_CONTACT_INTERVAL
        };
        if self.contacted.is_none_or(|at| at.elapsed() >= interval) {
            for control in self.mailbox.iter().flat_map(Mailbox::collect).collect::<Vec<_>>() {
                self.obey(control);
            }
            self.write_status();
            self.contacted = Some(Instant::now());
        }
    }

    fn write_status(&mut self) {
        let progress = self.progress();
        let is_due = self
            .written
            .as_ref()
            .is_none_or(|(last, at)| *last != progress || at.elapsed() >= HEARTBEAT);
        if let Some(writer) = self.job.writer.as_ref().filter(|_| is_due) {
            Status::new(self.session.absolute_argument(), progress.clone()).write(writer.store());
            self.written = Some((progress, Instant::now()));
        }
    }

    fn publish(&mut self, state: &State) {
        let is_running = *state == State::Running;
        if let Some(analyst) = &self.analyst
            && (!is_running || analyst.is_rested())
            && self.analysed.replace(self.job.run.events) != Some(self.job.run.events)
        {
            analyst.analyse(&self.job.run);
        }
        if self.published.as_ref().is_none_or(|(last, at)| {
            last != state || is_running && at.elapsed() >= PROGRESS_INTERVAL
        }) {
            let progress = self.progress();
            self.publisher.update(|snapshot| snapshot.progress = progress);
            self.published = Some((state.clone(), Instant::now()));
        }
    }

    fn advance(&mut self) -> Result<()> {
        let integrator = match self.integrator.take() {
            Some(integrator) => integrator,
            None => self.prepare()?,
        };
        let stretch = (self.age() / 2).clamp(STRETCHES.0, STRETCHES.1);
        let (run, deadline) = (&mut self.job.run, Instant::now() + stretch);
        run.advance(self.integrator.insert(integrator), || Instant::now() >= deadline);
        self.session.require_reachable(run)?;
        // While a bin is empty the session may yet be refused, and should then leave no run behind.
        if run.goal.is_reached(run)
            || Instant::now() >= self.next_checkpoint && run.worst_error().is_finite()
        {
            self.save()?;
        }
        Ok(())
    }

    fn prepare(&mut self) -> Result<Integrator> {
        let run = &mut self.job.run;
        let integrator = super::job::integrator(&self.session, run)?;
        // The sums hold for any sampling. A stored sampler for other streams just adapts anew.
        run.sampler.take_if(|sampler| !sampler.has_layout_of(&integrator.fresh_sampler()));
        Ok(integrator)
    }

    /// How long the Monte Carlo has run in this process.
    fn age(&self) -> Duration {
        Duration::from_secs_f64(self.job.run.seconds - self.since.1)
    }

    fn save(&mut self) -> Result<()> {
        let (run, age) = (&self.job.run, self.age());
        if let Some(writer) = self.job.writer.as_ref().filter(|_| run.events != self.saved) {
            self.next_checkpoint =
                Instant::now() + age.clamp(CHECKPOINT_INTERVALS.0, CHECKPOINT_INTERVALS.1);
            writer.save(run)?;
            self.saved = run.events;
        }
        Ok(())
    }
}
