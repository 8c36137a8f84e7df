//! A run as PineAPPL grids, one for each jet measurement.
//!
//! A grid is linear in the densities, so that of a normalised measurement holds its numerators.

use super::{Folder, measurement_stem};
use crate::error::{Error, Result};
use crate::formats::pineappl;
use crate::run::Run;
use crate::run::table::{CrossSections, MonteCarloErrors, Space};
use crate::session::Session;

pub fn write(session: &Session, run: &Run, folder: &Folder) -> Result<()> {
    let of_run = CrossSections::new(&run.sums, Space::X, MonteCarloErrors::Scatter);
    for (measurement, process) in session.jet_measurements() {
        let number = session.measurement_of(measurement.bins.start);
        let own = || measurement.bins_in_run().unwrap_or_default();
        let errors: Vec<String> = own()
            .map(|bin| format!("{:.2e}", run.sums.tallies[bin].estimate().relative_error()))
            .collect();
        let note = match measurement.normalisation {
            Some(_) => ", in pb: not divided by the inclusive cross section",
            None => "",
        };
        let metadata = [
            (
                "description",
                format!("{}: {}, at parton level{note}", session.caption(), measurement.name),
            ),
            ("generator", crate::PROGRAM.to_owned()),
            ("runcard", run.origin.session.clone()),
            ("events", run.events.to_string()),
            ("seed", run.seed().to_string()),
            ("relative_monte_carlo_errors", errors.join(" ")),
        ];
        let name = format!("{}.pineappl.lz4", measurement_stem(session, number));
        let grid = pineappl::grid(
            process,
            &measurement.binning,
            run.origin.physics.order,
            &own().map(|bin| of_run.bin(bin)).collect::<Vec<_>>(),
            &metadata,
        );
        let bytes = grid.and_then(|grid| pineappl::to_bytes(&grid));
        folder.write(
            &name,
            bytes.map_err(|error| {
                Error::failed(&name, error, "please report it with the session file")
            })?,
        )?;
    }
    Ok(())
}
