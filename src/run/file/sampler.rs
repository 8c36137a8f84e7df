//! The section of a file that holds the sampler. It is empty for a run that has none.

use std::io;

use super::stream::Fault;
use crate::numerics::sampling::Sampler;
use crate::run::convert::Convert;
use crate::run::format::moments_v1 as v1;

pub fn encode(sampler: Option<&Sampler>) -> io::Result<Vec<u8>> {
    let Some(sampler) = sampler else { return Ok(Vec::new()) };
    Ok(serde_json::to_vec(&Convert::<v1::Sampler>::store(sampler))?)
}

pub fn decode(section: &[u8]) -> Result<Option<Sampler>, Fault> {
    if section.is_empty() {
        return Ok(None);
    }
    Ok(Some(Sampler::restore(serde_json::from_slice::<v1::Sampler>(section)?)?))
}
