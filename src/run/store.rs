//! The run directory: one writer at a time, and checkpoints that are always whole.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::file::{self, Extent, Unreadable};
use super::{Contents, Run};
use crate::error::{Choice, Diagnostic, Error, Result};

const MOMENTS: &str = "moments.mellin";
const PREVIOUS: &str = "previous.mellin";
/// The sum of the shards alone, as the last merge put it into the run.
const MERGED_SHARDS: &str = "shards.mellin";
const LOCK: &str = "lock";
const SHARD_PREFIX: &str = "shard-";
/// A viewer holds the lock for an instant to see whether it is free, so a writer tries a few times.
const LOCK_ATTEMPTS: u32 = 20;
const LOCK_PAUSE: Duration = Duration::from_millis(10);

/// A run directory, which need not exist yet.
#[derive(Clone, Debug, PartialEq)]
pub struct Store {
    directory: PathBuf,
}

/// The right to write to a run directory. The system takes it back when the process ends, however
/// that happens, so no lock is ever stale.
pub struct Writer {
    store: Store,
    _lock: File,
}

/// A run as read from its directory.
pub struct Loaded {
    pub run: Run,
    /// Says that the latest checkpoint is damaged, and that this is the one before.
    pub damage: Option<Diagnostic>,
}

/// Replaces the file at `path` in one step, by writing a new one beside it and renaming that. If
/// `before_rename` is given, the new file is first synced to the disk, and then it is called.
fn replace(
    path: &Path,
    write: impl FnOnce(&mut File) -> io::Result<()>,
    before_rename: Option<&dyn Fn() -> io::Result<()>>,
) -> io::Result<()> {
    let unfinished = path.with_extension("part");
    let attempt = || {
        let mut out = File::create(&unfinished)?;
        write(&mut out)?;
        if let Some(before_rename) = before_rename {
            out.sync_all()?;
            before_rename()?;
        }
        fs::rename(&unfinished, path)
    };
    // The first error is the one to report.
    attempt().inspect_err(|_| drop(fs::remove_file(&unfinished)))
}

impl Store {
    pub fn new(directory: PathBuf) -> Self {
        Self { directory }
    }

    pub fn directory(&self) -> &Path {
        &self.directory
    }

    /// Where this run keeps the shard with that number.
    pub fn shard(&self, number: u64) -> Self {
        Self::new(self.directory.join(format!("{SHARD_PREFIX}{number}")))
    }

    /// The numbers of the shards that have a directory here, in ascending order.
    pub fn shards(&self) -> Vec<u64> {
        let names = fs::read_dir(&self.directory)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.file_name());
        let mut numbers: Vec<u64> = names
            .filter_map(|name| name.to_str()?.strip_prefix(SHARD_PREFIX)?.parse().ok())
            .collect();
        numbers.sort_unstable();
        numbers
    }

    /// What the file system knows of the latest checkpoint, if there is one.
    pub fn checkpoint_metadata(&self) -> Option<fs::Metadata> {
        [MOMENTS, PREVIOUS].iter().find_map(|name| fs::metadata(self.directory.join(name)).ok())
    }

    /// When the latest checkpoint was written, if there is one.
    pub fn saved_at(&self) -> Option<SystemTime> {
        self.checkpoint_metadata()?.modified().ok()
    }

    /// The outer error is the file system's, and the inner one the file's. None if there is no file.
    fn read(
        &self,
        name: &str,
        extent: Extent,
    ) -> Result<Option<std::result::Result<Run, Unreadable>>> {
        let path = self.directory.join(name);
        match File::open(&path).and_then(|file| file::read(&file, file.metadata()?.len(), extent)) {
            Ok(run) => Ok(Some(run)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(Error::bad_input(
                path.display(),
                format!("cannot read it: {error}"),
                "check its permissions, or use another directory",
            )
            .about(&[Choice::Directory])),
        }
    }

    /// The latest checkpoint that is whole, if there is any.
    pub fn load(&self) -> Result<Option<Loaded>> {
        self.load_part(Extent::Whole)
    }

    /// As [`Self::load`], but it reads only the given `extent` of the run.
    pub fn load_part(&self, extent: Extent) -> Result<Option<Loaded>> {
        let refusal = |name: &str, why: &Unreadable| {
            let cure = match why {
                Unreadable::Newer(_) => "use a newer mellinfit, or another directory",
                _ => "restore it from a copy, move it away to start anew, or use another directory",
            };
            Error::bad_input(self.directory.join(name).display(), why, cure)
                .about(&[Choice::Directory])
        };
        let damage = match self.read(MOMENTS, extent)? {
            Some(Ok(run)) => return Ok(Some(Loaded { run, damage: None })),
            Some(Err(why @ Unreadable::Newer(_))) => return Err(refusal(MOMENTS, &why)),
            latest => latest.and_then(std::result::Result::err),
        };
        match (self.read(PREVIOUS, extent)?, damage) {
            (Some(Ok(run)), damage) => {
                let cure = format!(
                    "the checkpoint before it, with {} events, is used; a run that goes on makes up the rest",
                    run.events
                );
                let damage = damage
                    .map(|why| Diagnostic::new(self.directory.join(MOMENTS).display(), why, cure));
                Ok(Some(Loaded { run, damage }))
            }
            (_, Some(why)) => Err(refusal(MOMENTS, &why)),
            (Some(Err(why)), None) => Err(refusal(PREVIOUS, &why)),
            (None, None) => Ok(None),
        }
    }

    /// Which events the latest checkpoint holds. This is quick, since it reads little of the file.
    pub fn contents(&self) -> Option<Contents> {
        [MOMENTS, PREVIOUS].iter().find_map(|name| {
            file::read_contents(BufReader::new(File::open(self.directory.join(name)).ok()?))
        })
    }

    /// What [`Writer::save_merged`] last kept of the shards, if it can be read.
    pub(super) fn merged_shards(&self) -> Option<Run> {
        self.read(MERGED_SHARDS, Extent::Results).ok()??.ok()
    }

    /// Whether a writer holds the lock; none where the file system has no locks.
    pub fn is_locked(&self) -> Option<bool> {
        match File::open(self.directory.join(LOCK)).map(|lock| lock.try_lock_shared()) {
            Ok(Err(TryLockError::WouldBlock)) => Some(true),
            Ok(Err(TryLockError::Error(_))) => None,
            Ok(Ok(())) | Err(_) => Some(false),
        }
    }

    /// Creates the directory if need be, and locks it. None if another process holds the lock.
    pub fn try_writer(&self) -> Result<Option<Writer>> {
        let unwritable = |error: io::Error| Error::unwritable(&self.directory, &error);
        fs::create_dir_all(&self.directory).map_err(unwritable)?;
        let lock = File::create(self.directory.join(LOCK)).map_err(unwritable)?;
        for _ in 0..LOCK_ATTEMPTS {
            match lock.try_lock() {
                Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_PAUSE),
                // A file system without locks must stay usable. Each has its own error for that:
                // ENOSYS on Lustre, ENOLCK on NFS, the kernel's ENOTSUPP (524) on Cray's DVS.
                Ok(()) | Err(TryLockError::Error(_)) => {
                    return Ok(Some(Writer { store: self.clone(), _lock: lock }));
                }
            }
        }
        Ok(None)
    }

    /// A small JSON file beside the checkpoints; none if it is missing or of an unknown form.
    pub fn read_json<T: serde::de::DeserializeOwned>(&self, name: &str) -> Option<T> {
        serde_json::from_slice(&fs::read(self.directory.join(name)).ok()?).ok()
    }

    pub fn write_json(&self, name: &str, note: &impl serde::Serialize) -> io::Result<()> {
        replace(&self.directory.join(name), |out| out.write_all(&serde_json::to_vec(note)?), None)
    }
}

