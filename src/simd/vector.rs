//! Typed vectors with operators, over an instruction set's raw ones.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};

use crate::float_mode::comparing_factor;
use crate::{Element, Isa, LANES, Lanes, Word, unrolled};

#[derive(Clone, Copy)]
pub struct F32<S: Isa>(S::V);

/// Arithmetic wraps.
#[derive(Clone, Copy)]
pub struct I32<S: Isa>(pub(crate) S::V);

/// Two 16-bit halves in each lane. `+` and `-` wrap.
#[derive(Clone, Copy)]
pub struct I16<S: Isa>(S::V);

#[derive(Clone, Copy)]
pub struct Mask<S: Isa>(S::M);

/// One of the processor's registers in a vector, or all of them. Taking one at a time lets a loop keep more values
/// there, but its operations must stay within the quarters.
#[derive(Clone, Copy)]
pub struct Part(pub(crate) Option<usize>);

impl Part {
    /// Those of a vector, for a loop that needs so many values at a time.
    #[inline(always)]
    pub fn each<S: Isa>(values: usize) -> impl Iterator<Item = Self> {
        let is_split = values > S::REGISTERS;
        (0..if is_split { S::PARTS } else { 1 }).map(move |part| Self(is_split.then_some(part)))
    }
}

macro_rules! operators {
    ($vector:ident $scalar:ty: $($trait:ident $method:ident $raw:ident),*) => {$(
        impl<S: Isa> $trait for $vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(S::$raw(self.0, other.0))
            }
        }
        impl<S: Isa> $trait<$scalar> for $vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: $scalar) -> Self {
                Self(S::$raw(self.0, Self::splat(other).0))
            }
        }
    )*};
}
operators!(F32 f32: Add add f_add, Sub sub f_sub, Mul mul f_mul, Div div f_div);
operators!(I32 i32: Add add i_add, Sub sub i_sub, Mul mul i_mul, BitAnd bitand and, BitOr bitor or, BitXor bitxor xor);
operators!(I16 i16: Add add h_add, Sub sub h_sub);
operators!(Mask bool: BitAnd bitand m_and, BitOr bitor m_or, BitXor bitxor m_xor);

macro_rules! shifts {
    ($($vector:ident $trait:ident $method:ident $raw:ident),*) => {$(
        impl<S: Isa> $trait<u32> for $vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, count: u32) -> Self {
                Self(S::$raw(self.0, count))
            }
        }
    )*};
}
shifts!(I32 Shl shl i_shl, I32 Shr shr i_sar, I16 Shl shl h_shl, I16 Shr shr h_sar);

macro_rules! methods {
    ($($(#[$doc:meta])* $method:ident $raw:ident),*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $method(self, other: Self) -> Self {
            Self(S::$raw(self.0, other.0))
        }
    )*};
}

macro_rules! scalars {
    ($($vector:ident $scalar:ty),*) => {$(
        impl<S: Isa> From<$scalar> for $vector<S> {
            #[inline(always)]
            fn from(value: $scalar) -> Self {
                Self::splat(value)
            }
        }
    )*};
}
scalars!(F32 f32, I32 i32);

macro_rules! comparisons {
    ($($method:ident |$a:ident, $b:ident| $mask:expr),*) => {$(
        #[inline(always)]
        pub fn $method(self, other: impl Into<Self>) -> Mask<S> {
            let ($a, $b) = (self.0, other.into().0);
            $mask
        }
    )*};
}

impl<S: Isa> F32<S> {
    #[inline(always)]
    pub fn splat(value: f32) -> Self {
        Self(S::splat(value.to_bits()))
    }

    #[inline(always)]
    pub fn load(lanes: &[f32; LANES]) -> Self {
        I32::load(lanes).as_f32()
    }

    #[inline(always)]
    pub fn store(self, lanes: &mut [f32; LANES]) {
        self.as_i32().store(lanes);
    }

    #[inline(always)]
    pub fn lanes(self) -> Lanes<f32> {
        bytemuck::cast(self.0)
    }

