//! Lines of text in a limited width.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Paragraph, Widget, Wrap};
use unicode_width::UnicodeWidthStr;

use crate::error::Diagnostic;
use crate::text::Printable;
use crate::tui::theme;

/// Draws `lines` at the top of `area`, and gives what is left below.
pub fn on_top(buffer: &mut Buffer, lines: Vec<Line>, area: Rect) -> Rect {
    let height = lines.len().min(area.height.into()) as u16;
    let lines = lines.into_iter().map(|line| shortened(line, area.width));
    lines.collect::<Text>().render(Rect { height, ..area }, buffer);
    Rect { y: area.y + height, height: area.height - height, ..area }
}

/// A line that is too long loses whole words, since a number that is cut reads as another.
pub fn shortened(mut line: Line, width: u16) -> Line {
    if line.width() <= width.into() {
        return line;
    }
    while line.width() >= width.into()
        && let Some(mut last) = line.spans.pop()
    {
        if let Some(space) = last.content.rfind(' ') {
            // A count means nothing without the word after it.
            let kept = last.content[..space]
                .rsplit_once(' ')
                .filter(|(_, word)| word.parse::<u64>().is_ok());
            let length = kept.map_or(space, |(before, _)| before.len());
            last.content.to_mut().truncate(length);
            line.push_span(last);
        }
    }
    line.push_span("…");
    line
}

/// Joins `parts` with dots. Each comes with a rank, and those of the lowest rank are left out until
/// the rest fit into `width`.
pub fn fitted(mut parts: Vec<(u8, Line<'static>)>, width: u16) -> Line<'static> {
    const DOT: &str = " · ";
    let needed =
        |parts: &[(u8, Line)]| parts.iter().map(|(_, part)| part.width() + 3).sum::<usize>();
    while parts.len() > 1 && needed(&parts) > usize::from(width) + 3 {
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

/// `text` broken into lines of at most `width`. A word that is longer than that is broken too.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for word in text.split_inclusive(' ') {
        if !line.is_empty() && line.width() + word.trim_end().width() > width {
            lines.push(std::mem::take(&mut line).trim_end().to_owned());
        }
        for character in word.chars() {
            if character != ' ' && line.width() >= width.max(1) {
                lines.push(std::mem::take(&mut line));
            }
            line.push(character);
        }
    }
    lines.push(line);
    lines
}

/// Says quietly why there is nothing to show.
pub fn remark(buffer: &mut Buffer, text: &str, area: Rect) {
    Paragraph::new(Line::styled(text, theme::FAINT)).wrap(Wrap { trim: true }).render(area, buffer);
}

/// Shows an error in place of a result.
pub fn explain(buffer: &mut Buffer, diagnostic: &Diagnostic, area: Rect) {
    let line = |text: &str, style| Line::styled(Printable(text).to_string(), style);
    let lines = vec![
        line(&diagnostic.problem, theme::WARNING),
        line(&diagnostic.cure, theme::PLAIN),
        line(&diagnostic.place, theme::FAINT),
    ];
    Paragraph::new(lines).wrap(Wrap { trim: true }).render(area, buffer);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_shortened_by_whole_words() {
        let line = Line::from(vec!["converged".into(), " · χ²/ndf 86.0/22".into()]);
        let at = |width| shortened(line.clone(), width).to_string();
        assert_eq!(at(26), "converged · χ²/ndf 86.0/22");
        assert_eq!(at(25), "converged · χ²/ndf…");
        assert_eq!(at(10), "converged…");
        assert_eq!(at(9), "…");
    }

    #[test]
    fn wrapping_loses_nothing() {
        assert_eq!(
            wrapped("saved in runs/small/export", 8),
            ["saved in", "runs/sma", "ll/expor", "t"]
        );
    }
}
