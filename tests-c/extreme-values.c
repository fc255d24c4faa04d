/* Numbers that no scene should hold, and hosts that trap on them. */
#define _GNU_SOURCE
#include "scene.h"

#include <fenv.h>
#include <float.h>

static const double EXTREMES[] = {0, -0.0, 1, -1, .3, 1e-42, 1e-320, 1e9, -1e20, FLT_MAX, 1e300, INFINITY, -INFINITY, NAN};
static GLfloat as_floats[COUNT(EXTREMES)];
static int failures_heard;

static void APIENTRY count_internal_failures(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                                             const GLchar *text, const void *user) {
    (void)source, (void)type, (void)id, (void)severity, (void)length, (void)user;
    if (strstr(text, "GL_OUT_OF_MEMORY")) failures_heard++, puts(text);
}

static int pick(unsigned *seed, int count) { return (int)((*seed = *seed * 1664525u + 1013904223u) >> 12) % count; }

/* Does no floating-point arithmetic of its own. */
static void random_command(unsigned *seed) {
    static const GLenum capabilities[] = {GL_LIGHTING, GL_LIGHT0, GL_FOG, GL_TEXTURE_2D, GL_TEXTURE_GEN_S, GL_CLIP_PLANE0,
        GL_DEPTH_TEST, GL_BLEND, GL_NORMALIZE, GL_POINT_SMOOTH, GL_LINE_SMOOTH, GL_POLYGON_SMOOTH, GL_LINE_STIPPLE,
        GL_POLYGON_OFFSET_FILL, GL_DEPTH_CLAMP, GL_POINT_SPRITE, GL_COLOR_MATERIAL, GL_MAP1_VERTEX_4};
    static const GLint integers[] = {0, 1, -1, 7, 64, 0x7FFFFFFF, -0x7FFFFFFF - 1};
    GLdouble d[16];
    GLfloat f[16];
    GLint n[4];
    for (int i = 0; i < 16; i++) {
        int which = pick(seed, pick(seed, 3) ? 5 : COUNT(EXTREMES));
        memcpy(d + i, EXTREMES + which, sizeof *d), memcpy(f + i, as_floats + which, sizeof *f);
        n[i % 4] = integers[pick(seed, COUNT(integers))];
    }
    switch (pick(seed, 28)) {
    case 0: glLoadIdentity(), glViewport(0, 0, WIDTH, HEIGHT); break;
    case 1: glMatrixMode(GL_MODELVIEW + pick(seed, 3)), glLoadIdentity(); break;
    case 2: glMultMatrixd(d); break;
    case 3: glRotatef(f[0], f[1], f[2], f[3]); break;
    case 4: glViewport(n[0], n[1], n[2], n[3]), glDepthRange(d[0], d[1]); break;
    case 5: glClipPlane(GL_CLIP_PLANE0, d), glTexGendv(GL_S, GL_EYE_PLANE, d + 4); break;
    case 6: glLightfv(GL_LIGHT0, GL_AMBIENT + pick(seed, 10), f); break;
    case 7: glMaterialfv(GL_FRONT, GL_DIFFUSE, f), glMaterialf(GL_FRONT, GL_SHININESS, f[4]); break;
    case 8: glFogfv(GL_FOG_INDEX + pick(seed, 6), f); break;
    case 9: glPointSize(f[0]), glLineWidth(f[1]), glPolygonOffset(f[2], f[3]); break;
    case 10: glPointParameterfv(GL_POINT_SIZE_MIN + pick(seed, 4), f); break;
    case 11: glPolygonMode(GL_FRONT_AND_BACK, GL_POINT + pick(seed, 3)); break;
    case 12: glRasterPos4dv(d), glBitmap(8, 1, f[0], f[1], f[2], f[3], (GLubyte[]){0xFF}); break;
    case 13: glWindowPos3fv(f), glPixelZoom(f[4], f[5]), glDrawPixels(2, 2, GL_RGBA, GL_FLOAT, f); break;
    case 14: glMap1d(GL_MAP1_VERTEX_4, d[0], d[1], 4, 3, d + 4), glEvalMesh1(GL_LINE, 0, 3); break;
    case 15: glGetIntegerv(GL_CURRENT_RASTER_POSITION, n), glGetIntegerv(GL_CURRENT_COLOR, n); break;
    case 16: glVertexPointer(4, GL_DOUBLE, 0, d), glDrawArrays(pick(seed, 10), 0, 4); break;
    case 17: glRenderMode(GL_RENDER + pick(seed, 2) * pick(seed, 3)); break;
    case 18: pick(seed, 2) ? glNewList(1, GL_COMPILE_AND_EXECUTE) : (glEndList(), glCallList(1)); break;
    case 19: pick(seed, 2) ? glPushAttrib(GL_ALL_ATTRIB_BITS) : glPopAttrib(); break;
    case 20: case 21: case 22: (pick(seed, 2) ? glEnable : glDisable)(capabilities[pick(seed, COUNT(capabilities))]); break;
    default:
        glBegin(pick(seed, 10));
        glColor4dv(d + 1), glVertex2dv(d), glNormal3iv(n), glVertex3fv(f + 4);
        glTexCoord4fv(f + 2), glVertex4dv(d + 8), glVertex2iv(n);
        glEnd();
    }
}

static void draw_at_random(unsigned seed) {
    static GLuint hits[64];
    static GLfloat feedback[64];
    glSelectBuffer(COUNT(hits), hits), glFeedbackBuffer(COUNT(feedback), GL_4D_COLOR_TEXTURE, feedback);
    glEnableClientState(GL_VERTEX_ARRAY);
    for (int i = 0; i < 60; i++) random_command(&seed);
    glEndList(), glRenderMode(GL_RENDER), glFinish(), glGetError();
}

static void survive(int traps, int rounding) {
    for (int i = 0; i < COUNT(EXTREMES); i++) as_floats[i] = (float)EXTREMES[i];
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageCallback(count_internal_failures, NULL);
    solid_texture(0, GL_RGB, FLOATS(WHITE));
    feclearexcept(FE_ALL_EXCEPT), fesetround(rounding);
#ifdef __GLIBC__
    /* Most Arm processors cannot trap. */
    int enabled = feenableexcept(traps) < 0 ? 0 : traps;
#endif
    for (unsigned seed = 1; seed < 150; seed++) {
        glPushAttrib(GL_ALL_ATTRIB_BITS);
        draw_at_random(seed + (unsigned)traps * 1000);
        while (get_int(GL_ATTRIB_STACK_DEPTH)) glPopAttrib();
        for (GLenum mode = GL_TEXTURE; mode >= GL_MODELVIEW; mode--) glMatrixMode(mode), glLoadIdentity();
    }
#ifdef __GLIBC__
    EXPECT_EQ(fedisableexcept(FE_ALL_EXCEPT), enabled);
#endif
    EXPECT_EQ(fegetround(), rounding);
    fesetround(FE_TONEAREST);
    EXPECT_EQ(failures_heard, 0);
    glClearColor(GREEN), glClear(GL_COLOR_BUFFER_BIT);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, GREEN);
}

TEST(extreme_values_do_no_harm) {
    SKIP_ON_MESA("it does not promise this");
    survive(0, FE_TONEAREST);
}

TEST(a_host_that_traps_keeps_its_settings_and_gets_no_trap) {
    SKIP_ON_MESA("it does not promise this");
    survive(FE_ALL_EXCEPT, FE_UPWARD);
}
