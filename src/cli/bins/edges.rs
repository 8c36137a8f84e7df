//! `mellinfit bins --choose`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::analysis::edges::{Experiment, FineBins, Forecast, Forecaster};
use crate::cli::{Options, output, values};
use crate::error::{Error, Result};
use crate::partonic::Variable;
use crate::run::Run;
use crate::session::{Measurement, Session};
use crate::text::columns::Column;
use crate::text::number::{NONE, label, percent, significant};
use crate::text::{Printable, suggestion};

#[derive(Args)]
#[command(next_help_heading = "Choosing the bins")]
pub struct EdgeFlags {
    /// Propose the N bins, joined from the session's fine ones, that give the free parameters their
    /// smallest errors
    #[arg(long, value_name = "N", requires = "luminosity")]
    pub choose: Option<usize>,
    /// The measurement's luminosity, in 1/pb
    #[arg(long, value_name = "L", requires = "choose", value_parser = luminosity)]
    luminosity: Option<f64>,
    /// The uncorrelated systematic error of each bin: 0.03 is 3% [default: 0]
    #[arg(long, value_name = "S", requires = "choose", value_parser = systematic)]
    systematic: Option<f64>,
    /// The measurement with the fine bins, if the session has several of jets
    #[arg(long, value_name = "NAME", requires = "choose")]
    measurement: Option<String>,
    /// The variable whose edges are chosen [default: the one with the most]
    #[arg(long, value_name = "NAME", requires = "choose")]
    variable: Option<String>,
    /// The edges to compare with, which must be among the fine ones [default: N even groups of those]
    #[arg(
        long,
        value_name = "EDGES",
        requires = "choose",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    present: Vec<f64>,
    /// Write the session with the proposed bins
    #[arg(long, value_name = "FILE.ron", requires = "choose")]
    save: Option<PathBuf>,
    /// Let --save replace a file
    #[arg(long, requires = "save")]
    overwrite: bool,
}

fn luminosity(text: &str) -> std::result::Result<f64, &'static str> {
    let value = values::finite(text).ok().filter(|value| (1e-6..=1e12).contains(value));
    value.ok_or("give a number of 1/pb from 1e-6 to 1e12")
}

fn systematic(text: &str) -> std::result::Result<f64, &'static str> {
    let value = values::finite(text).ok().filter(|value| (0.0..1.0).contains(value));
    value.ok_or("give a fraction: 0.03 is three per cent")
}

fn listed(edges: &[f64]) -> String {
    edges.iter().map(|&edge| label(edge)).collect::<Vec<_>>().join(", ")
}

