//! Predictions, moments and the fit as JSON, and the same numbers as CSV.

use serde_json::{Map, Value, json};

use super::contents::Contents;
use crate::qcd::Species;
use crate::report::fit_results::FitResults;
use crate::report::json::{self, merged};
use crate::text::csv_cell;

/// Adds the numbers and strings within `value` to `leaves`, each named by its path joined with
/// underscores. An array of two is taken as a range, with the ends `min` and `max`.
fn flatten(name: &str, value: &Value, leaves: &mut Map<String, Value>) {
    let mut inner =
        |key: &str, value| flatten(format!("{name}_{key}").trim_start_matches('_'), value, leaves);
    match value {
        Value::Object(fields) => fields.iter().for_each(|(key, value)| inner(key, value)),
        Value::Array(ends) if ends.len() == 2 && !ends[0].is_array() => {
            ["min", "max"].into_iter().zip(ends).for_each(|(key, end)| inner(key, end));
        }
        Value::Array(items) => {
            (1..).zip(items).for_each(|(number, item)| inner(&number.to_string(), item));
        }
        leaf => _ = leaves.insert(name.to_owned(), leaf.clone()),
    }
}

/// One line for each of `rows`, with every column that has a value in any of them.
fn csv(rows: impl IntoIterator<Item = Value>) -> String {
    let flat = |row: Value| {
        let mut leaves = Map::new();
        flatten("", &row, &mut leaves);
        leaves
    };
    let rows: Vec<_> = rows.into_iter().map(flat).collect();
    let mut columns: Vec<&String> = Vec::new();
    for row in &rows {
        // A new column goes after the one that it follows in its row.
        let mut next = 0;
        for (name, _) in row.iter().filter(|(_, value)| !value.is_null()) {
            next = 1 + columns.iter().position(|known| *known == name).unwrap_or_else(|| {
                columns.insert(next, name);
                next
            });
        }
    }
    let cell = |value: Option<&Value>| match value {
        Some(Value::String(text)) => csv_cell(text),
        None | Some(Value::Null) => String::new(),
        Some(number) => number.to_string(),
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    let lines = rows.iter().map(|row| columns.iter().map(|&name| cell(row.get(name))).collect());
    for line in
        [columns.iter().map(|&name| name.clone()).collect::<Vec<_>>()].into_iter().chain(lines)
    {
        // Lines of equal length always go into memory.
        let _ = writer.write_record(line);
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

fn list(value: &Value) -> Vec<Value> {
    value.as_array().cloned().unwrap_or_default()
}

/// Each file's name and text.
pub fn all(
    &Contents { session, run, prediction, fit, reference }: &Contents,
) -> Vec<(&'static str, String)> {
    let predictions = json::prediction(session, run, prediction, |_| Value::Null);
    let moments =
        json::bins(session, |_| Value::Null).into_iter().zip(0..).flat_map(|(named, bin)| {
            let points = prediction.contour.points().iter().zip(prediction.moments(bin));
            points.map(move |(point, moments)| {
                merged(
                    merged(named.clone(), json!({"n_re": point.n.re, "n_im": point.n.im})),
                    json!(moments),
                )
            })
        });
    let mut files = vec![
        ("predictions.csv", csv(list(&predictions["bins"]))),
        ("predictions.json", format!("{predictions:#}\n")),
        ("moments.csv", csv(moments)),
        ("moments.json", format!("{}\n", json::moments(session, prediction))),
    ];
    let Some(report) = fit else { return files };
    let fit =
        FitResults::new(session, run.events, report.clone(), reference.0, reference.1.clone())
            .document();
    let densities = Species::ALL.into_iter().flat_map(|species| {
        let named = json!({"density": species.name(), "mu2": fit["densities"]["mu2"]});
        list(&fit["densities"][species.name()])
            .into_iter()
            .map(move |point| merged(named.clone(), point))
    });
    let correlations = list(&fit["parameters"]).into_iter().zip(list(&fit["correlations"])).map(
        |(parameter, row)| {
            let names = report.free().iter().map(|fitted| fitted.parameter.to_string());
            merged(
                json!({"name": parameter["name"]}),
                names.zip(list(&row)).collect::<Map<_, _>>().into(),
            )
        },
    );
    let parameters = [list(&fit["parameters"]), list(&fit["derived"])].concat().into_iter();
    let parameters =
        parameters.map(|parameter| merged(parameter, json!({"converged": fit["converged"]})));
    files.extend([
        ("fit.json", format!("{fit:#}\n")),
        ("fit-bins.csv", csv(list(&fit["bins"]))),
        ("fit-densities.csv", csv(densities)),
    ]);
    if !report.free().is_empty() {
        files.push(("fit-parameters.csv", csv(parameters)));
        files.extend(
            report.correlations.is_some().then(|| ("fit-correlations.csv", csv(correlations))),
        );
    }
    files
}