impl Writer {
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Keeps a damaged latest checkpoint under another name, so that it never replaces a good one.
    pub fn set_damaged_aside(&self) -> Result<()> {
        let directory = &self.store.directory;
        let free = (1..)
            .map(|number| directory.join(format!("damaged-{number}.mellin")))
            .find(|path| !path.exists());
        fs::rename(directory.join(MOMENTS), free.unwrap_or_default())
            .map_err(|error| Error::unwritable(directory, &error))
    }

    /// Saves the sum of the run's `shards` and of its `own` events as a checkpoint, and returns it.
    /// The shards are also kept by themselves, for [`Store::events_beyond`].
    pub fn save_merged(&self, shards: Run, own: Option<Run>) -> Result<Run> {
        let directory = &self.store.directory;
        let kept = directory.join(MERGED_SHARDS);
        let unwritable = |error| Error::unwritable(&kept, &error);
        let Some(own) = own else {
            self.save(&shards)?;
            let _ = fs::remove_file(&kept);
            if self.store.shards().is_empty() || shards.used_sources().any(|from| from.shard == 0) {
                // This is a sum of other runs than the shards here, which no later merge renews.
                return Ok(shards);
            }
            // The checkpoint is that very sum, so a second name for it will do, and takes no room.
            let checkpoint = directory.join(MOMENTS);
            fs::hard_link(&checkpoint, &kept)
                .or_else(|_| fs::copy(&checkpoint, &kept).map(drop))
                .map_err(unwritable)?;
            return Ok(shards);
        };
        let sum = shards.clone().joined_with(own);
        // Both files are written before either replaces its old one, so that they still belong
        // together if the disk is full.
        let save_sum = || self.write_checkpoint(&sum);
        replace(&kept, |out| file::write(&shards, out), Some(&save_sum)).map_err(unwritable)?;
        Ok(sum)
    }

    /// Writes a checkpoint. Only once it is safely on the disk does the last one become the previous.
    pub fn save(&self, run: &Run) -> Result<()> {
        self.write_checkpoint(run)
            .map_err(|error| Error::unwritable(&self.store.directory.join(MOMENTS), &error))
    }

    fn write_checkpoint(&self, run: &Run) -> io::Result<()> {
        let directory = &self.store.directory;
        let path = directory.join(MOMENTS);
        // Shards are many, so each makes room first, and never has more than two checkpoints on the
        // disk. The latest stays as it is until the new one is safe.
        if run.sources[0].shard > 0 && path.exists() {
            let _ = fs::remove_file(directory.join(PREVIOUS));
        }
        let keep_last = || match fs::rename(&path, directory.join(PREVIOUS)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            other => other,
        };
        replace(&path, |out| file::write(run, out), Some(&keep_last))?;
        // Makes the new names durable, on the systems that can sync a directory.
        let _ = File::open(directory).and_then(|directory| directory.sync_all());
        Ok(())
    }
}
