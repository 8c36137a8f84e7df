//! A run to and from the header of its file.

use std::sync::Arc;

use super::INCONSISTENT;
use crate::qcd::{Densities, Order};
use crate::run::convert::{Convert, Invalid};
use crate::run::format::{moments_v1 as v1, moments_v2 as v2};
use crate::run::table::{BinAxes, Layout, MOST_CELLS, Sums};
use crate::run::{Origin, Physics, Run};

pub fn store(run: &Run) -> v2::Header {
    let Run {
        origin: Origin { session, physics, densities, session_seed },
        sources,
        goal,
        session_precision,
        events,
        seconds,
        dropped,
        history,
        sampler: _,
        sums,
    } = run;
    v2::Header {
        program: crate::PROGRAM.to_owned(),
        sources: sources.store(),
        events: *events,
        history: history.store(),
        goal: goal.store(),
        session_precision: *session_precision,
        seconds: *seconds,
        dropped: dropped.store(),
        session: session.clone(),
        session_seed: *session_seed,
        physics: physics.store(),
        densities: densities.store(),
        interpolation: match densities {
            Densities::Grid(grid) => grid.interpolation.store(),
            _ => v2::Interpolation::LogCubic,
        },
        nnlo_evolution: matches!(
            densities,
            Densities::Evolved { scheme, .. } if scheme.order >= Order::NNLO
        ),
        tallies: sums.tallies.store(),
        body: v2::BODY.to_owned(),
        terms: v1::TERMS.map(str::to_owned).to_vec(),
        sub_tables: sums.sub_tables.sets(),
        bins: sums.layout.bins().iter().map(BinAxes::store).collect(),
    }
}

/// The run without what the body holds: it has no sampler, and its sums have only their tallies.
pub fn restore(header: v2::Header) -> Result<Run, Invalid> {
    let mut densities = Densities::restore(header.densities)?;
    if let Densities::Grid(grid) = &mut densities {
        Arc::make_mut(grid).interpolation = Convert::restore(header.interpolation)?;
    }
    if let (Densities::Evolved { scheme, .. }, true) = (&mut densities, header.nnlo_evolution) {
        scheme.order = Order::NNLO;
    }
    let physics = Physics::restore(header.physics)?;
    let layout = Layout::from(Vec::<BinAxes>::restore(header.bins)?);
    let is_consistent = header.sub_tables.is_power_of_two()
        && header.sub_tables <= v2::GROUPS
        && header.terms == v1::TERMS
        && header.tallies.len() == physics.bins()
        && layout.bins().len() == physics.bins()
        && layout.is_sound()
        && layout.cells() <= MOST_CELLS
        && !header.sources.is_empty()
        && !matches!(&densities, Densities::Grid(grid) if !grid.is_sound());
    if !is_consistent {
        return Err(INCONSISTENT);
    }
    let sums = Sums {
        tallies: Convert::restore(header.tallies)?,
        ..Sums::with_sub_tables(physics.flavours(), Arc::new(layout), header.sub_tables)
    };
    let session_seed = header.session_seed;
    Ok(Run {
        origin: Origin { session: header.session, physics, densities, session_seed },
        sources: Convert::restore(header.sources)?,
        goal: Convert::restore(header.goal)?,
        session_precision: header.session_precision,
        events: header.events,
        seconds: header.seconds,
        dropped: Convert::restore(header.dropped)?,
        history: Convert::restore(header.history)?,
        sampler: None,
        sums,
    })
}
