//! The Fit pane: is the fit good, and what is the gluon?

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::fit_keys::FitAction;
use super::fit_summary;
use super::fit_views::{FitView, VIEWS};
use super::pane::{Pane, Place, draw_absence, place_in_measurement};
use crate::analysis::{Edit, FitState};
use crate::figure::data::DataFigures;
use crate::figure::densities::{DensityFigure, ErrorBand};
use crate::figure::{self, Figure, Ink};
use crate::fit::{Curves, FitReport, Fitted, Outcome, Parameter, Role};
use crate::qcd::{ScaleFactors, Species};
use crate::report;
use crate::text::number::concise;
use crate::tui::context::{Context, Request};
use crate::tui::widgets::{
    ESSENTIAL, Listing, Scroll, Tabs, Views, cycled, explain, on_top, remark,
};
use crate::tui::{plot, theme};

pub struct FitPane {
    views: Views<FitView>,
    scroll: Scroll,
    /// None for the first in the list.
    selected: Option<Parameter>,
    species: Species,
    /// The index in [`Self::references`]. None for the earlier fit, as long as there is one.
    reference: Option<usize>,
    /// The last converged fit before the user's last change.
    before: Option<Arc<FitState>>,
}

impl Default for FitPane {
    fn default() -> Self {
        Self {
            views: Views::new(VIEWS),
            scroll: Scroll::default(),
            selected: None,
            species: Species::Gluon,
            reference: Some(0),
            before: None,
        }
    }
}

/// Those that the session frees come first. The order stays, whatever is fixed or freed later, so that
/// the selection does not jump.
pub fn parameters(context: &Context) -> Vec<Parameter> {
    let mut all = context.setup().input().map(Parameter::all).unwrap_or_default();
    let first = &context.session.setup.model.free;
    all.sort_by_key(|own| first.iter().position(|free| free == own).unwrap_or(usize::MAX));
    all
}

impl FitPane {
    fn selected(&self, context: &Context) -> Option<Parameter> {
        let all = parameters(context);
        self.selected.filter(|selected| all.contains(selected)).or(all.first().copied())
    }

    pub fn select(&mut self, parameter: Parameter) {
        self.selected = Some(parameter);
    }

    pub fn show_species(&mut self, species: Species) {
        self.species = species;
        self.show_densities();
    }

    /// `index` counts through [`Self::references`].
    pub fn compare_with(&mut self, index: usize) {
        self.reference = Some(index);
        self.show_densities();
    }

    /// If a density is showing, shows it over that of the earlier fit: a change of a per cent is lost
    /// on the density's own scale.
    pub fn show_change(&mut self) {
        if matches!(self.views.current(), FitView::Density | FitView::Ratio) {
            self.reference = None;
            self.views.show(FitView::Ratio);
        }
    }

    fn show_densities(&mut self) {
        if self.views.current() != FitView::Ratio {
            self.views.show(FitView::Density);
        }
    }

    /// Keeps the present fit, so that the effect of a change that is about to be made can be seen.
    pub fn remember(&mut self, context: &Context) {
        let present = context.results().and_then(|results| results.fitting.clone().ok());
        let converged = present.filter(|fitting| fitting.report.outcome == Outcome::Converged);
        self.before = converged.or(self.before.take());
    }

