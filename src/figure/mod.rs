//! Figures. Each is described once, as a [`Figure`], and can then be drawn as SVG by [`svg`] or in
//! the terminal by the interface.
//!
//! A description says what is shown and what it means, as in "a band that is the theory". Colours,
//! sizes and the arrangement of the panels are left to whoever draws it.

mod axis;
pub mod convergence;
pub mod data;
pub mod densities;
mod description;
pub mod fit;
pub mod progress;
pub mod side_by_side;
mod slices;
pub mod svg;

pub use axis::Axis;
pub use description::{Body, Edges, Figure, Ink, Layer, Map, Mark, Matrix, Panel, Point, Symbol};
pub use slices::groups_by_slowest_variable;
