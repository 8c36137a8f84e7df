//! `mellinfit attach`

use std::path::Path;

use clap::Args;

use super::{Options, SessionArgument, interface, status};
use crate::engine::RunOverview;
use crate::error::{Error, Result};
use crate::session::Session;
use crate::text::Source;

#[derive(Args)]
#[command(mut_arg("session", |argument| argument.help(status::RUN_HELP)))]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    #[command(flatten)]
    interface: interface::Flags,
}

/// The file that the run was last started with, or else the text that it holds.
pub fn session_of(overview: &RunOverview, directory: &Path) -> Result<Session> {
    Session::load(overview.session.as_ref()).or_else(|error| {
        let Some(loaded) = overview.stores.iter().find_map(|store| store.load().ok()?) else {
            return Err(error);
        };
        let name = format!("the session stored in {}", directory.display());
        Session::parse(
            Source::new(name, &loaded.run.origin.session),
            directory,
            Some(Path::new("")),
        )
        .map_err(|error| {
            let cure = "name the session file, and the run with --dir";
            Error::bad_input(&error.diagnostic().place, &error.diagnostic().problem, cure)
        })
    })
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let store = options.existing_store(&self.session);
        let overview = status::required_overview(&store)?;
        if options.json || !interface::has_terminal() {
            return status::show(&store, &overview, options);
        }
        let is_named = self.session.session.as_ref().is_some_and(|argument| !argument.is_dir());
        let session =
            if is_named { self.session.load()? } else { session_of(&overview, store.directory())? };
        interface::watch(session, store, overview, &self.interface, options)
    }
}
