//! `mellinfit evolve`: the densities and αs at given points.

use clap::Args;
use serde_json::{Value, json};

use super::densities::DensityFlags;
use super::{Options, SessionArgument, output, values};
use crate::analysis;
use crate::error::Result;
use crate::formats::lhapdf::Band;
use crate::qcd::{Densities, Flavours, Species, Unavailable};
use crate::report;
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{concise, significant};

const DIGITS: usize = 5;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    #[command(flatten)]
    densities: DensityFlags,
    /// The scales μ², in GeV²
    #[arg(long, value_name = "A,B", value_delimiter = ',', default_value = "10,200", value_parser = values::scale2)]
    mu2: Vec<f64>,
    /// The momentum fractions
    #[arg(long, value_name = "C,D", value_delimiter = ',', value_parser = values::momentum_fraction)]
    #[arg(default_value = "0.0001,0.001,0.01,0.1,0.3")]
    x: Vec<f64>,
}

/// The densities at one x and one scale.
struct Point {
    x: f64,
    /// x·f
    values: Flavours<f64>,
    /// For each of [`Species::WITH_ANTIQUARKS`], if the user has asked for them.
    bands: Option<[Band; Species::WITH_ANTIQUARKS.len()]>,
}

/// The densities at one scale.
struct Slice {
    mu2: f64,
    alpha_s: f64,
    points: Vec<Point>,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        self.densities.apply(&mut session)?;
        let evolve = |densities: &Densities| {
            self.evolve(densities).map_err(|why| {
                let flag =
                    if matches!(why, Unavailable::Fraction { .. }) { "--x" } else { "--mu2" };
                why.at(flag, "choose a larger scale")
            })
        };
        let mut slices = evolve(&session.setup.theory.densities)?;
        let every_value = |member: Densities| {
            let points = evolve(&member)?.into_iter().flat_map(|slice| slice.points);
            let values =
                |point: Point| Species::WITH_ANTIQUARKS.map(|species| species.of(&point.values));
            Ok(points.flat_map(values).collect())
        };
        let bands = self.densities.bands(&session, every_value)?;
        if let Some(bands) = &bands {
            let points = slices.iter_mut().flat_map(|slice| &mut slice.points);
            for (point, own) in points.zip(bands.each.as_chunks().0) {
                point.bands = Some(*own);
            }
        }
        let text = || {
            let mut paragraphs = vec![Printable(&report::theory(&session, 0)).to_string()];
            paragraphs.extend(slices.iter().map(Slice::table));
            paragraphs.extend(bands.map(|bands| bands.note));
            paragraphs.join("\n\n")
        };
        let points = || slices.iter().flat_map(Slice::documents).collect::<Vec<_>>();
        options.print(|| json!({"points": points()}), text)
    }

    fn evolve(&self, densities: &Densities) -> std::result::Result<Vec<Slice>, Unavailable> {
        let mut slices = Vec::new();
        for &mu2 in &self.mu2 {
            slices.push(Slice { mu2, alpha_s: densities.alpha_s(mu2)?, points: Vec::new() });
        }
        let all = analysis::evolved(densities, &self.x, &self.mu2)?;
        for (slice, row) in slices.iter_mut().zip(all.chunks(self.x.len())) {
            let point = |(&x, &values)| Point { x, values, bands: None };
            slice.points = self.x.iter().zip(row).map(point).collect();
        }
        Ok(slices)
    }
}

impl Point {
    fn cell(&self, species: Species) -> String {
        let value = species.of(&self.values);
        match self.bands.map(|bands| bands[species as usize]) {
            Some(Band { plus, minus, .. }) => concise(value, (plus + minus) / 2.0),
            None => significant(value, DIGITS),
        }
    }
}

impl Slice {
    /// One JSON object for each point.
    fn documents(&self) -> impl Iterator<Item = Value> {
        self.points.iter().map(|point| {
            let mut document = json!({"mu2": self.mu2, "x": point.x, "alpha_s": self.alpha_s});
            for species in Species::WITH_ANTIQUARKS {
                document[species.name()] = json!(species.of(&point.values));
            }
            for (species, band) in Species::WITH_ANTIQUARKS.iter().zip(point.bands.iter().flatten())
            {
                document["error_bands"][species.name()] = json!(band);
            }
            document
        })
    }

    /// An antiquark stands beside its quark, or shares its column if all their digits agree.
    fn table(&self) -> String {
        let cells =
            |species| self.points.iter().map(|point| point.cell(species)).collect::<Vec<_>>();
        let xs = self.points.iter().map(|point| format!("{:?}", point.x));
        let mut columns = vec![Column::new("x", xs).left()];
        for species in Species::ALL {
            let own = cells(species);
            match species.antiquark().map(|antiquark| (antiquark.symbol(), cells(antiquark))) {
                Some((symbol, theirs)) if theirs == own => {
                    let heading =
                        format!("{}={}", species.symbol(), symbol.trim_start_matches("x·"));
                    columns.push(Column::new(&heading, own));
                }
                antiquark => {
                    columns.push(Column::new(species.symbol(), own));
                    columns.extend(antiquark.map(|(symbol, theirs)| Column::new(symbol, theirs)));
                }
            }
        }
        let alpha_s = significant(self.alpha_s, 6);
        format!("μ² = {} GeV² · αs = {alpha_s}\n{}", self.mu2, output::table(&columns))
    }
}
