//! The Change pane: what has another cut, radius or bin edge done?

use std::sync::Arc;

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Block, Padding, Widget};

use super::pane::{Pane, Place, draw_absence, place_in_measurement};
use crate::analysis::Analysis;
use crate::engine::{Progress, Snapshot, State};
use crate::error::Diagnostic;
use crate::figure::Figure;
use crate::figure::side_by_side::SideBySideFigures;
use crate::fit::{FitReport, Outcome, Setup};
use crate::predict::Prediction;
use crate::report::side_by_side::{self, SideBySide};
use crate::report::{self, bins};
use crate::session::{Difference, Session};
use crate::text::Printable;
use crate::text::number::percent;
use crate::tui::background::{Background, Waker};
use crate::tui::context::Context;
use crate::tui::keys::{Binding, bind};
use crate::tui::widgets::{
    ESSENTIAL, Listing, Scroll, Tabs, View, Views, explain, fitted, on_top, remark, wrapped,
};
use crate::tui::{plot, theme};

/// The table shares the pane with a figure if that gets this much room beside it, or below it.
const SMALLEST_FIGURE: (u16, u16) = (50, 9);
/// It keeps at least so many lines then.
const LOWEST_TABLE: u16 = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GoBack;

pub const KEYS: &[Binding<GoBack>] =
    &[bind(&[KeyCode::Char('u')], GoBack, "back to the old run: undo the cut, radius or edge")
        .hint("u", "old run", 25)];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ChangeView {
    Table,
    Ratio,
    CrossSections,
    Fit,
}

const SIGMAS: (&str, &str) = (
    "old, new",
    "σ at parton level with its Monte Carlo error, both with the present theory and the densities \
     that a fit starts from",
);
const RATIO: (&str, &str) =
    ("new/old", "their ratio; the runs are independent, and 0.934(7) is 0.934 ± 0.007");

const VIEWS: &[View<ChangeView>] = &[
    View {
        id: ChangeView::Table,
        name: "Old and new",
        about: "both runs side by side, bin by bin",
        legend: &[SIGMAS, RATIO, ("old bin", "the range that a bin had before its edge was moved")],
    },
    View {
        id: ChangeView::Ratio,
        name: "New/old",
        about: "a plot of the ratio of the two runs",
        legend: &[SIGMAS, RATIO],
    },
    View {
        id: ChangeView::CrossSections,
        name: "Cross sections",
        about: "a plot of both runs",
        legend: &[SIGMAS, ("dashed", "the old cross sections, drawn in the new bins")],
    },
    View {
        id: ChangeView::Fit,
        name: "Fits",
        about: "the parameters of the old and the new fit",
        legend: &[("shift/error", "new minus old, over the old error")],
    },
];

/// The session that the present one was made from, and its run.
struct Earlier {
    session: Arc<Session>,
    snapshot: Snapshot,
    differences: Vec<Difference>,
    counterparts: Vec<Option<usize>>,
    /// Its cross sections with the present theory, once the user has changed that. The key has the
    /// number of events that they rest on.
    repredicted: Background<(u64, Setup), Result<Prediction, Diagnostic>>,
}

pub struct ChangePane {
    views: Views<ChangeView>,
    scroll: Scroll,
    earlier: Option<Earlier>,
}

impl Default for ChangePane {
    fn default() -> Self {
        Self { views: Views::new(VIEWS), scroll: Scroll::default(), earlier: None }
    }
}

/// Says which data no longer apply, if `new` has lost any of those of `old`.
pub fn data_warning(old: &Session, new: &Session) -> Option<String> {
    let lost = old.lost_data(new);
    let whose = match lost[..] {
        [] => return None,
        [name] if old.measurements.len() > 1 => format!("the data of {name}"),
        [_] => "the data".to_owned(),
        _ => format!("the data of {} measurements", lost.len()),
    };
    Some(format!("{whose} no longer apply, and are not fitted"))
}

impl Earlier {
    /// None while it is being computed.
    fn prediction(&self, setup: &Setup) -> Option<Result<&Prediction, &Diagnostic>> {
        let results = self.snapshot.results.as_ref()?;
        if results.setup.predicts_as(setup) {
            return Some(results.inverted.as_ref().map(|inverted| &inverted.prediction));
        }
        let ((_, used), prediction) = self.repredicted.latest()?;
        used.predicts_as(setup).then_some(prediction.as_ref())
    }

