//! The terminal interface. It only sends commands to the engine and draws its snapshots.

mod app;
mod appearance;
mod arrange;
mod exporter;
mod help;
mod inspection;
mod inspector;
mod keys;
mod panes;
mod plot;
mod prompt;
mod screen;
mod status;
mod steering;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;

pub use appearance::Appearance;
pub use inspection::Inspection;

use std::path::Path;
use std::sync::{Arc, mpsc};
use std::thread;

use crate::engine::{Engine, State, Subject};
use crate::error::Result;
use crate::run::Run;
use crate::session::Session;
use app::{App, Effect};
use exporter::Export;
use terminal::{Input, Terminal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Quit,
    /// The run should go on without the interface.
    Detach,
}

/// Shows `subject` until the user leaves or a signal comes. A run of its own comes back as it was saved.
pub fn show(
    session: Arc<Session>,
    subject: Subject,
    directory: &Path,
    appearance: Appearance,
) -> Result<(Exit, Option<Run>)> {
    let mut terminal = Terminal::enter(appearance.detected())?;
    let engine = Engine::start(session.clone(), subject, terminal.interrupted(), terminal.waker());
    let mut app = App::new(session, engine.snapshot(), directory.display().to_string());
    app.is_attached = engine.is_attached();
    // An export that has begun is finished before the interface ends.
    let exit = thread::scope(|scope| attend(&mut terminal, &mut app, &engine, scope));
    let run = engine.finish();
    drop(terminal);
    run.and_then(|run| Ok((exit?, run)))
}

/// Draws whenever something has happened, and not otherwise.
fn attend<'scope>(
    terminal: &mut Terminal,
    app: &mut App,
    engine: &Engine,
    scope: &'scope thread::Scope<'scope, '_>,
) -> Result<Exit> {
    let (exported, notices) = mpsc::channel();
    terminal.draw(|buffer| screen::draw(buffer, app))?;
    while !engine.has_ended() {
        let mut next = terminal.next_input()?;
        if next.is_none() {
            continue;
        }
        while let Some(input) = next {
            let effect = match input {
                Input::Key(key) => app.press(key),
                Input::Mouse(mouse) => app.point(mouse, terminal.area()),
                Input::Paste(text) => {
                    app.paste(&text);
                    None
                }
                Input::CannotSuspend => {
                    app.notice = Some(Err("no shell is there to suspend to; d detaches".into()));
                    None
                }
                Input::Refresh => {
                    app.receive(engine.snapshot());
                    app.notice = notices.try_iter().last().or(app.notice.take());
                    None
                }
                // A run that was going when the connection dropped goes on.
                Input::HangUp if engine.snapshot().progress.state == State::Running => {
                    return Ok(Exit::Detach);
                }
                Input::HangUp | Input::Interrupt => return Ok(Exit::Quit),
            };
            match effect {
                Some(Effect::Leave(exit)) => return Ok(exit),
                Some(Effect::Send(command)) => engine.send(command),
                Some(Effect::Export) => match Export::of(app) {
                    Some(export) => {
                        let exported = exported.clone();
                        let wake = terminal.waker();
                        scope.spawn(move || exported.send(export.write()).map(|()| wake()));
                        app.notice = Some(Ok("exporting…".to_owned()));
                    }
                    None => app.notice = Some(Err("there are no moments yet".to_owned())),
                },
                None => {}
            }
            next = terminal.waiting_input()?;
        }
        terminal.draw(|buffer| screen::draw(buffer, app))?;
    }
    Ok(Exit::Quit)
}
