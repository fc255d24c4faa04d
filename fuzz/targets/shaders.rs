//! GLSL and ARB assembly text, through compiling, linking, querying and drawing.
#![no_main]

use ferrogl_fuzz::scene::{self, Context};
use ferrogl_fuzz::{gl::*, input::Input};
use std::ptr::null_mut;

/// Gives each uniform values, by trying every command that could suit it.
unsafe fn set_uniforms(program: GLuint, input: &mut Input) {
    let mut count = 0;
    unsafe { glGetProgramiv(program, GL_ACTIVE_UNIFORMS, &mut count) };
    for index in 0..count.min(32) {
        let (mut name, mut size, mut kind) = ([0; 64], 0, 0);
        let floats = [0; 32].map(|_| input.float() as f32);
        unsafe {
            glGetActiveUniform(
                program,
                index as GLuint,
                64,
                null_mut(),
                &mut size,
                &mut kind,
                name.as_mut_ptr(),
            );
            let (location, size) = (glGetUniformLocation(program, name.as_ptr()), size.min(2));
            match kind {
                // A unit for each type of sampler.
                GL_SAMPLER_1D..=GL_SAMPLER_2D_RECT_SHADOW_ARB => {
                    glUniform1i(location, (kind - GL_SAMPLER_1D) as i32)
                }
                GL_INT => glUniform1i(location, floats[0] as i32),
                GL_FLOAT_MAT3 => glUniformMatrix3fv(location, size, 1, floats.as_ptr()),
                _ => {
                    for set in [glUniform1fv, glUniform2fv, glUniform3fv, glUniform4fv] {
                        set(location, size, floats.as_ptr());
                    }
                }
            }
            glGetUniformfv(program, location, [0.0; 16].as_mut_ptr());
        }
    }
}

libfuzzer_sys::fuzz_target!(|text: &[u8]| unsafe {
    let _context = Context::new(false, [6, 5]);
    let Some(program) = scene::load_stages(text) else { return };
    // The text chooses the values too.
    let choices: Vec<u8> =
        text.iter().rev().take(512).map(|byte| byte.wrapping_mul(text.len() as u8)).collect();
    let input = &mut Input(&choices);
    scene::make_textures(input);
    for unit in GL_TEXTURE1..=GL_TEXTURE7 {
        glActiveTexture(unit);
        glBindTexture(GL_TEXTURE_2D, 1);
        glBindTexture(GL_TEXTURE_3D, 3);
        glBindTexture(GL_TEXTURE_CUBE_MAP, 4);
    }
    glUseProgram(program);
    set_uniforms(program, input);
    glValidateProgram(program);
    glRasterPos2f(0.0, 0.0);
    glRectf(-1.0, -1.0, 1.0, 1.0);
    scene::draw(input);
});

// Changing bytes seldom keeps a shader valid, so most mutations move whole words or statements.
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let choices = u64::from(seed).wrapping_mul(0x9E37_79B9_7F4A_7C15).to_be_bytes();
    let (input, text) = (&mut Input(&choices), &data[..size]);
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let mut pieces: Vec<&[u8]> = match input.below(4) {
        _ if size == 0 => return libfuzzer_sys::fuzzer_mutate(data, size, most),
        0 => text.split_inclusive(|byte| b";\n".contains(byte)).collect(),
        1 => text.chunk_by(|a, b| is_word(a) && is_word(b)).collect(),
        _ => return libfuzzer_sys::fuzzer_mutate(data, size, most),
    };
    let place = input.below(pieces.len());
    let others = pieces.iter().cycle().skip(input.below(pieces.len()));
    let other =
        others.copied().find(|other| is_word(&other[0]) == is_word(&pieces[place][0])).unwrap_or_default();
    match input.below(4) {
        0 => pieces.insert(place, other),
        1 => _ = pieces.remove(place),
        _ => pieces[place] = other,
    }
    let text = pieces.concat();
    let size = text.len().min(most);
    data[..size].copy_from_slice(&text[..size]);
    size
});
