//! The keys of the Fit pane.

use crossterm::event::KeyCode::{Char, Down, Left, Right, Up};

use crate::tui::keys::{Binding, bind};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FitAction {
    MoveSelection(isize),
    Nudge(i32),
    Type,
    ToggleFree,
    Step,
    CycleOrder,
    /// Multiplies μR.
    Renormalisation(f64),
    /// Multiplies μF.
    Factorisation(f64),
    Scan,
    Pin,
    CycleSpecies(isize),
    CycleReference,
    /// Multiplies the μ² at which densities are shown.
    BandScale(f64),
    ToggleFollow,
}

#[rustfmt::skip]
#[allow(clippy::enum_glob_use, reason = "the table names every variant")]
pub const KEYS: &[Binding<FitAction>] = {
    use FitAction::*;
    &[
        bind(&[Up, Char('k')], MoveSelection(-1), "select the parameter above").hint("↑↓", "select", 16),
        bind(&[Down, Char('j')], MoveSelection(1), "select the parameter below"),
        bind(&[Char('x')], ToggleFree, "fix or free the selected parameter").hint("x", "fix/free", 15),
        bind(&[Left], Nudge(-1), "nudge the parameter down").hint("←→", "nudge", 9),
        bind(&[Right], Nudge(1), "nudge the parameter up"),
        bind(&[Char('<')], Nudge(-10), "nudge the parameter far down"),
        bind(&[Char('>')], Nudge(10), "nudge the parameter far up"),
        bind(&[Char('t')], Type, "type the parameter's value"),
        bind(&[Char('n')], Scan, "scan χ² along the selected parameter"),
        bind(&[Char('.')], Step, "step: take a single step of the fit"),
        bind(&[Char('p')], Pin, "pin this fit to compare with, or let it go").hint("p", "pin", 7),
        bind(&[Char('c')], CycleReference, "compare with the next densities, or an earlier fit").hint("c", "compare", 6),
        bind(&[Char('g')], CycleSpecies(1), "show the next parton's density").hint("g", "parton", 5),
        bind(&[Char('G')], CycleSpecies(-1), "show the previous parton's density"),
        bind(&[Char('a')], BandScale(0.1), "show the densities at a tenth of the μ²"),
        bind(&[Char('A')], BandScale(10.0), "show the densities at ten times the μ²"),
        bind(&[Char('o')], CycleOrder, "switch to the next perturbative order"),
        bind(&[Char('r')], Renormalisation(0.5), "halve μR, the renormalisation scale"),
        bind(&[Char('R')], Renormalisation(2.0), "double μR, the renormalisation scale"),
        bind(&[Char('m')], Factorisation(0.5), "halve μF, the factorisation scale"),
        bind(&[Char('M')], Factorisation(2.0), "double μF, the factorisation scale"),
        bind(&[Char('l')], ToggleFollow, "follow the Monte Carlo with the fit, or stop that"),
    ]
};
