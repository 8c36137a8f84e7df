//! The flags by which the user says what a published file cannot tell.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::values;
use crate::data::Description;
use crate::error::{Diagnostic, Error, ErrorKind};
use crate::formats::published::{Choice, Choices, Coordinate, Factor, Message, Shares, Variable};
use crate::text::shell_word;

#[derive(Args)]
pub struct ChoiceFlags {
    /// The measured quantity, by name or number; may be repeated
    /// [default: the first, with the columns that continue it in other bins]
    #[arg(long, value_name = "NAME")]
    column: Vec<String>,
    /// What a variable is: q2, x, y, pt, xi, mass or another of a jet bin, or none
    #[arg(long, value_name = "NAME=WHAT", value_parser = axis)]
    axis: Vec<(String, Option<Variable>)>,
    /// The range or value of a variable in all rows, as in q2=150-200
    #[arg(long, value_name = "VARIABLE=RANGE", value_parser = range)]
    range: Vec<(Variable, Coordinate)>,
    /// The widths that the cross section is divided by [default: what its units say]
    #[arg(long, value_delimiter = ',', value_parser = width())]
    per: Option<Vec<Width>>,
    /// What a further column is, by name or number: c_had, c_ew or none
    #[arg(long, value_name = "NAME=WHAT", value_parser = factor)]
    factor: Vec<(String, Option<Factor>)>,
    /// What was measured, in place of what the file says: current, lepton, polarisation, reduced,
    /// flavour, normalised, sigma_unit; as in lepton=electron,polarisation=-0.26
    #[arg(long, value_name = "KEY=VALUE", value_delimiter = ',', value_parser = description)]
    describe: Vec<Description>,
    /// Errors that are statistical, although their labels do not say so
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    statistical: Vec<String>,
    /// Errors that are correlated between bins; NAME=0.5 for half the variance, `rest` for all others
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = share)]
    correlated: Vec<(String, f64)>,
    /// Errors that are not
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    uncorrelated: Vec<String>,
    /// Errors to leave out, such as a total
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    ignore: Vec<String>,
    /// Errors whose lower side is written without its minus sign
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    unsigned: Vec<String>,
    /// Put before the names of correlated errors; one name is one source in all tables of a fit
    /// [default: the stem of --out for HEPData, nothing for xFitter]
    #[arg(long)]
    prefix: Option<String>,
    /// Keep any variables and the published widths, as the data of a grid
    /// [default: for collisions of two hadrons, and for unknown variables without Q²]
    #[arg(long)]
    for_grid: bool,
}

/// A value of `--per`, which may be `none`.
#[derive(Clone)]
struct Width(Option<Variable>);

impl ChoiceFlags {
    pub fn choices(&self, default_prefix: &str) -> Choices {
        Choices {
            columns: self.column.clone(),
            variables: self.axis.clone(),
            constants: self.range.clone(),
            per: self
                .per
                .as_ref()
                .map(|widths| widths.iter().filter_map(|width| width.0).collect()),
            factors: self.factor.clone(),
            description: self.describe.iter().fold(Description::default(), |all, one| one.or(all)),
            shares: Shares {
                statistical: self.statistical.clone(),
                correlated: self.correlated.clone(),
                uncorrelated: self.uncorrelated.clone(),
                ignored: self.ignore.clone(),
                unsigned: self.unsigned.clone(),
            },
            for_grid: self.for_grid,
            prefix: self.prefix.as_deref().unwrap_or(default_prefix).to_owned(),
        }
    }
}

fn variable(name: &str) -> Option<Variable> {
    Variable::all().find(|variable| variable.name().eq_ignore_ascii_case(name.trim()))
}

fn width() -> impl TypedValueParser<Value = Width> {
    let names = Variable::all().map(Variable::name).chain(["none"]);
    PossibleValuesParser::new(names).map(|name| Width(variable(&name)))
}

/// Reads `NAME=WHAT`, where `meaning` knows WHAT or it is `none`.
fn named<T>(text: &str, meaning: impl Fn(&str) -> Option<T>) -> Option<(String, Option<T>)> {
    let (name, what) = text.rsplit_once('=')?;
    let what = what.trim();
    let meant = if what.eq_ignore_ascii_case("none") { None } else { Some(meaning(what)?) };
    Some((name.to_owned(), meant))
}

fn axis(text: &str) -> Result<(String, Option<Variable>), &'static str> {
    named(text, variable).ok_or("give NAME=q2, or another variable of a bin, or none")
}

fn factor(text: &str) -> Result<(String, Option<Factor>), &'static str> {
    named(text, |what| Factor::ALL.into_iter().find(|factor| factor.name() == what))
        .ok_or("give NAME=c_had, or c_ew or none")
}

fn range(text: &str) -> Result<(Variable, Coordinate), &'static str> {
    text.split_once('=')
        .and_then(|(name, value)| Some((variable(name)?, Coordinate::parse(value))))
        .filter(|(_, value)| !matches!(value, Coordinate::Text(_)))
        .ok_or("give a variable with a range or a value, as in q2=150-200 or q2=3000-inf")
}

fn description(text: &str) -> Result<Description, String> {
    let (key, value) = text.split_once('=').unwrap_or((text, ""));
    let mut description = Description::default();
    description.set(key.trim(), value.trim())?;
    Ok(description)
}

fn share(text: &str) -> Result<(String, f64), &'static str> {
    let parsed = if text.contains('=') {
        values::assignment(text).ok()
    } else {
        Some((text.to_owned(), 1.0))
    };
    parsed
        .filter(|(_, share)| (0.0..=1.0).contains(share))
        .ok_or("give NAME, or NAME=SHARE with a share from 0 to 1")
}

/// How `choice` is made on the command line.
fn advice(choice: &Choice) -> String {
    match choice {
        Choice::Columns => "choose the measured columns with --column, once for each".to_owned(),
        Choice::Variable(name) => format!(
            "say what the variable is with --axis {}, or another of a bin; none leaves it out",
            shell_word(&format!("{name}=q2"))
        ),
        Choice::Range => "give it with --range, as in --range q2=150-200 or --range y=0.4".to_owned(),
        Choice::Widths => "say so with --per none, or --per pt, q2 or x, or several".to_owned(),
        Choice::Factor(number) => format!(
            "if it multiplies the theory, say so with --factor {number}=c_had, or c_ew; none leaves it out"
        ),
        Choice::Roles => "name each with --correlated (NAME=0.5 for half its variance), --uncorrelated, --statistical or --ignore; `rest` stands for all others".to_owned(),
        Choice::Unsigned(name) => {
            format!("if the lower side only lacks its minus sign, say so with --unsigned {name}")
        }
        Choice::Description => "say what was measured with --describe, as in --describe reduced=true,polarisation=-0.26".to_owned(),
        Choice::Correlations => "import the data file, and name this one with --correlations".to_owned(),
        Choice::Errors => "import the file of the values, and name this one with --errors".to_owned(),
        Choice::Percent => "if they are in per cent, say so with --percent".to_owned(),
        Choice::FirstBin => "give the number of the table's first bin with --first-bin".to_owned(),
    }
}

/// `message` with the flag that answers it.
pub fn with_flag(Message { mut diagnostic, choice }: Message) -> Diagnostic {
    if let Some(choice) = choice {
        let joint = if diagnostic.cure.is_empty() { "" } else { "; or " };
        diagnostic.cure += &format!("{joint}{}", advice(&choice));
    }
    diagnostic
}

impl From<Message> for Error {
    fn from(message: Message) -> Self {
        Self::new(ErrorKind::BadInput, with_flag(message))
    }
}
