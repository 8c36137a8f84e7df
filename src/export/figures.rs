//! What the figures show.

use super::svg::{BLACK, BLUE, Bar, Body, Figure, GREY, Mark, Panel, RED};
use super::{Contents, measurement_stem};
use crate::data::Datum;
use crate::fit::{BAND_X, FitReport};
use crate::numerics::interval::Interval;
use crate::partonic::{Bin, Variable};
use crate::qcd::Species;
use crate::report::{self, axis::Axis};
use crate::session::Measurement;
use crate::text::number::label;

const PT: &str = r#"p<tspan dy="5" font-size="13">T</tspan><tspan dy="-5" dx="5">/ GeV</tspan>"#;
const Z_MAX: &str = r#"z<tspan dy="5" font-size="13">max</tspan>"#;
/// Of more bins than this, the convergence of only some is drawn.
const MOST_CURVES: usize = 60;

/// Each with the stem of its file.
pub fn all(contents: &Contents) -> Vec<(String, Figure)> {
    let session = contents.session;
    let of_data = session.measurements.iter().enumerate().filter_map(|(number, measurement)| {
        Some((
            format!("data-{}", measurement_stem(session, number)),
            data_over_theory(contents, measurement)?,
        ))
    });
    let mut figures = vec![("gluon".to_owned(), gluon(contents))];
    figures.extend(of_data);
    figures.push(("convergence".to_owned(), convergence(contents)));
    figures.extend(correlations(contents).map(|figure| ("correlations".to_owned(), figure)));
    figures
}

/// The fit, if it has moved anything.
fn fitted<'a>(contents: &Contents<'a>) -> Option<&'a FitReport> {
    contents.fit.filter(|report| !report.free().is_empty())
}

/// The theory, and whether the fit has converged.
fn circumstances(contents: &Contents) -> String {
    let theory = report::theory(contents.session, 0);
    fitted(contents).map_or(theory.clone(), |report| {
        format!(
            "{} · {}",
            theory.replace("densities", "from"),
            report::fit::verdict(report, "NOT CONVERGED")
        )
    })
}

/// With a little room at both ends, and more at the top for a caption.
fn roomy(values: impl Iterator<Item = f64>, above: f64) -> Axis {
    let range = values
        .filter(|value| value.is_finite())
        .map(|value| Interval::new(value, value))
        .reduce(Interval::hull);
    Axis::linear(range.into_iter().flat_map(|range| [range.at(-0.06), range.at(1.0 + above)]))
}

/// With more points between the given ones, each on the cubic in ln x through its four neighbours.
fn smoothed(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    const PARTS: u8 = 6;
    let between = |(k, pair): (usize, &[(f64, f64)])| {
        let first = k.saturating_sub(1).min(points.len().saturating_sub(4));
        let near = &points[first..points.len().min(first + 4)];
        let range = Interval::new(pair[0].0.ln(), pair[1].0.ln());
        (0..PARTS).map(move |part| {
            let t = range.at(f64::from(part) / f64::from(PARTS));
            let term = |&(x, y): &(f64, f64)| {
                let others = near.iter().filter(|other| other.0 != x);
                y * others.map(|other| (t - other.0.ln()) / (x / other.0).ln()).product::<f64>()
            };
            (t.exp(), near.iter().map(term).sum())
        })
    };
    points.windows(2).enumerate().flat_map(between).chain(points.last().copied()).collect()
}

