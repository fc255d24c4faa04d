//! The settings that make contexts claim another version than ferrogl implements.

use super::kind::{Kind, Profile, Version};
use super::tables::DEFINED;
use ferrogl_base::Setting;
use once_cell::race::OnceBox;

#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct Claim {
    /// Of desktop OpenGL.
    pub version: Option<Version>,
    /// What every context is, whichever profile its program names. The core is then forward-compatible.
    pub profile: Option<Profile>,
    pub glsl_version: Option<u32>,
}

fn desktop_kinds() -> impl Iterator<Item = &'static Kind> {
    DEFINED.iter().filter(|kind| kind.profile == Profile::Compatibility)
}

impl Claim {
    pub fn of_process() -> Self {
        static CLAIM: OnceBox<Claim> = OnceBox::new();
        *CLAIM.get_or_init(|| Self::from_environment().into())
    }

    fn from_environment() -> Self {
        static OURS: Setting = Setting::new("FERROGL_VERSION", "an OpenGL version, such as 2.1 or 4.1");
        static MESA: Setting =
            Setting::new("MESA_GL_VERSION_OVERRIDE", "an OpenGL version, such as 3.3, 3.3FC or 3.3COMPAT");
        static MESA_GLSL: Setting = Setting::new("MESA_GLSL_VERSION_OVERRIDE", "a GLSL version, such as 330");
        OURS.read(|text| Self::parse(text).filter(|claim| claim.profile.is_none())).unwrap_or_else(|| Self {
            glsl_version: MESA_GLSL.read(|text| {
                text.parse().ok().filter(|&number| desktop_kinds().any(|kind| kind.glsl_version() == number))
            }),
            ..MESA.read(Self::parse).unwrap_or_default()
        })
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let (number, suffix) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let (major, minor) = number.split_once('.')?;
        let version = [major.parse().ok()?, minor.parse().ok()?];
        let profile = match suffix {
            "" => None,
            "COMPAT" => Some(Profile::Compatibility),
            "FC" if version[0] >= 3 => Some(Profile::Core),
            _ => return None,
        };
        let claim = Self { version: Some(version), profile, glsl_version: None };
        desktop_kinds().any(|kind| kind.version == version).then_some(claim)
    }

    /// What a kind of context that ferrogl implements says that it is.
    pub(super) fn apply(self, kind: Kind) -> Kind {
        Kind { version: self.version.filter(|_| !kind.is_es()).unwrap_or(kind.version), ..kind }
    }
}