    /// What has changed, how far both runs are, and which data no longer apply.
    fn summary(&self, context: &Context, width: u16) -> Vec<Line<'static>> {
        let change = Printable(&self.session.describe(&self.differences)).to_string();
        let mut parts = vec![(9, Line::styled(change, theme::STRONG))];
        let counts = [&*self.session, context.session].map(Session::bin_count);
        if counts[0] != counts[1] {
            parts.push((5, format!("{} → {} bins", counts[0], counts[1]).into()));
        }
        let state = |name: &str, progress: &Progress| {
            let text =
                format!("{name} {}, {}", progress.state.word(), percent(progress.worst_error()));
            Line::styled(text, theme::of_state(&progress.state))
        };
        if !context.snapshot.progress.errors.is_empty() {
            let is_done = self.snapshot.progress.state == State::Finished;
            parts.push((if is_done { 2 } else { 7 }, state("old", &self.snapshot.progress)));
            parts.push((3, state("new", &context.snapshot.progress)));
        }
        let warning = data_warning(&self.session, context.session);
        let warning =
            warning.iter().flat_map(|text| wrapped(&Printable(text).to_string(), width.into()));
        let warning = warning.map(|line| Line::styled(line, theme::WARNING));
        [fitted(parts, width)].into_iter().chain(warning).collect()
    }

    /// The old and the new fit, if both have converged.
    fn fits<'a>(&'a self, context: &Context<'a>) -> Option<[&'a FitReport; 2]> {
        let both = [&self.snapshot.fitting()?.report, &context.snapshot.fitting()?.report];
        both.iter().all(|report| report.outcome == Outcome::Converged).then_some(both)
    }
}

impl ChangePane {
    /// Compares `new` with the `old` session, from which it was made. Gives the bin to begin with: the
    /// one for `selected` in the old session if its measurement has changed, or else a changed one.
    pub fn begin(
        &mut self,
        old: Arc<Session>,
        snapshot: Snapshot,
        selected: usize,
        new: &Session,
    ) -> usize {
        let differences = old.differences(new);
        let counterparts = old.counterparts(new);
        let own = old.measurement_of(selected);
        let changed = || differences.iter().map(|difference| difference.measurement);
        let measurement = changed().find(|&one| one == own).or(changed().next()).unwrap_or(own);
        let bins = new.measurements[measurement].bins.clone();
        let first =
            bins.clone().find(|&bin| counterparts[bin] == Some(selected)).unwrap_or(bins.start);
        // A cut that only chooses among points shows in the fit, and in no cross section.
        if old.physics.measurements == new.physics.measurements && snapshot.fitting().is_some() {
            self.views.show(ChangeView::Fit);
        }
        let repredicted = Background::default();
        self.earlier =
            Some(Earlier { session: old, snapshot, differences, counterparts, repredicted });
        first
    }

    /// Whether the session was made from another.
    pub fn has_earlier(&self) -> bool {
        self.earlier.is_some()
    }

    /// Takes the latest `snapshot` of the old run.
    pub fn receive(&mut self, snapshot: Snapshot) {
        if let Some(earlier) = &mut self.earlier {
            earlier.snapshot = snapshot;
        }
    }

    /// To be called before each frame.
    pub fn update(&mut self, context: &Context, wake: &Waker) {
        let Some(Earlier { session, snapshot, repredicted, .. }) = &mut self.earlier else {
            return;
        };
        if let Some(results) = &snapshot.results
            && !results.setup.predicts_as(context.setup())
        {
            let session = session.clone();
            let run = results.run.clone();
            let setup = context.setup().clone();
            repredicted.update((run.events, setup.clone()), wake, move || {
                let analysis = Analysis::new(&session, &setup, &run.sums);
                analysis
                    .and_then(|analysis| analysis.predict())
                    .map_err(|error| error.diagnostic().clone())
            });
        }
    }

    fn both<'a>(&'a self, context: &Context<'a>) -> Option<SideBySide<'a>> {
        let earlier = self.earlier.as_ref()?;
        Some(SideBySide {
            old_session: &earlier.session,
            new_session: context.session,
            counterparts: &earlier.counterparts,
            old: earlier.prediction(context.setup())?.ok()?,
            new: &context.inverted()?.prediction,
        })
    }
}

