//! Checks a measurement whose cross sections come from other programs' tables or grids.

mod normalised;
mod units;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::measurement::{Checked, Context, Kind};
use super::syntax;
use crate::data::{DataTable, bins_of_rows};
use crate::error::{Diagnostic, Error, Result};
use crate::formats::grid::{self, Choices, Contributions, Imported, ScaleChoice, Summary};
use crate::partonic::Partonic;
use crate::predict::Predictor;
use crate::qcd::{ScaleFactors, Theory};
use normalised::picobarn;
use units::Mismatch;

/// The file's name up to its first dot.
fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.split('.').next().unwrap_or_default().to_owned()
}

/// Takes the values of `table` to the unit of its grid, and divides them by the bins' `sizes` if the
/// session says that they are not.
fn convert_data(table: &mut DataTable, written: &syntax::Grid, summary: &Summary, sizes: &[f64]) {
    let is_ratio = written.normalised || written.normalised_to.is_some();
    // A table that states its unit has been read in pb.
    let unit = table.description.sigma_unit.filter(|_| !is_ratio).and(picobarn(summary));
    for (row, size) in table.rows.iter_mut().zip(sizes) {
        row.sigma /= unit.unwrap_or(1.0);
        if written.data_per_bin == Some(true) {
            row.sigma /= size;
        }
    }
}

impl Context<'_> {
    pub fn grid(&self, written: syntax::Grid) -> Result<Checked> {
        let (paths, place) = self.grid_files(&written)?;
        let choices = self.grid_choices(&written)?;
        let Imported { summary, contributions, mut warnings } =
            grid::read(&paths, &place, &choices)?;
        let data_place = self.lines.place(&self.path("data"));
        let load = |name: &String| DataTable::load(name, self.directory, &data_place);
        let mut data = written.data.as_ref().map(load).transpose()?;
        let all_bins = summary.binning.bins();
        let bins = match &data {
            Some(table) => bins_of_rows(&table.rows, all_bins, &data_place, &mut warnings)?,
            None => (0..all_bins.len()).collect(),
        };
        let binning = bins.iter().map(|&bin| all_bins[bin].clone()).collect();
        let sizes: Vec<f64> = bins.iter().map(|&bin| summary.bin_sizes[bin]).collect();
        let normalisation =
            self.inclusive_denominators(&written, &summary, &binning, data.as_ref())?;
        // The inclusive cross sections are in pb.
        let factor = normalisation.as_ref().and(picobarn(&summary)).unwrap_or(1.0);
        let mut calculation = Contributions {
            all: contributions.into(),
            bins,
            order: written.order,
            factor,
            total: None,
        };
        calculation.total =
            self.total(&written, &choices, &summary, &calculation, &mut warnings)?;
        if let Some(table) = &mut data {
            convert_data(table, &written, &summary, &sizes);
        }
        let mut checked = Checked {
            name: written.name.clone().unwrap_or_else(|| stem(&paths[0])),
            kind: Kind::Ready(Arc::new(calculation), written.order),
            binning,
            normalisation,
            data,
            warnings,
        };
        if let Some(mismatch) = self.mismatch(&checked, &sizes) {
            let is_normalised = checked
                .data
                .as_ref()
                .is_some_and(|table| table.description.normalised == Some(true));
            let Mismatch { problem, cure, is_explained } = if is_normalised && !written.normalised {
                Mismatch {
                    problem: "the data are normalised, but the grid is not".to_owned(),
                    cure: "add `normalised: true`, with `beams` and `event_cuts`".to_owned(),
                    is_explained: true,
                }
            } else {
                mismatch
            };
            // Densities far from the data could imitate a mismatch, so the user has the last word.
            if is_explained && written.data_per_bin.is_none() {
                let cure = format!("{cure}; if all is as it should be, say `data_per_bin: false`");
                return Err(Error::bad_input(data_place, problem, cure));
            }
            checked.warnings.push(Diagnostic::new(data_place, problem, cure));
        }
        Ok(checked)
    }

    /// Compares the data of a grid with its prediction at the central scales, if there is one.
    fn mismatch(&self, checked: &Checked, sizes: &[f64]) -> Option<Mismatch> {
        let (Kind::Ready(calculation, _), Some(table)) = (&checked.kind, &checked.data) else {
            return None;
        };
        let mut partonic = Partonic::of(calculation.clone());
        if let Some(normalisation) = &checked.normalisation {
            partonic.observables =
                normalisation.divide(partonic.observables.clone(), &mut partonic);
        }
        let densities = self.densities.clone();
        let theory = Theory {
            order: self.theory.order,
            densities,
            factors: ScaleFactors::CENTRAL,
            heavy_quarks: self.theory.heavy_quarks,
        };
        partonic.require(&theory).ok()?;
        let predictor = Predictor::new(partonic, theory).ok()?;
        units::mismatch(&table.rows, predictor.sigmas(), &checked.binning, sizes)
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