fn gluon(contents: &Contents) -> Figure {
    let session = contents.session;
    let (name, reference) = contents.reference;
    let shown =
        || (0..BAND_X.len()).filter(|&k| report::fit::probed_x(session).contains(&BAND_X[k]));
    let bands = fitted(contents).map(|report| &report.bands);
    let reference = reference.get(Species::Gluon);
    let panel = |is_ratio: bool| {
        let unit = |k: usize| if is_ratio { reference[k] } else { 1.0 };
        let curve = |values: &[f64]| {
            smoothed(&shown().map(|k| (BAND_X[k], values[k] / unit(k))).collect::<Vec<_>>())
        };
        let values = bands.map(|bands| curve(bands.values.get(Species::Gluon)));
        let errors = bands
            .and_then(|bands| bands.errors.as_ref())
            .map(|errors| curve(errors.get(Species::Gluon)));
        let edges = values
            .iter()
            .flatten()
            .zip(errors.iter().flatten())
            .map(|(&(x, y), (_, error))| (x, y - error.abs(), y + error.abs()));
        let edges: Vec<_> = edges.collect();
        let heights = curve(reference)
            .into_iter()
            .chain(values.iter().flatten().copied())
            .map(|point| point.1);
        let heights: Vec<f64> =
            heights.chain(edges.iter().flat_map(|edge| [edge.1, edge.2])).collect();
        let y = if is_ratio {
            roomy(heights.iter().map(|ratio| ratio.clamp(0.2, 1.8)), 0.1)
        } else {
            Axis::linear(heights.iter().map(|height| 1.08 * height).chain([0.0]))
        };
        let compared =
            if name == "start" && bands.is_none() { &session.provenance.name } else { name };
        let mut layers = vec![Mark::Dashed(curve(reference)).layer(RED, compared)];
        let band =
            contents.fit.map(|report| format!("experimental error, Δχ² = {}", report.delta_chi2));
        layers.extend(
            band.filter(|_| !edges.is_empty()).map(|legend| Mark::Band(edges).layer(BLUE, &legend)),
        );
        layers.extend(values.map(|values| Mark::Line(values).layer(BLUE, "fit")));
        let caption = if is_ratio {
            String::new()
        } else {
            format!("μ² = {} GeV²", label(session.setup.band_scale2))
        };
        Panel {
            caption,
            y,
            y_name: if is_ratio { "fit / dashed" } else { "x·g(x, μ²)" },
            height: if is_ratio { 160.0 } else { 330.0 },
            layers,
        }
    };
    let panels = [Some(panel(false)), bands.map(|_| panel(true))].into_iter().flatten().collect();
    let body = Body::Panels {
        x: Axis::logarithmic(shown().map(|k| BAND_X[k])),
        x_name: "x",
        columns: 1,
        width: 620.0,
        panels,
    };
    Figure { title: session.caption().to_owned(), subtitle: circumstances(contents), body }
}

/// The name of the x axis of a measurement's panels, and each row's range along it. None for the rows'
/// numbers.
fn abscissae(rows: &[Bin]) -> Option<(&'static str, Vec<Interval>)> {
    let along = |name, range: fn(&Bin) -> Option<Interval>| {
        let finite = |row| range(row).filter(|range| range.min > 0.0 && range.max.is_finite());
        Some((name, rows.iter().map(finite).collect::<Option<_>>()?))
    };
    along(PT, |row| row.range(&Variable::PT))
        .or_else(|| along("x", |row| Some(row.extent(&Variable::X)?.interval())))
}

