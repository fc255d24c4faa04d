//! Simple queries and strings (OpenGL 2.1, section 6.1).

use super::capabilities::Profile;
use super::constants::*;
use super::context::Context;
use super::error::{GlResult, below, gl_error, invalid_enum};
use super::types::*;
use super::value::{Value, queries};
use crate::client::{DebugCallback, Out};
use ferrogl_render as render;
use once_cell::race::OnceBox;
use std::ffi::{CStr, CString};

/// In nanoseconds. No wait times out, so this is the most that a query gives exactly.
const LONGEST_SERVER_WAIT: f64 = (1u64 << 53) as f64;

fn renderer_name() -> &'static CStr {
    static NAME: OnceBox<CString> = OnceBox::new();
    NAME.get_or_init(|| {
        let (level, threads) = (ferrogl_simd::Level::selected().name(), render::thread_count());
        let plural = if threads == 1 { "" } else { "s" };
        CString::new(format!("ferrogl ({level}, {threads} thread{plural})")).unwrap_or_default().into()
    })
}

impl Context {
    /// Asks each topic's table in turn.
    pub fn get(&mut self, pname: GLenum) -> GlResult<Value> {
        type Topic = fn(&mut Context, GLenum) -> GlResult<Option<Value>>;
        const TOPICS: &[Topic] = &[
            |context, pname| context.query_matrices(pname),
            |context, pname| Ok(context.query_transform(pname)),
            |context, pname| context.query_current(pname),
            |context, pname| context.query_raster_pos(pname),
            |context, pname| Ok(context.query_lighting(pname)),
            |context, pname| Ok(context.query_texture_units(pname)),
            |context, pname| Ok(context.query_fog(pname)),
            |context, pname| Ok(context.query_rasterization(pname)),
            |context, pname| Ok(context.query_stencil(pname)),
            |context, pname| Ok(context.query_per_fragment(pname)),
            |context, pname| Ok(context.query_blending(pname)),
            |context, pname| Ok(context.query_multisample(pname)),
            |context, pname| Ok(context.query_color_clamps(pname)),
            |context, pname| Ok(context.query_buffers(pname)),
            |context, pname| Ok(context.query_lists(pname)),
            |context, pname| Ok(context.query_evaluators(pname)),
            |context, pname| Ok(context.query_attrib_stacks(pname)),
            |context, pname| Ok(context.query_debug(pname)),
            |context, pname| Ok(context.render_mode.query(pname)),
            |context, pname| Ok(context.query_texture_bindings(pname)),
            |context, pname| Ok(context.query_textures(pname)),
            |context, pname| Ok(context.query_buffer_textures(pname)),
            |context, pname| Ok(context.query_pixel_modes(pname)),
            |context, pname| context.query_read_format(pname),
            |context, pname| Ok(context.query_framebuffers(pname)),
            |context, pname| Ok(context.query_programs(pname)),
            |context, pname| Ok(context.query_arrays(pname)),
            |context, pname| Ok(context.query_capability(pname)?.map(Value::from)),
            |context, pname| Ok(context.query_transform_feedback(pname)),
            |context, pname| Ok(context.query_clock(pname)),
            |context, pname| Ok(context.query_hints(pname)),
            |context, pname| Ok(context.query_context(pname)),
        ];
        self.capabilities.check("pname", pname)?;
        let place = (pname ^ pname >> 7) as usize % self.topics.len();
        let (known, topic) = self.topics[place];
        for (index, topic) in
            TOPICS.iter().enumerate().skip(if pname == known.into() { topic.into() } else { 0 })
        {
            if let Some(value) = topic(self, pname)? {
                self.topics[place] = (pname as u16, index as u8);
                return Ok(value);
            }
        }
        Err(invalid_enum("pname", pname))
    }

