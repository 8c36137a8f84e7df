//! Writing and reading the file that holds a run. `docs/run-files.md` describes it.
//!
//! ```text
//! mellinfit moments 1\n     the format's name and version
//! {…}\n                     the header, one line of JSON
//! numbers                   little-endian doubles, as the header's `body` says
//! CRC-32                    of everything before it, little-endian
//! ```

use std::io::{self, BufRead, Write};
use std::sync::Arc;

use super::convert::jets::{restore_jets, store_axes, store_jets};
use super::convert::{Convert, Invalid};
use super::format::{moments_v1 as v1, moments_v2 as v2};
use super::{Contents, Origin, Physics, Run};
use crate::jets::Terms;
use crate::qcd::{Densities, Order};
use crate::run::table::{SUB_TABLES, SubTable, Sums};

const MAGIC: &str = "mellinfit moments ";
const NEWEST_VERSION: u32 = v2::VERSION;
const INCONSISTENT: Invalid = "its header and its numbers do not fit together";

const _: () = assert!(SUB_TABLES == v1::SUB_TABLES, "the stored sub-tables need a conversion");

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Unreadable {
    #[error("it is not a file of mellinfit's moments")]
    Foreign,
    #[error("it has format version {0}, and this mellinfit reads up to version {NEWEST_VERSION}")]
    Newer(u32),
    #[error("it is damaged: {0}")]
    Damaged(String),
}

fn damaged(why: impl ToString) -> Unreadable {
    Unreadable::Damaged(why.to_string())
}

fn header(run: &Run) -> v2::Header {
    let Run {
        origin: Origin { session, physics, densities, session_seed },
        sources,
        goal,
        session_precision,
        events,
        seconds,
        dropped,
        history,
        sampler,
        sums,
    } = run;
    let (measurements, jets) = store_jets(&physics.measurements, &sums.layout);
    let common = v1::Header {
        program: crate::PROGRAM.to_owned(),
        session: session.clone(),
        physics: v1::Physics { order: physics.order.store(), measurements },
        densities: densities.store(),
        session_seed: *session_seed,
        sources: sources.store(),
        goal: goal.store(),
        session_precision: *session_precision,
        events: *events,
        seconds: *seconds,
        dropped: dropped.store(),
        history: history.store(),
        tallies: sums.tallies.store(),
        body: v1::BODY.to_owned(),
        terms: v1::TERMS.map(str::to_owned).to_vec(),
        sub_tables: sums.sub_tables.len(),
        bins: store_axes(&sums.layout),
        sampler: sampler.store(),
    };
    let mut header = v2::Header { jets, ..common.into() };
    if let Densities::Grid(grid) = densities {
        header.interpolation = grid.interpolation.store();
    }
    if let Densities::Evolved { scheme, .. } = densities {
        header.nnlo_evolution = scheme.order >= Order::NNLO;
    }
    header
}

pub fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    let header = header(run);
    let (version, header) = if header.fits_format_1() {
        (v1::VERSION, serde_json::to_string(&header.common)?)
    } else {
        (v2::VERSION, serde_json::to_string(&header)?)
    };
    let mut bytes = format!("{MAGIC}{version}\n{header}\n").into_bytes();
    let mut checksum = crc32fast::Hasher::new();
    for table in &run.sums.sub_tables {
        let cells = table.cells.iter().flat_map(Convert::<[f64; 7]>::store);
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
    let mut header = Vec::new();
    file.skip_until(b'\n').ok()?;
    while !header.ends_with(v1::KEY_AFTER_CONTENTS.as_bytes()) {
        file.read_until(b':', &mut header).ok().filter(|&count| count > 0)?;
    }
    // This makes the start of the header a whole JSON object.
    header.extend(b"null}");
    Contents::restore(serde_json::from_slice::<v1::Contents>(&header).ok()?).ok()
}

/// The first line of `bytes`, and what follows it.
fn split_line(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    bytes.iter().position(|&byte| byte == b'\n').map(|end| (&bytes[..end], &bytes[end + 1..]))
}

