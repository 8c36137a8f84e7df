//! A session file as it is written.

use ron::extensions::Extensions;
use serde::Deserialize;

use crate::dis::{Algorithm, AlphaEm, Beams, Bin, EventCuts, JetCuts, Observable, Scale};
use crate::error::{Error, Result};
use crate::mellin::{Hyperbola, Ray};
use crate::qcd::{Input, Order};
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
    pub flavours: u8,
    pub alpha_em: AlphaEm,
}

#[derive(Debug, Deserialize)]
pub enum Densities {
    Builtin(String),
    Input(Box<Input>),
}

#[derive(Debug, Default, Deserialize)]
pub enum Contour {
    #[default]
    Auto,
    Ray(Ray),
    Hyperbola(Hyperbola),
}

#[derive(Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Run {
    pub precision: f64,
    pub seed: u64,
}

#[derive(Debug, Deserialize)]
pub enum Measurement {
    Jets(Jets),
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Jets {
    pub name: Option<String>,
    pub alpha_em: Option<AlphaEm>,
    pub beams: Beams,
    #[serde(default)]
    pub event_cuts: EventCuts,
    pub algorithm: Algorithm,
    #[serde(default)]
    pub jet_cuts: JetCuts,
    pub observable: Observable,
    pub scale: Option<Scale>,
    pub bins: Bins,
}

#[derive(Debug, Deserialize)]
pub enum Bins {
    Data(String),
    List(Vec<Bin>),
}

#[derive(Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Fit {
    pub free: Vec<String>,
    pub band_scale2: f64,
}

impl Default for Theory {
    fn default() -> Self {
        Self { order: Order::NextToLeading, flavours: 5, alpha_em: AlphaEm::Running }
    }
}

impl Default for Densities {
    fn default() -> Self {
        Self::Builtin("herapdf20-nlo".to_owned())
    }
}

impl Default for Run {
    fn default() -> Self {
        Self { precision: 0.01, seed: 1 }
    }
}

impl Default for Fit {
    fn default() -> Self {
        Self { free: Vec::new(), band_scale2: 200.0 }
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
