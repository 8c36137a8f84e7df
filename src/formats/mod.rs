//! Other programs' files.

pub mod archive;
mod fastnlo;
pub mod grid;
pub mod lhapdf;
pub mod pineappl;
pub mod published;
mod yaml;

use std::path::Path;

use crate::error::{Error, Result};
use crate::text::Source;

pub fn read_text(path: &Path) -> Result<Source> {
    Source::read(path).map_err(|error| {
        Error::bad_input(
            path.display(),
            format!("cannot read it: {error}"),
            "check the path, and that the download is complete",
        )
    })
}
