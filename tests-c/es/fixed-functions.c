/* OpenGL ES 1.1. */
#include "es.h"

#include <GLES/gl.h>

#define X(number) ((GLint)((number) * 65536))
#define CALL(name, types, arguments) FUNCTION(void(*) types, #name) arguments

static void begin(void) {
    const EGLint first[] = {EGL_CONTEXT_CLIENT_VERSION, 1, EGL_NONE};
    EXPECT(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, EGL_NO_CONTEXT, first)));
    glMatrixMode(GL_PROJECTION), glOrthof(0, WIDTH, 0, HEIGHT, -1, 1), glMatrixMode(GL_MODELVIEW);
    glEnableClientState(GL_VERTEX_ARRAY);
}

static void draw_square(GLbyte side) {
    const GLbyte corners[] = {0, 0, side, 0, 0, side, side, side};
    static const GLbyte places[] = {0, 0, 1, 0, 0, 1, 1, 1};
    glVertexPointer(2, GL_BYTE, 0, corners), glTexCoordPointer(2, GL_BYTE, 0, places);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

ES_TEST(it_has_neither_shaders_nor_immediate_mode) {
    begin();
    EXPECT(!strncmp((const char *)glGetString(GL_VERSION), "OpenGL ES-CM 1.1", 16));
    glCreateShader(GL_VERTEX_SHADER), EXPECT_ERROR(GL_INVALID_OPERATION);
    if (!on_mesa()) CALL(glBegin, (GLenum), (GL_POINTS)), EXPECT_ERROR(GL_INVALID_OPERATION);
    glVertexPointer(2, GL_INT, 0, NULL), EXPECT_ERROR(GL_INVALID_ENUM);
    glColorPointer(3, GL_FLOAT, 0, NULL), EXPECT_ERROR(GL_INVALID_VALUE);
}

ES_TEST(fixed_point_commands_and_arrays_draw) {
    begin();
    glTranslatex(X(8), X(4), 0);
    glScalex(X(2), X(0.5), X(1));
    glColor4x(X(1), X(0.5), 0, X(1));
    const GLint corners[] = {0, 0, X(2.5), 0, 0, X(8), X(2.5), X(8)};
    glVertexPointer(2, GL_FIXED, 0, corners);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_RECT(8, 4, 5, 4, 1, 0.5, 0, 1);
    EXPECT_EQ(count_pixels(1, 0.5, 0, 1), 5 * 4);
}

ES_TEST(lighting_takes_fixed_point_colours) {
    begin();
    glEnable(GL_LIGHTING), glEnable(GL_LIGHT0);
    glLightModelxv(GL_LIGHT_MODEL_AMBIENT, (GLint[]){0, 0, 0, 0});
    glLightxv(GL_LIGHT0, GL_DIFFUSE, (GLint[]){X(1), X(0.5), 0, 0});
    glMaterialxv(GL_FRONT_AND_BACK, GL_DIFFUSE, (GLint[]){X(0.5), X(1), X(1), X(1)});
    glNormal3x(0, 0, X(0.5));
    draw_square(8);
    EXPECT_PIXEL(4, 4, 0.25, 0.25, 0, 1);
}

ES_TEST(numbers_are_scaled_and_enums_are_not) {
    begin();
    GLint got[16];
    glFogx(GL_FOG_MODE, GL_LINEAR);
    glFogx(GL_FOG_END, X(2.25));
    glTexEnvx(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_ADD);
    glTexEnvx(GL_TEXTURE_ENV, GL_RGB_SCALE, X(4));
    EXPECT_GET_INTS(GL_FOG_MODE, GL_LINEAR);
    glGetFixedv(GL_FOG_END, got), EXPECT_EQ(got[0], X(2.25));
    glGetFixedv(GL_MAX_LIGHTS, got), EXPECT_EQ(got[0], X(8));
    glGetTexEnvxv(GL_TEXTURE_ENV, GL_COMBINE_RGB, got), EXPECT_EQ(got[0], GL_ADD);
    glGetTexEnvxv(GL_TEXTURE_ENV, GL_RGB_SCALE, got), EXPECT_EQ(got[0], X(4));
    if (!on_mesa()) glGetIntegerv(0x898E /* GL_PROJECTION_MATRIX_FLOAT_AS_INT_BITS_OES */, got), EXPECT_EQ(got[15], 0x3F800000);
}

ES_TEST(points_take_their_sizes_from_an_array) {
    begin();
    static const GLshort centres[] = {8, 8, 24, 8};
    static const GLint sizes[] = {X(2), X(6)};
    glVertexPointer(2, GL_SHORT, 0, centres);
    glDrawArrays(GL_POINTS, 0, 0);
    CALL(glPointSizePointerOES, (GLenum, GLsizei, const void *), (GL_FIXED, 0, sizes));
    glEnableClientState(GL_POINT_SIZE_ARRAY_OES);
    glDrawArrays(GL_POINTS, 0, 2);
    EXPECT_RECT(21, 5, 6, 6, 1, 1, 1, 1);
    EXPECT_EQ(count_pixels(1, 1, 1, 1), 2 * 2 + 6 * 6);
}

ES_TEST(an_image_with_a_palette_brings_its_mipmaps) {
    begin();
    glEnable(GL_TEXTURE_2D);
    new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    const GLubyte image[48 + 3] = {255, 0, 0, 0, 255, 0, 0, 0, 255, [48] = 0x01, 0x10, 0x20};
    glCompressedTexImage2D(GL_TEXTURE_2D, -1, GL_PALETTE4_RGB8_OES, 2, 2, 0, sizeof image - 1, image), EXPECT_ERROR(GL_INVALID_VALUE);
    glCompressedTexImage2D(GL_TEXTURE_2D, -2, GL_PALETTE4_RGB8_OES, 2, 2, 0, sizeof image, image), EXPECT_ERROR(GL_INVALID_VALUE);
    glCompressedTexImage2D(GL_TEXTURE_2D, -1, GL_PALETTE4_RGB8_OES, 2, 2, 0, sizeof image, image);
    draw_square(8), draw_square(1);
    EXPECT_PIXEL(2, 2, 1, 0, 0, 1), EXPECT_PIXEL(6, 2, 0, 1, 0, 1), EXPECT_PIXEL(2, 6, 0, 1, 0, 1), EXPECT_PIXEL(0, 0, 0, 0, 1, 1);

    GLushort deep[256 + 1] = {[200] = 0xF0FF, [256] = 200};
    new_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_PALETTE8_RGBA4_OES, 1, 1, 0, 513, deep);
    draw_square(8);
    EXPECT_PIXEL(2, 2, 1, 0, 1, 1);
}

ES_TEST(it_draws_into_framebuffer_objects) {
    begin();
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    CALL(glBindFramebufferOES, (GLenum, GLuint), (GL_FRAMEBUFFER, 1));
    CALL(glFramebufferTexture2DOES, (GLenum, GLenum, GLenum, GLuint, GLint), (GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0));
    glClearColorx(0, X(1), 0, X(1));
    glClear(GL_COLOR_BUFFER_BIT);
    CALL(glBindFramebufferOES, (GLenum, GLuint), (GL_FRAMEBUFFER, 0));
    glEnable(GL_TEXTURE_2D), draw_square(8);
    EXPECT_PIXEL(2, 2, 0, 1, 0, 1);
}
