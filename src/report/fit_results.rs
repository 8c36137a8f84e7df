//! A fit with all that was asked of it, and its JSON document.

use serde_json::{Map, Value, json};

use super::fit_warning::FitWarning;
use super::{json, variations};
use crate::fit::{
    BAND_X, Bands, Curves, FitReport, Fitted, Outcome, Parameter, Profile, Replicas, Role, Search,
    Variation, VariedFit,
};
use crate::qcd::{ScaleFactors, Species};
use crate::session::Session;

/// The same fit with other scale factors.
pub struct Refit {
    pub factors: ScaleFactors,
    pub report: FitReport,
}

/// A fit, with the scans, replicas and other studies that were made of it.
pub struct FitResults<'a> {
    pub session: &'a Session,
    pub events: u64,
    pub report: FitReport,
    pub reference_name: &'a str,
    pub reference: Curves,
    pub profiles: Vec<Profile>,
    pub replicas: Option<Replicas>,
    pub refits: Vec<Refit>,
    pub search: Option<Search>,
}

fn parameters(parameters: &[Fitted]) -> Vec<Value> {
    let entry = |fitted: &Fitted| json!({"name": fitted.parameter, "value": fitted.value, "error": fitted.error, "start": fitted.start, "at_bound": fitted.at_bound});
    parameters.iter().map(entry).collect()
}

fn summary(report: &FitReport) -> Value {
    json!({
        "converged": report.outcome == Outcome::Converged,
        "chi2": report.chi2,
        "points": report.points.len(),
        "parameters": parameters(report.free()),
    })
}

pub fn error_at(bands: &Bands, species: Species, point: usize) -> Option<f64> {
    Some(bands.errors.as_ref()?.get(species)[point])
}

impl<'a> FitResults<'a> {
    /// The results of the fit alone, without any further studies.
    pub fn new(
        session: &'a Session,
        events: u64,
        report: FitReport,
        reference_name: &'a str,
        reference: Curves,
    ) -> Self {
        Self {
            session,
            events,
            report,
            reference_name,
            reference,
            profiles: Vec::new(),
            replicas: None,
            refits: Vec::new(),
            search: None,
        }
    }

    /// The parameters that follow from the free ones.
    pub fn derived(&self) -> Vec<Fitted> {
        self.report
            .parameters
            .iter()
            .filter(|fitted| matches!(fitted.role, Role::Tied(_) | Role::SumRule))
            .cloned()
            .collect()
    }

    fn densities(&self, bands: &Bands) -> Value {
        let curve = |species: Species| {
            let point = |(k, x)| json!({"x": x, "value": bands.values.get(species)[k], "error": error_at(bands, species, k), "reference": self.reference.get(species)[k]});
            (species.name().to_owned(), BAND_X.iter().enumerate().map(point).collect())
        };
        json::merged(
            json!({"mu2": bands.scale2}),
            Species::ALL.map(curve).into_iter().collect::<Map<_, _>>().into(),
        )
    }

    fn variation(&self, (variation, fit): &(Variation, Result<VariedFit, String>)) -> Value {
        let outcome = fit.as_ref().map(|VariedFit { chi2, points, densities }| {
            let entries = densities.input().into_iter().flat_map(|input| {
                let entry = |name: Parameter| json!({"name": name, "value": name.get(input)});
                Parameter::all(input).into_iter().map(entry)
            });
            let scale2 = self.report.bands.scale2;
            let curves = Curves::of(densities, scale2).ok();
            let bands = curves.map(|values| self.densities(&Bands { scale2, values, errors: None }));
            json!({"chi2": chi2, "points": points, "parameters": entries.collect::<Vec<_>>(), "densities": bands})
        });
        json::merged(
            json!({"name": variation.name, "kind": variations::kind(variation.kind), "converged": fit.is_ok()}),
            outcome.unwrap_or_else(|why| json!({"trouble": why})),
        )
    }

    /// Adds the fits of the variations to the `document`, and their errors to its numbers.
    fn add_variations(&self, document: &mut Value) {
        let Some((all, band)) = &self.report.varied else { return };
        let extend = |entry: &mut Value, errors| {
            let more = variations::error_fields(errors, entry["error"].as_f64());
            *entry = json::merged(entry.take(), more);
        };
        for (list, parameters) in [("parameters", self.report.free()), ("derived", &self.derived())]
        {
            for (index, fitted) in parameters.iter().enumerate() {
                extend(&mut document[list][index], all.errors_of(fitted.parameter));
            }
        }
        for species in Species::ALL {
            for (k, &errors) in band.errors(species).iter().enumerate() {
                extend(&mut document["densities"][species.name()][k], errors);
            }
        }
        document["variations"] = all.fits.iter().map(|one| self.variation(one)).collect();
    }

    pub fn document(&self) -> Value {
        let session = self.session;
        let report = &self.report;
        let rows = |matrix: &nalgebra::DMatrix<f64>| -> Vec<Vec<f64>> {
            matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
        };
        let parts = report.parts.iter().map(|part| json!({"name": session.measurements[part.measurement].name, "points": part.points, "chi2": part.chi2}));
        let bins = json::bins(session, |bin| {
            match report.points.binary_search_by_key(&bin, |point| point.bin) {
                Ok(point) => json!(report.points[point]),
                Err(_) => json!({"data": null, "theory": report.sigmas[bin], "pull": null}),
            }
        });
        let replicas = self.replicas.as_ref().map(|replicas| {
            json!({"failed": replicas.failed, "parameters": replicas.parameters, "values": replicas.values, "densities": self.densities(&replicas.bands)})
        });
        let refits = self.refits.iter().map(|Refit { factors, report }| {
            let more = json!({"mu_r": factors.renormalisation, "mu_f": factors.factorisation, "densities": self.densities(&report.bands)});
            json::merged(summary(report), more)
        });
        let more = json!({
            "trouble": if let Outcome::Failed { reason, .. } = &report.outcome { Some(reason) } else { None },
            "doubts": FitWarning::all(report).map(FitWarning::problem).collect::<Vec<_>>(),
            "inversion_error": report.inversion_error,
            "delta_chi2": report.delta_chi2,
            "derived": parameters(&self.derived()),
            "correlations": report.correlations.as_ref().map(rows),
            "history": report.history,
            "measurements": parts.collect::<Vec<_>>(),
            "correlated_chi2": report.correlated_chi2(),
            "shifts": report.shifts,
            "bins": bins,
            "densities": self.densities(&report.bands),
            "scans": self.profiles,
            "replicas": replicas,
            "scales": refits.collect::<Vec<_>>(),
            "search": self.search,
            "events": self.events,
            "projection": Some(&session.provenance.mismatches).filter(|all| !all.is_empty()),
        });
        let mut document = json::merged(summary(report), more);
        self.add_variations(&mut document);
        document
    }
}
