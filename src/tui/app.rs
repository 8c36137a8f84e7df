//! What the user is looking at, and how the keys of every pane change it.

use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::layout::Rect;

use super::inspector::Inspector;
use super::keys::{self, Action};
use super::prompt::Prompt;
use super::steering::Steering;
use super::{Exit, screen};
use crate::analysis::Edit;
use crate::engine::{Command, Control, Snapshot, State};
use crate::fit::Setup;
use crate::session::{LabelledBin, Measurement, Session};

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

/// The item `by` places after `item`, going round.
pub fn cycled<T: Copy + PartialEq>(all: &[T], item: T, by: isize) -> T {
    let index = all.iter().position(|&other| other == item).unwrap_or(0);
    all[(index as isize + by).rem_euclid(all.len() as isize) as usize]
}

/// What a key asks of the world outside the [`App`].
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    Send(Command),
    Export,
    Leave(Exit),
}

impl From<Edit> for Effect {
    fn from(edit: Edit) -> Self {
        Self::Send(Command::Edit(edit))
    }
}

pub struct App {
    pub session: Arc<Session>,
    pub snapshot: Snapshot,
    /// The run directory, as the user would type it.
    pub directory: String,
    /// Whether the run is another process's.
    pub is_attached: bool,
    pub focus: Pane,
    pub zoomed: bool,
    pub help: bool,
    /// The index of the selected bin.
    pub selected: usize,
    pub inspector: Inspector,
    pub steering: Steering,
    pub prompt: Option<Prompt>,
    /// The answer to the last key: news, or why it was refused.
    pub notice: Option<Result<String, String>>,
}

impl App {
    pub fn new(session: Arc<Session>, snapshot: Snapshot, directory: String) -> Self {
        Self {
            steering: Steering::new(&session.setup),
            session,
            snapshot,
            directory,
            is_attached: false,
            focus: Pane::Bins,
            zoomed: false,
            help: false,
            selected: 0,
            inspector: Inspector::default(),
            prompt: None,
            notice: None,
        }
    }

    /// The setup as it has been steered.
    pub fn setup(&self) -> &Setup {
        self.snapshot.results.as_ref().map_or(&self.session.setup, |results| &results.setup)
    }

    /// The measurement of the selected bin, with its bins.
    pub fn measurement(&self) -> (&Measurement, Vec<LabelledBin<'_>>) {
        let measurement = self.session.bin(self.selected).measurement;
        (measurement, measurement.bins.clone().map(|bin| self.session.bin(bin)).collect())
    }

    pub fn receive(&mut self, mut snapshot: Snapshot) {
        if snapshot.answer != self.snapshot.answer {
            self.notice = snapshot.answer.as_ref().map(|answer| answer.text.clone());
        }
        self.inspector.catch_up(&mut snapshot);
        self.snapshot = snapshot;
    }

    /// A click brings a pane into focus, and the wheel acts there as the arrows do.
    pub fn point(&mut self, mouse: MouseEvent, screen: Rect) -> Option<Effect> {
        let key = match mouse.kind {
            MouseEventKind::Down(_) => KeyCode::Null,
            MouseEventKind::ScrollUp => KeyCode::Up,
            MouseEventKind::ScrollDown => KeyCode::Down,
            _ => return None,
        };
        let mut panes = screen::panes(self, screen).into_iter();
        self.focus = panes.find(|(_, area)| area.contains((mouse.column, mouse.row).into()))?.0;
        self.press(key.into())
    }

    pub fn press(&mut self, key: KeyEvent) -> Option<Effect> {
        let action = keys::action(key, self.focus);
        self.notice = None;
        if let Some(prompt) =
            self.prompt.take().filter(|_| !key.modifiers.contains(KeyModifiers::CONTROL))
        {
            return self.answer(prompt, key.code).map(Effect::from);
        }
        if std::mem::take(&mut self.help) && action != Some(Action::Quit) {
            return None;
        }
        let session = &self.session;
        let progress = &mut self.snapshot.progress;
        let order = |order| Some(Effect::Send(Command::Control(order)));
        match action? {
            Action::CyclePane(by) => self.focus = cycled(&Pane::ALL, self.focus, by),
            Action::Focus(pane) => self.focus = pane,
            Action::MoveBin(by) => {
                self.selected =
                    self.selected.saturating_add_signed(by).min(session.bin_count() - 1);
            }
            Action::MoveMeasurement(by) => {
                let number = (session.measurement_of(self.selected) as isize + by)
                    .rem_euclid(session.measurements.len() as isize);
                self.selected = session.measurements[number as usize].bins.start;
            }
            Action::SelectWorst if self.focus == Pane::Convergence => {
                self.selected = self.snapshot.prediction()?.worst_bin();
            }
            Action::SelectWorst => {
                self.selected = session.bins_of_run()
                    [progress.errors.iter().position(|&error| error == progress.worst_error())?];
            }
            Action::Zoom => self.zoomed = !self.zoomed,
            Action::Back => self.zoomed = false,
            Action::Help => self.help = true,
            // The engine confirms these after the batches in flight; the screen need not wait.
            Action::Pause if progress.state == State::Running => {
                progress.state = State::Paused;
                return order(Control::Pause);
            }
            Action::Pause if progress.state == State::Finished => {
                self.notice =
                    Some(Err("the run has finished; + aims at half the error".to_owned()));
            }
            Action::Pause => {
                progress.state = State::Running;
                return order(Control::Resume);
            }
            Action::Retarget(factor) => {
                let precision = (progress.goal.precision.unwrap_or(session.precision) * factor)
                    .clamp(1e-6, 0.5);
                progress.goal.precision = Some(precision);
                return order(Control::Retarget(precision));
            }
            Action::StartFit => return Some(Edit::StartOrPause.into()),
            Action::Save => self.prompt = Some(Prompt::path(&session.own_path())),
            Action::Contour(key) => return self.inspect(key).map(Effect::from),
            Action::Fit(key) => return self.steer(key).map(Effect::from),
            Action::Stop if self.is_attached => return order(Control::Stop),
            Action::Quit | Action::Stop => return Some(Effect::Leave(Exit::Quit)),
            Action::Detach => return Some(Effect::Leave(Exit::Detach)),
            Action::Export => return Some(Effect::Export),
        }
        None
    }
}
