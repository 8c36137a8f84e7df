//! Least squares by the method of Levenberg and Marquardt, one step at a time
//! (Marquardt, J. Soc. Indust. Appl. Math. 11 (1963) 431; the damping as in Nielsen, IMM-REP-1999-05).

use nalgebra::{DMatrix, DVector, Dyn, SymmetricEigen};

/// The minimum is reached when a Gauss–Newton step would lower χ² by less than this.
const CONVERGED: f64 = 1e-7;
const MOST_STEPS: usize = 500;
/// A direction whose curvature is below this share of the largest is not determined by the data.
const FLAT: f64 = 1e-13;

/// χ² = |residuals|² around one point.
#[derive(Clone, Debug)]
pub struct Linearised {
    pub residuals: DVector<f64>,
    pub jacobian: DMatrix<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Status<R> {
    Running,
    Converged,
    /// χ² does not change along a direction in which these parameters move.
    Degenerate(Vec<usize>),
    /// No step lowers χ². The last one tried may have been refused, for the reason given.
    Stalled(Option<R>),
    OutOfSteps,
}

/// JᵀJ and Jᵀr in the eigenbasis of the former, with each parameter in units of its own column.
struct Curvature {
    units: DVector<f64>,
    eigen: SymmetricEigen<f64, Dyn>,
    gradient: DVector<f64>,
}

impl Curvature {
    fn new(at: &Linearised) -> Self {
        let unit = |norm: f64| if norm.is_normal() { norm.recip() } else { 1.0 };
        let units = DVector::from_iterator(
            at.jacobian.ncols(),
            at.jacobian.column_iter().map(|c| unit(c.norm())),
        );
        let scaled = &at.jacobian * DMatrix::from_diagonal(&units);
        let eigen = scaled.tr_mul(&scaled).symmetric_eigen();
        let gradient = eigen.eigenvectors.tr_mul(&scaled.tr_mul(&at.residuals));
        Self { units, eigen, gradient }
    }

    /// The step with this damping, and the fall in χ² that it promises.
    fn step(&self, damping: f64) -> (DVector<f64>, f64) {
        let curvatures = self.eigen.eigenvalues.map(|value| value.max(0.0));
        let along =
            self.gradient.zip_map(&curvatures, |slope, curvature| -slope / (curvature + damping));
        let promised =
            -2.0 * along.dot(&self.gradient) - along.component_mul(&along).dot(&curvatures);
        ((&self.eigen.eigenvectors * along).component_mul(&self.units), promised)
    }

    /// The parameters that take part in the flattest direction, if it is flat.
    fn degenerate(&self) -> Option<Vec<usize>> {
        let (index, least) = self.eigen.eigenvalues.argmin();
        let direction = self.eigen.eigenvectors.column(index);
        let takes_part = |&parameter: &usize| direction[parameter].abs() > 0.2 * direction.amax();
        (least <= FLAT * self.eigen.eigenvalues.max())
            .then(|| (0..direction.len()).filter(takes_part).collect())
    }
}

/// `R` is the reason for which the objective may refuse a point.
pub struct Minimiser<R> {
    pub values: DVector<f64>,
    pub status: Status<R>,
    /// χ² at the start and after each step.
    pub history: Vec<f64>,
    at: Linearised,
    damping: f64,
}

impl<R> Minimiser<R> {
    pub fn new(values: DVector<f64>, at: Linearised) -> Self {
        let status = if values.is_empty() { Status::Converged } else { Status::Running };
        Self { values, status, history: vec![at.residuals.norm_squared()], at, damping: 1e-3 }
    }

    pub fn chi2(&self) -> f64 {
        self.at.residuals.norm_squared()
    }

    /// Goes on from the same point with an objective that has changed a little.
    pub fn resume(&mut self, at: Linearised) {
        self.at = at;
        if !self.values.is_empty() {
            self.status = Status::Running;
        }
    }

