//! The weights of one block, in our form of a cross section.

use std::sync::Arc;

use super::table::{Block, Channels, FixedScale, FlexibleScale, Nodes};
use crate::error::{Error, Result};
use crate::formats::grid::{Choices, PROTON, ScaleChoice, Term, is_usable_scale};
use crate::partonic::{
    Channel, CrossSection, LARGEST_X, NodeWeights, PairChannel, PairPart, PairWeights, Part, Power,
    ScalePair, Scales, Series,
};
use crate::qcd::Parton;

/// fastNLO's defaults. μF is the first scale. So is μR with two hadrons, and with one it is the
/// quadratic mean of the two scales.
const FIRST_SCALE: ScaleChoice = ScaleChoice { s1: 1.0, s2: 0.0 };
const QUADRATIC_MEAN: ScaleChoice = ScaleChoice { s1: 0.5, s2: 0.5 };

/// A block with its channels in terms of the proton's densities. One of the two lists is empty.
pub struct BlockParts<'a> {
    block: &'a Block,
    /// What multiplies the weights of each bin.
    normalisations: &'a [f64],
    channels: Vec<Channel>,
    pair_channels: Vec<PairChannel>,
}

/// What some weights multiply.
struct Use<'a> {
    terms: &'a [Term],
    /// With one hadron, those terms for each channel. All bins share them.
    series: Vec<Series>,
}

/// The parts of one bin so far.
#[derive(Default)]
struct Collected {
    parts: Vec<Part>,
    pair_parts: Vec<PairPart>,
}

impl From<Collected> for CrossSection {
    fn from(Collected { parts, pair_parts }: Collected) -> Self {
        Self { pair_parts: pair_parts.into(), ..parts.into() }
    }
}

/// The parton of the proton that has the density which `parton` has in `hadron`.
fn in_proton(parton: Parton, hadron: i32) -> Parton {
    match parton {
        Parton::Quark(quark) if hadron != PROTON => Parton::Antiquark(quark),
        Parton::Antiquark(quark) if hadron != PROTON => Parton::Quark(quark),
        _ => parton,
    }
}

impl<'a> BlockParts<'a> {
    pub fn new(block: &'a Block, normalisations: &'a [f64]) -> Result<Self> {
        let hadrons = &block.hadrons;
        if let Some(other) = hadrons.iter().find(|&&number| number != PROTON && number != -PROTON) {
            return Err(Error::bad_input(
                &block.place,
                format!("its hadron has the number {other}, not the proton's {PROTON}"),
                "use a table for protons or antiprotons",
            ));
        }
        let mut parts =
            Self { block, normalisations, channels: Vec::new(), pair_channels: Vec::new() };
        match &block.channels {
            Channels::OneHadron(all) => parts.channels.extend(all.iter().map(|entries| {
                let entry = |&(parton, weight)| (in_proton(parton, hadrons[0]), weight);
                Channel::of_partons(entries.iter().map(entry))
            })),
            Channels::TwoHadrons(all) => parts.pair_channels.extend(all.iter().map(|entries| {
                let entry =
                    |pair: &[Parton; 2]| ([0, 1].map(|k| in_proton(pair[k], hadrons[k])), 1.0);
                PairChannel::of_partons(entries.iter().map(entry))
            })),
        }
        Ok(parts)
    }