fn data_over_theory(contents: &Contents, measurement: &Measurement) -> Option<Figure> {
    let session = contents.session;
    let rows = &measurement.data.as_ref()?.rows;
    let kinematics = measurement.binning.bins();
    let physical = abscissae(kinematics);
    let numbers = || {
        (
            "bin",
            (1..=rows.len())
                .map(|number| Interval::new(number as f64 - 0.5, number as f64 + 0.5))
                .collect(),
        )
    };
    let (x_name, ranges): (_, Vec<Interval>) = physical.clone().unwrap_or_else(numbers);
    let caption = |row: usize| match kinematics[row].extent(&Variable::Q2) {
        Some(q2) if physical.is_some() => format!("Q² {q2} GeV²"),
        _ => String::new(),
    };
    let start = |row: usize| contents.prediction.bins[measurement.bins.start + row].sigma.value;
    let theory = |row: usize| {
        fitted(contents).map_or(start(row), |report| report.sigmas[measurement.bins.start + row])
    };
    let bar = |row: usize| {
        let Datum { sigma, correction, statistical, uncorrelated, .. } = &rows[row];
        let Interval { min, max } = ranges[row];
        let x = if physical.is_some() { (min * max).sqrt() } else { (min + max) / 2.0 };
        let ratio = sigma / (correction * theory(row));
        Bar {
            at: (x, ratio),
            across: (min, max),
            error: ratio * rows[row].total_error(),
            inner: ratio * statistical.hypot(*uncorrelated),
        }
    };
    let mut groups: Vec<(String, Vec<usize>)> = Vec::new();
    for (row, caption) in (0..rows.len()).map(|row| (row, caption(row))) {
        match groups.iter_mut().find(|(known, _)| *known == caption) {
            Some((_, members)) => members.push(row),
            None => groups.push((caption, vec![row])),
        }
    }
    let columns = match groups.len() {
        count @ ..=3 => count,
        4 => 2,
        5..=6 | 9 => 3,
        7..=16 => 4,
        _ => 6,
    };
    let (width, height) = [(620.0, 360.0), (320.0, 240.0), (250.0, 210.0), (200.0, 180.0)]
        .get(columns - 1)
        .copied()
        .unwrap_or((170.0, 130.0));
    // The panels of a row share their y axis.
    let y_axis = |in_row: &[(String, Vec<usize>)]| {
        let bars = in_row.iter().flat_map(|(_, members)| members).map(|&row| bar(row));
        roomy(
            bars.flat_map(|bar| [bar.at.1 - bar.error, bar.at.1 + bar.error])
                .chain([1.0])
                .map(|ratio| ratio.clamp(0.0, 3.0)),
            0.25,
        )
    };
    let y_axes: Vec<Axis> = groups.chunks(columns).map(y_axis).collect();
    let panel = |(index, (caption, members)): (usize, (String, Vec<usize>))| {
        let (off, used): (Vec<usize>, _) = members
            .iter()
            .partition(|&row| session.setup.excluded.contains(&(measurement.bins.start + row)));
        let steps = members.iter().flat_map(|&row| {
            [ranges[row].min, ranges[row].max].map(|x| (x, start(row) / theory(row)))
        });
        let mut layers = vec![Mark::Level(1.0).layer(BLUE, "")];
        layers.extend(fitted(contents).map(|_| Mark::Dashed(steps.collect()).layer(RED, "start")));
        for (rows, colour, legend) in
            [(off, GREY, "not fitted"), (used, BLACK, "data; inner bars are uncorrelated")]
        {
            layers
                .extend((!rows.is_empty()).then(|| {
                    Mark::Bars(rows.into_iter().map(bar).collect()).layer(colour, legend)
                }));
        }
        Panel {
            caption,
            y: y_axes[index / columns],
            y_name: if index == 0 { "data / theory" } else { "" },
            height,
            layers,
        }
    };
    let ends = || ranges.iter().flat_map(|range| [range.min, range.max]);
    let x = if physical.is_some() {
        Axis::logarithmic(ends().flat_map(|end| [end / 1.25, end * 1.25]))
    } else {
        Axis::linear(ends())
    };
    let body = Body::Panels {
        x,
        x_name,
        columns,
        width,
        panels: groups.into_iter().enumerate().map(panel).collect(),
    };
    Some(Figure { title: measurement.name.clone(), subtitle: circumstances(contents), body })
}

fn convergence(&Contents { session, prediction, .. }: &Contents) -> Figure {
    let contour = &prediction.contour;
    let worst = prediction.worst_bin();
    let ends = || contour.points().iter().map(|point| point.z_end);
    let curve = |bin: usize| {
        Mark::Line(
            ends()
                .zip(prediction.bins[bin].partial_errors().map(|error| error.max(1e-13)))
                .collect(),
        )
    };
    let others = (0..prediction.bins.len()).step_by(prediction.bins.len().div_ceil(MOST_CURVES));
    let mut layers: Vec<_> = others.map(|bin| curve(bin).layer(GREY, "other bins")).collect();
    let sigma = prediction.bins[worst].sigma;
    layers.extend(
        (sigma.error > 0.0)
            .then(|| Mark::Level(sigma.relative_error()).layer(RED, "its Monte Carlo error")),
    );
    layers.push(curve(worst).layer(BLUE, "the worst bin"));
    let y = Axis::logarithmic([(prediction.inversion_error() / 300.0).clamp(1e-13, 1e-5), 200.0]);
    let panel = Panel {
        caption: session.bin(worst).kinematics.to_string(),
        y,
        y_name: "|partial sum / σ − 1|",
        height: 400.0,
        layers,
    };
    Figure {
        title: "Convergence of the inversion".to_owned(),
        subtitle: format!("{} moments: {}", contour.points().len(), contour.shape()),
        body: Body::Panels {
            x: Axis::logarithmic(ends().flat_map(|z| [z / 1.1, z * 1.1])),
            x_name: Z_MAX,
            columns: 1,
            width: 620.0,
            panels: vec![panel],
        },
    }
}

fn correlations(contents: &Contents) -> Option<Figure> {
    let report = contents.fit.filter(|report| report.free().len() > 1)?;
    let names = report.free().iter().map(|fitted| fitted.parameter.to_string()).collect();
    let body = Body::Correlations { names, matrix: report.correlations.clone()? };
    Some(Figure {
        title: "Correlations in per cent".to_owned(),
        subtitle: circumstances(contents),
        body,
    })
}
