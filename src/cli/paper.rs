//! `mellinfit paper`: the tables of Graudenz, Hampel, Vogt and Berger, CERN-TH/95-149.

use serde::Serialize;
use serde_json::json;

use super::{Options, output, progress, values};
use crate::engine::{Analysis, Request};
use crate::error::Result;
use crate::mellin::special::beta;
use crate::mellin::{Contour, Ray, Shape};
use crate::predict::BinPrediction;
use crate::report::json as documents;
use crate::session::{self, Session};
use crate::text::columns::Column;
use crate::text::number::{concise, percent, signed};
use crate::vegas::Estimate;

/// Their table 1: x, and the z_max that they find sufficient for 1%.
const TABLE_1: [(f64, f64); 7] =
    [(1e-4, 6.0), (1e-3, 5.5), (0.01, 4.5), (0.03, 4.0), (0.1, 3.5), (0.3, 5.0), (0.8, 8.0)];

/// Their tables 2 and 3 in pb, in the order of the session's bins: by direct integration, and from moments.
#[rustfmt::skip]
const TABLE_2: [[f64; 2]; 16] = [
    [62.80, 61.64], [28.09, 28.74], [70.64, 69.72], [50.95, 49.97], [85.82, 84.89], [71.03, 69.80], [109.9, 108.8], [101.9, 101.1],
    [123.8, 124.4], [14.51, 14.43], [31.96, 32.18], [14.69, 14.76], [28.97, 29.23], [25.18, 25.42], [10.22, 10.12], [0.96, 0.93],
];
#[rustfmt::skip]
const TABLE_3: [[f64; 2]; 16] = [
    [58.48, 57.25], [26.60, 26.00], [66.57, 65.90], [47.22, 46.69], [82.48, 81.65], [67.99, 66.87], [108.1, 107.4], [100.4, 99.71],
    [126.1, 125.6], [14.07, 13.96], [34.86, 34.52], [15.51, 15.31], [31.34, 31.51], [27.01, 27.19], [11.18, 11.19], [0.99, 0.97],
];

/// The resolution in z of table 1, and how far it looks.
const Z_STEP: f64 = 0.02;
const Z_END: f64 = 100.0;

#[derive(Serialize)]
struct Truncation {
    x: f64,
    paper_z_max: f64,
    /// The relative error there.
    error: f64,
    /// The error stays below 1% from here on.
    z_max: f64,
}

/// The inversion of F(x) = (1 − x)³/x along n = 1.5 + iz, cut off at each z_max.
fn table_1() -> Vec<Truncation> {
    const POINTS: usize = 3;
    let edges = (0..=(Z_END / Z_STEP) as u32).map(|step| f64::from(step) * Z_STEP).collect();
    let contour = Contour::new(Shape::Ray(Ray { c: 1.5, phi: 90.0, edges, points: POINTS }));
    let row = |(x, paper_z_max): (f64, f64)| {
        let values = contour
            .points()
            .iter()
            .zip(contour.powers(x))
            .map(|(point, power)| beta(point.n - 1.0, 4.0) * power);
        let sums = contour.partial_sums(values);
        let errors: Vec<f64> = sums
            .chunks(POINTS)
            .map(|piece| (piece[POINTS - 1] / (1.0 - x).powi(3) - 1.0).abs())
            .collect();
        let steps = errors.iter().rposition(|&error| error > 0.01).map_or(1, |last| last + 2);
        Truncation {
            x,
            paper_z_max,
            error: errors[(paper_z_max / Z_STEP).round() as usize - 1],
            z_max: steps as f64 * Z_STEP,
        }
    };
    TABLE_1.map(row).into()
}

fn table_1_text(rows: &[Truncation]) -> String {
    let cells = rows.iter().map(|row| {
        [
            row.x.to_string(),
            format!("{:.1}", row.paper_z_max),
            percent(row.error),
            format!("{:.1}", row.z_max),
        ]
    });
    let mut text = format!(
        "Table 1. z_max for 1% in the inversion of (1 − x)³/x, with c = 1.5\n{}\n",
        output::table(&Column::of_rows(
            ["x", "paper's z_max", "error there", "below 1% from"],
            cells
        ))
    );
    for row in rows.iter().filter(|row| row.z_max > row.paper_z_max) {
        text += &match row.error > 0.01 {
            true => format!(
                "\nAt x = {}, z_max = {} leaves {}: the function is small there, and the tail\nof the integral hardly oscillates.",
                row.x,
                row.paper_z_max,
                percent(row.error)
            ),
            false => format!(
                "\nAt x = {}, the error oscillates, and passes 1% again before z_max = {:.1}.",
                row.x, row.z_max
            ),
        };
    }
    text
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Run until every bin's relative Monte Carlo error is at most P
    #[arg(long, value_name = "P", default_value_t = 0.004, value_parser = values::precision)]
    precision: f64,
}