    /// `other` if either is NaN.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(S::f_min(self.comparable().0, other.comparable().0))
    }

    /// `other` if either is NaN.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(S::f_max(self.comparable().0, other.comparable().0))
    }

    #[inline(always)]
    fn comparable(self) -> Self {
        match comparing_factor() {
            Some(one) => self * one,
            None => self,
        }
    }

    comparisons!(
        lt | a,
        b | Mask(S::f_lt(a, b)),
        le | a,
        b | Mask(S::f_le(a, b)),
        gt | a,
        b | Mask(S::f_lt(b, a)),
        ge | a,
        b | Mask(S::f_le(b, a)),
        eq | a,
        b | Mask(S::f_eq(a, b)),
        ne | a,
        b | !Mask(S::f_eq(a, b))
    );

    /// NaN becomes `low`.
    #[inline(always)]
    pub fn clamp(self, low: f32, high: f32) -> Self {
        if low <= high
            && high != 0.0
            && (low != 0.0 || low.is_sign_positive())
            && let Some(clamped) = S::f_clamp_plainly(self.0, low, high)
        {
            return Self(clamped);
        }
        self.max(Self::splat(low)).min(Self::splat(high))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        (self.as_i32() & i32::MAX).as_f32()
    }

    /// The same, where the compiler would make a worse choice if it knew what this is.
    #[inline(always)]
    pub fn opaque(self) -> Self {
        Self(S::opaque(self.0))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(S::f_sqrt(self.0))
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        Self::splat(1.0) / self
    }

    #[inline(always)]
    pub fn floor(self) -> Self {
        Self(S::f_floor(self.0))
    }

    /// To nearest, ties to even; `i32::MIN` if out of range or NaN.
    #[inline(always)]
    pub fn round_to_int(self) -> I32<S> {
        I32(S::f_round_to_int(self.0))
    }

    /// Towards zero; `i32::MIN` if out of range or NaN.
    #[inline(always)]
    pub fn truncate_to_int(self) -> I32<S> {
        I32(S::f_truncate_to_int(self.0))
    }

    /// The same bits.
    #[inline(always)]
    pub fn as_i32(self) -> I32<S> {
        I32(self.0)
    }

    /// From the 16-bit float in each lane's low half.
    #[inline(always)]
    pub fn from_half(halves: I32<S>) -> Self {
        Self(S::from_half((halves & 0xFFFF).0))
    }

    /// The nearest 16-bit float, ties to even.
    #[inline(always)]
    pub fn to_half(self) -> I32<S> {
        I32(S::to_half(self.0))
    }

    /// The right pixel less the left one, in each row of each 2x2 quad of a 4x4 block.
    #[inline(always)]
    pub fn ddx(self) -> Self {
        let [left, right] = S::quad_columns(self.0);
        Self(right) - Self(left)
    }

    /// The upper pixel less the lower one, in each column of each 2x2 quad of a 4x4 block.
    #[inline(always)]
    pub fn ddy(self) -> Self {
        let [lower, upper] = S::quad_rows(self.0);
        Self(upper) - Self(lower)
    }
}

impl<S: Isa> Neg for F32<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        (self.as_i32() ^ i32::MIN).as_f32()
    }
}

impl<S: Isa> I32<S> {
    #[inline(always)]
    pub fn splat(value: i32) -> Self {
        Self(S::splat(value as u32))
    }

