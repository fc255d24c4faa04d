/* Small drawings that the fixed-function tests share. */
#ifndef SCENE_H
#define SCENE_H

#include "harness.h"

#define RED 1, 0, 0, 1
#define GREEN 0, 1, 0, 1
#define BLUE 0, 0, 1, 1
#define WHITE 1, 1, 1, 1
#define NOTHING 0, 0, 0, 0
#define FLOATS(...) ((const GLfloat[]){__VA_ARGS__})
#define DOUBLES(...) ((const GLdouble[]){__VA_ARGS__})

/* Makes a call and expects its error. */
#define EXPECT_RAISES(error, ...) ((void)(__VA_ARGS__), EXPECT_ERROR(error))

/* Covers the viewport, under identity matrices, at an object z. */
static inline void cover(float z) {
    glBegin(GL_QUADS);
    glVertex3f(-1, -1, z), glVertex3f(1, -1, z), glVertex3f(1, 1, z), glVertex3f(-1, 1, z);
    glEnd();
}

static inline void line(float x1, float y1, float x2, float y2) {
    glBegin(GL_LINES);
    glVertex2f(x1, y1), glVertex2f(x2, y2);
    glEnd();
}

static inline void point(float x, float y, float z) {
    glBegin(GL_POINTS);
    glVertex3f(x, y, z);
    glEnd();
}

/* Enables a one-texel texture on a unit, which becomes the active one. */
static inline void solid_texture(int unit, GLenum format, const GLfloat rgba[4]) {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_2D, unit + 1);
    glTexImage2D(GL_TEXTURE_2D, 0, format, 1, 1, 0, GL_RGBA, GL_FLOAT, rgba);
    glEnable(GL_TEXTURE_2D);
}

/* A repeatable number in [0, 1). */
static inline float random_unit(unsigned *seed) {
    *seed = *seed * 1664525u + 1013904223u;
    return (float)(*seed >> 8) / 16777216.0f;
}

static inline GLint get_int(GLenum name) {
    GLint values[16] = {0};
    glGetIntegerv(name, values);
    return values[0];
}

#endif
