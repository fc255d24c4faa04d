//! The operations that an instruction set supplies. Their defaults, a lane at a time, define them.

use bytemuck::{Pod, cast};

use crate::{Element, LANES, Lanes, unrolled};

/// In an order, stands for a byte of 0.
pub const ZERO: u8 = 0x80;
/// In an order, stands for a byte of 255.
pub const FULL: u8 = 0xFF;

macro_rules! lanewise {
    ($lane:ty: $($name:ident |$a:ident, $b:ident| $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(a: Self::V, b: Self::V) -> Self::V {
            type Array = [$lane; 64 / size_of::<$lane>()];
            let (a, b): (Array, Array) = (cast(a), cast(b));
            cast::<Array, _>(std::array::from_fn(|i| {
                let ($a, $b) = (a[i], b[i]);
                $value
            }))
        }
    )*};
}

macro_rules! mapping {
    ($($name:ident |$a:ident: $lane:ty $(, $count:ident)?| $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(a: Self::V $(, $count: u32)?) -> Self::V {
            cast(cast::<_, [$lane; 64 / size_of::<$lane>()]>(a).map(|$a| $value))
        }
    )*};
}

macro_rules! comparing {
    ($($name:ident $lane:ident $operator:tt;)*) => {$(
        #[inline(always)]
        fn $name(a: Self::V, b: Self::V) -> Self::M {
            let (a, b): ([$lane; LANES], [$lane; LANES]) = (cast(a), cast(b));
            Self::m_from_bits((0..LANES).fold(0, |bits, i| bits | u16::from(a[i] $operator b[i]) << i))
        }
    )*};
}

macro_rules! masking {
    ($($name:ident $operator:tt;)*) => {$(
        #[inline(always)]
        fn $name(a: Self::M, b: Self::M) -> Self::M {
            Self::m_from_bits(Self::m_bits(a) $operator Self::m_bits(b))
        }
    )*};
}

#[inline(always)]
fn words<V: Pod>(vector: V) -> [u32; LANES] {
    cast(vector)
}

#[inline(always)]
fn from_lanes<V: Pod>(lane: impl FnMut(usize) -> u32) -> V {
    cast::<[u32; LANES], V>(std::array::from_fn(lane))
}

/// Volatile, or else the compiler loads all lanes as a vector and extracts them, which is slower.
#[inline(always)]
pub(super) fn lane_of(lanes: &[u32], lane: usize) -> usize {
    // SAFETY: it reads through a reference.
    unsafe { std::ptr::read_volatile(&lanes[lane % lanes.len()]) as usize }
}

fn to_int(whole: f32) -> i32 {
    if whole.abs() < 2_147_483_648.0 { whole as i32 } else { i32::MIN }
}

