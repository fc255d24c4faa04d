//! Gradient noise: each lattice point has a pseudo-random slope, and the cell between them blends smoothly.

use ferrogl_ir::{Builder, Value};

/// The lattice repeats after this prime, whose products a float holds exactly.
const PERIOD: f32 = 251.0;
/// Widens the result to cover [-0.6, 0.6], by number of dimensions.
const GAINS: [f32; 4] = [1.9, 1.4, 1.3, 1.2];

/// Mixes a whole number into a hash.
fn stir(b: &mut Builder, hash: Value, number: Value) -> Value {
    let period = b.constant(PERIOD);
    let sum = b.add(hash, number);
    let reduced = b.modulo(sum, period);
    // Cubing permutes the residues, since 3 does not divide 250.
    let cube = b.polynomial(reduced, &[1.0, 0.0, 0.0, 97.0]);
    b.modulo(cube, period)
}

/// One of the independent components of `noise1` to `noise4`.
pub fn noise(b: &mut Builder, point: &[Value], component: usize) -> Value {
    // Each corner of the cell: its hash, its weight, and the way from it to the point.
    let mut corners = vec![(b.constant(component as f32 * 59.0), Value::ONE, Vec::new())];
    for (axis, &coordinate) in point.iter().enumerate() {
        // Gradient noise is zero on its lattice, which must not be where programs like to sample.
        let shifted = b.offset(coordinate, 0.37 + 0.11 * (axis + component) as f32);
        let (cell, near) = (b.floor(shifted), b.fract(shifted));
        let fade = b.polynomial(near, &[-2.0, 3.0, 0.0, 0.0]);
        let ends = [(cell, b.sub(Value::ONE, fade), near), (b.offset(cell, 1.0), fade, b.offset(near, -1.0))];
        let mut doubled = Vec::new();
        for (hash, weight, way) in corners {
            for (lattice, share, distance) in ends {
                doubled.push((
                    stir(b, hash, lattice),
                    b.mul(weight, share),
                    [&way[..], &[distance]].concat(),
                ));
            }
        }
        corners = doubled;
    }
    let mut sum = Value::ZERO;
    for (mut hash, weight, way) in corners {
        let mut gradient = Vec::new();
        for _ in point {
            hash = stir(b, hash, Value::ONE);
            gradient.push(b.polynomial(hash, &[2.0 / (PERIOD - 1.0), -1.0]));
        }
        let height = b.dot(&gradient, &way);
        let share = b.mul(height, weight);
        sum = b.add(sum, share);
    }
    let (widened, minus_one) = (b.scale(sum, GAINS[point.len() - 1]), b.constant(-1f32));
    b.clamp(widened, minus_one, Value::ONE)
}
