/* The texture functions of the shading language, on every target and kind of format. */
#include "lookups.h"

/* Level n counts up from 100 n. */
static void counting_mipmap(void) {
    for (int level = 0; level < 3; level++)
        glTexImage2D(GL_TEXTURE_2D, level, GL_R32F, 4 >> level, 4 >> level, 0, GL_RED, GL_FLOAT, counting(100 * level));
    set_filters(GL_TEXTURE_2D, GL_NEAREST_MIPMAP_NEAREST, GL_NEAREST);
}

static void one_texel(GLenum internal, GLenum format, GLenum type, const void *texel) {
    glTexImage2D(GL_TEXTURE_2D, 0, internal, 1, 1, 0, format, type, texel);
    set_filters(GL_TEXTURE_2D, GL_NEAREST, GL_NEAREST);
}

CORE_TEST(every_stage_fetches_measures_and_filters) {
    static const GLenum stages[] = {GL_VERTEX_SHADER, GL_GEOMETRY_SHADER, GL_FRAGMENT_SHADER};
    counting_mipmap();
    for (int i = 0; i < COUNT(stages); i++)
        EXPECT_FLOATS(look_up_in(stages[i], "sampler2D",
                                 "texelFetch(t, ivec2(1, 2), 0).r, texelFetchOffset(t, ivec2(1, 0), 1, ivec2(-1, 1)).r,"
                                 "textureSize(t, 1).x, textureLod(t, vec2(0.9), 1.0).r"),
                      9, 102, 2, 103);
}

CORE_TEST(neighbouring_pixels_fetch_from_different_levels) {
    counting_mipmap();
    EXPECT_FLOATS(look_up("sampler2D", "texelFetch(t, ivec2(0), x % 3).r, 0, 0, 0"), 0, 0, 0, 0, 100, 0, 0, 0, 200, 0, 0, 0, 0);
    /* Mesa measures the first pixel's level for all. */
    if (!on_mesa()) EXPECT_FLOATS(look_up("sampler2D", "textureSize(t, x % 3), 0, 0"), 4, 4, 0, 0, 2, 2, 0, 0, 1, 1, 0, 0, 4);
    set_filters(GL_TEXTURE_2D, GL_NEAREST, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 1);
    EXPECT_FLOATS(look_up("sampler2D", "texelFetch(t, ivec2(0), 0).r, texelFetch(t, ivec2(0), 1).r, textureSize(t, 0)"),
                  100, 200, 2, 2);
}

CORE_TEST(a_texel_that_does_not_exist_is_zero) {
    counting_mipmap();
    EXPECT_FLOATS(look_up("sampler2D", "texelFetch(t, ivec2(-1, 1), 0).r, texelFetch(t, ivec2(2, 0), 1).r,"
                                       "texelFetch(t, ivec2(1, 0x7FFFFFFF), 0).r, texelFetch(t, ivec2(0), 3).r"),
                  0, 0, 0, 0);
}

CORE_TEST(offsets_count_texels_of_the_level_and_wrap) {
    counting_mipmap();
    EXPECT_FLOATS(look_up("sampler2D", "textureOffset(t, vec2(0.1), ivec2(-1, 2)).r,"
                                       "textureLodOffset(t, vec2(0.1), 1.0, ivec2(1, 0)).r,"
                                       "textureProjOffset(t, vec3(1.2, 0.2, 2), ivec2(1, 1)).r,"
                                       "textureGradOffset(t, vec2(0.1), vec2(0.5, 0), vec2(0), ivec2(0, 3)).r"),
                  11, 101, 7, 102);
}

CORE_TEST(functions_exist_only_as_specified) {
    static const char *const refused[] = {
        "uniform sampler2D t; uniform ivec2 o; void main() { textureOffset(t, vec2(0), o); }",
        "uniform samplerCube t; void main() { texelFetch(t, ivec3(0), 0); }",
        "uniform sampler2DArray t; void main() { textureProj(t, vec4(1)); }",
        "uniform sampler2DArrayShadow t; void main() { texture(t, vec4(0), 1.0); }",
        "uniform sampler2DRect t; void main() { textureLod(t, vec2(0), 1.0); }",
        "uniform samplerBuffer t; void main() { texture(t, 0.0); }",
        "uniform isampler2D t; void main() { texture2D(t, vec2(0)); }",
        "uniform sampler2D t; void main() { textureGather(t, vec2(0)); }",
        "uniform samplerCubeArray t; void main() {}",
    };
    for (int i = 0; i < COUNT(refused); i++) {
        char source[256];
        snprintf(source, sizeof source, "#version 150\n%s", refused[i]);
        describe("%s", refused[i]);
        EXPECT(!shader_parameter(compile(GL_FRAGMENT_SHADER, source), GL_COMPILE_STATUS));
    }
}

