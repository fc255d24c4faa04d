//! The built-in functions that take more than one operation.

use std::f32::consts::LN_2;

use ferrogl_ir::{Axis, Builder, Scalar, Value};

use crate::operand::Operand;

pub fn tan(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let (sine, cosine) = (b.sin(x), b.cos(x));
    b.div(sine, cosine)
}

pub fn asin(b: &mut Builder, [sine, ..]: [Value; 3]) -> Value {
    let cosine = b.other_leg(sine);
    b.atan2(sine, cosine)
}

pub fn acos(b: &mut Builder, [cosine, ..]: [Value; 3]) -> Value {
    let sine = b.other_leg(cosine);
    b.atan2(sine, cosine)
}

pub fn log(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let binary = b.log2(x);
    b.scale(binary, LN_2)
}

/// Half of `e^x` and half of `e^-x`.
fn half_exponentials(b: &mut Builder, x: Value) -> (Value, Value) {
    let (power, half) = (b.exp(x), b.constant(0.5f32));
    (b.mul(power, half), b.div(half, power))
}

/// Near zero the exponentials cancel, and the first terms of an odd series serve instead.
fn with_series(b: &mut Builder, x: Value, series: &[f32], far: Value) -> Value {
    let (square, limit) = (b.mul(x, x), b.constant(1.0f32 / 64.0));
    let factor = b.polynomial(square, series);
    let (near, is_near) = (b.mul(x, factor), b.less(square, limit));
    b.select(is_near, near, far)
}

pub fn sinh(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let (rising, falling) = half_exponentials(b, x);
    let far = b.sub(rising, falling);
    with_series(b, x, &[1.0 / 120.0, 1.0 / 6.0, 1.0], far)
}

pub fn cosh(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let (rising, falling) = half_exponentials(b, x);
    b.add(rising, falling)
}

pub fn tanh(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    // From here on the result rounds to 1, and infinities must not meet.
    let (limit, twice) = (b.constant(20f32), b.scale(x, 2.0));
    let exponent = b.min(twice, limit);
    let power = b.exp(exponent);
    let (below, above) = (b.offset(power, -1.0), b.offset(power, 1.0));
    let far = b.div(below, above);
    with_series(b, x, &[2.0 / 15.0, -1.0 / 3.0, 1.0], far)
}

/// `log(x + sqrt(x² + addend))`.
fn area(b: &mut Builder, x: Value, addend: f32) -> Value {
    let radicand = b.polynomial(x, &[1.0, 0.0, addend]);
    let root = b.sqrt(radicand);
    let sum = b.add(x, root);
    log(b, [sum; 3])
}

pub fn asinh(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let (size, sign) = (b.abs(x), sign(b, [x; 3]));
    let area = area(b, size, 1.0);
    let far = b.mul(area, sign);
    with_series(b, x, &[3.0 / 40.0, -1.0 / 6.0, 1.0], far)
}

pub fn acosh(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    area(b, x, -1.0)
}

pub fn atanh(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let (above, below) = (b.add(Value::ONE, x), b.sub(Value::ONE, x));
    let ratio = b.div(above, below);
    let binary = b.log2(ratio);
    let far = b.scale(binary, LN_2 / 2.0);
    with_series(b, x, &[1.0 / 5.0, 1.0 / 3.0, 1.0], far)
}

pub fn is_infinite(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let (size, infinity) = (b.abs(x), b.constant(f32::INFINITY));
    b.equal(size, infinity)
}

/// The fraction and the whole part, as `modf` gives them.
pub fn split(b: &mut Builder, x: Value) -> (Value, Value) {
    let (whole, is_infinite) = (b.trunc(x), is_infinite(b, [x; 3]));
    let fraction = b.sub(x, whole);
    (b.select(is_infinite, Value::ZERO, fraction), whole)
}

pub fn mix(b: &mut Builder, [x, y, weight]: [Value; 3]) -> Value {
    if b.type_of(weight) == Scalar::Bool { b.select(weight, y, x) } else { b.mix(x, y, weight) }
}

pub fn sign(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let ty = b.type_of(x);
    let zero = b.zero(ty);
    let [positive, negative] = [b.less(zero, x), b.less(x, zero)].map(|holds| b.convert(holds, ty));
    b.sub(positive, negative)
}

pub fn ceil(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let negated = b.neg(x);
    let floor = b.floor(negated);
    b.neg(floor)
}

pub fn smoothstep(b: &mut Builder, [low, high, x]: [Value; 3]) -> Value {
    let (distance, width) = (b.sub(x, low), b.sub(high, low));
    let ratio = b.div(distance, width);
    let t = b.saturate(ratio);
    let (slope, square) = (b.polynomial(t, &[-2.0, 3.0]), b.mul(t, t));
    b.mul(square, slope)
}

pub fn fwidth(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let [across, up] = [Axis::X, Axis::Y].map(|axis| {
        let derivative = b.derivative(axis, x);
        b.abs(derivative)
    });
    b.add(across, up)
}

pub fn length(b: &mut Builder, vector: &[Value]) -> Value {
    if let [scalar] = *vector {
        return b.abs(scalar);
    }
    let square = b.dot(vector, vector);
    b.sqrt(square)
}

pub fn distance(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let between: Vec<_> =
        operands[0].values.iter().zip(&operands[1].values).map(|(&x, &y)| b.sub(x, y)).collect();
    vec![length(b, &between)]
}

pub fn normalize(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let vector = &operands[0].values;
    if let [scalar] = vector[..] {
        return vec![sign(b, [scalar; 3])];
    }
    let square = b.dot(vector, vector);
    let factor = b.inverse_sqrt(square);
    vector.iter().map(|&x| b.mul(x, factor)).collect()
}

pub fn faceforward(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let cosine = b.dot(&operands[2].values, &operands[1].values);
    let faces = b.less(cosine, Value::ZERO);
    let minus_one = b.constant(-1f32);
    let factor = b.select(faces, Value::ONE, minus_one);
    operands[0].values.iter().map(|&x| b.mul(x, factor)).collect()
}

/// `incident * along - normal * against`.
fn deflect(b: &mut Builder, operands: &[Operand], along: Value, against: Value) -> Vec<Value> {
    let component = |(&incident, &normal)| {
        let (kept, removed) = (b.mul(incident, along), b.mul(normal, against));
        b.sub(kept, removed)
    };
    operands[0].values.iter().zip(&operands[1].values).map(component).collect()
}

pub fn reflect(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let cosine = b.dot(&operands[1].values, &operands[0].values);
    let twice = b.scale(cosine, 2.0);
    deflect(b, operands, Value::ONE, twice)
}

pub fn refract(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let eta = operands[2].values[0];
    let cosine = b.dot(&operands[1].values, &operands[0].values);
    let (cosine_squared, eta_squared) = (b.mul(cosine, cosine), b.mul(eta, eta));
    let sine_squared = b.sub(Value::ONE, cosine_squared);
    let bent_sine_squared = b.mul(eta_squared, sine_squared);
    let k = b.sub(Value::ONE, bent_sine_squared);
    let (scaled_cosine, bent_cosine) = (b.mul(eta, cosine), b.sqrt(k));
    let against = b.add(scaled_cosine, bent_cosine);
    let reflected = b.less(k, Value::ZERO);
    let [along, against] = [eta, against].map(|factor| b.select(reflected, Value::ZERO, factor));
    deflect(b, operands, along, against)
}
