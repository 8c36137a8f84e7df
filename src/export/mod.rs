//! Results as files: tables, figures, a report, an LHAPDF set and PineAPPL grids.

mod contents;
mod figures;
mod folder;
mod grids;
mod html;
mod names;
mod set;
mod tables;

pub use contents::Contents;
pub use folder::Folder;
pub use grids::write as grids;
pub use html::table as html_table;
pub use names::file_stem;
pub use set::write as set;

use std::path::PathBuf;

use crate::error::Result;
use crate::figure::svg::Svg;
use names::measurement_stem;

/// Writes one figure as an SVG file, and gives its path.
pub fn write_figure(stem: &str, figure: &Svg, folder: &Folder) -> Result<PathBuf> {
    let name = format!("{stem}.svg");
    folder.write(&name, figure.to_string()).map(|()| folder.path().join(name))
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
            .try_for_each(|(stem, figure)| write_figure(stem, figure, folder).map(drop))
    }

    /// Writes one HTML file that holds the figures, the results and the session.
    pub fn write_report(&self, folder: &Folder) -> Result<()> {
        folder.write("report.html", html::report(self))
    }
}
