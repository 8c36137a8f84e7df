//! The screens, drawn from the stored fixture.

use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::layout::Rect;

use super::app::{App, Effect, Pane};
use super::{Appearance, Exit, keys, screen};
use crate::analysis::SteeredFit;
use crate::engine::{Command, Control, Snapshot, State};
use crate::error::Diagnostic;
use crate::run::Run;
use crate::session::Session;
use crate::testing;

/// The interface with an analyst that answers at once.
struct Rig {
    app: App,
    bench: SteeredFit,
}

impl Rig {
    fn of(session: Session, run: &Run) -> Self {
        let session = Arc::new(session);
        let bench = SteeredFit::new(session.clone(), Arc::new(run.clone()));
        let mut rig =
            Self { app: App::new(session, Snapshot::first(run), "runs/small".to_owned()), bench };
        rig.settle();
        rig
    }

    fn new() -> Self {
        let (session, run) = testing::fixture();
        Self::of(session, &run)
    }

    fn settle(&mut self) {
        while self.bench.has_work().is_some() {
            self.bench.work();
        }
        self.app.receive(Snapshot {
            results: Some(Arc::new(self.bench.results())),
            ..self.app.snapshot.clone()
        });
    }

    /// Gives what the keys ask for, apart from edits.
    fn press(&mut self, keys: &str) -> Vec<Effect> {
        let mut effects = Vec::new();
        for key in
            keys.chars().map(|key| if key == '\n' { KeyCode::Enter } else { KeyCode::Char(key) })
        {
            match self.app.press(KeyEvent::from(key)) {
                Some(Effect::Send(Command::Edit(edit))) => {
                    self.app.notice = self.bench.edit(edit).transpose();
                    self.settle();
                }
                other => effects.extend(other),
            }
        }
        effects
    }

    fn drawn_with(&self, appearance: Appearance, width: u16, height: u16) -> String {
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        let draw = |frame: &mut ratatui::Frame| {
            screen::draw(frame.buffer_mut(), &self.app);
            appearance.apply(frame.buffer_mut());
        };
        terminal.draw(draw).unwrap();
        terminal.backend().to_string()
    }

    fn drawn(&self, width: u16, height: u16) -> String {
        self.drawn_with(Appearance::default(), width, height)
    }
}

#[test]
fn screens() {
    for (name, keys, width, height) in [
        ("small", "", 80, 24),
        ("large", "j", 160, 48),
        ("bins", "z", 80, 24),
        ("moments", "2z", 80, 24),
        ("convergence", "3zprmmmmmmmmmmmmmmmmmm", 120, 36),
        ("fit", "4z", 80, 24),
        ("scan", "4zp]bn", 80, 24),
        ("help", "?", 80, 24),
    ] {
        let mut rig = Rig::new();
        rig.press(keys);
        insta::assert_snapshot!(name, rig.drawn(width, height));
    }
}

const EVERY_VIEW: [&str; 20] = [
    "", "z", "2", "3p", "v", "v", "v", "v", "?", "x4pn", "v", "v", "v", "v", "v", "v", "v", "v",
    "t", "\n?",
];

#[test]
fn every_view_survives_every_size() {
    let mut waiting = Rig::new();
    waiting.app.snapshot.results = None;
    waiting.app.snapshot.progress.errors.fill(f64::INFINITY);
    waiting.app.snapshot.progress.history.clear();
    waiting.app.snapshot.progress.state = State::Failed(Diagnostic::new("here", "trouble", "cure"));
    let inclusive = testing::bundled("hera-inclusive");
    let no_run = Run::new(inclusive.origin(), 1);
    for (mut rig, views) in [
        (Rig::new(), &EVERY_VIEW[..]),
        (waiting, &["", "z", "2", "3", "4"]),
        (Rig::of(inclusive, &no_run), &["", "2z"]),
    ] {
        for keys in views {
            rig.press(keys);
            for width in [1, 2, 3, 9, 17, 18, 19, 33, 70, 80, 180] {
                for height in [0, 1, 2, 3, 4, 5, 7, 8, 9, 12, 20, 24, 45] {
                    let screen = rig.drawn(width, height);
                    assert!(!screen.contains("NaN") && !screen.contains("inf%"), "{screen}");
                }
            }
        }
    }
}

