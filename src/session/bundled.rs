//! The sessions that are part of the program.

pub const DEFAULT: &str = "h1-dijets";

macro_rules! sessions {
    ($($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../sessions/", $name, ".ron")))),+]
    };
}

const SESSIONS: &[(&str, &str)] = sessions!("h1-dijets", "tour");

pub fn names() -> Vec<&'static str> {
    SESSIONS.iter().map(|&(name, _)| name).collect()
}

pub fn named(name: &str) -> Option<&'static str> {
    SESSIONS.iter().find(|&&(known, _)| known == name).map(|&(_, text)| text)
}
