//! The terminal: its keys and signals come in, and frames go out. It is given back as it was found,
//! whatever happens.

mod encode;
mod modes;

use std::io::{self, IsTerminal, Write, stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGTERM, SIGTSTP, SIGXFSZ};

use super::appearance::Appearance;
use crate::error::{Error, Result};

/// How soon the interface notices a signal, or that its terminal is gone.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// A larger terminal is used only up to this many columns and rows.
const LARGEST: (u16, u16) = (1000, 500);

/// What the screen has to react to.
pub enum Input {
    Key(KeyEvent),
    Mouse(MouseEvent),
    /// Text that was pasted. It must never be taken as keys.
    Paste(String),
    /// Ctrl-Z was pressed, but no shell is there to resume the process.
    CannotSuspend,
    /// Another thread has news, or the screen must be drawn again.
    Refresh,
    /// Ctrl-C or a signal asks the program to end. Every screen that is open gets this in turn.
    Interrupt,
    /// The terminal is gone, as when an SSH connection drops.
    HangUp,
}

/// Flags that the signal handlers set.
#[derive(Default)]
struct Signals {
    interrupted: Arc<AtomicBool>,
    hung_up: Arc<AtomicBool>,
    asked_to_stop: Arc<AtomicBool>,
    continued: Arc<AtomicBool>,
}

impl Signals {
    fn register() -> io::Result<Self> {
        let signals = Self::default();
        for (signal, flag) in [
            (SIGINT, &signals.interrupted),
            (SIGTERM, &signals.interrupted),
            (SIGHUP, &signals.hung_up),
            (SIGTSTP, &signals.asked_to_stop),
            (SIGCONT, &signals.continued),
            // With a handler, a file that grows too large is an error and does not end the process.
            (SIGXFSZ, &Arc::default()),
        ] {
            signal_hook::flag::register(signal, flag.clone())?;
        }
        Ok(signals)
    }
}

/// The terminal in raw mode on its alternate screen. Dropping it, or a panic on any thread,
/// restores the terminal. A process makes only one.
pub struct Terminal {
    appearance: Appearance,
    signals: Signals,
    /// A message is an event of the terminal, or none for a call of a [`Self::waker`].
    sender: Sender<Option<Event>>,
    events: Receiver<Option<Event>>,
    /// The last frame. None if the screen may hold anything.
    shown: Option<Buffer>,
    /// Whether the modes have to be set again as soon as the process is in the foreground.
    is_lost: bool,
}

fn unusable(error: io::Error) -> Error {
    let cure = "`mellinfit run` and `mellinfit fit` need none";
    Error::failed("the terminal", format!("cannot use it: {error}"), cure)
}

/// Passes the terminal's events on until nobody takes them.
fn read_events(sender: &Sender<Option<Event>>) -> io::Result<()> {
    loop {
        // A process that reads the keyboard from the background is stopped.
        if !(modes::is_taken() && modes::is_in_foreground()) {
            thread::sleep(POLL_INTERVAL / 4);
        } else if event::poll(POLL_INTERVAL)? && sender.send(Some(event::read()?)).is_err() {
            return Ok(());
        }
    }
}

impl Terminal {
    pub fn enter(appearance: Appearance) -> Result<Self> {
        let (sender, events) = mpsc::channel();
        let signals = Signals::register().map_err(unusable)?;
        let terminal = Self { appearance, signals, sender, events, shown: None, is_lost: false };
        modes::take(appearance.mouse).map_err(unusable)?;
        let sender = terminal.sender.clone();
        thread::spawn(move || read_events(&sender));
        Ok(terminal)
    }

    /// The flag that Ctrl-C, SIGINT and SIGTERM set.
    pub fn interrupted(&self) -> Arc<AtomicBool> {
        self.signals.interrupted.clone()
    }

