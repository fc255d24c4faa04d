//! From attributes to window positions and varyings, sixteen vertices at a time.

mod fetch;
mod fixed;
mod lighting;
mod math;
mod position;
mod program;
mod tex_gen;

use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, set_bits, unrolled};
pub use fetch::{Fetcher, Ids, Inputs};
use glam::{Mat4, Vec3};
use lighting::PreparedLight;
pub use math::transform;
pub use position::{DEPTH_MAX, DEPTH_UNIT, Position, Projection, outcode};
use program::OutputMap;

use crate::arena::Arena;
use crate::color::{Color, Narrow};
use crate::layout::Layout;
use crate::pipeline::Pipeline;
use crate::sampler::Lookup;
use crate::scratch::Zeroed;
use crate::{Attribute, FogSource, Input, Material, Rect, Register, TexGen, Varying, VertexState};

/// The vertex state, with what follows from it.
pub struct VertexStage {
    pub state: VertexState,
    pub projection: Projection,
    lights: Vec<PreparedLight>,
    outputs: Option<Box<OutputMap>>,
}

impl Default for VertexStage {
    fn default() -> Self {
        Self::new(VertexState::default())
    }
}

impl VertexStage {
    pub fn new(state: VertexState) -> Self {
        let outputs = state.program.as_deref().map(|program| OutputMap::new(program.interface()));
        let lights =
            state.lighting.iter().flat_map(|lighting| &lighting.lights).map(PreparedLight::new).collect();
        let planes_meet_position = outputs.as_ref().is_some_and(|outputs| !outputs.has_clip_vertex());
        Self { projection: Projection::new(&state, planes_meet_position), lights, outputs, state }
    }

    pub fn texture_units(&self) -> u32 {
        self.state.program.as_deref().map_or(0, |program| program.interface().texture_units)
    }

    pub fn changes_tex_coords(&self, unit: usize) -> bool {
        let state = &self.state.tex_coords[unit];
        self.state.program.is_some() || state.generate != [None; 4] || state.matrix.is_some()
    }

    pub fn has_back_colors(&self) -> bool {
        self.state.two_sided && (self.state.program.is_some() || self.state.lighting.is_some())
    }

    pub fn point_size_varies(&self) -> bool {
        match self.state.program {
            Some(_) => self.state.point_size.from_program,
            None => self.state.point_size.attenuation != Vec3::X,
        }
    }

    /// Fog takes the magnitude for each fragment: at the vertices, it would bend across the eye's plane.
    pub fn fog_is_absolute(&self) -> bool {
        self.state.program.is_none() && self.state.fog_source == FogSource::EyePlaneAbsolute
    }

    pub fn viewport_rect(&self) -> Rect {
        let view = &self.state.viewport;
        Rect::new(view.x as i32, view.y as i32, view.width as u32, view.height as u32)
    }

    /// The attribute that a material property is read from.
    #[inline(always)]
    fn material(&self, back: bool, property: Material) -> Attribute {
        let tracked =
            self.state.lighting.as_ref().map(|lighting| &lighting.color_material[usize::from(back)]);
        match tracked.and_then(|tracked| tracked.get(property as usize)) {
            Some(true) if !self.state.index_mode => Attribute::COLOR,
            _ => Attribute::material(back, property),
        }
    }

