//! Writing what is on the screen to files.

use std::path::PathBuf;
use std::sync::Arc;

use super::context::Notice;
use crate::analysis::Results;
use crate::error::Result;
use crate::export::{Contents, Folder};
use crate::figure::svg::Svg;
use crate::fit::Curves;
use crate::session::Session;

/// All that an export needs, so that another thread can do it.
pub struct Export {
    pub results: Arc<Results>,
    /// The densities that the fit is compared with, and their name.
    pub reference: (String, Curves),
}

pub enum Files {
    All(Export),
    /// With the stem of its file's name.
    Figure(String, Svg),
}

/// Files to be written to a new folder in `directory`.
pub struct Task {
    pub files: Files,
    pub directory: PathBuf,
}

impl Task {
    pub fn write(&self) -> Notice {
        let written = match &self.files {
            Files::All(export) => self.write_all(export),
            Files::Figure(stem, svg) => Folder::fresh(&self.directory).and_then(|folder| {
                let path = crate::export::write_figure(stem, svg, &folder)?;
                Ok(Ok(format!("the figure is in {}", path.display())))
            }),
        };
        written.map_err(|error| {
            format!("{}: {}", error.diagnostic().place, error.diagnostic().problem)
        })?
    }

    fn write_all(&self, Export { results, reference }: &Export) -> Result<Notice> {
        let inverted = match &results.inverted {
            Ok(inverted) => inverted,
            Err(why) => return Ok(Err(why.problem.clone())),
        };
        let mut session = Session::clone(&results.session);
        session.setup = results.setup.clone();
        let contents = Contents {
            session: &session,
            run: &results.run,
            prediction: &inverted.prediction,
            fit: results.fitting.as_ref().ok().map(|fitting| &fitting.report),
            reference: (&reference.0, &reference.1),
        };
        let folder = Folder::fresh(&self.directory)?;
        contents.write_tables(&folder)?;
        contents.write_figures(&folder)?;
        contents.write_report(&folder)?;
        Ok(Ok(format!("tables, figures and report.html are in {}", folder.path().display())))
    }
}
