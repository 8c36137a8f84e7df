//! The screens, drawn from the stored fixture.

use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::app::App;
use super::keys::BINDINGS;
use super::screen;
use crate::engine::{self, Command, Results, Snapshot, State};
use crate::error::Diagnostic;
use crate::testing;

fn app() -> App {
    let (session, run) = testing::fixture();
    let results = Results {
        events: run.events,
        prediction: Ok(engine::predict(&session, &run.sums).unwrap()),
        fit: Ok(engine::fit(&session, &session.fit_problem().unwrap(), &run.sums).unwrap()),
    };
    let snapshot = Snapshot { results: Some(Arc::new(results)), ..Snapshot::first(&run) };
    App::new(Arc::new(session), snapshot)
}

fn press(app: &mut App, keys: &str) -> Vec<Command> {
    keys.chars().filter_map(|key| app.press(KeyEvent::from(KeyCode::Char(key)))).collect()
}

fn drawn(app: &App, width: u16, height: u16) -> String {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| screen::draw(frame, app)).unwrap();
    terminal.backend().to_string()
}

#[test]
fn screens() {
    for (name, keys, width, height) in [
        ("small", "", 80, 24),
        ("large", "j", 160, 48),
        ("bins", "z", 80, 24),
        ("moments", "2z", 80, 24),
        ("convergence", "3z", 80, 24),
        ("fit", "4z", 80, 24),
        ("help", "?", 80, 24),
    ] {
        let mut app = app();
        press(&mut app, keys);
        insta::assert_snapshot!(name, drawn(&app, width, height));
    }
}

#[test]
fn every_view_survives_every_size() {
    let mut waiting = app();
    waiting.snapshot.results = None;
    waiting.snapshot.progress.errors.fill(f64::INFINITY);
    waiting.snapshot.progress.history.clear();
    waiting.snapshot.progress.state = State::Failed(Diagnostic::new("here", "trouble", "cure"));
    for mut app in [app(), waiting] {
        for keys in ["", "z", "2", "3", "4", "?"] {
            press(&mut app, keys);
            for width in [1, 2, 3, 9, 17, 18, 19, 33, 69, 70, 76, 80, 131, 400] {
                for height in [0, 1, 2, 3, 4, 5, 7, 8, 9, 12, 19, 20, 24, 41, 120] {
                    let screen = drawn(&app, width, height);
                    assert!(!screen.contains("NaN") && !screen.contains("inf%"), "{screen}");
                }
            }
        }
    }
}

#[test]
fn keys_select_and_command() {
    let mut app = app();
    assert_eq!(press(&mut app, "kjjjjjjj"), []);
    assert_eq!(app.selected, 3);
    let half = app.snapshot.progress.goal.precision.unwrap() / 2.0;
    assert_eq!(
        press(&mut app, " +fq"),
        [Command::TogglePause, Command::Retarget(half), Command::Refit, Command::Stop]
    );
}

#[test]
fn no_key_is_bound_twice() {
    let keys: Vec<_> =
        BINDINGS.iter().flat_map(|binding| binding.keys).map(|(code, _)| code).collect();
    assert!(keys.iter().enumerate().all(|(index, key)| !keys[..index].contains(key)));
}
