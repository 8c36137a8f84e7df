//! Parts with one hadron and a theory's couplings, arranged so that nothing is evaluated twice.
//!
//! Many parts have the same momentum fractions, the same coefficient functions, or the same series
//! at the same scales. A plan lists each of these once. It serves for every contour.

use std::collections::hash_map::{Entry, HashMap};
use std::hash::Hash;
use std::sync::Arc;

use super::couplings::ScaleList;
use crate::numerics::interval::Interval;
use crate::partonic::{Coefficient, CrossSection, Part, Series};
use crate::qcd::{Order, Theory, Unavailable};

/// A series at one pair of scales.
pub struct CoupledSeries {
    pub series: Series,
    /// The place of its μF² in [`Plan::scales`].
    pub scale: usize,
    /// For each of its terms.
    pub terms: Vec<CoupledTerm>,
    /// Whether several parts have it, so that its values are worth keeping.
    pub is_shared: bool,
}

pub struct CoupledTerm {
    /// The powers of αs and of the logarithms.
    pub factor: f64,
    /// The place of its coefficient function in [`Plan::coefficients`].
    pub coefficient: Option<usize>,
}

/// Where a part's ingredients stand in the lists of a [`Plan`].
pub struct Places {
    /// In [`Plan::xs`], for each of its nodes.
    pub nodes: Arc<[usize]>,
    /// In [`Plan::series`].
    pub series: usize,
}

pub struct Plan {
    /// Each with the index and the places of those of its parts that can add anything.
    cross_sections: Vec<(CrossSection, Vec<(usize, Places)>)>,
    pub xs: Vec<f64>,
    pub coefficients: Vec<Coefficient>,
    pub series: Vec<CoupledSeries>,
    pub scales: ScaleList,
    /// The momentum fractions at which densities are needed.
    pub x_range: Interval,
}

/// The place in `list` of the item with this `key`, which is added if it is not among the `known`.
fn place<K: Hash + Eq, T>(
    known: &mut HashMap<K, usize>,
    list: &mut Vec<T>,
    key: K,
    item: impl FnOnce() -> T,
) -> usize {
    *known.entry(key).or_insert_with(|| {
        list.push(item());
        list.len() - 1
    })
}

impl Plan {
    pub fn new(cross_sections: Vec<CrossSection>, theory: &Theory) -> Result<Self, Unavailable> {
        let mut plan = Self {
            cross_sections: Vec::new(),
            xs: Vec::new(),
            coefficients: Vec::new(),
            series: Vec::new(),
            scales: ScaleList::default(),
            // Contours are made for a range of x, and one that holds 0.1 is never too short.
            x_range: Interval::new(0.1, 0.1),
        };
        let mut known = Known::default();
        for cross_section in cross_sections {
            let order = cross_section.order.unwrap_or(theory.order);
            let mut used = Vec::new();
            for (index, part) in cross_section.iter().enumerate() {
                let nodes = plan.add_nodes(part, &mut known);
                let series = plan.add_series(part, order, theory, &mut known)?;
                if plan.series[series].terms.iter().any(|term| term.factor != 0.0)
                    && part.weights.values.iter().any(|&weight| weight != 0.0)
                {
                    used.push((index, Places { nodes, series }));
                }
            }
            plan.cross_sections.push((cross_section, used));
        }
        Ok(plan)
    }

    fn add_nodes(&mut self, Part { weights, .. }: &Part, known: &mut Known) -> Arc<[usize]> {
        if let [first, .., last] | [first @ last] = &weights.xs[..weights.values.len()] {
            self.x_range = self.x_range.hull(Interval::new(first.min(*last), first.max(*last)));
        }
        let places = known.node_lists.entry(Arc::as_ptr(&weights.xs).addr()).or_insert_with(|| {
            let xs = weights.xs.iter();
            xs.map(|&x| place(&mut known.xs, &mut self.xs, x.to_bits(), || x)).collect()
        });
        places.clone()
    }

    fn add_series(
        &mut self,
        Part { series, scales, .. }: &Part,
        order: Order,
        theory: &Theory,
        known: &mut Known,
    ) -> Result<usize, Unavailable> {
        let key = (
            series.identity(),
            order.corrections(),
            scales.central.to_bits(),
            scales.reference.to_bits(),
        );
        let new = match known.series.entry(key) {
            Entry::Occupied(found) => {
                self.series[*found.get()].is_shared = true;
                return Ok(*found.get());
            }
            Entry::Vacant(new) => new,
        };
        let couplings = self.scales.couplings(*scales, order, theory)?;
        let terms = series.terms().iter().map(|term| CoupledTerm {
            factor: couplings.factor(term),
            coefficient: term.coefficient.as_ref().map(|function| {
                let list = &mut self.coefficients;
                place(&mut known.coefficients, list, function.identity(), || function.clone())
            }),
        });
        let terms = terms.collect();
        let scale = couplings.scale;
        self.series.push(CoupledSeries { series: series.clone(), scale, terms, is_shared: false });
        Ok(*new.insert(self.series.len() - 1))
    }

    /// The parts of one cross section that can add anything to it.
    pub fn parts(&self, cross_section: usize) -> impl Iterator<Item = (&Part, &Places)> {
        let (parts, used) = &self.cross_sections[cross_section];
        used.iter().map(|(index, places)| (&parts[*index], places))
    }
}

/// The places of all that a plan has met so far.
#[derive(Default)]
struct Known {
    /// By the bits of x.
    xs: HashMap<u64, usize>,
    /// By the address of the list.
    node_lists: HashMap<usize, Arc<[usize]>>,
    coefficients: HashMap<usize, usize>,
    /// By the series, the order at which it stops, and the bits of its central and reference scales.
    series: HashMap<(usize, u8, [u64; 2], [u64; 2]), usize>,
}
