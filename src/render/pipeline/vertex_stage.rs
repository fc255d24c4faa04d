//! The vertex state, prepared.

use ferrogl_image::Rect;
use ferrogl_ir::{Attribute, Input, Material, UnitSet, Varying};
use ferrogl_simd::set_bits;
use glam::Vec3;

use super::layout::Layout;
use super::light::PreparedLight;
use super::outputs::OutputMap;
use super::projection::Projection;
use crate::state::{FogSource, Lighting, TexGen, VertexState};

/// The vertex state, with what follows from it.
pub struct VertexStage {
    pub state: VertexState,
    pub projection: Projection,
    pub lights: Vec<PreparedLight>,
    pub outputs: Option<Box<OutputMap>>,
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

    #[inline(always)]
    pub fn lighting_needs_eye(&self, lighting: &Lighting) -> bool {
        lighting.local_viewer || self.lights.iter().any(|light| light.position.is_some())
    }

    pub fn texture_units(&self) -> UnitSet {
        self.state.program.as_deref().map(|program| program.interface().texture_units).unwrap_or_default()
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
