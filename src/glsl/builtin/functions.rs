//! The built-in functions (GLSL 1.20, chapter 8).

use std::f32::consts::{LN_2, PI};

use ferrogl_ir::{Axis, Builder, Input, Scalar, Stage, Value};

use super::noise::noise;
use super::textures::{self, Lookup};
use crate::dialect::Dialect;
use crate::operand::Operand;
use crate::types::Type;

#[derive(Clone, Copy, Debug)]
pub enum Builtin {
    /// Applies to each component on its own. Missing arguments are 1.
    Each(fn(&mut Builder, [Value; 3]) -> Value),
    Whole(fn(&mut Builder, &[Operand]) -> Vec<Value>),
    Noise,
    Lookup(Lookup),
}

pub struct Overload {
    pub function: Builtin,
    pub result: Type,
    pub parameters: Vec<Type>,
}

impl Builtin {
    pub fn expand(self, b: &mut Builder, operands: &[Operand], result: &Type) -> Vec<Value> {
        match self {
            Self::Each(function) => {
                let arguments =
                    |index| [0, 1, 2].map(|n| operands.get(n).map_or(Value::ONE, |o| o.component(index)));
                (0..result.size()).map(|index| function(b, arguments(index))).collect()
            }
            Self::Whole(function) => function(b, operands),
            Self::Noise => (0..result.size()).map(|index| noise(b, &operands[0].values, index)).collect(),
            Self::Lookup(lookup) => lookup.expand(b, operands),
        }
    }

    /// Whether a call with constant arguments is a constant expression.
    pub fn is_foldable(self) -> bool {
        matches!(self, Self::Each(_) | Self::Whole(_))
    }
}

/// Every overload of `name`, or none if this kind of shader has no such function.
pub fn overloads(name: &str, dialect: Dialect, stage: Stage) -> Vec<Overload> {
    let Some((signatures, function)) = definition(name, dialect, stage) else {
        let overload =
            |(lookup, result, parameters)| Overload { function: Builtin::Lookup(lookup), result, parameters };
        return textures::overloads(name, dialect, stage).into_iter().map(overload).collect();
    };
    let mut overloads = Vec::with_capacity(16);
    for signature in signatures.split(' ') {
        let columns = if signature.contains('M') { 2..=4 } else { 1..=1 };
        let rows = if signature.contains(['M', 'V', 'I', 'B']) { 2..=4 } else { 1..=4 };
        for (columns, rows) in columns.flat_map(|columns| rows.clone().map(move |rows| (columns, rows))) {
            let mut types = signature.bytes().filter(|&letter| letter != b':').map(|letter| match letter {
                b'F' | b'V' => Type::floats(rows),
                b'J' | b'I' => Type::vector(Scalar::Int, rows),
                b'B' => Type::vector(Scalar::Bool, rows),
                b'M' => Type::matrix(columns, rows),
                b'T' => Type::matrix(rows, columns),
                b'R' => Type::floats(columns),
                b'b' => Type::BOOL,
                b'i' => Type::INT,
                digit => Type::floats(digit - b'0'),
            });
            let result = types.next().unwrap_or(Type::Void);
            overloads.push(Overload { function, result, parameters: types.collect() });
            if !signature.contains(char::is_uppercase) {
                break;
            }
        }
    }
    overloads
}

