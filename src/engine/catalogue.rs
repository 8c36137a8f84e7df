//! The runs and the sessions that are found in a directory, and the bundled sessions.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::RunOverview;
use super::cached::{Cached, Stamp};
use super::overview::RunReader;
use crate::error::Diagnostic;
use crate::run::Store;
use crate::session::{self, SESSIONS};
use crate::text::Source;

/// The folder that holds the run directories, unless the user names another.
pub const RUNS: &str = "runs";
/// Of a directory with more entries than this, the rest is not looked at.
const MOST_ENTRIES: usize = 10_000;

/// A run, or a session whose run has not begun.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    /// The path of the session file, or the name of a bundled session. Empty if a run does not say.
    pub session: String,
    pub title: String,
    /// Where the run is, or would be.
    pub store: Store,
    /// None if the run has not begun. An error if it cannot be read.
    pub overview: Result<Option<RunOverview>, Diagnostic>,
}

/// Where to look.
#[derive(Clone)]
pub struct Catalogue {
    /// Empty for the working directory.
    place: PathBuf,
    /// A run to list as well, with its neighbours, wherever they are.
    also: Option<PathBuf>,
    /// Shared by all clones.
    readers: Arc<Mutex<Readers>>,
}

/// What is kept from one listing to the next, so that only changed files are read again.
#[derive(Default)]
struct Readers {
    runs: HashMap<PathBuf, RunReader>,
    /// By the path or the name of the session.
    titles: HashMap<String, Cached<String>>,
}

/// The entries of `directory` in alphabetical order; none if it cannot be read.
fn paths_in(directory: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(".").join(directory)).into_iter().flatten().flatten();
    let mut paths: Vec<_> =
        entries.take(MOST_ENTRIES).map(|entry| directory.join(entry.file_name())).collect();
    paths.sort();
    paths
}

/// The title of a session, read without checking the session or loading its data.
fn read_title(argument: &str) -> String {
    #[derive(serde::Deserialize)]
    struct Session {
        #[serde(default)]
        title: String,
    }
    let file = Some(Path::new(argument)).filter(|path| path.is_file());
    let text = match file.and_then(|path| Source::read(path).ok()) {
        Some(source) => source.text,
        None => session::bundled_text(argument).unwrap_or_default().to_owned(),
    };
    ron::from_str::<Session>(&text).map(|session| session.title).unwrap_or_default()
}

impl Readers {
    fn title(&mut self, session: &str) -> String {
        let cached = self.titles.entry(session.to_owned()).or_default();
        cached.get(Stamp::of(Path::new(session)), || read_title(session)).clone()
    }

    /// None if there is no run in `directory`.
    fn run_in(&mut self, directory: PathBuf) -> Option<Entry> {
        let absolute = std::path::absolute(Path::new(".").join(&directory)).ok()?;
        let name = absolute.file_name()?.to_string_lossy().into_owned();
        let store = Store::new(directory.clone());
        let reader = self.runs.entry(directory).or_insert_with(|| RunReader::new(store.clone()));
        let overview = reader.overview().map_err(|error| error.diagnostic().clone()).transpose()?;
        let session = overview.as_ref().map(|run| run.session.clone()).unwrap_or_default();
        let title = self.title(&session);
        Some(Entry { name, title, session, store, overview: overview.map(Some) })
    }
}

impl Catalogue {
    /// `place` may be a project with a folder `runs`, a folder of runs, or a single run.
    pub fn new(place: PathBuf, also: Option<PathBuf>) -> Self {
        Self { place, also, readers: Arc::default() }
    }

    pub fn place(&self) -> PathBuf {
        std::path::absolute(Path::new(".").join(&self.place)).unwrap_or_default()
    }

    fn runs(&self, readers: &mut Readers) -> Vec<Entry> {
        // The directories within a run are its shards, and no runs of their own.
        if let Some(run) = readers.run_in(self.place.clone()) {
            return vec![run];
        }
        let neighbours = self.also.as_deref().and_then(Path::parent).map(paths_in);
        let directories =
            [paths_in(&self.place.join(RUNS)), paths_in(&self.place)].into_iter().chain(neighbours);
        let mut seen = HashSet::new();
        (directories.flatten())
            .filter(|path| path.is_dir() && path.canonicalize().is_ok_and(|path| seen.insert(path)))
            .filter_map(|path| readers.run_in(path))
            .collect()
    }

    /// The runs, then the session files and the bundled sessions that have none yet.
    pub fn entries(&self) -> Vec<Entry> {
        let readers = &mut *self.readers.lock().unwrap_or_else(PoisonError::into_inner);
        let mut entries = self.runs(readers);
        let is_folder_of_runs = self.place().ends_with(RUNS);
        let folder = if is_folder_of_runs { self.place.clone() } else { self.place.join(RUNS) };
        let files = paths_in(&self.place).into_iter().filter(|path| {
            path.extension().is_some_and(|end| end.eq_ignore_ascii_case("ron")) && path.is_file()
        });
        for path in files.chain(SESSIONS.iter().map(|(name, _)| PathBuf::from(name))) {
            let store = Store::new(folder.join(path.file_stem().unwrap_or_default()));
            let session = path.to_string_lossy().into_owned();
            match entries.iter_mut().find(|entry| entry.store == store) {
                // A run that was only stored, and never run here, is named after its session.
                Some(run) if run.session.is_empty() => {
                    run.title = readers.title(&session);
                    run.session = session;
                }
                Some(_) => {}
                None => {
                    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                    let title = readers.title(&session);
                    entries.push(Entry { name, session, title, store, overview: Ok(None) });
                }
            }
        }
        entries
    }
}
