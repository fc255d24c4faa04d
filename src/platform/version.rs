//! Which kind of context a program gets for what it asks.

use super::launcher::{self, Message};
use crate::gl::{self, Capabilities, Profile, Refusal, Request};

/// What a context's attributes come to.
#[derive(Clone, Copy)]
pub struct Granted {
    pub capabilities: &'static Capabilities,
    pub debug: bool,
}

/// The profile of desktop OpenGL that a mask of GLX, EGL or WGL names. With both bits, it is the core.
pub fn profile_of_mask(mask: i32) -> Profile {
    const CORE_BIT: i32 = 1;
    if mask & CORE_BIT != 0 { Profile::Core } else { Profile::Compatibility }
}

/// Tells the user when a version exists but ferrogl lacks it.
pub fn grant(request: Request, debug: bool) -> Result<Granted, Refusal> {
    let capabilities = request.grant().inspect_err(|refusal| {
        if let Refusal::NotOffered(Some(highest)) = *refusal {
            let asked = request.version.map(|number| u16::try_from(number).unwrap_or(u16::MAX));
            let refused = launcher::Refused { asked, highest: highest.map(u16::from) };
            let [asked, highest] = refused.texts();
            gl::print(format!("no context for OpenGL {asked}: ferrogl has versions up to {highest}"));
            launcher::report(Message::VersionRefused(refused));
        }
    })?;
    Ok(Granted { capabilities, debug })
}
