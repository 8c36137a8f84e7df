//! Archives as they are downloaded: `.zip`, `.tar.gz`, `.tar`, and a single file in `.gz`.
//!
//! The kind is told by the content, not by the name. Everything is unpacked into memory, so no
//! name inside an archive can reach the disk, and links are never followed.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;

use crate::error::{Error, Result};
use crate::text::Source;

const ZIP_MAGICS: [&[u8]; 2] = [b"PK\x03\x04", b"PK\x05\x06"];
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
const TAR_MAGIC: &[u8] = b"ustar";
const TAR_MAGIC_OFFSET: usize = 257;
const TAR_HEADER_BYTES: u64 = 512;

/// What an archive may unpack to.
#[derive(Clone, Copy)]
struct Limits {
    file_bytes: u64,
    total_bytes: u64,
    entries: usize,
}

/// A set of densities with 100 replicas unpacks to about 200 MiB.
const LIMITS: Limits = Limits { file_bytes: 256 << 20, total_bytes: 1 << 30, entries: 50_000 };

/// The regular files of an archive, by their paths inside it. A path has `/` between its parts.
pub struct Archive {
    path: PathBuf,
    files: BTreeMap<String, Vec<u8>>,
}

impl Archive {
    /// Unpacks the file at `path`. Gives none if it is no archive: another file, a folder, or
    /// nothing that can be opened. A plain `.gz` holds one file, named as the archive without `.gz`.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        // Looking into a pipe would take its first bytes away from the caller.
        let Some(file) = path.is_file().then(|| File::open(path).ok()).flatten() else {
            return Ok(None);
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let files = unpack(file, &name, LIMITS).map_err(|error| {
            let cure = match error.kind() {
                io::ErrorKind::FileTooLarge => "unpack it yourself, and give the path of its files",
                _ => "download it again, or unpack it yourself and give the path of its files",
            };
            Error::bad_input(path.display(), format!("cannot unpack the archive: {error}"), cure)
        })?;
        Ok(files.map(|files| Self { path: path.to_owned(), files }))
    }

    /// The paths of the files, in alphabetical order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    pub fn bytes(&self, name: &str) -> Option<&[u8]> {
        self.files.get(name).map(Vec::as_slice)
    }

    /// One file as text. Messages call it `ARCHIVE/name`.
    pub fn text(&self, name: &str) -> Result<Source> {
        let place = format!("{}/{name}", self.path.display());
        let refuse = |problem: String| {
            Error::bad_input(&place, problem, "check that this is the whole and the right archive")
        };
        let bytes =
            self.bytes(name).ok_or_else(|| refuse("the archive has no such file".to_owned()))?;
        Source::decode(&place, bytes).map_err(|error| refuse(format!("cannot read it: {error}")))
    }
}

impl fmt::Debug for Archive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive").field("path", &self.path).finish_non_exhaustive()
    }
}

/// Gives none if `input`, which is called `name`, is no archive.
fn unpack(
    mut input: impl Read + Seek,
    name: &str,
    limits: Limits,
) -> io::Result<Option<BTreeMap<String, Vec<u8>>>> {
    let start = first_bytes(&mut input)?;
    input.rewind()?;
    let input = BufReader::new(input);
    let mut unpacker = Unpacker { limits, unpacked_bytes: 0, files: BTreeMap::new() };
    if ZIP_MAGICS.iter().any(|magic| start.starts_with(magic)) {
        unpacker.add_zip(input)?;
    } else if start.starts_with(GZIP_MAGIC) {
        let mut inflated = MultiGzDecoder::new(input);
        let start = first_bytes(&mut inflated)?;
        let whole = Cursor::new(&start).chain(inflated);
        if is_tar(&start) {
            unpacker.add_tar(whole)?;
        } else {
            unpacker.add_file(name.strip_suffix(".gz").unwrap_or(name), whole)?;
        }
    } else if is_tar(&start) {
        unpacker.add_tar(input)?;
    } else {
        return Ok(None);
    }
    Ok(Some(unpacker.files))
}

/// Enough bytes to tell every kind of archive.
fn first_bytes(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(TAR_HEADER_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn is_tar(start: &[u8]) -> bool {
    // A header is padded with zeros, which no text holds.
    start.contains(&0)
        && start.get(TAR_MAGIC_OFFSET..).is_some_and(|rest| rest.starts_with(TAR_MAGIC))
}

fn too_large(problem: String) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, problem)
}

/// Collects files, and counts the bytes that really come out: the sizes that an archive declares
/// may be wrong.
struct Unpacker {
    limits: Limits,
    unpacked_bytes: u64,
    files: BTreeMap<String, Vec<u8>>,
}

impl Unpacker {
    fn check_entries(&self, count: usize) -> io::Result<()> {
        if count > self.limits.entries {
            return Err(too_large(format!("it has more than {} entries", self.limits.entries)));
        }
        Ok(())
    }

