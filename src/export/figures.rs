//! Which figures an export holds, and their titles.

use super::contents::Contents;
use super::names::measurement_stem;
use crate::analysis::highest_orders;
use crate::figure::data::DataFigures;
use crate::figure::densities::{DensityFigure, ErrorBand};
use crate::figure::svg::Svg;
use crate::figure::{self, Figure, Ink};
use crate::predict::DEFAULT_TOLERANCE;
use crate::qcd::Species;
use crate::report;

/// Each figure with the stem of its file's name.
pub fn all(contents: &Contents) -> Vec<(String, Svg)> {
    let Contents { session, prediction, .. } = *contents;
    let theory = theory_and_verdict(contents);
    let mut figures = Vec::new();
    let mut add = |stem: &str, title: &str, subtitle: &str, figure| {
        let svg = Svg { title: title.to_owned(), subtitle: subtitle.to_owned(), figure };
        figures.push((stem.to_owned(), svg));
    };

    add("gluon", session.caption(), &theory, gluon(contents));
    let orders = highest_orders(session, contents.run);
    let start: Vec<f64> = prediction.bins.iter().map(|bin| bin.sigma.value).collect();
    for (number, measurement) in session.measurements.iter().enumerate() {
        let of_data = DataFigures {
            theory: contents.current_theory(),
            measurement,
            compared: contents.free_fit().map(|_| ("start", start.as_slice())),
            selected: None,
        };
        let kind = if measurement.data.is_some() { "data" } else { "theory" };
        let stem = format!("{kind}-{}", measurement_stem(session, number));
        let title =
            report::name_with_order(&measurement.name, orders[number], &session.setup.theory);
        add(&stem, &title, &theory, of_data.data_and_theory());
    }
    let curves = figure::convergence::all_curves(session, prediction);
    add("convergence", "Convergence of the inversion", &contour(contents), curves);
    if let Some(matrix) = contents.fit.and_then(figure::fit::correlations) {
        add("correlations", "Correlations in per cent", &theory, matrix);
    }
    figures
}

pub fn convergence_map(contents: &Contents) -> Svg {
    Svg {
        title: "Digits that each bin reaches".to_owned(),
        subtitle: format!(
            "{} · tolerance {}",
            contour(contents),
            report::target(DEFAULT_TOLERANCE)
        ),
        figure: figure::convergence::map(
            contents.session,
            contents.prediction,
            DEFAULT_TOLERANCE,
            None,
        ),
    }
}

fn contour(Contents { prediction, .. }: &Contents) -> String {
    format!("{} moments: {}", prediction.contour.points().len(), prediction.contour.shape())
}

/// The subtitle that says which theory was used, and whether the fit has converged.
fn theory_and_verdict(contents: &Contents) -> String {
    let theory = report::theory(contents.session, 0);
    let Some(fit) = contents.free_fit() else { return theory };
    let verdict = report::fit::verdict(fit, "NOT CONVERGED");
    format!("{} · {verdict}", theory.replace("densities", "from"))
}

fn gluon(contents: &Contents) -> Figure {
    let session = contents.session;
    let fit = contents.free_fit();
    let band = fit.and_then(|report| {
        let errors = report.bands.errors.as_ref()?;
        let name = format!("experimental error, Δχ² = {}", report.delta_chi2);
        Some(ErrorBand { name, ink: Ink::Theory, below: errors, above: errors })
    });
    let reference = match contents.reference {
        // Where nothing is fitted, "start" would make no sense.
        ("start", curves) if fit.is_none() => (session.provenance.name.as_str(), curves),
        named => named,
    };
    let density = DensityFigure {
        species: Species::Gluon,
        scale2: session.setup.band_scale2,
        x_range: report::fit::probed_x(session),
        fit: fit.map(|report| &report.bands.values),
        bands: fit.and_then(ErrorBand::total).into_iter().chain(band).collect(),
        reference,
        earlier: None,
    };
    density.with_ratio()
}