/// A signature is `result:parameters`. `F` is float or any vec, and `J` int or any ivec; `V`, `I` and `B` are
/// any vec, ivec and bvec; `M` is any matrix, `T` its transpose and `R` its row; `b` is bool and `i` int;
/// a digit is that many floats.
fn definition(name: &str, dialect: Dialect, stage: Stage) -> Option<(&'static str, Builtin)> {
    use Builtin::{Each, Noise, Whole};
    const ORDERED: &str = "B:VV B:II";
    let (fragment, glsl_120) = (stage == Stage::Fragment, dialect.version >= 120);
    Some(match name {
        "radians" => ("F:F", Each(|b, [x, ..]| b.scale(x, PI / 180.0))),
        "degrees" => ("F:F", Each(|b, [x, ..]| b.scale(x, 180.0 / PI))),
        "sin" => ("F:F", Each(|b, [x, ..]| b.sin(x))),
        "cos" => ("F:F", Each(|b, [x, ..]| b.cos(x))),
        "tan" => ("F:F", Each(tan)),
        "asin" => ("F:F", Each(asin)),
        "acos" => ("F:F", Each(acos)),
        "atan" => ("F:F F:FF", Each(|b, [y, x, _]| b.atan2(y, x))),
        "pow" => ("F:FF", Each(|b, [x, y, _]| b.pow(x, y))),
        "exp" => ("F:F", Each(|b, [x, ..]| b.exp(x))),
        "log" => ("F:F", Each(log)),
        "exp2" => ("F:F", Each(|b, [x, ..]| b.exp2(x))),
        "log2" => ("F:F", Each(|b, [x, ..]| b.log2(x))),
        "sqrt" => ("F:F", Each(|b, [x, ..]| b.sqrt(x))),
        "inversesqrt" => ("F:F", Each(|b, [x, ..]| b.inverse_sqrt(x))),
        // Integer overloads came with GLSL 1.30, but drivers have them throughout and shaders rely on it.
        "abs" => ("F:F J:J", Each(|b, [x, ..]| b.abs(x))),
        "sign" => ("F:F J:J", Each(sign)),
        "floor" => ("F:F", Each(|b, [x, ..]| b.floor(x))),
        "ceil" => ("F:F", Each(ceil)),
        "fract" => ("F:F", Each(|b, [x, ..]| b.fract(x))),
        "mod" => ("F:FF V:V1", Each(|b, [x, y, _]| b.modulo(x, y))),
        "min" => ("F:FF V:V1 J:JJ I:Ii", Each(|b, [x, y, _]| b.min(x, y))),
        "max" => ("F:FF V:V1 J:JJ I:Ii", Each(|b, [x, y, _]| b.max(x, y))),
        "clamp" => ("F:FFF V:V11 J:JJJ I:Iii", Each(|b, [x, low, high]| b.clamp(x, low, high))),
        "mix" => ("F:FFF V:VV1", Each(|b, [x, y, weight]| b.mix(x, y, weight))),
        "step" => ("F:FF V:1V", Each(|b, [edge, x, _]| b.step(edge, x))),
        "smoothstep" => ("F:FFF V:11V", Each(smoothstep)),
        "length" => ("1:F", Whole(|b, o| vec![length(b, &o[0].values)])),
        "distance" => ("1:FF", Whole(distance)),
        "dot" => ("1:FF", Whole(|b, o| vec![b.dot(&o[0].values, &o[1].values)])),
        "cross" => ("3:33", Whole(|b, o| b.cross(&o[0].values, &o[1].values).to_vec())),
        "normalize" => ("F:F", Whole(normalize)),
        "ftransform" if !fragment => {
            ("4:", Whole(|b, _| (0..4).map(|n| b.input(Input::FixedPosition(n))).collect()))
        }
        "faceforward" => ("F:FFF", Whole(faceforward)),
        "reflect" => ("F:FF", Whole(reflect)),
        "refract" => ("F:FF1", Whole(refract)),
        "matrixCompMult" => ("M:MM", Each(|b, [x, y, _]| b.mul(x, y))),
        "outerProduct" if glsl_120 => ("M:VR", Whole(outer_product)),
        "transpose" if glsl_120 => ("T:M", Whole(transpose)),
        "lessThan" => (ORDERED, Each(|b, [x, y, _]| b.less(x, y))),
        "lessThanEqual" => (ORDERED, Each(|b, [x, y, _]| b.less_equal(x, y))),
        "greaterThan" => (ORDERED, Each(|b, [x, y, _]| b.less(y, x))),
        "greaterThanEqual" => (ORDERED, Each(|b, [x, y, _]| b.less_equal(y, x))),
        "equal" => ("B:VV B:II B:BB", Each(|b, [x, y, _]| b.equal(x, y))),
        "notEqual" => ("B:VV B:II B:BB", Each(|b, [x, y, _]| b.not_equal(x, y))),
        "any" => ("b:B", Whole(|b, o| vec![o[0].values.iter().fold(Value::FALSE, |any, &x| b.or(any, x))])),
        "all" => ("b:B", Whole(|b, o| vec![o[0].values.iter().fold(Value::TRUE, |all, &x| b.and(all, x))])),
        "not" => ("B:B", Each(|b, [x, ..]| b.not(x))),
        "dFdx" if fragment => ("F:F", Each(|b, [x, ..]| b.derivative(Axis::X, x))),
        "dFdy" if fragment => ("F:F", Each(|b, [x, ..]| b.derivative(Axis::Y, x))),
        "fwidth" if fragment => ("F:F", Each(fwidth)),
        "noise1" => ("1:F", Noise),
        "noise2" => ("2:F", Noise),
        "noise3" => ("3:F", Noise),
        "noise4" => ("4:F", Noise),
        _ => return None,
    })
}

