/* GLX, checked by what the X server shows. Runs on servers with and without GLX and MIT-SHM. */
#include "window.h"

#define GLX_GLXEXT_PROTOTYPES
#include <GL/glx.h>
#include <dlfcn.h>
#include <pthread.h>

#define PROC(name) glXGetProcAddress((const GLubyte *)name)
#include "es_picture.h"

enum { BAD_CONTEXT = 0, BAD_DRAWABLE = 2, BAD_FB_CONFIG = 9, BAD_WINDOW = 12, BAD_PROFILE = 13 };
static int double_buffered[] = {GLX_RGBA, GLX_DEPTH_SIZE, 16, GLX_DOUBLEBUFFER, None};
static int single_buffered[] = {GLX_RGBA, GLX_DEPTH_SIZE, 16, None};

static Display *display;
static XVisualInfo *visual;
static Window window;
static GLXContext context;
static int x_error, glx_errors;

static int note_error(Display *from, XErrorEvent *event) { return (void)from, x_error = event->error_code, 0; }

static int take_error(void) {
    XSync(display, False);
    int error = x_error;
    return x_error = 0, error;
}

static void begin(int *attributes) {
    display = XOpenDisplay(NULL);
    XSetErrorHandler(note_error);
    glXQueryExtension(display, &glx_errors, NULL);
    visual = glXChooseVisual(display, DefaultScreen(display), attributes);
    window = open_window(display, visual, 0, WIDTH, HEIGHT);
    context = glXCreateContext(display, visual, NULL, True);
    EXPECT(glXMakeCurrent(display, window, context));
}

static void end(void) {
    EXPECT_ERROR(GL_NO_ERROR);
    glXMakeCurrent(display, None, NULL);
    glXDestroyContext(display, context);
    XFree(visual);
    EXPECT_EQ(take_error(), 0);
    XCloseDisplay(display);
}

static GLXFBConfig first_config(const int *attributes) {
    int count;
    GLXFBConfig *configs = glXChooseFBConfig(display, DefaultScreen(display), attributes, &count);
    GLXFBConfig first = count ? configs[0] : NULL;
    XFree(configs);
    return first;
}

static int config_attribute(GLXFBConfig config, int name) {
    int value = -1;
    glXGetFBConfigAttrib(display, config, name, &value);
    return value;
}

BARE_TEST(each_swap_shows_its_frame_and_nothing_shows_before) {
    begin(double_buffered);
    EXPECT(glXGetCurrentDisplay() == display && glXGetCurrentContext() == context);
    EXPECT(glXGetCurrentDrawable() == window && glXIsDirect(display, context));
    for (int frame = 0; frame < 6; frame++) {
        clear_to(frame % 3 ? RED : WHITE);
        glXSwapBuffers(display, window);
        draw_picture();
        glFinish();
        EXPECT_EQ(shown(display, window, 1, HEIGHT - 1), frame % 3 ? RED : WHITE);
        glXSwapBuffers(display, window);
        expect_picture(display, window, WIDTH, HEIGHT);
        if (frame % 2) glXSwapBuffers(display, window);
    }
    end();
}

BARE_TEST(a_single_buffer_shows_on_flush) {
    begin(single_buffered);
    EXPECT_GET_INTS(GL_DOUBLEBUFFER, 0);
    draw_picture();
    glFlush();
    expect_picture(display, window, WIDTH, HEIGHT);
    end();
}

BARE_TEST(the_front_buffer_holds_the_last_frame_and_can_be_drawn_over) {
    SKIP_ON_MESA("its front buffer starts black");
    begin(double_buffered);
    draw_picture();
    glXSwapBuffers(display, window);
    clear_to(WHITE);
    glReadBuffer(GL_FRONT);
    EXPECT_PIXEL(0, 0, 0, 1, 0, 1);
    glDrawBuffer(GL_FRONT);
    glRectf(0.5f, -1, 1, -0.5f);
    glFlush();
    EXPECT_EQ(shown(display, window, WIDTH - 1, HEIGHT - 1), RED);
    expect_picture(display, window, WIDTH, HEIGHT);
    end();
}

