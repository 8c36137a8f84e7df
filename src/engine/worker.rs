//! The thread that owns the run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::analyst::Analyst;
use super::{Command, Job, Progress, Publisher, State};
use crate::error::{Error, Result};
use crate::run::{Goal, Integrator, Run};
use crate::session::Session;
use crate::simd::InstructionSet;

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(8);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);
/// How often an idle worker looks for a signal.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

pub struct Worker {
    pub session: Arc<Session>,
    pub job: Job,
    pub publisher: Arc<Publisher>,
    /// Present if the engine is live.
    pub analyst: Option<Analyst>,
    pub inbox: Receiver<Command>,
    pub interrupted: Arc<AtomicBool>,
}

/// What changes from one turn of the worker's loop to the next.
struct Turns {
    /// Made when the first batch is needed.
    integrator: Option<Integrator>,
    paused: bool,
    failure: Option<Error>,
    /// The run's events and seconds at the start.
    since: (u64, f64),
    saved: (u64, Instant),
    published: Option<(State, Instant)>,
    /// The events that the analyst last got.
    analysed: Option<u64>,
}

impl Worker {
    pub fn run(mut self) -> Result<Run> {
        let run = &self.job.run;
        let mut turns = Turns {
            integrator: None,
            paused: false,
            failure: None,
            since: (run.events, run.seconds),
            saved: (run.events, Instant::now()),
            published: None,
            analysed: None,
        };
        while !self.interrupted.load(Ordering::Relaxed) {
            let state = self.state(&turns);
            let is_running = state == State::Running;
            self.publish(state, &mut turns);
            if !is_running && self.analyst.is_none() {
                break;
            }
            match self.inbox.recv_timeout(if is_running { Duration::ZERO } else { SIGNAL_INTERVAL })
            {
                Ok(Command::Stop) | Err(RecvTimeoutError::Disconnected) => break,
                Ok(command) => self.obey(command, &mut turns),
                Err(RecvTimeoutError::Timeout) if is_running => {
                    turns.failure = self.advance(&mut turns).err()
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        // After a failed checkpoint, this is one more try.
        match turns.failure.take() {
            Some(error @ Error::BadInput(_)) => Err(error),
            _ => self.save(&mut turns).map(|()| self.job.run),
        }
    }

    fn state(&self, turns: &Turns) -> State {
        match &turns.failure {
            Some(error) => State::Failed(error.diagnostic().clone()),
            None if self.job.run.goal.is_reached(&self.job.run) => State::Finished,
            None if turns.paused => State::Paused,
            None => State::Running,
        }
    }

    fn obey(&mut self, command: Command, turns: &mut Turns) {
        match (command, self.state(turns)) {
            (Command::TogglePause, State::Running) => {
                turns.paused = true;
                turns.failure = self.save(turns).err();
            }
            (Command::TogglePause, _) => (turns.paused, turns.failure) = (false, None),
            (Command::Retarget(precision), _) => self.job.run.goal = Goal::precision(precision),
            (Command::Edit(_) | Command::Stop, _) => {}
        }
        turns.published = None;
    }

    fn publish(&mut self, state: State, turns: &mut Turns) {
        let is_news = turns.published.as_ref().is_none_or(|(last, _)| *last != state);
        let is_due =
            turns.published.as_ref().is_some_and(|(_, at)| at.elapsed() >= PROGRESS_INTERVAL);
        if let Some(analyst) = &self.analyst
            && (state != State::Running || analyst.is_rested())
            && turns.analysed.replace(self.job.run.events) != Some(self.job.run.events)
        {
            analyst.analyse(&self.job.run);
        }
        if is_news || is_due && state == State::Running {
            let progress = Progress::of(&self.job.run, state.clone(), turns.since);
            self.publisher.update(|snapshot| snapshot.progress = progress);
            turns.published = Some((state, Instant::now()));
        }
    }

    fn advance(&mut self, turns: &mut Turns) -> Result<()> {
        let integrator = match turns.integrator.take() {
            Some(integrator) => integrator,
            None => self.integrator()?,
        };
        self.job.run.advance(turns.integrator.insert(integrator));
        let run = &self.job.run;
        self.session.require_reachable(run)?;
        if run.goal.is_reached(run) || turns.saved.1.elapsed() >= CHECKPOINT_INTERVAL {
            self.save(turns)?;
        }
        Ok(())
    }

    fn integrator(&mut self) -> Result<Integrator> {
        let run = &mut self.job.run;
        let integrator =
            Integrator::new(&run.origin.physics, &run.origin.densities, InstructionSet::best())
                .map_err(|pole| self.session.scale_error(&self.session.setup.theory, pole))?;
        // The sums hold for any sampling. A stored sampler for other streams just adapts anew.
        run.sampler.take_if(|sampler| !sampler.has_layout_of(&integrator.fresh_sampler()));
        Ok(integrator)
    }

    fn save(&self, turns: &mut Turns) -> Result<()> {
        if let Some(writer) =
            self.job.writer.as_ref().filter(|_| self.job.run.events != turns.saved.0)
        {
            writer.save(&self.job.run)?;
            turns.saved = (self.job.run.events, Instant::now());
        }
        Ok(())
    }
}
