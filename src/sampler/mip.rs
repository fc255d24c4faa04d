//! One image of a texture, and how coordinates wrap onto it.

use std::sync::Arc;

use ferrogl_image::{Pixels, Size, Texel, Words};
use ferrogl_simd::{F32, I32, Isa, LANES, Mask};

use crate::color::NARROW_STEP;
use crate::texture::{Texture, TextureKind, Wrap};

/// Positions between texels have this many bits of fraction.
pub const FRACTION_BITS: u32 = 15;
pub const AXIS_WORDS: usize = 8;
const TEXEL: f32 = (1 << FRACTION_BITS) as f32;

pub struct Mip {
    /// Counted from the base.
    pub level: usize,
    pub axes: [Axis; 3],
    pub stride: usize,
    pub layer_stride: usize,
    /// The highest row at which a window can start. An image of only four rows never needs a taller one.
    pub top_window: i32,
    pub size: Size,
    /// Its texels cannot be named by 32-bit indices.
    pub is_vast: bool,
    /// The words of `pixels`, found once because every block needs them.
    words: *const [u32],
    pixels: Arc<Pixels>,
}

// SAFETY: `words` points into `pixels`, which nobody changes while a snapshot shares it.
unsafe impl Send for Mip {}
// SAFETY: as above.
unsafe impl Sync for Mip {}

impl Mip {
    pub fn new(
        pixels: Arc<Pixels>,
        level: usize,
        texture: &Texture,
        wrap: [Wrap; 3],
        is_narrow: bool,
    ) -> Self {
        let (kind, skipped) = (texture.kind, if level == 0 { texture.first_slice } else { 0 });
        let size = [pixels.width(), pixels.height(), pixels.layers() - skipped];
        let axes: [_; 3] = std::array::from_fn(|axis| match axis < kind.axes() {
            true => Axis::new(size[axis], wrap[axis], texture.border, kind != TextureKind::Rectangle),
            false if size[axis] > 1 => Axis::new(size[axis], Wrap::ClampToEdge, false, false),
            false => Axis::ABSENT,
        });
        let axes = if is_narrow { axes.map(Axis::rounding_to_steps) } else { axes };
        let (stride, layer_stride) = (pixels.stride(), pixels.layer_stride());
        let top_window = (layer_stride / stride).saturating_sub(8) as i32;
        Self {
            level,
            axes,
            stride,
            layer_stride,
            top_window,
            size: pixels.format().size(),
            is_vast: pixels.is_vast(),
            words: &pixels.data()[skipped as usize * layer_stride / 4 * pixels.format().bytes_per_pixel()..],
            pixels,
        }
    }

    /// Whether its bytes cannot be named by 32-bit offsets.
    #[inline(always)]
    pub fn exceeds_offsets(&self) -> bool {
        self.is_vast || u32::try_from(self.view().all::<u8>().len()).is_err()
    }

    pub fn texel_count(&self) -> u64 {
        [self.pixels.width(), self.pixels.height(), self.pixels.layers()].into_iter().map(u64::from).product()
    }

    /// The bytes of each row of each layer.
    pub fn rows(&self) -> impl Iterator<Item = &[u8]> {
        let pixels = &*self.pixels;
        (0..pixels.layers()).flat_map(move |layer| (0..pixels.height()).map(move |y| pixels.row(y, layer)))
    }

    /// The texels at indices within layers, in an image of any size.
    pub fn far_texels(&self, layers: &[i32; LANES], indices: &[i32; LANES]) -> [Texel; LANES] {
        std::array::from_fn(|lane| {
            let (start, mut texel) = (
                (layers[lane] as usize * self.layer_stride + indices[lane] as usize) * self.size.bytes(),
                [0u8; 16],
            );
            texel[..self.size.bytes()].copy_from_slice(&self.view().all()[start..][..self.size.bytes()]);
            bytemuck::cast(texel)
        })
    }

    #[inline(always)]
    pub fn view(&self) -> Texels<'_> {
        Texels { words: self.words(), size: self.size, stride: self.stride }
    }

    #[inline(always)]
    fn words(&self) -> &[u32] {
        // SAFETY: `pixels` keeps the words alive and unchanged.
        unsafe { &*self.words }
    }
}

/// An image's memory, small enough for a loop to keep in registers.
#[derive(Clone, Copy)]
pub struct Texels<'a> {
    words: &'a [u32],
    pub size: Size,
    pub stride: usize,
}

impl<'a> Texels<'a> {
    #[inline(always)]
    pub fn all<T: bytemuck::Pod>(&self) -> &'a [T] {
        bytemuck::cast_slice(self.words)
    }

    /// The texels at these indices, if they have at most four bytes. The caller may know how many as a constant.
    #[inline(always)]
    pub fn gather_small<S: Isa>(&self, size: Option<Size>, index: I32<S>) -> I32<S> {
        match size.unwrap_or(self.size) {
            Size::B4 => I32::gather(self.words, index),
            Size::B2 => I32::gather::<u16>(self.all(), index) & 0xFFFF,
            _ => I32::gather::<u8>(self.all(), index) & 0xFF,
        }
    }

    /// Those of any size, and whatever follows them.
    #[inline(always)]
    pub fn gather<S: Isa>(&self, index: I32<S>) -> Words<S> {
        let shift = self.size.bytes().trailing_zeros();
        I32::gather_records(self.all(), index * (self.size.bytes() >> shift) as i32, shift)
    }
}

