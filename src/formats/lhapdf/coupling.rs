//! A set's own αs as values on knots, from each of the three kinds that LHAPDF offers: a list
//! (`ipol`), the renormalisation group equation (`ode`), or its expanded solution (`analytic`).

use super::Metadata;
use super::running::{Point, ROUNDING, Running, knots, listed_scales2};
use crate::error::{Diagnostic, Result};
use crate::numerics::interval::Interval;
use crate::qcd::CouplingBlock;
use crate::text::number::{label, significant};

/// αs over `range`, the values of μ² that the densities cover, or down to its Landau pole.
pub fn blocks(
    metadata: &Metadata,
    range: Interval,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<CouplingBlock>> {
    let kind = metadata.word("AlphaS_Type").unwrap_or_default();
    let mut points = match kind.as_str() {
        "ipol" => listed(metadata)?,
        "ode" => Running::new(metadata, warnings)?.solved(metadata, range)?,
        "analytic" => Running::new(metadata, warnings)?.expanded(metadata, range)?,
        _ => {
            return Err(metadata.error("AlphaS_Type", "is unknown", "write ipol, ode or analytic"));
        }
    };
    let has_pole = drop_landau_pole(&mut points);
    let mut blocks = split_at_thresholds(&points).ok_or_else(|| {
        if kind == "ipol" || kind == "ode" && !has_pole {
            metadata.error(
                "AlphaS_Qs",
                "is not in ascending order",
                "give two or more positive values",
            )
        } else {
            let problem = "gives an αs without a value in the set's range of Q";
            metadata.error("AlphaS_Type", problem, "check AlphaS_MZ and the values of Λ")
        }
    })?;
    let range = if has_pole { Interval::new(points[0].scale2, range.max) } else { range };
    let covered = Interval::new(points[0].scale2, points[points.len() - 1].scale2);
    let warning = mismatched_scales(metadata, covered, range);
    warnings
        .extend(warning.or_else(|| mismatched_value(metadata, &blocks).filter(|_| kind == "ipol")));
    extrapolate(&mut blocks, range);
    Ok(blocks)
}

fn is_coupling(value: f64) -> bool {
    (1e-4..100.0).contains(&value)
}

fn listed(metadata: &Metadata) -> Result<Vec<Point>> {
    let scales2 = listed_scales2(metadata)?;
    let values = metadata.numbers("AlphaS_Vals")?;
    // The first values may lie at the Landau pole, for which sets write 0 or a huge number.
    let mut above_pole = values.iter().skip_while(|&&value| !is_coupling(value)).peekable();
    let are_couplings = above_pole.peek().is_some() && above_pole.all(|&value| is_coupling(value));
    if scales2.len() != values.len() || !are_couplings {
        let cure = "give one positive value for each Q";
        return Err(metadata.error("AlphaS_Vals", "does not go with `AlphaS_Qs`", cure));
    }
    Ok(scales2.into_iter().zip(values).map(|(scale2, alpha_s)| Point { scale2, alpha_s }).collect())
}

/// Removes the points up to the last one without a value. Gives whether there were any.
fn drop_landau_pole(points: &mut Vec<Point>) -> bool {
    let pole = points.iter().rposition(|point| !is_coupling(point.alpha_s));
    pole.map(|last| points.drain(..=last)).is_some()
}

/// A scale that stands twice ends one block and begins the next. None unless the scales ascend.
fn split_at_thresholds(points: &[Point]) -> Option<Vec<CouplingBlock>> {
    let block = |points: &[Point]| {
        let scales2: Vec<f64> = points.iter().map(|point| point.scale2).collect();
        let values = points.iter().map(|point| point.alpha_s).collect();
        Some(CouplingBlock { scale2: scales2.try_into().ok()?, values })
    };
    let parts = points.chunk_by(|a, b| a.scale2 != b.scale2).filter(|part| part.len() > 1);
    parts.map(block).collect::<Option<Vec<_>>>().filter(|blocks| !blocks.is_empty())
}

/// A warning if the list of scales does not cover `range`, or seems to hold Q² in place of Q.
fn mismatched_scales(
    metadata: &Metadata,
    covered: Interval,
    range: Interval,
) -> Option<Diagnostic> {
    const TOLERANCE: f64 = 1.01;
    let is_short = covered.min > TOLERANCE * range.min || TOLERANCE * covered.max < range.max;
    let is_near = |a: f64, b: f64| (a / b).ln().abs() < TOLERANCE.ln();
    let is_squared = is_near(covered.max.sqrt(), range.max)
        && is_near(covered.min.sqrt(), range.min)
        && !is_near(covered.max, range.max);
    let shown =
        |range: Interval| format!("{} to {} GeV", label(range.min.sqrt()), label(range.max.sqrt()));
    let problem = format!("spans {}, but the densities span Q = {}", shown(covered), shown(range));
    let cure = if is_squared {
        "it seems to hold Q², which makes αs wrong at every scale; write Q, in GeV"
    } else {
        "check that it holds Q and not Q²; as in LHAPDF, αs is a power of Q below the list and constant above it"
    };
    (is_short || is_squared).then(|| metadata.warning("AlphaS_Qs", problem, cure))
}

/// A warning if the list contradicts `AlphaS_MZ`.
fn mismatched_value(metadata: &Metadata, blocks: &[CouplingBlock]) -> Option<Diagnostic> {
    // This allows for a coarse list.
    const TOLERANCE: f64 = 0.03;
    let stated = metadata.number("AlphaS_MZ").ok()?.filter(|&value| is_coupling(value))?;
    let mass2 = metadata.number("MZ").ok()??.powi(2);
    let listed = blocks.iter().find(|block| block.scale2.range().contains(mass2))?.alpha_s(mass2);
    ((listed / stated - 1.0).abs() > TOLERANCE).then(|| {
        metadata.warning(
            "AlphaS_MZ",
            format!("is {stated}, but the list of values gives {}", significant(listed, 4)),
            "as in LHAPDF, the list is used; check that AlphaS_Qs holds Q and not Q²",
        )
    })
}

/// Extends `blocks` over `range` as LHAPDF does: downwards with the power of μ² that passes through
/// the first two knots, and upwards with a constant.
fn extrapolate(blocks: &mut Vec<CouplingBlock>, range: Interval) {
    let tabulated = |range: Interval, alpha_s: &dyn Fn(f64) -> f64| {
        let point = |scale2| Point { scale2, alpha_s: alpha_s(scale2) };
        let mut points: Vec<Point> = knots(range).map(point).collect();
        drop_landau_pole(&mut points);
        split_at_thresholds(&points).unwrap_or_default()
    };
    let first = &blocks[0];
    let scales2 = first.scale2.values();
    if range.min < (1.0 - ROUNDING) * scales2[0] {
        let power = (first.values[1] / first.values[0]).ln() / (scales2[1] / scales2[0]).ln();
        let alpha_s = |scale2: f64| first.values[0] * (scale2 / scales2[0]).powf(power);
        let below = tabulated(Interval::new(range.min, scales2[0]), &alpha_s);
        blocks.splice(..0, below);
    }
    let last = &blocks[blocks.len() - 1];
    let highest2 = last.scale2.range().max;
    let value = last.values[last.values.len() - 1];
    if range.max > (1.0 + ROUNDING) * highest2 {
        blocks.extend(tabulated(Interval::new(highest2, range.max), &|_| value));
    }
}
