//! Other cuts, radii and bin edges: the commands, the sessions that they make, and the comparison.

use super::{Effect, PLAIN, Rig};
use crate::analysis::Analysis;
use crate::error::Result;
use crate::run::Run;
use crate::session::{Session, Setting};
use crate::testing;
use crate::tui::appearance::Appearance;
use crate::tui::background::Waker;

impl Rig {
    /// A bundled session that has no events yet.
    fn waiting(name: &str) -> Self {
        let mut rig = Self::new();
        let session = testing::bundled(name);
        let snapshot = crate::engine::Snapshot::first(&Run::new(session.origin(), 1));
        rig.app = super::App::new(session.into(), snapshot, "runs/any".as_ref(), PLAIN);
        rig
    }

    /// The session that the command `line` makes.
    #[track_caller]
    fn altered(&mut self, line: &str) -> Result<Session> {
        let effects = self.press(&format!(":{line}\n"));
        let [Effect::Alter(alterations)] = &effects[..] else {
            panic!("{line}: {:?}\n{}", self.app.notice, self.drawn(80, 24));
        };
        let context = self.app.context();
        context.steered_session().altered(context.setup(), alterations)
    }

    #[track_caller]
    fn change_by(&mut self, line: &str) -> String {
        let altered = self.altered(line).unwrap();
        self.app.session.describe(&self.app.session.differences(&altered))
    }

    /// The screen after the command `line`. The stored run stands in for the new one, so that the
    /// numbers do not depend on how events are sampled.
    fn beside(&mut self, line: &str, appearance: Appearance) -> Self {
        let mut new = Self::of(self.altered(line).unwrap(), &testing::fixture().1, appearance);
        new.app.compare_with(&self.app);
        new
    }
}

#[test]
fn screens() {
    for (name, keys) in [("offers", ":cut"), ("typing", ":cut pt 6")] {
        let mut rig = Rig::new();
        rig.press(keys);
        insta::assert_snapshot!(name, rig.drawn(80, 24));
    }
    let new = Rig::new().beside("edge pt 11 12", PLAIN);
    insta::assert_snapshot!("side_by_side", new.drawn(80, 24));
}

#[test]
fn the_comparison_survives_every_size_and_has_a_form_in_ascii() {
    let ascii = Appearance { ascii: true, ..PLAIN };
    let mut new = Rig::new().beside("edge pt 11 12", PLAIN);
    for keys in ["", "v", "v", "v", "?", "\x1b:cut ", "\x1b:edge pt 7 8"] {
        new.press(keys);
        for (width, height) in [(1, 1), (3, 0), (9, 5), (33, 9), (70, 20), (80, 24), (180, 45)] {
            let screen = new.drawn(width, height);
            let unknown = |c: &char| *c != '?' && ascii.transcribe(&c.to_string()) == "?";
            assert!(!screen.contains("NaN") && screen.chars().find(unknown).is_none(), "{screen}");
        }
    }
}

#[test]
fn a_physicists_words_find_the_settings_with_their_values() {
    for (word, first) in [
        ("pt", "▸cut pt now 5 to 50 GeV"),
        ("eta", "▸cut eta_lab now -1 to 2.5"),
        ("rapidity", "▸cut eta_lab now -1 to 2.5"),
        ("y", "▸cut y now 0.2 to 0.7"),
        ("mass", "▸cut mass_min now 16 GeV"),
        ("q2", "▸edge q2 now 150 200 GeV²"),
        ("radius", " radius now 1"),
        ("binning", " edge pt now 7 11 18 30 50 GeV"),
    ] {
        let mut rig = Rig::new();
        rig.press(&format!(":{word}"));
        let screen = rig.drawn(80, 24);
        let words = screen.replace('│', " ").split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(words.contains(first), "{word}\n{screen}");
    }
}

#[test]
fn values_may_be_written_in_several_ways() {
    let mut rig = Rig::new();
    for (line, change) in [
        ("radius 0.7", "radius 1 → 0.7"),
        ("cut pt 6", "pt 5 to 50 → 6 to 50"),
        ("cut pT>6 GeV", "pt 5 to 50 → 6 to 50"),
        ("cut pt 6 inf", "pt 5 to 50 → 6 to inf"),
        ("cut eta < 2", "eta_lab -1 to 2.5 → -1 to 2"),
        ("cut eta none", "eta_lab -1 to 2.5 → none"),
        ("cut y = (0.1, 0.6)", "y 0.2 to 0.7 → 0.1 to 0.6"),
        ("cut mass 18", "mass_min 16 → 18"),
        ("cut leading_pt 8", "leading_pt_min 0 → 8"),
        ("cut eta_breit -2 1.5", "eta_breit none → -2 to 1.5"),
        ("edge pt 11 to 12", "pt edge 11 → 12"),
        ("edge pt 11 18", "pt edge 11 → none"),
        ("edge four-bins q2 200 250", "q2 edge 200 → 250"),
    ] {
        assert_eq!(rig.change_by(line), change, "{line}");
    }
}