BARE_TEST(a_resize_takes_effect_at_the_viewport_call) {
    SKIP_ON_MESA("it waits for the next swap");
    begin(double_buffered);
    static const int sizes[][2] = {{602, 470}, {30, 22}, {WIDTH, HEIGHT}};
    for (int i = 0; i < COUNT(sizes); i++) {
        XResizeWindow(display, window, sizes[i][0], sizes[i][1]);
        XSync(display, False);
        glViewport(0, 0, sizes[i][0], sizes[i][1]);
        draw_picture();
        glXSwapBuffers(display, window);
        expect_picture(display, window, sizes[i][0], sizes[i][1]);
    }
    end();
}

BARE_TEST(the_last_of_several_resizes_counts_whatever_is_bound) {
    SKIP_ON_MESA("it waits for the next swap");
    static const int drags[][3] = {{300, 200, 100}, {140, 40, 140}, {60, 220, 180}};
    GLuint framebuffer;
    begin(double_buffered);
    glGenFramebuffers(1, &framebuffer);
    for (int i = 0; i < 2 * COUNT(drags); i++) {
        const int *sides = drags[i % COUNT(drags)];
        describe("drag %d", i);
        glBindFramebuffer(GL_FRAMEBUFFER, i < COUNT(drags) ? 0 : framebuffer);
        for (int step = 0; step < 3; step++)
            XResizeWindow(display, window, sides[step], sides[step]), glViewport(0, 0, sides[step], sides[step]);
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        draw_picture(), glXSwapBuffers(display, window);
        expect_picture(display, window, sides[2], sides[2]);
    }
    end();
}

BARE_TEST(one_swap_notices_a_resize_without_a_viewport_call) {
    begin(double_buffered);
    for (int width = 100; width <= 300; width += 100) {
        XResizeWindow(display, window, width, 100);
        for (int frame = 0; frame < 2; frame++) clear_to(RED), glXSwapBuffers(display, window);
        EXPECT_EQ(shown(display, window, width - 1, 99), RED);
    }
    end();
}

BARE_TEST(a_window_destroyed_mid_frame_raises_no_error) {
    SKIP_ON_MESA("it passes the server's errors on");
    begin(double_buffered);
    glXSwapBuffers(display, window);
    XDestroyWindow(display, window);
    for (int frame = 0; frame < 4; frame++) glViewport(0, 0, 99, 99), draw_picture(), glXSwapBuffers(display, window);
    EXPECT_EQ(take_error(), 0);
    XMapWindow(display, window);
    EXPECT_EQ(take_error(), BadWindow);
    end();
}

BARE_TEST(a_multisampled_window_shows_averages) {
    begin((int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_SAMPLE_BUFFERS, 1, GLX_SAMPLES, 4, None});
    EXPECT_GET_INTS(GL_SAMPLES, 4);
    clear_to(BLACK);
    pixel_view();
    glRectf(0, 0, 8.5f, HEIGHT);
    glXSwapBuffers(display, window);
    EXPECT_EQ(shown(display, window, 7, 5), WHITE);
    EXPECT_NEAR(shown(display, window, 8, 5) & 255, 128, 8);
    end();
}

BARE_TEST(a_visual_id_alone_implies_depth_stencil_and_double_buffering) {
    begin((int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 1, GLX_STENCIL_SIZE, 1, GLX_ACCUM_RED_SIZE, 1, None});
    Display *second = XOpenDisplay(NULL);
    int count;
    XVisualInfo *rebuilt = XGetVisualInfo(second, VisualIDMask, &(XVisualInfo){.visualid = visual->visualid}, &count);
    GLXContext other = glXCreateContext(second, rebuilt, NULL, True);
    glXMakeCurrent(display, None, NULL);
    EXPECT(glXMakeCurrent(second, window, other));
    EXPECT_GET_INTS(GL_STENCIL_BITS, 8);
    EXPECT_GET_INTS(GL_ACCUM_RED_BITS, 16);
    EXPECT_GET_INTS(GL_DOUBLEBUFFER, 1);
    draw_picture();
    glXSwapBuffers(second, window);
    expect_picture(second, window, WIDTH, HEIGHT);
    glXMakeCurrent(second, None, NULL);
    XFree(rebuilt);
    XCloseDisplay(second);
    end();
}

