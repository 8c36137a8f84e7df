//! An input that imitates densities which are known only in x, so that a fit can start from them.

use std::ops::Sub;

use nalgebra::{DMatrix, DVector};
use serde::Serialize;

use crate::qcd::{
    Component, Densities, DensityGrid, Flavours, Input, Monomial, Reference, Scheme, Species, Term,
    Thresholds, Unavailable, Z_MASS,
};

/// The polynomial has the powers ½, 1, … up to half of this.
const DEGREE: usize = 8;
const SAMPLES: usize = 80;
const X_RANGE: (f64, f64) = (1e-4, 0.8);
/// Where a density is below this share of its largest value, it is compared with that share.
const SMALL: f64 = 0.02;
/// The imitation is checked again after evolving to this μ².
pub const CHECK_SCALE2: f64 = 100.0;

/// The largest relative difference between an imitation and its original.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Mismatch {
    pub name: &'static str,
    /// At the input scale.
    pub input: f64,
    /// At [`CHECK_SCALE2`]. This includes what the set has beyond the input, such as charm of its own.
    pub evolved: f64,
}

/// For each of `values`, the size that a difference from it is divided by.
fn sizes(values: &[f64]) -> Vec<f64> {
    let least =
        SMALL * values.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
    values.iter().map(|value| value.abs().max(least)).collect()
}

/// The term with these powers that is nearest to `values`, and its sum of squares. The rest of a term
/// is linear.
fn with_powers(xs: &[f64], values: &[f64], [b, c]: [f64; 2], degree: usize) -> Option<(f64, Term)> {
    let sizes = sizes(values);
    let design = DMatrix::from_fn(xs.len(), degree + 1, |i, k| {
        xs[i].powf(b + 0.5 * k as f64) * (1.0 - xs[i]).powf(c) / sizes[i]
    });
    let target = DVector::from_fn(xs.len(), |i, _| values[i] / sizes[i]);
    let (q, r) = design.clone().qr().unpack();
    let solution = r.solve_upper_triangular(&q.tr_mul(&target))?;
    let poly = (1..=degree)
        .map(|k| Monomial { power: 0.5 * k as f64, coefficient: solution[k] / solution[0] });
    let term = Term { a: solution[0], b, c, poly: poly.collect() };
    let is_usable = term.poly.iter().all(|monomial| monomial.coefficient.abs() < 1e6);
    is_usable.then(|| ((design * solution - target).norm_squared(), term))
}

/// The term that is nearest to `values`. Its powers b and c are searched for on ever finer grids. The
/// first searches allow only a short polynomial, so that a, b and c keep their usual meaning. For a
/// valence quark b stays positive, so that the number of quarks is finite.
fn nearest_term(xs: &[f64], values: &[f64], is_valence: bool) -> Option<Term> {
    let lowest = if is_valence { 0.2 } else { -0.6 };
    let mut middle = [if is_valence { 0.8 } else { 0.0 }, 7.0];
    let mut best = None::<(f64, Term)>;
    for (step, degree) in [(1.0, 1), (0.25, 2), (0.1, DEGREE), (0.03, DEGREE)] {
        let offsets = (-4..=4).flat_map(|i| {
            (-4..=4).map(move |j| (0.15 * step * f64::from(i), 1.5 * step * f64::from(j)))
        });
        let tried = offsets.filter_map(|(db, dc)| {
            with_powers(
                xs,
                values,
                [f64::max(middle[0] + db, lowest), f64::max(middle[1] + dc, 1.0)],
                degree,
            )
        });
        best = tried.chain(best).min_by(|a, b| a.0.total_cmp(&b.0));
        middle = best.as_ref().map_or(middle, |(_, term)| [term.b, term.c]);
    }
    best.map(|(_, term)| term)
}

/// The input begins at the charm's mass, or at the grid's lowest scale if that is higher.
pub fn imitate(
    grid: &DensityGrid,
    scheme: Scheme,
) -> Result<(Densities, Vec<Mismatch>), Unavailable> {
    let scale2 = grid.masses.charm.powi(2).min(4.0).max(grid.lowest_scale2());
    let odds = |x: f64| (x / (1.0 - x)).ln();
    let from = odds(X_RANGE.0.max(grid.x_range().min));
    let to = odds(X_RANGE.1);
    let xs: Vec<f64> = (0..=SAMPLES)
        .map(|k| 1.0 / (1.0 + (-from - (to - from) * k as f64 / SAMPLES as f64).exp()))
        .collect();
    let original =
        |scale2| xs.iter().map(|&x| grid.values(x, scale2)).collect::<Result<Vec<_>, _>>();
    // An input on a step of the densities is the value below it, where a set may have none. So the set
    // is read just above, and the step is subtracted.
    let is_on_step = Thresholds::have_steps(scheme.order)
        && (scale2 / grid.masses.charm.powi(2) - 1.0).abs() <= Thresholds::ROUNDING;
    let margin = if is_on_step { 10.0 * Thresholds::ROUNDING } else { 0.0 };
    let [below2, above2] = [scale2 * (1.0 - margin), scale2 * (1.0 + margin)];
    let at_input = original(above2)?;
    let evolved = original(CHECK_SCALE2.max(scale2))?;
    let of = |species: Species, all: &[Flavours<f64>]| {
        all.iter().map(|partons| species.of(partons)).collect::<Vec<_>>()
    };
    let terms = |component: Component, target: &[Flavours<f64>]| {
        let values = match component {
            Component::Strange => target
                .iter()
                .map(|partons| 0.5 * partons.plus[crate::qcd::Quark::Strange])
                .collect(),
            _ => of(Species::ALL[component as usize], target),
        };
        nearest_term(&xs, &values, matches!(component, Component::UValence | Component::DValence))
            .into_iter()
            .collect()
    };
    let alpha_s = Reference { value: grid.alpha_s(Z_MASS * Z_MASS)?, scale2: Z_MASS * Z_MASS };
    let nearest = |target: &[Flavours<f64>]| {
        let [gluon, u_valence, d_valence, u_bar, d_bar, strange] =
            Component::ALL.map(|component| terms(component, target));
        let masses = grid.masses;
        let input =
            Input { scale2, alpha_s, masses, gluon, u_valence, d_valence, u_bar, d_bar, strange };
        Densities::evolved(input, scheme)
    };
    let mut densities = nearest(&at_input);
    // The step is a few per cent, so each round leaves that share of the error.
    for _ in 0..if is_on_step { 2 } else { 0 } {
        let sides = densities.values(&xs, &[below2, above2])?;
        let without_step = |(theirs, sides): (&Flavours<f64>, &Vec<Flavours<f64>>)| {
            theirs.zip(&sides[1].zip(&sides[0], f64::sub), f64::sub)
        };
        densities = nearest(&at_input.iter().zip(&sides).map(without_step).collect::<Vec<_>>());
    }
    let ours = densities.values(&xs, &[above2, CHECK_SCALE2.max(scale2)])?;
    let mismatch = |&species: &Species| {
        let [input, evolved] = [(0, &at_input), (1, &evolved)].map(|(scale, theirs)| {
            let theirs = of(species, theirs);
            let differences = ours
                .iter()
                .zip(&theirs)
                .zip(sizes(&theirs))
                .map(|((ours, theirs), size)| (species.of(&ours[scale]) - theirs).abs() / size);
            differences.fold(0.0, f64::max)
        });
        Mismatch { name: species.name(), input, evolved }
    };
    let mismatches = Species::ALL[..Component::ALL.len()].iter().map(mismatch).collect();
    Ok((densities, mismatches))
}
