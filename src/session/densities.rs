//! The checks on a session's densities, and densities by name.

use std::path::Path;

use super::lines::Lines;
use super::syntax;
use crate::error::{Diagnostic, Error, Result};
use crate::fit::{Mismatch, imitate};
use crate::formats::lhapdf::{self, Member, Set};
use crate::numerics::interval::Interval;
use crate::qcd::{Component, Densities, FlavourScheme, Input, Scheme, Term, builtin};
use crate::text::suggestion;

const MOST_TERMS: usize = 32;

/// Where a session's densities come from.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    pub name: String,
    /// If they are a member of this set.
    pub set: Option<Set>,
    /// If they imitate a set: how well.
    pub mismatches: Vec<Mismatch>,
}

pub struct Named {
    pub densities: Densities,
    pub provenance: Provenance,
    pub warnings: Vec<Diagnostic>,
}

impl Named {
    fn new(densities: Densities, name: &str) -> Self {
        Self {
            densities,
            provenance: Provenance { name: name.to_owned(), ..Provenance::default() },
            warnings: Vec::new(),
        }
    }

    /// With a warning if they are the result of a fit at another order.
    fn bundled(densities: Densities, name: &str, scheme: Scheme, place: &str) -> Self {
        let other = builtin::fitted_order(name).filter(|&order| order != scheme.order);
        let warning = other.map(|order| {
            let problem =
                format!("`{name}` was fitted at {order}, but is evolved at {}", scheme.order);
            Diagnostic::new(place, problem, "densities of the same order are consistent")
        });
        Self { warnings: warning.into_iter().collect(), ..Self::new(densities, name) }
    }

    /// Bundled densities, or else a set.
    pub fn find(name: &str, scheme: Scheme, directory: &Path, place: &str) -> Result<Self> {
        builtin::named(name, scheme).map_or_else(
            || Self::of_set(name, scheme, directory, place),
            |densities| Ok(Self::bundled(densities, name, scheme, place)),
        )
    }

    fn of_set(name: &str, scheme: Scheme, directory: &Path, place: &str) -> Result<Self> {
        let bundled = || format!("of the bundled densities, {}", suggestion(name, &builtin::NAMES));
        let set =
            Set::find(name, directory)?.ok_or_else(|| lhapdf::missing(name, place, &bundled()))?;
        let Member { grid, mut warnings } = set.read_with_warnings(set.member)?;
        warnings.extend(set.other_order(scheme.order).map(|order| {
            Diagnostic::new(
                place,
                format!("the set is {order}, but the cross sections are {}", scheme.order),
                "a set of the same order is consistent",
            )
        }));
        let provenance = Provenance {
            name: set.member_name(set.member),
            set: Some(set.clone()),
            mismatches: Vec::new(),
        };
        Ok(Self { densities: Densities::Grid(grid.into()), provenance, warnings })
    }
}

/// Sets are looked for in `directory`.
pub fn validate(
    written: syntax::Densities,
    scheme: Scheme,
    directory: &Path,
    lines: &Lines,
) -> Result<Named> {
    let place = lines.place("densities");
    match written {
        syntax::Densities::Builtin(name) => {
            let cure = format!("{}; a set is Lhapdf(\"NAME\")", suggestion(&name, &builtin::NAMES));
            let missing = || {
                Error::bad_input(&place, format!("there are no bundled densities `{name}`"), cure)
            };
            Ok(Named::bundled(
                builtin::named(&name, scheme).ok_or_else(missing)?,
                &name,
                scheme,
                &place,
            ))
        }
        syntax::Densities::Input(input) => {
            Ok(Named::new(Densities::evolved(checked(*input, lines)?, scheme), "input"))
        }
        syntax::Densities::Lhapdf(name) => Named::of_set(&name, scheme, directory, &place),
        syntax::Densities::Projected(name) => {
            let mut original = Named::of_set(&name, scheme, directory, &place)?;
            let Densities::Grid(grid) = &original.densities else { return Ok(original) };
            // A set with a fixed number of flavours must be evolved with that number.
            let own = match grid.flavours {
                (fewest, most) if fewest == most => FlavourScheme::Fixed(most),
                _ => FlavourScheme::Variable,
            };
            let flavours =
                if scheme.flavours == FlavourScheme::Variable { own } else { scheme.flavours };
            if flavours != own {
                original.warnings.push(Diagnostic::new(
                    lines.place("theory.flavour_scheme"),
                    format!(
                        "the set's flavour scheme is {own:?}, but it is evolved as {flavours:?}"
                    ),
                    "leave theory.flavour_scheme out, and the set's own is taken",
                ));
            }
            let (densities, mismatches) = imitate(grid, Scheme { flavours, ..scheme })
                .map_err(|why| why.at(&place, "use a set that begins at a higher scale"))?;
            let name = format!("projected from {}", original.provenance.name);
            Ok(Named {
                densities,
                provenance: Provenance { name, set: None, mismatches },
                warnings: original.warnings,
            })
        }
    }
}

/// Refuses an input scale at which αs has no value.
pub fn check_start(densities: &Densities, lines: &Lines) -> Result<()> {
    densities.input().map_or(Ok(0.0), |input| densities.alpha_s(input.scale2)).map(drop).map_err(
        |why| why.at(lines.place("densities.scale2"), "raise the input scale, or lower alpha_s"),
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
