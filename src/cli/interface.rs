//! `mellinfit` without a command.

use std::fs::File;
use std::io::{self, IsTerminal, stdin, stdout};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::{Options, RUNS, SessionArgument, fit, output, predict, progress};
use crate::engine::{Catalogue, Entry, Job, Request, RunOverview, Status, Subject};
use crate::error::{Diagnostic, Error, Result};
use crate::run::{Run, Store};
use crate::session::{Session, is_writable};
use crate::text::{Printable, Source, shell_word};
use crate::tui::{Appearance, Exit, Host, Interface, RunList};

/// What a detached run prints goes to this file in its directory.
const LOG: &str = "log.txt";
/// With more bins than this, their table would bury the fit.
const MOST_BINS_LISTED: usize = 200;

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    appearance: Appearance,
    /// Compare the fit with these bundled densities, or this LHAPDF set
    #[arg(long, value_name = "NAME")]
    reference: Option<String>,
}

impl Flags {
    /// `text` in the characters that the terminal has.
    pub fn transcribe(&self, text: &str) -> String {
        self.appearance.detected().transcribe(text)
    }

    fn add_reference(&self, session: &mut Session) -> Result<()> {
        if let Some(name) = &self.reference {
            fit::reference(session, Some(name))?;
            let named = session.named_densities(name, "--reference")?;
            session.reference = Some((named.provenance.name, named.densities));
        }
        Ok(())
    }
}

pub fn has_terminal() -> bool {
    stdin().is_terminal()
        && stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

pub fn execute(argument: &SessionArgument, flags: &Flags, options: &Options) -> Result<()> {
    let mut session = argument.load()?;
    let store = options.store(&session);
    if options.json || !has_terminal() {
        return headless(&session, &store, flags, options);
    }
    let subject = take_up(&mut session, &store)?;
    flags.add_reference(&mut session)?;
    Viewer::with(flags, options, |viewer, screen| screen.show(session, subject, store, viewer))
}

/// Opens the interface on the work of other processes.
pub fn watch(
    mut session: Session,
    store: Store,
    overview: RunOverview,
    flags: &Flags,
    options: &Options,
) -> Result<()> {
    let subject = attach(&session, &store, overview)?;
    flags.add_reference(&mut session)?;
    Viewer::with(flags, options, |viewer, screen| screen.show(session, subject, store, viewer))
}

/// Starts or resumes the run in `store`, or attaches to it if other processes are at work on it.
fn take_up(session: &mut Session, store: &Store) -> Result<Subject> {
    let is_busy = |overview: &RunOverview| {
        !overview.shards.is_empty() && overview.progress.state.is_active()
            || store.is_locked() == Some(true)
    };
    if let Some(overview) = RunOverview::take(store).ok().flatten().filter(is_busy) {
        return attach(session, store, overview);
    }
    let job = Job::open(session, store, Request::default())?;
    session.warnings.splice(0..0, job.damage.clone());
    Ok(Subject::Live(job))
}

fn attach(session: &Session, store: &Store, overview: RunOverview) -> Result<Subject> {
    session.require_measurements()?;
    if let Some(loaded) = overview.stores.iter().find_map(|store| store.load().ok()?) {
        crate::analysis::require_same_physics(session, &loaded.run, store.directory().display())?;
    }
    Ok(Subject::Attached(store.clone(), overview))
}

/// Saves `altered`, which was made from `original`, and gives it with the place for its run. That is
/// beside the `earlier` run, or in the usual folder if nothing can be written there.
fn save_beside(altered: &Session, original: &Session, earlier: &Store) -> Result<(Session, Store)> {
    let directory = earlier.directory();
    let beside = directory.file_name().and(directory.parent());
    let folder = beside.filter(|folder| is_writable(folder)).unwrap_or(Path::new(RUNS));
    let store = |session: &Session| Store::new(folder.join(&session.name));
    let is_usable = |session: &Session| {
        crate::analysis::stored_run(session, &store(session)).is_ok_and(|stored| {
            stored.is_none_or(|stored| stored.run.origin.session_seed == session.seed)
        })
    };
    let saved = altered.save_after(original, is_usable)?;
    let store = store(&saved);
    Ok((saved, store))
}

/// The file that the run was last started with, or else the text that it holds.
pub fn session_of(overview: &RunOverview, directory: &Path) -> Result<Session> {
    Session::load(overview.session.as_ref()).or_else(|error| {
        let Some(loaded) = overview.stores.iter().find_map(|store| store.load().ok()?) else {
            return Err(error);
        };
        let name = format!("the session stored in {}", directory.display());
        Session::parse(
            Source::new(name, &loaded.run.origin.session),
            directory,
            Some(Path::new("")),
        )
        .map_err(|error| {
            let cure = "name the session file, and the run with --dir";
            Error::bad_input(&error.diagnostic().place, &error.diagnostic().problem, cure)
        })
    })
}

/// The session of an entry in the list of runs, and what there is to show of it.
fn open(entry: &Entry) -> Result<(Session, Subject)> {
    let store = &entry.store;
    let Some(mut overview) = RunOverview::take(store)? else {
        let mut session = Session::load(entry.session.as_ref())?;
        return take_up(&mut session, store).map(|subject| (session, subject));
    };
    overview.session.clone_from(&entry.session);
    let mut session = session_of(&overview, store.directory())?;
    // A look at a cluster's run must not start it on this machine. A run whose session file is gone,
    // or that is another user's, can only be looked at.
    let is_ours = overview.shards.is_empty() && session.argument == entry.session;
    let subject = match is_ours.then(|| take_up(&mut session, store)) {
        Some(Ok(subject)) => subject,
        Some(Err(_)) | None => attach(&session, store, overview)?,
    };
    Ok((session, subject))
}

/// Opens sessions and lists of runs in the interface, one on top of the other.
pub struct Viewer<'a> {
    flags: &'a Flags,
    options: &'a Options,
    /// What there is to say of the runs that were left, once the terminal is restored.
    notes: Vec<String>,
}

