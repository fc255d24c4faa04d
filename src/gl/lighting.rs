//! Lights, materials and shading (OpenGL 2.1, section 2.14).

use super::attributes::bit;
use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enables::Enable;
use super::enumerated::{faces, nth};
use super::error::{GlResult, Name, invalid_enum, invalid_value, one_of};
use super::limits::LIGHTS;
use super::params::Params;
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_render::{self as render, Attribute, Material};
use glam::{Vec3, Vec4};

const MAX_EXPONENT: f32 = 128.0;
const MATERIAL_COLORS: [Material; 4] =
    [Material::Ambient, Material::Diffuse, Material::Specular, Material::Emission];

state_group!(
    /// The position and the direction are in eye coordinates.
    Light {
        ambient: Vec4 = Vec4::W,
        diffuse: Vec4 = Vec4::W,
        specular: Vec4 = Vec4::W,
        position: Vec4 = Vec4::Z,
        spot_direction: Vec3 = Vec3::NEG_Z,
        spot_exponent: f32 = 0.0,
        spot_cutoff: f32 = 180.0,
        /// Constant, linear and quadratic.
        attenuation: Vec3 = Vec3::X,
    }
);

state_group!(
    /// Materials are vertex attributes, and live in `Context::current`.
    LightingState {
        lights: [Light; LIGHTS] = std::array::from_fn(|index| match index {
            0 => Light { diffuse: Vec4::ONE, specular: Vec4::ONE, ..Light::default() },
            _ => Light::default(),
        }),
        ambient: Vec4 = Vec4::new(0.2, 0.2, 0.2, 1.0),
        local_viewer: bool = false,
        two_sided: bool = false,
        color_control: GLenum = GL_SINGLE_COLOR,
        color_material_face: GLenum = GL_FRONT_AND_BACK,
        color_material_mode: GLenum = GL_AMBIENT_AND_DIFFUSE,
        shade_model: GLenum = GL_SMOOTH,
        provoking_vertex: GLenum = GL_LAST_VERTEX_CONVENTION,
    }
);

/// How many values a light, light model or material parameter has.
pub fn lighting_values(pname: GLenum) -> usize {
    match pname {
        GL_AMBIENT | GL_DIFFUSE | GL_SPECULAR | GL_EMISSION | GL_AMBIENT_AND_DIFFUSE => 4,
        GL_POSITION | GL_LIGHT_MODEL_AMBIENT => 4,
        GL_SPOT_DIRECTION | GL_COLOR_INDEXES => 3,
        _ => 1,
    }
}

fn light_index(light: GLenum) -> GlResult<usize> {
    nth(light, GL_LIGHT0, LIGHTS).ok_or_else(|| invalid_enum("light", light))
}

fn up_to(limit: f32, pname: GLenum, params: Params) -> GlResult<f32> {
    let value = params.float();
    if !(0.0..=limit).contains(&value) {
        return Err(invalid_value!("{} is {value}, and must lie in [0, {limit}]", Name(pname)));
    }
    Ok(value)
}

/// The material colours that a face and a parameter name.
fn material_colors(face: GLenum, pname: GLenum) -> GlResult<impl Iterator<Item = Attribute>> {
    let properties = match pname {
        GL_AMBIENT => 0..1,
        GL_DIFFUSE => 1..2,
        GL_SPECULAR => 2..3,
        GL_EMISSION => 3..4,
        GL_AMBIENT_AND_DIFFUSE => 0..2,
        _ => return Err(invalid_enum("material parameter", pname)),
    };
    Ok(faces(face)?.flat_map(move |side| {
        properties.clone().map(move |property| Attribute::material(side == 1, MATERIAL_COLORS[property]))
    }))
}

impl Context {
    pub fn light(&mut self, light: GLenum, pname: GLenum, params: Params) -> GlResult {
        let index = light_index(light)?;
        let (mut light, modelview) = (self.state.lighting.lights[index], self.matrices.modelview());
        match pname {
            GL_AMBIENT => light.ambient = params.color()?.into(),
            GL_DIFFUSE => light.diffuse = params.color()?.into(),
            GL_SPECULAR => light.specular = params.color()?.into(),
            GL_POSITION => light.position = *modelview * Vec4::from(params.vector()?),
            GL_SPOT_DIRECTION => {
                light.spot_direction = (*modelview * Vec3::from(params.vector()?).extend(0.0)).truncate()
            }
            GL_SPOT_EXPONENT => light.spot_exponent = up_to(MAX_EXPONENT, pname, params)?,
            GL_SPOT_CUTOFF if params.float() == 180.0 => light.spot_cutoff = 180.0,
            GL_SPOT_CUTOFF => light.spot_cutoff = up_to(90.0, pname, params)?,
            GL_CONSTANT_ATTENUATION..=GL_QUADRATIC_ATTENUATION => {
                light.attenuation[(pname - GL_CONSTANT_ATTENUATION) as usize] =
                    up_to(f32::INFINITY, pname, params)?;
            }
            _ => return Err(invalid_enum("pname", pname)),
        }
        self.set(Dirty::VERTEX, |state| &mut state.lighting.lights[index], light);
        Ok(())
    }

