//! The data of a fit, with their covariance.
//!
//! In relative errors, V = D + S Sᵀ. D = ρᵢⱼ statᵢ statⱼ + diag(uncor²) has one block for each
//! group of tables that share events, and S one column for each correlated source. Then
//!
//! ```text
//! rᵀV⁻¹r = min over b of (r − S b)ᵀ D⁻¹ (r − S b) + bᵀb
//! ```
//!
//! (Stump et al., Phys. Rev. D65 (2002) 014012, appendix B). This form never factorises the whole of
//! V, and its b are the fitted shifts of the sources.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;
use std::ops::Range;

use nalgebra::{Cholesky, DMatrix, DVector};
use rand::{Rng, RngExt};

use super::DataTable;

/// A measured bin, divided by its correction factors so that it compares with the theory.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// The index among all bins of the session.
    pub bin: usize,
    /// data/(c_had·c_ew)
    pub value: f64,
    /// √Dᵢᵢ, the relative error without the correlated sources.
    pub own_error: f64,
}

/// The fitted shift of one correlated source, in units of its size before the fit.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Shift {
    pub name: String,
    pub shift: f64,
    pub error: f64,
}

/// Why some tables have no covariance that a fit could use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Incomparable {
    /// The tables with these indices share events, and their correlations are not known.
    SharedEvents(usize, usize),
    /// The covariance of the table with this index, or of the group that ends with it, is not positive
    /// definite.
    Singular(usize),
}

/// A table that has points in the fit.
#[derive(Clone, Debug)]
struct FittedTable {
    index: usize,
    /// Its rows that are not excluded, and their places among the targets.
    rows: Vec<usize>,
    points: Range<usize>,
}

/// A part of D that is not diagonal.
#[derive(Clone, Debug)]
struct Block {
    points: Vec<usize>,
    /// The Cholesky factor of the points' correlation matrix.
    factor: DMatrix<f64>,
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub targets: Vec<Target>,
    tables: Vec<FittedTable>,
    blocks: Vec<Block>,
    /// The names of the data's sources, which are the first columns of S. The theory's follow them.
    names: Vec<String>,
    /// S, the relative shift of each point by each source.
    sources: DMatrix<f64>,
    /// A = L⁻¹S, where D = L Lᵀ.
    whitened: DMatrix<f64>,
    /// Aᵀ, which is stored because every χ² needs it.
    transposed: DMatrix<f64>,
    /// (1 + AᵀA)⁻¹, the covariance of the shifts.
    posterior: DMatrix<f64>,
    /// C, with C Cᵀ = A (1 + AᵀA)⁻¹ Aᵀ.
    absorbing: DMatrix<f64>,
}

impl Comparison {
    /// Each table comes with the index of its first bin. Sources of one name are one source.
    /// `theory` may give each bin's relative shifts by more sources.
    pub fn new(
        tables: &[(usize, &DataTable)],
        excluded: &BTreeSet<usize>,
        theory: &[Vec<f64>],
    ) -> Result<Self, Incomparable> {
        let mut targets = Vec::new();
        let mut fitted = Vec::<FittedTable>::new();
        let mut entries = Vec::new();
        let mut names = Vec::new();
        let mut columns = BTreeMap::new();
        for (index, &(first_bin, table)) in tables.iter().enumerate() {
            let used: Vec<usize> = (0..table.rows.len())
                .filter(|row| !excluded.contains(&(first_bin + row)))
                .collect();
            if used.is_empty() {
                continue;
            }
            let is_unknown = |other: &&FittedTable| {
                let other = tables[other.index].1;
                table.sample.is_some()
                    && other.sample == table.sample
                    && !are_correlated(table, other)
            };
            if let Some(other) = fitted.iter().find(is_unknown) {
                return Err(Incomparable::SharedEvents(other.index, index));
            }
            let column_of = |name: &String| {
                *columns.entry(name.clone()).or_insert_with(|| {
                    names.push(name.clone());
                    names.len() - 1
                })
            };
            let columns: Vec<usize> = table.sources.iter().map(column_of).collect();
            let start = targets.len();
            for (bin, datum) in used.iter().map(|&row| (first_bin + row, &table.rows[row])) {
                entries.extend(
                    columns
                        .iter()
                        .zip(&datum.correlated)
                        .map(|(&column, &shift)| (targets.len(), column, shift)),
                );
                let own_error = datum.statistical.hypot(datum.uncorrelated);
                targets.push(Target { bin, value: datum.sigma / datum.correction, own_error });
            }
            if targets[start..].iter().any(|target| target.own_error < 1e-9) {
                return Err(Incomparable::Singular(index));
            }
            fitted.push(FittedTable { index, rows: used, points: start..targets.len() });
        }
        let blocks = blocks(tables, &fitted, &targets)?;

        let theory_sources = theory.iter().map(Vec::len).max().unwrap_or(0);
        let mut sources = DMatrix::zeros(targets.len(), names.len() + theory_sources);
        for (row, column, shift) in entries {
            sources[(row, column)] = shift;
        }
        for (row, shifts) in targets
            .iter()
            .enumerate()
            .filter_map(|(row, target)| Some((row, theory.get(target.bin)?)))
        {
            sources.view_mut((row, names.len()), (1, shifts.len())).copy_from_slice(shifts);
        }
        let whitened = without_own_errors(&targets, &blocks, sources.clone());
        let transposed = whitened.transpose();
        let curvature =
            DMatrix::identity(sources.ncols(), sources.ncols()) + &transposed * &whitened;
        let factor = curvature.cholesky().ok_or(Incomparable::Singular(0))?;
        let posterior = factor.inverse();
        let absorbing = &whitened * (&posterior * factor.unpack());
        Ok(Self {
            targets,
            tables: fitted,
            blocks,
            names,
            sources,
            whitened,
            transposed,
            posterior,
            absorbing,
        })
    }