    /// A bit for each attribute that is read to fill this layout.
    pub fn attributes(&self, layout: &Layout) -> u64 {
        let mut attributes = 0;
        let mut read = |attribute: Attribute, needed: bool| attributes |= u64::from(needed) << attribute.0;
        read(Attribute::POSITION, true);
        read(Attribute::EDGE_FLAG, layout.needs.edge_flag);
        if let Some(program) = &self.state.program {
            for &(input, _) in &program.interface().inputs {
                if let Input::Attribute(attribute, _) = input {
                    read(attribute, true);
                }
            }
            return attributes;
        }
        let colors = layout.has(Varying::Color) || layout.has(Varying::SecondaryColor);
        let lit = colors && self.state.lighting.is_some();
        read(Attribute::NORMAL, lit);
        read(Attribute::COLOR, !lit && layout.has(Varying::Color));
        read(Attribute::SECONDARY_COLOR, !lit && layout.has(Varying::SecondaryColor));
        use Material::*;
        for property in [Ambient, Diffuse, Specular, Emission, ShininessAndIndices] {
            read(self.material(false, property), lit);
            read(self.material(true, property), lit && layout.back != 0);
        }
        read(
            Attribute::FOG_COORD,
            layout.has(Varying::FogCoord) && self.state.fog_source == FogSource::Coordinate,
        );
        for unit in set_bits(layout.tex_coords()) {
            read(Attribute::tex_coord(unit), true);
            read(
                Attribute::NORMAL,
                self.state.tex_coords[unit].generate.iter().flatten().any(TexGen::needs_normal),
            );
        }
        attributes
    }
}

/// One thread's memory for the vertices of the piece in hand.
#[derive(Default)]
pub struct Scratch {
    pub inputs: Zeroed<Inputs>,
    /// For the clipper, for each group: the clip position, then the point that user planes meet.
    pub clip: Arena<[[Lanes<f32>; 4]; 2]>,
    registers: Vec<Register>,
    lookup: Zeroed<Lookup>,
}

/// Vertices to process, and where the results go.
pub struct Piece<'a> {
    pub pipeline: &'a Pipeline,
    pub fetcher: &'a Fetcher<'a>,
    pub modelview: &'a Mat4,
    pub ids: Ids<'a>,
    pub positions: &'a mut [[Position; LANES]],
    pub varyings: &'a mut [Lanes<u32>],
}

/// What holds for a whole piece.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// The outcodes that all vertices share. If there are any, the varyings may have been skipped.
    pub all_outside: i32,
    pub traits: Traits,
}

/// What spares the fragments of some vertices work.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Traits {
    /// A bit for each set of texture coordinates that must be divided by q, which is not always 1.
    pub projective: u8,
    /// All the vertices have the same colours.
    pub one_color: bool,
}

#[inline(always)]
pub fn process<S: Isa>(piece: &mut Piece, scratch: &mut Scratch) -> Summary {
    scratch.clip.clear();
    scratch.clip.extend(piece.positions.len());
    let stage = &piece.pipeline.vertex;
    match (&stage.state.program, &stage.outputs) {
        (Some(program), Some(outputs)) => program::run::<S>(&**program, outputs, piece, scratch),
        _ => fixed::run::<S>(piece, scratch),
    }
}

/// Clamps a colour, or masks an index, and stores it from `row`.
#[inline(always)]
pub fn store_color<S: Isa>(pipeline: &Pipeline, color: [F32<S>; 4], rows: &mut [Lanes<u32>], row: usize) {
    if pipeline.layout.needs.narrow_colors {
        let Narrow([rb, ag]) = Narrow::from_floats(color);
        rb.as_i32().store(&mut rows[row]);
        ag.as_i32().store(&mut rows[row + 1]);
        return;
    }
    let mut stored = unrolled!(4, |i| color[i].clamp(0.0, 1.0));
    if pipeline.vertex.state.index_mode {
        let masked = (color[0] - (color[0] * (1.0 / 256.0)).floor() * 256.0) / 255.0;
        stored = [if pipeline.captures { color[0] } else { masked }, 0.0.into(), 0.0.into(), 1.0.into()];
    }
    store_floats(&stored, &mut rows[row..row + 4]);
}

#[inline(always)]
fn store_floats<S: Isa>(values: &[F32<S>; 4], rows: &mut [Lanes<u32>]) {
    for (value, row) in values.iter().zip(rows) {
        value.as_i32().store(row);
    }
}

/// The outcodes that every lane has.
#[inline(always)]
pub fn shared_outcodes<S: Isa>(codes: I32<S>) -> i32 {
    codes.lanes().iter().fold(!0, |shared, code| shared & code) & !outcode::UNSAFE
}