#[test]
fn bad_values_get_the_sessions_messages_and_bad_words_a_cure() {
    let mut rig = Rig::new();
    for (line, problem) in [
        ("radius 5", "5.0 is out of range"),
        ("cut y 0.7 0.2", "the range (0.7, 0.2) is empty"),
        ("cut pt 12", "no event can reach the bin Q² 150–200, pT 7–11"),
        ("edge pt 11 20", "the range (20, 18) is empty"),
        ("edge pt 12 13", "no bin has an edge at pt = 12"),
    ] {
        let error = rig.altered(line).unwrap_err();
        assert!(error.diagnostic().problem.contains(problem), "{line}: {error}");
    }
    for (line, named) in [
        ("radius 0,7", "not a number"),
        ("cut y 0.6", "cut y MIN MAX"),
        ("cut pz 3", "`pt`"),
        ("cut q2 200", "edge q2 OLD NEW"),
        ("pt 7 40", "`cut pt 7 40`"),
    ] {
        assert!(
            rig.press(&format!(":{line}\n")).is_empty() && rig.refusal().contains(named),
            "{line}"
        );
    }
    let mut rig = Rig::waiting("hera-inclusive");
    assert!(rig.press(":radius 0.7\n").is_empty() && rig.refusal().contains("no radius"));
}

#[test]
fn only_the_changed_measurement_loses_its_data() {
    let mut rig = Rig::waiting("hera-jets");
    let old = rig.app.session.clone();
    let new = rig.altered("radius zeus-dijets 0.7").unwrap();
    assert_eq!(old.lost_data(&new), ["zeus-dijets"]);
    assert!(new.tables().len() + 1 == old.tables().len() && new.setup.model == old.setup.model);
    let new = rig.altered("radius all 0.7").unwrap();
    assert!(new.tables().is_empty() && new.setup.model.free.is_empty());
    assert_eq!(old.counterparts(&new), (0..old.bin_count()).map(Some).collect::<Vec<_>>());
}

#[test]
fn every_cut_of_every_kind_of_measurement_can_be_written() {
    let mut rig = Rig::waiting("observables");
    assert_eq!(rig.change_by("cut thrust w2_min 100"), "w2_min 0 → 100 in thrust");
    assert_eq!(rig.change_by("cut inclusive y 0.1 0.9"), "y none → 0.1 to 0.9 in inclusive-jets");
    assert!(rig.press(":radius thrust 0.7\n").is_empty() && rig.refusal().contains("no radius"));
    let mut rig = Rig::waiting("paper-1995");
    assert_eq!(rig.change_by("cut all y_cut 0.03"), "y_cut 0.02 → 0.03 in 2 measurements");
}

#[test]
fn another_cut_on_inclusive_points_keeps_the_data_and_what_was_excluded() {
    let mut rig = Rig::inclusive(PLAIN);
    let name = rig.app.session.measurements[0].name.clone();
    rig.press(&format!(":exclude {name}[200]\n"));
    let new = rig.altered("cut all q2 20").unwrap();
    let old = &rig.app.session;
    assert!(old.lost_data(&new).is_empty() && new.bin_count() < old.bin_count());
    assert_eq!(new.setting(0, &Setting::Q2_MIN).unwrap().to_string(), "20");
    let excluded: Vec<_> = new.setup.excluded.iter().map(|&bin| new.bin(bin).kinematics).collect();
    assert_eq!(excluded, [old.bin(199).kinematics]);
}

#[test]
fn the_old_run_follows_the_theory_of_the_new_screen() {
    let mut new = Rig::new().beside("radius 0.7", PLAIN);
    new.press(":mu-r 2\n5");
    assert!(new.drawn(80, 24).contains("waiting for the cross sections of the old run"));
    let (sender, woken) = std::sync::mpsc::channel();
    let wake: Waker = std::sync::Arc::new(move || sender.send(()).unwrap_or(()));
    new.app.update(&wake);
    while new.drawn(80, 24).contains("waiting") {
        woken.recv().unwrap();
        new.app.update(&wake);
    }
    // Both sides have the same moments here, so they agree only if they have the same scale.
    let (session, run) = testing::fixture();
    let analysis = Analysis::new(&session, new.app.context().setup(), &run.sums).unwrap();
    let sigma = analysis.predict().unwrap().bins[0].sigma;
    let screen = new.drawn(80, 24);
    let row = screen.lines().find(|line| line.contains('▸')).unwrap();
    let cell = crate::text::number::concise(sigma.value, sigma.error);
    assert!(row.matches(&cell).count() == 2 && row.contains("1.000("), "{row}");
}
