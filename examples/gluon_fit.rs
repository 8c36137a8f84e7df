//! Runs the moments of H1's dijets, predicts the cross sections and fits the gluon.

use mellinfit::{Goal, Session};

/// Prints the first bin and the fitted parameters.
pub fn main() -> mellinfit::Result<()> {
    let mut session = Session::load("h1-dijets")?;
    let moments = session.run(Goal::Events(300_000))?;
    let first = session.predict(&moments)?[0];
    println!("σ = {:.1} ± {:.1} pb", first.sigma, first.error);

    let fit = session.fit(&moments)?;
    println!("χ² = {:.1} for {} points", fit.chi2, fit.points);
    for parameter in &fit.parameters {
        println!(
            "{} = {:.2} ± {:.2}",
            parameter.name,
            parameter.value,
            parameter.error.unwrap_or(0.0)
        );
        session.set_parameter(&parameter.name, parameter.value)?;
    }

    // Other densities need no new events. The data lie below the start, and so does the fit.
    assert!(session.predict(&moments)?[0].sigma < first.sigma);
    Ok(())
}
