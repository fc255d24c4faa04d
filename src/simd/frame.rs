//! Keeps the vectors that a kernel spills within cache lines.

/// The compiler aligns spilled vectors only in a frame that holds something aligned. They otherwise cross lines, or
/// not, as the callers' frames happen to add up. It takes a register, so it is for kernels that spill in their loop.
#[inline(always)]
pub fn align_frame() {
    std::hint::black_box(&std::mem::MaybeUninit::<crate::Lanes<u32>>::uninit());
}
