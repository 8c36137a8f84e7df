//! The one table of keys. It feeds the handler, the footer and the help.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::app::Pane;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// Moves the focus this many panes on.
    CyclePane(isize),
    Focus(Pane),
    /// Moves the selection this many bins on.
    Move(isize),
    SelectWorst,
    Zoom,
    Back,
    Pause,
    /// Multiplies the precision that the run aims at.
    Retarget(f64),
    Refit,
    Help,
    Quit,
}

pub struct Binding {
    pub keys: &'static [(KeyCode, Action)],
    /// How the keys are written.
    pub label: &'static str,
    /// The word in the footer, if it has a place there.
    pub hint: Option<&'static str>,
    pub help: &'static str,
}

const fn binding(
    label: &'static str,
    hint: Option<&'static str>,
    help: &'static str,
    keys: &'static [(KeyCode, Action)],
) -> Binding {
    Binding { keys, label, hint, help }
}

#[rustfmt::skip]
pub const BINDINGS: &[Binding] = {
    use Action::*;
    use KeyCode::{BackTab, Char, Down, End, Enter, Esc, Home, PageDown, PageUp, Tab, Up};
    &[
        binding("tab", Some("pane"), "go to the next pane; with shift, to the one before",
            &[(Tab, CyclePane(1)), (BackTab, CyclePane(-1))]),
        binding("1 2 3 4", None, "go to that pane",
            &[(Char('1'), Focus(Pane::Bins)), (Char('2'), Focus(Pane::Moments)),
              (Char('3'), Focus(Pane::Convergence)), (Char('4'), Focus(Pane::Fit))]),
        binding("↑↓", Some("bin"), "select a bin; also k, j, page up and down, home, end",
            &[(Up, Move(-1)), (Down, Move(1)), (Char('k'), Move(-1)), (Char('j'), Move(1)),
              (PageUp, Move(-8)), (PageDown, Move(8)), (Home, Move(isize::MIN)), (End, Move(isize::MAX))]),
        binding("w", None, "select the bin with the worst error", &[(Char('w'), SelectWorst)]),
        binding("z", Some("zoom"), "zoom the pane to the whole screen, or back; also enter",
            &[(Char('z'), Zoom), (Enter, Zoom)]),
        binding("esc", None, "leave the zoom or this help", &[(Esc, Back)]),
        binding("space", Some("pause"), "pause the Monte Carlo, or let it go on", &[(Char(' '), Pause)]),
        binding("+ -", None, "aim at half, or twice, the error",
            &[(Char('+'), Retarget(0.5)), (Char('='), Retarget(0.5)), (Char('-'), Retarget(2.0))]),
        binding("f", Some("fit"), "fit again now, to the latest moments", &[(Char('f'), Refit)]),
        binding("?", Some("help"), "show this help", &[(Char('?'), Help)]),
        binding("q", Some("quit"), "save the run and leave; also ctrl-c", &[(Char('q'), Quit)]),
    ]
};

pub fn action(key: KeyEvent) -> Option<Action> {
    if key.modifiers.contains(KeyModifiers::CONTROL) {
        return (key.code == KeyCode::Char('c')).then_some(Action::Quit);
    }
    let mut keys = BINDINGS.iter().flat_map(|binding| binding.keys);
    keys.find(|(code, _)| *code == key.code).map(|&(_, action)| action)
}
