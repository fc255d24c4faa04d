//! Views of the calling program's memory, for the safe state machine.
//!
//! How much memory a pointer covers often depends on GL state, so the boundary cannot make a slice
//! of it. Making a view is the unsafe step: it takes the caller's word, which the specification
//! demands, that the pointer covers whatever the command is specified to touch.

use std::ffi::{CStr, c_char, c_void};

/// An address in the caller's memory, or an offset into a buffer object.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
#[repr(transparent)]
pub struct ClientPtr(usize);

impl ClientPtr {
    pub const NULL: Self = Self(0);

    /// # Safety
    /// Unless it serves as an offset, `address` is null or valid for all that GL specifies to
    /// access through it, for as long as GL specifies.
    pub unsafe fn new(address: usize) -> Self {
        Self(address)
    }

    pub fn address(self) -> usize {
        self.0
    }

    pub fn is_null(self) -> bool {
        self.0 == 0
    }

    /// The pointer `bytes` further on.
    pub fn offset(self, bytes: usize) -> Self {
        Self(self.0.wrapping_add(bytes))
    }

    fn can_cover(self, length: usize) -> bool {
        !self.is_null() && isize::try_from(length).is_ok() && self.0.checked_add(length).is_some()
    }

    /// The first `length` bytes, or `None` if the pointer is null or they cannot exist.
    pub fn bytes<'a>(self, length: usize) -> Option<&'a [u8]> {
        // SAFETY: `new`'s contract.
        self.can_cover(length).then(|| unsafe { std::slice::from_raw_parts(self.0 as *const u8, length) })
    }

    /// Like [`Self::bytes`], for a pointer that the caller passed to be written through.
    pub fn bytes_mut<'a>(self, length: usize) -> Option<&'a mut [u8]> {
        // SAFETY: `new`'s contract.
        self.can_cover(length).then(|| unsafe { std::slice::from_raw_parts_mut(self.0 as *mut u8, length) })
    }
}

/// Where a command stores its results. A null pointer discards them.
#[derive(Clone, Copy)]
pub struct Out<T>(*mut T);

impl<T: Copy> Out<T> {
    /// # Safety
    /// `pointer` is null or has room for all that GL specifies to store there.
    pub unsafe fn new(pointer: *mut T) -> Self {
        Self(pointer)
    }

    pub fn is_null(self) -> bool {
        self.0.is_null()
    }

    pub fn set(self, index: usize, value: T) {
        if !self.is_null() {
            // SAFETY: `new`'s contract.
            unsafe { self.0.add(index).write_unaligned(value) }
        }
    }

    pub fn put(self, values: impl IntoIterator<Item = T>) {
        values.into_iter().enumerate().for_each(|(index, value)| self.set(index, value));
    }
}

impl Out<u8> {
    /// Stores as much of `text` as fits in `capacity` bytes with a NUL; returns its length without.
    pub fn put_text(self, capacity: i32, text: &[u8]) -> i32 {
        let Some(room) = usize::try_from(capacity).ok().and_then(|size| size.checked_sub(1)) else {
            return 0;
        };
        let text = &text[..text.len().min(room)];
        self.put(text.iter().copied().chain([0]));
        text.len() as i32
    }
}

pub type DebugFunction = unsafe extern "system" fn(u32, u32, u32, u32, i32, *const c_char, *const c_void);

/// The caller's function for debug messages.
#[derive(Clone, Copy)]
pub struct DebugCallback(DebugFunction);

impl DebugCallback {
    /// # Safety
    /// `function` stays callable until it is replaced.
    pub unsafe fn new(function: Option<DebugFunction>) -> Option<Self> {
        function.map(Self)
    }

    pub fn address(self) -> usize {
        self.0 as usize
    }

    pub fn call(self, [source, kind, id, severity]: [u32; 4], text: &CStr, user: ClientPtr) {
        // SAFETY: `new`'s contract; `text` outlives the call.
        unsafe { self.0(source, kind, id, severity, text.count_bytes() as i32, text.as_ptr(), user.0 as _) }
    }
}
