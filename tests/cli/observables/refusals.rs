//! Set-ups that are infinite, empty or contradictory.

use super::{KT_JETS, dijets, session};
use crate::support::Scratch;

#[test]
fn what_is_not_finite_or_has_no_meaning_is_refused_with_the_reason() {
    let thrust = |fields: &str, ranges: &str| {
        format!("observable: Thrust, {fields} bins: List([(q2: (150, 500), {ranges})])")
    };
    let jets = |fields: &str| format!("{fields}, bins: List([(q2: (150, 500), eta_lab: (0, 1))])");
    let scratch = Scratch::new();
    for (measurement, reason) in [
        (thrust("", "tau: (0, 0.3)"), "reaches down to τ = 0"),
        (thrust("", ""), "reaches down to τ = 0"),
        (thrust("", "tau: (1.2, 2)"), "nothing can be in the range"),
        (thrust("", "tau: (0.1, 0.3), pt: (5, 9)"), "has no variable `pt`"),
        (thrust("algorithm: Kt(),", "tau: (0.1, 0.3)"), "Thrust has no jets"),
        (thrust("scale: Dynamic(q2: 1, pt2: 1),", "tau: (0.1, 0.3)"), "Thrust has no jets"),
        (jets(&format!("{KT_JETS}, frame: Lab, observable: InclusiveJets")), "one parton alone"),
        (jets("algorithm: Kt(), jet_cuts: (pt_lab: (5, 50)), observable: InclusiveJets"), "pT = 0"),
        (jets("algorithm: Kt(), frame: Lab, observable: Dijets(mass_min: 20)"), "soft parton"),
        (jets("algorithm: Jade(y_cut: 0.02), observable: TwoPlusOne"), "no variable `eta_lab`"),
        (jets("observable: Dijets()"), "`algorithm` is missing"),
        (dijets("", "(q2: (150, 500), mas: (20, 30))"), "did you mean `mass`?"),
        (dijets("", "(q2: (150, 500), xi: (0, 1), xi: (0, 1))"), "`xi` stands twice"),
        (dijets("", "(mass: (20, 30))"), "`q2` is missing"),
        (dijets("", "(q2: (150, 500), y: (0.8, 0.9))"), "the event cuts exclude it"),
        (dijets("", "(q2: (150, 500), pt: (7, 9), leading_pt: (20, 30))"), "half of pT1"),
        (dijets("factorisation_scale: Fixed(0.001),", "(q2: (150, 500))"), "factorisation_scale"),
    ] {
        scratch.write("s.ron", session("", std::slice::from_ref(&measurement)));
        let message = scratch.expect(2, "run s.ron").stderr;
        assert!(message.contains("s.ron:") && message.contains(reason), "{measurement}: {message}");
    }
}

#[test]
fn a_bin_without_a_born_term_is_warned_of_and_ends() {
    let scratch = Scratch::new();
    let unequal = dijets("", "(q2: (150, 700), pt: (10, 14), leading_pt: (14, 25))");
    scratch.write("s.ron", session("", std::slice::from_ref(&unequal)));
    let outcome = scratch.expect(0, "run s.ron --events 5e4");
    assert!(outcome.stderr.contains("empty at Born level"), "{outcome:?}");

    scratch.write("born.ron", session("theory: (order: LO),", &[unequal]));
    assert!(scratch.expect(2, "run born.ron").stderr.contains("no event can reach the bin"));
}
