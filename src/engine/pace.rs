//! How often a run writes to its directory. The shards of a run share one file system, so the more
//! of them there are, the less often each one writes.

use std::time::Duration;

use super::job::Request;

/// The time between cheap checkpoints grows from the first of these to the second with the time
/// that the process has run, so that a viewer need not wait long for its first moments.
const CHEAP_INTERVALS: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(8));
/// However costly a checkpoint is, a crash loses no more work than this, unless the user says so.
const LONGEST_INTERVAL: Duration = Duration::from_mins(15);
/// A run computes at least this many times as long as it takes to save.
const WORK_PER_SAVE: f64 = 50.0;
/// What all shards of a run may write together.
const BYTES_PER_SECOND: f64 = 10e6;
const CHECKPOINTS_PER_SECOND: f64 = 4.0;
const STATUSES_PER_SECOND: f64 = 20.0;
/// The shortest and the longest time between two statuses. The longest is a third of the silence
/// after which a process counts as dead.
const POLL_INTERVALS: (Duration, Duration) = (Duration::from_millis(300), Duration::from_secs(30));

/// What it took to write a checkpoint.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub bytes: u64,
    pub time: Duration,
}

/// The times between one process's writes.
#[derive(Clone, Copy)]
pub struct Pace {
    /// The number of shards, and how many of them come before this one.
    shards: f64,
    earlier_shards: f64,
    /// The user's time between checkpoints.
    chosen: Option<Duration>,
}

impl Pace {
    /// A time between checkpoints in `request` goes before the `session_seconds` of the session's file.
    pub fn new(request: Request, session_seconds: Option<f64>) -> Self {
        Self {
            shards: request.shard.map_or(1.0, |shard| shard.count as f64),
            earlier_shards: request.shard.map_or(0.0, |shard| shard.number as f64 - 1.0),
            chosen: request.checkpoint_seconds.or(session_seconds).map(Duration::from_secs_f64),
        }
    }

    /// The time to the next checkpoint, for a process of this `age` whose last one had this `cost`.
    pub fn checkpoint_interval(self, age: Duration, cost: Cost) -> Duration {
        let bounds = [
            age.clamp(CHEAP_INTERVALS.0, CHEAP_INTERVALS.1).as_secs_f64(),
            WORK_PER_SAVE * cost.time.as_secs_f64(),
            self.shards * cost.bytes as f64 / BYTES_PER_SECOND,
            self.shards / CHECKPOINTS_PER_SECOND,
        ];
        let seconds = bounds.into_iter().fold(0.0, f64::max);
        self.chosen.unwrap_or(Duration::from_secs_f64(seconds).min(LONGEST_INTERVAL))
    }

    /// The shortest and the longest time between checkpoints in a long run, whatever they cost.
    pub fn checkpoint_intervals(self) -> (Duration, Duration) {
        let shortest = self.checkpoint_interval(Duration::MAX, Cost::default());
        (shortest, self.chosen.unwrap_or(LONGEST_INTERVAL))
    }

    /// The time to the first checkpoint. Shards that start together take turns, and so keep apart
    /// from then on.
    pub fn first_checkpoint(self) -> Duration {
        let interval = self.checkpoint_interval(Duration::ZERO, Cost::default());
        let turn = interval.mul_f64(self.earlier_shards / self.shards);
        (CHEAP_INTERVALS.0 + turn).min(interval)
    }

    /// How often the status is written and the mailbox read.
    pub fn poll_interval(self) -> Duration {
        Duration::from_secs_f64(self.shards / STATUSES_PER_SECOND)
            .clamp(POLL_INTERVALS.0, POLL_INTERVALS.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::ShardOf;

    fn pace(number: u64, count: u64, checkpoint_seconds: Option<f64>) -> Pace {
        let shard = Some(ShardOf { number, count });
        Pace::new(Request { shard, checkpoint_seconds, ..Request::default() }, None)
    }

    #[test]
    fn checkpoints_follow_their_cost_and_the_number_of_shards() {
        let seconds = |shards, megabytes: u64, milliseconds, chosen| {
            let time = Duration::from_millis(milliseconds);
            let cost = Cost { bytes: megabytes * 1_000_000, time };
            pace(1, shards, chosen).checkpoint_interval(Duration::from_hours(1), cost).as_secs()
        };
        assert_eq!(seconds(1, 20, 100, None), 8);
        assert_eq!(seconds(1, 20, 2000, None), 100);
        assert_eq!(seconds(100, 1, 10, None), 25);
        assert_eq!(seconds(1000, 3, 10, None), 300);
        assert_eq!(seconds(100_000, 3, 10, None), 900);
        assert_eq!(seconds(1000, 3, 2000, Some(5.0)), 5);
    }

    #[test]
    fn shards_take_turns_within_one_interval() {
        let first = |number, chosen| pace(number, 1000, chosen).first_checkpoint().as_secs();
        assert_eq!([1, 501, 1000].map(|number| first(number, None)), [1, 126, 250]);
        assert_eq!(first(1000, Some(10.0)), 10);
    }
}
