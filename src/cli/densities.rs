//! Flags that choose other densities, and ask for their errors.

use clap::Args;
use rayon::prelude::*;

use super::output;
use crate::error::{Error, Result};
use crate::formats::lhapdf::Band;
use crate::qcd::Densities;
use crate::session::Session;

#[derive(Args, Default)]
pub struct DensityFlags {
    /// Use these in place of the session's: a bundled name, or the path or name of an LHAPDF6 set,
    /// with SET/3 for a member
    #[arg(long, value_name = "NAME")]
    densities: Option<String>,
    /// Add the error that the members of the LHAPDF set give
    #[arg(long)]
    error_band: bool,
}

/// One band for each quantity, and what they were made from.
pub struct Bands {
    pub each: Vec<Band>,
    pub note: String,
}

impl DensityFlags {
    pub fn apply(&self, session: &mut Session) -> Result<()> {
        if let Some(name) = &self.densities {
            session.use_densities(name, "--densities")?.iter().for_each(output::warn);
        }
        if self.error_band && session.provenance.set.is_none() {
            return Err(Error::bad_input(
                "--error-band",
                "these densities have no members",
                "name an LHAPDF set with --densities; a fit's band comes from `fit`",
            ));
        }
        Ok(())
    }

    /// Of the quantities that `of` computes from one member. None unless they are asked for.
    pub fn bands(
        &self,
        session: &Session,
        of: impl Fn(Densities) -> Result<Vec<f64>> + Sync,
    ) -> Result<Option<Bands>> {
        let Some(set) = session.provenance.set.as_ref().filter(|_| self.error_band) else {
            return Ok(None);
        };
        let errors = set.errors()?;
        let values: Vec<_> = (0..set.members)
            .into_par_iter()
            .map(|member| of(set.read(member)?))
            .collect::<Result<_>>()?;
        Ok(Some(Bands {
            each: errors.bands(&values),
            note: format!("The densities' errors are one standard deviation, from {errors}."),
        }))
    }
}
