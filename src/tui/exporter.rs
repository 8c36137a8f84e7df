//! Writing what is on the screen to files.

use std::path::PathBuf;
use std::sync::Arc;

use super::app::App;
use crate::analysis::Results;
use crate::export::{Contents, Folder};
use crate::session::Session;

/// All that an export needs, so that another thread can do it.
pub struct Export {
    session: Arc<Session>,
    results: Arc<Results>,
    reference: usize,
    directory: PathBuf,
}

impl Export {
    /// None before the first results.
    pub fn of(app: &App) -> Option<Self> {
        let results = app.snapshot.results.clone()?;
        Some(Self {
            session: app.session.clone(),
            results,
            reference: app.steering.reference,
            directory: app.directory.clone().into(),
        })
    }

    /// The answer is a message for the user.
    pub fn write(self) -> Result<String, String> {
        let Results { setup, run, inverted, fitting, references, .. } = &*self.results;
        let mut session = Session::clone(&self.session);
        session.setup = setup.clone();
        let reference = references
            .get(self.reference)
            .or(references.first())
            .ok_or("the densities have no values to show")?;
        let contents = Contents {
            session: &session,
            run,
            prediction: &inverted.as_ref().map_err(|why| why.problem.clone())?.prediction,
            fit: fitting.as_ref().ok().map(|fitting| &fitting.report),
            reference: (&reference.name, &reference.curves),
        };
        let written = Folder::fresh(&self.directory).and_then(|folder| {
            contents.write_tables(&folder)?;
            contents.write_figures(&folder)?;
            contents.write_report(&folder)?;
            Ok(folder)
        });
        let folder = written.map_err(|error| {
            format!("{}: {}", error.diagnostic().place, error.diagnostic().problem)
        })?;
        Ok(format!("tables, figures and report.html are in {}", folder.path().display()))
    }
}
