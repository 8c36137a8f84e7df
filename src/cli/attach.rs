//! `mellinfit attach`

use clap::Args;

use super::{Options, SessionArgument, interface, status};
use crate::error::Result;

#[derive(Args)]
#[command(mut_arg("session", |argument| argument.help(status::RUN_HELP)))]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    #[command(flatten)]
    interface: interface::Flags,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let store = options.existing_store(&self.session);
        let overview = status::required_overview(&store)?;
        if options.json || !interface::has_terminal() {
            return status::show(&store, &overview, options);
        }
        let is_named = self.session.session.as_ref().is_some_and(|argument| !argument.is_dir());
        let session = if is_named {
            self.session.load()?
        } else {
            interface::session_of(&overview, store.directory())?
        };
        interface::watch(session, store, overview, &self.interface, options)
    }
}
