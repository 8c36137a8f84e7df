//! Checks a measurement whose cross sections come from other programs' tables or grids.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::measurement::{Checked, Context, Kind};
use super::syntax;
use crate::data::{DataTable, bins_of_rows};
use crate::error::Result;
use crate::formats::grid::{self, Choices, Contributions, Imported, ScaleChoice};

/// The file's name up to its first dot.
fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.split('.').next().unwrap_or_default().to_owned()
}

impl Context<'_> {
    pub fn grid(&self, written: syntax::Grid) -> Result<Checked> {
        let (paths, place) = self.grid_files(&written)?;
        let choices = self.grid_choices(&written)?;
        let Imported { summary, contributions, mut warnings } =
            grid::read(&paths, &place, &choices)?;
        let data_place = self.lines.place(&self.path("data"));
        let load = |name: &String| DataTable::load(name, self.directory, &data_place);
        let data = written.data.as_ref().map(load).transpose()?;
        let all_bins = summary.binning.bins();
        let bins = match &data {
            Some(table) => bins_of_rows(&table.rows, all_bins, &data_place, &mut warnings)?,
            None => (0..all_bins.len()).collect(),
        };
        let binning = bins.iter().map(|&bin| all_bins[bin].clone()).collect();
        let calculation = Contributions { all: contributions, bins, order: written.order };
        Ok(Checked {
            name: written.name.unwrap_or_else(|| stem(&paths[0])),
            kind: Kind::Ready(Arc::new(calculation)),
            binning,
            normalisation: None,
            data,
            warnings,
        })
    }

    /// The files to add up, of which there is at least one, and the place where they are named.
    fn grid_files(&self, written: &syntax::Grid) -> Result<(Vec<PathBuf>, String)> {
        let field = self.path(if written.files.is_empty() { "file" } else { "files" });
        let problem = match written.file {
            Some(_) => "there is both `file` and `files`",
            None => "the field `file` is missing",
        };
        self.lines.require(
            written.file.is_some() == written.files.is_empty(),
            &field,
            problem,
            "name one file with file: \"NAME\", or the parts of a calculation with files: [\"NAME\", ...]",
        )?;
        let directory = self.directory.unwrap_or(Path::new(""));
        let paths = written.file.iter().chain(&written.files).map(|file| directory.join(file));
        Ok((paths.collect(), self.lines.place(&field)))
    }

    fn grid_choices(&self, written: &syntax::Grid) -> Result<Choices> {
        let scales =
            [(written.scale, "scale"), (written.factorisation_scale, "factorisation_scale")];
        for (choice, field) in scales {
            let Some(ScaleChoice { s1, s2 }) = choice else { continue };
            self.lines.require(
                [s1, s2].iter().all(|weight| (0.0..=1e4).contains(weight)) && s1 + s2 > 0.0,
                &self.path(field),
                format!("μ² = {s1}·s1² + {s2}·s2² is no scale"),
                "give weights from 0 to 10000 that are not both 0, as in (s1: 0.5, s2: 0.5)",
            )?;
        }
        Ok(Choices {
            renormalisation: written.scale,
            factorisation: written.factorisation_scale,
            threshold_terms: written.threshold_terms,
            stored_factors: written.stored_factors,
        })
    }
}
