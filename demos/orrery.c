/* A lit, textured solar system with raster-positioned labels, in OpenGL 1.1 on plain GLX. */
#include <GL/glx.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define TAU 6.2831853f
enum { MAP_WIDTH = 256, MAP_HEIGHT = 128, SPHERE = 1, RING, ORBIT, STARS, FONT };
enum kind { STAR, ROCK, OCEAN, BANDS };

static const struct body {
    const char *name;
    enum kind kind;
    float orbit, radius, phase;
    int ringed;
    GLubyte dark[3], light[3];
    GLuint texture;
} bodies[] = {
    {"Sun", STAR, 0, 1.25f, 0, 0, {255, 120, 10}, {255, 245, 170}, 1},
    {"Mercury", ROCK, 2.2f, 0.22f, 0.30f, 0, {85, 78, 72}, {205, 195, 180}, 2},
    {"Venus", BANDS, 3.2f, 0.42f, 0.66f, 0, {200, 150, 80}, {255, 240, 200}, 3},
    {"Earth", OCEAN, 4.5f, 0.55f, 0.09f, 0, {15, 60, 170}, {70, 150, 60}, 4},
    {"Mars", ROCK, 5.7f, 0.38f, 0.91f, 0, {120, 45, 25}, {240, 140, 80}, 5},
    {"Jupiter", BANDS, 7.4f, 1.15f, 0.37f, 0, {150, 90, 55}, {250, 230, 200}, 6},
    {"Saturn", BANDS, 9.6f, 1.0f, 0.645f, 1, {190, 155, 100}, {250, 235, 190}, 7},
};
enum { BODIES = sizeof bodies / sizeof *bodies };

static float hash(int x, int y) {
    unsigned h = x * 374761393u + y * 668265263u;
    h = (h ^ h >> 13) * 1274126177u;
    return ((h ^ h >> 16) & 0xFFFF) / 65535.0f;
}

/* Fractal noise from 0 to 1 that wraps around in u. */
static float noise(float u, float v, int cells) {
    float sum = 0;
    for (float weight = 0.5f; weight > 0.02f; weight /= 2, cells *= 2) {
        int x = u * cells, y = v * cells, right = (x + 1) % cells;
        float s = u * cells - x, t = v * cells - y;
        s = s * s * (3 - 2 * s), t = t * t * (3 - 2 * t);
        sum += weight * ((hash(x, y) * (1 - s) + hash(right, y) * s) * (1 - t) +
                         (hash(x, y + 1) * (1 - s) + hash(right, y + 1) * s) * t);
    }
    return sum;
}

static float clamp(float x) { return fminf(1, fmaxf(0, x)); }

static void paint(const struct body *body) {
    static GLubyte map[MAP_HEIGHT][MAP_WIDTH][3];
    for (int y = 0; y < MAP_HEIGHT; y++)
        for (int x = 0; x < MAP_WIDTH; x++) {
            float u = (float)x / MAP_WIDTH, v = (float)y / MAP_HEIGHT;
            float n = noise(u, v / 2 + body->texture, body->kind == STAR ? 24 : 8), mix = clamp(2 * n - 0.45f), white = 0;
            if (body->kind == BANDS) mix = clamp(0.6f + 0.35f * sinf(v * 38 + n * 5) + 0.2f * sinf(v * 83 + n * 9));
            if (body->kind == OCEAN) mix = clamp(30 * (n - 0.52f)), white = clamp(4 * (noise(u, v + 9, 10) - 0.55f));
            for (int c = 0; c < 3; c++)
                map[y][x][c] = (body->dark[c] + (body->light[c] - body->dark[c]) * mix) * (1 - white) + 255 * white;
        }
    glBindTexture(GL_TEXTURE_2D, body->texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, MAP_WIDTH, MAP_HEIGHT, 0, GL_RGB, GL_UNSIGNED_BYTE, map);
}

