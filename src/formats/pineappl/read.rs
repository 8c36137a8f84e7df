//! A grid with one hadron as tabulated cross sections.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;
use std::path::Path;

use pineappl::boc::{Kinematics, Order, ScaleFuncForm};
use pineappl::convolutions::ConvType;
use pineappl::grid::Grid;
use pineappl::pids::PidBasis;
use pineappl::subgrid::Subgrid;

use super::PROTON;
use super::decode::{DAMAGED, decode};
use crate::data::Limits;
use crate::error::{Diagnostic, Error, Result};
use crate::interval::Interval;
use crate::qcd::{Parton, b0};
use crate::table::{Cell, Piece, Row, Tabulated};

/// Pairs of a scale and an x, over all bins: about 1.7 GB.
const MOST_CELLS: usize = 4_000_000;

pub struct Imported {
    pub bins: Vec<(Limits, Tabulated)>,
    /// Of the binned variables.
    pub labels: Vec<String>,
    /// What the grid holds that is not used, and what it lacks.
    pub warnings: Vec<Diagnostic>,
}

/// A problem and its cure.
type Refusal = (String, &'static str);

/// Reads the grid at `path`, which the user has named at `place`.
pub fn read(path: &Path, place: &str) -> Result<Imported> {
    let grid = decode(path, place)?;
    // The library trusts what it has read, and panics if the parts of a grid do not fit together.
    crate::error::without_panic(|| convert(grid, &path.display().to_string()))
        .unwrap_or_else(|| Err(("its parts do not fit together".to_owned(), DAMAGED)))
        .map_err(|(problem, cure)| Error::bad_input(path.display(), problem, cure))
}

fn require_one_proton(grid: &mut Grid) -> std::result::Result<(), Refusal> {
    const OWN: &str = "use a grid with one unpolarised proton, as in deep-inelastic scattering";
    let [hadron] = grid.convolutions() else {
        return Err((
            format!(
                "it has {} hadrons, and moments factorise for one only",
                grid.convolutions().len()
            ),
            OWN,
        ));
    };
    match (hadron.conv_type(), hadron.pid()) {
        (ConvType::UnpolPDF, PROTON) => {}
        (ConvType::UnpolPDF, number) if number == -PROTON => grid.charge_conjugate(0),
        (ConvType::UnpolPDF, number) => {
            return Err((
                format!("its hadron has the number {number}, not the proton's {PROTON}"),
                OWN,
            ));
        }
        (ConvType::PolPDF, _) => return Err(("it needs polarised densities".to_owned(), OWN)),
        (ConvType::UnpolFF | ConvType::PolFF, _) => {
            return Err(("it needs fragmentation functions".to_owned(), OWN));
        }
    }
    Ok(())
}

/// None for an order beyond NLO in αs, or with another power of α.
fn piece(order: &Order, born: &Order) -> Option<Piece> {
    match (
        order.alphas.checked_sub(born.alphas)?,
        order.alpha == born.alpha,
        order.logxir,
        order.logxif,
        order.logxia,
    ) {
        (0, true, 0, 0, 0) => Some(Piece::Born),
        (1, true, 0, 0, 0) => Some(Piece::Correction),
        (1, true, 1, 0, 0) => Some(Piece::Renormalisation),
        (1, true, 0, 1, 0) => Some(Piece::Factorisation),
        _ => None,
    }
}

/// The number of light quarks that the grid's channels suggest.
fn light_flavours(grid: &Grid) -> u8 {
    let entries = grid.channels().iter().flat_map(|channel| channel.entry());
    let quarks =
        entries.map(|(numbers, _)| numbers[0].unsigned_abs()).filter(|&number| number <= 6);
    quarks.max().map_or(5, |heaviest| heaviest.clamp(3, 5) as u8)
}

fn convert(mut grid: Grid, name: &str) -> std::result::Result<Imported, Refusal> {
    require_one_proton(&mut grid)?;
    grid.rotate_pid_basis(PidBasis::Pdg);
    let subgrids = grid.subgrids();
    let filled = || subgrids.indexed_iter().filter(|(_, subgrid)| !subgrid.is_empty());
    // Of the lowest orders in both couplings together, that with the most powers of αs.
    let lowest = grid
        .orders()
        .iter()
        .min_by_key(|order| (u16::from(order.alphas) + u16::from(order.alpha), order.alpha));
    let born =
        lowest.filter(|_| filled().next().is_some()).ok_or(("it is empty".to_owned(), DAMAGED))?;
    let used: Vec<Piece> =
        filled().filter_map(|((order, ..), _)| piece(&grid.orders()[order], born)).collect();
    let has = |piece| used.contains(&piece);
    if !has(Piece::Born) && !has(Piece::Correction) {
        return Err((
            "it has only scale logarithms or orders beyond NLO, and no cross section".to_owned(),
            "merge it with the grid of the lower orders, with `pineappl merge`",
        ));
    }
    // The cross section does not depend on μR, so a Born term with αs^p implies the coefficient of
    // αs^(p+1) ln ξR²: it is p·b₀/2π times the Born term.
    let flavours = light_flavours(&grid);
    let implied_logarithm = (born.alphas > 0
        && has(Piece::Born)
        && has(Piece::Correction)
        && !has(Piece::Renormalisation))
    .then(|| f64::from(born.alphas) * b0(flavours) / TAU);
    let x_axis = grid
        .kinematics()
        .iter()
        .position(|&axis| axis == Kinematics::X(0))
        .ok_or(("it has no x".to_owned(), DAMAGED))?;
    let mut bins = vec![BTreeMap::<[u64; 2], BTreeMap<u64, Cell>>::new(); grid.bwfl().len()];
    let mut unused_orders = BTreeSet::new();
    let mut unused_partons = BTreeSet::new();
    let mut cells = 0;
    for ((order, bin, channel), subgrid) in filled() {
        let order = &grid.orders()[order];
        let Some(piece) = piece(order, born) else {
            unused_orders.insert(format!("αs^{} α^{}", order.alphas, order.alpha));
            continue;
        };
        let (nodes, width) = (subgrid.node_values(), grid.bwfl().bins()[bin].normalization());
        let lengths: Vec<usize> = nodes[..x_axis].iter().map(Vec::len).collect();
        // A grid without αs may name no renormalisation scale.
        let forms = [&grid.scales().ren, &grid.scales().fac]
            .map(|form| if *form == ScaleFuncForm::NoScale { &grid.scales().fac } else { form });
        let scales2 = forms.map(|form| form.calc(&nodes, grid.kinematics()));
        for (indices, weight) in subgrid.indexed_iter() {
            let (x, at) = (
                nodes[x_axis][indices[x_axis]],
                [0, 1].map(|k| scales2[k][forms[k].idx(&indices, &lengths)]),
            );
            if !((weight / width).is_finite()
                && x > 1e-12
                && at.iter().all(|scale2| (1e-3..1e20).contains(scale2)))
            {
                return Err((
                    format!("bin {} has a weight, an x or a scale that is out of range", bin + 1),
                    DAMAGED,
                ));
            }
            // Every density vanishes at x = 1.
            if x > 1.0 - 1e-9 {
                continue;
            }
            let cell = bins[bin]
                .entry(at.map(f64::to_bits))
                .or_default()
                .entry(x.to_bits())
                .or_insert_with(|| {
                    cells += 1;
                    Cell::new(x)
                });
            for (numbers, factor) in grid.channels()[channel].entry() {
                let Some(parton) = Parton::numbered(numbers[0]) else {
                    unused_partons.insert(numbers[0].to_string());
                    continue;
                };
                let weight = factor * weight / (x * width);
                if !weight.is_finite() {
                    return Err((format!("channel {} has no finite factor", channel + 1), DAMAGED));
                }
                cell.weights_mut(piece).add_weight(parton, weight);
                if let (Piece::Born, Some(ratio)) = (piece, implied_logarithm) {
                    cell.weights_mut(Piece::Renormalisation).add_weight(parton, ratio * weight);
                }
            }
            if cells > MOST_CELLS {
                return Err((
                    format!("it has more than {MOST_CELLS} pairs of x and a scale"),
                    "split it by bins",
                ));
            }
        }
    }
    let listed = |set: &BTreeSet<String>| set.iter().cloned().collect::<Vec<_>>().join(", ");
    let warnings = [
        (
            !unused_orders.is_empty(),
            format!(
                "its orders {} are beyond the NLO of the evolution, and are left out",
                listed(&unused_orders)
            ),
            "compare with its convolution at NLO in αs",
        ),
        (
            !unused_partons.is_empty(),
            format!(
                "its partons {} are neither quarks nor gluons, and are left out",
                listed(&unused_partons)
            ),
            "there are no photon or lepton densities here",
        ),
        (
            !has(Piece::Correction),
            "it has a single order, which is used as it is".to_owned(),
            "scale factors then move only αs and the densities",
        ),
        (
            has(Piece::Correction) && !has(Piece::Factorisation),
            "it has no scale logarithms of μF".to_owned(),
            "do not vary μF: that moves only the densities",
        ),
        (
            implied_logarithm.is_some(),
            format!(
                "it has no scale logarithms of μR, so they are derived from its Born term, for {flavours} flavours"
            ),
            "this matters only if μR is varied; PineAPPL itself then moves only αs",
        ),
    ];
    let tabulated =
        |(bin, rows): (&pineappl::boc::Bin, BTreeMap<[u64; 2], BTreeMap<u64, Cell>>)| {
            let row = |(scales2, cells): ([u64; 2], BTreeMap<u64, Cell>)| {
                let [renormalisation2, factorisation2] = scales2.map(f64::from_bits);
                Row { renormalisation2, factorisation2, cells: cells.into_values().collect() }
            };
            let limits =
                Limits::new(bin.limits().iter().map(|&(min, max)| Interval::new(min, max)));
            let limits = limits.ok_or((
                format!("its bins have more than {} dimensions", Limits::MOST),
                "remap them with `pineappl write`",
            ))?;
            Ok((
                limits,
                Tabulated { power: born.alphas, rows: rows.into_iter().map(row).collect() },
            ))
        };
    let label = |number: usize| {
        grid.metadata().get(&format!("x{number}_label")).cloned().unwrap_or(format!("x{number}"))
    };
    Ok(Imported {
        labels: (1..=grid.bwfl().dimensions()).map(label).collect(),
        bins: grid
            .bwfl()
            .bins()
            .iter()
            .zip(bins)
            .map(tabulated)
            .collect::<std::result::Result<_, Refusal>>()?,
        warnings: warnings
            .into_iter()
            .filter(|warning| warning.0)
            .map(|(_, problem, cure)| Diagnostic::new(name, problem, cure))
            .collect(),
    })
}
