//! Starting or resuming the run of a session.

use crate::analysis::stored_run;
use crate::error::{Choice, Diagnostic, Error, Result};
use crate::run::{Goal, Loaded, Run, Store, Writer};
use crate::session::Session;

/// Shard `number` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShardOf {
    pub number: u64,
    pub count: u64,
}

/// What the caller asks of a run, beyond what the session says.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Request {
    pub precision: Option<f64>,
    pub events: Option<u64>,
    /// The time that the run may take from now on.
    pub seconds: Option<f64>,
    pub seed: Option<u64>,
    pub shard: Option<ShardOf>,
    /// The time between checkpoints.
    pub checkpoint_seconds: Option<f64>,
}

/// A new or resumed run, with the right to store it.
pub struct Job {
    pub run: Run,
    /// Says that the latest checkpoint was damaged, and that the run goes on from the one before.
    pub damage: Option<Diagnostic>,
    /// None if the run is in memory, or the session needs no Monte Carlo.
    pub(super) writer: Option<Writer>,
    pub(super) request: Request,
}

impl Job {
    /// Locks `store`, and resumes the run in it or begins a new one.
    pub fn open(session: &Session, store: &Store, request: Request) -> Result<Self> {
        session.require_measurements()?;
        let writer = (session.physics.bins() > 0).then(|| super::writer(store)).transpose()?;
        let Request { seed, shard, .. } = request;
        let number = shard.map_or(0, |shard| shard.number);
        let Loaded { mut run, damage } = stored_run(session, store)?.unwrap_or_else(|| {
            let mut run = Run::new(session.origin(), seed.unwrap_or(session.seed));
            run.sources[0].shard = number;
            Loaded { run, damage: None }
        });
        if run.events > 0 {
            require_same_seed(&run, session, store, seed)?;
        }
        if run.events > 0 && shard.is_some() && run.sources[0].shard != number {
            let problem =
                format!("the run in {} is not shard {number}", store.directory().display());
            return Err(Error::bad_input(
                Choice::Shard,
                problem,
                "give each shard a directory of its own; the stored run is untouched",
            )
            .about(&[Choice::Shard]));
        }
        if let Some(writer) = writer.as_ref().filter(|_| damage.is_some()) {
            writer.set_damaged_aside()?;
        }
        if let Some(shard) = shard {
            run.keep_share_of(shard.count);
        }
        Ok(Self { run, damage, writer, request }.aimed(session))
    }

    /// Begins a run that is stored nowhere.
    pub fn in_memory(session: &Session, request: Request) -> Result<Self> {
        session.require_measurements()?;
        let run = Run::new(session.origin(), request.seed.unwrap_or(session.seed));
        Ok(Self { run, damage: None, writer: None, request }.aimed(session))
    }

    /// Gives the run the goal of the request, or else the session's.
    fn aimed(mut self, session: &Session) -> Self {
        let Request { precision, events, seconds, shard, .. } = self.request;
        let run = &mut self.run;
        let asked = Goal { precision, events, seconds: seconds.map(|more| run.seconds + more) };
        // Each of N shards may have √N times the error: their sum then has the session's precision.
        let usual = session.precision * shard.map_or(1.0, |shard| (shard.count as f64).sqrt());
        run.goal = if asked == Goal::default() { Goal::precision(usual) } else { asked };
        run.session_precision = session.precision;
        self
    }
}

/// A run goes on with the seed it began with; asking for another is refused.
pub fn require_same_seed(
    run: &Run,
    session: &Session,
    store: &Store,
    asked: Option<u64>,
) -> Result<()> {
    let (seed, place) = match asked {
        Some(seed) => (seed, Choice::Seed.to_string()),
        None if session.seed != run.origin.session_seed => {
            (session.seed, session.place("run.seed"))
        }
        None => return Ok(()),
    };
    if seed == run.seed() {
        return Ok(());
    }
    Err(Error::bad_input(
        place,
        format!(
            "the seed is {seed}, but the run in {} began with {}",
            store.directory().display(),
            run.seed()
        ),
        "choose another directory, or go on with the run's seed; the stored run is untouched",
    )
    .about(&[Choice::Seed, Choice::Directory]))
}
