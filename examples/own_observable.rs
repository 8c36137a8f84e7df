//! Computes an observable that is not built in: the jet broadening of the current hemisphere,
//! B = Σ pT/(2 Σ|p|) in the Breit frame (Dasgupta and Salam, Eur. Phys. J. C24 (2002) 213).

use mellinfit::{Collision, Entry, Frame, Goal, Observable, Session};

const SESSION: &str = r#"Session(measurements: [Jets(
    beams: (lepton: 27.6, proton: 920),
    event_cuts: (y: (0.2, 0.7)),
    observable: Own("broadening"),
    bins: List([
        (q2: (200, 1000), b: (0.2, 0.3)),
        (q2: (200, 1000), b: (0.3, 0.4)),
    ]),
)])"#;

fn broadening(collision: Collision) -> Option<Entry<1>> {
    let q = collision.q2().sqrt();
    let current = || collision.partons(Frame::Breit).filter(|parton| parton.pz < 0.0);
    let energy: f64 = current().map(|parton| parton.e).sum();
    let pt: f64 = current().map(mellinfit::FourMomentum::pt).sum();
    // Without this cut, one soft gluon in an empty hemisphere would decide the value.
    (energy > q / 10.0).then(|| Entry { values: [pt / (2.0 * energy)], scale: q })
}

/// Prints the cross section of each bin at NLO.
pub fn main() -> mellinfit::Result<()> {
    let observable = Observable::new("broadening", ["b"], 14.0, broadening)?;
    // This also tries the observable on soft and collinear partons, and fails if it is not safe.
    let session = Session::parse_with(SESSION, &[observable])?;
    let moments = session.run(Goal::Precision(0.05))?;
    for bin in session.predict(&moments)? {
        println!("{:.1} ± {:.1} pb", bin.sigma, bin.error);
    }
    Ok(())
}
