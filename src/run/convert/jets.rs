//! The jet measurements of a run, to and from their stored form.

use super::{convert_fields, convert_variants};
use crate::jets::{
    Algorithm, AlphaEm, Beams, Dijets, EventCuts, Jade, JadeScheme, JetBin, JetCuts, JetObservable,
    KtParameters, Process, Recombination, Scale,
};
use crate::run::Physics;
use crate::run::format::moments_v1 as v1;

convert_fields!(Physics, v1::Physics, { order, measurements });
convert_fields!(Process, v1::Process, {
    flavours, alpha_em, beams, event_cuts, algorithm, jet_cuts, observable, scale, cut_off, bins
});
convert_variants!(AlphaEm, v1::AlphaEm, { Running, Fixed(value) });
convert_fields!(Beams, v1::Beams, { lepton, proton });
convert_fields!(EventCuts, v1::EventCuts, { y, w2_min, lepton_energy_min, lepton_theta });
convert_variants!(Algorithm, v1::Algorithm, { Kt(kt), AntiKt(kt), Jade(jade) });
convert_fields!(KtParameters, v1::KtParameters, { radius, recombination });
convert_variants!(Recombination, v1::Recombination, { Pt, E });
convert_fields!(Jade, v1::Jade, { y_cut, recombination });
convert_variants!(JadeScheme, v1::JadeScheme, { Dot, E, E0, P });
convert_fields!(JetCuts, v1::JetCuts, { pt, eta_lab, theta_lab });
convert_variants!(JetObservable, v1::Observable, { Dijets(cuts), InclusiveJets, TwoPlusOne });
convert_fields!(Dijets, v1::Dijets, { mass_min, leading_pt_min });
convert_variants!(Scale, v1::Scale, { Dynamic { q2, pt2 }, BinCentre, Fixed(scale2) });
convert_fields!(JetBin, v1::Bin, { q2, x, pt });
