//! The commands that are typed into the palette with values, such as `set gluon.c 8`.

mod alter;

pub use alter::Verb;

use std::ops::{Range, RangeInclusive};

use super::context::Context;
use super::panes::{Panes, fit};
use crate::analysis::Edit;
use crate::fit::{Parameter, Role};
use crate::numerics::mellin::{Change, Kind, MOST_POINTS};
use crate::qcd::{Order, ScaleFactors, Species, builtin};
use crate::session::{Alterations, Measurement};
use crate::text::number::label;

/// A command that has passed every check that can be made without the engine.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Edit(Edit),
    Scan(Parameter),
    Precision(f64),
    Contour(Change),
    AutoContour,
    /// With a new tolerance, if one is given.
    ShortestContour(Option<f64>),
    Tolerance(f64),
    Show(Species),
    /// With the index among the Fit pane's references.
    Compare(usize),
    Go(usize),
    /// Starts a new run beside the present one.
    Alter(Alterations),
}

impl From<Edit> for Command {
    fn from(edit: Edit) -> Self {
        Self::Edit(edit)
    }
}

/// What the words of a command may refer to.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub context: Context<'a>,
    pub panes: &'a Panes,
}

/// An error is a message for the user.
type Parsed<T> = Result<T, String>;

/// Words that may come next in a command.
pub struct Completion {
    pub words: String,
    /// The present value of what they name, if that is to be shown.
    pub about: String,
}

impl From<String> for Completion {
    fn from(words: String) -> Self {
        Self { words, about: String::new() }
    }
}

/// How one command is written.
pub struct Syntax {
    pub name: &'static str,
    /// What follows the name.
    pub usage: &'static str,
    pub text: &'static str,
    /// The words that may come after the given ones.
    pub choices: fn(&Scope, &[&str]) -> Vec<Completion>,
    /// None if the number of words is wrong.
    parse: fn(&Scope, &[&str]) -> Option<Parsed<Command>>,
}

const CONTOUR_WORDS: [&str; 8] =
    ["shortest", "auto", "c", "phi", "z_max", "points", "ray", "hyperbola"];
pub const PRECISIONS: RangeInclusive<f64> = 1e-6..=0.5;
const TOLERANCES: RangeInclusive<f64> = 1e-10..=0.1;

