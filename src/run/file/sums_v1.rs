//! Reading the body of format 1, which has 32 sub-tables of doubles.

use std::io::Read;
use std::sync::Arc;

use super::INCONSISTENT;
use super::stream::{Fault, Input};
use super::sums_v2::{read_direct, require_finite};
use crate::run::format::moments_v1 as v1;
use crate::run::table::{Addition, Sums};

/// Fills the empty `sums` that the header describes.
pub fn read(sums: &mut Sums, input: &mut Input<impl Read>) -> Result<(), Fault> {
    if sums.sub_tables.sets() != v1::SUB_TABLES {
        return Err(INCONSISTENT.into());
    }
    let before_cells = 1 + sums.tallies.len();
    let cells = Arc::make_mut(&mut sums.cells);
    for table in 0..v1::SUB_TABLES {
        let numbers = input.bytes(8 * (before_cells + cells.base.len()) as u64)?.as_chunks().0;
        let (direct, numbers) = numbers.split_at(before_cells);
        read_direct(&mut sums.sub_tables, table, direct)?;
        let weights = &sums.sub_tables.weights;
        if weights[table] > 0.0 {
            let addition = Addition { table, weight: weights[table], weights };
            cells.add_unrounded(addition, |start, block| {
                for (sum, bytes) in block.iter_mut().zip(&numbers[start..]) {
                    *sum = f64::from_le_bytes(*bytes);
                }
            });
        }
    }
    cells.round(&sums.sub_tables.weights);
    sums.groups = sums.sub_tables.clone();
    Ok(require_finite(&cells.base)?)
}
