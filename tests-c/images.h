/* Helpers shared by the tests of pixels, textures and framebuffers. */
#ifndef IMAGES_H
#define IMAGES_H

#include "harness.h"

#define RED 1, 0, 0, 1
#define GREEN 0, 1, 0, 1
#define BLUE 0, 0, 1, 1
#define WHITE 1, 1, 1, 1
#define CLEARED 0, 0, 0, 0

/* A 2x2 image: red and green below, blue and white above. */
static const GLubyte QUARTERS[16] = {255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 255};

static inline void expect_quarters(int x, int y, int side) {
    EXPECT_RECT(x, y, side, side, RED);
    EXPECT_RECT(x + side, y, side, side, GREEN);
    EXPECT_RECT(x, y + side, side, side, BLUE);
    EXPECT_RECT(x + side, y + side, side, side, WHITE);
}

static inline void clear_to(float r, float g, float b, float a) {
    glClearColor(r, g, b, a);
    glClear(GL_COLOR_BUFFER_BIT);
}

/* Binds a new texture with nearest filtering. */
static inline GLuint new_texture(GLenum target) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return texture;
}

/* Covers the viewport with the whole of the bound 2D texture. Needs identity matrices. */
static inline void show_texture(void) {
    glEnable(GL_TEXTURE_2D);
    glBegin(GL_QUADS);
    glTexCoord2f(0, 0), glVertex2f(-1, -1);
    glTexCoord2f(1, 0), glVertex2f(1, -1);
    glTexCoord2f(1, 1), glVertex2f(1, 1);
    glTexCoord2f(0, 1), glVertex2f(-1, 1);
    glEnd();
    glDisable(GL_TEXTURE_2D);
}

static inline GLint level_parameter(GLenum target, GLint level, GLenum name) {
    GLint value = -1;
    glGetTexLevelParameteriv(target, level, name, &value);
    return value;
}

static inline GLuint new_buffer(GLenum target, GLsizeiptr size, const void *data) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, size, data, GL_STATIC_DRAW);
    return buffer;
}

/* Attaches a new renderbuffer to the bound framebuffer object. */
static inline GLuint attach_new(GLenum attachment, GLenum format, int width, int height, int samples) {
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, width, height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
    return renderbuffer;
}

/* Binds a new framebuffer object, with a colour buffer unless `format` is GL_NONE. */
static inline GLuint new_framebuffer(GLenum format, int width, int height, int samples) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    if (format != GL_NONE) attach_new(GL_COLOR_ATTACHMENT0, format, width, height, samples);
    return framebuffer;
}

#endif
