//! The one table of keys: those that work everywhere, and those that each pane adds.

use std::sync::LazyLock;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::keys::{Binding, bind};
use super::panes::convergence_keys::{self, ContourAction};
use super::panes::fit_keys::{self, FitAction};
use super::panes::{PaneId, change};

/// The numbers are steps, up or down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Palette,
    CyclePane(isize),
    Focus(PaneId),
    CycleView(isize),
    /// Shows the view with this index.
    Show(PaneId, usize),
    Zoom,
    Back,
    MoveBin(isize),
    /// Scrolls a long table, or else moves the selection by several bins.
    Page(isize),
    MoveMeasurement(isize),
    SelectSlowest,
    SelectLargestPull,
    ToggleBin,
    ToggleMeasurement,
    Pause,
    /// Multiplies the precision that the run aims at.
    Retarget(f64),
    StartFit,
    Undo,
    Redo,
    /// To the session that this one was made from.
    GoBack,
    Save,
    Export,
    ExportFigure,
    Log,
    Runs,
    Help,
    Detach,
    /// Ends the run, whoever is working on it.
    Stop,
    Quit,
    Contour(ContourAction),
    Fit(FitAction),
}

#[rustfmt::skip]
#[allow(clippy::enum_glob_use, reason = "the table names every variant")]
const EVERYWHERE: &[Binding<Action>] = {
    use Action::*;
    use KeyCode::{BackTab, Char, Down, End, Enter, Esc, Home, PageDown, PageUp, Tab, Up};
    &[
        bind(&[Char(':')], Palette, "commands: find any action by a word, or type a value").hint(":", "commands", 30),
        bind(&[Tab], CyclePane(1), "next pane").hint("tab", "pane", 17),
        bind(&[BackTab], CyclePane(-1), "previous pane"),
        bind(&[Char('1')], Focus(PaneId::Bins), "Bins pane: data and theory"),
        bind(&[Char('2')], Focus(PaneId::Moments), "Moments pane: the Monte Carlo"),
        bind(&[Char('3')], Focus(PaneId::Convergence), "Convergence pane: the contour"),
        bind(&[Char('4')], Focus(PaneId::Fit), "Fit pane: parameters and densities"),
        bind(&[Char('5')], Focus(PaneId::Change), "Change pane: the old and the new run side by side"),
        bind(&[Char('v')], CycleView(1), "next view of the pane").hint("v", "view", 20),
        bind(&[Char('V')], CycleView(-1), "previous view of the pane"),
        bind(&[Char('z'), Enter], Zoom, "zoom the pane to the whole screen, or back").hint("z", "zoom", 19),
        bind(&[Esc], Back, "back to the four panes"),
        bind(&[Up, Char('k'), Char('[')], MoveBin(-1), "previous bin").hint("↑↓", "bin", 10),
        bind(&[Down, Char('j'), Char(']')], MoveBin(1), "next bin"),
        bind(&[PageUp], Page(-1), "eight bins up, or a page of a long table"),
        bind(&[PageDown], Page(1), "eight bins down, or a page of a long table"),
        bind(&[Home], MoveBin(isize::MIN), "first bin"),
        bind(&[End], MoveBin(isize::MAX), "last bin"),
        bind(&[Char('{')], MoveMeasurement(-1), "previous measurement"),
        bind(&[Char('}')], MoveMeasurement(1), "next measurement"),
        bind(&[Char('W')], SelectLargestPull, "worst fit: select the bin with the largest pull"),
        bind(&[Char('w')], SelectSlowest, "slowest: select the bin with the worst Monte Carlo error"),
        bind(&[Char('b')], ToggleBin, "switch the selected bin off or on in the fit"),
        bind(&[Char('B')], ToggleMeasurement, "switch its whole measurement off or on"),
        bind(&[Char(' ')], Pause, "pause the Monte Carlo, or resume it").hint("space", "pause", 4),
        bind(&[Char('+'), Char('=')], Retarget(0.5), "aim at half the Monte Carlo error"),
        bind(&[Char('-')], Retarget(2.0), "aim at twice the Monte Carlo error"),
        bind(&[Char('f')], StartFit, "fit, refit, or pause the fit").hint("f", "fit", 3),
        bind(&[Char('u')], Undo, "undo the last change of the fit or the contour").hint("u", "undo", 2),
        bind(&[Char('U')], Redo, "redo what was undone"),
        bind(&[Char('s')], Save, "save the contour and the fit's setup as a session file"),
        bind(&[Char('e')], Export, "export tables, figures and a report").hint("e", "export", 1),
        bind(&[Char('E')], ExportFigure, "figure: write this view as an SVG file"),
        bind(&[Char('L')], Log, "log: warnings and messages, with their times").hint("L", "log", 1),
        bind(&[Char('O')], Runs, "runs: list all runs and sessions, and open one").hint("O", "runs", 1),
        bind(&[Char('d')], Detach, "detach: leave, and let the run go on").hint("d", "detach", 0),
        bind(&[Char('Q')], Stop, "stop the run and save it, also one that is only attached"),
        bind(&[Char('?')], Help, "help: what this view shows, and the keys").hint("?", "help", 30),
        bind(&[Char('q')], Quit, "quit and save; a run that is only attached goes on").hint("q", "quit", 30),
    ]
};

/// The bindings of `pane` alone, or with none those that work everywhere.
pub fn bindings(pane: Option<PaneId>) -> &'static [Binding<Action>] {
    static CONVERGENCE: LazyLock<Vec<Binding<Action>>> = LazyLock::new(|| {
        convergence_keys::KEYS.iter().map(|key| key.map(Action::Contour)).collect()
    });
    static FIT: LazyLock<Vec<Binding<Action>>> =
        LazyLock::new(|| fit_keys::KEYS.iter().map(|key| key.map(Action::Fit)).collect());
    static CHANGE: LazyLock<Vec<Binding<Action>>> =
        LazyLock::new(|| change::KEYS.iter().map(|key| key.map(|_| Action::GoBack)).collect());
    match pane {
        None => EVERYWHERE,
        Some(PaneId::Bins | PaneId::Moments) => &[],
        Some(PaneId::Convergence) => &CONVERGENCE,
        Some(PaneId::Fit) => &FIT,
        Some(PaneId::Change) => &CHANGE,
    }
}

/// A pane's own keys come before those that work everywhere.
pub fn action(key: KeyEvent, pane: PaneId) -> Option<Action> {
    if key.modifiers.contains(KeyModifiers::CONTROL) {
        return None;
    }
    let mut all = bindings(Some(pane)).iter().chain(EVERYWHERE);
    all.find(|binding| binding.codes.contains(&key.code)).map(|binding| binding.action)
}
