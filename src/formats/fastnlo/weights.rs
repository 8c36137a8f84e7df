//! From the text of a block of weights to its nodes and arrays.

use std::sync::Arc;

use super::channels;
use super::lines::Lines;
use super::table::{
    Block, Channels, FixedScale, FlexibleScale, Kind, LogarithmArray, Nodes, Table, Weights,
};
use crate::error::Result;
use crate::formats::grid::{MOST_WEIGHTS, RelativeErrors};

/// From this version on, notes follow the weights.
const VERSION_WITH_NOTES: i32 = 25000;
const MOST_NODES: usize = 5000;
/// No weight of a real table comes near this, and sums and squares of such weights stay finite.
const LARGEST_WEIGHT: f64 = 1e100;

/// The powers of ln μR² and ln μF² that the arrays of a flexible-scale block multiply, in their order.
const LOGARITHMS: [(u8, u8); 6] = [(0, 0), (0, 1), (1, 0), (2, 0), (0, 2), (1, 1)];

/// What every kind of block begins with.
pub struct BlockHead {
    pub place: String,
    pub unit: i32,
    pub kind: Kind,
    pub layout: i32,
    pub description: String,
    pub credit: Vec<String>,
}

/// The rest of a block of `table`. None for a reference block, which has densities and αs built in.
pub fn read(lines: &mut Lines, head: BlockHead, table: &Table) -> Result<Option<Block>> {
    let BlockHead { place, unit, kind, layout, description, credit } = head;
    let bins = table.bin_sizes.len();
    let is_reference = lines.integer("the flag for a reference block")? != 0;
    lines.integer("the flag for the dependence on scales")?;
    let has_statistics = statistics(lines)?;
    let power: u8 = lines.integer_in(0..=30, "the power of αs")?;
    if matches!(kind, Kind::FixedOrder(corrections) if power != table.born_power + corrections) {
        return Err(lines.damaged(format_args!("αs^{power} does not go with the block's order")));
    }
    let hadrons =
        lines.list("the number of hadrons", |lines| lines.integer("a hadron's number"))?;
    let storage = lines.integer_in(0..=2, "the storage of the nodes in x")?;
    if lines.count("the number of fragmentation functions")? != 0 {
        return Err(lines.unsupported("the table needs fragmentation functions"));
    }
    lines.integer("the storage of fragmentation functions")?;
    let channels = channels::read(lines)?;
    let is_deep_inelastic = matches!(channels, Channels::OneHadron(_));
    if !matches!((is_deep_inelastic, hadrons.len(), storage), (true, 1, 0) | (false, 2, 1..)) {
        return Err(lines.damaged("the hadrons, the channels and the nodes do not go together"));
    }
    let nodes = nodes(lines, bins, storage, is_reference)?;
    let scale_names = scale_names(lines)?;
    let mut reader = ArrayReader { lines, nodes: &nodes, channels: channels.count(), so_far: 0 };
    let weights = match layout {
        0 => Weights::Fixed(reader.fixed_scale()?),
        3..=7 => {
            let mut flexible = reader.flexible_scale(layout)?;
            flexible.has_relative_logarithms = is_deep_inelastic && !has_statistics;
            // The Born term of this early layout has arrays of logarithms that mean nothing.
            if layout == 3 && power == table.born_power {
                flexible.arrays.truncate(1);
            }
            Weights::Flexible(flexible)
        }
        _ => {
            return Err(
                lines.unsupported(format_args!("the block has the unknown layout {layout}"))
            );
        }
    };
    let errors = if table.version >= VERSION_WITH_NOTES { notes(lines, bins)? } else { None };
    Ok((!is_reference).then_some(Block {
        place,
        unit,
        kind,
        description,
        credit,
        power,
        hadrons,
        channels,
        nodes,
        scale_names,
        weights,
        errors,
    }))
}

/// Passes the count of events, by which the weights are divided already. A count that is not positive
/// announces statistics of the events. Gives whether there are any, with a sum of squared weights.
fn statistics(lines: &mut Lines) -> Result<bool> {
    const WHAT: &str = "a statistic of the events";
    let events = lines.number("the number of events")?;
    if events > 0.0 {
        return Ok(false);
    }
    lines.skip_numbers(if events <= -2.0 { 4 } else { 3 }, WHAT)?;
    let sum_of_squares = lines.any_number(WHAT)?;
    lines.skip_numbers(2, WHAT)?;
    for _ in 0..4 {
        lines.list("a number of channels", |lines| {
            let bins = lines.count("a number of bins")?;
            lines.skip_numbers(bins, WHAT)
        })?;
    }
    Ok(sum_of_squares != 0.0)
}

fn nodes(lines: &mut Lines, bins: usize, storage: i32, is_reference: bool) -> Result<Vec<Nodes>> {
    let of_bin = |lines: &mut Lines| -> Result<Arc<[f64]>> {
        let count = lines.integer_in(0..=MOST_NODES, "a number of nodes in x, up to 5000,")?;
        // The one node of a reference block is 0.
        let mut lowest = if is_reference { 0.0 } else { 1e-12 };
        let node = |lines: &mut Lines| {
            lowest = lines.number_in(lowest..=1.001, "the next larger node in x")?;
            Ok(lowest)
        };
        Ok(lines.repeat(count, node)?.into())
    };
    let first = lines.repeat(bins, of_bin)?.into_iter();
    Ok(match storage {
        0 => first.map(Nodes::OneHadron).collect(),
        1 => first.map(Nodes::HalfMatrix).collect(),
        _ => {
            first.zip(lines.repeat(bins, of_bin)?).map(|xs| Nodes::FullMatrix(xs.into())).collect()
        }
    })
}

