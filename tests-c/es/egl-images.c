/* EGL images, between textures and renderbuffers (EGL 1.5, section 3.9; OES_EGL_image and OES_EGL_image_external). */
#include "es.h"

#define EXPECT_EGL_ERROR(call, error) (EXPECT(!(call)), EXPECT_EQ(eglGetError(), error))
#define texture_from FUNCTION(PFNGLEGLIMAGETARGETTEXTURE2DOESPROC, "glEGLImageTargetTexture2DOES")
#define renderbuffer_from FUNCTION(PFNGLEGLIMAGETARGETRENDERBUFFERSTORAGEOESPROC, "glEGLImageTargetRenderbufferStorageOES")

static const GLubyte red[] = {255, 0, 0, 255}, green[] = {0, 255, 0, 255}, blue[] = {0, 0, 255, 255};

static EGLImage image_of(EGLenum target, GLuint name, EGLAttrib attribute, EGLAttrib value) {
    const EGLAttrib attributes[] = {EGL_IMAGE_PRESERVED, EGL_TRUE, attribute, value, EGL_NONE};
    return eglCreateImage(display, context, target, (EGLClientBuffer)(size_t)name, attributes);
}

static void define(GLenum target, int level, const GLubyte *texel) {
    glTexImage2D(target, level, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texel);
}

static void replace(const GLubyte *texel) { glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, texel); }

static void show(GLuint texture) {
    glBindTexture(GL_TEXTURE_2D, texture);
    show_texture();
}

ES_TEST(siblings_see_each_others_changes_until_one_is_respecified) {
    GLuint source = new_texture(GL_TEXTURE_2D);
    define(GL_TEXTURE_2D, 0, red);
    EGLImage image = image_of(EGL_GL_TEXTURE_2D, source, EGL_NONE, 0);
    GLuint target = new_texture(GL_TEXTURE_2D);
    texture_from(GL_TEXTURE_2D, image);
    EXPECT(eglDestroyImage(display, image));
    show(target), EXPECT_PIXEL(9, 9, RED);
    replace(green);
    show(source), EXPECT_PIXEL(9, 9, GREEN);
    define(GL_TEXTURE_2D, 0, blue);
    show(source), EXPECT_PIXEL(9, 9, BLUE);
    if (!on_mesa()) show(target), EXPECT_PIXEL(9, 9, GREEN); /* It reuses an image of the same size. */
}

ES_TEST(a_renderbuffer_reaches_a_context_that_shares_nothing) {
    new_framebuffer();
    EGLImage image = image_of(EGL_GL_RENDERBUFFER, attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0), EGL_NONE, 0);
    clear_to(GREEN), glFinish();
    eglMakeCurrent(display, surface, surface, es_context());
    new_texture(GL_TEXTURE_EXTERNAL_OES);
    texture_from(GL_TEXTURE_EXTERNAL_OES, image);
    use_fragment("GL_OES_EGL_image_external", "uniform samplerExternalOES image; void main() { gl_FragColor = texture2D(image, place); }");
    fill();
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, GREEN);
    if (on_mesa()) return; /* It gives such a texture no size. */
    use_sources(VERTEX_300, "#version 300 es\n#extension GL_OES_EGL_image_external_essl3 : require\n"
                "uniform samplerExternalOES image; out lowp vec4 color;"
                "void main() { color = texelFetch(image, textureSize(image, 0) - 1, 0).grba; }");
    fill();
    EXPECT_PIXEL(9, 9, RED);
}

ES_TEST(a_slice_of_a_volume_is_sampled_written_and_drawn_into) {
    SKIP_ON_MESA("it makes no texture from a slice");
    GLuint volume = new_texture(GL_TEXTURE_3D);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 1, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, "\xFF\0\0\xFF\0\xFF\0\xFF");
    EGLImage image = image_of(EGL_GL_TEXTURE_3D, volume, EGL_GL_TEXTURE_ZOFFSET, 1);
    GLuint target = new_texture(GL_TEXTURE_2D);
    texture_from(GL_TEXTURE_2D, image);
    show(target), EXPECT_PIXEL(9, 9, GREEN);
    replace(blue);
    new_framebuffer(), attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0);
    renderbuffer_from(GL_RENDERBUFFER, image);
    EXPECT_PIXEL(0, 0, BLUE);
    clear_to(1, 1, 0, 1);
    /* This makes the texture a copy of its slice. */
    define(GL_TEXTURE_2D, 1, red);
    clear_to(0, 1, 1, 1);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, volume, 0, 1), EXPECT_PIXEL(0, 0, 0, 1, 1, 1);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, volume, 0, 0), EXPECT_PIXEL(0, 0, RED);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    show(target), EXPECT_PIXEL(9, 9, 1, 1, 0, 1);
}

