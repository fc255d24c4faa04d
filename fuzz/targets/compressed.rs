//! Decoding, encoding and editing S3TC, RGTC and ETC2 images. Blocks must read back as they were given.
#![no_main]

use ferrogl_fuzz::scene::{self, Context};
use ferrogl_fuzz::{gl::*, input::Input, pools::pool, trace};
use std::sync::LazyLock;

const TARGET: GLenum = GL_TEXTURE_2D;
static FORMATS: LazyLock<Vec<i64>> = LazyLock::new(|| pool("@", "compressed"));

fn block_bytes(format: GLenum) -> usize {
    match format {
        GL_COMPRESSED_RGB_S3TC_DXT1_EXT | GL_COMPRESSED_RGBA_S3TC_DXT1_EXT => 8,
        GL_COMPRESSED_SRGB_S3TC_DXT1_EXT | GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT => 8,
        GL_COMPRESSED_RED_RGTC1 | GL_COMPRESSED_SIGNED_RED_RGTC1 => 8,
        GL_COMPRESSED_R11_EAC | GL_COMPRESSED_SIGNED_R11_EAC => 8,
        GL_COMPRESSED_RGB8_ETC2..=GL_COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2 => 8,
        _ => 16,
    }
}

fn image_bytes(format: GLenum, width: i32, height: i32) -> usize {
    (width as usize).div_ceil(4) * (height as usize).div_ceil(4) * block_bytes(format)
}

/// The blocks of a level, after reading its texels too.
fn read_back(format: GLenum, level: GLint) -> Vec<u8> {
    let [mut width, mut height] = [0; 2];
    unsafe {
        glGetTexLevelParameteriv(TARGET, level, GL_TEXTURE_WIDTH, &mut width);
        glGetTexLevelParameteriv(TARGET, level, GL_TEXTURE_HEIGHT, &mut height);
        let mut texels = vec![0u32; (width * height) as usize];
        glGetTexImage(TARGET, level, GL_RGBA, GL_UNSIGNED_BYTE, texels.as_mut_ptr().cast());
        let mut blocks = vec![0; image_bytes(format, width, height)];
        glGetCompressedTexImage(TARGET, level, blocks.as_mut_ptr().cast());
        blocks
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| unsafe {
    let input = &mut Input(bytes);
    let _context = Context::new(false, [16, 16]);
    let format = input.pick(&FORMATS) as GLenum;
    glEnable(TARGET);
    while !input.is_empty() {
        let [x, y, w, h] = [4, 4, 9, 9].map(|most| 4 * input.up_to(most) + input.pick(&[0, 0, 0, 1, 2, 3]));
        let (level, command) = (input.pick(&[0, 0, 0, 1, 2]), input.below(9));
        let (length, texels) = (image_bytes(format, w, h), input.bytes((4 * w * h) as usize));
        // Now and then the length is wrong.
        let blocks = input.bytes(if command < 2 && x == 3 { y as usize } else { length });
        let (given, data, texels) = (blocks.len() as i32, blocks.as_ptr().cast(), texels.as_ptr().cast());
        trace!("command {command}: {format:#x}, {w} by {h} at {x}, {y} of level {level}, {given} bytes");
        glGetError();
        match command {
            0 => {
                glCompressedTexImage2D(TARGET, level, format, w, h, 0, given, data);
                assert_eq!(glGetError() == GL_NO_ERROR, blocks.len() == length);
                assert!(blocks.len() != length || read_back(format, level) == blocks);
            }
            1 => glCompressedTexSubImage2D(TARGET, level, x, y, w, h, format, given, data),
            2 => glTexImage2D(TARGET, level, format as _, w, h, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels),
            3 => glTexSubImage2D(TARGET, level, x, y, w, h, GL_RGBA, GL_UNSIGNED_BYTE, texels),
            4 => glCopyTexImage2D(TARGET, level, format, x - 9, y - 9, w, h, 0),
            5 => glCopyTexSubImage2D(TARGET, level, x, y, input.up_to(20) - 9, input.up_to(20) - 9, w, h),
            6 => glGenerateMipmap(TARGET),
            7 => scene::draw(input),
            _ => _ = read_back(format, level),
        }
    }
});
