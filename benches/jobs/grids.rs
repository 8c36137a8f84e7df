//! Whole commands with a published table for two hadrons, from `../shared`.

use crate::support::{Scratch, bundled, edited, sample};
use crate::usage::{measure, median};

pub fn whole_commands() {
    let table = sample("fastnlo/cdf-jets.tab.gz");
    if !std::path::Path::new(&table).exists() {
        return println!("  {table} is missing");
    }
    let scratch = Scratch::new();
    scratch
        .expect(0, &format!("import {} --out cdf.csv", sample("collider-data/CDF_JETS2008.dat")));
    scratch.write("table.ron", format!("Session(measurements: [Grid(file: {table:?})])"));
    let grid = format!("measurements: [Grid(file: {table:?}, data: \"cdf.csv\"),");
    scratch.write("hera-cdf.ron", edited(&bundled("hera-pdf"), "measurements: [", &grid));
    for (what, command) in [
        // It reads the session's table, and does next to nothing else.
        ("reading CDF's jets", "evolve table.ron --mu2 10 --x 0.1"),
        ("predicting them", "predict table.ron"),
        ("fitting them with HERA's data", "fit hera-cdf.ron"),
    ] {
        println!("  {what}: {:.3} s", median((0..9).map(|_| measure(&scratch, command).wall)));
    }
}
