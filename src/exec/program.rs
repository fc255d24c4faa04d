//! What the renderer needs of a vertex or fragment program.

use std::any::Any;
use std::sync::Arc;

use arrayvec::ArrayVec;
use ferrogl_ir::limits::COMBINED_TEXTURE_IMAGE_UNITS;
use ferrogl_ir::{Access, Input, Output, Scalar, UnitSet};
pub use ferrogl_jit::{GROUPS, Register};
use ferrogl_jit::{Reader, Source, Vector};

/// The look-ups of any further ones are left to `Textures::sample`.
pub(crate) const MOST_OPENINGS: usize = 16;

/// The values of a stage's uniforms, which change far more often than its code.
#[derive(Clone, Copy, Default)]
pub struct Uniforms<'a> {
    /// Everything that follows from them, as the program that they were bound with reads it.
    pub words: &'a [u32],
    pub buffers: &'a [Buffer],
}

impl Uniforms<'_> {
    #[inline]
    pub(crate) fn buffer(&self, index: u16) -> &[u32] {
        self.buffers.get(usize::from(index)).map_or(&[], |words| words)
    }
}

/// A copy of `Uniforms`, whose memory serves the next.
#[derive(Clone, Default)]
pub struct UniformStore {
    pub(crate) words: Vec<u32>,
    pub(crate) buffers: Vec<Buffer>,
}

impl UniformStore {
    #[inline]
    pub fn get(&self) -> Uniforms<'_> {
        Uniforms { words: &self.words, buffers: &self.buffers }
    }

    /// Returns whether they differ from the last.
    #[inline]
    pub fn set(&mut self, uniforms: Uniforms) -> bool {
        let differs = self.words != uniforms.words;
        if differs {
            uniforms.words.clone_into(&mut self.words);
        }
        self.set_buffers(uniforms.buffers) || differs
    }

    #[inline]
    pub(crate) fn set_buffers(&mut self, buffers: &[Buffer]) -> bool {
        let differs = !self.buffers.iter().map(Arc::as_ptr).eq(buffers.iter().map(Arc::as_ptr));
        if differs {
            buffers.clone_into(&mut self.buffers);
        }
        differs
    }
}

/// A snapshot of a buffer's words.
pub type Buffer = Arc<[u32]>;

/// What `Instruction::Fetch` gives.
#[inline]
pub(crate) fn fetch(buffers: &[Buffer], buffer: u16, start: u16, index: u32) -> u32 {
    let word = (index as usize).saturating_add(start.into());
    buffers.get(usize::from(buffer)).and_then(|words| words.get(word)).map_or(0, |word| *word)
}

/// The immutable code of a stage.
pub trait Program: Send + Sync {
    fn interface(&self) -> &Interface;

    /// Finds what all runs with these uniforms and textures need. `into` must be new.
    fn open<'a>(&'a self, uniforms: &Uniforms, images: &'a dyn Images, into: &mut Opened<'a>);

    /// Runs on the first `live.len()` groups of `registers`, which hold the inputs and otherwise
    /// anything. `live` has a bit for each lane that matters, and discarding clears it; the other
    /// lanes of a pixel block hold extrapolated inputs, for derivatives.
    fn run(&self, given: Given, registers: &mut [Register], live: &mut [u16]);
}

/// A program equals only itself.
impl PartialEq for dyn Program {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(self, other)
    }
}

/// What a run reads besides its registers.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub uniforms: &'a Uniforms<'a>,
    pub opened: &'a Opened<'a>,
    pub textures: &'a dyn Textures,
}

#[derive(Clone, Debug, Default)]
pub struct Interface {
    pub registers: usize,
    /// Each input has a register of its own.
    pub inputs: Vec<(Input, u16)>,
    /// What is not listed is 0, or 1 for a fourth component.
    pub outputs: Vec<(Output, u16)>,
    pub discards: bool,
    /// Whether it reads the neighbouring pixels by itself, and whether its look-ups do where they need a level of detail.
    pub takes_derivatives: bool,
    pub takes_levels: bool,
    /// Roughly, in additions.
    pub cost: usize,
    /// Those that are sampled.
    pub texture_units: UnitSet,
}

pub trait Textures {
    /// Samples for the first `live.len()` groups. Lanes that are not live get any value, so those that
    /// derivatives read must be live.
    /// A unit without a texture gives (0, 0, 0, 1). Results may overwrite the operands.
    fn sample(&self, sample: &Sample, registers: &mut [Register], live: &[u16]);
}

/// The same textures, as machine code reads them.
pub trait Images {
    /// None if it cannot read a unit's.
    fn open(&self, unit: u8, _: Reading) -> Option<(&dyn Form, Source<'_>)>;
}

/// Leaves every look-up to the `Textures`.
impl Images for () {
    fn open(&self, _: u8, _: Reading) -> Option<(&dyn Form, Source<'_>)> {
        None
    }
}

/// The textures of some runs, as machine code sees them. It is filled in place, since it is large.
#[derive(Default)]
pub struct Opened<'a> {
    /// For each opening.
    pub(crate) forms: ArrayVec<Option<&'a dyn Form>, MOST_OPENINGS>,
    /// For each that has a form.
    pub(crate) sources: ArrayVec<Source<'a>, MOST_OPENINGS>,
    /// Which of the program's machine codes is for those forms, if not the general one.
    pub(crate) variant: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum Reading {
    /// With the level of detail, if it is the same in all lanes.
    Filter(Option<f32>),
    /// From this level. The sample of a multisample texture is an operand.
    Fetch(u32),
}

/// All that machine code for a texture's look-ups depends on. The rest is in the words of its `Source`.
pub trait Form: Any + Send + Sync {
    fn is(&self, other: &dyn Form) -> bool;
    fn boxed(&self) -> Box<dyn Form>;
    /// About the instructions that a look-up takes for one vector.
    fn cost(&self) -> usize;
    /// Gives what `Textures::sample` would. `read` gives the operands.
    fn record<'a>(
        &self,
        sample: &Sample,
        source: Reader<'a>,
        read: &dyn Fn(u16) -> Vector<'a>,
    ) -> [Vector<'a>; 4];
}

/// The one that a sampler's value names.
#[inline]
pub(crate) fn unit(word: u32) -> u8 {
    word.min(COMBINED_TEXTURE_IMAGE_UNITS as u32 - 1) as u8
}

/// A texture look-up, whose operands are registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    pub unit: u8,
    pub access: Access,
    /// Of the results.
    pub scalar: Scalar,
    /// Already divided by q, and followed by the layer. Those that the texture has no use for may be any register.
    pub coords: [u16; 4],
    /// What a depth texture with comparison is compared to.
    pub reference: u16,
    pub lod: Lod,
    pub offset: [i8; 3],
    pub result: [Option<u16>; 4],
    /// The last look-up had the same lanes, coordinates and level of detail.
    pub repeats: bool,
}

impl Sample {
    /// The bits of a result that is one.
    #[inline]
    pub fn one(&self) -> u32 {
        if self.scalar == Scalar::Float && self.access != Access::Size { 1f32.to_bits() } else { 1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lod {
    /// From the neighbouring pixels; 0 in a vertex program.
    Implicit,
    Bias(u16),
    Explicit(u16),
    Gradients {
        dx: [u16; 3],
        dy: [u16; 3],
    },
}