    pub fn get_light(&mut self, light: GLenum, pname: GLenum) -> GlResult<Value> {
        let light = &self.state.lighting.lights[light_index(light)?];
        let value = queries! { pname;
            GL_AMBIENT => Value::normalized(light.ambient.to_array()),
            GL_DIFFUSE => Value::normalized(light.diffuse.to_array()),
            GL_SPECULAR => Value::normalized(light.specular.to_array()),
            GL_POSITION => light.position.to_array(),
            GL_SPOT_DIRECTION => light.spot_direction.to_array(),
            GL_SPOT_EXPONENT => light.spot_exponent,
            GL_SPOT_CUTOFF => light.spot_cutoff,
            GL_CONSTANT_ATTENUATION => light.attenuation.x,
            GL_LINEAR_ATTENUATION => light.attenuation.y,
            GL_QUADRATIC_ATTENUATION => light.attenuation.z,
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }

    pub fn light_model(&mut self, pname: GLenum, params: Params) -> GlResult {
        let dirty = Dirty::VERTEX;
        match pname {
            GL_LIGHT_MODEL_AMBIENT => {
                self.set(dirty, |state| &mut state.lighting.ambient, params.color()?.into())
            }
            GL_LIGHT_MODEL_LOCAL_VIEWER => {
                self.set(dirty, |state| &mut state.lighting.local_viewer, params.boolean())
            }
            GL_LIGHT_MODEL_TWO_SIDE => {
                self.set(dirty, |state| &mut state.lighting.two_sided, params.boolean())
            }
            GL_LIGHT_MODEL_COLOR_CONTROL => {
                let control =
                    one_of("control", params.enumerant(), &[GL_SINGLE_COLOR, GL_SEPARATE_SPECULAR_COLOR])?;
                self.set(dirty | Dirty::FRAGMENT, |state| &mut state.lighting.color_control, control);
            }
            _ => return Err(invalid_enum("pname", pname)),
        }
        Ok(())
    }

    /// A material that varies within a batch makes lighting slower.
    pub(super) fn flush_before_material(&mut self) {
        if !self.is_inside() {
            self.flush_vertices();
        }
    }

    pub fn material(&mut self, face: GLenum, pname: GLenum, params: Params) -> GlResult {
        self.flush_before_material();
        if !matches!(pname, GL_SHININESS | GL_COLOR_INDEXES) {
            let (attributes, color) = (material_colors(face, pname)?, params.color()?);
            attributes.for_each(|attribute| self.attribute(attribute, color));
            return Ok(());
        }
        for side in faces(face)? {
            let attribute = Attribute::material(side == 1, Material::ShininessAndIndices);
            let mut values = self.current[attribute.index()];
            match pname {
                GL_SHININESS => values[0] = up_to(MAX_EXPONENT, pname, params)?,
                _ => values[1..].copy_from_slice(&params.vector::<3>()?),
            }
            self.attribute(attribute, values);
        }
        Ok(())
    }

    pub fn save_material(&mut self, face: GLenum, pname: GLenum, params: Params) -> GlResult {
        // These two share an attribute, whose other part is not known until the list runs.
        if matches!(pname, GL_SHININESS | GL_COLOR_INDEXES) {
            return self.record(move |context| context.material(face, pname, params));
        }
        let (mut attributes, color) = (material_colors(face, pname)?, params.color()?);
        attributes.try_for_each(|attribute| self.save_attribute(attribute, color))
    }

    pub fn get_material(&mut self, face: GLenum, pname: GLenum) -> GlResult<Value> {
        let back = one_of("face", face, &[GL_FRONT, GL_BACK])? == GL_BACK;
        self.apply_color_material();
        let property = |property| self.current[Attribute::material(back, property).index()];
        let [shininess, indices @ ..] = property(Material::ShininessAndIndices);
        let value = queries! { pname;
            GL_AMBIENT => Value::normalized(property(Material::Ambient)),
            GL_DIFFUSE => Value::normalized(property(Material::Diffuse)),
            GL_SPECULAR => Value::normalized(property(Material::Specular)),
            GL_EMISSION => Value::normalized(property(Material::Emission)),
            GL_SHININESS => shininess,
            GL_COLOR_INDEXES => indices,
        };
        value.ok_or_else(|| invalid_enum("pname", pname))
    }

    pub fn color_material(&mut self, face: GLenum, mode: GLenum) -> GlResult {
        drop(material_colors(face, mode)?);
        self.apply_color_material();
        self.set(Dirty::VERTEX, |state| &mut state.lighting.color_material_face, face);
        self.set(Dirty::VERTEX, |state| &mut state.lighting.color_material_mode, mode);
        Ok(())
    }

    fn tracked_materials(&self) -> impl Iterator<Item = Attribute> + use<> {
        let LightingState { color_material_face: face, color_material_mode: mode, .. } = self.state.lighting;
        self.is_on(Enable::COLOR_MATERIAL)
            .then(|| material_colors(face, mode).ok())
            .flatten()
            .into_iter()
            .flatten()
    }

    /// Brings the materials that follow the colour up to date. `glColor` does not, to stay fast, so
    /// this comes before anything that reads them or ends their tracking.
    pub(super) fn apply_color_material(&mut self) {
        for attribute in self.tracked_materials() {
            self.current[attribute.index()] = self.current[Attribute::COLOR.index()];
        }
    }

    /// Whether a material that a program reads has changed since the last `prepare_draw`.
    pub(super) fn has_new_materials(&mut self) -> bool {
        self.apply_color_material();
        self.derived.bound_materials.differ_from(&self.current)
    }

    pub fn shade_model(&mut self, model: GLenum) -> GlResult {
        let model = one_of("mode", model, &[GL_FLAT, GL_SMOOTH])?;
        self.set(Dirty::RASTER, |state| &mut state.lighting.shade_model, model);
        Ok(())
    }

    pub fn provoking_vertex(&mut self, mode: GLenum) -> GlResult {
        let mode = one_of("mode", mode, &[GL_FIRST_VERTEX_CONVENTION, GL_LAST_VERTEX_CONVENTION])?;
        self.set(Dirty::RASTER, |state| &mut state.lighting.provoking_vertex, mode);
        Ok(())
    }

    pub(super) fn render_lighting(&self) -> render::Lighting {
        let state = &self.state.lighting;
        let enabled =
            state.lights.iter().enumerate().filter(|(index, _)| self.is_on(Enable::LIGHT0.nth(*index)));
        let lights = enabled.map(|(_, light)| render::Light {
            ambient: light.ambient.truncate(),
            diffuse: light.diffuse.truncate(),
            specular: light.specular.truncate(),
            position: light.position,
            spot_direction: light.spot_direction,
            spot_exponent: light.spot_exponent,
            spot_cutoff: light.spot_cutoff,
            attenuation: light.attenuation,
        });
        let tracked = self.tracked_materials().fold(0, |mask, attribute| mask | bit(attribute));
        let side =
            |back| MATERIAL_COLORS.map(|property| tracked & bit(Attribute::material(back, property)) != 0);
        render::Lighting {
            lights: lights.collect(),
            ambient: state.ambient.truncate(),
            local_viewer: state.local_viewer,
            separate_specular: state.color_control == GL_SEPARATE_SPECULAR_COLOR,
            color_material: if self.options.index_mode {
                Default::default()
            } else {
                [side(false), side(true)]
            },
        }
    }

    pub(super) fn query_lighting(&self, pname: GLenum) -> Option<Value> {
        let state = &self.state.lighting;
        queries! { pname;
            GL_LIGHT_MODEL_AMBIENT => Value::normalized(state.ambient.to_array()),
            GL_LIGHT_MODEL_LOCAL_VIEWER => state.local_viewer,
            GL_LIGHT_MODEL_TWO_SIDE => state.two_sided,
            GL_LIGHT_MODEL_COLOR_CONTROL => state.color_control,
            GL_COLOR_MATERIAL_FACE => state.color_material_face,
            GL_COLOR_MATERIAL_PARAMETER => state.color_material_mode,
            GL_SHADE_MODEL => state.shade_model,
            GL_PROVOKING_VERTEX => state.provoking_vertex,
            GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION if self.is_compatible() => true,
            GL_MAX_LIGHTS => LIGHTS,
        }
    }
}
