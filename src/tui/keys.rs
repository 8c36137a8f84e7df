//! The one table of keys. It feeds the handler, the footer and the help.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::app::Pane;

/// Numbers are steps, up or down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    CyclePane(isize),
    Focus(Pane),
    MoveBin(isize),
    MoveMeasurement(isize),
    SelectWorst,
    Zoom,
    Back,
    Pause,
    /// Multiplies the precision that the run aims at.
    Retarget(f64),
    StartFit,
    Save,
    Export,
    Help,
    Detach,
    /// Ends the run, whoever is working on it.
    Stop,
    Quit,
    Contour(ContourKey),
    Fit(FitKey),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ContourKey {
    View(isize),
    C(f64),
    Phi(f64),
    ZMax(f64),
    Points(isize),
    Kind,
    Auto,
    Pin,
    Tolerance(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FitKey {
    View(isize),
    MoveParameter(isize),
    Nudge(i32),
    Type,
    ToggleFree,
    Step,
    ToggleBin,
    ToggleMeasurement,
    ToggleOrder,
    Renormalisation(f64),
    Factorisation(f64),
    Scan,
    Undo,
    Redo,
    Pin,
    Species(isize),
    Reference,
    BandScale(f64),
    Follow,
}

pub struct Binding {
    /// How the keys are written.
    pub label: &'static str,
    /// The word in the footer; empty if it has no place there.
    pub hint: &'static str,
    pub help: &'static str,
    pub keys: &'static [(KeyCode, Action)],
}

const fn binding(
    label: &'static str,
    hint: &'static str,
    help: &'static str,
    keys: &'static [(KeyCode, Action)],
) -> Binding {
    Binding { label, hint, help, keys }
}

#[rustfmt::skip]
pub const EVERYWHERE: &[Binding] = {
    use Action::{CyclePane, Focus, MoveBin, MoveMeasurement, SelectWorst, Zoom, Back, Pause, Retarget, StartFit, Save, Export, Detach, Stop, Help, Quit};
    use KeyCode::{BackTab, Char, Down, End, Enter, Esc, Home, PageDown, PageUp, Tab, Up};
    &[
        binding("tab", "pane", "go to the next pane; with shift, to the one before",
            &[(Tab, CyclePane(1)), (BackTab, CyclePane(-1))]),
        binding("1 2 3 4", "", "go to that pane",
            &[(Char('1'), Focus(Pane::Bins)), (Char('2'), Focus(Pane::Moments)),
              (Char('3'), Focus(Pane::Convergence)), (Char('4'), Focus(Pane::Fit))]),
        binding("↑↓", "bin", "select a bin; also k j, [ ], page up and down, home, end",
            &[(Up, MoveBin(-1)), (Down, MoveBin(1)), (Char('k'), MoveBin(-1)), (Char('j'), MoveBin(1)),
              (Char('['), MoveBin(-1)), (Char(']'), MoveBin(1)), (PageUp, MoveBin(-8)), (PageDown, MoveBin(8)),
              (Home, MoveBin(isize::MIN)), (End, MoveBin(isize::MAX))]),
        binding("{ }", "", "go to the measurement before, or the next",
            &[(Char('{'), MoveMeasurement(-1)), (Char('}'), MoveMeasurement(1))]),
        binding("w", "", "select the bin with the worst error", &[(Char('w'), SelectWorst)]),
        binding("z", "zoom", "zoom the pane to the whole screen, or back; also enter, esc",
            &[(Char('z'), Zoom), (Enter, Zoom), (Esc, Back)]),
        binding("space", "pause", "pause the Monte Carlo, or let it go on", &[(Char(' '), Pause)]),
        binding("+ -", "", "aim at half, or twice, the error",
            &[(Char('+'), Retarget(0.5)), (Char('='), Retarget(0.5)), (Char('-'), Retarget(2.0))]),
        binding("f", "fit", "start the fit, pause it, or do it again", &[(Char('f'), StartFit)]),
        binding("s", "", "save the contour and the fit's setup as a session file", &[(Char('s'), Save)]),
        binding("e", "export", "write tables, figures and a report to the run directory", &[(Char('e'), Export)]),
        binding("d", "detach", "leave, and let the run go on", &[(Char('d'), Detach)]),
        binding("Q", "", "save and stop the run, also one that is only attached", &[(Char('Q'), Stop)]),
        binding("?", "help", "show the help of the pane in focus", &[(Char('?'), Help)]),
        binding("q", "quit", "save the run and leave; an attached one goes on; also ctrl-c", &[(Char('q'), Quit)]),
    ]
};

#[rustfmt::skip]
const CONVERGENCE: &[Binding] = {
    use Action::Contour as K;
    use ContourKey::{View, C, Phi, ZMax, Points, Kind, Auto, Pin, Tolerance};
    use KeyCode::Char;
    &[
        binding("v V", "view", "the next view, or the one before", &[(Char('v'), K(View(1))), (Char('V'), K(View(-1)))]),
        binding("c C", "shift", "lower or raise c, where the contour leaves the axis", &[(Char('c'), K(C(-1.0))), (Char('C'), K(C(1.0)))]),
        binding("a A", "angle", "lower or raise its angle φ", &[(Char('a'), K(Phi(-1.0))), (Char('A'), K(Phi(1.0)))]),
        binding("m M", "z_max", "shorten or lengthen it", &[(Char('m'), K(ZMax(-1.0))), (Char('M'), K(ZMax(1.0)))]),
        binding("n N", "points", "fewer or more moments", &[(Char('n'), K(Points(-1))), (Char('N'), K(Points(1)))]),
        binding("r", "kind", "a ray, or a hyperbola", &[(Char('r'), K(Kind))]),
        binding("o", "", "let Auto choose again", &[(Char('o'), K(Auto))]),
        binding("p", "pin", "pin this contour to compare with, or let it go", &[(Char('p'), K(Pin))]),
        binding("t T", "", "a tighter or looser tolerance for the smallest z_max",
            &[(Char('t'), K(Tolerance(0.1))), (Char('T'), K(Tolerance(10.0)))]),
        binding("w", "", "select the bin that converges worst", &[(Char('w'), Action::SelectWorst)]),
        binding("s", "save", "save the contour in a session file", &[(Char('s'), Action::Save)]),
    ]
};

#[rustfmt::skip]
const FIT: &[Binding] = {
    use Action::Fit as K;
    use FitKey::{MoveParameter, Nudge, Step, View, ToggleFree, Undo, Redo, Type, Scan, ToggleBin, ToggleMeasurement, ToggleOrder, Renormalisation, Factorisation, Species, BandScale, Reference, Pin, Follow};
    use KeyCode::{Char, Down, Left, Right, Up};
    &[
        binding("↑↓", "select", "select a parameter; also k j",
            &[(Up, K(MoveParameter(-1))), (Down, K(MoveParameter(1))), (Char('k'), K(MoveParameter(-1))), (Char('j'), K(MoveParameter(1)))]),
        binding("←→", "nudge", "nudge it; < > go ten times as far",
            &[(Left, K(Nudge(-1))), (Right, K(Nudge(1))), (Char('<'), K(Nudge(-10))), (Char('>'), K(Nudge(10)))]),
        binding("f .", "fit/step", "start or pause the fit; take a single step", &[(Char('f'), Action::StartFit), (Char('.'), K(Step))]),
        binding("v V", "view", "the next view, or the one before", &[(Char('v'), K(View(1))), (Char('V'), K(View(-1)))]),
        binding("x", "fix", "fix or free the parameter", &[(Char('x'), K(ToggleFree))]),
        binding("u U", "undo", "undo; redo", &[(Char('u'), K(Undo)), (Char('U'), K(Redo))]),
        binding("t", "type", "type its value", &[(Char('t'), K(Type))]),
        binding("n", "scan", "scan χ² along it", &[(Char('n'), K(Scan))]),
        binding("b B", "", "switch the bin, or its measurement, off or on; [ ] { } select",
            &[(Char('b'), K(ToggleBin)), (Char('B'), K(ToggleMeasurement))]),
        binding("o", "", "LO or NLO", &[(Char('o'), K(ToggleOrder))]),
        binding("r R m M", "", "halve or double μR; halve or double μF",
            &[(Char('r'), K(Renormalisation(0.5))), (Char('R'), K(Renormalisation(2.0))),
              (Char('m'), K(Factorisation(0.5))), (Char('M'), K(Factorisation(2.0)))]),
        binding("g G a A", "", "show another density; at a lower or higher scale",
            &[(Char('g'), K(Species(1))), (Char('G'), K(Species(-1))), (Char('a'), K(BandScale(0.1))), (Char('A'), K(BandScale(10.0)))]),
        binding("c", "", "compare with the start, other densities or the pinned fit", &[(Char('c'), K(Reference))]),
        binding("p", "pin", "pin this fit to compare with, or let it go", &[(Char('p'), K(Pin))]),
        binding("l", "", "let the fit follow the Monte Carlo, or not", &[(Char('l'), K(Follow))]),
        binding("s", "save", "save a session file that gives this fit", &[(Char('s'), Action::Save)]),
    ]
};

/// The keys that only this pane has. They come before those of [`EVERYWHERE`].
pub fn of_pane(pane: Pane) -> &'static [Binding] {
    match pane {
        Pane::Bins | Pane::Moments => &[],
        Pane::Convergence => CONVERGENCE,
        Pane::Fit => FIT,
    }
}

pub fn action(key: KeyEvent, pane: Pane) -> Option<Action> {
    if key.modifiers.contains(KeyModifiers::CONTROL) {
        return match key.code {
            KeyCode::Char('c') => Some(Action::Quit),
            _ => None,
        };
    }
    let mut keys = of_pane(pane).iter().chain(EVERYWHERE).flat_map(|binding| binding.keys);
    keys.find(|(code, _)| *code == key.code).map(|&(_, action)| action)
}
