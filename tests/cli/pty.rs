//! A pseudo-terminal with a program in it.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::support::{BINARY, PATIENCE, Scratch, signal};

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
        Self::run(scratch, BINARY, arguments, &[])
    }

    pub fn run(
        scratch: &Scratch,
        program: &str,
        arguments: &str,
        environment: &[(&str, &str)],
    ) -> Self {
        let pair = native_pty_system().openpty(size(80, 24)).unwrap();
        let mut command = CommandBuilder::new(program);
        command.args(arguments.split_whitespace());
        command.cwd(scratch.path(""));
        command.env("TERM", "xterm-256color");
        command.env("LC_ALL", "C.UTF-8");
        command.env_remove("NO_COLOR");
        command.env_remove("COLORFGBG");
        command.env_remove("COLORTERM");
        environment.iter().for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = mpsc::channel();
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

    /// Pastes as a terminal does: in brackets only if the program has asked for them.
    pub fn paste(&mut self, text: &str) {
        if self.parser.screen().bracketed_paste() {
            self.press(&format!("\x1b[200~{text}\x1b[201~"));
        } else {
            self.press(text);
        }
    }

    /// The text on the screen, as far as it has been waited for or recorded.
    pub fn contents(&self) -> String {
        self.parser.screen().contents()
    }

    #[allow(dead_code, reason = "only the picture for the README needs it")]
    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    /// Whether the normal screen and the cursor are showing.
    pub fn is_restored(&self) -> bool {
        !self.parser.screen().alternate_screen() && !self.parser.screen().hide_cursor()
    }

    pub fn process(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// What the program sends in this time.
    pub fn record(&mut self, time: Duration) -> String {
        let deadline = Instant::now() + time;
        let mut sent = Vec::new();
        while let Ok(bytes) =
            self.output.recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            sent.extend(bytes);
        }
        self.parser.process(&sent);
        String::from_utf8_lossy(&sent).into_owned()
    }

    pub fn resize(&mut self, cols: u16, rows: u16) {
        self.master.resize(size(cols, rows)).unwrap();
        // What is sent for a tiny terminal needs no emulating.
        let [rows, cols] = [rows.max(24), cols.max(80)].map(|count| count.try_into().unwrap());
        self.parser.screen_mut().set_size(rows, cols);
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
        assert!(self.is_restored() && !self.parser.screen().bracketed_paste());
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
