//! The views of a fit.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use super::remark;
use crate::analysis::Results;
use crate::fit::{BAND_X, Curves, FitReport, Profile};
use crate::report;
use crate::text::Printable;
use crate::text::number::label;
use crate::tui::app::App;
use crate::tui::arrange::Listing;
use crate::tui::plot::{Axis, Mark, Plot};
use crate::tui::steering::View;
use crate::tui::theme;

pub fn draw(
    buffer: &mut Buffer,
    app: &App,
    (results, report): (&Results, &FitReport),
    view: View,
    area: Rect,
) {
    const NO_POINTS: &str = "the selected measurement has no points in the fit";
    let pinned = results.pinned.as_ref().map(|pinned| &pinned.report);
    let mut list = |columns, selected| Listing::new(columns, selected).render(area, buffer);
    let plot = match view {
        View::Density | View::Ratio => Ok(density_plot(app, results, report, view == View::Ratio)),
        View::DataOverTheory => data_plot(
            app,
            "data over the fit",
            &report.sigmas,
            pinned.map(|pinned| ("pinned", pinned.sigmas.as_slice())),
        )
        .ok_or(NO_POINTS),
        View::Pulls => pull_plot(app, report).ok_or(NO_POINTS),
        View::Iterations => Ok(iteration_plot(report)),
        View::Scan => results
            .profile
            .as_ref()
            .map(|profile| scan_plot(profile, report.delta_chi2))
            .ok_or("n scans χ² along the selected parameter"),
        View::Measurements => {
            let number = app.session.measurement_of(app.selected);
            let row = app.session.tables().iter().position(|table| table.measurement == number);
            return list(report::fit::parts(&app.session, report), row);
        }
        View::Shifts => return list(report::fit::shifts(report), None),
        View::Correlations => match report::fit::correlations(report) {
            Some(columns) => {
                let selected = app.steering.parameters.get(app.steering.selected);
                return list(
                    columns,
                    report.free().iter().position(|fitted| Some(&fitted.parameter) == selected),
                );
            }
            None => Err("correlations need a converged fit of two or more parameters"),
        },
    };
    match plot {
        Ok(plot) => plot.render(area, buffer),
        Err(why) => remark(buffer, why, area),
    }
}

/// The band, as it is or over the densities that it is compared with.
fn density_plot(app: &App, results: &Results, report: &FitReport, is_ratio: bool) -> Plot {
    let species = app.steering.species;
    let bands = &report.bands;
    let pinned = results
        .pinned
        .as_ref()
        .map(|pinned| &pinned.report.bands)
        .filter(|pinned| pinned.scale2 == bands.scale2);
    let chosen = results
        .references
        .get(app.steering.reference)
        .map(|reference| (reference.name.as_str(), &reference.curves));
    let (name, reference) = chosen
        .or(pinned.map(|pinned| ("pinned", &pinned.values)))
        .unwrap_or(("itself", &bands.values));
    let shown =
        || (0..BAND_X.len()).filter(|&k| report::fit::probed_x(&app.session).contains(&BAND_X[k]));
    let unit = |k: usize| if is_ratio { reference.get(species)[k] } else { 1.0 };
    let curve = |curves: &Curves| -> Vec<_> {
        shown().map(|k| (BAND_X[k], curves.get(species)[k] / unit(k))).collect()
    };
    let fitted = curve(&bands.values);
    let errors = bands.errors.iter().flat_map(curve).zip(&fitted);
    let edges: Vec<_> =
        errors.map(|((x, error), (_, y))| (x, y - error.abs(), y + error.abs())).collect();
    let compared = curve(reference);
    let other =
        pinned.filter(|_| name != "pinned").map(|pinned| curve(&pinned.values)).unwrap_or_default();

    let heights = fitted
        .iter()
        .chain(&compared)
        .chain(&other)
        .map(|point| point.1)
        .chain(edges.iter().flat_map(|edge| [edge.1, edge.2]));
    let (title, y) = if is_ratio {
        (
            format!("{} over {}", species.symbol(), Printable(name)),
            Axis::linear(heights.map(|ratio| ratio.clamp(0.0, 2.0))),
        )
    } else {
        (
            format!("{}(x, {} GeV²)", species.symbol(), label(bands.scale2)),
            Axis::linear(heights.chain([0.0])),
        )
    };
    let printable = Printable(name).to_string();
    let legend = |text, is_absent: bool| if is_absent { "" } else { text };
    let band = legend("error", edges.is_empty());
    let pin = legend("pinned", other.is_empty());
    Plot::new(("x", Axis::logarithmic(shown().map(|k| BAND_X[k]))), (&title, y))
        .with(Mark::Dashed(compared), theme::WARNING, if is_ratio { "" } else { &printable })
        .with(Mark::Band(edges), theme::SECOND, band)
        .with(Mark::Curve(fitted), theme::ACCENT, "")
        .with(Mark::Symbols('∘', other.into_iter().step_by(3).collect()), theme::GOOD, pin)
}

