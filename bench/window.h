/* Times a scene through GLX on whichever libGL.so.1 the loader finds. A file that includes this defines `scenes`.
 *
 *   PROGRAM --list
 *   PROGRAM NAME SECONDS [OUT.ppm [WIDTH HEIGHT]]   prints frames a second; saves frame 7
 *
 * Every frame differs from the last and ends with a one-pixel read, which forces it to be
 * finished. Only `present` also swaps. */
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glx.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define TAU 6.2831853f
enum { SAVED_FRAME = 7 };

struct scene { const char *name; void (*setup)(void), (*frame)(int); };
extern const struct scene scenes[];

static int width = 1280, height = 720;
static Display *display;
static Window window;
static unsigned seed;

static void fail(const char *why) { fprintf(stderr, "scenes: %s\n", why), exit(1); }

static inline float random_unit(void) { return ((seed = seed * 1664525u + 1013904223u) >> 8) / 16777216.0f; }

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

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

static void open_window(void) {
    int wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_RED_SIZE, 8, GLX_DEPTH_SIZE, 24, GLX_STENCIL_SIZE, 8, None};
    if (!(display = XOpenDisplay(NULL))) fail("no X display");
    XVisualInfo *visual = glXChooseVisual(display, DefaultScreen(display), wanted);
    if (!visual) fail("no visual");
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    window = XCreateWindow(display, root, 0, 0, width, height, 0, visual->depth, InputOutput, visual->visual,
                           CWColormap | CWBorderPixel, &attributes);
    XMapWindow(display, window);
    XSync(display, False);
    if (!glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True))) fail("no context");
}

static void draw(const struct scene *scene, int frame) {
    GLubyte pixel[4];
    scene->frame(frame);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    glFinish();
}

/* What the X server shows, bottom row first. */
static void read_window(GLubyte *rgb) {
    XImage *shown = XGetImage(display, window, 0, 0, width, height, AllPlanes, ZPixmap);
    for (int y = height; y--;)
        for (int x = 0; x < width; x++)
            for (int shift = 16; shift >= 0; shift -= 8) *rgb++ = XGetPixel(shown, x, y) >> shift;
    XDestroyImage(shown);
}

static void save(const struct scene *scene, const char *path) {
    GLubyte *rgb = calloc((size_t)width * height, 3);
    FILE *out = fopen(path, "wb");
    if (!out) fail("cannot write the picture");
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    if (!strcmp(scene->name, "present")) read_window(rgb);
    else glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, rgb);
    fprintf(out, "P6\n%d %d\n255\n", width, height);
    for (int y = height; y--;) fwrite(rgb + (size_t)y * width * 3, 3, width, out);
    fclose(out);
    free(rgb);
}

int main(int argc, char **argv) {
    const struct scene *scene = scenes;
    if (argc == 2 && !strcmp(argv[1], "--list")) {
        for (; scene->name; scene++) puts(scene->name);
        return 0;
    }
    if (argc < 3) fail("give --list, or NAME SECONDS [OUT.ppm [WIDTH HEIGHT]]");
    while (scene->name && strcmp(scene->name, argv[1])) scene++;
    if (!scene->name) fail("no such scene");
    if (argc > 5) width = atoi(argv[4]), height = atoi(argv[5]);

    open_window();
    scene->setup();
    int frame = 0;
    while (frame <= SAVED_FRAME) draw(scene, frame++);
    if (argc > 3) save(scene, argv[3]);

    /* The same 16 frames over and over, so that a faster library gets no different work. */
    double start = now();
    int frames = 0;
    while (frames == 0 || now() - start < atof(argv[2]))
        for (int i = 0; i < 16; i++, frames++) draw(scene, i * 5);
    double seconds = now() - start;
    if (glGetError()) fail("a GL error was raised");
    printf("%.2f\t%s\n", frames / seconds, glGetString(GL_RENDERER));
    return 0;
}
