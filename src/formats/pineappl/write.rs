//! One measurement of a run as a grid.

use pineappl::boc::{BinsWithFillLimits, Channel, Kinematics, Order, ScaleFuncForm, Scales};
use pineappl::convolutions::{Conv, ConvType};
use pineappl::grid::Grid;
use pineappl::interpolation::{Interp, InterpMeth, Map, ReweightMeth};
use pineappl::packed_array::PackedArray;
use pineappl::pids::PidBasis;
use pineappl::subgrid::ImportSubgridV1;

use crate::dis::{Bin, Process};
use crate::interval::Interval;
use crate::qcd::{self, Quark};
use crate::table::{Piece, Tabulated};

/// A binned variable: its name, the same in TeX, its unit, and its range in a bin.
type Dimension = (&'static str, &'static str, &'static str, fn(&Bin) -> Interval);

const DIMENSIONS: [Dimension; 3] = [
    ("Q2", "$Q^2$", "GeV^2", |bin| bin.q2),
    ("x", "$x$", "", |bin| bin.x),
    ("pT", r"$p_\mathrm{T}$", "GeV", |bin| bin.pt),
];

fn order(piece: Piece) -> Order {
    let flag = |other| u8::from(piece == other);
    Order::new(
        2 - flag(Piece::Born),
        2,
        flag(Piece::Renormalisation),
        flag(Piece::Factorisation),
        0,
    )
}

/// The gluon, and then the quarks and antiquarks of each charge.
fn channels(flavours: u8) -> Vec<Channel> {
    let of_type = |is_up: bool| {
        let numbers =
            (1..).zip(Quark::lightest(flavours)).filter(|(_, quark)| quark.is_up_type() == is_up);
        Channel::new(
            numbers.flat_map(|(number, _)| [(vec![number], 1.0), (vec![-number], 1.0)]).collect(),
        )
    };
    vec![Channel::new(vec![(vec![21], 1.0)]), of_type(false), of_type(true)]
}

/// The weights that multiply f, not x·f, for each scale and each x.
fn subgrid(bin: &Tabulated, piece: Piece, channel: usize) -> ImportSubgridV1 {
    let mut xs: Vec<f64> = bin.rows.iter().flat_map(|row| &row.cells).map(|cell| cell.x).collect();
    xs.sort_by(f64::total_cmp);
    xs.dedup();
    let mut array = PackedArray::new(vec![bin.rows.len(), xs.len()]);
    for (scale, row) in bin.rows.iter().enumerate() {
        for cell in row.cells.iter().rev() {
            let weights = cell.weights(piece);
            let weight =
                [weights.gluon, weights.plus[Quark::Down], weights.plus[Quark::Up]][channel];
            if weight != 0.0 {
                array[[scale, xs.partition_point(|&x| x < cell.x)]] = weight * cell.x;
            }
        }
    }
    ImportSubgridV1::new(array, vec![bin.rows.iter().map(|row| row.factorisation2).collect(), xs])
}

/// `bins` are those of `process`. Its convolution is in pb per bin.
pub fn grid(
    process: &Process,
    run_order: qcd::Order,
    bins: &[Tabulated],
    metadata: &[(&str, String)],
) -> pineappl::error::Result<Grid> {
    let s = process.beams.s();
    let dimensions: Vec<_> = DIMENSIONS
        .into_iter()
        .zip([s, 1.0, s.sqrt()])
        .filter(|((.., range), _)| process.bins.iter().any(|bin| range(bin) != Interval::ALL))
        .collect();
    let limits = |bin: &Bin| {
        dimensions
            .iter()
            .map(|((.., range), largest)| (range(bin).min.max(0.0), range(bin).max.min(*largest)))
            .collect()
    };
    let pieces = if run_order == qcd::Order::Leading { &Piece::ALL[..1] } else { &Piece::ALL };
    let mut grid = Grid::new(
        BinsWithFillLimits::from_limits_and_normalizations(
            process.bins.iter().map(limits).collect(),
            vec![1.0; bins.len()],
        )?,
        pieces.iter().copied().map(order).collect(),
        channels(process.flavours),
        PidBasis::Pdg,
        vec![Conv::new(ConvType::UnpolPDF, super::PROTON)],
        // A grid must name these, but they serve only for filling. Every subgrid has its own nodes.
        vec![
            Interp::new(
                1.0,
                1e8,
                50,
                3,
                ReweightMeth::NoReweight,
                Map::ApplGridH0,
                InterpMeth::Lagrange,
            ),
            Interp::new(
                2e-7,
                1.0,
                50,
                3,
                ReweightMeth::ApplGridX,
                Map::ApplGridF2,
                InterpMeth::Lagrange,
            ),
        ],
        vec![Kinematics::Scale(0), Kinematics::X(0)],
        Scales {
            ren: ScaleFuncForm::Scale(0),
            fac: ScaleFuncForm::Scale(0),
            frg: ScaleFuncForm::NoScale,
        },
    );
    for ((order, bin, channel), place) in grid.subgrids_mut().indexed_iter_mut() {
        *place = subgrid(&bins[bin], pieces[order], channel).into();
    }
    let labels = dimensions.iter().zip(1..).flat_map(|(&((name, tex, unit, _), _), number)| {
        [("label", name), ("label_tex", tex), ("unit", unit)]
            .map(|(key, value)| (format!("x{number}_{key}"), value.to_owned()))
    });
    let own = [("y_label", "sigma"), ("y_label_tex", r"$\sigma$"), ("y_unit", "pb")]
        .map(|(key, value)| (key, value.to_owned()));
    grid.metadata_mut().extend(
        labels.chain(
            own.iter().chain(metadata).map(|(key, value)| ((*key).to_owned(), value.clone())),
        ),
    );
    Ok(grid)
}

/// The contents of a `.pineappl.lz4` file.
pub fn to_bytes(grid: &Grid) -> pineappl::error::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    grid.write_lz4(&mut bytes).map(|()| bytes)
}
