//! Turns pointer parameters into slices. A negative length gives an empty slice, and the command
//! raises its own error for it.

use crate::gl::{GlResult, invalid_value, try_vec};
use std::{ffi::CStr, slice};

fn element_count<T>(length: i64) -> Option<usize> {
    usize::try_from(length.max(0)).ok().filter(|&count| count <= isize::MAX as usize / size_of::<T>())
}

/// # Safety
/// `pointer` is null or valid for `length` elements during the call.
pub unsafe fn slice<'a, T>(pointer: *const T, length: i64) -> Option<&'a [T]> {
    let count = element_count::<T>(length).filter(|_| !pointer.is_null())?;
    // SAFETY: the caller's promise. For no elements it may pass any pointer, even a misaligned one.
    Some(if count == 0 { &[] } else { unsafe { slice::from_raw_parts(pointer, count) } })
}

/// # Safety
/// As for [`slice`].
pub unsafe fn slice_mut<'a, T>(pointer: *mut T, length: i64) -> Option<&'a mut [T]> {
    let count = element_count::<T>(length).filter(|_| !pointer.is_null())?;
    // SAFETY: as in `slice`.
    Some(if count == 0 { &mut [] } else { unsafe { slice::from_raw_parts_mut(pointer, count) } })
}

pub fn required<S: Default>(slice: Option<S>, length: i64, name: &str) -> GlResult<S> {
    match slice {
        None if length > 0 => Err(invalid_value!("{name} is null")),
        _ => Ok(slice.unwrap_or_default()),
    }
}

/// # Safety
/// `pointer` is null, or valid for `length` bytes, or ends in a NUL if `length` is negative.
pub unsafe fn text<'a>(pointer: *const u8, length: i64) -> &'a [u8] {
    // SAFETY: the caller's promise.
    unsafe {
        if length < 0 && !pointer.is_null() {
            CStr::from_ptr(pointer.cast()).to_bytes()
        } else {
            slice(pointer, length).unwrap_or_default()
        }
    }
}

/// # Safety
/// `pointers`, and `lengths` unless it is null, hold `count` elements, each as for [`text`].
pub unsafe fn strings<'a>(
    pointers: *const *const u8,
    count: i32,
    lengths: *const i32,
) -> GlResult<Vec<&'a [u8]>> {
    // SAFETY: the caller's promise.
    let (pointers, lengths) = unsafe { (slice(pointers, count.into()), slice(lengths, count.into())) };
    let pointers = required(pointers, count.into(), "the array of strings")?;
    let mut strings = try_vec(pointers.len())?;
    for (index, &pointer) in pointers.iter().enumerate() {
        if pointer.is_null() {
            return Err(invalid_value!("string {index} is null"));
        }
        // SAFETY: the caller's promise.
        strings.push(unsafe { text(pointer, lengths.map_or(-1, |lengths| lengths[index].into())) });
    }
    Ok(strings)
}
