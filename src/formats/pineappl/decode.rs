//! From a file to the library's grid, whatever the file's compression and version.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pineappl::grid::Grid;

use super::layout;
use crate::error::{Error, Result, without_panic};

/// Of the file, and of what it unpacks to.
const LARGEST_GRID: u64 = 1 << 30;
const LZ4_MAGIC: &[u8] = &[0x04, 0x22, 0x4d, 0x18];
/// The header is this, and then the version in 8 bytes.
const HEADER_MAGIC: &[u8] = b"PineAPPL";

/// The cure for a file that contradicts itself.
pub(super) const DAMAGED: &str = "fetch or write the grid again";

/// Reads the grid at `path`, which the user has named at `place`.
pub fn decode(path: &Path, place: &str) -> Result<Grid> {
    let bytes = contents(path).map_err(|error| {
        Error::bad_input(
            place,
            format!("cannot read `{}`: {error}", path.display()),
            "give the path of a whole grid, relative to the session file",
        )
    })?;
    let refuse = |problem: &str, cure| Error::bad_input(path.display(), problem, cure);
    let damaged = |why: String| refuse(&format!("it cannot be read as a grid: {why}"), DAMAGED);
    match version_and_body(&bytes) {
        Some((0, body)) => layout::check_version_0(body),
        Some((1, body)) => layout::check_version_1(body),
        Some((version, _)) => {
            return Err(refuse(
                &format!("its layout has the version {version}, and only 0 and 1 are known"),
                "write it with PineAPPL 1, or use a later mellinfit",
            ));
        }
        None => {
            return Err(refuse(
                "it is not a PineAPPL grid",
                "convert fastNLO and APPLgrid tables with `pineappl import`",
            ));
        }
    }
    .map_err(|damage| damaged(damage.to_string()))?;
    // The library panics on values that contradict each other.
    without_panic(|| Grid::read(&bytes[..]))
        .ok_or_else(|| damaged("its parts do not fit together".to_owned()))?
        .map_err(|error| damaged(error.to_string()))
}

/// The file's bytes, unpacked if they are compressed with LZ4.
fn contents(path: &Path) -> io::Result<Vec<u8>> {
    let bytes = read_limited(File::open(path)?)?;
    if bytes.starts_with(LZ4_MAGIC) {
        read_limited(lz4_flex::frame::FrameDecoder::new(&bytes[..]))
    } else {
        Ok(bytes)
    }
}

fn read_limited(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if reader.take(LARGEST_GRID + 1).read_to_end(&mut bytes)? as u64 > LARGEST_GRID {
        let limit = LARGEST_GRID >> 30;
        return Err(io::Error::other(format!("it is larger than the limit of {limit} GiB")));
    }
    Ok(bytes)
}

/// The version of the layout, and what follows the header. None if this is no grid.
fn version_and_body(bytes: &[u8]) -> Option<(u64, &[u8])> {
    if let Some(rest) = bytes.strip_prefix(HEADER_MAGIC) {
        let (version, body) = rest.split_first_chunk()?;
        return Some((u64::from_le_bytes(*version), body));
    }
    // Early files have no header. They begin with the array of subgrids: the byte 1, and then the
    // number of orders in 8 bytes.
    matches!(bytes, [1, _, _, 0, 0, 0, 0, 0, 0, ..]).then_some((0, bytes))
}