fn tan(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let (sine, cosine) = (b.sin(x), b.cos(x));
    b.div(sine, cosine)
}

fn asin(b: &mut Builder, [sine, ..]: [Value; 3]) -> Value {
    let cosine = b.other_leg(sine);
    b.atan2(sine, cosine)
}

fn acos(b: &mut Builder, [cosine, ..]: [Value; 3]) -> Value {
    let sine = b.other_leg(cosine);
    b.atan2(sine, cosine)
}

fn log(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let binary = b.log2(x);
    b.scale(binary, LN_2)
}

fn sign(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let ty = b.type_of(x);
    let zero = b.zero(ty);
    let [positive, negative] = [b.less(zero, x), b.less(x, zero)].map(|holds| b.convert(holds, ty));
    b.sub(positive, negative)
}

fn ceil(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let negated = b.neg(x);
    let floor = b.floor(negated);
    b.neg(floor)
}

fn smoothstep(b: &mut Builder, [low, high, x]: [Value; 3]) -> Value {
    let (distance, width) = (b.sub(x, low), b.sub(high, low));
    let ratio = b.div(distance, width);
    let t = b.saturate(ratio);
    let (slope, square) = (b.polynomial(t, &[-2.0, 3.0]), b.mul(t, t));
    b.mul(square, slope)
}

fn fwidth(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let [across, up] = [Axis::X, Axis::Y].map(|axis| {
        let derivative = b.derivative(axis, x);
        b.abs(derivative)
    });
    b.add(across, up)
}

fn length(b: &mut Builder, vector: &[Value]) -> Value {
    if let [scalar] = *vector {
        return b.abs(scalar);
    }
    let square = b.dot(vector, vector);
    b.sqrt(square)
}

fn distance(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let between: Vec<_> =
        operands[0].values.iter().zip(&operands[1].values).map(|(&x, &y)| b.sub(x, y)).collect();
    vec![length(b, &between)]
}

fn normalize(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let vector = &operands[0].values;
    if let [scalar] = vector[..] {
        return vec![sign(b, [scalar; 3])];
    }
    let square = b.dot(vector, vector);
    let factor = b.inverse_sqrt(square);
    vector.iter().map(|&x| b.mul(x, factor)).collect()
}

fn faceforward(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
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

fn reflect(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let cosine = b.dot(&operands[1].values, &operands[0].values);
    let twice = b.scale(cosine, 2.0);
    deflect(b, operands, Value::ONE, twice)
}

fn refract(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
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

fn outer_product(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let pairs = operands[1].values.iter().flat_map(|&r| operands[0].values.iter().map(move |&c| (c, r)));
    pairs.map(|(c, r)| b.mul(c, r)).collect()
}

fn transpose(_: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let rows = operands[0].ty.shape().map_or(1, |shape| shape.rows.into());
    (0..rows).flat_map(|row| operands[0].values[row..].iter().step_by(rows).copied()).collect()
}
