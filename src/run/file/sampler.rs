//! The section of a file that holds the sampler. It is empty for a run that has none.

use std::io;

use super::stream::Fault;
use crate::numerics::sampling::Sampler;
use crate::run::convert::Convert;
use crate::run::format::moments_v2_sampler as v2;

pub fn encode(sampler: Option<&Sampler>) -> io::Result<Vec<u8>> {
    let Some(sampler) = sampler else { return Ok(Vec::new()) };
    postcard::to_allocvec(&Convert::<v2::Sampler>::store(sampler)).map_err(io::Error::other)
}

pub fn decode(section: &[u8]) -> Result<Option<Sampler>, Fault> {
    if section.is_empty() {
        return Ok(None);
    }
    match postcard::take_from_bytes::<v2::Sampler>(section) {
        Ok((stored, [])) => Ok(Some(Sampler::restore(stored)?)),
        _ => Err("its sampler is unreadable".into()),
    }
}
