//! The views of the Convergence pane, and what their headings and marks mean.

use crate::tui::widgets::View;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ConvergenceView {
    Error,
    Map,
    Plane,
    Sum,
    Integrand,
    Table,
}

const VERDICT: (&str, &str) =
    ("within 2e-8", "the largest relative difference of any bin from a much finer contour");
const CONTOUR: (&str, &str) =
    ("c, φ, z_max", "where the contour leaves the real axis, its angle, and |n − c| at its end");
const SHORTEST: (&str, &str) =
    ("needs", "the shortest part of this contour that holds the tolerance in every bin");

pub const VIEWS: &[View<ConvergenceView>] = &[
    View {
        id: ConvergenceView::Error,
        name: "Error",
        about: "the error of the selected bin's sum against z_max",
        legend: &[VERDICT, CONTOUR, SHORTEST, ("σ(z_max)", "the sum up to that length")],
    },
    View {
        id: ConvergenceView::Map,
        name: "Map",
        about: "the digits that all bins reach, against z_max",
        legend: &[
            VERDICT,
            CONTOUR,
            SHORTEST,
            ("digits", "−log10 of the error from that z_max on; bins in one row show their worst"),
        ],
    },
    View {
        id: ConvergenceView::Plane,
        name: "n plane",
        about: "the integrand, the poles, the saddle and the contour in the complex plane",
        legend: &[
            VERDICT,
            CONTOUR,
            ("shades", "ln |integrand| of the selected bin, in units of its cross section"),
            ("", "a good contour starts near the saddle and runs straight into the dark"),
            ("×  ◆  ●", "the poles of the densities; the saddle; the points that are summed"),
        ],
    },
    View {
        id: ConvergenceView::Sum,
        name: "Sum",
        about: "the partial sums of the selected bin",
        legend: &[VERDICT, CONTOUR, ("limit", "the result of a much finer contour")],
    },
    View {
        id: ConvergenceView::Integrand,
        name: "Integrand",
        about: "what each stretch of the contour adds",
        legend: &[VERDICT, CONTOUR, ("z", "|n − c|, the distance along the contour")],
    },
    View {
        id: ConvergenceView::Table,
        name: "Table",
        about: "the z_max and the moments that each bin needs",
        legend: &[
            VERDICT,
            ("z_max, moments", "from where on the bin's sum stays within the tolerance"),
            ("error", "what the whole contour leaves"),
        ],
    },
];
