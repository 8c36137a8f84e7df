//! The lines above and below the panes.

use ratatui::text::{Line, Span};

use super::app::App;
use super::keys;
use super::theme;
use crate::engine::State;
use crate::error::Diagnostic;
use crate::qcd::{Order, ScaleFactors};
use crate::report;
use crate::text::Printable;
use crate::text::number::{clock, count};

/// Joins `parts` with dots. Until they fit into `width`, the one with the lowest rank is left out.
pub fn fitted(mut parts: Vec<(u8, Line<'static>)>, width: u16) -> Line<'static> {
    const DOT: &str = " · ";
    while parts.len() > 1
        && parts.iter().map(|(_, part)| part.width() + 3).sum::<usize>() > usize::from(width) + 3
    {
        let least = (0..parts.len()).min_by_key(|&index| parts[index].0).unwrap_or(0);
        parts.remove(least);
    }
    let mut line = Line::default();
    for (index, (_, part)) in parts.into_iter().enumerate() {
        line.extend((index > 0).then(|| Span::styled(DOT, theme::FAINT)));
        line.extend(part.spans.into_iter().map(|span| span.patch_style(part.style)));
    }
    line
}

pub fn header(app: &App, width: u16) -> Line<'static> {
    let session = &app.session;
    let progress = &app.snapshot.progress;
    let style = match progress.state {
        State::Running => theme::ACCENT,
        State::Waiting | State::Paused | State::Stopped => theme::WARNING,
        State::Finished => theme::GOOD,
        State::Failed(_) => theme::BAD,
    };
    let theory = &app.setup().theory;
    let theory_words = if theory.factors == ScaleFactors::CENTRAL {
        theory.order.to_string()
    } else {
        format!("{} {}", theory.order, theory.factors)
    };
    let mut parts = vec![
        (3, Line::styled("mellinfit", theme::STRONG)),
        (6, Printable(&session.name).to_string().into()),
        (
            if (theory.order, theory.factors) == (Order::default(), ScaleFactors::CENTRAL) {
                4
            } else {
                10
            },
            theory_words.into(),
        ),
    ];
    if !progress.errors.is_empty() {
        let is_running = progress.state == State::Running && progress.events_per_second > 0.0;
        parts.push((
            9,
            Line::styled(format!("{} {}", progress.state.word(), clock(progress.seconds)), style),
        ));
        parts.extend(app.is_attached.then(|| (5, "attached".into())));
        parts.push((2, report::events(progress.events).into()));
        parts.extend(
            is_running
                .then(|| (1, format!("{} events/s", count(progress.events_per_second)).into())),
        );
        parts.push((8, report::worst_error(progress).into()));
        parts.extend(
            report::time_left(progress).filter(|_| is_running).map(|left| (7, left.into())),
        );
    }
    parts.extend(
        (!session.title.is_empty())
            .then(|| (0, Line::styled(Printable(&session.title).to_string(), theme::FAINT))),
    );
    fitted(parts, width)
}

/// The keys of `bindings` that have a hint. Where there is no room, the last go first.
pub fn hints<'a>(bindings: impl Iterator<Item = &'a keys::Binding>, width: u16) -> Line<'static> {
    let hints = bindings.filter(|binding| !binding.hint.is_empty()).zip((0..100).rev()).map(
        |(binding, rank)| {
            let is_essential = ["?", "q"].contains(&binding.label);
            let hint = vec![
                Span::styled(binding.label, theme::ACCENT),
                format!(" {}", binding.hint).into(),
            ];
            (if is_essential { u8::MAX } else { rank }, Line::from(hint))
        },
    );
    fitted(hints.collect(), width)
}

pub fn footer(app: &App, width: u16) -> Line<'static> {
    let own = keys::of_pane(app.focus);
    let is_shadowed =
        |binding: &&keys::Binding| own.iter().any(|other| other.keys[0].0 == binding.keys[0].0);
    match (&app.prompt, &app.notice) {
        (Some(prompt), _) => {
            // A long answer shows its end.
            let line: Vec<char> = prompt.line().chars().collect();
            Line::styled(
                String::from_iter(&line[line.len().saturating_sub(width.into())..]),
                theme::STRONG,
            )
        }
        (_, Some(Ok(news))) => Line::styled(Printable(news).to_string(), theme::ACCENT),
        (_, Some(Err(refusal))) => {
            Line::styled(format!("! {}", Printable(refusal)), theme::WARNING)
        }
        _ => hints(
            own.iter().chain(keys::EVERYWHERE.iter().filter(|binding| !is_shadowed(binding))),
            width,
        ),
    }
}

/// The engine's error, or else the session's first warning.
pub fn alert(app: &App) -> Vec<Line<'static>> {
    let lines = |kind, style, Diagnostic { place, problem, cure }: &Diagnostic| {
        let first = Line::styled(format!("{kind}: {}", Printable(problem)), style);
        vec![first, format!("{}: {}", Printable(place), Printable(cure)).into()]
    };
    match &app.snapshot.progress.state {
        State::Failed(error) => lines("error", theme::BAD, error),
        _ => app
            .session
            .warnings
            .first()
            .map(|warning| lines("warning", theme::WARNING, warning))
            .unwrap_or_default(),
    }
}
