/* A shader that covers the target with look-ups of one format, or of one kind. */
#include "sweep.h"

static void cover(void) { draw_square(1); }

static void of_format(void) {
    const struct format *format = formats + job->which;
    new_texture(GL_TEXTURE_2D, job->variant);
    glTexImage2D(GL_TEXTURE_2D, 0, format->internal, side, side, 0, format->components, format->type, noise);
    use_fragment_shader(format->kind == SIGNED     ? "uniform isampler2D image; out vec4 color;"
                        : format->kind == UNSIGNED ? "uniform usampler2D image; out vec4 color;"
                                                   : "uniform sampler2D image; out vec4 color;",
                        "color = vec4(texture(image, at + 0.1 * at.yx));");
}

#define MARCH \
    "vec4(0); for (vec3 p = vec3(at, 0); p.z < 1.0 && color.a < 0.99; p += vec3(0.001, 0.002, 0.03)) color += texture(image, p).r * 0.1 * (1.0 - color.a)"
static const struct { const char *name, *sampler; GLenum target, internal, filter; const char *look_up; } kinds[] = {
    {"1d", "1D", GL_TEXTURE_1D, GL_RGBA8, GL_LINEAR, "texture(image, at.x * at.y)"},
    {"1d-array", "1DArray", GL_TEXTURE_1D_ARRAY, GL_RGBA8, GL_LINEAR, "texture(image, at * vec2(1, 99))"},
    {"rectangle", "2DRect", GL_TEXTURE_RECTANGLE, GL_RGBA8, GL_LINEAR, "texture(image, at * 500.0)"},
    {"mipmap", "2D", GL_TEXTURE_2D, GL_RGBA8, GL_LINEAR_MIPMAP_LINEAR, "texture(image, at * at * 5.0)"},
    {"mipmap-half-float", "2D", GL_TEXTURE_2D, GL_RGBA16F, GL_LINEAR_MIPMAP_LINEAR, "texture(image, at * at * 5.0)"},
    {"mipmap-one-channel", "2D", GL_TEXTURE_2D, GL_R8, GL_LINEAR_MIPMAP_LINEAR, "texture(image, at * at * 5.0)"},
    {"nearest-mipmap", "2D", GL_TEXTURE_2D, GL_RGBA8, GL_NEAREST_MIPMAP_NEAREST, "texture(image, at * at * 5.0)"},
    {"level", "2D", GL_TEXTURE_2D, GL_RGBA8, GL_LINEAR_MIPMAP_LINEAR, "textureLod(image, at, 5.0 * at.x)"},
    {"gradient", "2D", GL_TEXTURE_2D, GL_RGBA8, GL_LINEAR_MIPMAP_LINEAR, "textureGrad(image, at, at * 0.01, at.yx * 0.01)"},
    {"offset", "2D", GL_TEXTURE_2D, GL_RGBA8, GL_LINEAR, "textureOffset(image, at, ivec2(3, -2))"},
    {"projective", "2D", GL_TEXTURE_2D, GL_RGBA8, GL_LINEAR, "textureProj(image, vec3(at, 1.0 + at.y))"},
    {"fetch", "2D", GL_TEXTURE_2D, GL_RGBA8, GL_NEAREST, "texelFetch(image, ivec2(at * 500.0), 0)"},
    {"scattered", "2D", GL_TEXTURE_2D, GL_RGBA8, GL_LINEAR, "texture(image, fract(at * at.yx * 9876.5))"},
    {"shadow", "2DShadow", GL_TEXTURE_2D, GL_DEPTH_COMPONENT24, GL_LINEAR, "vec4(texture(image, vec3(at, 0.2)))"},
    {"array", "2DArray", GL_TEXTURE_2D_ARRAY, GL_RGBA8, GL_LINEAR, "texture(image, vec3(at, 60.0 * at.x))"},
    {"array-mipmap", "2DArray", GL_TEXTURE_2D_ARRAY, GL_RGBA8, GL_LINEAR_MIPMAP_LINEAR, "texture(image, vec3(at * 20.0, 60.0 * at.x))"},
    {"array-shadow", "2DArrayShadow", GL_TEXTURE_2D_ARRAY, GL_DEPTH_COMPONENT24, GL_LINEAR, "vec4(texture(image, vec4(at, 3.0 * at.x, 0.2)))"},
    {"3d", "3D", GL_TEXTURE_3D, GL_RGBA8, GL_LINEAR, "texture(image, vec3(at, at.x * at.y))"},
    {"3d-nearest", "3D", GL_TEXTURE_3D, GL_RGBA8, GL_NEAREST, "texture(image, vec3(at, at.x * at.y))"},
    {"3d-mipmap", "3D", GL_TEXTURE_3D, GL_RGBA8, GL_LINEAR_MIPMAP_LINEAR, "texture(image, 30.0 * vec3(at, at.x * at.y))"},
    {"rays-bytes", "3D", GL_TEXTURE_3D, GL_R8, GL_LINEAR, MARCH},
    {"rays-shorts", "3D", GL_TEXTURE_3D, GL_R16, GL_LINEAR, MARCH},
    {"rays-floats", "3D", GL_TEXTURE_3D, GL_R32F, GL_LINEAR, MARCH},
    {"cube", "Cube", GL_TEXTURE_CUBE_MAP, GL_RGBA8, GL_LINEAR, "texture(image, vec3(at - 0.5, 0.3))"},
    {"cube-mipmap", "Cube", GL_TEXTURE_CUBE_MAP, GL_RGBA16F, GL_LINEAR_MIPMAP_LINEAR, "textureLod(image, vec3(at - 0.5, 0.3), 6.0 * at.x)"},
    {"cube-shadow", "CubeShadow", GL_TEXTURE_CUBE_MAP, GL_DEPTH_COMPONENT24, GL_LINEAR, "vec4(texture(image, vec4(at - 0.5, 0.3, 0.2)))"},
    {"buffer", "Buffer", GL_TEXTURE_BUFFER, GL_RGBA32F, GL_NEAREST, "texelFetch(image, int(at.x * 999.0 + at.y * 9999.0))"},
    {"multisample", "2DMS", GL_TEXTURE_2D_MULTISAMPLE, GL_RGBA8, GL_NEAREST,
     "texelFetch(image, ivec2(at * 500.0), 0) + texelFetch(image, ivec2(at * 500.0), 3)"},
};

