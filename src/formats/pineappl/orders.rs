//! Which of the orders of some grids are used, and which logarithms they lack.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use pineappl::boc;
use pineappl::grid::Grid;
use pineappl::subgrid::Subgrid;

use crate::error::Diagnostic;
use crate::formats::grid::Term;
use crate::partonic::Power;
use crate::qcd::{Order, b0};

/// The orders of grids that add up to one calculation.
pub struct Orders {
    born: boc::Order,
    /// Those that have any weights.
    filled: BTreeSet<Power>,
    /// The number of light quarks that the channels suggest.
    flavours: u8,
}

/// The second coefficient of the β function, for αs/2π (Caswell, Phys. Rev. Lett. 33 (1974) 244).
fn b1(flavours: u8) -> f64 {
    (153.0 - 19.0 * f64::from(flavours)) / 6.0
}

fn light_flavours(grids: &[&Grid]) -> u8 {
    let entries = grids.iter().flat_map(|grid| grid.channels()).flat_map(boc::Channel::entry);
    let partons = entries.flat_map(|(numbers, _)| numbers).map(|number| number.unsigned_abs());
    partons.filter(|&number| number <= 6).max().map_or(5, |heaviest| heaviest.clamp(3, 5) as u8)
}

/// Of the lowest orders in both couplings together, that with the most powers of αs.
pub fn born<'a>(orders: impl Iterator<Item = &'a boc::Order>) -> Option<&'a boc::Order> {
    orders.min_by_key(|order| (u16::from(order.alphas) + u16::from(order.alpha), order.alpha))
}

/// Our order and powers for one of a grid's orders. None if it is beyond the orders that we have,
/// has another power of α than the Born term, or has more logarithms than its order can.
pub fn order_and_power(own: &boc::Order, born: &boc::Order) -> Option<(Order, Power)> {
    let order = Order::with_corrections(own.alphas.checked_sub(born.alphas)?)?;
    let is_usable = own.alpha == born.alpha
        && own.logxia == 0
        && own.logxir.saturating_add(own.logxif) <= order.corrections();
    is_usable
        .then_some((order, Power { alpha_s: own.alphas, log_r: own.logxir, log_f: own.logxif }))
}

impl Orders {
    /// None if the grids have no order at all. Their partons must have the numbers of the PDG.
    pub fn of(grids: &[&Grid]) -> Option<Self> {
        let born = born(grids.iter().flat_map(|grid| grid.orders()))?.clone();
        let mut filled = BTreeSet::new();
        for grid in grids {
            for ((order, ..), subgrid) in grid.subgrids().indexed_iter() {
                let ours = order_and_power(&grid.orders()[order], &born);
                filled.extend(ours.filter(|_| !subgrid.is_empty()).map(|(_, power)| power));
            }
        }
        Some(Self { born, filled, flavours: light_flavours(grids) })
    }

    fn has(&self, order: Order, log_r: u8, log_f: u8) -> bool {
        let alpha_s = self.born.alphas.saturating_add(order.corrections());
        self.filled.contains(&Power { alpha_s, log_r, log_f })
    }

    /// Whether any weights are not those of a logarithm.
    pub fn has_cross_section(&self) -> bool {
        Order::all().any(|order| self.has(order, 0, 0))
    }

    /// Whether the logarithms of μR at `order` are missing, and follow from the orders below it.
    fn implies_logarithms(&self, order: Order) -> bool {
        // Below this order, nothing depends on αs.
        let first = if self.born.alphas == 0 { 2 } else { 1 };
        order.corrections() >= first
            && Order::all().filter(|&own| own <= order).all(|own| self.has(own, 0, 0))
            && !self.has(order, 1, 0)
    }

    /// What the weights of one of a grid's orders multiply: their own term first, and then the
    /// logarithms that they imply. Empty if the order is not used.
    ///
    /// A cross section does not depend on μR. With a = αs(μR)/2π and L = ln ξR², a term with the p-th
    /// power of the coupling at the central scale therefore stands for
    /// aᵖ·[1 + a·p·b₀·L + a²·(p·b₁·L + p(p + 1)/2·b₀²·L²) + …].
    pub fn terms(&self, theirs: &boc::Order) -> Vec<Term> {
        let Some((order, power)) = order_and_power(theirs, &self.born) else { return Vec::new() };
        let p = f64::from(power.alpha_s);
        let b0 = b0(self.flavours) / TAU;
        let b1 = b1(self.flavours) / (TAU * TAU);
        // The further powers of αs and of L, and their coefficient.
        let expansion = [(1, 1, p * b0), (2, 1, p * b1), (2, 2, p * (p + 1.0) / 2.0 * b0 * b0)];
        let implied = expansion.into_iter().filter_map(|(more, log_r, factor)| {
            let order = Order::with_corrections(order.corrections() + more)?;
            let is_needed = power.log_r == 0 && factor != 0.0 && self.implies_logarithms(order);
            let power = Power { alpha_s: power.alpha_s.saturating_add(more), log_r, ..power };
            is_needed.then_some(Term { order, power, factor })
        });
        [Term { order, power, factor: 1.0 }].into_iter().chain(implied).collect()
    }

    /// What the user should know about the dependence on the scales of the grid in `file`.
    pub fn warnings(&self, file: &str) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        let mut warn = |problem: &str, cure| warnings.push(Diagnostic::new(file, problem, cure));
        let present: Vec<Order> = Order::all().filter(|&order| self.has(order, 0, 0)).collect();
        let named = |orders: Vec<&Order>| {
            let names: Vec<String> = orders.into_iter().map(Order::to_string).collect();
            (!names.is_empty()).then(|| names.join(" and "))
        };
        let corrections = || present.iter().filter(|&&order| order >= Order::NLO);
        if corrections().next().is_none() {
            warn(
                "it has a single order, which is used as it is",
                "scale factors then move only αs and the densities",
            );
        }
        if let Some(orders) = named(corrections().filter(|&&own| !self.has(own, 0, 1)).collect()) {
            warn(
                &format!("it has no scale logarithms of μF at {orders}"),
                "do not vary μF: that moves only the densities",
            );
        }
        if let Some(orders) =
            named(corrections().filter(|&&own| self.implies_logarithms(own)).collect())
        {
            let flavours = self.flavours;
            warn(
                &format!(
                    "it has no scale logarithms of μR at {orders}, so they are derived from the lower orders, for {flavours} flavours"
                ),
                "this matters only if μR is varied; PineAPPL itself then moves only αs",
            );
        }
        warnings
    }
}
