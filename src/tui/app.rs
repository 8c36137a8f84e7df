//! The interface of one session: what the user is looking at, and what each input does.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::actions::{self, Action};
use super::appearance::Appearance;
use super::background::Waker;
use super::command::{Command, PRECISIONS, Scope};
use super::context::{Context, Notice, Request};
use super::exporter::{Export, Files, Task};
use super::log::{Log, Topic};
use super::observer::Observer;
use super::palette::{History, Outcome, Palette};
use super::panes::convergence_keys::ContourAction;
use super::panes::fit_keys::FitAction;
use super::panes::{PaneId, Panes, change, moments};
use super::prompt::{Answer, SavePrompt};
use super::widgets::{Pager, cycled};
use crate::analysis::Edit;
use crate::engine::{self, Control, Snapshot, State};
use crate::figure::svg::Svg;
use crate::predict::ContourChoice;
use crate::report;
use crate::session::{Alterations, Existing, Session, check_contour};
use crate::text::shell_word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Quit,
    /// The run should go on without the interface.
    Detach,
}

/// What the [`App`] asks of the world outside it.
pub enum Effect {
    Send(engine::Command),
    Write(Box<Task>),
    ListRuns,
    /// Start a new run beside this one.
    Alter(Alterations),
    GoBack,
    Leave(Exit),
}

/// What lies on top of the panes and takes the keys.
pub enum Overlay {
    Help(Pager),
    Log(Pager),
    Palette(Palette),
    Save(SavePrompt),
}

pub struct App {
    pub session: Arc<Session>,
    pub snapshot: Snapshot,
    /// The run directory, as the user would type it.
    directory: PathBuf,
    /// Whether the run is another process's.
    pub is_attached: bool,
    appearance: Appearance,
    pub panes: Panes,
    pub focus: PaneId,
    pub is_zoomed: bool,
    /// The index in the session of the selected bin.
    pub selected: usize,
    pub overlay: Option<Overlay>,
    /// What the status line says until the next key.
    pub notice: Option<Notice>,
    pub log: Log,
    observer: Observer,
    history: History,
    /// The command that has changed the fit, until the next key. The status line gives its result.
    last_command: Option<String>,
    /// What has been asked for and not yet been taken to be done.
    pub effects: Vec<Effect>,
}

/// The [`Context`] of an [`App`]. Unlike a method, this leaves its other fields free to be changed.
macro_rules! context {
    ($app:expr) => {
        Context {
            session: &$app.session,
            snapshot: &$app.snapshot,
            selected: $app.selected,
            appearance: $app.appearance,
        }
    };
}

impl App {
    pub fn new(
        session: Arc<Session>,
        snapshot: Snapshot,
        directory: &Path,
        appearance: Appearance,
    ) -> Self {
        let mut log = Log::default();
        for warning in &session.warnings {
            log.add(
                Topic::Warning,
                format!("{}: {}; {}", warning.place, warning.problem, warning.cure),
            );
        }
        Self {
            notice: session.warnings.first().map(|warning| Err(warning.problem.clone())),
            observer: Observer::new(&snapshot),
            session,
            snapshot,
            directory: directory.to_owned(),
            is_attached: false,
            appearance,
            panes: Panes::default(),
            focus: PaneId::Bins,
            is_zoomed: false,
            selected: 0,
            overlay: None,
            log,
            history: History::new(),
            last_command: None,
            effects: Vec::new(),
        }
    }

