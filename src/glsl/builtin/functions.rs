//! The built-in functions (GLSL 3.30, chapter 8).

use std::f32::consts::PI;

use ferrogl_ir::{Axis, Builder, Input, SamplerType, Scalar, Stage, Value};

use smallvec::SmallVec;

use super::noise::noise;
use super::packing::Coding;
use super::textures::{self, Lookup};
use super::{formulas, matrices};
use crate::dialect::{Dialect, Extension, NEVER};
use crate::operand::Operand;
use crate::types::Type;

#[derive(Clone, Copy, Debug)]
pub enum Builtin {
    /// Applies to each component on its own. Missing arguments are 1.
    Each(fn(&mut Builder, [Value; 3]) -> Value),
    Whole(fn(&mut Builder, &[Operand]) -> Vec<Value>),
    Noise,
    Pack(Coding),
    Unpack(Coding),
    Lookup(Lookup),
}

/// What a call does. All but the first have an effect.
#[derive(Clone, Copy)]
pub enum Action {
    Compute(Builtin),
    /// `modf`, whose last parameter is `out`.
    Split,
    EmitVertex,
    EndPrimitive,
}

pub struct Overload {
    pub action: Action,
    pub result: Type,
    pub parameters: SmallVec<[Type; 3]>,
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
            Self::Pack(coding) => vec![coding.pack(b, &operands[0])],
            Self::Unpack(coding) => coding.unpack(b, operands[0].values[0], result.size()),
            Self::Lookup(lookup) => lookup.expand(b, operands),
        }
    }

    /// Whether a call with constant arguments is a constant expression.
    pub fn is_foldable(self) -> bool {
        !matches!(self, Self::Noise | Self::Lookup(_))
    }
}

/// Every overload of `name`, or none if this kind of shader has no such function.
/// Given the `sampler` of a call, lookups for other samplers are left out.
pub fn overloads(name: &str, dialect: Dialect, stage: Stage, sampler: Option<SamplerType>) -> Vec<Overload> {
    let found = match name {
        "modf" if dialect.since(130, 300) => Some(("F:FF", Action::Split)),
        "EmitVertex" if stage == Stage::Geometry => Some(("v:", Action::EmitVertex)),
        "EndPrimitive" if stage == Stage::Geometry => Some(("v:", Action::EndPrimitive)),
        _ => definition(name, dialect, stage)
            .map(|(signatures, function)| (signatures, Action::Compute(function))),
    };
    let Some((signatures, action)) = found else {
        let overload = |(lookup, result, parameters): (_, _, Vec<_>)| Overload {
            action: Action::Compute(Builtin::Lookup(lookup)),
            result,
            parameters: parameters.into(),
        };
        return textures::overloads(name, dialect, stage, sampler).into_iter().map(overload).collect();
    };
    let mut overloads = Vec::with_capacity(16);
    let exists = |signature: &&str| match signature.as_bytes() {
        // Integer overloads came with GLSL 1.30, but desktop drivers have them throughout and shaders rely on it.
        [b'J' | b'I', ..] => dialect.since(110, 300),
        [b'F', .., b'C'] => dialect.since(130, 300),
        [.., b'U' | b'W' | b'u'] => dialect.has_full_integers(),
        _ => true,
    };
    for signature in signatures.split(' ').filter(exists) {
        let columns = if signature.contains('M') { 2..=4 } else { 1..=1 };
        let rows = if signature.contains(['M', 'S', 'V', 'I', 'W', 'B']) { 2..=4 } else { 1..=4 };
        for (columns, rows) in columns.flat_map(|columns| rows.clone().map(move |rows| (columns, rows))) {
            let mut types = signature.bytes().filter(|&letter| letter != b':').map(|letter| match letter {
                b'F' | b'V' => Type::floats(rows),
                b'J' | b'I' => Type::vector(Scalar::Int, rows),
                b'U' | b'W' => Type::vector(Scalar::Uint, rows),
                b'C' | b'B' => Type::vector(Scalar::Bool, rows),
                b'S' => Type::matrix(rows, rows),
                b'u' => Type::UINT,
                b'v' => Type::Void,
                b'M' => Type::matrix(columns, rows),
                b'T' => Type::matrix(rows, columns),
                b'R' => Type::floats(columns),
                b'b' => Type::BOOL,
                b'i' => Type::INT,
                digit => Type::floats(digit - b'0'),
            });
            let result = types.next().unwrap_or(Type::Void);
            overloads.push(Overload { action, result, parameters: types.collect() });
            if !signature.contains(char::is_uppercase) {
                break;
            }
        }
    }
    overloads
}

