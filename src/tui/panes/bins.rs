//! The Bins pane: where does the theory miss the data?

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Padding, Widget};

use super::bins_tables;
use super::pane::{Pane, Place, bin_name, draw_absence, place_in_measurement};
use crate::figure::Figure;
use crate::figure::data::DataFigures;
use crate::report::current::CurrentTheory;
use crate::text::number::signed;
use crate::tui::context::Context;
use crate::tui::widgets::{Listing, Tabs, View, Views, fitted, on_top, remark};
use crate::tui::{plot, theme};

/// The list of measurements is shown if it leaves this much for the view.
const NARROWEST_VIEW: u16 = 45;
/// A figure is added to the table if there is this much room beside it, or below it.
const SMALLEST_FIGURE: (u16, u16) = (50, 10);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BinsView {
    Table,
    DataAndTheory,
    Pulls,
    PartonLevel,
    Start,
}

const PULL: (&str, &str) = ("pull", "(data − theory) over the total error of the data");
const THEORY: (&str, &str) =
    ("theory", "from the current parameters, times the factors for hadronisation and Z exchange");
const CHI2: (&str, &str) =
    ("χ²/points", "a measurement's part of χ², without the cost of the correlated shifts");
const MARKS: (&str, &str) = ("◆  ×", "the selected bin; a bin that the fit leaves out");
const PAGES: (&str, &str) = ("1–6 of 40", "the panels that fit; they follow the selected bin");

const VIEWS: &[View<BinsView>] = &[
    View {
        id: BinsView::Table,
        name: "Table",
        about: "the table of data, theory and pulls",
        legend: &[
            ("data", "with its total error: 23.4(1.3) is 23.4 ± 1.3"),
            THEORY,
            PULL,
            ("-3  0  +3", "the pull as a bar; rows beyond 2 and beyond 3 are coloured"),
            ("residual", "what the correlated shifts leave of the pull, in uncorrelated errors"),
            ("▸  ×", "the selected bin; a bin that the fit leaves out"),
            CHI2,
        ],
    },
    View {
        id: BinsView::DataAndTheory,
        name: "Data and theory",
        about: "a plot of data over theory",
        legend: &[
            ("●", "data over theory, with the data's total error; ↑ and ↓ are beyond the axis"),
            THEORY,
            ("band", "the theory's error, from the Monte Carlo and the fitted parameters"),
            MARKS,
            PAGES,
            CHI2,
        ],
    },
    View {
        id: BinsView::Pulls,
        name: "Pulls",
        about: "a plot of the pulls",
        legend: &[PULL, ("band", "pulls within ±1"), MARKS, PAGES, CHI2],
    },
    View {
        id: BinsView::PartonLevel,
        name: "Parton level",
        about: "the factors, and the ξ that each bin probes",
        legend: &[
            ("partons", "the current σ at parton level, with its Monte Carlo error"),
            ("factor", "c_had·c_ew, which comes with the data; theory = partons × factor"),
            ("ξ", "the median momentum fraction of the Born term, and its central 68%"),
            ("adds", "by how much a parameter's error would grow without this bin"),
            ("!", "the bin adds less than 0.5%"),
        ],
    },
    View {
        id: BinsView::Start,
        name: "Start",
        about: "cross sections from the start values, with LO and the gluon's share",
        legend: &[
            ("start", "σ at parton level from the values that the present fit started from"),
            ("LO", "its Born term, with the same densities and αs"),
            ("gluon", "the share of it that the gluon induces"),
            ("now/start", "how far the fit has moved it"),
        ],
    },
];

pub struct BinsPane {
    views: Views<BinsView>,
}

impl Default for BinsPane {
    fn default() -> Self {
        Self { views: Views::new(VIEWS) }
    }
}

