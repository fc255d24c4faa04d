//! Pixel and texture transfers under every storage mode, through memory of exactly the specified size.
#![no_main]

use ferrogl_fuzz::commands::{Caller, Family, families};
use ferrogl_fuzz::scene::{self, Context};
use ferrogl_fuzz::{gl::*, input::Input, pools::pool, trace};
use std::ffi::c_void;
use std::ops::Range;
use std::sync::LazyLock;

static STATE: LazyLock<Vec<Family>> = LazyLock::new(|| {
    families(
        "PixelTransferf|PixelZoom|PixelMapfv|WindowPos2f|ConvolutionParameteri|Histogram|Minmax|CopyPixels|\
         Copy*Tex*D|Copy*Table|CopyConv*D|BlitFramebuffer|BindFramebuffer|GenerateMipmap|Accum|ColorMask|Scissor",
    )
});
static POOLS: LazyLock<[Vec<i64>; 5]> =
    LazyLock::new(|| ["formats", "types", "internal", "imaging", "tables"].map(|name| pool("@", name)));

/// The storage modes and the format of one image (OpenGL 2.1, section 3.6.4).
#[derive(Debug)]
struct Transfer {
    format: GLenum,
    kind: GLenum,
    /// The row length, image height, skipped pixels, rows and images, alignment, byte swap and bit order.
    modes: [i32; 8],
    through_buffer: bool,
}

impl Transfer {
    fn new(input: &mut Input) -> Self {
        let mut modes =
            [70, 9, 20, 5, 3, 0, 1, 1].map(|most| if input.one_in(2) { input.up_to(most) } else { 0 });
        modes[5] = 1 << input.below(4);
        let [format, kind] = [0, 1].map(|pool| input.pick(&POOLS[pool]) as GLenum);
        Self { format, kind, modes, through_buffer: input.one_in(4) }
    }

    /// The bits of an element, and the elements of a pixel (tables 3.5, 3.6 and 3.8).
    fn elements(&self) -> (usize, usize) {
        let count = match self.format {
            GL_RGBA | GL_BGRA | GL_ABGR_EXT | GL_RGBA_INTEGER | GL_BGRA_INTEGER => 4,
            GL_RGB | GL_BGR | GL_RGB_INTEGER | GL_BGR_INTEGER => 3,
            GL_LUMINANCE_ALPHA | GL_RG | GL_LUMINANCE_ALPHA_INTEGER_EXT | GL_RG_INTEGER => 2,
            _ => 1,
        };
        match self.kind {
            GL_BITMAP => (1, 1),
            GL_BYTE | GL_UNSIGNED_BYTE => (8, count),
            GL_SHORT | GL_UNSIGNED_SHORT | GL_HALF_FLOAT => (16, count),
            GL_INT | GL_UNSIGNED_INT | GL_FLOAT => (32, count),
            GL_UNSIGNED_BYTE_3_3_2 | GL_UNSIGNED_BYTE_2_3_3_REV => (8, 1),
            GL_UNSIGNED_SHORT_4_4_4_4..=GL_UNSIGNED_SHORT_5_5_5_1 => (16, 1),
            GL_UNSIGNED_SHORT_5_6_5..=GL_UNSIGNED_SHORT_1_5_5_5_REV => (16, 1),
            GL_FLOAT_32_UNSIGNED_INT_24_8_REV => (32, 2),
            _ => (32, 1),
        }
    }

    /// The bytes of each row, by equations 3.12 to 3.14. A size of three sides obeys the modes for images.
    fn rows(&self, size: &[i32]) -> Vec<Range<usize>> {
        let [width, height, depth] = [0, 1, 2].map(|axis| *size.get(axis).unwrap_or(&1) as usize);
        let [length, image_height, pixels, rows, images, alignment, ..] =
            self.modes.map(|mode| mode as usize);
        let ((bits, count), length) = (self.elements(), if length > 0 { length } else { width });
        let stride = match bits / 8 {
            0 => alignment * length.div_ceil(8 * alignment),
            bytes if bytes >= alignment => bytes * count * length,
            bytes => alignment * (bytes * count * length).div_ceil(alignment),
        };
        let (images, image_height) = if size.len() == 3 {
            (images, if image_height > 0 { image_height } else { height })
        } else {
            (0, 0)
        };
        let row = |n: usize| {
            let start = ((images + n / height) * image_height + rows + n % height) * stride;
            start + pixels * count * bits / 8..start + ((pixels + width) * count * bits).div_ceil(8)
        };
        (0..height * depth).filter(|_| width > 0).map(row).collect()
    }

