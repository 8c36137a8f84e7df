//! The screens, drawn from the stored fixture.

mod change;

use std::path::Path;
use std::sync::Arc;

use crossterm::event::{KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Color;

use super::actions::{self, Action};
use super::app::{App, Effect, Exit, Overlay};
use super::appearance::Appearance;
use super::panes::PaneId;
use super::{plot, screen};
use crate::analysis::SteeredFit;
use crate::engine::{Command, Control, Progress, Shard, Snapshot, State, Status};
use crate::error::Diagnostic;
use crate::figure::svg::Svg;
use crate::figure::{Axis, Edges, Figure, Ink, Mark, Panel};
use crate::fit::Parameter;
use crate::run::Run;
use crate::session::Session;
use crate::testing;

/// The interface, with an engine that answers at once.
struct Rig {
    app: App,
    bench: SteeredFit,
}

fn text_of(buffer: &Buffer) -> String {
    let rows = buffer.content.chunks(usize::from(buffer.area.width).max(1));
    let lines = rows.map(|row| row.iter().map(ratatui::buffer::Cell::symbol).collect::<String>());
    lines.map(|line| format!("{}\n", line.trim_end())).collect()
}

/// Without colours, filled areas are characters and show in the text.
const PLAIN: Appearance =
    Appearance { ascii: false, background: None, colors: None, no_color: true, mouse: false };

impl Rig {
    fn of(session: Session, run: &Run, appearance: Appearance) -> Self {
        let session = Arc::new(session);
        let bench = SteeredFit::new(session.clone(), Arc::new(run.clone()));
        let app = App::new(session, Snapshot::first(run), Path::new("runs/small"), appearance);
        let mut rig = Self { app, bench };
        rig.settle();
        rig
    }

    fn new() -> Self {
        let (session, run) = testing::fixture();
        Self::of(session, &run, PLAIN)
    }

    fn inclusive(appearance: Appearance) -> Self {
        let session = testing::bundled("hera-inclusive");
        let no_run = Run::new(session.origin(), 1);
        Self::of(session, &no_run, appearance)
    }

    fn settle(&mut self) {
        while self.bench.has_work().is_some() {
            self.bench.work();
        }
        let results = Some(Arc::new(self.bench.results()));
        self.app.receive(Snapshot { results, ..self.app.snapshot.clone() });
    }

    /// Carries out the edits that the keys ask for, and gives the other effects.
    fn press(&mut self, keys: &str) -> Vec<Effect> {
        let mut others = Vec::new();
        for key in keys.chars() {
            let code = match key {
                '\n' => KeyCode::Enter,
                '\t' => KeyCode::Tab,
                '\x1b' => KeyCode::Esc,
                '↑' => KeyCode::Up,
                '↓' => KeyCode::Down,
                other => KeyCode::Char(other),
            };
            self.app.press(code.into());
            for effect in std::mem::take(&mut self.app.effects) {
                let Effect::Send(Command::Edit(edit)) = effect else {
                    others.push(effect);
                    continue;
                };
                self.bench.edit(edit).transpose().into_iter().for_each(|said| self.app.say(said));
                self.settle();
            }
        }
        others
    }

    fn drawn(&self, width: u16, height: u16) -> String {
        let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
        screen::draw(&mut buffer, &self.app);
        self.app.context().appearance.apply(&mut buffer);
        text_of(&buffer)
    }

    /// Calls `check` with each view showing, and then with each overlay.
    fn each_screen(&mut self, mut check: impl FnMut(&Self)) {
        for pane in PaneId::ALL {
            for view in 0..self.app.panes.get(pane).tabs().all().len() {
                self.app.act(Action::Show(pane, view));
                check(self);
                self.press("?");
                check(self);
                self.press("\x1b");
            }
        }
        for keys in ["L", ":", ":set ", ":xyzzy", "s"] {
            self.press(keys);
            check(self);
            self.press("\x1b");
        }
    }

    fn refusal(&self) -> &str {
        self.app.notice.as_ref().unwrap().as_ref().unwrap_err()
    }
}

#[test]
fn screens() {
    for (name, keys, width, height) in [
        ("small", "", 80, 24),
        ("large", "j", 160, 48),
        ("bins", "zv", 80, 24),
        ("moments", "2zV", 80, 24),
        ("convergence", "3zprmmmmmmmmmmmmmmmmmm", 120, 36),
        ("map", "3zv", 80, 24),
        ("fit", "4z", 80, 24),
        ("scan", "4zp]bn", 80, 24),
        ("help", "?", 80, 24),
        ("palette", ":", 80, 24),
    ] {
        let mut rig = Rig::new();
        rig.press(keys);
        insta::assert_snapshot!(name, rig.drawn(width, height));
    }
}

#[test]
fn every_view_survives_every_size() {
    let mut steered = Rig::new();
    steered.press("3p4pn]b");
    let mut waiting = Rig::new();
    waiting.app.snapshot.results = None;
    waiting.app.snapshot.progress.errors.fill(f64::INFINITY);
    waiting.app.snapshot.progress.history.clear();
    waiting.app.snapshot.progress.state = State::Failed(Diagnostic::new("here", "trouble", "cure"));
    for mut rig in [steered, waiting, Rig::inclusive(Appearance::default())] {
        rig.each_screen(|rig| {
            // The help is the same kind of text for every view, so a few sizes do for it.
            let is_help = matches!(rig.app.overlay, Some(Overlay::Help(_)));
            for width in [1, 3, 9, 17, 33, 70, 180] {
                for height in
                    [5, 0, 2, 7, 8, 9, 12, 20, 45].into_iter().take(if is_help { 1 } else { 9 })
                {
                    let screen = rig.drawn(width, height);
                    assert!(!screen.contains("NaN") && !screen.contains("inf%"), "{screen}");
                }
            }
        });
    }
}

#[test]
fn every_symbol_has_a_form_in_ascii() {
    let ascii = Appearance { ascii: true, ..PLAIN };
    for mut rig in [Rig::new(), Rig::inclusive(PLAIN)] {
        rig.press("3p4pn]bz");
        rig.each_screen(|rig| {
            let screen = rig.drawn(160, 48);
            let unknown = |c: &char| *c != '?' && ascii.transcribe(&c.to_string()) == "?";
            assert_eq!(screen.chars().find(unknown), None, "{screen}");
        });
    }
}

#[test]
fn a_pull_follows_from_the_data_and_the_theory_beside_it() {
    let rig = Rig::new();
    let screen = rig.drawn(80, 24);
    let row = screen.lines().find(|line| line.contains('▸')).unwrap();
    let numbers: Vec<f64> =
        row.split([' ', '(', ')', '┃']).filter_map(|word| word.parse().ok()).collect();
    let [data, error, theory, pull, ..] = numbers[..] else { panic!("{row}") };
    assert!(((data - theory) / error - pull).abs() < 0.1, "{row}");
    // It is the fit, times the factors that come with the data.
    let fitted = rig.app.snapshot.fitting().unwrap().report.sigmas[0];
    let factor = rig.app.session.bin(0).datum.unwrap().correction;
    assert!(factor != 1.0 && (theory / (factor * fitted) - 1.0).abs() < 1e-3, "{row}");
}

#[test]
fn keys_select_and_command() {
    let mut rig = Rig::new();
    assert!(rig.press("kjjjjjjj").is_empty());
    assert_eq!(rig.app.selected, 3);
    rig.app.snapshot.progress.state = State::Running;
    let order =
        |effect| if let Effect::Send(Command::Control(order)) = effect { order } else { panic!() };
    let orders: Vec<_> = rig.press("  +:precision 0.1%\n").into_iter().map(order).collect();
    assert_eq!(
        orders,
        [Control::Pause, Control::Resume, Control::Retarget(0.005), Control::Retarget(0.001)]
    );
    let left = rig.press("dq");
    assert!(matches!(left[..], [Effect::Leave(Exit::Detach), Effect::Leave(Exit::Quit)]));
}

#[test]
fn commands_change_the_setup() {
    let mut rig = Rig::new();
    rig.press(
        ":set gluon.c 8\n:fix gluon.c\n:free alpha_s\n:free alpha_s\n:exclude four-bins[2]\n",
    );
    rig.press(":mu-r 2\n:mu-r 2\n:contour c 2.5\n");
    let setup = rig.app.context().setup().clone();
    let gluon_c = rig.app.session.parameter("gluon.c", "").unwrap();
    assert_eq!(gluon_c.get(setup.input().unwrap()), 8.0);
    assert!(setup.model.free.contains(&Parameter::AlphaS) && !setup.model.free.contains(&gluon_c));
    assert_eq!(Vec::from_iter(setup.excluded), [1]);
    assert_eq!(setup.theory.factors.renormalisation, 2.0);
    assert_eq!(rig.app.snapshot.prediction().unwrap().contour.shape().c(), 2.5);
    rig.press(":include four-bins\n");
    assert!(rig.app.context().setup().excluded.is_empty());
}

#[test]
fn other_densities_are_saved_and_can_be_undone() {
    let directory = tempfile::tempdir().unwrap();
    let session = testing::bundled("hera-inclusive");
    let mut rig = Rig::inclusive(PLAIN);
    let path = directory.path().join("other.ron");
    rig.press(":densities les-houches\n:set gluon.c 6\ns");
    rig.app.press(crossterm::event::KeyEvent::new(KeyCode::Char('u'), KeyModifiers::CONTROL));
    rig.press(&format!("{}\n", path.display()));
    let saved = Session::load(&path).unwrap();
    assert!(saved.provenance.name == "les-houches" && saved.setup == *rig.app.context().setup());
    assert!(rig.drawn(80, 24).lines().next().unwrap().contains("les-houches"));
    rig.press(":densities session\n");
    assert_eq!(*rig.app.context().setup(), session.setup);
    rig.press(":densities les-huoches\n");
    assert!(rig.refusal().contains("`les-houches`"), "{}", rig.refusal());
    rig.press("u");
    assert_eq!(*rig.app.context().setup(), saved.setup);
}

#[test]
fn a_mistyped_command_names_the_nearest_and_changes_nothing() {
    let mut rig = Rig::new();
    let before = rig.app.context().setup().clone();
    for (typed, named) in [
        ("exclde four-bins", "`exclude four-bins`"),
        ("drop for-bins", "`exclude for-bins`"),
        ("exclude for-bins", "`four-bins`"),
        ("free alpah_s", "`alpha_s`"),
        ("contour pih 100", "`phi`"),
        ("exprot", "`export`"),
        ("set gluon.c eight", "not a number"),
        ("set gluon.c", "set PARAMETER VALUE"),
        ("precision 5", "50%"),
        ("mu-r nan", "not a number"),
    ] {
        // A line that only lacks its last word is completed first.
        let mut effects = rig.press(&format!(":{typed}\n"));
        effects.extend(rig.app.overlay.is_some().then(|| rig.press("\n")).into_iter().flatten());
        assert!(effects.is_empty() && rig.refusal().contains(named), "{typed}: {}", rig.refusal());
        assert_eq!(*rig.app.context().setup(), before, "{typed}");
    }
    // The beginning of a name is filled in, and not yet run.
    rig.press(":exclude four\n");
    assert!(rig.drawn(80, 24).contains(":exclude four-bins"));
    assert_eq!(*rig.app.context().setup(), before);
}

#[test]
fn the_palette_completes_remembers_and_finds_actions() {
    let mut rig = Rig::new();
    rig.press(":fr\talp\t\n");
    assert!(rig.app.context().setup().model.free.contains(&Parameter::AlphaS));
    rig.press("u:↑");
    assert!(rig.drawn(80, 24).contains(":free alpha_s"));
    rig.press("\x1b:corr matr\n");
    assert_eq!(
        (rig.app.focus, rig.app.panes.get(PaneId::Fit).tabs().name()),
        (PaneId::Fit, "Correlations")
    );
    rig.press(":drop four\n");
    assert!(rig.drawn(80, 24).contains(":exclude four-bins"));
    rig.press("\x1b");
    assert!(matches!(rig.press(":detach\n")[..], [Effect::Leave(Exit::Detach)]));
}

#[test]
fn go_finds_the_nearest_bin() {
    let mut rig = Rig::inclusive(PLAIN);
    rig.press(":go cc-eminus q2 1010 x 0.08\n");
    let bin = rig.app.session.bin(rig.app.selected);
    assert_eq!(bin.measurement.name, "hera-cc-eminus-920");
    assert!(bin.kinematics.to_string().contains("1000, x 0.08"), "{}", bin.kinematics);
}

#[test]
fn the_shortest_contour_holds_the_tolerance_and_one_point_less_does_not() {
    let mut rig = Rig::new();
    rig.press(":contour shortest 0.01%\n");
    let prediction = rig.app.snapshot.prediction().unwrap();
    let last_but_one =
        |bin: &crate::predict::BinPrediction| bin.partial_errors().nth_back(1).unwrap();
    assert!(prediction.inversion_error() <= 1e-4);
    assert!(prediction.bins.iter().map(last_but_one).any(|error| error > 1e-4));
}

#[test]
fn a_contour_is_called_good_only_if_it_is_summed_and_fit_for_a_fit() {
    let mut rig = Rig::new();
    rig.press(":contour shortest 10%\n");
    let screen = rig.drawn(80, 24);
    assert!(screen.contains("POOR for a fit") && screen.contains("holds 10%"), "{screen}");
    // The automatic contour has no preview, so its sums wait for the engine.
    rig.app.press(KeyCode::Char('o').into());
    assert!(rig.drawn(80, 24).contains("summing along the new contour"));
    rig.press("3");
    assert!(rig.drawn(80, 24).contains("good: all bins"));
}

#[test]
fn the_palette_marks_only_what_enter_takes() {
    let mut rig = Rig::new();
    rig.press(":fix ");
    assert!(rig.drawn(80, 24).contains("▸fix gluon"));
    rig.press("gluon.c ");
    let screen = rig.drawn(80, 24);
    assert!(screen.contains("Enter runs the line") && !screen.contains("▸fix"), "{screen}");
}

#[test]
fn a_key_without_a_meaning_says_so() {
    let mut rig = Rig::new();
    assert!(rig.press("p").is_empty());
    assert!(rig.refusal().contains("`p` does nothing in the Bins pane"));
}

#[test]
fn a_change_shows_beside_the_fit_before_it() {
    let mut rig = Rig::new();
    rig.press("4zb");
    assert!(rig.drawn(120, 36).contains("before 0.3/2"), "{}", rig.drawn(120, 36));
    assert!(rig.drawn(120, 36).contains("over start"));
    // Once the start has moved, the session's densities are no longer called by that word.
    rig.press(">");
    assert!(rig.drawn(120, 36).contains("over session"));
}

#[test]
fn the_log_keeps_what_was_said_and_tells_whose_order_it_was() {
    let mut rig = Rig::new();
    rig.press(":xyzzy\n+");
    for goal in [0.005, 0.002] {
        let mut snapshot = rig.app.snapshot.clone();
        snapshot.progress.goal.precision = Some(goal);
        rig.app.receive(snapshot);
    }
    rig.press("L");
    let log = rig.drawn(80, 24);
    for entry in ["`xyzzy`", "fit: converged", "now 0.5%  ", "now 0.2%, on an order from outside"] {
        assert!(log.contains(entry), "{entry}\n{log}");
    }
}

#[test]
fn the_shard_that_holds_the_run_up_is_named() {
    let mut rig = Rig::new();
    let shard = |number, state, seconds_left| {
        let progress = Progress { state, seconds_left, ..rig.app.snapshot.progress.clone() };
        Shard {
            number,
            status: Some(Status::new("small".to_owned(), progress)),
            unmerged_events: 0,
        }
    };
    let mut shards = vec![
        shard(1, State::Finished, None),
        shard(2, State::Running, Some(600.0)),
        shard(3, State::Running, Some(60.0)),
    ];
    let failed = shard(4, State::Failed(Diagnostic::new("here", "the disk is full", "")), None);
    rig.app.snapshot.shards = shards.clone().into();
    assert!(rig.drawn(80, 24).contains("shard 2 is the last"));
    shards.push(failed);
    rig.app.receive(Snapshot { shards: shards.into(), ..rig.app.snapshot.clone() });
    let screen = rig.drawn(80, 24);
    assert!(screen.contains("shard 4 has failed") && screen.contains("! 1 warning"), "{screen}");
}

#[test]
fn the_mouse_chooses_a_pane_and_a_view_and_scrolls() {
    let mut rig = Rig::new();
    let screen = Rect::new(0, 0, 80, 24);
    let mut point = |kind, column, row| {
        let mouse = MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE };
        screen::point(&mut rig.app, mouse, screen);
        (rig.app.focus, rig.app.panes.get(rig.app.focus).tabs().name(), rig.app.selected)
    };
    let click = MouseEventKind::Down(MouseButton::Left);
    assert_eq!(point(click, 60, 18), (PaneId::Fit, "Density", 0));
    assert_eq!(point(MouseEventKind::ScrollDown, 5, 5), (PaneId::Bins, "Table", 1));
    assert_eq!(point(click, 20, 1), (PaneId::Bins, "Data and theory", 1));
}

