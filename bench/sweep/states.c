/* One drawing under many states. */
#include "sweep.h"

enum { CELLS = 24, TEXELS = 128 };
static GLubyte texels[TEXELS * TEXELS * 4];

/* What a state may change about the drawing. */
static GLenum mode;
static void (*before_cell)(int cell);

/* A grid of overlapping cells, which covers the target about twice. */
static void draw(void) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    for (int cell = 0; cell < CELLS * CELLS; cell++) {
        if (before_cell) before_cell(cell);
        glBegin(mode);
        for (int corner = 0; corner < 4; corner++) {
            float x = (cell % CELLS + 1.5f * (corner == 1 || corner == 2)) / CELLS;
            float y = (cell / CELLS + 1.5f * (corner >= 2) + 0.2f * corner) / CELLS;
            glColor4f(x, y, 0.5f, 0.7f);
            glTexCoord3f(4 * x - 1.5f + y, 4 * y - 1.5f, x);
            glVertex3f(2 * x - 1, 2 * y - 1, x * y);
        }
        glEnd();
    }
}

static void texture(GLenum format, GLenum filter, GLenum wrap) {
    GLenum source = format == GL_DEPTH_COMPONENT ? format : GL_RGBA;
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, filter == GL_LINEAR_MIPMAP_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, format, TEXELS, TEXELS, 0, source, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter == GL_NEAREST ? filter : GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wrap);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wrap);
    glEnable(GL_TEXTURE_2D);
}

static void target(GLenum format, int samples) {
    GLuint framebuffer, color;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    if (samples) {
        glGenRenderbuffers(1, &color);
        glBindRenderbuffer(GL_RENDERBUFFER, color);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, width, height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
    } else {
        glGenTextures(1, &color);
        glBindTexture(GL_TEXTURE_2D, color);
        glTexImage2D(GL_TEXTURE_2D, 0, format, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, color, 0);
    }
}

static void blend(GLenum source, GLenum destination) { glEnable(GL_BLEND), glBlendFunc(source, destination); }
static void bilinear(void) { texture(GL_RGBA8, GL_LINEAR, GL_REPEAT); }

static void combine(GLenum function) {
    bilinear();
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, function);
}

static void volume(void) {
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 32, 32, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glEnable(GL_TEXTURE_3D);
}

static void cube(void) {
    for (int face = 0; face < 6; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA8, TEXELS, TEXELS, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glEnable(GL_TEXTURE_CUBE_MAP);
}

static void lights(void) {
    glEnable(GL_LIGHTING);
    glMaterialfv(GL_FRONT, GL_SPECULAR, (float[]){1, 1, 1, 1});
    for (int i = 0; i < 8; i++) glEnable(GL_LIGHT0 + i), glLightfv(GL_LIGHT0 + i, GL_POSITION, (float[]){i, 1, 2, 1});
}

static void bordered(void) {
    bilinear();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 66, 66, 1, GL_RGBA, GL_UNSIGNED_BYTE, texels);
}

static void shade(GLenum filter, const char *body) {
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_FRAGMENT_SHADER);
    const char *source[] = {"uniform sampler2D image; void main() { vec2 at = gl_TexCoord[0].st; vec4 sum = gl_Color;", body,
                            "gl_FragColor = sum; }"};
    glShaderSource(shader, 3, source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    texture(GL_RGBA8, filter, GL_CLAMP_TO_EDGE);
}
#define CONVOLUTION "for (int y = -1; y < 2; y++) for (int x = -1; x < 2; x++) sum += texture2D(image, at + vec2(x, y) / 128.0) / 9.0;"

static void change_state(int cell) { blend(GL_SRC_ALPHA, cell % 2 ? GL_ONE : GL_ONE_MINUS_SRC_ALPHA); }
static void read_back(int cell) { glReadPixels(cell, 9, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[4]){0}); }