    /// Takes columns r to L⁻¹r, whose squared length is rᵀD⁻¹r.
    pub fn without_own_errors(&self, columns: DMatrix<f64>) -> DMatrix<f64> {
        without_own_errors(&self.targets, &self.blocks, columns)
    }

    /// The matrix C for which the shifts of the sources absorb |CᵀL⁻¹r|² of rᵀD⁻¹r, and leave rᵀV⁻¹r.
    pub fn absorbing(&self) -> &DMatrix<f64> {
        &self.absorbing
    }

    /// Takes columns of relative deviations r to columns whose squared length is rᵀV⁻¹r: first the
    /// points' own parts, then the shifts.
    pub fn whiten(&self, columns: DMatrix<f64>) -> DMatrix<f64> {
        let mut own = self.without_own_errors(columns);
        let shifts = &self.posterior * (&self.transposed * &own);
        own -= &self.whitened * &shifts;
        let mut all = own.insert_rows(self.targets.len(), shifts.nrows(), 0.0);
        all.rows_mut(self.targets.len(), shifts.nrows()).copy_from(&shifts);
        all
    }

    /// For each table that has points: its index, their number, and their own part of the χ² of
    /// the whitened `residuals`. Of two correlated tables, the later has what it adds to the earlier.
    pub fn parts(&self, residuals: &DVector<f64>) -> Vec<(usize, usize, f64)> {
        let part = |FittedTable { index, points, .. }: &FittedTable| {
            (*index, points.len(), residuals.rows_range(points.clone()).norm_squared())
        };
        self.tables.iter().map(part).collect()
    }

    /// The fitted shifts of the data's sources, for the whitened `residuals`.
    pub fn shifts(&self, residuals: &DVector<f64>) -> Vec<Shift> {
        let shift = |(index, name): (usize, &String)| Shift {
            name: name.clone(),
            shift: residuals[self.targets.len() + index],
            error: self.posterior[(index, index)].sqrt(),
        };
        self.names.iter().enumerate().map(shift).collect()
    }

    /// Each point's deviation after the shifts, in units of its own error.
    pub fn pulls(&self, residuals: &DVector<f64>) -> DVector<f64> {
        self.correlate(residuals.rows(0, self.targets.len()).into_owned())
    }

