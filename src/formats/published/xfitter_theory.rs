//! What the header of an xFitter file says was measured.
//!
//! It says so by telling xFitter which theory to compute: older files in `Reaction` and the pair
//! `CInfo`, `DataInfo`, newer ones in `TermSource` and `TermInfo`, which take precedence. The
//! parameters are those of xFitter's `ReactionBaseDISNC.cc` and `ReactionBaseDISCC.cc`.

use super::namelist::Namelist;
use super::names::{has_word, plain};
use super::remarks::{Message, Remarks};
use super::table::{Heading, Observable, Qualifier};
use crate::data::parse_number;
use crate::error::{Error, Result};
use crate::inclusive::{Current, Flavour, Lepton};

/// `IndexDataset`, `NInfo`, `TermType`, `TheoryInfoFile` and `NTheoryFiles` are harmless: they number
/// things, or name the files of xFitter's own prediction.
#[rustfmt::skip]
pub const KEYS: [&str; 15] = [
    "Reaction", "CInfo", "DataInfo", "TermName", "TermSource", "TermInfo", "TheorExpr", "TheoryType",
    "NKFactor", "KFactorNames", "IndexDataset", "NInfo", "TermType", "TheoryInfoFile", "NTheoryFiles",
];

/// Plain names of the parameters that only steer xFitter's own prediction.
#[rustfmt::skip]
const HARMLESS_PARAMETERS: [&str; 14] = [
    "publicationunits", "units", "murdef", "mufdef", "scalefacmur", "scalefacmuf", "dynamicscale",
    "usezmvfns", "lumielumitot", "filename", "filecolumn", "fileline", "gridname", "evolution",
];

/// The observable, and as qualifiers the parameters that the user has to judge, such as `sqrt(S)`.
pub fn read(namelist: &Namelist, remarks: &mut Remarks) -> Result<(Observable, Vec<Qualifier>)> {
    let mut observable = of_reaction(namelist.text("Reaction"));
    for source in namelist.values("TermSource").iter().map(|source| plain(source)) {
        if source.contains("discc") {
            observable.description.current = Some(Current::Charged);
        } else if source.contains("disnc") {
            observable.description.current = Some(Current::Neutral);
        }
    }
    let mut qualifiers = Vec::new();
    for (key, name, value) in parameters(namelist) {
        if HARMLESS_PARAMETERS.contains(&plain(name).as_str()) {
            continue;
        }
        let before = observable.description;
        let is_used = apply(&mut observable, name, value).map_err(|cure| {
            Error::bad_input(namelist.place(key), format!("`{name}` is `{value:.40}`"), cure)
        })?;
        if observable.description.or(before) != before.or(observable.description) {
            let problem = format!("`{name}` contradicts an earlier entry, and is followed");
            remarks.warn(Message::new(
                namelist.place(key),
                problem,
                "make the header agree with itself",
            ));
        }
        if plain(name) == "theoryunit" && parse_number(value, false) != Some(1.0) {
            let problem =
                format!("`{name}` says that the data are {value:.40} times xFitter's theory");
            let cure = "divide `sigma` by that, unless it only converts the units of a grid to pb";
            remarks.warn(Message::new(namelist.place(key), problem, cure));
        } else if !is_used {
            let heading = Heading { name: name.to_owned(), units: String::new() };
            qualifiers.push(Qualifier { heading, value: value.to_owned() });
        }
    }
    check_expression(namelist, &mut observable, remarks);
    Ok((observable, qualifiers))
}

/// Reads `NC e+-p`, `NC e+-p charm`, `NC e+-p FL` or `FastNLO ep jets normalised`.
fn of_reaction(reaction: &str) -> Observable {
    let mut observable = Observable::of_reaction(reaction);
    observable.description.normalised = plain(reaction).contains("normali").then_some(true);
    if has_word(reaction, &["f2", "fl", "f3", "xf3", "integrated", "ratio", "pp", "ppbar", "muon"])
    {
        observable.other = Some(format!("'{reaction:.80}'"));
    }
    observable
}

/// Each parameter as the key that it stands in, its name and its value.
fn parameters<'a>(namelist: &'a Namelist) -> Vec<(&'static str, &'a str, &'a str)> {
    let values = namelist.values("DataInfo");
    let older = namelist.values("CInfo").iter().enumerate().map(|(index, name)| {
        ("CInfo", name.as_str(), values.get(index).map_or("", String::as_str))
    });
    let newer =
        namelist.values("TermInfo").iter().flat_map(|term| term.split(':')).map(|setting| {
            let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
            ("TermInfo", name.trim(), value.trim())
        });
    older.chain(newer).filter(|(_, name, _)| !name.is_empty()).collect()
}

/// Puts a parameter into `observable`, and returns whether it is one that belongs there. The error
/// says what its value may be.
fn apply(
    observable: &mut Observable,
    name: &str,
    value: &str,
) -> std::result::Result<bool, &'static str> {
    let description = &mut observable.description;
    let number = parse_number(value, false).ok_or("give a number");
    match plain(name).as_str() {
        "echarge" => {
            description.lepton = match number? {
                1.0 => Some(Lepton::Positron),
                -1.0 => Some(Lepton::Electron),
                0.0 => None,
                _ => return Err("give 1 for positrons or -1 for electrons"),
            }
        }
        "epolarity" => {
            let polarisation = number.ok().filter(|number| number.abs() <= 1.0);
            description.polarisation = Some(polarisation.ok_or("give a number from -1 to 1")?);
        }
        "reduced" => description.reduced = Some(number? != 0.0),
        "normalised" => description.normalised = Some(number? != 0.0),
        "f2" | "fl" => observable.other = Some(format!("the structure function {name}")),
        "type" => match plain(value).as_str() {
            "sigred" => description.reduced = Some(true),
            "signonred" => description.reduced = Some(false),
            _ => observable.other = Some(format!("the quantity {value:.40}")),
        },
        "flav" => {
            description.flavour = Some(match plain(value).as_str() {
                "incl" => Flavour::All,
                "c" => Flavour::Charm,
                "b" => Flavour::Beauty,
                _ => return Err("give incl, c or b"),
            });
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// xFitter's prediction may combine several terms, or take factors from other files.
fn check_expression(namelist: &Namelist, observable: &mut Observable, remarks: &mut Remarks) {
    let expression = namelist.text("TheorExpr");
    let is_one_term =
        expression.is_empty() || expression.chars().all(|c| c.is_alphanumeric() || c == '_');
    let cross_sections =
        namelist.values("TermSource").iter().filter(|source| plain(source) != "kfactor");
    let is_normalised = observable.description.normalised == Some(true);
    let cure = "only this file is read; put the factors into the table's `c_had` and `c_ew`";
    if !is_one_term && !is_normalised && cross_sections.count() > 1 {
        observable.other = Some(format!("the combination '{expression:.80}' of cross sections"));
    } else if !is_one_term {
        let problem =
            format!("xFitter's theory is '{expression:.80}', whose factors are not imported");
        remarks.warn(Message::new(namelist.place("TheorExpr"), problem, cure));
    }
    let has_k_factors = namelist.count("NKFactor").is_ok()
        || namelist.values("TheoryType").iter().any(|kind| plain(kind) == "kfactor");
    if has_k_factors {
        let problem = "xFitter's theory has K factors from another file, which are not imported";
        remarks.warn(Message::new(namelist.place("TheoryType"), problem, cure));
    }
}
