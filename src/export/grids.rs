//! A run as PineAPPL grids, one for each jet measurement.

use super::{Folder, measurement_stem};
use crate::error::{Error, Result};
use crate::formats::pineappl;
use crate::run::Run;
use crate::session::Session;
use crate::table::Tabulator;

pub fn write(session: &Session, run: &Run, folder: &Folder) -> Result<()> {
    let mean = run.sums.mean();
    let tabulator = Tabulator::new(&run.sums, &mean);
    let with_jets = session
        .measurements
        .iter()
        .enumerate()
        .filter(|(_, measurement)| session.bin(measurement.bins.start).in_run.is_some());
    for ((number, measurement), process) in with_jets.zip(&run.origin.physics.measurements) {
        let own = || measurement.bins.clone().filter_map(|bin| session.bin(bin).in_run);
        let errors: Vec<String> = own()
            .map(|bin| format!("{:.2e}", run.sums.tallies[bin].estimate().relative_error()))
            .collect();
        let metadata = [
            (
                "description",
                format!("{}: {}, at parton level", session.caption(), measurement.name),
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
            run.origin.physics.order,
            &own().map(|bin| tabulator.bin(bin)).collect::<Vec<_>>(),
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
