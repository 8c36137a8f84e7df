//! A fit done again for each of its model variations.

use rayon::prelude::*;

use super::Analysis;
use crate::error::{Error, Result};
use crate::fit::{Fit, Outcome, Setup, Variation, Variations, VariedFit};
use crate::run::table::Sums;
use crate::session::Session;

/// The fit of one variation, which starts from `central`. The error says why there is none.
fn refit(
    session: &Session,
    sums: &Sums,
    central: &Setup,
    variation: &Variation,
) -> std::result::Result<VariedFit, String> {
    let problem = |error: Error| error.diagnostic().problem.clone();
    let mut setup = central.clone();
    variation.apply(&mut setup.theory, &mut setup.model)?;
    let cut = variation.q2_min.map(|q2_min| session.with_cut(&setup, q2_min));
    let cut = cut.transpose().map_err(problem)?;
    let (session, setup) = cut.as_ref().map_or((session, &setup), |cut| (cut, &cut.setup));
    let start = Analysis::new(session, setup, sums).and_then(|analysis| analysis.fit());
    let fit = start.map_err(problem)?.run();
    match fit.outcome() {
        Outcome::Failed { reason, .. } => Err(reason),
        Outcome::Converged | Outcome::Unfinished => Ok(VariedFit {
            chi2: fit.chi2(),
            points: fit.problem().comparison.targets.len(),
            densities: fit.densities(),
        }),
    }
}

/// Refuses a `setup` that lists no variations.
pub fn require_variations(session: &Session, setup: &Setup) -> Result<()> {
    if setup.variations.is_empty() {
        return Err(Error::bad_input(
            session.place("fit.variations"),
            "the session lists no variations",
            "add some, as the bundled session hera-nlo has them",
        ));
    }
    Ok(())
}

/// Fits all variations of `fit` in parallel, each from where `fit` ends.
pub fn variations(session: &Session, sums: &Sums, fit: &Fit) -> Variations {
    let central = fit.setup();
    let one =
        |variation: &Variation| (variation.clone(), refit(session, sums, &central, variation));
    let fits = central.variations.par_iter().map(one).collect();
    Variations { central: central.theory.densities, fits }
}
