//! The entry points on kinds of context that no window system need offer.

use super::current;
use super::entry_points::*;
use crate::gl::Profile::{Compatibility, Core, Es};
use crate::gl::capabilities::{Capabilities, Kind, Profile};
use crate::gl::types::*;
use crate::gl::{Context, ContextOptions};
use std::ptr::{null, null_mut};
use std::sync::Arc;

/// The error that some calls raise on a new context without extensions.
fn error(profile: Profile, version: [u8; 2], calls: impl FnOnce()) -> GLenum {
    let capabilities = Box::leak(Capabilities::without_extensions(Kind { profile, version }));
    let mut context = Context::new(Arc::default(), capabilities, ContextOptions::default());
    // SAFETY: the context is this thread's, and stops being current before it is dropped.
    unsafe {
        current::set(&raw mut *context);
        calls();
        let error = glGetError();
        current::set(null_mut());
        error
    }
}

/// For each row, whether OpenGL 1.1, 2.1, 3.3 core and ES 2.0 accept the call. The others raise `$error`.
macro_rules! accepted {
    ($error:expr; $($expected:expr => $call:expr;)*) => {$(
        let kinds = [(Compatibility, [1, 1]), (Compatibility, [2, 1]), (Core, [3, 3]), (Es, [2, 0])];
        // SAFETY: every pointer is null or has room for the result.
        let errors = kinds.map(|(profile, version)| error(profile, version, || unsafe { _ = $call }));
        assert_eq!(errors, $expected.map(|is_accepted| if is_accepted == 1 { GL_NO_ERROR } else { $error }), stringify!($call));
    )*};
}

#[test]
fn a_command_that_the_context_lacks_is_refused() {
    accepted! { GL_INVALID_OPERATION;
        [1, 1, 1, 1] => glClearColor(0.0, 0.0, 0.0, 0.0);
        [1, 1, 0, 0] => glColor3f(0.0, 0.0, 0.0);
        [1, 1, 0, 0] => glGenLists(1);
        [1, 1, 1, 0] => glClearDepth(0.5);
        [0, 1, 1, 1] => glActiveTexture(GL_TEXTURE0);
        [0, 1, 1, 1] => glVertexAttrib1f(1, 0.0);
        [0, 0, 1, 1] => glBindFramebuffer(GL_FRAMEBUFFER, 0);
        [0, 0, 1, 0] => glBindVertexArray(0);
    }
    // SAFETY: it takes no pointer.
    let begin = || unsafe { glBegin(GL_TRIANGLES) };
    assert_eq!([error(Core, [3, 3], begin), error(Es, [2, 0], begin)], [GL_INVALID_OPERATION; 2]);
    // With no window to draw into, a context that has the command gets as far as the framebuffer.
    assert_eq!(error(Compatibility, [3, 3], begin), GL_INVALID_FRAMEBUFFER_OPERATION);
}

#[test]
fn a_command_that_the_context_lacks_is_not_compiled_either() {
    // SAFETY: they take no pointers.
    let calls = || unsafe {
        glNewList(1, GL_COMPILE);
        glFogCoordf(1.0);
        glEndList();
    };
    assert_eq!(error(Compatibility, [1, 3], calls), GL_INVALID_OPERATION);
    assert_eq!(error(Compatibility, [1, 4], calls), GL_NO_ERROR);
}

#[test]
fn an_enable_that_the_context_lacks_is_refused() {
    accepted! { GL_INVALID_ENUM;
        [1, 1, 1, 1] => glEnable(GL_BLEND);
        [1, 1, 0, 0] => glEnable(GL_LIGHT0);
        [1, 1, 0, 0] => glIsEnabled(GL_FOG);
        [1, 1, 0, 0] => glEnable(GL_TEXTURE_2D);
        [1, 1, 0, 0] => glGetBooleanv(GL_TEXTURE_2D, &mut 0);
        [1, 1, 1, 0] => glDisable(GL_LINE_SMOOTH);
        [0, 1, 1, 0] => glEnable(GL_MULTISAMPLE);
        [0, 0, 1, 0] => glEnable(GL_DEPTH_CLAMP);
    }
}

#[test]
fn a_query_that_the_context_lacks_is_refused() {
    accepted! { GL_INVALID_ENUM;
        [1, 1, 1, 1] => glGetIntegerv(GL_MAX_TEXTURE_SIZE, &mut 0);
        [1, 1, 0, 0] => glGetIntegerv(GL_MAX_LIGHTS, &mut 0);
        [1, 1, 0, 1] => glGetIntegerv(GL_RED_BITS, &mut 0);
        [0, 1, 1, 0] => glGetIntegerv(GL_MAX_3D_TEXTURE_SIZE, &mut 0);
        [0, 1, 1, 1] => glGetString(GL_SHADING_LANGUAGE_VERSION);
        [0, 0, 1, 0] => glGetIntegerv(GL_MAX_SAMPLES, &mut 0);
    }
}

#[test]
fn a_target_mode_or_format_that_the_context_lacks_is_refused() {
    accepted! { GL_INVALID_ENUM;
        [1, 1, 0, 0] => glHint(GL_FOG_HINT, GL_NICEST);
        [1, 1, 1, 0] => glBindTexture(GL_TEXTURE_1D, 0);
        [0, 0, 1, 0] => glBindTexture(GL_TEXTURE_RECTANGLE_ARB, 0);
    }
    // SAFETY: every pointer is null or has room for the result.
    unsafe {
        assert_eq!(error(Es, [2, 0], || glBindBuffer(GL_PIXEL_PACK_BUFFER, 0)), GL_INVALID_ENUM);
        assert_eq!(error(Es, [3, 0], || glBindBuffer(GL_PIXEL_PACK_BUFFER, 0)), GL_NO_ERROR);
        assert_eq!(error(Core, [3, 3], || glDrawArrays(GL_QUADS, 0, 0)), GL_INVALID_ENUM);
        let doubles = || glVertexAttribPointer(0, 4, GL_DOUBLE, 0, 0, null());
        let in_an_array_object = || {
            let mut name = 0;
            glGenVertexArrays(1, &mut name);
            glBindVertexArray(name);
            doubles();
        };
        assert_eq!(error(Es, [2, 0], doubles), GL_INVALID_ENUM);
        assert_eq!(error(Core, [3, 3], in_an_array_object), GL_NO_ERROR);
        assert_eq!(error(Core, [3, 3], doubles), GL_INVALID_OPERATION);
    }
}
