//! The checks on a measurement whose observable is the user's own.

use super::measurement::Context;
use super::{Measurement, Session};
use crate::error::{Error, Result};
use crate::jets::infrared::{self, Fault, Unsafe};
use crate::jets::{JetObservable, MOST_ENTRIES, OwnObservable};
use crate::run::Run;
use crate::text::suggestion;

const STRAY_SCALE_CURE: &str = "give the observable a smaller lowest scale; no scale may exceed √S";

impl Context<'_> {
    /// The function that `observable` names, if it names one.
    pub fn own_observable(&self, observable: &JetObservable) -> Result<Option<OwnObservable>> {
        let JetObservable::Own(name) = observable else { return Ok(None) };
        let found = self.own.iter().find(|own| own.name == *name).ok_or_else(|| {
            let names: Vec<&str> = self.own.iter().map(|own| own.name.as_str()).collect();
            let cure = if names.is_empty() {
                "a program must give it to the library, with Session::load_with".to_owned()
            } else {
                suggestion(name, &names)
            };
            let place = self.lines.place(&self.path("observable"));
            Error::bad_input(place, format!("there is no observable `{name}`"), cure)
        })?;
        Ok(Some(found.clone()))
    }
}

impl Session {
    fn observable_place(&self, measurement: &Measurement) -> String {
        let number = self.measurement_of(measurement.bins.start);
        self.place(&format!("measurements[{number}].observable"))
    }

    /// Tries the user's own observables on events with soft and collinear partons. The built-in ones are
    /// safe by their definitions.
    pub fn require_infrared_safety(&self) -> Result<()> {
        for (measurement, process) in self.jet_measurements() {
            let Some(OwnObservable { name, .. }) = &process.own else { continue };
            let Some(Unsafe { fault, bin }) = infrared::check(process) else { continue };
            let bin = &process.bins[bin];
            let linear = "build it from jets, or from sums that are linear in the partons' momenta";
            let (problem, cure) = match fault {
                Fault::Bins(limit) => (
                    format!(
                        "is not infrared safe: the bin {bin} gains or loses an entry when {limit}"
                    ),
                    linear,
                ),
                Fault::Scale(limit) => (
                    format!(
                        "is not infrared safe: its scale in the bin {bin} changes when {limit}"
                    ),
                    linear,
                ),
                Fault::SingleParton => (
                    format!(
                        "is not infrared safe at this order: events that look like a single parton enter the bin {bin}"
                    ),
                    "begin the bin above the value that one parton has, or ask for two jets",
                ),
                Fault::StrayScale => {
                    (format!("has a scale outside its range in the bin {bin}"), STRAY_SCALE_CURE)
                }
            };
            let place = self.observable_place(measurement);
            return Err(Error::bad_input(place, format!("`{name}` {problem}"), cure));
        }
        Ok(())
    }

    /// Fails if `run` has lost entries of the user's own observables.
    pub fn require_all_entries(&self, run: &Run) -> Result<()> {
        for (measurement, process) in self.jet_measurements() {
            let Some(own) = &process.own else { continue };
            let refuse = |problem: String, cure: &str| {
                Err(Error::bad_input(self.observable_place(measurement), problem, cure))
            };
            if own.has_overflowed() {
                let problem =
                    format!("`{}` makes more than {MOST_ENTRIES} entries for one event", own.name);
                return refuse(problem, "make one measurement for each kind of entry");
            }
            if run.dropped.not_finite > 0 {
                let problem = format!(
                    "{} events had a scale outside its range, or a weight that is not finite",
                    run.dropped.not_finite
                );
                return refuse(problem, STRAY_SCALE_CURE);
            }
        }
        Ok(())
    }
}
