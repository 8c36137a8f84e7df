//! How other processes steer a run: they leave messages as files, in a directory that only the
//! run's owner can enter.

use std::fs::{self, DirBuilder, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::PathBuf;
use std::time::SystemTime;

use super::{Control, Status};
use crate::run::Store;
use crate::run::convert::{Convert, convert_variants};
use crate::run::format::control_v1 as v1;

const DIRECTORY: &str = "orders";

convert_variants!(Control, v1::Control, { Pause, Resume, Retarget(precision), Stop });

pub struct Mailbox(PathBuf);

fn is_mine(metadata: &Metadata) -> bool {
    metadata.uid() == rustix::process::geteuid().as_raw()
}

impl Mailbox {
    /// Makes an empty mailbox for the run's writer. Messages to an earlier writer are thrown away.
    pub fn open(store: &Store) -> io::Result<Self> {
        let path = store.directory().join(DIRECTORY);
        // If it cannot be removed, creating it says why.
        let _ = fs::remove_dir_all(&path);
        DirBuilder::new().mode(0o700).create(&path)?;
        fs::set_permissions(&path, Permissions::from_mode(0o700))?;
        Ok(Self(path))
    }

    /// Takes out the messages that have come, the oldest first.
    pub fn collect(&self) -> Vec<Control> {
        let entries = fs::read_dir(&self.0).into_iter().flatten().flatten();
        let mine = entries.filter(|entry| {
            entry.metadata().is_ok_and(|metadata| metadata.is_file() && is_mine(&metadata))
        });
        let mut paths: Vec<_> = mine
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|end| end == "json"))
            .collect();
        paths.sort();
        let take = |path: PathBuf| {
            let bytes = fs::read(&path).ok()?;
            fs::remove_file(&path).ok()?;
            Control::restore(serde_json::from_slice::<v1::Control>(&bytes).ok()?).ok()
        };
        paths.into_iter().filter_map(take).collect()
    }

    /// Leaves `control` for the writer of `store`, and says whether there is one. The error says
    /// why the run may not be steered.
    pub fn post(store: &Store, control: Control) -> Result<bool, String> {
        if !Status::recorded(store).is_some_and(|status| status.is_alive(store)) {
            return Ok(false);
        }
        let path = store.directory().join(DIRECTORY);
        if !fs::metadata(&path).is_ok_and(|metadata| is_mine(&metadata)) {
            return Err("only the run's owner can steer it".to_owned());
        }
        let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let name = format!("{time:024}-{}.json", std::process::id());
        Store::new(path)
            .write_json(&name, &control.store())
            .map(|()| true)
            .map_err(|error| format!("cannot reach the run: {error}"))
    }
}
