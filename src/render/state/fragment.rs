//! State that colours fragments and merges them into the target.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use ferrogl_exec::Program;
use ferrogl_image::Format;
use ferrogl_image::SAMPLES;
use ferrogl_ir::{DRAW_BUFFERS, Output, TEXTURE_UNITS};
use ferrogl_sampler::Compare;
use glam::Vec4;

use super::target::Target;
use super::tex_env::TexEnv;

/// Tests whose buffer the target lacks pass. In index mode a colour's first component is the index,
/// and the low byte of a colour mask's upper half is the index mask.
/// Clones are the same counter.
#[derive(Clone)]
pub struct SampleCounter(pub Arc<AtomicU64>);

impl PartialEq for SampleCounter {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Clone, PartialEq)]
pub struct FragmentState {
    /// `Some` for each unit that is enabled and complete.
    pub tex_env: [Option<TexEnv>; TEXTURE_UNITS],
    pub color_sum: bool,
    /// Takes the place of the texture environments and the colour sum.
    pub program: Option<Arc<dyn Program>>,
    /// Applied after a program too, if set.
    pub fog: Option<Fog>,
    pub coverage: Coverage,
    pub alpha_test: Option<AlphaTest>,
    /// For the front and the back.
    pub stencil: Option<[Stencil; 2]>,
    pub depth: Option<DepthTest>,
    /// Counts the samples that pass the depth test; complete once those draws' passes are.
    pub samples_passed: Option<SampleCounter>,
    /// Colours are limited to [0, 1] even if their buffer could hold others.
    pub clamps_color: bool,
    /// For each draw buffer.
    pub blends: [Option<Blend>; DRAW_BUFFERS],
    pub blend_color: Vec4,
    /// A truth table, which is the low four bits of OpenGL's name for it. It overrides `blends`.
    pub logic_op: Option<u8>,
    /// For each draw buffer, the bits of `0xAARRGGBB` that are written.
    pub color_masks: [u32; DRAW_BUFFERS],
}

impl Default for FragmentState {
    fn default() -> Self {
        Self {
            tex_env: [None; TEXTURE_UNITS],
            color_sum: false,
            program: None,
            fog: None,
            coverage: Coverage::default(),
            alpha_test: None,
            stencil: None,
            depth: None,
            samples_passed: None,
            clamps_color: true,
            blends: [None; DRAW_BUFFERS],
            blend_color: Vec4::ZERO,
            logic_op: None,
            color_masks: [!0; DRAW_BUFFERS],
        }
    }
}

impl FragmentState {
    /// A bit for each of the target's colour buffers that can change. One that a program gives nothing cannot.
    pub(crate) fn written_buffers(&self, target: &Target) -> u8 {
        let buffers_of = |output: Output| match output {
            Output::FragColor(_) => u8::MAX,
            Output::FragData(buffer, _) => 1 << buffer,
            _ => 0,
        };
        let outputs = self.program.as_deref().map(|program| program.interface().outputs.iter());
        let given = outputs.map_or(u8::MAX, |all| all.fold(0, |bits, output| bits | buffers_of(output.0)));
        target.color.iter().enumerate().fold(0, |bits, (place, color)| {
            let buffer = color.as_ref().map(|color| color.draw_buffer(place));
            bits | u8::from(buffer.is_some_and(|it| self.color_masks[it] != 0 && given >> it & 1 != 0))
                << place
        })
    }

    /// Whether 16 bits from 0 to 1 would not do for a colour on its way to the target.
    pub(crate) fn needs_floats(&self, target: &Target) -> bool {
        let works_unclamped = !self.clamps_color && (self.program.is_none() || self.alpha_test.is_some());
        works_unclamped
            || self.blends[0].is_some_and(Blend::is_dual)
            // Other formats are encoded from floats, which a program's results are already.
            || self.program.is_some() && target.color.iter().flatten().any(|color| color.format != Format::Bgra8)
            || target.color.iter().flatten().any(|color| color.format.is_deep() || color.codec.srgb)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fog {
    pub mode: FogMode,
    pub color: Vec4,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FogMode {
    Linear { start: f32, end: f32 },
    Exp { density: f32 },
    Exp2 { density: f32 },
}

/// The multisample fragment operations.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Coverage {
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    /// The value, and whether to invert its mask.
    pub sample_coverage: Option<(f32, bool)>,
    /// A bit for each sample that the sample mask removes.
    pub masked_samples: u8,
}

impl Coverage {
    /// The least value or alpha that covers a sample.
    pub(crate) fn threshold(sample: usize) -> f32 {
        (sample as f32 + 0.5) / SAMPLES as f32
    }

    pub(crate) fn masks_out(&self, sample: usize) -> bool {
        self.masked_samples >> sample & 1 != 0
            || self.sample_coverage.is_some_and(|(value, invert)| (value > Self::threshold(sample)) == invert)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AlphaTest {
    pub func: Compare,
    pub reference: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DepthTest {
    pub func: Compare,
    pub write: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stencil {
    pub func: Compare,
    /// Clamped to what the buffer holds when it is used.
    pub reference: u16,
    pub value_mask: u16,
    pub write_mask: u16,
    pub fail: StencilOp,
    pub depth_fail: StencilOp,
    pub depth_pass: StencilOp,
}

impl Stencil {
    pub(crate) fn writes(&self) -> bool {
        self.write_mask != 0 && [self.fail, self.depth_fail, self.depth_pass] != [StencilOp::Keep; 3]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StencilOp {
    Keep,
    Zero,
    Replace,
    Increment,
    Decrement,
    Invert,
    IncrementWrap,
    DecrementWrap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blend {
    pub color: BlendFunction,
    pub alpha: BlendFunction,
}

impl Blend {
    /// Whether it takes a second source.
    #[inline(always)]
    pub fn is_dual(self) -> bool {
        use BlendFactor::*;
        [self.color.source, self.color.destination, self.alpha.source, self.alpha.destination]
            .iter()
            .any(|factor| matches!(factor, Src1Color | OneMinusSrc1Color | Src1Alpha | OneMinusSrc1Alpha))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlendFunction {
    pub equation: BlendEquation,
    pub source: BlendFactor,
    pub destination: BlendFactor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlendEquation {
    Add,
    Subtract,
    ReverseSubtract,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlendFactor {
    Zero,
    One,
    SrcColor,
    OneMinusSrcColor,
    DstColor,
    OneMinusDstColor,
    SrcAlpha,
    OneMinusSrcAlpha,
    DstAlpha,
    OneMinusDstAlpha,
    ConstantColor,
    OneMinusConstantColor,
    ConstantAlpha,
    OneMinusConstantAlpha,
    SrcAlphaSaturate,
    Src1Color,
    OneMinusSrc1Color,
    Src1Alpha,
    OneMinusSrc1Alpha,
}
