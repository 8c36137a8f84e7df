//! `mellinfit inspect`

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Map, Value, json};

use super::{Options, output};
use crate::error::{Error, Result};
use crate::formats::grid::{self, Summary};
use crate::formats::lhapdf::Set;
use crate::jets::Process;
use crate::numerics::interval::Interval;
use crate::partonic::{Bin, Binning, Extent};
use crate::qcd::{Densities, Order, Z_MASS};
use crate::report::json::merged;
use crate::run::{Run, Store};
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{count, label, percent};

/// The file of a run directory that holds its moments.
const RUN_FILE: &str = "moments.mellin";
/// Longer lines of a file's own text are cut on the screen.
const LONGEST_LINE: usize = 200;

#[derive(Args)]
pub struct Arguments {
    /// A fastNLO table, a PineAPPL grid, an LHAPDF set or a run directory
    file: PathBuf,
}

/// What a file holds.
struct Contents {
    /// Each topic with its lines.
    facts: Vec<(&'static str, Vec<String>)>,
    /// One for each measurement.
    binnings: Vec<BinList>,
}

/// Bins with one more number each.
struct BinList {
    binning: Binning,
    /// The heading of that number, which is also its field in JSON.
    heading: &'static str,
    numbers: Vec<f64>,
    show: fn(f64) -> String,
}

impl Contents {
    fn of_grid(summary: Summary) -> Self {
        let energy = summary.energy.map(|energy| format!(", √s = {} GeV", label(energy)));
        let unit = summary.unit.as_deref().unwrap_or("not stated");
        let facts = vec![
            ("format", vec![summary.format.clone()]),
            ("description", summary.description.clone()),
            ("hadrons", vec![summary.beams() + &energy.unwrap_or_default()]),
            ("unit", vec![format!("{unit}, divided by the bin's size")]),
            ("orders", summary.orders),
            ("scales", summary.scales),
            ("channels", summary.channels),
            ("credit", summary.credit),
        ];
        let bins = BinList {
            binning: summary.binning,
            heading: "size",
            numbers: summary.bin_sizes,
            show: label,
        };
        Self { facts, binnings: vec![bins] }
    }

    fn of_set(set: &Set) -> Result<Self> {
        let densities = set.read(set.member)?;
        let alpha_s = densities.alpha_s(Z_MASS * Z_MASS).ok();
        let errors = set.errors().ok().map(|errors| format!("errors from {errors}"));
        let mut facts = vec![
            ("format", vec![format!("LHAPDF 6 set, member {}", set.member_name(set.member))]),
            ("description", set.stated(&["SetDesc"])?),
            ("members", [set.members.to_string()].into_iter().chain(errors).collect()),
            ("orders", Order::all().find_map(|other| set.other_order(other)).into_iter().collect()),
            ("coupling", alpha_s.iter().map(|value| format!("αs(MZ) = {value:.4}")).collect()),
        ];
        if let Densities::Grid(grid) = &densities {
            let scales2 =
                grid.blocks.iter().map(|block| block.scale2.range()).reduce(Interval::hull);
            let ranges =
                [Some(("x", grid.x_range(), "")), scales2.map(|range| ("μ²", range, " GeV²"))];
            let range = |(name, range, unit): (&str, Interval, &str)| {
                format!("{name} from {} to {}{unit}", label(range.min), label(range.max))
            };
            let partons: Vec<String> = grid.blocks[0].partons.iter().map(i32::to_string).collect();
            facts.push(("scales", ranges.into_iter().flatten().map(range).collect()));
            facts.push(("partons", vec![partons.join(" ")]));
        }
        facts.push(("credit", set.stated(&["Authors", "Reference"])?));
        Ok(Self { facts, binnings: Vec::new() })
    }

