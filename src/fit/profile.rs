//! χ² along one parameter, with all others fitted again at each value.

use serde::Serialize;

use super::{Fit, Parameter};

/// The scan goes on to this multiple of the method's Δχ², which is two standard deviations.
const REACH: f64 = 4.0;
const MOST_STEPS: usize = 16;

#[derive(Clone, Debug, Serialize)]
pub struct Profile {
    #[serde(rename = "name")]
    pub parameter: Parameter,
    pub value: f64,
    /// The error from the curvature at the minimum.
    pub hessian_error: Option<f64>,
    /// How far below and above the value χ² has risen by Δχ². None where a bound, or a fit that
    /// fails, ends the scan before that.
    pub minus: Option<f64>,
    pub plus: Option<f64>,
    /// Values in ascending order, each with the rise of χ².
    pub points: Vec<(f64, f64)>,
}

impl Fit {
    /// The error says why there is no profile.
    pub fn profile(&self, parameter: Parameter) -> Result<Profile, String> {
        if !self.objective.model.free.contains(&parameter) {
            return Err(format!("{parameter} is not free"));
        }
        let fitted = self.parameters().into_iter().find(|fitted| fitted.parameter == parameter);
        let fitted = fitted.filter(|_| self.has_converged()).ok_or("the fit has not converged")?;
        let step = fitted.error.map_or(parameter.notch(fitted.value), |error| error / 3.0);
        let [(mut points, minus), (above, plus)] =
            [-step, step].map(|step| self.march(parameter, fitted.value, step));
        points.extend(above.into_iter().skip(1));
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Profile {
            parameter,
            value: fitted.value,
            hessian_error: fitted.error,
            minus,
            plus,
            points,
        })
    }

    /// The fit of all other parameters, from this one's values.
    fn holding(&self, parameter: Parameter, value: f64) -> Option<Self> {
        let held = self.branch(|objective| {
            objective.model.free.retain(|&other| other != parameter);
            objective.base.input_mut().into_iter().for_each(|input| parameter.set(input, value));
        });
        // The matrices hold only a short series in the masses, so such a fit checks its end.
        let masses = [Parameter::CharmMass, Parameter::BottomMass];
        let has_masses = masses.iter().any(|&mass| self.problem().setup.model.moves(mass));
        let held = if has_masses { held.ok()?.checked() } else { held.ok()? };
        Some(held.run()).filter(Self::has_converged)
    }

    /// Scans from `best` in the direction of `step`. It gives the points of the scan, and the distance
    /// at which χ² has risen by Δχ².
    fn march(
        &self,
        parameter: Parameter,
        best: f64,
        mut step: f64,
    ) -> (Vec<(f64, f64)>, Option<f64>) {
        let wanted = self.problem().setup.method.delta_chi2;
        let limits = self.objective.limits(parameter);
        let mut points = vec![(best, 0.0)];
        let mut last = self.clone();
        let mut error = None;
        let mut before = points[0];
        let mut halvings = 0;
        while points.len() <= MOST_STEPS && before.1 < REACH * wanted {
            let value = (before.0 + step).clamp(limits.min, limits.max);
            let Some(fit) = last.holding(parameter, value).filter(|_| value != before.0) else {
                (step, halvings) = (step / 2.0, halvings + 1);
                if halvings > 3 {
                    break;
                }
                continue;
            };
            let here = (value, fit.chi2() - self.chi2());
            if error.is_none() && here.1 >= wanted {
                // √Δχ² is nearly linear in the parameter. One more fit refines the crossing.
                let root = |(_, rise): (f64, f64)| rise.max(0.0).sqrt();
                let between = |a: (f64, f64), b: (f64, f64)| {
                    a.0 + (b.0 - a.0) * (wanted.sqrt() - root(a)) / (root(b) - root(a))
                };
                let guess = between(before, here);
                let near =
                    last.holding(parameter, guess).map(|fit| (guess, fit.chi2() - self.chi2()));
                let crossing = near.map_or(guess, |near| {
                    between(near, if near.1 < wanted { here } else { before })
                });
                error = Some((crossing - best).abs());
            }
            if here.1 - before.1 < 0.15 * wanted && points.len() > 1 {
                step *= 1.5;
            }
            points.push(here);
            (before, last) = (here, fit);
        }
        (points, error)
    }
}
