//! Comparing each snapshot with the one before, to find what is worth an entry in the log.

use std::sync::Arc;

use super::log::{Log, Topic};
use crate::analysis::FitState;
use crate::engine::{Control, Snapshot, State};
use crate::fit::{FitReport, Outcome};
use crate::report::{self, fit_warning::FitWarning};

pub struct Observer {
    /// As the engine gave it, without what the interface shows ahead of the engine.
    last: Snapshot,
    /// What this viewer has sent and not yet seen done. Any other change comes from another viewer.
    sent: Vec<Control>,
    /// Whether the user has changed the setup since the last fit ended.
    is_edited: bool,
    /// What was wrong with the last fit that ended. A lasting trouble is logged only once.
    troubles: Vec<String>,
}

impl Observer {
    pub fn new(first: &Snapshot) -> Self {
        Self { last: first.clone(), sent: Vec::new(), is_edited: true, troubles: Vec::new() }
    }

    pub fn note_sent(&mut self, order: Control) {
        self.sent.push(order);
    }

    pub fn note_edit(&mut self) {
        self.is_edited = true;
    }

    /// Gives the verdict of a fit that has just ended, if one has.
    pub fn observe(&mut self, snapshot: &Snapshot, log: &mut Log) -> Option<String> {
        self.observe_run(snapshot, log);
        self.observe_shards(snapshot, log);
        let fitting = |of: &Snapshot| of.results.as_ref()?.fitting.clone().ok();
        let last = fitting(&self.last);
        let is_new = |new: &Arc<FitState>| last.as_ref().is_none_or(|last| !Arc::ptr_eq(last, new));
        let has_ended = |new: &Arc<FitState>| new.report.outcome != Outcome::Unfinished;
        let ended = fitting(snapshot).filter(is_new).filter(has_ended);
        self.last = snapshot.clone();
        let FitState { report, events, .. } = &*ended?;
        let verdict = report::fit::verdict(report, "");
        let topic =
            if std::mem::take(&mut self.is_edited) { Topic::News } else { Topic::FitFollowed };
        let basis =
            if *events > 0 { format!(" · {}", report::events(*events)) } else { String::new() };
        log.add(topic, format!("fit: {verdict}{basis}"));
        // The first few events give poor fits, which are not worth a warning.
        if snapshot.progress.state != State::Running && *events >= snapshot.progress.events {
            self.observe_troubles(report, log);
        }
        Some(verdict)
    }

    /// What to add to the news that `done` has been done.
    fn by_whom(&mut self, done: Control) -> &'static str {
        let is_same = |sent: &Control| match (*sent, done) {
            // The goal of shards is scaled to each of them and back, which rounds it.
            (Control::Retarget(sent), Control::Retarget(done)) => (sent / done - 1.0).abs() < 1e-6,
            (sent, done) => sent == done,
        };
        match self.sent.iter().position(is_same).map(|index| self.sent.remove(index)) {
            Some(_) => "",
            None => ", on an order from outside",
        }
    }

    fn observe_run(&mut self, Snapshot { progress, .. }: &Snapshot, log: &mut Log) {
        let goal_before = self.last.progress.goal.precision;
        if let Some(goal) =
            progress.goal.precision.filter(|&goal| goal_before.is_some_and(|before| before != goal))
        {
            let by = self.by_whom(Control::Retarget(goal));
            log.add(Topic::News, format!("the goal is now {}{by}", report::target(goal)));
        }
        let news = match (&self.last.progress.state, &progress.state) {
            (before, now) if before == now => return,
            (_, State::Failed(error)) => {
                let text = format!("{}: {}; {}", error.place, error.problem, error.cure);
                return log.add(Topic::Warning, text);
            }
            (_, State::Paused) => format!("the run has paused{}", self.by_whom(Control::Pause)),
            (State::Paused, State::Running) => {
                format!("the run has resumed{}", self.by_whom(Control::Resume))
            }
            (_, State::Finished) => format!(
                "the run has finished: {}, {}",
                report::events(progress.events),
                report::worst_error(progress)
            ),
            (_, now) => format!("the run is {}", now.word()),
        };
        log.add(Topic::News, news);
    }

    fn observe_shards(&self, snapshot: &Snapshot, log: &mut Log) {
        if snapshot.shards.is_empty() {
            return;
        }
        let events = |of: &Snapshot| of.results.as_ref().map(|results| results.run.events);
        if let Some(events) = events(snapshot).filter(|&now| Some(now) != events(&self.last)) {
            log.add(
                Topic::Checkpoint,
                format!("the shards' checkpoints hold {}", report::events(events)),
            );
        }
        for (index, shard) in snapshot.shards.iter().enumerate() {
            let state = shard.state();
            let is_known = self.last.shards.get(index).is_some_and(|last| last.state() == state);
            if let (State::Failed(why), false) = (state, is_known) {
                log.add(
                    Topic::Warning,
                    format!("shard {} has failed: {}", shard.number, why.problem),
                );
            }
        }
    }

    fn observe_troubles(&mut self, report: &FitReport, log: &mut Log) {
        // A trouble is known by its label, since its numbers change with the moments.
        let mut troubles: Vec<_> = FitWarning::all(report)
            .map(|warning| (warning.label().to_owned(), warning.problem()))
            .collect();
        if let Outcome::Failed { reason, cure } = &report.outcome {
            troubles.push((
                "failed".to_owned(),
                format!("the fit has not converged: {reason}; {cure}"),
            ));
        }
        for (label, text) in &troubles {
            if !self.troubles.contains(label) {
                log.add(Topic::Warning, text);
            }
        }
        self.troubles = troubles.into_iter().map(|(label, _)| label).collect();
    }
}
