//! Each reader of files as a function of bytes, for the seeded mutations and for cargo-fuzz.

use std::path::Path;

use crate::analysis::Analysis;
use crate::data::DataTable;
use crate::formats::lhapdf::{Metadata, parse_member};
use crate::formats::published::{self, Choices, Shares};
use crate::run::{Extent, Run, file};
use crate::session::Session;
use crate::text::Source;

/// It gives whether it has accepted the file.
pub type Reader = fn(&[u8]) -> bool;

/// Each with its name in `.fuzz/run`.
pub const READERS: [(&str, Reader); 7] = [
    ("session", session),
    ("table", table),
    ("checkpoint", checkpoint),
    ("set-metadata", |bytes| {
        set(bytes, include_bytes!("../tests/fixtures/foreign/tiny/tiny_0000.dat"))
    }),
    ("set-member", |bytes| set(include_bytes!("../tests/fixtures/foreign/tiny/tiny.info"), bytes)),
    ("published", measurement),
    ("grid", grid),
];

pub fn text(bytes: &[u8]) -> Source {
    Source::new("mutant", &String::from_utf8_lossy(bytes))
}

pub fn session(bytes: &[u8]) -> bool {
    Session::parse(text(bytes), "mutant".as_ref(), None).is_ok()
}

pub fn table(bytes: &[u8]) -> bool {
    DataTable::parse(&text(bytes), None).is_ok()
}

/// The checksum at the end is made to match, since no other damage would get past it.
fn checkpoint(bytes: &[u8]) -> bool {
    with_checksum(&bytes[..bytes.len().saturating_sub(4)]).is_some()
}

/// The run in a file that has these `bytes` before its checksum.
pub fn with_checksum(bytes: &[u8]) -> Option<Run> {
    let whole = [bytes, &crc32fast::hash(bytes).to_le_bytes()].concat();
    file::read(&whole[..], whole.len() as u64, Extent::Whole).ok()?.ok()
}

pub fn set(info: &[u8], member: &[u8]) -> bool {
    let grid = Metadata::new(&text(info))
        .and_then(|metadata| parse_member(String::new(), metadata, &text(member)))
        .map(|member| member.grid);
    grid.is_ok_and(|grid| {
        grid.is_sound()
            && grid.values(0.02, 20.0).is_ok()
            && grid.alpha_s(20.0).is_ok()
            && grid.active_flavours(20.0) > 2
    })
}

/// A published table in any format, through to our own table.
pub fn measurement(bytes: &[u8]) -> bool {
    let shares = Shares { correlated: vec![("rest".to_owned(), 1.0)], ..Shares::default() };
    let choices = Choices { per: Some(Vec::new()), shares, ..Choices::default() };
    let entries = published::entries_in(&text(bytes), Path::new("nowhere/mutant"));
    let first = entries.ok().and_then(|entries| (entries.first()?.read)().ok());
    let converted = first.and_then(|first| published::convert(&[first], &choices).ok());
    converted.is_some_and(|converted| table(converted.csv.as_bytes()))
}

/// A fastNLO table or a PineAPPL grid, through to its prediction.
pub fn grid(bytes: &[u8]) -> bool {
    let Ok(directory) = tempfile::tempdir() else { return false };
    let source =
        text(b"Session(contour: Hyperbola(c: 2.5), measurements: [Grid(file: \"mutant\")])");
    std::fs::write(directory.path().join("mutant"), bytes).is_ok()
        && Session::parse(source, "session".as_ref(), Some(directory.path())).is_ok_and(|session| {
            let run = Run::new(session.origin(), 1);
            Analysis::new(&session, &session.setup, &run.sums).and_then(|own| own.predict()).is_ok()
        })
}
