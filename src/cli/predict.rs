//! `mellinfit predict`

use clap::Args;
use serde_json::{Value, json};

use super::{Options, SessionArgument, output, values};
use crate::engine;
use crate::error::{Diagnostic, Error, Result};
use crate::report::{self, bins};
use crate::run::{Run, Store};
use crate::session::Session;
use crate::table::{Prediction, ScaleFactors};
use crate::text::Printable;
use crate::text::number::percent;

/// A contour that leaves a larger relative error than this gets a warning.
const NOTABLE_INVERSION_ERROR: f64 = 1e-3;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// Use these bundled densities in place of the session's
    #[arg(long, value_name = "NAME")]
    densities: Option<String>,
    /// Multiply the renormalisation scale μ (not μ²) by K
    #[arg(long, value_name = "K", default_value_t = 1.0, value_parser = values::scale_factor)]
    mu_r: f64,
    /// Multiply the factorisation scale μ (not μ²) by K
    #[arg(long, value_name = "K", default_value_t = 1.0, value_parser = values::scale_factor)]
    mu_f: f64,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        if let Some(name) = &self.densities {
            session.use_densities(name, "--densities")?;
        }
        session.use_scale_factors(ScaleFactors {
            renormalisation: self.mu_r,
            factorisation: self.mu_f,
        });
        let run = required_run(&session, &options.store(&session), options)?;
        show(&session, &run, options)
    }
}

fn required_run(session: &Session, store: &Store, options: &Options) -> Result<Run> {
    engine::stored_run(session, store)?.ok_or_else(|| {
        let directory =
            options.dir.as_ref().map(|dir| format!(" --dir {}", dir.display())).unwrap_or_default();
        let cure = format!("compute them with: mellinfit run {}{directory}", session.argument);
        Error::bad_input(store.directory().display(), "there are no moments stored here", cure)
    })
}

pub fn warn_of_contour(session: &Session, inversion_error: f64) {
    if inversion_error > NOTABLE_INVERSION_ERROR {
        let problem = format!("this contour leaves errors of up to {}", percent(inversion_error));
        output::warn(&Diagnostic::new(
            session.place("contour"),
            problem,
            "make it longer or finer, or use contour: Auto",
        ));
    }
}

pub fn show(session: &Session, run: &Run, options: &Options) -> Result<()> {
    let prediction = engine::predict(session, &run.sums)?;
    warn_of_contour(session, prediction.inversion_error());
    for bin in (0..prediction.bins.len()).filter(|&bin| run.sums.tallies[bin].largest == 0.0) {
        let problem = "no event has reached this bin, so its zero is no result";
        output::warn(&Diagnostic::new(
            session.bin_place(bin),
            problem,
            "run more events, or check the cuts",
        ));
    }
    if options.json {
        output::print_json(&document(session, run, &prediction))
    } else {
        output::print(text(session, run, &prediction))
    }
}

fn document(session: &Session, run: &Run, prediction: &Prediction) -> Value {
    let is_own = session.theory.factors == ScaleFactors::CENTRAL
        && *session.theory.densities.input() == run.origin.densities;
    let labelled = session.bins();
    let bins = labelled.iter().zip(&prediction.bins).zip(&run.sums.tallies).map(
        |((labelled, bin), tally)| {
            json!({
                "measurement": labelled.measurement,
                "q2": labelled.bin.q2,
                "x": labelled.bin.x,
                "pt": labelled.bin.pt,
                "sigma": bin.sigma.value,
                "error": bin.sigma.error,
                "lo": bin.lo.value,
            "lo_error": bin.lo.error,
                "gluon": bin.gluon.value,
                "gluon_error": bin.gluon.error,
                "gluon_lo": bin.gluon_lo.value,
            "gluon_lo_error": bin.gluon_lo.error,
                "direct": is_own.then(|| tally.estimate().value),
                "inversion_error": (bin.sigma.value - bin.converged).abs(),
            })
        },
    );
    json!({
        "bins": bins.collect::<Vec<_>>(),
        "moments": prediction.contour.points().len(),
        "events": run.events,
        "seed": run.seed(),
        "dropped": run.dropped,
    })
}

/// The title, and the theory in one line.
pub fn heading(session: &Session) -> String {
    let title = if session.title.is_empty() { &session.name } else { &session.title };
    let mut heading = format!(
        "{}\n{} · densities {}",
        Printable(title),
        session.theory.order,
        session.densities_name
    );
    let ScaleFactors { renormalisation, factorisation } = session.theory.factors;
    if session.theory.factors != ScaleFactors::CENTRAL {
        heading += &format!(" · μR × {renormalisation} · μF × {factorisation}");
    }
    heading
}

fn text(session: &Session, run: &Run, prediction: &Prediction) -> String {
    let mut text = format!("{} · {}\n", heading(session), report::events(run.events));
    let all = session.bins();
    for measurement in &session.measurements {
        let (labelled, predicted) =
            (&all[measurement.bins.clone()], &prediction.bins[measurement.bins.clone()]);
        let mut columns = bins::edges(labelled);
        columns.extend(
            [bins::sigma, bins::monte_carlo_error, bins::born, bins::gluon_share]
                .map(|of| of(predicted)),
        );
        columns.extend(bins::data(labelled));
        columns.extend(bins::pulls("pull", labelled, |bin| Some(predicted[bin].sigma.value)));
        text += &format!("\n{}\n{}\n", Printable(&measurement.name), output::table(&columns));
    }
    text += "\nσ is per bin, at parton level, with its Monte Carlo error in the last digits.";
    if all.iter().any(|labelled| labelled.datum.is_some()) {
        text += "\nA pull is ln(data/(c_had·c_ew·σ)) over the data's total error.";
    }
    text += &format!(
        "\n{} moments ({}); inversion error {:.0e}.",
        prediction.contour.points().len(),
        prediction.contour.shape(),
        prediction.inversion_error()
    );
    if run.dropped.cut_off + run.dropped.not_finite > 0 {
        text += &format!(
            "\nEvents left out: {} inside the technical cut-off, {} with no finite weight.",
            run.dropped.cut_off, run.dropped.not_finite
        );
    }
    text
}
