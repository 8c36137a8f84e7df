//! The sum of several runs, built up one run at a time.
//!
//! Sums add and batch weights add, as they do within one run. No run is weighted by its own error:
//! that would favour those that have missed their large weights.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::sync::Arc;

use super::{Goal, Run, Source};
use crate::table::SUB_TABLES;
use crate::vegas::Tally;

/// A run is an outlier if a bin is this many typical errors from the other runs' mean.
const OUTLYING: f64 = 6.0;

#[derive(Debug, PartialEq)]
pub enum Unmergeable {
    /// A field, with its value here and in the first run.
    Differs(super::physics::Difference),
    /// It has events of the run that was added with this index.
    Repeats(usize, Source),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outlier {
    /// The index with which the run was added.
    pub run: usize,
    pub bin: usize,
    pub pull: f64,
}

#[derive(Default)]
pub struct Merger {
    sum: Option<Run>,
    added: usize,
    /// For each seed and shard, the index of the run that has it.
    owners: BTreeMap<(u64, u64), usize>,
    /// The batches of the run whose sampler the sum has.
    best_adapted: u64,
}

impl Merger {
    /// After an error the sum is as it was.
    pub fn add(&mut self, mut run: Run) -> Result<(), Unmergeable> {
        if let Some(difference) = self.sum.as_ref().and_then(|sum| run.difference(sum)) {
            return Err(Unmergeable::Differs(difference));
        }
        run.sources.retain(|source| source.batches > 0);
        if let Some((&other, &source)) =
            run.sources.iter().find_map(|s| Some((self.owners.get(&(s.seed, s.shard))?, s)))
        {
            return Err(Unmergeable::Repeats(other, source));
        }
        self.owners
            .extend(run.sources.iter().map(|source| ((source.seed, source.shard), self.added)));
        self.added += 1;
        let is_best = run.batches() > self.best_adapted;
        self.best_adapted = self.best_adapted.max(run.batches());
        let Some(sum) = &mut self.sum else {
            self.sum = Some(run);
            return Ok(());
        };
        Self::add_sums(sum, &run);
        sum.sources.extend(run.sources);
        if is_best {
            sum.sampler = run.sampler;
        }
        Ok(())
    }

    /// Adds the numbers of `run` to `sum`, but not its sources.
    pub(super) fn add_sums(sum: &mut Run, run: &Run) {
        // Short runs fill only their first sub-tables, so each begins where the last one ended.
        let offset = sum.batches() as usize;
        for (index, table) in run.sums.sub_tables.iter().enumerate() {
            Arc::make_mut(&mut sum.sums.sub_tables[(offset + index) % SUB_TABLES]).add(table, 1.0);
        }
        for (tally, more) in sum.sums.tallies.iter_mut().zip(&run.sums.tallies) {
            tally.add(more, 1.0);
        }
        sum.events += run.events;
        sum.seconds += run.seconds;
        sum.dropped += run.dropped;
    }

    /// The sum of the runs; none if none was added.
    pub fn finish(self) -> Option<Run> {
        let sum = self.sum?;
        let seed = sum.sources.first().map_or(sum.origin.session_seed, |source| source.seed);
        Some(Self::close(sum, seed))
    }

    /// Makes `sum` a finished run. If it is taken further, it draws the random numbers of an unsplit
    /// run with `seed`, so that the shards can still go on with theirs.
    pub(super) fn close(mut sum: Run, seed: u64) -> Run {
        let unsplit = Source { seed, shard: 0, batches: 0 };
        let position = sum.sources.iter().position(|source| source.is_same(unsplit));
        let first = position.map_or(unsplit, |index| sum.sources.remove(index));
        sum.sources.insert(0, first);
        sum.goal = Goal { events: Some(sum.events), ..Goal::default() };
        sum.history.clear();
        sum
    }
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

    pub fn record(&mut self, tallies: &[Tally]) -> io::Result<()> {
        self.runs += 1;
        let numbers = tallies.iter().flat_map(|tally| [tally.weight, tally.sum, tally.variance]);
        self.file.write_all(&numbers.flat_map(f64::to_ne_bytes).collect::<Vec<_>>())
    }

    /// The runs that stand out from `total`, the worst first. Each is judged by the error that the
    /// others would have with as many events: its own is inflated by the very weight that makes it
    /// stand out. It is then set aside, so that it does not make the others look off.
    pub fn outliers(mut self, total: &[Tally]) -> io::Result<Vec<Outlier>> {
        let (mut total, mut found) = (total.to_vec(), Vec::<Outlier>::new());
        while self.runs > 2 * found.len() + 2 {
            self.file.rewind()?;
            let (mut reader, mut worst) =
                (BufReader::new(&self.file), None::<(Outlier, Vec<Tally>)>);
            for run in 0..self.runs {
                let compared: Vec<_> = total
                    .iter()
                    .map(|total| compare(&mut reader, total))
                    .collect::<io::Result<_>>()?;
                let pulls =
                    compared.iter().enumerate().map(|(bin, &(pull, _))| Outlier { run, bin, pull });
                let own = pulls
                    .filter(|own| own.pull.is_finite())
                    .max_by(|a, b| a.pull.abs().total_cmp(&b.pull.abs()));
                let to_beat = worst.as_ref().map_or(OUTLYING, |(worst, _)| worst.pull.abs());
                if let Some(own) = own.filter(|own| {
                    own.pull.abs() > to_beat && found.iter().all(|known| known.run != run)
                }) {
                    worst = Some((own, compared.into_iter().map(|(_, rest)| rest).collect()));
                }
            }
            let Some((outlier, rest)) = worst else { break };
            found.push(outlier);
            total = rest;
        }
        Ok(found)
    }
}

/// Reads one tally, and gives its pull against the rest of `total`, and that rest.
fn compare(reader: &mut impl Read, total: &Tally) -> io::Result<(f64, Tally)> {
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
    Ok(((sum / weight - others.value) / (others.error * (1.0 + rest.weight / weight).sqrt()), rest))
}