static void make_lists(void) {
    glNewList(SPHERE, GL_COMPILE);
    for (int row = 0; row < 32; row++) {
        glBegin(GL_QUAD_STRIP);
        for (int i = 0; i < 2 * 65; i++) {
            float u = i / 2 / 64.0f, v = (row + i % 2) / 32.0f, across = sinf(v * TAU / 2);
            GLfloat point[] = {across * sinf(u * TAU), cosf(v * TAU / 2), across * cosf(u * TAU)};
            glTexCoord2f(u, v), glNormal3fv(point), glVertex3fv(point);
        }
        glEnd();
    }
    glEndList();

    glNewList(RING, GL_COMPILE);
    for (int band = 0; band < 24; band++) {
        glColor4f(0.92f, 0.83f, 0.64f, band == 15 || band == 16 ? 0.08f : 0.35f + 0.5f * hash(band, 3));
        glBegin(GL_QUAD_STRIP);
        for (int i = 0; i < 2 * 97; i++) {
            float radius = 1.3f + (band + i % 2) * 0.04f, angle = i / 2 * TAU / 96;
            glVertex3f(radius * sinf(angle), 0, radius * cosf(angle));
        }
        glEnd();
    }
    glEndList();

    glNewList(ORBIT, GL_COMPILE);
    glBegin(GL_LINE_LOOP);
    for (int i = 0; i < 180; i++) glVertex3f(sinf(i * TAU / 180), 0, cosf(i * TAU / 180));
    glEnd();
    glEndList();

    glNewList(STARS, GL_COMPILE);
    glBegin(GL_POINTS);
    for (int i = 0; i < 900; i++) {
        float glow = 0.12f + 0.88f * powf(hash(i, 0), 5);
        glColor3f(glow * 0.9f, glow * 0.95f, glow);
        glVertex3f(50 * hash(i, 1) - 25, 28 * hash(i, 2) - 14, -40);
    }
    glEnd();
    glEndList();
}

static void enter(const struct body *body, float time) {
    float angle = TAU * (body->phase + (body->orbit ? time * 0.4f / powf(body->orbit, 1.5f) : 0));
    glPushMatrix();
    glTranslatef(body->orbit * sinf(angle), 0, body->orbit * cosf(angle));
    glScalef(body->radius, body->radius, body->radius);
}

/* The label hangs on a point of the scene. A null bitmap moves it from there by whole pixels. */
static void label(XFontStruct *font, const char *text) {
    glColor3f(0.85f, 0.92f, 1);
    glRasterPos3f(0, 1.15f, 0);
    glBitmap(0, 0, 0, 0, -XTextWidth(font, text, strlen(text)) / 2, 8, NULL);
    glCallLists(strlen(text), GL_UNSIGNED_BYTE, text);
}

static void draw_corona(void) {
    glBlendFunc(GL_SRC_ALPHA, GL_ONE);
    for (int step = 0; step < 16; step++) {
        glBegin(GL_QUAD_STRIP);
        for (int i = 0; i < 2 * 65; i++) {
            float out = (step + i % 2) / 16.0f, radius = 1.2f + 2.6f * out, angle = i / 2 * TAU / 64;
            glColor4f(1, 0.55f, 0.15f, 0.85f * powf(1 - out, 4));
            glVertex2f(radius * cosf(angle), radius * sinf(angle));
        }
        glEnd();
    }
}

