//! What kernels are written and called with.

/// `kernel!(S, { … })` compiles the block as a function of its own, for the instruction set `S`.
#[macro_export]
macro_rules! kernel {
    ($isa:ty, $body:expr) => {
        <$isa as $crate::Isa>::run(
            #[inline(always)]
            move || $body,
        )
    };
}

/// `dispatch!(level, f as fn(&A) -> B)` is `f::<S>` for that level's instruction set `S`.
#[macro_export]
macro_rules! dispatch {
    ($level:expr, $($function:ident)::+ as $signature:ty) => {{
        struct Chosen;
        impl $crate::Generic for Chosen {
            type Function = $signature;

            #[inline(always)]
            fn with<S: $crate::Isa>() -> Self::Function {
                $($function)::+::<S>
            }
        }
        $crate::Level::choose::<Chosen>($level)
    }};
}

/// `unrolled!(3, |i| e)` is `[e(0), e(1), e(2)]`, with no closure to be left out of line.
#[macro_export]
macro_rules! unrolled {
    (1, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0) };
    (2, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0 1) };
    (3, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0 1 2) };
    (4, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0 1 2 3) };
    (6, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0 1 2 3 4 5) };
    (8, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0 1 2 3 4 5 6 7) };
    (16, |$i:ident| $element:expr) => { $crate::unrolled!(@ $i, $element, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15) };
    (@ $i:ident, $element:expr, $($index:literal)*) => {
        [$({ let $i: usize = $index; $element }),*]
    };
}
