/* The formats of OpenGL ES, and its rules for textures (ES 3.0, section 3.8). */
#include "es.h"

static GLenum image_error(GLenum internal, GLenum format, GLenum type, const void *texel) {
    glTexImage2D(GL_TEXTURE_2D, 0, (GLint)internal, 1, 1, 0, format, type, texel);
    return glGetError();
}

ES_TEST(unsized_formats_take_their_size_from_the_type) {
    static const struct { GLenum format, type; GLuint texel[4]; double color[4]; } rows[] = {
        {GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, {0xF05A}, {1, 0, 5 / 15., 10 / 15.}},
        {GL_RGB, GL_UNSIGNED_SHORT_5_6_5, {0x07E0}, {GREEN}},
        {GL_RGB, GL_UNSIGNED_INT_2_10_10_10_REV, {0x3FF}, {RED}},
        {GL_BGRA_EXT, GL_UNSIGNED_BYTE, {0x80FF0000}, {1, 0, 0, .5}},
        {GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE, {0x4080}, {.5, .5, .5, .25}},
        {GL_ALPHA, GL_FLOAT, {0x3F000000}, {0, 0, 0, .5}},
        {GL_LUMINANCE, GL_HALF_FLOAT_OES, {0x3400}, {.25, .25, .25, 1}},
        {GL_RG_EXT, GL_UNSIGNED_BYTE, {0xFF00}, {GREEN}},
        {GL_SRGB_ALPHA_EXT, GL_UNSIGNED_BYTE, {0xFF0000BC}, {.503, 0, 0, 1}},
        {GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, {0x8000}, {.5, .5, .5, 1}},
    };
    new_texture(GL_TEXTURE_2D);
    for (int i = 0; i < COUNT(rows); i++) {
        if (on_mesa() && rows[i].format == GL_SRGB_ALPHA_EXT) continue; /* It lacks EXT_sRGB. */
        describe("row %d", i);
        EXPECT_EQ(image_error(rows[i].format, rows[i].format, rows[i].type, rows[i].texel), GL_NO_ERROR);
        show_texture();
        EXPECT_PIXEL(9, 9, rows[i].color[0], rows[i].color[1], rows[i].color[2], rows[i].color[3]);
    }
}

ES_TEST(unsized_floats_keep_their_range) {
    new_texture(GL_TEXTURE_2D);
    image_error(GL_RGBA, GL_RGBA, GL_FLOAT, (GLfloat[]){400, -200, 0, 800});
    use_fragment(NULL, "uniform highp sampler2D image; void main() { gl_FragColor = abs(texture2D(image, place)) / 800.; }");
    fill();
    EXPECT_PIXEL(9, 9, .5, .25, 0, 1);
}

ES_TEST(nothing_is_converted_that_the_tables_lack) {
    new_texture(GL_TEXTURE_2D);
    EXPECT_EQ(image_error(GL_RGB, GL_RGBA, GL_UNSIGNED_BYTE, NULL), GL_INVALID_OPERATION);
    EXPECT_EQ(image_error(GL_RGBA8, GL_RGBA, GL_FLOAT, NULL), GL_INVALID_OPERATION);
    EXPECT_EQ(image_error(GL_RGBA8UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT, NULL), GL_INVALID_OPERATION);
    EXPECT_EQ(image_error(GL_RGBA, GL_RGBA, GL_FIXED, NULL), GL_INVALID_ENUM);
    EXPECT_EQ(image_error(4, GL_RGBA, GL_UNSIGNED_BYTE, NULL), GL_INVALID_VALUE);
    EXPECT_EQ(image_error(GL_RGBA16F, GL_RGBA, GL_FLOAT, NULL), GL_NO_ERROR);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, "abcd");
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

ES_TEST(a_sized_depth_is_red_and_is_filtered_only_to_compare) {
    new_texture(GL_TEXTURE_2D);
    image_error(GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, (GLushort[]){0xFFFF});
    show_texture();
    EXPECT_PIXEL(9, 9, RED);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
    fill();
    if (!on_mesa()) EXPECT_PIXEL(9, 9, BLACK); /* It filters. */
}

