//! A PineAPPL grid with one hadron, in our form of a cross section.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;
use std::path::Path;
use std::sync::Arc;

use pineappl::boc::{self, Kinematics, ScaleFuncForm};
use pineappl::convolutions::ConvType;
use pineappl::grid::Grid;
use pineappl::pids::PidBasis;
use pineappl::subgrid::{Subgrid, SubgridEnum};

use super::PROTON;
use super::decode::{DAMAGED, decode};
use crate::error::{Diagnostic, Error, Result};
use crate::numerics::interval::Interval;
use crate::partonic::{
    Bin, Binning, Channel, CrossSection, NodeWeights, Part, Power, ScalePair, Series, SeriesTerm,
    Variable,
};
use crate::qcd::{Order, Parton, b0};

/// Over all bins, orders and channels: 1.6 GB.
const MOST_WEIGHTS: usize = 200_000_000;

pub struct Imported {
    pub binning: Binning,
    /// One for each bin.
    pub cross_sections: Vec<CrossSection>,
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

/// Our order and powers for one of the grid's orders. None if it is beyond the orders that we have,
/// has another power of α than the Born term, or has more logarithms than its order can.
fn order_and_power(own: &boc::Order, born: &boc::Order) -> Option<(Order, Power)> {
    let order = Order::with_corrections(own.alphas.checked_sub(born.alphas)?)?;
    let is_usable = own.alpha == born.alpha
        && own.logxia == 0
        && own.logxir.saturating_add(own.logxif) <= order.corrections();
    is_usable
        .then_some((order, Power { alpha_s: own.alphas, log_r: own.logxir, log_f: own.logxif }))
}

/// The number of light quarks that the grid's channels suggest.
fn light_flavours(grid: &Grid) -> u8 {
    let entries = grid.channels().iter().flat_map(pineappl::boc::Channel::entry);
    let quarks =
        entries.map(|(numbers, _)| numbers[0].unsigned_abs()).filter(|&number| number <= 6);
    quarks.max().map_or(5, |heaviest| heaviest.clamp(3, 5) as u8)
}

/// The grid's channels, and the numbers of the partons in them that we have no densities for.
fn channels(grid: &Grid) -> std::result::Result<Vec<(Channel, Vec<i32>)>, Refusal> {
    let convert = |(index, channel): (usize, &boc::Channel)| {
        let mut weights = Vec::new();
        let mut unknown = Vec::new();
        for (numbers, factor) in channel.entry() {
            if !factor.is_finite() {
                return Err((format!("channel {} has no finite factor", index + 1), DAMAGED));
            }
            match Parton::numbered(numbers[0]) {
                Some(parton) => weights.push((parton, *factor)),
                None => unknown.push(numbers[0]),
            }
        }
        Ok((Channel::of_partons(weights), unknown))
    };
    grid.channels().iter().enumerate().map(convert).collect()
}

/// The weights of one subgrid that multiply x·f: by the bits of the scales, and then of x.
type Rows = BTreeMap<[u64; 2], BTreeMap<u64, f64>>;

fn rows(grid: &Grid, subgrid: &SubgridEnum, bin: usize) -> std::result::Result<Rows, Refusal> {
    let x_axis = grid.kinematics().iter().position(|&axis| axis == Kinematics::X(0));
    let x_axis = x_axis.ok_or(("it has no x".to_owned(), DAMAGED))?;
    let nodes = subgrid.node_values();
    let width = grid.bwfl().bins()[bin].normalization();
    let lengths: Vec<usize> = nodes[..x_axis].iter().map(Vec::len).collect();
    // A grid without αs may name no renormalisation scale.
    let forms = [&grid.scales().ren, &grid.scales().fac]
        .map(|form| if *form == ScaleFuncForm::NoScale { &grid.scales().fac } else { form });
    let scale_nodes = forms.map(|form| form.calc(&nodes, grid.kinematics()));
    let mut rows = Rows::new();
    for (indices, weight) in subgrid.indexed_iter() {
        let x = nodes[x_axis][indices[x_axis]];
        let scales2 = [0, 1].map(|k| scale_nodes[k][forms[k].idx(&indices, &lengths)]);
        let weight = weight / (x * width);
        let is_sound = weight.is_finite()
            && x > 1e-12
            && scales2.iter().all(|scale2| (1e-3..1e20).contains(scale2));
        if !is_sound {
            let problem =
                format!("bin {} has a weight, an x or a scale that is out of range", bin + 1);
            return Err((problem, DAMAGED));
        }
        // Every density vanishes at x = 1.
        if x <= 1.0 - 1e-9 {
            *rows.entry(scales2.map(f64::to_bits)).or_default().entry(x.to_bits()).or_default() +=
                weight;
        }
    }
    Ok(rows)
}

/// One part for each pair of scales. They share their list of x.
fn parts<'a>(rows: &'a Rows, series: &'a Series) -> impl Iterator<Item = Part> {
    let all: BTreeSet<u64> = rows.values().flat_map(BTreeMap::keys).copied().collect();
    let xs: Arc<[f64]> = all.into_iter().map(f64::from_bits).collect();
    rows.iter().map(move |(scales2, row)| {
        let [renormalisation2, factorisation2] = scales2.map(f64::from_bits);
        let weights = xs.iter().map(|x| row.get(&x.to_bits()).copied().unwrap_or(0.0));
        Part {
            scales: ScalePair { renormalisation2, factorisation2 }.into(),
            series: series.clone(),
            weights: NodeWeights::exact(xs.clone(), weights.collect()),
        }
    })
}

