//! The thread that owns the run: it drives the Monte Carlo, writes checkpoints and the status, and
//! follows the controls that it is sent.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::fit_thread::FitThread;
use super::mailbox::Mailbox;
use super::pace::{Cost, Pace};
use super::{Control, Job, Progress, Publisher, State, Status};
use crate::error::{Error, ErrorKind, Result};
use crate::run::{Goal, Integrator, Run};
use crate::session::Session;

/// The shortest and the longest time for which the Monte Carlo runs before the worker attends to
/// anything else. Each break leaves threads waiting for the last batch, so only the first slices,
/// which bring the first numbers, are short.
const TIME_SLICES: (Duration, Duration) = (Duration::from_millis(100), Duration::from_millis(300));
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);
/// A status that has not changed is written this often, as a sign of life.
const HEARTBEAT: Duration = Duration::from_secs(20);
/// How often an idle worker looks for a signal.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

pub struct Worker {
    session: Arc<Session>,
    job: Job,
    publisher: Arc<Publisher>,
    /// Makes predictions and fits while the run goes on; none without the interface.
    fit_thread: Option<FitThread>,
    /// None where it cannot be made; the run then cannot be steered by other processes.
    mailbox: Option<Mailbox>,
    /// Made when the first batch is needed.
    integrator: Option<Integrator>,
    is_paused: bool,
    is_stopped: bool,
    failure: Option<Error>,
    /// The run's events and seconds when this process took it up.
    since: (u64, f64),
    /// The events in the last checkpoint.
    saved: u64,
    /// The events in the run as it was last handed on for predictions and fits.
    analysed: Option<u64>,
    pace: Pace,
    /// The time from the last checkpoint to the next, and when that is due.
    checkpoint_interval: Duration,
    next_checkpoint: Instant,
    /// The state in the last snapshot, and when that was published.
    published: Option<(State, Instant)>,
    /// The progress in the status file, and when that was written.
    written: Option<(Progress, Instant)>,
    /// When the mailbox was last read.
    polled: Option<Instant>,
}

impl Worker {
    pub fn new(
        session: Arc<Session>,
        job: Job,
        publisher: Arc<Publisher>,
        fit_thread: Option<FitThread>,
    ) -> Self {
        let pace = Pace::new(job.request, session.checkpoint_seconds);
        Self {
            session,
            publisher,
            fit_thread,
            mailbox: job.writer.as_ref().and_then(|writer| Mailbox::open(writer.store()).ok()),
            integrator: None,
            is_paused: false,
            is_stopped: false,
            failure: None,
            since: (job.run.events, job.run.seconds),
            saved: job.run.events,
            analysed: None,
            pace,
            checkpoint_interval: pace.checkpoint_interval(Duration::ZERO, Cost::default()),
            next_checkpoint: Instant::now() + pace.first_checkpoint(),
            published: None,
            written: None,
            polled: None,
            job,
        }
    }

    /// Works until the run ends or is stopped, and returns it as it was saved.
    pub fn run(mut self, inbox: &Receiver<Control>, interrupted: &AtomicBool) -> Result<Run> {
        while !self.is_stopped && !interrupted.load(Ordering::Relaxed) {
            self.poll_files();
            let state = self.state();
            self.publish(&state);
            if !state.is_active() && self.fit_thread.is_none() {
                break;
            }
            match inbox.recv_timeout(if state == State::Running {
                Duration::ZERO
            } else {
                SIGNAL_INTERVAL
            }) {
                Ok(control) => self.follow(control),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) if state == State::Running => {
                    self.failure = self.advance().err();
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        // The run is saved at the end, even if its last checkpoint failed, unless the session was
        // refused.
        self.is_stopped = true;
        if self.failure.as_ref().is_none_or(|error| error.kind() != ErrorKind::BadInput) {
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

    fn follow(&mut self, control: Control) {
        match control {
            Control::Pause if self.state() == State::Running => {
                self.is_paused = true;
                self.failure = self.save().err();
            }
            Control::Resume => {
                self.is_paused = false;
                // A run that has halted on a full disk goes on if it can now be saved.
                self.failure = self.save().err();
            }
            Control::Retarget(precision) if precision > 0.0 => {
                self.job.run.goal = Goal::precision(precision);
                self.failure = self.failure.take().or_else(|| self.save().err());
            }
            Control::Stop => self.is_stopped = true,
            Control::Pause | Control::Retarget(_) => {}
        }
        // Viewers are told of the change at once.
        self.published = None;
        self.polled = None;
    }

    fn progress(&self) -> Progress {
        Progress::of(&self.job.run, self.state(), self.since)
    }

    fn poll_files(&mut self) {
        if self.polled.is_none_or(|at| at.elapsed() >= self.pace.poll_interval()) {
            for control in self.mailbox.iter().flat_map(Mailbox::collect).collect::<Vec<_>>() {
                self.follow(control);
            }
            self.write_status();
            self.polled = Some(Instant::now());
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
        if let Some(fit_thread) = &self.fit_thread
            && (!is_running || fit_thread.is_rested())
            && self.analysed.replace(self.job.run.events) != Some(self.job.run.events)
        {
            fit_thread.analyse(&self.job.run);
        }
        if self.published.as_ref().is_none_or(|(last, at)| {
            last != state || is_running && at.elapsed() >= PROGRESS_INTERVAL
        }) {
            let progress = self.progress();
            self.publisher.update(|snapshot| {
                snapshot.progress = progress;
                snapshot.checkpoint_interval = Some(self.checkpoint_interval);
            });
            self.published = Some((state.clone(), Instant::now()));
        }
    }

    fn advance(&mut self) -> Result<()> {
        let integrator = match self.integrator.take() {
            Some(integrator) => integrator,
            None => self.prepare()?,
        };
        let slice = (self.age() / 2).clamp(TIME_SLICES.0, TIME_SLICES.1);
        let deadline = Instant::now() + slice;
        let run = &mut self.job.run;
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
        let integrator = crate::analysis::integrator(&self.session, run)?;
        // A stored sampler that does not fit this integrator is dropped, and a new one adapts. The
        // sums stay valid, since they do not depend on how the events were sampled.
        run.sampler.take_if(|sampler| !sampler.has_layout_of(&integrator.fresh_sampler()));
        Ok(integrator)
    }

    /// How long the Monte Carlo has run in this process.
    fn age(&self) -> Duration {
        Duration::from_secs_f64(self.job.run.seconds - self.since.1)
    }

    fn save(&mut self) -> Result<()> {
        let run = &self.job.run;
        let age = self.age();
        if let Some(writer) = self.job.writer.as_ref().filter(|_| run.events != self.saved) {
            let started = Instant::now();
            writer.save(run)?;
            let bytes = writer.store().checkpoint_metadata().map_or(0, |file| file.len());
            let cost = Cost { bytes, time: started.elapsed() };
            self.checkpoint_interval = self.pace.checkpoint_interval(age, cost);
            self.next_checkpoint = Instant::now() + self.checkpoint_interval;
            self.saved = run.events;
            // After a crash, viewers count on a status that is no older than the checkpoint.
            self.polled = None;
        }
        Ok(())
    }
}
