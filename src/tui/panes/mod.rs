//! The four panes that share the screen, and the one that compares two runs.

pub mod bins;
mod bins_tables;
pub mod change;
pub mod convergence;
pub mod convergence_keys;
mod convergence_views;
pub mod fit;
pub mod fit_keys;
mod fit_summary;
mod fit_views;
pub mod moments;
mod pane;
pub mod shards;

pub use pane::{Pane, Place};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaneId {
    Bins,
    Moments,
    Convergence,
    Fit,
    Change,
}

impl PaneId {
    /// In the order of their numbers on the screen.
    pub const ALL: [Self; 5] =
        [Self::Bins, Self::Moments, Self::Convergence, Self::Fit, Self::Change];
    /// Those that share the screen.
    pub const GRID: [Self; 4] = [Self::Bins, Self::Moments, Self::Convergence, Self::Fit];

    pub fn name(self) -> &'static str {
        ["Bins", "Moments", "Convergence", "Fit", "Change"][self as usize]
    }
}

#[derive(Default)]
pub struct Panes {
    pub bins: bins::BinsPane,
    pub moments: moments::MomentsPane,
    pub convergence: convergence::ConvergencePane,
    pub fit: fit::FitPane,
    pub change: change::ChangePane,
}

impl Panes {
    /// Those that have something to show.
    pub fn in_use(&self) -> &'static [PaneId] {
        if self.change.has_earlier() { &PaneId::ALL } else { &PaneId::GRID }
    }

    pub fn get(&self, id: PaneId) -> &dyn Pane {
        match id {
            PaneId::Bins => &self.bins,
            PaneId::Moments => &self.moments,
            PaneId::Convergence => &self.convergence,
            PaneId::Fit => &self.fit,
            PaneId::Change => &self.change,
        }
    }

    pub fn get_mut(&mut self, id: PaneId) -> &mut dyn Pane {
        match id {
            PaneId::Bins => &mut self.bins,
            PaneId::Moments => &mut self.moments,
            PaneId::Convergence => &mut self.convergence,
            PaneId::Fit => &mut self.fit,
            PaneId::Change => &mut self.change,
        }
    }
}
