//! The log: all that was said in the status line, and what has happened to the run and the fit.

use std::collections::VecDeque;
use std::time::SystemTime;

use ratatui::text::{Line, Span};

use super::theme;
use super::widgets::wrapped;
use crate::text::Printable;

/// Beyond this many entries, the oldest are dropped.
const MOST_ENTRIES: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    News,
    /// Something that the user asked for could not be done.
    Refusal,
    /// It is counted in the header until the log has been opened.
    Warning,
    /// This and the next recur all through a run. Only the latest of a series is kept.
    Checkpoint,
    FitFollowed,
}

impl Topic {
    fn is_routine(self) -> bool {
        matches!(self, Self::Checkpoint | Self::FitFollowed)
    }
}

struct Entry {
    /// In seconds since 1970.
    time: u64,
    topic: Topic,
    text: String,
    /// How many entries of a series this one stands for.
    count: u64,
}

#[derive(Default)]
pub struct Log {
    /// The newest first.
    entries: VecDeque<Entry>,
    pub unseen_warnings: usize,
}

impl Log {
    pub fn add(&mut self, topic: Topic, text: impl Into<String>) {
        let mut series = self.entries.iter().take_while(|entry| entry.topic.is_routine());
        let replaced = series.position(|entry| entry.topic == topic);
        let count =
            replaced.and_then(|index| self.entries.remove(index)).map_or(0, |old| old.count);
        let time = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs());
        self.entries.push_front(Entry { time, topic, text: text.into(), count: count + 1 });
        self.entries.truncate(MOST_ENTRIES);
        self.unseen_warnings += usize::from(topic == Topic::Warning);
    }

    /// The entries, the newest first, wrapped to `width`.
    pub fn lines(&self, width: u16) -> Vec<Line<'static>> {
        const INDENT: usize = "00:00:00 ! ".len();
        let mut lines = Vec::new();
        for Entry { time, topic, text, count } in &self.entries {
            let (mark, style) = match topic {
                Topic::Warning | Topic::Refusal => ('!', theme::WARNING),
                Topic::News => (' ', theme::PLAIN),
                Topic::Checkpoint | Topic::FitFollowed => (' ', theme::FAINT),
            };
            let mut head =
                format!("{:02}:{:02}:{:02} {mark}", time / 3600 % 24, time / 60 % 60, time % 60);
            let series = if *count > 1 { format!(" (the last of {count})") } else { String::new() };
            let text = format!("{}{series}", Printable(text));
            for part in wrapped(&text, usize::from(width).saturating_sub(INDENT)) {
                let head =
                    Span::styled(format!("{:INDENT$}", std::mem::take(&mut head)), theme::FAINT);
                lines.push(Line::from(vec![head, Span::styled(part, style)]));
            }
        }
        lines
    }
}
