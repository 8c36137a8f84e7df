//! `mellinfit export`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::setup::FitFlags;
use super::{Options, SessionArgument, fit, output, progress};
use crate::analysis::{self, Analysis};
use crate::error::{Error, Result};
use crate::export::{self, Contents, Folder};
use crate::predict::DEFAULT_TOLERANCE;
use crate::session::Existing;
use crate::text::Printable;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum What {
    /// Predictions, moments and the fit, as CSV and JSON
    Tables,
    /// The gluon, data over theory, convergence and correlations, as SVG
    Figures,
    /// One HTML file with the figures, the results and the session
    Report,
    /// The fit as an LHAPDF6 set
    Lhapdf,
    /// Each jet measurement as a PineAPPL grid
    Pineappl,
}

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// What to write
    #[arg(long, value_delimiter = ',', default_value = "tables,figures,report")]
    what: Vec<What>,
    /// The folder to write to [default: a new one in the run directory]
    #[arg(long, value_name = "FOLDER")]
    to: Option<PathBuf>,
    /// Let --to name a folder that has files, and replace those of the same names
    #[arg(long, requires = "to")]
    overwrite: bool,
    /// Compare the gluon with these bundled densities, or this LHAPDF set [default: the start]
    #[arg(long, value_name = "NAME")]
    reference: Option<String>,
    /// The name of the LHAPDF set [default: the session's]
    #[arg(long)]
    name: Option<String>,
    /// Give the LHAPDF set this many replicas in place of eigenvectors
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=9999))]
    replicas: Option<u32>,
    /// The random stream of the replicas [default: 1]
    #[arg(long, value_name = "N", requires = "replicas")]
    seed: Option<u64>,
    /// Fit the session's model variations too, for the outer band of the total error
    #[arg(long)]
    variations: bool,
    #[command(flatten)]
    flags: FitFlags,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        self.flags.apply(&mut session)?;
        let wants = |what| self.what.contains(&what);
        let has_free = !session.setup.model.free.is_empty();
        if wants(What::Pineappl) {
            super::require_jets(&session, "only jet measurements become grids")?;
        }
        if wants(What::Lhapdf) && !has_free {
            return Err(Error::bad_input(
                session.place("fit.free"),
                "a set is made from a fit, but no parameter is free",
                "free some with --free",
            ));
        }
        if (self.name.is_some() || self.replicas.is_some()) && !wants(What::Lhapdf) {
            return Err(Error::bad_input(
                "--what",
                "--name and --replicas are for an LHAPDF set",
                "add lhapdf to it",
            ));
        }
        if self.variations {
            analysis::require_variations(&session, &session.setup)?;
        }
        let existing = if self.overwrite { Existing::Overwrite } else { Existing::Keep };
        let chosen = self.to.as_ref().map(|path| Folder::at(path, existing)).transpose()?;
        let run = options.stored_run(&session)?;
        let (name, curves) = fit::reference(&session, self.reference.as_deref())?;
        let analysis = Analysis::new(&session, &session.setup, &run.sums)?;
        let fit = match analysis.fit() {
            _ if self.what.iter().all(|&what| what == What::Pineappl) => None,
            Ok(fit) => Some(fit.run()),
            Err(error) if has_free => return Err(error),
            // With nothing to fit, there is only no χ².
            Err(_) => None,
        };
        let mut report = fit.as_ref().map(|fit| analysis::report(&session, fit)).transpose()?;
        let varied = fit.as_ref().filter(|fit| self.variations && fit.has_converged());
        if let Some((fit, report)) = varied.zip(report.as_mut()) {
            fit::add_variations(&session, &run, fit, report)?;
        }
        let prediction = analysis.predict()?;
        progress::note_if_coarse(&session, &run);
        match &report {
            Some(report) => fit::print_warnings(&session, report),
            None => analysis::contour_warning(&session, &prediction, DEFAULT_TOLERANCE)
                .iter()
                .for_each(output::warn),
        }
        let folder =
            chosen.map_or_else(|| Folder::fresh(options.store(&session).directory()), Ok)?;
        let reference = (name.as_str(), &curves);
        let contents = Contents {
            session: &session,
            run: &run,
            prediction: &prediction,
            fit: report.as_ref(),
            reference,
        };
        if wants(What::Tables) {
            contents.write_tables(&folder)?;
        }
        if wants(What::Figures) {
            contents.write_figures(&folder)?;
        }
        if wants(What::Report) {
            contents.write_report(&folder)?;
        }
        if wants(What::Pineappl) {
            export::grids(&session, &run, &folder)?;
        }
        if let Some(fit) = fit.as_ref().filter(|fit| wants(What::Lhapdf) && fit.has_converged()) {
            let replicas = fit::replicas(fit, self.replicas, self.seed)?;
            replicas.iter().filter(|all| all.failed > 0).for_each(|all| {
                output::note(format_args!(
                    "note: {} replicas did not converge, and are left out",
                    all.failed
                ));
            });
            export::set(
                &session,
                fit,
                replicas.as_ref(),
                &export::file_stem(self.name.as_ref().unwrap_or(&session.name)),
                &folder,
            )?;
        }
        let path = folder.path().to_string_lossy();
        let files = folder.written();
        let listed = files
            .iter()
            .filter(|name| !name.ends_with(".dat"))
            .map(|name| format!("\n  {}", name.split_inclusive('/').next().unwrap_or(name)));
        options.print(
            || json!({"folder": path, "files": files}),
            || format!("Written to {}:{}", Printable(&path), listed.collect::<String>()),
        )?;
        report.map_or(Ok(()), |report| session.require_converged(report.outcome))
    }
}
