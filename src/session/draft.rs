//! The text of a session while single fields of it are rewritten. All else stays, comments too.

use std::path::Path;

use super::lines::{Lines, tokens};
use super::{Measurement, Session};
use crate::data::DataTable;
use crate::error::Result;
use crate::jets::JetBin;
use crate::text::Source;

/// The fields of a measurement that may name files.
const FILE_FIELDS: [&str; 5] = ["bins", "file", "files", "data", "normalised_to"];

pub struct Draft {
    source: Source,
    lines: Lines,
}

impl Draft {
    /// `name` is what messages call it.
    pub fn new(name: &str, text: &str) -> Result<Self> {
        let source = Source::new(name, text);
        Ok(Self { lines: Lines::new(&source)?, source })
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    fn replace(&mut self, range: std::ops::Range<usize>, new: &str) -> Result<()> {
        let mut text = self.source.text.clone();
        text.replace_range(range, new);
        *self = Self::new(&self.source.name, &text)?;
        Ok(())
    }

    /// Gives the field at `path`, such as `measurements[0].jet_cuts.pt`, this `value`. A field that is
    /// left out is added, together with the groups around it.
    pub fn set(&mut self, path: &str, value: &str) -> Result<()> {
        if let Some(range) = self.lines.value(path) {
            return self.replace(range, value);
        }
        let Some((group, name)) = path.rsplit_once('.') else {
            let text = self.lines.with_fields(self.text(), &[(path, value.to_owned())]);
            return self.replace(0..self.text().len(), &text);
        };
        if let Some(bins) = self.lines.value(&format!("{group}.bins")) {
            return self.replace(bins.end..bins.end, &format!(",\n            {name}: {value}"));
        }
        let Some(range) = self.lines.value(group) else {
            return self.set(group, &format!("({name}: {value})"));
        };
        // The new field goes first in the innermost bracket, as in `Some(Kt(`.
        let all = || tokens(&self.text()[range.clone()]);
        let head = all().take_while(|(_, token)| !matches!(*token, ":" | ")"));
        let opening = head.filter(|(_, token)| *token == "(").last().map_or(0, |(at, _)| at + 1);
        let separator = if all().any(|(_, token)| token == ":") { ", " } else { "" };
        let at = range.start + opening;
        self.replace(at..at, &format!("{name}: {value}{separator}"))
    }

    /// Lists `bins` for `measurement`, which has this `number`, in place of its bins or its table.
    pub fn set_bins(
        &mut self,
        number: usize,
        measurement: &Measurement,
        bins: &[JetBin],
    ) -> Result<()> {
        let line = |bin: &JetBin| {
            let ranges = bin.limits().map(|(variable, range)| {
                format!("{}: ({}, {})", variable.name, range.min, range.max)
            });
            format!("                ({}),\n", ranges.collect::<Vec<_>>().join(", "))
        };
        let field = |name| format!("measurements[{number}].{name}");
        // A table may have given the measurement these two.
        if measurement.normalisation.is_some() {
            self.set(&field("normalised"), "true")?;
        }
        self.set(&field("name"), &format!("{:?}", measurement.name))?;
        let list = format!("List([\n{}            ])", bins.iter().map(line).collect::<String>());
        self.set(&field("bins"), &list)
    }

    /// Makes the paths absolute that are relative to `directory`, so that the text can be saved
    /// elsewhere. The session has this `count` of measurements.
    pub fn anchor_paths(&mut self, directory: &Path, count: usize) -> Result<()> {
        let of_measurements = (0..count)
            .flat_map(|number| FILE_FIELDS.map(|field| format!("measurements[{number}].{field}")));
        for path in of_measurements.chain(["densities".to_owned()]) {
            let Some(range) = self.lines.value(&path) else { continue };
            let value = self.text()[range.clone()].to_owned();
            if value.starts_with("Builtin") {
                continue;
            }
            let anchored = |token: &str| {
                let name: String = ron::from_str(token).ok()?;
                let path = std::path::absolute(directory.join(&name)).ok()?;
                // A set may have the number of a member after its own path.
                let is_member = name.contains('/') && path.parent().is_some_and(Path::exists);
                let is_file = !DataTable::is_bundled(&name) && (path.exists() || is_member);
                is_file.then(|| format!("{:?}", path.to_string_lossy()))
            };
            let pieces = tokens(&value).map(|(_, token)| anchored(token).unwrap_or(token.into()));
            self.replace(range, &pieces.collect::<String>())?;
        }
        Ok(())
    }

    /// Checks it as the session that `argument` names, with its files in `directory`.
    pub fn parse(&self, argument: &Path, directory: Option<&Path>) -> Result<Session> {
        Session::parse(self.source.clone(), argument, directory)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_set_wherever_they_are_missing() {
        let text = "Session(m: [J(a: Some(K(/* ( */ r: 1)), o: D(), bins: L([]), // kept\n)])";
        let mut draft = Draft::new("s", text).unwrap();
        for (path, value) in
            [("m[0].a.r", "-2.5"), ("m[0].a.s", "3"), ("m[0].o.t", "4"), ("m[0].c.u", "(5, inf)")]
        {
            draft.set(path, value).unwrap();
        }
        draft.set("run.seed", "6").unwrap();
        assert_eq!(
            draft.text(),
            "Session(\n    run: (seed: 6),m: [J(a: Some(K(s: 3, /* ( */ r: -2.5)), o: D(t: 4), \
             bins: L([]),\n            c: (u: (5, inf)), // kept\n)])\n"
        );
    }

    #[test]
    fn a_session_with_anchored_paths_loads_from_elsewhere() {
        let (session, _) = crate::testing::fixture();
        let mut draft = Draft::new("s", &session.written.source.text).unwrap();
        let parsed = |draft: &Draft| draft.parse("s.ron".as_ref(), Some("elsewhere".as_ref()));
        assert!(parsed(&draft).is_err());
        draft.anchor_paths(session.written.directory.as_ref().unwrap(), 1).unwrap();
        assert_eq!(parsed(&draft).unwrap().physics, session.physics);
    }
}
