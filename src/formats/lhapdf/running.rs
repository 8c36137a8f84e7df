//! αs of the kinds `ode` and `analytic`: which of a set's keys count, and where the flavours change.

use super::Metadata;
use super::beta::{LARGEST_COUPLING, Loops};
use super::keys::QUARKS;
use crate::error::{Diagnostic, Result};
use crate::numerics::interval::Interval;

/// For a coupling that is computed. Interpolation between them is then good to 1e-7.
const KNOTS_PER_BLOCK: u16 = 400;
/// Files round their scales, so values of Q² that differ by less than this, relatively, are equal.
pub const ROUNDING: f64 = 1e-6;

/// A value of αs at a value of μ².
#[derive(Clone, Copy)]
pub struct Point {
    pub scale2: f64,
    pub alpha_s: f64,
}

/// `AlphaS_Qs`, squared. A negative Q keeps its sign, so that it is refused as a knot.
pub fn listed_scales2(metadata: &Metadata) -> Result<Vec<f64>> {
    Ok(metadata.numbers("AlphaS_Qs")?.iter().map(|scale| scale * scale.abs()).collect())
}

/// Values of μ² from one end of `range` to the other. They crowd at the lower end, where αs bends most.
pub fn knots(range: Interval) -> impl Iterator<Item = f64> {
    let knot = move |index: u16| {
        let position = f64::from(index) / f64::from(KNOTS_PER_BLOCK);
        range.min * (range.max / range.min).powf(position * position)
    };
    (0..KNOTS_PER_BLOCK).map(knot).chain([range.max])
}

/// What the kinds `ode` and `analytic` share.
pub struct Running {
    loops: Loops,
    is_fixed: bool,
    most_flavours: u8,
    /// In GeV², for each of [`QUARKS`].
    masses2: [f64; 6],
    thresholds2: [f64; 6],
}

