//! Every reader against mutations of a sound file. It may refuse them, but must not panic.
//!
//! `FUZZ_ROUNDS` and `FUZZ_SEED` in the environment make the search longer, or another.

use std::path::Path;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::analysis::Analysis;
use crate::data::DataTable;
use crate::formats::published::{self, Choices, Remarks, Shares, Variable};
use crate::readers::{self, text};
use crate::run::{Run, file};
use crate::session::TEMPLATE;
use crate::testing;

#[rustfmt::skip]
const TOKENS: &[&str] = &[
    "0", "-1", "1e308", "1e-320", "99999999999999999999", "4000000000", "nan", "inf", "-inf", "null", "", " ", "\n", "\t", ",", ";",
    "\"", "'", "(", ")", "[", "]", "[]", "{", "}", ":", "=", "*", "&", "%", "-", "---", "#", "/*", "//", "\\", "é", "−", "İ", "\u{1f4a5}",
];

fn mutate(bytes: &mut Vec<u8>, rng: &mut Xoshiro256PlusPlus) {
    let start = rng.random_range(0..=bytes.len());
    // To the end of a word, or of the line.
    let is_end: fn(&u8) -> bool = if rng.random_bool(0.75) {
        |byte| !byte.is_ascii_alphanumeric() && *byte != b'.'
    } else {
        |&byte| byte == b'\n'
    };
    let from = bytes[..start].iter().rposition(is_end).map_or(0, |at| at + 1);
    let to = bytes[start..].iter().position(is_end).map_or(bytes.len(), |at| start + at);
    let token = TOKENS[rng.random_range(0..TOKENS.len())].bytes();
    match rng.random_range(0..16) {
        0 => bytes.truncate(start),
        1 => bytes.insert(start, rng.random()),
        2..=4 => drop(bytes.drain(from..bytes.len().min(to + 1))),
        5..=6 => {
            let copy = bytes[from..bytes.len().min(to + 1)].to_vec();
            let at = rng.random_range(0..=bytes.len());
            bytes.splice(at..at, copy);
        }
        7..=8 => drop(bytes.splice(start..start, token)),
        _ => drop(bytes.splice(from..to, token)),
    }
}

/// `read` says whether it has accepted the file. It gets `usual` mutations of `sound`.
fn fuzz(sound: &[u8], usual: u64, read: impl Fn(&[u8]) -> bool) {
    let setting =
        |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(setting("FUZZ_SEED", 1));
    let mut accepted = 0;
    let rounds = usual * setting("FUZZ_ROUNDS", 1);
    assert!(read(sound));
    for _ in 0..rounds {
        let mut bytes = sound.to_vec();
        (0..rng.random_range(1..=3)).for_each(|_| mutate(&mut bytes, &mut rng));
        match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read(&bytes))) {
            Ok(is_accepted) => accepted += u64::from(is_accepted),
            Err(_) => panic!("for this input:\n{}", String::from_utf8_lossy(&bytes)),
        }
    }
    assert!(0 < accepted && accepted < rounds, "{accepted} of {rounds} are accepted");
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(testing::FIXTURES).join(name)).unwrap()
}

#[test]
fn sessions() {
    for sound in
        [TEMPLATE, include_str!("../sessions/tour.ron"), include_str!("../sessions/paper-1995.ron")]
    {
        let code: String = sound
            .lines()
            .map(|line| format!("{}\n", line.split("//").next().unwrap().trim()))
            .collect();
        fuzz(code.as_bytes(), 400, readers::session);
    }
}

#[test]
fn tables_and_their_correlations() {
    let table = fixture("format-1/small.csv");
    let matrix = b"1,0.1,0,0\n0.1,1,0,0\n0,0,1,-0.2\n0,0,-0.2,1\n";
    fuzz(&table, 2000, readers::table);
    fuzz(matrix, 1000, |bytes| DataTable::parse(&text(&table), Some(&text(bytes))).is_ok());
}

