//! From a file's bytes to the library's grid, whatever their version.

use pineappl::grid::Grid;

use super::layout;
use crate::error::{Error, Result, without_panic};

/// The header is this, and then the version in 8 bytes.
const HEADER_MAGIC: &[u8] = b"PineAPPL";

/// The cure for a file that contradicts itself.
pub(super) const DAMAGED: &str = "fetch or write the grid again";

pub struct NamedGrid {
    /// The file's path, for messages.
    pub file: String,
    /// Of the file's layout.
    pub version: u64,
    pub grid: Grid,
}

/// What `work` makes of a grid from `file`. The library trusts what it has read, and panics if the
/// parts of a grid contradict each other.
pub(super) fn guarded<T>(file: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let problem = "it cannot be read as a grid: its parts do not fit together";
    without_panic(work).unwrap_or_else(|| Err(Error::bad_input(file, problem, DAMAGED)))
}

/// Messages call the grid `file`.
pub fn decode(bytes: &[u8], file: &str) -> Result<NamedGrid> {
    let refuse = |problem: &str, cure| Error::bad_input(file, problem, cure);
    let damaged = |why: String| refuse(&format!("it cannot be read as a grid: {why}"), DAMAGED);
    let (version, body) = version_and_body(bytes).ok_or_else(|| {
        refuse(
            "it is not a PineAPPL grid, nor a fastNLO table",
            "check that the download is complete; convert an APPLgrid with `pineappl import`",
        )
    })?;
    match version {
        0 => layout::check_version_0(body),
        1 => layout::check_version_1(body),
        _ => {
            return Err(refuse(
                &format!("its layout has the version {version}, and only 0 and 1 are known"),
                "write it with PineAPPL 1, or use a later mellinfit",
            ));
        }
    }
    .map_err(|damage| damaged(damage.to_string()))?;
    let grid = guarded(file, || Grid::read(bytes).map_err(|error| damaged(error.to_string())))?;
    Ok(NamedGrid { file: file.to_owned(), version, grid })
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