TEST(older_shaders_name_the_target) {
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_R32F, 2, 1, 3, 0, GL_RED, GL_FLOAT, counting(0));
    set_filters(GL_TEXTURE_2D_ARRAY, GL_NEAREST, GL_NEAREST);
    use_sources(NULL, "#version 120\n#extension GL_EXT_gpu_shader4 : require\nuniform sampler2DArray t; void main() {"
                      "gl_FragColor = 0.2 * vec4(texture2DArray(t, vec3(0, 0, 1)).r, texelFetch2DArray(t, ivec3(1, 0, 2), 0).r,"
                      "textureSize2DArray(t, 0).z, texture2DArrayOffset(t, vec3(0.25, 0, 0), ivec2(1, 0)).r); }");
    cover();
    EXPECT_PIXEL(5, 5, 0.4, 1, 0.6, 0.2);
}

CORE_TEST(layers_are_rounded_clamped_and_never_blended) {
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_R32F, 2, 1, 3, 0, GL_RED, GL_FLOAT, counting(0));
    glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_R32F, 2, 3, 0, GL_RED, GL_FLOAT, counting(10));
    set_filters(GL_TEXTURE_2D_ARRAY, GL_LINEAR, GL_LINEAR);
    set_filters(GL_TEXTURE_1D_ARRAY, GL_LINEAR, GL_LINEAR);
    EXPECT_FLOATS(look_up("sampler2DArray", "texture(t, vec3(0.5, 0.5, x * 1.4 - 1.4)).r, textureSize(t, 0)"),
                  0.5, 2, 1, 3, 0.5, 2, 1, 3, 2.5, 2, 1, 3, 4.5, 2, 1, 3);
    EXPECT_FLOATS(look_up("sampler1DArray", "texture(t, vec2(0.5, 0.6)).r, texelFetch(t, ivec2(1, 2), 0).r, textureSize(t, 0)"),
                  12.5, 15, 2, 3);
}

CORE_TEST(gather_takes_the_square_that_filtering_would) {
    counting_mipmap();
    EXPECT_FLOATS(look_up("sampler2D", "textureGather(t, vec2(0.5))"), 9, 10, 6, 5);
    EXPECT_FLOATS(look_up("sampler2D", "textureGatherOffset(t, vec2(0.5), ivec2(2, -1))"), 7, 4, 0, 3);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    EXPECT_FLOATS(look_up("sampler2D", "textureGather(t, vec2(0, 0.25))"), 4, 4, 0, 0);
}

/* Each face is its own number throughout. */
static const GLfloat *numbered_faces(void) {
    static GLfloat texels[12 * 4];
    for (int i = 0; i < COUNT(texels); i++) texels[i] = (GLfloat)(i / 4);
    return texels;
}

CORE_TEST(seamless_filters_reach_the_next_face) {
    for (int face = 0; face < 6; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_R32F, 2, 2, 0, GL_RED, GL_FLOAT, numbered_faces() + 4 * face);
    set_filters(GL_TEXTURE_CUBE_MAP, GL_LINEAR, GL_LINEAR);
    EXPECT_FLOATS(look_up("samplerCube", "texture(t, vec3(0.75, 0, 1)).r, texture(t, vec3(0, -1, -0.75)).r,"
                                         "texture(t, vec3(-1, 0.75, 0.75)).r, texture(t, vec3(0.1, 1, 0.2)).r"),
                  4, 3, 1, 2);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    /* Beyond the corner is the mean of faces 1, 2 and 4. */
    EXPECT_FLOATS(draw_again(), 3, 3.5, (9 * 1 + 3 * 2 + 3 * 4 + 7 / 3.0) / 16, 2);
    EXPECT_FLOATS(look_up("samplerCube", "textureGather(t, vec3(0.75, 0, 1))"), 4, 0, 0, 4);
}

CORE_TEST(an_array_holds_whole_cube_maps) {
    glTexImage3D(GL_TEXTURE_CUBE_MAP_ARRAY_ARB, 0, GL_R32F, 2, 2, 12, 0, GL_RED, GL_FLOAT, numbered_faces());
    set_filters(GL_TEXTURE_CUBE_MAP_ARRAY_ARB, GL_LINEAR, GL_LINEAR);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    EXPECT_FLOATS(look_up("samplerCubeArray", "texture(t, vec4(0, -1, 0, 0.4)).r, texture(t, vec4(0, 0, -1, 7)).r,"
                                              "texture(t, vec4(0.75, 0, 1, 1)).r, textureSize(t, 0).z"),
                  3, 11, 9, 2);
}