    fn total_too_large(&self) -> io::Error {
        let limit = self.limits.total_bytes >> 20;
        too_large(format!("it unpacks to more than the limit of {limit} MiB"))
    }

    fn add_file(&mut self, name: &str, content: impl Read) -> io::Result<()> {
        let mut bytes = Vec::new();
        let size = content.take(self.limits.file_bytes + 1).read_to_end(&mut bytes)? as u64;
        if size > self.limits.file_bytes {
            let limit = self.limits.file_bytes >> 20;
            return Err(too_large(format!("`{name}` is larger than the limit of {limit} MiB")));
        }
        self.unpacked_bytes += size;
        if self.unpacked_bytes > self.limits.total_bytes {
            return Err(self.total_too_large());
        }
        let parts: Vec<&str> =
            name.split(['/', '\\']).filter(|part| !["", "."].contains(part)).collect();
        // macOS stores each file's attributes in a second file.
        if !parts.iter().any(|part| *part == "__MACOSX" || part.starts_with("._")) {
            bytes.shrink_to_fit();
            self.files.insert(parts.join("/"), bytes);
        }
        Ok(())
    }

    fn add_zip(&mut self, input: impl Read + Seek) -> io::Result<()> {
        let mut zip = zip::ZipArchive::new(input)?;
        self.check_entries(zip.len())?;
        for index in 0..zip.len() {
            let entry = zip.by_index(index)?;
            if entry.is_file() {
                let name = entry.name()?.into_owned();
                self.add_file(&name, entry)?;
            }
        }
        Ok(())
    }

    fn add_tar(&mut self, input: impl Read) -> io::Result<()> {
        // This limit also covers the headers, long names and entries that are passed over.
        let mut input = input.take(self.limits.total_bytes + 1);
        let outcome = self.add_tar_entries(&mut input);
        if input.limit() == 0 { Err(self.total_too_large()) } else { outcome }
    }

    fn add_tar_entries(&mut self, input: &mut impl Read) -> io::Result<()> {
        for (index, entry) in tar::Archive::new(&mut *input).entries()?.enumerate() {
            self.check_entries(index + 1)?;
            let entry = entry?;
            if entry.header().entry_type().is_file() {
                let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
                self.add_file(&name, entry)?;
            }
        }
        // The checksum of gzip stands at the very end.
        io::copy(input, &mut io::sink()).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    const FILES: [(&str, &[u8]); 3] =
        [("./set/a.txt", b"one"), ("set/._a.txt", b"attributes"), ("set/b.txt", &[b'2'; 5000])];

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    fn tar() -> Vec<u8> {
        let mut builder = tar::Builder::new(Vec::new());
        for (name, bytes) in FILES {
            let mut header = tar::Header::new_gnu();
            header.set_size(bytes.len() as u64);
            builder.append_data(&mut header, name, bytes).unwrap();
        }
        let mut link = tar::Header::new_gnu();
        link.set_entry_type(tar::EntryType::Symlink);
        link.set_size(0);
        builder.append_link(&mut link, "set/link", "../outside").unwrap();
        builder.into_inner().unwrap()
    }

    fn zip() -> Vec<u8> {
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in FILES {
            writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            writer.write_all(bytes).unwrap();
        }
        writer.finish().unwrap().into_inner()
    }

    fn unpacked(bytes: &[u8], limits: Limits) -> io::Result<Option<BTreeMap<String, Vec<u8>>>> {
        unpack(Cursor::new(bytes), "table.csv.gz", limits)
    }

    #[test]
    fn each_kind_is_told_by_its_content() {
        for archive in [tar(), gzip(&tar()), zip()] {
            let files = unpacked(&archive, LIMITS).unwrap().unwrap();
            assert_eq!(files.keys().collect::<Vec<_>>(), ["set/a.txt", "set/b.txt"]);
            assert_eq!(files["set/a.txt"], b"one");
        }
        assert_eq!(unpacked(&gzip(b"x,y"), LIMITS).unwrap().unwrap()["table.csv"], b"x,y");
        assert!(unpacked(b"x,y", LIMITS).unwrap().is_none());
    }

    #[test]
    fn each_limit_is_enforced() {
        for archive in [gzip(&tar()), zip()] {
            for limits in [
                Limits { file_bytes: 4999, ..LIMITS },
                Limits { total_bytes: 5001, ..LIMITS },
                Limits { entries: 2, ..LIMITS },
            ] {
                let error = unpacked(&archive, limits).unwrap_err();
                assert_eq!(error.kind(), io::ErrorKind::FileTooLarge);
            }
        }
    }

    #[test]
    fn an_incomplete_download_is_refused() {
        for archive in [gzip(&tar()), zip(), gzip(b"x,y")] {
            for length in 4..archive.len() - 2 {
                assert!(unpacked(&archive[..length], LIMITS).is_err(), "{length} bytes");
            }
        }
    }
}