    /// Lowers χ² once, or settles the status.
    pub fn step(&mut self, objective: impl Fn(&DVector<f64>) -> Result<Linearised, R>) {
        if !matches!(self.status, Status::Running) {
            return;
        }
        let curvature = Curvature::new(&self.at);
        if curvature.step(FLAT).1 < CONVERGED {
            self.status = curvature.degenerate().map_or(Status::Converged, Status::Degenerate);
            return;
        }
        if self.history.len() > MOST_STEPS {
            self.status = Status::OutOfSteps;
            return;
        }
        let (mut refusal, mut growth) = (None, 2.0);
        while self.damping < 1e12 {
            let (step, promised) = curvature.step(self.damping);
            let values = &self.values + step;
            match objective(&values) {
                Ok(at) if at.residuals.norm_squared() < self.chi2() => {
                    let gain = (self.chi2() - at.residuals.norm_squared()) / promised;
                    self.damping =
                        (self.damping * (1.0 - (2.0 * gain - 1.0).powi(3)).max(0.1)).max(FLAT);
                    (self.values, self.at) = (values, at);
                    self.history.push(self.chi2());
                    return;
                }
                Ok(_) => {}
                Err(reason) => refusal = Some(reason),
            }
            self.damping *= growth;
            growth *= 2.0;
        }
        self.damping = 1e-3;
        self.status = Status::Stalled(refusal);
    }

    /// (JᵀJ)⁻¹, the covariance for Δχ² = 1. There is none unless the fit has converged.
    pub fn covariance(&self) -> Option<DMatrix<f64>> {
        if !matches!(self.status, Status::Converged) {
            return None;
        }
        if self.values.is_empty() {
            return Some(DMatrix::zeros(0, 0));
        }
        let Curvature { units, eigen, .. } = Curvature::new(&self.at);
        let axes = DMatrix::from_diagonal(&units) * eigen.eigenvectors;
        Some(&axes * DMatrix::from_diagonal(&eigen.eigenvalues.map(f64::recip)) * axes.transpose())
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{dmatrix, dvector};

    use super::*;

    fn minimise(objective: impl Fn(f64, f64) -> Result<Linearised, ()>) -> Minimiser<()> {
        let mut minimiser = Minimiser::new(dvector![-1.2, 1.0], objective(-1.2, 1.0).unwrap());
        while minimiser.status == Status::Running {
            minimiser.step(|values| objective(values[0], values[1]));
        }
        minimiser
    }

    fn rosenbrock(x: f64, y: f64) -> Linearised {
        let residuals = dvector![10.0 * (y - x * x), 1.0 - x];
        Linearised { residuals, jacobian: dmatrix![-20.0 * x, 10.0; -1.0, 0.0] }
    }

    #[test]
    fn it_follows_a_curved_valley_and_finds_the_errors() {
        let minimiser = minimise(|x, y| Ok(rosenbrock(x, y)));
        assert_eq!(minimiser.status, Status::Converged);
        assert!((&minimiser.values - dvector![1.0, 1.0]).norm() < 1e-3);
        assert!(minimiser.history.is_sorted_by(|a, b| a > b));
        assert!((minimiser.covariance().unwrap() - dmatrix![1.0, 2.0; 2.0, 4.01]).norm() < 1e-2);
    }

    #[test]
    fn a_sum_of_two_parameters_is_degenerate() {
        let jacobian = dmatrix![1.0, 1.0; 2.0, 2.0];
        let residuals = |sum: f64| dvector![sum - 3.0, 2.0 * sum];
        let minimiser = minimise(|x, y| {
            Ok(Linearised { residuals: residuals(x + y), jacobian: jacobian.clone() })
        });
        assert_eq!(minimiser.status, Status::Degenerate(vec![0, 1]));
        assert_eq!(minimiser.covariance(), None);
    }

    #[test]
    fn a_wall_is_not_a_minimum() {
        let minimiser = minimise(|x, y| if x < 0.0 { Ok(rosenbrock(x, y)) } else { Err(()) });
        assert_eq!(minimiser.status, Status::Stalled(Some(())));
    }
}
