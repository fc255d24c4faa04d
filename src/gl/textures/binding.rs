//! Texture names, bindings and enables (OpenGL 3.3, section 3.8.1).

use super::level::Shape;
use super::object::TextureObject;
use super::parameters::Parameters;
use super::sampler_objects::SamplerObject;
use super::slot::{FIXED_KINDS, Slot};
use crate::gl::buffers::{Buffer, Version};
use crate::gl::capabilities::Profile;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, Name, invalid_operation, invalid_value, non_negative};
use crate::gl::transfer::Table;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::saturate;
use ferrogl_render::{IMAGE_UNITS, TEXTURE_UNITS, TextureKind};
use std::sync::Arc;

/// An object for each `TextureKind`.
type Unit = [Arc<TextureObject>; TextureKind::ALL.len()];
pub type SavedUnit = [(Arc<TextureObject>, Parameters); TextureKind::ALL.len()];

#[derive(Clone, Copy, Default, PartialEq)]
pub struct TextureEnables {
    pub(super) targets: [[bool; FIXED_KINDS]; TEXTURE_UNITS],
    pub(super) shared_palette: bool,
}

pub struct TextureState {
    pub enabled: TextureEnables,
    pub shared_palette: Arc<Table>,
    defaults: Unit,
    /// The units past these have never had anything but the defaults.
    units: Vec<Unit>,
    /// By unit, up to the last that has had one.
    pub(super) samplers: Vec<Option<Arc<SamplerObject>>>,
    /// Those whose texels the renderer has, and as of which change.
    pub sampled_buffers: Vec<(Arc<Buffer>, Option<Version>)>,
    /// Whether some draw of this frame has.
    pub(super) samples_live_image: bool,
    /// What each proxy last accepted.
    pub(super) proxies: Vec<(Slot, Shape)>,
}

