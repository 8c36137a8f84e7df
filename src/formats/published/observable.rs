//! Reads what was measured from the words of a published table: its reaction, its qualifiers, and the
//! name and units of its column.

use super::choices::Choices;
use super::columns::Measured;
use super::dimensions::RowKind;
use super::names::{denominators, has_word, plain, words};
use super::remarks::{Choice, Message, Remarks, Result};
use super::table::{Format, Heading, Observable, Qualifier, number};
use super::units::Units;
use crate::data::Description;
use crate::inclusive::{Current, Flavour, Lepton};

/// Plain names of the qualifiers that give the reaction, or a part of it.
const REACTION_NAMES: [&str; 10] = [
    "re",
    "reaction",
    "process",
    "channel",
    "current",
    "beam",
    "beams",
    "lepton",
    "leptonbeam",
    "flavour",
];
const POLARISATION_NAMES: [&str; 7] = ["p", "pe", "pl", "pol", "pole", "epol", "plepton"];

impl Observable {
    /// What `self` says, and where it is silent what `fallback` says.
    pub(super) fn or(self, fallback: Self) -> Self {
        Self {
            description: self.description.or(fallback.description),
            other: self.other.or(fallback.other),
        }
    }

    /// Reads a reaction such as `E+ P --> NUEBAR X` or `$e^-p \to e^- c\bar{c} X$`, or a part of
    /// one such as `NC` or `e+p`.
    pub(super) fn of_reaction(text: &str) -> Self {
        let arrows = ["\\longrightarrow", "\\rightarrow", "\\to", "-->", "->", "→"];
        let lower = text.to_lowercase().replace("\\pm", "+-").replace('±', "+-").replace('−', "-");
        let sides = arrows.iter().find_map(|arrow| lower.split_once(arrow));
        let (beams, products) = sides.unwrap_or((&lower, ""));
        let scattered = words(products).into_iter().next().unwrap_or_default();
        let is_charged = has_word(products, &["nu", "nue", "nubar", "nuebar", "ν", "neutrino"])
            || has_word(beams, &["cc", "charged"]);
        let is_neutral = ["e", "electron", "positron"].contains(&scattered.as_str())
            || has_word(beams, &["nc", "neutral"]);
        let description = Description {
            current: is_charged
                .then_some(Current::Charged)
                .or(is_neutral.then_some(Current::Neutral)),
            lepton: lepton(beams),
            flavour: flavour(&lower),
            ..Description::default()
        };
        let known_beams = ["ep", "pe", "eproton", "positronp", "electronp"];
        let is_deep_inelastic = known_beams.contains(&plain(beams).as_str())
            || beams.contains("gamma") && beams.contains('*');
        // A nucleon among the products marks diffraction or a leading baryon.
        let is_other = sides.is_some() && (!is_deep_inelastic || has_word(products, &["p", "n"]));
        Self { description, other: is_other.then(|| format!("the reaction `{text:.80}`")) }
    }

    /// What all of `reactions` have in common.
    pub(super) fn common_to<'a>(reactions: impl IntoIterator<Item = &'a str>) -> Self {
        let common = |a: Self, b: Self| {
            let ours = a.description;
            let theirs = b.description;
            let description = Description {
                current: ours.current.filter(|_| ours.current == theirs.current),
                lepton: ours.lepton.filter(|_| ours.lepton == theirs.lepton),
                flavour: ours.flavour.filter(|_| ours.flavour == theirs.flavour),
                ..Description::default()
            };
            Self { description, other: b.other.and(a.other) }
        };
        reactions.into_iter().map(Self::of_reaction).reduce(common).unwrap_or_default()
    }

    /// Reads the name and the units of a column. `current` is what the reaction says.
    fn of_heading(heading: &Heading, current: Option<Current>, kind: RowKind) -> Self {
        let name = &heading.name;
        let plain = plain(name);
        let begins = |starts: &[&str]| starts.iter().any(|start| plain.starts_with(start));
        let divisor = denominators(name)
            .into_iter()
            .find(|part| ["sig", "dsig", "d2sig"].iter().any(|start| part.starts_with(start)));
        let is_normalised = plain.contains("normali")
            || divisor.as_ref().is_some_and(|divisor| {
                ["nc", "dis", "incl"].iter().any(|inclusive| divisor.contains(inclusive))
            });
        let is_ratio = divisor.is_some() || has_word(name, &["ratio", "asymmetry", "asym"]);
        let is_structure_function = begins(&["f2", "fl", "f3", "xf3", "tildef", "xtildef"]);
        let is_reduced = has_word(name, &["red", "reduced", "sigred"])
            || begins(&["sigr", "sigmar", "tildesig", "widetildesig", "sigmatilde"]);
        let power = Units::parse(&heading.units).map(|units| units.power);
        let is_per_y = denominators(name).concat().contains("dy");
        let is_other_derivative = kind == RowKind::Points
            && !is_reduced
            && (is_per_y || power.is_some_and(|power| power != 2));
        // In capitals, CC is the charged current, unless the reaction says otherwise.
        let is_charm =
            has_word(name, &["cc"]) && (name.contains("cc") || current == Some(Current::Neutral));
        let named_current = if has_word(name, &["cc"]) && !is_charm {
            Some(Current::Charged)
        } else {
            has_word(name, &["nc"]).then_some(Current::Neutral)
        };
        let description = Description {
            current: named_current,
            reduced: is_reduced.then_some(true).or(power.map(|_| false)),
            flavour: flavour(name).or(is_charm.then_some(Flavour::Charm)),
            normalised: is_normalised.then_some(true),
            ..Description::default()
        };
        let other = if is_structure_function {
            Some(format!("the structure function `{name}`"))
        } else if is_ratio && !is_normalised {
            Some(format!("the ratio `{name}`"))
        } else {
            is_other_derivative
                .then(|| format!("`{name}`, which is neither reduced nor d²σ/dx dQ²"))
        };
        Self { description, other }
    }
}