static void of_kind(void) {
    GLenum target = kinds[job->which].target, internal = kinds[job->which].internal, filter = kinds[job->which].filter;
    GLenum components = internal == GL_DEPTH_COMPONENT24 ? GL_DEPTH_COMPONENT : GL_RGBA;
    if (target == GL_TEXTURE_BUFFER) glTexBuffer(target, internal, new_buffer(target, 1 << 20, noise));
    else if (target == GL_TEXTURE_2D_MULTISAMPLE) glTexImage2DMultisample(target, 4, internal, side, side, GL_TRUE);
    else new_texture(target, filter);
    if (target == GL_TEXTURE_1D) glTexImage1D(target, 0, internal, side, 0, components, GL_UNSIGNED_BYTE, noise);
    if (target == GL_TEXTURE_2D || target == GL_TEXTURE_RECTANGLE || target == GL_TEXTURE_1D_ARRAY)
        glTexImage2D(target, 0, internal, side, side, 0, components, GL_UNSIGNED_BYTE, noise);
    if (target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY)
        glTexImage3D(target, 0, internal, 64, 64, 64 * scale, 0, components, GL_UNSIGNED_BYTE, noise);
    for (int face = 0; face < 6 && target == GL_TEXTURE_CUBE_MAP; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, internal, side / 2, side / 2, 0, components, GL_UNSIGNED_BYTE, noise);
    if (filter != GL_NEAREST && filter != GL_LINEAR) glGenerateMipmap(target);
    if (components == GL_DEPTH_COMPONENT) glTexParameteri(target, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    char declarations[99], body[300];
    snprintf(declarations, sizeof declarations, "uniform sampler%s image; out vec4 color;", kinds[job->which].sampler);
    snprintf(body, sizeof body, "color = %s;", kinds[job->which].look_up);
    use_fragment_shader(declarations, body);
}

void add_samplers(void) {
    for (int i = 0; i < format_count; i++) {
        add(of_format, cover, i, GL_NEAREST, "nearest/%s", formats[i].name);
        if (formats[i].kind != SIGNED && formats[i].kind != UNSIGNED) add(of_format, cover, i, GL_LINEAR, "linear/%s", formats[i].name);
    }
    for (int i = 0; i < COUNT(kinds); i++) add(of_kind, cover, i, 0, "sample/%s", kinds[i].name);
}
