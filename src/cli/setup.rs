//! Flags that change a session's setup for one command.

use std::path::PathBuf;

use clap::Args;

use super::{output, values};
use crate::error::{Error, Result};
use crate::fit::{ChiSquare, Setup};
use crate::qcd::Order;
use crate::session::{Existing, Session};
use crate::text::Printable;

#[derive(Args)]
pub struct TheoryFlags {
    /// The order of cross sections, evolution and αs: LO, NLO or NNLO [default: the session's]
    #[arg(long, value_parser = Order::named)]
    order: Option<Order>,
    /// Multiply the renormalisation scale μ (not μ²) by K [default: the session's]
    #[arg(long, value_name = "K", value_parser = values::scale_factor)]
    mu_r: Option<f64>,
    /// Multiply the factorisation scale μ (not μ²) by K [default: the session's]
    #[arg(long, value_name = "K", value_parser = values::scale_factor)]
    mu_f: Option<f64>,
}

impl TheoryFlags {
    pub fn apply(&self, session: &mut Session) {
        session.set_order(self.order.unwrap_or(session.setup.theory.order));
        let theory = &mut session.setup.theory;
        theory.factors.renormalisation = self.mu_r.unwrap_or(theory.factors.renormalisation);
        theory.factors.factorisation = self.mu_f.unwrap_or(theory.factors.factorisation);
    }
}

#[derive(Args)]
#[command(next_help_heading = "Changes to the session's fit")]
pub struct FitFlags {
    #[command(flatten)]
    theory: TheoryFlags,
    /// Free these parameters too
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    free: Vec<String>,
    /// Fix these parameters
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    fix: Vec<String>,
    /// Start from, or fix at, these values
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = values::assignment)]
    set: Vec<(String, f64)>,
    /// Leave out these measurements, or single bins as NAME[3]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    exclude: Vec<String>,
    /// The form of χ²
    #[arg(long, value_name = "FORM")]
    chi2: Option<ChiSquare>,
    /// The rise of χ² that defines the errors
    #[arg(long, value_name = "D", value_parser = values::delta_chi2)]
    delta_chi2: Option<f64>,
    /// Add the Monte Carlo errors of the moments, with their correlations, to the covariance
    #[arg(long)]
    monte_carlo_errors: bool,
    /// Give the densities at this μ², in GeV²
    #[arg(long, value_name = "A", value_parser = values::scale2)]
    mu2: Option<f64>,
}

impl FitFlags {
    pub fn apply(&self, session: &mut Session) -> Result<()> {
        self.theory.apply(session);
        let refused = |flag| {
            move |why| {
                Error::bad_input(
                    flag,
                    why,
                    "stay within the limits, and within what the session's `fit` bounds, ties or sets by a sum rule",
                )
            }
        };
        for (names, flag) in [(&self.free, "--free"), (&self.fix, "--fix")] {
            for name in names {
                session
                    .setup
                    .set_free(session.parameter(name, flag)?, flag == "--free")
                    .map_err(refused(flag))?;
            }
        }
        for (name, value) in &self.set {
            session
                .setup
                .set_value(session.parameter(name, "--set")?, *value)
                .map_err(refused("--set"))?;
        }
        for name in &self.exclude {
            let bins = session.bins_named(name, "--exclude")?;
            session.setup.excluded.extend(bins);
        }
        let Setup { theory, method, band_scale2, .. } = &mut session.setup;
        method.chi2 = self.chi2.unwrap_or(method.chi2);
        method.delta_chi2 = self.delta_chi2.unwrap_or(method.delta_chi2);
        method.monte_carlo_errors |= self.monte_carlo_errors;
        *band_scale2 = self.mu2.unwrap_or(*band_scale2);
        theory
            .densities
            .alpha_s(*band_scale2)
            .map_err(|why| why.at("--mu2", "choose a larger scale"))?;
        session.check_contour()
    }
}

#[derive(Args, Default)]
pub struct SaveFlags {
    /// Write the session with these changes to FILE
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Let --save replace a file
    #[arg(long, requires = "save")]
    overwrite: bool,
}

impl SaveFlags {
    pub fn save(&self, session: &Session, setup: &Setup) -> Result<()> {
        let Some(path) = &self.save else { return Ok(()) };
        session.save(
            setup,
            path,
            if self.overwrite { Existing::Overwrite } else { Existing::Keep },
        )?;
        output::note(format_args!("saved {}", Printable(&path.to_string_lossy())));
        Ok(())
    }
}
