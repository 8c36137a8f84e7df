//! Which bins the configurations of a register's events enter.

use super::clustering::Jet;
use super::laboratory::Laboratory;
use super::momentum::Event;
use super::selection::Entries;
use super::strata::Stratum;
use crate::numerics::simd::{Lanes, Mask, Real};

/// An entry of one configuration that falls into a bin.
#[derive(Clone, Copy)]
pub struct Hit {
    pub configuration: usize,
    /// The bin's place in [`Stratum::targets`].
    pub slot: usize,
    pub pt: f64,
    /// As in [`Entry`](super::selection::Entry).
    pub count: f64,
}

/// The entries of one register of events, and the bins that they fall into.
pub struct Hits<'a, L> {
    stratum: &'a Stratum,
    /// For each of the stratum's selections.
    entries: Vec<Entries<L>>,
    /// For each of the stratum's targets and each lane: a bit for each entry that falls into it.
    found: Vec<Real<L>>,
}

/// How the configurations of each event fall into the bins.
pub struct Placement<L: Lanes, const C: usize> {
    /// Whether any of them does.
    pub enters_a_bin: Mask<L>,
    /// For each configuration, whether it differs in its bins from the event itself.
    pub is_apart: [Mask<L>; C],
}

impl<'a, L: Lanes> Hits<'a, L> {
    pub fn new(stratum: &'a Stratum) -> Self {
        let empty = |_| Entries { list: Vec::with_capacity(12), values: Vec::new() };
        Self {
            stratum,
            entries: stratum.selections.iter().map(empty).collect(),
            found: Vec::with_capacity(stratum.targets.len()),
        }
    }

    /// Makes room for the next register.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.found.clear();
        for entries in &mut self.entries {
            entries.list.clear();
            entries.values.clear();
        }
    }

    /// Adds the entries of `event`, which is the configuration with that number.
    #[inline(always)]
    pub fn measure<const N: usize>(
        &mut self,
        configuration: usize,
        event: &Event<L, N>,
        jets: [Jet<L>; N],
        lab: &Laboratory<L>,
    ) {
        for (selection, entries) in self.stratum.selections.iter().zip(&mut self.entries) {
            selection.measure(configuration, event, jets, lab, entries);
        }
    }

    /// Tries the entries of all `C` configurations against every bin.
    #[inline(always)]
    pub fn place<const C: usize>(&mut self, zero: Real<L>) -> Placement<L, C> {
        // Each bin that a configuration enters adds a whole number of its own to this sum. Should other
        // bins give the same sum, an event is only less likely to be computed, and weighs more if it is.
        let mut signatures = [zero; C];
        for (slot, target) in self.stratum.targets.iter().enumerate() {
            let Entries { list, values } = &self.entries[target.selection];
            let variables = self.stratum.selections[target.selection].variables.len();
            let code = ((slot + 1) * (slot + 32)) as f64;
            // The bits are set by adding powers of two, since the lanes hold real numbers.
            let mut bits = zero;
            let mut bit = 1.0;
            for (index, entry) in list.iter().enumerate() {
                let falls_in =
                    entry.count.gt(0.0) & target.holds(entry.pt, &values[index * variables..]);
                signatures[entry.configuration] += falls_in.select(entry.count * code, 0.0);
                bits += falls_in.select(zero.constant(bit), 0.0);
                bit *= 2.0;
            }
            self.found.push(bits);
        }
        let mut enters_a_bin = signatures[0].gt(0.0);
        let mut is_apart = [enters_a_bin; C];
        for (is_apart, signature) in is_apart.iter_mut().zip(signatures) {
            *is_apart = (signature - signatures[0]).abs().gt(0.0);
            enters_a_bin = enters_a_bin | *is_apart;
        }
        Placement { enters_a_bin, is_apart }
    }

    /// Appends the hits that [`Self::place`] has found for one lane. Those of one bin follow each other,
    /// so that an event fills each bin in one go.
    #[inline(always)]
    pub fn append_lane(&self, lane: usize, hits: &mut Vec<Hit>) {
        for (slot, (target, bits)) in self.stratum.targets.iter().zip(&self.found).enumerate() {
            let mut bits = bits.lane(lane) as u32;
            while bits != 0 {
                let entry = &self.entries[target.selection].list[bits.trailing_zeros() as usize];
                hits.push(Hit {
                    configuration: entry.configuration,
                    slot,
                    pt: entry.pt.lane(lane),
                    count: entry.count.lane(lane),
                });
                bits &= bits - 1;
            }
        }
    }
}
