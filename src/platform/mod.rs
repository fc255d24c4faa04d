//! Window systems.
