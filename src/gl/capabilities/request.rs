//! Which kind of context answers a request (`GLX_ARB_create_context`, whose rules EGL and WGL share).

use super::claim::Claim;
use super::kind::{FIRST_WITH_PROFILES, Kind, Profile, Version};
use super::set::Capabilities;
use super::tables::{DEFINED, OFFERED};
use once_cell::race::OnceBox;

const FIRST_FORWARD_COMPATIBLE: Version = [3, 0];

/// What a program asks a window system for.
#[derive(Clone, Copy)]
pub struct Request {
    pub profile: Profile,
    pub version: [i32; 2],
    pub forward_compatible: bool,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Refusal {
    /// The API has no such version.
    Undefined,
    /// With the highest version on offer in that API.
    NotOffered(Option<Version>),
}

impl Default for Request {
    /// That of a program which names no version.
    fn default() -> Self {
        Self { profile: Profile::Compatibility, version: [1, 0], forward_compatible: false }
    }
}

impl Request {
    /// The capabilities are built once and never freed, so their strings outlive any context.
    pub fn grant(self) -> Result<&'static Capabilities, Refusal> {
        static BUILT: [OnceBox<Capabilities>; OFFERED.len()] = [const { OnceBox::new() }; _];
        let claim = Claim::of_process();
        let claimed = OFFERED.map(|kind| claim.apply(kind));
        let row = self.choose(&claimed, claim.profile)?;
        let kind = claimed[row];
        let glsl_version = claim.glsl_version.filter(|_| !kind.is_es()).unwrap_or(kind.glsl_version());
        let has_means = |extension: &str| cfg!(unix) || !extension.contains("_EGL_");
        Ok(BUILT[row].get_or_init(|| Capabilities::new(kind, OFFERED[row].version, glsl_version, has_means)))
    }

    /// Whether the context that it is granted is.
    pub fn is_forward_compatible(self) -> bool {
        let claimed = Claim::of_process().profile.map(|profile| profile == Profile::Core);
        self.profile != Profile::Es && claimed.unwrap_or(self.forward_compatible)
    }

    /// The place of the first kind that can run a program written for the request.
    pub(super) fn choose(self, offered: &[Kind], forced: Option<Profile>) -> Result<usize, Refusal> {
        let wide = |version: Version| version.map(i32::from);
        let is_same_api = |kind: &&Kind| kind.is_es() == (self.profile == Profile::Es);
        let not_offered =
            Refusal::NotOffered(offered.iter().filter(is_same_api).map(|kind| kind.version).max());
        // OpenGL ES 1 is an API of its own, whose programs later versions cannot run.
        if self.profile == Profile::Es && matches!(self.version, [1, 0 | 1]) {
            return offered.iter().position(|kind| kind.profile == Profile::Es1).ok_or(not_offered);
        }
        let defined = || DEFINED.iter().filter(is_same_api).map(|kind| wide(kind.version));
        // A version after the registry's last may exist by now.
        let exists = defined().any(|version| version == self.version)
            || self.version[1] >= 0 && defined().all(|version| version < self.version);
        if !exists || self.forward_compatible && self.version < wide(FIRST_FORWARD_COMPATIBLE) {
            return Err(Refusal::Undefined);
        }
        let profile = match (self.profile, forced) {
            (Profile::Es, _) => Profile::Es,
            (_, Some(forced)) => forced,
            (named, _) if self.version >= wide(FIRST_WITH_PROFILES) => named,
            _ if self.forward_compatible => Profile::Core,
            _ => Profile::Compatibility,
        };
        let suits = |kind: &Kind| kind.profile == profile && wide(kind.version) >= self.version;
        offered.iter().position(suits).ok_or(not_offered)
    }
}