ES_TEST(etc1_is_listed_decoded_and_replaced_only_whole) {
    /* Base colour (255, 0, 0) in both halves, and the modifier +2 of table 0 throughout. */
    static const GLubyte block[8] = {0xFF};
    GLint count = 0, formats[128] = {0}, listed = 0;
    glGetIntegerv(GL_NUM_COMPRESSED_TEXTURE_FORMATS, &count);
    glGetIntegerv(GL_COMPRESSED_TEXTURE_FORMATS, formats);
    for (int i = 0; i < count; i++) listed += formats[i] == GL_ETC1_RGB8_OES, EXPECT(formats[i]);
    EXPECT_EQ(listed, 1);
    new_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_ETC1_RGB8_OES, 4, 4, 0, 8, block);
    show_texture();
    color_tolerance = 0.001;
    EXPECT_PIXEL(9, 9, 1, 2 / 255., 2 / 255., 1);
    if (on_mesa()) return; /* It replaces parts. */
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_ETC1_RGB8_OES, 8, block);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

ES_TEST(mipmaps_are_made_of_what_can_be_drawn_into_or_is_unsized) {
    static const GLenum rows[][4] = {
        {GL_LUMINANCE, GL_LUMINANCE, GL_UNSIGNED_BYTE, GL_NO_ERROR},
        {GL_RGB565, GL_RGB, GL_UNSIGNED_BYTE, GL_NO_ERROR},
        {GL_SRGB8, GL_RGB, GL_UNSIGNED_BYTE, GL_INVALID_OPERATION},
        {GL_RGB9_E5, GL_RGB, GL_FLOAT, GL_INVALID_OPERATION},
        {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, GL_INVALID_OPERATION},
    };
    for (int i = 0; i < COUNT(rows); i++) {
        describe("format %#x", rows[i][0]);
        new_texture(GL_TEXTURE_2D);
        glTexImage2D(GL_TEXTURE_2D, 0, (GLint)rows[i][0], 4, 4, 0, rows[i][1], rows[i][2], NULL);
        glGenerateMipmap(GL_TEXTURE_2D);
        EXPECT_ERROR(rows[i][3]);
    }
}

ES_TEST(a_copy_drops_components_but_changes_no_number) {
    static const GLenum rows[][3] = {
        {GL_RGBA8, GL_LUMINANCE, GL_NO_ERROR},
        {GL_RGBA8, GL_RG8, GL_NO_ERROR},
        {GL_RGB565, GL_RGB, GL_NO_ERROR},
        {GL_RGB8, GL_ALPHA, GL_INVALID_OPERATION},
        {GL_RGBA8, GL_RGB565, GL_INVALID_OPERATION},
        {GL_RGBA8, GL_SRGB8_ALPHA8, GL_INVALID_OPERATION},
        {GL_RGBA8I, GL_RGBA8UI, GL_INVALID_OPERATION},
        {GL_RGB10_A2, GL_RGBA, GL_INVALID_OPERATION},
    };
    for (int i = 0; i < COUNT(rows); i++) {
        describe("from %#x to %#x", rows[i][0], rows[i][1]);
        new_framebuffer(), attach_renderbuffer(GL_COLOR_ATTACHMENT0, rows[i][0], 0), new_texture(GL_TEXTURE_2D);
        glCopyTexImage2D(GL_TEXTURE_2D, 0, rows[i][1], 0, 0, 4, 4, 0);
        EXPECT_ERROR(rows[i][2]);
    }
}

ES_TEST(a_pbuffer_binds_as_a_texture) {
    SKIP_ON_MESA("its pbuffers cannot be bound with no server");
    EGLSurface source = eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, 2, EGL_HEIGHT, 2,
        EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGBA, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D, EGL_NONE});
    eglMakeCurrent(display, source, source, context);
    clear_to(1, .5, 0, .25);
    eglMakeCurrent(display, surface, surface, context);
    new_texture(GL_TEXTURE_2D);
    EXPECT(eglBindTexImage(display, source, EGL_BACK_BUFFER));
    show_texture();
    EXPECT_PIXEL(9, 9, 1, .5, 0, .25);
}

ES_TEST(s3tc_takes_texels_of_any_colour_type) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 1, 1, 0, GL_RGBA, GL_FLOAT, (GLfloat[]){1, 0, 0, 1});
    EXPECT_ERROR(GL_NO_ERROR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 1, 1, 0, GL_ALPHA, GL_UNSIGNED_BYTE, NULL);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}