#define STATES(X) \
    X("gouraud", (void)0) \
    X("depth", glEnable(GL_DEPTH_TEST)) \
    X("stencil", (glEnable(GL_STENCIL_TEST), glStencilOp(GL_KEEP, GL_KEEP, GL_INCR))) \
    X("alpha-test", (glEnable(GL_ALPHA_TEST), glAlphaFunc(GL_GREATER, 0.5f), glEnable(GL_DEPTH_TEST), bilinear())) \
    X("blend-over", blend(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)) \
    X("blend-multiply", blend(GL_DST_COLOR, GL_SRC_COLOR)) \
    X("logic-op", (glEnable(GL_COLOR_LOGIC_OP), glLogicOp(GL_XOR))) \
    X("fog", glEnable(GL_FOG)) \
    X("nearest", texture(GL_RGBA8, GL_NEAREST, GL_REPEAT)) \
    X("bilinear", bilinear()) \
    X("trilinear", texture(GL_RGBA8, GL_LINEAR_MIPMAP_LINEAR, GL_REPEAT)) \
    X("anisotropic", (texture(GL_RGBA8, GL_LINEAR_MIPMAP_LINEAR, GL_REPEAT), \
                      glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, 8))) \
    X("wrap-clamp", texture(GL_RGBA8, GL_LINEAR, GL_CLAMP)) \
    X("wrap-edge", texture(GL_RGBA8, GL_LINEAR, GL_CLAMP_TO_EDGE)) \
    X("wrap-border", texture(GL_RGBA8, GL_LINEAR, GL_CLAMP_TO_BORDER)) \
    X("wrap-mirror", texture(GL_RGBA8, GL_LINEAR, GL_MIRRORED_REPEAT)) \
    X("texture-s3tc", texture(GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, GL_LINEAR, GL_REPEAT)) \
    X("texture-srgb", texture(GL_SRGB8_ALPHA8, GL_LINEAR, GL_REPEAT)) \
    X("texture-float", texture(GL_RGBA32F, GL_LINEAR, GL_REPEAT)) \
    X("texture-depth", texture(GL_DEPTH_COMPONENT, GL_LINEAR, GL_REPEAT)) \
    X("texture-3d", volume()) \
    X("texture-cube", cube()) \
    X("combine-interpolate", combine(GL_INTERPOLATE)) \
    X("combine-dot3", combine(GL_DOT3_RGB)) \
    X("target-texture", target(GL_RGBA8, 0)) \
    X("target-float", target(GL_RGBA32F, 0)) \
    X("target-multisample", target(GL_RGBA8, 4)) \
    X("polygon-stipple", glEnable(GL_POLYGON_STIPPLE)) \
    X("line-stipple", (mode = GL_LINE_LOOP, glEnable(GL_LINE_STIPPLE), glLineStipple(2, 0x5555))) \
    X("line-smooth", (mode = GL_LINE_LOOP, glEnable(GL_LINE_SMOOTH), blend(GL_SRC_ALPHA, GL_ONE))) \
    X("point-smooth", (mode = GL_POINTS, glEnable(GL_POINT_SMOOTH), glPointSize(9), blend(GL_SRC_ALPHA, GL_ONE))) \
    X("texture-bordered", bordered()) \
    X("shader-colour", shade(GL_NEAREST, "")) \
    X("shader-texture", shade(GL_LINEAR, "sum *= texture2D(image, at);")) \
    X("shader-dependent", shade(GL_LINEAR, "sum = texture2D(image, texture2D(image, at).xy);")) \
    X("shader-convolve-nearest", shade(GL_NEAREST, CONVOLUTION)) \
    X("shader-convolve-linear", shade(GL_LINEAR, CONVOLUTION)) \
    X("shader-loop", shade(GL_NEAREST, "for (int i = 0; i < 40 && dot(at, at) < 4.0; i++) at = at * at.yx + sum.xy; sum.xy = at;")) \
    X("eight-lights", lights()) \
    X("change-each-draw", before_cell = change_state) \
    X("read-each-draw", before_cell = read_back)

static void enter(void) {
    int state = 0;
    for (unsigned i = 0; i < sizeof texels; i++) texels[i] = i * 2654435761u >> 24;
    mode = GL_QUADS, before_cell = NULL;
#define ENTER(name, setup) if (state++ == job->which) setup;
    STATES(ENTER)
}

void add_states(void) {
    int state = 0;
#define ADD(name, setup) add(enter, draw, state++, 0, "state/" name);
    STATES(ADD)
}
