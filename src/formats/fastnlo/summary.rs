//! What a table holds, in words.

use super::table::{Block, Kind, Table, Weights};
use crate::formats::grid::Summary;
use crate::text::number::label;

/// A table's description has its credit from this line on.
const CREDIT_BEGINS: &str = "provided by";

/// The lines that are not blank, each once.
fn distinct(lines: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    lines.into_iter().filter(|line| !line.is_empty() && seen.insert(line.clone())).collect()
}

/// 10^−`exponent` barn.
fn unit(exponent: i32) -> String {
    let named = [(0, "b"), (3, "mb"), (6, "µb"), (9, "nb"), (12, "pb"), (15, "fb"), (18, "ab")];
    let name = named.into_iter().find(|&(own, _)| own == exponent);
    name.map_or_else(|| format!("1e{} b", -exponent), |(_, name)| name.to_owned())
}

fn name(block: &Block) -> String {
    match block.kind {
        Kind::FixedOrder(corrections) => format!("{}LO", "N".repeat(corrections.into())),
        Kind::Threshold => "threshold terms".to_owned(),
        Kind::Other => "other".to_owned(),
    }
}

fn order(block: &Block) -> String {
    let remarks = [
        (block.description != name(block)).then_some(block.description.as_str()),
        block.errors.as_ref().map(|_| "with Monte Carlo errors"),
        (block.kind == Kind::Threshold).then_some("used with `threshold_terms: true`"),
        (block.kind == Kind::Other).then_some("not used"),
    ];
    let remarks = remarks.into_iter().flatten().filter(|remark| !remark.is_empty());
    format!(
        "{}: αs^{}{}",
        name(block),
        block.power,
        remarks.map(|own| format!(", {own}")).collect::<String>()
    )
}

fn scales(block: &Block, born_power: u8) -> String {
    let scale = |index: usize| block.scale_names.get(index).map_or("not named", String::as_str);
    match &block.weights {
        Weights::Flexible(_) => format!("flexible: s1 is {}, s2 is {}", scale(0), scale(1)),
        Weights::Fixed(_) if block.power == born_power => format!("fixed: {}", scale(0)),
        Weights::Fixed(weights) => {
            let mut factors = weights.factors.clone();
            factors.sort_by(f64::total_cmp);
            let factors: Vec<String> = factors.into_iter().map(label).collect();
            format!("{}: factors {} on {}", name(block), factors.join(", "), scale(0))
        }
    }
}

pub fn summary(table: &Table) -> Summary {
    let is_credit = |line: &String| line.starts_with(CREDIT_BEGINS);
    let credit_at = table.description.iter().position(is_credit).unwrap_or(table.description.len());
    let (description, credit) = table.description.split_at(credit_at);
    let blocks = || table.blocks.iter();
    let factors = table.factors.iter().map(|factors| {
        format!("factors: {}, used with `stored_factors: true`", factors.description)
    });
    let others = table.other_blocks.iter().map(|description| format!("{description}, not used"));
    Summary {
        format: format!("fastNLO table, version {}", table.version),
        description: distinct([&table.name].into_iter().chain(description).cloned()),
        hadrons: blocks().next().map(|block| block.hadrons.clone()).unwrap_or_default(),
        energy: Some(table.energy),
        binning: table.binning.clone(),
        bin_sizes: table.bin_sizes.clone(),
        unit: Some(unit(table.unit)),
        orders: blocks().map(order).chain(factors).chain(others).collect(),
        scales: distinct(blocks().map(|block| scales(block, table.born_power))),
        channels: distinct(
            blocks().map(|block| format!("{}: {}", name(block), block.channels.count())),
        ),
        credit: distinct(credit.iter().chain(blocks().flat_map(|block| &block.credit)).cloned()),
    }
}
