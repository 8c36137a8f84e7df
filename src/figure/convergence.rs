//! Why a sum along a contour converges, or does not.

use super::axis::{Axis, Notation};
use super::description::{Figure, Ink, Map, Mark, Panel, Point, Symbol};
use super::slices::groups_by_slowest_variable;
use crate::analysis::Plane;
use crate::numerics::interval::Interval;
use crate::predict::Prediction;
use crate::report::contour;
use crate::session::Session;

/// Errors below this are rounding, and are drawn at this value.
const SMALLEST_ERROR: f64 = 1e-12;
/// With more bins than this, the curves of only some are drawn.
const MOST_CURVES: usize = 60;
/// How many poles of each row are drawn.
const POLES_IN_A_ROW: u8 = 200;

/// The range of ln |integrand|, in units of the cross section, that the shades of the n plane cover at least.
const SHADED_LOGARITHMS: (f64, f64) = (-14.0, 6.0);

/// The z_max at which each partial sum ends.
fn ends(prediction: &Prediction) -> impl Iterator<Item = f64> {
    prediction.contour.points().iter().map(|point| point.z_end)
}

fn error_curve(prediction: &Prediction, bin: usize) -> Vec<Point> {
    let errors = prediction.bins[bin].partial_errors().map(|error| error.max(SMALLEST_ERROR));
    ends(prediction).zip(errors).collect()
}

/// The figures of one bin.
pub struct BinConvergence<'a> {
    pub prediction: &'a Prediction,
    /// The same prediction on another contour, with its name.
    pub compared: Option<(&'a str, &'a Prediction)>,
    pub bin: usize,
    /// The first pole of each row. A row goes on to the left in steps of one.
    pub poles: Vec<f64>,
    pub tolerance: f64,
}

/// One quantity on the present contour and on the compared one.
struct Curves {
    own: Vec<Point>,
    compared: Vec<Point>,
}

impl Curves {
    fn xs(&self) -> impl Iterator<Item = f64> {
        self.own.iter().chain(&self.compared).map(|point| point.0)
    }

    fn ys(&self) -> impl Iterator<Item = f64> {
        self.own.iter().chain(&self.compared).map(|point| point.1)
    }
}

impl BinConvergence<'_> {
    fn curves(&self, curve: impl Fn(&Prediction) -> Vec<Point>) -> Curves {
        let compared = self.compared.map(|(_, other)| curve(other)).unwrap_or_default();
        Curves { own: curve(self.prediction), compared }
    }

    fn compared_name(&self) -> &str {
        self.compared.map_or("", |(name, _)| name)
    }

    fn with_curves(&self, panel: Panel, curves: Curves) -> Figure {
        panel
            .with(Mark::Dashed(curves.compared), Ink::Earlier, self.compared_name())
            .with(Mark::Line(curves.own), Ink::Theory, "")
            .into()
    }

    /// The relative error of the partial sums.
    pub fn error(&self) -> Figure {
        let curves = self.curves(|of| error_curve(of, self.bin));
        let y = Axis::logarithmic(curves.ys().chain([1e-8, 1.0])).written(Notation::Exponent);
        let sigma = self.prediction.bins[self.bin].sigma;
        let noise = if sigma.error > 0.0 { sigma.relative_error() } else { f64::NAN };
        let panel = Panel::new(("z_max", Axis::logarithmic(curves.xs())), ("|σ(z_max)/σ − 1|", y))
            .with(Mark::Level(noise), Ink::Reference, "MC error")
            .with(Mark::Level(self.tolerance), Ink::Goal, "tolerance");
        self.with_curves(panel, curves)
    }

    /// The partial sums themselves.
    pub fn sum(&self) -> Figure {
        let bin = &self.prediction.bins[self.bin];
        let curves =
            self.curves(|of| ends(of).zip(of.bins[self.bin].partial_sums.clone()).collect());
        let x = Axis::logarithmic(curves.xs());
        let low = bin.converged - bin.sigma.error;
        let high = bin.converged + bin.sigma.error;
        let noise = |edge: f64| Mark::Level(if low < high { edge } else { f64::NAN });
        let y = Axis::linear(curves.ys().chain([low, high]));
        let panel = Panel::new(("z_max", x), ("σ(z_max)", y))
            .with(Mark::Level(bin.converged), Ink::Goal, "limit")
            .with(noise(low), Ink::Reference, "MC error")
            .with(noise(high), Ink::Reference, "");
        self.with_curves(panel, curves)
    }

    pub fn integrand(&self) -> Figure {
        let curves = self.curves(|of| {
            of.contour.points().iter().map(|point| point.z).zip(of.integrand(self.bin)).collect()
        });
        let y = Axis::linear(curves.ys().chain([0.0]));
        let panel = Panel::new(("z", Axis::logarithmic(curves.xs())), ("integrand dσ/dz", y));
        self.with_curves(panel.with(Mark::Level(0.0), Ink::Muted, ""), curves)
    }

    /// The part of the n plane that is worth showing: the range of Re n, and the largest Im n. It ends
    /// where the bin's sum has settled, and stays the same under small changes of the contour.
    pub fn window(&self) -> (Interval, f64) {
        const REACHES: [f64; 8] = [8.0, 12.0, 20.0, 30.0, 50.0, 100.0, 200.0, 500.0];
        let contour = &self.prediction.contour;
        let settled = self.prediction.bins[self.bin].settles_at(1e-4);
        let needed = settled.map_or(contour.shape().z_max(), |point| contour.points()[point].z_end);
        let reach = REACHES.into_iter().find(|&reach| reach >= needed).unwrap_or(1000.0);
        let right = (3.0 + 0.25 * reach).max(contour.shape().c().ceil() + 1.0);
        (Interval::new(3.0 - reach, right), reach)
    }

    /// The contour and the poles in the complex plane, on the shades of `integrand` if that is given.
    pub fn plane(&self, integrand: Option<&Plane>) -> Figure {
        let curves = self.curves(|of| {
            of.contour.points().iter().map(|point| (point.n.re, point.n.im)).collect()
        });
        let c = self.prediction.contour.shape().c();
        let (re, im_max) = self.window();
        let x = Axis::linear(integrand.map_or(vec![re.min, re.max], |own| own.re_edges.clone()));
        let y = Axis::linear(integrand.map_or(vec![0.0, im_max], |own| own.im_edges.clone()));
        let row = |&first: &f64| (0..POLES_IN_A_ROW).map(move |k| (first - f64::from(k), 0.0));
        let poles = self.poles.iter().flat_map(row).collect();
        let path = [(c, 0.0)].into_iter().chain(curves.own.iter().copied()).collect();
        let saddle = integrand.and_then(|own| Some((own.saddle?, 0.0))).into_iter().collect();
        let panel = Panel::new(("Re n", x), ("Im n", y))
            .with(Mark::Symbols(Symbol::Cross, poles), Ink::Muted, "poles")
            .with(Mark::Symbols(Symbol::Ring, curves.compared), Ink::Earlier, self.compared_name())
            .with(Mark::Line(path), Ink::Reference, "")
            .with(Mark::Symbols(Symbol::Dot, curves.own), Ink::Reference, "moments")
            .with(Mark::Symbols(Symbol::Diamond, saddle), Ink::Highlight, "saddle");
        let Some(Plane { re_edges, im_edges, logarithms, .. }) = integrand else {
            return panel.into();
        };
        // At small x the integrand is steep, and the shades must cover more.
        let at_top_right = logarithms.last().copied().unwrap_or(0.0).max(1.0);
        let stretch = (at_top_right / 12.0).ceil().min(4.0);
        let shades = Map {
            x_edges: re_edges.clone(),
            y_edges: im_edges.clone(),
            values: logarithms.clone(),
            range: (stretch * SHADED_LOGARITHMS.0, stretch * SHADED_LOGARITHMS.1),
        };
        panel.with(Mark::Map(shades), Ink::Theory, "ln |integrand/σ|").into()
    }
}

