//! The errors of a sum of shards that keep only their share of the sub-tables.

use crate::analysis::Analysis;
use crate::numerics::sampling::Estimate;
use crate::numerics::simd::InstructionSet;
use crate::run::{Merger, Run};
use crate::session::Session;
use crate::testing;
use crate::text::Source;

const BORN_TERM: &str = "its Born term";

/// Each with the relative amount by which its error may differ from that of whole sub-tables. Two
/// estimates from 32 sub-tables each differ by 18%, unless the tallies tie them together. The Born
/// term is the least like the direct result, so its error rests on the few sub-tables.
const QUANTITIES: [(&str, f64); 4] =
    [("a cross section", 0.08), (BORN_TERM, 0.9), ("its gluon part", 0.3), ("a ratio", 0.3)];

/// The two bins share most of their events, so the error of their ratio tests their correlation.
fn session(densities: &str) -> Session {
    let text = format!(
        r#"Session(densities: Builtin("{densities}"), measurements: [
            Jets(beams: (lepton: 27.6, proton: 920), algorithm: Kt(), observable: Dijets(),
                event_cuts: (y: (0.2, 0.7)), jet_cuts: (pt: (5, 50)), scale: BinCentre,
                bins: List([(q2: (100, 300), pt: (7, 25)), (q2: (100, 300), pt: (8, 25))]))])"#
    );
    Session::parse(Source::new("test", &text), "test".as_ref(), None).unwrap()
}

/// The [`QUANTITIES`] from the sum of `shards`, each cut down to the share of one of `count`.
fn merged(session: &Session, shards: &[Run], count: u64) -> [Estimate; 4] {
    let mut merger = Merger::default();
    for mut shard in shards.iter().cloned() {
        shard.keep_share_of(count);
        merger.add(shard).unwrap();
    }
    let sums = merger.finish().unwrap().sums;
    let prediction = Analysis::new(session, &session.setup, &sums).unwrap().predict().unwrap();
    let ratio = prediction.cross_section(1) / prediction.cross_section(0);
    let bin = &prediction.bins[0];
    [bin.sigma, bin.lo, bin.gluon, ratio.estimate()]
}

fn root_mean_square(values: impl Iterator<Item = f64>) -> f64 {
    let squares: Vec<f64> = values.map(|value| value * value).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

#[test]
fn with_other_densities_they_match_the_scatter_and_those_of_all_sub_tables() {
    let own = session("herapdf20-nlo");
    let other = session("les-houches");
    let shard = |number| {
        let mut run = Run::new(own.origin(), 1);
        run.sources[0].shard = number;
        testing::extend(&mut run, 320_000, InstructionSet::best());
        run
    };
    let shards: Vec<Run> = (1..=48).map(shard).collect();
    let truth = merged(&other, &shards, 1);
    for (present, count) in [(2, 2), (2, 100), (4, 100), (8, 100)] {
        let sums = |count| shards.chunks(present).map(|some| merged(&other, some, count)).collect();
        let [shared, whole]: [Vec<_>; 2] = [count, 1].map(sums);
        for (index, (name, tolerance)) in QUANTITIES.into_iter().enumerate() {
            let pairs = || shared.iter().zip(&whole).map(|(a, b)| (a[index], b[index]));
            assert!(pairs().all(|(a, b)| (a.value / b.value - 1.0).abs() < 1e-12));
            let difference = root_mean_square(pairs().map(|(a, b)| a.error / b.error - 1.0));
            let pull = |estimate: Estimate| (estimate.value - truth[index].value) / estimate.error;
            let pulls = root_mean_square(pairs().map(|(a, _)| pull(a)));
            let report = format!("{present} of {count}, {name}: {difference:.3}, pulls {pulls:.2}");
            println!("{report}");
            if name == BORN_TERM && count == 100 && present <= 4 {
                // So few sub-tables cannot tell its small error from that of the real emission, which
                // the manual states as a limit. It must then err on the safe side.
                assert!(pulls < 1.7, "{report}");
                continue;
            }
            assert!(difference < tolerance, "{report}");
            // Only pairs of shards give enough pulls to judge.
            assert!(present > 2 || (0.4..1.7).contains(&pulls), "{report}");
        }
    }
}
