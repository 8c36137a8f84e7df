//! `mellinfit run`

use clap::Args;
use serde_json::json;

use super::{Options, SessionArgument, output, predict, progress, values};
use crate::engine::{Request, ShardOf};
use crate::error::Result;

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
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let session = self.session.load()?;
        let Self { precision, events, seconds, seed, shard, .. } = self;
        let whole = options.store(&session);
        let store = shard
            .filter(|_| options.dir.is_none())
            .map_or(whole.clone(), |shard| whole.shard(shard.number));
        let run = progress::compute_until_stopped(
            &session,
            &store,
            Request { precision, events, seconds, seed, shard },
        )?;
        if !run.goal.is_reached(&run) {
            output::note(format_args!("note: {}", progress::stopped(&run, &store)));
            if run.events == 0 {
                return options.print(|| json!({"bins": [], "events": 0}), String::new);
            }
        }
        predict::show(&session, &run, options, &predict::Extras::default())
    }
}
