//! The report: one page that needs no other file.

use super::contents::Contents;
use super::figures;
use crate::fit::{Outcome, Role};
use crate::report::fit_warning::FitWarning;
use crate::report::{self, bins};
use crate::text::Markup;
use crate::text::columns::Column;
use crate::text::number::significant;

const STYLE: &str = "body{font:16px/1.45 Helvetica,Arial,sans-serif;max-width:62em;margin:2em auto;padding:0 1em;color:#111;background:#fff}\
h2{margin-top:1.8em;border-bottom:1px solid #ccc}figure{margin:1.5em 0}figure>svg{max-width:100%;height:auto}\
table{border-collapse:collapse;margin:1em 0;font-variant-numeric:tabular-nums}td,th{padding:.15em .7em;text-align:right;white-space:nowrap}\
td:first-child,th:first-child{text-align:left}th{border-bottom:1px solid #888}tbody tr:nth-child(even){background:#f3f3f3}\
pre{background:#f3f3f3;padding:1em;overflow-x:auto;font-size:13px}summary{cursor:pointer;margin:.4em 0}.trouble{color:#b00;font-weight:bold}";

pub fn table(columns: &[Column]) -> String {
    let line = |tag: &str, cell: &dyn Fn(&Column) -> &str| {
        format!(
            "<tr>{}</tr>\n",
            columns
                .iter()
                .map(|column| format!("<{tag}>{}</{tag}>", Markup(cell(column))))
                .collect::<String>()
        )
    };
    let count = columns.first().map_or(0, |column| column.cells.len());
    let rows: String = (0..count)
        .map(|row| line("td", &|column| column.cells.get(row).map_or("", String::as_str)))
        .collect();
    format!(
        "<table><thead>{}</thead><tbody>{rows}</tbody></table>\n",
        line("th", &|column| &column.heading)
    )
}

fn fit_section(&Contents { session, fit, .. }: &Contents) -> Option<String> {
    let report = fit?;
    let class = if report.outcome == Outcome::Converged { "" } else { " class=\"trouble\"" };
    let reason = if let Outcome::Failed { reason, .. } = &report.outcome {
        format!(": {reason}")
    } else {
        String::new()
    };
    let mut html = format!(
        "<h2>Fit</h2>\n<p{class}>{}</p>\n",
        Markup(&(report::fit::verdict(report, "NOT CONVERGED") + &reason))
    );
    for warning in FitWarning::all(report) {
        html += &format!("<p class=\"trouble\">Warning: {}.</p>\n", Markup(&warning.problem()));
    }
    html += &table(&report::fit::parts(session, report));
    if !report.free().is_empty() {
        let moving: Vec<_> =
            report.parameters.iter().filter(|fitted| fitted.role != Role::Fixed).cloned().collect();
        html += &table(&report::fit::parameters(&moving));
        html += &format!(
            "<p>Errors are experimental, for Δχ² = {}, with the fixed parameters held.</p>\n",
            report.delta_chi2
        );
    }
    Some(html)
}

fn cross_sections(&Contents { session, prediction, fit, .. }: &Contents) -> String {
    let all = session.bins();
    let tables = session.measurements.iter().map(|measurement| {
        let labelled = &all[measurement.bins.clone()];
        let predicted = &prediction.bins[measurement.bins.clone()];
        let fitted = fit
            .filter(|report| !report.free().is_empty())
            .map(|report| &report.sigmas[measurement.bins.clone()]);
        let mut columns = [
            vec![bins::numbers(labelled)],
            bins::edges(labelled),
            vec![bins::sigma(labelled, predicted), bins::gluon_share(predicted)],
        ]
        .concat();
        columns.extend(fitted.map(|sigmas| {
            Column::new(
                bins::with_unit("fit", labelled),
                sigmas.iter().map(|&sigma| significant(sigma, 4)),
            )
        }));
        columns.extend(bins::data(labelled));
        columns.extend(bins::pulls(labelled, |bin| {
            Some(fitted.map_or(predicted[bin].sigma.value, |sigmas| sigmas[bin]))
        }));
        format!(
            "<details{}><summary>{}</summary>\n{}</details>\n",
            if all.len() <= 50 { " open" } else { "" },
            Markup(&measurement.name),
            table(&columns)
        )
    });
    let note = "σ is from the start values. Theory is at parton level, before c_had·c_ew. A pull is ln(data/(c_had·c_ew·theory)) over the data's total error, for the fit if there is one.";
    format!("<h2>Cross sections</h2>\n<p>{note}</p>\n{}", tables.collect::<String>())
}

pub fn report(contents: &Contents) -> String {
    let Contents { session, run, prediction, .. } = *contents;
    let events = (run.events > 0).then(|| {
        let seeds: std::collections::BTreeSet<u64> =
            run.sources.iter().map(|source| source.seed).collect();
        format!(
            "{} events · seed {}",
            run.events,
            seeds.iter().map(u64::to_string).collect::<Vec<_>>().join(", ")
        )
    });
    let facts = [
        Some(crate::PROGRAM.to_owned()),
        Some(report::theory(session, 0)),
        events,
        Some(format!("{} moments", prediction.contour.points().len())),
    ];
    let facts = facts.into_iter().flatten().collect::<Vec<_>>().join(" · ");
    let figures = figures::all(contents).into_iter().map(|(_, figure)| figure);
    let figures = figures.chain([figures::convergence_map(contents)]);
    let figures: String = figures.map(|figure| format!("<figure>{figure}</figure>\n")).collect();
    let text: String = session
        .text_for(&session.setup)
        .lines()
        .map(|line| format!("{}\n", Markup(&line.replace('\t', "    "))))
        .collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}</title><style>{STYLE}</style></head><body>\n<h1>{title}</h1>\n<p>{}</p>\n{}<h2>Figures</h2>\n{figures}{}<h2>Session</h2>\n<pre>{text}</pre>\n</body></html>\n",
        Markup(&facts),
        fit_section(contents).unwrap_or_default(),
        cross_sections(contents),
        title = Markup(session.caption()),
    )
}
