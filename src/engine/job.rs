//! Taking up a run directory for a session.

use crate::error::{Error, Result};
use crate::qcd::Order;
use crate::run::{Goal, Physics, Run, Store, Writer};
use crate::session::Session;

/// What the command line asks of a run, beyond the session.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    pub precision: Option<f64>,
    pub events: Option<u64>,
    /// From now.
    pub seconds: Option<f64>,
    pub seed: Option<u64>,
}

/// A new or resumed run, with the right to store it.
pub struct Job {
    pub run: Run,
    /// None if the session needs no Monte Carlo.
    pub(super) writer: Option<Writer>,
}

/// The run in `store`, if there is one. It is an error if it belongs to other physics. A session
/// without jets needs none, and gets an empty one.
pub fn stored_run(session: &Session, store: &Store) -> Result<Option<Run>> {
    session.require_measurements()?;
    if session.physics.bins() == 0 {
        return Ok(Some(Run::new(session.origin(), session.seed)));
    }
    let Some(run) = store.load()? else { return Ok(None) };
    // A run at NLO holds the leading order too.
    let order = if session.setup.theory.order == Order::Leading {
        run.origin.physics.order
    } else {
        Order::NextToLeading
    };
    let Some(difference) =
        Physics { order, ..session.physics.clone() }.difference(&run.origin.physics)
    else {
        return Ok(Some(run));
    };
    // The run counts only the jet measurements.
    let mut jets = (0..session.measurements.len())
        .filter(|&number| session.bin(session.measurements[number].bins.start).in_run.is_some());
    let numbered =
        difference.field.strip_prefix("measurements[").and_then(|rest| rest.split_once(']'));
    let path =
        match numbered.and_then(|(number, field)| Some((jets.nth(number.parse().ok()?)?, field))) {
            Some((_, ".flavours")) => "theory.flavours".to_owned(),
            Some((number, field)) => format!("measurements[{number}]{field}"),
            None => difference.field.replace("order", "theory.order"),
        };
    Err(Error::bad_input(
        session.place(&path),
        format!(
            "this is {}, but the run in {} belongs to another session, with {}",
            difference.ours,
            store.directory().display(),
            difference.theirs
        ),
        "choose another directory with --dir, or restore the field; the stored run is untouched",
    ))
}

impl Job {
    pub fn open(session: &Session, store: &Store, request: Request) -> Result<Self> {
        session.require_measurements()?;
        let writer = (session.physics.bins() > 0).then(|| store.writer()).transpose()?;
        let mut run = match stored_run(session, store)? {
            Some(run) => with_same_seed(run, session, store, request.seed)?,
            None => Run::new(session.origin(), request.seed.unwrap_or(session.seed)),
        };
        let Request { precision, events, seconds, .. } = request;
        let asked = Goal { precision, events, seconds: seconds.map(|more| run.seconds + more) };
        run.goal =
            if asked == Goal::default() { Goal::precision(session.precision) } else { asked };
        run.session_precision = session.precision;
        Ok(Self { run, writer })
    }
}

/// A run goes on with the seed it began with; asking for another is refused.
fn with_same_seed(run: Run, session: &Session, store: &Store, flag: Option<u64>) -> Result<Run> {
    let (seed, place) = match flag {
        Some(seed) => (seed, "--seed".to_owned()),
        None if session.seed != run.origin.session_seed => {
            (session.seed, session.place("run.seed"))
        }
        None => return Ok(run),
    };
    if seed == run.seed() {
        return Ok(run);
    }
    Err(Error::bad_input(
        place,
        format!(
            "the seed is {seed}, but the run in {} began with {}",
            store.directory().display(),
            run.seed()
        ),
        "choose another directory with --dir, or go on with the run's seed; the stored run is untouched",
    ))
}