/// The checksum is made to match each mutant, since other damage never gets past that.
#[test]
fn checkpoints() {
    let (session, run) = testing::fixture();
    let mut whole = Vec::new();
    file::write(&Run { history: Vec::new(), ..run.without_sampler() }, &mut whole).unwrap();
    let header =
        whole.split_inclusive(|&byte| byte == b'\n').take(2).map(<[u8]>::len).sum::<usize>();
    let (header, body) = whole[..whole.len() - 4].split_at(header);
    let is_accepted = |header: &[u8], body: &[u8]| {
        readers::with_checksum(&[header, body].concat()).is_some_and(|run| {
            crate::analysis::require_same_physics(&session, &run, "").is_ok()
                && Analysis::new(&session, &session.setup, &run.sums).is_ok()
        })
    };
    fuzz(header, 300, |header| is_accepted(header, body));
    fuzz(body, 100, |body| is_accepted(header, body));
}

#[test]
fn lhapdf_sets() {
    let info = fixture("foreign/tiny/tiny.info");
    let member = fixture("foreign/tiny/tiny_0000.dat");
    fuzz(&member, 2000, |bytes| readers::set(&info, bytes));
    for kind in ["ipol", "ode", "analytic"] {
        let more = format!(
            "AlphaS_Type: {kind}\nAlphaS_OrderQCD: 2\nAlphaS_MZ: 0.118\nAlphaS_Lambda4: 0.3\n"
        );
        fuzz(&[&info, more.as_bytes()].concat(), 400, |bytes| readers::set(bytes, &member));
    }
}

#[test]
fn tables_and_grids() {
    for name in ["collider.tab", "flexible.tab", "early.pineappl"] {
        fuzz(&fixture(&format!("foreign/{name}")), 500, readers::grid);
    }
}

#[test]
fn collider_measurements() {
    for name in ["hepdata.yaml", "alpos.dat", "nnpdf.yaml"] {
        fuzz(&fixture(&format!("foreign/collider-{name}")), 1000, readers::measurement);
    }
}

#[test]
fn every_reader_refuses_noise() {
    for (name, read) in readers::READERS {
        assert!(!read(b"\0[{(\xff"), "{name}");
    }
}

#[test]
fn published_tables() {
    let shares = Shares { correlated: vec![("rest".to_owned(), 1.0)], ..Shares::default() };
    let choices = Choices { per: Some(vec![Variable::PT]), shares, ..Choices::default() };
    for name in ["submission.yaml", "Table1.csv", "dijets.dat"] {
        fuzz(&fixture(&format!("foreign/{name}")), 2000, |bytes| {
            let read = || {
                let entries =
                    published::entries_in(&text(bytes), &Path::new(testing::FIXTURES).join(name))?;
                let converted = published::convert(&[(entries[0].read)()?], &choices)?;
                for entry in &entries[1..] {
                    published::correlations(
                        &(entry.read)()?,
                        &converted.rows.iter().collect::<Vec<_>>(),
                        None,
                        &mut Remarks::default(),
                    )?;
                }
                DataTable::parse(&text(converted.csv.as_bytes()), None)
            };
            read().is_ok()
        });
    }
    let entries = published::entries(&Path::new(testing::FIXTURES).join("foreign/dijets.dat"));
    let data = [(entries.unwrap()[0].read)().unwrap()];
    let rows = published::convert(&data, &choices).unwrap().rows;
    for name in ["pairs.corr", "matrix.corr"] {
        fuzz(&fixture(&format!("foreign/{name}")), 1000, |bytes| {
            published::xfitter_correlations::read(
                &text(bytes),
                &[published::xfitter_correlations::DataSet {
                    table: &data[0],
                    rows: &rows,
                    first_row: 0,
                }],
                &mut published::Correlations::default(),
                &mut Remarks::default(),
            )
            .is_ok()
        });
    }
}
