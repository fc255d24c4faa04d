//! Tells Wayland's objects from whatever else a program may pass. Each function takes any address.

use crate::platform::peek::peek;

/// An object starts with a pointer to its interface, and that with one to its name. Programs may have their
/// own copy of an interface, so only the name counts.
fn is_of_interface<const N: usize>(object: usize, name: &[u8; N]) -> bool {
    peek(object).and_then(peek).and_then(peek::<[u8; N]>).is_some_and(|found| found == *name)
}

pub fn is_display(address: usize) -> bool {
    is_of_interface(address, b"wl_display\0")
}

/// libwayland aborts if objects of two connections meet, and only its latest versions tell an object's.
/// Should its private layout change, the word after the ID is no display, and the surface passes.
pub fn is_surface_of(address: usize, display: usize) -> bool {
    let is_foreign = |[_, _, _, owner]: [usize; 4]| owner != display && is_display(owner);
    is_of_interface(address, b"wl_surface\0") && !peek(address).is_some_and(is_foreign)
}
