//! A fit with all that was asked of it, as text.

use super::output::{self, table};
use crate::fit::{BAND_X, Bands, FitReport, Fitted, Outcome, Search};
use crate::qcd::Species;
use crate::report::fit_results::{FitResults, Refit, error_at};
use crate::report::{self, bins};
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{NONE, plus_minus, signed, significant};

/// The values of x in the printed tables of densities.
const SHOWN_X: [f64; 9] = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4];
const MOST_MINIMA_SHOWN: usize = 5;

impl FitResults<'_> {
    fn density_table(&self, species: Species) -> String {
        let shown = || (0..BAND_X.len()).filter(|&k| SHOWN_X.contains(&BAND_X[k]));
        let band = |heading, bands: &Bands| {
            Column::new(
                heading,
                shown().map(|k| {
                    plus_minus(
                        bands.values.get(species)[k],
                        error_at(bands, species, k).unwrap_or(0.0),
                    )
                }),
            )
        };
        let mut columns = vec![
            Column::new("x", shown().map(|k| BAND_X[k].to_string())).left(),
            band(species.symbol(), &self.report.bands),
        ];
        columns.extend(self.replicas.as_ref().map(|replicas| band("replicas", &replicas.bands)));
        if let Some((_, band)) = &self.report.varied {
            let errors = |k| (band.errors(species)[k], error_at(&self.report.bands, species, k));
            columns.extend(report::variations::errors(&shown().map(errors).collect::<Vec<_>>()));
        }
        if !self.refits.is_empty() {
            let envelope = |k: usize| self.envelope(|report| report.bands.values.get(species)[k]);
            columns.push(Column::new("scales", shown().map(envelope)));
        }
        columns.push(Column::new(
            Printable(self.reference_name).to_string(),
            shown().map(|k| significant(self.reference.get(species)[k], 4)),
        ));
        format!(
            "{} at μ² = {} GeV²\n{}",
            species.symbol(),
            self.report.bands.scale2,
            table(&columns)
        )
    }

    /// How far up and down the refits that converged move a quantity.
    fn envelope(&self, quantity: impl Fn(&FitReport) -> f64) -> String {
        let converged =
            self.refits.iter().filter(|refit| refit.report.outcome == Outcome::Converged);
        let changes = converged.map(|refit| quantity(&refit.report) - quantity(&self.report));
        let (up, down) =
            changes.fold((0f64, 0f64), |(up, down), change| (up.max(change), down.max(-change)));
        format!("+{} −{}", significant(up, 2), significant(down, 2))
    }

    fn parameter_table(&self) -> String {
        let free = self.report.free();
        let derived = self.derived();
        let mut columns = report::fit::parameters(&[free, &derived].concat()).to_vec();
        if let Some(replicas) = &self.replicas {
            columns.push(Column::new(
                "replicas",
                replicas.parameters.iter().map(|spread| plus_minus(spread.mean, spread.deviation)),
            ));
        }
        if let Some((variations, _)) = &self.report.varied {
            let errors = |fitted: &Fitted| (variations.errors_of(fitted.parameter), fitted.error);
            let all: Vec<_> = free.iter().chain(&derived).map(errors).collect();
            columns.extend(report::variations::errors(&all));
        }
        if !self.refits.is_empty() {
            columns.push(Column::new(
                "scales",
                (0..free.len()).map(|k| self.envelope(|report| report.parameters[k].value)),
            ));
        }
        table(&columns)
    }

    /// The lowest minima side by side.
    fn minima(&self, Search { minima, failed }: &Search) -> String {
        let names = self.report.free().iter().map(|fitted| fitted.parameter.to_string());
        let labels = ["χ²", "fits that end here"].map(String::from).into_iter().chain(names);
        let mut columns = vec![Column::new("minimum", labels).left()];
        for (minimum, number) in minima.iter().zip(1..=MOST_MINIMA_SHOWN) {
            let values = minimum.values.iter().map(|&value| significant(value, 4));
            let summary = [format!("{:.1}", minimum.chi2), minimum.starts.to_string()];
            columns.push(Column::new(number.to_string(), summary.into_iter().chain(values)));
        }
        let converged: usize = minima.iter().map(|minimum| minimum.starts).sum();
        let count = format!("{converged} of {} fits converged", converged + failed);
        match minima.len() {
            0 => format!("{count}."),
            1 => format!("{count}, all in one minimum."),
            found => format!(
                "{count}, in {found} minima. The fit below is the lowest.\n\n{}",
                table(&columns)
            ),
        }
    }

    fn point_tables(&self) -> String {
        output::tables(self.session, |range, labelled| {
            let pull = |bin| {
                self.report
                    .points
                    .binary_search_by_key(&bin, |point| point.bin)
                    .map(|k| signed(self.report.points[k].pull, 1))
            };
            let theory = range.clone().zip(labelled).map(|(bin, at)| {
                significant(
                    self.report.sigmas[bin] * at.datum.map_or(1.0, |datum| datum.correction),
                    4,
                )
            });
            let fitted = [
                Column::new(bins::with_unit("fit", labelled), theory),
                Column::new("pull", range.clone().map(|bin| pull(bin).unwrap_or(NONE.to_owned()))),
            ];
            bins::data(labelled)
                .map(|data| [vec![data], fitted.to_vec()].concat())
                .unwrap_or_default()
        })
    }

    pub fn text(&self, has_details: bool) -> String {
        let report = &self.report;
        let mut verdict = format!(
            "{} · {} points",
            report::fit::verdict(report, "NOT CONVERGED"),
            report.points.len()
        );
        if report.history.len() > 1 {
            verdict += &format!(
                " · χ² {:.1} at the start · {} steps",
                report.history[0],
                report.history.len() - 1
            );
        }
        let mut parts = vec![output::heading(self.session, self.events)];
        parts.extend(self.search.as_ref().map(|search| self.minima(search)));
        parts.extend([verdict, table(&report::fit::parts(self.session, report))]);
        if report.free().is_empty() {
            parts.push(
                "To fit, free parameters with --free gluon.a, or in the session's fit.free."
                    .to_owned(),
            );
        } else {
            parts.push(self.parameter_table());
            parts.extend(report::fit::at_bounds(report));
            parts.extend(
                report::fit::correlations(report)
                    .map(|columns| crate::text::columns::lines(&columns, 1).join("\n")),
            );
            parts.extend(self.profiles.iter().map(|profile| {
                format!("From the profile of χ²: {}", report::fit::interval(profile))
            }));
            if !self.refits.is_empty() {
                let row = |refit: &Refit| {
                    [refit.factors.to_string(), report::fit::verdict(&refit.report, "")]
                };
                parts.push(table(&Column::of_rows(
                    ["scales", "refit"],
                    self.refits.iter().map(row),
                )));
            }
            parts
                .extend(report.varied.iter().map(|(all, _)| table(&report::variations::fits(all))));
            parts.extend(self.replicas.iter().map(|all| {
                format!(
                    "{} of {} replicas converged.",
                    all.values.len(),
                    all.values.len() + all.failed
                )
            }));
            parts.extend(
                Species::ALL[..if has_details { Species::ALL.len() } else { 1 }]
                    .iter()
                    .map(|&species| self.density_table(species)),
            );
        }
        if has_details {
            parts.extend([self.point_tables(), table(&report::fit::shifts(report))]);
            parts.push("The fit column includes c_had·c_ew. Pulls are after the shifts, over the uncorrelated error.".to_owned());
        }
        if report.correlations.is_some() && !report.free().is_empty() {
            parts.push(format!(
                "Errors are experimental, for Δχ² = {}, with the fixed parameters held.",
                report.delta_chi2
            ));
        }
        if report.varied.is_some() {
            parts.push(report::variations::COMBINATION.to_owned());
        }
        parts.join("\n\n")
    }
}