    pub fn context(&self) -> Context<'_> {
        context!(self)
    }

    /// Sets this session beside the `earlier` one, from which it was made.
    pub fn compare_with(&mut self, earlier: &Self) {
        let old = earlier.session.clone();
        if let Some(warning) = change::data_warning(&old, &self.session) {
            self.log.add(Topic::Warning, warning);
        }
        self.selected =
            self.panes.change.begin(old, earlier.snapshot.clone(), earlier.selected, &self.session);
        self.focus = PaneId::Change;
        self.history.clone_from(&earlier.history);
    }

    /// Whether the pane in focus has the whole screen.
    pub fn shows_one_pane(&self) -> bool {
        self.is_zoomed || self.focus == PaneId::Change
    }

    /// Shows `notice` in the status line, and keeps it in the log.
    pub fn say(&mut self, notice: Notice) {
        match &notice {
            Ok(news) => self.log.add(Topic::News, news),
            Err(refusal) => self.log.add(Topic::Refusal, refusal),
        }
        self.notice = Some(notice);
    }

    pub fn receive(&mut self, mut snapshot: Snapshot) {
        if let Some(answer) =
            snapshot.answer.as_ref().filter(|_| snapshot.answer != self.snapshot.answer)
        {
            self.say(answer.text.clone());
            self.last_command = None;
        }
        let verdict = self.observer.observe(&snapshot, &mut self.log);
        if let Some((line, verdict)) = self.last_command.as_ref().zip(verdict) {
            self.notice = Some(Ok(format!("{line}: {verdict} · u undoes")));
        }
        self.panes.convergence.catch_up(&mut snapshot);
        self.snapshot = snapshot;
    }

    /// To be called before each frame.
    pub fn update(&mut self, wake: &Waker) {
        self.panes.convergence.update(&context!(self), wake);
        self.panes.change.update(&context!(self), wake);
        if matches!(self.overlay, Some(Overlay::Log(_))) {
            self.log.unseen_warnings = 0;
        }
    }

    /// Pasted text goes into a line that is being typed, and is dropped otherwise.
    pub fn paste(&mut self, text: &str) {
        match &mut self.overlay {
            Some(Overlay::Palette(palette)) => palette.paste(text),
            Some(Overlay::Save(prompt)) => prompt.paste(text),
            _ => {
                self.say(Err("pasted text is not taken as keys; : opens a line for it".to_owned()));
            }
        }
    }

    pub fn press(&mut self, key: KeyEvent) {
        self.notice = None;
        self.last_command = None;
        match &mut self.overlay {
            None => match (actions::action(key, self.focus), key.code) {
                (Some(action), _) => self.act(action),
                (None, KeyCode::Char(typed))
                    if typed.is_alphabetic() && !key.modifiers.contains(KeyModifiers::CONTROL) =>
                {
                    let pane = self.focus.name();
                    self.notice = Some(Err(format!(
                        "`{typed}` does nothing in the {pane} pane; : finds an action by a word"
                    )));
                }
                (None, _) => {}
            },
            Some(Overlay::Help(pager) | Overlay::Log(pager)) => {
                if !pager.scroll(key.code) {
                    self.overlay = None;
                    match key.code {
                        KeyCode::Char('q') => self.act(Action::Quit),
                        KeyCode::Char(':') => self.act(Action::Palette),
                        _ => {}
                    }
                }
            }
            Some(Overlay::Save(prompt)) => {
                let Some(answer) = prompt.press(key) else { return };
                self.overlay = None;
                if let Answer::Save(path, existing) = answer {
                    self.save(&path, existing);
                }
            }
            Some(Overlay::Palette(palette)) => {
                let scope = Scope { context: context!(self), panes: &self.panes };
                let Some(outcome) = palette.press(key, &scope, self.focus, &mut self.history)
                else {
                    return;
                };
                self.overlay = None;
                match outcome {
                    Outcome::Act(action) => self.act(action),
                    Outcome::Run(command) => {
                        self.run(command, &self.history.last().cloned().unwrap_or_default());
                    }
                    Outcome::Refused(mistake) => self.say(Err(mistake)),
                    Outcome::Cancelled => {}
                }
            }
        }
    }

    pub fn act(&mut self, action: Action) {
        let context = context!(self);
        let bins = self.session.bin_count();
        match action {
            Action::Palette => self.overlay = Some(Overlay::Palette(Palette::default())),
            Action::Help => self.overlay = Some(Overlay::Help(Pager::default())),
            Action::Log => self.overlay = Some(Overlay::Log(Pager::default())),
            Action::Save => {
                self.overlay = Some(Overlay::Save(SavePrompt::new(&self.session.own_path())));
            }
            Action::CyclePane(by) => self.focus = cycled(self.panes.in_use(), self.focus, by),
            Action::Focus(pane) => self.focus = pane,
            Action::CycleView(by) => self.panes.get_mut(self.focus).tabs_mut().cycle(by),
            Action::Show(pane, view) => {
                self.focus = pane;
                self.panes.get_mut(pane).tabs_mut().select(view);
            }
            Action::Zoom | Action::Back if self.focus == PaneId::Change => {
                self.focus = PaneId::Bins;
                self.is_zoomed = false;
            }
            Action::Zoom => self.is_zoomed = !self.is_zoomed,
            Action::Back => self.is_zoomed = false,
            Action::MoveBin(by) => {
                self.selected = self.selected.saturating_add_signed(by).min(bins - 1);
            }
            Action::Page(by) => match self.panes.get(self.focus).scroll() {
                Some(scroll) => scroll.turn(by),
                None => self.act(Action::MoveBin(8 * by)),
            },
            Action::MoveMeasurement(by) => {
                let starts: Vec<_> =
                    self.session.measurements.iter().map(|one| one.bins.start).collect();
                self.selected = cycled(&starts, context.measurement().bins.start, by);
            }
            Action::SelectSlowest => {
                self.select(moments::slowest_bin(&context), "no bin needs the Monte Carlo");
            }
            Action::SelectLargestPull => {
                let largest = context.theory().and_then(|theory| theory.largest_pull(0..bins));
                self.select(largest.map(|(bin, _)| bin), "no bin has both data and a theory");
            }
            Action::ToggleBin => self.edit(Edit::ToggleBins(self.selected..self.selected + 1)),
            Action::ToggleMeasurement => {
                self.edit(Edit::ToggleBins(context.measurement().bins.clone()));
            }
            Action::Pause => self.pause_or_resume(),
            Action::Retarget(factor) => {
                let goal = self.snapshot.progress.goal.precision.unwrap_or(self.session.precision);
                self.retarget((goal * factor).clamp(*PRECISIONS.start(), *PRECISIONS.end()));
            }
            Action::StartFit => self.send_edit(Edit::StartOrPause),
            Action::Undo => self.edit(Edit::Undo),
            Action::Redo => self.edit(Edit::Redo),
            Action::Export => self.export(self.all_files(), "there are no moments yet"),
            Action::ExportFigure => self.export(self.figure_file(), "this view has no figure"),
            Action::GoBack => self.effects.push(Effect::GoBack),
            Action::Runs => self.effects.push(Effect::ListRuns),
            Action::Detach => self.effects.push(Effect::Leave(Exit::Detach)),
            Action::Stop if self.is_attached => self.order(Control::Stop),
            Action::Quit | Action::Stop => self.effects.push(Effect::Leave(Exit::Quit)),
            Action::Contour(action) => {
                self.focus = PaneId::Convergence;
                let request = self.panes.convergence.act(action, &context);
                if let (ContourAction::Shortest, Some(Request::Contour(_))) = (action, &request) {
                    let tolerance = report::target(self.panes.convergence.tolerance);
                    self.say(Ok(format!("cut off where every bin holds {tolerance} · u undoes")));
                }
                self.grant(request);
            }
            Action::Fit(action) => {
                self.focus = PaneId::Fit;
                let request = self.panes.fit.act(action, &context);
                self.grant(request);
            }
        }
    }

    /// Carries out the command that was typed as `line`, and goes to the pane that shows its effect.
    fn run(&mut self, command: Command, line: &str) {
        match command {
            Command::Edit(edit) => {
                let parameter = match &edit {
                    Edit::Set(parameter, _) => Some(*parameter),
                    Edit::SetFree(parameters, true) => parameters.last().copied(),
                    _ => None,
                };
                if let Some(parameter) = parameter {
                    self.focus = PaneId::Fit;
                    self.panes.fit.select(parameter);
                }
                if matches!(edit, Edit::SetExcluded(..)) {
                    self.panes.fit.show_change();
                }
                self.say(Ok(format!("{line} · u undoes")));
                self.last_command = Some(line.to_owned());
                self.edit(edit);
            }
            Command::Scan(parameter) => {
                self.panes.fit.select(parameter);
                self.act(Action::Fit(FitAction::Scan));
            }
            Command::Show(species) => {
                self.focus = PaneId::Fit;
                self.panes.fit.show_species(species);
            }
            Command::Compare(index) => {
                self.focus = PaneId::Fit;
                self.panes.fit.compare_with(index);
            }
            Command::Precision(precision) => self.retarget(precision),
            Command::Contour(change) => {
                self.focus = PaneId::Convergence;
                self.grant(self.panes.convergence.changed(change, &self.context()));
            }
            Command::AutoContour => self.act(Action::Contour(ContourAction::Auto)),
            Command::ShortestContour(tolerance) => {
                let pane = &mut self.panes.convergence;
                pane.tolerance = tolerance.unwrap_or(pane.tolerance);
                self.act(Action::Contour(ContourAction::Shortest));
            }
            Command::Tolerance(tolerance) => {
                self.focus = PaneId::Convergence;
                self.panes.convergence.tolerance = tolerance;
            }
            Command::Alter(alterations) => self.effects.push(Effect::Alter(alterations)),
            Command::Go(bin) => self.selected = bin,
        }
    }

    fn grant(&mut self, request: Option<Request>) {
        match request {
            Some(Request::Edit(edit)) => self.edit(edit),
            Some(Request::Contour(choice)) => self.choose_contour(choice),
            Some(Request::Select(bin)) => self.selected = bin,
            Some(Request::Say(notice)) => self.say(notice),
            Some(Request::AskValue(parameter)) => {
                self.overlay =
                    Some(Overlay::Palette(Palette::beginning(&format!("set {parameter} "))));
            }
            None => {}
        }
    }

    fn select(&mut self, bin: Option<usize>, why_none: &str) {
        match bin {
            Some(bin) => self.selected = bin,
            None => self.say(Err(why_none.to_owned())),
        }
    }

    /// Sends `edit`, and keeps the present fit to compare with if the edit will change it.
    fn edit(&mut self, edit: Edit) {
        match edit {
            Edit::Vary => self.say(Ok("fitting the model variations…".to_owned())),
            Edit::Scan(parameter) => self.say(Ok(format!("scanning {parameter}…"))),
            Edit::Pin
            | Edit::Step
            | Edit::ToggleFollow
            | Edit::BandScale(_)
            | Edit::SetBandScale(_) => {}
            _ => self.panes.fit.remember(&context!(self)),
        }
        self.send_edit(edit);
    }

    fn send_edit(&mut self, edit: Edit) {
        self.observer.note_edit();
        self.effects.push(Effect::Send(engine::Command::Edit(edit)));
    }

    fn choose_contour(&mut self, choice: ContourChoice) {
        if let Err(unusable) = check_contour(&choice, &self.context().setup().theory.densities) {
            return self.say(Err(format!("refused: {}", unusable.problem)));
        }
        let edit = self.panes.convergence.choose(choice, &mut self.snapshot);
        self.send_edit(edit);
    }

    pub fn order(&mut self, order: Control) {
        self.observer.note_sent(order);
        self.effects.push(Effect::Send(engine::Command::Control(order)));
    }

    // The engine confirms an order only after the batches in flight. The next two show it at once.

    fn pause_or_resume(&mut self) {
        let (state, order) = match self.snapshot.progress.state {
            State::Running => (State::Paused, Control::Pause),
            State::Finished => {
                return self.say(Err("the run has finished; + aims at half the error".to_owned()));
            }
            _ => (State::Running, Control::Resume),
        };
        self.snapshot.progress.state = state;
        self.order(order);
    }

    fn retarget(&mut self, precision: f64) {
        if self.snapshot.progress.errors.is_empty() {
            return self.say(Err("these bins need no Monte Carlo".to_owned()));
        }
        self.snapshot.progress.goal.precision = Some(precision);
        self.order(Control::Retarget(precision));
    }

    fn save(&mut self, path: &Path, existing: Existing) {
        let context = self.context();
        let saved = context.steered_session().save(context.setup(), path, existing);
        let [path, directory] =
            [path, &self.directory].map(|path| shell_word(&path.to_string_lossy()));
        self.say(match saved {
            Ok(()) => Ok(format!("saved; headless: mellinfit fit {path} --dir {directory}")),
            Err(error) => Err(error.diagnostic().problem.clone()),
        });
    }

    fn all_files(&self) -> Option<Files> {
        let context = self.context();
        let (name, curves) = self.panes.fit.reference(&context)?;
        Some(Files::All(Export {
            results: self.snapshot.results.clone()?,
            reference: (name.to_owned(), curves.clone()),
        }))
    }

    fn figure_file(&self) -> Option<Files> {
        let context = self.context();
        let pane = self.panes.get(self.focus);
        let view = pane.tabs().name();
        let verdict =
            self.snapshot.fitting().map(|own| report::fit::verdict(&own.report, "NOT CONVERGED"));
        let facts = [
            Some(report::order_and_scales(&context.setup().theory)),
            verdict,
            pane.subject(&context),
        ];
        let svg = Svg {
            title: format!("{}: {view}", self.session.caption()),
            subtitle: facts.into_iter().flatten().collect::<Vec<_>>().join(" · "),
            figure: pane.figure(&context)?,
        };
        let stem = format!("{}-{view}", self.focus.name()).to_lowercase().replace([' ', '/'], "-");
        Some(Files::Figure(stem, svg))
    }

    fn export(&mut self, files: Option<Files>, why_none: &str) {
        let Some(files) = files else { return self.say(Err(why_none.to_owned())) };
        self.notice = Some(Ok("exporting…".to_owned()));
        self.effects
            .push(Effect::Write(Box::new(Task { files, directory: self.directory.clone() })));
    }
}
