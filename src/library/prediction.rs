//! Cross sections, with their moments and their convergence along the contour.

use super::{Contour, Error, Moments, Result, Session, Summary, require};
use crate::analysis;
use crate::error::Diagnostic;
use crate::numerics::mellin::Complex64;
use crate::predict::{self, DEFAULT_TOLERANCE};
use crate::report::{bins, contour};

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
    /// The Monte Carlo error of `gluon`.
    pub gluon_error: f64,
    /// The Born term, with the same densities and αs.
    pub lo: f64,
    /// The gluon-induced part of `lo`.
    pub gluon_lo: f64,
    /// `sigma` from a much finer contour. The difference is the error of the inversion.
    pub converged: f64,
    /// The same events weighted one by one, with no moments involved. There is none unless the
    /// densities, the order and the scale factors are those of the run.
    pub direct: Option<f64>,
}

/// One term of the sum σ = Im Σ `weight`·m(`n`)·f(`n`) along a contour.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContourPoint {
    /// Where the moments are taken.
    pub n: Complex64,
    /// dn/π.
    pub weight: Complex64,
    /// |n − c| at the end of the part that is summed with this point.
    pub z_max: f64,
}

/// What multiplies the moments of one density in a bin, with the couplings and through the session's
/// order. The moments of a normalised bin are divided by its denominator.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PartonicMoments {
    /// `gluon`, `down` for d + d̄, or `up` for u + ū.
    pub parton: &'static str,
    /// One for each point of the contour.
    pub values: Vec<Complex64>,
    /// The Monte Carlo errors of their real and imaginary parts.
    pub errors: Vec<Complex64>,
}

/// Every bin's cross section on the session's contour, and how it came about.
#[derive(Clone)]
pub struct Prediction {
    pub(super) session: Session,
    pub(super) moments: Moments,
    pub(super) inner: predict::Prediction,
    warnings: Vec<Diagnostic>,
}

impl std::fmt::Debug for Prediction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Prediction").field("contour", &self.contour()).finish_non_exhaustive()
    }
}

impl Session {
    /// The cross section of every bin, in the order of the session and of its tables.
    pub fn predict(&self, moments: &Moments) -> Result<Vec<CrossSection>> {
        let prediction = self.analysis(moments).and_then(|analysis| analysis.predict());
        Ok(self.cross_sections(moments, &prediction.map_err(Error)?))
    }

    /// The same with the moments on the contour, the partial sums, warnings and exports.
    pub fn prediction(&self, moments: &Moments) -> Result<Prediction> {
        let analysis = self.analysis(moments).map_err(Error)?;
        let inner = analysis.predict().map_err(Error)?;
        let mut warnings =
            Vec::from_iter(analysis::contour_warning(&self.0, &inner, DEFAULT_TOLERANCE));
        warnings.extend(analysis::weight_warnings(&self.0, &moments.run));
        if let Some(errors) = analysis.projection_errors().map_err(Error)? {
            let relative =
                errors.iter().zip(&inner.bins).map(|(error, bin)| (error / bin.converged).abs());
            warnings.extend(analysis::projection_warning(&self.0, relative.fold(0.0, f64::max)));
        }
        Ok(Prediction { session: self.clone(), moments: moments.clone(), inner, warnings })
    }

    fn cross_sections(&self, moments: &Moments, all: &predict::Prediction) -> Vec<CrossSection> {
        let cross_section = |(bin, direct): (&predict::BinPrediction, _)| CrossSection {
            sigma: bin.sigma.value,
            error: bin.sigma.error,
            gluon: bin.gluon.value,
            gluon_error: bin.gluon.error,
            lo: bin.lo.value,
            gluon_lo: bin.gluon_lo.value,
            converged: bin.converged,
            direct,
        };
        all.bins.iter().zip(analysis::direct(&self.0, &moments.run)).map(cross_section).collect()
    }
}

impl Prediction {
    /// One for each of [`Session::bins`].
    pub fn cross_sections(&self) -> Vec<CrossSection> {
        self.session.cross_sections(&self.moments, &self.inner)
    }

    /// The session's contour, or the one that [`Contour::Auto`] has chosen.
    pub fn contour(&self) -> Contour {
        Contour::of(self.inner.contour.shape())
    }

    /// The points of the contour, away from the real axis.
    pub fn points(&self) -> Vec<ContourPoint> {
        let points = self.inner.contour.points().iter();
        points.map(|at| ContourPoint { n: at.n, weight: at.weight, z_max: at.z_end }).collect()
    }

    /// For each bin, its cross section from the sum up to each point.
    pub fn partial_sums(&self) -> Vec<Vec<f64>> {
        self.inner.bins.iter().map(|bin| bin.partial_sums.clone()).collect()
    }

    /// The partonic moments of one bin, counted from zero, at the points of the contour.
    pub fn moments(&self, bin: usize) -> Result<Vec<PartonicMoments>> {
        let problem = format_args!("there is no bin {bin} among {}", self.inner.bins.len());
        require(bin < self.inner.bins.len(), "bin", problem, "bins count from 0")?;
        let mut all = predict::PartonicMoments::default()
            .named()
            .map(|(parton, _)| PartonicMoments { parton, values: Vec::new(), errors: Vec::new() });
        for at_point in self.inner.moments(bin) {
            for (own, (_, predict::Moment { re, im })) in all.iter_mut().zip(at_point.named()) {
                own.values.push(Complex64::new(re.value, im.value));
                own.errors.push(Complex64::new(re.error, im.error));
            }
        }
        Ok(all.into())
    }

    /// Reasons not to trust the cross sections to their last digit: a poor contour, bins that rest on
    /// few events, or densities in x that their projection does not follow.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.iter().map(ToString::to_string).collect()
    }

    /// A table for each measurement, with its data if it has any.
    pub fn summary(&self) -> Summary {
        let session = &self.session.0;
        let mut summary = Summary::of(session, self.moments.events());
        for measurement in &session.measurements {
            let labelled = &bins::of_measurement(session, measurement);
            let predicted = &self.inner.bins[measurement.bins.clone()];
            let mut columns = vec![bins::numbers(labelled)];
            columns.extend(bins::edges(labelled));
            columns.push(bins::sigma(labelled, predicted));
            columns.extend(bins::monte_carlo_error(predicted));
            columns.extend([bins::born(labelled, predicted), bins::gluon_share(predicted)]);
            columns.extend(bins::data(labelled));
            columns.extend(bins::pulls(labelled, |bin| Some(predicted[bin].sigma.value)));
            summary.captioned_table(&measurement.name, columns);
        }
        if self.moments.events() > 0 {
            summary.line(
                "Jet cross sections are per bin, at parton level, with the Monte Carlo error in the last digits.",
            );
        }
        summary.line(format!(
            "{} moments ({}); inversion error {}.",
            self.inner.contour.points().len(),
            self.inner.contour.shape(),
            contour::relative(self.inner.inversion_error())
        ));
        summary
    }
}
