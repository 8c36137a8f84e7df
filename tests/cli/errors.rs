//! Whether the Monte Carlo errors are honest, for beams, jets and cuts unlike those of any bundled session.

use serde_json::Value;

use crate::support::{Scratch, column, root_mean_square};

const SESSION: &str = r#"Session(theory: (order: NLO), densities: Builtin("les-houches"), measurements: [
    Jets(name: "narrow-dijets", beams: (lepton: 18, proton: 275), event_cuts: (y: (0.1, 0.85)),
        algorithm: AntiKt(radius: 0.6, recombination: E), jet_cuts: (pt: (4, inf), eta_lab: (-2, 2)),
        observable: Dijets(leading_pt_min: 6.0), scale: Dynamic(q2: 1.0, pt2: 1.0),
        bins: List([(q2: (20, 200), pt: (6, 9)), (q2: (20, 200), pt: (9, 14)), (q2: (20, 200), mass: (30, 60))])),
    Jets(name: "wide-jets", beams: (lepton: 50, proton: 7000), event_cuts: (y: (0.1, 0.7)),
        algorithm: Kt(radius: 1.3, recombination: Pt), jet_cuts: (eta_lab: (-1, 3.5)),
        observable: InclusiveJets, scale: Dynamic(q2: 0.0, pt2: 1.0),
        bins: List([(q2: (500, 5000), pt: (20, 30)), (q2: (500, 5000), pt: (30, 50)), (q2: (500, 5000), pt: (50, 120))])),
    Jets(name: "jade", beams: (lepton: 27.6, proton: 460), event_cuts: (y: (0.1, 0.8), w2_min: 3000.0),
        algorithm: Jade(y_cut: 0.05, recombination: E0), observable: TwoPlusOne,
        scale: Dynamic(q2: 1.0, pt2: 0.0), bins: List([(q2: (200, 1000)), (q2: (1000, 8000))])),
])"#;

/// The cross sections of runs with different seeds, and their errors.
struct Runs {
    sigmas: Vec<Vec<f64>>,
    errors: Vec<Vec<f64>>,
}

impl Runs {
    fn to_precision(session: &str, precision: f64, seeds: std::ops::Range<u32>) -> Self {
        let run = |seed| {
            let scratch = Scratch::new();
            scratch.write("s.ron", session);
            scratch.json(&format!("run s.ron --precision {precision} --seed {seed}"))
        };
        let documents: Vec<Value> = seeds.map(run).collect();
        let by_bin = |field| {
            let all: Vec<_> = documents.iter().map(|document| column(document, field)).collect();
            (0..all[0].len()).map(|bin| all.iter().map(|run| run[bin]).collect()).collect()
        };
        Self { sigmas: by_bin("sigma"), errors: by_bin("error") }
    }

    /// For each bin, the mean and its error.
    fn means(&self) -> Vec<(f64, f64)> {
        let mean = |(sigmas, errors): (&Vec<f64>, &Vec<f64>)| {
            let count = sigmas.len() as f64;
            (sigmas.iter().sum::<f64>() / count, root_mean_square(errors) / count.sqrt())
        };
        self.sigmas.iter().zip(&self.errors).map(mean).collect()
    }

    /// Over all bins together.
    fn scatter_over_error(&self) -> f64 {
        let ratio = |(sigmas, (mean, error)): (&Vec<f64>, (f64, f64))| {
            let deviations: Vec<f64> = sigmas.iter().map(|sigma| sigma - mean).collect();
            root_mean_square(&deviations) / (sigmas.len() as f64 - 1.0).sqrt() / error
        };
        root_mean_square(&self.sigmas.iter().zip(self.means()).map(ratio).collect::<Vec<_>>())
    }
}

#[test]
#[ignore = "slow"]
fn errors_match_the_scatter_and_stopping_does_not_pull_the_mean() {
    for order in ["LO", "NLO"] {
        let session = SESSION.replace("NLO", order);
        let rough = Runs::to_precision(&session, 0.02, 100..148);
        let fine = Runs::to_precision(&session, 0.002, 200..216);
        let ratios = [&rough, &fine].map(Runs::scatter_over_error);
        let pull = |(a, b): ((f64, f64), (f64, f64))| (a.0 - b.0) / a.1.hypot(b.1);
        let pulls: Vec<f64> = rough.means().into_iter().zip(fine.means()).map(pull).collect();
        println!(
            "{order}: scatter over error at 2% and 0.2% {ratios:.2?}; pulls of the means {pulls:.1?}"
        );
        assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.2));
        assert!(root_mean_square(&pulls) < 1.8);
    }
}
