//! Which blocks of some tables count, and with which terms.

use std::f64::consts::TAU;

use super::parts::BlockParts;
use super::table::{Block, Factors, Kind, Table, Weights};
use crate::error::{Diagnostic, Error, Result};
use crate::formats::grid::{Choices, Contribution, Offer, Term, Variations};
use crate::partonic::Power;
use crate::qcd::{Order, b0};

/// fastNLO moves μR of a fixed-scale table with this many flavours, whatever the scale.
const FLAVOURS: u8 = 5;

fn has_fixed_scale(block: &Block) -> bool {
    matches!(block.weights, Weights::Fixed(_))
}

/// The blocks of tables that add up to one calculation.
struct Blocks<'a> {
    tables: &'a [Table],
}

impl<'a> Blocks<'a> {
    fn iter(&self) -> impl Iterator<Item = (&'a Table, &'a Block)> + use<'a> {
        self.tables.iter().flat_map(|table| table.blocks.iter().map(move |block| (table, block)))
    }

    /// Those of one fixed order.
    fn with_corrections(&self, corrections: u8) -> impl Iterator<Item = &'a Block> + use<'a> {
        let blocks = self.iter().map(|(_, block)| block);
        blocks.filter(move |block| block.kind == Kind::FixedOrder(corrections))
    }

    /// The highest fixed order that there is a block of.
    fn highest_order(&self) -> Option<Order> {
        Order::all().rfind(|order| self.with_corrections(order.corrections()).next().is_some())
    }

    /// Whether `block` approximates an order beyond the fixed ones.
    fn is_useful_threshold(&self, table: &Table, block: &Block) -> bool {
        let highest = self.highest_order().map_or(0, Order::corrections);
        block.kind == Kind::Threshold && block.power > table.born_power + highest
    }

    /// The correction factors, each once even if every part of a calculation repeats them.
    fn factors(&self) -> Vec<&'a Factors> {
        let mut distinct = Vec::new();
        for factors in self.tables.iter().flat_map(|table| &table.factors) {
            if !distinct.contains(&factors) {
                distinct.push(factors);
            }
        }
        distinct
    }

    /// What a block's weights multiply, apart from the logarithms of a flexible scale.
    ///
    /// A fixed-scale NLO block is stored for μR = μF. The cross section does not depend on μR, so with
    /// a Born term of αs^p the correction gains p·b₀·(αs/2π)·ln(ξR²/ξF²) times that term.
    fn terms(&self, block: &Block, order: Order) -> Vec<Term> {
        let own = Term { order, power: Power::of_alpha_s(block.power), factor: 1.0 };
        let moves_correction = block.kind == Kind::FixedOrder(0)
            && has_fixed_scale(block)
            && self.with_corrections(1).any(has_fixed_scale);
        if !moves_correction {
            return vec![own];
        }
        let factor = f64::from(block.power) * b0(FLAVOURS) / TAU;
        let next = Power::of_alpha_s(block.power + 1);
        vec![
            own,
            Term { order: Order::NLO, power: Power { log_r: 1, ..next }, factor },
            Term { order: Order::NLO, power: Power { log_f: 1, ..next }, factor: -factor },
        ]
    }

    fn needs_equal_factors(&self, block: &Block) -> bool {
        match block.kind {
            Kind::FixedOrder(0) => false,
            Kind::FixedOrder(1) if self.with_corrections(0).any(has_fixed_scale) => false,
            Kind::FixedOrder(_) => has_fixed_scale(block),
            Kind::Threshold | Kind::Other => true,
        }
    }

    fn warnings(&self, place: &str) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        let below_highest = 0..self.highest_order().map_or(0, Order::corrections);
        let missing: Vec<String> = below_highest
            .filter(|&corrections| self.with_corrections(corrections).next().is_none())
            .filter_map(|corrections| Some(Order::with_corrections(corrections)?.to_string()))
            .collect();
        if !missing.is_empty() {
            warnings.push(Diagnostic::new(
                place,
                format!(
                    "there is no {} term, so this is only a part of a cross section",
                    missing.join(" or ")
                ),
                "list all parts of the calculation in `files`",
            ));
        }
        let has_born =
            |table: &&Table| table.blocks.iter().any(|own| own.kind == Kind::FixedOrder(0));
        if let Some(second) = self.tables.iter().filter(has_born).nth(1) {
            warnings.push(Diagnostic::new(
                &second.file,
                "an earlier file has a Born term too, and the two are added",
                "that is right for different subprocesses; runs of the same one must be averaged, with fastNLO's own tools",
            ));
        }
        if let Some(table) = self.tables.iter().find(|table| table.asks_for_normalisation) {
            warnings.push(Diagnostic::new(
                &table.file,
                "the table is meant to be divided by a sum of bins, but the plain cross section is given",
                "compare it with data that are not normalised in that way",
            ));
        }
        warnings
    }
}

