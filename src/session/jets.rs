//! The checks on one jet measurement.

use super::lines::Lines;
use super::measurement::{Checked, Context, Kind, bin_place};
use super::syntax;
use crate::error::{Diagnostic, Error, Result};
use crate::inclusive::Normalisation;
use crate::jets::{
    Algorithm, AlphaEm, Beams, EventCuts, Frame, JetBin, JetCuts, JetObservable, KtParameters,
    Process, Reach, Scale,
};
use crate::numerics::interval::Interval;
use crate::partonic::{Bin, Variable};
use crate::run::Physics;
use crate::text::suggestion;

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
const DEGREES: Interval = Interval::new(0.0, 180.0);
const ADD_A_PT_CUT: &str = "add a lower limit, as in pt: (5, inf)";

/// The scale of a measurement that names none.
fn usual_scale(observable: &JetObservable) -> Scale {
    match observable {
        JetObservable::TwoPlusOne | JetObservable::Thrust => Scale::Dynamic { q2: 1.0, pt2: 0.0 },
        JetObservable::Dijets(_) | JetObservable::InclusiveJets => {
            Scale::Dynamic { q2: 0.5, pt2: 0.5 }
        }
        JetObservable::Own(_) => Scale::Dynamic { q2: 0.0, pt2: 1.0 },
    }
}

