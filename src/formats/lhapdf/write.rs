//! A fit as a set.

use std::fmt::Write;

use super::uncertainty::ONE_SIGMA;
use crate::numerics::interval::Interval;
use crate::qcd::{Densities, Flavours, Masses, Order, Parton, Unavailable, Z_MASS};

const X_MIN: f64 = 1e-7;
const LARGEST_SCALE2: f64 = 1e10;
/// The knots are evenly spaced in ln(1/x) + 12(1 − x). Cubic interpolation then keeps 1e-4.
const X_STEP: f64 = 0.1;
const X_STRETCH: f64 = 12.0;
/// Knots for each unit of ln ln(μ²/0.01 GeV²).
const SCALE_DENSITY: f64 = 45.0;
/// And this many more in each block.
const MORE_SCALES: f64 = 28.0;

/// What the members after the first are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Members {
    Eigenvectors,
    Replicas,
}

/// The knots of a set.
pub struct Tabulation {
    xs: Vec<f64>,
    /// The values of μ² in each block.
    blocks: Vec<Vec<f64>>,
    masses: Masses,
    order: Order,
    /// The fewest and the most active quarks.
    flavours: (u8, u8),
}

/// One member's values on the knots.
pub struct Values {
    /// For each x, at each scale.
    partons: Vec<Vec<Flavours<f64>>>,
    /// At each scale, and then at the mass of the Z.
    alpha_s: Vec<f64>,
}

/// As a file has it, so that knots and values go together exactly.
fn rounded(value: f64) -> f64 {
    format!("{value:.8e}").parse().unwrap_or(value)
}

/// With a sign in the exponent, without which YAML 1.1 reads a number as text.
fn scientific(value: f64) -> String {
    let written = format!("{value:.8e}");
    if written.contains("e-") { written } else { written.replace('e', "e+") }
}

fn joined(values: impl IntoIterator<Item = f64>, separator: &str) -> String {
    values.into_iter().map(scientific).collect::<Vec<_>>().join(separator)
}

impl Values {
    pub fn scale(&mut self, factor: f64) {
        self.partons
            .iter_mut()
            .flatten()
            .for_each(|partons| *partons = partons.zip(partons, |value, _| factor * value));
        self.alpha_s.iter_mut().for_each(|value| *value *= factor);
    }

    /// self += factor·other
    pub fn add(&mut self, other: &Self, factor: f64) {
        for (sum, more) in self.partons.iter_mut().flatten().zip(other.partons.iter().flatten()) {
            *sum = sum.zip(more, |sum, more| sum + factor * more);
        }
        self.alpha_s.iter_mut().zip(&other.alpha_s).for_each(|(sum, more)| *sum += factor * more);
    }
}

impl Tabulation {
    /// From the input scale upwards. None for densities without an input.
    pub fn new(densities: &Densities) -> Option<Self> {
        let Densities::Evolved { input, scheme } = densities else { return None };
        let variable = |x: f64| X_STRETCH * (1.0 - x) - x.ln();
        let count = (variable(X_MIN) / X_STEP).ceil();
        let x_at = |u: f64| {
            (0..60)
                .fold(X_MIN, |x, _| x * ((variable(x) - u) / (1.0 + X_STRETCH * x)).min(1.0).exp())
        };
        let xs = (0..=count as u32)
            .map(|k| rounded(x_at(variable(X_MIN) * (1.0 - f64::from(k) / count))))
            .collect();
        // A threshold just above the input scale would leave a block too narrow for its knots.
        let (below, inside): (Vec<_>, Vec<_>) =
            densities.thresholds2().into_iter().partition(|&at| at <= 1.001 * input.scale2);
        let lowest2 = below.into_iter().fold(input.scale2, f64::max);
        let whole = Interval::new(lowest2, LARGEST_SCALE2.max(100.0 * input.scale2));
        // The knots crowd towards the ends of a block, where readers know the slope from one side only.
        let block = |range: Interval| {
            let t = range.map(|scale2| (100.0 * scale2).max(1.1).ln().ln());
            let count = (t.width() * SCALE_DENSITY).ceil() + MORE_SCALES;
            let at = |k: u32| {
                t.at(0.5 - 0.5 * (std::f64::consts::PI * f64::from(k) / count).cos()).exp().exp()
                    / 100.0
            };
            (0..=count as u32).map(|k| rounded(at(k).sqrt()).powi(2)).collect()
        };
        Some(Self {
            xs,
            blocks: whole.split(inside).into_iter().map(block).collect(),
            masses: input.masses,
            order: scheme.order,
            flavours: (densities.active_flavours(0.0), densities.active_flavours(whole.max)),
        })
    }

    /// The scales at which to take `densities` for the knots. Two blocks share the knot at a threshold,
    /// and each needs the value on its own side of the step there.
    fn sides(&self, densities: &Densities) -> Vec<f64> {
        let regions = Interval::new(0.0, f64::INFINITY).split(densities.thresholds2());
        let inside = |block: &Vec<f64>| {
            let middle = block[block.len() / 2];
            let own = regions[regions.partition_point(|region| region.max <= middle)];
            block.iter().map(|knot| knot.clamp(own.min, own.max.next_down())).collect::<Vec<_>>()
        };
        self.blocks.iter().flat_map(inside).collect()
    }

