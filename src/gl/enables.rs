//! Enables: one row serves `glEnable`, `glIsEnabled`, `glGet*` and `glPushAttrib`.

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enumerated::nth;
use super::error::{GlResult, below, invalid_enum};
use super::limits::{LIGHTS, MAP_TARGETS};
use super::transfer::Operation;
use super::types::*;
use ferrogl_render::{CLIP_PLANES, DRAW_BUFFERS};

macro_rules! enables {
    ($($flag:ident = $bit:literal $(* $count:expr)?, $name:ident, $groups:expr, $dirty:expr;)*) => {
        bitflags::bitflags! {
            /// A numbered capability takes a run of bits, of which the flag is the first.
            #[derive(Clone, Copy, PartialEq)]
            pub struct Enable: u128 {
                $(const $flag = 1 << $bit;)*
                const _ = !0;
            }
        }

        impl Enable {
            fn find(cap: GLenum) -> Option<(Self, Dirty)> {
                $(if let Some(index) = nth(cap, $name, 1 $(* $count)?) {
                    return Some((Self::$flag.nth(index), $dirty));
                })*
                None
            }

            /// The capabilities that these attribute groups save.
            pub(super) fn saved_by(mask: GLbitfield) -> Self {
                let mut bits = 0;
                $(if mask & (GL_ENABLE_BIT | $groups) != 0 {
                    bits |= ((1 << (1 $(* $count)?)) - 1) << $bit;
                })*
                let mut saved = Self::from_bits_retain(bits);
                saved.set(Self::ALL_BLEND, saved.contains(Self::BLEND));
                saved
            }
        }
    };
}

const VERTEX_AND_FRAGMENT: Dirty = Dirty::VERTEX.union(Dirty::FRAGMENT);

