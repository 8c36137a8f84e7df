//! Where exported files go. Nothing is overwritten unasked.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::error::{Choice, Error, Result};
use crate::session::Existing;

pub struct Folder {
    path: PathBuf,
    written: Mutex<Vec<String>>,
}

fn unwritable(path: &Path, error: &std::io::Error) -> Error {
    Error::failed(
        path.display(),
        format!("cannot write: {error}"),
        "check the space and the permissions, or choose another folder",
    )
    .about(&[Choice::Folder])
}

impl Folder {
    /// Creates the first of `export`, `export-2`, … in `directory` that does not exist.
    pub fn fresh(directory: &Path) -> Result<Self> {
        fs::create_dir_all(directory).map_err(|error| unwritable(directory, &error))?;
        let mut number = 1;
        loop {
            let path = directory.join(if number == 1 {
                "export".to_owned()
            } else {
                format!("export-{number}")
            });
            match fs::create_dir(&path) {
                Ok(()) => return Self::at(&path, Existing::Keep),
                Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
                Err(error) => return Err(unwritable(&path, &error)),
            }
        }
    }

    /// The folder at `path`, which is created when the first file is written.
    pub fn at(path: &Path, existing: Existing) -> Result<Self> {
        if existing == Existing::Keep
            && path.read_dir().is_ok_and(|mut entries| entries.next().is_some())
        {
            return Err(Error::bad_input(
                path.display(),
                "the folder is not empty",
                "name a new one, or allow overwriting",
            )
            .about(&[Choice::Overwrite]));
        }
        Ok(Self { path: path.to_owned(), written: Mutex::default() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        let path = self.path.join(name);
        let written = fs::create_dir_all(path.parent().unwrap_or(&self.path))
            .and_then(|()| fs::write(&path, contents));
        written.map_err(|error| unwritable(&path, &error))?;
        self.written.lock().unwrap_or_else(PoisonError::into_inner).push(name.to_owned());
        Ok(())
    }

    /// The names of the files, in alphabetical order.
    pub fn written(&self) -> Vec<String> {
        let mut names = self.written.lock().unwrap_or_else(PoisonError::into_inner).clone();
        names.sort();
        names
    }
}