fn scale_names(lines: &mut Lines) -> Result<Vec<String>> {
    let scales = lines.count("the number of scales")?;
    if lines.integer("the number of dimensions in the scales")? != 1 {
        return Err(lines.unsupported("the scales have several dimensions"));
    }
    lines.repeat(scales, |lines| lines.integer("the dimension of a scale"))?;
    lines.texts()
}

/// Gives the Monte Carlo errors, if they are among the notes.
fn notes(lines: &mut Lines, bins: usize) -> Result<Option<RelativeErrors>> {
    let mut errors = None;
    for _ in 0..lines.count("the number of notes")? {
        let is_error = lines.integer("the kind of a note")? == 0;
        let add_linearly = lines.integer("the flag of a note")? == 0;
        lines.texts()?;
        let values =
            lines.list("the length of a note", |lines| lines.any_number("a note's value"))?;
        if is_error {
            if values.len() != bins {
                return Err(lines.damaged("the Monte Carlo errors do not go with the bins"));
            }
            // The relative error of an empty bin is 0/0.
            let size = |error: &f64| if error.is_finite() { error.abs() } else { 0.0 };
            errors =
                Some(RelativeErrors { of_bins: values.iter().map(size).collect(), add_linearly });
        }
    }
    Ok(errors)
}

/// Reads the scale nodes and the weights of one block.
struct ArrayReader<'a, 'text> {
    lines: &'a mut Lines<'text>,
    /// For each bin.
    nodes: &'a [Nodes],
    channels: usize,
    /// How many weights it has read.
    so_far: usize,
}

impl ArrayReader<'_, '_> {
    /// Appends `count` weights.
    fn add_weights(&mut self, count: usize, weights: &mut Vec<f64>) -> Result<()> {
        self.so_far = self.so_far.saturating_add(count);
        if self.so_far > MOST_WEIGHTS {
            return Err(self
                .lines
                .damaged(format_args!("a block has more than {MOST_WEIGHTS} weights")));
        }
        for _ in 0..count {
            weights.push(self.lines.number_in(-LARGEST_WEIGHT..=LARGEST_WEIGHT, "a weight")?);
        }
        Ok(())
    }

    fn fixed_scale(&mut self) -> Result<FixedScale> {
        let lines = &mut *self.lines;
        let variations = lines.integer_in(1..=1000, "the number of scale variations")?;
        let scale_nodes = lines.integer_in(1..=MOST_NODES, "the number of scale nodes")?;
        let factors =
            lines.repeat(variations, |lines| lines.number_in(1e-3..=1e3, "a scale factor"))?;
        let scales = lines.repeat(self.nodes.len(), |lines| {
            lines.repeat(variations, |lines| {
                lines.repeat(scale_nodes, |lines| lines.number("a scale"))
            })
        })?;
        let mut values = Vec::new();
        for nodes in self.nodes {
            let mut of_bin = vec![Vec::new(); variations];
            for weights in &mut of_bin {
                self.add_weights(scale_nodes * nodes.cells() * self.channels, weights)?;
            }
            values.push(of_bin);
        }
        Ok(FixedScale { factors, scales, values })
    }

    fn flexible_scale(&mut self, layout: i32) -> Result<FlexibleScale> {
        let scales = [self.scale_nodes()?, self.scale_nodes()?];
        let count = match layout {
            4 => 1,
            3 | 5 => 3,
            6 => 4,
            _ => 6,
        };
        let mut arrays = Vec::new();
        for &(log_r, log_f) in &LOGARITHMS[..count] {
            self.lines.require_count(self.nodes.len(), "the number of bins")?;
            let of_bin =
                |bin: usize| self.flexible_bin(bin, scales.each_ref().map(|all| all[bin].len()));
            let values = (0..scales[0].len()).map(of_bin).collect::<Result<_>>()?;
            arrays.push(LogarithmArray { log_r, log_f, values });
        }
        // Results with built-in densities, for three choices of the scales.
        for _ in 0..3 {
            let bins = self.lines.count("the number of reference results")?;
            self.lines.skip_numbers(bins * self.channels, "a reference result")?;
        }
        Ok(FlexibleScale { scales, arrays, has_relative_logarithms: false })
    }

    /// For each bin, the nodes of one scale.
    fn scale_nodes(&mut self) -> Result<Vec<Vec<f64>>> {
        self.lines.require_count(self.nodes.len(), "the number of bins")?;
        self.lines.repeat(self.nodes.len(), |lines| {
            lines.list("the number of scale nodes", |lines| lines.number("a scale"))
        })
    }

    /// One bin's part of an array, given its numbers of nodes in the two scales.
    fn flexible_bin(&mut self, bin: usize, [first, second]: [usize; 2]) -> Result<Vec<f64>> {
        let cells = self.nodes[bin].cells();
        let mut weights = Vec::new();
        self.lines.require_count(cells, "the number of cells in x")?;
        for _ in 0..cells {
            self.lines.require_count(first, "the number of nodes of the first scale")?;
            for _ in 0..first {
                self.lines.require_count(second, "the number of nodes of the second scale")?;
                self.add_weights(second * self.channels, &mut weights)?;
            }
        }
        Ok(weights)
    }
}
