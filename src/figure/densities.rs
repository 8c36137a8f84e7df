//! A parton density with its error band, beside the densities that it is compared with.

use std::ops::RangeInclusive;

use super::axis::Axis;
use super::description::{Body, Edges, Figure, Ink, Mark, Panel, Point};
use crate::fit::{BAND_X, Curves, FitReport};
use crate::numerics::interval::Interval;
use crate::qcd::Species;
use crate::text::number::label;

/// Ratios beyond these do not stretch the axis: at large x a density vanishes, and its ratio may be
/// anything.
const SHOWN_RATIOS: (f64, f64) = (0.2, 1.8);

/// Errors on both sides of the fit.
pub struct ErrorBand<'a> {
    pub name: String,
    /// [`Ink::Theory`] for the fit's own error, and [`Ink::Outer`] for a wider one around it.
    pub ink: Ink,
    pub below: &'a Curves,
    pub above: &'a Curves,
}

impl<'a> ErrorBand<'a> {
    /// The total error, if the model variations of `report` have been fitted.
    pub fn total(report: &'a FitReport) -> Option<Self> {
        let (variations, band) = report.varied.as_ref()?;
        let name = match variations.failures().count() {
            0 => "total error".to_owned(),
            failed => format!("total error, without {failed} of the variations"),
        };
        Some(Self { name, ink: Ink::Outer, below: &band.below, above: &band.above })
    }
}

pub struct DensityFigure<'a> {
    pub species: Species,
    /// The μ² of all the curves, in GeV².
    pub scale2: f64,
    pub x_range: RangeInclusive<f64>,
    pub fit: Option<&'a Curves>,
    /// The widest first.
    pub bands: Vec<ErrorBand<'a>>,
    /// What a ratio is taken to, with its name.
    pub reference: (&'a str, &'a Curves),
    /// Another fit, with its name.
    pub earlier: Option<(&'a str, &'a Curves)>,
}

/// `points` with more between them, each on the cubic in ln x through its four neighbours.
fn smoothed(points: &[Point]) -> Vec<Point> {
    const PARTS: u8 = 6;
    let between = |(k, pair): (usize, &[Point])| {
        let first = k.saturating_sub(1).min(points.len().saturating_sub(4));
        let near = &points[first..points.len().min(first + 4)];
        let range = Interval::new(pair[0].0.ln(), pair[1].0.ln());
        (0..PARTS).map(move |part| {
            let t = range.at(f64::from(part) / f64::from(PARTS));
            let term = |&(x, y): &Point| {
                let others = near.iter().filter(|other| other.0 != x);
                y * others.map(|other| (t - other.0.ln()) / (x / other.0).ln()).product::<f64>()
            };
            (t.exp(), near.iter().map(term).sum())
        })
    };
    points.windows(2).enumerate().flat_map(between).chain(points.last().copied()).collect()
}

impl DensityFigure<'_> {
    /// The density, and below it its ratio to the reference if there is a fit.
    pub fn with_ratio(&self) -> Figure {
        let ratio = self.fit.map(|_| self.panel(true));
        Body::Stack([self.panel(false)].into_iter().chain(ratio).collect()).into()
    }

    pub fn ratio(&self) -> Figure {
        self.panel(true).into()
    }

    fn panel(&self, is_ratio: bool) -> Panel {
        let (name, reference) = self.reference;
        let shown = || (0..BAND_X.len()).filter(|&k| self.x_range.contains(&BAND_X[k]));
        let curve = |curves: &Curves| {
            let unit = |k: usize| if is_ratio { reference.get(self.species)[k] } else { 1.0 };
            let point = |k: usize| (BAND_X[k], curves.get(self.species)[k] / unit(k));
            smoothed(&shown().map(point).collect::<Vec<_>>())
        };
        let fit = self.fit.map(curve).unwrap_or_default();
        let edges = |band: &ErrorBand| -> Vec<Edges> {
            let errors = curve(band.below).into_iter().zip(curve(band.above));
            let at = |(&(x, y), (below, above)): (&Point, (Point, Point))| Edges {
                x,
                low: y - below.1.abs(),
                high: y + above.1.abs(),
            };
            fit.iter().zip(errors).map(at).collect()
        };
        let bands: Vec<_> = self.bands.iter().map(edges).collect();
        let compared = curve(reference);
        let earlier = self.earlier.map(|(_, curves)| curve(curves)).unwrap_or_default();

        let heights = (fit.iter().chain(&compared).chain(&earlier).map(|point| point.1))
            .chain(bands.iter().flatten().flat_map(|edges| [edges.low, edges.high]));
        let x = ("x", Axis::logarithmic(shown().map(|k| BAND_X[k])));
        let symbol = self.species.symbol();
        let mut panel = if is_ratio {
            let y = Axis::linear(heights.map(|ratio| ratio.clamp(SHOWN_RATIOS.0, SHOWN_RATIOS.1)));
            Panel::new(x, (&format!("{symbol} over {name}"), y))
        } else {
            let y_name = format!("{symbol}(x, {} GeV²)", label(self.scale2));
            Panel::new(x, (&y_name, Axis::linear(heights.chain([0.0]))))
        };
        for (band, edges) in self.bands.iter().zip(bands) {
            panel = panel.with(Mark::Band(edges), band.ink, &band.name);
        }
        panel
            .with(Mark::Dashed(compared), Ink::Reference, if is_ratio { "" } else { name })
            .with(Mark::Dashed(earlier), Ink::Earlier, self.earlier.map_or("", |(name, _)| name))
            .with(Mark::Line(fit), Ink::Theory, "fit")
    }
}
