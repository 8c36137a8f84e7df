//! Densities and αs at given points.

use super::{Error, Fit, Result, Session, Summary, require};
use crate::analysis;
use crate::qcd::{Species, Unavailable};
use crate::text::columns::Column;
use crate::text::number::{concise, label, significant};

const MOST_SCALES: usize = 1000;
const MOST_POINTS: usize = 1_000_000;

/// The densities and αs at each of some scales μ² and momentum fractions x.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evolved {
    /// The momentum fractions.
    pub xs: Vec<f64>,
    /// The scales μ², in GeV².
    pub scales2: Vec<f64>,
    /// One for each scale.
    pub alpha_s: Vec<f64>,
    /// The gluon first, and then the quarks.
    pub densities: Vec<Density>,
    heading: Summary,
}

/// One parton's x·f(x, μ²).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Density {
    /// `gluon`, `u_valence`, `d_valence`, `u_bar`, `d_bar`, `strange`, `charm`, `bottom`,
    /// `strange_bar`, `charm_bar` or `bottom_bar`.
    pub name: &'static str,
    /// For each scale, a value for each x.
    pub values: Vec<Vec<f64>>,
    /// Those of a fit, in the same layout.
    pub errors: Option<Vec<Vec<f64>>>,
}

impl Session {
    /// The session's densities at each of `scales2`, in GeV², and each of `xs`. An x is from 1e-12 to
    /// 0.999999, or 1. There may be 1000 scales, and a million points in all.
    pub fn evolve(&self, xs: &[f64], scales2: &[f64]) -> Result<Evolved> {
        check_points(xs, scales2)?;
        let own = &self.0.setup.theory.densities;
        let alpha_s = scales2.iter().map(|&scale2| own.alpha_s(scale2).map_err(unavailable));
        let alpha_s = alpha_s.collect::<Result<_>>()?;
        let all = analysis::evolved(own, xs, scales2).map_err(unavailable)?;
        let density = |species: Species| Density {
            name: species.name(),
            values: (all.chunks(xs.len()))
                .map(|row| row.iter().map(|partons| species.of(partons)).collect())
                .collect(),
            errors: None,
        };
        Ok(Evolved {
            xs: xs.to_vec(),
            scales2: scales2.to_vec(),
            alpha_s,
            densities: Species::WITH_ANTIQUARKS.map(density).into(),
            heading: Summary::of(&self.0, 0),
        })
    }
}

impl Fit {
    /// The fitted densities, as [`Session::evolve`] gives them, with their error bands. Those come from
    /// linear propagation of the covariance.
    pub fn evolve(&self, xs: &[f64], scales2: &[f64]) -> Result<Evolved> {
        let session = self.session();
        let mut evolved = session.evolve(xs, scales2)?;
        let errors = analysis::evolved_errors(&self.state().fit, xs, scales2).map_err(|why| {
            let problem = format!("there is no band: next to the minimum, {why}");
            Error(crate::error::Error::failed(
                session.0.place("fit"),
                problem,
                "fix that parameter",
            ))
        })?;
        for (density, errors) in evolved.densities.iter_mut().zip(errors) {
            density.errors = Some(errors.chunks(xs.len()).map(<[f64]>::to_vec).collect());
        }
        evolved.heading.line("The densities are the fitted ones, with experimental errors.");
        Ok(evolved)
    }
}

fn check_points(xs: &[f64], scales2: &[f64]) -> Result<()> {
    require(
        scales2.len() <= MOST_SCALES && (1..=MOST_POINTS).contains(&(xs.len() * scales2.len())),
        "evolve",
        format_args!("there are {} values of x and {} scales", xs.len(), scales2.len()),
        "give at least one of each, at most 1000 scales, and at most a million points in all",
    )?;
    for &x in xs {
        let holds = (1e-12..=0.999_999).contains(&x) || x == 1.0;
        let cure = "give values from 1e-12 to 0.999999, or 1";
        require(holds, "x", format_args!("{x:?} is out of range"), cure)?;
    }
    scales2.iter().try_for_each(|&scale2| {
        let holds = 0.0 < scale2 && scale2 <= 1e20;
        let cure = "give scales in GeV², above 0 and up to 1e20";
        require(holds, "μ²", format_args!("{scale2:?} is out of range"), cure)
    })
}

fn unavailable(why: Unavailable) -> Error {
    Error(why.at("evolve", "choose a larger scale"))
}

impl Evolved {
    /// A table for each scale, without the antiquarks of strange, charm and bottom.
    pub fn summary(&self) -> Summary {
        let mut summary = self.heading.clone();
        for (scale, (&scale2, &alpha_s)) in self.scales2.iter().zip(&self.alpha_s).enumerate() {
            let mut columns = vec![Column::new("x", self.xs.iter().map(|&x| label(x))).left()];
            for (species, density) in Species::ALL.iter().zip(&self.densities) {
                let error = |k: usize| density.errors.as_ref().map_or(0.0, |all| all[scale][k]);
                let values = density.values[scale].iter().enumerate();
                let cells = values.map(|(k, &value)| concise(value, error(k)));
                columns.push(Column::new(species.symbol(), cells));
            }
            let caption = format!("μ² = {} GeV² · αs = {}", label(scale2), significant(alpha_s, 6));
            summary.captioned_table(&caption, columns);
        }
        summary
    }
}
