//! The styles. They use the terminal's own eight colours and its own background, and no meaning
//! rests on colour alone.

use ratatui::style::{Color, Modifier, Style};

use crate::engine::State;

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
pub const FAINT: Style = Style::new().add_modifier(Modifier::DIM);
pub const SELECTED: Style = Style::new().add_modifier(Modifier::REVERSED);
/// Text on a frame, which must not take the frame's style.
pub const ON_FRAME: Style = Style::new().fg(Color::Reset).remove_modifier(Modifier::DIM);
/// The pane in focus, keys, and the main curve of a plot.
pub const ACCENT: Style = Style::new().fg(Color::Cyan);
/// What the present result is compared with.
pub const SECOND: Style = Style::new().fg(Color::Magenta);
pub const GOOD: Style = Style::new().fg(Color::Green);
pub const WARNING: Style = Style::new().fg(Color::Yellow);
pub const BAD: Style = Style::new().fg(Color::Red).add_modifier(Modifier::BOLD);

pub fn of_state(state: &State) -> Style {
    match state {
        State::Running => ACCENT,
        State::Waiting | State::Paused | State::Stopped => WARNING,
        State::Finished => GOOD,
        State::Failed(_) => BAD,
    }
}