    /// Runs a command on `bytes`, in place or in a buffer object.
    fn run(&self, packs: bool, bytes: &mut [u8], command: impl FnOnce(*mut c_void)) {
        #[rustfmt::skip]
        const NAMES: [[GLenum; 8]; 2] = [
            [GL_UNPACK_ROW_LENGTH, GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS,
             GL_UNPACK_SKIP_IMAGES, GL_UNPACK_ALIGNMENT, GL_UNPACK_SWAP_BYTES, GL_UNPACK_LSB_FIRST],
            [GL_PACK_ROW_LENGTH, GL_PACK_IMAGE_HEIGHT, GL_PACK_SKIP_PIXELS, GL_PACK_SKIP_ROWS,
             GL_PACK_SKIP_IMAGES, GL_PACK_ALIGNMENT, GL_PACK_SWAP_BYTES, GL_PACK_LSB_FIRST],
        ];
        let target = if packs { GL_PIXEL_PACK_BUFFER } else { GL_PIXEL_UNPACK_BUFFER };
        let (length, pointer) = (bytes.len() as isize, bytes.as_mut_ptr().cast());
        unsafe {
            NAMES[packs as usize]
                .into_iter()
                .zip(self.modes)
                .for_each(|(name, mode)| glPixelStorei(name, mode));
            if !self.through_buffer {
                return command(pointer);
            }
            glBindBuffer(target, 9);
            glBufferData(target, length, pointer, GL_STREAM_COPY);
            command(std::ptr::null_mut());
            glGetBufferSubData(target, 0, length, pointer);
            glBindBuffer(target, 0);
        }
    }

    fn unpack(&self, input: &mut Input, size: &[i32], command: impl FnOnce(*mut c_void)) {
        // One byte more makes the address odd.
        let (skipped, length) = (input.below(2), self.rows(size).last().map_or(0, |row| row.end));
        self.run(false, &mut input.bytes(skipped + length)[skipped..], command);
    }

    /// Checks that only the bytes of the rows change.
    fn pack(&self, input: &mut Input, size: &[i32], command: impl FnOnce(*mut c_void)) {
        const UNTOUCHED: u8 = 0xA5;
        let (skipped, rows) = (input.below(2), self.rows(size));
        let mut memory = vec![UNTOUCHED; skipped + rows.last().map_or(0, |row| row.end)];
        unsafe { glPixelStorei(GL_PACK_INVERT_MESA, input.up_to(1)) };
        self.run(true, &mut memory[skipped..], command);
        rows.into_iter().for_each(|row| memory[skipped..][row].fill(UNTOUCHED));
        // Convolution may shrink the image that is read, which moves its rows.
        let convolves = scene::integer(GL_CONVOLUTION_2D) + scene::integer(GL_SEPARABLE_2D) > 0;
        assert!(convolves || memory.iter().all(|&byte| byte == UNTOUCHED), "a write between the rows");
    }
}

fn parameter(
    get: unsafe extern "system" fn(GLenum, GLenum, *mut GLint),
    target: GLenum,
    name: GLenum,
) -> i32 {
    let mut value = 0;
    unsafe { get(target, name, &mut value) };
    value
}

