//! The text of a session with other bins for one of its measurements.

use std::path::Path;

use super::draft::Draft;
use super::{Measurement, Session};
use crate::error::{Error, Result};
use crate::jets::JetBin;

impl Session {
    /// The session's file, with the present setup and with `bins` for `measurement`. It is refused
    /// unless it would load from `path`.
    pub fn text_with_bins(
        &self,
        measurement: &Measurement,
        bins: &[JetBin],
        path: &Path,
    ) -> Result<String> {
        let name = path.display().to_string();
        let mut draft = Draft::new(&name, &self.text_for(&self.setup))?;
        draft.set_bins(self.measurement_of(measurement.bins.start), measurement, bins)?;
        draft.parse(path, path.parent()).map_err(|error| {
            let problem =
                format!("the session would not load from there: {}", error.diagnostic().problem);
            Error::bad_input(&name, problem, "save it in the directory of the session's own file")
        })?;
        Ok(draft.text().to_owned())
    }
}