    /// 0, 1, … 15.
    #[inline(always)]
    pub fn iota() -> Self {
        Self::load(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15])
    }

    #[inline(always)]
    pub fn load<T: Word>(lanes: &[T; LANES]) -> Self {
        Self(bytemuck::cast(*lanes))
    }

    #[inline(always)]
    pub fn store<T: Word>(self, lanes: &mut [T; LANES]) {
        *lanes = bytemuck::cast(self.0);
    }

    /// A part of a vector is repeated to fill it.
    #[inline(always)]
    pub fn load_part<T: Word>(lanes: &[T; LANES], Part(part): Part) -> Self {
        match part {
            Some(part) => Self(S::load_part(bytemuck::cast_ref(lanes), part)),
            None => Self::load(lanes),
        }
    }

    #[inline(always)]
    pub fn store_part<T: Word>(self, lanes: &mut [T; LANES], Part(part): Part) {
        match part {
            Some(part) => S::store_part(self.0, bytemuck::cast_mut(lanes), part),
            None => self.store(lanes),
        }
    }

    #[inline(always)]
    pub fn lanes(self) -> Lanes<i32> {
        bytemuck::cast(self.0)
    }

    /// Stores past the caches.
    ///
    /// # Safety
    /// `to` must be writable, and not be used again before `Isa::end_streaming`.
    #[inline(always)]
    pub unsafe fn stream(self, to: *mut Lanes<u32>) {
        // SAFETY: the caller's promise.
        unsafe { S::stream(self.0, to) }
    }

    #[inline(always)]
    pub fn widen<T: Element>(texels: &[T; LANES]) -> Self {
        let mut lanes = [0u32; LANES];
        for (lane, &texel) in lanes.iter_mut().zip(texels) {
            *lane = texel.into();
        }
        Self::load(&lanes)
    }

    /// Stores each lane's low half.
    #[inline(always)]
    pub fn store_halves(self, halves: &mut [u16; LANES]) {
        for (half, lane) in halves.iter_mut().zip(self.lanes().0) {
            *half = lane as u16;
        }
    }

    /// Stores each lane's lowest byte.
    #[inline(always)]
    pub fn store_bytes(self, bytes: &mut [u8; LANES]) {
        *bytes = S::low_bytes(self.0);
    }

    methods!(min i_min, max i_max, min_unsigned u_min, max_unsigned u_max);
    methods!(
        /// By the lowest five bits of the same lane of `other`, as are the next two.
        shl_each i_shl_each,
        shr_each i_sar_each,
        shr_unsigned_each i_shr_each
    );
    comparisons!(
        lt | a,
        b | Mask(S::i_gt(b, a)),
        le | a,
        b | !Mask(S::i_gt(a, b)),
        gt | a,
        b | Mask(S::i_gt(a, b)),
        ge | a,
        b | !Mask(S::i_gt(b, a)),
        eq | a,
        b | Mask(S::i_eq(a, b)),
        ne | a,
        b | !Mask(S::i_eq(a, b))
    );

    #[inline(always)]
    pub fn clamp(self, low: i32, high: i32) -> Self {
        self.max(Self::splat(low)).min(Self::splat(high))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.max(-self)
    }

    #[inline(always)]
    pub fn shr_unsigned(self, count: u32) -> Self {
        Self(S::i_shr(self.0, count))
    }

    /// `yes` where this is negative.
    #[inline(always)]
    pub fn select_by_sign(self, yes: Self, no: Self) -> Self {
        Self(S::select_by_sign(self.0, yes.0, no.0))
    }

    #[inline(always)]
    pub fn to_f32(self) -> F32<S> {
        F32(S::i_to_float(self.0))
    }

    /// The same bits.
    #[inline(always)]
    pub fn as_f32(self) -> F32<S> {
        F32(self.0)
    }

    /// The same bits.
    #[inline(always)]
    pub fn as_i16(self) -> I16<S> {
        I16(self.0)
    }

    #[inline(always)]
    pub fn reduce_min(self) -> i32 {
        S::i_reduce_min(self.0)
    }

    #[inline(always)]
    pub fn reduce_max(self) -> i32 {
        !(!self).reduce_min()
    }

    /// Stores the lanes of `mask` as the first words. The rest may hold anything.
    #[inline(always)]
    pub fn compress<T: Word>(self, mask: u16, words: &mut [T; LANES]) {
        S::compress(self.0, mask, bytemuck::cast_mut(words))
    }

    /// Undoes `compress`: the first words go to the lanes of `mask`. The other lanes may hold anything.
    #[inline(always)]
    pub fn expand<T: Word>(words: &[T; LANES], mask: u16) -> Self {
        Self(S::expand(bytemuck::cast_ref(words), mask))
    }

    #[inline(always)]
    pub fn pick_quads<T: Word>(vectors: &[Lanes<T>; 2], quads: crate::Quads) -> Self {
        Self(S::pick_quads(bytemuck::cast_ref(vectors), quads))
    }

    /// The four bytes from `items[index]` on. An index that leaves no room for them takes the last that does;
    /// if none does, they are zero.
    #[inline(always)]
    pub fn gather<T: bytemuck::Pod>(items: &[T], index: Self) -> Self {
        let Some(last) = items.len().checked_sub(4usize.div_ceil(size_of::<T>())) else {
            return Self::splat(0);
        };
        let index = index.min_unsigned(Self::splat(last.min(i32::MAX as usize) as i32));
        // SAFETY: every index has been limited to leave four bytes in the slice.
        Self(unsafe { S::gather(items.as_ptr(), in_memory(&bytemuck::cast(index.0))) })
    }

    /// The four words at `bytes[offset << shift]`, one to a vector. Bytes past the end read as zero.
    #[inline(always)]
    pub fn gather_records(bytes: &[u8], offset: Self, shift: u32) -> [Self; 4] {
        let offsets: Lanes<u32> = bytemuck::cast(offset.0);
        let last = Self::splat((bytes.len().saturating_sub(16) >> shift).min(u32::MAX as usize) as i32);
        if bytes.len() < 16 || offset.min_unsigned(last).ne(offset).any() {
            return Self::load_records(&records_near_the_end(bytes, &offsets, shift));
        }
        // SAFETY: every offset leaves 16 bytes in the slice.
        let rows = unsafe { S::gather_rows(bytes.as_ptr(), in_memory(&offsets), shift) };
        Self::wrap(S::transpose_words(rows))
    }

    /// Sixteen records of four words, one field to a vector.
    #[inline(always)]
    pub fn load_records<T: Word>(records: &[[T; 4]; LANES]) -> [Self; 4] {
        Self::wrap(S::transpose_words(S::transpose_quarters(bytemuck::cast(*records))))
    }

    #[inline(always)]
    pub fn store_records<T: Word>(fields: [Self; 4], records: &mut [[T; 4]; LANES]) {
        *records = bytemuck::cast(S::transpose_quarters(S::transpose_words(unrolled!(4, |i| fields[i].0))));
    }

    /// Turns four rows of sixteen pixels into four 4x4 blocks, and back.
    #[inline(always)]
    pub fn transpose_quarters(vectors: [Self; 4]) -> [Self; 4] {
        Self::wrap(S::transpose_quarters(unrolled!(4, |i| vectors[i].0)))
    }

    /// The texels at `index`, to their right, above them, and above and to the right, within the first `ROWS` rows
    /// (4 or 8) and eight columns of an image. `index` counts eight to a row. If the image is too short, they are zero.
    #[inline(always)]
    pub fn squares_in_window<T: Element, const ROWS: usize>(
        texels: &[T],
        stride: usize,
        index: Self,
    ) -> [Self; 4] {
        if texels.len() < stride.saturating_mul(ROWS - 1).saturating_add(8) {
            return [Self::splat(0); 4];
        }
        // SAFETY: the rows are within the slice.
        Self::wrap(unsafe { S::squares_in_window::<T, ROWS>(texels.as_ptr(), stride, index.0) })
    }

    #[inline(always)]
    pub(crate) fn wrap(raw: [S::V; 4]) -> [Self; 4] {
        unrolled!(4, |i| Self(raw[i]))
    }
}

