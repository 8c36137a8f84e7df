//! PineAPPL grids with one hadron or two, in our form of a cross section.

use std::collections::{BTreeMap, BTreeSet};

use pineappl::boc;
use pineappl::convolutions::ConvType;
use pineappl::grid::Grid;
use pineappl::pids::PidBasis;
use pineappl::subgrid::Subgrid;

use super::decode::{DAMAGED, NamedGrid, guarded};
use super::orders::Orders;
use super::subgrids::Subgrids;
use crate::error::{Diagnostic, Error, Result};
use crate::formats::grid::{Choices, Contribution, Offer, PROTON, Term, Variations};
use crate::partonic::{Channel, CrossSection, PairChannel, Part};
use crate::qcd::{Order, Parton};

/// Rewrites the channels in terms of the proton's quarks and gluons.
fn require_protons(NamedGrid { file, grid, .. }: &mut NamedGrid) -> Result<()> {
    let refuse = |problem: &str| {
        Error::bad_input(
            &file,
            problem,
            "use a grid with one or two unpolarised protons or antiprotons",
        )
    };
    for (index, hadron) in grid.convolutions().to_vec().into_iter().enumerate() {
        match (hadron.conv_type(), hadron.pid()) {
            (ConvType::UnpolPDF, PROTON) => {}
            (ConvType::UnpolPDF, number) if number == -PROTON => grid.charge_conjugate(index),
            (ConvType::UnpolPDF, number) => {
                return Err(refuse(&format!(
                    "its hadron has the number {number}, not the proton's {PROTON}"
                )));
            }
            (ConvType::PolPDF, _) => return Err(refuse("it needs polarised densities")),
            (ConvType::UnpolFF | ConvType::PolFF, _) => {
                return Err(refuse("it needs fragmentation functions"));
            }
        }
    }
    let hadrons = grid.convolutions().len();
    if !(1..=2).contains(&hadrons) {
        return Err(refuse(&format!("it has {hadrons} hadrons")));
    }
    grid.rotate_pid_basis(PidBasis::Pdg);
    Ok(())
}

/// One of a grid's channels, without the entries that we have no densities for.
enum Partons {
    OneHadron(Channel),
    TwoHadrons(PairChannel),
}

impl Partons {
    fn of(channel: &boc::Channel, hadrons: usize) -> Self {
        let entries = channel.entry().iter();
        if hadrons == 1 {
            let known = entries
                .filter_map(|(numbers, factor)| Some((Parton::numbered(numbers[0])?, *factor)));
            return Self::OneHadron(Channel::of_partons(known));
        }
        Self::TwoHadrons(PairChannel::of_partons(entries.filter_map(|(numbers, factor)| {
            Some(([Parton::numbered(numbers[0])?, Parton::numbered(numbers[1])?], *factor))
        })))
    }
}

/// What a grid has weights for, but a prediction leaves out.
#[derive(Default)]
struct Unused {
    orders: BTreeSet<String>,
    partons: BTreeSet<String>,
}

impl Unused {
    fn warnings(&self, file: &str) -> impl Iterator<Item = Diagnostic> {
        let listed = |set: &BTreeSet<String>| {
            (!set.is_empty()).then(|| set.iter().cloned().collect::<Vec<_>>().join(", "))
        };
        let orders = listed(&self.orders).map(|orders| {
            let problem =
                format!("its orders {orders} are electroweak or beyond NNLO, and are left out");
            Diagnostic::new(file, problem, "compare with its convolution in QCD alone")
        });
        let partons = listed(&self.partons).map(|partons| {
            let problem =
                format!("its partons {partons} are neither quarks nor gluons, and are left out");
            Diagnostic::new(file, problem, "there are no photon or lepton densities here")
        });
        orders.into_iter().chain(partons)
    }
}

