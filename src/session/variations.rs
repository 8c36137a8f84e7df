//! The checks on a session's `fit.variations`, and their text.

use std::collections::BTreeSet;

use super::lines::Lines;
use super::{model, syntax};
use crate::error::{Error, Result};
use crate::fit::{Setup, Tie, Variation, VariationKind};
use crate::qcd::Component;
use crate::text::suggestion;

const MOST_VARIATIONS: usize = 200;

fn component(name: &str, place: &str) -> Result<Component> {
    Component::ALL.into_iter().find(|component| component.name() == name).ok_or_else(|| {
        let cure = suggestion(name, &Component::ALL.map(Component::name));
        Error::bad_input(place, format!("the input has no density `{name}`"), cure)
    })
}

fn variation(
    written: &syntax::Variation,
    path: &str,
    setup: &Setup,
    lines: &Lines,
) -> Result<Variation> {
    let place = |field: &str| lines.place(&format!("{path}.{field}"));
    let parameter =
        |name: &str, field| model::parameter(name, &setup.theory.densities, &place(field));
    let value = |(name, value): &(String, f64)| Ok((parameter(name, "values")?, *value));
    let tie = |(name, tie): &(String, syntax::Tie)| {
        let to = parameter(&tie.to, "ties")?;
        Ok((parameter(name, "ties")?, Tie { to, factor: tie.factor.unwrap_or(1.0) }))
    };
    let extra = |(name, power): &(String, f64)| {
        lines.require_in(*power, -1.0..=20.0, &format!("{path}.extra"))?;
        Ok((component(name, &place("extra"))?, *power))
    };
    if let Some(scale2) = written.scale2 {
        lines.require_in(scale2, 0.01..=1e10, &format!("{path}.scale2"))?;
    }
    if let Some(q2_min) = written.q2_min {
        lines.require_in(q2_min, 0.0..=1e12, &format!("{path}.q2_min"))?;
    }
    // HERAPDF2.0 counts the input scale and further parameters as part of the parametrisation.
    let has_other_form =
        written.scale2.is_some() || !written.free.is_empty() || !written.extra.0.is_empty();
    let usual = if has_other_form { VariationKind::Parametrisation } else { VariationKind::Model };
    let variation = Variation {
        name: written.name.clone(),
        kind: written.kind.unwrap_or(usual),
        values: written.values.0.iter().map(value).collect::<Result<_>>()?,
        ties: written.ties.0.iter().map(tie).collect::<Result<_>>()?,
        free: written.free.iter().map(|name| parameter(name, "free")).collect::<Result<_>>()?,
        extra: written.extra.0.iter().map(extra).collect::<Result<_>>()?,
        scale2: written.scale2,
        q2_min: written.q2_min,
    };
    let Variation { values, ties, free, .. } = &variation;
    let named = values.iter().map(|entry| entry.0).chain(ties.iter().map(|entry| entry.0));
    let mut seen = BTreeSet::new();
    if let Some(twice) = named.chain(free.iter().copied()).find(|&one| !seen.insert(one)) {
        let problem = format!("{twice} stands twice");
        return Err(Error::bad_input(lines.place(path), problem, "give each parameter one role"));
    }
    lines.require(
        !seen.is_empty() || has_other_form || variation.q2_min.is_some(),
        path,
        "this variation changes nothing",
        "give it values, ties, free, extra, scale2 or q2_min",
    )?;
    variation.apply(&mut setup.theory.clone(), &mut setup.model.clone()).map_err(|why| {
        let problem = format!("in the variation `{}`, {why}", variation.name);
        Error::bad_input(lines.place(path), problem, "change the variation, or remove it")
    })?;
    Ok(variation)
}

/// Each must be a possible change of `setup`.
pub fn validate(
    written: &[syntax::Variation],
    setup: &Setup,
    lines: &Lines,
) -> Result<Vec<Variation>> {
    let problem = format!("there are more than {MOST_VARIATIONS}");
    lines.require(written.len() <= MOST_VARIATIONS, "fit.variations", problem, "use fewer")?;
    lines.require(
        written.is_empty() || setup.held.is_none(),
        "fit.variations",
        "variations change the evolution, but the densities are held",
        "remove fit.variations or fit.hold_densities",
    )?;
    let one = |(index, one)| variation(one, &format!("fit.variations[{index}]"), setup, lines);
    written.iter().enumerate().map(one).collect()
}

/// As a session file has it.
pub fn text(
    Variation { name, kind, values, ties, free, extra, scale2, q2_min }: &Variation,
) -> String {
    fn listed(
        field: &str,
        brackets: [char; 2],
        items: impl Iterator<Item = String>,
    ) -> Option<String> {
        let items = items.collect::<Vec<_>>().join(", ");
        (!items.is_empty()).then(|| format!("{field}: {}{items}{}", brackets[0], brackets[1]))
    }
    let tie =
        |(p, tie): &(_, Tie)| format!("\"{p}\": (to: \"{}\", factor: {:?})", tie.to, tie.factor);
    let power =
        |(component, power): &(Component, f64)| format!("{:?}: {power:?}", component.name());
    let fields = [
        Some(format!("name: {name:?}, kind: {kind:?}")),
        listed("values", ['{', '}'], values.iter().map(|(p, value)| format!("\"{p}\": {value:?}"))),
        listed("ties", ['{', '}'], ties.iter().map(tie)),
        listed("free", ['[', ']'], free.iter().map(|p| format!("\"{p}\""))),
        listed("extra", ['{', '}'], extra.iter().map(power)),
        scale2.map(|scale2| format!("scale2: {scale2:?}")),
        q2_min.map(|q2_min| format!("q2_min: {q2_min:?}")),
    ];
    format!("({})", fields.into_iter().flatten().collect::<Vec<_>>().join(", "))
}
