//! The run directory: one writer at a time, and a file that is always whole.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::Run;
use super::file::{self, Unreadable};
use crate::error::{Error, Result};

const MOMENTS: &str = "moments.mellin";
const UNFINISHED: &str = "moments.mellin.part";
const LOCK: &str = "lock";

/// A run directory, which need not exist yet.
#[derive(Clone, Debug)]
pub struct Store {
    directory: PathBuf,
}

/// The right to write to a run directory. The system takes it back when the process ends, however
/// that happens.
pub struct Writer {
    store: Store,
    _lock: File,
}

impl Store {
    pub fn new(directory: PathBuf) -> Self {
        Self { directory }
    }

    pub fn directory(&self) -> &Path {
        &self.directory
    }

    /// The stored run, if there is one.
    pub fn load(&self) -> Result<Option<Run>> {
        let path = self.directory.join(MOMENTS);
        let bytes = match fs::read(&path) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            Err(error) => {
                let cure = "give --dir a directory that you may read and write";
                return Err(Error::bad_input(
                    path.display(),
                    format!("cannot read it: {error}"),
                    cure,
                ));
            }
        };
        file::read(&bytes).map(Some).map_err(|error| {
            let cure = match error {
                Unreadable::Newer(_) => "use a newer mellinfit, or another directory with --dir",
                _ => "restore it from a copy, move it away to start anew, or use another directory with --dir",
            };
            Error::bad_input(path.display(), error, cure)
        })
    }

    /// Creates the directory if need be, and locks it.
    pub fn writer(&self) -> Result<Writer> {
        let unwritable = |error: io::Error| Error::unwritable(&self.directory, &error);
        fs::create_dir_all(&self.directory).map_err(unwritable)?;
        let lock = File::create(self.directory.join(LOCK)).map_err(unwritable)?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => Err(Error::failed(
                self.directory.display(),
                "another mellinfit is writing to this run",
                "wait for it or stop it, or use another directory with --dir; `predict` works meanwhile",
            )),
            // Some network file systems have no locks. That must not make them unusable.
            Err(TryLockError::Error(error)) if error.kind() != ErrorKind::Unsupported => {
                Err(unwritable(error))
            }
            _ => Ok(Writer { store: self.clone(), _lock: lock }),
        }
    }
}

impl Writer {
    /// Replaces the stored run in one step, once the new one is safely on the disk.
    pub fn save(&self, run: &Run) -> Result<()> {
        let directory = &self.store.directory;
        let (unfinished, path) = (directory.join(UNFINISHED), directory.join(MOMENTS));
        let write = || {
            let mut out = File::create(&unfinished)?;
            file::write(run, &mut out)?;
            out.sync_all()?;
            fs::rename(&unfinished, &path)
        };
        write().map_err(|error| {
            // The first error is the one to report.
            let _ = fs::remove_file(&unfinished);
            Error::unwritable(&path, &error)
        })?;
        // Makes the new name durable, on the systems that can sync a directory.
        let _ = File::open(directory).and_then(|directory| directory.sync_all());
        Ok(())
    }
}
