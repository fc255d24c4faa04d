//! Views of the calling program's memory, for the safe state machine.
//!
//! How much memory a pointer covers often depends on GL state, so the boundary cannot make a slice
//! of it. Making a view is the unsafe step: it takes the caller's word, which the specification
//! demands, that the pointer covers whatever the command is specified to touch.

use std::ffi::{CStr, c_char, c_void};
use std::marker::PhantomData;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::slice;

/// A pointer argument, which is an offset while a buffer object is bound. It gives no access until
/// [`Self::locate`] has settled that. `A` is the access that the caller allows, and for how long.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Pointer<A>(usize, PhantomData<A>);

pub type ClientPtr<'a> = Pointer<&'a [u8]>;
/// Cannot be copied, so no two slices of it are writable at once.
pub type ClientPtrMut<'a> = Pointer<&'a mut [u8]>;

/// Where a pointer argument leads.
#[derive(Clone)]
pub enum Location<B, A> {
    /// An offset into a buffer object.
    Buffer(B, usize),
    Client(Memory<A>),
    /// Null, or so many bytes past it.
    Nowhere(usize),
}

/// The caller's memory from some address on.
#[derive(Clone, Copy)]
pub struct Memory<A>(NonZeroUsize, PhantomData<A>);

pub type ClientMemory<'a> = Memory<&'a [u8]>;
pub type ClientMemoryMut<'a> = Memory<&'a mut [u8]>;

impl<'a> ClientPtr<'a> {
    /// A view that cannot outlive the command whose parameter it borrows.
    ///
    /// # Safety
    /// Unless it serves as an offset, the pointer is null or covers all that GL specifies to read.
    pub unsafe fn new<T>(parameter: &'a *const T) -> Self {
        Self(*parameter as usize, PhantomData)
    }
}

impl<'a> ClientPtrMut<'a> {
    /// # Safety
    /// As for [`ClientPtr::new`], for writing, and this is the only view of the pointer.
    pub unsafe fn new<T>(parameter: &'a *mut T) -> Self {
        Self(*parameter as usize, PhantomData)
    }
}

impl Default for ClientPtr<'_> {
    fn default() -> Self {
        Self::NULL
    }
}

impl<A> Pointer<A> {
    pub const NULL: Self = Self(0, PhantomData);

    /// A view that GL keeps for later commands.
    ///
    /// # Safety
    /// That of `new`, during each command that GL specifies to follow the pointer.
    pub unsafe fn keep(self) -> Pointer<A::Kept>
    where
        A: Access,
    {
        Pointer(self.0, PhantomData)
    }

    /// As queries return it.
    pub fn address(&self) -> usize {
        self.0
    }

    /// `binding` is the buffer object that the specification names for this argument, if one is bound.
    pub fn locate<B>(self, binding: Option<B>) -> Location<B, A> {
        match binding {
            Some(buffer) => Location::Buffer(buffer, self.0),
            None => self.memory().map_or(Location::Nowhere(0), Location::Client),
        }
    }

    /// For an argument that is never an offset; `None` for null.
    pub fn memory(self) -> Option<Memory<A>> {
        NonZeroUsize::new(self.0).map(|address| Memory(address, PhantomData))
    }
}

pub trait Access {
    /// The same access, not tied to one command.
    type Kept;
}

impl Access for &[u8] {
    type Kept = &'static [u8];
}

impl Access for &mut [u8] {
    type Kept = &'static mut [u8];
}

impl<B, A> Location<B, A> {
    /// The address or the offset, as queries return it.
    pub fn address(&self) -> usize {
        match self {
            Self::Buffer(_, offset) | Self::Nowhere(offset) => *offset,
            Self::Client(memory) => memory.address(),
        }
    }

    pub fn buffer(&self) -> Option<&B> {
        if let Self::Buffer(buffer, _) = self { Some(buffer) } else { None }
    }

    /// Moves on by some bytes. What leads nowhere still does.
    pub fn advance(&mut self, bytes: usize) {
        match self {
            Self::Buffer(_, offset) | Self::Nowhere(offset) => *offset = offset.saturating_add(bytes),
            Self::Client(memory) => memory.0 = memory.0.saturating_add(bytes),
        }
    }
}

impl<A> Memory<A> {
    pub fn address(&self) -> usize {
        self.0.get()
    }

    /// The address and length of a range, if an object could be there.
    fn place(&self, range: Range<usize>) -> Option<(usize, usize)> {
        let length = range.end.checked_sub(range.start)?;
        isize::try_from(range.end).ok()?;
        Some((self.address().checked_add(range.end)? - length, length))
    }
}

impl ClientMemory<'_> {
    /// Some of the bytes that the command is specified to read; `None` if they cannot exist.
    pub fn get(&self, range: Range<usize>) -> Option<&[u8]> {
        // SAFETY: the contract of `ClientPtr::new`.
        self.place(range).map(|(start, length)| unsafe { slice::from_raw_parts(start as *const u8, length) })
    }
}

impl ClientMemoryMut<'_> {
    /// Some of the bytes that the command is specified to write; `None` if they cannot exist.
    pub fn get_mut(&mut self, range: Range<usize>) -> Option<&mut [u8]> {
        // SAFETY: the contract of `ClientPtrMut::new`.
        self.place(range)
            .map(|(start, length)| unsafe { slice::from_raw_parts_mut(start as *mut u8, length) })
    }
}

/// Where a command stores its results. A null pointer discards them.
#[derive(Clone, Copy)]
pub struct Out<T>(*mut T);

impl<T: Copy> Out<T> {
    /// Discards what it is given.
    pub const NONE: Self = Self(std::ptr::null_mut());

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

    #[inline]
    pub fn put(self, values: impl IntoIterator<Item = T>) {
        for (index, value) in values.into_iter().enumerate() {
            self.set(index, value);
        }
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

pub type DebugFunction =
    unsafe extern "system-unwind" fn(u32, u32, u32, u32, i32, *const c_char, *const c_void);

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn null_never_becomes_memory() {
        let mut location = ClientPtrMut::NULL.locate(None::<()>);
        location.advance(4096);
        assert!(matches!(location, Location::Nowhere(4096)));
        assert!(ClientPtr::NULL.memory().is_none());
    }

    #[test]
    fn an_offset_never_becomes_memory() {
        let parameter = 16 as *const u8;
        // SAFETY: it serves as an offset.
        let mut location = unsafe { ClientPtr::new(&parameter) }.locate(Some("buffer"));
        location.advance(4);
        assert!(matches!(location, Location::Buffer("buffer", 20)));
    }

    #[test]
    fn ranges_that_cannot_exist_are_refused() {
        let bytes = [1u8, 2, 3];
        let parameter = bytes.as_ptr();
        // SAFETY: only the three bytes are read.
        let memory = unsafe { ClientPtr::new(&parameter) }.memory().unwrap();
        assert_eq!(memory.get(1..3), Some(&bytes[1..]));
        assert_eq!(memory.get(0..usize::MAX), None);
        assert_eq!(memory.get(usize::MAX - 1..usize::MAX), None);
        assert_eq!(memory.get(Range { start: 2, end: 1 }), None);
    }

    #[test]
    fn writable_views_cannot_be_cloned() {
        // A type that is `Clone` has both implementations, and naming the method then does not compile.
        trait Ambiguous<Which> {
            fn if_clone() {}
        }
        impl<T> Ambiguous<()> for T {}
        impl<T: Clone> Ambiguous<u8> for T {}
        <ClientPtrMut as Ambiguous<_>>::if_clone();
        <ClientMemoryMut as Ambiguous<_>>::if_clone();
    }
}
