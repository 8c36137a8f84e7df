//! What the user is looking at, and how keys change it.

use std::sync::Arc;

use crossterm::event::KeyEvent;

use super::keys::{self, Action};
use crate::engine::{Command, Snapshot, State};
use crate::session::Session;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Bins,
    Moments,
    Convergence,
    Fit,
}

impl Pane {
    pub const ALL: [Self; 4] = [Self::Bins, Self::Moments, Self::Convergence, Self::Fit];
}

pub struct App {
    pub session: Arc<Session>,
    pub snapshot: Snapshot,
    pub focus: Pane,
    pub zoomed: bool,
    pub help: bool,
    /// The index of the selected bin.
    pub selected: usize,
    /// The answer to the last key, where the screen would not show one at once.
    pub notice: Option<String>,
}

impl App {
    pub fn new(session: Arc<Session>, snapshot: Snapshot) -> Self {
        Self {
            session,
            snapshot,
            focus: Pane::Bins,
            zoomed: false,
            help: false,
            selected: 0,
            notice: None,
        }
    }

    /// Follows a key, and gives the command for the engine if it needs one.
    pub fn press(&mut self, key: KeyEvent) -> Option<Command> {
        let action = keys::action(key);
        self.notice = None;
        if std::mem::take(&mut self.help) && action != Some(Action::Quit) {
            return None;
        }
        let progress = &mut self.snapshot.progress;
        match action? {
            Action::CyclePane(by) => {
                self.focus = Pane::ALL
                    [(self.focus as isize + by).rem_euclid(Pane::ALL.len() as isize) as usize];
            }
            Action::Focus(pane) => self.focus = pane,
            Action::Move(by) => {
                self.selected =
                    self.selected.saturating_add_signed(by).min(progress.errors.len() - 1);
            }
            Action::SelectWorst => {
                self.selected =
                    progress.errors.iter().position(|&error| error == progress.worst_error())?;
            }
            Action::Zoom => self.zoomed = !self.zoomed,
            Action::Back => self.zoomed = false,
            Action::Help => self.help = true,
            Action::Pause => {
                // The engine confirms it after the batches in flight; the screen need not wait.
                match progress.state {
                    State::Running => progress.state = State::Paused,
                    State::Paused | State::Failed(_) => progress.state = State::Running,
                    State::Finished => {
                        self.notice =
                            Some("the run has finished; + aims at half the error".to_owned())
                    }
                }
                return Some(Command::TogglePause);
            }
            Action::Retarget(factor) => {
                let precision = (progress.goal.precision.unwrap_or(self.session.precision)
                    * factor)
                    .clamp(1e-6, 0.5);
                progress.goal.precision = Some(precision);
                return Some(Command::Retarget(precision));
            }
            Action::Refit => {
                self.notice = Some(format!(
                    "fit to the moments of {}",
                    crate::report::events(progress.events)
                ));
                return Some(Command::Refit);
            }
            Action::Quit => return Some(Command::Stop),
        }
        None
    }
}
