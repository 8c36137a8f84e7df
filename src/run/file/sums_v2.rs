//! The sums of a run in the body of format 2, as [`v2::BODY`] describes it. Nothing is rounded here:
//! the file holds exactly what the run has in memory.

use std::io::{self, Read, Write};
use std::sync::Arc;

use super::stream::{Fault, Input, Output};
use crate::jets::Terms;
use crate::run::convert::Invalid;
use crate::run::format::{moments_v1 as v1, moments_v2 as v2};
use crate::run::table::{
    CellSums, DirectSums, LARGEST_STEP, MOST_STEPS, SMALLEST_STEP, SUB_TABLES, Sums,
};

const BITS: u32 = v2::DEVIATION_BITS;
/// The bytes that two deviations take.
const PAIR: usize = 2 * BITS as usize / 8;
/// An `f32` stores its binary exponent plus `BIAS`, above the bits of its fraction.
const BIAS: i32 = f32::MAX_EXP - 1;
const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;

const _: () = assert!(
    SUB_TABLES == v2::GROUPS
        && Terms::<f64>::NAMES.len() == v1::TERMS.len()
        && MOST_STEPS < (1 << (BITS - 1)) as f64,
    "the stored sums need a conversion"
);

pub fn write(sums: &Sums, out: &mut Output<impl Write>) -> io::Result<()> {
    let mut direct = Vec::new();
    for sets in [&sums.groups, &sums.sub_tables] {
        for (weight, bins) in sets.weights.iter().zip(&sets.sums) {
            direct.extend([weight].into_iter().chain(bins).map(|number| number.to_le_bytes()));
        }
    }
    out.section(direct.as_flattened())?;

    let cells = &*sums.cells;
    let used = used_numbers(cells, &sums.sub_tables);
    let mut mask = vec![0u8; cells.base.len().div_ceil(8)];
    used.iter().for_each(|number| mask[number / 8] |= 1 << (number % 8));
    out.section(&mask)?;
    let base: Vec<_> = used.iter().map(|&number| cells.base[number].to_le_bytes()).collect();
    out.section(base.as_flattened())?;
    if sums.sub_tables.sets() == 1 {
        return Ok(());
    }

    let exponent = |step: f32| ((step.to_bits() >> FRACTION_BITS) as i32 - BIAS) as u8;
    out.section(&used.iter().map(|&number| exponent(cells.steps[number])).collect::<Vec<_>>())?;
    let mut packed: Vec<[u8; PAIR]> = Vec::new();
    for table in sums.sub_tables.filled() {
        let deviations = cells.deviations_of(table);
        let bits = |&number: &usize| {
            (deviations[number] / cells.steps[number]) as i64 as u64 & ((1 << BITS) - 1)
        };
        packed.clear();
        packed.extend(used.chunks(2).map(|pair| {
            let both = bits(&pair[0]) | pair.get(1).map_or(0, bits) << BITS;
            std::array::from_fn(|byte| both.to_le_bytes()[byte])
        }));
        out.section(packed.as_flattened())?;
    }
    Ok(())
}

/// The positions of the numbers that differ from those of empty sums.
fn used_numbers(cells: &CellSums, sub_tables: &DirectSums) -> Vec<usize> {
    let deviates = |number: usize| {
        cells.steps.get(number).is_some_and(|&step| {
            step != SMALLEST_STEP
                || sub_tables.filled().any(|table| cells.deviations_of(table)[number] != 0.0)
        })
    };
    let is_used = |&number: &usize| cells.base[number].to_bits() != 0 || deviates(number);
    (0..cells.base.len()).filter(is_used).collect()
}

/// Fills the empty `sums` that the header describes.
pub fn read(sums: &mut Sums, input: &mut Input<impl Read>) -> Result<(), Fault> {
    let per_set = 1 + sums.tallies.len();
    let all_sets = sums.groups.sets() + sums.sub_tables.sets();
    let mut direct = input.items(all_sets * per_set)?.chunks(per_set);
    for sets in [&mut sums.groups, &mut sums.sub_tables] {
        for (set, numbers) in (0..sets.sets()).zip(&mut direct) {
            read_direct(sets, set, numbers)?;
        }
    }

    let cells = Arc::make_mut(&mut sums.cells);
    let mask = input.items::<1>(cells.base.len().div_ceil(8))?.as_flattened();
    let is_used = |number: &u32| mask[*number as usize / 8] >> (number % 8) & 1 == 1;
    let used: Vec<u32> = (0..cells.base.len() as u32).filter(is_used).collect();
    for (&number, bytes) in used.iter().zip(input.items(used.len())?) {
        cells.base[number as usize] = f64::from_le_bytes(*bytes);
    }
    require_finite(&cells.base)?;
    if sums.sub_tables.sets() == 1 {
        return Ok(());
    }

    let mut steps = Vec::with_capacity(used.len());
    for (&number, &[exponent]) in used.iter().zip(input.items(used.len())?) {
        let step = f32::from_bits(((i32::from(exponent as i8) + BIAS) as u32) << FRACTION_BITS);
        if !(SMALLEST_STEP..=LARGEST_STEP).contains(&step) {
            return Err(OUT_OF_RANGE.into());
        }
        cells.steps[number as usize] = step;
        steps.push(step);
    }
    for table in sums.sub_tables.filled() {
        let packed = input.items(used.len().div_ceil(2))?;
        unpack(packed, &used, &steps, cells.deviations_of_mut(table));
    }
    Ok(())
}

/// Sets the `deviations` of the `used` numbers, which have these `steps`.
fn unpack(packed: &[[u8; PAIR]], used: &[u32], steps: &[f32], deviations: &mut [f32]) {
    let integers = |bytes: &[u8; PAIR]| {
        let [a, b, c, d, e] = *bytes;
        // Each is moved to the top of a word, from where a shift brings it down with its sign.
        let low = i32::from_le_bytes([a, b, c, d]) << (32 - BITS);
        let high = i32::from_le_bytes([b, c, d, e]);
        [low >> (32 - BITS), high >> (32 - BITS)]
    };
    let (pairs, last) = used.as_chunks::<2>();
    for ((bytes, numbers), steps) in packed.iter().zip(pairs).zip(steps.as_chunks::<2>().0) {
        let [low, high] = integers(bytes);
        deviations[numbers[0] as usize] = low as f32 * steps[0];
        deviations[numbers[1] as usize] = high as f32 * steps[1];
    }
    if let ([number], Some(bytes), Some(step)) = (last, packed.last(), steps.last()) {
        deviations[*number as usize] = integers(bytes)[0] as f32 * step;
    }
}

const OUT_OF_RANGE: Invalid = "it has a number that no run can have";

/// Sets one of the `sets` from `numbers`, which are its weight and then the sum of each bin.
pub fn read_direct(sets: &mut DirectSums, set: usize, numbers: &[[u8; 8]]) -> Result<(), Invalid> {
    let numbers: Vec<f64> = numbers.iter().copied().map(f64::from_le_bytes).collect();
    require_finite(&numbers)?;
    sets.weights[set] = numbers[0];
    sets.sums[set].copy_from_slice(&numbers[1..]);
    Ok(())
}

pub fn require_finite(numbers: &[f64]) -> Result<(), Invalid> {
    if numbers.iter().all(|number| number.is_finite()) { Ok(()) } else { Err(OUT_OF_RANGE) }
}