fn by_bin(app: &App, title: &str, y: Axis, level: f64) -> Plot {
    let measurement = app.measurement().0;
    let x = Axis::linear([0.0, measurement.bins.len() as f64 + 1.0]);
    let selected = (app.selected - measurement.bins.start + 1) as f64;
    Plot::new(("bin", x), (&format!("{title}, {}", Printable(&measurement.name)), y))
        .with(Mark::Dashed(vec![(selected, -1e3), (selected, 1e3)]), theme::FAINT, "")
        .with(Mark::Level(level), theme::FAINT, "")
}

/// The selected measurement's data, and `other` cross sections, over `sigmas`. None without data.
pub fn data_plot(
    app: &App,
    title: &str,
    sigmas: &[f64],
    other: Option<(&str, &[f64])>,
) -> Option<Plot> {
    let measurement = app.measurement().0;
    let mut data = Vec::new();
    let mut off = Vec::new();
    let mut steps = Vec::new();
    for ((bin, datum), number) in
        measurement.bins.clone().zip(&measurement.data.as_ref()?.rows).zip(1..)
    {
        let x = f64::from(number);
        let ratio = datum.sigma / (datum.correction * sigmas[bin]);
        if app.setup().excluded.contains(&bin) {
            off.push((x, ratio));
        } else {
            data.push((x, ratio, ratio * datum.total_error()));
        }
        steps.extend(
            other
                .into_iter()
                .flat_map(|(_, other)| [x - 0.5, x + 0.5].map(|x| (x, other[bin] / sigmas[bin]))),
        );
    }
    let heights = data
        .iter()
        .flat_map(|&(_, y, error)| [y - error, y + error])
        .chain(off.iter().chain(&steps).map(|point| point.1));
    let plot = by_bin(
        app,
        title,
        Axis::linear(heights.chain([1.0]).map(|ratio| ratio.clamp(0.0, 3.0))),
        1.0,
    );
    let legend = if off.is_empty() { "" } else { "off" };
    let plot = plot.with(Mark::Curve(steps), theme::SECOND, other.map_or("", |(name, _)| name));
    Some(plot.with(Mark::Symbols('×', off), theme::WARNING, legend).with(
        Mark::Bars(data),
        theme::ACCENT,
        "",
    ))
}

fn pull_plot(app: &App, report: &FitReport) -> Option<Plot> {
    let bins = &app.measurement().0.bins;
    let own = report.points.iter().filter(|point| bins.contains(&point.bin));
    let pulls: Vec<_> =
        own.map(|point| ((point.bin - bins.start + 1) as f64, point.pull)).collect();
    let reach = pulls.iter().map(|point| point.1.abs()).reduce(f64::max)?.max(2.0);
    Some(by_bin(app, "pulls after the shifts", Axis::linear([-reach, reach]), 0.0).with(
        Mark::Symbols('•', pulls),
        theme::ACCENT,
        "",
    ))
}

fn iteration_plot(report: &FitReport) -> Plot {
    let points: Vec<_> =
        report.history.iter().zip(0..).map(|(&chi2, step)| (f64::from(step), chi2)).collect();
    let x = Axis::linear([0.0, (points.len() as f64 - 1.0).max(5.0)]);
    let axis = if report.history[0] > 5.0 * report.chi2 && report.chi2 > 0.0 {
        Axis::logarithmic
    } else {
        Axis::linear
    };
    Plot::new(("step", x), ("χ²", axis(report.history.clone())))
        .with(Mark::Curve(points.clone()), theme::ACCENT, "")
        .with(Mark::Symbols('•', points.last().copied().into_iter().collect()), theme::ACCENT, "")
}

fn scan_plot(profile: &Profile, delta_chi2: f64) -> Plot {
    let parabola = |error: f64| {
        profile
            .points
            .iter()
            .map(|&(x, _)| (x, delta_chi2 * ((x - profile.value) / error).powi(2)))
            .collect()
    };
    let x = Axis::linear(profile.points.iter().map(|point| point.0));
    let y = Axis::linear([0.0, 4.0 * delta_chi2]);
    Plot::new(("", x), (&format!("Δχ²: {}", report::fit::interval(profile)), y))
        .with(Mark::Level(delta_chi2), theme::FAINT, "")
        .with(
            Mark::Dashed(profile.hessian_error.map(parabola).unwrap_or_default()),
            theme::WARNING,
            "Hessian",
        )
        .with(Mark::Curve(profile.points.clone()), theme::ACCENT, "")
}
