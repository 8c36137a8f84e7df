//! Polarised and reduced inclusive cross sections, and tables that say what they hold.

use std::f64::consts::PI;

use crate::support::{Scratch, column, number, worst_difference};

const Q2: f64 = 8000.0;
const X: f64 = 0.2;
const Y: f64 = 0.4;

fn write_session(scratch: &Scratch, fields: &str) {
    scratch.write("s.ron", format!("Session(measurements: [Inclusive({fields})])"));
}

/// A column of `predict` at the one point of these tests.
fn predicted(scratch: &Scratch, fields: &str, name: &str) -> f64 {
    write_session(scratch, &format!("{fields}, bins: List([(q2: {Q2}, x: {X}, y: {Y})])"));
    column(&scratch.json("predict s.ron"), name)[0]
}

/// The Born term as a sum of squared helicity amplitudes, which involves no structure function.
#[test]
fn the_polarised_neutral_current_is_a_sum_over_helicities() {
    const SIN2: f64 = 0.231_27;
    let scratch = Scratch::new();
    write_session(&scratch, "bins: Data(\"hera-nc-eplus-920\"), q2_min: 1000");
    let evolved = scratch.json(&format!("evolve s.ron --mu2 {Q2} --x {X}"));
    let density = |name: &str| number(&evolved["points"][0][name]);
    let up_sea = density("u_bar") + density("charm");
    let down_sea = density("d_bar") + density("strange") + density("bottom");
    // Charge, weak isospin, x·q and x·q̄.
    let quarks = [
        (2.0 / 3.0, 0.5, density("u_valence") + up_sea, up_sea),
        (-1.0 / 3.0, -0.5, density("d_valence") + down_sea, down_sea),
    ];
    let propagator = Q2 / (Q2 + 91.1876f64.powi(2)) / (SIN2 * (1.0 - SIN2));
    let chiral =
        |charge: f64, isospin: f64, is_left: bool| f64::from(is_left) * isospin - charge * SIN2;
    for (lepton, polarisation) in [("Electron", -0.6), ("Electron", 1.0), ("Positron", 0.4)] {
        let is_positron = lepton == "Positron";
        let mut expected = 0.0;
        for (charge, isospin, quark, antiquark) in quarks {
            for (lepton_left, quark_left) in
                [(true, true), (true, false), (false, true), (false, false)]
            {
                // The left-handed field makes left-handed electrons and right-handed positrons.
                let share = if lepton_left == is_positron {
                    1.0 + polarisation
                } else {
                    1.0 - polarisation
                };
                let couplings =
                    chiral(-1.0, -0.5, lepton_left) * chiral(charge, isospin, quark_left);
                let amplitude: f64 = -charge + propagator * couplings;
                let suppressed = (1.0 - Y).powi(2);
                let partons = if (lepton_left == quark_left) == is_positron {
                    suppressed * quark + antiquark
                } else {
                    quark + suppressed * antiquark
                };
                expected += 0.5 * share * amplitude.powi(2) * partons / (1.0 + suppressed);
            }
        }
        let fields = format!("current: Neutral, lepton: {lepton}, polarisation: {polarisation}");
        let born = predicted(&scratch, &fields, "lo");
        assert!(worst_difference(&[born], &[expected]) < 1e-5, "{fields}: {born}, {expected}");
    }
}

#[test]
fn the_charged_current_scales_with_the_polarisation_and_can_be_reduced() {
    let scratch = Scratch::new();
    let propagator = 80.385f64.powi(2) / (80.385f64.powi(2) + Q2);
    let to_reduced = 2.0 * PI * X / (1.166_38e-5 * propagator).powi(2) / 0.389_379e9;
    for (lepton, factor) in [("Positron", 0.7), ("Electron", 1.3)] {
        let sigma = |more: &str| {
            predicted(&scratch, &format!("current: Charged, lepton: {lepton}{more}"), "sigma")
        };
        let plain = sigma("");
        let ours = [sigma(", polarisation: -0.3"), sigma(", reduced: true")];
        assert!(worst_difference(&ours, &[factor * plain, to_reduced * plain]) < 1e-5, "{lepton}");
    }
}

#[test]
fn a_session_takes_the_reaction_from_its_table_and_may_not_contradict_it() {
    let scratch = Scratch::new();
    let stated = "current: Charged, lepton: Electron, polarisation: -0.3, reduced: true";
    let expected = predicted(&scratch, stated, "sigma");
    let table = format!(
        "q2,x,y,sigma,stat,current,lepton,Polarization,reduced,flavour\n\
         {Q2},{X},{Y},0.5,3,charged,Electron,-0.3,TRUE,all\n"
    );
    scratch.write("t.csv", &table);
    write_session(&scratch, "bins: Data(\"t.csv\")");
    assert_eq!(column(&scratch.json("predict s.ron"), "sigma"), [expected]);

    let refusal = |fields: &str| {
        write_session(&scratch, fields);
        scratch.expect(2, "predict s.ron").stderr
    };
    for field in ["current: Neutral", "lepton: Positron", "polarisation: 0.3", "reduced: false"] {
        let message = refusal(&format!("{field}, bins: Data(\"t.csv\")"));
        assert!(message.contains(&format!("the session says `{field}`")), "{message}");
    }
    assert!(refusal("lepton: Electron, bins: Data(\"hera-cc-eplus-920\")").contains("Positron"));
    assert!(refusal("bins: List([(q2: 100, x: 0.1, y: 0.1)])").contains("`current` is missing"));
    for (changed, named) in [
        (table.replace("all", "charm"), "holds the charm part"),
        (table.replace("flavour", "normalised").replace("all", "true"), "holds a ratio"),
        (table.replace("charged", "neutral").replace("TRUE", "no"), "only as a reduced"),
        (table.replace("-0.3", "-30"), "t.csv:2: `polarisation` is `-30`"),
        (format!("{table}9000,0.2,0.45,0.5,3,,positron\n"), "t.csv:3: `lepton` is `positron`"),
    ] {
        scratch.write("t.csv", changed);
        let message = refusal("bins: Data(\"t.csv\")");
        assert!(message.contains(named), "{message}");
    }
}
