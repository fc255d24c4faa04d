/* Drawing into framebuffer objects from the core profile. */
#ifndef TARGETS_H
#define TARGETS_H

#include "images.h"
#include "programs.h"

enum { SIDE = 20 };

#define EXPECT_STATUS(status) EXPECT_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), status)
#define COVERING_VERTEX_SHADER \
    "#version 330\nvoid main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }"

/* Covers the viewport. `fragment` is a shader without its first line. */
static inline void cover_with(const char *fragment) {
    char source[1024];
    snprintf(source, sizeof source, "#version 330\n%s", fragment);
    use_sources(COVERING_VERTEX_SHADER, source);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static inline void cover_with_color(double r, double g, double b, double a) {
    char source[256];
    snprintf(source, sizeof source, "out vec4 c; void main() { c = vec4(%f, %f, %f, %f); }", r, g, b, a);
    cover_with(source);
}

/* The last pixel of a SIDE x SIDE read buffer, which lies in no whole vector. */
static inline const GLfloat *corner_floats(void) {
    static GLfloat color[4];
    glReadPixels(SIDE - 1, SIDE - 1, 1, 1, GL_RGBA, GL_FLOAT, color);
    return color;
}

static inline GLint attachment_parameter(GLenum attachment, GLenum name) {
    GLint value = -1;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, attachment, name, &value);
    return value;
}

#endif