pub const COMMANDS: &[Syntax] = &[
    Syntax {
        name: "free",
        usage: "PARAMETER…",
        text: "let the fit move these parameters, and refit",
        choices: |scope, _| any(parameter_names(scope, &[Role::Fixed])),
        parse: |scope, words| {
            Some(
                several(words, |word| parameter(scope, word))?
                    .map(|all| Edit::SetFree(all, true).into()),
            )
        },
    },
    Syntax {
        name: "fix",
        usage: "PARAMETER…",
        text: "hold parameters at their present values, and refit",
        choices: |scope, _| any(parameter_names(scope, &[Role::Free])),
        parse: |scope, words| {
            Some(
                several(words, |word| parameter(scope, word))?
                    .map(|all| Edit::SetFree(all, false).into()),
            )
        },
    },
    Syntax {
        name: "set",
        usage: "PARAMETER VALUE",
        text: "give a parameter a value",
        choices: |scope, words| first(words, parameter_names(scope, &[Role::Free, Role::Fixed])),
        parse: |scope, words| match words {
            [name, value] | [name, "=", value] => Some(assignment(scope, name, value)),
            [both] => both.split_once('=').map(|(name, value)| assignment(scope, name, value)),
            _ => None,
        },
    },
    Syntax {
        name: "exclude",
        usage: "MEASUREMENT…",
        text: "drop data from the fit; NAME[3] is one bin",
        choices: |scope, _| any(measurement_names(scope)),
        parse: |scope, words| {
            Some(bin_ranges(scope, words)?.map(|all| Edit::SetExcluded(all, true).into()))
        },
    },
    Syntax {
        name: "include",
        usage: "MEASUREMENT…",
        text: "take data back into the fit",
        choices: |scope, _| any(measurement_names(scope)),
        parse: |scope, words| {
            Some(bin_ranges(scope, words)?.map(|all| Edit::SetExcluded(all, false).into()))
        },
    },
    Syntax {
        name: "cut",
        usage: "NAME MIN MAX",
        text: "change a cut, in a new run beside this one",
        choices: |scope, words| Verb::Cut.choices(scope, words),
        parse: |scope, words| Verb::Cut.parse(scope, words),
    },
    Syntax {
        name: "radius",
        usage: "R",
        text: "change the jet radius, in a new run beside this one",
        choices: |scope, words| Verb::Radius.choices(scope, words),
        parse: |scope, words| Verb::Radius.parse(scope, words),
    },
    Syntax {
        name: "edge",
        usage: "VARIABLE OLD NEW",
        text: "change the binning: move a bin edge, in a new run",
        choices: |scope, words| Verb::Edge.choices(scope, words),
        parse: |scope, words| Verb::Edge.parse(scope, words),
    },
    Syntax {
        name: "go",
        usage: "NAME q2 300",
        text: "select a measurement, and a bin by values or number",
        choices: go_choices,
        parse: |scope, words| (!words.is_empty()).then(|| go(scope, words).map(Command::Go)),
    },
    Syntax {
        name: "precision",
        usage: "0.1%",
        text: "aim the Monte Carlo at this error in every bin",
        choices: no_choices,
        parse: |_, words| Some(fraction(only(words)?, PRECISIONS).map(Command::Precision)),
    },
    Syntax {
        name: "contour",
        usage: "c 2.5",
        text: "or phi, z_max, points; auto; shortest 0.1%",
        choices: |_, words| first(words, strings(CONTOUR_WORDS)),
        parse: |_, words| contour(words),
    },
    Syntax {
        name: "tolerance",
        usage: "0.1%",
        text: "judge the contour by this relative error",
        choices: no_choices,
        parse: |_, words| Some(fraction(only(words)?, TOLERANCES).map(Command::Tolerance)),
    },
    Syntax {
        name: "densities",
        usage: "NAME",
        text: "use a bundled or LHAPDF set, or the session's",
        choices: |_, words| first(words, strings(["session"].into_iter().chain(builtin::NAMES))),
        parse: |_, words| {
            let name = Some(words.join(" ")).filter(|name| name != "session");
            (!words.is_empty()).then(|| Ok(Edit::SetDensities(name).into()))
        },
    },
    Syntax {
        name: "order",
        usage: "ORDER",
        text: "choose the perturbative order, such as LO",
        choices: |_, words| first(words, strings(Order::all())),
        parse: |_, words| {
            let all: Vec<_> = Order::all().collect();
            Some(
                one_of("order", only(words)?, &strings(&all))
                    .map(|index| Edit::SetOrder(all[index]).into()),
            )
        },
    },
    Syntax {
        name: "mu-r",
        usage: "FACTOR",
        text: "multiply the renormalisation scale μR",
        choices: no_choices,
        parse: |_, words| {
            Some(
                number(only(words)?, ScaleFactors::RANGE)
                    .map(Edit::SetRenormalisation)
                    .map(Command::Edit),
            )
        },
    },
    Syntax {
        name: "mu-f",
        usage: "FACTOR",
        text: "multiply the factorisation scale μF",
        choices: no_choices,
        parse: |_, words| {
            Some(
                number(only(words)?, ScaleFactors::RANGE)
                    .map(Edit::SetFactorisation)
                    .map(Command::Edit),
            )
        },
    },
    Syntax {
        name: "show",
        usage: "PARTON",
        text: "plot this density, such as the gluon",
        choices: |_, words| first(words, strings(Species::ALL.map(Species::name))),
        parse: |_, words| {
            let index = one_of("density", only(words)?, &strings(Species::ALL.map(Species::name)));
            Some(index.map(|index| Command::Show(Species::ALL[index])))
        },
    },
    Syntax {
        name: "mu2",
        usage: "VALUE",
        text: "plot the densities at this scale μ², in GeV²",
        choices: no_choices,
        parse: |_, words| {
            Some(number(only(words)?, 0.01..=1e8).map(Edit::SetBandScale).map(Command::Edit))
        },
    },
    Syntax {
        name: "compare",
        usage: "NAME",
        text: "plot the fit over other densities or an earlier fit",
        choices: |scope, words| first(words, reference_names(scope)),
        parse: |scope, words| {
            Some(one_of("reference", only(words)?, &reference_names(scope)).map(Command::Compare))
        },
    },
    Syntax {
        name: "scan",
        usage: "PARAMETER",
        text: "profile χ² along a free parameter",
        choices: |scope, words| first(words, parameter_names(scope, &[Role::Free])),
        parse: |scope, words| Some(parameter(scope, only(words)?).map(Command::Scan)),
    },
    Syntax {
        name: "variations",
        usage: "",
        text: "fit the model variations, for an outer band",
        choices: no_choices,
        parse: |_, words| words.is_empty().then(|| Ok(Edit::Vary.into())),
    },
];

impl Syntax {
    pub fn named(name: &str) -> Option<&'static Self> {
        COMMANDS.iter().find(|syntax| syntax.name == name.to_lowercase().replace('_', "-"))
    }

    /// `words` are those after the name.
    pub fn parse(&self, scope: &Scope, words: &[&str]) -> Parsed<Command> {
        (self.parse)(scope, words)
            .unwrap_or_else(|| Err(format!("write it as `{} {}`", self.name, self.usage)))
    }
}

