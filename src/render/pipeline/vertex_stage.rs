//! The vertex state, prepared.

use ferrogl_image::Rect;
use ferrogl_ir::{Attribute, Material, UnitSet, Varying};
use ferrogl_simd::set_bits;
use glam::Vec3;

use super::geometry_stage::GeometryStage;
use super::layout::Layout;
use super::light::PreparedLight;
use super::outputs::OutputMap;
use super::projection::{Clipping, Projection};
use super::vertex_inputs::VertexInputs;
use crate::state::{FogSource, Lighting, PointSize, TexGen, VertexState};

/// The vertex state, with what follows from it.
pub struct VertexStage {
    pub state: VertexState,
    pub projection: Projection,
    pub lights: Vec<PreparedLight>,
    pub inputs: VertexInputs,
    pub outputs: Option<Box<OutputMap>>,
    pub geometry: Option<Box<GeometryStage>>,
}

impl Default for VertexStage {
    fn default() -> Self {
        Self::new(VertexState::default())
    }
}

impl VertexStage {
    pub fn new(state: VertexState) -> Self {
        let outputs = state.program.as_deref().map(|program| {
            let outputs = program.interface().outputs.iter();
            Box::new(OutputMap::new(
                outputs.filter_map(|&(output, register)| Some((output.carried()?, register))),
            ))
        });
        let geometry = (state.geometry.clone().zip(outputs.as_deref()))
            .map(|((program, layout), outputs)| Box::new(GeometryStage::new(program, layout, outputs)));
        let lights =
            state.lighting.iter().flat_map(|lighting| &lighting.lights).map(PreparedLight::new).collect();
        let last = last_outputs(&outputs, &geometry);
        let clipping = if last.iter().any(|map| (0..2).any(|half| map.has(Varying::ClipDistances(half)))) {
            Clipping::Distances
        } else if last.is_empty() || last.iter().any(OutputMap::has_clip_vertex) {
            Clipping::Eye
        } else {
            Clipping::Position
        };
        let inputs =
            VertexInputs::new(state.program.as_deref().map_or(&[], |program| &program.interface().inputs));
        Self { projection: Projection::new(&state, clipping), lights, inputs, outputs, geometry, state }
    }

    /// Those of each vertex that the last program gives.
    pub fn last_outputs(&self) -> &[OutputMap] {
        last_outputs(&self.outputs, &self.geometry)
    }

    /// Roughly how many primitives' work and memory each of a draw's stands for.
    #[inline]
    pub fn amplification(&self) -> u64 {
        self.geometry.as_ref().map_or(1, |geometry| 1 + u64::from(geometry.layout.max_vertices) / 3)
    }

    #[inline(always)]
    pub fn lighting_needs_eye(&self, lighting: &Lighting) -> bool {
        lighting.local_viewer || self.lights.iter().any(|light| light.position.is_some())
    }

    pub fn texture_units(&self) -> UnitSet {
        let programs =
            self.state.program.iter().chain(self.geometry.as_ref().map(|geometry| &geometry.program));
        programs.fold(UnitSet::default(), |units, program| units | program.interface().texture_units)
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
            None => self.state.point_size.attenuation != Vec3::X || self.state.point_size.from_array,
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
    pub fn material(&self, back: bool, property: Material) -> Attribute {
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
        if self.state.program.is_some() {
            self.inputs.attributes.iter().for_each(|&(attribute, _)| read(attribute, true));
            return attributes;
        }
        let colors = layout.has(Varying::Color) || layout.has(Varying::SecondaryColor);
        let lit = colors && self.state.lighting.is_some();
        read(Attribute::NORMAL, lit);
        read(PointSize::ATTRIBUTE, layout.needs.point_size && self.state.point_size.from_array);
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

fn last_outputs<'a>(
    vertex: &'a Option<Box<OutputMap>>,
    geometry: &'a Option<Box<GeometryStage>>,
) -> &'a [OutputMap] {
    match geometry {
        Some(geometry) => &geometry.emitted,
        None => vertex.as_deref().map_or(&[], std::slice::from_ref),
    }
}
