//! The one place where text files are read.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The largest text file that is read.
const LARGEST_FILE: u64 = 64 << 20;

/// A file's text, with `\n` at the end of every line, and its name for messages.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
        // DOS tools mark the end of a file with Ctrl-Z.
        text.truncate(text.trim_end_matches(['\x1a', '\n']).len());
        text.push('\n');
        Self { name: name.into(), text }
    }

    pub fn read(path: &Path) -> io::Result<Self> {
        let mut bytes = Vec::new();
        File::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
        Self::decode(&path.display().to_string(), &bytes)
    }

    /// The text of a file's `bytes`, whatever their encoding.
    pub fn decode(name: &str, bytes: &[u8]) -> io::Result<Self> {
        let refuse = |why: String| Err(io::Error::new(io::ErrorKind::InvalidData, why));
        if bytes.len() as u64 > LARGEST_FILE {
            return refuse(format!("it is larger than the limit of {} MiB", LARGEST_FILE >> 20));
        }
        let (text, ..) = guess_encoding(bytes).decode(bytes);
        if text.contains('\0') {
            return refuse("it is not text in UTF-8 or UTF-16".to_owned());
        }
        Ok(Self::new(name, text.trim_start_matches('\u{feff}')))
    }

    /// `name:line`
    pub fn place(&self, line: usize) -> String {
        format!("{}:{line}", self.name)
    }
}

/// For a file without a byte-order mark. Names and numbers are ASCII in every encoding, so a wrong
/// guess at a code page can only touch titles and comments.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