fn binning(grid: &Grid) -> Binning {
    let variable = |number: usize| {
        let label = grid.metadata().get(&format!("x{number}_label"));
        Variable::foreign(label.unwrap_or(&format!("x{number}")))
    };
    let variables: Vec<Variable> = (1..=grid.bwfl().dimensions()).map(variable).collect();
    let bin = |bin: &boc::Bin| {
        let extents = bin.limits().iter().map(|&(min, max)| Interval::new(min, max).into());
        Bin::new(variables.iter().cloned().zip(extents))
    };
    grid.bwfl().bins().iter().map(bin).collect()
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
    let orders: Vec<_> = grid.orders().iter().map(|own| order_and_power(own, born)).collect();
    let used: BTreeSet<Power> =
        filled().filter_map(|((order, ..), _)| Some(orders[order]?.1)).collect();
    let born_power = Power::of_alpha_s(born.alphas);
    let correction = Power::of_alpha_s(born.alphas.saturating_add(1));
    let log_r = Power { log_r: 1, ..correction };
    let has = |power| used.contains(&power);
    if !has(born_power) && !has(correction) {
        return Err((
            "it has only scale logarithms or orders beyond NLO, and no cross section".to_owned(),
            "merge it with the grid of the lower orders, with `pineappl merge`",
        ));
    }
    // The cross section does not depend on μR, so a Born term with αs^p implies the coefficient of
    // αs^(p+1) ln ξR²: it is p·b₀/2π times the Born term.
    let flavours = light_flavours(&grid);
    let implied_logarithm = (born.alphas > 0 && has(born_power) && has(correction) && !has(log_r))
        .then(|| f64::from(born.alphas) * b0(flavours) / TAU);
    let series_of = |(order, power), channel: &Channel| {
        let own = SeriesTerm { order, power, channel: channel.clone(), coefficient: None };
        let implied = implied_logarithm.filter(|_| power == born_power).map(|factor| SeriesTerm {
            order: Order::NLO,
            power: log_r,
            channel: channel.times(factor),
            coefficient: None,
        });
        Series::new([own].into_iter().chain(implied))
    };

    let channels = channels(&grid)?;
    let mut series = BTreeMap::new();
    let mut bins = vec![Vec::new(); grid.bwfl().len()];
    let mut unused_orders = BTreeSet::new();
    let mut unused_partons = BTreeSet::new();
    let mut weights = 0;
    for ((order, bin, channel), subgrid) in filled() {
        let Some(ours) = orders[order] else {
            let theirs = &grid.orders()[order];
            unused_orders.insert(format!("αs^{} α^{}", theirs.alphas, theirs.alpha));
            continue;
        };
        let (partons, unknown) = &channels[channel];
        unused_partons.extend(unknown.iter().map(i32::to_string));
        let series = series.entry((order, channel)).or_insert_with(|| series_of(ours, partons));
        for part in parts(&rows(&grid, subgrid, bin)?, series) {
            weights += part.weights.values.len();
            if weights > MOST_WEIGHTS {
                return Err((
                    format!("it has more than {MOST_WEIGHTS} weights"),
                    "split it by bins",
                ));
            }
            bins[bin].push(part);
        }
    }

    let mut warnings = Vec::new();
    let mut warn = |problem: &str, cure| warnings.push(Diagnostic::new(name, problem, cure));
    let listed = |set: &BTreeSet<String>| set.iter().cloned().collect::<Vec<_>>().join(", ");
    if !unused_orders.is_empty() {
        let orders = listed(&unused_orders);
        warn(
            &format!("its orders {orders} are beyond the NLO of the evolution, and are left out"),
            "compare with its convolution at NLO in αs",
        );
    }
    if !unused_partons.is_empty() {
        let partons = listed(&unused_partons);
        warn(
            &format!("its partons {partons} are neither quarks nor gluons, and are left out"),
            "there are no photon or lepton densities here",
        );
    }
    if !has(correction) {
        warn(
            "it has a single order, which is used as it is",
            "scale factors then move only αs and the densities",
        );
    } else if !has(Power { log_f: 1, ..correction }) {
        warn("it has no scale logarithms of μF", "do not vary μF: that moves only the densities");
    }
    if implied_logarithm.is_some() {
        warn(
            &format!(
                "it has no scale logarithms of μR, so they are derived from its Born term, for {flavours} flavours"
            ),
            "this matters only if μR is varied; PineAPPL itself then moves only αs",
        );
    }
    let cross_sections = bins.into_iter().map(CrossSection::from).collect();
    Ok(Imported { binning: binning(&grid), cross_sections, warnings })
}
