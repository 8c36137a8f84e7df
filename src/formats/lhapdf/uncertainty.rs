//! From one value for each member to an error (Watt, JHEP 09 (2011) 069; Buckley et al.,
//! Eur. Phys. J. C75 (2015) 132).

use serde::Serialize;

use super::Metadata;
use crate::error::Result;
use crate::interval::Interval;
use crate::mellin::gauss_legendre;

/// The confidence level of one standard deviation, in per cent.
pub const ONE_SIGMA: f64 = 68.268_949;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// Each eigenvector has a member on either side.
    Hessian,
    Symmetric,
    Replicas,
}

#[derive(Clone, Copy, Debug)]
pub struct Errors {
    kind: Kind,
    /// Members of that kind, after the central one. Those beyond are pairs that vary αs or a mass.
    count: usize,
    confidence: f64,
}

/// At one standard deviation.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Band {
    /// The central member, or the mean of the replicas.
    pub central: f64,
    pub plus: f64,
    pub minus: f64,
}

/// How many standard deviations to either side hold this many per cent of a Gaussian.
fn standard_deviations(confidence: f64) -> f64 {
    let density = |z: f64| 200.0 * (-0.5 * z * z).exp() / std::f64::consts::TAU.sqrt();
    let held = |z: f64| {
        gauss_legendre(24, Interval::new(0.0, z))
            .iter()
            .map(|&(z, dz)| density(z) * dz)
            .sum::<f64>()
    };
    // Newton's method on a concave function, which converges from below.
    (0..40).fold(0.0, |z, _| z + (confidence - held(z)) / density(z))
}

impl Errors {
    pub(super) fn new(metadata: &Metadata, members: usize) -> Result<Self> {
        let written = metadata.word("ErrorType").unwrap_or_default();
        let kind = match written.split('+').next() {
            Some("hessian") => Kind::Hessian,
            Some("symmhessian") => Kind::Symmetric,
            Some("replicas") => Kind::Replicas,
            _ => {
                return Err(metadata.error(
                    "ErrorType",
                    "is missing or unknown",
                    "an error band needs hessian, symmhessian or replicas",
                ));
            }
        };
        if written.contains(['*', '#', '$']) {
            return Err(metadata.error(
                "ErrorType",
                "combines its variations in a way that is not offered",
                "only pairs, as in hessian+as, are",
            ));
        }
        let count = members.saturating_sub(1 + 2 * written.matches('+').count());
        if count < 1 + usize::from(kind != Kind::Symmetric)
            || kind == Kind::Hessian && count % 2 == 1
        {
            let problem = format!("is {members}, which gives no errors of the type {written}");
            return Err(metadata.error("NumMembers", problem, "use the whole set: a band needs two or more replicas, or whole pairs of eigenvectors"));
        }
        // Sets write 68 for one standard deviation, and replicas have no other level.
        let confidence = metadata
            .number("ErrorConfLevel")?
            .filter(|level: &f64| kind != Kind::Replicas && (level - 68.0).abs() > 0.5);
        if confidence.is_some_and(|level| !(1.0..=99.99).contains(&level)) {
            return Err(metadata.error(
                "ErrorConfLevel",
                "is out of range",
                "give it in per cent, such as 90",
            ));
        }
        Ok(Self { kind, count, confidence: confidence.unwrap_or(ONE_SIGMA) })
    }

    /// `values` has, for each member, the same quantities. This gives the band of each.
    pub fn bands(&self, values: &[Vec<f64>]) -> Vec<Band> {
        let scale = standard_deviations(self.confidence).recip();
        let band = |quantity: usize| {
            let all: Vec<f64> = values.iter().map(|member| member[quantity]).collect();
            let (own, variations) = all[1..].split_at(self.count);
            let central = if self.kind == Kind::Replicas {
                own.iter().sum::<f64>() / own.len() as f64
            } else {
                all[0]
            };
            let squares: f64 = own.iter().map(|value| (value - central).powi(2)).sum();
            let varied: f64 =
                variations.chunks(2).map(|pair| (0.5 * (pair[0] - pair[1])).powi(2)).sum();
            let side = |sign: f64| {
                let farther = |pair: &[f64]| {
                    pair.iter().map(|value| sign * (value - central)).fold(0.0, f64::max).powi(2)
                };
                let variance = match self.kind {
                    Kind::Hessian => own.chunks(2).map(farther).sum(),
                    Kind::Symmetric => squares,
                    Kind::Replicas => squares / (own.len() - 1) as f64,
                };
                scale * (variance + varied).sqrt()
            };
            Band { central, plus: side(1.0), minus: side(-1.0) }
        };
        (0..values[0].len()).map(band).collect()
    }
}

impl std::fmt::Display for Errors {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.kind {
            Kind::Hessian => write!(f, "{} pairs of eigenvectors", self.count / 2),
            Kind::Symmetric => write!(f, "{} eigenvectors", self.count),
            Kind::Replicas => write!(f, "{} replicas", self.count),
        }?;
        if self.confidence == ONE_SIGMA {
            Ok(())
        } else {
            write!(f, ", scaled from {}% confidence", self.confidence)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Source;

    fn band(info: &str, values: &[f64]) -> [f64; 3] {
        let errors =
            Errors::new(&Metadata::new(&Source::new("s.info", info)).unwrap(), values.len())
                .unwrap();
        let Band { central, plus, minus } =
            errors.bands(&values.iter().map(|&value| vec![value]).collect::<Vec<_>>())[0];
        [central, plus, minus].map(|number| (number * 1e4).round() / 1e4)
    }

    #[test]
    fn each_type_has_its_formula() {
        assert_eq!(band("ErrorType: hessian", &[10.0, 13.0, 9.0, 12.0, 14.0]), [10.0, 5.0, 1.0]);
        assert_eq!(band("ErrorType: symmhessian+as", &[10.0, 7.0, 6.0, 14.0]), [10.0, 5.0, 5.0]);
        assert_eq!(band("ErrorType: replicas", &[0.0, 1.0, 3.0, 5.0]), [3.0, 2.0, 2.0]);
        assert_eq!(
            band("ErrorType: symmhessian\nErrorConfLevel: 90", &[0.0, 1.644_854]),
            [0.0, 1.0, 1.0]
        );
    }
}