BARE_TEST(configs_are_sorted_as_specified_and_carry_no_caveat) {
    begin(double_buffered);
    GLXFBConfig plain = first_config((int[]){None});
    EXPECT_EQ(config_attribute(plain, GLX_DOUBLEBUFFER) + config_attribute(plain, GLX_SAMPLES), 0);
    EXPECT_EQ(config_attribute(plain, GLX_STENCIL_SIZE) + config_attribute(plain, GLX_ACCUM_RED_SIZE), 0);
    /* An ID overrides all else, except on Mesa. */
    int by_id[] = {GLX_FBCONFIG_ID, config_attribute(plain, GLX_FBCONFIG_ID), GLX_STEREO, True, None};
    if (!on_mesa()) EXPECT(first_config(by_id) == plain);
    EXPECT(config_attribute(first_config((int[]){GLX_ALPHA_SIZE, 1, None}), GLX_ALPHA_SIZE) > 0);
    EXPECT(!first_config((int[]){GLX_STEREO, True, None}));
    int count, major, minor;
    GLXFBConfig *all = glXGetFBConfigs(display, DefaultScreen(display), &count);
    /* Mesa calls its accumulation buffers slow. */
    for (int i = 0; i < count && !on_mesa(); i++) EXPECT_EQ(config_attribute(all[i], GLX_CONFIG_CAVEAT), GLX_NONE);
    XFree(all);
    EXPECT(glXQueryExtension(display, NULL, NULL));
    EXPECT(glXQueryVersion(display, &major, &minor) && major == 1 && minor == 4);
    EXPECT(!strcmp(glXGetClientString(display, GLX_VERSION), "1.4"));
    end();
}

BARE_TEST(choosing_forgives_what_programs_leave_out_or_add) {
    begin(double_buffered);
    /* Without windows the visual type is ignored, except on Mesa. */
    if (!on_mesa()) EXPECT(first_config((int[]){GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, GLX_X_VISUAL_TYPE, GLX_STATIC_GRAY, None}));
    EXPECT(!first_config((int[]){GLX_X_VISUAL_TYPE, GLX_STATIC_GRAY, None}));
    XVisualInfo *found = glXChooseVisual(display, DefaultScreen(display), (int[]){GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 1, None});
    if (!EXPECT(found)) return;
    XVisualInfo by_hand = {.visualid = found->visualid, .screen = DefaultScreen(display)};
    int is_rgba = 0;
    EXPECT(!glXGetConfig(display, &by_hand, GLX_RGBA, &is_rgba) && is_rgba);
    Window other = open_window(display, found, 100, WIDTH, HEIGHT);
    EXPECT(glXMakeCurrent(display, other, glXCreateContext(display, &by_hand, NULL, True)));
    draw_picture(), glXSwapBuffers(display, other);
    expect_picture(display, other, WIDTH, HEIGHT);
    XFree(found);
    end();
}

BARE_TEST(context_attributes_are_refused_with_the_specified_errors) {
    begin(double_buffered);
    PFNGLXCREATECONTEXTATTRIBSARBPROC create = (void *)glXGetProcAddress((GLubyte *)"glXCreateContextAttribsARB");
    GLXFBConfig config = first_config((int[]){None});
    const struct { int attributes[5], error; } cases[] = {
        {{GLX_CONTEXT_MAJOR_VERSION_ARB, 2, GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_CORE_PROFILE_BIT_ARB}, 0},
        {{GLX_CONTEXT_MAJOR_VERSION_ARB, 4, GLX_CONTEXT_MINOR_VERSION_ARB, 6}, glx_errors + BAD_FB_CONFIG},
        {{GLX_CONTEXT_MAJOR_VERSION_ARB, 1, GLX_CONTEXT_MINOR_VERSION_ARB, 6}, BadMatch},
        {{GLX_CONTEXT_FLAGS_ARB, GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB}, BadMatch},
        {{GLX_CONTEXT_PROFILE_MASK_ARB, 3}, glx_errors + BAD_PROFILE},
        {{GLX_CONTEXT_MAJOR_VERSION_ARB, 2, GLX_CONTEXT_PROFILE_MASK_ARB, 5}, glx_errors + BAD_PROFILE},
        {{0x7777, 1}, BadValue}};
    for (int i = 0; i < COUNT(cases); i++) {
        describe("case %d", i);
        EXPECT_EQ(create(display, config, NULL, True, cases[i].attributes) != NULL, !cases[i].error);
        EXPECT_EQ(take_error(), cases[i].error);
    }
    end();
}