ES_TEST(a_face_of_a_cube_map) {
    SKIP_ON_MESA("it makes no texture from a face");
    GLuint cube = new_texture(GL_TEXTURE_CUBE_MAP);
    for (GLenum face = 0; face < 6; face++) define(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, face == 3 ? green : red);
    GLuint target = new_texture(GL_TEXTURE_2D);
    texture_from(GL_TEXTURE_2D, image_of(EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, cube, EGL_NONE, 0));
    show(target), EXPECT_PIXEL(9, 9, GREEN);
}

ES_TEST(bad_sources_and_images_get_their_errors) {
    GLuint texture = new_texture(GL_TEXTURE_2D);
    EXPECT_EGL_ERROR(image_of(EGL_GL_TEXTURE_2D, texture, EGL_NONE, 0), EGL_BAD_PARAMETER);
    define(GL_TEXTURE_2D, 0, red);
    EXPECT_EGL_ERROR(image_of(EGL_GL_TEXTURE_2D, 0, EGL_NONE, 0), EGL_BAD_PARAMETER);
    EXPECT_EGL_ERROR(image_of(EGL_GL_TEXTURE_3D, texture, EGL_NONE, 0), EGL_BAD_PARAMETER);
    EXPECT_EGL_ERROR(image_of(EGL_GL_TEXTURE_2D, texture, 0x7777, 0), EGL_BAD_PARAMETER);
    SKIP_ON_MESA("it checks no more");
    EXPECT_EGL_ERROR(image_of(EGL_GL_TEXTURE_2D, texture, EGL_GL_TEXTURE_LEVEL, 1), EGL_BAD_MATCH);
    EGLImage image = image_of(EGL_GL_TEXTURE_2D, texture, EGL_NONE, 0);
    EXPECT_EGL_ERROR(image_of(EGL_GL_TEXTURE_2D, texture, EGL_NONE, 0), EGL_BAD_ACCESS);
    EXPECT(eglDestroyImage(display, image));
    EXPECT_EGL_ERROR(eglDestroyImage(display, image), EGL_BAD_PARAMETER);
    texture_from(GL_TEXTURE_2D, image), EXPECT_ERROR(GL_INVALID_VALUE);
    EXPECT(image_of(EGL_GL_TEXTURE_2D, texture, EGL_NONE, 0));
    new_framebuffer();
    EXPECT_EGL_ERROR(image_of(EGL_GL_RENDERBUFFER, attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 4), EGL_NONE, 0), EGL_BAD_PARAMETER);
}

ES_TEST(an_external_texture_has_one_image_that_only_egl_gives) {
    GLint value = 0;
    GLuint texture = new_texture(GL_TEXTURE_EXTERNAL_OES);
    EXPECT_GET_INTS(GL_TEXTURE_BINDING_EXTERNAL_OES, texture);
    glGetTexParameteriv(GL_TEXTURE_EXTERNAL_OES, GL_TEXTURE_WRAP_S, &value), EXPECT_EQ(value, GL_CLAMP_TO_EDGE);
    glGetTexParameteriv(GL_TEXTURE_EXTERNAL_OES, GL_REQUIRED_TEXTURE_IMAGE_UNITS_OES, &value), EXPECT_EQ(value, 1);
    define(GL_TEXTURE_EXTERNAL_OES, 0, red), EXPECT_ERROR(GL_INVALID_ENUM);
    glGenerateMipmap(GL_TEXTURE_EXTERNAL_OES), EXPECT_ERROR(GL_INVALID_ENUM);
    glTexParameteri(GL_TEXTURE_EXTERNAL_OES, GL_TEXTURE_WRAP_T, GL_REPEAT), EXPECT_ERROR(GL_INVALID_ENUM);
    glTexParameteri(GL_TEXTURE_EXTERNAL_OES, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR), EXPECT_ERROR(GL_INVALID_ENUM);
}
