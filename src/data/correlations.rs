//! Files that hold the correlations of statistical errors.

use nalgebra::DMatrix;

use super::sheet::{self, Row, Sheet};
use crate::error::{Error, Result};
use crate::text::Source;

/// Reads the matrix for a table of `size` rows.
pub fn correlation_matrix(source: &Source, size: usize) -> Result<DMatrix<f64>> {
    read(source, (size, size), true)
}

/// Reads the matrix between two tables with these numbers of rows.
pub fn cross_matrix(source: &Source, shape: (usize, usize)) -> Result<DMatrix<f64>> {
    read(source, shape, false)
}

fn read(
    source: &Source,
    (height, width): (usize, usize),
    is_symmetric: bool,
) -> Result<DMatrix<f64>> {
    let order = if is_symmetric {
        "in the order of the table's rows"
    } else {
        "a row for each row of the table that the file's name has first"
    };
    let shape = format!("give {height} rows of {width} numbers, {order}");
    let is_matrix_row = |row: &Row, comma| {
        let cells = || row.cells.iter().filter(|cell| !cell.is_empty());
        let numbers = cells().filter(|cell| sheet::parse(cell, comma).is_some()).count();
        2 * numbers > width && cells().count() <= width
    };
    let Some(sheet) = Sheet::find(source, is_matrix_row)? else {
        return Err(Error::bad_input(
            source.place(1),
            format!("no row holds {width} numbers"),
            shape,
        ));
    };
    let mut matrix = DMatrix::zeros(height, width);
    for (i, row) in sheet.rows.iter().enumerate() {
        if row.cells.len() != width || sheet.rows.len() != height {
            let problem = format!(
                "the matrix has {} rows, and this one {} cells",
                sheet.rows.len(),
                row.cells.len()
            );
            return Err(sheet.error(row, problem, shape));
        }
        for (j, cell) in row.cells.iter().enumerate() {
            let value = sheet.number(row, cell, format_args!("cell {}", j + 1))?;
            let expected =
                (is_symmetric && j <= i).then(|| if i == j { 1.0 } else { matrix[(j, i)] });
            if value.abs() > 1.0 + 1e-9
                || expected.is_some_and(|expected: f64| (value - expected).abs() > 1e-9)
            {
                let cure = if is_symmetric {
                    "a correlation matrix is symmetric, with 1 on the diagonal and the rest between -1 and 1"
                } else {
                    "correlations lie between -1 and 1"
                };
                return Err(sheet.error(row, format!("cell {} is {value}", j + 1), cure));
            }
            matrix[(i, j)] = value;
        }
    }
    Ok(matrix)
}
