//! A measurement's data and theory against its own variables, with a panel for each slice.

use super::axis::Axis;
use super::description::{Bar, Edges, Figure, Ink, Mark, Panel, Point, Symbol};
use super::slices::{PlacedBin, Slice, grid};
use crate::report::bins;
use crate::report::current::CurrentTheory;
use crate::session::Measurement;

/// A ratio beyond this does not stretch the axis, or one outlier would flatten all the rest.
const LARGEST_RATIO: f64 = 3.0;

/// A point counts as imprecise if its error is this many times the median of its panel.
const IMPRECISE: f64 = 3.0;

/// The figures of one measurement.
pub struct DataFigures<'a> {
    pub theory: CurrentTheory<'a>,
    pub measurement: &'a Measurement,
    /// Other parton-level cross sections to show, one for each bin of the session, with their name.
    pub compared: Option<(&'a str, &'a [f64])>,
    /// The index in the session of a bin to highlight.
    pub selected: Option<usize>,
}

/// `value` at both ends of each bin, which draws a histogram, or a curve through points.
fn steps(slice: &Slice, value: impl Fn(&PlacedBin) -> f64) -> Vec<Point> {
    let ends = |bin: &PlacedBin| [bin.range.min, bin.range.max].map(|x| (x, value(bin)));
    slice.bins.iter().flat_map(ends).collect()
}

/// The axis that holds these ratios with their errors, and one.
fn ratio_axis<'a>(bars: impl Iterator<Item = &'a Bar>) -> Axis {
    let ends = bars.flat_map(|bar| [bar.at.1 - bar.error, bar.at.1 + bar.error]);
    Axis::linear(ends.chain([1.0]).map(|ratio| ratio.clamp(0.0, LARGEST_RATIO)))
}

impl DataFigures<'_> {
    /// The index in the session.
    fn index(&self, bin: &PlacedBin) -> usize {
        self.measurement.bins.start + bin.row
    }

    fn grid(&self, panel: impl Fn(&Slice) -> Panel) -> Figure {
        let row = self.selected.and_then(|bin| bin.checked_sub(self.measurement.bins.start));
        grid(&self.measurement.binning, row, panel)
    }

    /// Adds a `mark` for the bins that are left out, one for the others, and one for the selected bin.
    fn with_points(
        &self,
        panel: Panel,
        slice: &Slice,
        legend: &str,
        mark: impl Fn(Vec<&PlacedBin>) -> Mark,
    ) -> Panel {
        let those = |holds: &dyn Fn(usize) -> bool| {
            mark(slice.bins.iter().filter(|bin| holds(self.index(bin))).collect())
        };
        panel
            .with(those(&|bin| self.theory.is_excluded(bin)), Ink::Muted, "not fitted")
            .with(those(&|bin| !self.theory.is_excluded(bin)), Ink::Data, legend)
            .with(those(&|bin| Some(bin) == self.selected), Ink::Highlight, "")
    }

    /// The error band of the theory, whose central value is drawn at `height`.
    fn band(&self, slice: &Slice, height: impl Fn(usize) -> f64) -> Mark {
        let edge = |sign: f64| {
            steps(slice, |bin| {
                let bin = self.index(bin);
                height(bin) * (1.0 + sign * self.theory.relative_error(bin))
            })
        };
        let pairs = edge(-1.0).into_iter().zip(edge(1.0));
        let edges: Vec<_> = pairs.map(|((x, low), (_, high))| Edges { x, low, high }).collect();
        let has_width = edges.iter().any(|edges| edges.low != edges.high);
        Mark::Band(if has_width { edges } else { Vec::new() })
    }

    fn ratio_bar(&self, bin: &PlacedBin) -> Option<Bar> {
        let datum = self.theory.datum(self.index(bin))?;
        let ratio = datum.sigma / self.theory.value(self.index(bin));
        Some(Bar {
            at: (bin.middle, ratio),
            across: (bin.range.min, bin.range.max),
            error: ratio * datum.total_error(),
            inner: ratio * datum.statistical.hypot(datum.uncorrelated),
        })
    }

    /// The data over the theory, or the theory alone where the measurement has no data.
    pub fn data_and_theory(&self) -> Figure {
        if self.measurement.data.is_some() { self.ratios() } else { self.cross_sections() }
    }

    fn ratios(&self) -> Figure {
        self.grid(|slice| {
            let bars: Vec<_> = slice.bins.iter().filter_map(|bin| self.ratio_bar(bin)).collect();
            let y = ratio_axis(bars.iter());
            let mut panel = Panel::new((&slice.x_name, slice.x), ("data/theory", y))
                .with(self.band(slice, |_| 1.0), Ink::Theory, "theory's error")
                .with(Mark::Level(1.0), Ink::Theory, "");
            let mut errors: Vec<f64> = bars.iter().map(|bar| bar.error).collect();
            errors.sort_by(f64::total_cmp);
            panel.narrow_y = errors.get(errors.len() / 2).map(|median| {
                ratio_axis(bars.iter().filter(|bar| bar.error <= IMPRECISE * median))
            });
            if let Some((name, sigmas)) = self.compared {
                let ratio = |bin: usize| sigmas[bin] / self.theory.parton_level(bin);
                let curve = steps(slice, |bin| ratio(self.index(bin)));
                panel = panel.with(Mark::Dashed(curve), Ink::Earlier, name);
            }
            self.with_points(panel, slice, "data", |bins| {
                Mark::Bars(bins.into_iter().filter_map(|bin| self.ratio_bar(bin)).collect())
            })
        })
    }

    fn cross_sections(&self) -> Figure {
        let all: Vec<f64> =
            self.measurement.bins.clone().map(|bin| self.theory.value(bin)).collect();
        let labelled = bins::of_measurement(self.theory.session, self.measurement);
        let y_name = bins::with_unit("theory", &labelled);
        self.grid(|slice| {
            let value = |bin: &PlacedBin| self.theory.value(self.index(bin));
            let selected = slice.bins.iter().filter(|bin| Some(self.index(bin)) == self.selected);
            let selected = selected.map(|bin| (bin.middle, value(bin))).collect();
            let y = Axis::suited_to(&all).padded(0.05, 0.05);
            Panel::new((&slice.x_name, slice.x), (&y_name, y))
                .with(self.band(slice, |bin| self.theory.value(bin)), Ink::Theory, "its error")
                .with(Mark::Line(steps(slice, value)), Ink::Theory, "")
                .with(Mark::Symbols(Symbol::Dot, selected), Ink::Highlight, "")
        })
    }

    /// `pull` gives that of the bin with an index in the session. None if no bin has one.
    pub fn pulls(&self, name: &str, pull: impl Fn(usize) -> Option<f64>) -> Option<Figure> {
        let sizes = self.measurement.bins.clone().filter_map(&pull).map(f64::abs);
        let reach = sizes.reduce(f64::max)?.max(2.0);
        Some(self.grid(|slice| {
            let within_one = [0.0, 1.0]
                .map(|end| Edges { x: slice.x.value_at(end), low: -1.0, high: 1.0 })
                .into();
            let panel = Panel::new((&slice.x_name, slice.x), (name, Axis::linear([-reach, reach])))
                .with(Mark::Band(within_one), Ink::Theory, "within 1")
                .with(Mark::Level(0.0), Ink::Theory, "");
            self.with_points(panel, slice, "", |bins| {
                let point = |bin: &PlacedBin| Some((bin.middle, pull(self.index(bin))?));
                Mark::Symbols(Symbol::Dot, bins.into_iter().filter_map(point).collect())
            })
        }))
    }
}
