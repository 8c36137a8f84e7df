//! A fit as an LHAPDF set.

use rayon::prelude::*;

use super::Folder;
use crate::error::{Error, Result};
use crate::fit::{Fit, Replicas};
use crate::formats::lhapdf::{Members, Tabulation};
use crate::qcd::Densities;
use crate::session::Session;

/// Along an eigenvector, the densities' slope is taken over this share of the error to either side.
const STEP: f64 = 1e-3;

/// Without `replicas`, the members are the eigenvectors. Each is linear in its step, like the fit's own
/// band, so the set gives that band back, and each member keeps the sum rules.
pub fn write(
    session: &Session,
    fit: &Fit,
    replicas: Option<&Replicas>,
    name: &str,
    folder: &Folder,
) -> Result<()> {
    let refuse = |problem: String, cure| {
        Error::failed(session.place("fit"), format!("there is no set: {problem}"), cure)
    };
    let central = fit.densities();
    let table = Tabulation::new(&central).ok_or_else(|| {
        refuse("these densities have no input to evolve".to_owned(), "start from an input")
    })?;
    let values = |densities: &Densities| {
        table
            .values(densities)
            .map_err(|why| why.at(session.place("densities"), "raise the input scale"))
    };
    let kind = if replicas.is_some() { Members::Replicas } else { Members::Eigenvectors };
    let store = |number: usize, values: &_| {
        folder.write(
            &format!("{name}/{name}_{number:04}.dat"),
            table.member(values, (number > 0).then_some(kind)),
        )
    };
    let at = |parameters: &[f64]| {
        fit.densities_at(parameters)
            .map_err(|refusal| {
                refuse(format!("next to the minimum, {refusal}"), "fix that parameter")
            })
            .and_then(|densities| values(&densities))
    };
    let mut first = values(&central)?;
    let (count, members) = if let Some(replicas) = replicas {
        let count = replicas.values.len();
        first.scale(0.0);
        for (chunk, all) in replicas.values.chunks(rayon::current_num_threads()).enumerate() {
            let before = chunk * rayon::current_num_threads();
            let one = |(index, parameters): (usize, &Vec<f64>)| {
                at(parameters)
                    .and_then(|values| store(before + index + 1, &values).map(|()| values))
            };
            let all: Vec<_> = all.par_iter().enumerate().map(one).collect::<Result<_>>()?;
            all.iter().for_each(|values| first.add(values, 1.0 / count as f64));
        }
        (count, format!("the mean of the replicas; mem=1-{count} are fits to replicas of the data"))
    } else {
        let pairs = fit.along_eigenvectors(STEP);
        pairs.par_iter().enumerate().try_for_each(|(index, [up, down])| {
            let mut member = at(up)?;
            member.add(&at(down)?, -1.0);
            member.scale(0.5 / STEP);
            member.add(&first, 1.0);
            store(index + 1, &member)
        })?;
        let errors = format!(
            "; mem=1-{} are eigenvectors for Delta chi2 = {}",
            pairs.len(),
            session.setup.method.delta_chi2
        );
        (pairs.len(), format!("the best fit{}", if pairs.is_empty() { "" } else { &errors }))
    };
    store(0, &first)?;
    let description = format!(
        "{}. {}, chi2 = {:.1}. mem=0 is {members}",
        session.caption(),
        session.setup.theory.order,
        fit.chi2()
    );
    folder.write(&format!("{name}/{name}.info"), table.info(&description, kind, count + 1, &first))
}
