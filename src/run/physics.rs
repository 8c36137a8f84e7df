//! What the weights of a run depend on, and how to name the field in which two runs differ.
//!
//! Only live values are compared, after a stored run has been converted. `Serialize` serves here to
//! name a field as the session file does, and has no bearing on any stored format.

use serde::Serialize;
use serde_json::Value;

use crate::jets::Process;
use crate::qcd::Order;

/// All that stored weights depend on. Densities, contour, data and fit are not part of it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Physics {
    pub order: Order,
    pub measurements: Vec<Process>,
}

/// The first field in which two runs differ.
#[derive(Debug, PartialEq)]
pub struct Difference {
    /// Such as `measurements[0].beams.proton`.
    pub field: String,
    pub ours: String,
    pub theirs: String,
}

impl Physics {
    /// The Monte Carlo goes no further.
    pub const HIGHEST_ORDER: Order = Order::NLO;

    pub fn bins(&self) -> usize {
        self.measurements.iter().map(|process| process.bins.len()).sum()
    }

    /// Massless quarks in the matrix elements, the same for every measurement.
    pub fn flavours(&self) -> u8 {
        self.measurements.first().map_or(5, |process| process.flavours)
    }

    pub fn difference(&self, other: &Self) -> Option<Difference> {
        difference("", self, other)
    }
}

/// The first field in which two values differ. Its path begins with `name`.
pub fn difference<T: Serialize + PartialEq>(
    name: &str,
    ours: &T,
    theirs: &T,
) -> Option<Difference> {
    if ours == theirs {
        return None;
    }
    let tree = |value| serde_json::to_value(value).unwrap_or_default();
    // A field that is not serialised has no name, but is still a difference.
    first_difference(name, &tree(ours), &tree(theirs)).or_else(|| {
        let field = if name.is_empty() { "measurements" } else { name }.to_owned();
        Some(Difference { field, ours: "one set-up".to_owned(), theirs: "another".to_owned() })
    })
}

fn first_difference(path: &str, ours: &Value, theirs: &Value) -> Option<Difference> {
    // An array of objects is a list, such as that of the bins. One of numbers is a single value.
    let is_list = |items: &[Value]| items.iter().all(Value::is_object);
    let here = |ours: String, theirs: String| {
        Some(Difference { field: path.trim_start_matches('.').to_owned(), ours, theirs })
    };
    match (ours, theirs) {
        _ if ours == theirs => None,
        (Value::Object(a), Value::Object(b)) if a.keys().eq(b.keys()) => {
            a.iter().find_map(|(key, value)| {
                // The name of a variant is no part of a field's path.
                let is_variant = key.starts_with(char::is_uppercase);
                let path = if is_variant { path.to_owned() } else { format!("{path}.{key}") };
                first_difference(&path, value, &b[key])
            })
        }
        (Value::Array(a), Value::Array(b)) if is_list(a) && a.len() == b.len() => (0..a.len())
            .find_map(|index| first_difference(&format!("{path}[{index}]"), &a[index], &b[index])),
        (Value::Array(a), Value::Array(b)) if is_list(a) => {
            here(format!("a list of {}", a.len()), format!("a list of {}", b.len()))
        }
        _ => here(describe(ours), describe(theirs)),
    }
}

/// A value much as a session file writes it.
fn describe(value: &Value) -> String {
    match value {
        Value::Null => "no limit".to_owned(),
        Value::String(name) => name.clone(),
        Value::Array(items) => {
            format!("({})", items.iter().map(describe).collect::<Vec<_>>().join(", "))
        }
        Value::Object(variant) => variant.keys().map(|name| format!("{name}(…)")).collect(),
        number => number.to_string(),
    }
}
