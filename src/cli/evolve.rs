//! `mellinfit evolve`

use clap::Args;
use serde_json::{Map, Value, json};

use super::{Options, SessionArgument, output, values};
use crate::error::{Error, Result};
use crate::qcd::{Densities, Flavours, LandauPole, Species};
use crate::text::columns::Column;
use crate::text::number::significant;

const DIGITS: usize = 5;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// Use these bundled densities in place of the session's
    #[arg(long, value_name = "NAME")]
    densities: Option<String>,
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
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        if let Some(name) = &self.densities {
            session.use_densities(name, "--densities")?;
        }
        let slices = self
            .evolve(&session.setup.theory.densities)
            .map_err(|pole| Error::bad_input("--mu2", pole, "choose a larger scale"))?;
        let tables = [output::heading(&session, 0)]
            .into_iter()
            .chain(slices.iter().map(|slice| self.table(slice)));
        options.print(|| self.document(&slices), || tables.collect::<Vec<_>>().join("\n\n"))
    }

    fn evolve(&self, densities: &Densities) -> std::result::Result<Vec<Slice>, LandauPole> {
        let slice = |&mu2| Ok(Slice { mu2, alpha_s: densities.alpha_s(mu2)?, values: Vec::new() });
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
            self.x.iter().zip(&slice.values).map(|(&x, values)| {
                let known = [("mu2", slice.mu2), ("x", x), ("alpha_s", slice.alpha_s)];
                let fields = known
                    .into_iter()
                    .chain(Species::ALL.map(|species| (species.name(), species.of(values))));
                fields.map(|(field, value)| (field.to_owned(), json!(value))).collect::<Map<_, _>>()
            })
        });
        json!({"points": points.collect::<Vec<_>>()})
    }

    fn table(&self, slice: &Slice) -> String {
        let mut columns = vec![Column::new("x", self.x.iter().map(|x| format!("{x:?}"))).left()];
        columns.extend(Species::ALL.map(|species| {
            Column::new(
                species.symbol(),
                slice.values.iter().map(|values| significant(species.of(values), DIGITS)),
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
