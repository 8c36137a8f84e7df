//! What the user says where the files cannot tell.

use super::factor::Factor;
use super::names::plain;
use super::table::Coordinate;
use super::variable::Variable;
use crate::data::Description;

#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// The columns that hold the measurement, by name or number. By default it is the first.
    pub columns: Vec<String>,
    /// What the variables with these names are. None leaves one out.
    pub variables: Vec<(String, Option<Variable>)>,
    /// The value in all rows of a variable that is no axis of the table.
    pub constants: Vec<(Variable, Coordinate)>,
    /// The variables by whose widths the cross section is divided.
    pub per: Option<Vec<Variable>>,
    /// Which factors the columns with these names or numbers are. None leaves one out.
    pub factors: Vec<(String, Option<Factor>)>,
    /// Takes precedence over what the files say.
    pub description: Description,
    pub shares: Shares,
    /// Keeps any variables and the published widths, even if the table could be one of our own jets.
    pub for_grid: bool,
    /// Put before the name of each correlated source.
    pub prefix: String,
}

/// What the user says of the errors, by their labels.
#[derive(Clone, Debug, Default)]
pub struct Shares {
    pub statistical: Vec<String>,
    /// Each with the share of its variance that is correlated between bins.
    pub correlated: Vec<(String, f64)>,
    pub uncorrelated: Vec<String>,
    pub ignored: Vec<String>,
    /// Errors whose lower side is written without its minus sign.
    pub unsigned: Vec<String>,
}

impl Choices {
    /// What the user says that the variable `name` is, if anything.
    pub(super) fn stated_variable(&self, name: &str) -> Option<Option<Variable>> {
        let stated = self.variables.iter().find(|(own, _)| plain(own) == plain(name));
        stated.map(|&(_, variable)| variable)
    }

    /// The variable that `name` means, by the user's word or else by its spelling.
    pub(super) fn variable(&self, name: &str) -> Option<Variable> {
        self.stated_variable(name).unwrap_or_else(|| Variable::recognised(name))
    }
}
