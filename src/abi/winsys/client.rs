//! What the window systems do by issuing GL commands, as their specifications describe it.

use crate::abi::entry_points::*;
use crate::gl::{self, GLenum};
use crate::platform::Glyph;

/// Runs `commands` with the initial unpack state, and puts the program's back.
fn with_plain_unpacking(commands: impl FnOnce()) {
    const INITIAL: [(GLenum, i32); 6] = [
        (gl::GL_UNPACK_SWAP_BYTES, 0),
        (gl::GL_UNPACK_LSB_FIRST, 0),
        (gl::GL_UNPACK_ROW_LENGTH, 0),
        (gl::GL_UNPACK_SKIP_ROWS, 0),
        (gl::GL_UNPACK_SKIP_PIXELS, 0),
        (gl::GL_UNPACK_ALIGNMENT, 4),
    ];
    // SAFETY: each of these queries writes one value, and the other commands take no pointers.
    unsafe {
        let get = |name| {
            let mut value = 0;
            glGetIntegerv(name, &mut value);
            value
        };
        let apply = |settings: [(GLenum, i32); 6], buffer: i32| {
            settings.into_iter().for_each(|(name, value)| glPixelStorei(name, value));
            glBindBuffer(gl::GL_PIXEL_UNPACK_BUFFER, buffer as u32);
        };
        let (settings, buffer) =
            (INITIAL.map(|(name, _)| (name, get(name))), get(gl::GL_PIXEL_UNPACK_BUFFER_BINDING));
        apply(INITIAL, 0);
        commands();
        apply(settings, buffer);
    }
}

/// Makes a display list of each glyph, and an empty one for each that is missing.
pub fn define_glyph_lists(base: u32, glyphs: &[Option<Glyph>]) {
    with_plain_unpacking(|| {
        for (glyph, offset) in glyphs.iter().zip(0..) {
            // SAFETY: a glyph's bits are packed for its size and the initial unpack state.
            unsafe {
                glNewList(base.wrapping_add(offset), gl::GL_COMPILE);
                if let Some(Glyph { size, origin, advance, bits }) = glyph {
                    glBitmap(size.0, size.1, origin.0, origin.1, *advance, 0.0, bits.as_ptr());
                }
                glEndList();
            }
        }
    });
}

/// Gives the bound 2D texture these `0xAARRGGBB` pixels, bottom row first.
#[cfg(unix)]
pub fn define_texture(image: &crate::platform::egl::surfaces::TextureImage) {
    let internal_format = if image.has_alpha { gl::GL_RGBA8 } else { gl::GL_RGB8 } as i32;
    let (width, height, pixels) = (image.size.0 as i32, image.size.1 as i32, image.pixels.as_ptr().cast());
    // SAFETY: there is a pixel for each of width times height.
    with_plain_unpacking(|| unsafe {
        glTexImage2D(
            gl::GL_TEXTURE_2D,
            0,
            internal_format,
            width,
            height,
            0,
            gl::GL_BGRA,
            gl::GL_UNSIGNED_INT_8_8_8_8_REV,
            pixels,
        );
    });
}
