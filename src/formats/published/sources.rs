//! What each published error is: statistical, uncorrelated, correlated, or a total to pass over.

use std::collections::{HashMap, HashSet};

use super::choices::Shares;
use super::names::{has_word, identifier, plain, words};
use super::remarks::{Choice, Message, Remarks, Result, listed};
use super::rows::{Label, Row, Sides};
use super::table::Format;
use crate::text::suggestion;

/// Stands for every source that is not named otherwise.
const REST: &str = "rest";
/// Far more than any published table has.
const MOST_SOURCES: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Statistical,
    /// The share `correlated` of the variance is common to all bins, and the rest is each bin's own.
    Systematic {
        correlated: f64,
    },
    Ignored,
}

const UNCORRELATED: Role = Role::Systematic { correlated: 0.0 };

/// One source of error in all rows.
pub struct ErrorSource {
    label: Label,
    /// Its name in our table, which no other source has.
    pub name: String,
    pub role: Role,
    sides: Vec<Sides>,
    /// Whether the signs of the two sides say nothing, so that only their sizes count.
    is_unsigned: bool,
}

impl ErrorSource {
    /// The symmetric error of a row, in per cent.
    pub fn size(&self, row: usize) -> f64 {
        let Sides { up, down } = self.sides[row];
        if self.is_unsigned { 0.5 * (up.abs() + down.abs()) } else { 0.5 * (up - down) }
    }

    /// The share of its variance that is correlated between bins.
    pub fn correlated_share(&self) -> f64 {
        if let Role::Systematic { correlated } = self.role { correlated } else { 0.0 }
    }

    /// Whether no side is ever negative, although some row has both.
    fn lacks_minus_signs(&self) -> bool {
        self.sides.iter().all(|sides| sides.up >= 0.0 && sides.down >= 0.0)
            && self.sides.iter().any(|sides| sides.up > 0.0 && sides.down > 0.0)
    }
}

/// The errors of `rows`, in the order in which they first appear. `file` is named in messages.
pub fn sources(
    rows: &[Row],
    format: Format,
    shares: &Shares,
    file: &str,
    remarks: &mut Remarks,
) -> Result<Vec<ErrorSource>> {
    let mut sources = collected(rows, file, remarks)?;
    assign_roles(&mut sources, format, shares, file, remarks)?;
    settle_signs(&mut sources, shares, file, remarks)?;
    check_totals(&sources, rows.len(), file, remarks);
    for source in &sources {
        let peers = sources.iter().filter(|other| other.role == source.role);
        if peers.clone().next().is_some_and(|first| first.name == source.name) {
            let what = match source.role {
                Role::Statistical => "statistical".to_owned(),
                Role::Ignored => "left out".to_owned(),
                Role::Systematic { correlated: 0.0 } => "uncorrelated".to_owned(),
                Role::Systematic { correlated: 1.0 } => "fully correlated".to_owned(),
                Role::Systematic { correlated } => {
                    format!("correlated with {correlated} of their variance")
                }
            };
            remarks.assume(format!("{what}: {}", listed(peers.map(|peer| &peer.label))));
        }
    }
    Ok(sources)
}

/// One source for each label, still without a role. A row that lacks a label has no such error.
fn collected(rows: &[Row], file: &str, remarks: &mut Remarks) -> Result<Vec<ErrorSource>> {
    let mut sources: Vec<ErrorSource> = Vec::new();
    let mut indices: HashMap<&Label, usize> = HashMap::new();
    let mut names = HashSet::new();
    for (row, errors) in rows.iter().map(|row| &row.errors).enumerate() {
        for (label, sides) in errors {
            let index = *indices.entry(label).or_insert(sources.len());
            if index == MOST_SOURCES {
                let problem = format!("there are more than {MOST_SOURCES} sources of error");
                return Err(Message::new(file, problem, "give an error one label in all rows"));
            }
            if index == sources.len() {
                let usual = identifier(&label.to_string());
                let mut name = usual.clone();
                for number in 2.. {
                    if names.insert(name.clone()) {
                        break;
                    }
                    name = format!("{usual}_{number}");
                }
                if name != usual {
                    let problem =
                        format!("`{label}` is spelt like another error, and is called `{name}`");
                    remarks.warn(Message::new(
                        file,
                        problem,
                        "if they are one source, give them one label",
                    ));
                }
                let sides = vec![Sides::default(); rows.len()];
                let label = label.clone();
                sources.push(ErrorSource {
                    label,
                    name,
                    role: Role::Ignored,
                    sides,
                    is_unsigned: false,
                });
            }
            sources[index].sides[row] = *sides;
        }
    }
    Ok(sources)
}

/// The index of the source that the user calls `name`.
fn find(sources: &[ErrorSource], name: &str, file: &str) -> Result<usize> {
    let by = |is_meant: &dyn Fn(&ErrorSource) -> bool| {
        let mut found = (0..sources.len()).filter(|&index| is_meant(&sources[index]));
        found.next().filter(|_| found.next().is_none())
    };
    by(&|source| source.label.to_string() == name)
        .or_else(|| by(&|source| source.name == identifier(name)))
        .or_else(|| by(&|source| plain(&source.label.to_string()) == plain(name)))
        .ok_or_else(|| {
            let known: Vec<&String> = sources.iter().map(|source| &source.name).collect();
            Message::new(file, format!("there is no error `{name}`"), suggestion(name, &known))
        })
}

/// A label without the words that only say that it is an error: `Stat. unc.` gives `stat`.
fn essence(label: &str) -> String {
    const FILLERS: [&str; 13] = [
        "unc",
        "uncert",
        "uncertainty",
        "uncertainties",
        "err",
        "error",
        "errors",
        "delta",
        "δ",
        "rel",
        "abs",
        "data",
        "const",
    ];
    words(label).into_iter().filter(|word| !FILLERS.contains(&word.as_str())).collect()
}

