//! A session with another cut on Q².

use std::collections::BTreeSet;
use std::path::Path;

use super::{Session, check, syntax};
use crate::error::Result;
use crate::fit::Setup;

impl Session {
    /// This session with `setup`, and with `q2_min` as the cut of every inclusive measurement. What
    /// `setup` excludes stays excluded.
    pub fn with_cut(&self, setup: &Setup, q2_min: f64) -> Result<Self> {
        let written = &self.written;
        let mut file = syntax::parse(&written.source)?;
        for measurement in &mut file.measurements {
            if let syntax::Measurement::Inclusive(inclusive) = measurement {
                inclusive.q2_min = q2_min;
            }
        }
        // The file numbers the bins that it excludes within its own cut.
        file.fit.exclude.clear();
        let own: Vec<_> =
            self.physics.measurements.iter().filter_map(|jets| jets.own.clone()).collect();
        let mut other = check::validate(
            file,
            written.source.clone(),
            written.lines.clone(),
            Path::new(&self.argument),
            written.directory.as_deref(),
            &own,
        )?;
        let mut excluded = BTreeSet::new();
        for (ours, theirs) in self.measurements.iter().zip(&other.measurements) {
            let left_out = setup.excluded.range(ours.bins.clone());
            let left_out: Vec<_> = left_out.map(|&bin| self.bin(bin).kinematics).collect();
            let is_whole = left_out.len() == ours.bins.len();
            let is_out = |&bin: &usize| is_whole || left_out.contains(&other.bin(bin).kinematics);
            excluded.extend(theirs.bins.clone().filter(is_out));
        }
        other.setup = Setup { excluded, ..setup.clone() };
        Ok(other)
    }
}
