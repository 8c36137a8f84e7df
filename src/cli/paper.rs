//! `mellinfit paper`: the tables of Graudenz, Hampel, Vogt and Berger, CERN-TH/95-149, beside ours.

use serde_json::json;

use super::{Options, output, progress, values};
use crate::analysis::paper::{
    self, Agreement, PAPER_TOLERANCE, Published, TABLE_2, TABLE_3, Truncation,
};
use crate::analysis::{self, Analysis};
use crate::engine::Request;
use crate::error::Result;
use crate::numerics::sampling::Estimate;
use crate::report::json as documents;
use crate::report::{bins, target};
use crate::session::{self, Session};
use crate::text::columns::Column;
use crate::text::number::{concise, percent, signed};

/// The paper sets out to invert its moments to this relative error.
const PAPERS_AIM: f64 = 0.01;

#[derive(clap::Args)]
pub struct Arguments {
    /// Run until every bin's relative Monte Carlo error is at most P
    #[arg(long, value_name = "P", default_value_t = 0.004, value_parser = values::precision)]
    precision: f64,
}

/// One of the two tables of cross sections.
struct Table {
    ours: Vec<Estimate>,
    theirs: &'static [Published],
    agreement: Agreement,
}

impl Table {
    fn new(ours: Vec<Estimate>, theirs: &'static [Published]) -> Self {
        Self { agreement: Agreement::of(&ours, theirs), ours, theirs }
    }

    fn document(&self, session: &Session) -> Vec<serde_json::Value> {
        documents::bins(session, |bin| {
            json!({
                "gluon": self.ours[bin].value,
                "error": self.ours[bin].error,
                "paper_direct": self.theirs[bin].direct,
                "paper_mellin": self.theirs[bin].mellin,
                "disent": self.theirs[bin].disent,
            })
        })
    }

    fn columns(&self, session: &Session) -> Vec<Column> {
        let cells = self.ours.iter().zip(self.theirs).map(|(ours, theirs)| {
            [
                concise(ours.value, ours.error),
                theirs.direct.to_string(),
                theirs.mellin.to_string(),
                format!("{:.3}", ours.value / theirs.direct),
            ]
        });
        let own = Column::of_rows(["now/pb", "paper, direct", "Mellin", "now/paper"], cells);
        [bins::edges(&session.bins()), own].concat()
    }

    fn verdict(&self) -> String {
        let Agreement { near_paper, ratios: [least, most], .. } = self.agreement;
        format!(
            "{near_paper} of {} bins agree with the paper within {} and the Monte Carlo error.\n\
             The cross sections are {least:.2} to {most:.2} times the paper's.\n\
             DISENT {} with the numbers here: the largest difference is {:.1} times its error.",
            self.ours.len(),
            target(PAPER_TOLERANCE),
            if self.agreement.agrees_with_disent { "agrees" } else { "does NOT agree" },
            self.agreement.largest_disent_pull,
        )
    }
}

pub fn execute(&Arguments { precision }: &Arguments, options: &Options) -> Result<()> {
    let session = Session::bundled(session::PAPER)?;
    let request = Request { precision: Some(precision), ..Request::default() };
    let run = progress::compute(&session, &options.store(&session), request)?;
    let bins = Analysis::new(&session, &session.setup, &run.sums)?.predict()?.bins;
    let truncations = paper::table_1();
    let born = Table::new(bins.iter().map(|bin| bin.gluon_lo).collect(), &TABLE_2);
    let nlo = Table::new(bins.iter().map(|bin| bin.gluon).collect(), &TABLE_3);
    let against_direct: Vec<Option<f64>> = (bins.iter().zip(analysis::direct(&session, &run)))
        .map(|(bin, direct)| Some(bin.sigma.value / direct? - 1.0))
        .collect();
    let document = || {
        json!({
            "table_1": truncations,
            "table_2": born.document(&session),
            "table_3": nlo.document(&session),
            "table_2_agreement": born.agreement,
            "table_3_agreement": nlo.agreement,
            "moments_over_direct": against_direct,
            "events": run.events,
        })
    };
    let text = || {
        let cell =
            |off: &Option<f64>| off.map_or_else(String::new, |off| signed(100.0 * off, 3) + "%");
        let mut nlo_columns = nlo.columns(&session);
        nlo_columns.push(Column::new("vs direct", against_direct.iter().map(cell)));
        let mut parts = vec![
            output::heading(&session, run.events),
            table_1_text(&truncations),
            format!(
                "Table 2. Gluon-induced cross sections with Born matrix elements\n{}",
                output::table(&born.columns(&session))
            ),
            format!("{}\n{UNSTATED_CHOICES}", born.verdict()),
            format!("Table 3. The same at NLO\n{}", output::table(&nlo_columns)),
            nlo.verdict(),
        ];
        if 2 * nlo.agreement.near_paper < bins.len() && nlo.agreement.agrees_with_disent {
            parts.push(EARLIER_DISAGREEMENT.to_owned());
        }
        let largest = against_direct.iter().flatten().map(|off| off.abs()).reduce(f64::max);
        parts.extend(largest.map(inversion_verdict));
        parts.join("\n\n")
    };
    options.print(document, text)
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
        text += &if row.error > 0.01 {
            format!(
                "\nAt x = {}, z_max = {} leaves {}: the function is small there, and the tail\nof the integral hardly oscillates.",
                row.x,
                row.paper_z_max,
                percent(row.error)
            )
        } else {
            format!(
                "\nAt x = {}, the error oscillates, and passes 1% again before z_max = {:.1}.",
                row.x, row.z_max
            )
        };
    }
    text
}

/// `largest` is the largest relative difference between the moments and the direct result.
fn inversion_verdict(largest: f64) -> String {
    format!(
        "The last column compares the whole NLO cross section from the paper's contour\n\
         with the same events weighted one by one. They differ by up to {}, which\n\
         {} the paper's aim of {}.",
        percent(largest),
        if largest <= PAPERS_AIM { "meets" } else { "MISSES" },
        target(PAPERS_AIM),
    )
}

const UNSTATED_CHOICES: &str = "\
The paper puts its own scatter at 2–3%, and does not state its α_em, Λ or number
of flavours. Here they are the running α_em, GRV's own Λ and five flavours.";

const EARLIER_DISAGREEMENT: &str = "\
The paper's table came from the program PROJET. Mirkes and Zeppenfeld (Phys. Lett.
B380 (1996) 205) also found, for this jet scheme, large corrections, a large
dependence on the recombination, and disagreement with earlier results.";
