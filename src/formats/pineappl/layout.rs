//! A check of every length in a grid's file, before PineAPPL's library reads it.
//!
//! The library trusts the lengths, and reserves memory for them: one corrupt byte can make it ask
//! for terabytes, which ends the process. So this walks through the file first, without keeping
//! anything. The file is in the encoding of the crate bincode 1: numbers are little-endian, a list
//! begins with its length in 8 bytes, and a choice with its number in 4 bytes.

/// Of all combinations of an order, a bin and a channel.
const MOST_SUBGRIDS: u64 = 10_000_000;
/// On an axis whose nodes are computed from their number. Real grids have about 50.
const MOST_NODES: u64 = 5000;
/// The product of a subgrid's numbers of nodes.
const LARGEST_SUBGRID: u64 = 1 << 27;

/// The size of an `f64`, a `usize` and a length.
const WORD: u64 = 8;

/// The first thing in a file that cannot be right.
#[derive(Debug, thiserror::Error)]
#[error("{problem}, near byte {offset}")]
pub struct Damage {
    problem: String,
    offset: usize,
}

type Checked<T = ()> = Result<T, Damage>;

/// Checks the layout of PineAPPL 0.x. `body` is the file without its header.
pub fn check_version_0(body: &[u8]) -> Checked {
    let mut walk = Walk { bytes: body, offset: 0 };
    let shape = walk.subgrids(Walk::subgrid_0)?;
    // Each channel lists two partons and a factor.
    let channels = walk.list(|walk| walk.flat_list(4 + 4 + WORD))?;
    let bins = if walk.choice(2)? == 0 {
        // Equal bins: both ends, and their number.
        walk.skip(2 * WORD)?;
        walk.word()?
    } else {
        walk.flat_list(WORD)?.saturating_sub(1)
    };
    // Each order has four powers.
    let orders = walk.flat_list(4 * 4)?;
    walk.require_shape(shape, [orders, bins, channels])?;
    // The parameters for filling.
    walk.skip(8 * WORD + 1)?;
    let extension = walk.choice(3)?;
    if extension >= 1 {
        if walk.flag()? {
            // The normalisations and the limits of bins in several dimensions.
            let normalisations = walk.flat_list(WORD)?;
            let limits = walk.flat_list(2 * WORD)?;
            let fit = normalisations == bins && limits.is_multiple_of(bins);
            walk.require(fit, "the limits do not go with the bins")?;
        }
        walk.metadata()?;
    }
    if extension == 2 {
        // The template for new subgrids.
        walk.subgrid_0()?;
    }
    walk.require_end()
}

/// Checks the layout of PineAPPL 1.x. `body` is the file without its header.
pub fn check_version_1(body: &[u8]) -> Checked {
    let mut walk = Walk { bytes: body, offset: 0 };
    let shape = walk.subgrids(Walk::subgrid_1)?;
    // Each bin has its limits and its normalisation. The limits for filling follow.
    let bins = walk.list(|walk| {
        walk.flat_list(2 * WORD)?;
        walk.skip(WORD)
    })?;
    walk.flat_list(WORD)?;
    // Each order has five powers.
    let orders = walk.flat_list(5)?;
    // Each channel lists partons with a factor.
    let channels = walk.list(|walk| {
        walk.list(|walk| {
            walk.flat_list(4)?;
            walk.skip(WORD)
        })
    })?;
    walk.require_shape(shape, [orders, bins, channels])?;
    // The basis of the partons, the hadrons, the axes for filling, and the meaning of each axis.
    walk.choice(2)?;
    walk.flat_list(4 + 4)?;
    walk.list(Walk::interpolated_axis)?;
    walk.flat_list(4 + WORD)?;
    // The renormalisation, factorisation and fragmentation scales each name up to two axes.
    for _ in 0..3 {
        let axes = walk.choice(15)?.min(2);
        walk.skip(u64::from(axes) * WORD)?;
    }
    walk.metadata()?;
    // Room for extensions.
    walk.choice(1)?;
    // Reference results, and the names of the densities that they are for.
    walk.list(|walk| {
        walk.reference_values()?;
        let is_list = walk.reference_values()?;
        // A list of errors says how they combine.
        walk.skip(if is_list { 4 } else { 0 })
    })?;
    walk.list(|walk| walk.flat_list(1))?;
    walk.require_end()
}

