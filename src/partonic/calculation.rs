//! Where cross sections come from.

use std::fmt::Debug;
use std::sync::Arc;

use super::{CrossSection, Observable};
use crate::error::Result;
use crate::qcd::{Order, Theory};

/// Anything that can give cross sections in the one form.
pub trait Calculation: Debug + Send + Sync {
    /// How many cross sections it gives.
    fn count(&self) -> usize;

    /// Refuses a theory whose order or scale factors it cannot give.
    fn require(&self, _: &Theory) -> Result<()> {
        Ok(())
    }

    /// They may depend on the order and the scale factors of `theory`, and on its quarks' masses and
    /// thresholds, but not on the values of its densities or of αs.
    fn cross_sections(&self, theory: &Theory) -> Vec<CrossSection>;

    /// What is made of its cross sections, if the first of them has this index.
    fn observables(&self, first: usize) -> Vec<Observable> {
        (first..first + self.count()).map(Observable::CrossSection).collect()
    }
}

/// Stored weights are the same for every theory.
impl Calculation for Vec<CrossSection> {
    fn count(&self) -> usize {
        self.len()
    }

    fn cross_sections(&self, _: &Theory) -> Vec<CrossSection> {
        self.clone()
    }
}

/// A calculation at an order of its own, whatever that of the theory and its evolution is.
#[derive(Debug)]
struct AtOrder(Arc<dyn Calculation>, Order);

impl AtOrder {
    fn theory(&self, theory: &Theory) -> Theory {
        Theory { order: self.1, ..theory.clone() }
    }
}

impl Calculation for AtOrder {
    fn count(&self) -> usize {
        self.0.count()
    }

    fn require(&self, theory: &Theory) -> Result<()> {
        self.0.require(&self.theory(theory))
    }

    fn cross_sections(&self, theory: &Theory) -> Vec<CrossSection> {
        let all = self.0.cross_sections(&self.theory(theory));
        all.iter().map(|one| one.stopping_at(Some(self.1))).collect()
    }

    fn observables(&self, first: usize) -> Vec<Observable> {
        self.0.observables(first)
    }
}

/// All that a prediction needs besides a theory: calculations, and observables made of their cross
/// sections.
#[derive(Clone, Debug, Default)]
pub struct Partonic {
    calculations: Vec<Arc<dyn Calculation>>,
    pub observables: Vec<Observable>,
}

impl Partonic {
    /// With the observables of `calculation`.
    pub fn of(calculation: Arc<dyn Calculation>) -> Self {
        let mut partonic = Self::default();
        partonic.observables = partonic.add(calculation);
        partonic
    }

    /// Adds a calculation, and gives its observables, which are not yet among the predicted ones.
    pub fn add(&mut self, calculation: Arc<dyn Calculation>) -> Vec<Observable> {
        let observables = calculation.observables(self.count());
        self.calculations.push(calculation);
        observables
    }

    /// Gives an `order` of their own, if there is one, to the calculations from the cross section with the
    /// index `first` on.
    pub fn set_order_from(&mut self, first: usize, order: Option<Order>) {
        let mut index = 0;
        for calculation in &mut self.calculations {
            if let Some(order) = order.filter(|_| index >= first) {
                *calculation = Arc::new(AtOrder(calculation.clone(), order));
            }
            index += calculation.count();
        }
    }

    /// The number of cross sections.
    pub fn count(&self) -> usize {
        self.calculations.iter().map(|calculation| calculation.count()).sum()
    }

    /// Refuses a theory that any of the calculations refuses.
    pub fn require(&self, theory: &Theory) -> Result<()> {
        self.calculations.iter().try_for_each(|calculation| calculation.require(theory))
    }

    /// Those of all calculations, as [`Observable::CrossSection`] counts them.
    pub fn cross_sections(&self, theory: &Theory) -> Vec<CrossSection> {
        self.calculations
            .iter()
            .flat_map(|calculation| calculation.cross_sections(theory))
            .collect()
    }

    /// Whether the observables are just the cross sections, in their order.
    pub fn is_linear(&self) -> bool {
        self.observables.iter().cloned().eq((0..self.count()).map(Observable::CrossSection))
    }
}
