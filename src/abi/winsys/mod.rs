//! The window systems' entry points.
