//! One measurement of a run as a grid.

use pineappl::boc::{BinsWithFillLimits, Channel, Kinematics, Order, ScaleFuncForm, Scales};
use pineappl::convolutions::{Conv, ConvType};
use pineappl::grid::Grid;
use pineappl::interpolation::{Interp, InterpMeth, Map, ReweightMeth};
use pineappl::packed_array::PackedArray;
use pineappl::pids::PidBasis;
use pineappl::subgrid::ImportSubgridV1;

use crate::jets::Process;
use crate::partonic::{Binning, CrossSection, Extent, Power, ScalePair, Variable};
use crate::qcd::{self, Parton, Quark};

/// Jets through photon exchange have two powers of α.
const ALPHA_POWER: u8 = 2;

/// One parton of each of the grid's channels. A photon meets all others of its charge alike.
const PARTONS: [Parton; 3] = [Parton::Gluon, Parton::Quark(Quark::Down), Parton::Quark(Quark::Up)];

/// Picks the μ² of one axis of a grid.
type ScaleOf = fn(ScalePair) -> f64;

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

/// The values in ascending order, each once.
fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

/// The weights that multiply f, not x·f, for each value of the grid's `scales` and each x.
fn subgrid(
    bin: &CrossSection,
    scales: &[ScaleOf],
    power: Power,
    parton: Parton,
) -> ImportSubgridV1 {
    let on_axis = |of: &ScaleOf| distinct(bin.iter().map(|part| of(part.scales.central)));
    let mut axes: Vec<Vec<f64>> = scales.iter().map(on_axis).collect();
    let nodes = bin.iter().flat_map(|part| part.weights.iter());
    axes.push(distinct(nodes.filter(|&(_, weight)| weight != 0.0).map(|(x, _)| x)));
    let mut array = PackedArray::new(axes.iter().map(Vec::len).collect());
    let mut index = Vec::new();
    for part in bin.iter() {
        let terms = part.series.terms().iter().filter(|term| term.power == power);
        let share: f64 = terms.map(|term| term.channel.weight_of(parton)).sum();
        for (x, weight) in part.weights.iter().filter(|&(_, weight)| share * weight != 0.0) {
            let values = scales.iter().map(|of| of(part.scales.central)).chain([x]);
            let place =
                |(axis, value): (&Vec<f64>, f64)| axis.partition_point(|&lower| lower < value);
            index.clear();
            index.extend(axes.iter().zip(values).map(place));
            array[index.as_slice()] += share * weight * x;
        }
    }
    ImportSubgridV1::new(array, axes)
}

/// A grid needs finite edges. For an open one it gets the most that beams with this `s` allow.
fn finite_edges(variable: &Variable, extent: Extent, s: f64) -> (f64, f64) {
    // A pure number that has no limits of its own is a pseudorapidity.
    const LARGEST_ETA: f64 = 20.0;
    let largest = match &*variable.unit {
        "GeV²" => s,
        "GeV" => s.sqrt(),
        _ => LARGEST_ETA,
    };
    let range = extent.interval().intersection(variable.possible());
    (range.min.max(-largest), range.max.min(largest))
}

/// The grid of `process`, whose convolution is in pb per bin. The cross sections of its `bins` must
/// have no coefficient functions.
pub fn grid(
    process: &Process,
    binning: &Binning,
    run_order: qcd::Order,
    bins: &[CrossSection],
    metadata: &[(&str, String)],
) -> pineappl::error::Result<Grid> {
    let axes: Vec<_> = binning.axes().collect();
    let limits = |bin: usize| {
        let s = process.beams.s();
        axes.iter().map(|(variable, extents)| finite_edges(variable, extents[bin], s)).collect()
    };
    let terms = bins.iter().flat_map(|bin| bin.iter()).flat_map(|part| part.series.terms());
    let mut powers: Vec<Power> =
        terms.filter(|term| term.order <= run_order).map(|term| term.power).collect();
    powers.sort_by_key(|power| (power.alpha_s, power.log_f, power.log_r));
    powers.dedup();
    let order = |power: &Power| Order::new(power.alpha_s, ALPHA_POWER, power.log_r, power.log_f, 0);
    let both: [ScaleOf; 2] = [|pair| pair.renormalisation2, |pair| pair.factorisation2];
    let scales = &both[..if process.factorisation_scale.is_some() { 2 } else { 1 }];
    // A grid must name these, but they serve only for filling. Every subgrid has its own nodes.
    let interpolation =
        |min, max, reweight, map| Interp::new(min, max, 50, 3, reweight, map, InterpMeth::Lagrange);
    let mut interpolations =
        vec![interpolation(1.0, 1e8, ReweightMeth::NoReweight, Map::ApplGridH0); scales.len()];
    interpolations.push(interpolation(2e-7, 1.0, ReweightMeth::ApplGridX, Map::ApplGridF2));
    let mut grid = Grid::new(
        BinsWithFillLimits::from_limits_and_normalizations(
            (0..bins.len()).map(limits).collect(),
            vec![1.0; bins.len()],
        )?,
        powers.iter().map(order).collect(),
        channels(process.flavours),
        PidBasis::Pdg,
        vec![Conv::new(ConvType::UnpolPDF, super::PROTON)],
        interpolations,
        (0..scales.len()).map(Kinematics::Scale).chain([Kinematics::X(0)]).collect(),
        Scales {
            ren: ScaleFuncForm::Scale(0),
            fac: ScaleFuncForm::Scale(scales.len() - 1),
            frg: ScaleFuncForm::NoScale,
        },
    );
    for ((order, bin, channel), place) in grid.subgrids_mut().indexed_iter_mut() {
        *place = subgrid(&bins[bin], scales, powers[order], PARTONS[channel]).into();
    }
    let labels = axes.iter().zip(1..).flat_map(|((variable, _), number)| {
        // PineAPPL's tools expect plain ASCII, as in Q2 and GeV^2.
        let label = variable.label.replace('²', "2");
        let label = if label.is_ascii() { label } else { variable.name.to_string() };
        let unit = variable.unit.replace('²', "^2");
        [("label", label), ("label_tex", variable.tex.to_string()), ("unit", unit)]
            .map(|(key, value)| (format!("x{number}_{key}"), value))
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
