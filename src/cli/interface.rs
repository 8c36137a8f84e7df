//! `mellinfit` without a command.

use std::io::{IsTerminal, stdin, stdout};
use std::sync::Arc;

use super::{Options, SessionArgument, fit, output, predict, progress};
use crate::engine::{Job, Request};
use crate::error::Result;
use crate::run::Store;
use crate::session::Session;
use crate::tui;

pub fn execute(argument: &SessionArgument, options: &Options) -> Result<()> {
    let session = argument.load()?;
    let store = options.store(&session);
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    if options.json || is_dumb || !stdin().is_terminal() || !stdout().is_terminal() {
        return headless(&session, &store, options);
    }
    let job = Job::open(&session, &store, Request::default())?;
    #[cfg(unix)]
    let hang_up = [signal_hook::consts::SIGHUP];
    #[cfg(not(unix))]
    let hang_up = [];
    let run = tui::show(Arc::new(session), job, progress::interruption(&hang_up)?)?;
    if run.events > 0 {
        output::note(progress::summary(&run, &store));
    }
    Ok(())
}

/// The interface's job: the run, its cross sections, and the fit if the session has one.
fn headless(session: &Session, store: &Store, options: &Options) -> Result<()> {
    let problem = (!session.free.is_empty()).then(|| session.fit_problem()).transpose()?;
    let run = progress::compute(session, store, Request::default())?;
    let Some(problem) = problem else { return predict::show(session, &run, options) };
    if !options.json {
        predict::show(session, &run, options)?;
        output::print("")?;
    }
    fit::show(session, &problem, &run, options)
}
