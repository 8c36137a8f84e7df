//! The checks on a session's densities.

use super::lines::Lines;
use super::syntax;
use crate::error::{Error, Result};
use crate::interval::Interval;
use crate::qcd::{Component, Densities, Input, Scheme, Term, builtin};
use crate::text::suggestion;

const MOST_TERMS: usize = 32;

pub fn builtin(name: &str, scheme: Scheme, place: &str) -> Result<Densities> {
    builtin::named(name, scheme).ok_or_else(|| {
        Error::bad_input(
            place,
            format!("there are no bundled densities `{name}`"),
            suggestion(name, &builtin::NAMES),
        )
    })
}

/// The densities, and their name.
pub fn validate(
    written: syntax::Densities,
    scheme: Scheme,
    lines: &Lines,
) -> Result<(Densities, String)> {
    match written {
        syntax::Densities::Builtin(name) => {
            Ok((builtin(&name, scheme, &lines.place("densities"))?, name))
        }
        syntax::Densities::Input(input) => {
            Ok((Densities::evolved(checked(*input, lines)?, scheme), "input".to_owned()))
        }
    }
}

/// Refuses an input scale at which αs has no value.
pub fn check_start(densities: &Densities, lines: &Lines) -> Result<()> {
    densities.input().map_or(Ok(0.0), |input| densities.alpha_s(input.scale2)).map(drop).map_err(
        |pole| {
            Error::bad_input(
                lines.place("densities.scale2"),
                pole,
                "raise the input scale, or lower alpha_s",
            )
        },
    )
}

fn checked(input: Input, lines: &Lines) -> Result<Input> {
    lines.require_in(input.scale2, 0.01..=1e10, "densities.scale2")?;
    lines.require_in(input.alpha_s.value, 0.01..=1.5, "densities.alpha_s.value")?;
    lines.require_in(input.alpha_s.scale2, 0.1..=1e10, "densities.alpha_s.scale2")?;
    let masses = input.masses;
    let ascending =
        [0.1, masses.charm, masses.bottom, masses.top.unwrap_or(f64::MAX), f64::INFINITY];
    lines.require(
        ascending.is_sorted_by(|a, b| a < b),
        "densities.masses",
        "the masses are not in ascending order",
        "give them in GeV, with 0.1 < charm < bottom < top",
    )?;
    let is_empty = Component::ALL
        .iter()
        .flat_map(|&component| input.terms(component))
        .all(|term| term.a == 0.0);
    lines.require(
        !is_empty,
        "densities",
        "every density is zero",
        "add a term, as in gluon: [(a: 3, b: 0, c: 6)]",
    )?;
    for component in Component::ALL {
        let path = format!("densities.{}", component.name());
        let terms = input.terms(component);
        let too_many =
            terms.len() > MOST_TERMS || terms.iter().any(|term| term.poly.len() > MOST_TERMS);
        lines.require(
            !too_many,
            &path,
            format!("it has more than {MOST_TERMS} terms"),
            "use fewer",
        )?;
        for (index, term) in terms.iter().enumerate() {
            check_term(term, &format!("{path}[{index}]"), lines)?;
        }
    }
    Ok(input)
}

fn check_term(term: &Term, path: &str, lines: &Lines) -> Result<()> {
    lines.require_in(term.a, -1e9..=1e9, &format!("{path}.a"))?;
    for (value, Interval { min, max }, name) in
        [(term.b, Term::SMALL_X_POWERS, "b"), (term.c, Term::LARGE_X_POWERS, "c")]
    {
        lines.require_in(value, min..=max, &format!("{path}.{name}"))?;
    }
    for (index, monomial) in term.poly.iter().enumerate() {
        lines.require_in(monomial.power, -1.0..=20.0, &format!("{path}.poly[{index}].power"))?;
        lines.require_in(
            monomial.coefficient,
            -1e9..=1e9,
            &format!("{path}.poly[{index}].coefficient"),
        )?;
    }
    Ok(())
}
