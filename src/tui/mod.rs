//! The terminal interface. It only sends commands to the engine and draws its snapshots.

mod app;
mod arrange;
mod exporter;
mod help;
mod inspection;
mod inspector;
mod keys;
mod looks;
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

pub use inspection::Inspection;
pub use looks::Looks;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use crossterm::event::{self, Event, KeyEventKind};

use crate::engine::{Engine, State, Subject};
use crate::error::{Error, Result};
use crate::run::Run;
use crate::session::Session;
use app::{App, Effect};
use exporter::Export;
use terminal::Terminal;

/// How soon the interface notices a signal, or that its terminal is gone.
const PATIENCE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Quit,
    /// The run should go on without the interface.
    Detach,
}

/// Flags that signal handlers set.
#[derive(Default)]
pub struct Signals {
    pub interrupted: Arc<AtomicBool>,
    pub hung_up: Arc<AtomicBool>,
}

enum Message {
    Input(Event),
    /// The engine has a new snapshot.
    News,
    /// An export has ended.
    Notice(std::result::Result<String, String>),
}

/// Shows `subject` until the user leaves or a signal comes. A run of its own comes back as it was saved.
pub fn show(
    session: Arc<Session>,
    subject: Subject,
    directory: &Path,
    looks: Looks,
    signals: &Signals,
) -> Result<(Exit, Option<Run>)> {
    let unusable = |error: io::Error| {
        Error::failed(
            "the terminal",
            format!("cannot use it: {error}"),
            "`mellinfit run` and `mellinfit fit` need none",
        )
    };
    let mut terminal = Terminal::enter(looks.detected()).map_err(unusable)?;
    let (sender, messages) = mpsc::channel();
    let (input, notices) = (sender.clone(), sender.clone());
    let notify = move || drop(sender.send(Message::News));
    let engine = Engine::start(session.clone(), subject, signals.interrupted.clone(), notify);
    let mut app = App::new(session, engine.snapshot(), directory.display().to_string());
    app.is_attached = engine.is_attached();
    // Once the terminal is gone, `read` spins. Nothing waits for this thread, and the process soon ends.
    thread::spawn(move || {
        while event::read().is_ok_and(|event| input.send(Message::Input(event)).is_ok()) {}
    });

    // An export that has begun is finished before the interface ends.
    let attended = thread::scope(|scope| {
        let notices = &notices;
        let export = |export: Export| {
            drop(scope.spawn(move || notices.send(Message::Notice(export.write())).is_ok()))
        };
        attend(&mut terminal, &mut app, &engine, &messages, signals, &export)
    });
    let exit = match attended {
        Ok(Some(exit)) => Ok(exit),
        Err(error) if io::stdout().is_terminal() => Err(unusable(error)),
        // The connection has dropped. A run that was going goes on.
        Ok(None) | Err(_) => Ok(if engine.snapshot().progress.state == State::Running {
            Exit::Detach
        } else {
            Exit::Quit
        }),
    };
    let run = engine.finish();
    drop(terminal);
    run.and_then(|run| Ok((exit?, run)))
}

/// Draws whenever something has happened, and not otherwise. Gives none if the terminal is gone.
fn attend(
    terminal: &mut Terminal,
    app: &mut App,
    engine: &Engine,
    messages: &Receiver<Message>,
    signals: &Signals,
    export: &dyn Fn(Export),
) -> io::Result<Option<Exit>> {
    terminal.draw(|buffer| screen::draw(buffer, app))?;
    loop {
        if engine.has_ended() || signals.interrupted.load(Ordering::Relaxed) {
            return Ok(Some(Exit::Quit));
        }
        if signals.hung_up.load(Ordering::Relaxed) || !io::stdout().is_terminal() {
            return Ok(None);
        }
        let Ok(first) = messages.recv_timeout(PATIENCE) else { continue };
        for message in [first].into_iter().chain(messages.try_iter()) {
            let effect = match message {
                Message::Input(Event::Key(key)) if key.kind != KeyEventKind::Release => {
                    app.press(key)
                }
                Message::Input(Event::Mouse(mouse)) => app.point(mouse, terminal.area()),
                Message::Input(Event::Resize(..)) => Some(Effect::Repaint),
                Message::Input(_) => None,
                Message::Notice(text) => {
                    app.notice = Some(text);
                    None
                }
                Message::News => {
                    app.receive(engine.snapshot());
                    None
                }
            };
            match effect {
                Some(Effect::Leave(exit)) => return Ok(Some(exit)),
                Some(Effect::Send(command)) => engine.send(command),
                Some(Effect::Export) => {
                    let started = Export::of(app).map(export);
                    app.notice = Some(
                        started
                            .map(|()| "exporting…".to_owned())
                            .ok_or("there are no moments yet".to_owned()),
                    );
                }
                Some(Effect::Repaint) => terminal.forget(),
                None => {}
            }
        }
        terminal.draw(|buffer| screen::draw(buffer, app))?;
    }
}
