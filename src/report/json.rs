//! The JSON documents of predictions and moments.

use serde_json::{Value, json};

use crate::analysis::{direct, largest_share};
use crate::predict::Prediction;
use crate::run::Run;
use crate::session::{LabelledBin, Session};

/// Adds the fields of `more` to the object `document`.
pub fn merged(mut document: Value, more: Value) -> Value {
    if let (Value::Object(fields), Value::Object(more)) = (&mut document, more) {
        fields.extend(more);
    }
    document
}

/// For each bin: what names it, and the `fields` for its index.
pub fn bins(session: &Session, fields: impl Fn(usize) -> Value) -> Vec<Value> {
    let named = |labelled: &LabelledBin| {
        merged(json!({"measurement": labelled.measurement.name}), json!(labelled.kinematics))
    };
    session
        .bins()
        .iter()
        .enumerate()
        .map(|(bin, labelled)| merged(named(labelled), fields(bin)))
        .collect()
}

/// `more` gives further fields of a bin.
pub fn prediction(
    session: &Session,
    run: &Run,
    prediction: &Prediction,
    more: impl Fn(usize) -> Value,
) -> Value {
    let direct = direct(session, run);
    let bins = bins(session, |index| {
        let bin = &prediction.bins[index];
        let fields = json!({
            "sigma": bin.sigma.value,
            "error": bin.sigma.error,
            "lo": bin.lo.value,
            "lo_error": bin.lo.error,
            "gluon": bin.gluon.value,
            "gluon_error": bin.gluon.error,
            "gluon_lo": bin.gluon_lo.value,
            "gluon_lo_error": bin.gluon_lo.error,
            "direct": direct[index],
            "largest_weight": largest_share(session, run, index),
            "inversion_error": (bin.sigma.value - bin.converged).abs(),
        });
        merged(fields, more(index))
    });
    json!({
        "bins": bins,
        "moments": prediction.contour.points().len(),
        "events": run.events,
        "seed": run.seed(),
        "dropped": run.dropped,
    })
}

pub fn moments(session: &Session, prediction: &Prediction) -> Value {
    let points = prediction.contour.points().iter();
    let points = points.map(|point| json!({"n": [point.n.re, point.n.im], "weight": [point.weight.re, point.weight.im]}));
    json!({
        "contour": prediction.contour.shape(),
        "points": points.collect::<Vec<_>>(),
        "bins": bins(session, |bin| json!({"moments": prediction.moments(bin)})),
    })
}
