/* Times a scene through GLX on whichever libGL.so.1 the loader finds.
 *
 *   PROGRAM --list
 *   PROGRAM NAME SECONDS [OUT.ppm [WIDTH HEIGHT]]   prints frames a second; saves frame 7
 *
 * Every frame differs from the last and ends with a one-pixel read, which forces it to be
 * finished. Only `present` also swaps. */
#include <GL/glx.h>
#include <time.h>

enum { SAVED_FRAME = 7 };

static Display *display;
static Window window;

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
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

static inline void swap(void) { glXSwapBuffers(display, window); }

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
    const struct scene *scene = argc > 1 ? scene_named(argv[1]) : NULL;
    if (argc < 3) fail("give --list, or NAME SECONDS [OUT.ppm [WIDTH HEIGHT]]");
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