    /// Relative deviations with the covariance V.
    pub fn draw(&self, rng: &mut impl Rng) -> DVector<f64> {
        // Box and Muller, Ann. Math. Stat. 29 (1958) 610.
        let mut normals = |count| {
            DVector::from_fn(count, |_, _| {
                (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt() * (TAU * rng.random::<f64>()).cos()
            })
        };
        let own = self.correlate(normals(self.targets.len()));
        own.map_with_location(|row, _, pull| pull * self.targets[row].own_error)
            + &self.sources * normals(self.sources.ncols())
    }

    /// Gives independent deviates of unit variance the correlations of D.
    fn correlate(&self, mut independent: DVector<f64>) -> DVector<f64> {
        for Block { points, factor } in &self.blocks {
            let correlated = factor * independent.select_rows(points);
            points.iter().zip(&correlated).for_each(|(&point, &value)| independent[point] = value);
        }
        independent
    }
}

fn are_correlated(a: &DataTable, b: &DataTable) -> bool {
    a.correlations_with(b).or(b.correlations_with(a)).is_some()
}

/// A block for each group of tables that are correlated with each other, and for each single table
/// that has a matrix.
fn blocks(
    tables: &[(usize, &DataTable)],
    fitted: &[FittedTable],
    targets: &[Target],
) -> Result<Vec<Block>, Incomparable> {
    let data = |one: &FittedTable| tables[one.index].1;
    let mut groups = Vec::<Vec<&FittedTable>>::new();
    for table in fitted {
        let is_partner = |other: &&FittedTable| are_correlated(data(table), data(other));
        let partners = groups.extract_if(.., |group| group.iter().any(is_partner));
        let mut joined: Vec<_> = partners.flatten().chain([table]).collect();
        joined.sort_by_key(|one| one.index);
        groups.push(joined);
    }
    groups.retain(|group| group.len() > 1 || data(group[0]).correlations.is_some());

    let block = |group: Vec<&FittedTable>| {
        // For each point, its table and its row there.
        let rows: Vec<(&FittedTable, usize)> =
            group.iter().flat_map(|&one| one.rows.iter().map(move |&row| (one, row))).collect();
        let points: Vec<usize> = group.iter().flat_map(|one| one.points.clone()).collect();
        let rho = |(a, i): (&FittedTable, usize), (b, j): (&FittedTable, usize)| {
            if a.index == b.index {
                return Some(data(a).correlations.as_ref()?[(i, j)]);
            }
            let ours = data(a).correlations_with(data(b)).map(|matrix| matrix[(i, j)]);
            ours.or_else(|| Some(data(b).correlations_with(data(a))?[(j, i)]))
        };
        let share =
            |i: usize| data(rows[i].0).rows[rows[i].1].statistical / targets[points[i]].own_error;
        let entry = |i, j| {
            if i == j { 1.0 } else { rho(rows[i], rows[j]).unwrap_or(0.0) * share(i) * share(j) }
        };
        let factor =
            DMatrix::from_fn(points.len(), points.len(), entry).cholesky().map(Cholesky::unpack);
        match factor.filter(|factor| factor.diagonal().min() > 1e-6) {
            Some(factor) => Ok(Block { points, factor }),
            None => Err(Incomparable::Singular(group[group.len() - 1].index)),
        }
    };
    groups.into_iter().map(block).collect()
}

/// Takes columns r to columns whose squared length is rᵀD⁻¹r.
fn without_own_errors(
    targets: &[Target],
    blocks: &[Block],
    mut columns: DMatrix<f64>,
) -> DMatrix<f64> {
    let weights: Vec<f64> = targets.iter().map(|target| target.own_error.recip()).collect();
    for column in columns.as_mut_slice().chunks_mut(targets.len().max(1)) {
        column.iter_mut().zip(&weights).for_each(|(entry, weight)| *entry *= weight);
    }
    for Block { points, factor } in blocks {
        let mut own = columns.select_rows(points);
        factor.solve_lower_triangular_unchecked_mut(&mut own);
        points.iter().zip(own.row_iter()).for_each(|(&point, row)| columns.set_row(point, &row));
    }
    columns
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::Xoshiro256PlusPlus;

    use super::*;

    /// Two tables that share sources, without two of their rows, and the covariance as it is defined.
    fn both() -> (Comparison, DMatrix<f64>) {
        let tables = ["h1-high-q2-dijets", "h1-low-q2-dijets"]
            .map(|name| DataTable::load(name, None, "").unwrap());
        let comparison =
            Comparison::new(&[(0, &tables[0]), (24, &tables[1])], &[3, 30].into(), &[]).unwrap();
        let locate = |i: usize| match comparison.targets[i].bin {
            bin @ ..24 => (0, bin),
            bin => (1, bin - 24),
        };
        let covariance = DMatrix::from_fn(70, 70, |i, j| {
            let [(s, k), (t, l)] = [locate(i), locate(j)];
            let a = &tables[s].rows[k];
            let b = &tables[t].rows[l];
            let rho = if s == t { tables[s].correlations.as_ref().unwrap()[(k, l)] } else { 0.0 };
            let shared = tables[s].sources.iter().zip(&a.correlated).filter_map(|(name, shift)| {
                Some(
                    shift
                        * b.correlated[tables[t].sources.iter().position(|other| other == name)?],
                )
            });
            rho * a.statistical * b.statistical
                + f64::from(i == j) * a.uncorrelated.powi(2)
                + shared.sum::<f64>()
        });
        (comparison, covariance)
    }

    #[test]
    fn whitening_inverts_the_covariance() {
        let (comparison, covariance) = both();
        let whitened = comparison.whiten(DMatrix::identity(70, 70));
        assert!(
            (whitened.tr_mul(&whitened) * covariance - DMatrix::identity(70, 70)).amax() < 1e-10
        );
    }

    #[test]
    fn what_the_shifts_do_not_absorb_is_the_inverse_of_the_covariance() {
        let (comparison, covariance) = both();
        let own = comparison.without_own_errors(DMatrix::identity(70, 70));
        let absorbed = comparison.absorbing().tr_mul(&own);
        let inverse = own.tr_mul(&own) - absorbed.tr_mul(&absorbed);
        assert!((inverse * covariance - DMatrix::identity(70, 70)).amax() < 1e-10);
    }

    #[test]
    fn draws_have_a_chi2_of_one_for_each_point() {
        let (comparison, covariance) = both();
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
        let inverse = covariance.try_inverse().unwrap();
        let mean = (0..2000)
            .map(|_| comparison.draw(&mut rng))
            .map(|r| r.dot(&(&inverse * &r)))
            .sum::<f64>()
            / 2000.0;
        assert!((mean - 70.0).abs() < 4.0 * (140.0f64 / 2000.0).sqrt(), "{mean}");
    }
}
