//! The table of a module's functions, for GetProcAddress.

/// Defines `address`, which finds the module's functions by name.
macro_rules! by_name {
    ($($function:ident)*) => {
        pub(super) fn address(name: &str) -> Option<*const std::ffi::c_void> {
            match name {
                $(stringify!($function) => Some($function as *const _),)*
                _ => None,
            }
        }
    };
}

pub(super) use by_name;