#[test]
fn a_contour_shows_before_the_engine_answers_and_stops_at_the_pole() {
    let mut rig = Rig::new();
    rig.press("3");
    for _ in 0..20 {
        rig.app.press(KeyCode::Char('c').into());
    }
    assert_eq!(rig.app.snapshot.prediction().unwrap().contour.shape().c(), 1.2);
    assert!(rig.drawn(120, 24).contains("left of the densities' pole at n = 1.1724"));
    // The engine has heard none of this, and its results must not undo it.
    rig.settle();
    assert_eq!(rig.app.snapshot.prediction().unwrap().contour.shape().c(), 1.2);
}

#[test]
fn late_answers_do_not_take_the_contour_back() {
    let mut rig = Rig::new();
    rig.press("3");
    let moments = |rig: &Rig| rig.app.snapshot.prediction().unwrap().contour.shape().moments();
    let wanted = moments(&rig) + 1;
    "NnN".chars().for_each(|key| rig.app.press(KeyCode::Char(key).into()));
    let effects = std::mem::take(&mut rig.app.effects);
    assert_eq!(effects.len(), 3);
    for effect in effects {
        let Effect::Send(Command::Edit(edit)) = effect else { panic!("this is no edit") };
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
    let mut rig = Rig::of(session.clone(), &testing::run(&session, 20_000), PLAIN);
    rig.press("3rs\nn");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), original);
    rig.press("\ny");
    assert_eq!(Session::load(&path).unwrap().setup, *rig.app.context().setup());
    let saved = std::fs::read_to_string(&path).unwrap();
    let changed: Vec<_> =
        saved.lines().zip(original.lines()).filter(|(new, old)| new != old).collect();
    assert!(matches!(changed[..], [(new, _)] if new.starts_with("    contour: Ray(")), "{saved}");
}

