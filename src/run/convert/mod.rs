//! Conversions between the live types and the frozen ones of [`format`](super::format).
//!
//! Each conversion names every field and variant of both sides. So a change to a live type fails to
//! compile here, until it is said how the change is stored.

mod densities;
mod jets;
mod sampler;
mod sums;

use std::sync::Arc;

use super::format::moments_v1 as v1;
use crate::numerics::interval::Interval;

/// Says why stored values make no live one.
pub type Invalid = &'static str;

/// A live type that a file holds as `Stored`.
pub trait Convert<Stored>: Sized {
    fn store(&self) -> Stored;
    fn restore(stored: Stored) -> Result<Self, Invalid>;
}

/// Implements [`Convert`] for a live struct and a stored one with the same field names.
macro_rules! convert_fields {
    ($live:ty, $stored:ty, { $($field:ident),* $(,)? }) => {
        impl $crate::run::convert::Convert<$stored> for $live {
            fn store(&self) -> $stored {
                type Stored = $stored;
                let Self { $($field),* } = self;
                Stored { $($field: $crate::run::convert::Convert::store($field)),* }
            }

            fn restore(stored: $stored) -> std::result::Result<Self, $crate::run::convert::Invalid> {
                type Stored = $stored;
                let Stored { $($field),* } = stored;
                Ok(Self { $($field: $crate::run::convert::Convert::restore($field)?),* })
            }
        }
    };
}

/// Implements [`Convert`] for a live enum and a stored one with the same variants. Each is written
/// as the pattern that matches it: `Plain`, `Tuple(value)` or `Struct { first, second }`.
macro_rules! convert_variants {
    ($live:ty, $stored:ty, {
        $($variant:ident $(($value:ident))? $({ $($field:ident),* })?),* $(,)?
    }) => {
        impl $crate::run::convert::Convert<$stored> for $live {
            fn store(&self) -> $stored {
                type Stored = $stored;
                match self {
                    $(Self::$variant $(($value))? $({ $($field),* })? => Stored::$variant
                        $(($crate::run::convert::Convert::store($value)))?
                        $({ $($field: $crate::run::convert::Convert::store($field)),* })?,)*
                }
            }

            fn restore(stored: $stored) -> std::result::Result<Self, $crate::run::convert::Invalid> {
                type Stored = $stored;
                Ok(match stored {
                    $(Stored::$variant $(($value))? $({ $($field),* })? => Self::$variant
                        $(($crate::run::convert::Convert::restore($value)?))?
                        $({ $($field: $crate::run::convert::Convert::restore($field)?),* })?,)*
                })
            }
        }
    };
}

pub(crate) use {convert_fields, convert_variants};

/// Implements [`Convert`] for types that are stored as they are.
macro_rules! stored_unchanged {
    ($($plain:ty),*) => {$(
        impl Convert<Self> for $plain {
            fn store(&self) -> Self {
                self.to_owned()
            }

            fn restore(stored: Self) -> Result<Self, Invalid> {
                Ok(stored)
            }
        }
    )*};
}

stored_unchanged!(
    f64,
    i32,
    u8,
    u32,
    u64,
    usize,
    String,
    (u8, u8),
    (u64, u64),
    [u64; 32],
    [f64; 32]
);

impl<Live: Convert<Stored>, Stored> Convert<Vec<Stored>> for Vec<Live> {
    fn store(&self) -> Vec<Stored> {
        self.iter().map(Live::store).collect()
    }

    fn restore(stored: Vec<Stored>) -> Result<Self, Invalid> {
        stored.into_iter().map(Live::restore).collect()
    }
}

impl<Live: Convert<Stored>, Stored> Convert<Option<Stored>> for Option<Live> {
    fn store(&self) -> Option<Stored> {
        self.as_ref().map(Live::store)
    }

    fn restore(stored: Option<Stored>) -> Result<Self, Invalid> {
        stored.map(Live::restore).transpose()
    }
}

impl<Live: Convert<Stored>, Stored> Convert<Box<Stored>> for Box<Live> {
    fn store(&self) -> Box<Stored> {
        Box::new(Live::store(self))
    }

    fn restore(stored: Box<Stored>) -> Result<Self, Invalid> {
        Live::restore(*stored).map(Box::new)
    }
}

impl<Live: Convert<Stored>, Stored> Convert<Stored> for Arc<Live> {
    fn store(&self) -> Stored {
        Live::store(self)
    }

    fn restore(stored: Stored) -> Result<Self, Invalid> {
        Live::restore(stored).map(Arc::new)
    }
}

impl Convert<v1::Range> for Interval {
    fn store(&self) -> v1::Range {
        let limit = |end: f64| end.is_finite().then_some(end);
        (limit(self.min), limit(self.max))
    }

    fn restore((min, max): v1::Range) -> Result<Self, Invalid> {
        Ok(Self::new(min.unwrap_or(f64::NEG_INFINITY), max.unwrap_or(f64::INFINITY)))
    }
}
