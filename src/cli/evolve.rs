//! `mellinfit evolve`

use clap::Args;
use serde_json::{Map, Value, json};

use super::densities::DensityFlags;
use super::{Options, SessionArgument, output, values};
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

/// The densities at one scale.
struct Slice {
    mu2: f64,
    alpha_s: f64,
    /// For each x.
    values: Vec<Flavours<f64>>,
    /// For each x and each species; empty unless they are asked for.
    bands: Vec<[Band; Species::ALL.len()]>,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        self.densities.apply(&mut session)?;
        let evolve = |densities: &Densities| {
            self.evolve(densities).map_err(|why| {
                why.at(
                    if matches!(why, Unavailable::Fraction { .. }) { "--x" } else { "--mu2" },
                    "choose a larger scale",
                )
            })
        };
        let mut slices = evolve(&session.setup.theory.densities)?;
        let every_value = |densities| {
            Ok(evolve(&densities)?
                .iter()
                .flat_map(|slice| &slice.values)
                .flat_map(|values| Species::ALL.map(|species| species.of(values)))
                .collect())
        };
        let bands = self.densities.bands(&session, every_value)?;
        for (slice, own) in slices
            .iter_mut()
            .zip(bands.iter().flat_map(|bands| bands.each.as_chunks().0.chunks(self.x.len())))
        {
            slice.bands = own.to_vec();
        }
        let tables = [Printable(&report::theory(&session, 0)).to_string()]
            .into_iter()
            .chain(slices.iter().map(|slice| self.table(slice)))
            .chain(bands.map(|bands| bands.note));
        options.print(|| self.document(&slices), || tables.collect::<Vec<_>>().join("\n\n"))
    }

    fn evolve(&self, densities: &Densities) -> std::result::Result<Vec<Slice>, Unavailable> {
        let slice = |&mu2| {
            Ok(Slice {
                mu2,
                alpha_s: densities.alpha_s(mu2)?,
                values: Vec::new(),
                bands: Vec::new(),
            })
        };
        let mut slices = self.mu2.iter().map(slice).collect::<std::result::Result<Vec<_>, _>>()?;
        // Each x has the contour that suits it best.
        for &x in &self.x {
            let values =
                if x < 1.0 { densities.values(&[x], &self.mu2)?.concat() } else { Vec::new() };
            for (index, slice) in slices.iter_mut().enumerate() {
                slice.values.push(values.get(index).copied().unwrap_or_default());
            }
        }
        Ok(slices)
    }

    fn document(&self, slices: &[Slice]) -> Value {
        let points = slices.iter().flat_map(|slice| {
            self.x.iter().zip(&slice.values).enumerate().map(|(index, (&x, values))| {
                let known = [("mu2", slice.mu2), ("x", x), ("alpha_s", slice.alpha_s)];
                let fields = known
                    .into_iter()
                    .chain(Species::ALL.map(|species| (species.name(), species.of(values))));
                let bands = slice.bands.get(index).map(|bands| {
                    Species::ALL
                        .iter()
                        .zip(bands)
                        .map(|(species, band)| (species.name(), json!(band)))
                        .collect::<Value>()
                });
                let fields = fields
                    .map(|(field, value)| (field, json!(value)))
                    .chain(bands.map(|bands| ("error_bands", bands)));
                fields.map(|(field, value)| (field.to_owned(), value)).collect::<Map<_, _>>()
            })
        });
        json!({"points": points.collect::<Vec<_>>()})
    }

    fn table(&self, slice: &Slice) -> String {
        let mut columns = vec![Column::new("x", self.x.iter().map(|x| format!("{x:?}"))).left()];
        columns.extend(Species::ALL.map(|species| {
            Column::new(
                species.symbol(),
                slice.values.iter().enumerate().map(|(index, values)| {
                    match slice.bands.get(index) {
                        Some(bands) => {
                            let Band { plus, minus, .. } = bands[species as usize];
                            concise(species.of(values), (plus + minus) / 2.0)
                        }
                        None => significant(species.of(values), DIGITS),
                    }
                }),
            )
        }));
        format!(
            "μ² = {} GeV² · αs = {}\n{}",
            slice.mu2,
            significant(slice.alpha_s, 6),
            output::table(&columns)
        )
    }
}
