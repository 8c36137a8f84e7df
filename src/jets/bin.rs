//! A bin of a jet measurement: ranges of any variables.

use std::fmt;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::numerics::interval::Interval;
use crate::partonic::{Bin, Extent, Variable};

/// A [`Bin`] that has only ranges, one of them of Q². An entry must lie in all of them. Bins may
/// overlap.
#[derive(Clone, Debug, PartialEq)]
pub struct JetBin(Vec<(Variable, Interval)>);

impl JetBin {
    /// Every bin lists these, also where it does not limit them.
    const ALWAYS: [Variable; 3] = [Variable::Q2, Variable::X, Variable::PT];

    /// The order of the `ranges` does not matter.
    pub fn new(ranges: impl IntoIterator<Item = (Variable, Interval)>) -> Self {
        let mut ranges: Vec<_> =
            ranges.into_iter().filter(|(_, range)| *range != Interval::ALL).collect();
        for variable in Self::ALWAYS {
            if ranges.iter().all(|(own, _)| *own != variable) {
                ranges.push((variable, Interval::ALL));
            }
        }
        ranges.sort_by_key(|(variable, _)| {
            let place = Variable::KNOWN.iter().position(|known| known == variable);
            (place.unwrap_or(usize::MAX), variable.name.clone())
        });
        Self(ranges)
    }

    /// None unless `bin` has a range of Q², and nothing but ranges.
    pub fn of(bin: &Bin) -> Option<Self> {
        bin.range(&Variable::Q2)?;
        let range = |(variable, _): (&Variable, _)| Some((variable.clone(), bin.range(variable)?));
        bin.iter().map(range).collect::<Option<Vec<_>>>().map(Self::new)
    }

    /// All there is, if the bin does not limit `variable`.
    pub fn range(&self, variable: &Variable) -> Interval {
        self.limits()
            .find_map(|(own, range)| (own == variable).then_some(range))
            .unwrap_or_default()
    }

    /// The variables that the bin limits.
    pub fn limits(&self) -> impl Iterator<Item = (&Variable, Interval)> {
        let limited = self.0.iter().filter(|(_, range)| *range != Interval::ALL);
        limited.map(|(variable, range)| (variable, *range))
    }
}

impl From<&JetBin> for Bin {
    fn from(JetBin(ranges): &JetBin) -> Self {
        Self::new(ranges.iter().map(|(variable, range)| (variable.clone(), Extent::Range(*range))))
    }
}

impl fmt::Display for JetBin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Bin::from(self).fmt(f)
    }
}

impl Serialize for JetBin {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(variable, range)| (&variable.name, range)))
    }
}

/// A bin is written as `(q2: (150, 200), xi: (0.01, 0.02))`. Any name is read, since only the
/// measurement knows which variables its observable has.
impl<'de> Deserialize<'de> for JetBin {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("Bin", &[], RangesVisitor)
    }
}

struct RangesVisitor;

impl<'de> Visitor<'de> for RangesVisitor {
    type Value = JetBin;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a bin, as in (q2: (150, 200), pt: (7, 11))")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<JetBin, A::Error> {
        let mut ranges = Vec::<(Variable, Interval)>::new();
        while let Some(FieldName::Any(name)) = map.next_key()? {
            if ranges.iter().any(|(other, _)| other.name == name) {
                return Err(de::Error::custom(format!("the field `{name}` stands twice")));
            }
            ranges.push((Variable::named(&name), map.next_value()?));
        }
        if ranges.iter().all(|(variable, _)| *variable != Variable::Q2) {
            return Err(de::Error::missing_field("q2"));
        }
        Ok(JetBin::new(ranges))
    }
}

#[derive(Deserialize)]
#[serde(field_identifier)]
enum FieldName {
    Any(String),
}
