//! A session file as it is written, in RON, before its values are checked.
//!
//! The names of the fields and variants here are the words that users type in the file.

use ron::extensions::Extensions;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::error::{Error, Result};
use crate::fit::{ChiSquare, SumRules, VariationKind};
use crate::formats::grid::ScaleChoice;
use crate::inclusive::{Current, Flavour, Lepton, Point};
use crate::jets::{
    Algorithm, AlphaEm, Beams, EventCuts, Frame, JetBin, JetCuts, JetObservable, Scale,
};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::{Hyperbola, Ray};
use crate::qcd::{FlavourScheme, HeavyQuarks, Input, Order, Solution};
use crate::text::{Source, suggestion};

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Session {
    pub title: String,
    pub theory: Theory,
    pub densities: Densities,
    pub contour: Contour,
    pub run: Run,
    pub measurements: Vec<Measurement>,
    pub fit: Fit,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Theory {
    pub order: Order,
    /// The number of massless quarks in the jet matrix elements.
    pub flavours: u8,
    pub alpha_em: AlphaEm,
    pub evolution: Solution,
    pub flavour_scheme: FlavourScheme,
    pub heavy_quarks: HeavyQuarks,
    /// This and `mu_f` multiply the renormalisation and factorisation scales μ, not μ².
    pub mu_r: f64,
    pub mu_f: f64,
}

#[derive(Debug, Deserialize)]
pub enum Densities {
    Builtin(String),
    Input(Box<Input>),
    Lhapdf(String),
    /// A parametrisation at the input scale that imitates the LHAPDF set of this name.
    Projected(String),
}

#[derive(Debug, Default, Deserialize)]
/// The contour of the inverse Mellin transform in the complex N plane.
pub enum Contour {
    #[default]
    Auto,
    Ray(Ray),
    Hyperbola(Hyperbola),
}

#[derive(Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Run {
    /// The relative Monte Carlo error that every bin should reach.
    pub precision: f64,
    pub seed: u64,
    /// The technical cut-off: an event is left out if two partons' invariant mass squared is below
    /// this number times 2p·q.
    pub cut_off: f64,
    /// The time between checkpoints, if it is not to follow their cost.
    pub checkpoint_seconds: Option<f64>,
}

