//! The terminal interface. It only sends commands to the engine and draws its snapshots.
//!
//! From the bottom up: `terminal` owns the device; `widgets` and `plot` draw into a frame; each of the
//! `panes` has its own state, keys and drawing, and reads the rest through a `context`; `actions`
//! joins their keys into one table, which `help` and `palette` show; `app` holds all the state of a
//! session's screen, `screen` lays that out, and `attend` is the loop. `runs` is the other screen.

mod actions;
mod app;
mod appearance;
mod attend;
mod background;
mod command;
mod context;
mod exporter;
mod help;
mod keys;
mod log;
mod observer;
mod palette;
mod panes;
mod plot;
mod prompt;
mod runs;
mod screen;
mod status;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;

pub use app::Exit;
pub use appearance::Appearance;
pub use plot::as_text;
pub use runs::RunList;

use std::sync::Arc;
use std::thread;

use crate::engine::{Engine, Entry, Subject};
use crate::error::Result;
use crate::run::{Run, Store};
use crate::session::Session;
use app::App;
use terminal::Terminal;

/// The terminal, taken over until this is dropped.
pub struct Interface {
    terminal: Terminal,
    appearance: Appearance,
}

impl Interface {
    pub fn open(appearance: Appearance) -> Result<Self> {
        let appearance = appearance.detected();
        Ok(Self { terminal: Terminal::enter(appearance)?, appearance })
    }

    /// Shows `subject` until the user leaves or a signal comes. A run of its own comes back as it was
    /// saved. `list_runs` is called when the user asks for the list; the run goes on meanwhile.
    pub fn show(
        &mut self,
        session: Arc<Session>,
        subject: Subject,
        store: &Store,
        list_runs: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<(Exit, Option<Run>)> {
        let terminal = &self.terminal;
        let engine =
            Engine::start(session.clone(), subject, terminal.interrupted(), terminal.waker());
        let mut app = App::new(session, engine.snapshot(), store.directory(), self.appearance);
        app.is_attached = engine.is_attached();
        let exit: Result<Exit> = thread::scope(|scope| {
            loop {
                match attend::attend(&mut self.terminal, &mut app, &engine, store, scope)? {
                    Some(exit) => return Ok(exit),
                    None => list_runs(self)?,
                }
            }
        });
        let run = engine.finish()?;
        Ok((exit?, run))
    }

    /// Shows `list` until the user chooses an entry. None if they leave it, or a signal comes.
    pub fn choose(&mut self, list: &mut RunList) -> Result<Option<Entry>> {
        list.attend(&mut self.terminal)
    }
}