static GLXContext es_context(GLXFBConfig config, GLXContext share, int major, int minor) {
    const int attributes[] = {GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_ES2_PROFILE_BIT_EXT, GLX_CONTEXT_MAJOR_VERSION_ARB, major,
                              GLX_CONTEXT_MINOR_VERSION_ARB, minor, None};
    return ES(PFNGLXCREATECONTEXTATTRIBSARBPROC, glXCreateContextAttribsARB)(display, config, share, True, attributes);
}

BARE_TEST(the_es_profile_draws_to_windows_with_one_buffer_or_two) {
    begin(double_buffered);
    EXPECT_CONTAINS(glXQueryExtensionsString(display, 0), "GLX_EXT_create_context_es_profile");
    EXPECT_CONTAINS(glXQueryExtensionsString(display, 0), "GLX_EXT_create_context_es2_profile");
    for (int i = 0; i < 4; i++) {
        int major = 2 + i / 2, is_double = i % 2;
        describe("OpenGL ES %d, double-buffered %d", major, is_double);
        GLXFBConfig config = first_config((int[]){GLX_DOUBLEBUFFER, is_double, None});
        XVisualInfo *info = glXGetVisualFromFBConfig(display, config);
        Window native = open_window(display, info, 100, WIDTH, HEIGHT);
        XFree(info);
        if (!EXPECT(glXMakeCurrent(display, native, es_context(config, NULL, major, 0)))) continue;
        draw_es_picture();
        if (is_double) glXSwapBuffers(display, native); else glFinish();
        /* Depth 16 keeps six bits of green. */
        EXPECT_NEAR(shown(display, native, 1, HEIGHT - 1), 0x3300, 0x300);
        EXPECT_EQ(shown(display, native, WIDTH - 1, 0), BLUE);
    }
    end();
}

BARE_TEST(es_versions_that_are_lacking_or_undefined_are_refused) {
    SKIP_ON_MESA("it has OpenGL ES 3.2, and shares between the APIs");
    begin(double_buffered);
    GLXFBConfig config = first_config((int[]){None});
    const int cases[][2] = {{3, 1}, {3, 2}, {1, 2}, {2, 1}, {0, 0}};
    for (int i = 0; i < COUNT(cases); i++) {
        describe("OpenGL ES %d.%d", cases[i][0], cases[i][1]);
        EXPECT(!es_context(config, NULL, cases[i][0], cases[i][1])), EXPECT_EQ(take_error(), glx_errors + BAD_PROFILE);
    }
    describe("sharing");
    EXPECT(!es_context(config, context, 2, 0)), EXPECT_EQ(take_error(), BadMatch);
    EXPECT(es_context(config, es_context(config, NULL, 3, 0), 2, 0));
    end();
}

BARE_TEST(a_pbuffer_can_be_read_while_a_glx_window_is_drawn_to) {
    begin(double_buffered);
    GLXFBConfig config = first_config((int[]){GLX_DOUBLEBUFFER, True, GLX_DEPTH_SIZE, 1, None});
    XVisualInfo *info = glXGetVisualFromFBConfig(display, config);
    Window native = open_window(display, info, 100, WIDTH, HEIGHT);
    GLXWindow drawable = glXCreateWindow(display, config, native, NULL);
    GLXPbuffer pbuffer = glXCreatePbuffer(display, config, (int[]){GLX_PBUFFER_WIDTH, WIDTH, GLX_PBUFFER_HEIGHT, HEIGHT, None});
    GLXContext other = glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True);
    glXMakeContextCurrent(display, pbuffer, pbuffer, other);
    draw_picture();
    EXPECT(glXMakeContextCurrent(display, drawable, pbuffer, other) && glXGetCurrentReadDrawable() == pbuffer);
    glRasterPos2f(-1, -1);
    glCopyPixels(0, 0, WIDTH, HEIGHT, GL_COLOR);
    glXSwapBuffers(display, drawable);
    expect_picture(display, native, WIDTH, HEIGHT);
    unsigned width = 0;
    glXQueryDrawable(display, pbuffer, GLX_WIDTH, &width);
    EXPECT_EQ(width, WIDTH);
    glXMakeCurrent(display, window, context);
    glXDestroyPbuffer(display, pbuffer);
    glXDestroyWindow(display, drawable);
    glXQueryDrawable(display, pbuffer, GLX_WIDTH, &width);
    EXPECT_EQ(take_error(), glx_errors + BAD_DRAWABLE);
    drawable = glXCreateWindow(display, config, native, NULL);
    XDestroyWindow(display, native);
    glXDestroyWindow(display, drawable);
    EXPECT_EQ(take_error(), glx_errors + BAD_WINDOW);
    XFree(info);
    end();
}

