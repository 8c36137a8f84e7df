//! Reading a file again only if it has changed.

use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Tells one version of a file from the next. The time alone does not, since some file systems
/// keep it only to the second; but a file that is renamed into place has another inode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    modified: (i64, i64),
    inode: u64,
    pub bytes: u64,
}

impl Stamp {
    /// None if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().map(Self::from)
    }
}

impl From<Metadata> for Stamp {
    fn from(file: Metadata) -> Self {
        Self { modified: (file.mtime(), file.mtime_nsec()), inode: file.ino(), bytes: file.len() }
    }
}

/// What was last made of a file, or of its absence.
pub struct Cached<T>(Option<(Option<Stamp>, T)>);

impl<T> Default for Cached<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Cached<T> {
    /// Calls `read` unless the file had this `stamp` the last time too. The stamp is taken before
    /// the file is read, so a change in between only causes one reading more.
    pub fn get(&mut self, stamp: Option<Stamp>, read: impl FnOnce() -> T) -> &T {
        self.0.take_if(|(known, _)| *known != stamp);
        &self.0.get_or_insert_with(|| (stamp, read())).1
    }
}