    /// The same for state that has an index.
    pub fn get_indexed(&mut self, pname: GLenum, index: GLuint) -> GlResult<Value> {
        type Topic = fn(&mut Context, GLenum, GLuint) -> GlResult<Option<Value>>;
        const TOPICS: &[Topic] = &[
            |context, pname, index| context.query_draw_buffer(pname, index),
            |context, pname, index| context.query_sample_mask(pname, index),
            |context, pname, index| context.query_indexed_buffers(pname, index),
            |context, pname, index| context.query_vertex_bindings(pname, index),
            |context, pname, index| Ok(context.query_indexed_capability(pname, index)?.map(Value::from)),
        ];
        self.capabilities.check("pname", pname)?;
        let answer = TOPICS.iter().find_map(|topic| topic(self, pname, index).transpose());
        answer.unwrap_or_else(|| Err(invalid_enum("indexed pname", pname)))
    }

    fn query_context(&self, pname: GLenum) -> Option<Value> {
        let (kind, options) = (self.capabilities.kind, &self.options);
        queries! { pname;
            GL_MAJOR_VERSION => kind.version[0],
            GL_MINOR_VERSION => kind.version[1],
            GL_NUM_EXTENSIONS => self.capabilities.extensions.len(),
            GL_CONTEXT_PROFILE_MASK if kind.profile == Profile::Core => GL_CONTEXT_CORE_PROFILE_BIT,
            GL_CONTEXT_PROFILE_MASK => GL_CONTEXT_COMPATIBILITY_PROFILE_BIT,
            GL_CONTEXT_FLAGS => (u32::from(options.forward_compatible) * GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT)
                | (u32::from(options.debug) * GL_CONTEXT_FLAG_DEBUG_BIT)
                | (u32::from(options.robust_access) * GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT),
            GL_CONTEXT_ROBUST_ACCESS => options.robust_access,
            GL_RESET_NOTIFICATION_STRATEGY if options.loses_context_on_reset => GL_LOSE_CONTEXT_ON_RESET,
            GL_RESET_NOTIFICATION_STRATEGY => GL_NO_RESET_NOTIFICATION,
            // Work is ordered by what it reads and writes, so a wait never times out.
            GL_MAX_SERVER_WAIT_TIMEOUT => LONGEST_SERVER_WAIT,
            GL_INDEX_MODE => options.index_mode,
            GL_RGBA_MODE => !options.index_mode,
        }
    }

    /// There is no device that could be reset: work that fails is reported as an error, and the context lives on.
    pub fn get_graphics_reset_status(&mut self) -> GLenum {
        GL_NO_ERROR
    }

    pub fn get_pointer(&mut self, pname: GLenum, pointer: Out<usize>) -> GlResult {
        let address = match self.capabilities.check("pname", pname)? {
            GL_DEBUG_CALLBACK_FUNCTION => Some(self.debug.callback.map_or(0, DebugCallback::address)),
            GL_DEBUG_CALLBACK_USER_PARAM => Some(self.debug.user.address()),
            _ => self.query_array_pointer(pname).or_else(|| self.render_mode.query_pointer(pname)),
        };
        pointer.put([address.ok_or_else(|| invalid_enum("pname", pname))?]);
        Ok(())
    }

    pub fn get_string(&mut self, name: GLenum) -> GlResult<usize> {
        let text = match self.capabilities.check("name", name)? {
            GL_VENDOR => c"ferrogl".as_ptr(),
            GL_RENDERER => renderer_name().as_ptr(),
            GL_VERSION => self.capabilities.version_string.as_ptr(),
            GL_SHADING_LANGUAGE_VERSION => self.capabilities.glsl_string.as_ptr(),
            GL_EXTENSIONS if self.capabilities.kind.profile == Profile::Core => {
                return Err(gl_error!(
                    GL_INVALID_ENUM,
                    "the core profile gives its extensions only through glGetStringi"
                ));
            }
            GL_EXTENSIONS if self.options.has_named_version => self.capabilities.extension_string.as_ptr(),
            GL_EXTENSIONS => self.capabilities.short_extension_string.as_ptr(),
            GL_PROGRAM_ERROR_STRING_ARB => self.programs.error_string.as_ptr(),
            _ => return Err(invalid_enum("name", name)),
        };
        Ok(text as usize)
    }

    pub fn get_indexed_string(&mut self, name: GLenum, index: GLuint) -> GlResult<usize> {
        let extensions = &self.capabilities.extensions;
        match name {
            GL_EXTENSIONS => Ok(extensions[below("index", index, extensions.len())?].as_ptr() as usize),
            _ => Err(invalid_enum("name", name)),
        }
    }
}