#[derive(Debug, Deserialize)]
pub enum Measurement {
    Jets(Box<Jets>),
    Inclusive(Inclusive),
    Grid(Grid),
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
/// A measurement that is predicted from the interpolation grid of another program.
pub struct Grid {
    pub name: Option<String>,
    pub file: Option<String>,
    /// In place of `file`: the parts of one calculation, which are added up.
    pub files: Vec<String>,
    /// A table, whose rows choose among the grid's bins.
    pub data: Option<String>,
    /// The perturbative order for this grid, in place of `theory.order`.
    pub order: Option<Order>,
    pub scale: Option<ScaleChoice>,
    pub factorisation_scale: Option<ScaleChoice>,
    /// Whether to add the grid's threshold approximation of the order after its last fixed one.
    pub threshold_terms: bool,
    /// Whether to multiply by the corrections that the grid stores, as for hadronisation.
    pub stored_factors: bool,
    /// Whether the data are cross sections in the bins, not divided by the grid's bin sizes.
    pub data_per_bin: Option<bool>,
    /// Whether to divide each bin by the inclusive cross section in its range of Q². `beams`,
    /// `event_cuts` and `alpha_em` define that cross section.
    pub normalised: bool,
    pub beams: Option<Beams>,
    pub event_cuts: Option<EventCuts>,
    pub alpha_em: Option<AlphaEm>,
    pub normalised_to: Option<NormalisedTo>,
}

/// A total by which all bins of a grid are divided.
#[derive(Debug, Deserialize)]
pub enum NormalisedTo {
    /// The cross section in all its own bins.
    Sum,
    /// That in all bins of another file.
    File(String),
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Inclusive {
    pub name: Option<String>,
    /// This and the next four may be left to the data table.
    pub current: Option<Current>,
    pub lepton: Option<Lepton>,
    pub polarisation: Option<f64>,
    pub reduced: Option<bool>,
    pub flavour: Option<Flavour>,
    /// Points below this are left out.
    #[serde(default)]
    pub q2_min: f64,
    pub bins: Bins<Point>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Jets {
    pub name: Option<String>,
    /// The cross sections stop at this order, whatever the theory's.
    pub order: Option<Order>,
    pub alpha_em: Option<AlphaEm>,
    pub beams: Beams,
    #[serde(default)]
    pub event_cuts: EventCuts,
    #[serde(default)]
    pub frame: Frame,
    pub algorithm: Option<Algorithm>,
    #[serde(default)]
    pub jet_cuts: JetCuts,
    pub observable: JetObservable,
    pub scale: Option<Scale>,
    pub factorisation_scale: Option<Scale>,
    /// May be left to the data table.
    pub normalised: Option<bool>,
    pub bins: Bins<JetBin>,
}

#[derive(Debug, Deserialize)]
pub enum Bins<T> {
    /// The bins are the rows of this data table.
    Data(String),
    List(Vec<T>),
}

#[derive(Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Fit {
    pub free: Vec<String>,
    /// The starting values of free parameters, and the values of fixed ones.
    pub values: Entries<f64>,
    pub bounds: Entries<Interval>,
    pub ties: Entries<Tie>,
    pub sum_rules: SumRules,
    /// Whether αs changes only the partonic cross sections, and not the evolution.
    pub hold_densities: bool,
    /// Measurements to leave out, as `name`, or single bins, as `name[3]`, counted from 1.
    pub exclude: Vec<String>,
    pub chi2: ChiSquare,
    pub delta_chi2: f64,
    /// Whether the Monte Carlo errors of the moments are added to the covariance.
    pub monte_carlo_errors: bool,
    /// The μ², in GeV², at which the fitted densities and their error bands are shown.
    pub band_scale2: f64,
    pub variations: Vec<Variation>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
/// A repetition of the fit with other assumptions, for a model or parametrisation uncertainty.
pub struct Variation {
    pub name: String,
    pub kind: Option<VariationKind>,
    #[serde(default)]
    pub values: Entries<f64>,
    #[serde(default)]
    pub ties: Entries<Tie>,
    #[serde(default)]
    pub free: Vec<String>,
    /// Each entry adds this power of x, with a free coefficient, to the polynomial of the named
    /// density's first term.
    #[serde(default)]
    pub extra: Entries<f64>,
    /// The input scale μ², in GeV².
    pub scale2: Option<f64>,
    /// This replaces the Q² cut of every inclusive measurement.
    pub q2_min: Option<f64>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
/// A tied parameter equals the parameter `to` times `factor`, which is 1 by default.
pub struct Tie {
    pub to: String,
    pub factor: Option<f64>,
}

/// `{"name": value, ...}`. Unlike a map it keeps a name that stands twice, so that can be refused.
#[derive(Debug)]
pub struct Entries<T>(pub Vec<(String, T)>);

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("{\"name\": value, ...}")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl Default for Theory {
    fn default() -> Self {
        Self {
            order: Order::NLO,
            flavours: 5,
            alpha_em: AlphaEm::Running,
            evolution: Solution::Exact,
            flavour_scheme: FlavourScheme::Variable,
            heavy_quarks: HeavyQuarks::ZeroMass,
            mu_r: 1.0,
            mu_f: 1.0,
        }
    }
}

impl Default for Densities {
    fn default() -> Self {
        Self::Builtin("herapdf20-nlo".to_owned())
    }
}

impl Default for Run {
    fn default() -> Self {
        Self { precision: 0.01, seed: 1, cut_off: 1e-12, checkpoint_seconds: None }
    }
}

impl Default for Fit {
    fn default() -> Self {
        Self {
            free: Vec::new(),
            values: Entries(Vec::new()),
            bounds: Entries(Vec::new()),
            ties: Entries(Vec::new()),
            sum_rules: SumRules::default(),
            hold_densities: false,
            exclude: Vec::new(),
            chi2: ChiSquare::LogNormal,
            delta_chi2: 1.0,
            monte_carlo_errors: false,
            band_scale2: 200.0,
            variations: Vec::new(),
        }
    }
}

pub fn parse(source: &Source) -> Result<Session> {
    let extensions = Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES;
    ron::Options::default().with_default_extension(extensions).from_str(&source.text).map_err(
        |error| {
            let line = error.span.end.line.min(source.text.lines().count());
            let (problem, cure) =
                explain(error.code, source.text.lines().nth(line.saturating_sub(1)).unwrap_or(""));
            Error::bad_input(source.place(line), problem, cure)
        },
    )
}

/// The problem and its cure, for an error in the text `line`.
fn explain(error: ron::Error, line: &str) -> (String, String) {
    use ron::Error as Ron;
    let cure = match &error {
        Ron::NoSuchStructField { expected, found, .. } => {
            return (format!("unknown field `{found}`"), suggestion(found, expected));
        }
        Ron::NoSuchEnumVariant { expected, found, .. } => {
            return (format!("unknown choice `{found}`"), suggestion(found, expected));
        }
        Ron::MissingStructField { field, .. } => {
            return (
                format!("the field `{field}` is missing"),
                "add it before the bracket that closes here".to_owned(),
            );
        }
        Ron::DuplicateStructField { field, .. } => {
            return (format!("the field `{field}` stands twice"), "remove one of them".to_owned());
        }
        Ron::SuggestRawIdentifier(found) => {
            let cure = "write decimals with a point, and each field as name: value";
            return (format!("`{found}` stands where a name should"), cure.to_owned());
        }
        _ if line.contains(['“', '”', '„', '‘', '’', '−', '–', '\u{a0}']) => {
            "this line has typographic quotes, dashes or spaces; type plain ones"
        }
        _ if line.trim_start().starts_with('#') => "a comment begins with //",
        Ron::ExpectedDifferentStructName { .. } | Ron::ExpectedNamedStructLike(_) => {
            "the file is Session(name: value, ...), and each group of fields in it is (name: value, ...)"
        }
        Ron::ExpectedStructLike | Ron::ExpectedDifferentLength { .. } => {
            "write a range as (min, max), and a choice with its brackets, as in Dijets()"
        }
        Ron::ExpectedFloat | Ron::ExpectedInteger | Ron::IntegerOutOfBounds => {
            "write a plain number of the right kind"
        }
        Ron::ExpectedMap => "write it as {\"gluon.a\": value, ...}",
        Ron::ExpectedString => "put the text in double quotes",
        Ron::ExpectedIdentifier => {
            "write a name without quotes, such as NLO or Builtin(\"les-houches\")"
        }
        _ => {
            "look for a missing comma, colon or bracket here or on the line before, or a decimal comma"
        }
    };
    let mut problem = error.to_string();
    if let Some(first) = problem.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    (problem, cure.to_owned())
}
