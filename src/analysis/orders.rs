//! The order at which each measurement's calculation stops.

use crate::partonic::Observable;
use crate::qcd::Order;
use crate::run::Run;
use crate::run::table::Space;
use crate::session::{Measurement, Session};

/// For each measurement, the highest order that its cross sections have terms of. It is lower than the
/// session's for a grid or a run that stops earlier. None if all its weights are zero.
pub fn highest_orders(session: &Session, run: &Run) -> Vec<Option<Order>> {
    let mut theory = session.setup.theory.clone();
    theory.set_order(Order::all().last().unwrap_or(theory.order));
    let partonic = session.partonic(&run.sums, Space::Mellin);
    let cross_sections = partonic.cross_sections(&theory);
    let highest = |measurement: &Measurement| {
        partonic.observables[measurement.bins.clone()]
            .iter()
            .flat_map(Observable::numerators)
            .flat_map(|index| cross_sections[index].iter())
            .filter(|part| part.weights.values.iter().any(|&weight| weight != 0.0))
            .flat_map(|part| part.series.terms())
            // Logarithms of the scales follow from the orders below, and prove nothing.
            .filter(|term| term.power.log_r == 0 && term.power.log_f == 0)
            .map(|term| term.order)
            // So does the collinear remainder of jets, which a run at leading order also has.
            .filter(|&order| {
                measurement.bins_in_run().is_none() || order <= run.origin.physics.order
            })
            .filter(|&order| measurement.own_order.is_none_or(|own| order <= own))
            .max()
    };
    session.measurements.iter().map(highest).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing;

    #[test]
    fn a_run_at_leading_order_stops_there() {
        let (mut session, run) = testing::fixture();
        assert_eq!(highest_orders(&session, &run), [Some(Order::NLO)]);
        session.physics.order = Order::LO;
        let run = testing::run(&session, 1000);
        assert_eq!(highest_orders(&session, &run), [Some(Order::LO)]);
    }
}
