//! From a session as it is written to one that can be used.

use std::path::Path;

use super::lines::Lines;
use super::measurement::{Context, check_alpha_em};
use super::{Measurement, Session, densities, syntax};
use crate::dis::Stream;
use crate::error::{Error, Result};
use crate::fit::Parameter;
use crate::mellin::Shape;
use crate::qcd::Input;
use crate::run::Physics;
use crate::table::{ContourChoice, Layout, ScaleFactors, Theory};
use crate::text::{Source, suggestion};

const MOST_BINS: usize = 3000;
const MOST_STREAMS: usize = 30_000;
/// About 2 GB in all sub-tables together.
const MOST_CELLS: usize = 1_200_000;
const MOST_MOMENTS: usize = 2000;

pub fn validate(
    file: syntax::Session,
    source: Source,
    lines: Lines,
    argument: &Path,
    directory: Option<&Path>,
) -> Result<Session> {
    let order = file.theory.order;
    lines.require_in(file.theory.flavours, 3..=6, "theory.flavours")?;
    check_alpha_em(file.theory.alpha_em, "theory.alpha_em", &lines)?;
    let precision = file.run.precision;
    let (problem, cure) =
        (format!("{precision:?} is out of range"), "give a fraction: 0.005 is half a per cent");
    lines.require(0.0 < precision && precision < 1.0, "run.precision", problem, cure)?;
    let (densities, densities_name) = densities::validate(file.densities, order, &lines)?;
    lines.require_in(file.fit.band_scale2, 0.01..=1e12, "fit.band_scale2")?;
    densities.alpha_s(file.fit.band_scale2).map_err(|pole| {
        Error::bad_input(lines.place("fit.band_scale2"), pole, "choose a larger scale")
    })?;

    let mut physics = Physics { order, measurements: Vec::new() };
    let (mut measurements, mut warnings) = (Vec::<Measurement>::new(), Vec::new());
    for (number, syntax::Measurement::Jets(jets)) in file.measurements.into_iter().enumerate() {
        let context = Context {
            lines: &lines,
            theory: file.theory,
            densities: &densities,
            directory,
            number,
        };
        let checked = context.validate(jets)?;
        lines.require(
            measurements.iter().all(|other| other.name != checked.name),
            &format!("measurements[{number}].name"),
            format!("two measurements are called `{}`", checked.name),
            "give each a name of its own",
        )?;
        let bins = physics.bins()..physics.bins() + checked.process.bins.len();
        let problem = format!("the session has more than {MOST_BINS} bins");
        lines.require(
            bins.end <= MOST_BINS,
            &format!("measurements[{number}].bins"),
            problem,
            "split it",
        )?;
        warnings.extend(checked.data.iter().flat_map(|table| table.warnings.clone()));
        measurements.push(Measurement { name: checked.name, data: checked.data, bins });
        physics.measurements.push(checked.process);
        warnings.extend(checked.warning);
    }
    let streams = physics.measurements.iter().flat_map(|process| Stream::covering(process, order));
    lines.require(
        streams.take(MOST_STREAMS + 1).count() <= MOST_STREAMS
            && Layout::new(&physics.measurements, &densities.thresholds2()).cells() <= MOST_CELLS,
        "measurements",
        format!(
            "the bins need more than {MOST_STREAMS} regions of phase space or {MOST_CELLS} nodes"
        ),
        "use fewer distinct bin edges, or split the session",
    )?;

    let session = Session {
        argument: argument.display().to_string(),
        name: argument.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        title: file.title,
        physics,
        measurements,
        contour: contour(file.contour, &lines)?,
        precision,
        seed: file.run.seed,
        free: parameters(&file.fit.free, densities.input(), &lines)?,
        band_scale2: file.fit.band_scale2,
        theory: Theory { order, densities, factors: ScaleFactors::CENTRAL },
        densities_name,
        warnings,
        source,
        lines,
    };
    contour_clears_poles(&session)?;
    Ok(session)
}

fn contour(written: syntax::Contour, lines: &Lines) -> Result<ContourChoice> {
    let shape = match written {
        syntax::Contour::Auto => return Ok(ContourChoice::Auto),
        syntax::Contour::Ray(ray) => {
            lines.require_in(ray.phi, 90.0..=170.0, "contour.phi")?;
            lines.require(
                ray.edges.len() >= 2
                    && ray.edges[0] == 0.0
                    && ray.edges.is_sorted_by(|a, b| a < b)
                    && ray.edges.iter().all(|&z| z <= 1e5),
                "contour.edges",
                "the edges do not rise from 0 to at most 100000",
                "write them as in [0, 1, 3, 6, 9]",
            )?;
            lines.require_in(
                ray.points,
                1..=MOST_MOMENTS / (ray.edges.len() - 1),
                "contour.points",
            )?;
            Shape::Ray(ray)
        }
        syntax::Contour::Hyperbola(hyperbola) => {
            lines.require_in(hyperbola.mu, 0.01..=100.0, "contour.mu")?;
            lines.require_in(hyperbola.alpha, 0.0..=1.4, "contour.alpha")?;
            lines.require_in(hyperbola.t_max, 0.01..=12.0, "contour.t_max")?;
            lines.require_in(hyperbola.points, 1..=MOST_MOMENTS, "contour.points")?;
            Shape::Hyperbola(hyperbola)
        }
    };
    lines.require_in(shape.c(), -20.0..=20.0, "contour.c")?;
    Ok(ContourChoice::Given(shape))
}

pub fn contour_clears_poles(session: &Session) -> Result<()> {
    let ContourChoice::Given(shape) = &session.contour else { return Ok(()) };
    let pole = session.theory.densities.rightmost_pole();
    session.lines.require(
        shape.c() > pole,
        "contour.c",
        format!(
            "the contour passes at c = {}, left of the densities' pole at n = {pole:.4}",
            shape.c()
        ),
        &format!("raise c to about {:.1}, or use contour: Auto", pole + 0.8),
    )
}

fn parameters(names: &[String], input: &Input, lines: &Lines) -> Result<Vec<Parameter>> {
    let mut free = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let path = format!("fit.free[{index}]");
        let Some(parameter) = Parameter::named(name, input) else {
            let known: Vec<String> =
                Parameter::all(input).iter().map(Parameter::to_string).collect();
            let problem = format!("`{name}` is not a parameter that can be fitted");
            return Err(Error::bad_input(lines.place(&path), problem, suggestion(name, &known)));
        };
        lines.require(
            !free.contains(&parameter),
            &path,
            format!("`{name}` stands twice"),
            "remove one",
        )?;
        free.push(parameter);
    }
    Ok(free)
}
