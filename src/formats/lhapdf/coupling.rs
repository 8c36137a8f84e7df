//! A set's own αs, in each of the three ways that LHAPDF offers, as values on knots.

use std::f64::consts::PI;

use super::Metadata;
use crate::error::Result;
use crate::interval::Interval;
use crate::qcd::{
    BetaFunction, Coupling, CouplingBlock, FlavourScheme, Knots, Masses, Order, Reference,
    Thresholds, Z_MASS,
};

/// For a coupling that a formula gives. Interpolation between them is then good to 1e-7.
const KNOTS_PER_BLOCK: u16 = 400;

/// `flavours` are the fewest and the most active quarks, and `scale2` is the range of the densities.
pub fn blocks(
    metadata: &Metadata,
    masses: Masses,
    flavours: (u8, u8),
    scale2: Interval,
) -> Result<Vec<CouplingBlock>> {
    let kind = metadata.word("AlphaS_Type").unwrap_or_default();
    if kind == "ipol" {
        return listed(metadata);
    }
    if !["ode", "analytic"].contains(&kind.as_str()) {
        return Err(metadata.error(
            "AlphaS_Type",
            "is missing or unknown",
            "write ipol, ode or analytic",
        ));
    }
    // For these two kinds, LHAPDF counts loops.
    let order = match metadata.required("AlphaS_OrderQCD")? {
        1u8 => Order::Leading,
        2 => Order::NextToLeading,
        loops => {
            let cure = "αs runs with one or two loops here; list it in AlphaS_Qs and AlphaS_Vals, with AlphaS_Type: ipol";
            return Err(metadata.error("AlphaS_OrderQCD", format!("asks for {loops} loops"), cure));
        }
    };
    let scheme = if flavours.0 == flavours.1 {
        FlavourScheme::Fixed(flavours.0)
    } else {
        FlavourScheme::Variable
    };
    let masses = Masses { bottom: if flavours.1 > 4 { masses.bottom } else { 1e100 }, ..masses };
    let thresholds = Thresholds::new(scheme, masses);
    let block = |range: Interval| {
        let position = |knot| f64::from(knot) / f64::from(KNOTS_PER_BLOCK);
        let knots = (0..=KNOTS_PER_BLOCK)
            .map(|knot| range.min * (range.max / range.min).powf(position(knot).powi(2)));
        let knots: Vec<f64> = knots.collect();
        let values: Option<Vec<f64>> = if kind == "ode" {
            let mass: f64 = metadata.number("MZ")?.unwrap_or(Z_MASS);
            let coupling = Coupling::new(
                Reference { value: metadata.required("AlphaS_MZ")?, scale2: mass * mass },
                order,
                &thresholds,
            );
            knots.iter().map(|&scale2| coupling.alpha_s(scale2).ok()).collect()
        } else {
            let active = thresholds.flavours(range.at(0.5));
            let lambda = |flavours: u8| metadata.number::<f64>(&format!("AlphaS_Lambda{flavours}"));
            // Without a Λ for this many quarks, LHAPDF takes the nearest one that there is.
            let nearest = (3..=active)
                .rev()
                .chain(active..=6)
                .find_map(|flavours| Some((flavours, lambda(flavours).transpose()?)));
            let (flavours, lambda) = nearest.ok_or_else(|| {
                metadata.error("AlphaS_Lambda5", "is missing", "add it to the .info file")
            })?;
            let (lambda, beta) = (lambda?, BetaFunction::new(order, flavours));
            Some(
                knots
                    .iter()
                    .map(|scale2| 4.0 * PI * beta.expanded((scale2 / (lambda * lambda)).ln()))
                    .collect(),
            )
        };
        let sound = values.filter(|values| is_coupling(values)).zip(Knots::try_from(knots).ok());
        sound.map(|(values, scale2)| CouplingBlock { scale2, values }).ok_or_else(|| {
            metadata.error(
                "AlphaS_Type",
                "gives an αs without a value in the set's range of Q",
                "check AlphaS_MZ and the values of Λ",
            )
        })
    };
    // A threshold that lies on an end of the range, but for rounding, makes no block.
    let inside = thresholds
        .scales2()
        .into_iter()
        .filter(|&at| 1.001 * scale2.min < at && 1.001 * at < scale2.max);
    scale2.split(inside).into_iter().map(block).collect()
}

fn is_coupling(values: &[f64]) -> bool {
    values.iter().all(|value| (1e-4..100.0).contains(value))
}

/// A value of Q that stands twice ends one block and begins the next.
fn listed(metadata: &Metadata) -> Result<Vec<CouplingBlock>> {
    let (scales, values) = (metadata.numbers("AlphaS_Qs")?, metadata.numbers("AlphaS_Vals")?);
    if scales.is_empty() || scales.len() != values.len() || !is_coupling(&values) {
        return Err(metadata.error(
            "AlphaS_Vals",
            "does not go with `AlphaS_Qs`",
            "give one positive value for each Q",
        ));
    }
    let pairs: Vec<(f64, f64)> = scales.iter().map(|scale| scale * scale).zip(values).collect();
    let block = |pairs: &[(f64, f64)]| {
        let (scales2, values): (Vec<f64>, _) = pairs.iter().copied().unzip();
        Some(CouplingBlock { scale2: scales2.try_into().ok()?, values })
    };
    let blocks: Option<Vec<_>> =
        pairs.chunk_by(|a, b| a.0 != b.0).filter(|pairs| pairs.len() > 1).map(block).collect();
    blocks.filter(|blocks| !blocks.is_empty()).ok_or_else(|| {
        metadata.error("AlphaS_Qs", "is not in ascending order", "give two or more positive values")
    })
}
