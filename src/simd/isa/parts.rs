//! For the sets whose vector is several registers.

/// Defines operations that apply an expression to each of the registers that make up a vector.
macro_rules! by_parts {
    ($parts:tt: $($name:ident ($($vector:ident),* $(; $count:ident)?) $value:expr;)*) => {$(
        #[inline(always)]
        fn $name($($vector: Self::V),* $(, $count: u32)?) -> Self::V {
            // SAFETY: the processor has the set that this is part of.
            #[allow(unused_unsafe, reason = "some operations are made of safe helpers")]
            unsafe { crate::unrolled!($parts, |part| { $(let $vector = $vector[part];)* $value }) }
        }
    )*};
}

/// For a vector of so many registers.
macro_rules! parts {
    ($parts:literal) => {
        const PARTS: usize = $parts;

        #[inline(always)]
        fn load_part(lanes: &[u32; 16], part: usize) -> Self::V {
            [cast(bytemuck::cast_ref::<_, [[u32; 16 / $parts]; $parts]>(lanes)[part % $parts]); $parts]
        }

        #[inline(always)]
        fn store_part(vector: Self::V, lanes: &mut [u32; 16], part: usize) {
            bytemuck::cast_mut::<_, [[u32; 16 / $parts]; $parts]>(lanes)[part % $parts] = cast(vector[0]);
        }
    };
}

/// For a vector whose registers are its quarters.
macro_rules! quarters {
    () => {
        #[inline(always)]
        fn quad_rows([a, b, c, d]: Self::V) -> [Self::V; 2] {
            [[a, a, c, c], [b, b, d, d]]
        }

        #[inline(always)]
        fn transpose_quarters(v: [Self::V; 4]) -> [Self::V; 4] {
            unrolled!(4, |i| unrolled!(4, |j| v[j][i]))
        }
    };
}

pub(super) const LANE_BITS: [u32; 16] =
    [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];