impl EdgeFlags {
    fn measurement<'a>(&self, session: &'a Session) -> Result<&'a Measurement> {
        let all: Vec<&Measurement> = session.jet_measurements().map(|(one, _)| one).collect();
        let names: Vec<&str> = all.iter().map(|one| one.name.as_str()).collect();
        let refuse = |problem: &str, cure: String| Error::bad_input("--measurement", problem, cure);
        match (&self.measurement, &all[..]) {
            (_, []) => {
                Err(refuse("the session has no jets", "add Jets(...) with fine bins".to_owned()))
            }
            (None, [only]) => Ok(only),
            (None, _) => {
                Err(refuse("there are several", format!("name one of {}", names.join(", "))))
            }
            (Some(name), _) => {
                (all.iter().copied().find(|one| one.name == *name)).ok_or_else(|| {
                    refuse(&format!("there are no jets `{name}`"), suggestion(name, &names))
                })
            }
        }
    }

    pub fn execute(
        &self,
        count: usize,
        session: &Session,
        run: &Run,
        options: &Options,
    ) -> Result<()> {
        let variable = self.variable.as_deref().map(Variable::named);
        let fine = FineBins::of(session, self.measurement(session)?, variable.as_ref())?;
        let fine_count = fine.edges.len() - 1;
        if !(1..=fine_count).contains(&count) {
            let problem = format!("{count} bins cannot be made of {fine_count}");
            return Err(Error::bad_input("--choose", problem, format!("give 1 to {fine_count}")));
        }
        let experiment = Experiment {
            luminosity: self.luminosity.unwrap_or_default(),
            systematic: self.systematic.unwrap_or_default(),
        };
        let forecaster = Forecaster::new(session, &run.sums, &fine, experiment)?;
        let present = if self.present.is_empty() {
            forecaster.even(count)
        } else {
            forecaster.of_edges(&self.present).ok_or_else(|| {
                let cure =
                    format!("give two or more of {}, in ascending order", listed(&fine.edges));
                Error::bad_input("--present", "these are not edges of the fine bins", cure)
            })?
        };
        let all_fine = forecaster.even(fine_count);
        let (proposed, is_exhaustive) = forecaster.best(count);
        if proposed.errors.is_none() {
            let problem = format!("no {count} bins determine all the free parameters");
            return Err(Error::failed(
                "--choose",
                problem,
                "ask for more bins, or free fewer parameters",
            ));
        }
        if let Some(path) = &self.save {
            output::require_absent(path, self.overwrite)?;
            let text =
                session.text_with_bins(fine.measurement, &fine.joined(&proposed.edges), path)?;
            output::write_file(path, &text)?;
        }

        let free = &session.setup.model.free;
        let document = || {
            json!({
                "measurement": fine.measurement.name,
                "variable": fine.variable.name,
                "parameters": free,
                "proposed": proposed,
                "present": present,
                "fine": all_fine,
                "gain": proposed.gain_over(&present),
                "gain_over_fine": proposed.gain_over(&all_fine),
                "exhaustive": is_exhaustive,
            })
        };
        let text = || {
            let other = if self.present.is_empty() { "even" } else { "present" };
            let rows = [("proposed", &proposed), (other, &present), ("all fine", &all_fine)];
            let names = free.iter().map(|parameter| format!("δ {parameter}"));
            let search = if is_exhaustive {
                "the best of all choices"
            } else {
                "the best that a search has found"
            };
            let saved = self
                .save
                .iter()
                .map(|path| format!("\nSaved as {}.", Printable(&path.to_string_lossy())));
            format!(
                "{}\n\n{} with {}/pb and an uncorrelated systematic error of {}\n{}\n\nThe proposed edges are {search}. \
                 `errors` compares the geometric mean of the errors with theirs.{}",
                output::heading(session, run.events),
                Printable(&fine.measurement.name),
                label(experiment.luminosity),
                percent(experiment.systematic),
                table(&rows, names, &fine.variable),
                saved.collect::<String>(),
            )
        };
        options.print(document, text)
    }
}

/// The first of `rows` is the proposed one, and the last has the fine bins.
fn table(
    rows: &[(&str, &Forecast); 3],
    parameters: impl Iterator<Item = String>,
    variable: &Variable,
) -> String {
    let cells = |cell: &dyn Fn(&Forecast) -> Option<String>| {
        rows.map(|(_, forecast)| cell(forecast).unwrap_or_else(|| NONE.to_owned()))
    };
    let mut columns = vec![
        Column::new("", rows.map(|(name, _)| name.to_owned())).left(),
        Column::new("bins", cells(&|forecast| Some((forecast.edges.len() - 1).to_string()))),
    ];
    columns.extend(parameters.enumerate().map(|(index, heading)| {
        Column::new(
            heading,
            cells(&|forecast| Some(significant(forecast.errors.as_ref()?[index], 3))),
        )
    }));
    columns.push(Column::new(
        "errors",
        cells(&|forecast| Some(format!("×{:.3}", rows[0].1.gain_over(forecast)?))),
    ));
    let edges = [listed(&rows[0].1.edges), listed(&rows[1].1.edges), String::new()];
    columns.push(Column::new(format!("edges in {}", variable.heading()), edges).left());
    output::table(&columns)
}
