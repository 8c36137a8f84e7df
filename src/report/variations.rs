//! A fit's model variations and the errors that they give, as columns and as JSON.

use serde_json::{Value, json};

use crate::fit::{Asymmetric, VariationErrors, VariationKind, Variations};
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::significant;

pub const COMBINATION: &str = "Model variations add in quadrature, and of the parametrisations the \
    largest change counts. The total has both and the experimental error in quadrature.";

/// The errors of some numbers from the variations. Each comes with its experimental error.
pub fn errors(all: &[(VariationErrors, Option<f64>)]) -> [Column; 3] {
    let column = |heading, pick: fn(VariationErrors, f64) -> Asymmetric| {
        let cell = |&(errors, experimental): &(VariationErrors, Option<f64>)| {
            let Asymmetric { minus, plus } = pick(errors, experimental.unwrap_or(0.0));
            format!("+{} −{}", significant(plus, 2), significant(minus, 2))
        };
        Column::new(heading, all.iter().map(cell))
    };
    [
        column("model", |errors, _| errors.model),
        column("parametrisation", |errors, _| errors.parametrisation),
        column("total", VariationErrors::total),
    ]
}

/// The same for one number, as fields for its JSON object.
pub fn error_fields(errors: VariationErrors, experimental: Option<f64>) -> Value {
    let total = errors.total(experimental.unwrap_or(0.0));
    json!({"model": errors.model, "parametrisation": errors.parametrisation, "total": total})
}

pub fn kind(kind: VariationKind) -> &'static str {
    match kind {
        VariationKind::Model => "model",
        VariationKind::Parametrisation => "parametrisation",
    }
}

/// A row for each variation.
pub fn fits(variations: &Variations) -> [Column; 3] {
    let all = || variations.fits.iter();
    let outcomes = all().map(|(_, fit)| match fit {
        Ok(fit) => format!("χ² {:.1} · {} points", fit.chi2, fit.points),
        Err(why) => format!("left out: {}", Printable(why)),
    });
    [
        Column::new("variation", all().map(|(one, _)| Printable(&one.name).to_string())).left(),
        Column::new("kind", all().map(|(one, _)| kind(one.kind).to_owned())).left(),
        Column::new("refit", outcomes).left(),
    ]
}
