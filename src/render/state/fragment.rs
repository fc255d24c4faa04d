//! State that colours fragments and merges them into the target.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use ferrogl_exec::Program;
use ferrogl_image::SAMPLES;
use ferrogl_ir::TEXTURE_UNITS;
use ferrogl_sampler::Compare;
use glam::Vec4;

use super::tex_env::TexEnv;

/// Tests whose buffer the target lacks pass. In index mode a colour's first component is the index,
/// and the low byte of `color_mask >> 16` is the index mask.
#[derive(Clone)]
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
    pub samples_passed: Option<Arc<AtomicU64>>,
    pub blend: Option<Blend>,
    /// A truth table, which is the low four bits of OpenGL's name for it. It overrides `blend`.
    pub logic_op: Option<u8>,
    /// The bits of `0xAARRGGBB` that are written.
    pub color_mask: u32,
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
            blend: None,
            logic_op: None,
            color_mask: !0,
        }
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
}

impl Coverage {
    /// The least value or alpha that covers a sample.
    pub(crate) fn threshold(sample: usize) -> f32 {
        (sample as f32 + 0.5) / SAMPLES as f32
    }

    pub(crate) fn masks_out(&self, sample: usize) -> bool {
        self.sample_coverage.is_some_and(|(value, invert)| (value > Self::threshold(sample)) == invert)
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blend {
    pub color: BlendFunction,
    pub alpha: BlendFunction,
    pub constant: Vec4,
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
}
