//! What a grid holds, in words.

use pineappl::boc::{self, Kinematics};
use pineappl::convolutions::{Conv, ConvType};
use pineappl::grid::Grid;

use super::decode::{NamedGrid, guarded};
use super::orders::{born, order_and_power};
use crate::error::Result;
use crate::formats::grid::Summary;
use crate::numerics::interval::Interval;
use crate::partonic::{Bin, Binning, Variable};
use crate::text::number::label;

/// The keys of the metadata that PineAPPL's authors suggest for what a grid is, and for its sources.
const DESCRIPTION_KEYS: [&str; 2] = ["description", "y_label"];
const CREDIT_KEYS: [&str; 6] =
    ["arxiv", "hepdata", "generator", "mg5amc_repo", "nnpdf_id", "pineappl_gitversion"];
/// Of a channel's entries.
const MOST_SHOWN: usize = 4;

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

fn orders(grid: &Grid) -> Vec<String> {
    let born = born(grid.orders().iter());
    let line = |own: &boc::Order| {
        let ours = born.and_then(|born| order_and_power(own, born));
        let name = ours.map_or("not used".to_owned(), |(order, _)| order.to_string());
        let logarithms = [(own.logxir, "ξR"), (own.logxif, "ξF"), (own.logxia, "ξA")];
        let logarithms = logarithms.into_iter().map(|(power, factor)| match power {
            0 => String::new(),
            1 => format!(" ln {factor}²"),
            _ => format!(" ln^{power} {factor}²"),
        });
        format!("{name}: αs^{} α^{}{}", own.alphas, own.alpha, logarithms.collect::<String>())
    };
    grid.orders().iter().map(line).collect()
}

/// As in `(2, -1) + (4, -3)`, with the numbers that the grid gives its partons.
fn channel(channel: &boc::Channel) -> String {
    let entry = |(numbers, factor): &(Vec<i32>, f64)| {
        let numbers: Vec<String> = numbers.iter().map(i32::to_string).collect();
        let factor = if *factor == 1.0 { String::new() } else { format!("{}·", label(*factor)) };
        format!("{factor}({})", numbers.join(", "))
    };
    let mut shown: Vec<String> = channel.entry().iter().take(MOST_SHOWN).map(entry).collect();
    let hidden = channel.entry().len() - shown.len();
    shown.extend((hidden > 0).then(|| format!("{hidden} more")));
    shown.join(" + ")
}

pub fn summary(NamedGrid { file, version, grid }: &NamedGrid) -> Result<Summary> {
    let metadata = |keys: &[&str]| -> Vec<String> {
        let entry = |key: &&str| {
            let value = grid.metadata().get(*key)?.lines().next()?;
            Some(if *key == "description" { value.to_owned() } else { format!("{key}: {value}") })
        };
        keys.iter().filter_map(entry).collect()
    };
    let needs = grid.convolutions().iter().filter_map(|hadron| match hadron.conv_type() {
        ConvType::UnpolPDF => None,
        ConvType::PolPDF => Some("needs polarised densities".to_owned()),
        ConvType::UnpolFF | ConvType::PolFF => Some("needs fragmentation functions".to_owned()),
    });
    let scales =
        grid.kinematics().iter().filter(|axis| matches!(axis, Kinematics::Scale(_))).count();
    guarded(file, || {
        Ok(Summary {
            format: format!("PineAPPL grid, layout {version}"),
            description: metadata(&DESCRIPTION_KEYS).into_iter().chain(needs).collect(),
            hadrons: grid.convolutions().iter().map(Conv::pid).collect(),
            energy: None,
            binning: binning(grid),
            bin_sizes: grid.bwfl().normalizations(),
            unit: grid.metadata().get("y_unit").filter(|unit| !unit.is_empty()).cloned(),
            orders: orders(grid),
            scales: vec![format!(
                "fixed by the grid, on {}; any factors",
                if scales == 1 { "one axis".to_owned() } else { format!("{scales} axes") }
            )],
            channels: grid.channels().iter().map(channel).collect(),
            credit: metadata(&CREDIT_KEYS),
        })
    })
}
