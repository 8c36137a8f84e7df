//! Results as files: tables, figures, a report, an LHAPDF set and PineAPPL grids.

mod figures;
mod folder;
mod grids;
mod html;
mod set;
mod svg;
mod tables;

pub use folder::Folder;
pub use grids::write as grids;
pub use set::write as set;

use crate::error::Result;
use crate::fit::{Curves, FitReport};
use crate::predict::Prediction;
use crate::run::Run;
use crate::session::Session;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum What {
    /// Predictions, moments and the fit, as CSV and JSON
    Tables,
    /// The gluon, data over theory, convergence and correlations, as SVG
    Figures,
    /// One HTML file with the figures, the results and the session
    Report,
    /// The fit as an LHAPDF6 set
    Lhapdf,
    /// Each jet measurement as a PineAPPL grid
    Pineappl,
}

impl What {
    pub const USUAL: [Self; 3] = [Self::Tables, Self::Figures, Self::Report];
}

pub struct Subject<'a> {
    /// With the setup that the results are of.
    pub session: &'a Session,
    pub run: &'a Run,
    /// From the setup's start values.
    pub prediction: &'a Prediction,
    pub fit: Option<&'a FitReport>,
    /// The densities that the fit is compared with, and their name.
    pub reference: (&'a str, &'a Curves),
}

impl Subject<'_> {
    /// Writes those of `what` that are among [`What::USUAL`].
    pub fn write(&self, what: &[What], folder: &Folder) -> Result<()> {
        if what.contains(&What::Tables) {
            tables::all(self).iter().try_for_each(|(name, text)| folder.write(name, text))?;
        }
        let figures = figures::all(self);
        if what.contains(&What::Figures) {
            figures.iter().try_for_each(|(name, figure)| {
                folder.write(&format!("{name}.svg"), figure.to_string())
            })?;
        }
        if what.contains(&What::Report) {
            folder.write("report.html", html::report(self, &figures))?;
        }
        Ok(())
    }
}

/// `name` in characters that are safe in a file's name.
pub fn file_stem(name: &str) -> String {
    let safe = |c: char| if c.is_ascii_alphanumeric() || "-_".contains(c) { c } else { '_' };
    let stem: String = name.trim_start_matches('-').chars().take(100).map(safe).collect();
    if stem.is_empty() { "unnamed".to_owned() } else { stem }
}

/// The stem for the files of one measurement. It has its number if the name alone would be ambiguous.
fn measurement_stem(session: &Session, number: usize) -> String {
    let stem = file_stem(&session.measurements[number].name);
    let alike = session
        .measurements
        .iter()
        .filter(|other| file_stem(&other.name).eq_ignore_ascii_case(&stem));
    if alike.count() > 1 { format!("{stem}.{}", number + 1) } else { stem }
}
