//! Text on its way in from files and out to people.

pub mod columns;
mod decode;
pub mod number;

pub use decode::Source;

use std::fmt::{self, Write};

/// Shows text from a file without letting it control the terminal.
#[derive(Clone, Copy)]
pub struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for character in self.0.chars() {
            let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || reorders {
                write!(f, "{}", character.escape_default())?;
            } else {
                f.write_char(character)?;
            }
        }
        Ok(())
    }
}

/// Shows text in HTML or SVG without letting it be markup.
#[derive(Clone, Copy)]
pub struct Markup<'a>(pub &'a str);

impl fmt::Display for Markup<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printable(self.0).to_string().chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(character)),
            // XML has no way to write these two.
            '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(character),
        })
    }
}

/// `text` for a CSV cell. A spreadsheet would run one that begins like a formula.
pub fn csv_cell(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{}", if is_formula { "'" } else { "" }, Printable(text))
}

/// `text` as one word of a POSIX shell.
pub fn shell_word(text: &str) -> String {
    let is_plain = !text.is_empty()
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-./=:,+@%".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// The one of `known` that `found` could be a slip for.
pub fn nearest<'a>(found: &str, known: &[&'a str]) -> Option<&'a str> {
    /// The likeness goes from 0 to 2.
    const LEAST_LIKENESS: f64 = 1.1;
    let found: String = found.chars().take(80).collect::<String>().to_lowercase();
    let likeness = |name: &&str| {
        let name = name.to_lowercase();
        strsim::normalized_damerau_levenshtein(&found, &name) + strsim::jaro_winkler(&found, &name)
    };
    let alike = known.iter().copied().filter(|name| likeness(name) > LEAST_LIKENESS);
    alike.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// Advice for a name that is not among `known`: a near one, and all of them if they are few or none is near.
pub fn suggestion<S: AsRef<str>>(found: &str, known: &[S]) -> String {
    const FEW: usize = 12;
    const MOST_LISTED: usize = 40;
    let names: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    match nearest(found, &names) {
        None if names.is_empty() => "remove it".to_owned(),
        None if names.len() > MOST_LISTED => {
            format!("the choices begin with {}", names[..FEW].join(", "))
        }
        None => format!("the choices are {}", names.join(", ")),
        Some(nearest) if (2..=FEW).contains(&names.len()) => {
            format!("did you mean `{nearest}`? The choices are {}", names.join(", "))
        }
        Some(nearest) => format!("did you mean `{nearest}`?"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escape_sequences_become_text() {
        assert_eq!(Printable("Q² \x1b[2J\n").to_string(), "Q² \\u{1b}[2J\\n");
    }

    #[test]
    fn the_nearest_name_is_suggested() {
        let known = ["event_cuts", "jet_cuts", "beams"];
        assert!(suggestion("JetCuts", &known).starts_with("did you mean `jet_cuts`?"));
        assert!(suggestion("baems", &known).starts_with("did you mean `beams`?"));
        assert_eq!(
            suggestion("ct10nlo", &["grv94-nlo", "les-houches"]),
            "the choices are grv94-nlo, les-houches"
        );
    }
}
