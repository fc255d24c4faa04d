/* Evaluates GLSL expressions that look up the texture `t`, in any stage. */
#ifndef LOOKUPS_H
#define LOOKUPS_H

#include "programs.h"

/* Makes a row of four float pixels the target. */
static inline void draw_into_floats(void) {
    GLuint framebuffer, color;
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(1, &color);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, color);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F, 4, 1);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
    glViewport(0, 0, 4, 1);
}

/* In the fragment shader, the expression also has `x`: the number of the pixel. */
static inline GLuint use_lookup(GLenum stage, const char *sampler, const char *expression) {
    const char *head = "#version 150\n#extension GL_ARB_texture_gather : enable\n"
                       "#extension GL_ARB_texture_cube_map_array : enable\n";
    char vertex[1024], geometry[1024], fragment[1024];
    snprintf(vertex, sizeof vertex,
             "%s uniform %s t; flat out vec4 early;"
             "void main() { early = vec4(%s); gl_Position = vec4(gl_VertexID %% 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }",
             head, sampler, stage == GL_VERTEX_SHADER ? expression : "0");
    snprintf(geometry, sizeof geometry,
             "%s layout(triangles) in; layout(triangle_strip, max_vertices = 3) out; uniform %s t; flat out vec4 middle;"
             "void main() { for (int i = 0; i < 3; i++) { middle = vec4(%s); gl_Position = gl_in[i].gl_Position; EmitVertex(); } }",
             head, sampler, expression);
    const char *given = stage == GL_GEOMETRY_SHADER ? "middle" : "early";
    snprintf(fragment, sizeof fragment,
             "%s uniform %s t; flat in vec4 %s; out vec4 color;"
             "void main() { int x = int(gl_FragCoord.x); color = vec4(%s); }",
             head, sampler, given, stage == GL_FRAGMENT_SHADER ? expression : given);
    GLuint program = glCreateProgram();
    glAttachShader(program, compile(GL_VERTEX_SHADER, vertex));
    if (stage == GL_GEOMETRY_SHADER) glAttachShader(program, compile(GL_GEOMETRY_SHADER, geometry));
    glAttachShader(program, compile(GL_FRAGMENT_SHADER, fragment));
    glLinkProgram(program);
    describe("%s: %s", sampler, expression);
    EXPECT(program_parameter(program, GL_LINK_STATUS));
    glUseProgram(program);
    return program;
}

static inline const GLfloat *drawn_floats(void) {
    static GLfloat pixels[16];
    glReadPixels(0, 0, 4, 1, GL_RGBA, GL_FLOAT, pixels);
    return pixels;
}

static inline const GLfloat *draw_again(void) {
    glDrawArrays(GL_TRIANGLES, 0, 3);
    return drawn_floats();
}

static inline const GLfloat *look_up_in(GLenum stage, const char *sampler, const char *expression) {
    draw_into_floats();
    use_lookup(stage, sampler, expression);
    return draw_again();
}

static inline const GLfloat *look_up(const char *sampler, const char *expression) {
    return look_up_in(GL_FRAGMENT_SHADER, sampler, expression);
}

static inline void set_filters(GLenum target, GLenum minification, GLenum magnification) {
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, minification);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, magnification);
}

/* Floats that count up from `first`. */
static inline const GLfloat *counting(int first) {
    static GLfloat values[256];
    for (int i = 0; i < COUNT(values); i++) values[i] = (GLfloat)(first + i);
    return values;
}

#endif
