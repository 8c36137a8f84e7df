//! Least squares by the method of Levenberg and Marquardt, one step at a time
//! (Marquardt, J. Soc. Indust. Appl. Math. 11 (1963) 431; the damping as in Nielsen, IMM-REP-1999-05).

use nalgebra::{DMatrix, DVector, Dyn, SymmetricEigen};

use crate::numerics::interval::Interval;

/// The minimum is reached when a Gauss–Newton step would lower χ² by less than this.
const CONVERGED: f64 = 1e-6;
/// If no step lowers χ², this much may be left to rounding and to the residuals' own curvature.
const GOOD_ENOUGH: f64 = 1e-3;
const MOST_STEPS: usize = 1000;
const FIRST_DAMPING: f64 = 1e-3;
/// A direction whose curvature is below this share of the largest is not determined by the data.
const FLAT: f64 = 1e-13;

/// χ² = |r|² around one point, where the residuals r have the Jacobian J.
#[derive(Clone, Debug)]
pub struct Linearised {
    chi2: f64,
    /// Jᵀr
    slopes: DVector<f64>,
    /// JᵀJ
    square: DMatrix<f64>,
}

impl Linearised {
    /// `columns` holds r and then J.
    pub fn from_residuals(columns: &DMatrix<f64>) -> Self {
        Self::from_products(&columns.tr_mul(columns))
    }

    /// `products` holds the scalar products of all pairs of those columns.
    pub fn from_products(products: &DMatrix<f64>) -> Self {
        Self {
            chi2: products[(0, 0)],
            slopes: products.column(0).rows_range(1..).into_owned(),
            square: products.view_range(1.., 1..).into_owned(),
        }
    }

    /// By how much χ² would fall in `step`, if the residuals were linear.
    fn fall(&self, step: &DVector<f64>) -> f64 {
        -step.dot(&(2.0 * &self.slopes + &self.square * step))
    }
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
#[derive(Clone)]
struct Curvature {
    /// The parameters that no bound holds; all else here is about these only.
    moving: Vec<usize>,
    units: DVector<f64>,
    /// None if no parameter moves.
    eigen: Option<SymmetricEigen<f64, Dyn>>,
    gradient: DVector<f64>,
}

impl Curvature {
    fn new(at: &Linearised, values: &DVector<f64>, limits: &[Interval]) -> Self {
        let slopes = &at.slopes;
        let is_held = |k: usize| {
            values[k] <= limits[k].min && slopes[k] > 0.0
                || values[k] >= limits[k].max && slopes[k] < 0.0
        };
        let moving: Vec<usize> = (0..values.len()).filter(|&k| !is_held(k)).collect();
        let square = at.square.select_rows(&moving).select_columns(&moving);
        let units = square
            .diagonal()
            .map(|norm2| if norm2.is_normal() { norm2.sqrt().recip() } else { 1.0 });
        let eigen = (!moving.is_empty())
            .then(|| square.component_mul(&(&units * units.transpose())).symmetric_eigen());
        let scaled = slopes.select_rows(&moving).component_mul(&units);
        let gradient =
            eigen.as_ref().map_or(DVector::zeros(0), |eigen| eigen.eigenvectors.tr_mul(&scaled));
        Self { moving, units, eigen, gradient }
    }

    /// By how much χ² would fall in an undamped step, if the residuals were linear.
    fn distance(&self) -> f64 {
        let curvatures = self.eigen.iter().flat_map(|eigen| eigen.eigenvalues.iter());
        curvatures
            .zip(&self.gradient)
            .map(|(curvature, slope)| slope * slope / curvature.max(FLAT))
            .sum()
    }

    /// Where a step with this damping leads, within the limits.
    fn step(&self, from: &DVector<f64>, damping: f64, limits: &[Interval]) -> DVector<f64> {
        let mut to = from.clone();
        if let Some(eigen) = &self.eigen {
            let along = self.gradient.zip_map(&eigen.eigenvalues, |slope, curvature| {
                -slope / (curvature.max(0.0) + damping)
            });
            for (&k, step) in
                self.moving.iter().zip(&(&eigen.eigenvectors * along).component_mul(&self.units))
            {
                to[k] = (from[k] + step).clamp(limits[k].min, limits[k].max);
            }
        }
        to
    }

    /// The parameters that take part in the flattest direction, if it is flat.
    fn degenerate(&self) -> Option<Vec<usize>> {
        let eigen = self.eigen.as_ref()?;
        let (index, least) = eigen.eigenvalues.argmin();
        let direction = eigen.eigenvectors.column(index);
        let taking_part = self
            .moving
            .iter()
            .zip(&direction)
            .filter(|(_, part)| part.abs() > 0.2 * direction.amax());
        (least <= FLAT * eigen.eigenvalues.max()).then(|| taking_part.map(|(&k, _)| k).collect())
    }
}

/// `R` is the reason for which the objective may refuse a point.
#[derive(Clone)]
pub struct Minimiser<R> {
    pub values: DVector<f64>,
    pub status: Status<R>,
    /// χ² at the start and after each step.
    pub history: Vec<f64>,
    at: Linearised,
    /// Both ends are allowed.
    limits: Vec<Interval>,
    curvature: Curvature,
    damping: f64,
}

impl<R> Minimiser<R> {
    pub fn new(values: DVector<f64>, limits: Vec<Interval>, at: Linearised) -> Self {
        let curvature = Curvature::new(&at, &values, &limits);
        let history = vec![at.chi2];
        let mut minimiser = Self {
            values,
            status: Status::Running,
            history,
            at,
            limits,
            curvature,
            damping: FIRST_DAMPING,
        };
        minimiser.settle(CONVERGED);
        minimiser
    }

