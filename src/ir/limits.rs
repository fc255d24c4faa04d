//! Every limit on shaders. `docs/shaders.md` states them.

use crate::interface;

pub const LIGHTS: usize = 8;
pub const CLIP_PLANES: usize = interface::CLIP_PLANES;
/// Fixed-function texture environments.
pub const TEXTURE_UNITS: usize = interface::TEXTURE_UNITS;
pub const TEXTURE_COORDS: usize = interface::TEXTURE_UNITS;
/// For each stage.
pub const TEXTURE_IMAGE_UNITS: usize = 32;
pub const COMBINED_TEXTURE_IMAGE_UNITS: usize = interface::IMAGE_UNITS;
/// Of a look-up, and of a gather.
pub const MIN_TEXEL_OFFSET: i32 = -32;
pub const MAX_TEXEL_OFFSET: i32 = 31;
pub const VERTEX_ATTRIBS: usize = interface::Attribute::GENERICS;
pub const DRAW_BUFFERS: usize = interface::DRAW_BUFFERS;
pub const VARYING_FLOATS: usize = 4 * interface::GENERIC_VARYINGS;
/// For each stage.
pub const UNIFORM_COMPONENTS: usize = 16384;

pub const UNIFORM_LOCATIONS: usize = 6 * UNIFORM_COMPONENTS;
/// For each stage.
pub const UNIFORM_BLOCKS: usize = 15;
pub const UNIFORM_BINDINGS: usize = 96;
pub const UNIFORM_BLOCK_BYTES: usize = 1 << 16;
/// Vertices that one invocation of a geometry shader emits.
pub const GEOMETRY_VERTICES: usize = 1024;
/// Scalars in all those vertices.
pub const GEOMETRY_SCALARS: usize = 4096;
pub const FEEDBACK_BUFFERS: usize = 4;
/// Scalars that transform feedback writes to one buffer for a vertex.
pub const FEEDBACK_SCALARS: usize = 128;
pub const DUAL_SOURCE_BUFFERS: usize = 1;

/// Errors after which compiling stops.
pub const REPORTED_ERRORS: usize = 100;
pub const SOURCE_BYTES: usize = 4 << 20;
/// Tokens read, plus those that macros produce.
pub const TOKENS: usize = 1 << 20;
/// Levels of expressions, statements, macro arguments and calls within one another.
pub const NESTING: u32 = 2000;
pub const STRUCT_NESTING: u32 = 16;
pub const STRUCT_FIELDS: usize = 1024;
/// Interface blocks in a shader.
pub const INTERFACES: usize = 1024;
/// Functions of one name in a shader.
pub const OVERLOADS: usize = 1024;
/// Scalars in one type, and in the dynamically indexed arrays of a stage together.
pub const TYPE_SCALARS: usize = 1 << 15;
/// Scalars in all the variables of a stage.
pub const VARIABLE_SCALARS: usize = 1 << 18;
/// Scalar operations and moves in a stage, with every call inlined.
pub const INLINED_SIZE: usize = 1 << 21;
/// Scalars that a stage keeps at one time.
pub const REGISTERS: usize = 60_000;
/// Loops within one another, with every call inlined.
pub const LOOP_NESTING: usize = 32;
/// Iterations after which a loop ends as if by `break`.
pub const LOOP_ITERATIONS: u32 = 1 << 16;
/// Iterations of all the loops of one invocation after which none repeats, so that nesting cannot multiply
/// the limit.
pub const TOTAL_ITERATIONS: u32 = 1 << 20;

pub const ARB_INSTRUCTIONS: usize = 16384;
pub const ARB_TEMPORARIES: usize = 256;
pub const ARB_PARAMETERS: usize = 4096;
pub const ARB_ENV_PARAMETERS: usize = 256;
pub const ARB_LOCAL_PARAMETERS: usize = 1024;
pub const ARB_ADDRESS_REGISTERS: usize = 1;
pub const PROGRAM_MATRICES: usize = 8;