/// The lepton that `beams`, in lower case, name. None if they name both or neither.
fn lepton(beams: &str) -> Option<Lepton> {
    let signed: String =
        beams.chars().filter(|c| c.is_alphanumeric() || "+-".contains(*c)).collect();
    let is_positron = signed.contains("e+") || signed.contains("positron");
    let is_electron =
        signed.contains("e-") || signed.contains("e+-") || signed.contains("electron");
    match (is_positron, is_electron) {
        (true, false) => Some(Lepton::Positron),
        (false, true) => Some(Lepton::Electron),
        _ => None,
    }
}

/// The heavy quark that a name or a reaction speaks of.
pub fn flavour(text: &str) -> Option<Flavour> {
    let plain = plain(text).replace("overline", "bar");
    let mentions = |parts: &[&str]| parts.iter().any(|part| plain.contains(part));
    if mentions(&["charm", "ccbar", "cbarc"]) || has_word(text, &["cq"]) || text.contains("d*") {
        Some(Flavour::Charm)
    } else if mentions(&["beauty", "bottom", "bbbar", "bbarb"]) || has_word(text, &["bq", "bb"]) {
        Some(Flavour::Beauty)
    } else {
        None
    }
}

fn is_polarisation(heading: &Heading) -> bool {
    let name = plain(&heading.name);
    let is_momentum = plain(&heading.units).contains("ev");
    !is_momentum && (name.contains("polari") || POLARISATION_NAMES.contains(&name.as_str()))
}

/// Reads `-0.258`, `-25.8%`, `(-25.8 +- 0.7) PCT` or `unpolarised`.
fn polarisation(Qualifier { heading, value }: &Qualifier) -> Option<f64> {
    if plain(value).starts_with("unpol") {
        return Some(0.0);
    }
    let text = value.replace(['$', '(', ')', ' '], "").to_lowercase();
    let ends = ["+-", "+/-", "±", "\\pm", "\\%", "%", "pct"];
    let central =
        number(&text[..ends.iter().filter_map(|end| text.find(end)).min().unwrap_or(text.len())])?;
    let marked = format!("{text}{}{}", heading.name, heading.units).to_lowercase();
    let in_percent =
        ["%", "pct", "percent"].iter().any(|mark| marked.contains(mark)) || central.abs() > 1.0;
    // Through the text, -25.8% becomes exactly the number that a session writes as -0.258.
    let fraction = if in_percent { number(&format!("{central}e-2"))? } else { central };
    (fraction.abs() <= 1.0).then_some(fraction)
}

/// Everything that the file says of `measured`.
fn in_file(measured: &Measured, kind: RowKind, choices: &Choices) -> Result<Observable> {
    let Measured { table, column, .. } = measured;
    let mut observable = Observable::default();
    for qualifier @ Qualifier { heading, value } in &column.qualifiers {
        if REACTION_NAMES.contains(&Description::british(&plain(&heading.name))) {
            observable = observable.or(Observable::of_reaction(value));
        } else if is_polarisation(heading) && choices.description.polarisation.is_none() {
            let unreadable = || {
                let problem = format!("the polarisation `{}` is `{value:.60}`", heading.name);
                Message::asking(&table.file, problem, Choice::Description)
            };
            observable.description.polarisation =
                Some(polarisation(qualifier).ok_or_else(unreadable)?);
        }
    }
    let observable = observable.or(table.observable.clone());
    let current = observable.description.current;
    Ok(observable.or(Observable::of_heading(&column.heading, current, kind)))
}