BARE_TEST(the_default_buffers_follow_the_drawable_until_the_program_chooses) {
    SKIP_ON_MESA("it refuses a drawable that is buffered otherwise");
    begin(double_buffered);
    GLXFBConfig single = first_config((int[]){GLX_DOUBLEBUFFER, False, GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, None});
    GLXPbuffer pbuffer = glXCreatePbuffer(display, single, (int[]){GLX_PBUFFER_WIDTH, WIDTH, GLX_PBUFFER_HEIGHT, HEIGHT, None});
    GLXContext other = glXCreateContext(display, visual, NULL, True);
    glXMakeCurrent(display, pbuffer, other);
    glPushAttrib(GL_ALL_ATTRIB_BITS), glPopAttrib();
    EXPECT_GET_INTS(GL_DRAW_BUFFER, GL_FRONT);
    glXMakeCurrent(display, window, other);
    draw_picture();
    EXPECT_PIXEL(0, 0, 0, 1, 0, 1);
    glXSwapBuffers(display, window);
    expect_picture(display, window, WIDTH, HEIGHT);
    glDrawBuffer(GL_FRONT);
    glXMakeCurrent(display, pbuffer, other), glXMakeCurrent(display, window, other);
    EXPECT_GET_INTS(GL_DRAW_BUFFER, GL_FRONT);
    EXPECT_GET_INTS(GL_READ_BUFFER, GL_BACK);
    end();
}

static void expect_a_swap_to_show(int color, GLXDrawable swapped) {
    clear_to(color), glXSwapBuffers(display, swapped);
    EXPECT_EQ(shown(display, window, 1, 1), color);
}

BARE_TEST(a_window_is_the_same_drawable_under_each_of_its_names) {
    SKIP_ON_MESA("it keeps buffers for each name");
    begin(double_buffered);
    int id;
    glXQueryContext(display, context, GLX_FBCONFIG_ID, &id);
    GLXFBConfig config = first_config((int[]){GLX_FBCONFIG_ID, id, None});
    GLXWindow named = glXCreateWindow(display, config, window, NULL);
    expect_a_swap_to_show(RED, window), expect_a_swap_to_show(BLUE, named);
    glXMakeCurrent(display, named, context), glXDestroyWindow(display, named);
    expect_a_swap_to_show(GREEN, named), expect_a_swap_to_show(RED, window);
    glXMakeCurrent(display, window, context);
    expect_a_swap_to_show(BLUE, window);
    /* A GLXWindow of another config does not take the window from the context that has it. */
    named = glXCreateWindow(display, first_config((int[]){GLX_DOUBLEBUFFER, True, GLX_SAMPLES, 4, None}), window, NULL);
    expect_a_swap_to_show(GREEN, window);
    glXDestroyWindow(display, named);

    Display *second = XOpenDisplay(NULL);
    EXPECT(glXMakeCurrent(second, window, context));
    expect_a_swap_to_show(RED, window);
    glReadBuffer(GL_FRONT);
    EXPECT_PIXEL(0, 0, 1, 0, 0, 1);
    XCloseDisplay(second);
    end();
}

BARE_TEST(gl_and_x_both_draw_into_a_pixmap) {
    begin(single_buffered);
    Pixmap pixmap = XCreatePixmap(display, window, WIDTH, HEIGHT, visual->depth);
    GLXPixmap drawable = glXCreateGLXPixmap(display, visual, pixmap);
    glXMakeCurrent(display, drawable, context);
    draw_picture();
    glXWaitGL();
    expect_picture(display, pixmap, WIDTH, HEIGHT);
    if (!on_mesa()) { /* Its software renderer never reads X's drawing back. */
        GC gc = XCreateGC(display, pixmap, GCForeground, &(XGCValues){.foreground = visual->red_mask});
        XFillRectangle(display, pixmap, gc, 0, 0, 4, 4);
        XFreeGC(display, gc);
        glXWaitX();
        EXPECT_RECT(0, HEIGHT - 4, 4, 4, 1, 0, 0, 1);
        EXPECT_PIXEL(0, 0, 0, 1, 0, 1);
    }
    glXMakeCurrent(display, window, context);
    glXDestroyGLXPixmap(display, drawable);
    end();
}