/// Makes the compiler read lanes from memory. Left to itself, it extracts them from the register, which is slower.
#[inline(always)]
fn in_memory(lanes: &Lanes<u32>) -> &[u32] {
    #[allow(unused_mut, reason = "not every architecture changes it")]
    let mut address = &raw const lanes.0;
    // SAFETY: there is no instruction, so the pointer still comes from the reference.
    unsafe {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
        std::arch::asm!("/* {0} */", inout(reg) address, options(pure, readonly, nostack, preserves_flags));
        &*address
    }
}

#[cold]
fn records_near_the_end(bytes: &[u8], offsets: &[u32; LANES], shift: u32) -> [[u32; 4]; LANES] {
    offsets.map(|offset| {
        let start = usize::try_from(u64::from(offset) << shift).unwrap_or(usize::MAX);
        let rest = bytes.get(start..).unwrap_or_default();
        bytemuck::cast(rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0u8; 16];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        }))
    })
}

impl<S: Isa> Neg for I32<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::splat(0) - self
    }
}

impl<S: Isa> Not for I32<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ -1
    }
}

impl<S: Isa> I16<S> {
    #[inline(always)]
    pub fn splat(value: i16) -> Self {
        Self(S::splat(value as u16 as u32 * 0x1_0001))
    }

    /// The low half of each lane of `low`, under the low half of the same lane of `high`.
    #[inline(always)]
    pub fn pair(low: I32<S>, high: I32<S>) -> Self {
        ((low & 0xFFFF) | (high << 16)).as_i16()
    }