/// The blocks that count, in the unit of the first table. The user has named the `tables` at `place`.
pub fn contributions(
    tables: &[Table],
    choices: &Choices,
    place: &str,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Contribution>> {
    let blocks = Blocks { tables };
    let stored_factors = blocks.factors();
    let offer = Offer {
        two_scales: blocks.iter().any(|(_, block)| !has_fixed_scale(block)),
        threshold_terms: blocks
            .iter()
            .any(|(table, block)| blocks.is_useful_threshold(table, block)),
        stored_factors: !stored_factors.is_empty(),
    };
    choices.require(offer, place)?;
    let applied = if choices.stored_factors { &stored_factors[..] } else { &[] };
    let mut contributions = Vec::new();
    for (table, block) in blocks.iter() {
        let order = match block.kind {
            Kind::FixedOrder(corrections) => Order::with_corrections(corrections),
            // They are asked for as an addition to the fixed orders, and so count with the highest.
            Kind::Threshold
                if choices.threshold_terms && blocks.is_useful_threshold(table, block) =>
            {
                blocks.highest_order().max(Some(Order::NLO))
            }
            Kind::Threshold => continue,
            Kind::Other => None,
        };
        let Some(order) = order else {
            warnings.push(Diagnostic::new(
                &block.place,
                format!("the block `{}` is no order of QCD that can be used, and is left out", block.description),
                "an electroweak or non-perturbative correction can stand in the data table, as c_ew or c_had",
            ));
            continue;
        };
        let unit = 10f64.powi(tables[0].unit - block.unit) / TAU.powi(block.power.into());
        let of_bin =
            |bin: usize| unit * applied.iter().map(|own| own.of_bins[bin]).product::<f64>();
        let normalisations: Vec<f64> = (0..table.bin_sizes.len()).map(of_bin).collect();
        let parts = BlockParts::new(block, &normalisations)?;
        let terms = blocks.terms(block, order);
        let variations = match &block.weights {
            Weights::Flexible(weights) => {
                Variations::Any(parts.flexible(weights, terms[0], choices)?)
            }
            // A Born term has no logarithms, so one set of weights serves for every factor.
            Weights::Fixed(weights) if block.power == table.born_power => {
                Variations::Any(parts.fixed(weights, 0, &terms)?)
            }
            Weights::Fixed(weights) => {
                let variation =
                    |(index, &factor)| Ok((factor, parts.fixed(weights, index, &terms)?));
                Variations::Listed(
                    weights.factors.iter().enumerate().map(variation).collect::<Result<_>>()?,
                )
            }
        };
        contributions.push(Contribution {
            file: table.file.clone(),
            order,
            variations,
            needs_equal_factors: blocks.needs_equal_factors(block),
            errors: block.errors.clone(),
        });
    }
    if contributions.is_empty() {
        let cure = "`mellinfit inspect FILE` says what it holds";
        return Err(Error::bad_input(&tables[0].file, "it has no weights that can be used", cure));
    }
    warnings.extend(blocks.warnings(place));
    Ok(contributions)
}
