//! One image of a texture, and storing texels in it.

use crate::gl::context::Context;
use crate::gl::error::{GlResult, check_memory};
use crate::gl::formats::InternalFormat;
use crate::gl::transfer::{Storage, Transferred};
use ferrogl_image::{Channels, Conversion, Format, Layout, zeroed_vec};
use ferrogl_render::{TextureKind, Threads};
use std::sync::{Arc, Weak};

/// All that a proxy remembers of an image.
#[derive(Clone, Copy, PartialEq)]
pub struct Shape {
    pub format: InternalFormat,
    /// With the border.
    pub size: [u32; 3],
    /// Along each axis; 0 for those that the texture lacks.
    pub border: [u32; 3],
    /// Those that mipmaps halve. An array's layers lie along the next.
    pub(super) axes: usize,
    /// 0 for a texture that is not multisampled.
    pub samples: u32,
    /// As the program asked. The samples lie in the same places either way.
    pub fixed_locations: bool,
}

impl Shape {
    /// With no border and one sample.
    pub fn new(kind: TextureKind, format: InternalFormat, size: [u32; 3]) -> Self {
        Self { format, size, border: [0; 3], axes: kind.axes(), samples: 0, fixed_locations: true }
    }

    pub(super) fn inner_size(&self) -> [u32; 3] {
        [0, 1, 2].map(|axis| self.size[axis] - 2 * self.border[axis])
    }

    /// The shape of the next level of a mipmap, if there is one.
    pub(super) fn halved(&self) -> Option<Self> {
        let inner = self.inner_size();
        let mut size = self.size;
        (0..self.axes).for_each(|axis| size[axis] = (inner[axis] / 2).max(1) + 2 * self.border[axis]);
        (size != self.size).then_some(Self { size, ..*self })
    }

    pub fn matches(&self, other: &Self) -> bool {
        self.size == other.size && self.border == other.border && self.format.matches(&other.format)
    }

    /// Without the border, the padding or a stencil half.
    pub(super) fn bytes(&self) -> u64 {
        let texel = self.format.stored.bytes_per_pixel() as u64 * u64::from(self.samples.max(1));
        self.inner_size().into_iter().map(u64::from).fold(texel, u64::saturating_mul)
    }

    /// Where the blocks of a compressed image lie.
    pub(super) fn blocks(&self) -> Option<Layout> {
        self.format.compression?.layout(self.size)
    }
}

pub struct Level {
    pub shape: Shape,
    /// A compressed image is kept decoded here, and a paletted one as its indices.
    pub storage: Storage,
    /// The blocks of a compressed image.
    pub(super) blocks: Option<Arc<Vec<u8>>>,
    pub(super) live: Option<Live>,
}

/// Fills a row, by its number, with `0xAARRGGBB`.
pub type ReadRow<'a> = &'a (dyn Fn(usize, &mut [u32]) + Sync);
/// Lends the rows of a window system's image as they are now.
pub type LiveSource = dyn Fn(&mut dyn FnMut(ReadRow)) + Send + Sync;

/// What makes an image follow a window system's.
pub(super) struct Live {
    pub source: Weak<LiveSource>,
    /// That in which it was last read.
    pub frame: usize,
}

/// New contents for a box of a level.
#[derive(Default)]
pub struct Texels<'a> {
    pub values: Option<Transferred<'a>>,
    pub stencil: Option<Transferred<'a>>,
    /// Where they start in the box; a copy from outside the framebuffer leaves some of it out.
    pub offset: [u32; 3],
}

impl Texels<'_> {
    pub fn fill(&self, shape: &Shape) -> bool {
        let fills =
            |half: &Option<Transferred>| half.as_ref().is_some_and(|image| image.size() == shape.size);
        fills(&self.values) && (fills(&self.stencil) || !shape.format.has_stencil())
    }
}

