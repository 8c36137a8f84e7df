//! The correlations between the statistical errors of two tables that share events.

use std::path::{Path, PathBuf};

use nalgebra::DMatrix;

use super::bundled::JOINT_MATRICES;
use super::correlations::{correlation_matrix, cross_matrix};
use super::table::{DataTable, Identity, read_if_present};
use crate::error::Result;
use crate::text::Source;

/// The file that correlates the tables at two paths. It lies beside the first, and has a row for each
/// row of the first and a column for each row of the second.
pub fn joint_file(first: &Path, second: &Path) -> PathBuf {
    let mut name = first.file_stem().unwrap_or_default().to_owned();
    name.push("+");
    name.push(second.file_stem().unwrap_or_default());
    name.push(".stat-corr.csv");
    first.with_file_name(name)
}

impl DataTable {
    /// Looks for the correlations with `other`, and keeps them. `place` is where this table is named.
    pub fn correlate_with(&mut self, other: &Self, place: &str) -> Result<()> {
        let matrix = match whole_matrix(self, other, place)? {
            Some(matrix) => Some(matrix),
            None => whole_matrix(other, self, place)?.map(|matrix| matrix.transpose()),
        };
        if let Some(matrix) = matrix {
            let kept = matrix.select_rows(&self.kept_rows).select_columns(&other.kept_rows);
            self.partners.push((other.identity.clone(), kept));
        }
        Ok(())
    }

    /// With a row for each row of this table. None if it has not been correlated with `other`.
    pub fn correlations_with(&self, other: &Self) -> Option<&DMatrix<f64>> {
        let partner = self.partners.iter().find(|(identity, _)| *identity == other.identity);
        partner.map(|(_, matrix)| matrix).filter(|matrix| matrix.ncols() == other.rows.len())
    }
}

/// For all rows that the two tables were read with.
fn whole_matrix(
    first: &DataTable,
    second: &DataTable,
    place: &str,
) -> Result<Option<DMatrix<f64>>> {
    let shape = (first.rows_read, second.rows_read);
    match (&first.identity, &second.identity) {
        (ours, theirs) if ours == theirs => Ok(None),
        (Identity::Bundled(ours), Identity::Bundled(theirs)) => {
            for joint in JOINT_MATRICES {
                if let Some(start) = joint.first_row(ours).zip(joint.first_row(theirs)) {
                    let source = Source::new("a bundled matrix", joint.text);
                    let matrix = correlation_matrix(&source, joint.size())?;
                    return Ok(Some(matrix.view(start, shape).into_owned()));
                }
            }
            Ok(None)
        }
        (Identity::File(ours), theirs) => {
            let theirs = match theirs {
                Identity::File(path) => path,
                Identity::Bundled(name) => Path::new(name),
            };
            let source = read_if_present(&joint_file(ours, theirs), place)?;
            source.map(|source| cross_matrix(&source, shape)).transpose()
        }
        (Identity::Bundled(_), Identity::File(_)) => Ok(None),
    }
}