impl Pane for BinsPane {
    fn question(&self) -> &'static str {
        "Where does the theory miss the data?"
    }

    fn tabs(&self) -> &dyn Tabs {
        &self.views
    }

    fn tabs_mut(&mut self) -> &mut dyn Tabs {
        &mut self.views
    }

    fn subject(&self, context: &Context) -> Option<String> {
        let session = context.session;
        let others = match session.measurements.len() {
            1 => String::new(),
            count => {
                format!(" · {{ }} {} more", count - 1)
            }
        };
        let kinematics = session.bin(context.selected).kinematics;
        let is_table = !matches!(self.views.current(), BinsView::DataAndTheory | BinsView::Pulls);
        let bin = if is_table { String::new() } else { format!(" · {kinematics}") };
        Some(format!("{}{others}{bin}", place_in_measurement(context)))
    }

    fn figure(&self, context: &Context) -> Option<Figure> {
        let theory = context.theory()?;
        let figures = DataFigures {
            theory,
            measurement: context.measurement(),
            compared: None,
            selected: Some(context.selected),
        };
        match self.views.current() {
            BinsView::Pulls => figures.pulls("pull", |bin| theory.pull(bin)),
            _ => Some(figures.data_and_theory()),
        }
    }

    fn draw(&self, buffer: &mut Buffer, Place { area, .. }: Place, context: &Context) {
        let Some(theory) = context.theory() else { return draw_absence(buffer, area, context) };
        let area =
            on_top(buffer, summary(&theory, context, area.width).into_iter().collect(), area);
        let area = draw_measurements(buffer, area, &theory, context);
        let draw_figure = |buffer: &mut Buffer, area| match self.figure(context) {
            // Like the tables, which have their marker there, it leaves the first column free.
            Some(figure) => plot::draw(
                buffer,
                Block::new().padding(Padding::left(1)).inner(area),
                &figure,
                context.appearance,
            ),
            None => remark(buffer, "this measurement has no data, and so no pulls", area),
        };
        match self.views.current() {
            BinsView::Table => {
                let table = bins_tables::data_and_theory(&theory, context);
                let (for_table, for_figure) = share_with_figure(&table, area, context);
                table.render(for_table, buffer);
                for_figure.into_iter().for_each(|area| draw_figure(buffer, area));
            }
            BinsView::DataAndTheory | BinsView::Pulls => draw_figure(buffer, area),
            BinsView::PartonLevel => {
                bins_tables::parton_level(&theory, context).render(area, buffer);
            }
            BinsView::Start => bins_tables::start(&theory, context).render(area, buffer),
        }
    }
}

/// The largest pull of all measurements, and where it is.
fn summary(theory: &CurrentTheory, context: &Context, width: u16) -> Option<Line<'static>> {
    let (bin, pull) = theory.largest_pull(0..context.session.bin_count())?;
    let size = Span::styled(signed(pull, 1), bins_tables::pull_style(pull));
    let key = vec![Span::styled("W", theme::ACCENT), " selects it".into()];
    let parts = vec![
        (3, Line::from(vec!["largest pull ".into(), size])),
        (1, bin_name(context, bin).into()),
        (2, key.into()),
    ];
    Some(fitted(parts, width))
}

/// Lists the measurements at the left, if there are several and there is room. Gives what is left.
fn draw_measurements(
    buffer: &mut Buffer,
    area: Rect,
    theory: &CurrentTheory,
    context: &Context,
) -> Rect {
    let list = bins_tables::measurements(theory, context);
    let width = list.width().min(36) + 2;
    if context.session.measurements.len() == 1 || area.width < width + NARROWEST_VIEW {
        return area;
    }
    let [left, right] = Layout::horizontal([Length(width), Fill(1)]).areas(area);
    let divider = Block::new().borders(Borders::RIGHT).border_style(theme::FAINT);
    list.render(divider.inner(left), buffer);
    divider.render(left, buffer);
    right
}

/// The area for `table`, and one for a figure if the table leaves room.
fn share_with_figure(table: &Listing, area: Rect, context: &Context) -> (Rect, Option<Rect>) {
    let rows = context.measurement().bins.len().min(1000) as u16 + 1;
    let layout = if area.width >= table.width().saturating_add(SMALLEST_FIGURE.0 + 2) {
        Layout::horizontal([Length(table.width()), Fill(1)]).spacing(2)
    } else if area.height > rows + SMALLEST_FIGURE.1 {
        Layout::vertical([Length(rows), Fill(1)]).spacing(1)
    } else {
        return (area, None);
    };
    let [for_table, for_figure] = layout.areas(area);
    (for_table, Some(for_figure))
}
