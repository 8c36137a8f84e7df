//! The cross sections of an altered session against those of the session that it was made from.

use super::axis::Axis;
use super::description::{Bar, Figure, Ink, Mark, Panel};
use super::slices::{PlacedBin, Slice, grid};
use crate::numerics::sampling::Estimate;
use crate::report::bins;
use crate::report::side_by_side::SideBySide;
use crate::session::Measurement;

/// The first few events may give ratios beyond this, which do not stretch the axis.
const LARGEST_RATIO: f64 = 10.0;

/// The figures of one measurement of the new session.
pub struct SideBySideFigures<'a> {
    pub both: SideBySide<'a>,
    pub measurement: &'a Measurement,
    /// The index in the session of the bin to highlight.
    pub selected: usize,
}

impl SideBySideFigures<'_> {
    fn grid(&self, panel: impl Fn(&Slice) -> Panel) -> Figure {
        grid(
            &self.measurement.binning,
            self.selected.checked_sub(self.measurement.bins.start),
            panel,
        )
    }

    /// The index in the session.
    fn index(&self, bin: &PlacedBin) -> usize {
        self.measurement.bins.start + bin.row
    }

    fn ratio_bar(&self, bin: &PlacedBin) -> Option<Bar> {
        let Estimate { value, error } = self.both.ratio(self.index(bin))?;
        let across = (bin.range.min, bin.range.max);
        Some(Bar { at: (bin.middle, value), across, error, inner: error })
    }

    pub fn ratios(&self) -> Figure {
        let ratios = self.measurement.bins.clone().filter_map(|bin| self.both.ratio(bin));
        let ends = ratios.flat_map(|ratio| [ratio.value - ratio.error, ratio.value + ratio.error]);
        let ends = ends.map(|ratio| ratio.clamp(0.0, LARGEST_RATIO)).chain([0.99, 1.01]);
        let y = Axis::linear(ends).padded(0.05, 0.05);
        self.grid(|slice| {
            let all = slice.bins.iter().filter_map(|bin| self.ratio_bar(bin));
            let selected = slice.bins.iter().filter(|bin| self.index(bin) == self.selected);
            let selected = selected.filter_map(|bin| self.ratio_bar(bin));
            Panel::new((&slice.x_name, slice.x), ("new/old", y))
                .with(Mark::Level(1.0), Ink::Earlier, "")
                .with(Mark::Bars(all.collect()), Ink::Theory, "")
                .with(Mark::Bars(selected.collect()), Ink::Highlight, "")
        })
    }

    /// Both as histograms in the new bins.
    pub fn cross_sections(&self) -> Figure {
        let both = self.both;
        let of_bin = |bin| both.old_sigma(bin).into_iter().chain([both.new_sigma(bin)]);
        let all: Vec<f64> =
            self.measurement.bins.clone().flat_map(of_bin).map(|sigma| sigma.value).collect();
        let y = Axis::suited_to(&all).padded(0.05, 0.05);
        let y_name =
            bins::with_unit("σ", &bins::of_measurement(both.new_session, self.measurement));
        self.grid(|slice| {
            let steps = |sigma: &dyn Fn(usize) -> Option<Estimate>| {
                let step = |bin: &PlacedBin| {
                    let value = sigma(self.index(bin))?.value;
                    Some([bin.range.min, bin.range.max].map(|x| (x, value)))
                };
                slice.bins.iter().filter_map(step).flatten().collect()
            };
            Panel::new((&slice.x_name, slice.x), (&y_name, y))
                .with(Mark::Dashed(steps(&|bin| both.old_sigma(bin))), Ink::Earlier, "old")
                .with(Mark::Line(steps(&|bin| Some(both.new_sigma(bin)))), Ink::Theory, "new")
        })
    }
}
