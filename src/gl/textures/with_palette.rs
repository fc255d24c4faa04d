//! Images that come with their palette and their mipmaps (OES_compressed_paletted_texture). They are stored expanded.

use super::specify::Specification;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_value};
use crate::gl::transfer::{ClientImage, image_size};
use crate::gl::types::*;
use ferrogl_image::{Components, Encoding, PixelFormat, Store, zeroed_vec};

/// The format, type and bytes of a palette's entry, in the order of the formats' names.
const ENTRIES: [(GLenum, GLenum, usize); 5] = [
    (GL_RGB, GL_UNSIGNED_BYTE, 3),
    (GL_RGBA, GL_UNSIGNED_BYTE, 4),
    (GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 2),
    (GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, 2),
    (GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, 2),
];

impl Context {
    pub(super) fn comes_with_palette(&self, name: GLenum) -> bool {
        matches!(name, GL_PALETTE4_RGB8_OES..=GL_PALETTE8_RGB5_A1_OES) && self.capabilities.has(name)
    }

    /// The level is the last one that is given, negated.
    pub(super) fn tex_image_with_palette(
        &mut self,
        given: Specification,
        (name, border): (GLenum, GLint),
        length: GLsizei,
        data: &ClientImage,
    ) -> GlResult {
        let (number, [width, height, _]) = ((name - GL_PALETTE4_RGB8_OES) as usize, image_size(given.size)?);
        let ((format, kind, entry_bytes), bits) =
            (ENTRIES[number % ENTRIES.len()], 4 << (number / ENTRIES.len()));
        let last = given.level.unsigned_abs();
        if given.level > 0 || last > (width | height | 1).ilog2() {
            return Err(invalid_value!("level {} does not count this image's mipmaps, negated", given.level));
        }
        let size_of = |level: u32| [width, height].map(|side| (side >> level).max(side.min(1)));
        let texels = |level| size_of(level).into_iter().map(u64::from).product::<u64>();
        let bytes = |level| texels(level).div_ceil(8 / bits);
        let expected = (0..=last).map(bytes).sum::<u64>() + ((entry_bytes as u64) << bits);
        if u64::try_from(length) != Ok(expected) {
            return Err(invalid_value!("imageSize is {length}, but such an image has {expected} bytes"));
        }
        let as_bytes = PixelFormat::new(Components::Red, Encoding::U8);
        let all = self.unpack(data, as_bytes, [length as u32, 1, 1], &Store::TIGHT)?;
        let mut parts = all.as_ref().map(|all| all.view().bytes.split_at(entry_bytes << bits));
        for level in 0..=last {
            let mut image = ClientImage::tight(format, kind, None);
            if let Some((palette, indices)) = &mut parts {
                let mut expanded: Vec<u8> = zeroed_vec((texels(level) as usize).saturating_mul(entry_bytes))?;
                for (place, texel) in expanded.chunks_exact_mut(entry_bytes).enumerate() {
                    let index =
                        if bits == 8 { indices[place] } else { indices[place / 2] << (place % 2 * 4) >> 4 };
                    texel.copy_from_slice(&palette[usize::from(index) * entry_bytes..][..entry_bytes]);
                }
                *indices = &indices[bytes(level) as usize..];
                image = ClientImage::tight(format, kind, Some(expanded));
            }
            let [width, height] = size_of(level).map(|side| side as GLsizei);
            let specification = Specification { level: level as GLint, size: [width, height, 1], ..given };
            self.tex_image(specification, format as GLint, border, &image)?;
        }
        Ok(())
    }
}