impl<'a> Viewer<'a> {
    /// Takes the terminal for as long as `work` lasts.
    pub fn with(
        flags: &'a Flags,
        options: &'a Options,
        work: impl FnOnce(&mut Self, &mut Interface) -> Result<()>,
    ) -> Result<()> {
        let mut viewer = Self { flags, options, notes: Vec::new() };
        let outcome = work(&mut viewer, &mut Interface::open(flags.appearance)?);
        viewer.notes.iter().for_each(|note| output::note(flags.transcribe(note)));
        outcome
    }

    /// Shows the list of runs, and each that is chosen from it. `beneath` is the run of the session
    /// that the list was opened from; choosing that goes back to it.
    pub fn browse(
        &mut self,
        screen: &mut Interface,
        catalogue: Catalogue,
        beneath: Option<&Store>,
    ) -> Result<()> {
        let place = |store: &Store| std::path::absolute(store.directory()).ok();
        let mut list = RunList::new(catalogue, beneath.is_some());
        while let Some(entry) = screen.choose(&mut list)? {
            if beneath.is_some_and(|store| place(store) == place(&entry.store)) {
                break;
            }
            let known_notes = self.notes.len();
            let shown = open(&entry).and_then(|(mut session, subject)| {
                self.flags.add_reference(&mut session)?;
                screen.show(session, subject, entry.store.clone(), self)
            });
            list.notice = match shown {
                Ok(()) => self.notes[known_notes..].last().cloned().map(Ok),
                Err(error) => {
                    self.notes.push(format!("error: {}", super::flags::named(&error)));
                    let Diagnostic { place, problem, cure } = super::flags::named(&error);
                    Some(Err(format!("{place}: {problem}; {cure}")))
                }
            };
        }
        Ok(())
    }
}

impl Host for Viewer<'_> {
    fn list_runs(&mut self, screen: &mut Interface, beneath: &Store) -> Result<()> {
        let catalogue = Catalogue::new(PathBuf::new(), Some(beneath.directory().to_owned()));
        self.browse(screen, catalogue, Some(beneath))
    }

    fn take_up_altered(
        &mut self,
        altered: &Session,
        original: &Session,
        earlier: &Store,
    ) -> Result<(Session, Subject, Store)> {
        let (mut session, store) = save_beside(altered, original, earlier)?;
        let subject = take_up(&mut session, &store)?;
        let mut command = format!("mellinfit {}", shell_word(&session.argument));
        if store.directory() != Path::new(RUNS).join(&session.name) {
            command += &format!(" --dir {}", shell_word(&store.directory().to_string_lossy()));
        }
        let note = format!("The changed session opens with: {}", Printable(&command));
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
        Ok((session, subject, store))
    }

    fn leave(&mut self, session: &Session, store: &Store, run: &Run, exit: Exit) -> Result<()> {
        if exit == Exit::Detach && !run.goal.is_reached(run) {
            hand_over(session, store, run, self.options).map_err(|error| {
                let problem = format!("cannot go on in the background: {error}");
                let cure = "the run is saved; go on with `mellinfit run`";
                Error::failed(store.directory().display(), problem, cure)
            })?;
            let directory = shell_word(&store.directory().to_string_lossy());
            self.notes
                .push(format!("The run goes on. Watch it with: mellinfit attach {directory}"));
        } else if run.events > 0 {
            self.notes.push(progress::summary(run, store));
        }
        Ok(())
    }
}

/// Starts `mellinfit run` in a process group of its own, where the terminal's signals do not reach
/// it, and waits until it has taken the run over.
fn hand_over(session: &Session, store: &Store, run: &Run, options: &Options) -> io::Result<()> {
    let log = File::options().create(true).append(true).open(store.directory().join(LOG))?;
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("run").arg("--dir").arg(std::path::absolute(store.directory())?);
    command.args(run.goal.precision.map(|precision| format!("--precision={precision}")));
    command.args(options.threads.map(|threads| format!("--threads={threads}")));
    command.arg(session.absolute_argument());
    let mut child = command
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log)
        .process_group(0)
        .spawn()?;
    for _ in 0..500 {
        match child.try_wait()? {
            Some(status) if !status.success() => {
                return Err(io::Error::other(format!("see {LOG}")));
            }
            None if Status::recorded(store).is_none_or(|status| status.pid != child.id()) => {
                std::thread::sleep(Duration::from_millis(20));
            }
            _ => break,
        }
    }
    Ok(())
}

/// The interface's job: the run, its cross sections, and the fit if the session has one.
fn headless(session: &Session, store: &Store, flags: &Flags, options: &Options) -> Result<()> {
    let has_fit = !session.setup.model.free.is_empty();
    if has_fit {
        fit::check(session)?;
    }
    let run = progress::compute(session, store, Request::default())?;
    if !has_fit {
        return predict::show(session, &run, options, &predict::Extras::default());
    }
    if !options.json && session.bin_count() <= MOST_BINS_LISTED {
        predict::show(session, &run, options, &predict::Extras::default())?;
        output::print("")?;
    }
    let mut extras = fit::Extras::default();
    extras.reference.clone_from(&flags.reference);
    fit::show(session, &run, &extras, options)
}
