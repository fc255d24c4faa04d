/* Tests in an OpenGL ES 3.0 context. They need no display. */
#ifndef ES_H
#define ES_H

#define HARNESS_ES
#include "../programs.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>

#define FUNCTION(type, name) ((type)eglGetProcAddress(name))
#define RED 1, 0, 0, 1
#define GREEN 0, 1, 0, 1
#define BLUE 0, 0, 1, 1
#define BLACK 0, 0, 0, 1

static EGLDisplay display;
static EGLConfig config;
static EGLSurface surface;
static EGLContext context;

static inline EGLContext es_context(void) {
    return eglCreateContext(display, config, EGL_NO_CONTEXT, (EGLint[]){EGL_CONTEXT_CLIENT_VERSION, 3, EGL_NONE});
}

static inline void run_in_es(void (*test)(void)) {
    EGLint count = 0;
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT, EGL_RED_SIZE, 8,
                             EGL_ALPHA_SIZE, 8, EGL_DEPTH_SIZE, 24, EGL_STENCIL_SIZE, 8, EGL_NONE};
    display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(display, NULL, NULL);
    eglChooseConfig(display, wanted, &config, 1, &count);
    surface = eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, WIDTH, EGL_HEIGHT, HEIGHT, EGL_NONE});
    context = es_context();
    if (!eglMakeCurrent(display, surface, surface, context)) {
        EXPECT_EQ(eglGetError(), EGL_SUCCESS);
        return;
    }
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    test();
    GLenum unread = glGetError();
    if (unread) EXPECT_EQ(unread, GL_NO_ERROR);
    eglReleaseThread();
    eglTerminate(display);
}

/* As TEST, with a pbuffer of RGBA8, 24 depth bits and 8 stencil bits. */
#define ES_TEST(name) \
    static void es_##name(void); \
    BARE_TEST(name) { run_in_es(es_##name); } \
    static void es_##name(void)

/* Both give `place`, which runs from 0 to 1 over the viewport. */
#define VERTEX_100 "attribute vec4 corner; varying vec2 place; void main() { place = corner.xy * .5 + .5; gl_Position = corner; }"
#define VERTEX_300 "#version 300 es\nin vec4 corner; out vec2 place; void main() { place = corner.xy * .5 + .5; gl_Position = corner; }"

/* Covers the viewport, from an array in client memory. */
static inline void fill(void) {
    static const GLfloat corners[] = {-1, -1, 3, -1, -1, 3};
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, corners);
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* Uses a fragment shader of GLSL ES 1.00, with one extension enabled if it is named. */
static inline GLuint use_fragment(const char *extension, const char *code) {
    char source[1024];
    snprintf(source, sizeof source, "%s%s%s\nprecision highp float; varying vec2 place; %s", extension ? "#extension " : "",
             extension ? extension : "", extension ? " : require" : "", code);
    return use_sources(VERTEX_100, source);
}

static inline void show_texture(void) {
    use_fragment(NULL, "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, place); }");
    fill();
}

static inline GLuint new_texture(GLenum target) {
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(target, name);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return name;
}

static inline GLuint new_framebuffer(void) {
    GLuint name;
    glGenFramebuffers(1, &name);
    glBindFramebuffer(GL_FRAMEBUFFER, name);
    return name;
}

static inline GLuint attach_renderbuffer(GLenum attachment, GLenum format, int samples) {
    GLuint name;
    glGenRenderbuffers(1, &name);
    glBindRenderbuffer(GL_RENDERBUFFER, name);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, WIDTH, HEIGHT);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, name);
    return name;
}

static inline void clear_to(float r, float g, float b, float a) {
    glClearColor(r, g, b, a);
    glClear(GL_COLOR_BUFFER_BIT);
}

#endif
