//! Finding the runs of a merge whose results stand out from the others'.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

use crate::numerics::sampling::Tally;

/// A run is an outlier if a bin is this many typical errors from the other runs' mean.
const OUTLIER_PULL: f64 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outlier {
    /// The run's index, in the order of recording.
    pub run: usize,
    /// The bin in which it stands out most.
    pub bin: usize,
    pub pull: f64,
}

/// Each run's results, kept in a temporary file so that memory does not grow with their number.
pub struct OutlierSearch {
    file: File,
    runs: usize,
}

impl OutlierSearch {
    pub fn new() -> io::Result<Self> {
        Ok(Self { file: tempfile::tempfile()?, runs: 0 })
    }

    /// Records the next run, by the tally of each bin.
    pub fn record(&mut self, tallies: &[Tally]) -> io::Result<()> {
        self.runs += 1;
        let numbers = tallies.iter().flat_map(|tally| [tally.weight, tally.sum, tally.variance]);
        self.file.write_all(&numbers.flat_map(f64::to_ne_bytes).collect::<Vec<_>>())
    }

    /// The runs that stand out from the `total` of all, the worst first. Each one found is taken
    /// out of the total before the search goes on, so that it does not make the others look off.
    pub fn outliers(mut self, total: &[Tally]) -> io::Result<Vec<Outlier>> {
        let mut total = total.to_vec();
        let mut found = Vec::new();
        // The runs that remain must be a majority, and at least two.
        while self.runs > 2 * found.len() + 2 {
            let Some((outlier, rest)) = self.worst(&total, &found)? else { break };
            found.push(outlier);
            total = rest;
        }
        Ok(found)
    }

    /// The worst outlier that is not `known` yet, with what is left of `total` without it.
    fn worst(
        &mut self,
        total: &[Tally],
        known: &[Outlier],
    ) -> io::Result<Option<(Outlier, Vec<Tally>)>> {
        self.file.rewind()?;
        let mut reader = BufReader::new(&self.file);
        let mut worst = None;
        let mut to_beat = OUTLIER_PULL;
        for run in 0..self.runs {
            let compared = total.iter().map(|total| compare_next(&mut reader, total));
            let (pulls, rest): (Vec<f64>, Vec<Tally>) = compared.collect::<io::Result<_>>()?;
            let finite = pulls.into_iter().enumerate().filter(|(_, pull)| pull.is_finite());
            if let Some((bin, pull)) = finite.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
                && pull.abs() > to_beat
                && known.iter().all(|outlier| outlier.run != run)
            {
                to_beat = pull.abs();
                worst = Some((Outlier { run, bin, pull }, rest));
            }
        }
        Ok(worst)
    }
}

/// Reads one tally, and returns its pull against the rest of `total`, and that rest.
///
/// The run's own error is inflated by the very weight that makes it stand out. So it is given the
/// error that the others would have with its share of the events, σ·√(W_rest/W), and the error of
/// the difference is σ·√(1 + W_rest/W).
fn compare_next(reader: &mut impl Read, total: &Tally) -> io::Result<(f64, Tally)> {
    let mut bytes = [[0; 8]; 3];
    reader.read_exact(bytes.as_flattened_mut())?;
    let [weight, sum, variance] = bytes.map(f64::from_ne_bytes);
    let rest = Tally {
        weight: total.weight - weight,
        sum: total.sum - sum,
        variance: total.variance - variance,
        largest: 0.0,
    };
    let others = rest.estimate();
    let error = others.error * (1.0 + rest.weight / weight).sqrt();
    Ok(((sum / weight - others.value) / error, rest))
}
