//! `mellinfit` without a command.

use std::io::{IsTerminal, stdin, stdout};
use std::sync::Arc;

use super::{Options, SessionArgument, fit, output, predict, progress};
use crate::engine::{Job, Request};
use crate::error::Result;
use crate::run::Store;
use crate::session::Session;
use crate::tui;

/// With more bins than this, their table would bury the fit.
const MOST_BINS_LISTED: usize = 200;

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
    let run =
        tui::show(Arc::new(session), job, store.directory(), progress::interruption(&hang_up)?)?;
    if run.events > 0 {
        output::note(progress::summary(&run, &store));
    }
    Ok(())
}

/// The interface's job: the run, its cross sections, and the fit if the session has one.
fn headless(session: &Session, store: &Store, options: &Options) -> Result<()> {
    let has_fit = !session.setup.model.free.is_empty();
    if has_fit {
        fit::check(session)?;
    }
    let run = progress::compute(session, store, Request::default())?;
    if !has_fit {
        return predict::show(session, &run, options, false);
    }
    if !options.json && session.quantities.len() <= MOST_BINS_LISTED {
        predict::show(session, &run, options, false)?;
        output::print("")?;
    }
    fit::show(session, &run, &fit::Extras::default(), options)
}
