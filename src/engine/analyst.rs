//! The thread that inverts and fits.

use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use super::{Publisher, Results};
use crate::error::{Error, Result};
use crate::fit::{Fit, FitError, FitReport, Problem};
use crate::run::Run;
use crate::session::Session;
use crate::table::{Prediction, Sums};

/// While the Monte Carlo runs, the analyst rests this many times as long as it worked.
const REST_FACTOR: u32 = 12;
const SHORTEST_REST: Duration = Duration::from_millis(400);

pub fn predict(session: &Session, sums: &Sums) -> Result<Prediction> {
    let prediction = Prediction::new(sums, &session.theory, &session.contour)
        .map_err(|pole| session.scale_error(pole))?;
    if prediction.bins.iter().all(|bin| bin.sigma.value.is_finite() && bin.sigma.error.is_finite())
    {
        return Ok(prediction);
    }
    Err(Error::bad_input(
        session.place("contour"),
        "the moments overflow on this contour",
        "use contour: Auto",
    ))
}

pub fn fit(session: &Session, problem: &Problem, sums: &Sums) -> Result<FitReport> {
    let attempt = || {
        let mut fit = Fit::new(problem, sums)?;
        fit.run()?;
        Ok(fit.report(session.band_scale2)?)
    };
    attempt().map_err(|error| match error {
        FitError::Scale(pole) => session.scale_error(pole),
        FitError::Start(_) => Error::failed(
            session.place("fit"),
            error,
            "run more events, or start from other densities",
        ),
    })
}

/// The worker's handle on the analyst.
pub struct Analyst {
    tasks: mpsc::Sender<(u64, Sums)>,
    /// When it wants new sums; none while it works.
    rested_at: Arc<Mutex<Option<Instant>>>,
}

impl Analyst {
    pub fn is_rested(&self) -> bool {
        self.rested_at
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .is_some_and(|at| at <= Instant::now())
    }

    pub fn analyse(&self, run: &Run) {
        if run.events > 0 {
            *self.rested_at.lock().unwrap_or_else(PoisonError::into_inner) = None;
            // The run goes on, and is saved, even if the analyst is gone.
            let _ = self.tasks.send((run.events, run.sums.clone()));
        }
    }
}

/// The thread ends when its handle is dropped.
pub fn spawn(session: Arc<Session>, publisher: Arc<Publisher>) -> Analyst {
    let (tasks, inbox) = mpsc::channel::<(u64, Sums)>();
    let rested_at = Arc::new(Mutex::new(Some(Instant::now())));
    let handle = Analyst { tasks, rested_at: rested_at.clone() };
    thread::spawn(move || {
        let problem = session.fit_problem();
        while let Ok(task) = inbox.recv() {
            let (started, (events, sums)) =
                (Instant::now(), inbox.try_iter().last().unwrap_or(task));
            let diagnostic = |error: &Error| error.diagnostic().clone();
            let prediction = predict(&session, &sums).map_err(|error| diagnostic(&error));
            let fit = (problem.as_ref().map_err(diagnostic)).and_then(|problem| {
                fit(&session, problem, &sums).map_err(|error| diagnostic(&error))
            });
            publisher.update(|snapshot| {
                snapshot.results = Some(Arc::new(Results { events, prediction, fit }))
            });
            let rest = (REST_FACTOR * started.elapsed()).max(SHORTEST_REST);
            *rested_at.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now() + rest);
        }
    });
    handle
}
