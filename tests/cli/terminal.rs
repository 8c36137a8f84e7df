//! The interface in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::support::{BINARY, Scratch, signal};

/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Terminal {
    master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

impl Terminal {
    pub fn open(scratch: &Scratch, arguments: &str) -> Self {
        let pair = native_pty_system().openpty(size(80, 24)).unwrap();
        let mut command = CommandBuilder::new(BINARY);
        command.args(arguments.split_whitespace());
        command.cwd(scratch.path(""));
        command.env("TERM", "xterm-256color");
        command.env("LC_ALL", "C.UTF-8");
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) =
            (pair.master.try_clone_reader().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 16];
            while reader
                .read(&mut buffer)
                .is_ok_and(|count| count > 0 && sender.send(buffer[..count].to_vec()).is_ok())
            {
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        Self { master: pair.master, child, keyboard, output, parser: vt100::Parser::default() }
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    fn resize(&mut self, cols: u16, rows: u16) {
        self.master.resize(size(cols, rows)).unwrap();
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        let deadline = Instant::now() + PATIENCE;
        while !self.parser.screen().contents().contains(text) {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(_) => panic!("no `{text}` on\n{}", self.parser.screen().contents()),
            }
        }
    }

    /// Waits for the end, checks that the terminal is as it was, and gives the exit status.
    #[track_caller]
    pub fn finish(mut self) -> u32 {
        while let Ok(bytes) = self.output.recv_timeout(PATIENCE) {
            self.parser.process(&bytes);
        }
        assert!(!self.parser.screen().alternate_screen() && !self.parser.screen().hide_cursor());
        let flags = format!("{:?}", self.master.get_termios().unwrap().local_flags);
        assert!(flags.contains("ICANON") && flags.contains("ECHO"), "{flags}");
        self.child.wait().unwrap().exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let (Ok(None), Some(process)) = (self.child.try_wait(), self.child.process_id()) {
            signal(process, "KILL");
        }
    }
}

#[test]
fn the_main_job_can_be_watched_paused_resized_and_left() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch, "");
    terminal.press("++++");
    for text in [
        "h1-dijets",
        "1 Bins",
        "2 Moments",
        "3 Convergence",
        "4 Fit",
        "converged",
        "gluon.a",
        "z_max",
    ] {
        terminal.wait_for(text);
    }
    terminal.press(" ");
    terminal.wait_for("paused");
    for (cols, rows) in [(1, 1), (20, 5), (79, 23), (80, 24)] {
        terminal.resize(cols, rows);
    }
    terminal.press("\x1b[B\x1b[B2z");
    terminal.wait_for("2 Moments Q² 150–200, pT 18–30");
    terminal.press("?");
    terminal.wait_for("save the run and leave");
    terminal.press("q");
    assert_eq!(terminal.finish(), 0);
    assert!(scratch.json("predict")["events"].as_u64() > Some(0));
}

#[test]
fn a_signal_saves_the_run_and_restores_the_terminal() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch, "tour");
    terminal.press("++++++++");
    terminal.wait_for("inversion error");
    signal(terminal.child.process_id().unwrap(), "TERM");
    assert_eq!(terminal.finish(), 0);
    assert!(scratch.json("predict tour")["events"].as_u64() > Some(0));
}

#[test]
fn a_run_shows_a_progress_bar() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch, "run tour --precision 1e-5");
    terminal.wait_for(" left");
    terminal.press("\x03");
    terminal.wait_for("which are saved");
    assert_eq!(terminal.finish(), 1);
}
