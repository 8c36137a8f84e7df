//! The checks on one jet measurement.

use super::lines::Lines;
use super::measurement::{Checked, Context, Kind, bin_place};
use super::syntax;
use crate::error::{Diagnostic, Error, Result};
use crate::jets::{Algorithm, AlphaEm, JetBin, JetObservable, KtParameters, Process, Scale};
use crate::numerics::interval::Interval;

pub fn check_alpha_em(alpha_em: AlphaEm, path: &str, lines: &Lines) -> Result<()> {
    match alpha_em {
        AlphaEm::Fixed(value) => lines.require_in(value, 1e-4..=0.1, path),
        AlphaEm::Running => Ok(()),
    }
}

/// The error for a range that is empty, or that leaves nothing of `possible`.
fn check_range(range: Interval, possible: Interval, place: impl Fn() -> String) -> Result<()> {
    let written = format!("({}, {})", range.min, range.max);
    if range.is_empty() {
        Err(Error::bad_input(
            place(),
            format!("the range {written} is empty"),
            "write (min, max), with min below max",
        ))
    } else if !range.overlaps(possible) {
        let cure = format!("this quantity lies between {} and {}", possible.min, possible.max);
        Err(Error::bad_input(place(), format!("nothing can be in the range {written}"), cure))
    } else {
        Ok(())
    }
}

const POSITIVE: Interval = Interval::new(0.0, f64::INFINITY);
const FRACTION: Interval = Interval::new(0.0, 1.0);
const DEGREES: Interval = Interval::new(0.0, 180.0);

