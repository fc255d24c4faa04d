/* What scenes are made with. A file that includes this defines `scenes`, and gets a `main`. */
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TAU 6.2831853f

struct scene { const char *name; void (*setup)(void), (*frame)(int); };
extern const struct scene scenes[];

static int width = 1280, height = 720;
static unsigned seed;

static void fail(const char *why) { fprintf(stderr, "scenes: %s\n", why), exit(1); }

static inline float random_unit(void) { return ((seed = seed * 1664525u + 1013904223u) >> 8) / 16777216.0f; }

static void perspective_view(void) {
    double aspect = (double)width / height;
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glFrustum(-0.5 * aspect, 0.5 * aspect, -0.5, 0.5, 1, 100);
    glMatrixMode(GL_MODELVIEW);
    glEnable(GL_DEPTH_TEST);
}

static void begin_frame(float distance, float angle) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glLoadIdentity();
    glTranslatef(0, 0, -distance);
    glRotatef(angle, 0.6f, 0.8f, 0);
}

static GLubyte *pattern(int w, int h, float phase) {
    GLubyte *texels = malloc((size_t)w * h * 4), *p = texels;
    for (int y = 0; y < h; y++)
        for (int x = 0; x < w; x++) {
            float u = TAU * x / w, v = TAU * y / h;
            *p++ = 140 + 110 * sinf(3 * u + phase);
            *p++ = 140 + 110 * sinf(2 * v + 2 * phase);
            *p++ = 140 + 110 * sinf(4 * u + 3 * v);
            *p++ = 128 - 127 * (cosf(u) + cosf(v)) / 2;
        }
    return texels;
}

/* A torus as indexed triangles in GL_T2F_N3F_V3F layout. */
static struct { float (*vertex)[8]; GLuint *index; int vertices, indices; } torus;

static void make_torus(int rings, int sides) {
    torus.vertex = malloc(sizeof *torus.vertex * (rings + 1) * (sides + 1));
    torus.index = malloc(sizeof *torus.index * rings * sides * 6);
    for (int r = 0; r <= rings; r++)
        for (int s = 0; s <= sides; s++) {
            float a = TAU * r / rings, b = TAU * s / sides, reach = 1 + 0.4f * cosf(b);
            GLuint i = torus.vertices++, j = i + sides + 1;
            memcpy(torus.vertex[i],
                   (float[]){4.f * r / rings, 2.f * s / sides, cosf(a) * cosf(b), sinf(a) * cosf(b),
                             sinf(b), reach * cosf(a), reach * sinf(a), 0.4f * sinf(b)},
                   sizeof *torus.vertex);
            if (r == rings || s == sides) continue;
            memcpy(torus.index + torus.indices, (GLuint[]){i, j, i + 1, i + 1, j, j + 1}, 6 * sizeof(GLuint));
            torus.indices += 6;
        }
}

static void torus_buffers(int rings, int sides) {
    GLuint buffers[2];
    make_torus(rings, sides);
    glGenBuffers(2, buffers);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    glBufferData(GL_ARRAY_BUFFER, sizeof *torus.vertex * torus.vertices, torus.vertex, GL_STATIC_DRAW);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[1]);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof(GLuint) * torus.indices, torus.index, GL_STATIC_DRAW);
    glInterleavedArrays(GL_T2F_N3F_V3F, 0, NULL);
}

static void attach(GLuint program, GLenum kind, const char *source) {
    GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

#define GLSL(...) "#version 330 compatibility\n" #__VA_ARGS__

static GLuint make_program(const char *vertex, const char *geometry, const char *fragment) {
    GLuint program = glCreateProgram();
    GLint is_linked;
    attach(program, GL_VERTEX_SHADER, vertex);
    if (geometry) attach(program, GL_GEOMETRY_SHADER, geometry);
    attach(program, GL_FRAGMENT_SHADER, fragment);
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
    if (!is_linked) fail("a program did not link");
    return program;
}

/* With `--list`, prints the names and ends the program. */
static const struct scene *scene_named(const char *name) {
    int is_listing = !strcmp(name, "--list");
    for (const struct scene *scene = scenes; scene->name; scene++)
        if (is_listing) puts(scene->name);
        else if (!strcmp(scene->name, name)) return scene;
    if (!is_listing) fail("no such scene");
    exit(0);
}

#ifdef OFFSCREEN
#include "frames.h"
#else
#include "window.h"
#endif