static void draw(XFontStruct *font, float time) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glLoadIdentity();
    glEnable(GL_DEPTH_TEST);
    glCallList(STARS);
    glTranslatef(0, 0.3f, -18);
    glPushMatrix();
    glRotatef(24, 1, 0, 0);
    glLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){0, 0, 0, 1});

    glEnable(GL_TEXTURE_2D);
    glColor3f(1, 1, 1);
    for (const struct body *body = bodies; body < bodies + BODIES; body++) {
        enter(body, time);
        glRotatef(body->ringed ? -20 : 8, 0, 0, 1);
        glRotatef(time * 25, 0, 1, 0);
        if (body->kind != STAR) glEnable(GL_LIGHTING);
        glBindTexture(GL_TEXTURE_2D, body->texture);
        glCallList(SPHERE);
        glPopMatrix();
    }
    glDisable(GL_LIGHTING);
    glDisable(GL_TEXTURE_2D);

    glPushAttrib(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_BLEND);
    glDepthMask(GL_FALSE);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    for (const struct body *body = bodies + 1; body < bodies + BODIES; body++) {
        glPushMatrix();
        glScalef(body->orbit, 1, body->orbit);
        glColor4f(0.4f, 0.6f, 1, 0.35f);
        glCallList(ORBIT);
        glPopMatrix();
        enter(body, time);
        glRotatef(-20, 0, 0, 1);
        if (body->ringed) glCallList(RING);
        glPopMatrix();
    }
    glPopMatrix();
    draw_corona();
    glPopAttrib();

    glDisable(GL_DEPTH_TEST);
    glRotatef(24, 1, 0, 0);
    for (const struct body *body = bodies; body < bodies + BODIES; body++) {
        enter(body, time);
        label(font, body->name);
        glPopMatrix();
    }
}

static void reshape(int width, int height) {
    glViewport(0, 0, width, height);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glFrustum(-0.31 * width / height, 0.31 * width / height, -0.31, 0.31, 1, 50);
    glMatrixMode(GL_MODELVIEW);
}

static void set_up(XFontStruct *font) {
    glXUseXFont(font->fid, 0, 128, FONT);
    glListBase(FONT);
    make_lists();
    for (int i = 0; i < BODIES; i++) paint(&bodies[i]);
    glClearColor(0.01f, 0.015f, 0.04f, 1);
    glPointSize(1.5f);
    glEnable(GL_NORMALIZE);
    glEnable(GL_LIGHT0);
    glEnable(GL_LIGHT1);
    glLightfv(GL_LIGHT0, GL_DIFFUSE, (GLfloat[]){1.4f, 1.3f, 1.15f, 1});
    glLightfv(GL_LIGHT1, GL_DIFFUSE, (GLfloat[]){0.45f, 0.5f, 0.6f, 1});
}

static int fail(const char *why) { return fprintf(stderr, "orrery: %s\n", why), 1; }

int main(void) {
    int wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 16, GLX_SAMPLES, 4, None}, width = 1024, height = 512;
    Display *display = XOpenDisplay(NULL);
    if (!display) return fail("no X display");
    XVisualInfo *visual = glXChooseVisual(display, DefaultScreen(display), wanted);
    XFontStruct *font = XLoadQueryFont(display, "9x15bold");
    if (!font) font = XLoadQueryFont(display, "fixed");
    if (!visual || !font) return fail("no visual, or no font");

    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone),
                                       .event_mask = StructureNotifyMask | KeyPressMask};
    Window window = XCreateWindow(display, root, 0, 0, width, height, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel | CWEventMask, &attributes);
    Atom close_button = XInternAtom(display, "WM_DELETE_WINDOW", False);
    XSetWMProtocols(display, window, &close_button, 1);
    XStoreName(display, window, "ferrogl: orrery (any key quits)");
    XMapWindow(display, window);
    if (!glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True))) return fail("no context");
    set_up(font);

    for (int frame = 0;; frame++) {
        for (XEvent event; XPending(display);) {
            XNextEvent(display, &event);
            if (event.type == KeyPress || event.type == ClientMessage) return 0;
            if (event.type == ConfigureNotify) width = event.xconfigure.width, height = event.xconfigure.height;
        }
        reshape(width, height);
        draw(font, frame / 60.0f);
        glXSwapBuffers(display, window);
        nanosleep(&(struct timespec){0, 14000000}, NULL);
    }
}
