//! Reasons not to trust a prediction to its last digit.

use super::largest_share;
use crate::error::Diagnostic;
use crate::predict::{DEFAULT_TOLERANCE, Prediction};
use crate::run::Run;
use crate::session::Session;
use crate::text::number::percent;

/// If the contour leaves a relative error above `tolerance`.
pub fn contour_warning(
    session: &Session,
    prediction: &Prediction,
    tolerance: f64,
) -> Option<Diagnostic> {
    let flaw = prediction.flaw(tolerance)?;
    let error = percent(prediction.inversion_error());
    let problem = format!("{flaw}; it leaves errors of up to {error}");
    Some(Diagnostic::new(session.place("contour"), problem, flaw.cure()))
}

/// If the largest relative `error` from the projection of the densities matters.
pub fn projection_warning(session: &Session, error: f64) -> Option<Diagnostic> {
    (error > DEFAULT_TOLERANCE).then(|| {
        Diagnostic::new(
            &session.provenance.name,
            format!(
                "their projection on terms with moments leaves errors of up to {}",
                percent(error)
            ),
            "the JSON output gives each bin's; it is largest where the densities are not smooth",
        )
    })
}

/// For the bins whose Monte Carlo errors cannot be trusted.
pub fn weight_warnings(session: &Session, run: &Run) -> Vec<Diagnostic> {
    let bins = || session.bins_of_run().into_iter().zip(&run.sums.tallies);
    let empty = bins().filter(|(_, tally)| tally.largest == 0.0).map(|(bin, _)| {
        Diagnostic::new(
            session.bin_place(bin),
            "no event has reached this bin, so its zero is no result",
            "run more events, or check the cuts",
        )
    });
    let carried_by_few: Vec<(usize, f64)> = bins()
        .filter(|(_, tally)| tally.rests_on_few_points())
        .filter_map(|(bin, _)| Some((bin, largest_share(session, run, bin)?)))
        .collect();
    let worst = carried_by_few.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|&(bin, share)| {
        let others = match carried_by_few.len() {
            1 => String::new(),
            count => format!(" ({count} bins are like this)"),
        };
        let problem = format!(
            "a few events carry the bin {} or its error: the largest weight is {} of it{others}",
            session.bin(bin).kinematics,
            percent(share)
        );
        let cure = "its error is itself uncertain; run more events";
        Diagnostic::new(session.bin_place(bin), problem, cure)
    });
    empty.chain(without_born_events(session, run)).chain(worst).collect()
}

/// For the bins that only events with three partons have reached, unless the session has warned of
/// them already.
fn without_born_events(session: &Session, run: &Run) -> Vec<Diagnostic> {
    let sums = &run.sums;
    let has_born_term = sums.bins_with_born_events();
    let processes = session.physics.measurements.iter();
    let expected = processes
        .flat_map(|process| process.bins.iter().map(|bin| !process.born_pt(bin).is_empty()));
    let mut warnings = Vec::new();
    for (own, (bin, is_expected)) in session.bins_of_run().into_iter().zip(expected).enumerate() {
        if is_expected && sums.tallies[own].largest > 0.0 && !has_born_term[own] {
            warnings.push(Diagnostic::new(
                session.bin_place(bin),
                format!(
                    "the bin {} seems empty at Born level: only events with three partons have reached \
                     it, so its result is of leading order",
                    session.bin(bin).kinematics
                ),
                "widen the bin, or loosen the cuts",
            ));
        }
    }
    warnings
}
