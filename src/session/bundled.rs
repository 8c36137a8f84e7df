//! The sessions that are part of the program.

pub const DEFAULT: &str = "h1-dijets";
pub const PAPER: &str = "paper-1995";

/// A session to start from, with every field explained.
pub const TEMPLATE: &str = include_str!("../../assets/template.ron");

macro_rules! sessions {
    ($($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../sessions/", $name, ".ron")))),+]
    };
}

/// Each name with its text.
pub const SESSIONS: &[(&str, &str)] = sessions!(
    "h1-dijets",
    "h1-alpha-s",
    "hera-jets",
    "hera-inclusive",
    "hera-pdf",
    "hera-global",
    "hera-nlo",
    "hera-nnlo",
    "hera-nlo-jets",
    "observables",
    "paper-1995",
    "tour"
);

pub fn names() -> Vec<&'static str> {
    SESSIONS.iter().map(|&(name, _)| name).collect()
}

pub fn named(name: &str) -> Option<&'static str> {
    SESSIONS.iter().find(|&&(known, _)| known == name).map(|&(_, text)| text)
}
