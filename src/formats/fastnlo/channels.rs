//! The channels of a block: listed in it, or one of fastNLO's standard sets.

use super::lines::Lines;
use super::table::Channels;
use crate::error::Result;
use crate::qcd::Parton::{self, Antiquark, Gluon};
use crate::qcd::Quark;

/// The first flag of a block's channels names the kind of collision.
const DEEP_INELASTIC: i32 = 2;
const TWO_HADRONS: i32 = 3;

/// The second flag names the set of channels.
const LISTED: i32 = 0;
const JETS: i32 = 1;
const TOP_PAIRS: i32 = 2;
const ALL_PAIRS_WITHOUT_TOP: i32 = 121;
const ALL_PAIRS: i32 = 169;

/// Reads the number of channels, three flags, and the channels themselves if they are listed.
pub fn read(lines: &mut Lines) -> Result<Channels> {
    let count = lines.integer_in(1..=100_000, "the number of channels")?;
    let collision = lines.integer("the kind of collision")?;
    let set = lines.integer("the set of channels")?;
    let variant = lines.integer("the variant of the channels")?;
    let channels = match (collision, set) {
        (DEEP_INELASTIC, LISTED) => {
            Some(Channels::OneHadron(listed(lines, count, |lines| Ok((parton(lines)?, 1.0)))?))
        }
        (TWO_HADRONS, LISTED) => {
            let pair = |lines: &mut Lines| Ok([parton(lines)?, parton(lines)?]);
            Some(Channels::TwoHadrons(listed(lines, count, pair)?))
        }
        (DEEP_INELASTIC, JETS) => Some(Channels::OneHadron(of_photon_exchange(count))),
        (TWO_HADRONS, JETS) if matches!(variant, 1 | 2) => {
            Some(Channels::TwoHadrons(of_jets(count)))
        }
        (TWO_HADRONS, TOP_PAIRS) => Some(Channels::TwoHadrons(of_top_pairs(variant))),
        (TWO_HADRONS, ALL_PAIRS_WITHOUT_TOP) => Some(Channels::TwoHadrons(each_pair(5))),
        (TWO_HADRONS, ALL_PAIRS) => Some(Channels::TwoHadrons(each_pair(6))),
        _ => None,
    };
    channels.filter(|channels| channels.count() == count).ok_or_else(|| {
        lines.unsupported(format_args!(
            "{count} channels with the flags {collision}, {set}, {variant} are of no known kind"
        ))
    })
}

fn listed<T>(
    lines: &mut Lines,
    count: usize,
    entry: impl Fn(&mut Lines) -> Result<T>,
) -> Result<Vec<Vec<T>>> {
    if lines.integer("the form of the listed channels")? != 0 {
        return Err(lines.unsupported("the channels are listed in an unknown form"));
    }
    lines.repeat(count, |lines| {
        lines.list("the number of a channel's entries", |lines| entry(lines))
    })
}

fn parton(lines: &mut Lines) -> Result<Parton> {
    let number = lines.integer_in(-6..=6, "a parton from -6 to 6")?;
    Ok(Parton::numbered(number).unwrap_or(Gluon))
}

/// Each quark and antiquark, with its flavour.
fn fermions() -> impl Iterator<Item = (Parton, Quark)> + Clone {
    Quark::ALL
        .into_iter()
        .flat_map(|quark| [(Parton::Quark(quark), quark), (Antiquark(quark), quark)])
}

/// Σ e²(q + q̄), the gluon, and as a third channel Σ (q + q̄).
fn of_photon_exchange(count: usize) -> Vec<Vec<(Parton, f64)>> {
    let mut channels = vec![
        fermions().map(|(parton, quark)| (parton, quark.charge().powi(2))).collect(),
        vec![(Gluon, 1.0)],
    ];
    channels.extend((count == 3).then(|| fermions().map(|(parton, _)| (parton, 1.0)).collect()));
    channels
}

/// The pairs of quarks or antiquarks that have the same flavour or not, and that are both quarks or
/// both antiquarks or not.
fn fermion_pairs(same_flavour: bool, same_sign: bool) -> Vec<[Parton; 2]> {
    let is_anti = |parton| matches!(parton, Antiquark(_));
    let all = fermions().flat_map(|first| fermions().map(move |second| (first, second)));
    all.filter(|&((a, q), (b, r))| {
        (q == r) == same_flavour && (is_anti(a) == is_anti(b)) == same_sign
    })
    .map(|((a, _), (b, _))| [a, b])
    .collect()
}

/// gg, qq′, qq, qq̄, qq̄′, qg and gq (Kluge, Rabbertz and Wobisch, hep-ph/0609285). With six channels,
/// the last two are one.
fn of_jets(count: usize) -> Vec<Vec<[Parton; 2]>> {
    let quark_gluon = fermions().map(|(parton, _)| [parton, Gluon]);
    let gluon_quark = fermions().map(|(parton, _)| [Gluon, parton]);
    let mut channels = vec![
        vec![[Gluon, Gluon]],
        fermion_pairs(false, true),
        fermion_pairs(true, true),
        fermion_pairs(true, false),
        fermion_pairs(false, false),
    ];
    if count == 6 {
        channels.push(quark_gluon.chain(gluon_quark).collect());
    } else {
        channels.extend([quark_gluon.collect(), gluon_quark.collect()]);
    }
    channels
}

/// gg and qq̄. The variant 1 has both twice.
fn of_top_pairs(variant: i32) -> Vec<Vec<[Parton; 2]>> {
    let once = [vec![[Gluon, Gluon]], fermion_pairs(true, false)];
    once.into_iter().cycle().take(if variant == 1 { 4 } else { 2 }).collect()
}

/// A channel for each pair of the partons numbered from −`heaviest` to `heaviest`. The second runs
/// fastest.
fn each_pair(heaviest: i32) -> Vec<Vec<[Parton; 2]>> {
    let partons = || (-heaviest..=heaviest).filter_map(Parton::numbered);
    partons().flat_map(|first| partons().map(move |second| vec![[first, second]])).collect()
}