    pub fn chi2(&self) -> f64 {
        self.at.chi2
    }

    /// Goes on from the same values, with what a slightly different objective gives there.
    pub fn resume(&mut self, at: Linearised) {
        self.curvature = Curvature::new(&at, &self.values, &self.limits);
        self.at = at;
        self.settle(CONVERGED);
    }

    fn settle(&mut self, tolerance: f64) {
        self.status = match self.curvature.distance() < tolerance {
            true => self.curvature.degenerate().map_or(Status::Converged, Status::Degenerate),
            false if self.history.len() > MOST_STEPS => Status::OutOfSteps,
            false => Status::Running,
        };
    }

    /// Lowers χ² once, or finds that it cannot.
    pub fn step(&mut self, objective: impl Fn(&DVector<f64>) -> Result<Linearised, R>) {
        let mut refusal = None;
        let mut growth = 2.0;
        let before = self.chi2();
        while self.damping < 1e12 {
            let values = self.curvature.step(&self.values, self.damping, &self.limits);
            match objective(&values) {
                Ok(at) if at.chi2 < before => {
                    let gain = (before - at.chi2) / self.at.fall(&(&values - &self.values));
                    self.damping = (self.damping
                        * (1.0 - (2.0 * gain - 1.0).powi(3)).clamp(0.1, 2.0))
                    .max(FLAT);
                    self.values = values;
                    self.history.push(at.chi2);
                    return self.resume(at);
                }
                Ok(_) => {}
                Err(reason) => refusal = Some(reason),
            }
            self.damping *= growth;
            growth *= 2.0;
        }
        self.damping = FIRST_DAMPING;
        self.settle(GOOD_ENOUGH);
        if matches!(self.status, Status::Running) {
            self.status = Status::Stalled(refusal);
        }
    }

    /// Whether a bound keeps this parameter from moving on.
    pub fn is_held(&self, parameter: usize) -> bool {
        !self.curvature.moving.contains(&parameter)
    }

    /// (JᵀJ)⁻¹, the covariance for Δχ² = 1, with zeros for parameters that a bound holds. There is
    /// none unless the fit has converged.
    pub fn covariance(&self) -> Option<DMatrix<f64>> {
        let Curvature { moving, units, eigen, .. } = &self.curvature;
        let mut axes = DMatrix::zeros(self.values.len(), moving.len());
        if let Some(eigen) = eigen {
            for (row, &k) in moving.iter().enumerate() {
                let lengths = eigen.eigenvalues.map(|curvature| units[row] / curvature.sqrt());
                axes.set_row(k, &eigen.eigenvectors.row(row).component_mul(&lengths.transpose()));
            }
        }
        matches!(self.status, Status::Converged).then(|| &axes * axes.transpose())
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{dmatrix, dvector};

    use super::*;

    fn minimise(
        x_max: f64,
        objective: impl Fn(f64, f64) -> Result<Linearised, ()>,
    ) -> Minimiser<()> {
        let mut minimiser = Minimiser::new(
            dvector![-1.2, 1.0],
            vec![Interval::new(-5.0, x_max), Interval::ALL],
            objective(-1.2, 1.0).unwrap(),
        );
        while minimiser.status == Status::Running {
            minimiser.step(|values| objective(values[0], values[1]));
        }
        minimiser
    }

    fn rosenbrock(x: f64, y: f64) -> Linearised {
        Linearised::from_residuals(
            &dmatrix![10.0 * (y - x * x), -20.0 * x, 10.0; 1.0 - x, -1.0, 0.0],
        )
    }

    #[test]
    fn it_follows_a_curved_valley_and_finds_the_errors() {
        let minimiser = minimise(5.0, |x, y| Ok(rosenbrock(x, y)));
        assert_eq!(minimiser.status, Status::Converged);
        assert!((&minimiser.values - dvector![1.0, 1.0]).norm() < 3e-3);
        assert!(minimiser.history.is_sorted_by(|a, b| a > b));
        assert!((minimiser.covariance().unwrap() - dmatrix![1.0, 2.0; 2.0, 4.01]).norm() < 3e-2);
    }

    #[test]
    fn a_sum_of_two_parameters_is_degenerate() {
        let columns = |sum: f64| dmatrix![sum - 3.0, 1.0, 1.0; 2.0 * sum, 2.0, 2.0];
        let minimiser = minimise(5.0, |x, y| Ok(Linearised::from_residuals(&columns(x + y))));
        assert_eq!(minimiser.status, Status::Degenerate(vec![0, 1]));
        assert_eq!(minimiser.covariance(), None);
    }

    #[test]
    fn a_bound_holds_one_parameter_while_the_other_settles() {
        let minimiser = minimise(0.5, |x, y| Ok(rosenbrock(x, y)));
        assert!(
            minimiser.status == Status::Converged && minimiser.is_held(0) && !minimiser.is_held(1)
        );
        assert!((&minimiser.values - dvector![0.5, 0.25]).norm() < 1e-4);
        assert!((minimiser.covariance().unwrap() - dmatrix![0.0, 0.0; 0.0, 0.01]).norm() < 1e-12);
    }

    #[test]
    fn a_wall_is_not_a_minimum() {
        let minimiser = minimise(5.0, |x, y| if x < 0.0 { Ok(rosenbrock(x, y)) } else { Err(()) });
        assert_eq!(minimiser.status, Status::Stalled(Some(())));
    }
}
