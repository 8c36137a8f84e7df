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

/// The results that an export writes.
pub struct Contents<'a> {
    /// Its setup is the one that the results were computed with.
    pub session: &'a Session,
    pub run: &'a Run,
    /// The prediction from the setup's start values.
    pub prediction: &'a Prediction,
    pub fit: Option<&'a FitReport>,
    /// The name and the values of the densities that the fit is compared with.
    pub reference: (&'a str, &'a Curves),
}

impl Contents<'_> {
    /// Writes the predictions, the moments and the fit, as CSV and as JSON.
    pub fn write_tables(&self, folder: &Folder) -> Result<()> {
        tables::all(self).iter().try_for_each(|(name, text)| folder.write(name, text))
    }

    /// Writes each figure as an SVG file.
    pub fn write_figures(&self, folder: &Folder) -> Result<()> {
        figures::all(self)
            .iter()
            .try_for_each(|(name, figure)| folder.write(&format!("{name}.svg"), figure.to_string()))
    }

    /// Writes one HTML file that holds the figures, the results and the session.
    pub fn write_report(&self, folder: &Folder) -> Result<()> {
        folder.write("report.html", html::report(self, &figures::all(self)))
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
