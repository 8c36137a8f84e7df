//! Taking up a run directory for a session.

use crate::error::{Error, Result};
use crate::run::{Goal, Run, Store, Writer};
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
    pub(super) writer: Writer,
}

/// The run in `store`, if there is one. It is an error if it belongs to other physics.
pub fn stored_run(session: &Session, store: &Store) -> Result<Option<Run>> {
    session.require_measurements()?;
    let Some(run) = store.load()? else { return Ok(None) };
    let Some(difference) = session.physics.difference(&run.origin.physics) else {
        return Ok(Some(run));
    };
    let path = match difference.field.as_str() {
        "order" => "theory.order",
        field if field.ends_with(".flavours") => "theory.flavours",
        field => field,
    };
    Err(Error::bad_input(
        session.place(path),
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
        let writer = store.writer()?;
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
