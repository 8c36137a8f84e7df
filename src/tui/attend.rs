//! The loop that connects a session's screen to the terminal and to the engine.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::Scope;
use std::time::Duration;

use super::app::{App, Effect, Exit};
use super::background::Waker;
use super::context::Notice;
use super::log::Topic;
use super::screen;
use super::terminal::{Input, Terminal};
use crate::engine::Engine;
use crate::error::Result;
use crate::run::Store;
use crate::session::Alterations;

const CHECKPOINT_POLL: Duration = Duration::from_secs(1);

/// Why the loop has ended.
pub enum Next {
    Leave(Exit),
    /// The terminal is gone.
    HangUp,
    ListRuns,
    Alter(Alterations),
    /// To the session that this one was made from.
    GoBack,
}

/// What the threads of the interface itself have to report.
enum Report {
    Exported(Notice),
    Checkpoint,
}

/// Reports each new checkpoint in `store` until `stop` is dropped. It has a thread of its own,
/// because a look at a network file system can take long.
fn watch_checkpoints(store: &Store, reports: &Sender<Report>, wake: &Waker, stop: &Receiver<()>) {
    let mut last = store.saved_at();
    while stop.recv_timeout(CHECKPOINT_POLL) == Err(RecvTimeoutError::Timeout) {
        let saved = store.saved_at();
        if std::mem::replace(&mut last, saved) != saved && reports.send(Report::Checkpoint).is_ok()
        {
            wake();
        }
    }
}

/// Draws whenever something has happened, and not otherwise. `earlier` is the engine of the session
/// that this one was made from. An export that has begun is finished when `scope` ends.
pub fn attend<'scope>(
    terminal: &mut Terminal,
    app: &mut App,
    engine: &Engine,
    earlier: Option<&Engine>,
    store: &Store,
    scope: &'scope Scope<'scope, '_>,
) -> Result<Next> {
    let wake: Waker = Arc::new(terminal.waker());
    let (reporter, reports) = mpsc::channel();
    let (_keep_watching, stop) = mpsc::channel();
    let watched = (store.clone(), reporter.clone(), wake.clone());
    std::thread::spawn(move || watch_checkpoints(&watched.0, &watched.1, &watched.2, &stop));

    let mut next = Some(Input::Refresh);
    while !engine.has_ended() {
        let is_changed = next.is_some();
        while let Some(input) = next {
            match input {
                Input::Key(key) => app.press(key),
                Input::Mouse(mouse) => screen::point(app, mouse, terminal.area()),
                Input::Paste(text) => app.paste(&text),
                Input::CannotSuspend => {
                    app.say(Err("no shell is there to suspend to; d detaches".to_owned()));
                }
                Input::Refresh => {
                    app.receive(engine.snapshot());
                    if let Some(earlier) = earlier {
                        app.panes.change.receive(earlier.snapshot());
                    }
                }
                Input::HangUp => return Ok(Next::HangUp),
                Input::Interrupt => return Ok(Next::Leave(Exit::Quit)),
            }
            for effect in std::mem::take(&mut app.effects) {
                match effect {
                    Effect::Leave(exit) => return Ok(Next::Leave(exit)),
                    Effect::ListRuns => return Ok(Next::ListRuns),
                    Effect::Alter(alterations) => return Ok(Next::Alter(alterations)),
                    Effect::GoBack => return Ok(Next::GoBack),
                    Effect::Send(command) => engine.send(command),
                    Effect::Write(task) => {
                        let reporter = reporter.clone();
                        let wake = wake.clone();
                        scope.spawn(move || {
                            reporter.send(Report::Exported(task.write())).map(|()| wake()).is_ok()
                        });
                    }
                }
            }
            next = terminal.waiting_input()?;
        }
        if is_changed {
            for report in reports.try_iter() {
                match report {
                    Report::Exported(notice) => app.say(notice),
                    Report::Checkpoint => app.log.add(Topic::Checkpoint, "checkpoint saved"),
                }
            }
            app.update(&wake);
            terminal.draw(|buffer| screen::draw(buffer, app))?;
        }
        next = terminal.next_input()?;
    }
    // A signal or another viewer has stopped the run. A signal reaches the earlier session next.
    Ok(if earlier.is_some() { Next::GoBack } else { Next::Leave(Exit::Quit) })
}
