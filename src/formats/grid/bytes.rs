//! The bytes of a table or grid, however they are compressed.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

/// Of the file, and of what it unpacks to.
const LARGEST_FILE: u64 = 1 << 30;
const LZ4_MAGIC: &[u8] = &[0x04, 0x22, 0x4d, 0x18];
const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

/// The file's bytes, unpacked if they are compressed with gzip or LZ4.
pub fn unpacked(path: &Path) -> io::Result<Vec<u8>> {
    let bytes = read_limited(File::open(path)?)?;
    if bytes.starts_with(LZ4_MAGIC) {
        read_limited(lz4_flex::frame::FrameDecoder::new(&bytes[..]))
    } else if bytes.starts_with(GZIP_MAGIC) {
        read_limited(MultiGzDecoder::new(&bytes[..]))
    } else {
        Ok(bytes)
    }
}

fn read_limited(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match reader.take(LARGEST_FILE + 1).read_to_end(&mut bytes) {
        Ok(length) if length as u64 > LARGEST_FILE => Err(io::Error::other(format!(
            "it is larger than the limit of {} GiB",
            LARGEST_FILE >> 30
        ))),
        Ok(_) => Ok(bytes),
        Err(error) if crate::formats::fastnlo::is_table(&bytes) => {
            let line = bytes.iter().filter(|&&byte| byte == b'\n').count() + 1;
            Err(io::Error::other(format!("it is cut off or damaged at line {line} ({error})")))
        }
        Err(error) => Err(error),
    }
}