    /// Both halves hold the nearest that they can to the lane.
    #[inline(always)]
    pub fn spread_saturated(value: I32<S>) -> Self {
        Self(S::h_spread_saturated(value.0))
    }

    /// Each half holds the byte nearest to this, under the one nearest to `high`.
    #[inline(always)]
    pub fn join_bytes(self, high: Self) -> I32<S> {
        Self(S::h_join_bytes(self.0, high.0)).as_i32()
    }

    /// Both halves hold the lane's low half.
    #[inline(always)]
    pub fn spread_low(self) -> Self {
        Self(S::h_spread_low(self.0))
    }

    /// Both halves hold the lane's high half.
    #[inline(always)]
    pub fn spread_high(self) -> Self {
        Self(S::h_spread_high(self.0))
    }

    /// The low byte of each half times -128, then the high byte.
    #[inline(always)]
    pub fn negated_bytes(self) -> [Self; 2] {
        let [low, high] = S::h_negated_bytes(self.0);
        [Self(low), Self(high)]
    }

    /// The low half times `low`, plus the high half times `high`.
    #[inline(always)]
    pub fn dot(self, low: i16, high: i16) -> I32<S> {
        self.dot_pairs(Self(S::splat(u32::from(low as u16) | u32::from(high as u16) << 16)))
    }

    #[inline(always)]
    pub fn dot_pairs(self, other: Self) -> I32<S> {
        I32(S::h_dot(self.0, other.0))
    }

    /// Lane `i` gets the least, then the greatest, of each half over the lanes of `vectors[i]`.
    #[inline(always)]
    pub fn bounds_of_each<T: Word>(vectors: &[Lanes<T>; LANES]) -> [Self; 2] {
        let quarters = unrolled!(4, |i| {
            let [a, b, c, d] = S::transpose_words(unrolled!(4, |j| bytemuck::cast(vectors[4 * i + j])));
            [S::h_min(S::h_min(a, b), S::h_min(c, d)), S::h_max(S::h_max(a, b), S::h_max(c, d))]
        });
        let [[a, b, c, d], [e, f, g, h]] =
            unrolled!(2, |end| S::transpose_quarters(unrolled!(4, |i| quarters[i][end])));
        [Self(S::h_min(S::h_min(a, b), S::h_min(c, d))), Self(S::h_max(S::h_max(e, f), S::h_max(g, h)))]
    }

    methods!(
        min h_min, max h_max, saturating_add h_saturating_add, saturating_sub h_saturating_sub,
        /// `(a * b + 0x4000) >> 15`: the product of two fractions of 32768. They must not both be -1, where sets differ.
        mul_fraction h_mul_fraction
    );

    /// The same bits.
    #[inline(always)]
    pub fn as_i32(self) -> I32<S> {
        I32(self.0)
    }
}

/// A vector that a mask can choose lanes of.
pub trait Select<S: Isa>: Copy {
    fn select(mask: Mask<S>, yes: Self, no: Self) -> Self;
}

macro_rules! selectable {
    ($($vector:ident),*) => {$(
        impl<S: Isa> Select<S> for $vector<S> {
            #[inline(always)]
            fn select(mask: Mask<S>, yes: Self, no: Self) -> Self {
                Self(S::select(mask.0, yes.0, no.0))
            }
        }
    )*};
}
selectable!(F32, I32, I16);

impl<S: Isa> Mask<S> {
    #[inline(always)]
    pub fn splat(value: bool) -> Self {
        Self::from_bits(if value { !0 } else { 0 })
    }

    #[inline(always)]
    pub fn from_bits(bits: u16) -> Self {
        Self(S::m_from_bits(bits))
    }

    #[inline(always)]
    pub fn bits(self) -> u16 {
        S::m_bits(self.0)
    }

    /// All ones where it is set, and zero elsewhere.
    #[inline(always)]
    pub fn to_i32(self) -> I32<S> {
        I32(S::m_to_lanes(self.0))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    pub fn all(self) -> bool {
        self.bits() == !0
    }

    #[inline(always)]
    pub fn select<V: Select<S>>(self, yes: V, no: V) -> V {
        V::select(self, yes, no)
    }
}

impl<S: Isa> Not for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ true
    }
}