/// The squares of the values of the keys that begin with `prefix` and end with a quark's name.
/// LHAPDF takes them only if all six are there.
fn quark_scales2(
    metadata: &Metadata,
    prefix: &str,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<[f64; 6]>> {
    let keys = QUARKS.map(|quark| format!("{prefix}{quark}"));
    if !keys.iter().all(|key| metadata.has(key)) {
        let problem = "is not used for αs: as in LHAPDF, it counts only if all six quarks have one";
        let cure = format!("give each of {}", keys.join(", "));
        let given = keys.iter().find(|key| metadata.has(key));
        warnings.extend(given.map(|key| metadata.warning(key, problem, cure)));
        return Ok(None);
    }
    let mut scales2 = [0.0; 6];
    for (scale2, key) in scales2.iter_mut().zip(&keys) {
        *scale2 = metadata.required(key)?.powi(2);
    }
    Ok(Some(scales2))
}

/// The value from which the equation is solved. `AlphaS_Reference` goes before `AlphaS_MZ`.
fn reference(metadata: &Metadata) -> Result<Point> {
    let own = ["AlphaS_MassReference", "AlphaS_Reference"];
    let [mass, value] =
        if own.iter().any(|key| metadata.has(key)) { own } else { ["MZ", "AlphaS_MZ"] };
    Ok(Point { scale2: metadata.required(mass)?.powi(2), alpha_s: metadata.required(value)? })
}

impl Running {
    /// Each key that begins with `AlphaS_` goes before the same key without that.
    pub fn new(metadata: &Metadata, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        // For these kinds LHAPDF counts loops, although its manual says that 0 is LO.
        let loops = metadata.count("AlphaS_OrderQCD")?.unwrap_or(Loops::MOST).min(Loops::MOST);
        if loops == 0 {
            let problem = "is 0, for which LHAPDF's αs is the same at every scale, and so is ours";
            warnings.push(metadata.warning(
                "AlphaS_OrderQCD",
                problem,
                "write the number of loops: 1 for LO",
            ));
        }
        let mut preferred = |prefix: &str| -> Result<Option<[f64; 6]>> {
            match quark_scales2(metadata, &format!("AlphaS_{prefix}"), warnings)? {
                None => quark_scales2(metadata, prefix, warnings),
                own => Ok(own),
            }
        };
        // Every mass has a default.
        let masses2 = preferred("M")?.unwrap_or_default();
        let thresholds2 = preferred("Threshold")?.unwrap_or(masses2);
        let scheme = metadata.word("AlphaS_FlavorScheme").or_else(|| metadata.word("FlavorScheme"));
        let most_flavours = match scheme.as_deref() {
            None | Some("fixed" | "variable") => {
                metadata.count("AlphaS_NumFlavors")?.or(metadata.count("NumFlavors")?)
            }
            Some(_) => None,
        };
        Ok(Self {
            loops: Loops(loops),
            is_fixed: scheme.as_deref() == Some("fixed"),
            most_flavours: most_flavours.unwrap_or(5u8).min(6),
            masses2,
            thresholds2,
        })
    }

    /// The number of the heaviest quark whose threshold is below `scale2`.
    fn flavours(&self, scale2: f64) -> u8 {
        if self.is_fixed {
            return self.most_flavours;
        }
        let heaviest = self.thresholds2.iter().rposition(|&threshold2| threshold2 < scale2);
        heaviest.map_or(0, |index| index as u8 + 1).min(self.most_flavours)
    }

    /// The parts of `range` with one number of flavours each, in ascending order.
    fn regions(&self, range: Interval) -> Vec<(Interval, u8)> {
        let is_crossed = |&at: &f64| self.flavours(at) != self.flavours(at.next_up());
        let parts = range.split(self.thresholds2.into_iter().filter(is_crossed));
        parts.into_iter().map(|part| (part, self.flavours(part.max))).collect()
    }

    /// Knots over `range`, each with its number of flavours. A threshold stands twice.
    fn knots(&self, range: Interval) -> Vec<(f64, u8)> {
        // A threshold that lies on an end of the range, but for rounding, makes no block.
        let is_wide = |(part, _): &(Interval, u8)| part.max > (1.0 + ROUNDING) * part.min;
        let regions = self.regions(range).into_iter().filter(is_wide);
        regions.flat_map(|(part, flavours)| knots(part).map(move |knot| (knot, flavours))).collect()
    }

    /// αs at `scale2` with `flavours`, from its value at `start`. It is continuous at a threshold
    /// unless `has_step` holds for that μ². None beyond the Landau pole.
    fn evolve(
        &self,
        start: Point,
        (scale2, flavours): (f64, u8),
        has_step: impl Fn(f64) -> bool,
    ) -> Option<f64> {
        let Point { scale2: mut now2, mut alpha_s } = start;
        let mut active = self.flavours(now2);
        while active != flavours {
            let next = if flavours > active { active + 1 } else { active - 1 };
            let light = active.min(next);
            // The quarks count from 1, so this is the index of the first one that is not light.
            let heavy = usize::from(light);
            let threshold2 =
                self.thresholds2[heavy..].iter().copied().fold(f64::INFINITY, f64::min);
            alpha_s = self.loops.run(alpha_s, active, now2, threshold2)?;
            if has_step(threshold2) {
                let log = (threshold2 / self.masses2[heavy]).ln();
                let ratio = |above: f64| self.loops.decoupling(above, light, log);
                alpha_s = if next < active {
                    alpha_s * ratio(alpha_s)
                } else {
                    (0..8).fold(alpha_s, |above, _| alpha_s / ratio(above))
                };
            }
            (now2, active) = (threshold2, next);
        }
        self.loops.run(alpha_s, active, now2, scale2)
    }

    /// The kind `ode`. If the set lists `AlphaS_Qs`, LHAPDF solves the equation only at these and
    /// interpolates, with a step only at a threshold that stands twice in the list.
    pub fn solved(&self, metadata: &Metadata, range: Interval) -> Result<Vec<Point>> {
        let start = reference(metadata)?;
        let z_mass2 = metadata.required("MZ")?.powi(2);
        let mut listed = listed_scales2(metadata)?;
        if listed.last().is_some_and(|&last| last < z_mass2) {
            listed.push(z_mass2);
        }
        let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < ROUNDING;
        let repeated: Vec<f64> =
            listed.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        let has_step =
            |at: f64| listed.is_empty() || repeated.iter().any(|&knot| is_near(knot, at));
        let with_flavours = |(index, &scale2): (usize, &f64)| {
            let is_second = index > 0 && listed[index - 1] == scale2;
            let side = if is_second { 1.0 + ROUNDING } else { 1.0 - ROUNDING };
            (scale2, self.flavours(side * scale2))
        };
        let knots = if listed.is_empty() {
            self.knots(range)
        } else {
            listed.iter().enumerate().map(with_flavours).collect()
        };
        let point = |knot: (f64, u8)| Point {
            scale2: knot.0,
            alpha_s: self.evolve(start, knot, has_step).unwrap_or(f64::NAN),
        };
        Ok(knots.into_iter().map(point).collect())
    }

    /// The kind `analytic`. The number of flavours stays among those that have a Λ.
    pub fn expanded(&self, metadata: &Metadata, range: Interval) -> Result<Vec<Point>> {
        /// LHAPDF's value with no loops, whatever `AlphaS_MZ` says.
        const CONSTANT: f64 = 0.118;
        let mut lambdas = Vec::new();
        for flavours in 3..=5u8 {
            let lambda = metadata.number(&format!("AlphaS_Lambda{flavours}"))?;
            lambdas.extend(lambda.map(|lambda| (flavours, lambda)));
        }
        let missing = || {
            let key = format!("AlphaS_Lambda{}", self.most_flavours.clamp(3, 5));
            let cure = "add it, or give another AlphaS_Type: without one, LHAPDF takes analytic";
            metadata.error(&key, "is missing", cure)
        };
        let (&(fewest, _), &(most, _)) = lambdas.first().zip(lambdas.last()).ok_or_else(missing)?;
        let point = |(scale2, active): (f64, u8)| {
            let flavours = if self.is_fixed {
                active
            } else {
                active.clamp(fewest, most).min(self.most_flavours)
            };
            // Where a Λ between two others is missing, the one for fewer flavours stands in.
            let serves = |own: u8| own == flavours || own < flavours && !self.is_fixed;
            let (_, lambda) = lambdas.iter().rfind(|&&(own, _)| serves(own)).ok_or_else(missing)?;
            let alpha_s = match self.loops {
                Loops(0) => CONSTANT,
                loops => loops.expanded(flavours, (scale2 / (lambda * lambda)).ln()),
            };
            Ok(Point {
                scale2,
                alpha_s: if alpha_s < LARGEST_COUPLING { alpha_s } else { f64::NAN },
            })
        };
        self.knots(range).into_iter().map(point).collect()
    }
}