struct Walk<'a> {
    bytes: &'a [u8],
    offset: usize,
}

/// The encoding.
impl<'a> Walk<'a> {
    fn require(&self, holds: bool, problem: impl ToString) -> Checked {
        holds
            .then_some(())
            .ok_or_else(|| Damage { problem: problem.to_string(), offset: self.offset })
    }

    fn remaining(&self) -> u64 {
        (self.bytes.len() - self.offset) as u64
    }

    fn require_end(&self) -> Checked {
        self.require(self.remaining() == 0, "the file goes on after the grid's end")
    }

    fn take(&mut self, count: u64) -> Checked<&'a [u8]> {
        self.require(count <= self.remaining(), "a length reaches beyond the file's end")?;
        let start = self.offset;
        self.offset += count as usize;
        Ok(&self.bytes[start..self.offset])
    }

    fn skip(&mut self, count: u64) -> Checked {
        self.take(count).map(drop)
    }

    /// An unsigned number of `size` bytes.
    fn unsigned(&mut self, size: u64) -> Checked<u64> {
        Ok(self.take(size)?.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    fn word(&mut self) -> Checked<u64> {
        self.unsigned(WORD)
    }

    fn flag(&mut self) -> Checked<bool> {
        Ok(self.unsigned(1)? != 0)
    }

    /// Which of `count` alternatives follows.
    fn choice(&mut self, count: u32) -> Checked<u32> {
        let number = self.unsigned(4)? as u32;
        self.require(number < count, "a part is of an unknown kind")?;
        Ok(number)
    }

    /// Passes a list whose items have `item_size` bytes each, and gives its length.
    fn flat_list(&mut self, item_size: u64) -> Checked<u64> {
        let length = self.word()?;
        self.skip(length.saturating_mul(item_size))?;
        Ok(length)
    }

    /// Passes a list with `item`, and gives its length. Every item takes at least one byte, so a
    /// corrupt length ends at the end of the file.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<u64> {
        let length = self.word()?;
        (0..length).try_for_each(|_| item(self).map(drop))?;
        Ok(length)
    }

    /// What `item` gives for each item of a list.
    fn collect(&mut self, mut item: impl FnMut(&mut Self) -> Checked<u64>) -> Checked<Vec<u64>> {
        (0..self.word()?).map(|_| item(self)).collect()
    }
}

fn product(numbers: &[u64]) -> u64 {
    numbers.iter().fold(1, |product, &number| product.saturating_mul(number))
}