/// The one of `known` that is most like `word`: one that contains it, or else the nearest in spelling.
pub fn most_alike<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(80).collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        f64::from(word.len() > 2 && name.contains(&word))
            + strsim::normalized_damerau_levenshtein(&word, &name)
            + strsim::jaro_winkler(&word, &name)
    };
    // Of equally near ones, the first is taken.
    known.into_iter().min_by(|a, b| likeness(b).total_cmp(&likeness(a)))
}

fn strings(items: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

fn no_choices(_: &Scope, _: &[&str]) -> Vec<Completion> {
    Vec::new()
}

/// `choices` for any word.
fn any(choices: Vec<String>) -> Vec<Completion> {
    choices.into_iter().map(Completion::from).collect()
}

/// `choices` for the first word, and none for later ones.
fn first(words: &[&str], choices: Vec<String>) -> Vec<Completion> {
    if words.is_empty() { any(choices) } else { Vec::new() }
}

fn only<'a>(words: &[&'a str]) -> Option<&'a str> {
    if let [word] = words { Some(word) } else { None }
}

/// At least one item, with spaces or commas between them.
fn several<T>(words: &[&str], item: impl Fn(&str) -> Parsed<T>) -> Option<Parsed<Vec<T>>> {
    let items: Vec<_> =
        words.iter().flat_map(|word| word.split(',')).filter(|word| !word.is_empty()).collect();
    (!items.is_empty()).then(|| items.into_iter().map(item).collect())
}

/// The index of `word` among the `known` names of some `kind` of thing. Letter case does not matter.
fn one_of(kind: &str, word: &str, known: &[String]) -> Parsed<usize> {
    let exact = known.iter().position(|name| name == word);
    exact.or_else(|| known.iter().position(|name| name.eq_ignore_ascii_case(word))).ok_or_else(
        || match most_alike(word, known.iter().map(String::as_str)) {
            Some(nearest) => format!("no {kind} `{word}`; did you mean `{nearest}`?"),
            None => format!("there is no {kind} here"),
        },
    )
}

/// Also takes `0.1%`, and the minus sign of typeset text.
fn any_number(word: &str) -> Parsed<f64> {
    let (digits, unit) = word.strip_suffix('%').map_or((word, 1.0), |digits| (digits, 100.0));
    let value = digits.replace('−', "-").parse::<f64>().ok().filter(|value| value.is_finite());
    value.map(|value| value / unit).ok_or_else(|| format!("`{word}` is not a number such as 0.15"))
}

fn number(word: &str, range: RangeInclusive<f64>) -> Parsed<f64> {
    let [least, most] = [*range.start(), *range.end()].map(label);
    Some(any_number(word)?)
        .filter(|value| range.contains(value))
        .ok_or_else(|| format!("{word} is out of range; give {least} to {most}"))
}

/// A relative error, as a fraction or in per cent.
fn fraction(word: &str, range: RangeInclusive<f64>) -> Parsed<f64> {
    let [least, most] = [*range.start(), *range.end()].map(crate::report::target);
    Some(any_number(word)?)
        .filter(|value| range.contains(value))
        .ok_or_else(|| format!("{word} is out of range; give {least} to {most}"))
}

fn parameter_names(scope: &Scope, roles: &[Role]) -> Vec<String> {
    let model = &scope.context.setup().model;
    let all = fit::parameters(&scope.context).into_iter();
    strings(all.filter(|&parameter| roles.contains(&model.role(parameter))))
}

fn parameter(scope: &Scope, word: &str) -> Parsed<Parameter> {
    let all = fit::parameters(&scope.context);
    if all.is_empty() {
        return Err("these densities have no parameters".to_owned());
    }
    let name = word.replace("αs", "alpha_s").replacen("[1].", ".", 1);
    one_of("parameter", &name, &strings(&all)).map(|index| all[index])
}

fn assignment(scope: &Scope, name: &str, value: &str) -> Parsed<Command> {
    Ok(Edit::Set(parameter(scope, name)?, any_number(value)?).into())
}

fn measurement_names(scope: &Scope) -> Vec<String> {
    strings(scope.context.session.measurements.iter().map(|measurement| &measurement.name))
}

fn reference_names(scope: &Scope) -> Vec<String> {
    strings(scope.panes.fit.references(&scope.context).into_iter().map(|(name, _)| name))
}