fn table(both: &SideBySide, context: &Context) -> Listing {
    let measurement = context.measurement();
    let edges = bins::edges(&bins::of_measurement(context.session, measurement));
    let essential = edges.into_iter().chain(both.columns(measurement)).map(|one| (ESSENTIAL, one));
    Listing {
        columns: essential.chain(both.old_ranges(measurement).map(|one| (1, one))).collect(),
        selected: Some(context.selected_row()),
        ..Listing::default()
    }
}

/// The areas for `table` with its `rows`, and for a figure. The second may be empty.
fn share_with_figure(table: &Listing, rows: usize, area: Rect) -> [Rect; 2] {
    let layout = if area.width >= table.width().saturating_add(SMALLEST_FIGURE.0 + 2) {
        Layout::horizontal([Length(table.width()), Fill(1)]).spacing(2)
    } else if area.height >= LOWEST_TABLE + SMALLEST_FIGURE.1 {
        let room = (area.height - SMALLEST_FIGURE.1).min(area.height / 2);
        Layout::vertical([Length(room.min(rows.min(1000) as u16 + 2)), Fill(1)])
    } else {
        Layout::vertical([Fill(1), Length(0)])
    };
    layout.areas(area)
}

impl Pane for ChangePane {
    fn question(&self) -> &'static str {
        "What has another cut, radius or bin edge done?"
    }

    fn tabs(&self) -> &dyn Tabs {
        &self.views
    }

    fn tabs_mut(&mut self) -> &mut dyn Tabs {
        &mut self.views
    }

    fn subject(&self, context: &Context) -> Option<String> {
        let old = format!("old: {}", Printable(&self.earlier.as_ref()?.session.name));
        if self.views.current() == ChangeView::Fit {
            return Some(old);
        }
        let others = match context.session.measurements.len() {
            1 => String::new(),
            count => format!(" · {{ }} {} more", count - 1),
        };
        Some(format!("{}{others} · {old}", place_in_measurement(context)))
    }

    fn figure(&self, context: &Context) -> Option<Figure> {
        let figures = SideBySideFigures {
            both: self.both(context)?,
            measurement: context.measurement(),
            selected: context.selected,
        };
        match self.views.current() {
            ChangeView::Table | ChangeView::Ratio => Some(figures.ratios()),
            ChangeView::CrossSections => Some(figures.cross_sections()),
            ChangeView::Fit => None,
        }
    }

    fn scroll(&self) -> Option<&Scroll> {
        (self.views.current() == ChangeView::Fit).then_some(&self.scroll)
    }

    fn draw(&self, buffer: &mut Buffer, Place { area, .. }: Place, context: &Context) {
        let Some(earlier) = &self.earlier else {
            let text = "Nothing is changed yet. Type :cut, :radius or :edge to start a new run beside \
                        this one, and both will show here.";
            return remark(buffer, text, area);
        };
        let area = on_top(buffer, earlier.summary(context, area.width), area);
        if self.views.current() == ChangeView::Fit {
            return match earlier.fits(context) {
                Some([old, new]) => {
                    let [before, after] = [old, new].map(report::fit::chi2_over_ndf);
                    let area =
                        on_top(buffer, vec![format!("χ²/ndf {before} → {after}").into()], area);
                    Listing::new(side_by_side::parameters(old, new), None).render_scrolled(
                        area,
                        buffer,
                        &self.scroll,
                    );
                }
                None => {
                    remark(buffer, "both runs need a fit; changed jets have no data to fit", area);
                }
            };
        }
        let (Some(both), Some(figure)) = (self.both(context), self.figure(context)) else {
            return match earlier.prediction(context.setup()) {
                Some(Err(error)) => explain(buffer, error, area),
                Some(Ok(_)) => draw_absence(buffer, area, context),
                None => remark(buffer, "waiting for the cross sections of the old run", area),
            };
        };
        let mut for_figure = area;
        if self.views.current() == ChangeView::Table {
            let table = table(&both, context);
            let for_table;
            [for_table, for_figure] =
                share_with_figure(&table, context.measurement().bins.len(), area);
            table.render(for_table, buffer);
        }
        let for_figure = Block::new().padding(Padding::left(1)).inner(for_figure);
        if !for_figure.is_empty() {
            plot::draw(buffer, for_figure, &figure, context.appearance);
        }
    }
}