/// An instruction set. Use it through `F32`, `I32`, `I16` and `Mask`.
pub trait Isa: Copy + Send + Sync + 'static {
    /// 64 bytes.
    type V: Pod;
    type M: Copy;
    /// How many vectors the processor's registers hold.
    const REGISTERS: usize = 4;
    /// The processor's registers in a vector.
    const PARTS: usize = 1;

    /// Calls `body` from a function that is compiled for this set.
    fn run<R>(body: impl FnOnce() -> R) -> R;
    fn m_from_bits(bits: u16) -> Self::M;
    fn m_bits(mask: Self::M) -> u16;

    #[inline(always)]
    fn splat(word: u32) -> Self::V {
        cast([word; LANES])
    }

    /// The same vector, which the compiler cannot trace back or compute ahead of a branch.
    #[inline(always)]
    fn opaque(vector: Self::V) -> Self::V {
        vector
    }

    /// That part in every one.
    #[inline(always)]
    fn load_part(lanes: &[u32; LANES], _part: usize) -> Self::V {
        cast(*lanes)
    }

    /// Stores the first part there.
    #[inline(always)]
    fn store_part(vector: Self::V, lanes: &mut [u32; LANES], _part: usize) {
        *lanes = cast(vector);
    }

    lanewise!(f32:
        f_add |a, b| a + b;
        f_sub |a, b| a - b;
        f_mul |a, b| a * b;
        f_div |a, b| a / b;
        f_min |a, b| if a < b { a } else { b };
        f_max |a, b| if a > b { a } else { b };
    );
    lanewise!(i32:
        i_add |a, b| a.wrapping_add(b);
        i_sub |a, b| a.wrapping_sub(b);
        i_mul |a, b| a.wrapping_mul(b);
        i_min |a, b| a.min(b);
        i_max |a, b| a.max(b);
        i_sar_each |a, b| a.wrapping_shr(b as u32);
        h_dot |a, b| ((a >> 16) * (b >> 16)).wrapping_add(i32::from(a as i16) * i32::from(b as i16));
    );
    lanewise!(u32:
        u_min |a, b| a.min(b);
        u_max |a, b| a.max(b);
        i_shl_each |a, b| a.wrapping_shl(b);
        i_shr_each |a, b| a.wrapping_shr(b);
        and |a, b| a & b;
        or |a, b| a | b;
        xor |a, b| a ^ b;
    );
    lanewise!(i16:
        h_join_bytes |a, b| b.clamp(0, 255) << 8 | a.clamp(0, 255);
        h_add |a, b| a.wrapping_add(b);
        h_sub |a, b| a.wrapping_sub(b);
        h_saturating_add |a, b| a.saturating_add(b);
        h_saturating_sub |a, b| a.saturating_sub(b);
        h_mul_fraction |a, b| ((i32::from(a) * i32::from(b) + 0x4000) >> 15) as i16;
        h_min |a, b| a.min(b);
        h_max |a, b| a.max(b);
    );
    mapping!(
        f_sqrt |a: f32| a.sqrt();
        f_floor |a: f32| a.floor();
        f_round_to_int |a: f32| to_int(a.round_ties_even());
        f_truncate_to_int |a: f32| to_int(a.trunc());
        i_to_float |a: i32| a as f32;
        i_shl |a: i32, count| a << count;
        i_sar |a: i32, count| a >> count;
        i_shr |a: u32, count| a >> count;
        h_shl |a: i16, count| a << count;
        h_sar |a: i16, count| a >> count;
        h_spread_low |a: u32| (a & 0xFFFF) * 0x1_0001;
        h_spread_saturated |a: i32| i32::from(a.clamp(-0x8000, 0x7FFF) as u16).wrapping_mul(0x1_0001);
        h_spread_high |a: u32| (a >> 16) * 0x1_0001;
    );

    /// `F32::clamp`, if the set has a shorter way when the limits are in order and no zero could change its sign.
    #[inline(always)]
    fn f_clamp_plainly(_: Self::V, _low: f32, _high: f32) -> Option<Self::V> {
        None
    }

    /// The low byte of each half times -128, then the high byte.
    #[inline(always)]
    fn h_negated_bytes(a: Self::V) -> [Self::V; 2] {
        let scaled = [Self::i_shl(a, 7), Self::i_shr(a, 1)];
        unrolled!(2, |i| Self::h_sub(Self::splat(0), Self::and(scaled[i], Self::splat(0x7F80_7F80))))
    }

    comparing!(f_lt f32 <; f_le f32 <=; f_eq f32 ==; i_gt i32 >; i_eq i32 ==;);
    masking!(m_and &; m_or |; m_xor ^;);

    /// The upper half of each lane is zero. A signalling NaN becomes quiet.
    #[inline(always)]
    fn from_half(halves: Self::V) -> Self::V {
        let magnitude = Self::and(halves, Self::splat(0x7FFF));
        let [is_normal, is_special, is_nan] =
            unrolled!(3, |i| Self::i_gt(magnitude, Self::splat([0x3FF, 0x7BFF, 0x7C00][i])));
        let bias = Self::select(is_special, Self::splat(224 << 23), Self::splat(112 << 23));
        let normal = Self::i_add(Self::i_shl(magnitude, 13), bias);
        let normal = Self::select(is_nan, Self::or(normal, Self::splat(1 << 22)), normal);
        let denormal = Self::f_mul(Self::i_to_float(magnitude), Self::splat((127 - 24) << 23));
        Self::or(Self::select(is_normal, normal, denormal), Self::i_shl(Self::xor(halves, magnitude), 16))
    }

    #[inline(always)]
    fn to_half(floats: Self::V) -> Self::V {
        let magnitude = Self::and(floats, Self::splat(0x7FFF_FFFF));
        let kept = Self::i_shr(magnitude, 13);
        let rounded =
            Self::i_add(Self::i_add(magnitude, Self::and(kept, Self::splat(1))), Self::splat(0xFFF));
        let normal =
            Self::u_min(Self::i_sub(Self::i_shr(rounded, 13), Self::splat(112 << 10)), Self::splat(0x7C00));
        // Beside a half, a float's last bit is worth as much as a denormal 16-bit float's.
        let denormal = Self::i_sub(Self::f_add(magnitude, Self::splat(126 << 23)), Self::splat(126 << 23));
        let number = Self::select(Self::i_gt(Self::splat(113 << 23), magnitude), denormal, normal);
        let nan = Self::or(Self::and(kept, Self::splat(0x3FF)), Self::splat(0x7E00));
        let half = Self::select(Self::i_gt(magnitude, Self::splat(255 << 23)), nan, number);
        Self::or(half, Self::i_shr(Self::xor(floats, magnitude), 16))
    }

    #[inline(always)]
    fn select(mask: Self::M, yes: Self::V, no: Self::V) -> Self::V {
        let (bits, yes, no) = (Self::m_bits(mask), words(yes), words(no));
        from_lanes(|i| if bits >> i & 1 != 0 { yes[i] } else { no[i] })
    }

    #[inline(always)]
    fn select_by_sign(signs: Self::V, yes: Self::V, no: Self::V) -> Self::V {
        Self::select(Self::i_gt(Self::splat(0), signs), yes, no)
    }

    #[inline(always)]
    fn m_to_lanes(mask: Self::M) -> Self::V {
        Self::select(mask, Self::splat(!0), Self::splat(0))
    }

    #[inline(always)]
    fn low_bytes(vector: Self::V) -> [u8; LANES] {
        words(vector).map(|word| word as u8)
    }

    #[inline(always)]
    fn i_reduce_min(vector: Self::V) -> i32 {
        cast::<_, [i32; LANES]>(vector).into_iter().fold(i32::MAX, i32::min)
    }

    #[inline(always)]
    fn compress(vector: Self::V, mask: u16, to: &mut [u32; LANES]) {
        let mut next = 0;
        for (lane, word) in words(vector).into_iter().enumerate() {
            to[next % LANES] = word;
            next += usize::from(mask >> lane & 1);
        }
    }

    #[inline(always)]
    fn expand(from: &[u32; LANES], mask: u16) -> Self::V {
        let (mut to, mut next) = ([0; LANES], 0);
        for (lane, word) in to.iter_mut().enumerate() {
            *word = from[next % LANES];
            next += usize::from(mask >> lane & 1);
        }
        cast(to)
    }

    #[inline(always)]
    fn pick_quads(vectors: &[Lanes<u32>; 2], crate::Quads(index): crate::Quads) -> Self::V {
        let pairs: &[u64; 16] = bytemuck::cast_ref(vectors);
        cast(unrolled!(8, |i| pairs[usize::from(index[i]) % 16]))
    }

    /// Each 2x2 quad's left column in both of its columns, and likewise its right one.
    #[inline(always)]
    fn quad_columns(vector: Self::V) -> [Self::V; 2] {
        let lanes = words(vector);
        [from_lanes(|i| lanes[i & !1]), from_lanes(|i| lanes[i | 1])]
    }

    /// Each 2x2 quad's lower row in both of its rows, and likewise its upper one.
    #[inline(always)]
    fn quad_rows(vector: Self::V) -> [Self::V; 2] {
        let lanes = words(vector);
        [from_lanes(|i| lanes[i & !4]), from_lanes(|i| lanes[i | 4])]
    }

    /// Quarter `j` of vector `i` trades places with quarter `i` of vector `j`.
    #[inline(always)]
    fn transpose_quarters(vectors: [Self::V; 4]) -> [Self::V; 4] {
        let quarters: [[[u32; 4]; 4]; 4] = cast(vectors);
        cast([0, 1, 2, 3].map(|i| [0, 1, 2, 3].map(|j| quarters[j][i])))
    }

    /// Within each quarter, word `j` of vector `i` trades places with word `i` of vector `j`.
    #[inline(always)]
    fn transpose_words(vectors: [Self::V; 4]) -> [Self::V; 4] {
        let lanes: [[u32; LANES]; 4] = cast(vectors);
        [0, 1, 2, 3].map(|i| from_lanes(|lane| lanes[lane & 3][lane & !3 | i]))
    }

    /// The first lane of each quarter in all four.
    #[inline(always)]
    fn row_starts(vector: Self::V) -> Self::V {
        let lanes = words(vector);
        from_lanes(|i| lanes[i & !3])
    }

    /// The indices repeat if there are fewer than sixteen, here and in the next three.
    ///
    /// # Safety
    /// Four bytes from each index must be readable.
    #[inline(always)]
    unsafe fn gather<T>(base: *const T, index: &[u32]) -> Self::V {
        // SAFETY: the caller's promise.
        from_lanes(|i| unsafe { base.add(lane_of(index, i)).cast::<u32>().read_unaligned() })
    }

    /// The word at each offset, and the one after it.
    ///
    /// # Safety
    /// Those words must be readable.
    #[inline(always)]
    unsafe fn gather_pairs(base: *const u8, offsets: &[u32]) -> [Self::V; 2] {
        // SAFETY: the caller's promise.
        unrolled!(2, |i| unsafe { Self::gather(base.add(4 * i), offsets) })
    }

    /// Quarter `q` of vector `i` is the 16 bytes at `offsets[4 * q + i] << shift`.
    ///
    /// # Safety
    /// Those bytes must be readable.
    #[inline(always)]
    unsafe fn gather_rows(base: *const u8, offsets: &[u32], shift: u32) -> [Self::V; 4] {
        let mut rows = [[[0u32; 4]; 4]; 4];
        for lane in 0..LANES {
            // SAFETY: the caller's promise.
            rows[lane % 4][lane / 4] =
                unsafe { base.add(lane_of(offsets, lane) << shift).cast::<[u32; 4]>().read_unaligned() };
        }
        cast(rows)
    }

    /// Whether `gather_close` is quicker than `gather`.
    const GATHERS_CLOSE: bool = false;

    /// `gather`, where each offset lies from 0 to 12 bytes past the first of its quarter. `distances` says how far.
    ///
    /// # Safety
    /// Sixteen bytes from each offset must be readable.
    #[inline(always)]
    unsafe fn gather_close(base: *const u8, offsets: &[u32], _distances: Self::V) -> Self::V {
        // SAFETY: the caller's promise.
        unsafe { Self::gather(base, offsets) }
    }

    /// Stores past the caches.
    ///
    /// # Safety
    /// `to` must be writable, and not be used again before `end_streaming`.
    #[inline(always)]
    unsafe fn stream(vector: Self::V, to: *mut Lanes<u32>) {
        // SAFETY: the caller's promise.
        unsafe { to.write(cast(vector)) }
    }

    #[inline(always)]
    fn end_streaming() {}

    /// Whether `squares_in_window` is quicker than `gather_pairs`.
    const HAS_WINDOWS: bool = false;

    /// The texels at `index`, to their right, above them, and above and to the right, within `ROWS` rows of eight.
    /// `index` counts eight to a row.
    ///
    /// # Safety
    /// Those rows must be readable.
    #[inline(always)]
    unsafe fn squares_in_window<T: Element, const ROWS: usize>(
        base: *const T,
        stride: usize,
        index: Self::V,
    ) -> [Self::V; 4] {
        let index = words(index);
        [0, 1, 8, 9].map(|step| {
            from_lanes(|lane| {
                let at = index[lane].wrapping_add(step) as usize;
                // SAFETY: the caller's promise.
                unsafe { *base.add(at / 8 % ROWS * stride + at % 8) }.into()
            })
        })
    }

    /// Does as much of `Reordering::apply` as byte shuffles can, and returns how many pixels that was.
    #[inline(always)]
    fn reorder_bytes(_: &Reordering, _from: &[u8], _to: &mut [u8]) -> usize {
        0
    }
}

