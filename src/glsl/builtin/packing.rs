//! Floats as bit fields of one word (ARB_shading_language_packing).

use ferrogl_ir::{Builder, Scalar, Value};

use crate::operand::Operand;

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    Unorm,
    Snorm,
    Half,
}

/// The difference of the exponents' biases, in a float's place.
const REBIAS: u32 = (127 - 15) << 23;
const INFINITY: u32 = 0xFF << 23;
const HALF_INFINITY: u32 = 0x7C00;

fn with(
    b: &mut Builder,
    operation: fn(&mut Builder, Value, Value) -> Value,
    value: Value,
    word: u32,
) -> Value {
    let constant = b.word(b.type_of(value), word);
    operation(b, value, constant)
}

impl Coding {
    /// The field that stands for 1, and the least number.
    fn range(self, b: &mut Builder, bits: u32) -> (Value, Value) {
        let is_signed = self == Self::Snorm;
        (
            b.constant(((1 << (bits - u32::from(is_signed))) - 1) as f32),
            b.constant(if is_signed { -1f32 } else { 0.0 }),
        )
    }

    pub fn pack(self, b: &mut Builder, operand: &Operand) -> Value {
        let (bits, mut word) = (32 / operand.values.len() as u32, b.zero(Scalar::Uint));
        for (&value, index) in operand.values.iter().zip(0..) {
            let field = if self == Self::Half { to_half(b, value) } else { self.to_fixed(b, value, bits) };
            let placed = with(b, Builder::shift_left, field, index * bits);
            word = b.bit_or(word, placed);
        }
        word
    }

    fn to_fixed(self, b: &mut Builder, value: Value, bits: u32) -> Value {
        let (one, least) = self.range(b, bits);
        let clamped = b.clamp(value, least, Value::ONE);
        let scaled = b.mul(clamped, one);
        let rounded = b.round_even(scaled);
        let signed = b.convert(rounded, Scalar::Int);
        let unsigned = b.convert(signed, Scalar::Uint);
        with(b, Builder::bit_and, unsigned, (1 << bits) - 1)
    }

    pub fn unpack(self, b: &mut Builder, word: Value, count: usize) -> Vec<Value> {
        let bits = 32 / count as u32;
        let word = b.convert(word, if self == Self::Snorm { Scalar::Int } else { Scalar::Uint });
        let component = |index: u32| {
            let raised = with(b, Builder::shift_left, word, 32 - bits * (index + 1));
            let field = with(b, Builder::shift_right, raised, 32 - bits);
            if self == Self::Half {
                return from_half(b, field);
            }
            let ((one, least), number) = (self.range(b, bits), small_to_float(b, field));
            let ratio = b.div(number, one);
            b.max(ratio, least)
        };
        (0..count as u32).map(component).collect()
    }
}

fn small_to_float(b: &mut Builder, value: Value) -> Value {
    let signed = b.convert(value, Scalar::Int);
    b.convert(signed, Scalar::Float)
}

/// Rounds to the nearest, and ties to even.
fn to_half(b: &mut Builder, value: Value) -> Value {
    let (bits, size) = (b.reinterpret(value, Scalar::Uint), b.abs(value));
    let magnitude = b.reinterpret(size, Scalar::Uint);
    let units = b.scale(size, 16_777_216.0);
    let units = b.round_even(units);
    let units = b.convert(units, Scalar::Int);
    let denormal = b.convert(units, Scalar::Uint);

    let kept = with(b, Builder::shift_right, magnitude, 13);
    let odd = with(b, Builder::bit_and, kept, 1);
    let biased = with(b, Builder::add, magnitude, 0xFFF_u32.wrapping_sub(REBIAS));
    let rounded = b.add(biased, odd);
    let normal = with(b, Builder::shift_right, rounded, 13);
    let normal = with(b, Builder::min, normal, HALF_INFINITY);

    let is_small = with(b, Builder::less, magnitude, REBIAS + (1 << 23));
    let is_number = with(b, Builder::less_equal, magnitude, INFINITY);
    let (number, nan) = (b.select(is_small, denormal, normal), b.constant(HALF_INFINITY | 0x200));
    let half = b.select(is_number, number, nan);
    let top = with(b, Builder::shift_right, bits, 16);
    let sign = with(b, Builder::bit_and, top, 0x8000);
    b.bit_or(half, sign)
}

fn from_half(b: &mut Builder, half: Value) -> Value {
    let magnitude = with(b, Builder::bit_and, half, 0x7FFF);
    let units = small_to_float(b, magnitude);
    let denormal = b.scale(units, 1.0 / 16_777_216.0);
    let denormal = b.reinterpret(denormal, Scalar::Uint);

    let widened = with(b, Builder::shift_left, magnitude, 13);
    let (normal, special) =
        (with(b, Builder::add, widened, REBIAS), with(b, Builder::bit_or, widened, INFINITY));
    let (is_small, is_finite) =
        (with(b, Builder::less, magnitude, 0x400), with(b, Builder::less, magnitude, HALF_INFINITY));
    let large = b.select(is_finite, normal, special);
    let size = b.select(is_small, denormal, large);
    let sign = with(b, Builder::bit_and, half, 0x8000);
    let sign = with(b, Builder::shift_left, sign, 16);
    let bits = b.bit_or(size, sign);
    b.reinterpret(bits, Scalar::Float)
}
