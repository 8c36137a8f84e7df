//! `mellinfit steer`

use clap::{ArgGroup, Args};
use serde_json::json;

use super::{Options, SessionArgument, status, values};
use crate::engine::Control;
use crate::error::{Error, Result};
use crate::run::convert::Convert;

#[derive(Args)]
#[command(mut_arg("session", |argument| argument.help(status::RUN_HELP)))]
#[command(group(ArgGroup::new("order").required(true).args(["pause", "resume", "stop", "precision"])))]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// Save the run and let it wait
    #[arg(long)]
    pause: bool,
    /// Let a paused run go on
    #[arg(long)]
    resume: bool,
    /// Save the run and end it
    #[arg(long)]
    stop: bool,
    /// Aim at this relative error instead
    #[arg(long, value_name = "P", value_parser = values::precision)]
    precision: Option<f64>,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let control = match self {
            Self { precision: Some(precision), .. } => Control::Retarget(precision),
            Self { pause: true, .. } => Control::Pause,
            Self { resume: true, .. } => Control::Resume,
            _ => Control::Stop,
        };
        let store = options.existing_store(&self.session);
        let refused =
            |why| Error::failed(store.directory().display(), why, "see `mellinfit status`");
        status::required_overview(&store)?.steer(control).map_err(refused)?;
        options.print(
            || json!({"sent": control.store()}),
            || "Sent. `mellinfit status` shows when the run has followed.".to_owned(),
        )
    }
}
