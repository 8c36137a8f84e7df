//! The collinear remainder as a matrix on the ξ nodes, for use without moments.

use crate::jets::{Distribution, Remainder};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::gauss_legendre;
use crate::partonic::axes::{XI_STENCIL, XiAxis, XiVariable};

/// A matrix for each kernel, stored row by row. Each row ends where the rest of it is zero.
pub type Convolution = Vec<Vec<Remainder<f64>>>;

/// The matrix that takes F = ξ·f at the nodes to ∫ dz kernel(z) F(ξ/z) at the nodes.
pub fn matrix(axis: XiAxis, flavours: u8) -> Convolution {
    let unit = Interval::new(0.0, 1.0);
    let smooth = gauss_legendre(4, unit);
    // Crowds the points towards zero, for a logarithm there.
    let crowd = |(t, dt): (f64, f64)| (t.powi(4), 4.0 * t.powi(3) * dt);
    let crowded: Vec<_> = gauss_legendre(16, unit).into_iter().map(crowd).collect();
    let xis: Vec<f64> = (0..axis.nodes).map(|node| axis.xi(node)).collect();
    let row = |(node, &xi): (usize, &f64)| {
        let mut row = vec![Remainder::default(); (node + XI_STENCIL).min(axis.nodes)];
        let mut add = |to: usize, kernels, part: &dyn Fn(Distribution) -> f64| {
            row[to] = row[to].zip(kernels, |sum: f64, kernel| sum + part(kernel));
        };
        for piece in 0..node {
            let z = Interval::new(xi / xis[piece], xi / xis[piece + 1]);
            for &(t, dt) in if piece + 1 == node { &crowded } else { &smooth } {
                let dz = dt * z.width();
                let z = z.at(1.0 - t);
                let kernels = Remainder::at(z, flavours);
                let stencil = axis.stencil(XiVariable::of(xi / z));
                for (offset, weight) in stencil.weights.into_iter().enumerate() {
                    add(stencil.first + offset, kernels, &|k| {
                        dz * weight * (k.regular + k.singular)
                    });
                }
                add(node, kernels, &|k| -dz * k.singular);
            }
        }
        // The rest of the plus prescription, from z < ξ, and the delta function.
        for &(t, dt) in crowded.iter().filter(|_| node > 0) {
            for z in [0.5 * xi * t, xi - 0.5 * xi * t] {
                add(node, Remainder::at(z, flavours), &|k| 0.5 * dt * (k.delta - xi * k.singular));
            }
        }
        row
    };
    xis.iter().enumerate().map(row).collect()
}
