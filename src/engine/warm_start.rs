//! Beginning a run with the sampling that another run has adapted.

use super::Job;
use crate::analysis::stored_run;
use crate::error::{Choice, Diagnostic, Error, Result};
use crate::run::{Loaded, Run, Store};
use crate::session::Session;

/// Gives the new `run` all that `warm_up` has learnt, and none of its events.
fn hand_on(warm_up: &Run, run: &mut Run) {
    run.sampler.clone_from(&warm_up.sampler);
}

impl Job {
    /// Lets a new run begin with the sampling of the run in `store`. A run that has begun keeps
    /// its own. If that run cannot be read, this one adapts by itself, and the warning says so.
    pub fn warm_start(&mut self, session: &Session, store: &Store) -> Result<Option<Diagnostic>> {
        if self.run.events > 0 {
            return Ok(None);
        }
        let place = store.directory().display();
        let cure = "this run adapts its sampling by itself, which only takes longer";
        let warm_up = match stored_run(session, store) {
            Ok(Some(Loaded { run, .. })) => run,
            Ok(None) => return Ok(Some(Diagnostic::new(place, "there is no warm-up here", cure))),
            Err(error) => {
                let Diagnostic { place, problem, .. } = error.diagnostic();
                return Ok(Some(Diagnostic::new(place, problem, cure)));
            }
        };
        // A sampling that was fitted to the very random numbers that it maps would bias the result.
        if warm_up.used_sources().any(|source| source.is_same(self.run.sources[0])) {
            return Err(Error::bad_input(
                place,
                "this warm-up has used the random numbers that the run would use",
                format!("change {} or {}", Choice::Seed, Choice::Shard),
            )
            .about(&[Choice::Seed, Choice::Shard]));
        }
        hand_on(&warm_up, &mut self.run);
        Ok(None)
    }
}
