//! Predictions and fits as files.

use std::path::{Path, PathBuf};

use super::{Error, Fit, Prediction, Result, require};
use crate::export::{self, Contents};
use crate::fit::{Curves, FitReport};
use crate::session::Existing;

/// What an export writes. The files are those of `mellinfit export`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Predictions, moments and the fit, as CSV and JSON.
    Tables,
    /// The gluon, data over theory, convergence and correlations, as SVG.
    Figures,
    /// One HTML file with the figures, the results and the session.
    Report,
    /// Each jet measurement as a PineAPPL grid.
    Pineappl,
    /// A fit as an LHAPDF6 set with eigenvector members.
    Lhapdf {
        /// The name of the set. It is the session's by default.
        name: Option<String>,
    },
}

/// Where exported files go. It is created when the first of them is written.
pub struct Folder(export::Folder);

impl Folder {
    /// It must be empty, or not exist yet.
    pub fn new(path: impl AsRef<Path>) -> Result<Self> {
        export::Folder::at(path.as_ref(), Existing::Keep).map(Self).map_err(Error)
    }

    /// It may have files, and those with the names of new ones are replaced.
    pub fn overwriting(path: impl AsRef<Path>) -> Result<Self> {
        export::Folder::at(path.as_ref(), Existing::Overwrite).map(Self).map_err(Error)
    }

    /// The files that exports have written to it, in alphabetical order.
    pub fn files(&self) -> Vec<PathBuf> {
        self.0.written().iter().map(|name| self.0.path().join(name)).collect()
    }
}

impl std::fmt::Debug for Folder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Folder").field(&self.0.path()).finish()
    }
}

impl Prediction {
    /// Writes the files of one `format`. An LHAPDF set needs a [`Fit`].
    pub fn export(&self, format: &Format, folder: &Folder) -> Result<()> {
        self.export_with(None, format, folder)
    }

    fn export_with(
        &self,
        fit: Option<&FitReport>,
        format: &Format,
        Folder(folder): &Folder,
    ) -> Result<()> {
        let session = &self.session.0;
        let run = &self.moments.run;
        let write = match format {
            Format::Tables => Contents::write_tables,
            Format::Figures => Contents::write_figures,
            Format::Report => Contents::write_report,
            Format::Pineappl => {
                require(
                    session.physics.bins() > 0,
                    &session.place("measurements"),
                    "the session has no jets",
                    "only jet measurements become grids",
                )?;
                return export::grids(session, run, folder).map_err(Error);
            }
            Format::Lhapdf { .. } => {
                return Err(Error(crate::error::Error::bad_input(
                    session.place("fit.free"),
                    "a set is made from a fit with free parameters",
                    "free some, and export their fit",
                )));
            }
        };
        let start = Curves::of(&session.setup.theory.densities, session.setup.band_scale2);
        let start = start.map_err(|why| Error(session.scale_error(&session.setup.theory, why)))?;
        let reference = ("start", &start);
        write(&Contents { session, run, prediction: &self.inner, fit, reference }, folder)
            .map_err(Error)
    }
}

impl Fit {
    /// Writes the files of one `format`. They compare the fit with the prediction at its start.
    pub fn export(&self, format: &Format, folder: &Folder) -> Result<()> {
        let state = self.state();
        let session = &state.session.0;
        match format {
            Format::Lhapdf { name } if !session.setup.model.free.is_empty() => {
                let name = export::file_stem(name.as_ref().unwrap_or(&session.name));
                export::set(session, &state.fit, None, &name, &folder.0).map_err(Error)
            }
            _ => {
                let start = state.session.prediction(&state.moments)?;
                start.export_with(Some(state.report()?), format, folder)
            }
        }
    }
}