#[derive(Clone, Copy)]
pub struct Axis {
    pub wrap: Wrap,
    /// The last texel, without the border.
    pub last: i32,
    pub border: i32,
    /// Texels for each unit of the coordinate.
    pub scale: f32,
    /// The limits of a position for linear filtering, and of a texel for nearest.
    linear: [f32; 2],
    nearest: [f32; 2],
    /// Positions for each unit of the coordinate.
    fine_scale: f32,
    /// From the edge to the first texel's centre, less what rounds a position.
    centre: f32,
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
        last: 0,
        border: 0,
        scale: 0.0,
        linear: [0.0; 2],
        nearest: [0.0; 2],
        fine_scale: 0.0,
        centre: 0.0,
    };

    fn new(stored: u32, wrap: Wrap, has_border: bool, is_normalized: bool) -> Self {
        let border = i32::from(has_border);
        let size = (stored as i32 - 2 * border).max(1);
        // A lone texel is then never blended with itself.
        let wrap = if stored == 1 && !wrap.ends_in_border() { Wrap::ClampToEdge } else { wrap };
        let scale = if is_normalized { size as f32 } else { 1.0 };
        let limits = |overhang: f32| [-overhang, (size - 1) as f32 + overhang];
        Self {
            wrap,
            last: size - 1,
            border,
            scale,
            linear: limits(wrap.overhang()).map(|limit| limit * TEXEL),
            nearest: limits(if wrap == Wrap::ClampToBorder { 1.0 } else { 0.0 }),
            fine_scale: scale * TEXEL,
            centre: 0.5 * TEXEL,
        }
    }

    fn rounding_to_steps(self) -> Self {
        Self { centre: self.centre - (NARROW_STEP / 2) as f32, ..self }
    }

    #[inline(always)]
    pub fn wrapping(self, wrap: Wrap) -> Self {
        Self { wrap, ..self }
    }

    /// For machine code.
    pub fn words(&self) -> [u32; AXIS_WORDS] {
        let Self { last, scale, linear: [low, high], nearest: [first, end], fine_scale, centre, .. } = *self;
        [f32::from_bits(last as u32), scale, low, high, first, end, fine_scale, centre].map(f32::to_bits)
    }

    /// Takes whole repetitions off a coordinate.
    #[inline(always)]
    fn fold<S: Isa>(&self, coordinate: F32<S>) -> F32<S> {
        match self.wrap {
            Wrap::Repeat => coordinate - coordinate.floor(),
            Wrap::MirroredRepeat => (coordinate - (coordinate * 0.5 + 0.5).floor() * 2.0).abs(),
            Wrap::MirrorClampToEdge => coordinate.abs(),
            _ => coordinate,
        }
    }

    /// Where a coordinate lies, in texels from the first one's centre. Nearest filtering takes
    /// the centre of the texel that it lies in.
    #[inline(always)]
    pub fn position<S: Isa>(&self, coordinate: F32<S>, linear: bool) -> I32<S> {
        let folded = self.fold(coordinate);
        match linear {
            true if self.wrap == Wrap::Repeat => (folded * self.fine_scale - self.centre).round_to_int(),
            true => {
                (folded * self.fine_scale - self.centre).clamp(self.linear[0], self.linear[1]).round_to_int()
            }
            false => {
                (folded * self.scale).floor().clamp(self.nearest[0], self.nearest[1]).round_to_int()
                    << FRACTION_BITS
            }
        }
    }

    /// A linear position that may lie between an edge's texel and the one beyond it.
    #[inline(always)]
    pub fn position_over_edges<S: Isa>(&self, coordinate: F32<S>) -> I32<S> {
        (coordinate * self.fine_scale - self.centre)
            .clamp(-0.5 * TEXEL, self.linear[1] + 0.5 * TEXEL)
            .round_to_int()
    }

    /// Of an array's axis of layers: the one nearest to a coordinate, if each takes so many slices.
    #[inline(always)]
    pub fn first_slice<S: Isa>(&self, layer: F32<S>, slices: f32) -> F32<S> {
        ((layer + 0.5).floor() * slices).clamp(0.0, self.nearest[1] + 1.0 - slices)
    }

    /// The texel that a coordinate lies in, where there is no border.
    #[inline(always)]
    pub fn nearest_texel<S: Isa>(&self, coordinate: F32<S>) -> I32<S> {
        (self.fold(coordinate) * self.scale).clamp(0.0, self.nearest[1]).truncate_to_int()
    }

    #[inline(always)]
    pub fn ends_in_border(&self) -> bool {
        self.wrap.ends_in_border()
    }

    /// The texel at or before a position, in an image without a border. Before the first comes the last.
    #[inline(always)]
    pub fn texel_before<S: Isa>(&self, position: I32<S>) -> I32<S> {
        let texel = position >> FRACTION_BITS;
        if self.wrap == Wrap::ClampToEdge { texel } else { texel.min_unsigned(I32::splat(self.last)) }
    }

    /// Where that texel, and the next, give way to the border colour.
    #[inline(always)]
    pub fn outside<S: Isa>(&self, position: I32<S>) -> [Mask<S>; 2] {
        if !self.ends_in_border() {
            return [Mask::splat(false); 2];
        }
        [self.texel_before(position).ne(position >> FRACTION_BITS), position.ge(self.last << FRACTION_BITS)]
    }

    #[inline(always)]
    pub fn tap<S: Isa>(&self, texel: I32<S>) -> Tap<S> {
        let (last, nowhere) = (self.last, Mask::splat(false));
        let (index, outside) = match self.wrap {
            Wrap::Repeat => {
                (texel.lt(0).select(I32::splat(last), texel.gt(last).select(I32::splat(0), texel)), nowhere)
            }
            Wrap::ClampToEdge | Wrap::MirroredRepeat | Wrap::MirrorClampToEdge => {
                (texel.clamp(0, last), nowhere)
            }
            Wrap::Clamp | Wrap::ClampToBorder => {
                let index = texel.clamp(-self.border, last + self.border);
                (index, index.ne(texel))
            }
        };
        Tap { index: index + self.border, outside }
    }
}