fn is_total(label: &str) -> bool {
    ["total", "tot", "totalerror", "toterr"].contains(&essence(label).as_str())
}

/// The role that a label leaves no doubt about. xFitter knows only a few exact names, and takes
/// every other for a correlated source (its `read_data.f`).
fn evident_role(label: &str, format: Format, has_others: bool) -> Option<Role> {
    let is_statistical = match format {
        Format::XFitter => ["stat", "statconst", "statistical"].contains(&plain(label).as_str()),
        Format::HepData => {
            let usual =
                ["stat", "stats", "statistical", "statistics", "staterr", "statunc", "dstat"];
            usual.contains(&essence(label).as_str())
        }
    };
    if is_statistical {
        Some(Role::Statistical)
    } else if plain(label).contains("uncor") {
        Some(UNCORRELATED)
    } else if plain(label) == "ignore" || has_others && is_total(label) {
        Some(Role::Ignored)
    } else {
        None
    }
}

fn assign_roles(
    sources: &mut [ErrorSource],
    format: Format,
    shares: &Shares,
    file: &str,
    remarks: &mut Remarks,
) -> Result<()> {
    let statements = (shares.correlated.iter())
        .map(|(name, share)| (name, Role::Systematic { correlated: *share }))
        .chain(shares.statistical.iter().map(|name| (name, Role::Statistical)))
        .chain(shares.uncorrelated.iter().map(|name| (name, UNCORRELATED)))
        .chain(shares.ignored.iter().map(|name| (name, Role::Ignored)));
    let mut stated = vec![None; sources.len()];
    let mut of_rest = None;
    for (name, role) in statements {
        let slot =
            if name == REST { &mut of_rest } else { &mut stated[find(sources, name, file)?] };
        if slot.replace(role).is_some() {
            return Err(Message::new(
                file,
                format!("`{name}` is named twice"),
                "give each error one role",
            ));
        }
    }
    let usual = (format == Format::XFitter).then_some(Role::Systematic { correlated: 1.0 });
    let has_others = sources.len() > 1;
    let mut open = Vec::new();
    for (source, stated) in sources.iter_mut().zip(stated) {
        let label = &source.label.name;
        let evident = evident_role(label, format, has_others);
        // A statistical error is uncorrelated anyway, and must stay where a matrix can act on it.
        let stated =
            stated.filter(|&role| role != UNCORRELATED || evident != Some(Role::Statistical));
        let Some(role) = stated.or(evident).or(of_rest).or(usual) else {
            open.push(source.name.clone());
            continue;
        };
        source.role = role;
        let is_by_default = stated.or(evident).is_none() && role != Role::Ignored;
        if is_by_default && has_others && has_word(label, &["tot", "total"]) {
            let problem =
                format!("`{label}` may be a sum of other errors, which would then count twice");
            remarks.warn(Message::asking(file, problem, Choice::Roles));
        }
    }
    if open.is_empty() {
        return Ok(());
    }
    let problem = format!(
        "the file cannot tell whether these errors are correlated between bins: {}",
        open.join(", ")
    );
    Err(Message::asking(file, problem, Choice::Roles))
}

/// Decides for each source whether its signs count. They do not for an error that has no correlated
/// part, and where the lower side is evidently written without its minus.
fn settle_signs(
    sources: &mut [ErrorSource],
    shares: &Shares,
    file: &str,
    remarks: &mut Remarks,
) -> Result<()> {
    for name in &shares.unsigned {
        sources[find(sources, name, file)?].is_unsigned = true;
    }
    let table_is_unsigned =
        sources.iter().any(|source| source.role == Role::Statistical && source.lacks_minus_signs());
    for source in sources.iter_mut().filter(|source| source.role != Role::Ignored) {
        let has_equal_sides = source.sides.iter().all(|sides| sides.up == sides.down);
        source.is_unsigned |= source.correlated_share() == 0.0
            || source.lacks_minus_signs() && (table_is_unsigned || has_equal_sides);
        let label = &source.label;
        let has_one_sign = source.sides.iter().any(|sides| sides.up * sides.down > 0.0);
        if source.is_unsigned && has_one_sign {
            remarks.assume(format!(
                "both sides of `{label}` have one sign; it is the mean of their sizes"
            ));
        } else if source.lacks_minus_signs() {
            let problem =
                format!("both sides of `{label}` are positive, and nearly cancel in (up − down)/2");
            remarks.warn(Message::asking(file, problem, Choice::Unsigned(source.name.clone())));
        } else if source.sides.iter().any(|sides| sides.up != -sides.down) {
            remarks.assume("asymmetric errors are made symmetric as (up − down)/2");
        }
    }
    Ok(())
}

/// Warns if a total that is left out holds clearly more than the errors that are kept.
fn check_totals(sources: &[ErrorSource], rows: usize, file: &str, remarks: &mut Remarks) {
    /// Rounding and symmetrising may make a total this much larger than its parts.
    const SLACK: f64 = 1.1;
    let kept = |row| {
        let used = sources.iter().filter(|source| source.role != Role::Ignored);
        used.map(|source| source.size(row).powi(2)).sum::<f64>().sqrt()
    };
    let totals =
        sources.iter().filter(|own| own.role == Role::Ignored && is_total(&own.label.name));
    for total in totals.take(1) {
        let exceeding = (0..rows).filter(|&row| total.size(row).abs() > SLACK * kept(row)).count();
        if 2 * exceeding > rows {
            let problem = format!(
                "`{}` is left out, but is larger than the other errors together",
                total.label
            );
            remarks.warn(Message::asking(file, problem, Choice::Roles));
        }
    }
}
