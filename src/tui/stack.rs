//! The sessions that are open on one screen. Each was made from the one below it by another cut, radius
//! or bin edge. The top one is shown, and the runs of all go on.

use std::sync::Arc;
use std::thread;

use super::app::{App, Exit};
use super::attend::{Next, attend};
use super::context::Notice;
use super::{Host, Interface};
use crate::engine::{Command, Control, Engine, State, Subject};
use crate::error::{Error, Result};
use crate::run::Store;
use crate::session::{Alterations, Session};

/// A session with its screen and its run.
struct Open {
    app: App,
    engine: Engine,
    store: Store,
}

impl Open {
    fn start(interface: &Interface, session: Session, subject: Subject, store: Store) -> Self {
        let session = Arc::new(session);
        let terminal = &interface.terminal;
        let engine =
            Engine::start(session.clone(), subject, terminal.interrupted(), terminal.waker());
        let mut app = App::new(session, engine.snapshot(), store.directory(), interface.appearance);
        app.is_attached = engine.is_attached();
        Self { app, engine, store }
    }

    fn is_running(&self) -> bool {
        self.engine.snapshot().progress.state == State::Running
    }

    /// Saves a run of this process, and lets `host` see to the rest.
    fn close(self, exit: Exit, host: &mut dyn Host) -> Result<()> {
        let run = self.engine.finish()?;
        run.map_or(Ok(()), |run| host.leave(&self.app.session, &self.store, &run, exit))
    }
}

fn explained(error: &Error) -> String {
    format!("{}; {}", error.diagnostic().problem, error.diagnostic().cure)
}

pub struct Stack {
    /// From the original up.
    below: Vec<Open>,
    top: Open,
}

impl Stack {
    pub fn new(interface: &Interface, session: Session, subject: Subject, store: Store) -> Self {
        Self { below: Vec::new(), top: Open::start(interface, session, subject, store) }
    }

    /// Shows the sessions until the user leaves or a signal comes, and then closes all of them.
    pub fn show(mut self, interface: &mut Interface, host: &mut dyn Host) -> Result<()> {
        let ending: Result<Next> = thread::scope(|scope| {
            loop {
                let earlier = self.below.last().map(|open| &open.engine);
                let Open { app, engine, store } = &mut self.top;
                match attend(&mut interface.terminal, app, engine, earlier, store, scope)? {
                    Next::ListRuns => host.list_runs(interface, store)?,
                    Next::Alter(alterations) => {
                        let notice = self.alter(&alterations, interface, host);
                        self.top.app.say(notice.unwrap_or_else(|error| Err(explained(&error))));
                    }
                    Next::GoBack => {
                        let notice = self.go_back_to(self.below.len().saturating_sub(1), host);
                        self.top.app.say(notice);
                    }
                    ending @ (Next::Leave(_) | Next::HangUp) => return Ok(ending),
                }
            }
        });
        let top = self.below.len();
        // All runs are told to stop before any is waited for, since they share the cores.
        let stop = |(level, open): (usize, Open)| {
            // When the user detaches or the connection drops, the runs that were going go on.
            let goes_on = match ending {
                Ok(Next::Leave(Exit::Detach)) => level == top || open.is_running(),
                Ok(Next::HangUp) => open.is_running(),
                _ => false,
            };
            if !open.app.is_attached {
                open.engine.send(Command::Control(Control::Stop));
            }
            (open, if goes_on { Exit::Detach } else { Exit::Quit })
        };
        let all: Vec<_> = self.below.into_iter().chain([self.top]).enumerate().map(stop).collect();
        // Every run is saved, whatever becomes of the others.
        let closed: Vec<_> = all.into_iter().map(|(open, exit)| open.close(exit, host)).collect();
        closed.into_iter().collect::<Result<()>>().and(ending.map(drop))
    }

    /// Starts the run of the altered session, or goes back to it if it is open already.
    fn alter(
        &mut self,
        alterations: &Alterations,
        interface: &Interface,
        host: &mut dyn Host,
    ) -> Result<Notice> {
        let context = self.top.app.context();
        let altered = context.steered_session().altered(context.setup(), alterations)?;
        if context.session.has_cuts_of(&altered) {
            return Ok(Err("that is the present value, so nothing has changed".to_owned()));
        }
        if let Some(level) =
            self.below.iter().position(|open| open.app.session.has_cuts_of(&altered))
        {
            return Ok(self.go_back_to(level, host));
        }
        let original = &self.below.first().unwrap_or(&self.top).app.session;
        let (session, subject, store) =
            host.take_up_altered(&altered, original, &self.top.store)?;
        let mut new = Open::start(interface, session, subject, store);
        // The ratio is only as good as the less precise run, so the new one aims as high as the old.
        let goal = self.top.app.snapshot.progress.goal.precision;
        if let Some(goal) = goal.filter(|_| !self.top.app.is_attached && !new.app.is_attached)
            && goal != new.app.session.precision
        {
            new.app.order(Control::Retarget(goal));
        }
        new.app.compare_with(&self.top.app);
        let news =
            format!("saved as {} · the old run is kept · u goes back", new.app.session.argument);
        self.below.push(std::mem::replace(&mut self.top, new));
        Ok(Ok(news))
    }

    /// Closes the sessions above the one at this `level`, counted from the original.
    fn go_back_to(&mut self, level: usize, host: &mut dyn Host) -> Notice {
        let mut notice = Err("there is no older run to go back to".to_owned());
        while let Some(open) = (self.below.len() > level).then(|| self.below.pop()).flatten() {
            let left = std::mem::replace(&mut self.top, open);
            let kept = format!("{} is kept", left.app.session.name);
            let closed = left.close(Exit::Quit, host);
            notice = closed
                .map(|()| format!("back at {} · {kept}", self.top.app.session.name))
                .map_err(|error| explained(&error));
        }
        notice
    }
}