/// A way to make pixels from the bytes of others.
#[derive(Clone, Copy)]
pub struct Reordering {
    sizes: [usize; 2],
    /// For each byte of four pixels, where it comes from, and the bits that are set in it.
    pub(crate) shuffle: [u8; 16],
    pub(crate) full: [u8; 16],
}

impl Reordering {
    /// Byte `i` of a pixel is byte `order[i]` of its source. Both have one to four bytes.
    pub fn new(from_size: usize, order: &[u8]) -> Self {
        assert!((1..=4).contains(&from_size) && (1..=4).contains(&order.len()));
        let (mut shuffle, mut full) = ([ZERO; 16], [0; 16]);
        for pixel in 0..4 {
            for (byte, &source) in order.iter().enumerate() {
                if usize::from(source) < from_size {
                    shuffle[pixel * order.len() + byte] = source + (pixel * from_size) as u8;
                }
                full[pixel * order.len() + byte] = if source == FULL { 255 } else { 0 };
            }
        }
        Self { sizes: [from_size, order.len()], shuffle, full }
    }

    /// How many both rows hold.
    #[inline(always)]
    pub(crate) fn pixels(&self, from: &[u8], to: &[u8]) -> usize {
        // A division by a constant is a multiplication.
        let count =
            |bytes: &[u8], size: usize| if size == 3 { bytes.len() / 3 } else { bytes.len() >> (size / 2) };
        count(from, self.sizes[0]).min(count(to, self.sizes[1]))
    }

    /// A shuffle moves four pixels but touches 16 bytes, which must be among those being converted.
    #[inline(always)]
    pub(crate) fn pixels_to_shuffle(&self, from: &[u8], to: &[u8]) -> usize {
        self.pixels(from, to).saturating_sub([12, 4, 2, 0][self.sizes[0].min(self.sizes[1]) - 1])
    }

    /// The bytes in a pixel, before and after.
    #[inline(always)]
    pub fn sizes(&self) -> [usize; 2] {
        self.sizes
    }
}

/// Plain arrays: the baseline everywhere but on x86, and the reference in tests.
#[cfg(any(test, not(any(target_arch = "x86", target_arch = "x86_64"))))]
#[derive(Clone, Copy)]
pub struct Portable;

#[cfg(any(test, not(any(target_arch = "x86", target_arch = "x86_64"))))]
impl Isa for Portable {
    type V = Lanes<u32>;
    type M = u16;

    #[inline(never)]
    fn run<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn m_from_bits(bits: u16) -> u16 {
        bits
    }

    #[inline(always)]
    fn m_bits(mask: u16) -> u16 {
        mask
    }
}
