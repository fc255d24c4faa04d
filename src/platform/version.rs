//! Which kind of context a program gets for what it asks.

use super::launcher::{self, Message};
use crate::gl::{self, Capabilities, ContextOptions, Profile, Refusal, Request};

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
    /// Tells the user when a version exists but ferrogl lacks it.
    pub fn grant(self) -> Result<Granted, Refusal> {
        let [debug, forward_compatible, robust_access] = [1, 2, 4].map(|bit| self.flags & bit != 0);
        let request = Request { profile: self.profile, version: self.version, forward_compatible };
        let capabilities = request.grant().inspect_err(|refusal| {
            if let Refusal::NotOffered(Some(highest)) = *refusal {
                report_refusal(self.version, highest);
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
    pub fn can_share_with(&self, other: &Self) -> bool {
        self.options.loses_context_on_reset == other.options.loses_context_on_reset
    }
}

fn report_refusal(asked: [i32; 2], highest: [u8; 2]) {
    let asked = asked.map(|number| u16::try_from(number).unwrap_or(u16::MAX));
    let refused = launcher::Refused { asked, highest: highest.map(u16::from) };
    let [asked, highest] = refused.texts();
    gl::print(format!("no context for OpenGL {asked}: ferrogl has versions up to {highest}"));
    launcher::report(Message::VersionRefused(refused));
}
