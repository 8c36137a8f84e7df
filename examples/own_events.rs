//! Takes the moments of weighted events from elsewhere. These add up the momentum of all partons, so
//! the cross section is the momentum sum rule.

use mellinfit::{Complex64, Event, EventMoments, EventRange, Order, Session};

/// Prints a moment and the sum.
pub fn main() -> mellinfit::Result<()> {
    let session = Session::parse(r#"Session(densities: Builtin("les-houches"))"#)?;
    let range = EventRange { bins: 1, alpha_s_power: 0, xi_min: 1e-9, scale2: 30.0..=100.0 };
    let mut moments = EventMoments::new(range, &session)?;

    // ∫ dξ ξ f(ξ), in even steps of ln ξ.
    let step = 0.002;
    for k in 0..10_000 {
        let xi = f64::exp(-step * (f64::from(k) + 0.5));
        for parton in [21, 1, 2, 3, 4, 5, -1, -2, -3, -4, -5] {
            moments.add(Event {
                bin: 0,
                parton,
                xi,
                scale2: 50.0,
                order: Order::Born,
                weight: step * xi * xi,
            })?;
        }
    }

    println!("m(1 + i) = {:.3}", moments.moment(0, 21, Order::Born, Complex64::new(1.0, 1.0))?);
    let total = moments.predict(&session)?[0];
    println!("the partons carry {total:.4} of the momentum");
    assert!((total - 1.0).abs() < 1e-4);
    Ok(())
}