BARE_TEST(contexts_share_objects_and_copy_state) {
    begin(double_buffered);
    glNewList(1, GL_COMPILE);
    draw_picture();
    glEndList();
    GLXContext other = glXCreateContext(display, visual, context, True);
    if (!on_mesa()) { /* Its direct contexts cannot copy. */
        glLineWidth(3), glPointSize(5);
        glXCopyContext(display, context, other, GL_LINE_BIT);
    }
    glXMakeCurrent(display, window, other);
    if (!on_mesa()) EXPECT_GET_FLOATS(GL_LINE_WIDTH, 3), EXPECT_GET_FLOATS(GL_POINT_SIZE, 1);
    glXDestroyContext(display, other);
    glCallList(1);
    glXSwapBuffers(display, window);
    expect_picture(display, window, WIDTH, HEIGHT);
    glXMakeCurrent(display, window, context);
    EXPECT(!glXMakeCurrent(display, window, other));
    EXPECT_EQ(take_error(), glx_errors + BAD_CONTEXT);
    end();
}

static void *steal_context(void *unused) { return glXMakeCurrent(display, window, context) ? context : unused; }

BARE_TEST(another_thread_cannot_take_a_current_context) {
    SKIP_ON_MESA("it does not check");
    begin(double_buffered);
    pthread_t thread;
    void *stolen;
    pthread_create(&thread, NULL, steal_context, NULL);
    pthread_join(thread, &stolen);
    EXPECT(!stolen);
    EXPECT_EQ(take_error(), BadAccess);
    end();
}

BARE_TEST(font_lists_draw_what_the_server_draws) {
    SKIP_ON_MESA("its glXUseXFont raises GL_OUT_OF_MEMORY here");
    begin(double_buffered);
    static const char text[] = "Wg,j|_";
    XFontStruct *font = XLoadQueryFont(display, "fixed");
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 77);
    glXUseXFont(font->fid, 32, 96, 1000 + 32);
    EXPECT_GET_INTS(GL_UNPACK_ROW_LENGTH, 77);
    clear_to(BLACK);
    glWindowPos2i(3, HEIGHT - 20);
    glListBase(1000);
    glCallLists(strlen(text), GL_UNSIGNED_BYTE, text);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_POSITION, 3 + XTextWidth(font, text, strlen(text)), HEIGHT - 20);
    glXSwapBuffers(display, window);

    Window reference = open_window(display, visual, 100, WIDTH, HEIGHT);
    GC gc = XCreateGC(display, reference, GCForeground | GCFont, &(XGCValues){.foreground = ~0ul, .font = font->fid});
    XDrawString(display, reference, gc, 3, 20, text, strlen(text));
    int lit = 0, differing = 0;
    for (int y = 5; y < 25; y++)
        for (int x = 0; x < 45; x++) {
            int expected = shown(display, reference, x, y);
            lit += expected == WHITE, differing += shown(display, window, x, y) != expected;
        }
    EXPECT(lit > 30 && !differing);
    XFreeGC(display, gc);
    XFreeFont(display, font);
    end();
}

BARE_TEST(the_swap_interval_is_kept_and_returns_a_status) {
    SKIP_ON_MESA("its software renderer has no swap control");
    begin(double_buffered);
    int (*swap_interval)(Display *, GLXDrawable, int) = (void *)glXGetProcAddress((GLubyte *)"glXSwapIntervalEXT");
    unsigned interval = 0;
    EXPECT_EQ(swap_interval(display, window, 2), 0);
    glXQueryDrawable(display, window, GLX_SWAP_INTERVAL_EXT, &interval);
    EXPECT_EQ(interval, 2);
    Window unused = open_window(display, visual, 100, WIDTH, HEIGHT);
    swap_interval(display, unused, 3);
    glXMakeCurrent(display, unused, context), glXQueryDrawable(display, unused, GLX_SWAP_INTERVAL_EXT, &interval);
    EXPECT_EQ(interval, 3);
    swap_interval(display, window, -1);
    EXPECT_EQ(take_error(), BadValue);
    EXPECT(!glXGetProcAddress((GLubyte *)"glXBindVideoDeviceNV") && glXGetProcAddress((GLubyte *)"eglGetDisplay"));
    end();
}