CORE_TEST(shadows_compare_before_they_filter) {
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_DEPTH_COMPONENT24, 2, 1, 2, 0, GL_DEPTH_COMPONENT, GL_FLOAT,
                 (GLfloat[]){0.1f, 0.2f, 0.4f, 0.8f});
    set_filters(GL_TEXTURE_2D_ARRAY, GL_LINEAR, GL_LINEAR);
    EXPECT_FLOATS(look_up("sampler2DArray", "texture(t, vec3(0.5, 0.5, 1))"), 0.6, 0, 0, 1);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    EXPECT_FLOATS(look_up("sampler2DArrayShadow", "texture(t, vec4(0.5, 0.5, 0, 0.5)), texture(t, vec4(0.5, 0.5, 1, 0.5)),"
                                                  "texture(t, vec4(0.5, 0.5, 1, 0.3)), 0"),
                  0, 0.5, 1);
}

CORE_TEST(only_fixed_point_depths_clamp_the_reference) {
    const char *around_one = "texture(t, vec3(0, 0, 0.5)), texture(t, vec3(0, 0, 1)), texture(t, vec3(0, 0, 1.01)), 0";
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    one_texel(GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_FLOAT, (GLfloat[]){1});
    EXPECT_FLOATS(look_up("sampler2DShadow", around_one), 1, 1, 1);
    one_texel(GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, GL_FLOAT, (GLfloat[]){1});
    EXPECT_FLOATS(draw_again(), 1, 1, 0);
}

CORE_TEST(integers_keep_their_values_and_refuse_to_blend) {
    one_texel(GL_RG16I, GL_RG_INTEGER, GL_SHORT, (GLshort[]){-32768, 7});
    EXPECT_FLOATS(look_up("isampler2D", "texture(t, vec2(0.5))"), -32768, 7, 0, 1);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER);
    glTexParameterIiv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, (GLint[]){-5, 300, 8, 9});
    EXPECT_FLOATS(look_up("isampler2D", "texture(t, vec2(2, 0.5))"), -5, 300, 0, 1);
    one_texel(GL_RGBA32UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT, (GLuint[]){0xFF800001, 1, 2, 3});
    EXPECT_FLOATS(look_up("usampler2D", "texture(t, vec2(0.5)) - uvec4(0xFF800000u, 0, 0, 0)"), 1, 1, 2, 3);
    set_filters(GL_TEXTURE_2D, GL_NEAREST, GL_LINEAR);
    /* Mesa's stand-in for an incomplete texture is not of integers. */
    if (!on_mesa()) EXPECT_FLOATS(look_up("usampler2D", "texture(t, vec2(0.5))"), 0, 0, 0, 1);
}

CORE_TEST(either_half_of_depth_and_stencil_is_sampled) {
    one_texel(GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, (GLuint[]){0x400000A5});
    EXPECT_FLOATS(look_up("sampler2D", "texture(t, vec2(0.5))"), 0.25, 0, 0, 1);
    glTexParameteri(GL_TEXTURE_2D, GL_DEPTH_STENCIL_TEXTURE_MODE, GL_STENCIL_INDEX);
    EXPECT_FLOATS(look_up("usampler2D", "texture(t, vec2(0.5)).r, texelFetch(t, ivec2(0), 0).r, 0, 0"), 0xA5, 0xA5);
    glTexParameteri(GL_TEXTURE_2D, GL_DEPTH_STENCIL_TEXTURE_MODE, GL_RED);
    EXPECT_ERROR(GL_INVALID_ENUM);
}

CORE_TEST(signed_and_float_formats_are_filtered_unclamped) {
    static const GLenum formats[] = {GL_RGB16F, GL_RGBA16F, GL_R11F_G11F_B10F, GL_RGB9_E5, GL_RGB32F};
    set_filters(GL_TEXTURE_2D, GL_LINEAR, GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RG16_SNORM, 2, 1, 0, GL_RG, GL_FLOAT, (GLfloat[]){-1, 1, 0, -1});
    EXPECT_FLOATS(look_up("sampler2D", "texture(t, vec2(0.5))"), -0.5, 0, 0, 1);
    for (int i = 0; i < COUNT(formats); i++) {
        describe("format %#x", formats[i]);
        glTexImage2D(GL_TEXTURE_2D, 0, formats[i], 2, 1, 0, GL_RGB, GL_FLOAT, counting(1));
        EXPECT_FLOATS(draw_again(), 2.5, 3.5, 4.5, 1);
    }
}

