//! A member's file: a head in YAML, and then blocks, each ended by `---`.

use super::{Metadata, coupling};
use crate::error::{Error, Result};
use crate::qcd::{Block, Grid, Knots, Masses};
use crate::text::Source;

/// A line's number and its text.
type Line<'a> = (usize, &'a str);

/// `metadata` is the set's.
pub fn parse(name: String, metadata: Metadata, source: &Source) -> Result<Grid> {
    let all: Vec<Line> = (1..).zip(source.text.lines().map(str::trim)).collect();
    let head = all.iter().skip(1).position(|line| line.1 == "---").map_or(0, |index| index + 1);
    let head_text: String = source.text.split_inclusive('\n').take(head).collect();
    let metadata = metadata.with(&Source::new(&source.name, &head_text))?;
    for (key, known, cure) in [
        ("Format", &["lhagrid1"][..], "only lhagrid1 is read"),
        (
            "Interpolator",
            &["logcubic", "logbicubic"],
            "only LHAPDF's usual interpolation, logcubic, is offered",
        ),
        ("Particle", &["2212"], "use a set for the proton, 2212"),
    ] {
        if let Some(word) = metadata.word(key).filter(|word| !known.contains(&word.as_str())) {
            return Err(metadata.error(key, format!("is {word}"), cure));
        }
    }
    let body: Vec<Line> = all[head..]
        .iter()
        .copied()
        .filter(|(_, text)| !text.is_empty() && !text.starts_with('#'))
        .collect();
    let mut blocks: Vec<Block> = Vec::new();
    for lines in body.split(|line| line.1 == "---").filter(|lines| !lines.is_empty()) {
        let block = block(source, lines)?;
        if blocks.last().is_some_and(|last| {
            (block.scale2.range().min / last.scale2.range().max - 1.0).abs() > 1e-4
        }) {
            return Err(Error::bad_input(
                source.place(lines[1].0),
                "this block does not begin at the Q where the last one ends",
                INCOMPLETE,
            ));
        }
        blocks.push(block);
    }
    let (Some(first), Some(last), Some((_, "---"))) = (blocks.first(), blocks.last(), body.last())
    else {
        return Err(Error::bad_input(
            source.place(all.len()),
            "the file does not end with a block and ---",
            INCOMPLETE,
        ));
    };
    let scale2 = first.scale2.range().hull(last.scale2.range());
    let (masses, flavours) =
        (masses(&metadata)?, metadata.number("NumFlavors")?.unwrap_or(5u8).clamp(3, 6));
    let is_fixed = metadata.word("FlavorScheme").is_some_and(|scheme| scheme == "fixed");
    let floor = match metadata.number("ForcePositive")? {
        Some(1u8) => Some(0.0),
        Some(2) => Some(1e-10),
        _ => None,
    };
    let masses = Masses { top: masses.top.filter(|_| flavours == 6), ..masses };
    let flavours = (if is_fixed { flavours } else { 3 }, flavours);
    Ok(Grid {
        name,
        coupling: coupling::blocks(&metadata, masses, flavours, scale2)?,
        masses,
        flavours,
        floor,
        blocks,
    })
}

const INCOMPLETE: &str = "the file is damaged or incomplete; fetch the set again";

/// Where the quarks become active.
fn masses(metadata: &Metadata) -> Result<Masses> {
    let of = |quark: &str| {
        Result::Ok(
            metadata
                .number(&format!("Threshold{quark}"))?
                .or(metadata.number::<f64>(&format!("M{quark}"))?),
        )
    };
    let usual = Masses::default();
    let masses = Masses {
        charm: of("Charm")?.unwrap_or(usual.charm),
        bottom: of("Bottom")?.unwrap_or(usual.bottom),
        top: of("Top")?,
    };
    if !(0.1 < masses.charm
        && masses.charm <= masses.bottom
        && masses.top.is_none_or(|top| masses.bottom <= top))
    {
        return Err(metadata.error(
            "MCharm",
            "and the other masses are not in ascending order",
            "give them in GeV",
        ));
    }
    Ok(masses)
}

/// The knots in x, those in Q, the partons, and then one line for each x and each Q.
fn block(source: &Source, lines: &[Line]) -> Result<Block> {
    let refuse =
        |line: usize, problem: String| Error::bad_input(source.place(line), problem, INCOMPLETE);
    let numbers = |&(line, text): &Line| -> Result<Vec<f64>> {
        let number =
            |word: &str| crate::data::parse_number(word, false).filter(|value| value.abs() < 1e100);
        text.split_whitespace()
            .map(|word| {
                number(word).ok_or_else(|| refuse(line, format!("`{word:.40}` is not a number")))
            })
            .collect()
    };
    let [x, q, partons, rows @ ..] = lines else {
        return Err(refuse(lines[0].0, "the block ends before its values".to_owned()));
    };
    let knots = |line: &Line, power: i32| {
        let values: Vec<f64> =
            numbers(line)?.iter().map(|value| value.abs().powi(power).copysign(*value)).collect();
        Knots::try_from(values).map_err(|problem| refuse(line.0, problem.to_owned()))
    };
    let (x, scale2) = (knots(x, 1)?, knots(q, 2)?);
    let partons: Vec<i32> = numbers(partons)?.into_iter().map(|number| number as i32).collect();
    if rows.len() != x.count() * scale2.count() {
        let problem = format!(
            "the block has {} rows, but {} knots in x and {} in Q",
            rows.len(),
            x.count(),
            scale2.count()
        );
        return Err(refuse(lines[lines.len() - 1].0, problem));
    }
    let mut values = Vec::new();
    for row in rows {
        let own = numbers(row)?;
        if own.len() != partons.len() {
            return Err(refuse(
                row.0,
                format!("the row has {} values for {} partons", own.len(), partons.len()),
            ));
        }
        values.extend(own);
    }
    Ok(Block { x, scale2, partons, values })
}