/// The errors of the partial sums of many bins, with the worst bin on top.
pub fn all_curves(session: &Session, prediction: &Prediction) -> Figure {
    let worst = prediction.worst_bin();
    let lowest = (prediction.inversion_error() / 300.0).clamp(SMALLEST_ERROR, 1e-5);
    let x = Axis::logarithmic(ends(prediction)).padded(0.02, 0.02);
    let y = Axis::logarithmic([lowest, 200.0]).written(Notation::Exponent);
    let mut panel = Panel::new(("z_max", x), ("|partial sum / σ − 1|", y))
        .captioned(session.bin(worst).kinematics.to_string());
    for bin in (0..prediction.bins.len()).step_by(prediction.bins.len().div_ceil(MOST_CURVES)) {
        panel = panel.with(Mark::Line(error_curve(prediction, bin)), Ink::Muted, "other bins");
    }
    let sigma = prediction.bins[worst].sigma;
    let noise = if sigma.error > 0.0 { sigma.relative_error() } else { f64::NAN };
    panel
        .with(Mark::Level(noise), Ink::Reference, "its Monte Carlo error")
        .with(Mark::Line(error_curve(prediction, worst)), Ink::Theory, "the worst bin")
        .into()
}

/// A row for each bin, the first at the top, shaded by the digits that its sum keeps from each z_max
/// on. A sum that passes through the right value on its way has not reached those digits.
pub fn map(
    session: &Session,
    prediction: &Prediction,
    tolerance: f64,
    selected: Option<usize>,
) -> Figure {
    let count = prediction.bins.len();
    let mut x_edges: Vec<f64> = ends(prediction).collect();
    // A sum's column begins at its z_max, so the last one needs room beyond the contour's end.
    let x = Axis::logarithmic(x_edges.clone()).padded(0.0, 0.06);
    x_edges.push(x.value_at(1.0));
    let mut values = Vec::new();
    for bin in prediction.bins.iter().rev() {
        let start = values.len();
        values.extend(bin.partial_errors().rev().scan(0.0, |worst: &mut f64, error| {
            *worst = worst.max(error);
            Some(-worst.log10())
        }));
        values[start..].reverse();
    }
    let y_edges = (0..=count).map(|edge| edge as f64).collect();
    let shades = Map { x_edges, y_edges, values, range: (0.0, Map::LEVELS as f64) };
    let height = |bin: usize| (count - bin) as f64 - 0.5;
    let needed = contour::points_needed(prediction, tolerance);
    let needed = needed.map_or(f64::NAN, |points| shades.x_edges[points - 1]);
    let marker = selected.map(|bin| (x.value_at(0.0), height(bin))).into_iter().collect();
    let mut panel = Panel::new(("z_max", x), ("bins", Axis::linear([0.0, count as f64])))
        .with(Mark::Symbols(Symbol::Diamond, marker), Ink::Highlight, "selected")
        .with(Mark::Upright(needed), Ink::Reference, "tolerance reached")
        .with(Mark::Map(shades), Ink::Theory, "digits");
    panel.y_labels = match session.measurements.as_slice() {
        [only] => {
            let groups = groups_by_slowest_variable(&only.binning);
            groups.into_iter().map(|(name, rows)| (height(rows.start), name)).collect()
        }
        all => all.iter().map(|one| (height(one.bins.start), one.name.clone())).collect(),
    };
    panel.into()
}