enables! {
    FRAMEBUFFER_SRGB = 0, GL_FRAMEBUFFER_SRGB, GL_COLOR_BUFFER_BIT, Dirty::TARGET;
    DEPTH_TEST = 1, GL_DEPTH_TEST, GL_DEPTH_BUFFER_BIT, Dirty::FRAGMENT;
    ALPHA_TEST = 2, GL_ALPHA_TEST, GL_COLOR_BUFFER_BIT, Dirty::FRAGMENT;
    CULL_FACE = 3, GL_CULL_FACE, GL_POLYGON_BIT, Dirty::RASTER;
    LIGHTING = 4, GL_LIGHTING, GL_LIGHTING_BIT, VERTEX_AND_FRAGMENT;
    COLOR_MATERIAL = 5, GL_COLOR_MATERIAL, GL_LIGHTING_BIT, Dirty::VERTEX;
    NORMALIZE = 6, GL_NORMALIZE, GL_TRANSFORM_BIT, Dirty::VERTEX;
    RESCALE_NORMAL = 7, GL_RESCALE_NORMAL, GL_TRANSFORM_BIT, Dirty::VERTEX;
    LIGHT0 = 8 * LIGHTS, GL_LIGHT0, GL_LIGHTING_BIT, Dirty::VERTEX;
    CLIP_PLANE0 = 16 * CLIP_PLANES, GL_CLIP_PLANE0, GL_TRANSFORM_BIT, Dirty::VERTEX;
    DEPTH_CLAMP = 24, GL_DEPTH_CLAMP, GL_TRANSFORM_BIT, Dirty::VERTEX;
    RASTER_POSITION_UNCLIPPED = 25, GL_RASTER_POSITION_UNCLIPPED_IBM, GL_TRANSFORM_BIT, Dirty::empty();
    FOG = 26, GL_FOG, GL_FOG_BIT, Dirty::FRAGMENT;
    COLOR_SUM = 27, GL_COLOR_SUM, GL_FOG_BIT, Dirty::FRAGMENT;
    POINT_SMOOTH = 28, GL_POINT_SMOOTH, GL_POINT_BIT, Dirty::RASTER;
    POINT_SPRITE = 29, GL_POINT_SPRITE, GL_POINT_BIT, Dirty::RASTER;
    LINE_SMOOTH = 30, GL_LINE_SMOOTH, GL_LINE_BIT, Dirty::RASTER;
    LINE_STIPPLE = 31, GL_LINE_STIPPLE, GL_LINE_BIT, Dirty::RASTER;
    POLYGON_SMOOTH = 32, GL_POLYGON_SMOOTH, GL_POLYGON_BIT, Dirty::RASTER;
    POLYGON_STIPPLE = 33, GL_POLYGON_STIPPLE, GL_POLYGON_BIT, Dirty::RASTER;
    OFFSET_POINT = 34, GL_POLYGON_OFFSET_POINT, GL_POLYGON_BIT, Dirty::RASTER;
    OFFSET_LINE = 35, GL_POLYGON_OFFSET_LINE, GL_POLYGON_BIT, Dirty::RASTER;
    OFFSET_FILL = 36, GL_POLYGON_OFFSET_FILL, GL_POLYGON_BIT, Dirty::RASTER;
    MULTISAMPLE = 37, GL_MULTISAMPLE, GL_MULTISAMPLE_BIT, Dirty::RASTER.union(Dirty::FRAGMENT);
    ALPHA_TO_COVERAGE = 38, GL_SAMPLE_ALPHA_TO_COVERAGE, GL_MULTISAMPLE_BIT, Dirty::FRAGMENT;
    ALPHA_TO_ONE = 39, GL_SAMPLE_ALPHA_TO_ONE, GL_MULTISAMPLE_BIT, Dirty::FRAGMENT;
    SAMPLE_COVERAGE = 40, GL_SAMPLE_COVERAGE, GL_MULTISAMPLE_BIT, Dirty::FRAGMENT;
    SCISSOR_TEST = 41, GL_SCISSOR_TEST, GL_SCISSOR_BIT, Dirty::RASTER;
    STENCIL_TEST = 42, GL_STENCIL_TEST, GL_STENCIL_BUFFER_BIT, Dirty::FRAGMENT;
    STENCIL_TWO_SIDE = 43, GL_STENCIL_TEST_TWO_SIDE_EXT, GL_STENCIL_BUFFER_BIT, Dirty::FRAGMENT;
    DITHER = 44, GL_DITHER, GL_COLOR_BUFFER_BIT, Dirty::empty();
    INDEX_LOGIC_OP = 45, GL_INDEX_LOGIC_OP, GL_COLOR_BUFFER_BIT, Dirty::FRAGMENT;
    COLOR_LOGIC_OP = 46, GL_COLOR_LOGIC_OP, GL_COLOR_BUFFER_BIT, Dirty::FRAGMENT;
    AUTO_NORMAL = 47, GL_AUTO_NORMAL, GL_EVAL_BIT, Dirty::empty();
    MAP1 = 48 * MAP_TARGETS, GL_MAP1_COLOR_4, GL_EVAL_BIT, Dirty::empty();
    MAP2 = 57 * MAP_TARGETS, GL_MAP2_COLOR_4, GL_EVAL_BIT, Dirty::empty();
    SEAMLESS_CUBE_MAP = 86, GL_TEXTURE_CUBE_MAP_SEAMLESS, 0, Dirty::TEXTURES;
    SAMPLE_MASK = 87, GL_SAMPLE_MASK, GL_MULTISAMPLE_BIT, Dirty::FRAGMENT;
    // One for each draw buffer; `find` gives the first buffer's.
    BLEND = 88, GL_BLEND, GL_COLOR_BUFFER_BIT, Dirty::FRAGMENT;
    // Four for each texture unit; `find` gives the first unit's.
    TEX_GEN = 96 * 4, GL_TEXTURE_GEN_S, GL_TEXTURE_BIT, Dirty::VERTEX;
}

/// Names that every profile has for other uses, but that only the fixed functions are enabled by.
const FIXED_FUNCTION_ONLY: [GLenum; 6] =
    [GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_RECTANGLE, GL_VERTEX_ARRAY];

impl Default for Enable {
    fn default() -> Self {
        Self::DITHER | Self::MULTISAMPLE
    }
}

impl Enable {
    pub fn nth(self, index: usize) -> Self {
        Self::from_bits_retain(self.bits() << index)
    }

    /// Blending in every draw buffer.
    pub(super) const ALL_BLEND: Self = Self::from_bits_retain(Self::BLEND.bits() * ((1 << DRAW_BUFFERS) - 1));

    /// Texture coordinate generation in every unit.
    pub(super) const ALL_TEX_GEN: Self = Self::from_bits_retain(!0 << Self::TEX_GEN.bits().trailing_zeros());
}

impl Context {
    #[inline]
    pub fn is_on(&self, capability: Enable) -> bool {
        self.state.enables.intersects(capability)
    }

    fn can_enable(&self, cap: GLenum) -> bool {
        self.capabilities.has(cap) && (self.is_compatible() || !FIXED_FUNCTION_ONLY.contains(&cap))
    }

    fn find_capability(&self, cap: GLenum) -> GlResult<Option<(Enable, Dirty)>> {
        Ok(match Enable::find(cap) {
            Some((flag, dirty)) if flag.intersects(Enable::ALL_TEX_GEN) => {
                Some((flag.nth(4 * self.coordinate_unit()?), dirty))
            }
            found => found,
        })
    }