impl TextureState {
    pub fn new(profile: Profile) -> Self {
        Self {
            enabled: TextureEnables::default(),
            shared_palette: Arc::default(),
            defaults: TextureKind::ALL.map(|kind| TextureObject::new(0, kind, profile)),
            units: Vec::new(),
            samplers: Vec::new(),
            sampled_buffers: Vec::new(),
            samples_live_image: false,
            proxies: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn bound(&self, unit: usize, kind: TextureKind) -> &Arc<TextureObject> {
        &self.units.get(unit).unwrap_or(&self.defaults)[kind as usize]
    }

    pub(super) fn sampler(&self, unit: usize) -> Option<&Arc<SamplerObject>> {
        self.samplers.get(unit)?.as_ref()
    }

    fn bind(&mut self, unit: usize, object: Arc<TextureObject>) {
        debug_assert!(unit < IMAGE_UNITS);
        if unit >= self.units.len() {
            self.units.resize(unit + 1, self.defaults.clone());
        }
        let kind = object.kind as usize;
        self.units[unit][kind] = object;
    }

    /// The units in use, then one that stands for all the rest.
    pub fn save_units(&self) -> Vec<SavedUnit> {
        let save =
            |unit: &Unit| unit.each_ref().map(|object| (object.clone(), object.state.lock().parameters));
        self.units.iter().chain([&self.defaults]).take(IMAGE_UNITS).map(save).collect()
    }
}

impl Context {
    pub(in crate::gl) fn bound_texture(&self, kind: TextureKind) -> &Arc<TextureObject> {
        self.textures.bound(self.active_texture(), kind)
    }

    #[inline]
    pub(in crate::gl) fn texture_kind(&self, target: GLenum) -> GlResult<TextureKind> {
        TextureKind::parse("target", self.capabilities.check("target", target)?)
    }

    pub fn gen_textures(&mut self, n: GLsizei, names: &mut [GLuint]) -> GlResult {
        self.shared.textures.lock().generate(n, names)
    }

    pub fn is_texture(&mut self, name: GLuint) -> bool {
        self.shared.textures.lock().get(name).is_some()
    }

    pub fn bind_texture(&mut self, target: GLenum, name: GLuint) -> GlResult {
        let kind = self.texture_kind(target)?;
        let named = {
            let mut textures = self.shared.textures.lock();
            textures.check_generated(self.capabilities, name)?;
            textures.binding(name, || TextureObject::new(name, kind, self.capabilities.kind.profile))?
        };
        let object = named.unwrap_or_else(|| self.textures.defaults[kind as usize].clone());
        if object.kind != kind {
            return Err(invalid_operation!(
                "texture {name} was first bound to {}",
                Name(object.kind.to_gl())
            ));
        }
        // Programs bind before every primitive. Binding again also shows what other contexts have changed.
        if Arc::ptr_eq(self.bound_texture(kind), &object) && !self.has_unseen_changes() {
            return Ok(());
        }
        self.flush_vertices();
        let unit = self.active_texture();
        self.textures.bind(unit, object);
        self.dirty |= Dirty::TEXTURES;
        Ok(())
    }

    pub fn delete_textures(&mut self, n: GLsizei, names: &[GLuint]) -> GlResult {
        non_negative("n", n)?;
        for &name in names {
            let Some(object) = self.shared.textures.lock().remove(name) else { continue };
            let TextureState { units, defaults, .. } = &mut self.textures;
            for bound in units.iter_mut().flatten().filter(|bound| Arc::ptr_eq(bound, &object)) {
                *bound = defaults[object.kind as usize].clone();
            }
            self.detach_texture(&object);
            self.retire(object.state.lock().images.iter().flatten());
            self.dirty |= Dirty::TEXTURES;
        }
        Ok(())
    }

    /// Every texture is resident, so the array of residences is never written.
    pub fn are_textures_resident(&mut self, n: GLsizei, names: &[GLuint]) -> GlResult<bool> {
        non_negative("n", n)?;
        match names.iter().find(|&&name| !self.is_texture(name)) {
            Some(name) => Err(invalid_value!("{name} is not the name of a texture")),
            None => Ok(true),
        }
    }

    pub fn prioritize_textures(&mut self, n: GLsizei, names: &[GLuint], priorities: &[f32]) -> GlResult {
        non_negative("n", n)?;
        let textures = self.shared.textures.lock();
        for (&name, &priority) in names.iter().zip(priorities) {
            if let Some(object) = textures.get(name) {
                object.state.lock().parameters.priority = saturate(priority);
            }
        }
        Ok(())
    }

    #[inline]
    pub(in crate::gl) fn texture_capability(&mut self, cap: GLenum) -> GlResult<Option<&mut bool>> {
        let unit = self.active_texture();
        let enabled = &mut self.textures.enabled;
        let Some(&(_, kind)) = TextureKind::NAMES[..FIXED_KINDS].iter().find(|(name, _)| *name == cap) else {
            return Ok((cap == GL_SHARED_TEXTURE_PALETTE_EXT).then_some(&mut enabled.shared_palette));
        };
        let targets = enabled.targets.get_mut(unit);
        let targets = targets.ok_or_else(|| invalid_operation!("texture unit {unit} serves only shaders"))?;
        Ok(Some(&mut targets[kind as usize]))
    }

    pub(in crate::gl) fn query_texture_bindings(&self, pname: GLenum) -> Option<Value> {
        let name = |kind| self.bound_texture(kind).name;
        queries! { pname;
            GL_SAMPLER_BINDING => self.textures.sampler(self.active_texture()).map_or(0, |sampler| sampler.name),
            GL_TEXTURE_BINDING_1D => name(TextureKind::D1),
            GL_TEXTURE_BINDING_2D => name(TextureKind::D2),
            GL_TEXTURE_BINDING_3D => name(TextureKind::D3),
            GL_TEXTURE_BINDING_CUBE_MAP => name(TextureKind::Cube),
            GL_TEXTURE_BINDING_RECTANGLE => name(TextureKind::Rectangle),
            GL_TEXTURE_BINDING_1D_ARRAY => name(TextureKind::D1Array),
            GL_TEXTURE_BINDING_2D_ARRAY => name(TextureKind::D2Array),
            GL_TEXTURE_BINDING_CUBE_MAP_ARRAY => name(TextureKind::CubeArray),
            GL_TEXTURE_BINDING_EXTERNAL_OES => name(TextureKind::External),
            GL_TEXTURE_BINDING_BUFFER => name(TextureKind::Buffer),
            GL_TEXTURE_BINDING_2D_MULTISAMPLE => name(TextureKind::Multisample),
            GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY => name(TextureKind::MultisampleArray),
        }
    }

    pub(in crate::gl) fn restore_texture_units(&mut self, saved: Vec<SavedUnit>) {
        for unit in 0..saved.len().max(self.textures.units.len()) {
            for (object, parameters) in &saved[unit.min(saved.len() - 1)] {
                let default = &self.textures.defaults[object.kind as usize];
                let is_alive = object.name != 0
                    && self
                        .shared
                        .textures
                        .lock()
                        .get(object.name)
                        .is_some_and(|named| Arc::ptr_eq(named, object));
                let bound = if is_alive { object } else { default }.clone();
                if is_alive || object.name == 0 {
                    self.set_texture_parameters(&bound, *parameters);
                }
                if !Arc::ptr_eq(self.textures.bound(unit, object.kind), &bound) {
                    self.textures.bind(unit, bound);
                    self.dirty |= Dirty::TEXTURES;
                }
            }
        }
    }
}
