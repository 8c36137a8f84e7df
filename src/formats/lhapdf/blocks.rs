//! The values in a member's file.
//!
//! Each block has a line of knots in x, one of knots in Q and one of partons, and then a row of x·f
//! for each x and each Q, with Q running faster.

use std::collections::BTreeSet;

use crate::data::parse_number;
use crate::error::{Diagnostic, Error, Result};
use crate::qcd::{Block, Knots, Parton};
use crate::text::Source;

const INCOMPLETE: &str = "the file is damaged or incomplete; fetch the set again";
/// Two blocks adjoin if their ends in Q² differ by less than this, relatively.
const ROUNDING: f64 = 1e-4;
const GLUON: i32 = 21;

/// A line of the file that is neither empty nor a comment.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

/// The values at one knot in Q.
struct Slice {
    scale2: f64,
    /// x·f for each x and each parton.
    values: Vec<f64>,
}

/// A block as the file has it, in which a knot in Q may stand twice.
struct Written {
    x: Knots,
    partons: Vec<i32>,
    slices: Vec<Slice>,
    /// The number of the line with the knots in Q. The partons are on the next line.
    line: usize,
}

/// Reads what follows the first `head_lines` lines. The result has at least one block.
pub fn parse(
    source: &Source,
    head_lines: usize,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Block>> {
    let lines: Vec<Line> = (1..)
        .zip(source.text.lines())
        .skip(head_lines)
        .map(|(number, text)| Line { number, text: text.trim() })
        .filter(|line| !line.text.is_empty() && !line.text.starts_with('#'))
        .collect();
    let mut all: Vec<Written> = Vec::new();
    for lines in lines.split(|line| line.text == "---").filter(|lines| !lines.is_empty()) {
        let block = Written::parse(source, lines)?;
        match all.last_mut() {
            Some(last) if !last.adjoins(&block) => {
                warnings.push(last.bridge_gap_to(block, source)?);
            }
            _ => all.push(block),
        }
    }
    if all.is_empty() || lines.last().is_none_or(|line| line.text != "---") {
        let last_line = source.text.lines().count();
        return Err(damaged(source, last_line, "the file does not end with a block and ---"));
    }
    warnings.extend(check_partons(&all, source)?);
    let mut blocks = Vec::new();
    for written in &all {
        blocks.extend(written.smooth_blocks(source)?);
    }
    Ok(blocks)
}

fn damaged(source: &Source, line: usize, problem: impl std::fmt::Display) -> Error {
    Error::bad_input(source.place(line), problem, INCOMPLETE)
}

/// Refuses a set without quarks and gluons, and names other partons that are not zero.
fn check_partons(blocks: &[Written], source: &Source) -> Result<Option<Diagnostic>> {
    let is_known = |number: i32| Parton::numbered(number).is_some();
    let mut others = BTreeSet::new();
    for block in blocks {
        if !block.partons.iter().any(|&number| is_known(number)) {
            return Err(Error::bad_input(
                source.place(block.line + 1),
                format!("the set has no quark or gluon, only the codes {:?}", block.partons),
                "use a set of parton densities; this may be one of structure functions",
            ));
        }
        for slice in &block.slices {
            let values = block.partons.iter().cycle().zip(&slice.values);
            let unknown = values.filter(|&(&number, &value)| value != 0.0 && !is_known(number));
            others.extend(unknown.map(|(&number, _)| number));
        }
    }
    Ok((!others.is_empty()).then(|| {
        Diagnostic::new(
            source.place(blocks[0].line + 1),
            format!(
                "the partons {:?} are neither quarks nor gluons, and are left out",
                Vec::from_iter(others)
            ),
            "there are no photon or lepton densities here",
        )
    }))
}

impl Line<'_> {
    fn numbers(self, source: &Source) -> Result<Vec<f64>> {
        // A comment may follow the numbers.
        let words = self.text.split_whitespace().take_while(|word| !word.starts_with('#'));
        let number = |word: &str| {
            parse_number(word, false).filter(|value| value.abs() < 1e100).ok_or_else(|| {
                damaged(source, self.number, format!("`{word:.40}` is not a number"))
            })
        };
        words.map(number).collect()
    }
}

