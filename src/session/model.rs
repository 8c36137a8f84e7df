//! The checks on a session's `fit`.

use std::collections::BTreeMap;

use super::lines::Lines;
use super::syntax::{self, Entries};
use crate::error::{Error, Result};
use crate::fit::{Held, Model, Parameter, Role, SumRules, Tie};
use crate::qcd::{Densities, Scheme};
use crate::text::suggestion;

/// The parameter called `name` at `place`.
pub fn parameter(name: &str, densities: &Densities, place: &str) -> Result<Parameter> {
    let Some(input) = densities.input() else {
        let cure = "to use them as they are, name no parameter in `fit`; for αs alone, set fit.hold_densities; to fit them, start from bundled densities, an Input(...) or Projected(\"NAME\")";
        return Err(Error::bad_input(
            place,
            "these densities are fixed functions, and have no parameters",
            cure,
        ));
    };
    Parameter::named(name, input).ok_or_else(|| {
        let known: Vec<String> = Parameter::all(input).iter().map(Parameter::to_string).collect();
        Error::bad_input(
            place,
            format!("the densities have no parameter `{name}`"),
            suggestion(name, &known),
        )
    })
}

/// Each entry by its parameter, with its path.
fn resolved<T>(
    field: &str,
    entries: &Entries<T>,
    densities: &Densities,
    lines: &Lines,
) -> Result<BTreeMap<Parameter, (String, usize)>> {
    let mut found = BTreeMap::new();
    for (index, (name, _)) in entries.0.iter().enumerate() {
        let path = format!("fit.{field}.{name:?}");
        let is_new = found
            .insert(parameter(name, densities, &lines.place(&path))?, (path.clone(), index))
            .is_none();
        lines.require(is_new, &path, format!("`{name}` stands twice"), "remove one")?;
    }
    Ok(found)
}

/// The model, and the parameters if `fit` holds the densities. These get the values, ties and sum rules
/// that `fit` asks for.
pub fn validate(
    fit: &syntax::Fit,
    densities: &mut Densities,
    lines: &Lines,
) -> Result<(Model, Option<Held>)> {
    if !fit.hold_densities {
        return Ok((model(fit, densities, lines)?, None));
    }
    let mut held = Held::new(densities).map_err(|why| {
        why.at(lines.place("fit.hold_densities"), "use densities that reach the Z's mass")
    })?;
    let mut parameters = Densities::evolved((*held.0).clone(), Scheme::default());
    let model = model(fit, &mut parameters, lines)?;
    if let Some(input) = parameters.input() {
        *held.0 = input.clone();
    }
    held.apply(densities);
    Ok((model, Some(held)))
}

fn model(fit: &syntax::Fit, densities: &mut Densities, lines: &Lines) -> Result<Model> {
    let mut model = Model { sum_rules: fit.sum_rules, ..Model::default() };
    let require_fixed = |model: &Model, parameter: Parameter, path: &str| {
        let role = model.role(parameter);
        lines.require(
            role == Role::Fixed,
            path,
            format!("{parameter} is already {role}"),
            "give each parameter one role",
        )
    };
    let ties = resolved("ties", &fit.ties, densities, lines)?;
    for (&tied, (path, index)) in &ties {
        let written = &fit.ties.0[*index].1;
        let to = parameter(&written.to, densities, &lines.place(path))?;
        require_fixed(&model, tied, path)?;
        let problem = format!("{to} itself follows from other parameters");
        lines.require(
            !ties.contains_key(&to) && model.role(to) != Role::SumRule,
            path,
            problem,
            "tie to one that is free or fixed",
        )?;
        model.ties.insert(tied, Tie { to, factor: written.factor.unwrap_or(1.0) });
    }
    let mut values = Vec::new();
    for (parameter, (path, index)) in resolved("values", &fit.values, densities, lines)? {
        require_fixed(&model, parameter, &path)?;
        values.push((parameter, fit.values.0[index].1));
    }
    for (index, name) in fit.free.iter().enumerate() {
        let path = format!("fit.free[{index}]");
        let parameter = parameter(name, densities, &lines.place(&path))?;
        require_fixed(&model, parameter, &path)?;
        model.free.push(parameter);
    }
    for (parameter, (path, index)) in resolved("bounds", &fit.bounds, densities, lines)? {
        let bounds = fit.bounds.0[index].1;
        let holds = !bounds.is_empty() && bounds.overlaps(parameter.limits());
        lines.require(
            holds,
            &path,
            "the bounds leave no value",
            "write (min, max), with min below max",
        )?;
        model.bounds.insert(parameter, bounds);
    }

    let Some(input) = densities.input_mut() else {
        let problem = "these densities are fixed functions";
        return lines
            .require(
                fit.sum_rules == SumRules::default(),
                "fit.sum_rules",
                problem,
                "remove the sum rules",
            )
            .map(|()| model);
    };
    for (parameter, value) in values {
        parameter.set(input, value);
    }
    model.complete(input).map_err(|refusal| {
        Error::bad_input(
            lines.place("fit"),
            format!("at the start, {refusal}"),
            "change the start with fit.values, or the bounds or sum rules",
        )
    })?;
    Ok(model)
}
