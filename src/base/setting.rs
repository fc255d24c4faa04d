//! The `FERROGL_*` variables. Every layer has one, so they are read in the lowest.

use std::ffi::OsStr;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use once_cell::race::OnceBool;

/// Whether `FERROGL_DEBUG` asks for explanations.
#[inline]
pub fn is_debugging() -> bool {
    static IS_ON: OnceBool = OnceBool::new();
    static DEBUG: Setting = Setting::switch("FERROGL_DEBUG");
    IS_ON.get_or_init(|| DEBUG.is_on())
}

/// Whether the program is setuid or the like, so that its environment must not name files.
pub fn is_privileged() -> bool {
    // SAFETY: it only reads what the kernel gave the process.
    #[cfg(target_os = "linux")]
    return unsafe { libc::getauxval(libc::AT_SECURE) } != 0;
    #[cfg(not(target_os = "linux"))]
    false
}

/// Threads may read it at the same time, since a lock could be left held by a `fork`.
pub struct Setting {
    name: &'static str,
    allowed: &'static str,
    has_complained: AtomicBool,
}

impl Setting {
    pub const fn new(name: &'static str, allowed: &'static str) -> Self {
        Self { name, allowed, has_complained: AtomicBool::new(false) }
    }

    /// One that is 0 or 1.
    pub const fn switch(name: &'static str) -> Self {
        Self::new(name, "0 or 1")
    }

    pub fn is_on(&self) -> bool {
        self.read(|text| matches!(text, "0" | "1").then_some(text == "1")) == Some(true)
    }

    /// None if the variable is unset, empty or bad. A bad one gets one line on standard error.
    pub fn read<T>(&self, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let text = std::env::var_os(self.name).filter(|text| !text.is_empty())?;
        let value = text.to_str().and_then(parse);
        if value.is_none() {
            self.complain(&text, &mut std::io::stderr());
        }
        value
    }

    fn complain(&self, text: &OsStr, to: &mut impl Write) {
        if !self.has_complained.swap(true, Ordering::Relaxed) {
            let line = format!("ferrogl: ignoring {}={text:?}: use {}\n", self.name, self.allowed);
            // A closed standard error must not disturb the host.
            let _ = to.write_all(line.as_bytes());
        }
    }
}

#[test]
fn only_the_first_reader_of_a_bad_value_complains() {
    let (setting, mut output) = (Setting::new("FERROGL_X", "0 or 1"), Vec::new());
    (0..2).for_each(|_| setting.complain("two\nlines".as_ref(), &mut output));
    assert_eq!(output, b"ferrogl: ignoring FERROGL_X=\"two\\nlines\": use 0 or 1\n");
}
