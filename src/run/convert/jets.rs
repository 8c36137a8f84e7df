//! The jet measurements of a run, to and from their stored form.

use super::{Convert, Invalid, convert_fields, convert_variants};
use crate::jets::{
    Algorithm, AlphaEm, Beams, Dijets, EventCuts, Frame, Jade, JadeScheme, JetBin, JetCuts,
    JetObservable, KtParameters, Process, Recombination, Scale,
};
use crate::partonic::Variable;
use crate::run::format::{moments_v1 as v1, moments_v2_jets as v2};

/// The function of a user's own observable cannot be stored, only its name.
impl Convert<v2::Process> for Process {
    fn store(&self) -> v2::Process {
        let Self {
            flavours,
            alpha_em,
            beams,
            event_cuts,
            frame,
            algorithm,
            jet_cuts,
            observable,
            own: _,
            scale,
            factorisation_scale,
            cut_off,
            bins,
        } = self;
        v2::Process {
            flavours: *flavours,
            alpha_em: alpha_em.store(),
            beams: beams.store(),
            event_cuts: event_cuts.store(),
            frame: frame.store(),
            algorithm: algorithm.store(),
            jet_cuts: jet_cuts.store(),
            observable: observable.store(),
            scale: scale.store(),
            factorisation_scale: factorisation_scale.store(),
            cut_off: *cut_off,
            bins: bins.store(),
        }
    }

    fn restore(stored: v2::Process) -> Result<Self, Invalid> {
        Ok(Self {
            flavours: stored.flavours,
            alpha_em: Convert::restore(stored.alpha_em)?,
            beams: Convert::restore(stored.beams)?,
            event_cuts: Convert::restore(stored.event_cuts)?,
            frame: Convert::restore(stored.frame)?,
            algorithm: Convert::restore(stored.algorithm)?,
            jet_cuts: Convert::restore(stored.jet_cuts)?,
            observable: Convert::restore(stored.observable)?,
            own: None,
            scale: Convert::restore(stored.scale)?,
            factorisation_scale: Convert::restore(stored.factorisation_scale)?,
            cut_off: stored.cut_off,
            bins: Convert::restore(stored.bins)?,
        })
    }
}

impl Convert<v2::Bin> for JetBin {
    fn store(&self) -> v2::Bin {
        self.limits().map(|(variable, range)| (variable.name.to_string(), range.store())).collect()
    }

    fn restore(stored: v2::Bin) -> Result<Self, Invalid> {
        let limit =
            |(name, range): (String, _)| Ok((Variable::named(&name), Convert::restore(range)?));
        stored.into_iter().map(limit).collect::<Result<Vec<_>, _>>().map(Self::new)
    }
}

convert_variants!(AlphaEm, v1::AlphaEm, { Running, Fixed(value) });
convert_fields!(Beams, v1::Beams, { lepton, proton });
convert_fields!(EventCuts, v2::EventCuts, {
    y, w2_min, lepton_energy_min, lepton_theta, cos_gamma_h
});
convert_variants!(Frame, v2::Frame, { Breit, Lab });
convert_variants!(Algorithm, v1::Algorithm, { Kt(kt), AntiKt(kt), Jade(jade) });
convert_fields!(KtParameters, v1::KtParameters, { radius, recombination });
convert_variants!(Recombination, v1::Recombination, { Pt, E });
convert_fields!(Jade, v1::Jade, { y_cut, recombination });
convert_variants!(JadeScheme, v1::JadeScheme, { Dot, E, E0, P });
convert_fields!(JetCuts, v2::JetCuts, { pt, eta_lab, theta_lab, eta_breit, pt_lab });
convert_variants!(JetObservable, v2::Observable, {
    Dijets(cuts), InclusiveJets, TwoPlusOne, Thrust, Own(name)
});
convert_fields!(Dijets, v1::Dijets, { mass_min, leading_pt_min });
convert_variants!(Scale, v1::Scale, { Dynamic { q2, pt2 }, BinCentre, Fixed(scale2) });