    /// The fit to compare with, and its name.
    fn earlier<'a>(&'a self, context: &Context<'a>) -> Option<(&'static str, &'a FitState)> {
        let results = context.results()?;
        let is_past = |before: &&Arc<FitState>| {
            !results.fitting.as_ref().is_ok_and(|present| Arc::ptr_eq(present, before))
        };
        let before = self.before.as_ref().filter(is_past).map(|before| ("before", &**before));
        results.pinned.as_deref().map(|pinned| ("pinned", pinned)).or(before)
    }

    /// The densities of the earlier fit, if they are at the scale that is shown.
    fn earlier_curves<'a>(&'a self, context: &Context<'a>) -> Option<(&'a str, &'a Curves)> {
        let (name, FitState { report, .. }) = self.earlier(context)?;
        (report.bands.scale2 == context.setup().band_scale2).then_some((name, &report.bands.values))
    }

    /// All that the density can be compared with, by name.
    pub fn references<'a>(&'a self, context: &Context<'a>) -> Vec<(&'a str, &'a Curves)> {
        let has_moved = context.setup().theory.densities != context.session.setup.theory.densities;
        let known = context.results().into_iter().flat_map(|results| results.references.iter());
        let named = known.map(|reference| match reference.name.as_str() {
            "start" if has_moved => ("session", &reference.curves),
            name => (name, &reference.curves),
        });
        named.chain(self.earlier_curves(context)).collect()
    }

    pub fn reference<'a>(&'a self, context: &Context<'a>) -> Option<(&'a str, &'a Curves)> {
        let all = self.references(context);
        let chosen =
            self.reference.map_or(self.earlier_curves(context), |index| all.get(index).copied());
        chosen.or(all.first().copied())
    }

    pub fn act(&mut self, action: FitAction, context: &Context) -> Option<Request> {
        let parameter = self.selected(context);
        let factors = |renormalisation, factorisation| {
            Edit::Factors(ScaleFactors { renormalisation, factorisation })
        };
        let edit = match action {
            FitAction::MoveSelection(by) => {
                let all = parameters(context);
                let index = all.iter().position(|&own| Some(own) == parameter)?;
                self.select(all[index.saturating_add_signed(by).min(all.len() - 1)]);
                return None;
            }
            FitAction::CycleSpecies(by) => {
                self.show_species(cycled(&Species::ALL, self.species, by));
                return None;
            }
            FitAction::CycleReference => {
                let next = self.reference.map_or(0, |index| index + 1);
                self.compare_with(next % self.references(context).len().max(1));
                return None;
            }
            FitAction::Type => return parameter.map(Request::AskValue),
            FitAction::Scan => {
                self.views.show(FitView::Scan);
                Edit::Scan(parameter?)
            }
            FitAction::Nudge(notches) => Edit::Nudge(parameter?, notches),
            FitAction::ToggleFree => Edit::ToggleFree(parameter?),
            FitAction::Step => Edit::Step,
            FitAction::CycleOrder => Edit::ToggleOrder,
            FitAction::Renormalisation(by) => factors(by, 1.0),
            FitAction::Factorisation(by) => factors(1.0, by),
            FitAction::BandScale(by) => Edit::BandScale(by),
            FitAction::Pin => Edit::Pin,
            FitAction::ToggleFollow => Edit::ToggleFollow,
        };
        Some(Request::Edit(edit))
    }

    fn density<'a>(&'a self, report: &'a FitReport, context: &Context<'a>) -> DensityFigure<'a> {
        let bands = &report.bands;
        let reference = self.reference(context).unwrap_or(("itself", &bands.values));
        let band = bands.errors.as_ref().map(|errors| ErrorBand {
            name: "error".to_owned(),
            ink: Ink::Theory,
            below: errors,
            above: errors,
        });
        DensityFigure {
            species: self.species,
            scale2: bands.scale2,
            x_range: report::fit::probed_x(context.session),
            fit: Some(&bands.values),
            bands: ErrorBand::total(report).into_iter().chain(band).collect(),
            reference,
            earlier: self.earlier_curves(context).filter(|(name, _)| *name != reference.0),
        }
    }

    /// The density of a session that cannot be fitted, as one without data.
    fn unfitted_density(&self, context: &Context) -> Option<Figure> {
        let setup = context.setup();
        let (_, curves) =
            self.references(context).into_iter().find(|(name, _)| *name == "start")?;
        let density = DensityFigure {
            species: self.species,
            scale2: setup.band_scale2,
            x_range: report::fit::probed_x(context.session),
            fit: None,
            bands: Vec::new(),
            reference: (&context.session.provenance.name, curves),
            earlier: None,
        };
        (self.views.current() == FitView::Density).then(|| density.with_ratio())
    }

    /// The table of the parameters, and a line that counts those that are folded away. All are listed
    /// while the user has selected one that is not free.
    fn listing(
        &self,
        report: &FitReport,
        has_focus: bool,
        context: &Context,
    ) -> (Listing, Option<Line<'static>>) {
        let fitted =
            |own: Parameter| report.parameters.iter().find(|fitted| fitted.parameter == own);
        let selected = self.selected(context).filter(|_| has_focus);
        let is_unfolded = selected.and_then(fitted).is_some_and(|own| own.role != Role::Free);
        let (shown, folded): (Vec<Fitted>, Vec<Fitted>) = (parameters(context).into_iter())
            .filter_map(|own| fitted(own).cloned())
            .partition(|own| is_unfolded || own.role == Role::Free);
        let [names, values, roles, starts] = report::fit::parameters(&shown);
        let mut columns = vec![(ESSENTIAL, names), (ESSENTIAL, values), (1, starts)];
        if is_unfolded || shown.iter().any(|own| own.at_bound) {
            columns.insert(2, (2, roles));
        }
        let selected = shown.iter().position(|own| Some(own.parameter) == selected);
        let fixed = folded.iter().filter(|own| own.role == Role::Fixed).count();
        let note = match folded.len() - fixed {
            0 => format!(" ↓ {fixed} fixed"),
            tied => format!(" ↓ {fixed} fixed, {tied} tied"),
        };
        let note = (!folded.is_empty()).then(|| Line::styled(note, theme::FAINT));
        (Listing { columns, selected, ..Listing::default() }, note)
    }

    /// Draws the parameters beside the view or above it. Gives what is left for the view.
    fn draw_parameters(
        &self,
        buffer: &mut Buffer,
        place: Place,
        report: &FitReport,
        context: &Context,
    ) -> Rect {
        let area = place.area;
        let is_broad = matches!(self.views.current(), FitView::Correlations | FitView::Shifts);
        if report.parameters.is_empty() || is_broad && report.free().len() > 4 && area.width < 140 {
            return area;
        }
        let (mut listing, note) = self.listing(report, place.has_focus, context);
        let is_long = note.is_none() || report.free().len() > 4;
        if is_long && area.width >= 76 || area.width >= 120 && area.height < 20 {
            let width = if area.width >= 120 { 50 } else { 38 };
            let [left, right] = Layout::horizontal([Length(width), Fill(1)]).spacing(2).areas(area);
            let mut lines = listing.lines(left.width, left.height.saturating_sub(1));
            lines.extend(note);
            on_top(buffer, lines, left);
            return right;
        }
        // A low pane has no room for the heading and the note.
        let is_low = area.height < 14;
        listing.columns.retain(|(_, column)| !is_low || column.heading != "start");
        let lines = listing.lines(area.width, (area.height / 4).max(2) + 1).into_iter();
        on_top(buffer, lines.skip(is_low.into()).chain(note.filter(|_| !is_low)).collect(), area)
    }
}

