//! The integrand of the inverse transform over the complex n plane, which shows where a contour
//! should run.

use crate::numerics::interval::Interval;
use crate::numerics::mellin::{Complex64, Contour, Ray, Shape};
use crate::partonic::Variable;
use crate::predict::{MomentTable, Prediction, Predictor};
use crate::qcd::AtScales;
use crate::session::Session;

/// The cells along Re n and along Im n.
const CELLS: (u8, u8) = (96, 48);
/// The saddle is looked for from this far right of the last pole, in steps that grow by this factor.
const SADDLE_SEARCH: (f64, f64) = (0.05, 1.04);
const FURTHEST_SADDLE: f64 = 60.0;

/// ln |integrand| of one bin on a grid in the upper half of the n plane.
pub struct Plane {
    /// The edges of the cells.
    pub re_edges: Vec<f64>,
    pub im_edges: Vec<f64>,
    /// At the middle of each cell, row by row from the real axis. It is in units of the bin's cross section.
    pub logarithms: Vec<f64>,
    /// Where the integrand has a minimum on the real axis, right of all poles. There it is largest
    /// along the path of steepest descent, which leaves the axis upwards.
    pub saddle: Option<f64>,
}

fn edges(range: Interval, cells: u8) -> Vec<f64> {
    (0..=cells).map(|edge| range.at(f64::from(edge) / f64::from(cells))).collect()
}

/// The integrand of one bin. For a ratio, it is that of the numerator.
struct Integrand<'a> {
    predictor: &'a Predictor,
    densities: AtScales,
    bin: usize,
}

impl<'a> Integrand<'a> {
    fn new(session: &Session, prediction: &'a Prediction, bin: usize) -> Option<Self> {
        let predictor = prediction.predictor();
        // Densities that are known in x have moments that hold only down to some x.
        let probed = prediction.bins[bin].xi.map(|xi| xi.low);
        let x_min = probed.or(session.bin(bin).kinematics.value(&Variable::X)).unwrap_or(1e-3);
        let densities = predictor.theory().densities.at(predictor.scales2(), x_min).ok()?;
        Some(Self { predictor, densities, bin })
    }

    /// The integrand at Re n = `re`, in the middle between each two `im_edges`.
    fn values(&self, re: f64, im_edges: &[f64]) -> Vec<Complex64> {
        // A Gauss rule of one point has that point in the middle.
        let upright = Ray { c: re, phi: 90.0, edges: im_edges.to_vec(), points: 1 };
        let contour = Contour::new(Shape::Ray(upright));
        let integrands = self.predictor.integrands(&contour);
        let densities = MomentTable::of(&self.densities, self.predictor.scales2().len(), &contour);
        let luminosities = [integrands.luminosities(&densities)];
        let mut sums = vec![Complex64::ZERO; im_edges.len() - 1];
        for cross_section in self.predictor.observables()[self.bin].numerators() {
            let [values] = integrands.of(cross_section, &luminosities);
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        }
        sums
    }

    /// The first minimum of |integrand| on the real axis that is not a zero. It is found to a few per
    /// cent of its distance from the last pole.
    fn saddle(&self) -> Option<f64> {
        let pole = self.predictor.theory().densities.rightmost_pole();
        let (nearest, growth) = SADDLE_SEARCH;
        let gaps = std::iter::successors(Some(nearest), |gap| Some(gap * growth));
        let mut last = [(0.0, f64::NAN); 3];
        for n in gaps.take_while(|&gap| gap < FURTHEST_SADDLE).map(|gap| pole + gap) {
            last = [last[1], last[2], (n, self.values(n, &[0.0, 1e-6])[0].re)];
            let [(_, before), (middle, value), (_, after)] = last;
            // Both ratios are above one only if the sign is the same all through.
            if before / value > 1.0 && after / value > 1.0 {
                return Some(middle);
            }
        }
        None
    }
}

impl Plane {
    /// The plane over `re` and up to `im_max`, widened to the right to hold the saddle. None if the
    /// densities do not reach the bin's x.
    pub fn of(
        session: &Session,
        prediction: &Prediction,
        bin: usize,
        (re, im_max): (Interval, f64),
    ) -> Option<Self> {
        let integrand = Integrand::new(session, prediction, bin)?;
        let saddle = integrand.saddle();
        let right = saddle.map_or(re.max, |saddle| re.max.max(saddle.ceil() + 1.0));
        let re_edges = edges(Interval::new(re.min, right), CELLS.0);
        let unit = prediction.bins[bin].converged.abs();
        let im_edges = edges(Interval::new(0.0, im_max), CELLS.1);
        let column = |pair: &[f64]| integrand.values(pair[0].midpoint(pair[1]), &im_edges);
        let columns: Vec<_> = re_edges.windows(2).map(column).collect();
        let row = |row: usize| columns.iter().map(move |column| (column[row].norm() / unit).ln());
        let logarithms = (0..CELLS.1.into()).flat_map(row).collect();
        Some(Self { re_edges, im_edges, logarithms, saddle })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Analysis;
    use crate::testing;

    /// ln |F| of an analytic F is harmonic, so a minimum along the axis is a maximum across it. The
    /// saddle-point method then gives σ ≈ F/√(2π (ln F)″), which is good to some per cent here.
    #[test]
    fn the_saddle_gives_the_cross_section() {
        let (session, run) = testing::fixture();
        let analysis = Analysis::new(&session, &session.setup, &run.sums).unwrap();
        let prediction = analysis.predict().unwrap();
        for bin in [0, 3] {
            let integrand = Integrand::new(&session, &prediction, bin).unwrap();
            let saddle = integrand.saddle().unwrap();
            let logarithm = |im: f64| integrand.values(saddle, &[0.0, 2.0 * im])[0].norm().ln();
            let height = logarithm(1e-6);
            let step = 0.05;
            let above = logarithm(step);
            let curvature = 2.0 * (height - above) / (step * step);
            let estimate = height.exp() / (std::f64::consts::TAU * curvature).sqrt();
            let ratio = estimate / prediction.bins[bin].converged;
            assert!((ratio - 1.0).abs() < 0.15, "bin {bin}: {ratio} at n = {saddle}");
        }
    }
}
