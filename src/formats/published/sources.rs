//! What each published error is: statistical, uncorrelated, correlated, or a total to pass over.

use super::kinematics::plain;
use crate::error::{Error, Result};
use crate::text::suggestion;

/// Stands for every source that is not named otherwise.
const REST: &str = "rest";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Statistical,
    /// This share of the variance is correlated between all bins, and the rest not at all.
    Systematic(f64),
    Ignored,
}

/// What the user says of the sources.
#[derive(Clone, Debug, Default)]
pub struct Shares {
    /// Each with the share of its variance that is correlated.
    pub correlated: Vec<(String, f64)>,
    pub uncorrelated: Vec<String>,
    pub ignored: Vec<String>,
}

/// A label that a row has several times is numbered from its second use: `ignore`, `ignore_2`.
fn without_number(label: &str) -> &str {
    label
        .rsplit_once('_')
        .filter(|(_, end)| end.parse::<usize>().is_ok())
        .map_or(label, |(name, _)| name)
}

impl Shares {
    fn all(&self) -> impl Iterator<Item = (&str, Role)> {
        let correlated =
            self.correlated.iter().map(|(name, share)| (name.as_str(), Role::Systematic(*share)));
        let uncorrelated =
            self.uncorrelated.iter().map(|name| (name.as_str(), Role::Systematic(0.0)));
        correlated
            .chain(uncorrelated)
            .chain(self.ignored.iter().map(|name| (name.as_str(), Role::Ignored)))
    }

    /// The role of each of `labels`. `usual` is that of a source of which nothing is known.
    pub(super) fn roles(
        &self,
        labels: &[String],
        usual: Option<Role>,
        place: &str,
    ) -> Result<Vec<Role>> {
        let known: Vec<String> =
            labels.iter().map(|label| super::convert::identifier(label)).collect();
        let means = |name: &str, label: &str| plain(name) == plain(label);
        for (index, (name, _)) in self.all().enumerate() {
            if name != REST && !labels.iter().any(|label| means(name, label)) {
                return Err(Error::bad_input(
                    place,
                    format!("there is no error `{name}`"),
                    suggestion(name, &known),
                ));
            }
            if self.all().take(index).any(|(earlier, _)| means(earlier, name)) {
                return Err(Error::bad_input(
                    place,
                    format!("the flags name `{name}` twice"),
                    "give each error one role",
                ));
            }
        }
        let said =
            |label: &str| self.all().find(|(name, _)| means(name, label)).map(|(_, role)| role);
        let evident = |label: &str| match plain(without_number(label)).as_str() {
            "stat" | "statconst" | "statistical" => Some(Role::Statistical),
            name if name.contains("uncor") => Some(Role::Systematic(0.0)),
            name if name == "ignore" || name == "total" && labels.len() > 1 => Some(Role::Ignored),
            _ => None,
        };
        let roles: Vec<_> = labels
            .iter()
            .map(|label| said(label).or_else(|| evident(label)).or_else(|| said(REST)).or(usual))
            .collect();
        let open: Vec<_> = known
            .iter()
            .zip(&roles)
            .filter(|(_, role)| role.is_none())
            .map(|(name, _)| name.as_str())
            .collect();
        roles.iter().copied().collect::<Option<_>>().ok_or_else(|| {
            Error::bad_input(
                place,
                format!("the file cannot tell whether these errors are correlated between bins: {}", open.join(", ")),
                "name each with --correlated (NAME=0.5 for half its variance), --uncorrelated or --ignore; `rest` stands for all others",
            )
        })
    }
}