/* Counts this process's shared frames, which no other user can name. */
static int count_segments(void) { return count_mappings("/memfd:ferrogl"); }

BARE_TEST(shared_memory_is_private_and_freed_with_its_window) {
    SKIP_ON_MESA("it keeps its segments");
    begin(double_buffered);
    int unused, has_shm = XQueryExtension(display, "MIT-SHM", &unused, &unused, &unused);
    for (int i = 0; i < 20; i++) {
        XDestroyWindow(display, window);
        window = open_window(display, visual, 0, WIDTH, HEIGHT);
        glXMakeCurrent(display, window, context);
        glXSwapBuffers(display, window);
    }
    EXPECT(has_shm ? count_segments() > 0 && count_segments() <= 4 : !count_segments());
    XFree(visual);
    XCloseDisplay(display);
    EXPECT_EQ(count_segments(), 0);
    EXPECT(!glXGetCurrentContext() && !glGetString(GL_VENDOR));
}

BARE_TEST(every_library_name_reaches_the_same_state) {
    SKIP_ON_MESA("it has a library for each");
    static const char *names[] = {"libGL.so", "libGLX.so.0", "libOpenGL.so.0", "libEGL.so.1", "libOSMesa.so.8", "libOSMesa.so.6"};
    begin(double_buffered);
    for (int i = 0; i < COUNT(names); i++) {
        void *library = dlopen(names[i], RTLD_NOW);
        GLXContext (*current)(void) = library ? dlsym(library, "glXGetCurrentContext") : NULL;
        if (EXPECT(current && current() == context)) dlclose(library);
    }
    end();
}

BARE_TEST(a_core_context_has_its_flags_and_needs_no_drawable) {
    begin(double_buffered);
    GLXFBConfig config = first_config((int[]){GLX_DOUBLEBUFFER, True, None});
    const int flags = GLX_CONTEXT_DEBUG_BIT_ARB | GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB | GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB;
    const int wanted[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, 3, GLX_CONTEXT_MINOR_VERSION_ARB, 2, GLX_CONTEXT_FLAGS_ARB, flags,
                          GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, GLX_LOSE_CONTEXT_ON_RESET_ARB, None};
    PFNGLXCREATECONTEXTATTRIBSARBPROC create = (void *)glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB");
    if (on_mesa()) return end(), skip_test("its software GLX has no robust contexts");
    EXPECT(!create(display, config, context, True, wanted)), EXPECT_EQ(take_error(), BadMatch);
    GLXContext core = create(display, config, NULL, True, wanted);
    EXPECT(glXMakeContextCurrent(display, None, None, core));
    EXPECT_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNDEFINED);
    EXPECT_GET_INTS(GL_CONTEXT_PROFILE_MASK, GL_CONTEXT_CORE_PROFILE_BIT);
    EXPECT_GET_INTS(GL_CONTEXT_FLAGS,
                    GL_CONTEXT_FLAG_DEBUG_BIT | GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT | GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT_ARB);
    EXPECT_GET_INTS(GL_RESET_NOTIFICATION_STRATEGY_ARB, GL_LOSE_CONTEXT_ON_RESET_ARB);
    EXPECT(glIsEnabled(GL_DEBUG_OUTPUT) && glGetGraphicsResetStatusARB() == GL_NO_ERROR);
    glXDestroyContext(display, core);
    end();
}

BARE_TEST(a_window_can_have_srgb_and_32_bits_of_depth) {
    SKIP_ON_MESA("not every server has such a visual");
    begin((int[]){GLX_RGBA, GLX_DEPTH_SIZE, 32, GLX_DOUBLEBUFFER, GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, True, None});
    EXPECT_GET_INTS(GL_DEPTH_BITS, 32);
    draw_picture(), glXSwapBuffers(display, window), expect_picture(display, window, WIDTH, HEIGHT);
    glEnable(GL_FRAMEBUFFER_SRGB), glColor3f(0.5, 0, 1), glRectf(-1, -1, 1, 1);
    EXPECT_PIXEL(5, 5, 188 / 255.0, 0, 1, 1);
    end();
}
