//! All data of a session, with their covariance.

use std::collections::BTreeMap;

use nalgebra::DMatrix;

use super::DataTable;

/// A measured bin, at the level of the theory.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// The index among all bins of the session.
    pub bin: usize,
    /// data/(c_had·c_ew)
    pub value: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Incomparable {
    /// The tables with these indices share events.
    SharedEvents(usize, usize),
    /// Up to and including the table with this index, the covariance is not positive definite.
    Singular(usize),
}

/// V = ρᵢⱼ statᵢ statⱼ + diag(uncor²) + Σ corrᵢ corrⱼ in relative errors, as its Cholesky factor.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub targets: Vec<Target>,
    factor: DMatrix<f64>,
}

impl Comparison {
    /// Each table comes with the index of its first bin. Sources of one name are one source.
    pub fn new(tables: &[(usize, &DataTable)]) -> Result<Self, Incomparable> {
        for (second, (_, table)) in tables.iter().enumerate() {
            let shares_events = |(_, other): &(_, &DataTable)| {
                other.sample.is_some() && other.sample == table.sample
            };
            if let Some(first) = tables[..second].iter().position(shares_events) {
                return Err(Incomparable::SharedEvents(first, second));
            }
        }
        let size = tables.iter().map(|(_, table)| table.rows.len()).sum();
        let mut sources = BTreeMap::new();
        for name in tables.iter().flat_map(|(_, table)| &table.sources) {
            let next = sources.len();
            sources.entry(name).or_insert(next);
        }
        let (mut covariance, mut shifts) =
            (DMatrix::zeros(size, size), DMatrix::zeros(size, sources.len()));
        let (mut targets, mut ends) = (Vec::new(), Vec::new());
        for &(first_bin, table) in tables {
            let offset = targets.len();
            for (i, row) in table.rows.iter().enumerate() {
                targets.push(Target { bin: first_bin + i, value: row.sigma / row.correction });
                for (j, other) in table.rows.iter().enumerate() {
                    let rho = table
                        .correlations
                        .as_ref()
                        .map_or(f64::from(i == j), |matrix| matrix[(i, j)]);
                    covariance[(offset + i, offset + j)] =
                        rho * row.statistical * other.statistical;
                }
                covariance[(offset + i, offset + i)] += row.uncorrelated.powi(2);
                for (name, &shift) in table.sources.iter().zip(&row.correlated) {
                    shifts[(offset + i, sources[name])] = shift;
                }
            }
            ends.push(targets.len());
        }
        covariance += &shifts * shifts.transpose();
        let factor_of = |size: usize| {
            let factor = covariance.view((0, 0), (size, size)).cholesky()?.unpack();
            (0..size).all(|i| factor[(i, i)] > 1e-6 * covariance[(i, i)].sqrt()).then_some(factor)
        };
        match factor_of(size) {
            Some(factor) => Ok(Self { targets, factor }),
            None => Err(Incomparable::Singular(
                ends.iter().position(|&end| factor_of(end).is_none()).unwrap_or(0),
            )),
        }
    }

    /// Takes columns of relative deviations r to columns whose squared length is rᵀV⁻¹r.
    pub fn whiten(&self, columns: &mut DMatrix<f64>) {
        self.factor.solve_lower_triangular_unchecked_mut(columns);
    }
}
