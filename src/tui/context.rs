//! What every part of the interface may read, and what it may ask for.

use crate::analysis::{CheckedPrediction, Edit, Results};
use crate::engine::Snapshot;
use crate::fit::{Parameter, Setup};
use crate::predict::ContourChoice;
use crate::report::{self, current::CurrentTheory};
use crate::session::{Measurement, Session};
use crate::text::Printable;

use super::appearance::Appearance;

/// A message for the status line: news, or why something was refused.
pub type Notice = Result<String, String>;

/// The state that the panes share.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub session: &'a Session,
    pub snapshot: &'a Snapshot,
    /// The index in the session of the selected bin.
    pub selected: usize,
    pub appearance: Appearance,
}

/// What a pane asks for when a key needs more than a change of its own state.
#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    Edit(Edit),
    Contour(ContourChoice),
    Select(usize),
    /// Let the user type a value for this parameter.
    AskValue(Parameter),
    Say(Notice),
}

impl<'a> Context<'a> {
    /// None until the first events are analysed.
    pub fn results(&self) -> Option<&'a Results> {
        self.snapshot.results.as_deref()
    }

    pub fn inverted(&self) -> Option<&'a CheckedPrediction> {
        self.results()?.inverted.as_deref().ok()
    }

    /// The setup as it has been steered.
    pub fn setup(&self) -> &'a Setup {
        self.results().map_or(&self.session.setup, |results| &results.setup)
    }

    /// The session, with the other densities that the user may have chosen.
    pub fn steered_session(&self) -> &'a Session {
        self.results().map_or(self.session, |results| &results.session)
    }

    /// The measurement of the selected bin.
    pub fn measurement(&self) -> &'a Measurement {
        self.session.bin(self.selected).measurement
    }

    /// The printable name of the measurement with this index, with its order if that is a lower one.
    pub fn measurement_name(&self, number: usize) -> String {
        let highest = self.results().and_then(|results| results.highest_orders[number]);
        let name = &self.session.measurements[number].name;
        Printable(&report::name_with_order(name, highest, &self.setup().theory)).to_string()
    }

    /// The index of the selected bin within its measurement.
    pub fn selected_row(&self) -> usize {
        self.selected - self.measurement().bins.start
    }

    pub fn theory(&self) -> Option<CurrentTheory<'a>> {
        Some(CurrentTheory {
            session: self.session,
            excluded: &self.setup().excluded,
            start: &self.inverted()?.prediction,
            fit: self.snapshot.fitting().map(|fitting| &fitting.report),
        })
    }
}