CORE_TEST(srgb_decoding_can_be_skipped_except_by_fetches) {
    one_texel(GL_SRGB8_ALPHA8, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){102, 0, 255, 102});
    EXPECT_NEAR(look_up("sampler2D", "texture(t, vec2(0))")[0], 0.1329, 0.003);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT);
    EXPECT_FLOATS(draw_again(), 0.4, 0, 1, 0.4);
    EXPECT_NEAR(look_up("sampler2D", "texelFetch(t, ivec2(0), 0)")[0], 0.1329, 0.003);
}

TEST(swizzles_apply_with_and_without_shaders) {
    const GLint swizzle[] = {GL_ALPHA, GL_ONE, GL_RED, GL_BLUE};
    one_texel(GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){51, 102, 153, 204});
    glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_RGBA, swizzle);
    glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_RGBA, (GLint[]){GL_ALPHA, GL_RGB, GL_RED, GL_RED});
    EXPECT_ERROR(GL_INVALID_ENUM);
    GLint given[4];
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_RGBA, given);
    EXPECT_BYTES(given, swizzle, sizeof given);
    glEnable(GL_TEXTURE_2D);
    cover();
    EXPECT_PIXEL(5, 5, 0.8, 1, 0.2, 0.6);
    EXPECT_FLOATS(look_up("sampler2D", "texelFetch(t, ivec2(0), 0)"), 0.8, 1, 0.2, 0.6);
}

CORE_TEST(mirror_clamp_reflects_once) {
    counting_mipmap();
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_MIRROR_CLAMP_TO_EDGE);
    EXPECT_FLOATS(look_up("sampler2D", "texture(t, vec2(-0.3, 0)).r, texture(t, vec2(-1.3, 0)).r,"
                                       "texture(t, vec2(0.6, 0)).r, texture(t, vec2(2.1, 0)).r"),
                  1, 3, 2, 3);
}

CORE_TEST(samples_are_fetched_one_by_one) {
    GLuint texture, framebuffer;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D_MULTISAMPLE_ARRAY, texture);
    glTexImage3DMultisample(GL_TEXTURE_2D_MULTISAMPLE_ARRAY, 4, GL_RGBA8, 3, 1, 2, GL_TRUE);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_SAMPLE_MASK);
    glSampleMaski(0, 1 << 2);
    use_lookup(GL_FRAGMENT_SHADER, "sampler2D", "1");
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(GL_SAMPLE_MASK);
    EXPECT_FLOATS(look_up("sampler2DMSArray", "texelFetch(t, ivec3(2, 0, 1), x).r, textureSize(t)"),
                  0, 3, 1, 2, 0, 3, 1, 2, 1, 3, 1, 2, 0, 3, 1, 2);
}

CORE_TEST(the_core_profile_refuses_what_it_removed) {
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glTexParameteri(GL_TEXTURE_2D, GL_DEPTH_TEXTURE_MODE, GL_RED);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_PRIORITY, 1);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glBindTexture(GL_TEXTURE_2D, 77);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

CORE_TEST(the_last_image_unit_works) {
    GLint units;
    glGetIntegerv(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, &units);
    EXPECT(units >= 96);
    GLuint texture;
    glGenTextures(1, &texture);
    glActiveTexture(GL_TEXTURE0 + units - 1);
    glBindTexture(GL_TEXTURE_2D, texture);
    counting_mipmap();
    draw_into_floats();
    GLint location = glGetUniformLocation(use_lookup(GL_VERTEX_SHADER, "sampler2D", "texelFetch(t, ivec2(3), 0)"), "t");
    glUniform1i(location, units - 1);
    EXPECT_FLOATS(draw_again(), 15);
    glUniform1i(location, units);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glActiveTexture(GL_TEXTURE0 + units);
    EXPECT_ERROR(GL_INVALID_ENUM);
}

TEST(swizzles_apply_to_a_single_channel) {
    one_texel(GL_R8, GL_RED, GL_UNSIGNED_BYTE, (GLubyte[]){51});
    glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_RGBA, (GLint[]){GL_GREEN, GL_ONE, GL_RED, GL_RED});
    glEnable(GL_TEXTURE_2D);
    cover();
    EXPECT_PIXEL(5, 5, 0, 1, 0.2, 0.2);
}
