mod merged_errors;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::convert::Convert;
use super::file::{self, Extent, Unreadable};
use super::format::{moments_v1 as v1, moments_v2 as v2};
use super::table::BinAxes;
use super::{Physics, Run};
use crate::numerics::simd::InstructionSet;
use crate::qcd::Densities;
use crate::testing;

fn bytes(run: &Run) -> Vec<u8> {
    let mut bytes = Vec::new();
    file::write(run, &mut bytes).unwrap();
    bytes
}

fn read(bytes: &[u8]) -> Result<Run, Unreadable> {
    file::read(bytes, bytes.len() as u64, Extent::Whole).unwrap()
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let session = testing::bundled("tour");
    let expected = testing::run(&session, 50_000);
    for instructions in InstructionSet::available() {
        let mut run = Run::new(session.origin(), session.seed);
        testing::extend(&mut run, 50_000, instructions);
        assert!(run.sums == expected.sums, "{instructions:?}");
    }
}

#[test]
fn a_run_goes_on_from_its_file_as_if_it_had_not_stopped() {
    let session = testing::bundled("tour");
    for shards in [1, 8, 100] {
        let mut straight = Run::new(session.origin(), session.seed);
        straight.keep_share_of(shards);
        let mut resumed = straight.clone();
        for events in [10_000, 70_000, 200_000] {
            testing::extend(&mut resumed, events, InstructionSet::best());
            let saved = resumed;
            resumed = read(&bytes(&saved)).unwrap();
            assert!(resumed == saved);
        }
        testing::extend(&mut straight, 200_000, InstructionSet::best());
        assert!(resumed.sums == straight.sums);
    }
}

const RELEASED: &[u8] = include_bytes!("../../../tests/fixtures/format-1/moments.mellin");

#[test]
fn a_file_of_format_1_keeps_its_numbers_in_format_2() {
    let run = read(RELEASED).unwrap();
    let migrated = bytes(&run);
    assert!(read(&migrated).unwrap() == run);
    for file in [RELEASED, &migrated] {
        let contents = file::read_contents(file).unwrap();
        assert_eq!((&contents.sources, contents.events), (&run.sources, 400_000));
        let results = file::read(file, file.len() as u64, Extent::Results).unwrap().unwrap();
        assert!(results == run.without_sampler());
    }

    let body = RELEASED[..RELEASED.len() - 4].splitn(3, |&byte| byte == b'\n').nth(2).unwrap();
    let doubles: Vec<f64> = body.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    let tables: Vec<&[f64]> = doubles.chunks(doubles.len() / v1::SUB_TABLES).collect();
    let weights = &run.sums.sub_tables.weights;
    let first_cell = 1 + run.sums.tallies.len();
    for (number, mean) in run.sums.cells.mean(weights).into_iter().enumerate() {
        let stored = || tables.iter().map(|table| table[first_cell + number]);
        let size = stored().map(f64::abs).sum::<f64>();
        assert!((mean * weights.iter().sum::<f64>() - stored().sum::<f64>()).abs() <= 1e-14 * size);
        let deviations = stored().zip(weights).map(|(sum, weight)| (sum - weight * mean).abs());
        let largest = deviations.fold(0.0, f64::max);
        for (table, stored) in stored().enumerate() {
            let mut sum = [0.0];
            run.sums.cells.copy(table, weights[table], 1.0, number, &mut sum);
            assert!((sum[0] - stored).abs() <= 5e-6 * largest, "{number} of {table}");
        }
    }
}

/// The fixture has what release 0.1.0 wrote for each kind of measurement, density and node.
#[test]
fn every_variant_of_format_1_converts_to_a_live_value_and_back() {
    /// `Old` values become `New` ones, which pass through a `Live` value unchanged.
    fn check<Old: DeserializeOwned, New: From<Old> + Serialize, Live: Convert<New>>(all: &Value) {
        for written in all.as_array().unwrap() {
            let stored = || New::from(serde_json::from_value::<Old>(written.clone()).unwrap());
            let live = Live::restore(stored()).unwrap();
            let [again, stored] = [live.store(), stored()].map(serde_json::to_value);
            assert_eq!(without_open_ranges(again.unwrap()), without_open_ranges(stored.unwrap()));
        }
    }
    /// A bin of format 2 names only the variables that it limits.
    fn without_open_ranges(value: Value) -> Value {
        match value {
            Value::Array(items) => items.into_iter().map(without_open_ranges).collect(),
            Value::Object(fields) => (fields.into_iter())
                .filter(|(_, field)| *field != serde_json::json!([null, null]))
                .map(|(name, field)| (name, without_open_ranges(field)))
                .collect(),
            plain => plain,
        }
    }
    let parts = include_str!("../../../tests/fixtures/format-1/header-parts.json");
    let parts: Value = serde_json::from_str(parts).unwrap();
    check::<v1::Densities, v1::Densities, Densities>(&parts["densities"]);
    check::<v1::Physics, v2::Physics, Physics>(&parts["physics"]);
    for bins in parts["bins"].as_array().unwrap() {
        check::<v1::BinAxes, v2::BinAxes, BinAxes>(bins);
    }
}

#[test]
fn damage_anywhere_in_a_file_is_noticed() {
    for whole in [RELEASED, &bytes(&testing::fixture().1)] {
        let ends = (0..40).chain(whole.len() - 20..whole.len());
        for at in ends.chain((40..whole.len()).step_by(whole.len() / 97)) {
            assert!(matches!(read(&whole[..at]), Err(Unreadable::Damaged(_))), "cut at {at}");
            let mut changed = whole.to_vec();
            changed[at] ^= 0x10;
            for extent in [Extent::Whole, Extent::Results] {
                let run = file::read(&changed[..], changed.len() as u64, extent).unwrap();
                assert!(run.is_err(), "changed at {at}");
            }
        }
    }
    assert_eq!(read(b"q2_min,q2_max").err(), Some(Unreadable::Foreign));
    assert_eq!(read(b"mellinfit moments 99\n").err(), Some(Unreadable::Newer(99)));
}
