//! The attribute stacks (OpenGL 2.1, section 6.1.14).

use super::image_attribs::{SavedClientImages, SavedImages};
use crate::gl::attributes::{Current, MATERIALS};
use crate::gl::buffers::Binding;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::enables::Enable;
use crate::gl::error::{GlResult, stack_overflow, stack_underflow};
use crate::gl::programs::ProgramEnables;
use crate::gl::state::State;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use crate::gl::vertices::SavedArrays;

const MAX_DEPTH: usize = 16;

pub struct SavedAttribs {
    mask: GLbitfield,
    state: State,
    current: Current,
    images: SavedImages,
    programs: ProgramEnables,
}

struct SavedClientAttribs {
    /// With the pack and the unpack buffer.
    pixel_store: Option<(SavedClientImages, [Binding; 2])>,
    arrays: Option<SavedArrays>,
}

#[derive(Default)]
pub struct AttribStacks {
    server: Vec<SavedAttribs>,
    client: Vec<SavedClientAttribs>,
}

impl Context {
    pub fn save_attribs(&mut self, mask: GLbitfield) -> SavedAttribs {
        self.apply_color_material();
        SavedAttribs {
            mask,
            state: self.state.clone(),
            current: self.current,
            images: self.save_image_attribs(mask),
            programs: self.programs.enables,
        }
    }

    /// `saved` may come from another context, through `glXCopyContext`.
    pub fn restore_attribs(&mut self, saved: SavedAttribs) {
        let SavedAttribs { mask, state: old, current, images, programs } = saved;
        self.apply_color_material();
        macro_rules! groups {
            ($($bit:ident => $($field:ident),+;)*) => {$(
                if mask & $bit != 0 {
                    $(self.state.$field = old.$field;)+
                }
            )*};
        }
        groups! {
            GL_CURRENT_BIT => raster_pos;
            GL_POINT_BIT => point;
            GL_LINE_BIT => line;
            GL_POLYGON_BIT => polygon;
            GL_POLYGON_STIPPLE_BIT => polygon_stipple;
            GL_LIGHTING_BIT => lighting;
            GL_FOG_BIT => fog;
            GL_DEPTH_BUFFER_BIT => depth;
            GL_STENCIL_BUFFER_BIT => stencil;
            GL_VIEWPORT_BIT => viewport;
            GL_TRANSFORM_BIT => transform;
            GL_COLOR_BUFFER_BIT => color, blend;
            GL_HINT_BIT => hints;
            GL_EVAL_BIT => grid;
            GL_LIST_BIT => list_base;
            GL_TEXTURE_BIT => active_texture, tex_gen, tex_env;
            GL_SCISSOR_BIT => scissor;
            GL_MULTISAMPLE_BIT => multisample;
        }
        self.state.clamps.restore(mask, old.clamps);
        for (index, value) in current.into_iter().enumerate() {
            if mask & if MATERIALS.contains(&index) { GL_LIGHTING_BIT } else { GL_CURRENT_BIT } != 0 {
                self.current[index] = value;
            }
        }
        let mut restored = Enable::saved_by(mask);
        restored.set(Enable::ALL_TEX_GEN, restored.contains(Enable::TEX_GEN));
        if ((self.state.enables ^ old.enables) & restored).contains(Enable::FRAMEBUFFER_SRGB) {
            self.dirty |= Dirty::TARGET;
        }
        self.state.enables = (self.state.enables - restored) | (old.enables & restored);
        self.dirty |= Dirty::VERTEX | Dirty::RASTER | Dirty::FRAGMENT;
        if mask & GL_ENABLE_BIT != 0 {
            self.programs.enables = programs;
        }
        if mask & GL_TEXTURE_BIT != 0 {
            self.dirty |= Dirty::TEXTURES;
        }
        self.restore_image_attribs(mask, images);
    }

    pub fn push_attrib(&mut self, mask: GLbitfield) -> GlResult {
        if self.attrib_stacks.server.len() == MAX_DEPTH {
            return Err(stack_overflow("attribute"));
        }
        let saved = self.save_attribs(mask);
        self.attrib_stacks.server.push(saved);
        Ok(())
    }

    pub fn pop_attrib(&mut self) -> GlResult {
        let saved = self.attrib_stacks.server.pop().ok_or_else(|| stack_underflow("attribute"))?;
        self.restore_attribs(saved);
        Ok(())
    }

    pub fn push_client_attrib(&mut self, mask: GLbitfield) -> GlResult {
        if self.attrib_stacks.client.len() == MAX_DEPTH {
            return Err(stack_overflow("client attribute"));
        }
        let pixel_store = (mask & GL_CLIENT_PIXEL_STORE_BIT != 0)
            .then(|| (self.save_pixel_store(), [self.buffers.pack.clone(), self.buffers.unpack.clone()]));
        let arrays = (mask & GL_CLIENT_VERTEX_ARRAY_BIT != 0).then(|| self.save_arrays());
        self.attrib_stacks.client.push(SavedClientAttribs { pixel_store, arrays });
        Ok(())
    }

    pub fn pop_client_attrib(&mut self) -> GlResult {
        let saved = self.attrib_stacks.client.pop().ok_or_else(|| stack_underflow("client attribute"))?;
        if let Some((store, buffers)) = saved.pixel_store {
            self.restore_pixel_store(store);
            [self.buffers.pack, self.buffers.unpack] = buffers.map(|buffer| self.unless_deleted(buffer));
        }
        if let Some(arrays) = saved.arrays {
            self.restore_arrays(arrays);
        }
        Ok(())
    }

    pub(in crate::gl) fn query_attrib_stacks(&self, pname: GLenum) -> Option<Value> {
        queries! { pname;
            GL_ATTRIB_STACK_DEPTH => self.attrib_stacks.server.len(),
            GL_CLIENT_ATTRIB_STACK_DEPTH => self.attrib_stacks.client.len(),
            GL_MAX_ATTRIB_STACK_DEPTH | GL_MAX_CLIENT_ATTRIB_STACK_DEPTH => MAX_DEPTH,
        }
    }
}
