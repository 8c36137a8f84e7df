//! Lines and sections of bytes, with the checksum that ends a file.

use std::io::{self, BufRead, BufReader, Read, Write};

use crc32fast::Hasher;

use crate::run::convert::Invalid;

const CHECKSUM_BYTES: u64 = 4;

/// Why the reading of a file ended early.
pub enum Fault {
    System(io::Error),
    Content(String),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::System(error)
    }
}

impl From<Invalid> for Fault {
    fn from(why: Invalid) -> Self {
        Self::Content(why.to_owned())
    }
}

impl From<serde_json::Error> for Fault {
    fn from(why: serde_json::Error) -> Self {
        Self::Content(why.to_string())
    }
}

pub struct Output<W> {
    file: W,
    checksum: Hasher,
}

impl<W: Write> Output<W> {
    pub fn new(file: W) -> Self {
        Self { file, checksum: Hasher::new() }
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.checksum.update(bytes);
        self.file.write_all(bytes)
    }

    /// Writes the number of `bytes`, and then those.
    pub fn section(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bytes(&(bytes.len() as u64).to_le_bytes())?;
        self.bytes(bytes)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.file.write_all(&self.checksum.finalize().to_le_bytes())
    }
}

pub struct Input<R> {
    file: BufReader<R>,
    /// The bytes that are still to come, with the checksum.
    left: u64,
    checksum: Hasher,
    /// Holds what was read last.
    buffer: Vec<u8>,
}

impl<R: Read> Input<R> {
    pub fn new(file: R, length: u64) -> Self {
        Self {
            file: BufReader::new(file),
            left: length,
            checksum: Hasher::new(),
            buffer: Vec::new(),
        }
    }

    /// The bytes that are still to come before the checksum.
    pub fn remaining(&self) -> u64 {
        self.left.saturating_sub(CHECKSUM_BYTES)
    }

    /// The next line with its newline, but no more than `limit` bytes.
    pub fn line(&mut self, limit: u64) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        self.file.by_ref().take(limit.min(self.left)).read_until(b'\n', &mut line)?;
        self.left -= line.len() as u64;
        self.checksum.update(&line);
        Ok(line)
    }

    /// The next `count` bytes. No room is taken for more than the file has.
    pub fn bytes(&mut self, count: u64) -> Result<&[u8], Fault> {
        self.require(count)?;
        Ok(self.fetch(count)?)
    }

    /// What [`Output::section`] has written.
    pub fn section(&mut self) -> Result<&[u8], Fault> {
        let count = self.section_length()?;
        Ok(self.fetch(count)?)
    }

    /// A section that must be `count` items of `N` bytes.
    pub fn items<const N: usize>(&mut self, count: usize) -> Result<&[[u8; N]], Fault> {
        match self.section()?.as_chunks() {
            (items, []) if items.len() == count => Ok(items),
            _ => Err(super::INCONSISTENT.into()),
        }
    }

    /// Passes over a section, which still counts for the checksum.
    pub fn skip_section(&mut self) -> Result<(), Fault> {
        let count = self.section_length()?;
        Ok(self.skip(count)?)
    }

    /// Reads to the end, and says whether the checksum there matches.
    pub fn finish(mut self) -> io::Result<bool> {
        self.skip(self.remaining())?;
        let expected = self.checksum.clone().finalize().to_le_bytes();
        Ok(self.fetch(self.left)? == expected)
    }

    fn require(&self, count: u64) -> Result<(), Fault> {
        if count > self.remaining() { Err("it ends too early".into()) } else { Ok(()) }
    }

    fn section_length(&mut self) -> Result<u64, Fault> {
        let count = u64::from_le_bytes(self.bytes(8)?.as_chunks().0[0]);
        self.require(count).map(|()| count)
    }

    fn skip(&mut self, count: u64) -> io::Result<()> {
        const PIECE: u64 = 1 << 16;
        for start in (0..count).step_by(PIECE as usize) {
            self.fetch(PIECE.min(count - start))?;
        }
        Ok(())
    }

    fn fetch(&mut self, count: u64) -> io::Result<&[u8]> {
        self.buffer.resize(self.buffer.len().max(count as usize), 0);
        let bytes = &mut self.buffer[..count as usize];
        self.file.read_exact(bytes)?;
        self.left -= count;
        self.checksum.update(bytes);
        Ok(bytes)
    }
}
