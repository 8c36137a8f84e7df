//! `mellinfit sessions`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::{Options, output};
use crate::error::Result;
use crate::session::{self, SESSIONS, Session, TEMPLATE};
use crate::text::columns::Column;
use crate::text::shell_word;

#[derive(Args)]
pub struct Arguments {
    /// Print this bundled session
    name: Option<String>,
    /// Write it to FILE instead; without a name, a session with every field explained
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
    /// Let --write replace a file
    #[arg(long, requires = "write")]
    overwrite: bool,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        match (self.name.as_deref().map(session::bundled_text).transpose()?, &self.write) {
            (None, None) => list(options),
            (Some(text), None) => {
                options.print(|| json!({"text": text}), || text.trim_end().to_owned())
            }
            (text, Some(path)) => {
                output::require_absent(path, self.overwrite)?;
                output::write_file(path, text.unwrap_or(TEMPLATE))?;
                let path = path.to_string_lossy();
                options.print(
                    || json!({"file": path}),
                    || {
                        format!(
                            "Written. Edit it, and run it with: mellinfit {}",
                            crate::text::Printable(&shell_word(&path))
                        )
                    },
                )
            }
        }
    }
}

fn list(options: &Options) -> Result<()> {
    let all: Vec<Session> =
        SESSIONS.iter().map(|(name, _)| Session::bundled(name)).collect::<Result<_>>()?;
    let counts = |heading, count: fn(&Session) -> usize| {
        Column::new(heading, all.iter().map(|session| count(session).to_string()))
    };
    let columns = [
        Column::new("session", all.iter().map(|session| session.name.clone())).left(),
        counts("bins", super::super::session::Session::bin_count),
        counts("free", |session| session.setup.model.free.len()),
        Column::new("", all.iter().map(|session| session.title.clone())).left(),
    ];
    let entry = |session: &Session| json!({"name": session.name, "title": session.title, "bins": session.bin_count(), "free": session.setup.model.free.len()});
    options.print(
        || json!({"sessions": all.iter().map(entry).collect::<Vec<_>>()}),
        || {
            format!(
                "{}\n\nTo start your own: mellinfit sessions --write mine.ron",
                output::table(&columns)
            )
        },
    )
}
