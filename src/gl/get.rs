//! Simple queries, strings and hints (OpenGL 2.1, sections 5.6 and 6.1).

use super::*;
use once_cell::race::OnceBox;
use std::ffi::{CStr, CString};

const HINTS: [GLenum; 8] = [
    GL_PERSPECTIVE_CORRECTION_HINT,
    GL_POINT_SMOOTH_HINT,
    GL_LINE_SMOOTH_HINT,
    GL_POLYGON_SMOOTH_HINT,
    GL_FOG_HINT,
    GL_GENERATE_MIPMAP_HINT,
    GL_TEXTURE_COMPRESSION_HINT,
    GL_FRAGMENT_SHADER_DERIVATIVE_HINT,
];

state_group!(Hints { modes: [GLenum; HINTS.len()] = [GL_DONT_CARE; HINTS.len()] });

fn hint_index(target: GLenum) -> Option<usize> {
    HINTS.iter().position(|&hint| hint == target)
}

fn renderer_name() -> &'static CStr {
    static NAME: OnceBox<CString> = OnceBox::new();
    NAME.get_or_init(|| {
        let (level, threads) = (ferrogl_simd::Level::selected().name(), render::thread_count());
        let plural = if threads == 1 { "" } else { "s" };
        CString::new(format!("ferrogl ({level}, {threads} thread{plural})")).unwrap_or_default().into()
    })
}

impl Context {
    pub fn hint(&mut self, target: GLenum, mode: GLenum) -> GlResult {
        let index = hint_index(target).ok_or_else(|| invalid_enum("target", target))?;
        self.state.hints.modes[index] = one_of("mode", mode, &[GL_FASTEST, GL_NICEST, GL_DONT_CARE])?;
        Ok(())
    }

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
            |context, pname| Ok(context.query_buffers(pname)),
            |context, pname| Ok(context.query_lists(pname)),
            |context, pname| Ok(context.query_evaluators(pname)),
            |context, pname| Ok(context.query_attrib_stacks(pname)),
            |context, pname| Ok(context.query_debug(pname)),
            |context, pname| Ok(context.render_mode.query(pname)),
            |context, pname| context.query_images(pname),
            |context, pname| Ok(context.query_programs(pname)),
            |context, pname| Ok(context.query_arrays(pname)),
            |context, pname| Ok(context.query_capability(pname)?.map(Value::from)),
            |context, pname| {
                Ok(hint_index(pname).map(|index| context.state.hints.modes[index].into()).or(
                    queries! { pname;
                        GL_MAX_SERVER_WAIT_TIMEOUT => 0,
                    GL_INDEX_MODE => context.options.index_mode,
                    GL_RGBA_MODE => !context.options.index_mode,
                    },
                ))
            },
        ];
        let answer = TOPICS.iter().find_map(|topic| topic(self, pname).transpose());
        answer.unwrap_or_else(|| Err(invalid_enum("pname", pname)))
    }

    pub fn get_pointer(&mut self, pname: GLenum, pointer: Out<usize>) -> GlResult {
        let address = match pname {
            GL_DEBUG_CALLBACK_FUNCTION => Some(self.debug.callback.map_or(0, DebugCallback::address)),
            GL_DEBUG_CALLBACK_USER_PARAM => Some(self.debug.user.address()),
            _ => self.query_array_pointer(pname).or_else(|| self.render_mode.query_pointer(pname)),
        };
        pointer.put([address.ok_or_else(|| invalid_enum("pname", pname))?]);
        Ok(())
    }

    pub fn get_string(&mut self, name: GLenum) -> GlResult<usize> {
        const EXTENSIONS: &CStr = include!(concat!(env!("OUT_DIR"), "/extensions.rs"));
        let text = match name {
            GL_VENDOR => c"ferrogl".as_ptr(),
            GL_RENDERER => renderer_name().as_ptr(),

            GL_VERSION => concat!("2.1 ferrogl ", env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast(),
            GL_SHADING_LANGUAGE_VERSION => c"1.20".as_ptr(),

            GL_EXTENSIONS => EXTENSIONS.as_ptr(),
            GL_PROGRAM_ERROR_STRING_ARB => self.programs.error_string.as_ptr(),
            _ => return Err(invalid_enum("name", name)),
        };
        Ok(text as usize)
    }
}
