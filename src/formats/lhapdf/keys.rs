//! Accounts for every key of a set: it is used, harmless, or named in a warning.
//!
//! The lists follow LHAPDF 6.5's page of configuration flags, `CONFIGFLAGS`, and its source.

use super::Metadata;
use crate::error::Diagnostic;
use crate::text::nearest;

/// As the keys spell them, from the lightest number in the Particle Data Group's scheme.
pub const QUARKS: [&str; 6] = ["Down", "Up", "Strange", "Charm", "Bottom", "Top"];

/// Each of these is followed by a quark's name.
const USED_PREFIXES: [&str; 4] = ["M", "Threshold", "AlphaS_M", "AlphaS_Threshold"];

/// Of the keys for αs, each `AlphaS_Type` takes only some, as in LHAPDF.
const USED: [&str; 28] = [
    "Format",
    "Particle",
    "Flavors",
    "NumMembers",
    "Interpolator",
    "ForcePositive",
    "OrderQCD",
    "FlavorScheme",
    "NumFlavors",
    "ErrorType",
    "ErrorConfLevel",
    "CentralMember",
    "FirstErrorMember",
    "DataVersion",
    "Note",
    "MZ",
    "AlphaS_Type",
    "AlphaS_OrderQCD",
    "AlphaS_FlavorScheme",
    "AlphaS_NumFlavors",
    "AlphaS_MZ",
    "AlphaS_Reference",
    "AlphaS_MassReference",
    "AlphaS_Qs",
    "AlphaS_Vals",
    "AlphaS_Lambda3",
    "AlphaS_Lambda4",
    "AlphaS_Lambda5",
];

/// Keys that change no value within the knots.
const HARMLESS: [&str; 18] = [
    // Descriptions.
    "SetDesc",
    "SetIndex",
    "Authors",
    "Year",
    "Reference",
    "PdfDesc",
    "PdfType",
    "MemType",
    // The knots and `ErrorType` say the same.
    "XMin",
    "XMax",
    "QMin",
    "QMax",
    "NumErrorMembers",
    // Densities are never extrapolated here.
    "Extrapolator",
    // These steer the library.
    "Verbosity",
    "ShowBanner",
    "MinLHAPDFVersion",
    "Pythia6LambdaV5Compat",
];

/// Names the keys that are not known, and passes on what the authors say about the set's use.
pub fn warnings(metadata: &Metadata) -> Vec<Diagnostic> {
    let mut warnings: Vec<_> = unknown_keys(metadata).into_iter().collect();
    if let Some(note) = metadata.text("Note") {
        let cure = "this is from the set's authors";
        warnings.push(metadata.warning("Note", format!("says: {note:.400}"), cure));
    }
    let number = |key| metadata.number(key).ok().flatten();
    if number("DataVersion").is_some_and(|version| version <= 0.0) {
        let cure = "look for a later version";
        warnings.push(metadata.warning("DataVersion", "marks the set as preliminary", cure));
    }
    for (key, usual) in [("CentralMember", 0.0), ("FirstErrorMember", 1.0)] {
        if number(key).is_some_and(|member| member != usual) {
            let cure = "as in LHAPDF, member 0 is the central one and the errors follow it; SET/3 names member 3";
            warnings.push(metadata.warning(key, "is not followed", cure));
        }
    }
    warnings
}

fn unknown_keys(metadata: &Metadata) -> Option<Diagnostic> {
    const MOST_NAMED: usize = 30;
    let of_quarks: Vec<String> = USED_PREFIXES
        .iter()
        .flat_map(|prefix| QUARKS.map(|quark| format!("{prefix}{quark}")))
        .collect();
    let known: Vec<&str> =
        USED.into_iter().chain(HARMLESS).chain(of_quarks.iter().map(String::as_str)).collect();
    let mut unknown = metadata
        .own_keys()
        .filter(|key| !known.iter().any(|known| known.eq_ignore_ascii_case(key)));
    let first = unknown.next()?;
    let others: Vec<_> = unknown.take(MOST_NAMED).map(|key| format!("`{key}`")).collect();
    let problem = if others.is_empty() {
        "is not a key of LHAPDF 6, and is not used".to_owned()
    } else {
        format!("and {} are not keys of LHAPDF 6, and are not used", others.join(", "))
    };
    let cure = match nearest(first, &known) {
        Some(key) if others.is_empty() => format!("did you mean `{key}`? If not, remove it"),
        _ => "the set is read as the unpolarised densities of a proton; if it is that, remove what is named here".to_owned(),
    };
    Some(metadata.warning(first, problem, cure))
}
