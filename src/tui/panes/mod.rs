//! The four panes.

pub mod bins;
mod bins_tables;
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
}

impl PaneId {
    /// In the order of their numbers on the screen.
    pub const ALL: [Self; 4] = [Self::Bins, Self::Moments, Self::Convergence, Self::Fit];

    pub fn name(self) -> &'static str {
        ["Bins", "Moments", "Convergence", "Fit"][self as usize]
    }
}

#[derive(Default)]
pub struct Panes {
    pub bins: bins::BinsPane,
    pub moments: moments::MomentsPane,
    pub convergence: convergence::ConvergencePane,
    pub fit: fit::FitPane,
}

impl Panes {
    pub fn get(&self, id: PaneId) -> &dyn Pane {
        match id {
            PaneId::Bins => &self.bins,
            PaneId::Moments => &self.moments,
            PaneId::Convergence => &self.convergence,
            PaneId::Fit => &self.fit,
        }
    }

    pub fn get_mut(&mut self, id: PaneId) -> &mut dyn Pane {
        match id {
            PaneId::Bins => &mut self.bins,
            PaneId::Moments => &mut self.moments,
            PaneId::Convergence => &mut self.convergence,
            PaneId::Fit => &mut self.fit,
        }
    }
}