    fn use_for<'t>(&self, terms: &'t [Term]) -> Use<'t> {
        Use { terms, series: self.channels.iter().map(|own| Term::series(terms, own)).collect() }
    }

    /// Each bin's cross section from the variation with this index.
    pub fn fixed(
        &self,
        weights: &FixedScale,
        variation: usize,
        terms: &[Term],
    ) -> Result<Vec<CrossSection>> {
        let used = self.use_for(terms);
        let channels = self.block.channels.count();
        let of_bin = |(bin, nodes): (usize, &Nodes)| {
            let mut collected = Collected::default();
            let at_scales =
                weights.values[bin][variation].chunks((nodes.cells() * channels).max(1));
            for (scale, values) in weights.scales[bin][variation].iter().zip(at_scales) {
                // The nodes hold the variation's factor, which a prediction applies itself.
                let scales = ScalePair::both((scale / weights.factors[variation]).powi(2)).into();
                self.add(&mut collected, bin, scales, &used, values, channels)?;
            }
            Ok(collected.into())
        };
        self.block.nodes.iter().enumerate().map(of_bin).collect()
    }

    /// Each bin's cross section. Its `term` gains the logarithms of each array.
    pub fn flexible(
        &self,
        weights: &FlexibleScale,
        term: Term,
        choices: &Choices,
    ) -> Result<Vec<CrossSection>> {
        let usual = if self.block.hadrons.len() == 1 { QUADRATIC_MEAN } else { FIRST_SCALE };
        let renormalisation = choices.renormalisation.unwrap_or(usual);
        let factorisation = choices.factorisation.unwrap_or(FIRST_SCALE);
        let channels = self.block.channels.count();
        let mut bins: Vec<Collected> =
            self.block.nodes.iter().map(|_| Collected::default()).collect();
        for array in &weights.arrays {
            let power = Power { log_r: array.log_r, log_f: array.log_f, ..term.power };
            let terms = [Term { power, ..term }];
            let used = self.use_for(&terms);
            let is_relative = weights.has_relative_logarithms && array.log_r + array.log_f == 1;
            let filled = bins.iter_mut().zip(&array.values).enumerate();
            for (bin, (collected, values)) in filled.filter(|(_, (_, values))| !values.is_empty()) {
                let [firsts, seconds] = weights.scales.each_ref().map(|all| &all[bin]);
                let stride = firsts.len() * seconds.len() * channels;
                let pairs = firsts.iter().flat_map(|&s1| seconds.iter().map(move |&s2| (s1, s2)));
                for (node, (s1, s2)) in pairs.enumerate() {
                    let central = ScalePair {
                        renormalisation2: renormalisation.scale2(s1, s2),
                        factorisation2: factorisation.scale2(s1, s2),
                    };
                    let reference = ScalePair::both(if is_relative { s1 * s1 } else { 1.0 });
                    let scales = Scales { central, reference };
                    self.add(collected, bin, scales, &used, &values[node * channels..], stride)?;
                }
            }
        }
        Ok(bins.into_iter().map(CrossSection::from).collect())
    }

    /// Adds the parts of one bin at one scale node. The weight of a cell and a channel is
    /// `values[cell·stride + channel]`.
    fn add(
        &self,
        collected: &mut Collected,
        bin: usize,
        scales: Scales,
        used: &Use,
        values: &[f64],
        stride: usize,
    ) -> Result<()> {
        let nodes = &self.block.nodes[bin];
        for channel in 0..self.block.channels.count() {
            let weight = |cell: usize| self.normalisations[bin] * values[cell * stride + channel];
            if (0..nodes.cells()).all(|cell| weight(cell) == 0.0) {
                continue;
            }
            self.require_usable(scales, bin)?;
            let mut add_pairs =
                |xs: [&Arc<[f64]>; 2], cell: &dyn Fn(usize, usize) -> Option<usize>| {
                    let pairs =
                        (0..xs[0].len()).flat_map(|i| (0..xs[1].len()).map(move |j| (i, j)));
                    let matrix: Vec<f64> =
                        pairs.map(|(i, j)| cell(i, j).map_or(0.0, weight)).collect();
                    let weights = PairWeights::new(xs.map(Arc::clone), &matrix);
                    let channel = &self.pair_channels[channel];
                    collected
                        .pair_parts
                        .extend(Term::pair_parts(used.terms, scales, channel, weights));
                };
            match nodes {
                Nodes::HalfMatrix(xs) => {
                    add_pairs([xs, xs], &|i, j| (j <= i).then(|| i * (i + 1) / 2 + j));
                }
                Nodes::FullMatrix(xs) => {
                    add_pairs(xs.each_ref(), &|i, j| Some(i + xs[0].len() * j));
                }
                Nodes::OneHadron(xs) => {
                    let below_one = 0..xs.partition_point(|&x| x <= LARGEST_X);
                    let weights = NodeWeights::exact(xs.clone(), below_one.map(weight).collect());
                    collected.parts.push(Part {
                        scales,
                        series: used.series[channel].clone(),
                        weights,
                    });
                }
            }
        }
        Ok(())
    }

    fn require_usable(&self, Scales { central, reference }: Scales, bin: usize) -> Result<()> {
        let all = [central.renormalisation2, central.factorisation2, reference.factorisation2];
        match all.into_iter().find(|&scale2| !is_usable_scale(scale2)) {
            None => Ok(()),
            Some(scale2) => Err(Error::bad_input(
                &self.block.place,
                format!("bin {} of this block has weights at μ² = {scale2:.3e} GeV²", bin + 1),
                "check the choice of scales against `mellinfit inspect FILE`, or fetch the table again",
            )),
        }
    }
}
