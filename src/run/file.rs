//! The file that holds a run. `docs/run-files.md` describes it.
//!
//! ```text
//! mellinfit moments 1\n     the format's name and version
//! {…}\n                     the header, one line of JSON
//! numbers                   little-endian doubles, as the header's `body` says
//! CRC-32                    of everything before it, little-endian
//! ```

use std::io::{self, BufRead, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Contents, Goal, Milestone, Origin, Run, Source};
use crate::dis::{Dropped, Terms};
use crate::qcd::Densities;
use crate::table::{Layout, SUB_TABLES, SubTable, Sums};
use crate::vegas::{Sampler, Tally};

const MAGIC: &str = "mellinfit moments ";
const VERSION: u32 = 1;

const BODY: &str = "For each sub-table: its weight; each bin's direct cross section; then for each \
    bin, each of its scale nodes and each of its xi nodes, the `terms`. Divided by the weight, these \
    are in pb and multiply xi*f(xi, mu2). The xi nodes solve ln(1/xi) + 5(1 - xi) = k*step, k = 0, 1, \
    ... Each scale panel is a range of t = ln ln(mu2/0.01 GeV2) with 5 ascending Chebyshev nodes. The \
    moment is m(n) = sum of term * xi^(1 - n) over k > 0.";

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Unreadable {
    #[error("it is not a file of mellinfit's moments")]
    Foreign,
    #[error("it has format version {0}, and this mellinfit reads up to version {VERSION}")]
    Newer(u32),
    #[error("it is damaged: {0}")]
    Damaged(String),
}

#[derive(Serialize, Deserialize)]
struct Header {
    program: String,
    #[serde(flatten)]
    origin: Origin,
    sources: Vec<Source>,
    goal: Goal,
    session_precision: f64,
    events: u64,
    seconds: f64,
    dropped: Dropped,
    history: Vec<Milestone>,
    tallies: Vec<Tally>,
    body: String,
    terms: Vec<String>,
    sub_tables: usize,
    bins: Arc<Layout>,
    sampler: Option<Sampler>,
}

pub fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    let Run {
        origin,
        sources,
        goal,
        session_precision,
        events,
        seconds,
        dropped,
        history,
        sampler,
        sums,
    } = run.clone();
    let header = Header {
        program: crate::PROGRAM.to_owned(),
        origin,
        sources,
        goal,
        session_precision,
        events,
        seconds,
        dropped,
        history,
        tallies: sums.tallies,
        body: BODY.to_owned(),
        terms: Terms::<f64>::NAMES.map(str::to_owned).to_vec(),
        sub_tables: sums.sub_tables.len(),
        bins: sums.layout,
        sampler,
    };
    let mut checksum = crc32fast::Hasher::new();
    let mut bytes = format!("{MAGIC}{VERSION}\n{}\n", serde_json::to_string(&header)?).into_bytes();
    for table in &sums.sub_tables {
        let cells = table.cells.iter().flat_map(|cell| cell.to_array());
        for number in [table.weight].into_iter().chain(table.direct.iter().copied()).chain(cells) {
            bytes.extend(number.to_le_bytes());
        }
        checksum.update(&bytes);
        out.write_all(&bytes)?;
        bytes.clear();
    }
    out.write_all(&checksum.finalize().to_le_bytes())
}

/// Reads only as far into a file as its list of events, and so checks no checksum.
pub fn read_contents(mut file: impl BufRead) -> Option<Contents> {
    /// The key that follows those wanted. It cannot occur within a string, where quotes are escaped.
    const NEXT_KEY: &[u8] = b",\"history\":";
    #[derive(Deserialize)]
    struct Start {
        sources: Vec<Source>,
        events: u64,
    }
    let mut header = Vec::new();
    file.skip_until(b'\n').ok()?;
    while !header.ends_with(NEXT_KEY) {
        file.read_until(b':', &mut header).ok().filter(|&count| count > 0)?;
    }
    header.extend(b"null}");
    let Start { sources, events } = serde_json::from_slice(&header).ok()?;
    Some(Contents { sources, events })
}

fn split_line(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    bytes.iter().position(|&byte| byte == b'\n').map(|end| (&bytes[..end], &bytes[end + 1..]))
}

pub fn read(bytes: &[u8]) -> Result<Run, Unreadable> {
    let damaged = |why: &str| Unreadable::Damaged(why.to_owned());
    let cut_short = || damaged("it ends too early");
    let Some(rest) = bytes.strip_prefix(MAGIC.as_bytes()) else {
        return Err(if MAGIC.as_bytes().starts_with(bytes) {
            cut_short()
        } else {
            Unreadable::Foreign
        });
    };
    let (version, rest) = split_line(rest).ok_or_else(cut_short)?;
    match std::str::from_utf8(version).ok().and_then(|version| version.parse().ok()) {
        Some(VERSION) => {}
        Some(newer) if newer > VERSION => return Err(Unreadable::Newer(newer)),
        _ => return Err(damaged("its version is unreadable")),
    }
    let (rest, checksum) = rest.split_last_chunk::<4>().ok_or_else(cut_short)?;
    if crc32fast::hash(&bytes[..bytes.len() - checksum.len()]) != u32::from_le_bytes(*checksum) {
        return Err(damaged("its checksum does not match"));
    }
    let (header, body) = split_line(rest).ok_or_else(cut_short)?;
    let header: Header =
        serde_json::from_slice(header).map_err(|error| damaged(&error.to_string()))?;

    let (bins, numbers) = (header.origin.physics.bins(), body.as_chunks::<8>().0);
    let per_table =
        header.bins.cells().saturating_mul(Terms::<f64>::NAMES.len()).saturating_add(1 + bins);
    let consistent = header.sub_tables == SUB_TABLES
        && per_table.checked_mul(SUB_TABLES) == Some(numbers.len())
        && [header.tallies.len(), header.bins.bins().len()] == [bins; 2]
        && header.bins.is_sound()
        && !header.sources.is_empty()
        && !matches!(&header.origin.densities, Densities::Grid(grid) if !grid.is_sound());
    if !consistent {
        return Err(damaged("its header and its numbers do not fit together"));
    }
    let sub_table = |numbers: &[[u8; 8]]| {
        let (direct, cells) = numbers[1..].split_at(bins);
        Arc::new(SubTable {
            weight: f64::from_le_bytes(numbers[0]),
            direct: direct.iter().copied().map(f64::from_le_bytes).collect(),
            cells: cells
                .as_chunks()
                .0
                .iter()
                .map(|cell| Terms::from_array(cell.map(f64::from_le_bytes)))
                .collect(),
        })
    };
    let Header {
        origin,
        sources,
        goal,
        session_precision,
        events,
        seconds,
        dropped,
        history,
        sampler,
        ..
    } = header;
    let sums = Sums {
        flavours: origin.physics.flavours(),
        layout: header.bins,
        sub_tables: numbers.chunks(per_table).map(sub_table).collect(),
        tallies: header.tallies,
    };
    Ok(Run {
        origin,
        sources,
        goal,
        session_precision,
        events,
        seconds,
        dropped,
        history,
        sampler,
        sums,
    })
}