#[test]
fn every_symbol_has_a_form_in_ascii() {
    let mut rig = Rig::new();
    for keys in EVERY_VIEW {
        rig.press(keys);
        let [plain, ascii] = [false, true]
            .map(|ascii| rig.drawn_with(Appearance { ascii, ..Appearance::default() }, 160, 48));
        assert!(
            ascii.is_ascii() && ascii.matches('?').count() == plain.matches('?').count(),
            "{ascii}"
        );
    }
}

#[test]
fn keys_select_and_command() {
    let mut rig = Rig::new();
    assert_eq!(rig.press("kjjjjjjj"), []);
    assert_eq!(rig.app.selected, 3);
    rig.app.snapshot.progress.state = State::Running;
    let orders = [Control::Pause, Control::Resume, Control::Retarget(0.005)]
        .map(|order| Effect::Send(Command::Control(order)));
    assert_eq!(rig.press("  +"), orders);
    assert_eq!(rig.press("dq"), [Effect::Leave(Exit::Detach), Effect::Leave(Exit::Quit)]);
}

#[test]
fn the_mouse_chooses_a_pane_and_scrolls() {
    let mut rig = Rig::new();
    let screen = Rect::new(0, 0, 80, 24);
    let at = |kind, column, row| MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE };
    rig.app.point(at(MouseEventKind::Down(MouseButton::Left), 60, 18), screen);
    assert_eq!(rig.app.focus, Pane::Fit);
    rig.app.point(at(MouseEventKind::ScrollDown, 5, 5), screen);
    assert_eq!((rig.app.focus, rig.app.selected), (Pane::Bins, 1));
}

#[test]
fn a_contour_shows_before_the_analyst_answers_and_stops_at_the_pole() {
    let mut rig = Rig::new();
    rig.press("3");
    for _ in 0..20 {
        rig.app.press(KeyCode::Char('c').into());
    }
    assert_eq!(rig.app.snapshot.prediction().unwrap().contour.shape().c(), 1.2);
    assert!(rig.drawn(120, 24).contains("left of the densities' pole at n = 1.1724"));
    // The analyst has heard none of this, and its results must not undo it.
    rig.settle();
    assert_eq!(rig.app.snapshot.prediction().unwrap().contour.shape().c(), 1.2);
}

#[test]
fn late_answers_do_not_take_the_contour_back() {
    let mut rig = Rig::new();
    rig.press("3");
    let moments = |rig: &Rig| rig.app.snapshot.prediction().unwrap().contour.shape().moments();
    let wanted = moments(&rig) + 1;
    for effect in ['N', 'n', 'N'].map(|key| rig.app.press(KeyCode::Char(key).into())) {
        let Some(Effect::Send(Command::Edit(edit))) = effect else { panic!("{effect:?}") };
        rig.bench.edit(edit).unwrap();
        rig.settle();
        assert_eq!(moments(&rig), wanted);
    }
}

#[test]
fn saving_asks_before_it_overwrites() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("mine.ron");
    let original = include_str!("../../sessions/tour.ron");
    std::fs::write(&path, original).unwrap();
    let session = Session::load(&path).unwrap();
    let mut rig = Rig::of(session.clone(), &testing::run(&session, 20_000));
    rig.press("3rs\nn");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), original);
    rig.press("\ny");
    assert_eq!(Session::load(&path).unwrap().setup, *rig.app.setup());
    let saved = std::fs::read_to_string(&path).unwrap();
    let changed: Vec<_> =
        saved.lines().zip(original.lines()).filter(|(new, old)| new != old).collect();
    assert!(matches!(changed[..], [(new, _)] if new.starts_with("    contour: Ray(")), "{saved}");
}

#[test]
fn no_key_is_bound_twice() {
    for bindings in Pane::ALL.map(keys::of_pane).into_iter().chain([keys::EVERYWHERE]) {
        let keys: Vec<_> =
            bindings.iter().flat_map(|binding| binding.keys).map(|(code, _)| code).collect();
        assert!(keys.iter().enumerate().all(|(index, key)| !keys[..index].contains(key)));
    }
}
