//! The terminal interface. It only sends commands to the engine and draws its snapshots.

mod app;
mod arrange;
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

pub use inspection::Inspection;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{io, thread};

use crossterm::event::{self, Event, KeyEventKind};

use crate::engine::{Command, Engine, Job, Mode, Snapshot};
use crate::error::{Error, Result};
use crate::run::Run;
use crate::session::Session;
use app::App;
use terminal::Terminal;

/// How soon the interface notices that a signal has ended the engine.
const PATIENCE: Duration = Duration::from_millis(100);

enum Message {
    Input(Event),
    Snapshot(Box<Snapshot>),
}

/// Shows `job` until the user leaves or `interrupted` is set, and gives the run as it was saved.
pub fn show(
    session: Arc<Session>,
    job: Job,
    directory: &Path,
    interrupted: Arc<AtomicBool>,
) -> Result<Run> {
    let unusable = |error: io::Error| {
        Error::failed(
            "the terminal",
            format!("cannot use it: {error}"),
            "`mellinfit run` and `mellinfit fit` need none",
        )
    };
    let mut terminal = Terminal::enter().map_err(unusable)?;
    let mut app =
        App::new(session.clone(), Snapshot::first(&job.run), directory.display().to_string());
    let (sender, messages) = mpsc::channel();
    let input = sender.clone();
    let deliver = move |snapshot| drop(sender.send(Message::Snapshot(Box::new(snapshot))));
    let engine = Engine::start(session, job, Mode::Live, interrupted, deliver);
    thread::spawn(move || {
        while event::read().is_ok_and(|event| input.send(Message::Input(event)).is_ok()) {}
    });

    let shown = attend(&mut terminal, &mut app, &engine, &messages);
    engine.send(Command::Stop);
    drop(terminal);
    let run = engine.join()?;
    shown.map_err(unusable).map(|()| run)
}

/// Draws whenever something has happened, and not otherwise.
fn attend(
    terminal: &mut Terminal,
    app: &mut App,
    engine: &Engine,
    messages: &Receiver<Message>,
) -> io::Result<()> {
    terminal.draw(|frame| screen::draw(frame, app))?;
    while !engine.has_ended() {
        let Ok(first) = messages.recv_timeout(PATIENCE) else { continue };
        for message in [first].into_iter().chain(messages.try_iter()) {
            match message {
                Message::Snapshot(snapshot) => app.receive(*snapshot),
                Message::Input(Event::Key(key)) if key.kind != KeyEventKind::Release => {
                    match app.press(key) {
                        Some(Command::Stop) => return Ok(()),
                        Some(command) => engine.send(command),
                        None => {}
                    }
                }
                Message::Input(_) => {}
            }
        }
        terminal.draw(|frame| screen::draw(frame, app))?;
    }
    Ok(())
}
