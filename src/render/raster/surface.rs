//! The target's images, opened so that threads can load and store separate tiles at once.

use ferrogl_base::or_unwind;
use ferrogl_image::{Image, Mark, Rect, SAMPLES, Size, TILE, Texel, tile_counts, tile_rect, with_size};
use ferrogl_simd::{I32, Isa, LANES, Lanes, kernel, unrolled};

use crate::state::{Attachment, BUFFERS, DEPTH, Layers, STENCIL, Target};

/// One word of each pixel of a tile, in 4x4 blocks, sixteen to a row.
pub type Plane = [Lanes<u32>; 256];

/// A larger image will have left the cache before it is read, and an ordinary store would fetch each line first.
const MOST_CACHED_BYTES: usize = 16 << 20;

/// An attachment's memory, from its first layer.
#[derive(Clone, Copy)]
struct Memory {
    pixels: *mut u8,
    /// Null if its layers are rows, which share tiles.
    cleared: *mut Mark,
    size: Size,
    whole: Rect,
    stride: usize,
    layer_stride: usize,
    tiles: [usize; 2],
    /// One for each sample of each layer.
    slices: usize,
}

impl Memory {
    /// From a later slice on.
    fn skip(self, slices: usize) -> Self {
        let marks = if self.cleared.is_null() { 0 } else { slices * self.tiles[0] * self.tiles[1] };
        Self {
            pixels: self.pixels.wrapping_add(slices * self.layer_stride * self.size.bytes()),
            cleared: self.cleared.wrapping_add(marks),
            slices: self.slices.saturating_sub(slices),
            ..self
        }
    }

    /// With each row as a layer. All four rows of a piece are then that one.
    fn of_rows(self) -> Self {
        Self {
            cleared: std::ptr::null_mut(),
            whole: Rect::new(0, 0, self.whole.width(), 1),
            stride: 0,
            layer_stride: self.stride,
            slices: self.whole.height() as usize,
            ..self
        }
    }
}

pub struct OpenTarget {
    /// For each layer if an attachment has an image for each, or else one for all layers.
    memory: Vec<[Option<Memory>; BUFFERS]>,
    samples: usize,
}

// SAFETY: the memory is reached only through `of_tile`, whose caller keeps threads to separate tiles.
unsafe impl Sync for OpenTarget {}

/// Holds the target's images locked while `body` runs. An attachment is left out if it is too small.
/// It may draw into the rows of `rect`.
pub fn with_surfaces(target: &Target, rect: Rect, body: impl FnOnce(&mut OpenTarget)) {
    let samples = if target.multisampled { SAMPLES } else { 1 };
    // One order for all threads, in case two contexts share attachments.
    let mut images: Vec<&Image> = target.attachments().map(|attachment| &attachment.image).collect();
    images.sort_by_key(|image| image.address());
    images.dedup();
    let has_rows = target.attachments().any(|attachment| attachment.layers == Layers::Rows);
    let rect = if has_rows { Rect::EVERYTHING } else { rect };
    let mut locks: Vec<_> = images.iter().map(|image| image.lock()).collect();
    let opened: Vec<Memory> = locks
        .iter_mut()
        .map(|contents| {
            let (pixels, cleared) = or_unwind(contents.open(rect));
            Memory {
                size: pixels.format().size(),
                whole: Rect::new(0, 0, pixels.width(), pixels.height()),
                stride: pixels.stride(),
                layer_stride: pixels.layer_stride(),
                tiles: tile_counts(pixels.width(), pixels.height()),
                slices: pixels.layers() as usize,
                cleared: cleared.as_mut_ptr(),
                pixels: pixels.data_mut().as_mut_ptr(),
            }
        })
        .collect();
    let open = |attachment: &Attachment, layer: usize| {
        let (Attachment { image, layer: first, layers }, layer) = match &attachment.layers {
            Layers::Faces(faces) => (faces.get(layer)?, 0),
            _ => (attachment, layer),
        };
        let memory = opened[images.iter().position(|&other| other == image)?];
        let memory = if *layers == Layers::Rows { memory.of_rows() } else { memory };
        let fits = memory.whole.contains(Rect::new(0, 0, target.width, target.height));
        (fits && image.samples() as usize == samples)
            .then(|| memory.skip((*first as usize + layer) * samples))
    };
    let attachments: [_; BUFFERS] = std::array::from_fn(|buffer| match buffer {
        DEPTH => target.depth.as_ref(),
        STENCIL => target.stencil.as_ref(),
        _ => Some(&target.color.get(buffer)?.as_ref()?.attachment),
    });
    let has_faces =
        attachments.iter().flatten().any(|attachment| matches!(attachment.layers, Layers::Faces(_)));
    let layers = 0..if has_faces { target.layers as usize } else { 1 };
    let memory = layers.map(|layer| attachments.map(|attachment| open(attachment?, layer))).collect();
    body(&mut OpenTarget { memory, samples });
}

impl OpenTarget {
    /// Whether a buffer's image is no larger than the target, and has marks.
    pub fn can_note_clear(&self, buffer: usize, target: Rect) -> bool {
        self.memory[0][buffer].is_some_and(|memory| {
            memory.whole == target && !memory.cleared.is_null() && memory.slices >= self.samples
        })
    }

    /// Stands for filling the first layer of such a buffer with `value`.
    pub fn note_clear(&mut self, buffer: usize, value: Texel) {
        let Some(memory) = self.memory[0][buffer].filter(|memory| self.can_note_clear(buffer, memory.whole))
        else {
            return;
        };
        // SAFETY: the image has these tiles and samples, and no thread has any of them.
        let marks = unsafe {
            std::slice::from_raw_parts_mut(memory.cleared, self.samples * memory.tiles[0] * memory.tiles[1])
        };
        marks.iter_mut().for_each(|mark| mark.clear_to(value));
    }

