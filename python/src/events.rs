//! The moments of the user's own weighted events.

use std::sync::{Arc, Mutex, PoisonError};

use mellinfit::{Complex64, Event, EventRange, Order};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arguments::{Numbers, shaped, whole};
use crate::errors::Fault;
use crate::session::Session;
use crate::work::{Call, Shown, wait_for};

/// Progress is reported, and Ctrl-C is noticed, after this many events.
const EVENTS_PER_REPORT: usize = 20_000;

/// The Mellin moments of your own weighted events, of any cross section with one incoming hadron.
///
/// session: the nodes in the scale end at the quark thresholds of its densities.
/// bins: their number, up to 5000.
/// alpha_s_power: the power of αs in the Born term.
/// xi_min: no event has a smaller momentum fraction ξ; at least 1e-9.
/// mu2_range: the lowest and the highest μ², within 0.1 to 1e12 GeV².
#[pyclass(frozen, module = "mellinfit")]
pub struct EventMoments {
    range: EventRange,
    /// Each call of `add` fills a clone of this first, so that one that fails adds nothing.
    empty: mellinfit::EventMoments,
    filled: Mutex<Filled>,
}

#[derive(Clone)]
struct Filled {
    moments: Arc<mellinfit::EventMoments>,
    events: usize,
}

/// The arguments of `add`. Each has one value for all events, or one for each.
struct Columns {
    bin: Numbers,
    parton: Numbers,
    xi: Numbers,
    mu2: Numbers,
    weight: Numbers,
    order: Numbers,
}

impl Columns {
    /// The number of events.
    fn count(&self) -> Result<usize, Fault> {
        let Self { bin, parton, xi, mu2, weight, order } = self;
        let all = [bin, parton, xi, mu2, weight, order];
        let arrays: Vec<_> = all.into_iter().filter(|column| !column.shape.is_empty()).collect();
        if arrays.iter().any(|column| column.shape != arrays[0].shape) {
            let shapes = all.map(|column| &column.shape);
            let problem = format!("the arrays have different shapes: {shapes:?}");
            return Err(Fault::bad_input("add", problem, "give arrays of one shape, or numbers"));
        }
        Ok(arrays.first().map_or(1, |column| column.values.len()))
    }

    fn event(&self, index: usize) -> Result<Event, Fault> {
        let of = |column: &Numbers| column.values[if column.shape.is_empty() { 0 } else { index }];
        let (bin, parton, order) = channel(of(&self.bin), of(&self.parton), of(&self.order))?;
        Ok(Event {
            bin,
            parton,
            xi: of(&self.xi),
            scale2: of(&self.mu2),
            order,
            weight: of(&self.weight),
        })
    }
}

/// The bin, the parton and the order from floats, which is how a table of events often has them.
fn channel(bin: f64, parton: f64, order: f64) -> Result<(usize, i32, Order), Fault> {
    let known_order = match order {
        0.0 => Some(Order::Born),
        1.0 => Some(Order::Correction),
        _ => None,
    };
    match known_order {
        Some(order) if bin >= 0.0 && bin.fract() == 0.0 && parton.fract() == 0.0 => {
            Ok((bin as usize, parton as i32, order))
        }
        _ => Err(Fault::bad_input(
            "Event",
            format!("there is no bin {bin}, no parton {parton} or no order {order}"),
            "bins count from 0, partons are 21 or -6 to 6, and the order is 0 or 1",
        )),
    }
}