/// What collides, as far as a file says.
pub enum Beams {
    TwoHadrons,
    Lepton,
    NotStated,
}

pub fn beams(measured: &Measured, choices: &Choices) -> Beams {
    let stated = in_file(measured, RowKind::Numbered, choices).unwrap_or_default();
    let other = stated.other.unwrap_or_default().to_lowercase();
    let before_arrow = other.split(['>', '→']).next().unwrap_or_default();
    let names = words(&before_arrow.replace("\\bar", " ").replace("\\overline", " "));
    let is_proton = |name: &String| ["p", "pbar"].contains(&name.as_str());
    let Description { current, lepton, .. } = choices.description.or(stated.description);
    if has_word(before_arrow, &["pp", "ppbar", "pbarp"])
        || names.windows(2).any(|pair| pair.iter().all(is_proton))
    {
        Beams::TwoHadrons
    } else if current.is_some() || lepton.is_some() {
        Beams::Lepton
    } else {
        Beams::NotStated
    }
}

/// What our table is to remember of `measured`. A quantity that no table of ours can stand for is
/// refused, unless the rows are only numbered for a grid or the user describes it.
pub fn description(
    measured: &Measured,
    kind: RowKind,
    choices: &Choices,
    remarks: &mut Remarks,
) -> Result<Description> {
    let file = &measured.table.file;
    let Observable { description: stated, other } = in_file(measured, kind, choices)?;
    let all = choices.description.or(stated);
    let other = other.or_else(|| match (kind, all.current, all.reduced) {
        (RowKind::Points, Some(Current::Neutral), Some(false)) => {
            Some("a neutral current that is not reduced".to_owned())
        }
        (RowKind::Bins, _, Some(true)) => Some("reduced cross sections in ranges".to_owned()),
        _ => None,
    });
    if let Some(other) = other.filter(|_| kind != RowKind::Numbered) {
        let of_flavour = match all.flavour {
            Some(Flavour::Charm) => " of charm",
            Some(Flavour::Beauty) => " of beauty",
            _ => "",
        };
        let problem = format!("it holds {other}{of_flavour}, which cannot be computed");
        let cure = "import jets in bins, reduced cross sections or a charged current's d²σ/dx dQ², or import it as the data of a grid";
        let message = Message::new(file, problem, cure).or_choose(Choice::Description);
        if choices.description == Description::default() {
            return Err(message);
        }
        remarks.warn(message);
    }
    warn_of_doubts(measured, kind, all, remarks);
    // Only what departs from the usual is kept, and jets do not depend on the lepton.
    let of_points = kind == RowKind::Points;
    let kept = Description {
        current: stated.current.filter(|&current| of_points || current == Current::Charged),
        lepton: stated.lepton.filter(|_| of_points),
        polarisation: stated.polarisation.filter(|_| of_points),
        reduced: stated.reduced.filter(|_| of_points),
        flavour: stated.flavour.filter(|&flavour| flavour != Flavour::All),
        normalised: stated.normalised.filter(|&normalised| normalised),
        sigma_unit: None,
    };
    Ok(choices.description.or(kept))
}

fn warn_of_doubts(measured: &Measured, kind: RowKind, known: Description, remarks: &mut Remarks) {
    let table = measured.table;
    if let Some(what) =
        known.needs_grid(kind == RowKind::Bins).filter(|_| kind != RowKind::Numbered)
    {
        let problem = format!("it holds {what}, which cannot be computed");
        let cure = "the table says so, and a session takes it only as the data of a Grid(...)";
        remarks.warn(Message::new(&table.file, problem, cure));
    }
    if let Some(value) = known.polarisation.filter(|&value| value != 0.0 && kind == RowKind::Bins) {
        let problem =
            format!("the lepton's polarisation is {value}, but jets have only photon exchange");
        remarks.warn(Message::new(&table.file, problem, "check that `c_ew` accounts for it"));
    }
    let mut ask =
        |problem: &str| remarks.warn(Message::asking(&table.file, problem, Choice::Description));
    if kind == RowKind::Points && table.format == Format::HepData && known.reduced.is_none() {
        ask("it does not say that these are reduced cross sections, nor give units");
    }
    let caption = table.caption.to_lowercase();
    let caption =
        caption.replace("unpolari", "").replace("normalisation", "").replace("normalization", "");
    for (is_unknown, hint, what) in [
        (known.polarisation.is_none() && kind == RowKind::Points, "polari", "polarisation"),
        (known.flavour.is_none(), "charm", "charm"),
        (known.flavour.is_none(), "beauty", "beauty"),
        (known.normalised.is_none(), "normali", "normalised values"),
    ] {
        if is_unknown && kind != RowKind::Numbered && caption.contains(hint) {
            ask(&format!("its description speaks of {what}, but its columns do not"));
        }
    }
}
