//! Long calls. Their work is done by threads that never touch the interpreter. The caller's thread
//! waits without the interpreter's lock, and takes it now and then to show progress and see Ctrl-C.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::errors::{Fault, caught};

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// After Ctrl-C, work with nothing to save gets this long to stop. Then it is left to end by itself.
const PATIENCE: Duration = Duration::from_millis(500);
/// That of a program's main thread.
const STACK_BYTES: usize = 8 << 20;

/// The argument `progress`: True, False or a function.
pub enum Shown {
    Default,
    As(Py<PyAny>),
}

impl<'py> FromPyObject<'_, 'py> for Shown {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self::As(object.to_owned().unbind()))
    }
}

/// Through this, the work tells how far it has come, and learns whether to stop.
#[derive(Default)]
pub struct Monitor {
    is_interrupted: AtomicBool,
    /// The share that is done and a description, until they are shown.
    news: Mutex<Option<(Option<f64>, String)>>,
}

impl Monitor {
    /// The `watch` of the library's runs and fits.
    pub fn watch(&self, progress: &mellinfit::Progress) -> ControlFlow<()> {
        match self.report(progress.share_done, progress.description.clone()) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    }

    /// Fails if the work is to stop.
    pub fn report(&self, share_done: Option<f64>, description: String) -> Result<(), Fault> {
        if self.is_interrupted.load(Ordering::Relaxed) {
            return Err(Fault::Failed(format!("stopped at: {description}")));
        }
        *self.news.lock().unwrap_or_else(PoisonError::into_inner) = Some((share_done, description));
        Ok(())
    }

    fn take_news(&self) -> Option<(Option<f64>, String)> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

/// How a long call is done.
pub struct Call {
    /// None for every core, or as many as `RAYON_NUM_THREADS` says.
    pub threads: Option<usize>,
    /// None for work that reports nothing.
    pub progress: Option<Shown>,
    /// Whether the work saves something when it is stopped. Only a second Ctrl-C does not wait for that.
    pub saves: bool,
}

impl Call {
    /// For work that needs one thread, and reports its progress.
    pub fn serial(progress: Shown) -> Self {
        Self { threads: Some(1), progress: Some(progress), saves: false }
    }

    pub fn run<T: Send + 'static>(
        self,
        py: Python,
        work: impl FnOnce(&Monitor) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let display = self.progress.map(|shown| display(py, shown)).transpose()?;
        // Each call has a pool of its own. The threads of a lasting one would be missing in a child
        // process after a fork, as `multiprocessing` makes them, and its calls would never end.
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.unwrap_or(0))
            .stack_size(STACK_BYTES)
            .build()
            .map_err(|error| Fault::Failed(format!("cannot start threads: {error}")))?;
        let monitor = Arc::new(Monitor::default());
        let (sender, mut receiver) = mpsc::channel();
        let own = monitor.clone();
        pool.spawn(move || drop(sender.send(caught(|| work(&own)))));

        let outcome = loop {
            if let Some(result) = poll(py, &mut receiver) {
                break result.map_err(PyErr::from);
            }
            let attended =
                py.check_signals().and_then(|()| match (&display, monitor.take_news()) {
                    (Some(display), Some(news)) => display.call_method1("show", news).map(drop),
                    _ => Ok(()),
                });
            if let Err(interruption) = attended {
                monitor.is_interrupted.store(true, Ordering::Relaxed);
                break Err(after_stopping(py, &mut receiver, self.saves, interruption));
            }
        };
        let closed = display.map(|display| display.call_method0("close")).transpose();
        outcome.and_then(|value| closed.map(|_| value))
    }
}

/// Does `work` that is usually quick, needs one thread and reports nothing.
pub fn wait_for<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    Call { threads: Some(1), progress: None, saves: false }.run(py, |_| work())
}

fn display(py: Python, shown: Shown) -> PyResult<Bound<PyAny>> {
    let class = py.import("mellinfit._progress")?.getattr("Display")?;
    match shown {
        Shown::Default => class.call1((true,)),
        Shown::As(choice) => class.call1((choice,)),
    }
}

/// The work's result, if it comes soon.
fn poll<T: Send>(
    py: Python,
    receiver: &mut Receiver<Result<T, Fault>>,
) -> Option<Result<T, Fault>> {
    match py.detach(move || receiver.recv_timeout(POLL_INTERVAL)) {
        Ok(result) => Some(result),
        Err(RecvTimeoutError::Timeout) => None,
        Err(RecvTimeoutError::Disconnected) => {
            Some(Err(Fault::Panic("the work ended without a result".to_owned())))
        }
    }
}

/// Waits for the work to stop, and adds its last word to the exception that has interrupted it.
fn after_stopping<T: Send>(
    py: Python,
    receiver: &mut Receiver<Result<T, Fault>>,
    saves: bool,
    interruption: PyErr,
) -> PyErr {
    let started = Instant::now();
    while (saves || started.elapsed() < PATIENCE) && py.check_signals().is_ok() {
        if let Some(result) = poll(py, receiver) {
            if let Err(fault) = result {
                // The interruption matters more than a note that cannot be added to it.
                drop(interruption.add_note(py, fault.message()));
            }
            break;
        }
    }
    interruption
}