impl Pane for FitPane {
    fn question(&self) -> &'static str {
        "Is the fit good, and what is the gluon?"
    }

    fn tabs(&self) -> &dyn Tabs {
        &self.views
    }

    fn tabs_mut(&mut self) -> &mut dyn Tabs {
        &mut self.views
    }

    fn subject(&self, context: &Context) -> Option<String> {
        if matches!(self.views.current(), FitView::Data | FitView::Residuals | FitView::Parts) {
            return Some(format!(
                "{} · [ ] bin · {{ }} measurement",
                place_in_measurement(context)
            ));
        }
        let report = &context.snapshot.fitting()?.report;
        // A low pane lists only the first parameters, and αs tends to be the last.
        let coupling = report.free().iter().find(|own| own.parameter == Parameter::AlphaS);
        let coupling =
            coupling.map(|own| format!("αs {} · ", concise(own.value, own.error.unwrap_or(0.0))));
        Some(format!(
            "{}{} points · {} free",
            coupling.unwrap_or_default(),
            report.points.len(),
            report.free().len()
        ))
    }

    fn figure(&self, context: &Context) -> Option<Figure> {
        let Some(FitState { report, .. }) = context.snapshot.fitting() else {
            return self.unfitted_density(context);
        };
        let theory = context.theory()?;
        let earlier = self.earlier(context);
        let of_data = DataFigures {
            theory,
            measurement: context.measurement(),
            compared: earlier.map(|(name, fitting)| (name, fitting.report.sigmas.as_slice())),
            selected: Some(context.selected),
        };
        match self.views.current() {
            FitView::Density => Some(self.density(report, context).with_ratio()),
            FitView::Ratio => Some(self.density(report, context).ratio()),
            FitView::Data => Some(of_data.data_and_theory()),
            FitView::Residuals => of_data.pulls("residual", |bin| theory.residual(bin)),
            FitView::Correlations => {
                let selected = self.selected(context);
                let focus = report.free().iter().position(|own| Some(own.parameter) == selected);
                Some(Figure { focus, ..figure::fit::correlations(report)? })
            }
            FitView::Steps => Some(figure::fit::steps(report)),
            FitView::Scan => {
                Some(figure::fit::scan(context.results()?.profile.as_ref()?, report.delta_chi2))
            }
            FitView::Parts | FitView::Shifts => None,
        }
    }

    fn scroll(&self) -> Option<&Scroll> {
        (self.views.current() == FitView::Shifts).then_some(&self.scroll)
    }

    fn draw(&self, buffer: &mut Buffer, place: Place, context: &Context) {
        let Some(results) = context.results() else {
            return draw_absence(buffer, place.area, context);
        };
        let fitting = match &results.fitting {
            Ok(fitting) => fitting,
            Err(diagnostic) => {
                let has_data = context.session.measurements.iter().any(|one| one.data.is_some());
                if !has_data && self.views.current() != FitView::Density {
                    let text = "This session has no data, and so no fit. \
                                The Density view shows the densities that it uses.";
                    return remark(buffer, text, place.area);
                }
                let Some(density) = self.figure(context).filter(|_| !has_data) else {
                    return explain(buffer, diagnostic, place.area);
                };
                let note = Line::styled("no data, and so no fit", theme::FAINT);
                let area = on_top(buffer, vec![note], place.area);
                return plot::draw(buffer, area, &density, context.appearance);
            }
        };
        let session = context.session;
        let report = &fitting.report;
        let summary = fit_summary::lines(results, fitting, self.earlier(context), place.area.width);
        let area = on_top(buffer, summary, place.area);
        let area = self.draw_parameters(buffer, Place { area, ..place }, report, context);
        match (self.figure(context), self.views.current()) {
            (Some(figure), _) => plot::draw(buffer, area, &figure, context.appearance),
            (None, FitView::Parts) => {
                let number = session.measurement_of(context.selected);
                let row = session.tables().iter().position(|table| table.measurement == number);
                Listing::new(report::fit::parts(session, report), row).render(area, buffer);
            }
            (None, FitView::Shifts) => {
                Listing::new(report::fit::shifts(report), None).render_scrolled(
                    area,
                    buffer,
                    &self.scroll,
                );
            }
            (None, FitView::Correlations) => {
                remark(buffer, "correlations need a converged fit of two or more parameters", area);
            }
            (None, FitView::Scan) => {
                remark(buffer, "n scans χ² along the selected parameter", area);
            }
            (None, _) => remark(buffer, "the selected measurement has no points in the fit", area),
        }
    }
}
