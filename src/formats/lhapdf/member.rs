//! A member's file: a head in YAML, and then blocks of values, each ended by `---`.

use super::{Metadata, blocks, coupling, keys};
use crate::error::{Diagnostic, Result};
use crate::qcd::{Block, DensityGrid, Interpolation, Masses, Parton};
use crate::text::Source;

/// In GeV: the threshold of a quark that never becomes active.
const NEVER_ACTIVE: f64 = 1e10;

pub struct Member {
    pub grid: DensityGrid,
    pub warnings: Vec<Diagnostic>,
}

/// `metadata` is the set's.
pub fn parse(name: String, metadata: Metadata, source: &Source) -> Result<Member> {
    // A first line of `---` begins the head and does not end it.
    let head_end = source.text.lines().skip(1).position(|line| line.trim() == "---");
    let head_lines = head_end.map_or(0, |index| index + 1);
    let head: String = source.text.split_inclusive('\n').take(head_lines).collect();
    let metadata = metadata.with_member(&Source::new(&source.name, &head))?;
    require_proton_on_a_grid(&metadata)?;
    let mut warnings = keys::warnings(&metadata);
    let blocks = blocks::parse(source, head_lines, &mut warnings)?;
    warnings.extend(disagreeing_partons(&metadata, &blocks[0]));
    let scale2 = blocks[0].scale2.range().hull(blocks[blocks.len() - 1].scale2.range());
    let most_flavours = metadata.count("NumFlavors")?.unwrap_or(5u8).clamp(3, 6);
    let is_fixed = metadata.word("FlavorScheme").is_some_and(|scheme| scheme == "fixed");
    let flavours = (if is_fixed { most_flavours } else { 3 }, most_flavours);
    let grid = DensityGrid {
        name,
        masses: thresholds(&metadata, flavours, &mut warnings)?,
        flavours,
        floor: floor(&metadata)?,
        interpolation: interpolation(&metadata)?,
        coupling: coupling::blocks(&metadata, scale2, &mut warnings)?,
        blocks,
    };
    Ok(Member { grid, warnings })
}

fn require_proton_on_a_grid(metadata: &Metadata) -> Result<()> {
    for (key, accepted, cure) in [
        ("Format", &["lhagrid1"][..], "only lhagrid1 is read"),
        ("Particle", &["2212", "proton"], "use a set for the proton, 2212"),
    ] {
        if let Some(word) = metadata.word(key).filter(|word| !accepted.contains(&word.as_str())) {
            return Err(metadata.error(key, format!("is {word}"), cure));
        }
    }
    Ok(())
}

fn interpolation(metadata: &Metadata) -> Result<Interpolation> {
    match metadata.word("Interpolator").unwrap_or_default().as_str() {
        "logcubic" | "logbicubic" => Ok(Interpolation::LogCubic),
        "log" => Ok(Interpolation::LogLinear),
        "cubic" => Ok(Interpolation::Cubic),
        "linear" => Ok(Interpolation::Linear),
        _ => Err(metadata.error(
            "Interpolator",
            "is unknown",
            "write logcubic, log, cubic or linear",
        )),
    }
}

/// The least value that a density may have.
fn floor(metadata: &Metadata) -> Result<Option<f64>> {
    match metadata.count("ForcePositive")? {
        None | Some(0u8) => Ok(None),
        Some(1) => Ok(Some(0.0)),
        Some(2) => Ok(Some(1e-10)),
        Some(_) => Err(metadata.error("ForcePositive", "is out of range", "write 0, 1 or 2")),
    }
}

/// A warning if `Flavors` lists other quarks and gluons than `block` has columns for.
fn disagreeing_partons(metadata: &Metadata, block: &Block) -> Option<Diagnostic> {
    let listed = metadata.numbers("Flavors").ok().filter(|listed| !listed.is_empty())?;
    let listed: Vec<_> =
        listed.iter().filter_map(|&number| Parton::numbered(number as i32)).collect();
    let present: Vec<_> = block.partons.iter().copied().filter_map(Parton::numbered).collect();
    let agree = listed.iter().all(|parton| present.contains(parton))
        && present.iter().all(|parton| listed.contains(parton));
    (!agree).then(|| {
        metadata.warning(
            "Flavors",
            format!("disagrees with the member's columns, which are {:?}", block.partons),
            "the columns are used, and other partons are zero",
        )
    })
}

/// The scales, in GeV, at which the heavy quarks become active. `flavours` are the fewest and the
/// most active quarks.
fn thresholds(
    metadata: &Metadata,
    (fewest, most): (u8, u8),
    warnings: &mut Vec<Diagnostic>,
) -> Result<Masses> {
    // Sets write anything, often 0, for a quark whose threshold they never cross.
    let mut threshold = |quark: &str, number: u8, usual: f64, least: f64| -> Result<f64> {
        let key = Some(format!("Threshold{quark}")).filter(|key| metadata.has(key));
        let key = key.unwrap_or_else(|| format!("M{quark}"));
        let is_crossed = fewest < number && number <= most;
        let written =
            if is_crossed { metadata.number(&key)? } else { metadata.number(&key).unwrap_or(None) };
        if let Some(mass) = written.filter(|&mass| mass >= least) {
            return Ok(mass);
        }
        let substitute = usual.max(least);
        if is_crossed {
            warnings.push(metadata.warning(
                &key,
                format!(
                    "is below {least} GeV, so the quark is taken to be active from {substitute} GeV"
                ),
                "give the masses in GeV, with 0.1 < charm < bottom < top",
            ));
        }
        Ok(substitute)
    };
    let charm = threshold("Charm", 4, 1.29, 0.1)?;
    let bottom = threshold("Bottom", 5, 4.19, charm)?;
    let top = threshold("Top", 6, 172.9, bottom)?;
    Ok(Masses {
        charm,
        bottom: if (fewest, most) == (3, 4) { NEVER_ACTIVE } else { bottom },
        top: (most == 6).then_some(top),
    })
}
