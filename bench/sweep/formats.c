/* The internal formats, and targets that have them. */
#include "sweep.h"

#define ROW(name, components, type, kind, is_renderable) {#name, GL_##name, GL_##components, GL_##type, kind, is_renderable}
#define FOUR(suffix, integer, type, kind, is_renderable) \
    ROW(R##suffix, RED##integer, type, kind, is_renderable), ROW(RG##suffix, RG##integer, type, kind, is_renderable), \
    ROW(RGB##suffix, RGB##integer, type, kind, 0), ROW(RGBA##suffix, RGBA##integer, type, kind, is_renderable)
#define LEGACY(suffix, alpha_suffix, type) \
    ROW(ALPHA##suffix, ALPHA, type, COLOR, 0), ROW(LUMINANCE##suffix, LUMINANCE, type, COLOR, 0), \
    ROW(INTENSITY##suffix, LUMINANCE, type, COLOR, 0), ROW(LUMINANCE##alpha_suffix, LUMINANCE_ALPHA, type, COLOR, 0)

const struct format formats[] = {
    ROW(RGBA8, RGBA, UNSIGNED_BYTE, COLOR, 1),
    ROW(RGB8, RGB, UNSIGNED_BYTE, COLOR, 1),
    ROW(RG8, RG, UNSIGNED_BYTE, COLOR, 1),
    ROW(R8, RED, UNSIGNED_BYTE, COLOR, 1),
    ROW(SRGB8, RGB, UNSIGNED_BYTE, COLOR, 0),
    ROW(SRGB8_ALPHA8, RGBA, UNSIGNED_BYTE, COLOR, 1),
    FOUR(16, , UNSIGNED_SHORT, COLOR, 1),
    FOUR(16F, , HALF_FLOAT, COLOR, 1),
    FOUR(32F, , FLOAT, COLOR, 1),
    FOUR(8_SNORM, , BYTE, COLOR, 0),
    FOUR(16_SNORM, , SHORT, COLOR, 0),
    FOUR(8UI, _INTEGER, UNSIGNED_BYTE, UNSIGNED, 1),
    FOUR(16UI, _INTEGER, UNSIGNED_SHORT, UNSIGNED, 1),
    FOUR(32UI, _INTEGER, UNSIGNED_INT, UNSIGNED, 1),
    FOUR(8I, _INTEGER, BYTE, SIGNED, 1),
    FOUR(16I, _INTEGER, SHORT, SIGNED, 1),
    FOUR(32I, _INTEGER, INT, SIGNED, 1),
    LEGACY(8, 8_ALPHA8, UNSIGNED_BYTE),
    LEGACY(16, 16_ALPHA16, UNSIGNED_SHORT),
    LEGACY(32F_ARB, _ALPHA32F_ARB, FLOAT),
    ROW(R3_G3_B2, RGB, UNSIGNED_BYTE_3_3_2, COLOR, 0),
    ROW(RGB565, RGB, UNSIGNED_SHORT_5_6_5, COLOR, 1),
    ROW(RGBA4, RGBA, UNSIGNED_SHORT_4_4_4_4, COLOR, 1),
    ROW(RGB5_A1, RGBA, UNSIGNED_SHORT_5_5_5_1, COLOR, 1),
    ROW(RGB10_A2, RGBA, UNSIGNED_INT_2_10_10_10_REV, COLOR, 1),
    ROW(RGB10_A2UI, RGBA_INTEGER, UNSIGNED_INT_2_10_10_10_REV, UNSIGNED, 1),
    ROW(R11F_G11F_B10F, RGB, UNSIGNED_INT_10F_11F_11F_REV, COLOR, 1),
    ROW(RGB9_E5, RGB, UNSIGNED_INT_5_9_9_9_REV, COLOR, 0),
    ROW(DEPTH_COMPONENT16, DEPTH_COMPONENT, UNSIGNED_SHORT, DEPTH, 1),
    ROW(DEPTH_COMPONENT24, DEPTH_COMPONENT, UNSIGNED_INT, DEPTH, 1),
    ROW(DEPTH_COMPONENT32F, DEPTH_COMPONENT, FLOAT, DEPTH, 1),
    ROW(DEPTH24_STENCIL8, DEPTH_STENCIL, UNSIGNED_INT_24_8, DEPTH_STENCIL, 1),
    ROW(DEPTH32F_STENCIL8, DEPTH_STENCIL, FLOAT_32_UNSIGNED_INT_24_8_REV, DEPTH_STENCIL, 1),
};
const int format_count = COUNT(formats);

GLuint new_target(const struct format *format, int samples) {
    GLuint framebuffer, buffer;
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(1, &buffer), glBindRenderbuffer(GL_RENDERBUFFER, buffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format->internal, width, height);
    GLenum point = format->kind == DEPTH ? GL_DEPTH_ATTACHMENT : format->kind == DEPTH_STENCIL ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0;
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, buffer);
    if (format->kind >= DEPTH) glDrawBuffer(GL_NONE), glReadBuffer(GL_NONE), glEnable(GL_DEPTH_TEST), glDepthFunc(GL_LEQUAL);
    return framebuffer;
}

void use_filler(const struct format *format) {
    if (format->kind == SIGNED) use_fragment_shader("out ivec4 color;", "color = ivec4(at.xyyx * 99.0);");
    else if (format->kind == UNSIGNED) use_fragment_shader("out uvec4 color;", "color = uvec4(at.xyyx * 99.0);");
    else use_fragment_shader("out vec4 color;", "color = at.xyyx;");
}

GLbitfield buffer_bits(const struct format *format) {
    return format->kind < DEPTH ? GL_COLOR_BUFFER_BIT : GL_DEPTH_BUFFER_BIT | (format->kind == DEPTH_STENCIL ? GL_STENCIL_BUFFER_BIT : 0);
}
