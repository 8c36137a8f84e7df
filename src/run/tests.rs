use super::Run;
use super::file::{self, Unreadable};
use crate::simd::InstructionSet;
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
