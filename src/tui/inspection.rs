//! The plots that show why an inversion converges or does not.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use super::plot::{Axis, Mark, Plot};
use super::{arrange, theme};
use crate::predict::Prediction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Error,
    Plane,
    Value,
    Integrand,
    /// The table of the smallest z_max for each bin.
    Needs,
}

impl View {
    pub const ALL: [Self; 5] =
        [Self::Error, Self::Plane, Self::Value, Self::Integrand, Self::Needs];
}

/// One bin of a prediction, perhaps beside the same on another contour.
pub struct Inspection<'a> {
    pub prediction: &'a Prediction,
    pub pinned: Option<&'a Prediction>,
    /// What the legends call `pinned`.
    pub pinned_name: &'static str,
    pub bin: usize,
    /// The first of each row of poles.
    pub poles: Vec<f64>,
    pub tolerance: f64,
}

type Curve = Vec<(f64, f64)>;

impl Inspection<'_> {
    /// None for the view that is a table.
    pub(super) fn plot(&self, view: View) -> Option<Plot> {
        let bin = &self.prediction.bins[self.bin];
        let against_z_max = |of: &Prediction, values: Vec<f64>| {
            of.contour.points().iter().map(|point| point.z_end).zip(values).collect()
        };
        Some(match view {
            View::Error => {
                let curves = self.both(|of| {
                    against_z_max(
                        of,
                        of.bins[self.bin].partial_errors().map(|error| error.max(1e-12)).collect(),
                    )
                });
                let y = Axis::logarithmic(
                    curves.iter().flatten().map(|point| point.1).chain([1e-8, 1.0]),
                );
                let noise =
                    (bin.sigma.error > 0.0).then(|| Mark::Level(bin.sigma.relative_error()));
                self.against("z_max", ("|σ(z_max)/σ − 1|", y), noise, curves)
                    .y_label(|value| format!("{value:.0e}"))
            }
            View::Value => {
                let curves =
                    self.both(|of| against_z_max(of, of.bins[self.bin].partial_sums.clone()));
                let low = bin.converged - bin.sigma.error;
                let high = bin.converged + bin.sigma.error;
                let ends = [f64::min, f64::max].map(|end| {
                    curves.iter().flatten().map(|point| point.0).reduce(end).unwrap_or(1.0)
                });
                let noise = (low < high).then(|| Mark::Band(ends.map(|z| (z, low, high)).into()));
                let y =
                    Axis::linear(curves.iter().flatten().map(|point| point.1).chain([low, high]));
                self.against("z_max", ("σ(z_max)", y), noise, curves)
            }
            View::Integrand => {
                let curves = self.both(|of| {
                    of.contour
                        .points()
                        .iter()
                        .map(|point| point.z)
                        .zip(of.integrand(self.bin))
                        .collect()
                });
                let y = Axis::linear(curves.iter().flatten().map(|point| point.1).chain([0.0]));
                let x = Axis::logarithmic(curves.iter().flatten().map(|point| point.0));
                self.with_curves(
                    Plot::new(("z", x), ("integrand dσ/dz", y)).with(
                        Mark::Level(0.0),
                        theme::FAINT,
                        "",
                    ),
                    curves,
                )
            }
            View::Plane => {
                let [pinned, own] = self.both(|of| {
                    of.contour.points().iter().map(|point| (point.n.re, point.n.im)).collect()
                });
                let all = || own.iter().chain(&pinned);
                let x = Axis::linear(
                    all()
                        .map(|point| point.0)
                        .chain([-2.0, self.prediction.contour.shape().c() + 1.0]),
                );
                let plot = Plot::new(
                    ("Re n", x),
                    ("Im n", Axis::linear(all().map(|point| point.1).chain([0.0]))),
                );
                let poles = self
                    .poles
                    .iter()
                    .flat_map(|pole| (0..200).map(move |k| (pole - f64::from(k), 0.0)))
                    .collect();
                let legend = if pinned.is_empty() { "" } else { self.pinned_name };
                plot.with(Mark::Symbols('∘', pinned), theme::SECOND, legend)
                    .with(Mark::Symbols('×', poles), theme::WARNING, "poles")
                    .with(Mark::Symbols('•', own), theme::ACCENT, "moments")
            }
            View::Needs => return None,
        })
    }

    /// The pinned prediction's curve, which may be empty, and the present one's.
    fn both(&self, curve: impl Fn(&Prediction) -> Curve) -> [Curve; 2] {
        [self.pinned.map(&curve).unwrap_or_default(), curve(self.prediction)]
    }

    fn against(
        &self,
        x_name: &str,
        y: (&str, Axis),
        noise: Option<Mark>,
        curves: [Curve; 2],
    ) -> Plot {
        let plot =
            Plot::new((x_name, Axis::logarithmic(curves.iter().flatten().map(|point| point.0))), y);
        self.with_curves(
            noise
                .into_iter()
                .fold(plot, |plot, noise| plot.with(noise, theme::WARNING, "MC error")),
            curves,
        )
    }

    fn with_curves(&self, plot: Plot, [pinned, own]: [Curve; 2]) -> Plot {
        let legend = if pinned.is_empty() { "" } else { self.pinned_name };
        plot.with(Mark::Dashed(pinned), theme::SECOND, legend).with(
            Mark::Curve(own),
            theme::ACCENT,
            "",
        )
    }

    /// All four plots, for printing.
    pub fn as_text(&self) -> String {
        let mut buffer = Buffer::empty(Rect::new(0, 0, 100, 32));
        for (plot, area) in View::ALL
            .into_iter()
            .filter_map(|view| self.plot(view))
            .zip(arrange::grid(buffer.area, 4))
        {
            plot.render(area, &mut buffer);
        }
        let rows = buffer.content.chunks(buffer.area.width.into());
        rows.map(|row| {
            row.iter().map(ratatui::buffer::Cell::symbol).collect::<String>().trim_end().to_owned()
        })
        .collect::<Vec<_>>()
        .join("\n")
    }
}
