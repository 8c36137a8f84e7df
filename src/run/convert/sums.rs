//! The sums of a run, to and from their stored form.

use super::{convert_fields, convert_variants};
use crate::jets::Dropped;
use crate::numerics::sampling::Tally;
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
