//! Writing and reading the file that holds a run. `docs/run-files.md` describes it.
//!
//! ```text
//! mellinfit moments 2\n     the format's name and version
//! {…}\n                     the header, one line of JSON
//! body                      as the header's `body` says
//! CRC-32                    of everything before it, little-endian
//! ```
//!
//! Files are streamed both ways, so that none is ever in memory beside its run.

mod header;
mod sampler;
mod stream;
mod sums_v1;
mod sums_v2;

use std::io::{self, BufRead, Read, Write};

use super::convert::{Convert, Invalid};
use super::format::{moments_v1 as v1, moments_v2 as v2};
use super::{Contents, Run};
use stream::{Fault, Input, Output};

const MAGIC: &str = "mellinfit moments ";
const NEWEST_VERSION: u32 = v2::VERSION;
/// No first line is longer than this.
const FIRST_LINE: u64 = 32;
const INCONSISTENT: Invalid = "its header and its numbers do not fit together";

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Unreadable {
    #[error("it is not a file of mellinfit's moments")]
    Foreign,
    #[error("it has format version {0}, and this mellinfit reads up to version {NEWEST_VERSION}")]
    Newer(u32),
    #[error("it is damaged: {0}")]
    Damaged(String),
}

/// How much of a run is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// All but the sampler, which only a run that goes on needs.
    Results,
}

pub fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    let mut out = Output::new(out);
    let header = serde_json::to_string(&header::store(run))?;
    out.bytes(format!("{MAGIC}{NEWEST_VERSION}\n{header}\n").as_bytes())?;
    sums_v2::write(&run.sums, &mut out)?;
    out.section(&sampler::encode(run.sampler.as_ref())?)?;
    out.finish()
}

/// Reads only as far into a file as its list of events, and so checks no checksum.
pub fn read_contents(mut file: impl BufRead) -> Option<Contents> {
    let mut header = Vec::new();
    file.skip_until(b'\n').ok()?;
    while !header.ends_with(v1::KEY_AFTER_CONTENTS.as_bytes()) {
        file.read_until(b':', &mut header).ok().filter(|&count| count > 0)?;
    }
    // This makes the start of the header a whole JSON object.
    header.extend(b"null}");
    Contents::restore(serde_json::from_slice::<v1::Contents>(&header).ok()?).ok()
}

/// Reads a `file` of `length` bytes. The outer error is the file system's, and the inner one the
/// file's.
pub fn read(file: impl Read, length: u64, extent: Extent) -> io::Result<Result<Run, Unreadable>> {
    let mut input = Input::new(file, length);
    let version = match version(&input.line(FIRST_LINE)?) {
        Ok(version) => version,
        Err(why) => return Ok(Err(why)),
    };
    let run = match read_run(&mut input, version, extent) {
        Ok(_) if input.remaining() > 0 => Err(INCONSISTENT.to_owned()),
        Ok(run) => Ok(run),
        Err(Fault::Content(why)) => Err(why),
        Err(Fault::System(error)) => return Err(error),
    };
    // A wrong checksum explains whatever else is wrong, so it is named first.
    let run = if input.finish()? { run } else { Err("its checksum does not match".to_owned()) };
    Ok(run.map_err(Unreadable::Damaged))
}

/// The version that the `first_line` of a file names, if this program can read it.
fn version(first_line: &[u8]) -> Result<u32, Unreadable> {
    let damaged = |why: &str| Unreadable::Damaged(why.to_owned());
    let Some(rest) = first_line.strip_prefix(MAGIC.as_bytes()) else {
        let is_cut_short = MAGIC.as_bytes().starts_with(first_line);
        return Err(if is_cut_short { damaged("it ends too early") } else { Unreadable::Foreign });
    };
    let number = std::str::from_utf8(rest).ok().and_then(|rest| rest.strip_suffix('\n'));
    match number.and_then(|number| number.parse().ok()) {
        Some(known @ v1::VERSION..=NEWEST_VERSION) => Ok(known),
        Some(newer) if newer > NEWEST_VERSION => Err(Unreadable::Newer(newer)),
        _ => Err(damaged("its version is unreadable")),
    }
}

fn read_run(input: &mut Input<impl Read>, version: u32, extent: Extent) -> Result<Run, Fault> {
    let line = input.line(u64::MAX)?;
    if version == v1::VERSION {
        // Its sampler was adapted to other strata than today's, so a run that goes on adapts anew.
        let header: v1::Header = serde_json::from_slice(&line)?;
        drop(line);
        let mut run = header::restore(header.into())?;
        sums_v1::read(&mut run.sums, input)?;
        return Ok(run);
    }
    let mut run = header::restore(serde_json::from_slice(&line)?)?;
    sums_v2::read(&mut run.sums, input)?;
    match extent {
        Extent::Whole => run.sampler = sampler::decode(input.section()?)?,
        Extent::Results => input.skip_section()?,
    }
    Ok(run)
}
