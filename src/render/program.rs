//! What the renderer needs of a vertex or fragment program.

use ferrogl_simd::{F32, Isa, Lanes, unrolled};

use crate::Attribute;
use crate::arena::or_unwind;

/// The most groups that a program runs on at once. A group is 16 vertices, or a block of 4x4 pixels
/// with lane `4 * y + x`.
pub const GROUPS: usize = 16;
/// Generic varyings, of four components each.
pub const GENERIC_VARYINGS: usize = 32;

/// One scalar for every lane of every group.
pub type Register = [Lanes<f32>; GROUPS];

/// An immutable program, with the values of its uniforms.
pub trait Program: Send + Sync {
    fn interface(&self) -> &Interface;

    /// Runs on the first `live.len()` groups of `registers`, which hold the inputs and otherwise
    /// anything. `live` has a bit for each lane that matters, and discarding clears it; the other
    /// lanes of a pixel block hold extrapolated inputs, for derivatives.
    fn run(&self, registers: &mut [Register], live: &mut [u16], textures: &dyn Textures);
}

#[derive(Clone, Debug, Default)]
pub struct Interface {
    pub registers: usize,
    /// Each input has a register of its own.
    pub inputs: Vec<(Input, u16)>,
    /// What is not listed is 0, or 1 for a fourth component.
    pub outputs: Vec<(Output, u16)>,
    pub discards: bool,
    /// A bit for each texture unit that is sampled.
    pub texture_units: u32,
}

/// The `u8` is a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Attribute(Attribute, u8),
    InstanceId,
    /// An element of the draw's modelview matrix, column by column.
    Modelview(u8),
    /// A component of the fixed-function clip position, so that both kinds of pass agree in depth.
    FixedPosition(u8),
    /// Colours are those of the side that faces the viewer, clamped to [0, 1] at the vertices.
    Varying(Varying, u8),
    /// A generic varying, taken where a partly covered pixel has a sample inside the primitive.
    Centroid(Varying, u8),
    FragCoord(u8),
    /// 1 for the front, 0 for the back.
    FrontFacing,
    PointCoord(u8),
}

/// The last `u8` is a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Output {
    Position(u8),
    ClipVertex(u8),
    PointSize,
    Varying(Varying, u8),
    /// The back of `Varying::Color` or `Varying::SecondaryColor`.
    Back(Varying, u8),
    /// Goes to every draw buffer.
    FragColor(u8),
    FragData(u8, u8),
    FragDepth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Varying {
    Color,
    SecondaryColor,
    FogCoord,
    TexCoord(u8),
    Generic(u8),
}

pub trait Textures {
    /// Samples for the first `live.len()` groups. Lanes that are not live get any value, so those that
    /// derivatives read must be live.
    /// A unit without a texture gives (0, 0, 0, 1). Results may overwrite the operands.
    fn sample(&self, sample: &Sample, registers: &mut [Register], live: &[u16]);
}

/// A texture look-up, whose operands are registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    pub unit: u8,
    /// Already divided by q. Those that the texture has no use for may be any register.
    pub coords: [u16; 3],
    /// What a depth texture with comparison is compared to.
    pub reference: u16,
    pub lod: Lod,
    pub result: [Option<u16>; 4],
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

/// The registers that hold the components of an output.
pub(crate) type OutputRegisters = [Option<u16>; 4];

#[inline(always)]
pub(crate) fn read_output<S: Isa>(
    registers: &[Register],
    output: &OutputRegisters,
    group: usize,
) -> [F32<S>; 4] {
    unrolled!(4, |i| match output[i] {
        Some(register) => F32::load(&registers[usize::from(register)][group]),
        None => F32::splat((i / 3) as f32),
    })
}

pub(crate) fn prepare_registers<'a>(
    file: &'a mut Vec<Register>,
    interface: &Interface,
) -> &'a mut [Register] {
    if file.len() < interface.registers {
        or_unwind(file.try_reserve_exact(interface.registers - file.len()));
        file.resize(interface.registers, bytemuck::Zeroable::zeroed());
    }
    &mut file[..interface.registers]
}
