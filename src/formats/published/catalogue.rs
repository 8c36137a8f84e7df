//! Finds the tables in a file, a folder or an archive, and tells the formats apart.

use std::path::Path;
use std::rc::Rc;

use super::remarks::{Choice, Message, Result};
use super::table::Table;
use super::{alpos, hepdata, hepdata_csv, namelist, nnpdf, xfitter, xfitter_correlations};
use crate::formats::archive::Archive;
use crate::formats::read_text;
use crate::text::Source;

const SUBMISSION: &str = "submission.yaml";

/// Reads a file that lies beside the one that names it.
type Neighbours = Rc<dyn Fn(&str) -> crate::error::Result<Source>>;

/// A table that can be chosen. One in a file of its own is read only if it is.
pub struct Entry {
    pub name: String,
    /// The stem of its file.
    pub stem: String,
    pub description: String,
    pub read: Box<dyn Fn() -> Result<Table>>,
}

impl Entry {
    fn of(table: Table) -> Self {
        let stem = stem(&table.file);
        Self {
            name: if table.name.is_empty() { stem.clone() } else { table.name.clone() },
            stem,
            description: table.caption.clone(),
            read: Box::new(move || Ok(table.clone())),
        }
    }
}

fn stem(file: &str) -> String {
    Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The tables in a file, in the folder of a submission, or in an archive of one.
pub fn entries(path: &Path) -> Result<Vec<Entry>> {
    if let Some(archive) = Archive::open(path)? {
        let names = archive.names().map(str::to_owned).collect();
        return collection(path, names, Rc::new(move |name| archive.text(name)));
    }
    if !path.is_dir() {
        return entries_in(&read_text(path)?, path);
    }
    let files =
        path.read_dir().into_iter().flatten().flatten().filter(|file| file.path().is_file());
    let names = files.map(|file| file.file_name().to_string_lossy().into_owned()).collect();
    collection(path, names, in_folder(path))
}

/// The tables in `source`, which is the text of the file at `path`.
pub fn entries_in(source: &Source, path: &Path) -> Result<Vec<Entry>> {
    parse(source, &in_folder(path.parent().unwrap_or(Path::new(""))))
}

fn in_folder(folder: &Path) -> Neighbours {
    let folder = folder.to_owned();
    Rc::new(move |name| read_text(&folder.join(name)))
}

/// The tables among the files `names` of a folder or an archive: those that its submissions list,
/// or else those in every file that looks like a table.
fn collection(path: &Path, mut names: Vec<String>, files: Neighbours) -> Result<Vec<Entry>> {
    let is_submission = |name: &String| Path::new(name).ends_with(SUBMISSION);
    let has_ending = |name: &String, endings: &[&str]| {
        Path::new(name)
            .extension()
            .is_some_and(|own| endings.iter().any(|known| own.eq_ignore_ascii_case(known)))
    };
    let is_hepdata = |name: &String| has_ending(name, &["csv", "yaml", "yml"]);
    if names.iter().any(is_submission) {
        names.retain(is_submission);
    } else if names.iter().any(is_hepdata) {
        names.retain(is_hepdata);
    } else {
        names.retain(|name| has_ending(name, &["dat"]));
    }
    if names.is_empty() {
        let problem = format!("it has no {SUBMISSION} and no tables");
        let cure = "download the record from HEPData as YAML or CSV, or name one file";
        return Err(Message::new(path.display(), problem, cure));
    }
    // Table2 comes before Table10.
    names.sort_by_key(|name| (name.len(), name.clone()));
    let mut entries = Vec::new();
    for name in names {
        let folder = name[..name.rfind('/').map_or(0, |slash| slash + 1)].to_owned();
        let all = Rc::clone(&files);
        let neighbours: Neighbours = Rc::new(move |name| all(&format!("{folder}{name}")));
        entries.extend(parse(&files(&name)?, &neighbours)?);
    }
    Ok(entries)
}

fn parse(source: &Source, neighbours: &Neighbours) -> Result<Vec<Entry>> {
    if namelist::is_in(source, xfitter::GROUP) {
        return Ok(vec![Entry::of(xfitter::parse(source)?)]);
    }
    if xfitter_correlations::is_in(source) {
        return Err(Message::asking(
            &source.name,
            "it holds only correlations",
            Choice::Correlations,
        ));
    }
    if alpos::is_in(source) {
        return Ok(vec![Entry::of(alpos::parse(source)?)]);
    }
    if nnpdf::has_values(source) {
        return Ok(vec![Entry::of(nnpdf::values(source)?)]);
    }
    if nnpdf::has_uncertainties(source) {
        return Err(Message::asking(&source.name, "it holds only errors", Choice::Errors));
    }
    let is_csv = source.text.lines().any(|line| line.trim_start().starts_with("#:"));
    let is_yaml = ["dependent_variables", "data_file"].iter().any(|key| source.text.contains(key));
    if is_csv || !is_yaml {
        return Ok(vec![Entry::of(hepdata_csv::parse(source)?)]);
    }
    let entry = |listed| match listed {
        hepdata::Listed::Here(table) => Entry::of(table),
        hepdata::Listed::InFile(file, heading) => {
            let neighbours = Rc::clone(neighbours);
            Entry {
                name: heading.name.clone(),
                stem: stem(&file),
                description: heading.caption.clone(),
                read: Box::new(move || {
                    Ok(hepdata::data_file(&neighbours(&file)?, heading.clone())?)
                }),
            }
        }
    };
    Ok(hepdata::listed(source)?.into_iter().map(entry).collect())
}
