//! Properties of the whole renderer, on seeded random scenes.

mod coverage;
mod passes;
mod sampling;
mod scenes;
mod steps;

use ferrogl_image::Format;
use ferrogl_simd::Level;
use glam::Mat4;
use proptest::test_runner::{Config, RngSeed};

use crate::*;

/// Several tiles each way, and a multiple of nothing.
const SIZE: [u32; 2] = [150, 131];

/// Clip position, colour and texture coordinates.
type Corner = [[f32; 4]; 3];

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

struct Canvas {
    renderer: Renderer,
    color: Image,
    depth: Image,
    stencil: Image,
    target: Target,
    /// For the draws that do not blend.
    logic_op: Option<u8>,
}

impl Canvas {
    fn new(level: Level, format: Format, multisampled: bool) -> Self {
        let ([width, height], samples) = (SIZE, if multisampled { SAMPLES as u32 } else { 1 });
        let [color, depth, stencil] = [format, Format::Depth24, Format::Stencil8]
            .map(|format| Image::new(format, [width, height, 1], samples).unwrap());
        let channels = [Channels::Red, Channels::Rg, Channels::Rgb, Channels::Rgba][format.elements() - 1];
        let attach = |image: &Image| Attachment::new(image.clone(), 0);
        let mut renderer = Renderer::with_level(level);
        let target = Target {
            width,
            height,
            layers: 1,
            multisampled,
            color: vec![Some(ColorAttachment::new(attach(&color), channels, false))],
            depth: Some(attach(&depth)),
            stencil: Some(attach(&stencil)),
        };
        renderer.set_target(target.clone());
        renderer.set_vertex_state(Self::vertex_state());
        Self { renderer, color, depth, stencil, target, logic_op: None }
    }

    fn vertex_state() -> VertexState {
        let viewport =
            Viewport { width: SIZE[0] as f32, height: SIZE[1] as f32, far: 1.0, ..Viewport::default() };
        VertexState { viewport, ..VertexState::default() }
    }

    fn draw(&mut self, mode: Mode, corners: &[Corner]) {
        self.draw_instances(mode, corners, 1, 0);
    }

    /// With a divisor, the colours are those of the instances.
    fn draw_instances(&mut self, mode: Mode, corners: &[Corner], instances: u32, divisor: u32) {
        let array = |attribute, index: i64| Array {
            attribute,
            buffer: 0,
            offset: 16 * index,
            stride: size_of::<Corner>() as u32,
            size: 4,
            component: Component::F32,
            conversion: Conversion::Float,
            bgra: false,
            divisor: if attribute == Attribute::COLOR { divisor } else { 0 },
        };
        self.renderer.draw(&Draw {
            modelview: &Mat4::IDENTITY,
            current: &[[0.5, 0.4, 0.7, 1.0]; Attribute::COUNT],
            buffers: &[Buffer::Borrowed(bytemuck::cast_slice(corners))],
            arrays: &[
                array(Attribute::POSITION, 0),
                array(Attribute::COLOR, 1),
                array(Attribute::tex_coord(0), 2),
            ],
            indices: None,
            runs: &[Run { mode, first: 0, count: corners.len() as u32 }],
            instances,
            bounds: None,
        });
    }

    /// The image's rows, one after another.
    fn read<T: bytemuck::Pod>(&mut self, image: fn(&Self) -> &Image) -> Vec<T> {
        let image = image(self).clone();
        let pixels = self.renderer.read(&image, Rect::EVERYTHING);
        assert_eq!(self.renderer.take_loss(), None, "a kernel panicked, or found no memory");
        let rows = (0..pixels.layers()).flat_map(|layer| (0..SIZE[1]).map(move |y| (y, layer)));
        rows.flat_map(|(y, layer)| pixels.row::<T>(y, layer).to_vec()).collect()
    }
}

/// A white vertex at a window position.
fn at(x: f32, y: f32) -> Corner {
    [
        [x / SIZE[0] as f32 * 2.0 - 1.0, y / SIZE[1] as f32 * 2.0 - 1.0, 0.0, 1.0],
        [1.0; 4],
        [0.0, 0.0, 0.0, 1.0],
    ]
}

/// A texture of one level with arbitrary texels, and those texels.
fn noise(size: [u32; 2]) -> (Image, impl Fn(u32, u32) -> u32) {
    let texel = |x: u32, y: u32| (x * 977 + y * 7919 + 1).wrapping_mul(0x9E37_79B9).rotate_left(x + y);
    let mut pixels = ferrogl_image::Pixels::new(Format::Bgra8, size[0], size[1], 1).unwrap();
    for y in 0..size[1] {
        (0..).zip(pixels.row_mut::<u32>(y, 0)).for_each(|(x, word)| *word = texel(x, y));
    }
    (pixels.into(), texel)
}

fn texture(levels: Vec<Image>) -> Texture {
    Texture::new(TextureKind::D2, levels, Channels::Rgba)
}

fn sampling(filter: Filter, wrap: [Wrap; 2]) -> Sampling {
    Sampling { border_color: [1f32.to_bits(); 4], ..Sampling::new(filter, [wrap[0], wrap[1], Wrap::Repeat]) }
}

/// Two in five are the format that has fast paths.
fn color_formats() -> Vec<Format> {
    Format::ALL
        .iter()
        .copied()
        .filter(|format| format.class() == ferrogl_image::Class::Color)
        .chain([Format::Bgra8; 12])
        .collect()
}

pub const WRAPS: [Wrap; 6] = [
    Wrap::Repeat,
    Wrap::MirroredRepeat,
    Wrap::Clamp,
    Wrap::ClampToEdge,
    Wrap::ClampToBorder,
    Wrap::MirrorClampToEdge,
];