fn convert(
    NamedGrid { file, grid, .. }: &NamedGrid,
    orders: &Orders,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Contribution> {
    let is_finite =
        |channel: &boc::Channel| channel.entry().iter().all(|(_, factor)| factor.is_finite());
    if let Some(index) = grid.channels().iter().position(|channel| !is_finite(channel)) {
        return Err(Error::bad_input(
            file,
            format!("channel {} has no finite factor", index + 1),
            DAMAGED,
        ));
    }
    let hadrons = grid.convolutions().len();
    let channels: Vec<Partons> =
        grid.channels().iter().map(|own| Partons::of(own, hadrons)).collect();
    let terms: Vec<Vec<Term>> = grid.orders().iter().map(|own| orders.terms(own)).collect();
    let mut subgrids = Subgrids::new(grid, file)?;
    let mut series = BTreeMap::new();
    let mut bins = vec![(Vec::new(), Vec::new()); grid.bwfl().len()];
    let mut unused = Unused::default();
    let mut lowest = None::<Order>;
    for ((order, bin, channel), subgrid) in grid.subgrids().indexed_iter() {
        if subgrid.is_empty() {
            continue;
        }
        let terms = &terms[order];
        let Some(own) = terms.first() else {
            let theirs = &grid.orders()[order];
            unused.orders.insert(format!("αs^{} α^{}", theirs.alphas, theirs.alpha));
            continue;
        };
        lowest = Some(lowest.map_or(own.order, |so_far| so_far.min(own.order)));
        let numbers = grid.channels()[channel].entry().iter().flat_map(|(numbers, _)| numbers);
        unused
            .partons
            .extend(numbers.filter(|&&own| Parton::numbered(own).is_none()).map(i32::to_string));
        let (parts, pair_parts) = &mut bins[bin];
        match &channels[channel] {
            Partons::OneHadron(partons) => {
                let series =
                    series.entry((order, channel)).or_insert_with(|| Term::series(terms, partons));
                for (scales, weights) in subgrids.of_one_hadron(subgrid, bin)? {
                    parts.push(Part { scales: scales.into(), series: series.clone(), weights });
                }
            }
            Partons::TwoHadrons(partons) => {
                for (scales, weights) in subgrids.of_two_hadrons(subgrid, bin)? {
                    pair_parts.extend(Term::pair_parts(terms, scales.into(), partons, weights));
                }
            }
        }
    }
    warnings.extend(unused.warnings(file));
    let bins = bins
        .into_iter()
        .map(|(parts, pair_parts)| CrossSection { pair_parts: pair_parts.into(), ..parts.into() });
    let empty = || Error::bad_input(file, "it is empty, or has no order that can be used", DAMAGED);
    Ok(Contribution {
        file: file.clone(),
        order: lowest.ok_or_else(empty)?,
        variations: Variations::Any(bins.collect()),
        needs_equal_factors: false,
        errors: None,
    })
}

/// One for each of the `grids`, which the user has named at `place`.
pub fn contributions(
    mut grids: Vec<NamedGrid>,
    choices: &Choices,
    place: &str,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Contribution>> {
    choices.require(Offer::default(), place)?;
    for named in &mut grids {
        guarded(&named.file.clone(), || require_protons(named))?;
    }
    let first = &grids[0].file;
    let units = grids.iter().filter_map(|named| named.grid.metadata().get("y_unit"));
    if let [one, other, ..] = units.collect::<BTreeSet<_>>().into_iter().collect::<Vec<_>>()[..] {
        let problem = format!("the grids have different units, `{one}` and `{other}`");
        return Err(Error::bad_input(place, problem, "rescale one with `pineappl write`"));
    }
    let all: Vec<&Grid> = grids.iter().map(|named| &named.grid).collect();
    let orders = guarded(first, || {
        Orders::of(&all).ok_or_else(|| Error::bad_input(first, "it is empty", DAMAGED))
    })?;
    if !orders.has_cross_section() {
        return Err(Error::bad_input(
            first,
            "it is empty, or has only scale logarithms",
            "list the grids of the other terms with it in `files`, or fetch it again",
        ));
    }
    let of_grid = |named: &NamedGrid| guarded(&named.file, || convert(named, &orders, warnings));
    let contributions = grids.iter().map(of_grid).collect::<Result<_>>()?;
    warnings.extend(orders.warnings(first));
    Ok(contributions)
}
