//! One image of a texture, and how coordinates wrap onto it.

use std::sync::Arc;

use ferrogl_image::Pixels;
use ferrogl_simd::{F32, I32, Isa, Mask};

use crate::{Image, Rect, Texture, TextureKind, Wrap};

/// Positions between texels have this many bits of fraction.
pub const FRACTION_BITS: u32 = 15;
const TEXEL: f32 = (1 << FRACTION_BITS) as f32;

pub struct Level {
    pub axes: [Axis; 3],
    pub stride: usize,
    pub layer_stride: usize,
    /// The words of `_pixels`, found once because every block needs them.
    words: *const [u32],
    _pixels: Arc<Pixels>,
}

// SAFETY: `words` points into `_pixels`, which nobody changes while a snapshot shares it.
unsafe impl Send for Level {}
// SAFETY: as above.
unsafe impl Sync for Level {}

impl Level {
    pub fn new(image: &Image, texture: &Texture) -> Self {
        let pixels = image.snapshot(Rect::EVERYTHING);
        let dimensions = match texture.kind {
            TextureKind::D1 => 1,
            TextureKind::D3 => 3,
            _ => 2,
        };
        let axes = std::array::from_fn(|axis| match axis < dimensions {
            true => Axis::new(
                [pixels.width(), pixels.height(), pixels.layers()][axis],
                texture.wrap[axis],
                texture,
            ),
            false => Axis::ABSENT,
        });
        let (stride, layer_stride) = (pixels.stride(), pixels.layer_stride());
        Self { axes, stride, layer_stride, words: pixels.data(), _pixels: pixels }
    }

    #[inline(always)]
    pub fn words(&self) -> &[u32] {
        // SAFETY: `_pixels` keeps the words alive and unchanged.
        unsafe { &*self.words }
    }
}

#[derive(Clone, Copy)]
pub struct Axis {
    wrap: Wrap,
    /// Without the border.
    size: i32,
    border: i32,
    /// Texels for each unit of the coordinate.
    pub scale: f32,
    /// The limits of a position for linear filtering, and of a texel for nearest.
    linear: [f32; 2],
    nearest: [f32; 2],
    /// Up to this, a position needs only its own texel and the next, with no wrapping.
    last_plain: i32,
}

/// A texel's place in memory along one axis, and where the border colour is taken instead.
#[derive(Clone, Copy)]
pub struct Tap<S: Isa> {
    pub index: I32<S>,
    pub outside: Mask<S>,
}

impl Axis {
    const ABSENT: Self = Self {
        wrap: Wrap::ClampToEdge,
        size: 1,
        border: 0,
        scale: 0.0,
        linear: [0.0; 2],
        nearest: [0.0; 2],
        last_plain: 0,
    };

    fn new(stored: u32, wrap: Wrap, texture: &Texture) -> Self {
        let border = i32::from(texture.border);
        let size = (stored as i32 - 2 * border).max(1);
        let overhang = match wrap {
            Wrap::ClampToEdge | Wrap::MirroredRepeat => 0.0,
            Wrap::Repeat | Wrap::Clamp => 0.5,
            Wrap::ClampToBorder => 1.0,
        };
        let limits = |overhang: f32| [-overhang, (size - 1) as f32 + overhang];
        Self {
            wrap,
            size,
            border,
            scale: if texture.kind == TextureKind::Rectangle { 1.0 } else { size as f32 },
            linear: limits(overhang).map(|limit| limit * TEXEL),
            nearest: limits(if wrap == Wrap::ClampToBorder { 1.0 } else { 0.0 }),
            last_plain: if border == 0 { (size - 1) << FRACTION_BITS } else { -1 },
        }
    }

    /// Takes whole repetitions off a coordinate.
    #[inline(always)]
    fn fold<S: Isa>(&self, coordinate: F32<S>) -> F32<S> {
        match self.wrap {
            Wrap::Repeat => coordinate - coordinate.floor(),
            Wrap::MirroredRepeat => (coordinate - (coordinate * 0.5 + 0.5).floor() * 2.0).abs(),
            _ => coordinate,
        }
    }

    /// Where a coordinate lies, in texels from the first one's centre. Nearest filtering takes
    /// the centre of the texel that it lies in.
    #[inline(always)]
    pub fn position<S: Isa>(&self, coordinate: F32<S>, linear: bool) -> I32<S> {
        let folded = self.fold(coordinate);
        match linear {
            true => (folded * (self.scale * TEXEL) - 0.5 * TEXEL)
                .clamp(self.linear[0], self.linear[1])
                .round_to_int(),
            false => {
                (folded * self.scale).floor().clamp(self.nearest[0], self.nearest[1]).round_to_int()
                    << FRACTION_BITS
            }
        }
    }

    /// Negative where a position needs wrapping or the border.
    #[inline(always)]
    pub fn margin<S: Isa>(&self, position: I32<S>) -> I32<S> {
        position | (I32::splat(self.last_plain) - position)
    }

    #[inline(always)]
    pub fn tap<S: Isa>(&self, texel: I32<S>) -> Tap<S> {
        let (last, nowhere) = (self.size - 1, Mask::splat(false));
        let (index, outside) = match self.wrap {
            Wrap::Repeat => {
                (texel.lt(0).select(I32::splat(last), texel.gt(last).select(I32::splat(0), texel)), nowhere)
            }
            Wrap::ClampToEdge | Wrap::MirroredRepeat => (texel.clamp(0, last), nowhere),
            Wrap::Clamp | Wrap::ClampToBorder => {
                let index = texel.clamp(-self.border, last + self.border);
                (index, index.ne(texel))
            }
        };
        Tap { index: index + self.border, outside }
    }
}
