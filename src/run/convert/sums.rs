//! The sums of a run and the state of its Monte Carlo, to and from their stored form.

use super::{Convert, Invalid, convert_fields, convert_variants};
use crate::jets::Dropped;
use crate::numerics::sampling::{Histogram, Sampler, Stratum, Tally, VegasMap};
use crate::partonic::axes::{ScaleAxis, XiAxis};
use crate::run::format::{moments_v1 as v1, moments_v2 as v2};
use crate::run::table::BinAxes;
use crate::run::{Contents, Goal, Milestone, Physics, Source};

convert_fields!(Contents, v1::Contents, { sources, events });
convert_fields!(Source, v1::Source, { seed, shard, batches });
convert_fields!(Goal, v1::Goal, { precision, events, seconds });
convert_fields!(Dropped, v1::Dropped, { cut_off, not_finite });
convert_fields!(Milestone, v1::Milestone, { seconds, worst_error });
convert_fields!(Tally, v1::Tally, { weight, sum, variance, largest });

convert_fields!(Physics, v2::Physics, { order, measurements });
convert_fields!(BinAxes, v2::BinAxes, { xi, scale, renormalisation });
convert_fields!(XiAxis, v1::XiAxis, { step, nodes });
convert_variants!(ScaleAxis, v1::ScaleAxis, { Fixed(scale2), Panels(panels) });

impl Convert<v1::Sampler> for Sampler {
    fn store(&self) -> v1::Sampler {
        let Self { strata, importance, batches, round } = self;
        v1::Sampler {
            streams: strata.store(),
            importance: importance.store(),
            batches: batches.store(),
            round: round.store(),
        }
    }

    fn restore(stored: v1::Sampler) -> Result<Self, Invalid> {
        let v1::Sampler { streams, importance, batches, round } = stored;
        Ok(Self {
            strata: Convert::restore(streams)?,
            importance: Convert::restore(importance)?,
            batches: Convert::restore(batches)?,
            round: Convert::restore(round)?,
        })
    }
}

convert_fields!(Stratum, v1::Stream, {
    cost, outputs, grid, points_per_batch, histogram, hits, deviations, remembered
});

impl Convert<Vec<[f64; 32]>> for VegasMap {
    fn store(&self) -> Vec<[f64; 32]> {
        self.0.clone()
    }

    fn restore(stored: Vec<[f64; 32]>) -> Result<Self, Invalid> {
        Ok(Self(stored))
    }
}

impl Convert<Vec<[f64; 32]>> for Histogram {
    fn store(&self) -> Vec<[f64; 32]> {
        self.0.clone()
    }

    fn restore(stored: Vec<[f64; 32]>) -> Result<Self, Invalid> {
        Ok(Self(stored))
    }
}