unsafe fn transfer(input: &mut Input) {
    let it @ Transfer { format, kind, .. } = Transfer::new(input);
    // Large images take other paths.
    let most = if input.one_in(32) { [200, 200, 1] } else { [70, 12, 4] };
    let [w, h, d] = most.map(|most| (1 + input.up_to(most)) % (most + 1));
    let [x, y, z] = [0; 3].map(|_| if input.one_in(2) { input.up_to(12) - 4 } else { 0 });
    let (level, border) = (input.one_in(8) as i32, input.one_in(8) as i32);
    let (internal, table) = (input.pick(&POOLS[2]) as GLenum, input.pick(&POOLS[4]) as GLenum);
    let table = input.pick(&[table, table, GL_TEXTURE_2D]);
    let flat = input.pick(&[
        GL_TEXTURE_2D,
        GL_TEXTURE_2D,
        GL_TEXTURE_RECTANGLE_ARB,
        GL_TEXTURE_CUBE_MAP_NEGATIVE_Y,
        GL_TEXTURE_1D_ARRAY,
    ]);
    let filter = |target| {
        [GL_CONVOLUTION_WIDTH, GL_CONVOLUTION_HEIGHT]
            .map(|name| parameter(glGetConvolutionParameteriv, target, name))
    };
    let (bits, command) = (Transfer { kind: GL_BITMAP, ..it }, input.below(22));
    let [line, volume] = [GL_TEXTURE_1D, input.pick(&[GL_TEXTURE_3D, GL_TEXTURE_2D_ARRAY])];
    trace!(
        "command {command}: {it:x?} {:?} at {:?}, level {level}, border {border}, {internal:#x} {flat:#x} {table:#x}",
        [w, h, d],
        [x, y, z]
    );
    unsafe {
        match command {
            0 => it.unpack(input, &[w, h], |p| glDrawPixels(w, h, format, kind, p)),
            1 => it.unpack(input, &[w], |p| {
                glTexImage1D(line, level, internal as _, w, border, format, kind, p)
            }),
            2 => it.unpack(input, &[w, h], |p| {
                glTexImage2D(flat, level, internal as _, w, h, border, format, kind, p)
            }),
            3 => it.unpack(input, &[w, h, d], |p| {
                glTexImage3D(volume, level, internal as _, w, h, d, border, format, kind, p)
            }),
            4 => it.unpack(input, &[w], |p| glTexSubImage1D(line, level, x, w, format, kind, p)),
            5 => it.unpack(input, &[w, h], |p| glTexSubImage2D(flat, level, x, y, w, h, format, kind, p)),
            6 => it.unpack(input, &[w, h, d], |p| {
                glTexSubImage3D(volume, level, x, y, z, w, h, d, format, kind, p)
            }),
            7 => bits.unpack(input, &[w, h], |p| glBitmap(w, h, x as f32, y as f32, 3.0, 1.0, p.cast())),
            8 => bits.unpack(input, &[32, 32], |p| glPolygonStipple(p.cast())),
            9 => it.unpack(input, &[h], |p| glColorTable(table, internal, h, format, kind, p)),
            10 => it.unpack(input, &[d], |p| glColorSubTable(table, x, d, format, kind, p)),
            11 => it.unpack(input, &[h], |p| {
                glConvolutionFilter1D(GL_CONVOLUTION_1D, internal, h, format, kind, p)
            }),
            12 => it.unpack(input, &[h, d], |p| {
                glConvolutionFilter2D(GL_CONVOLUTION_2D, internal, h, d, format, kind, p)
            }),
            13 => it.unpack(input, &[h.max(d)], |p| {
                glSeparableFilter2D(GL_SEPARABLE_2D, internal, h, d, format, kind, p, p)
            }),
            14 => it.pack(input, &[w, h], |p| glReadPixels(x, y, w, h, format, kind, p)),
            15 => {
                let (target, mut size) = (input.pick(&[flat, line, volume]), [0; 3]);
                for (side, name) in
                    size.iter_mut().zip([GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_DEPTH])
                {
                    glGetTexLevelParameteriv(target, level, name, side);
                }
                let size = &size[..if target == volume { 3 } else { 2 }];
                it.pack(input, size, |p| glGetTexImage(target, level, format, kind, p));
            }
            16 => bits.pack(input, &[32, 32], |p| glGetPolygonStipple(p.cast())),
            17 => {
                let width = parameter(glGetColorTableParameteriv, table, GL_COLOR_TABLE_WIDTH);
                it.pack(input, &[width], |p| glGetColorTable(table, format, kind, p));
            }
            18 => {
                let target = input.pick(&[GL_CONVOLUTION_1D, GL_CONVOLUTION_2D]);
                it.pack(input, &filter(target), |p| glGetConvolutionFilter(target, format, kind, p));
            }
            19 => {
                let [width, height] = filter(GL_SEPARABLE_2D);
                let it = Transfer { through_buffer: false, ..it };
                it.pack(input, &[width], |row| {
                    it.pack(&mut Input(&[]), &[height], |column| {
                        glGetSeparableFilter(GL_SEPARABLE_2D, format, kind, row, column, row)
                    })
                });
            }
            20 => {
                let width = parameter(glGetHistogramParameteriv, GL_HISTOGRAM, GL_HISTOGRAM_WIDTH);
                it.pack(input, &[width], |p| glGetHistogram(GL_HISTOGRAM, 1, format, kind, p));
            }
            _ => it.pack(input, &[2], |p| glGetMinmax(GL_MINMAX, 1, format, kind, p)),
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| unsafe {
    let input = &mut Input(bytes);
    let mut caller = Caller::new(input);
    let size = if input.one_in(16) { [150, 140] } else { [40, 20] };
    let _context = Context::new(input.one_in(8), size);
    glWindowPos2i(0, 0);
    while !input.is_empty() {
        match input.byte() {
            ..144 => transfer(input),
            144..160 => {
                glNewList(1, GL_COMPILE);
                transfer(input);
                glEndList();
                glCallList(1);
            }
            160..216 => caller.call(input, &STATE),
            216..248 => {
                let capability = input.pick(&POOLS[3]) as GLenum;
                let capability =
                    input.pick(&[capability, capability, GL_TEXTURE_2D, GL_SCISSOR_TEST, GL_BLEND]);
                trace!("glEnable({capability:#x})");
                glEnable(capability);
            }
            248..252 => scene::make_framebuffer(input),
            _ => scene::draw(input),
        }
    }
});
