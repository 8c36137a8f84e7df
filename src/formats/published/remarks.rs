//! What an import tells the user: its assumptions, its warnings, and why it refuses a file.

use std::fmt::Display;

use crate::error::{Diagnostic, Error};

/// A choice by which the user can answer a message. The command line knows its flag.
#[derive(Clone, Debug, PartialEq)]
pub enum Choice {
    /// Which columns hold the measurement.
    Columns,
    /// What the variable with this name is.
    Variable(String),
    /// The range of a variable that the file does not give.
    Range,
    /// The widths that the cross section is divided by.
    Widths,
    /// Whether the column with this number is a correction factor.
    Factor(usize),
    /// Which errors are correlated between bins.
    Roles,
    /// That the lower side of the error with this name is written without its sign.
    Unsigned(String),
    /// What was measured.
    Description,
    /// The file of correlations that goes with a data file.
    Correlations,
    /// The number that a list of correlations gives to the first bin.
    FirstBin,
    /// The file of errors that goes with a data file.
    Errors,
    /// That errors are in per cent, although they are written without the sign.
    Percent,
}

/// A warning, or the reason for a refusal.
#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub diagnostic: Diagnostic,
    pub choice: Option<Choice>,
}

pub type Result<T> = std::result::Result<T, Message>;

impl Message {
    pub fn new(place: impl Display, problem: impl Display, cure: impl Display) -> Self {
        Self { diagnostic: Diagnostic::new(place, problem, cure), choice: None }
    }

    /// A message whose cure is to make a choice.
    pub fn asking(place: impl Display, problem: impl Display, choice: Choice) -> Self {
        Self::new(place, problem, "").or_choose(choice)
    }

    /// Offers a choice beside the cure.
    pub fn or_choose(self, choice: Choice) -> Self {
        Self { choice: Some(choice), ..self }
    }
}

impl From<Error> for Message {
    fn from(error: Error) -> Self {
        Self { diagnostic: error.diagnostic().clone(), choice: None }
    }
}

/// Each remark stands once, however often it is made.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    pub assumptions: Vec<String>,
    /// About what may make the table wrong.
    pub warnings: Vec<Message>,
}

impl Remarks {
    pub fn assume(&mut self, assumption: impl Into<String>) {
        let assumption = assumption.into();
        if !self.assumptions.contains(&assumption) {
            self.assumptions.push(assumption);
        }
    }

    pub fn warn(&mut self, warning: Message) {
        let problem = &warning.diagnostic.problem;
        if self.warnings.iter().all(|known| known.diagnostic.problem != *problem) {
            self.warnings.push(warning);
        }
    }

    pub fn include(&mut self, other: &Self) {
        other.assumptions.iter().for_each(|assumption| self.assume(assumption));
        other.warnings.iter().for_each(|warning| self.warn(warning.clone()));
    }
}

/// `names` with commas between them, cut short if they are many.
pub fn listed(names: impl IntoIterator<Item = impl Display>) -> String {
    const MOST_LISTED: usize = 12;
    let names: Vec<String> = names.into_iter().map(|name| name.to_string()).collect();
    if names.len() > MOST_LISTED {
        format!("{} and {} more", names[..MOST_LISTED].join(", "), names.len() - MOST_LISTED)
    } else {
        names.join(", ")
    }
}
