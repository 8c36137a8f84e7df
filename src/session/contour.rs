//! The checks on a contour, wherever it comes from.

use super::syntax;
use crate::numerics::mellin::{MOST_POINTS, Shape};
use crate::predict::ContourChoice;
use crate::qcd::Densities;

/// Why a contour cannot be used.
#[derive(Clone, Debug)]
pub struct Unusable {
    pub field: &'static str,
    pub problem: String,
    pub cure: String,
}

pub fn choice(written: syntax::Contour) -> ContourChoice {
    match written {
        syntax::Contour::Auto => ContourChoice::Auto,
        syntax::Contour::Ray(ray) => ContourChoice::Given(Shape::Ray(ray)),
        syntax::Contour::Hyperbola(hyperbola) => ContourChoice::Given(Shape::Hyperbola(hyperbola)),
    }
}

pub fn check_contour(choice: &ContourChoice, densities: &Densities) -> Result<(), Unusable> {
    let ContourChoice::Given(shape) = choice else { return Ok(()) };
    let within = |field, value: f64, min: f64, max: f64| {
        (min..=max).contains(&value).then_some(()).ok_or_else(|| Unusable {
            field,
            problem: format!("{field} = {value} is out of range"),
            cure: format!("give a value from {min} to {max}"),
        })
    };
    match shape {
        Shape::Ray(ray) => {
            if !(ray.edges.len() >= 2
                && ray.edges[0] == 0.0
                && ray.edges.is_sorted_by(|a, b| a < b))
            {
                let problem = "the edges do not rise from 0".to_owned();
                let cure = "write them as in [0, 1, 3, 6, 9]".to_owned();
                return Err(Unusable { field: "edges", problem, cure });
            }
            within("points", ray.points as f64, 1.0, (MOST_POINTS / shape.pieces()) as f64)?;
        }
        Shape::Hyperbola(hyperbola) => {
            within("mu", hyperbola.mu, 0.01, 100.0)?;
            within("t_max", hyperbola.t_max, 1e-3, 20.0)?;
            within("points", hyperbola.points as f64, 1.0, MOST_POINTS as f64)?;
        }
    }
    within("phi", (shape.phi() * 1e9).round() / 1e9, 90.0, 175.0)?;
    within("z_max", shape.z_max(), 0.01, 1e5)?;
    within("c", shape.c(), -20.0, 20.0)?;
    let pole = densities.rightmost_pole();
    (shape.c() > pole).then_some(()).ok_or_else(|| Unusable {
        field: "c",
        problem: format!(
            "the contour passes at c = {}, left of the densities' pole at n = {pole:.4}",
            shape.c()
        ),
        cure: format!("raise c to about {:.1}, or use contour: Auto", pole + 0.8),
    })
}
