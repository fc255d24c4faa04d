//! Facts from the specifications, for kinds of context that need not be on offer.

use super::Profile::{Compatibility, Core, Es};
use super::claim::Claim;
use super::{Capabilities, Kind, Profile, Refusal, Request};
use crate::gl::constants::*;

fn bare(profile: Profile, version: [u8; 2]) -> Box<Capabilities> {
    with(profile, version, |_| false)
}

fn with(profile: Profile, version: [u8; 2], wants: impl Fn(&str) -> bool) -> Box<Capabilities> {
    let kind = Kind { profile, version };
    Capabilities::new(kind, version, kind.glsl_version(), wants)
}

#[test]
fn an_enum_comes_with_its_version() {
    for (profile, before, version, value) in [
        (Compatibility, [1, 1], [1, 2], GL_TEXTURE_3D),
        (Compatibility, [1, 4], [1, 5], GL_ARRAY_BUFFER),
        (Compatibility, [2, 1], [3, 0], GL_MAJOR_VERSION),
        (Core, [3, 2], [3, 3], GL_TIME_ELAPSED),
        (Core, [4, 2], [4, 3], GL_COMPUTE_SHADER),
        (Core, [4, 5], [4, 6], GL_TEXTURE_MAX_ANISOTROPY),
        (Es, [2, 0], [3, 0], GL_TEXTURE_3D),
        (Es, [3, 1], [3, 2], GL_GEOMETRY_SHADER),
    ] {
        assert!(!bare(profile, before).has(value) && bare(profile, version).has(value), "{value:#x}");
    }
}

#[test]
fn the_core_profile_lacks_what_was_removed() {
    let (core, compatibility) = (bare(Core, [3, 3]), bare(Compatibility, [3, 3]));
    // GL_LIGHT0 has the value of GL_COLOR_BUFFER_BIT, which stays.
    for value in [GL_FOG, GL_ALPHA_TEST, GL_LUMINANCE, GL_MODELVIEW_MATRIX, GL_QUADS, GL_LIGHT0, GL_CLAMP] {
        assert!(compatibility.has(value) && !core.has(value), "{value:#x}");
        assert!(!bare(Core, [3, 0]).has(value), "{value:#x} in a forward-compatible context");
    }
    assert!(core.has(GL_CLIP_DISTANCE0), "it has the value of GL_CLIP_PLANE0, which was removed");
    assert!(!core.has(GL_STACK_OVERFLOW) && bare(Core, [4, 3]).has(GL_STACK_OVERFLOW));
}

#[test]
fn es_is_no_subset_of_the_core_profile() {
    let (es, core) = (bare(Es, [2, 0]), bare(Core, [3, 3]));
    assert!(es.has(GL_LUMINANCE) && es.has(GL_MAX_VARYING_VECTORS) && !core.has(GL_MAX_VARYING_VECTORS));
    assert!(!es.has(GL_TEXTURE_1D) && !es.has(GL_DOUBLE) && core.has(GL_TEXTURE_1D));
}

#[test]
fn an_extension_brings_its_enums_to_the_profiles_that_it_suits() {
    let with = |profile, version| {
        with(profile, version, |name| ["GL_NV_fog_distance", "GL_KHR_debug"].contains(&name))
    };
    let old = with(Compatibility, [1, 1]);
    assert_eq!(&*old.extension_string, c"GL_NV_fog_distance GL_KHR_debug ");
    assert!(old.has(GL_FOG_DISTANCE_MODE_NV) && old.has(GL_DEBUG_OUTPUT) && old.has(GL_DISPLAY_LIST));
    for modern in [with(Core, [3, 3]), with(Es, [2, 0])] {
        assert_eq!(&*modern.extension_string, c"GL_KHR_debug ");
        assert!(!modern.has(GL_FOG_DISTANCE_MODE_NV) && modern.has(GL_DEBUG_OUTPUT));
        assert!(!modern.has(GL_DISPLAY_LIST));
    }
    assert!(bare(Compatibility, [1, 1]).extension_string.is_empty());
}

#[test]
fn strings_have_the_specified_forms() {
    for (profile, version, start, glsl) in [
        (Compatibility, [2, 1], "2.1 ferrogl", c"1.20"),
        (Compatibility, [3, 1], "3.1 ferrogl", c"1.40"),
        (Core, [3, 2], "3.2 (Core Profile) ", c"1.50"),
        (Compatibility, [3, 3], "3.3 (Compatibility Profile) ", c"3.30"),
        (Core, [4, 6], "4.6 ", c"4.60"),
        (Es, [2, 0], "OpenGL ES 2.0 ", c"OpenGL ES GLSL ES 1.00"),
        (Es, [3, 2], "OpenGL ES 3.2 ", c"OpenGL ES GLSL ES 3.20"),
    ] {
        let capabilities = bare(profile, version);
        assert!(capabilities.version_string.to_bytes().starts_with(start.as_bytes()), "{start}");
        assert_eq!(&*capabilities.glsl_string, glsl);
    }
}

#[test]
fn a_request_gets_a_context_that_can_run_it() {
    let offered = [(Compatibility, [3, 0]), (Core, [3, 3]), (Es, [2, 0])];
    let offered = offered.map(|(profile, version)| Kind { profile, version });
    let choose = |profile, version, forward_compatible| {
        Request { profile, version, forward_compatible }
            .choose(&offered, None)
            .map(|row| offered[row].profile)
    };
    assert_eq!(Request::default().choose(&offered, None), Ok(0));
    assert_eq!(choose(Core, [2, 1], false), Ok(Compatibility), "below 3.2 the profile is ignored");
    assert_eq!(choose(Core, [3, 2], false), Ok(Core));
    assert_eq!(choose(Compatibility, [3, 0], true), Ok(Core));
    assert_eq!(choose(Es, [2, 0], false), Ok(Es));
    for version in [[1, 0], [1, 1], [3, 0]] {
        assert_eq!(choose(Es, version, false), Err(Refusal::NotOffered(Some([2, 0]))));
    }
    for (profile, version) in [(Compatibility, [3, 2]), (Core, [4, 0]), (Core, [4, 7]), (Core, [1000, 0])] {
        assert_eq!(choose(profile, version, false), Err(Refusal::NotOffered(Some([3, 3]))));
    }
    for version in [[0, 9], [1, 6], [2, 2], [3, 4], [-1, 0], [5, -1]] {
        assert_eq!(choose(Core, version, false), Err(Refusal::Undefined));
    }
    assert_eq!(choose(Core, [2, 1], true), Err(Refusal::Undefined));
}

#[test]
fn a_claim_is_a_version_that_exists_and_perhaps_a_profile() {
    for (text, profile) in [("3.3", None), ("3.3FC", Some(Core)), ("3.3COMPAT", Some(Compatibility))] {
        assert_eq!(Claim::parse(text), Some(Claim { version: Some([3, 3]), profile, glsl_version: None }));
    }
    for text in ["3", "3.4", "2.1FC", "3.3fc", "3.3.0", "330", "-3.3", "9.0", "3.\u{e9}"] {
        assert_eq!(Claim::parse(text), None, "{text}");
    }
}
