//! The target's images, opened so that threads can load and store separate tiles at once.

use ferrogl_base::or_unwind;
use ferrogl_image::{Format, Image, Rect, SAMPLES, TILE, tile_counts, tile_rect};
use ferrogl_simd::{I32, Isa, LANES, Lanes, kernel, unrolled};

use crate::state::{Attachment, BUFFERS, DEPTH, STENCIL, Target};

/// A word for each pixel of a tile, in 4x4 blocks, sixteen to a row.
pub type Plane = [Lanes<u32>; 256];

/// A larger image will have left the cache before it is read, and an ordinary store would fetch each line first.
const MOST_CACHED_PIXELS: usize = 4 << 20;

/// An attachment's memory, from its first layer.
#[derive(Clone, Copy)]
struct Memory {
    pixels: *mut u8,
    cleared: *mut Option<u32>,
    format: Format,
    whole: Rect,
    stride: usize,
    layer_stride: usize,
    tiles: [usize; 2],
}

pub struct OpenTarget {
    memory: [Option<Memory>; BUFFERS],
    samples: usize,
}

// SAFETY: the memory is reached only through `of_tile`, whose caller keeps threads to separate tiles.
unsafe impl Sync for OpenTarget {}

/// Holds the target's images locked while `body` runs. An attachment is left out if it is too small.
pub fn with_surfaces(target: &Target, body: impl FnOnce(&OpenTarget)) {
    let samples = if target.multisampled { SAMPLES } else { 1 };
    // One order for all threads, in case two contexts share attachments.
    let mut images: Vec<&Image> = target.attachments().map(|attachment| &attachment.image).collect();
    images.sort_by_key(|image| image.address());
    images.dedup();
    let mut locks: Vec<_> = images.iter().map(|image| image.lock()).collect();
    let opened: Vec<Memory> = locks
        .iter_mut()
        .map(|contents| {
            let (pixels, cleared) = or_unwind(contents.open());
            Memory {
                format: pixels.format(),
                whole: Rect::new(0, 0, pixels.width(), pixels.height()),
                stride: pixels.stride(),
                layer_stride: pixels.layer_stride(),
                tiles: tile_counts(pixels.width(), pixels.height()),
                cleared: cleared.as_mut_ptr(),
                pixels: pixels.data_mut().as_mut_ptr(),
            }
        })
        .collect();
    let open = |Attachment { image, layer }: &Attachment| {
        let (memory, layer) =
            (opened[images.iter().position(|&other| other == image)?], *layer as usize * samples);
        let fits = memory.whole.contains(Rect::new(0, 0, target.width, target.height));
        let has_slices = image.samples() as usize == samples
            && layer / samples + target.layers as usize <= image.layers() as usize;
        (fits && has_slices).then(|| Memory {
            pixels: memory.pixels.wrapping_add(layer * memory.layer_stride * memory.format.bytes_per_pixel()),
            cleared: memory.cleared.wrapping_add(layer * memory.tiles[0] * memory.tiles[1]),
            ..memory
        })
    };
    let memory = std::array::from_fn(|buffer| match buffer {
        DEPTH => open(target.depth.as_ref()?),
        STENCIL => open(target.stencil.as_ref()?),
        _ => open(&target.color.get(buffer)?.as_ref()?.attachment),
    });
    body(&OpenTarget { memory, samples });
}

impl OpenTarget {
    /// # Safety
    /// The tile must be one of the target's, and no other thread may have it at the same time.
    pub unsafe fn of_tile(&self, [column, row, layer]: [usize; 3]) -> Surfaces<'_> {
        Surfaces { target: self, first_slice: layer * self.samples, rect: tile_rect(column, row) }
    }
}

/// One tile of every attachment.
pub struct Surfaces<'a> {
    target: &'a OpenTarget,
    first_slice: usize,
    pub rect: Rect,
}

impl Surfaces<'_> {
    #[inline(always)]
    pub fn get(&self, buffer: usize) -> Option<Surface<'_>> {
        let memory = self.target.memory[buffer].as_ref()?;
        Some(Surface {
            memory,
            first_slice: self.first_slice,
            rect: self.rect.intersect(memory.whole),
            samples: self.target.samples,
        })
    }
}

/// One tile of one attachment.
#[derive(Clone, Copy)]
pub struct Surface<'a> {
    memory: &'a Memory,
    first_slice: usize,
    /// As much of the tile as the image has.
    pub rect: Rect,
    pub samples: usize,
}

