//! The state of the Monte Carlo, to and from its stored form.

use super::{Convert, Invalid, convert_fields};
use crate::numerics::sampling::{
    FamilySums, Histogram, Sampler, Scramblings, Stratum, StratumLayout, VegasMap,
};
use crate::run::format::moments_v2_sampler as v2;

convert_fields!(Sampler, v2::Sampler, {
    strata, importance, calibrations, batches, round, scramblings
});
convert_fields!(Stratum, v2::Stratum, {
    layout, map, points_per_batch, histogram, hits, deviations, cost, remembered
});
convert_fields!(StratumLayout, v2::StratumLayout, {
    dimensions, family, point_cost, hit_cost, outputs
});
convert_fields!(Scramblings, v2::Scramblings, { key, batches, drawn, weights, families });
convert_fields!(FamilySums, v2::FamilySums, { sums, random_variance, foreseen_variance });

impl Convert<Vec<[f32; 32]>> for VegasMap {
    fn store(&self) -> Vec<[f32; 32]> {
        self.0.clone()
    }

    fn restore(stored: Vec<[f32; 32]>) -> Result<Self, Invalid> {
        let is_sound = |edges: &[f32; 32]| edges[0] >= 0.0 && edges.is_sorted() && edges[31] == 1.0;
        if stored.iter().all(is_sound) {
            Ok(Self(stored))
        } else {
            Err("its sampler has a broken map")
        }
    }
}

impl Convert<Vec<[f32; 32]>> for Histogram {
    fn store(&self) -> Vec<[f32; 32]> {
        self.0.clone()
    }

    fn restore(stored: Vec<[f32; 32]>) -> Result<Self, Invalid> {
        Ok(Self(stored))
    }
}
