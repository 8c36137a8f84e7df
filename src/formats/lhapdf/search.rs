//! Finding a set: by its path, in an archive, or by its name where LHAPDF keeps its sets.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::formats::archive::Archive;
use crate::formats::read_text;
use crate::text::Source;

/// The second is the name that LHAPDF 5 used.
const PATH_VARIABLES: [&str; 2] = ["LHAPDF_DATA_PATH", "LHAPATH"];
const USUAL_PREFIXES: [&str; 4] = ["/usr/local", "/usr", "/opt/homebrew", "/opt/local"];

/// Where a set's files are.
#[derive(Clone, Debug)]
pub struct Location {
    /// The path of the `.info` file, on the disk or in the archive.
    info: PathBuf,
    archive: Option<Arc<Archive>>,
}

impl Location {
    pub fn set_name(&self) -> String {
        self.info.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn member_path(&self, member: usize) -> PathBuf {
        self.info.with_file_name(format!("{}_{member:04}.dat", self.set_name()))
    }

    fn text(&self, path: &Path) -> Result<Source> {
        match &self.archive {
            Some(archive) => archive.text(&path.to_string_lossy()),
            None => read_text(path),
        }
    }

    pub fn info(&self) -> Result<Source> {
        self.text(&self.info)
    }

    pub fn member(&self, member: usize) -> Result<Source> {
        self.text(&self.member_path(member))
    }

    pub fn has_member(&self, member: usize) -> bool {
        let path = self.member_path(member);
        match &self.archive {
            Some(archive) => archive.bytes(&path.to_string_lossy()).is_some(),
            None => path.is_file(),
        }
    }

    /// The set whose `.info` file, folder or archive `path` is.
    fn at(path: &Path) -> Result<Option<Self>> {
        if let Some(info) = info_on_disk(path) {
            return Ok(Some(Self { info, archive: None }));
        }
        let Some(archive) = Archive::open(path)? else { return Ok(None) };
        let infos: Vec<&Path> =
            archive.names().map(Path::new).filter(|name| is_info(name)).collect();
        let [info] = infos[..] else {
            return Err(Error::bad_input(
                path.display(),
                format!("the archive holds {} .info files, and a set has one", infos.len()),
                "give the archive of one set, or unpack this one and give a set's folder",
            ));
        };
        Ok(Some(Self { info: info.to_owned(), archive: Some(Arc::new(archive)) }))
    }
}

fn is_info(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "info")
}

/// The `.info` file that `path` is, or that belongs to the folder `path`.
fn info_on_disk(path: &Path) -> Option<PathBuf> {
    if is_info(path) && path.is_file() {
        return Some(path.to_owned());
    }
    let inside = path.read_dir().ok()?.flatten().map(|entry| entry.path());
    let mut infos: Vec<_> = inside.filter(|path| is_info(path) && path.is_file()).collect();
    let named_as_folder = infos.iter().position(|info| info.file_stem() == path.file_name());
    // The folder may have been renamed.
    let only_one = (infos.len() == 1).then_some(0);
    named_as_folder.or(only_one).map(|index| infos.swap_remove(index))
}

/// The paths and members that `name` may mean: a whole set, `SET/3`, or the file `SET_0003.dat`.
fn readings(name: &str) -> impl Iterator<Item = (String, usize)> {
    let numbered = |(set, number): (&str, &str)| Some((set.to_owned(), number.parse().ok()?));
    let whole = (name.to_owned(), 0);
    let with_member = name.rsplit_once('/').and_then(numbered);
    let member_file = name
        .strip_suffix(".dat")
        .and_then(|stem| numbered(stem.rsplit_once('_')?))
        .map(|(stem, member)| (stem + ".info", member));
    [whole].into_iter().chain(with_member).chain(member_file)
}

/// The folders that LHAPDF would search: those that the environment names, and then the one of its
/// installation, unless the environment's list ends with `::`.
fn data_folders() -> Vec<PathBuf> {
    let lists: Vec<_> = PATH_VARIABLES.iter().filter_map(env::var_os).collect();
    let mut folders: Vec<PathBuf> = lists.iter().flat_map(env::split_paths).collect();
    folders.retain(|folder| !folder.as_os_str().is_empty());
    if !lists.first().is_some_and(|list| list.as_encoded_bytes().ends_with(b"::")) {
        folders.extend(install_prefixes().map(|prefix| prefix.join("share/LHAPDF")));
    }
    folders
}

/// Where LHAPDF may be installed, the likeliest place first.
fn install_prefixes() -> impl Iterator<Item = PathBuf> {
    let programs = env::var_os("PATH").unwrap_or_default();
    let of_its_program = env::split_paths(&programs)
        .find_map(|folder| folder.join("lhapdf-config").canonicalize().ok())
        .and_then(|program| Some(program.parent()?.parent()?.to_owned()));
    let of_environments = ["CONDA_PREFIX", "VIRTUAL_ENV"].into_iter().filter_map(env::var_os);
    of_its_program
        .into_iter()
        .chain(of_environments.map(PathBuf::from))
        .chain(env::home_dir().map(|home| home.join(".local")))
        .chain(USUAL_PREFIXES.map(PathBuf::from))
}

/// The set and the member that `name` means. `directory` is searched first.
pub fn locate(name: &str, directory: &Path) -> Result<Option<(Location, usize)>> {
    for folder in [directory.to_owned()].into_iter().chain(data_folders()) {
        for (path, member) in readings(name) {
            if let Some(location) = Location::at(&folder.join(path))? {
                return Ok(Some((location, member)));
            }
        }
    }
    Ok(None)
}

/// The first `lhapdf.conf` in LHAPDF's folders, or else the one beside the set's folder.
pub fn configuration(set: &Location) -> Option<PathBuf> {
    let beside = set.info.parent().and_then(Path::parent).filter(|_| set.archive.is_none());
    let folders = data_folders().into_iter().chain(beside.map(Path::to_owned));
    folders.map(|folder| folder.join("lhapdf.conf")).find(|path| path.is_file())
}

/// The error for a set that has not been found. `more` is added to the cure.
pub fn missing(name: &str, place: &str, more: &str) -> Error {
    let variable = PATH_VARIABLES[0];
    let searched = match env::var(variable) {
        Ok(list) => format!("{variable} is {list}"),
        Err(_) => format!("{variable} is not set"),
    };
    let cure = format!("give the path of the set's folder, or its name in {variable}; {more}");
    Error::bad_input(place, format!("there are no densities `{name}` ({searched})"), cure)
}
