//! Groups of state, declared with their initial values.

/// Declares a group of state with its initial values.
macro_rules! state_group {
    ($(#[$attribute:meta])* $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty = $initial:expr),* $(,)? }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, PartialEq)]
        pub struct $name {
            $($(#[$doc])* pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $initial,)* }
            }
        }
    };
}

pub(super) use state_group;