    /// A capability that lives outside `State::enables`.
    fn other_capability(&mut self, cap: GLenum) -> GlResult<Option<(&mut bool, Dirty)>> {
        match cap {
            GL_DEBUG_OUTPUT => Ok(Some((&mut self.debug.output, Dirty::empty()))),
            GL_DEBUG_OUTPUT_SYNCHRONOUS => Ok(Some((&mut self.debug.synchronous, Dirty::empty()))),
            GL_RASTERIZER_DISCARD => Ok(Some((&mut self.recorder.discards, Dirty::empty()))),
            GL_PRIMITIVE_RESTART => Ok(Some((&mut self.vertex_arrays.restart.is_enabled, Dirty::empty()))),
            GL_PRIMITIVE_RESTART_FIXED_INDEX => {
                Ok(Some((&mut self.vertex_arrays.restart.is_fixed, Dirty::empty())))
            }
            _ if self.program_capability(cap).is_some() => Ok(self.program_capability(cap)),
            _ => self.image_capability(cap),
        }
    }

    fn image_capability(&mut self, cap: GLenum) -> GlResult<Option<(&mut bool, Dirty)>> {
        match Operation::parse_capability(cap) {
            Some(operation) => Ok(Some((&mut self.imaging.enabled[operation as usize], Dirty::empty()))),
            None => Ok(self.texture_capability(cap)?.map(|flag| (flag, Dirty::TEXTURES))),
        }
    }

    pub fn set_enabled(&mut self, cap: GLenum, enabled: bool) -> GlResult {
        if !self.can_enable(cap) {
            return Err(invalid_enum("capability", cap));
        }
        if let Some((flag, dirty)) = self.find_capability(cap)? {
            if flag == Enable::COLOR_MATERIAL {
                self.flush_vertices();
                self.apply_color_material();
            }
            let mut enables = self.state.enables;
            enables.set(if flag == Enable::BLEND { Enable::ALL_BLEND } else { flag }, enabled);
            self.set(dirty, |state| &mut state.enables, enables);
        } else if let Some(was_enabled) = self.other_capability(cap)?.map(|(flag, _)| *flag) {
            if was_enabled != enabled {
                self.flush_vertices();
                if let Some((flag, dirty)) = self.other_capability(cap)? {
                    *flag = enabled;
                    self.dirty |= dirty;
                }
            }
        } else {
            // Programs of the nineties enable arrays this way, as EXT_vertex_array allows.
            return self.set_client_state(cap, enabled);
        }
        Ok(())
    }

    pub(super) fn query_capability(&mut self, cap: GLenum) -> GlResult<Option<bool>> {
        if !self.can_enable(cap) {
            return Ok(None);
        }
        if let Some((flag, _)) = self.find_capability(cap)? {
            return Ok(Some(self.is_on(flag)));
        }
        let array = self.is_array_enabled(cap);
        Ok(self.other_capability(cap)?.map(|(flag, _)| *flag).or(array))
    }

    fn find_indexed_capability(cap: GLenum, index: GLuint) -> GlResult<Option<(Enable, Dirty)>> {
        Ok(match cap {
            GL_BLEND => Some((Enable::BLEND.nth(below("index", index, DRAW_BUFFERS)?), Dirty::FRAGMENT)),
            _ => None,
        })
    }

    pub fn set_indexed_enabled(&mut self, cap: GLenum, index: GLuint, enabled: bool) -> GlResult {
        let (flag, dirty) = Self::find_indexed_capability(cap, index)?
            .ok_or_else(|| invalid_enum("indexed capability", cap))?;
        let mut enables = self.state.enables;
        enables.set(flag, enabled);
        self.set(dirty, |state| &mut state.enables, enables);
        Ok(())
    }

    pub(super) fn query_indexed_capability(&self, cap: GLenum, index: GLuint) -> GlResult<Option<bool>> {
        Ok(Self::find_indexed_capability(cap, index)?.map(|(flag, _)| self.is_on(flag)))
    }

    pub fn is_indexed_enabled(&mut self, cap: GLenum, index: GLuint) -> GlResult<bool> {
        self.query_indexed_capability(cap, index)?.ok_or_else(|| invalid_enum("indexed capability", cap))
    }

    pub fn is_enabled(&mut self, cap: GLenum) -> GlResult<bool> {
        self.query_capability(cap)?.ok_or_else(|| invalid_enum("capability", cap))
    }
}
