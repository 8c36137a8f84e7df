//! A session with another cut, radius or bin edge, and its file beside the session's own.
//!
//! Jet data were measured with the cuts and in the bins that the session had. So a changed jet
//! measurement loses its table, and lists its bins instead.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::draft::Draft;
use super::settings::{Setting, SettingValue, limit_label};
use super::{Existing, Session};
use crate::error::{Error, Result};
use crate::fit::Setup;
use crate::jets::JetBin;
use crate::numerics::interval::Interval;
use crate::partonic::Variable;
use crate::text::Printable;

/// What a changed session's name adds to the original's is cut off after so many characters.
const LONGEST_SUFFIX: usize = 48;
/// So many names are tried, if other sessions or runs have the first.
const MOST_NAMES: usize = 100;

/// One change to one measurement.
#[derive(Clone, Debug, PartialEq)]
pub enum Alteration {
    Set(&'static Setting, SettingValue),
    /// Moves an edge in all bins that have it. A bin that it shrinks to nothing is dropped.
    MoveEdge {
        variable: Variable,
        from: f64,
        to: f64,
    },
}

/// The alterations that make a new session, each with the index of its measurement.
pub type Alterations = Vec<(usize, Alteration)>;

/// `bin` with its edge in `variable` moved. None if nothing is left of it.
fn with_edge(bin: &JetBin, variable: &Variable, from: f64, to: f64) -> Option<JetBin> {
    let moved = |edge: f64| if limit_label(edge) == limit_label(from) { to } else { edge };
    let ranges = bin
        .limits()
        .map(|(own, range)| (own.clone(), if own == variable { range.map(moved) } else { range }));
    Some(JetBin::new(ranges)).filter(|bin| bin.range(variable).width() != 0.0)
}

/// Whether files can be made in `directory`.
pub fn is_writable(directory: &Path) -> bool {
    tempfile::tempfile_in(Path::new(".").join(directory)).is_ok()
}

impl Session {
    fn alter(&self, draft: &mut Draft, number: usize, alteration: &Alteration) -> Result<()> {
        let measurement = &self.measurements[number];
        let bins = self.process(number).map(|process| process.bins.as_slice());
        match alteration {
            Alteration::Set(setting, value) => {
                let text = match value {
                    SettingValue::Number(value) => format!("{value:?}"),
                    SettingValue::Range(Interval { min, max }) => format!("({min:?}, {max:?})"),
                };
                draft.set(&format!("measurements[{number}].{}", setting.field), &text)?;
                let of_table = bins.filter(|_| measurement.data.is_some());
                of_table.map_or(Ok(()), |bins| draft.set_bins(number, measurement, bins))
            }
            Alteration::MoveEdge { variable, from, to } => {
                let edges: Vec<_> =
                    self.edges(number, variable).into_iter().map(limit_label).collect();
                if !edges.contains(&limit_label(*from)) {
                    return Err(Error::bad_input(
                        self.place(&format!("measurements[{number}].bins")),
                        format!("no bin has an edge at {} = {}", variable.name, limit_label(*from)),
                        format!("the edges are {}", edges.join(", ")),
                    ));
                }
                let moved = |bin| with_edge(bin, variable, *from, *to);
                let bins: Vec<_> = bins.unwrap_or_default().iter().filter_map(moved).collect();
                draft.set_bins(number, measurement, &bins)
            }
        }
    }

    /// This session with `setup` and with these `alterations`, checked as a file would be. Bins that
    /// `setup` excludes stay excluded. If no data are left, nothing is free.
    pub fn altered(&self, setup: &Setup, alterations: &[(usize, Alteration)]) -> Result<Self> {
        let parse = |draft: &Draft| {
            draft.parse(Path::new(&self.argument), self.written.directory.as_deref())
        };
        // The file numbers the bins that it excludes, and those numbers may change.
        let text = self.text_for(&Setup { excluded: BTreeSet::new(), ..setup.clone() });
        let mut draft = Draft::new(&self.written.source.name, &text)?;
        for (number, alteration) in alterations {
            self.alter(&mut draft, *number, alteration)?;
        }
        let altered = parse(&draft)?;

        let mut carried = altered.setup.clone();
        let counterparts = self.counterparts(&altered);
        for (old, new) in self.measurements.iter().zip(&altered.measurements) {
            let is_whole = old.bins.clone().all(|bin| setup.excluded.contains(&bin));
            let was_excluded = |&bin: &usize| {
                is_whole || counterparts[bin].is_some_and(|old| setup.excluded.contains(&old))
            };
            if new.data.is_some() {
                carried.excluded.extend(new.bins.clone().filter(was_excluded));
            }
        }
        if altered.tables().is_empty() {
            carried.model.free.clear();
            carried.variations.clear();
        }
        let altered = parse(&Draft::new(&self.written.source.name, &altered.text_for(&carried))?)?;
        Ok(Self { reference: self.reference.clone(), ..altered })
    }