fn bin_ranges(scope: &Scope, words: &[&str]) -> Option<Parsed<Vec<Range<usize>>>> {
    let session = scope.context.session;
    // The name of a measurement may hold spaces.
    if let Ok(bins) = session.bins_named(&words.join(" "), "") {
        return Some(Ok(vec![bins]));
    }
    several(words, |word| {
        let (name, number) = word.split_at(word.find('[').unwrap_or(word.len()));
        let name =
            &session.measurements[one_of("measurement", name, &measurement_names(scope))?].name;
        session
            .bins_named(&format!("{name}{number}"), "")
            .map_err(|error| format!("{}; {}", error.diagnostic().problem, error.diagnostic().cure))
    })
}

fn contour(words: &[&str]) -> Option<Parsed<Command>> {
    let (word, values) = words.split_first()?;
    let word = match one_of("contour setting", &word.replace('-', "_"), &strings(CONTOUR_WORDS)) {
        Ok(index) => CONTOUR_WORDS[index],
        Err(mistake) => return Some(Err(mistake)),
    };
    let change = |change: Parsed<Change>| Some(change.map(Command::Contour));
    match (word, values) {
        ("auto", []) => Some(Ok(Command::AutoContour)),
        ("shortest", []) => Some(Ok(Command::ShortestContour(None))),
        ("shortest", [value]) => {
            Some(fraction(value, TOLERANCES).map(Some).map(Command::ShortestContour))
        }
        ("ray", []) => change(Ok(Change::Kind(Kind::Ray))),
        ("hyperbola", []) => change(Ok(Change::Kind(Kind::Hyperbola))),
        ("c", [value]) => change(any_number(value).map(Change::C)),
        ("phi", [value]) => change(any_number(value).map(Change::Phi)),
        ("z_max", [value]) => change(number(value, 0.01..=1e5).map(Change::ZMax)),
        ("points", [value]) => {
            let count = number(value, 1.0..=MOST_POINTS as f64);
            change(count.map(|count| Change::Points(count.round() as usize)))
        }
        _ => None,
    }
}

/// The measurement that the first word is a part of, with the words after it. Selecting changes
/// nothing, so a few letters are enough here.
fn go_measurement<'a, 'w>(
    scope: &Scope<'a>,
    words: &'w [&'w str],
) -> (&'a Measurement, &'w [&'w str]) {
    let current = scope.context.measurement();
    let is_variable = |word: &str| variable_names(current).iter().any(|own| own == word);
    let named =
        words.split_first().filter(|(word, _)| !is_variable(word) && any_number(word).is_err());
    let found = named.and_then(|(word, rest)| {
        let all = || scope.context.session.measurements.iter();
        let exact = all().find(|one| one.name == *word);
        Some((
            exact.or_else(|| {
                all().find(|one| one.name.to_lowercase().contains(&word.to_lowercase()))
            })?,
            rest,
        ))
    });
    found.unwrap_or((current, words))
}

fn variable_names(measurement: &Measurement) -> Vec<String> {
    strings(measurement.binning.axes().map(|(variable, _)| &variable.name))
}

fn go_choices(scope: &Scope, words: &[&str]) -> Vec<Completion> {
    let (measurement, rest) = go_measurement(scope, words);
    let names = variable_names(measurement).into_iter();
    let names = names.filter(|_| rest.len() % 2 == 0);
    first(words, measurement_names(scope)).into_iter().chain(names.map(Completion::from)).collect()
}

/// The index of the bin that `words` describe: a measurement, and then a bin's number or pairs of a
/// variable and a value.
fn go(scope: &Scope, words: &[&str]) -> Parsed<usize> {
    let (measurement, rest) = go_measurement(scope, words);
    let count = measurement.bins.len();
    if let [word] = rest
        && any_number(word).is_ok()
    {
        return Ok(measurement.bins.start + number(word, 1.0..=count as f64)? as usize - 1);
    }
    let axes: Vec<_> = measurement.binning.axes().collect();
    let mut names = variable_names(measurement);
    if rest.len() == words.len() {
        names.extend(measurement_names(scope));
    }
    let mut distances = vec![0.0; count];
    for pair in rest.chunks(2) {
        let index = one_of("measurement or variable", pair[0], &names)?;
        let (Some((_, extents)), Some(value)) = (axes.get(index), pair.get(1)) else {
            return Err("write it as `go MEASUREMENT VARIABLE VALUE`".to_owned());
        };
        let value = any_number(value)?;
        for (distance, extent) in distances.iter_mut().zip(extents) {
            let range = extent.interval();
            // A value on the edge between two bins belongs to the upper one.
            let nearest = value.max(range.min).min(range.max);
            let miss = (value - nearest).abs() / (value.abs() + nearest.abs()).max(1e-300);
            *distance += miss + if range.contains(value) { 0.0 } else { 1e-9 };
        }
    }
    let nearest = (0..count).min_by(|&a, &b| distances[a].total_cmp(&distances[b]));
    Ok(measurement.bins.start + nearest.unwrap_or(0))
}