pub fn execute(&Arguments { precision }: &Arguments, options: &Options) -> Result<()> {
    let session = Session::bundled(session::PAPER)?;
    let run = progress::compute(
        &session,
        &options.store(&session),
        Request { precision: Some(precision), ..Request::default() },
    )?;
    let (truncations, bins) =
        (table_1(), Analysis::new(&session, &session.setup, &run.sums)?.predict()?.bins);
    let against_direct =
        |bin: usize| Some(bins[bin].sigma.value / documents::direct(&session, &run, bin)? - 1.0);
    let rows = |ours: fn(&BinPrediction) -> Estimate, theirs: &[[f64; 2]]| {
        documents::bins(&session, |bin| {
            let Estimate { value, error } = ours(&bins[bin]);
            json!({"gluon": value, "error": error, "paper_direct": theirs[bin][0], "paper_mellin": theirs[bin][1]})
        })
    };
    let table =
        |ours: fn(&BinPrediction) -> Estimate, theirs: &[[f64; 2]], more: Option<Column>| {
            let cells = bins.iter().map(ours).zip(theirs).map(|(ours, [direct, mellin])| {
                [
                    concise(ours.value, ours.error),
                    direct.to_string(),
                    mellin.to_string(),
                    format!("{:.3}", ours.value / direct),
                ]
            });
            let mut columns =
                Column::of_rows(["now/pb", "paper, direct", "Mellin", "now/paper"], cells);
            columns.extend(more);
            output::table(&[crate::report::bins::edges(&session.bins()), columns].concat())
        };
    let document = || {
        json!({
            "table_1": truncations,
            "table_2": rows(|bin| bin.gluon_lo, &TABLE_2),
            "table_3": rows(|bin| bin.gluon, &TABLE_3),
            "moments_over_direct": (0..bins.len()).map(against_direct).collect::<Vec<_>>(),
            "events": run.events,
        })
    };
    let text = || {
        let near = bins
            .iter()
            .zip(TABLE_2)
            .filter(|(bin, [direct, _])| {
                (bin.gluon_lo.value - direct).abs() <= 0.04 * direct + 2.0 * bin.gluon_lo.error
            })
            .count();
        let check = (0..bins.len()).map(|bin| {
            against_direct(bin).map_or_else(String::new, |off| signed(100.0 * off, 3) + "%")
        });
        [
            output::heading(&session, run.events),
            table_1_text(&truncations),
            format!(
                "Table 2. Gluon-induced cross sections with Born matrix elements\n{}",
                table(|bin| bin.gluon_lo, &TABLE_2, None)
            ),
            format!(
                "{near} of {} bins agree within 4% and the Monte Carlo error.\n{ON_TABLE_2}",
                bins.len()
            ),
            format!(
                "Table 3. The same at NLO\n{}",
                table(|bin| bin.gluon, &TABLE_3, Some(Column::new("vs direct", check)))
            ),
            ON_TABLE_3.to_owned(),
        ]
        .join("\n\n")
    };
    options.print(document, text)
}

const ON_TABLE_2: &str = "The paper puts its own scatter at 2–3%, and does not state its α_em, Λ or
number of flavours. Here they are the running α_em, GRV's own Λ and five
flavours; DISENT with these gives the same as mellinfit.";

const ON_TABLE_3: &str =
    "Exact NLO is far above the paper's table, which came from the program PROJET.
DISENT agrees with the numbers here. Mirkes and Zeppenfeld (Phys. Lett. B380
(1996) 205) also found, for this jet scheme, large corrections, a large
dependence on the recombination, and disagreement with earlier results.
What the table set out to show does hold: the last column compares the whole NLO
cross section from the paper's 32 moments with the same events weighted one by one.";