    pub fn values(&self, densities: &Densities) -> Result<Values, Unavailable> {
        let mut scales2 = self.sides(densities);
        // The last knot is x = 1, where every density vanishes.
        let mut partons = densities.values(&self.xs[..self.xs.len() - 1], &scales2)?;
        partons.push(vec![Flavours::default(); scales2.len()]);
        scales2.push(Z_MASS * Z_MASS);
        Ok(Values {
            partons,
            alpha_s: scales2
                .iter()
                .map(|&scale2| densities.alpha_s(scale2))
                .collect::<Result<_, _>>()?,
        })
    }

    fn partons(&self) -> Vec<i32> {
        let most = i32::from(self.flavours.1);
        (-most..=most).map(|number| if number == 0 { 21 } else { number }).collect()
    }

    fn coupling(Values { alpha_s, .. }: &Values) -> String {
        let (on_knots, at_z) = alpha_s.split_at(alpha_s.len() - 1);
        format!(
            "AlphaS_MZ: {}\nAlphaS_Vals: [{}]\n",
            scientific(at_z[0]),
            joined(on_knots.iter().copied(), ", ")
        )
    }

    /// The `.info` file of a set with `count` members in all.
    pub fn info(
        &self,
        description: &str,
        members: Members,
        count: usize,
        central: &Values,
    ) -> String {
        let scales: Vec<f64> = self.blocks.concat().into_iter().map(f64::sqrt).collect();
        let order = self.order.corrections().to_string();
        let quoted = |text: &str| {
            serde_json::Value::from(crate::text::Printable(text).to_string()).to_string()
        };
        let keys = [
            ("SetDesc", quoted(description)),
            // Only published sets have a number, but some readers require the key.
            ("SetIndex", "0".to_owned()),
            ("Authors", quoted(crate::PROGRAM)),
            ("Reference", quoted("")),
            ("Format", "lhagrid1".to_owned()),
            ("DataVersion", "1".to_owned()),
            ("NumMembers", count.to_string()),
            ("Particle", "2212".to_owned()),
            ("Flavors", format!("{:?}", self.partons())),
            ("OrderQCD", order.clone()),
            (
                "FlavorScheme",
                if self.flavours.0 == self.flavours.1 { "fixed" } else { "variable" }.to_owned(),
            ),
            ("NumFlavors", self.flavours.1.to_string()),
            (
                "ErrorType",
                if members == Members::Replicas { "replicas" } else { "symmhessian" }.to_owned(),
            ),
            ("ErrorConfLevel", ONE_SIGMA.to_string()),
            ("XMin", scientific(self.xs[0])),
            ("XMax", "1".to_owned()),
            ("QMin", scientific(scales[0])),
            ("QMax", scientific(scales[scales.len() - 1])),
            ("MZ", Z_MASS.to_string()),
            ("MUp", "0".to_owned()),
            ("MDown", "0".to_owned()),
            ("MStrange", "0".to_owned()),
            ("MCharm", scientific(self.masses.charm)),
            ("MBottom", scientific(self.masses.bottom)),
            // A top that is never active has a mass beyond every scale.
            ("MTop", scientific(self.masses.top.unwrap_or(1e10))),
            ("AlphaS_OrderQCD", order),
            ("AlphaS_Type", "ipol".to_owned()),
            ("AlphaS_Qs", format!("[{}]", joined(scales, ", "))),
        ];
        keys.map(|(key, value)| format!("{key}: {value}\n")).concat() + &Self::coupling(central)
    }

    /// A member's file. `members` is none for the central one.
    pub fn member(&self, values: &Values, members: Option<Members>) -> String {
        let kind = members.map_or("central", |members| {
            if members == Members::Replicas { "replica" } else { "error" }
        });
        let mut text =
            format!("PdfType: {kind}\nFormat: lhagrid1\n{}---\n", Self::coupling(values));
        let numbers = self.partons();
        let mut first = 0;
        let listed: Vec<_> = numbers.iter().map(i32::to_string).collect();
        for block in &self.blocks {
            let scales = joined(block.iter().map(|scale2| scale2.sqrt()), " ");
            // Writing to a string cannot fail.
            let _ = writeln!(
                text,
                "{}\n{scales}\n{}",
                joined(self.xs.iter().copied(), " "),
                listed.join(" ")
            );
            for partons in values.partons.iter().flat_map(|at_x| &at_x[first..first + block.len()])
            {
                for parton in numbers.iter().filter_map(|&number| Parton::numbered(number)) {
                    let _ = write!(text, " {:.8e}", partons.density(parton));
                }
                text.push('\n');
            }
            text += "---\n";
            first += block.len();
        }
        text
    }
}
