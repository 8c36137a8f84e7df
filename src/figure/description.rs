//! What a figure is made of. All coordinates are in the units of the axes, and all text is plain.

use nalgebra::DMatrix;

use super::axis::Axis;

pub type Point = (f64, f64);

/// What a mark stands for, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    /// The present theory or fit, and its error.
    Theory,
    /// A wider uncertainty around the theory's own error band.
    Outer,
    Data,
    /// Something fixed that the theory is compared with.
    Reference,
    /// An earlier result that the user compares with.
    Earlier,
    /// A target or a tolerance.
    Goal,
    /// The selected bin, or whatever else needs attention.
    Highlight,
    /// Guide lines, and what is switched off.
    Muted,
}

/// A measured point.
#[derive(Clone, Copy, Debug)]
pub struct Bar {
    pub at: Point,
    /// The bin's range along the x axis.
    pub across: (f64, f64),
    pub error: f64,
    /// The uncorrelated part of the error.
    pub inner: f64,
}

/// A band's lower and upper edge at one x.
#[derive(Clone, Copy, Debug)]
pub struct Edges {
    pub x: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Dot,
    Ring,
    Cross,
    Diamond,
}

/// A shaded map: a value for each cell of a grid.
#[derive(Clone, Debug)]
pub struct Map {
    /// The edges of the cells, in ascending order.
    pub x_edges: Vec<f64>,
    pub y_edges: Vec<f64>,
    /// Row by row, from the lowest y.
    pub values: Vec<f64>,
    /// The values that get the darkest and the brightest shade.
    pub range: (f64, f64),
}

impl Map {
    /// The number of shades.
    pub const LEVELS: usize = 10;

    /// The shade of a cell, from 0 for the darkest.
    pub fn level(&self, column: usize, row: usize) -> usize {
        let value = self.values[row * (self.x_edges.len() - 1) + column];
        let fraction = (value - self.range.0) / (self.range.1 - self.range.0);
        // The cast takes what is negative, or not a number, to zero.
        ((fraction * Self::LEVELS as f64) as usize).min(Self::LEVELS - 1)
    }
}

#[derive(Clone, Debug)]
pub enum Mark {
    Line(Vec<Point>),
    Dashed(Vec<Point>),
    /// A dotted horizontal line at this y.
    Level(f64),
    /// A dotted vertical line at this x.
    Upright(f64),
    /// A filled area, with its edges in ascending order of x.
    Band(Vec<Edges>),
    Bars(Vec<Bar>),
    Symbols(Symbol, Vec<Point>),
    Map(Map),
}

impl Mark {
    fn is_empty(&self) -> bool {
        match self {
            Self::Line(points) | Self::Dashed(points) | Self::Symbols(_, points) => {
                points.is_empty()
            }
            Self::Level(value) | Self::Upright(value) => !value.is_finite(),
            Self::Band(edges) => edges.is_empty(),
            Self::Bars(bars) => bars.is_empty(),
            Self::Map(map) => map.values.is_empty(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Layer {
    pub mark: Mark,
    pub ink: Ink,
    /// Empty if it has no entry in the legend.
    pub legend: String,
}

/// One pair of axes with what is drawn between them.
#[derive(Clone, Debug)]
pub struct Panel {
    pub caption: String,
    /// The caption for where there is little room.
    pub short_caption: String,
    pub x: Axis,
    pub x_name: String,
    pub y: Axis,
    pub y_name: String,
    /// A shorter y axis that leaves out the least precise points, for where there are few pixels.
    pub narrow_y: Option<Axis>,
    /// Names that stand along the y axis in place of numbers, each at its y.
    pub y_labels: Vec<(f64, String)>,
    /// Later layers lie on top, but a map lies beneath all others.
    pub layers: Vec<Layer>,
}

impl Panel {
    pub fn new((x_name, x): (&str, Axis), (y_name, y): (&str, Axis)) -> Self {
        Self {
            caption: String::new(),
            short_caption: String::new(),
            x,
            x_name: x_name.to_owned(),
            y,
            y_name: y_name.to_owned(),
            narrow_y: None,
            y_labels: Vec::new(),
            layers: Vec::new(),
        }
    }

    pub fn captioned(self, caption: String) -> Self {
        Self { short_caption: caption.clone(), caption, ..self }
    }

    /// Adds a layer on top, unless `mark` has nothing to draw.
    pub fn with(mut self, mark: Mark, ink: Ink, legend: &str) -> Self {
        if !mark.is_empty() {
            self.layers.push(Layer { mark, ink, legend: legend.to_owned() });
        }
        self
    }
}

/// A symmetric matrix of correlations, from −1 to 1.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub names: Vec<String>,
    pub values: DMatrix<f64>,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// A main panel, and perhaps lesser ones with the same x axis, such as a ratio.
    Stack(Vec<Panel>),
    /// Panels of equal rank that show one quantity, as one for each Q². Those in a row share their
    /// y axis.
    Grid(Vec<Panel>),
    Matrix(Matrix),
}

#[derive(Clone, Debug)]
pub struct Figure {
    pub body: Body,
    /// The panel of a grid, or the row of a matrix, that must be seen where not all fit.
    pub focus: Option<usize>,
}

impl Figure {
    pub fn panels(&self) -> &[Panel] {
        match &self.body {
            Body::Stack(panels) | Body::Grid(panels) => panels,
            Body::Matrix(_) => &[],
        }
    }
}

impl From<Body> for Figure {
    fn from(body: Body) -> Self {
        Self { body, focus: None }
    }
}

impl From<Panel> for Figure {
    fn from(panel: Panel) -> Self {
        Body::Stack(vec![panel]).into()
    }
}

impl Layer {
    /// The layers of `panels` that have an entry in the legend, each entry once and the topmost first.
    pub fn in_legend(panels: &[Panel]) -> Vec<&Self> {
        let mut entries: Vec<&Self> = Vec::new();
        for layer in panels.iter().flat_map(|panel| panel.layers.iter().rev()) {
            if !layer.legend.is_empty() && entries.iter().all(|known| known.legend != layer.legend)
            {
                entries.push(layer);
            }
        }
        entries
    }
}