/// The indices of the columns that count. As in LHAPDF, these are the first of each parton, and the
/// gluon's is 21 if there is also a 0.
fn counted_columns(partons: &[i32]) -> Vec<usize> {
    let mut seen = BTreeSet::from_iter(partons.contains(&GLUON).then_some(0));
    (0..partons.len()).filter(|&column| seen.insert(partons[column])).collect()
}

impl Written {
    fn parse(source: &Source, lines: &[Line]) -> Result<Self> {
        let [x_line, q_line, parton_line, rows @ ..] = lines else {
            return Err(damaged(source, lines[0].number, "the block ends before its values"));
        };
        let mut xs = x_line.numbers(source)?;
        let scales = q_line.numbers(source)?;
        let partons: Vec<i32> =
            parton_line.numbers(source)?.iter().map(|&code| code as i32).collect();
        if rows.is_empty() || rows.len() != xs.len() * scales.len() {
            let problem = format!(
                "the block has {} rows, but {} knots in x and {} in Q",
                rows.len(),
                xs.len(),
                scales.len()
            );
            return Err(damaged(source, lines[lines.len() - 1].number, problem));
        }
        let columns = counted_columns(&partons);
        // A negative Q keeps its sign, so that it is refused as a knot.
        let empty = |&scale: &f64| Slice { scale2: scale * scale.abs(), values: Vec::new() };
        let mut slices: Vec<Slice> = scales.iter().map(empty).collect();
        for (index, row) in rows.iter().enumerate() {
            let values = row.numbers(source)?;
            if values.len() != partons.len() {
                let problem =
                    format!("the row has {} values for {} partons", values.len(), partons.len());
                return Err(damaged(source, row.number, problem));
            }
            let values: Vec<f64> = columns.iter().map(|&column| values[column]).collect();
            let knot = index / scales.len();
            let slice = &mut slices[index % scales.len()];
            if knot == 0 || xs[knot] != xs[knot - 1] {
                slice.values.extend(values);
            } else if !slice.values.ends_with(&values) {
                let problem = format!("x = {} stands twice, with different values", xs[knot]);
                return Err(damaged(source, row.number, problem));
            }
        }
        xs.dedup();
        Ok(Self {
            x: xs.try_into().map_err(|problem| damaged(source, x_line.number, problem))?,
            partons: columns.iter().map(|&column| partons[column]).collect(),
            slices,
            line: q_line.number,
        })
    }

    fn highest_scale2(&self) -> f64 {
        self.slices[self.slices.len() - 1].scale2
    }

    fn adjoins(&self, next: &Self) -> bool {
        (next.slices[0].scale2 / self.highest_scale2() - 1.0).abs() <= ROUNDING
    }

    /// LHAPDF joins the knots of all blocks, and so interpolates across a gap between two.
    fn bridge_gap_to(&mut self, next: Self, source: &Source) -> Result<Diagnostic> {
        const PROBLEM: &str = "this block does not begin at the Q where the last one ends";
        let is_gap = next.slices[0].scale2 > self.highest_scale2();
        if !(is_gap && next.x == self.x && next.partons == self.partons) {
            return Err(damaged(source, next.line, PROBLEM));
        }
        self.slices.extend(next.slices);
        let cure = "as in LHAPDF, the gap is interpolated; check that no block is missing";
        Ok(Diagnostic::new(source.place(next.line), PROBLEM, cure))
    }

    /// A knot in Q that stands twice is a threshold: it ends one block and begins the next.
    fn smooth_blocks(&self, source: &Source) -> Result<Vec<Block>> {
        let block = |slices: &[Slice]| {
            let scales2: Vec<f64> = slices.iter().map(|slice| slice.scale2).collect();
            let width = self.partons.len();
            let at_x = |knot: usize| {
                slices.iter().flat_map(move |slice| &slice.values[knot * width..][..width])
            };
            Ok(Block {
                x: self.x.clone(),
                scale2: scales2
                    .try_into()
                    .map_err(|problem| damaged(source, self.line, problem))?,
                partons: self.partons.clone(),
                values: (0..self.x.count()).flat_map(at_x).copied().collect(),
            })
        };
        let parts = self.slices.chunk_by(|a, b| a.scale2 != b.scale2);
        let blocks = parts.filter(|part| part.len() > 1).map(block).collect::<Result<Vec<_>>>()?;
        if blocks.is_empty() {
            return Err(damaged(source, self.line, "the block has only one value of Q"));
        }
        Ok(blocks)
    }
}
