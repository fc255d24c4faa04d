//! Which kind of context a program gets for what it asks.

use super::launcher::report_refusal;
use crate::gl::{Capabilities, ContextOptions, Profile, Refusal, Request};

/// A context's attributes. GLX, EGL and WGL give their flags the same bits.
#[derive(Clone, Copy)]
pub struct Wish {
    pub profile: Profile,
    pub version: [i32; 2],
    pub flags: i32,
    pub loses_context_on_reset: bool,
}

/// What they come to.
#[derive(Clone, Copy)]
pub struct Granted {
    pub capabilities: &'static Capabilities,
    pub options: ContextOptions,
}

/// The profile of desktop OpenGL that a mask of GLX, EGL or WGL names. With both bits, it is the core.
pub fn profile_of_mask(mask: i32) -> Profile {
    const CORE_BIT: i32 = 1;
    if mask & CORE_BIT != 0 { Profile::Core } else { Profile::Compatibility }
}

impl Default for Wish {
    fn default() -> Self {
        Self { profile: Profile::Core, version: [1, 0], flags: 0, loses_context_on_reset: false }
    }
}

impl Wish {
    /// Tells the user if ferrogl lacks it.
    pub fn grant(self) -> Result<Granted, Refusal> {
        let [debug, forward_compatible, robust_access] = [1, 2, 4].map(|bit| self.flags & bit != 0);
        let request = Request { profile: self.profile, version: self.version, forward_compatible };
        let capabilities = request.grant().inspect_err(|refusal| {
            let api = if self.profile == Profile::Es { "OpenGL ES" } else { "OpenGL" };
            let asked = format!("{api} {}.{}", self.version[0], self.version[1]);
            match *refusal {
                Refusal::NotOffered(Some([major, minor])) => {
                    report_refusal(&asked, &format!("versions up to {major}.{minor}"))
                }
                _ => report_refusal(&asked, "no such version with that profile and those flags"),
            }
        })?;
        let options = ContextOptions {
            debug,
            forward_compatible: request.is_forward_compatible(),
            robust_access,
            loses_context_on_reset: self.loses_context_on_reset,
            has_named_version: self.version != Self::default().version,
            ..ContextOptions::default()
        };
        Ok(Granted { capabilities, options })
    }
}

impl Granted {
    /// A reset would take shared objects from both, so both must be told of it or neither.
    /// OpenGL and OpenGL ES have different rules for objects.
    pub fn can_share_with(&self, other: &Self) -> bool {
        self.capabilities.kind.is_es() == other.capabilities.kind.is_es()
            && self.options.loses_context_on_reset == other.options.loses_context_on_reset
    }
}

pub fn report_bad_profile(mask: i32) {
    report_refusal(
        &format!("the profile mask {mask:#x}"),
        "the core, compatibility and OpenGL ES profiles, 0x1, 0x2 and 0x4",
    );
}

pub fn report_bad_attribute(name: i32, value: i32) {
    report_refusal(
        &format!("a context with attribute {name:#x} set to {value:#x}"),
        "no such attribute or value",
    );
}