impl Surface<'_> {
    /// Planes for each sample.
    #[inline(always)]
    pub fn channels(self) -> usize {
        if self.memory.format == Format::RgbaF32 { 4 } else { 1 }
    }

    #[inline(always)]
    fn mark(self, sample: usize) -> *mut Option<u32> {
        let ([across, up], [column, row]) =
            (self.memory.tiles, [self.rect.left, self.rect.bottom].map(|at| at as usize / TILE));
        self.memory.cleared.wrapping_add(((self.first_slice + sample) * up + row) * across + column)
    }

    /// Stands for filling every sample with `value`, or takes back a clear that has been overwritten.
    #[inline(always)]
    pub fn set_cleared(self, value: Option<u32>) {
        for sample in 0..self.samples {
            // SAFETY: the image has this tile and layer, and the tile is this thread's.
            unsafe { self.mark(sample).write(value) };
        }
    }

    /// Calls `visit` for each 16x4 pixels, with their first block and their rows' addresses. Images are
    /// padded to such pieces.
    #[inline(always)]
    fn for_each_piece(self, sample: usize, mut visit: impl FnMut(usize, [*mut u8; 4])) {
        let (memory, size) = (*self.memory, self.memory.format.bytes_per_pixel());
        let corner = (self.first_slice + sample) * memory.layer_stride
            + self.rect.bottom as usize * memory.stride
            + self.rect.left as usize;
        for block_row in 0..(self.rect.height() as usize).div_ceil(4) {
            for piece in 0..(self.rect.width() as usize).div_ceil(LANES) {
                let first = corner + 4 * block_row * memory.stride + piece * LANES;
                let rows =
                    unrolled!(4, |row| memory.pixels.wrapping_add((first + row * memory.stride) * size));
                visit((block_row * 16 + piece * 4) & 0xFC, rows);
            }
        }
    }

    pub fn load<S: Isa>(self, sample: usize, planes: &mut [Plane]) {
        kernel!(S, {
            // SAFETY: as in `set_cleared`.
            if let Some(value) = unsafe { self.mark(sample).read() } {
                return fill::<S>(&mut planes[0], value);
            }
            let format = self.memory.format;
            self.for_each_piece(
                sample,
                #[inline(always)]
                |block, rows| {
                    // SAFETY: each row is sixteen pixels of the image, in this thread's tile.
                    unsafe {
                        if format == Format::RgbaF32 {
                            let rows = unrolled!(4, |row| I32::<S>::load_records::<u32>(&*rows[row].cast()));
                            unrolled!(4, |i| store_blocks(
                                unrolled!(4, |row| rows[row][i]),
                                &mut planes[i],
                                block
                            ));
                        } else if format == Format::Stencil8 {
                            let rows = unrolled!(4, |row| I32::<S>::widen::<u8>(&*rows[row].cast()));
                            store_blocks(rows, &mut planes[0], block);
                        } else {
                            let rows = unrolled!(4, |row| I32::<S>::load::<u32>(&*rows[row].cast()));
                            store_blocks(rows, &mut planes[0], block);
                        }
                    }
                },
            );
        })
    }

    pub fn store<S: Isa>(self, sample: usize, planes: &[Plane]) {
        kernel!(S, {
            let (format, is_large) = (self.memory.format, self.memory.layer_stride > MOST_CACHED_PIXELS);
            self.for_each_piece(
                sample,
                #[inline(always)]
                |block, rows| {
                    let first = load_rows::<S>(&planes[0], block);
                    // SAFETY: each row is sixteen pixels of the image, in this thread's tile, and aligned.
                    unsafe {
                        if format == Format::RgbaF32 {
                            let channels = unrolled!(4, |i| load_rows::<S>(&planes[i], block));
                            for (row, address) in rows.into_iter().enumerate() {
                                I32::store_records::<u32>(
                                    unrolled!(4, |i| channels[i][row]),
                                    &mut *address.cast(),
                                );
                            }
                        } else if format == Format::Stencil8 {
                            unrolled!(4, |row| first[row].store_bytes(&mut *rows[row].cast()));
                        } else if is_large {
                            unrolled!(4, |row| first[row].stream(rows[row].cast()));
                        } else {
                            unrolled!(4, |row| first[row].store::<u32>(&mut *rows[row].cast()));
                        }
                    }
                },
            );
            if is_large {
                S::end_streaming();
            }
        })
    }
}

#[inline(always)]
pub fn fill<S: Isa>(plane: &mut Plane, value: u32) {
    for block in plane {
        I32::<S>::splat(value as i32).store(block);
    }
}

#[inline(always)]
fn store_blocks<S: Isa>(rows: [I32<S>; 4], plane: &mut Plane, first: usize) {
    let blocks = I32::transpose_quarters(rows);
    unrolled!(4, |i| blocks[i].store(&mut plane[first + i]));
}

#[inline(always)]
fn load_rows<S: Isa>(plane: &Plane, first: usize) -> [I32<S>; 4] {
    I32::transpose_quarters(unrolled!(4, |i| I32::load(&plane[first + i])))
}