pub fn read(bytes: &[u8]) -> Result<Run, Unreadable> {
    let cut_short = || damaged("it ends too early");
    let Some(rest) = bytes.strip_prefix(MAGIC.as_bytes()) else {
        let is_cut_short = MAGIC.as_bytes().starts_with(bytes);
        return Err(if is_cut_short { cut_short() } else { Unreadable::Foreign });
    };
    let (version, rest) = split_line(rest).ok_or_else(cut_short)?;
    let version = match std::str::from_utf8(version).ok().and_then(|version| version.parse().ok()) {
        Some(known @ v1::VERSION..=NEWEST_VERSION) => known,
        Some(newer) if newer > NEWEST_VERSION => return Err(Unreadable::Newer(newer)),
        _ => return Err(damaged("its version is unreadable")),
    };
    let (rest, checksum) = rest.split_last_chunk::<4>().ok_or_else(cut_short)?;
    if crc32fast::hash(&bytes[..bytes.len() - checksum.len()]) != u32::from_le_bytes(*checksum) {
        return Err(damaged("its checksum does not match"));
    }
    let (header, body) = split_line(rest).ok_or_else(cut_short)?;
    let header = match version {
        v1::VERSION => serde_json::from_slice::<v1::Header>(header).map(v2::Header::from),
        _ => serde_json::from_slice(header),
    };
    restore(header.map_err(damaged)?, body).map_err(damaged)
}

fn restore(header: v2::Header, body: &[u8]) -> Result<Run, Invalid> {
    let v2::Header { common: header, interpolation, nnlo_evolution, jets } = header;
    let mut densities = Densities::restore(header.densities)?;
    if let Densities::Grid(grid) = &mut densities {
        Arc::make_mut(grid).interpolation = Convert::restore(interpolation)?;
    }
    if let (Densities::Evolved { scheme, .. }, true) = (&mut densities, nnlo_evolution) {
        scheme.order = Order::NNLO;
    }
    let (measurements, layout) = restore_jets(header.physics.measurements, header.bins, jets)?;
    let origin = Origin {
        session: header.session,
        physics: Physics { order: Convert::restore(header.physics.order)?, measurements },
        densities,
        session_seed: header.session_seed,
    };
    let bins = origin.physics.bins();
    let numbers = body.as_chunks::<8>().0;
    let per_table = layout.cells().saturating_mul(v1::TERMS.len()).saturating_add(1 + bins);
    let is_consistent = header.sub_tables == v1::SUB_TABLES
        && per_table.checked_mul(v1::SUB_TABLES) == Some(numbers.len())
        && header.tallies.len() == bins
        && layout.bins().len() == bins
        && layout.is_sound()
        && !header.sources.is_empty()
        && !matches!(&origin.densities, Densities::Grid(grid) if !grid.is_sound());
    if !is_consistent {
        return Err(INCONSISTENT);
    }
    let sub_tables = numbers.chunks(per_table).map(|own| sub_table(own, bins).map(Arc::new));
    let sums = Sums {
        flavours: origin.physics.flavours(),
        layout: Arc::new(layout),
        sub_tables: sub_tables.collect::<Result<_, _>>()?,
        tallies: Convert::restore(header.tallies)?,
    };
    Ok(Run {
        origin,
        sources: Convert::restore(header.sources)?,
        goal: Convert::restore(header.goal)?,
        session_precision: header.session_precision,
        events: header.events,
        seconds: header.seconds,
        dropped: Convert::restore(header.dropped)?,
        history: Convert::restore(header.history)?,
        sampler: Convert::restore(header.sampler)?,
        sums,
    })
}

/// One sub-table from its `numbers`: the weight, the direct result of each bin, and the cells.
fn sub_table(numbers: &[[u8; 8]], bins: usize) -> Result<SubTable, Invalid> {
    let (direct, stored_cells) = numbers[1..].split_at(bins);
    let stored_cells = stored_cells.as_chunks::<7>().0;
    let mut cells = Vec::with_capacity(stored_cells.len());
    for cell in stored_cells {
        cells.push(Terms::restore(cell.map(f64::from_le_bytes))?);
    }
    Ok(SubTable {
        weight: f64::from_le_bytes(numbers[0]),
        direct: direct.iter().copied().map(f64::from_le_bytes).collect(),
        cells,
    })
}