impl EventMoments {
    fn filled(&self) -> Filled {
        self.filled.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

#[pymethods]
impl EventMoments {
    #[new]
    #[pyo3(signature = (session, *, bins, alpha_s_power, xi_min, mu2_range))]
    fn new(
        session: &Session,
        bins: f64,
        alpha_s_power: u8,
        xi_min: f64,
        mu2_range: [f64; 2],
    ) -> PyResult<Self> {
        let bins = whole("bins", bins, 5000.0)? as usize;
        let range = EventRange { bins, alpha_s_power, xi_min, scale2: mu2_range[0]..=mu2_range[1] };
        let empty = mellinfit::EventMoments::new(range.clone(), &session.0).map_err(Fault::from)?;
        let filled = Mutex::new(Filled { moments: empty.clone().into(), events: 0 });
        Ok(Self { range, empty, filled })
    }

    /// Adds events. Each adds weight·f(ξ, μ²), times its power of αs(μ²), to a bin.
    ///
    /// Each argument is an array with an entry for each event, or one number for all. An event outside
    /// the ranges is an error. After an error or Ctrl-C, none of the call's events has been added.
    ///
    /// bin: counted from 0.
    /// parton: 21 for the gluon, 1 to 6 for d, u, s, c, b and t, and negative for antiquarks.
    /// xi: the parton's momentum fraction ξ.
    /// mu2: the renormalisation and factorisation scale μ², in GeV².
    /// weight: without the density and αs, and already divided by the number of events.
    /// order: 0 for the Born term, which is the default, and 1 for its correction in αs.
    /// progress: False for silence, or a function that is called with a `Progress`.
    #[pyo3(
        signature = (*, bin, parton, xi, mu2, weight, order=None, progress=Shown::Default),
        text_signature = "($self, *, bin, parton, xi, mu2, weight, order=None, progress=True)"
    )]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn add(
        &self,
        py: Python,
        bin: Numbers,
        parton: Numbers,
        xi: Numbers,
        mu2: Numbers,
        weight: Numbers,
        order: Option<Numbers>,
        progress: Shown,
    ) -> PyResult<()> {
        let order = order.unwrap_or(Numbers { shape: Vec::new(), values: vec![0.0] });
        let columns = Columns { bin, parton, xi, mu2, weight, order };
        let count = columns.count()?;
        let mut added = self.empty.clone();
        let added = Call::serial(progress).run(py, move |monitor| {
            for index in 0..count {
                if index % EVENTS_PER_REPORT == 0 {
                    let share_done = index as f64 / count as f64;
                    monitor.report(Some(share_done), format!("event {index} of {count}"))?;
                }
                columns.event(index).and_then(|event| Ok(added.add(event)?)).map_err(|fault| {
                    Fault::BadInput(format!("at index {index}: {}", fault.message()))
                })?;
            }
            Ok(added)
        })?;
        let mut filled = self.filled.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::make_mut(&mut filled.moments).merge(&added).map_err(Fault::from)?;
        filled.events += count;
        Ok(())
    }

    /// The number of events that have been added.
    #[getter]
    fn events(&self) -> usize {
        self.filled().events
    }

    /// m(n) = Σ weight·ξ⁻ⁿ over the events of one bin, parton and order, at any complex `n`.
    ///
    /// As on every contour, weight within a few nodes of ξ = 1 counts less, since the densities vanish
    /// there.
    #[pyo3(signature = (n, *, bin, parton, order=0))]
    fn moment<'py>(
        &self,
        py: Python<'py>,
        n: Numbers<Complex64>,
        bin: f64,
        parton: f64,
        order: u8,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (bin, parton, order) = channel(bin, parton, order.into())?;
        let moments = self.filled().moments;
        let call = Call { threads: Some(1), progress: None, saves: false };
        let values = call.run(py, move |monitor| {
            let at = |&n: &Complex64| {
                monitor.report(None, format!("n = {n}"))?;
                let moment = moments.moment(bin, parton, order, n)?;
                moment.is_finite().then_some(moment).ok_or_else(|| {
                    Fault::bad_input("n", format!("the moment at {n} is not finite"), "lower |n|")
                })
            };
            n.values.iter().map(at).collect()
        })?;
        shaped(py, &n.shape, values)
    }

    /// Every bin's cross section with the densities, αs, order and contour of `session`, at the events'
    /// own scales.
    fn predict<'py>(
        &self,
        py: Python<'py>,
        session: &Session,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let moments = self.filled().moments;
        let session = session.0.clone();
        Ok(PyArray1::from_vec(py, wait_for(py, move || Ok(moments.predict(&session)?))?))
    }

    fn __repr__(&self) -> String {
        format!("<mellinfit.EventMoments: {} events in {} bins>", self.events(), self.range.bins)
    }
}
