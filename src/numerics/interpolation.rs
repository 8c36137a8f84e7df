//! Polynomial interpolation in Lagrange's form (Abramowitz and Stegun, eq. 25.2.1).

/// The polynomial through `N` fixed nodes, as a weight for the value at each node.
#[derive(Clone, Debug)]
pub struct Lagrange<const N: usize> {
    nodes: [f64; N],
    /// For node k, 1/Π (node k − node j) over all other nodes j.
    normalisations: [f64; N],
}

/// For each node k, `factors[k]`·Π (`position` − node j) over all other nodes j.
#[inline(always)]
fn products<const N: usize>(position: f64, nodes: &[f64; N], mut factors: [f64; N]) -> [f64; N] {
    // The products over the nodes below k and above k are built up from the two ends.
    let mut below = 1.0;
    let mut above = 1.0;
    for k in 0..N {
        factors[k] *= below;
        below *= position - nodes[k];
        factors[N - 1 - k] *= above;
        above *= position - nodes[N - 1 - k];
    }
    factors
}

impl<const N: usize> Lagrange<N> {
    /// The nodes must differ from each other.
    pub fn new(nodes: [f64; N]) -> Self {
        let at_own_node = |k: usize| products(nodes[k], &nodes, [1.0; N])[k];
        Self { nodes, normalisations: std::array::from_fn(|k| at_own_node(k).recip()) }
    }

    pub fn nodes(&self) -> &[f64; N] {
        &self.nodes
    }

    /// The polynomial at `position` is the sum of these weights times its values at the nodes.
    #[inline(always)]
    pub fn weights(&self, position: f64) -> [f64; N] {
        products(position, &self.nodes, self.normalisations)
    }

    /// The derivatives of [`Self::weights`] by the position.
    pub fn slopes(&self, position: f64) -> [f64; N] {
        std::array::from_fn(|k| {
            let mut product = 1.0;
            let mut slope = 0.0;
            for other in (0..N).filter(|&other| other != k) {
                let distance = position - self.nodes[other];
                slope = slope * distance + product;
                product *= distance;
            }
            slope * self.normalisations[k]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_and_its_slope_are_exact() {
        let rule = Lagrange::new([-1.0, 0.2, 0.5, 3.0]);
        let values = rule.nodes().map(|x| x * x * x - 2.0 * x);
        let sum = |weights: [f64; 4]| weights.iter().zip(values).map(|(w, v)| w * v).sum::<f64>();
        for x in [-2.0, 0.2, 1.7] {
            assert!((sum(rule.weights(x)) - (x * x * x - 2.0 * x)).abs() < 1e-12);
            assert!((sum(rule.slopes(x)) - (3.0 * x * x - 2.0)).abs() < 1e-12);
        }
    }
}
