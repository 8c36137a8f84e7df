//! Other programs' calculations on nodes, whichever their format: fastNLO tables and PineAPPL grids.

mod bytes;
mod choices;
mod contribution;
mod summary;

pub use choices::{Choices, Offer, ScaleChoice};
pub use contribution::{
    Contribution, Contributions, MOST_WEIGHTS, RelativeErrors, Term, Total, Variations,
    is_usable_scale,
};
pub use summary::{PROTON, Summary};

use std::path::{Path, PathBuf};

use super::{fastnlo, pineappl};
use crate::error::{Diagnostic, Error, Result};

/// A file as it is, before any choice is made.
enum GridFile {
    FastNlo(Box<fastnlo::Table>),
    PineAppl(Box<pineappl::NamedGrid>),
}

impl GridFile {
    /// The format is told by the content. The user has named the file at `place`.
    fn read(path: &Path, place: &str) -> Result<Self> {
        let bytes = bytes::unpacked(path).map_err(|error| {
            Error::bad_input(
                place,
                format!("cannot read `{}`: {error}", path.display()),
                "give the path of a whole table or grid; a session's paths begin at its own folder",
            )
        })?;
        let name = path.display().to_string();
        if fastnlo::is_table(&bytes) {
            fastnlo::parse(&bytes, &name).map(|table| Self::FastNlo(table.into()))
        } else {
            pineappl::decode(&bytes, &name).map(|grid| Self::PineAppl(grid.into()))
        }
    }

    fn summary(&self) -> Result<Summary> {
        match self {
            Self::FastNlo(table) => Ok(fastnlo::summary(table)),
            Self::PineAppl(grid) => pineappl::summary(grid),
        }
    }
}

/// What the file at `path` holds, whether or not a prediction can use it.
pub fn summary(path: &Path) -> Result<Summary> {
    GridFile::read(path, &path.display().to_string())?.summary()
}

/// The sum of some files.
pub struct Imported {
    /// That of the first file. The others have the same bins, and are converted to its unit.
    pub summary: Summary,
    pub contributions: Vec<Contribution>,
    /// What the files hold that is not used, and what they lack.
    pub warnings: Vec<Diagnostic>,
}

/// Reads and adds the files at `paths`, which the user has named at `place`.
pub fn read(paths: &[PathBuf], place: &str, choices: &Choices) -> Result<Imported> {
    let refuse = |problem: &str, cure: &str| Error::bad_input(place, problem, cure);
    let mut first = None::<Summary>;
    let mut seen = Vec::new();
    let mut tables = Vec::new();
    let mut grids = Vec::new();
    for path in paths {
        let file = GridFile::read(path, place)?;
        let real = path.canonicalize().unwrap_or_else(|_| path.clone());
        if seen.contains(&real) {
            let problem = format!("`{}` stands twice", path.display());
            return Err(refuse(&problem, "the files are added up, so name each once"));
        }
        seen.push(real);
        let summary = file.summary()?;
        if let Some(difference) = first.as_ref().and_then(|first| first.difference(&summary)) {
            let problem =
                format!("`{}` cannot be added to the first file: {difference}", path.display());
            return Err(refuse(
                &problem,
                "list the parts of one calculation; give others a Grid(...) each",
            ));
        }
        first.get_or_insert(summary);
        match file {
            GridFile::FastNlo(table) => tables.push(*table),
            GridFile::PineAppl(grid) => grids.push(*grid),
        }
    }
    let summary = first.ok_or_else(|| refuse("no file is named", "add file: \"NAME.tab.gz\""))?;
    let mut warnings = Vec::new();
    let contributions = match (tables.is_empty(), grids.is_empty()) {
        (false, true) => fastnlo::contributions(&tables, choices, place, &mut warnings)?,
        (true, false) => pineappl::contributions(grids, choices, place, &mut warnings)?,
        _ => {
            return Err(refuse(
                "fastNLO tables and PineAPPL grids cannot be added to each other",
                "convert the tables with `pineappl import`",
            ));
        }
    };
    Ok(Imported { summary, contributions, warnings })
}
