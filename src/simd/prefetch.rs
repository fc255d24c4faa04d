//! Asking for memory before it is needed.

const LINE: usize = 64;

/// Starts to bring `items[index]` into the cache. An index out of range does no harm.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    line(items.as_ptr().wrapping_add(index).cast());
}

#[inline(always)]
pub fn prefetch_whole<T>(item: &T) {
    for offset in (0..size_of::<T>()).step_by(LINE).chain([size_of::<T>() - 1]) {
        line(std::ptr::from_ref(item).cast::<u8>().wrapping_add(offset));
    }
}

/// Starts to take over the memory that a list will grow into, in case another core has read it. A store there would
/// otherwise hold up any later load that depends on several stores.
#[inline(always)]
pub fn prefetch_spare<T>(items: &[T], bytes: usize) {
    const AHEAD: usize = 512;
    for offset in (0..bytes).step_by(LINE) {
        line_to_write(items.as_ptr_range().end.cast::<u8>().wrapping_add(AHEAD + offset));
    }
}

#[inline(always)]
fn line(_address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch cannot fault, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch cannot fault.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address, options(nostack, preserves_flags, readonly));
    }
}

#[inline(always)]
fn line_to_write(_address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch cannot fault, and processors that lack this one ignore it.
    unsafe {
        std::arch::asm!("prefetchw [{}]", in(reg) _address, options(nostack, preserves_flags, readonly));
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch cannot fault.
    unsafe {
        std::arch::asm!("prfm pstl1keep, [{}]", in(reg) _address, options(nostack, preserves_flags, readonly));
    }
}
