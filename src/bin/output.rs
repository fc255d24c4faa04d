//! What the launcher prints. `println!` would panic on a full disk, and lose the program's status.

use std::io::{ErrorKind, Write, stderr, stdout};

/// A line for the user, on standard error.
macro_rules! say {
    ($($format:tt)*) => { $crate::output::say_line(&format!($($format)*)) };
}

pub(crate) use say;

pub fn say_line(line: &str) {
    let _ = stderr().write_all(format!("ferrogl: {line}\n").as_bytes());
}

/// What the user asked to see.
pub fn print(text: &str) -> Result<(), String> {
    match stdout().write_all(text.as_bytes()).and_then(|()| stdout().flush()) {
        // A reader such as `head` may leave early.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write its output: {error}"))
        }
        _ => Ok(()),
    }
}