/// The parts of a grid.
impl Walk<'_> {
    fn metadata(&mut self) -> Checked {
        let key_and_value = |walk: &mut Self| {
            walk.flat_list(1)?;
            walk.flat_list(1)
        };
        self.list(key_and_value).map(drop)
    }

    /// Passes the head of an array with three indices, up to its first item, and gives its shape.
    fn array_head(&mut self, most_items: u64) -> Checked<[u64; 3]> {
        let version = self.unsigned(1)?;
        let shape = [self.word()?, self.word()?, self.word()?];
        let length = self.word()?;
        self.require(version == 1 && length == product(&shape), "an array has a wrong length")?;
        let fits = length <= most_items && shape.iter().all(|&size| size <= most_items);
        self.require(fits, format_args!("an array has more than {most_items} items"))?;
        Ok(shape)
    }

    /// Gives the numbers of orders, bins and channels.
    fn subgrids(&mut self, subgrid: fn(&mut Self) -> Checked) -> Checked<[u64; 3]> {
        let shape = self.array_head(MOST_SUBGRIDS)?;
        (0..product(&shape)).try_for_each(|_| subgrid(self))?;
        Ok(shape)
    }

    fn require_shape(&self, of_subgrids: [u64; 3], listed: [u64; 3]) -> Checked {
        self.require(
            of_subgrids == listed,
            "the subgrids do not go with the orders, bins and channels",
        )
    }

    fn node_count(&mut self) -> Checked<u64> {
        let count = self.word()?;
        self.require(
            count <= MOST_NODES,
            format_args!("an axis has more than {MOST_NODES} nodes"),
        )?;
        Ok(count)
    }

    fn node_counts(&mut self, axes: usize) -> Checked {
        (0..axes).try_for_each(|_| self.node_count().map(drop))
    }

    fn subgrid_0(&mut self) -> Checked {
        match self.choice(7)? {
            // Lagrange interpolation: weights, numbers of nodes, and the ranges and degrees.
            0 => {
                self.dense_weights()?;
                self.node_counts(2)?;
                self.skip(8 * WORD + 1)
            }
            2 => {
                self.sparse_weights()?;
                self.node_counts(2)?;
                self.skip(6 * WORD + 1)
            }
            3 => {
                self.dense_weights()?;
                self.node_counts(3)?;
                self.skip(12 * WORD + 2)
            }
            // A list of events, which the library no longer converts.
            1 => {
                let events = self.flat_list(4 * WORD)?;
                self.require(events == 0, "a subgrid holds single events, not weights on nodes")
            }
            // Listed nodes: one scale (4) or two (6), and both x.
            kind @ (4 | 6) => {
                self.sparse_weights()?;
                let scales = if kind == 4 { 1 } else { 2 };
                [scales * WORD, WORD, WORD]
                    .into_iter()
                    .try_for_each(|node_size| self.flat_list(node_size).map(drop))
            }
            // Empty.
            _ => Ok(()),
        }
    }

    fn dense_weights(&mut self) -> Checked {
        if !self.flag()? {
            return Ok(());
        }
        let shape = self.array_head(LARGEST_SUBGRID)?;
        self.skip(product(&shape) * WORD)
    }

    /// The weights, then for each row its first column and the index of its first weight, then the
    /// first scale node that is used and the shape.
    fn sparse_weights(&mut self) -> Checked {
        let weights = self.flat_list(WORD)?;
        let row_starts = self.collect(|walk| {
            walk.node_count()?;
            walk.word()
        })?;
        let is_sound =
            weights == 0 || row_starts.is_sorted() && row_starts.last() == Some(&weights);
        self.require(is_sound, "the rows of a subgrid do not go with its weights")?;
        self.node_counts(4)
    }

    fn subgrid_1(&mut self) -> Checked {
        let kind = self.choice(3)?;
        // Empty.
        if kind == 1 {
            return Ok(());
        }
        // The weights stand in runs, each with the index at which it starts and its length.
        let weights = self.flat_list(WORD)?;
        let starts = self.collect(Self::word)?;
        let lengths = self.collect(Self::word)?;
        let shape = self.collect(Self::word)?;
        let size = product(&shape);
        let limit = format_args!("a subgrid has more than {LARGEST_SUBGRID} combinations of nodes");
        self.require(size <= LARGEST_SUBGRID, limit)?;
        let is_sound = starts.len() == lengths.len()
            && starts.iter().zip(&lengths).all(|(start, &run)| start.saturating_add(run) <= size)
            && lengths.iter().sum::<u64>() == weights;
        self.require(is_sound, "the runs of a subgrid do not go with its weights")?;
        let nodes = if kind == 0 {
            let nodes = self.collect(Self::interpolated_axis)?;
            // For each axis, perhaps the one value that all events had.
            self.list(|walk| {
                let is_given = walk.flag()?;
                walk.skip(if is_given { WORD } else { 0 })
            })?;
            nodes
        } else {
            self.collect(|walk| walk.flat_list(WORD))?
        };
        self.require(weights == 0 || nodes == shape, "a subgrid does not go with its nodes")
    }

    /// Both ends, the number of nodes, which is returned, the degree, and three choices of method.
    fn interpolated_axis(&mut self) -> Checked<u64> {
        self.skip(2 * WORD)?;
        let nodes = self.node_count()?;
        self.skip(WORD + 3 * 4)?;
        Ok(nodes)
    }

    /// One number, a list, or a list of lists. Gives whether it is more than one number.
    fn reference_values(&mut self) -> Checked<bool> {
        match self.choice(4)? {
            0 => self.skip(WORD).map(|()| false),
            1 | 2 => self.flat_list(WORD).map(|_| true),
            _ => self.list(|walk| walk.flat_list(WORD)).map(|_| true),
        }
    }
}
