//! What the projection of densities that are known only in x costs a prediction.

use super::{Predictor, Quantity};
use crate::qcd::{AtScales, Flavours, Unavailable};
use crate::table::{Tabulated, Tabulator};

impl Predictor {
    /// For each bin, by how much its cross section from the projected densities lies above that from
    /// the densities themselves. For an inclusive point, this is taken from the Born term. None if
    /// the densities have exact moments.
    pub fn projection_errors(&self) -> Result<Option<Vec<f64>>, Unavailable> {
        let AtScales::Projected(projected) = &self.densities else { return Ok(None) };
        let tabulator = Tabulator::new(&self.sums, &self.mean);
        let mut terms = std::collections::HashMap::new();
        let mut excess = |x: f64, scale: usize| -> Result<Flavours<f64>, Unavailable> {
            let exact = self.theory().densities.values(&[x], &self.scales2()[scale..=scale])?[0][0];
            let terms = terms.entry(x.to_bits()).or_insert_with(|| projected.terms(x));
            Ok(projected.values(terms, scale).zip(&exact, |a, b| a - b))
        };
        let error = |(quantity, nodes): (&Quantity, &Vec<super::predictor::Node>)| {
            let own;
            let Tabulated { rows, .. } = match quantity {
                Quantity::Inclusive(inclusive) => {
                    let excess = excess(inclusive.point.x, nodes[0].scale)?;
                    return Ok(inclusive.born().times(&excess, nodes[0].flavours));
                }
                Quantity::Tabulated(tabulated) => &**tabulated,
                Quantity::Jets(bin) | Quantity::JetsAtScale(bin, _) => {
                    own = tabulator.bin(*bin);
                    &own
                }
            };
            let cells = rows
                .iter()
                .zip(nodes)
                .flat_map(|(row, node)| row.cells.iter().map(move |cell| (cell, node)));
            cells
                .map(|(cell, node)| {
                    Ok(cell.combined(|piece| node.factor(piece)).dot(&excess(cell.x, node.scale)?))
                })
                .sum()
        };
        self.quantities.iter().zip(&self.nodes).map(error).collect::<Result<_, _>>().map(Some)
    }
}
