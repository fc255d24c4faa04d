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

/// Makes a display list of a character's lines or solid, which then moves on to the next character's place.
#[cfg(windows)]
pub fn define_outline_list(
    list: u32,
    outline: &crate::platform::wgl::font::Outline,
    depth: f32,
    is_solid: bool,
) {
    let edges =
        || outline.contours.iter().flat_map(|contour| contour.iter().zip(contour.iter().cycle().skip(1)));
    // SAFETY: none of these commands takes a pointer.
    unsafe {
        let vertex = |&[x, y]: &[f32; 2], z| glVertex3f(x, y, z);
        glNewList(list, gl::GL_COMPILE);
        glBegin(if is_solid { gl::GL_TRIANGLES } else { gl::GL_LINES });
        if is_solid {
            glNormal3f(0.0, 0.0, 1.0);
            outline.triangles.iter().flatten().for_each(|corner| vertex(corner, 0.0));
        } else {
            edges().flat_map(|(from, to)| [from, to]).for_each(|end| vertex(end, 0.0));
        }
        if is_solid && depth > 0.0 {
            glNormal3f(0.0, 0.0, -1.0);
            outline.triangles.iter().flatten().rev().for_each(|corner| vertex(corner, -depth));
            for (from, to) in edges().filter(|(from, to)| from != to) {
                let outward = glam::vec2(from[1] - to[1], to[0] - from[0]).normalize_or_zero();
                glNormal3f(outward.x, outward.y, 0.0);
                let corners =
                    [(from, 0.0), (to, 0.0), (to, -depth), (from, 0.0), (to, -depth), (from, -depth)];
                corners.into_iter().for_each(|(corner, z)| vertex(corner, z));
            }
        } else if depth > 0.0 {
            let ends =
                edges().flat_map(|(from, to)| [(from, 0.0), (from, -depth), (from, -depth), (to, -depth)]);
            ends.for_each(|(end, z)| vertex(end, z));
        }
        glEnd();
        glTranslatef(outline.metrics.gmfCellIncX, outline.metrics.gmfCellIncY, 0.0);
        glEndList();
    }
}