    fn of_run(run: &Run) -> Self {
        let physics = &run.origin.physics;
        let each =
            |line: &dyn Fn(&Process) -> String| physics.measurements.iter().map(line).collect();
        let facts = vec![
            ("format", vec!["mellinfit run".to_owned()]),
            ("events", vec![format!("{}, seed {}", count(run.events as f64), run.seed())]),
            (
                "description",
                each(&|own| format!("{:?} in {} bins", own.observable, own.bins.len())),
            ),
            ("hadrons", each(&|own| format!("proton, √s = {} GeV", label(own.beams.s().sqrt())))),
            ("unit", vec!["pb per bin".to_owned()]),
            ("orders", vec![format!("up to {}", physics.order)]),
            ("scales", each(&|own| format!("{:?}; any factors", own.scale))),
            (
                "channels",
                vec![format!(
                    "the gluon, and {} flavours of quarks by their charge",
                    physics.flavours()
                )],
            ),
        ];
        let mut errors = run.sums.tallies.iter().map(|tally| tally.estimate().relative_error());
        let binnings = physics.measurements.iter().map(|process| BinList {
            binning: process.bins.iter().map(Bin::from).collect(),
            heading: "error",
            numbers: errors.by_ref().take(process.bins.len()).collect(),
            show: percent,
        });
        Self { facts, binnings: binnings.collect() }
    }

    fn read(path: &Path) -> Result<Self> {
        let directory = if path.ends_with(RUN_FILE) { path.parent().unwrap_or(path) } else { path };
        if directory.join(RUN_FILE).is_file()
            && let Some(loaded) = Store::new(directory.to_owned()).load()?
        {
            return Ok(Self::of_run(&output::with_warning(loaded)));
        }
        let find_set = || Set::find(&path.to_string_lossy(), Path::new(""));
        if path.is_file() {
            // A set may be one file too: its metadata, a member, or an archive.
            return grid::summary(path).map(Self::of_grid).or_else(|error| match find_set() {
                Ok(Some(set)) => Self::of_set(&set),
                _ => Err(error),
            });
        }
        Self::of_set(&find_set()?.ok_or_else(|| {
            Error::bad_input(
                path.display(),
                "there is no such file, set or run",
                "name a fastNLO table, a PineAPPL grid, an LHAPDF set or a run directory",
            )
        })?)
    }

    fn document(&self) -> Value {
        let facts = self.facts.iter().map(|(topic, lines)| ((*topic).to_owned(), json!(lines)));
        let bins = self.binnings.iter().enumerate().flat_map(|(measurement, list)| {
            list.binning.bins().iter().zip(&list.numbers).map(move |(bin, number)| {
                let variables: Vec<_> = bin.iter().map(|(variable, _)| &variable.name).collect();
                let more = json!({"measurement": measurement + 1, "variables": variables, list.heading: number});
                merged(json!(bin), more)
            })
        });
        merged(facts.collect::<Map<_, _>>().into(), json!({"bins": bins.collect::<Vec<_>>()}))
    }

    fn text(&self) -> String {
        let mut lines = Vec::new();
        for (topic, own) in &self.facts {
            for (index, line) in own.iter().enumerate() {
                let shown: String = line.chars().take(LONGEST_LINE).collect();
                lines.push(format!(
                    "{:13}{}",
                    if index == 0 { topic } else { "" },
                    Printable(&shown)
                ));
            }
        }
        let tables = self.binnings.iter().map(|list| output::table(&list.columns()));
        [lines.join("\n")].into_iter().chain(tables).collect::<Vec<_>>().join("\n\n")
    }
}

impl BinList {
    fn columns(&self) -> Vec<Column> {
        let mut columns =
            vec![Column::new("bin", (1..=self.numbers.len()).map(|number| number.to_string()))];
        for (variable, extents) in self.binning.axes() {
            let heading = Printable(&variable.heading()).to_string();
            columns.push(Column::new(heading, extents.iter().map(Extent::to_string)));
        }
        columns.push(Column::new(self.heading, self.numbers.iter().copied().map(self.show)));
        columns
    }
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let contents = Contents::read(&self.file)?;
        options.print(|| contents.document(), || contents.text())
    }
}
