//! `mellinfit run`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::{Options, SessionArgument, output, predict, progress, values};
use crate::engine::{Job, Request, ShardOf};
use crate::error::Result;
use crate::run::Store;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// Stop when every bin's relative Monte Carlo error is at most P [default: the session's]
    #[arg(long, value_name = "P", value_parser = values::precision)]
    precision: Option<f64>,
    /// Stop at this total of events, rounded up to whole batches
    #[arg(long, value_name = "N", value_parser = values::events)]
    events: Option<u64>,
    /// Stop after this time
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    seconds: Option<f64>,
    /// The random stream of a new run [default: the session's]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Compute shard I of N, counted from 1, for `merge`. Without --dir it goes to shard-I in the
    /// run's directory, and without a goal to √N times the session's precision
    #[arg(long, value_name = "I/N", value_parser = values::shard)]
    shard: Option<ShardOf>,
    /// Save this often; a crash loses at most that much work [default: the session's, else by the
    /// cost of a checkpoint and the number of shards]
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    checkpoint_seconds: Option<f64>,
    /// Begin a new run with the sampling that the run in DIR has adapted, but without its events
    #[arg(long, value_name = "DIR")]
    warm_start: Option<PathBuf>,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let session = self.session.load()?;
        let Self { precision, events, seconds, seed, shard, checkpoint_seconds, .. } = self;
        let whole = options.store(&session);
        let store = shard
            .filter(|_| options.dir.is_none())
            .map_or(whole.clone(), |shard| whole.shard(shard.number));
        let request = Request { precision, events, seconds, seed, shard, checkpoint_seconds };
        let mut job = Job::open(&session, &store, request)?;
        if let Some(directory) = self.warm_start {
            job.warm_start(&session, &Store::new(directory))?.iter().for_each(output::warn);
        }
        let run = progress::compute_until_stopped(&session, &store, job)?;
        if !run.goal.is_reached(&run) {
            output::note(format_args!("note: {}", progress::stopped(&run, &store)));
            if run.events == 0 {
                return options.print(|| json!({"bins": [], "events": 0}), String::new);
            }
        }
        predict::show(&session, &run, options, &predict::Extras::default())
    }
}
