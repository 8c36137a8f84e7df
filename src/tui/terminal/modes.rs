//! Switching the terminal into the interface's modes and back, and the shell's job control.

use std::io::{self, stdin, stdout};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{
    self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{cursor, execute};
use rustix::process::{self, Signal};

// These are statics because the panic hook has to reach them from any thread.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);
static HAS_MOUSE: AtomicBool = AtomicBool::new(false);
static HAS_PANICKED: AtomicBool = AtomicBool::new(false);

/// Switches to raw mode and the alternate screen, whatever modes the terminal is in now.
pub fn take(with_mouse: bool) -> io::Result<()> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            // If the main thread goes on after a panic, it has caught it, and takes the terminal again.
            if std::thread::current().name() != Some("main") {
                HAS_PANICKED.store(true, Ordering::SeqCst);
            }
            restore();
            report(panic);
        }));
    });
    // crossterm does nothing if it believes raw mode to be on, but a shell turns that off when the
    // process is stopped.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    IS_TAKEN.store(true, Ordering::SeqCst);
    execute!(stdout(), EnterAlternateScreen, DisableLineWrap, EnableBracketedPaste, cursor::Hide)?;
    if with_mouse {
        HAS_MOUSE.store(true, Ordering::SeqCst);
        execute!(stdout(), EnableMouseCapture)?;
    }
    Ok(())
}

/// Undoes [`take`]. Errors are ignored: they mean that there is no terminal left to restore.
pub fn restore() {
    if HAS_MOUSE.swap(false, Ordering::SeqCst) {
        let _ = execute!(stdout(), DisableMouseCapture);
    }
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(
            stdout(),
            DisableBracketedPaste,
            EnableLineWrap,
            LeaveAlternateScreen,
            cursor::Show
        );
        // In the background the modes are the shell's, and setting them would stop the process.
        if is_in_foreground() {
            let _ = terminal::disable_raw_mode();
        }
    }
}

pub fn is_taken() -> bool {
    IS_TAKEN.load(Ordering::SeqCst)
}

/// Whether a thread in the background has died.
pub fn has_panicked() -> bool {
    HAS_PANICKED.load(Ordering::SeqCst)
}

/// Whether the keyboard belongs to this process. After the shell's `bg` it does not.
pub fn is_in_foreground() -> bool {
    rustix::termios::tcgetpgrp(stdin()).map_or(true, |group| group == process::getpgrp())
}

/// Whether a shell could resume this process. There is none if its process group leads the session,
/// as under `ssh -t host mellinfit`.
pub fn has_job_control() -> bool {
    process::getsid(None).is_ok_and(|leader| leader != process::getpgrp())
}

/// Asks the whole job to stop, as the terminal does on Ctrl-Z. A script that has started the
/// interface must stop too, or the shell would go on waiting for it.
pub fn ask_job_to_stop() -> io::Result<()> {
    Ok(process::kill_current_process_group(Signal::TSTP)?)
}

/// Stops this process, and returns when it is continued.
pub fn stop() -> io::Result<()> {
    signal_hook::low_level::raise(signal_hook::consts::SIGSTOP)
}
