//! The densities that a run began with, to and from their stored form.

use super::{Convert, Invalid, convert_fields, convert_variants};
use crate::qcd::{
    Block, CouplingBlock, Densities, DensityGrid, FlavourScheme, Input, Interpolation, Knots,
    Masses, Monomial, Order, Reference, Scheme, Solution, Term,
};
use crate::run::format::{moments_v1 as v1, moments_v2 as v2};

convert_variants!(Densities, v1::Densities, { Evolved { input, scheme }, Grv94, Grid(grid) });

convert_fields!(Input, v1::Input, {
    scale2, alpha_s, masses, gluon, u_valence, d_valence, u_bar, d_bar, strange
});
convert_fields!(Reference, v1::Coupling, { value, scale2 });
convert_fields!(Masses, v1::Masses, { charm, bottom, top });
convert_fields!(Term, v1::Term, { a, b, c, poly });
convert_fields!(Monomial, v1::Monomial, { power, coefficient });
convert_fields!(Scheme, v1::Scheme, { order, solution, flavours });
convert_variants!(Solution, v1::Solution, { Exact, Truncated });
convert_variants!(FlavourScheme, v1::FlavourScheme, { Variable, Fixed(quarks) });

/// Runs are made at LO or NLO. That their densities evolve at NNLO is stored in [`v2::Header`].
impl Convert<v1::Order> for Order {
    fn store(&self) -> v1::Order {
        if *self >= Self::NLO { v1::Order::NextToLeading } else { v1::Order::Leading }
    }

    fn restore(stored: v1::Order) -> Result<Self, Invalid> {
        Ok(match stored {
            v1::Order::Leading => Self::LO,
            v1::Order::NextToLeading => Self::NLO,
        })
    }
}

/// The grid's interpolation is stored apart from it, in [`v2::Header`].
impl Convert<v1::DensityGrid> for DensityGrid {
    fn store(&self) -> v1::DensityGrid {
        let Self { name, masses, flavours, floor, interpolation: _, coupling, blocks } = self;
        v1::DensityGrid {
            name: name.clone(),
            masses: masses.store(),
            flavours: *flavours,
            floor: *floor,
            coupling: coupling.store(),
            blocks: blocks.store(),
        }
    }

    fn restore(stored: v1::DensityGrid) -> Result<Self, Invalid> {
        Ok(Self {
            name: stored.name,
            masses: Convert::restore(stored.masses)?,
            flavours: stored.flavours,
            floor: stored.floor,
            interpolation: Interpolation::LogCubic,
            coupling: Convert::restore(stored.coupling)?,
            blocks: Convert::restore(stored.blocks)?,
        })
    }
}

convert_variants!(Interpolation, v2::Interpolation, { LogCubic, LogLinear, Cubic, Linear });
convert_fields!(CouplingBlock, v1::CouplingBlock, { scale2, values });
convert_fields!(Block, v1::DensityBlock, { x, scale2, partons, values });

impl Convert<Vec<f64>> for Knots {
    fn store(&self) -> Vec<f64> {
        self.clone().into()
    }

    fn restore(stored: Vec<f64>) -> Result<Self, Invalid> {
        Self::try_from(stored)
    }
}
