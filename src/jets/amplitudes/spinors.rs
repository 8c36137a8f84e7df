//! Spinor products of an event, with every momentum taken as outgoing.

use crate::jets::momentum::Event;
use crate::numerics::simd::{Complex, Lanes, Real};

/// A particle of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leg {
    LeptonIn,
    LeptonOut,
    /// The incoming parton.
    In,
    First,
    Second,
    Third,
}

impl Leg {
    pub const FINAL: [Self; 3] = [Self::First, Self::Second, Self::Third];
    /// The two assignments of the leptons, which are their two helicities.
    pub const LEPTONS: [[Self; 2]; 2] =
        [[Self::LeptonIn, Self::LeptonOut], [Self::LeptonOut, Self::LeptonIn]];
    const ALL: [Self; 6] =
        [Self::LeptonIn, Self::LeptonOut, Self::In, Self::First, Self::Second, Self::Third];

    #[inline(always)]
    fn sign(self) -> f64 {
        if matches!(self, Self::LeptonIn | Self::In) { -1.0 } else { 1.0 }
    }
}

#[derive(Clone, Copy)]
struct Pair<L> {
    angle: Complex<L>,
    square: Complex<L>,
    s: Real<L>,
    inverse_s: Real<L>,
}

/// ⟨ij⟩, \[ij\] and s_ij = ⟨ij⟩\[ji\] for all pairs of legs.
///
/// The light-cone axis is the beam's, with the incoming parton as the limiting case, so collinear
/// pairs keep their precision. Crossing changes the sign of a leg's square spinor; that differs
/// from a factor i on both spinors by a phase common to all amplitudes of one helicity.
pub struct Spinors<L>([[Pair<L>; 6]; 6]);

impl<L: Lanes> Spinors<L> {
    #[inline(always)]
    pub fn new<const N: usize>(event: &Event<L, N>) -> Self {
        let zero = event.leptons.q2.constant(0.0);
        let none = Complex::new(zero, zero);
        // λ = (√p⁻, (px + i py)/√p⁻), and (0, √p⁺) along the proton.
        let mut spinors = [(zero, Complex::new(event.incoming.plus.sqrt(), zero)); 6];
        let legs = &Leg::ALL[..3 + N];
        for &leg in legs {
            let p = match leg {
                Leg::In => continue,
                Leg::LeptonIn => event.leptons.incoming,
                Leg::LeptonOut => event.leptons.outgoing,
                parton => event.outgoing[parton as usize - Leg::First as usize],
            };
            let root = p.minus.sqrt();
            spinors[leg as usize] = (root, Complex::new(p.x, p.y) * (1.0 / root));
        }
        let mut pairs = [[Pair { angle: none, square: none, s: zero, inverse_s: zero }; 6]; 6];
        for (i, leg) in legs.iter().enumerate() {
            for (j, other) in legs[..i].iter().enumerate() {
                let sign = zero.constant(leg.sign() * other.sign());
                let angle = spinors[j].1 * spinors[i].0 - spinors[i].1 * spinors[j].0;
                let square = -angle.conj() * sign;
                let s = angle.norm_sqr() * sign;
                let inverse_s = 1.0 / s;
                pairs[i][j] = Pair { angle, square, s, inverse_s };
                pairs[j][i] = Pair { angle: -angle, square: -square, s, inverse_s };
            }
        }
        Self(pairs)
    }

    #[inline(always)]
    fn pair(&self, i: Leg, j: Leg) -> &Pair<L> {
        &self.0[i as usize][j as usize]
    }

    /// ⟨ij⟩
    #[inline(always)]
    pub fn a(&self, i: Leg, j: Leg) -> Complex<L> {
        self.pair(i, j).angle
    }

    /// \[ij\]
    #[inline(always)]
    pub fn b(&self, i: Leg, j: Leg) -> Complex<L> {
        self.pair(i, j).square
    }

    #[inline(always)]
    pub fn s(&self, i: Leg, j: Leg) -> Real<L> {
        self.pair(i, j).s
    }

    #[inline(always)]
    pub fn over_s(&self, i: Leg, j: Leg) -> Real<L> {
        self.pair(i, j).inverse_s
    }

    /// 1/⟨ij⟩
    #[inline(always)]
    pub fn over_a(&self, i: Leg, j: Leg) -> Complex<L> {
        self.b(j, i) * self.over_s(i, j)
    }

    /// 1/\[ij\]
    #[inline(always)]
    pub fn over_b(&self, i: Leg, j: Leg) -> Complex<L> {
        self.a(j, i) * self.over_s(i, j)
    }

    /// 1/(s_ij + s_jk + s_ik)
    #[inline(always)]
    pub fn over_t(&self, i: Leg, j: Leg, k: Leg) -> Real<L> {
        1.0 / (self.s(i, j) + self.s(j, k) + self.s(i, k))
    }

    /// ⟨i|j + k|l\]
    #[inline(always)]
    pub fn chain(&self, i: Leg, j: Leg, k: Leg, l: Leg) -> Complex<L> {
        self.a(i, j) * self.b(j, l) + self.a(i, k) * self.b(k, l)
    }
}
