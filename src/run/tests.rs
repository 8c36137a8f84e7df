use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Run;
use super::convert::Convert;
use super::convert::jets::{restore_jets, store_axes, store_jets};
use super::file::{self, Unreadable};
use super::format::moments_v1 as v1;
use crate::numerics::simd::InstructionSet;
use crate::qcd::{Densities, Order};
use crate::testing;

fn bytes(run: &Run) -> Vec<u8> {
    let mut bytes = Vec::new();
    file::write(run, &mut bytes).unwrap();
    bytes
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
    let first = testing::run(&session, 70_000);
    let mut resumed = file::read(&bytes(&first)).unwrap();
    assert!(resumed == first);
    testing::extend(&mut resumed, 200_000, InstructionSet::best());
    assert!(resumed.sums == testing::run(&session, 200_000).sums);
}

/// The header's line, less the name of the program that wrote it, and the body.
fn header_and_body(file: &[u8]) -> (&[u8], &[u8]) {
    let mut lines = file[..file.len() - 4].splitn(3, |&byte| byte == b'\n').skip(1);
    let header = lines.next().unwrap().splitn(2, |&byte| byte == b',').nth(1).unwrap();
    (header, lines.next().unwrap())
}

#[test]
fn a_file_of_format_1_is_written_back_byte_for_byte() {
    let released = include_bytes!("../../tests/fixtures/format-1/moments.mellin");
    let run = file::read(released).unwrap();
    assert!(header_and_body(&bytes(&run)) == header_and_body(released));
    let contents = file::read_contents(&released[..]).unwrap();
    assert_eq!((contents.sources, contents.events), (run.sources, 400_000));
}

/// The fixture has what release 0.1.0 wrote for each kind of measurement, density and node.
#[test]
fn every_variant_of_format_1_converts_to_a_live_value_and_back() {
    fn check<Live: Convert<Stored>, Stored: Serialize + DeserializeOwned>(all: &Value) {
        for written in all.as_array().unwrap() {
            let live = Live::restore(serde_json::from_value(written.clone()).unwrap()).unwrap();
            assert_eq!(serde_json::to_value(live.store()).unwrap(), *written);
        }
    }
    let parts = include_str!("../../tests/fixtures/format-1/header-parts.json");
    let parts: Value = serde_json::from_str(parts).unwrap();
    check::<Densities, v1::Densities>(&parts["densities"]);
    for written in parts["physics"].as_array().unwrap() {
        let v1::Physics { order, measurements } = serde_json::from_value(written.clone()).unwrap();
        let (measurements, layout) = restore_jets(measurements, Vec::new(), None).unwrap();
        let (measurements, extension) = store_jets(&measurements, &layout);
        let order = Order::restore(order).unwrap().store();
        assert!(extension.is_none());
        assert_eq!(serde_json::to_value(v1::Physics { order, measurements }).unwrap(), *written);
    }
    for written in parts["bins"].as_array().unwrap() {
        let bins = serde_json::from_value(written.clone()).unwrap();
        let (_, layout) = restore_jets(Vec::new(), bins, None).unwrap();
        assert_eq!(serde_json::to_value(store_axes(&layout)).unwrap(), *written);
    }
}

#[test]
fn damage_anywhere_in_a_file_is_noticed() {
    let whole = bytes(&testing::fixture().1);
    for at in (0..40).chain((40..whole.len()).step_by(whole.len() / 97)) {
        assert!(matches!(file::read(&whole[..at]), Err(Unreadable::Damaged(_))), "cut at {at}");
        let mut changed = whole.clone();
        changed[at] ^= 0x10;
        assert!(file::read(&changed).is_err(), "changed at {at}");
    }
    assert_eq!(file::read(b"q2_min,q2_max").err(), Some(Unreadable::Foreign));
    assert_eq!(file::read(b"mellinfit moments 99\n").err(), Some(Unreadable::Newer(99)));
}
