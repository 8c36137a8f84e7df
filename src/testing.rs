//! What the unit tests of several modules share.

use std::path::Path;

use crate::numerics::simd::InstructionSet;
use crate::run::{Goal, Integrator, Run, Store};
use crate::session::Session;

pub const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

pub fn bundled(name: &str) -> Session {
    Session::load(name.as_ref()).unwrap()
}

/// A small session with data, and its stored run.
pub fn fixture() -> (Session, Run) {
    let directory = Path::new(FIXTURES).join("format-1");
    let session = Session::load(&directory.join("small.ron")).unwrap();
    (session, Store::new(directory).load().unwrap().unwrap().run)
}

/// Takes `run` to a total of `events`.
pub fn extend(run: &mut Run, events: u64, instructions: InstructionSet) {
    let integrator =
        Integrator::new(&run.origin.physics, &run.origin.densities, instructions).unwrap();
    run.goal = Goal { events: Some(events), ..Goal::default() };
    while !run.goal.is_reached(run) {
        run.advance(&integrator, || false);
    }
}

pub fn run(session: &Session, events: u64) -> Run {
    let mut run = Run::new(session.origin(), session.seed);
    extend(&mut run, events, InstructionSet::best());
    run
}