    /// For each bin of `altered`, the bin of this session that it stands for. A bin with a moved edge
    /// has one, but a merged bin or a further point has none.
    pub fn counterparts(&self, altered: &Self) -> Vec<Option<usize>> {
        let mut all = Vec::new();
        for (old, new) in self.measurements.iter().zip(&altered.measurements) {
            if old.bins.len() == new.bins.len() {
                all.extend(old.bins.clone().map(Some));
                continue;
            }
            let same = |bin| old.binning.bins().iter().position(|other| other == bin);
            all.extend(new.binning.bins().iter().map(|bin| Some(old.bins.start + same(bin)?)));
        }
        all
    }

    /// The names of the measurements that have data here, and none in `altered`.
    pub fn lost_data(&self, altered: &Self) -> Vec<&str> {
        let pairs = self.measurements.iter().zip(&altered.measurements);
        let lost = pairs.filter(|(old, new)| old.data.is_some() && new.data.is_none());
        lost.map(|(old, _)| old.name.as_str()).collect()
    }

    /// Whether `other` has the same measurements, with the same cuts and bins.
    pub fn has_cuts_of(&self, other: &Self) -> bool {
        self.measurements.len() == other.measurements.len()
            && self.physics.measurements == other.physics.measurements
            && self.differences(other).is_empty()
    }

    /// The name of `original`, followed by what is different here, as in `h1-dijets-radius0.7`.
    fn name_after(&self, original: &Self) -> String {
        let mut parts = Vec::new();
        for difference in original.differences(self) {
            let value = match difference.new.as_str() {
                "none" => format!("-not{}", difference.old),
                new => new.to_owned(),
            };
            let part = format!("-{}{value}", difference.name.replace(' ', "-"))
                .replace(", ", "_")
                .replace(' ', "");
            if !parts.contains(&part) {
                parts.push(part);
            }
        }
        let suffix = parts.concat();
        format!("{}{}", original.name, suffix.chars().take(LONGEST_SUFFIX).collect::<String>())
    }

    /// The text of the file for this session, which was made from `original`.
    fn draft_after(&self, original: &Self, path: &Path) -> Result<Draft> {
        let change = original.describe(&original.differences(self));
        // A note from an earlier change gives way to one that sums all changes up.
        let text = &self.written.source.text;
        let own = original.written.source.text.lines().take_while(|line| line.starts_with("//"));
        let comments: String = own.map(|line| format!("{line}\n")).collect();
        let body: String =
            text.split_inclusive('\n').skip_while(|line| line.starts_with("//")).collect();
        let mut note = format!("// {}, with {}.\n", Printable(&original.name), Printable(&change));
        for name in original.lost_data(self) {
            note += &format!(
                "// The data of {} do not apply to that, and are left out.\n",
                Printable(name)
            );
        }
        let mut draft = Draft::new(&path.to_string_lossy(), &format!("{note}{comments}{body}"))?;
        draft.set("title", &format!("{:?}", format!("{change}: {}", original.caption())))?;
        // Runs with one seed would be correlated, and the error of their ratio would not be known.
        let name = path.file_name().unwrap_or_default();
        draft.set("run.seed", &crc32fast::hash(name.as_encoded_bytes()).to_string())?;
        Ok(draft)
    }

    /// Saves this session, which was made from `original`, under a name that tells the difference, and
    /// gives it as it loads from there. The file goes beside the original's, or else into the working
    /// directory. No file is replaced: one that holds this very session is used again. `is_usable` may
    /// refuse a name, as when another run has it.
    pub fn save_after(&self, original: &Self, is_usable: impl Fn(&Self) -> bool) -> Result<Self> {
        let own_directory = self.written.directory.clone().unwrap_or_default();
        let is_at_home = is_writable(&own_directory);
        let directory = if is_at_home { own_directory.clone() } else { PathBuf::new() };
        let name = self.name_after(original);
        for number in 1..=MOST_NAMES {
            let suffix = if number == 1 { String::new() } else { format!("_{number}") };
            let path = directory.join(format!("{name}{suffix}.ron"));
            let mut draft = self.draft_after(original, &path)?;
            if !is_at_home {
                draft.anchor_paths(&own_directory, self.measurements.len())?;
            }
            let session = draft.parse(&path, Some(&directory))?;
            let is_same = |found: &Self| {
                found.has_cuts_of(&session)
                    && found.setup == session.setup
                    && found.lost_data(&session).is_empty()
            };
            let is_new = path.symlink_metadata().is_err();
            let candidate =
                if is_new { Some(session) } else { Self::load(&path).ok().filter(is_same) };
            if let Some(session) = candidate.filter(&is_usable) {
                if is_new {
                    session.save(&session.setup, &path, Existing::Keep)?;
                }
                return Ok(Self { reference: self.reference.clone(), ..session });
            }
        }
        Err(Error::failed(
            directory.join(&name).display(),
            format!("{MOST_NAMES} other sessions or runs are called {name}"),
            "remove some of them",
        ))
    }
}