/// A signature is `result:parameters`. `V`, `I`, `W` and `B` are any vec, ivec, uvec and bvec, and `F`, `J`, `U`
/// and `C` the same or their scalar; `M` is any matrix, `T` its transpose and `R` its row; `S` is a square one;
/// `v` is void, `b` bool, `i` int and `u` uint; a digit is that many floats.
fn definition(name: &str, dialect: Dialect, stage: Stage) -> Option<(&'static str, Builtin)> {
    use Builtin::{Each, Noise, Pack, Unpack, Whole};
    const ORDERED: &str = "B:VV B:II B:WW";
    let (glsl_130, gpu_shader4) = (dialect.since(130, 300), dialect.has(Extension::GpuShader4));
    let has_derivatives =
        stage == Stage::Fragment && (dialect.since(110, 300) || dialect.has(Extension::Derivatives));
    let has_bits = dialect.since(330, 300) || dialect.has(Extension::ShaderBitEncoding);
    let packs_bytes = dialect.has(Extension::Packing);
    let packs = packs_bytes || dialect.since(NEVER, 300);
    Some(match name {
        "radians" => ("F:F", Each(|b, [x, ..]| b.scale(x, PI / 180.0))),
        "degrees" => ("F:F", Each(|b, [x, ..]| b.scale(x, 180.0 / PI))),
        "sin" => ("F:F", Each(|b, [x, ..]| b.sin(x))),
        "cos" => ("F:F", Each(|b, [x, ..]| b.cos(x))),
        "tan" => ("F:F", Each(formulas::tan)),
        "asin" => ("F:F", Each(formulas::asin)),
        "acos" => ("F:F", Each(formulas::acos)),
        "atan" => ("F:F F:FF", Each(|b, [y, x, _]| b.atan2(y, x))),
        "sinh" if glsl_130 => ("F:F", Each(formulas::sinh)),
        "cosh" if glsl_130 => ("F:F", Each(formulas::cosh)),
        "tanh" if glsl_130 => ("F:F", Each(formulas::tanh)),
        "asinh" if glsl_130 => ("F:F", Each(formulas::asinh)),
        "acosh" if glsl_130 => ("F:F", Each(formulas::acosh)),
        "atanh" if glsl_130 => ("F:F", Each(formulas::atanh)),
        "pow" => ("F:FF", Each(|b, [x, y, _]| b.pow(x, y))),
        "exp" => ("F:F", Each(|b, [x, ..]| b.exp(x))),
        "log" => ("F:F", Each(formulas::log)),
        "exp2" => ("F:F", Each(|b, [x, ..]| b.exp2(x))),
        "log2" => ("F:F", Each(|b, [x, ..]| b.log2(x))),
        "sqrt" => ("F:F", Each(|b, [x, ..]| b.sqrt(x))),
        "inversesqrt" => ("F:F", Each(|b, [x, ..]| b.inverse_sqrt(x))),

        "abs" => ("F:F J:J", Each(|b, [x, ..]| b.abs(x))),
        "sign" => ("F:F J:J", Each(formulas::sign)),
        "floor" => ("F:F", Each(|b, [x, ..]| b.floor(x))),
        "ceil" => ("F:F", Each(formulas::ceil)),
        "fract" => ("F:F", Each(|b, [x, ..]| b.fract(x))),
        "mod" => ("F:FF V:V1", Each(|b, [x, y, _]| b.modulo(x, y))),
        "min" => ("F:FF V:V1 J:JJ I:Ii U:UU W:Wu", Each(|b, [x, y, _]| b.min(x, y))),
        "max" => ("F:FF V:V1 J:JJ I:Ii U:UU W:Wu", Each(|b, [x, y, _]| b.max(x, y))),
        "clamp" => ("F:FFF V:V11 J:JJJ I:Iii U:UUU W:Wuu", Each(|b, [x, low, high]| b.clamp(x, low, high))),
        "mix" => ("F:FFF V:VV1 F:FFC", Each(formulas::mix)),
        "trunc" if glsl_130 => ("F:F", Each(|b, [x, ..]| b.trunc(x))),
        "truncate" if gpu_shader4 => ("F:F", Each(|b, [x, ..]| b.trunc(x))),
        "round" if glsl_130 || gpu_shader4 => ("F:F", Each(|b, [x, ..]| b.round_even(x))),
        "roundEven" if glsl_130 => ("F:F", Each(|b, [x, ..]| b.round_even(x))),
        "isnan" if glsl_130 => ("C:F", Each(|b, [x, ..]| b.not_equal(x, x))),
        "isinf" if glsl_130 => ("C:F", Each(formulas::is_infinite)),
        "floatBitsToInt" if has_bits => ("J:F", Each(|b, [x, ..]| b.reinterpret(x, Scalar::Int))),
        "floatBitsToUint" if has_bits => ("U:F", Each(|b, [x, ..]| b.reinterpret(x, Scalar::Uint))),
        "intBitsToFloat" if has_bits => ("F:J", Each(|b, [x, ..]| b.reinterpret(x, Scalar::Float))),
        "uintBitsToFloat" if has_bits => ("F:U", Each(|b, [x, ..]| b.reinterpret(x, Scalar::Float))),
        "packUnorm2x16" if packs => ("u:2", Pack(Coding::Unorm)),
        "unpackUnorm2x16" if packs => ("2:u", Unpack(Coding::Unorm)),
        "packSnorm2x16" if packs => ("u:2", Pack(Coding::Snorm)),
        "unpackSnorm2x16" if packs => ("2:u", Unpack(Coding::Snorm)),
        "packHalf2x16" if packs => ("u:2", Pack(Coding::Half)),
        "unpackHalf2x16" if packs => ("2:u", Unpack(Coding::Half)),
        "packUnorm4x8" if packs_bytes => ("u:4", Pack(Coding::Unorm)),
        "unpackUnorm4x8" if packs_bytes => ("4:u", Unpack(Coding::Unorm)),
        "packSnorm4x8" if packs_bytes => ("u:4", Pack(Coding::Snorm)),
        "unpackSnorm4x8" if packs_bytes => ("4:u", Unpack(Coding::Snorm)),
        "step" => ("F:FF V:1V", Each(|b, [edge, x, _]| b.step(edge, x))),
        "smoothstep" => ("F:FFF V:11V", Each(formulas::smoothstep)),
        "length" => ("1:F", Whole(|b, o| vec![formulas::length(b, &o[0].values)])),
        "distance" => ("1:FF", Whole(formulas::distance)),
        "dot" => ("1:FF", Whole(|b, o| vec![b.dot(&o[0].values, &o[1].values)])),
        "cross" => ("3:33", Whole(|b, o| b.cross(&o[0].values, &o[1].values).to_vec())),
        "normalize" => ("F:F", Whole(formulas::normalize)),
        "ftransform" if stage == Stage::Vertex && dialect.compatibility => {
            ("4:", Whole(|b, _| (0..4).map(|n| b.input(Input::FixedPosition(n))).collect()))
        }
        "faceforward" => ("F:FFF", Whole(formulas::faceforward)),
        "reflect" => ("F:FF", Whole(formulas::reflect)),
        "refract" => ("F:FF1", Whole(formulas::refract)),
        "matrixCompMult" => ("M:MM", Each(|b, [x, y, _]| b.mul(x, y))),
        "outerProduct" if dialect.since(120, 300) => ("M:VR", Whole(matrices::outer_product)),
        "transpose" if dialect.since(120, 300) => ("T:M", Whole(matrices::transpose)),
        "determinant" if dialect.since(150, 300) => {
            ("1:S", Whole(|b, o| vec![matrices::determinant(b, &o[0].values)]))
        }
        "inverse" if dialect.since(140, 300) => ("S:S", Whole(matrices::inverse)),
        "lessThan" => (ORDERED, Each(|b, [x, y, _]| b.less(x, y))),
        "lessThanEqual" => (ORDERED, Each(|b, [x, y, _]| b.less_equal(x, y))),
        "greaterThan" => (ORDERED, Each(|b, [x, y, _]| b.less(y, x))),
        "greaterThanEqual" => (ORDERED, Each(|b, [x, y, _]| b.less_equal(y, x))),
        "equal" => ("B:VV B:II B:WW B:BB", Each(|b, [x, y, _]| b.equal(x, y))),
        "notEqual" => ("B:VV B:II B:WW B:BB", Each(|b, [x, y, _]| b.not_equal(x, y))),
        "any" => ("b:B", Whole(|b, o| vec![o[0].values.iter().fold(Value::FALSE, |any, &x| b.or(any, x))])),
        "all" => ("b:B", Whole(|b, o| vec![o[0].values.iter().fold(Value::TRUE, |all, &x| b.and(all, x))])),
        "not" => ("B:B", Each(|b, [x, ..]| b.not(x))),
        "dFdx" if has_derivatives => ("F:F", Each(|b, [x, ..]| b.derivative(Axis::X, x))),
        "dFdy" if has_derivatives => ("F:F", Each(|b, [x, ..]| b.derivative(Axis::Y, x))),
        "fwidth" if has_derivatives => ("F:F", Each(formulas::fwidth)),
        "noise1" if !dialect.es => ("1:F", Noise),
        "noise2" if !dialect.es => ("2:F", Noise),
        "noise3" if !dialect.es => ("3:F", Noise),
        "noise4" if !dialect.es => ("4:F", Noise),
        _ => return None,
    })
}
