//! The Moments pane: when will the Monte Carlo be done, and what holds it up?

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::pane::{Pane, Place, bin_name, draw_absence};
use super::shards;
use crate::engine::State;
use crate::figure::{self, Figure, groups_by_slowest_variable};
use crate::partonic::Variable;
use crate::predict::{Moment, PartonicMoments};
use crate::report::{self, contour};
use crate::session::Measurement;
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{concise, percent};
use crate::tui::context::Context;
use crate::tui::widgets::{Listing, Scroll, Tabs, View, Views, fitted, on_top, remark};
use crate::tui::{plot, theme};

/// The plot of the error against time needs this many rows.
const LOWEST_PLOT: u16 = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MomentsView {
    Progress,
    Shards,
    Values,
}

const VIEWS: &[View<MomentsView>] = &[
    View {
        id: MomentsView::Progress,
        name: "Progress",
        about: "the Monte Carlo errors, the slowest bins and the time left",
        legend: &[
            ("━━━╌╌ 0.8%", "the share of the events needed that a group has, and its worst error"),
            ("", "where not all groups fit, the slowest of each measurement are shown"),
            ("worst error", "the largest relative Monte Carlo error of any bin"),
        ],
    },
    View {
        id: MomentsView::Shards,
        name: "Shards",
        about: "the cluster's jobs, and which holds the run up",
        legend: &[
            ("shard", "one job of a run on a cluster; those that hold it up come first"),
            ("█ ▒ · ×", "shards that are finished; at work; waiting or stopped; failed"),
            ("done, left", "the share of its goal that a shard has reached, and the time it needs"),
            ("worst", "its own largest error; that of 100 shards together is 10 times smaller"),
        ],
    },
    View {
        id: MomentsView::Values,
        name: "Values",
        about: "the complex moments of the selected bin",
        legend: &[
            ("n", "a point of the contour"),
            ("Re, Im", "the moment there; 27.93(14) is 27.93 ± 0.14 from the Monte Carlo"),
            (
                "gluon, up, down",
                "the parton that it multiplies; up and down stand for all of that charge",
            ),
        ],
    },
];

pub struct MomentsPane {
    views: Views<MomentsView>,
    scroll: Scroll,
}

impl Default for MomentsPane {
    fn default() -> Self {
        Self { views: Views::new(VIEWS), scroll: Scroll::default() }
    }
}

impl Pane for MomentsPane {
    fn question(&self) -> &'static str {
        "When will it be done, and what holds it up?"
    }

    fn tabs(&self) -> &dyn Tabs {
        &self.views
    }

    fn tabs_mut(&mut self) -> &mut dyn Tabs {
        &mut self.views
    }

    fn subject(&self, context: &Context) -> Option<String> {
        (self.views.current() == MomentsView::Values).then(|| bin_name(context, context.selected))
    }

    fn figure(&self, context: &Context) -> Option<Figure> {
        let progress = &context.snapshot.progress;
        let has_figure =
            self.views.current() == MomentsView::Progress && !progress.errors.is_empty();
        has_figure.then(|| figure::progress::worst_error(progress))
    }

    fn scroll(&self) -> Option<&Scroll> {
        (self.views.current() == MomentsView::Values).then_some(&self.scroll)
    }

    fn draw(&self, buffer: &mut Buffer, Place { area, .. }: Place, context: &Context) {
        let all_shards = &context.snapshot.shards;
        match (self.views.current(), self.figure(context)) {
            (MomentsView::Progress, Some(history)) => {
                draw_progress(buffer, area, context, &history);
            }
            (MomentsView::Progress, None) => {
                remark(buffer, "These bins need no Monte Carlo: their moments are known.", area);
            }
            (MomentsView::Shards, _) if all_shards.is_empty() => {
                let text =
                    "This run is in one piece. `mellinfit submit` spreads a run over a cluster.";
                remark(buffer, text, area);
            }
            (MomentsView::Shards, _) => shards::draw(buffer, area, all_shards),
            (MomentsView::Values, _) => draw_values(buffer, area, context, &self.scroll),
        }
    }
}

/// Neighbouring bins of one measurement, such as those of one range of Q².
struct Group {
    name: String,
    worst_error: f64,
}

/// The groups of each measurement that needs the Monte Carlo.
fn groups<'a>(context: &Context<'a>) -> Vec<(&'a Measurement, Vec<Group>)> {
    let errors = &context.snapshot.progress.errors;
    let of_measurement = |measurement: &'a Measurement| {
        let own_errors = errors.get(measurement.bins_in_run()?)?;
        let groups =
            groups_by_slowest_variable(&measurement.binning).into_iter().map(|(name, rows)| {
                let own = own_errors[rows].iter();
                Group { name, worst_error: own.copied().fold(0.0, f64::max) }
            });
        Some((measurement, groups.collect()))
    };
    context.session.measurements.iter().filter_map(of_measurement).collect()
}

/// A name, and the error that its bar stands for. A heading has none.
type Row = (String, Style, Option<f64>);

/// A heading for each measurement with its groups below. If those are too many for `height`, only the
/// slowest are kept, or else each measurement gets just one row.
fn rows(measurements: Vec<(&Measurement, Vec<Group>)>, height: usize) -> Vec<Row> {
    let wanted: usize = measurements.iter().map(|(_, groups)| groups.len() + 1).sum();
    let share = (height / measurements.len().max(1)).saturating_sub(1);
    let mut rows = Vec::new();
    for (measurement, mut groups) in measurements {
        if wanted > height {
            groups.sort_by(|a, b| b.worst_error.total_cmp(&a.worst_error));
        }
        let kept = if wanted > height { share } else { groups.len() };
        let own_error = groups.first().filter(|_| kept == 0).map(|group| group.worst_error);
        rows.push((Printable(&measurement.name).to_string(), theme::STRONG, own_error));
        let row = |group: Group| {
            (format!(" {}", Printable(&group.name)), theme::PLAIN, Some(group.worst_error))
        };
        rows.extend(groups.into_iter().take(kept).map(row));
    }
    if rows.len() > height {
        rows.sort_by(|a, b| b.2.unwrap_or(0.0).total_cmp(&a.2.unwrap_or(0.0)));
    }
    rows
}

