//! The state and the keys of the Fit pane.

use super::app::{App, cycled};
use super::keys::FitKey;
use super::prompt::Prompt;
use crate::analysis::Edit;
use crate::fit::{Parameter, Setup};
use crate::qcd::{ScaleFactors, Species};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Density,
    Ratio,
    DataOverTheory,
    Pulls,
    Measurements,
    Shifts,
    Correlations,
    Iterations,
    Scan,
}

impl View {
    pub const ALL: [Self; 9] = [
        Self::Density,
        Self::Ratio,
        Self::DataOverTheory,
        Self::Pulls,
        Self::Measurements,
        Self::Shifts,
        Self::Correlations,
        Self::Iterations,
        Self::Scan,
    ];
}

pub struct Steering {
    pub view: View,
    /// Those that the session frees come first. The order stays, whatever is fixed or freed.
    pub parameters: Vec<Parameter>,
    pub selected: usize,
    pub species: Species,
    /// Counts through the references, and then the pinned fit.
    pub reference: usize,
}

impl Steering {
    pub fn new(setup: &Setup) -> Self {
        let others = setup
            .input()
            .into_iter()
            .flat_map(Parameter::all)
            .filter(|parameter| !setup.model.free.contains(parameter));
        let parameters = setup.model.free.iter().copied().chain(others).collect();
        Self { view: View::Density, parameters, selected: 0, species: Species::Gluon, reference: 0 }
    }

    /// Brings a view of the densities up, unless one is.
    fn show_densities(&mut self) {
        if self.view != View::Ratio {
            self.view = View::Density;
        }
    }
}

impl App {
    pub(super) fn steer(&mut self, key: FitKey) -> Option<Edit> {
        let steering = &mut self.steering;
        let parameter = steering.parameters.get(steering.selected).copied();
        let factors = |renormalisation, factorisation| {
            Edit::Factors(ScaleFactors { renormalisation, factorisation })
        };
        match key {
            FitKey::View(by) => steering.view = cycled(&View::ALL, steering.view, by),
            FitKey::MoveParameter(by) => {
                steering.selected = steering
                    .selected
                    .saturating_add_signed(by)
                    .min(steering.parameters.len().saturating_sub(1));
            }
            FitKey::Species(by) => {
                steering.species = cycled(&Species::ALL, steering.species, by);
                steering.show_densities();
            }
            FitKey::Reference => {
                let results = self.snapshot.results.as_ref()?;
                steering.reference = (steering.reference + 1)
                    % (results.references.len() + usize::from(results.pinned.is_some())).max(1);
                steering.show_densities();
            }
            FitKey::Type => self.prompt = Some(Prompt::value(parameter?)),
            FitKey::Scan => {
                (steering.view, self.notice) =
                    (View::Scan, Some(Ok(format!("scanning {}…", parameter?))));
                return parameter.map(Edit::Scan);
            }
            FitKey::Nudge(notches) => return Some(Edit::Nudge(parameter?, notches)),
            FitKey::ToggleFree => return parameter.map(Edit::ToggleFree),
            FitKey::Step => return Some(Edit::Step),
            FitKey::ToggleBin => return Some(Edit::ToggleBins(self.selected..self.selected + 1)),
            FitKey::ToggleMeasurement => {
                return Some(Edit::ToggleBins(self.measurement().0.bins.clone()));
            }
            FitKey::ToggleOrder => return Some(Edit::ToggleOrder),
            FitKey::Renormalisation(by) => return Some(factors(by, 1.0)),
            FitKey::Factorisation(by) => return Some(factors(1.0, by)),
            FitKey::BandScale(by) => return Some(Edit::BandScale(by)),
            FitKey::Undo => return Some(Edit::Undo),
            FitKey::Redo => return Some(Edit::Redo),
            FitKey::Pin => return Some(Edit::Pin),
            FitKey::Follow => return Some(Edit::ToggleFollow),
        }
        None
    }
}