#[test]
fn a_long_table_scrolls_and_says_where_it_is() {
    let mut rig = Rig::inclusive(PLAIN);
    rig.press("z:shifts view\n");
    let mut page_down = || {
        let screen = rig.drawn(80, 24);
        rig.app.press(KeyCode::PageDown.into());
        screen
    };
    assert!(page_down().contains(" 1–"));
    let last = (0..30).map(|_| page_down()).last().unwrap();
    assert!(last.contains("–169 of 169"), "{last}");
}

#[test]
fn a_free_coupling_shows_in_the_smallest_fit_pane() {
    let mut rig = Rig::new();
    rig.press(":free alpha_s\n1");
    assert!(rig.drawn(80, 24).contains("αs 0."), "{}", rig.drawn(80, 24));
}

#[test]
fn no_key_is_bound_twice() {
    for pane in PaneId::ALL.map(Some).into_iter().chain([None]) {
        let keys: Vec<_> =
            actions::bindings(pane).iter().flat_map(|binding| binding.codes).collect();
        assert!(keys.iter().enumerate().all(|(index, key)| !keys[..index].contains(key)));
    }
}

#[test]
fn a_band_within_a_band_is_filled_in_the_terminal_and_in_svg() {
    let band =
        |half: f64| Mark::Band([0.0, 1.0].map(|x| Edges { x, low: -half, high: half }).into());
    let axes = (("x", Axis::linear([0.0, 1.0])), ("y", Axis::linear([-4.0, 4.0])));
    let figure: Figure = Panel::new(axes.0, axes.1)
        .with(band(3.5), Ink::Outer, "model")
        .with(band(1.5), Ink::Theory, "error")
        .into();
    let mut buffer = Buffer::empty(Rect::new(0, 0, 30, 24));
    let area = buffer.area;
    plot::draw(&mut buffer, area, &figure, Appearance::default());
    let none = Color::Reset;
    let outer = Color::Green;
    let inner = Color::Blue;
    let mut column: Vec<_> = (0..24).map(|row| buffer[(15, row)].bg).collect();
    column.dedup();
    assert_eq!(column, [none, outer, inner, outer, none]);
    let svg = Svg { title: String::new(), subtitle: String::new(), figure }.to_string();
    // Each band is there once in the panel and once in the legend.
    assert_eq!(svg.matches("fill-opacity").count(), 4);
}
