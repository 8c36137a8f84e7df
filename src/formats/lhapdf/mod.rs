//! LHAPDF 6 sets in the format `lhagrid1` (Buckley et al., Eur. Phys. J. C75 (2015) 132).

mod coupling;
mod member;
mod metadata;
mod uncertainty;
mod write;

pub use member::parse as parse_member;
pub use metadata::Metadata;
pub use uncertainty::{Band, Errors};
pub use write::{Members, Tabulation};

use std::path::{Path, PathBuf};

use super::read_text;
use crate::error::{Error, Result};
use crate::qcd::{Densities, Order};

const SEARCH_PATHS: [&str; 2] = ["LHAPDF_DATA_PATH", "LHAPATH"];
const MOST_MEMBERS: usize = 10_000;

/// A set on the disk, and the member that was asked for.
#[derive(Clone, Debug)]
pub struct Set {
    /// Its `.info` file.
    info: PathBuf,
    pub member: usize,
    pub members: usize,
    /// Of the evolution, counted from 0 for LO.
    order: Option<u8>,
}

/// The `.info` file that `path` is, or that belongs to the folder `path`.
fn info_file(path: &Path) -> Option<PathBuf> {
    let is_info = |path: &Path| path.extension().is_some_and(|end| end == "info") && path.is_file();
    if is_info(path) {
        return Some(path.to_owned());
    }
    let inside = path.read_dir().ok()?.flatten().map(|entry| entry.path());
    let mut all: Vec<_> = inside.filter(|path| is_info(path)).collect();
    // The folder may have been renamed.
    all.iter()
        .position(|info| info.file_stem() == path.file_name())
        .or((all.len() == 1).then_some(0))
        .map(|index| all.swap_remove(index))
}

/// `name` as a whole set, then as `SET/3`, then as the file `SET_0003.dat`.
fn readings(name: &str) -> impl Iterator<Item = (String, usize)> {
    let numbered = |(set, number): (&str, &str)| Some((set.to_owned(), number.parse().ok()?));
    let file = name.strip_suffix(".dat").and_then(|stem| numbered(stem.rsplit_once('_')?));
    [
        Some((name.to_owned(), 0)),
        name.rsplit_once('/').and_then(numbered),
        file.map(|(stem, member)| (stem + ".info", member)),
    ]
    .into_iter()
    .flatten()
}

impl Set {
    /// `name` is a path relative to `directory`, or a name in one of the folders of
    /// `LHAPDF_DATA_PATH`. None if there is no such set.
    pub fn find(name: &str, directory: &Path) -> Result<Option<Self>> {
        let variables: Vec<_> = SEARCH_PATHS.iter().filter_map(std::env::var_os).collect();
        let mut folders = [directory.to_owned()]
            .into_iter()
            .chain(variables.iter().flat_map(std::env::split_paths));
        let within = |folder: PathBuf| {
            readings(name).find_map(|(set, member)| Some((info_file(&folder.join(set))?, member)))
        };
        let Some((info, member)) = folders.find_map(within) else { return Ok(None) };
        let metadata = Metadata::new(&read_text(&info)?)?;
        let members: usize = metadata.required("NumMembers")?;
        if !(1..=MOST_MEMBERS).contains(&members) {
            return Err(metadata.error(
                "NumMembers",
                "is out of range",
                format!("a set has from 1 to {MOST_MEMBERS} members"),
            ));
        }
        if member >= members {
            return Err(metadata.error(
                "NumMembers",
                format!("leaves no member {member}"),
                format!("they count from 0 to {}", members - 1),
            ));
        }
        Ok(Some(Self { order: metadata.number("OrderQCD")?, info, member, members }))
    }

    /// Where [`Self::find`] looks, for a message.
    pub fn searched() -> String {
        match std::env::var(SEARCH_PATHS[0]) {
            Ok(path) => format!("{} is {path}", SEARCH_PATHS[0]),
            Err(_) => format!("{} is not set", SEARCH_PATHS[0]),
        }
    }

    fn name(&self) -> String {
        self.info.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn member_name(&self, member: usize) -> String {
        format!("{}/{member}", self.name())
    }

    /// The name of the set's order, if that is known and not `order`.
    pub fn other_order(&self, order: Order) -> Option<String> {
        let own = self.order.filter(|&own| own != u8::from(order == Order::NextToLeading))?;
        Some(format!("{}LO", "N".repeat(own.min(9).into())))
    }

    pub fn read(&self, member: usize) -> Result<Densities> {
        let file =
            read_text(&self.info.with_file_name(format!("{}_{member:04}.dat", self.name())))?;
        let grid =
            parse_member(self.member_name(member), Metadata::new(&read_text(&self.info)?)?, &file)?;
        Ok(Densities::Grid(grid.into()))
    }

    /// How the members give errors.
    pub fn errors(&self) -> Result<Errors> {
        Errors::new(&Metadata::new(&read_text(&self.info)?)?, self.members)
    }
}

/// The error for a set that [`Set::find`] has not found.
pub fn missing(name: &str, place: &str, more: &str) -> Error {
    let cure =
        format!("give the path of the set's folder, or its name in LHAPDF_DATA_PATH; {more}");
    Error::bad_input(place, format!("there are no densities `{name}` ({})", Set::searched()), cure)
}