    /// # Safety
    /// The tile must be one of the target's, and no other thread may have it at the same time.
    pub unsafe fn of_tile(&self, [column, row, layer]: [usize; 3]) -> Surfaces<'_> {
        let (memory, layer) = self.memory.get(layer).map_or((&self.memory[0], layer), |own| (own, 0));
        Surfaces {
            memory,
            samples: self.samples,
            first_slice: layer * self.samples,
            rect: tile_rect(column, row),
        }
    }
}

/// One tile of every attachment.
pub struct Surfaces<'a> {
    memory: &'a [Option<Memory>; BUFFERS],
    samples: usize,
    first_slice: usize,
    pub rect: Rect,
}

impl Surfaces<'_> {
    #[inline(always)]
    pub fn get(&self, buffer: usize) -> Option<Surface<'_>> {
        let memory = self.memory[buffer].as_ref().filter(|memory| self.first_slice < memory.slices)?;
        Some(Surface {
            memory,
            first_slice: self.first_slice,
            rect: self.rect.intersect(memory.whole),
            samples: self.samples,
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
    pub fn words(self) -> usize {
        self.memory.size.words()
    }

    #[inline(always)]
    pub fn can_note_clear(self) -> bool {
        !self.memory.cleared.is_null()
    }

    #[inline(always)]
    fn mark(self, sample: usize) -> *mut Mark {
        let ([across, up], [column, row]) =
            (self.memory.tiles, [self.rect.left, self.rect.bottom].map(|at| at as usize / TILE));
        self.memory.cleared.wrapping_add(((self.first_slice + sample) * up + row) * across + column)
    }

    /// Stands for filling every sample with `value`, or takes back a clear that has been overwritten.
    #[inline(always)]
    pub fn set_cleared(self, value: Option<Texel>) {
        for sample in (0..self.samples).filter(|_| self.can_note_clear()) {
            // SAFETY: the image has this tile and layer, and the tile is this thread's.
            let mark = unsafe { &mut *self.mark(sample) };
            match value {
                Some(value) => mark.clear_to(value),
                None => *mark = Mark::Drawn,
            }
        }
    }

    /// Calls `visit` for each 16x4 pixels, with their first block and their rows' addresses. Images are
    /// padded to such pieces.
    #[inline(always)]
    fn for_each_piece(self, sample: usize, mut visit: impl FnMut(usize, [*mut u8; 4])) {
        let (memory, size) = (*self.memory, self.memory.size.bytes());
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

    /// Returns whether it read the memory.
    pub fn load<S: Isa>(self, sample: usize, planes: &mut [Plane]) -> bool {
        // SAFETY: as in `set_cleared`.
        let known = self.can_note_clear().then(|| unsafe { self.mark(sample).read() }).and_then(Mark::value);
        match known {
            Some(value) => kernel!(S, fill::<S>(planes, value)),
            None => with_size!(self.memory.size, N => self.load_sized::<S, N>(sample, planes)),
        }
        known.is_none()
    }

    fn load_sized<S: Isa, const BYTES: usize>(self, sample: usize, planes: &mut [Plane]) {
        kernel!(S, {
            let size = Size::holding(BYTES);
            self.for_each_piece(
                sample,
                #[inline(always)]
                |block, rows| {
                    // SAFETY: each row is sixteen pixels of the image, in this thread's tile.
                    let rows = unrolled!(4, |row| size
                        .load::<S>(unsafe { std::slice::from_raw_parts(rows[row], LANES * BYTES) }));
                    unrolled!(4, |word| if word < size.words() {
                        store_blocks(unrolled!(4, |row| rows[row][word]), &mut planes[word], block);
                    });
                },
            );
        })
    }

    /// Memory that `was_read` is in the cache already.
    pub fn store<S: Isa>(self, sample: usize, planes: &[Plane], was_read: bool) {
        with_size!(self.memory.size, N => self.store_sized::<S, N>(sample, planes, was_read));
    }

    fn store_sized<S: Isa, const BYTES: usize>(self, sample: usize, planes: &[Plane], was_read: bool) {
        kernel!(S, {
            let (size, streams) = (
                Size::holding(BYTES),
                BYTES.is_multiple_of(4)
                    && !was_read
                    && self.memory.layer_stride * self.samples > MOST_CACHED_BYTES / BYTES,
            );
            self.for_each_piece(
                sample,
                #[inline(always)]
                |block, rows| {
                    let words = unrolled!(4, |word| load_rows::<S>(&planes[word % size.words()], block));
                    // SAFETY: each row is sixteen pixels of the image, in this thread's tile, and aligned.
                    unrolled!(4, |step| unsafe {
                        // The first row goes last, in case all four have one address.
                        let row = 3 - step;
                        let words = unrolled!(4, |word| words[word][row]);
                        if !streams {
                            size.store(words, std::slice::from_raw_parts_mut(rows[row], LANES * BYTES));
                        } else {
                            let mut lines = [Lanes([0u32; LANES]); 4];
                            size.store(words, bytemuck::cast_slice_mut(&mut lines));
                            for (index, line) in lines[..BYTES / 4].iter().enumerate() {
                                I32::<S>::load(line).stream(rows[row].add(index * size_of_val(line)).cast());
                            }
                        }
                    });
                },
            );
            if streams {
                S::end_streaming();
            }
        })
    }
}

#[inline(always)]
pub fn fill<S: Isa>(planes: &mut [Plane], value: Texel) {
    for (plane, word) in planes.iter_mut().zip(value) {
        for block in plane {
            I32::<S>::splat(word as i32).store(block);
        }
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
