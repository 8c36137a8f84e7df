//! The terminal interface. It only sends commands to the engine and draws its snapshots.
//!
//! From the bottom up: `terminal` owns the device; `widgets` and `plot` draw into a frame; each of the
//! `panes` has its own state, keys and drawing, and reads the rest through a `context`; `actions`
//! joins their keys into one table, which `help` and `palette` show; `app` holds all the state of a
//! session's screen, `screen` lays that out, and `attend` is the loop. `stack` holds a session
//! with those that were made from it, and `runs` is the other screen.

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
mod stack;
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

use crate::engine::{Entry, Subject};
use crate::error::Result;
use crate::run::{Run, Store};
use crate::session::Session;
use stack::Stack;
use terminal::Terminal;

/// What the interface needs from the program around it.
pub trait Host {
    /// Shows the list of runs. The run in `beneath` goes on meanwhile.
    fn list_runs(&mut self, screen: &mut Interface, beneath: &Store) -> Result<()>;
    /// Saves `altered`, which the user has made from `original`, and starts or resumes its run beside the
    /// `earlier` one. Gives the session as it was saved.
    fn take_up_altered(
        &mut self,
        altered: &Session,
        original: &Session,
        earlier: &Store,
    ) -> Result<(Session, Subject, Store)>;
    /// The user has left a `run` of this process, and it is saved.
    fn leave(&mut self, session: &Session, store: &Store, run: &Run, exit: Exit) -> Result<()>;
}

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

    /// Shows `subject`, and the sessions that the user makes from it, until the user leaves or a
    /// signal comes.
    pub fn show(
        &mut self,
        session: Session,
        subject: Subject,
        store: Store,
        host: &mut dyn Host,
    ) -> Result<()> {
        Stack::new(self, session, subject, store).show(self, host)
    }

    /// Shows `list` until the user chooses an entry. None if they leave it, or a signal comes.
    pub fn choose(&mut self, list: &mut RunList) -> Result<Option<Entry>> {
        list.attend(&mut self.terminal)
    }
}
