/* Building and drawing with shaders and assembly programs. */
#ifndef PROGRAMS_H
#define PROGRAMS_H

#include "harness.h"

#define PLAIN_VERTEX_SHADER "void main() { gl_Position = ftransform(); }"

static inline GLint shader_parameter(GLuint shader, GLenum name) {
    GLint value = -1;
    glGetShaderiv(shader, name, &value);
    return value;
}

static inline GLint program_parameter(GLuint program, GLenum name) {
    GLint value = -1;
    glGetProgramiv(program, name, &value);
    return value;
}

static inline GLuint compile(GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    return shader;
}

/* A stage whose source is null is left to the fixed functions. */
static inline GLuint link_sources(const char *vertex, const char *fragment) {
    GLuint program = glCreateProgram();
    if (vertex) glAttachShader(program, compile(GL_VERTEX_SHADER, vertex));
    if (fragment) glAttachShader(program, compile(GL_FRAGMENT_SHADER, fragment));
    glLinkProgram(program);
    return program;
}

static inline GLuint use_sources(const char *vertex, const char *fragment) {
    GLuint program = link_sources(vertex, fragment);
    EXPECT(program_parameter(program, GL_LINK_STATUS));
    glUseProgram(program);
    return program;
}

#ifndef HARNESS_ES
static inline void use_assembly(GLenum target, const char *source) {
    glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)strlen(source), source);
    glEnable(target);
}

/* Covers the viewport while the matrices are the identity. */
static inline void cover(void) { glRectf(-1, -1, 1, 1); }
#endif

#endif
