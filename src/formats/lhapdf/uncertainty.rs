//! From one value for each member to an error (Watt, JHEP 09 (2011) 069; Buckley et al.,
//! Eur. Phys. J. C75 (2015) 132).

use serde::Serialize;

use super::Metadata;
use crate::error::Result;
use crate::numerics::interval::Interval;
use crate::numerics::mellin::gauss_legendre;

/// The confidence level of one standard deviation, in per cent.
pub const ONE_SIGMA: f64 = 68.268_949;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// Each eigenvector has a member on either side.
    Hessian,
    Symmetric,
    Replicas,
}

/// One member that varies a parameter, such as αs or a mass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Variation {
    /// It adds to the error on the side where it lies.
    OneSided,
    /// It adds to the error on both sides.
    Symmetrised,
}

/// How a set's members give errors, as its `ErrorType` says.
#[derive(Clone, Debug)]
pub struct Errors {
    kind: Kind,
    /// The number of members of that kind. They follow the central one.
    count: usize,
    /// The members after those, in groups. The envelopes of the groups add in quadrature.
    envelopes: Vec<Vec<Variation>>,
    /// In per cent.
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

/// The members that one part of `ErrorType` stands for. In `as*#mc*$mb`, the envelope is that of a
/// pair, a single member, and a single member that is symmetrised.
fn envelope(part: &str) -> Vec<Variation> {
    let members = |term: &str| match term.trim().chars().next() {
        Some('#') => vec![Variation::OneSided],
        Some('$') => vec![Variation::Symmetrised],
        _ => vec![Variation::OneSided; 2],
    };
    part.split('*').flat_map(members).collect()
}

impl Errors {
    pub(super) fn new(metadata: &Metadata, members: usize) -> Result<Self> {
        let written = metadata.word("ErrorType").unwrap_or_default();
        let mut parts = written.split('+').map(str::trim).filter(|part| !part.is_empty());
        let kind = match parts.next() {
            Some("hessian") => Kind::Hessian,
            Some("symmhessian") => Kind::Symmetric,
            Some("replicas") => Kind::Replicas,
            _ => {
                let cure = "an error band needs hessian, symmhessian or replicas";
                return Err(metadata.error("ErrorType", "is missing or unknown", cure));
            }
        };
        let envelopes: Vec<_> = parts.map(envelope).collect();
        let count = members.saturating_sub(1 + envelopes.iter().map(Vec::len).sum::<usize>());
        let is_enough = match kind {
            Kind::Hessian => count >= 2 && count.is_multiple_of(2),
            Kind::Symmetric => count >= 1,
            Kind::Replicas => count >= 2,
        };
        if !is_enough {
            let problem = format!("is {members}, which gives no errors of the type {written}");
            let cure = "use the whole set: a band needs two or more replicas, or whole pairs of eigenvectors";
            return Err(metadata.error("NumMembers", problem, cure));
        }
        // The spread of replicas is one standard deviation, whatever the set says.
        let confidence = match kind {
            Kind::Replicas => ONE_SIGMA,
            _ => metadata.number("ErrorConfLevel")?.unwrap_or(ONE_SIGMA),
        };
        if !(1.0..=99.99).contains(&confidence) {
            let cure = "give it in per cent, such as 90";
            return Err(metadata.error("ErrorConfLevel", "is out of range", cure));
        }
        Ok(Self { kind, count, envelopes, confidence })
    }

    /// `values` has, for each member, the same quantities. This gives the band of each.
    pub fn bands(&self, values: &[Vec<f64>]) -> Vec<Band> {
        let to_one_sigma = standard_deviations(self.confidence).recip();
        let band = |quantity: usize| {
            let members: Vec<f64> = values.iter().map(|member| member[quantity]).collect();
            let central = match self.kind {
                Kind::Replicas => members[1..=self.count].iter().sum::<f64>() / self.count as f64,
                _ => members[0],
            };
            let error = |sign: f64| {
                let shifts: Vec<f64> =
                    members[1..].iter().map(|value| sign * (value - central)).collect();
                to_one_sigma * self.upward_variance(&shifts).sqrt()
            };
            Band { central, plus: error(1.0), minus: error(-1.0) }
        };
        (0..values[0].len()).map(band).collect()
    }

    /// The square of the upward error, from each error member's shift against the central value
    /// (Watt, eqs. 2.1 and 2.4).
    fn upward_variance(&self, shifts: &[f64]) -> f64 {
        let (own, variations) = shifts.split_at(self.count);
        let squares: f64 = own.iter().map(|shift| shift * shift).sum();
        let of_densities = match self.kind {
            Kind::Hessian => own.chunks(2).map(|pair| pair[0].max(pair[1]).max(0.0).powi(2)).sum(),
            Kind::Symmetric => squares,
            Kind::Replicas => squares / (self.count - 1) as f64,
        };
        let mut variations = variations.iter();
        let of_envelope = |members: &Vec<Variation>| {
            let upward = members.iter().zip(&mut variations).map(|(member, &shift)| match member {
                Variation::OneSided => shift,
                Variation::Symmetrised => shift.abs(),
            });
            upward.fold(0.0, f64::max).powi(2)
        };
        of_densities + self.envelopes.iter().map(of_envelope).sum::<f64>()
    }
}

impl std::fmt::Display for Errors {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.kind {
            Kind::Hessian => write!(f, "{} pairs of eigenvectors", self.count / 2),
            Kind::Symmetric => write!(f, "{} eigenvectors", self.count),
            Kind::Replicas => write!(f, "{} replicas", self.count),
        }?;
        match self.envelopes.len() {
            0 => {}
            1 => write!(f, " and one varied parameter")?,
            count => write!(f, " and {count} varied parameters")?,
        }
        if (self.confidence - ONE_SIGMA).abs() < 1e-3 {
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
    fn varied_parameters_give_envelopes_that_add_in_quadrature() {
        // The core error is 0, and the members after it are shifted by 4, −1, 3 and −12.
        let values = [10.0, 10.0, 14.0, 9.0, 13.0, -2.0];
        for (variations, plus, minus) in [
            ("as+mb", 5.0, 145f64.sqrt()),
            ("as*mb", 4.0, 12.0),
            ("as+#a+$b", 13.0, 145f64.sqrt()),
            ("#a*#b+$c*#d", 5.0, 145f64.sqrt()),
        ] {
            let band = band(&format!("ErrorType: symmhessian+{variations}"), &values);
            assert!(
                (band[1] - plus).abs() < 1e-4 && (band[2] - minus).abs() < 1e-4,
                "{variations}"
            );
        }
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
