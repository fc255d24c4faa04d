//! The extensions that shaders most often use and that we lack, so that a log can name them.

use crate::dialect::Dialect;

/// On each line, an extension and its words. One that ends in `*` stands for all that start with it.
const DESKTOP: &str = "\
GL_ARB_gpu_shader5 fma frexp ldexp bitfield* bitCount findLSB findMSB uaddCarry usubBorrow umulExtended imulExtended \
    interpolateAt* textureGatherOffsets EmitStreamVertex EndStreamPrimitive gl_InvocationID gl_SampleMaskIn precise \
    invocations stream
GL_ARB_gpu_shader_fp64 double dvec2 dvec3 dvec4 dmat* packDouble2x32 unpackDouble2x32
GL_ARB_gpu_shader_int64 int64_t uint64_t i64vec* u64vec*
GL_ARB_sample_shading gl_SampleID gl_SamplePosition gl_SampleMask gl_NumSamples
GL_ARB_texture_query_lod textureQueryLod textureQueryLOD
GL_ARB_texture_query_levels textureQueryLevels
GL_ARB_shader_texture_image_samples textureSamples
GL_ARB_derivative_control dFdxFine dFdyFine fwidthFine dFdxCoarse dFdyCoarse fwidthCoarse
GL_ARB_shader_image_load_store image1D* image2D* image3D imageCube* imageBuffer iimage* uimage* imageLoad imageStore \
    imageAtomic* early_fragment_tests
GL_ARB_shader_atomic_counters atomic_uint atomicCounter*
GL_ARB_shader_storage_buffer_object std430
GL_ARB_shader_subroutine subroutine
GL_ARB_shader_draw_parameters gl_BaseVertex* gl_BaseInstance* gl_DrawID*
GL_ARB_shader_stencil_export gl_FragStencilRefARB
GL_ARB_conservative_depth depth_any depth_greater depth_less depth_unchanged
GL_ARB_cull_distance gl_CullDistance
GL_ARB_viewport_array gl_ViewportIndex
GL_EXT_geometry_shader4 gl_PositionIn gl_VerticesIn";

const ES: &str = "\
GL_EXT_shader_framebuffer_fetch gl_LastFragData
GL_EXT_shadow_samplers shadow2DEXT shadow2DProjEXT
GL_EXT_clip_cull_distance gl_ClipDistance gl_CullDistance
GL_OES_sample_variables gl_SampleID gl_SamplePosition gl_SampleMask* gl_NumSamples
GL_OVR_multiview gl_ViewID_OVR num_views";

pub fn lacking_extension(word: &str, dialect: Dialect) -> Option<&'static str> {
    let matches =
        |known: &str| known.strip_suffix('*').map_or(known == word, |start| word.starts_with(start));
    let table = if dialect.es { ES } else { DESKTOP }.lines();
    table.filter_map(|line| line.split_once(' ')).find(|row| row.1.split(' ').any(matches)).map(|row| row.0)
}