    /// A function with which another thread causes an [`Input::Refresh`].
    pub fn waker(&self) -> impl Fn() + Send + Sync + 'static {
        let sender = self.sender.clone();
        move || drop(sender.send(None))
    }

    /// The area of the last frame.
    pub fn area(&self) -> Rect {
        self.shown.as_ref().map(|shown| shown.area).unwrap_or_default()
    }

    /// The next input, or none if there is none for a moment.
    pub fn next_input(&mut self) -> Result<Option<Input>> {
        if self.signals.interrupted.load(Ordering::Relaxed) {
            return Ok(Some(Input::Interrupt));
        }
        if self.signals.hung_up.load(Ordering::Relaxed) || !stdout().is_terminal() {
            return Ok(Some(Input::HangUp));
        }
        if self.follow_job_control().map_err(unusable)? || modes::has_panicked() {
            return Ok(Some(Input::Refresh));
        }
        self.receive(POLL_INTERVAL)
    }

    /// The next input, if one is waiting already. Keys that come in a burst need only one frame.
    pub fn waiting_input(&mut self) -> Result<Option<Input>> {
        self.receive(Duration::ZERO)
    }

    fn receive(&mut self, timeout: Duration) -> Result<Option<Input>> {
        let Ok(event) = self.events.recv_timeout(timeout) else { return Ok(None) };
        let is_control = |key: KeyEvent, letter| {
            key.modifiers.contains(KeyModifiers::CONTROL) && key.code == KeyCode::Char(letter)
        };
        Ok(Some(match event {
            Some(Event::Key(key)) if key.kind == KeyEventKind::Release => Input::Refresh,
            Some(Event::Key(key)) if is_control(key, 'z') => self.suspend().map_err(unusable)?,
            Some(Event::Key(key)) if is_control(key, 'c') => {
                self.signals.interrupted.store(true, Ordering::Relaxed);
                Input::Interrupt
            }
            // An enter key that was pressed before raw mode began arrives as a line feed.
            Some(Event::Key(key)) if is_control(key, 'j') => Input::Key(KeyCode::Enter.into()),
            Some(Event::Key(key)) if !is_control(key, 'l') => Input::Key(key),
            Some(Event::Mouse(mouse)) => Input::Mouse(mouse),
            Some(Event::Paste(text)) => Input::Paste(text),
            Some(Event::Key(_) | Event::Resize(..)) => {
                self.shown = None;
                Input::Refresh
            }
            Some(Event::FocusGained | Event::FocusLost) | None => Input::Refresh,
        }))
    }

    /// Gives the terminal back and asks the job to stop. [`Self::follow_job_control`] then stops.
    fn suspend(&mut self) -> io::Result<Input> {
        if !modes::has_job_control() {
            return Ok(Input::CannotSuspend);
        }
        modes::restore();
        self.is_lost = true;
        modes::ask_job_to_stop()?;
        // The handler may run on another thread, and must have run before the flag is cleared.
        while !self.signals.asked_to_stop.load(Ordering::Relaxed) {
            thread::sleep(Duration::from_millis(1));
        }
        self.follow_job_control()?;
        Ok(Input::Refresh)
    }

    /// Stops if a signal has asked for that, and takes the terminal again after any stop. Says
    /// whether the screen has to be drawn.
    fn follow_job_control(&mut self) -> io::Result<bool> {
        if self.signals.asked_to_stop.swap(false, Ordering::Relaxed) && modes::has_job_control() {
            modes::restore();
            modes::stop()?;
            self.is_lost = true;
        }
        self.is_lost |= self.signals.continued.swap(false, Ordering::Relaxed) || !modes::is_taken();
        if !self.is_lost || !modes::is_in_foreground() || modes::has_panicked() {
            return Ok(false);
        }
        modes::take(self.appearance.mouse)?;
        self.is_lost = false;
        self.shown = None;
        Ok(true)
    }

    /// Sends what differs from the last frame. In the background nothing is sent.
    pub fn draw(&mut self, render: impl FnOnce(&mut Buffer)) -> Result<()> {
        if modes::has_panicked() {
            return Err(unusable(io::Error::other("a background thread has failed")));
        }
        if self.is_lost || !modes::is_taken() || self.signals.continued.load(Ordering::Relaxed) {
            return Ok(());
        }
        match self.send_frame(render) {
            Err(error) if stdout().is_terminal() => Err(unusable(error)),
            // If the terminal is gone, the next input says so.
            _ => Ok(()),
        }
    }

    fn send_frame(&mut self, render: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        let size = crossterm::terminal::window_size()?;
        // A pseudo-terminal that was never given a size says zero.
        let (width, height) =
            if size.columns == 0 || size.rows == 0 { (80, 24) } else { (size.columns, size.rows) };
        let mut next = Buffer::empty(Rect::new(0, 0, width.min(LARGEST.0), height.min(LARGEST.1)));
        render(&mut next);
        self.appearance.apply(&mut next);
        let bytes = match self.shown.take().filter(|shown| shown.area == next.area) {
            Some(shown) => encode::changes(&shown, &next),
            None => format!("\x1b[0m\x1b[2J{}", encode::changes(&Buffer::empty(next.area), &next)),
        };
        self.shown = Some(next);
        let mut out = stdout().lock();
        out.write_all(bytes.as_bytes())?;
        out.flush()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        modes::restore();
    }
}
