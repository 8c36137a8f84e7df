//! `mellinfit boundaries`

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};

use super::{Options, SessionArgument, output, values};
use crate::analysis::boundaries::{self, Boundary, Group};
use crate::error::{Error, Result};
use crate::numerics::interval::Interval;
use crate::partonic::Variable;
use crate::predict::{Moment, PartonicMoments};
use crate::report::contour;
use crate::report::json as documents;
use crate::text::columns::Column;
use crate::text::number::{concise, label, percent, significant};
use crate::text::{Printable, csv_cell};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// The fixed scale μ², in GeV² [default: the middle of each range of Q²]
    #[arg(long, value_name = "A", value_parser = values::scale2)]
    mu2: Option<f64>,
    /// List every moment h_an
    #[arg(long)]
    moments: bool,
    /// Write the moments to this new CSV file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let session = self.session.load()?;
        let run = options.stored_run(&session)?;
        let groups = boundaries::groups(&session, &run.sums, self.mu2)
            .map_err(|why| why.at("--mu2", "choose a larger scale"))?;
        if groups.is_empty() {
            let cure =
                "a boundary needs jet bins that reach up to x = 1, such as those of paper-1995";
            return Err(Error::bad_input(
                session.place("measurements"),
                "the session has no boundaries",
                cure,
            ));
        }
        self.csv.iter().try_for_each(|path| write_csv(path, &groups))?;
        options.print(
            || document(&groups),
            || format!("{}\n\n{}", output::heading(&session, run.events), self.text(&groups)),
        )
    }

    fn text(&self, groups: &[Group]) -> String {
        let all = || {
            groups
                .iter()
                .flat_map(|group| group.boundaries.iter().map(move |boundary| (group, boundary)))
        };
        let boundaries = all().map(|(group, Boundary { a, sigma, .. })| {
            [
                group.region.to_string(),
                label(group.scale2),
                label(*a),
                concise(sigma.value, sigma.error),
            ]
        });
        let mut parts = vec![format!(
            "Σ_a, the cross section for x > a\n{}",
            output::table(&Column::of_rows(["", "μ²/GeV²", "a", "Σ_a/pb"], boundaries))
        )];
        let differences: Vec<_> = all()
            .filter_map(|(group, boundary)| {
                Some((group, boundary.a, boundary.difference.as_ref()?))
            })
            .map(|(group, a, bin)| {
                let [apart, own] = [bin.error_from_boundaries, bin.error_per_bin]
                    .map(|error| percent(error / bin.value.abs()));
                let cost =
                    format!("×{}", significant(bin.error_from_boundaries / bin.error_per_bin, 2));
                [
                    group.region.to_string(),
                    format!("{}–{}", label(a), label(bin.b)),
                    concise(bin.value, bin.error_per_bin),
                    apart,
                    own,
                    cost,
                ]
            })
            .collect();
        if !differences.is_empty() {
            let table = output::table(&Column::of_rows(
                ["", "x", "σ/pb", "from boundaries", "per bin", "cost"],
                differences,
            ));
            parts.push(format!(
                "Bins as differences of two boundaries, with their Monte Carlo errors\n{table}"
            ));
            parts.push("Boundaries that are integrated apart add their errors. Moments kept per bin do not: the\nevents beyond the upper boundary never enter.".to_owned());
        }
        for (group, boundary) in all().filter(|_| self.moments) {
            let mut columns = vec![contour::points(&group.contour)];
            for channel in 0..3 {
                let moments = || boundary.moments.iter().map(|moments| moments.named()[channel].1);
                let name = PartonicMoments::default().named()[channel].0;
                columns.push(Column::new(
                    format!("Re {name}"),
                    moments().map(|m| concise(m.re.value, m.re.error)),
                ));
                columns.push(Column::new(
                    format!("Im {name}"),
                    moments().map(|m| concise(m.im.value, m.im.error)),
                ));
            }
            parts.push(format!(
                "h_an/pb for {}, {}, a = {}\n{}",
                Printable(group.measurement),
                group.region,
                boundary.a,
                output::table(&columns)
            ));
        }
        parts.join("\n\n")
    }
}

fn range(group: &Group, variable: &Variable) -> Interval {
    group.region.range(variable).unwrap_or_default()
}

fn document(groups: &[Group]) -> Value {
    let entries = groups.iter().flat_map(|group| {
        group.boundaries.iter().map(move |boundary| {
            let moments = group.contour.points().iter().zip(&boundary.moments);
            json!({
                "measurement": group.measurement,
                "q2": range(group, &Variable::Q2),
                "pt": range(group, &Variable::PT),
                "mu2": group.scale2,
                "a": boundary.a,
                "sigma": boundary.sigma.value,
                "error": boundary.sigma.error,
                "difference": boundary.difference,
                "moments": moments.map(|(point, h)| documents::merged(json!({"n": [point.n.re, point.n.im]}), json!(h))).collect::<Vec<_>>(),
            })
        })
    });
    json!({"boundaries": entries.collect::<Vec<_>>()})
}

fn write_csv(path: &Path, groups: &[Group]) -> Result<()> {
    let write = || {
        let mut csv = csv::Writer::from_writer(std::fs::File::create_new(path)?);
        let heading = "measurement,q2_min,q2_max,pt_min,pt_max,mu2,a,n_re,n_im,channel,h_re,h_re_error,h_im,h_im_error";
        csv.write_record(heading.split(','))?;
        for group @ Group { measurement, scale2, contour, boundaries, .. } in groups {
            let [q2, pt] = [Variable::Q2, Variable::PT].map(|variable| range(group, &variable));
            for boundary in boundaries {
                for (point, moments) in contour.points().iter().zip(&boundary.moments) {
                    for (channel, Moment { re, im }) in moments.named() {
                        let place = [
                            q2.min,
                            q2.max,
                            pt.min.max(0.0),
                            pt.max,
                            *scale2,
                            boundary.a,
                            point.n.re,
                            point.n.im,
                        ];
                        csv.serialize((
                            csv_cell(measurement),
                            place,
                            channel,
                            [re.value, re.error, im.value, im.error],
                        ))?;
                    }
                }
            }
        }
        csv.flush()
    };
    write().map_err(|error: std::io::Error| {
        Error::bad_input(
            path.display(),
            format!("cannot write: {error}"),
            "name a new file in a directory that exists",
        )
    })
}