impl Level {
    pub(super) fn new(shape: Shape) -> GlResult<Self> {
        Self::with_storage(shape, Storage::new(&shape.format, shape.size, shape.samples != 0)?)
    }

    /// If the texels fill a large plain level, which is then quicker made in one go.
    pub(super) fn of_texels(shape: Shape, texels: &Texels) -> GlResult<Option<Self>> {
        const LEAST_BYTES: u64 = 384 << 10;
        let format = shape.format;
        let is_plain = format.compression.is_none() && !format.has_stencil() && shape.samples == 0;
        let Some(values) = texels
            .values
            .as_ref()
            .filter(|_| is_plain && texels.fill(&shape) && shape.bytes() >= LEAST_BYTES)
        else {
            return Ok(None);
        };
        check_memory()?;
        let finish = Conversion { after: format.expansion(), ..Conversion::COPY };
        let image = values.to_stored(format.stored, format.pixel_format(), finish)?.into();
        Self::with_storage(shape, Storage { image, stencil: None, sharing: None }).map(Some)
    }

    pub(super) fn block_bytes(&self) -> &[u8] {
        self.blocks.as_deref().map_or(&[], |blocks| blocks)
    }

    /// A box of texels as one of the stored image, where each sample is a layer.
    pub(super) fn slices(&self, [x, y, z]: [u32; 3], size: [u32; 3]) -> ([u32; 3], [u32; 3]) {
        let spread = |[x, y, z]: [u32; 3]| [x, y, z * self.shape.samples.max(1)];
        (spread([x, y, z + self.storage.layer()]), spread(size))
    }

    pub fn with_storage(shape: Shape, storage: Storage) -> GlResult<Self> {
        Ok(Self {
            shape,
            storage,
            blocks: shape.blocks().map(|layout| zeroed_vec(layout.extent()).map(Arc::new)).transpose()?,
            live: None,
        })
    }
}

impl Context {
    /// Bounds the memory of a program that makes, draws and drops textures without ever flushing.
    pub(super) fn retire<'a>(&mut self, levels: impl IntoIterator<Item = &'a Level>) {
        self.retire_bytes(levels.into_iter().map(|level| level.shape.bytes()).sum());
    }

    pub(super) fn retire_bytes(&mut self, bytes: u64) {
        self.renderer.retire(bytes.try_into().unwrap_or(usize::MAX));
    }

    /// Makes a new level what a sampler should see of zeros, which may be opaque.
    pub(super) fn blank_level(&mut self, level: &Level) -> GlResult {
        let Shape { format, size, .. } = level.shape;
        if format.compression.is_some() {
            return self.decode_blocks(level, [0; 3], size);
        }
        if format.stored != Format::Bgra8 || format.channels().is_some_and(Channels::has_alpha) {
            return Ok(());
        }
        self.overwrite(&level.storage.image, level.slices([0; 3], size), |all| {
            all.for_each_row(&Threads, &|_, _, row| bytemuck::cast_slice_mut(row).fill(0xFF00_0000u32));
        })
    }

    /// `origin` counts from the corner of the border.
    pub(super) fn store_texels(&mut self, level: &mut Level, origin: [u32; 3], texels: &Texels) -> GlResult {
        let Some(values) = texels.values.as_ref().filter(|values| !values.size().contains(&0)) else {
            return Ok(());
        };
        let (origin, size) = ([0, 1, 2].map(|axis| origin[axis] + texels.offset[axis]), values.size());
        let (format, slices) = (level.shape.format, level.slices(origin, size));
        self.overwrite(&level.storage.image, slices, |target| {
            values.write(
                target.cast(format.pixel_format()),
                Conversion { after: format.expansion(), ..Conversion::COPY },
            );
        })?;
        if let (Some(image), Some(stencil)) = (&level.storage.stencil, &texels.stencil) {
            self.overwrite(image, slices, |target| stencil.write(target, Conversion::COPY))?;
        }
        self.compress(level, origin, size)
    }
}
