//! The run that belongs to a session: a stored one, or a new one in memory.

use std::fmt::Display;

use crate::error::{Choice, Error, Result};
use crate::numerics::simd::InstructionSet;
use crate::run::{Extent, Goal, Integrator, Loaded, Physics, Run, Store};
use crate::session::{Session, order_of_run};

/// The run in `store`, if there is one. It is an error if it belongs to other physics. A session
/// without jets needs none, and gets an empty one.
pub fn stored_run(session: &Session, store: &Store) -> Result<Option<Loaded>> {
    stored_part(session, store, Extent::Whole)
}

/// As [`stored_run`], for a caller that will not take the run further.
pub fn stored_results(session: &Session, store: &Store) -> Result<Option<Loaded>> {
    stored_part(session, store, Extent::Results)
}

fn stored_part(session: &Session, store: &Store, extent: Extent) -> Result<Option<Loaded>> {
    session.require_measurements()?;
    session.require_order(session.setup.theory.order)?;
    if session.physics.bins() == 0 {
        return Ok(Some(Loaded { run: Run::new(session.origin(), session.seed), damage: None }));
    }
    store
        .load_part(extent)?
        .map(|loaded| {
            require_same_physics(session, &loaded.run, store.directory().display()).map(|()| loaded)
        })
        .transpose()
}

/// Refuses a `run` whose weights are not those that `session` needs. `place` is where it is kept.
pub fn require_same_physics(session: &Session, run: &Run, place: impl Display) -> Result<()> {
    // A run holds the lower orders too.
    let order = order_of_run(&session.measurements, session.setup.theory.order)
        .max(run.origin.physics.order);
    let Some(difference) =
        Physics { order, ..session.physics.clone() }.difference(&run.origin.physics)
    else {
        return Ok(());
    };
    // The run numbers only the jet measurements, and holds some of the session's global fields with
    // each of them. So the path of the field must be translated into the session's.
    let mut jets = (0..session.measurements.len())
        .filter(|&number| session.bin(session.measurements[number].bins.start).in_run.is_some());
    let numbered =
        difference.field.strip_prefix("measurements[").and_then(|rest| rest.split_once(']'));
    let path =
        match numbered.and_then(|(number, field)| Some((jets.nth(number.parse().ok()?)?, field))) {
            Some((_, ".flavours")) => "theory.flavours".to_owned(),
            Some((_, ".cut_off")) => "run.cut_off".to_owned(),
            Some((number, field)) => format!("measurements[{number}]{field}"),
            None => difference.field.replace("order", "theory.order"),
        };
    Err(Error::bad_input(
        session.place(&path),
        format!(
            "this is {}, but the run in {place} belongs to another session, with {}",
            difference.ours, difference.theirs
        ),
        "choose another directory, or restore the field; the stored run is untouched",
    )
    .about(&[Choice::Directory]))
}

/// What computes further batches of `run`.
pub fn integrator(session: &Session, run: &Run) -> Result<Integrator> {
    session.require_order(session.setup.theory.order)?;
    Integrator::new(&run.origin.physics, &run.origin.densities, InstructionSet::best())
        .map_err(|why| session.scale_error(&session.setup.theory, why))
}

/// Computes a run to its `goal` without storing it.
pub fn run_in_memory(session: &Session, seed: u64, goal: Goal) -> Result<Run> {
    let mut run = Run { goal, ..Run::new(session.origin(), seed) };
    let integrator = integrator(session, &run)?;
    while !goal.is_reached(&run) {
        run.advance(&integrator, || false);
        session.require_reachable(&run)?;
    }
    Ok(run)
}
