//! What predictions and fits give.

/// One bin's cross section: in pb for jets, at parton level, and else in the units of its table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CrossSection {
    /// At the session's order.
    pub sigma: f64,
    /// The Monte Carlo error of `sigma`.
    pub error: f64,
    /// The gluon-induced part of `sigma`.
    pub gluon: f64,
}

/// A free parameter after a fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// As a session file spells it, such as `gluon.a`.
    pub name: String,
    /// Where the fit has ended.
    pub value: f64,
    /// For the session's Δχ². There is none for a parameter at its bound.
    pub error: Option<f64>,
}

/// A fit that has converged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// At the minimum.
    pub chi2: f64,
    /// The number of fitted bins.
    pub points: usize,
    /// In the order of the session's `fit.free`.
    pub parameters: Vec<Parameter>,
}
