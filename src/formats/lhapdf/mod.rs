//! LHAPDF 6 sets in the format `lhagrid1` (Buckley et al., Eur. Phys. J. C75 (2015) 132).
//!
//! A set is a file `NAME.info` with its metadata, and a file `NAME_0000.dat` and so on for each
//! member. The aim is to give the values that LHAPDF 6.5 gives.

mod beta;
mod blocks;
mod coupling;
mod keys;
mod member;
mod metadata;
mod running;
mod search;
mod uncertainty;
mod write;

pub use member::{Member, parse as parse_member};
pub use metadata::Metadata;
pub use search::missing;
pub use uncertainty::{Band, Errors};
pub use write::{Members, Tabulation};

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::qcd::{Densities, Order};
use search::Location;

const MOST_MEMBERS: usize = 10_000;

/// A set, and the member that was asked for.
#[derive(Clone, Debug)]
pub struct Set {
    location: Location,
    /// LHAPDF's configuration file, if there is one.
    configuration: Option<PathBuf>,
    pub member: usize,
    pub members: usize,
    /// Of the evolution, counted from 0 for LO.
    order: Option<u8>,
}

impl Set {
    /// `name` is a path relative to `directory`, or a name in one of LHAPDF's folders. None if
    /// there is no such set.
    pub fn find(name: &str, directory: &Path) -> Result<Option<Self>> {
        let Some((location, member)) = search::locate(name, directory)? else { return Ok(None) };
        let configuration = search::configuration(&location);
        let mut set = Self { location, configuration, member, members: 0, order: None };
        let metadata = set.metadata()?;
        // The order serves only for a warning, and LHAPDF reads a set whatever it says here.
        set.order = metadata.count("OrderQCD").ok().flatten();
        set.members = metadata.count("NumMembers")?.unwrap_or_else(|| {
            (1..MOST_MEMBERS).take_while(|&member| set.location.has_member(member)).count() + 1
        });
        if !(1..=MOST_MEMBERS).contains(&set.members) {
            let cure = format!("a set has from 1 to {MOST_MEMBERS} members");
            return Err(metadata.error("NumMembers", "is out of range", cure));
        }
        if member >= set.members {
            let cure = format!("they count from 0 to {}", set.members - 1);
            return Err(metadata.error("NumMembers", format!("leaves no member {member}"), cure));
        }
        Ok(Some(set))
    }

    fn metadata(&self) -> Result<Metadata> {
        let metadata = Metadata::new(&self.location.info()?)?;
        match &self.configuration {
            Some(path) => metadata.with_configuration(&super::read_text(path)?),
            None => Ok(metadata),
        }
    }

    pub fn member_name(&self, member: usize) -> String {
        format!("{}/{member}", self.location.set_name())
    }

    /// The name of the set's order, if that is known and not `order`.
    pub fn other_order(&self, order: Order) -> Option<String> {
        let own = self.order.filter(|&own| own != order.corrections())?;
        Some(format!("{}LO", "N".repeat(own.min(9).into())))
    }

    /// The texts that the metadata give for those of the `keys` that they have.
    pub fn stated(&self, keys: &[&str]) -> Result<Vec<String>> {
        let metadata = self.metadata()?;
        Ok(keys.iter().filter_map(|key| Some(metadata.text(key)?.to_owned())).collect())
    }

    /// One member, with what the user should know about it.
    pub fn read_with_warnings(&self, member: usize) -> Result<Member> {
        parse_member(self.member_name(member), self.metadata()?, &self.location.member(member)?)
    }

    pub fn read(&self, member: usize) -> Result<Densities> {
        Ok(Densities::Grid(self.read_with_warnings(member)?.grid.into()))
    }

    /// How the members give errors.
    pub fn errors(&self) -> Result<Errors> {
        Errors::new(&self.metadata()?, self.members)
    }
}
