//! The keys of the Convergence pane.

use crossterm::event::KeyCode::Char;

use crate::tui::keys::{Binding, bind};

/// The numbers are steps, up or down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ContourAction {
    C(f64),
    Phi(f64),
    ZMax(f64),
    Points(isize),
    OtherKind,
    Auto,
    Shortest,
    Pin,
    /// Multiplies the tolerance.
    Tolerance(f64),
    SelectWorst,
}

#[rustfmt::skip]
#[allow(clippy::enum_glob_use, reason = "the table names every variant")]
pub const KEYS: &[Binding<ContourAction>] = {
    use ContourAction::*;
    &[
        bind(&[Char('S')], Shortest, "shortest contour: cut it off where the tolerance holds").hint("S", "shortest", 16),
        bind(&[Char('c')], C(-1.0), "lower c: move the contour left").hint("c C", "shift", 15),
        bind(&[Char('C')], C(1.0), "raise c: move the contour right"),
        bind(&[Char('a')], Phi(-1.0), "lower the contour's angle φ").hint("a A", "angle", 9),
        bind(&[Char('A')], Phi(1.0), "raise the contour's angle φ"),
        bind(&[Char('m')], ZMax(-1.0), "lower z_max: a shorter contour").hint("m M", "z_max", 8),
        bind(&[Char('M')], ZMax(1.0), "raise z_max: a longer contour"),
        bind(&[Char('n')], Points(-1), "fewer points on the contour").hint("n N", "points", 7),
        bind(&[Char('N')], Points(1), "more points on the contour"),
        bind(&[Char('r')], OtherKind, "switch between a ray and a hyperbola"),
        bind(&[Char('o')], Auto, "auto: let the program choose the contour again").hint("o", "auto", 6),
        bind(&[Char('p')], Pin, "pin this contour to compare with, or let it go").hint("p", "pin", 4),
        bind(&[Char('t')], Tolerance(0.1), "tighten the tolerance tenfold"),
        bind(&[Char('T')], Tolerance(10.0), "loosen the tolerance tenfold"),
        bind(&[Char('w')], SelectWorst, "select the bin that converges worst"),
    ]
};