impl Context<'_> {
    pub fn jets(&self, jets: syntax::Jets) -> Result<Checked> {
        let (default_name, bins, data) = self.bins(jets.bins, JetBin::of, |_| true)?;
        let scale = jets.scale.unwrap_or(usual_scale(&jets.observable));
        let process = Process {
            flavours: self.theory.flavours,
            alpha_em: jets.alpha_em.unwrap_or(self.theory.alpha_em),
            beams: jets.beams,
            event_cuts: jets.event_cuts,
            frame: jets.frame,
            algorithm: jets.algorithm,
            jet_cuts: jets.jet_cuts,
            own: self.own_observable(&jets.observable)?,
            observable: jets.observable,
            scale,
            factorisation_scale: jets.factorisation_scale.filter(|&other| other != scale),
            cut_off: self.cut_off,
            bins,
        };
        self.lines.require(
            jets.order.is_none_or(|order| order <= Physics::HIGHEST_ORDER),
            &self.path("order"),
            "jets are computed only up to NLO",
            "write order: NLO, or use another program's grid: Grid(file: ...)",
        )?;
        self.check_numbers(&process)?;
        self.check_jets(&process)?;
        let mut warnings = Vec::from_iter(self.soft_second_jet(&process)?);
        for (row, bin) in process.bins.iter().enumerate() {
            let place = || bin_place(self.lines, self.number, data.as_ref(), row);
            check_ranges(&process, bin, place)?;
            self.check_reach(&process, bin, place)?;
            warnings.extend(no_born_term(&process, bin, place));
        }
        warnings.extend(self.symmetric_cuts(&process));
        let in_table = data.as_ref().and_then(|table| table.description.normalised);
        let is_normalised = self.agreed("normalised", jets.normalised, in_table)? == Some(true);
        Ok(Checked {
            name: jets.name.unwrap_or(default_name),
            binning: process.bins.iter().map(Bin::from).collect(),
            normalisation: is_normalised.then(|| self.normalisation(&process)).transpose()?,
            kind: Kind::Jets(Box::new(process), jets.order),
            data,
            warnings,
        })
    }

    fn normalisation(&self, process: &Process) -> Result<Normalisation> {
        let q2 = process.bins.iter().map(|bin| bin.range(&Variable::Q2));
        let all = Normalisation::new(process.beams, &process.event_cuts, process.alpha_em, q2);
        self.densities.alpha_s(all.lowest_q2()).map_err(|why| {
            why.at(self.lines.place(&self.path("normalised")), "begin the bins at a higher Q²")
        })?;
        Ok(all)
    }

    pub fn check_event(&self, beams: Beams, event_cuts: &EventCuts) -> Result<()> {
        let within =
            |value, range, field: &str| self.lines.require_in(value, range, &self.path(field));
        within(beams.lepton, 0.1..=1e6, "beams.lepton")?;
        within(beams.proton, 0.1..=1e6, "beams.proton")?;
        within(event_cuts.w2_min, 0.0..=beams.s(), "event_cuts.w2_min")?;
        within(event_cuts.lepton_energy_min, 0.0..=1e6, "event_cuts.lepton_energy_min")?;
        for (range, possible, field) in [
            (event_cuts.y, Variable::Y.possible(), "event_cuts.y"),
            (event_cuts.lepton_theta, DEGREES, "event_cuts.lepton_theta"),
            (event_cuts.cos_gamma_h, Interval::new(-1.0, 1.0), "event_cuts.cos_gamma_h"),
        ] {
            check_range(range, possible, || self.lines.place(&self.path(field)))?;
        }
        Ok(())
    }

    fn check_numbers(&self, process: &Process) -> Result<()> {
        let within =
            |value, range, field: &str| self.lines.require_in(value, range, &self.path(field));
        let Process { beams, event_cuts, jet_cuts, .. } = process;
        check_alpha_em(process.alpha_em, &self.path("alpha_em"), self.lines)?;
        self.check_event(*beams, event_cuts)?;
        for (range, possible, field) in [
            (jet_cuts.pt, POSITIVE, "jet_cuts.pt"),
            (jet_cuts.pt_lab, POSITIVE, "jet_cuts.pt_lab"),
            (jet_cuts.eta_lab, Interval::ALL, "jet_cuts.eta_lab"),
            (jet_cuts.eta_breit, Interval::ALL, "jet_cuts.eta_breit"),
            (jet_cuts.theta_lab, DEGREES, "jet_cuts.theta_lab"),
        ] {
            check_range(range, possible, || self.lines.place(&self.path(field)))?;
        }
        match process.algorithm {
            Some(Algorithm::Kt(kt) | Algorithm::AntiKt(kt)) => {
                within(kt.radius, 0.01..=KtParameters::LARGEST_RADIUS, "algorithm.radius")?;
            }
            Some(Algorithm::Jade(jade)) => within(jade.y_cut, 1e-5..=0.33, "algorithm.y_cut")?,
            None => {}
        }
        if let JetObservable::Dijets(dijets) = process.observable {
            within(dijets.mass_min, 0.0..=beams.s().sqrt().floor(), "observable.mass_min")?;
            within(
                dijets.leading_pt_min,
                0.0..=jet_cuts.pt.max.min(1e6),
                "observable.leading_pt_min",
            )?;
        }
        for (scale, field) in
            [(Some(process.scale), "scale"), (process.factorisation_scale, "factorisation_scale")]
        {
            match scale {
                Some(Scale::Dynamic { q2, pt2 }) => {
                    within(q2, 0.0..=1e4, &format!("{field}.q2"))?;
                    within(pt2, 0.0..=1e4, &format!("{field}.pt2"))?;
                    self.lines.require(
                        pt2 == 0.0 || process.observable != JetObservable::Thrust,
                        &self.path(&format!("{field}.pt2")),
                        "the scale depends on pT, but Thrust has no jets",
                        "write pt2: 0",
                    )?;
                }
                Some(Scale::Fixed(scale2)) => within(scale2, 0.0..=1e12, field)?,
                Some(Scale::BinCentre) | None => {}
            }
        }
        Ok(())
    }

    /// Whether the observable, the algorithm, the frame and the jet cuts go together.
    fn check_jets(&self, process: &Process) -> Result<()> {
        let require = |holds, field, problem: &str, cure: &str| {
            self.lines.require(holds, &self.path(field), problem, cure)
        };
        let Process { observable, algorithm, frame, jet_cuts, .. } = process;
        let is_own = matches!(observable, JetObservable::Own(_));
        if *observable == JetObservable::Thrust || (is_own && algorithm.is_none()) {
            let problem = if is_own {
                "there are no jets without an `algorithm`"
            } else {
                "Thrust has no jets"
            };
            for (is_absent, field) in [
                (algorithm.is_none(), "algorithm"),
                (*frame == Frame::Breit, "frame"),
                (*jet_cuts == JetCuts::default(), "jet_cuts"),
            ] {
                require(is_absent, field, problem, &format!("remove `{field}`"))?;
            }
            return Ok(());
        }
        require(
            algorithm.is_some(),
            "algorithm",
            "the field `algorithm` is missing",
            "add one, as in algorithm: Kt(radius: 1.0)",
        )?;
        let is_jade = matches!(algorithm, Some(Algorithm::Jade(_)));
        require(
            is_own || is_jade == (*observable == JetObservable::TwoPlusOne),
            "observable",
            "this observable does not go with the jet algorithm",
            "use TwoPlusOne with Jade, and Dijets() or InclusiveJets with Kt or AntiKt",
        )?;
        require(
            !(is_jade && *frame == Frame::Lab),
            "frame",
            "only Kt and AntiKt have a choice of frame",
            "remove `frame`",
        )?;
        require(
            !(*observable == JetObservable::InclusiveJets && *frame == Frame::Lab),
            "frame",
            "in the laboratory one parton alone is a jet, so single jets begin at order αs⁰, and their \
             terms of order αs² are not finite here",
            "cluster in the Breit frame, with jet_cuts.pt_lab if need be, or count Dijets()",
        )?;
        require(
            !jet_cuts.slope().is_empty(),
            "jet_cuts",
            "no direction passes both eta_lab and theta_lab",
            "keep one of the two",
        )
    }

    /// Dijets need a lower limit on the pT of each jet. There are two exceptions, which get a warning.
    /// In the Breit frame two hard jets balance each other, and without any cut both are always
    /// counted. And a parton with an energy that suffices for `mass_min` is singular only along the
    /// proton, where a cut on the direction removes it.
    fn soft_second_jet(&self, process: &Process) -> Result<Option<Diagnostic>> {
        let cuts = process.jet_cuts;
        let JetObservable::Dijets(dijets) = process.observable else { return Ok(None) };
        if cuts.pt.min > 0.0 {
            return Ok(None);
        }
        let has_no_cuts = cuts.pt.max.is_infinite()
            && JetCuts { pt: Interval::ALL, theta_lab: Interval::ALL, ..cuts }
                == JetCuts::default()
            && cuts.slope() == Interval::ALL;
        let has_mass_and_angle = dijets.mass_min > 0.0 && cuts.slope().max.is_finite();
        self.lines.require(
            process.frame == Frame::Breit && (has_no_cuts || has_mass_and_angle),
            &self.path("jet_cuts"),
            "an arbitrarily soft parton can be the second jet, so the cross section is infinite",
            ADD_A_PT_CUT,
        )?;
        Ok(Some(Diagnostic::new(
            self.lines.place(&self.path("jet_cuts")),
            "no cut keeps a soft parton from being the second jet, so fixed order is not reliable",
            ADD_A_PT_CUT,
        )))
    }

    /// Whether events can reach the bin, and whether the densities reach down to its scales.
    fn check_reach(
        &self,
        process: &Process,
        bin: &JetBin,
        place: impl Fn() -> String,
    ) -> Result<()> {
        let refuse = |problem: String, cure: &str| Err(Error::bad_input(place(), problem, cure));
        let Reach { q2, pt, xi_min, renormalisation2, factorisation2 } = process.reach(bin);
        let unreachable = format!("no event can reach the bin {bin}");
        if q2.is_empty() {
            let problem = format!(
                "{unreachable}: at S = {:.0} GeV² the event cuts exclude it",
                process.beams.s()
            );
            return refuse(problem, "remove the bin, or check the beams and event_cuts");
        }
        let leading_pt = bin.range(&Variable::LEADING_PT);
        let allowed = process.allowed_pt();
        if !bin.range(&Variable::PT).overlaps(allowed) || !leading_pt.overlaps(allowed) {
            let problem = format!("{unreachable}: the jet cuts leave only pT {allowed} GeV");
            return refuse(problem, "remove the bin, or widen jet_cuts.pt");
        }
        if !bin.range(&Variable::PT).overlaps(Interval::new(leading_pt.min / 2.0, leading_pt.max)) {
            let problem = format!("{unreachable}: the mean pT lies between half of pT1 and pT1");
            return refuse(problem, "remove the bin, or widen one of the two ranges");
        }
        if pt.is_empty() || xi_min >= 1.0 {
            let problem = format!("{unreachable}: the beams have too little energy for that pT");
            return refuse(problem, "remove the bin, or check the beams and event_cuts");
        }
        let needs_pt =
            matches!(process.observable, JetObservable::Dijets(_) | JetObservable::InclusiveJets);
        if needs_pt && pt.min <= 0.0 {
            let problem = format!(
                "the bin {bin} reaches down to pT = 0, where the cross section is infinite"
            );
            return refuse(problem, "give the bin or jet_cuts a lower limit, as in pt: (5, inf)");
        }
        for (scale2, field) in
            [(renormalisation2, "scale"), (factorisation2, "factorisation_scale")]
        {
            self.densities.alpha_s(scale2.min).map_err(|why| {
                Error::bad_input(
                    self.lines.place(&self.path(field)),
                    format!("in the bin {bin}, {why}"),
                    why.cure("choose a larger scale, or begin the bin higher"),
                )
            })?;
        }
        Ok(())
    }

    /// Next to equal cuts on both jets in the Breit frame, soft emission cannot cancel the loop, and
    /// fixed order fails (Frixione and Ridolfi, Nucl. Phys. B507 (1997) 315).
    fn symmetric_cuts(&self, process: &Process) -> Option<Diagnostic> {
        let JetObservable::Dijets(dijets) = process.observable else { return None };
        let cut = process.jet_cuts.pt.min;
        let is_symmetric = process.frame == Frame::Breit
            && cut > 0.0
            && dijets.leading_pt_min <= cut
            && dijets.mass_min <= 2.0 * cut;
        let reaches_cut = |bin: &&JetBin| {
            process.born_pt(bin).contains(cut) && bin.range(&Variable::MASS).min <= 2.0 * cut
        };
        let bin = process.bins.iter().filter(|_| is_symmetric).find(reaches_cut)?;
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

/// Whether the bin has only variables of its observable, and sound ranges of them.
fn check_ranges(process: &Process, bin: &JetBin, place: impl Fn() -> String) -> Result<()> {
    let refuse = |problem: String, cure: &str| Err(Error::bad_input(place(), problem, cure));
    let variables = process.variables();
    for (variable, range) in bin.limits() {
        let name = &variable.name;
        if !variables.contains(variable) {
            let names: Vec<&str> = variables.iter().map(|known| &*known.name).collect();
            let cure = if variable.is_known() {
                format!("it can be binned in {}", names.join(", "))
            } else {
                suggestion(name, &names)
            };
            return refuse(format!("the observable has no variable `{name}`"), &cure);
        }
        check_range(range, variable.possible(), || format!("{}: {name}", place()))?;
    }
    let q2 = bin.range(&Variable::Q2);
    if q2.min < AlphaEm::LOWEST_Q2 {
        let problem =
            format!("Q² begins at {}, below the limit of {} GeV²", q2.min, AlphaEm::LOWEST_Q2);
        return refuse(problem, "raise the lower edge: this is deep-inelastic scattering");
    }
    let scales = [Some(process.scale), process.factorisation_scale];
    if scales.contains(&Some(Scale::BinCentre)) && q2.max > 1e12 {
        return refuse(
            "the scale is BinCentre, but Q² has no upper edge".to_owned(),
            "give it one",
        );
    }
    if process.observable == JetObservable::Thrust && bin.range(&Variable::TAU).min <= 0.0 {
        let problem = format!(
            "the bin {bin} reaches down to τ = 0, where a single parton lies and the cross section is infinite"
        );
        return refuse(problem, "give it a lower limit, as in tau: (0.1, 0.3)");
    }
    Ok(())
}

fn no_born_term(process: &Process, bin: &JetBin, place: impl Fn() -> String) -> Option<Diagnostic> {
    process.born_pt(bin).is_empty().then(|| {
        Diagnostic::new(
            place(),
            format!(
                "the bin {bin} is empty at Born level, where the two jets have the same pT; only three \
                 partons can reach it, so its result is of leading order"
            ),
            "widen the bin, or loosen the cuts on the jets' pT and mass",
        )
    })
}
