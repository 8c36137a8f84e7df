//! The views of the Fit pane, and what their headings and marks mean.

use crate::tui::widgets::View;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FitView {
    Density,
    Ratio,
    Data,
    Residuals,
    Parts,
    Shifts,
    Correlations,
    Steps,
    Scan,
}

const CHI2: (&str, &str) =
    ("χ²/ndf, p", "p is the chance of a χ² at least this large, if all is right");
const PARAMETERS: (&str, &str) = (
    "value, start",
    "a parameter with its error, and where the present fit started; ↓ unfolds the fixed ones",
);
const BAND: (&str, &str) = ("band", "the experimental error, with the fixed parameters held");
const REFERENCE: (&str, &str) = (
    "start, session",
    "the densities of the session file; called session once you have moved the start",
);
const EARLIER: (&str, &str) =
    ("before, pinned", "the fit before your last change; the fit that p has pinned");

pub const VIEWS: &[View<FitView>] = &[
    View {
        id: FitView::Density,
        name: "Density",
        about: "the gluon or another density, with its band",
        legend: &[CHI2, PARAMETERS, BAND, REFERENCE, EARLIER],
    },
    View {
        id: FitView::Ratio,
        name: "Ratio",
        about: "the gluon or another density over the one that it is compared with",
        legend: &[CHI2, PARAMETERS, BAND, REFERENCE, EARLIER],
    },
    View {
        id: FitView::Data,
        name: "Data",
        about: "data over theory, beside the parameters",
        legend: &[
            CHI2,
            PARAMETERS,
            ("●  ◆  ×", "data over theory with its total error; selected; left out"),
            ("band", "the theory's error, from the Monte Carlo and the fitted parameters"),
            EARLIER,
        ],
    },
    View {
        id: FitView::Residuals,
        name: "Residuals",
        about: "what the correlated shifts leave of the pulls",
        legend: &[
            CHI2,
            ("residual", "what the correlated shifts leave of a pull, in uncorrelated errors"),
        ],
    },
    View {
        id: FitView::Parts,
        name: "χ²",
        about: "each measurement's part of chi2",
        legend: &[CHI2, ("correlated shifts", "what it costs to shift the correlated sources")],
    },
    View {
        id: FitView::Shifts,
        name: "Shifts",
        about: "the shifts of the correlated systematic errors",
        legend: &[
            ("shift", "how far the fit moves a source, in units of its stated size; largest first"),
            ("error", "what the data leave of that size"),
        ],
    },
    View {
        id: FitView::Correlations,
        name: "Correlations",
        about: "the matrix of the free parameters' correlations",
        legend: &[
            ("1 2 3", "a column is the parameter of the row with that number"),
            ("+99", "99 per cent or more"),
        ],
    },
    View {
        id: FitView::Steps,
        name: "Steps",
        about: "chi2 after each step of the fit",
        legend: &[CHI2, ("step", "one step of the minimiser")],
    },
    View {
        id: FitView::Scan,
        name: "Scan",
        about: "chi2 along one parameter",
        legend: &[
            ("Δχ²", "the rise of χ² along a parameter, with the others fitted again"),
            ("Hessian", "the parabola that the parameter's error stands for"),
        ],
    },
];
