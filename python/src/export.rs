//! What the exports of predictions and of fits have in common.

use std::path::PathBuf;

use mellinfit::{Folder, Format};
use pyo3::prelude::*;

use crate::errors::Fault;
use crate::work::{Call, Shown};

const USUAL: [&str; 3] = ["tables", "figures", "report"];

/// The arguments of an export.
pub struct Export {
    folder: Folder,
    /// Each with its name.
    formats: Vec<(&'static str, Format)>,
}

impl Export {
    /// `what` is one name of a format or several, and `set_name` is that of an LHAPDF set.
    pub fn new(
        folder: PathBuf,
        what: Option<&Bound<PyAny>>,
        set_name: Option<String>,
        overwrite: bool,
    ) -> PyResult<Self> {
        let wanted: Vec<String> = match what {
            None => USUAL.map(String::from).into(),
            Some(what) => what.extract().map(|one| vec![one]).or_else(|_| what.extract())?,
        };
        if set_name.is_some() && !wanted.iter().any(|name| name == "lhapdf") {
            let cure = "add \"lhapdf\" to `what`";
            return Err(Fault::bad_input("name", "it is for an LHAPDF set", cure).into());
        }
        // Those that a session may refuse come first, so that a refusal comes early.
        let mut formats = vec![
            ("pineappl", Format::Pineappl),
            ("lhapdf", Format::Lhapdf { name: set_name }),
            ("tables", Format::Tables),
            ("figures", Format::Figures),
            ("report", Format::Report),
        ];
        let known: Vec<&str> = formats.iter().map(|(name, _)| *name).collect();
        if let Some(unknown) = wanted.iter().find(|name| !known.contains(&name.as_str())) {
            let cure = format!("choose from {known:?}");
            let problem = format!("there is no format {unknown:?}");
            return Err(Fault::bad_input("what", problem, &cure).into());
        }
        formats.retain(|(name, _)| wanted.iter().any(|other| other == name));
        let folder = if overwrite { Folder::overwriting(folder) } else { Folder::new(folder) };
        Ok(Self { folder: folder.map_err(Fault::from)?, formats })
    }

    /// Calls `write` for each format, and gives the paths of the files.
    pub fn write(
        self,
        py: Python,
        progress: Shown,
        write: impl Fn(&Format, &Folder) -> mellinfit::Result<()> + Send + 'static,
    ) -> PyResult<Vec<PathBuf>> {
        // Ctrl-C waits for the format that is being written, so that no file is left incomplete.
        Call { threads: None, progress: Some(progress), saves: true }.run(py, move |monitor| {
            for (done, (name, format)) in self.formats.iter().enumerate() {
                let share_done = done as f64 / self.formats.len() as f64;
                monitor.report(Some(share_done), format!("writing {name}"))?;
                write(format, &self.folder)?;
            }
            Ok(self.folder.files())
        })
    }
}
