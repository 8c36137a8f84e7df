//! The text of a session with other bins for one of its measurements.

use std::path::Path;

use super::{Measurement, Session};
use crate::error::{Error, Result};
use crate::jets::JetBin;
use crate::text::Source;

impl Session {
    /// The session's file, with the present setup and with `bins` for `measurement`. It is refused
    /// unless it would load from `path`.
    pub fn text_with_bins(
        &self,
        measurement: &Measurement,
        bins: &[JetBin],
        path: &Path,
    ) -> Result<String> {
        let line = |bin: &JetBin| {
            let ranges = bin.limits().map(|(variable, range)| {
                format!("{}: ({}, {})", variable.name, range.min, range.max)
            });
            format!("                ({}),\n", ranges.collect::<Vec<_>>().join(", "))
        };
        let mut value =
            format!("List([\n{}            ])", bins.iter().map(line).collect::<String>());

        let name = path.display().to_string();
        let before = self.text_for(&self.setup);
        let lines = super::Lines::new(&Source::new(&name, &before))?;
        let field =
            |name| format!("measurements[{}].{name}", self.measurement_of(measurement.bins.start));
        // A table may have given the measurement these two.
        if lines.value(&field("name")).is_none() {
            value += &format!(",\n            name: {:?}", measurement.name);
        }
        if lines.value(&field("normalised")).is_none() && measurement.normalisation.is_some() {
            value += ",\n            normalised: true";
        }
        let mut text = before;
        text.replace_range(lines.value(&field("bins")).unwrap_or_default(), &value);

        Self::parse(Source::new(&name, &text), path, path.parent()).map_err(|error| {
            let problem =
                format!("the session would not load from there: {}", error.diagnostic().problem);
            Error::bad_input(&name, problem, "save it in the directory of the session's own file")
        })?;
        Ok(text)
    }
}