/// The error falls as one over the root of the events, so a bar shows (goal/error)².
fn bars(rows: Vec<Row>, goal: f64, width: u16) -> Vec<Line<'static>> {
    const ERROR_WIDTH: usize = 6;
    let room = usize::from(width).saturating_sub(ERROR_WIDTH + 1);
    let with_bar = rows.iter().filter(|(_, _, error)| error.is_some());
    let name_width = with_bar.map(|(name, ..)| name.width()).max().unwrap_or(0).min(room);
    let length = room - name_width;
    let line = |(name, style, error): Row| {
        let Some(error) = error else { return Line::styled(name, style) };
        let done = ((goal / error).powi(2).min(1.0) * length as f64) as usize;
        Line::from(vec![
            Span::styled(format!("{name:name_width$.name_width$} "), style),
            Span::styled("━".repeat(done), if error <= goal { theme::GOOD } else { theme::ACCENT }),
            Span::styled("╌".repeat(length - done), theme::FAINT),
            format!("{:>ERROR_WIDTH$}", percent(error)).into(),
        ])
    };
    rows.into_iter().map(line).collect()
}

/// The time left, and the bin that decides it.
fn summary(context: &Context, width: u16) -> Line<'static> {
    let progress = &context.snapshot.progress;
    let left = report::time_left(progress).filter(|_| progress.state == State::Running);
    let state = left.unwrap_or_else(|| progress.state.word().to_owned());
    let mut parts = vec![
        (3, Line::styled(state, theme::of_state(&progress.state))),
        (2, format!("{:.0}% done", (100.0 * progress.share_done).floor()).into()),
    ];
    let slowest = slowest_bin(context).filter(|_| progress.worst_error().is_finite());
    parts.extend(slowest.map(|bin| (1, format!("slowest: {}", bin_name(context, bin)).into())));
    fitted(parts, width)
}

/// The index in the session of the bin with the largest Monte Carlo error.
pub fn slowest_bin(context: &Context) -> Option<usize> {
    let errors = &context.snapshot.progress.errors;
    let bins = context.session.bins_of_run().into_iter().zip(errors);
    bins.max_by(|a, b| a.1.total_cmp(b.1)).map(|(bin, _)| bin)
}

fn draw_progress(buffer: &mut Buffer, area: Rect, context: &Context, history: &Figure) {
    let mut lines = vec![summary(context, area.width)];
    lines.extend(shards::summary(&context.snapshot.shards));
    let area = on_top(buffer, lines, area);
    let measurements = groups(context);
    let wanted: usize = measurements.iter().map(|(_, groups)| groups.len() + 1).sum();
    let wanted = wanted.min(1000) as u16;
    let layout = if area.height > wanted + LOWEST_PLOT {
        Layout::vertical([Length(wanted), Fill(1)]).spacing(1)
    } else if area.width >= 74 {
        Layout::horizontal([Fill(1), Fill(1)]).spacing(2)
    } else {
        Layout::vertical([Fill(1), Length(0)])
    };
    let [for_bars, for_history] = layout.areas(area);
    let goal = context.snapshot.progress.goal.precision.unwrap_or(context.session.precision);
    on_top(
        buffer,
        bars(rows(measurements, for_bars.height.into()), goal, for_bars.width),
        for_bars,
    );
    plot::draw(buffer, for_history, history, context.appearance);
}

/// The table of the selected bin's moments.
fn draw_values(buffer: &mut Buffer, area: Rect, context: &Context, scroll: &Scroll) {
    type Channel = fn(&PartonicMoments) -> Moment;
    let Some(inverted) = context.inverted() else { return draw_absence(buffer, area, context) };
    let bin = &inverted.prediction.bins[context.selected];
    let all = inverted.prediction.moments(context.selected);
    let channels: [(&str, Channel); 3] = [
        ("gluon", |moments| moments.gluon),
        ("up", |moments| moments.up),
        ("down", |moments| moments.down),
    ];
    let mut table = Listing::new([contour::points(&inverted.prediction.contour)], None);
    for (name, channel) in channels {
        let moments = || all.iter().map(channel);
        let real = moments().map(|moment| concise(moment.re.value, moment.re.error));
        let imaginary = moments().map(|moment| concise(moment.im.value, moment.im.error));
        table.columns.push((0, Column::new(format!("Re {name}"), real)));
        table.columns.push((0, Column::new(format!("Im {name}"), imaginary)));
    }
    // The real and the imaginary part of a channel stay or go together.
    while table.columns.len() > 3 && table.width() > area.width {
        table.columns.truncate(table.columns.len() - 2);
    }
    let labelled = context.session.bin(context.selected);
    let is_in_pb =
        bin.xi.and(labelled.in_run).is_some() && labelled.measurement.normalisation.is_none();
    let what = match (labelled.kinematics.value(&Variable::X), is_in_pb) {
        (Some(_), _) => "the coefficient functions times x¹⁻ⁿ",
        (None, true) => "m(n) = Σ w·ξ⁻ⁿ in pb",
        (None, false) => "m(n) = Σ w·ξ⁻ⁿ",
    };
    let note = format!("{what}, through {}, with αs", context.setup().theory.order);
    let area = on_top(buffer, vec![Line::styled(note, theme::FAINT)], area);
    table.render_scrolled(area, buffer, scroll);
}