impl Context<'_> {
    pub fn jets(&self, jets: syntax::Jets) -> Result<Checked> {
        let (default_name, bins, data) = self.bins(jets.bins, JetBin::of, |_| true)?;
        let is_jade = matches!(jets.algorithm, Algorithm::Jade(_));
        let usual_scale = if is_jade {
            Scale::Dynamic { q2: 1.0, pt2: 0.0 }
        } else {
            Scale::Dynamic { q2: 0.5, pt2: 0.5 }
        };
        let process = Process {
            flavours: self.theory.flavours,
            alpha_em: jets.alpha_em.unwrap_or(self.theory.alpha_em),
            beams: jets.beams,
            event_cuts: jets.event_cuts,
            algorithm: jets.algorithm,
            jet_cuts: jets.jet_cuts,
            observable: jets.observable,
            scale: jets.scale.unwrap_or(usual_scale),
            cut_off: self.cut_off,
            bins,
        };
        self.check_numbers(&process)?;
        self.check_jets(&process)?;
        for (row, bin) in process.bins.iter().enumerate() {
            self.check_bin(&process, bin, || {
                bin_place(self.lines, self.number, data.as_ref(), row)
            })?;
        }
        let warnings = self.symmetric_cuts(&process).into_iter().collect();
        Ok(Checked {
            name: jets.name.unwrap_or(default_name),
            binning: process.bins.iter().copied().map(Into::into).collect(),
            kind: Kind::Jets(Box::new(process)),
            data,
            warnings,
        })
    }

    fn check_numbers(&self, process: &Process) -> Result<()> {
        let within = |value, range, field| self.lines.require_in(value, range, &self.path(field));
        let Process { beams, event_cuts, jet_cuts, .. } = process;
        check_alpha_em(process.alpha_em, &self.path("alpha_em"), self.lines)?;
        within(beams.lepton, 0.1..=1e6, "beams.lepton")?;
        within(beams.proton, 0.1..=1e6, "beams.proton")?;
        within(event_cuts.w2_min, 0.0..=beams.s(), "event_cuts.w2_min")?;
        within(event_cuts.lepton_energy_min, 0.0..=1e6, "event_cuts.lepton_energy_min")?;
        for (range, possible, field) in [
            (event_cuts.y, FRACTION, "event_cuts.y"),
            (event_cuts.lepton_theta, DEGREES, "event_cuts.lepton_theta"),
            (jet_cuts.pt, POSITIVE, "jet_cuts.pt"),
            (jet_cuts.eta_lab, Interval::ALL, "jet_cuts.eta_lab"),
            (jet_cuts.theta_lab, DEGREES, "jet_cuts.theta_lab"),
        ] {
            check_range(range, possible, || self.lines.place(&self.path(field)))?;
        }
        match process.algorithm {
            Algorithm::Kt(kt) | Algorithm::AntiKt(kt) => {
                within(kt.radius, 0.01..=KtParameters::LARGEST_RADIUS, "algorithm.radius")?;
            }
            Algorithm::Jade(jade) => within(jade.y_cut, 1e-5..=0.33, "algorithm.y_cut")?,
        }
        if let JetObservable::Dijets(dijets) = process.observable {
            within(dijets.mass_min, 0.0..=beams.s().sqrt().floor(), "observable.mass_min")?;
            within(
                dijets.leading_pt_min,
                0.0..=jet_cuts.pt.max.min(1e6),
                "observable.leading_pt_min",
            )?;
        }
        match process.scale {
            Scale::Dynamic { q2, pt2 } => {
                within(q2, 0.0..=1e4, "scale.q2").and(within(pt2, 0.0..=1e4, "scale.pt2"))
            }
            Scale::Fixed(scale2) => within(scale2, 0.0..=1e12, "scale"),
            Scale::BinCentre => Ok(()),
        }
    }

    fn check_jets(&self, process: &Process) -> Result<()> {
        let cuts = process.jet_cuts;
        self.lines.require(
            matches!(process.algorithm, Algorithm::Jade(_))
                == (process.observable == JetObservable::TwoPlusOne),
            &self.path("observable"),
            "this observable does not go with the jet algorithm",
            "use TwoPlusOne with Jade, and Dijets() or InclusiveJets with Kt or AntiKt",
        )?;
        let problem = "no direction passes both eta_lab and theta_lab";
        self.lines.require(
            !cuts.slope().is_empty(),
            &self.path("jet_cuts"),
            problem,
            "keep one of the two",
        )?;
        let soft_jet_counts = matches!(process.observable, JetObservable::Dijets(dijets) if dijets.mass_min == 0.0)
            && cuts.pt.min <= 0.0
            && (cuts.slope() != Interval::ALL || cuts.pt.max.is_finite());
        self.lines.require(
            !soft_jet_counts,
            &self.path("jet_cuts"),
            "an arbitrarily soft parton can be the second jet, so the cross section is infinite",
            "add a lower limit, as in pt: (5, inf)",
        )
    }

    fn check_bin(&self, process: &Process, bin: &JetBin, place: impl Fn() -> String) -> Result<()> {
        for (range, possible, name) in
            [(bin.q2, POSITIVE, "q2"), (bin.x, FRACTION, "x"), (bin.pt, POSITIVE, "pt")]
        {
            check_range(range, possible, || format!("{}: {name}", place()))?;
        }
        let refuse = |problem: String, cure: &str| Err(Error::bad_input(place(), problem, cure));
        if bin.q2.min < AlphaEm::LOWEST_Q2 {
            let problem = format!(
                "Q² begins at {}, below the limit of {} GeV²",
                bin.q2.min,
                AlphaEm::LOWEST_Q2
            );
            return refuse(problem, "raise the lower edge: this is deep-inelastic scattering");
        }
        if process.scale == Scale::BinCentre && bin.q2.max > 1e12 {
            return refuse(
                "the scale is BinCentre, but Q² has no upper edge".to_owned(),
                "give it one",
            );
        }
        let (reach, unreachable) =
            (process.reach(bin), format!("no event can reach the bin {bin}"));
        if reach.q2.is_empty() {
            let problem = format!(
                "{unreachable}: at S = {:.0} GeV² the event cuts exclude it",
                process.beams.s()
            );
            return refuse(problem, "remove the bin, or check the beams and event_cuts");
        }
        if !bin.pt.overlaps(process.allowed_pt()) {
            let problem =
                format!("{unreachable}: the jet cuts leave only pT {} GeV", process.allowed_pt());
            return refuse(problem, "remove the bin, or widen jet_cuts.pt");
        }
        if reach.pt.is_empty() || reach.xi_min >= 1.0 {
            let problem = format!("{unreachable}: the beams have too little energy for that pT");
            return refuse(problem, "remove the bin, or check the beams and event_cuts");
        }
        if reach.pt.min <= 0.0 && process.observable != JetObservable::TwoPlusOne {
            let problem = format!(
                "the bin {bin} reaches down to pT = 0, where the cross section is infinite"
            );
            return refuse(problem, "give the bin or jet_cuts a lower limit, as in pt: (5, inf)");
        }
        self.densities.alpha_s(reach.scale2.min).map(drop).map_err(|why| {
            let place = self.lines.place(&self.path("scale"));
            Error::bad_input(
                place,
                format!("in the bin {bin}, {why}"),
                why.cure("choose a larger scale, or begin the bin higher"),
            )
        })
    }

    /// Next to equal cuts on both jets, soft emission cannot cancel the loop, and fixed order fails
    /// (Frixione and Ridolfi, Nucl. Phys. B507 (1997) 315).
    fn symmetric_cuts(&self, process: &Process) -> Option<Diagnostic> {
        let (JetObservable::Dijets(dijets), cut) = (process.observable, process.jet_cuts.pt.min)
        else {
            return None;
        };
        let is_symmetric = dijets.leading_pt_min <= cut && dijets.mass_min <= 2.0 * cut;
        let bin = process.bins.iter().find(|bin| is_symmetric && bin.pt.min <= cut)?;
        Some(Diagnostic::new(
            self.lines.place(&self.path("jet_cuts.pt")),
            format!(
                "the cuts are infrared sensitive: the bin {bin} reaches down to the same pT cut of {cut} GeV \
                 on both jets, where NLO is not reliable"
            ),
            format!(
                "begin the bins above {cut} GeV, or add a leading_pt_min above it or a mass_min above {}",
                2.0 * cut
            ),
        ))
    }
}
