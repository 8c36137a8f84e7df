//! From the text of a table to its head, bins and blocks.

use super::lines::Lines;
use super::table::{Factors, Kind, Table};
use super::weights::{self, BlockHead};
use crate::error::Result;
use crate::numerics::interval::Interval;
use crate::partonic::{Bin, Binning, Extent, Variable};

const VERSIONS: [i32; 8] = [20000, 21000, 22000, 23000, 23500, 23600, 25000, 26000];
const MOST_DIMENSIONS: usize = 10;
/// The exponents of a unit, 10^−unit barn.
const UNITS: std::ops::RangeInclusive<i32> = -30..=30;

/// Messages call the table `file`.
pub fn parse(bytes: &[u8], file: &str) -> Result<Table> {
    let lines = &mut Lines::new(bytes, file);
    lines.mark()?;
    let version = lines.integer("the version")?;
    if !VERSIONS.contains(&version) {
        let known = VERSIONS.map(|version| version.to_string()).join(", ");
        return Err(lines.unsupported(format_args!("its version {version} is none of {known}")));
    }
    let name = lines.text("the table's name")?;
    let theory_blocks = lines.count("the number of theory blocks")?;
    // The blocks of factors are among those of the theory.
    lines.integer("the number of blocks of factors")?;
    let data_blocks = lines.count("the number of data blocks")?;
    // Room for users' own notes.
    lines.repeat(4, Lines::texts)?;

    lines.mark()?;
    let unit = lines.integer_in(UNITS, "the exponent of the unit")?;
    let description = lines.texts()?;
    let energy = lines.number("√s")?;
    let born_power = lines.integer_in(0..=20, "the power of αs at leading order")?;
    let binning = binning(lines)?;
    let bins = binning.bins().len();
    let mut table = Table {
        file: file.to_owned(),
        version,
        name,
        unit,
        description,
        energy,
        born_power,
        binning,
        bin_sizes: lines.repeat(bins, |lines| lines.number("the size of a bin"))?,
        asks_for_normalisation: normalisation(lines, bins)?,
        blocks: Vec::new(),
        factors: Vec::new(),
        other_blocks: Vec::new(),
    };
    for _ in 0..theory_blocks + data_blocks {
        add_block(lines, &mut table)?;
    }
    lines.mark()?;
    lines.mark()?;
    lines.require_end()?;
    Ok(table)
}

fn binning(lines: &mut Lines) -> Result<Binning> {
    let bins = lines.count("the number of bins")?;
    if bins == 0 {
        return Err(lines.damaged("the table has no bins"));
    }
    let dimensions = lines.integer_in(1..=MOST_DIMENSIONS, "the number of dimensions")?;
    let variables = lines
        .repeat(dimensions, |lines| Ok(Variable::foreign(&lines.text("a dimension's label")?)))?;
    // The kind 1 has one value for each bin. The others have two edges.
    let kinds = lines.repeat(dimensions, |lines| lines.integer_in(0..=2, "a dimension's kind"))?;
    let bin = |lines: &mut Lines| {
        let mut extents = Vec::new();
        for (variable, &kind) in variables.iter().zip(&kinds) {
            let low = lines.number("the edge of a bin")?;
            let extent = match kind {
                1 => Extent::Value(low),
                _ => Interval::new(low, lines.number("the edge of a bin")?).into(),
            };
            extents.push((variable.clone(), extent));
        }
        // A table lists its fastest-running variable first, and a binning its slowest.
        Ok(Bin::new(extents.into_iter().rev()))
    };
    Ok(lines.repeat(bins, bin)?.into_iter().collect())
}

/// Passes the note on which bins should divide each bin, and gives whether there is one.
fn normalisation(lines: &mut Lines, bins: usize) -> Result<bool> {
    let flag = lines.integer("the flag of the normalisation")?;
    if flag < 0 {
        lines.text("the name of the normalising table")?;
    }
    if flag != 0 {
        lines.repeat(2 * bins, |lines| lines.integer("the number of a normalising bin"))?;
    }
    Ok(flag != 0)
}

fn add_block(lines: &mut Lines, table: &mut Table) -> Result<()> {
    lines.mark()?;
    let place = lines.place();
    let unit = lines.integer_in(UNITS, "the exponent of a block's unit")?;
    let is_data = lines.integer_in(0..=1, "the flag for data")? == 1;
    let is_factor = lines.integer("the flag for factors")? != 0;
    let kind = lines.integer("the type of a block")?;
    let level = lines.integer_in(0..=20u8, "the order of a block")?;
    let layout = lines.integer("the layout of the scales")?;
    let description = lines.texts()?.join(" ");
    let credit = lines.texts()?;
    let bins = table.bin_sizes.len();
    if is_data {
        // A position and the measured value.
        with_errors(lines, bins, |lines| lines.skip_numbers(2, "a measured value"))?;
        lines.list("the number of covariance matrices", |lines| {
            lines.skip_numbers(bins * bins, "a covariance")
        })?;
        table.other_blocks.push(format!("data: {description}"));
    } else if is_factor {
        let of_bins = with_errors(lines, bins, |lines| lines.number("a correction factor"))?;
        table.factors.push(Factors { description, of_bins });
    } else {
        let kind = match (kind, level) {
            (1, 1..) => Kind::FixedOrder(level - 1),
            (2, _) => Kind::Threshold,
            _ => Kind::Other,
        };
        let note = format!("results with built-in densities: {description}");
        let head = BlockHead { place, unit, kind, layout, description, credit };
        match weights::read(lines, head, table)? {
            Some(block) => table.blocks.push(block),
            None => table.other_blocks.push(note),
        }
    }
    Ok(())
}

/// The names of some errors, and then for each bin a value and a pair of shifts for each error. Gives
/// the values.
fn with_errors<T>(
    lines: &mut Lines,
    bins: usize,
    value: impl Fn(&mut Lines) -> Result<T>,
) -> Result<Vec<T>> {
    let uncorrelated = lines.texts()?.len();
    let correlated = lines.texts()?.len();
    lines.repeat(bins, |lines| {
        let value = value(lines)?;
        lines.skip_numbers(2 * (uncorrelated + correlated), "an error")?;
        Ok(value)
    })
}
