/* EGL on the X11, surfaceless and device platforms. */
#include "window.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>

#define FUNCTION(type, name) ((type)eglGetProcAddress(name))
#define EXPECT_EGL_ERROR(call, error) (EXPECT(!(call)), EXPECT_EQ(eglGetError(), error))

static const EGLint pbuffer_size[] = {EGL_WIDTH, WIDTH, EGL_HEIGHT, HEIGHT, EGL_NONE};
static EGLDisplay display;
static EGLConfig config;
static EGLContext context;

static void begin(EGLenum platform, void *native, EGLint surfaces) {
    EGLint count = 0;
    display = FUNCTION(PFNEGLGETPLATFORMDISPLAYEXTPROC, "eglGetPlatformDisplayEXT")(platform, native, NULL);
    EXPECT(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    const EGLint wanted[] = {EGL_SURFACE_TYPE, surfaces, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_DEPTH_SIZE, 1, EGL_NONE};
    EXPECT(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    EXPECT(context = eglCreateContext(display, config, EGL_NO_CONTEXT, NULL));
}

static void end(void) {
    EXPECT_ERROR(GL_NO_ERROR);
    EXPECT(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT) && eglTerminate(display));
    EXPECT(!eglGetCurrentContext());
}

static XVisualInfo *config_visual(Display *x11) {
    EGLint id, count;
    eglGetConfigAttrib(display, config, EGL_NATIVE_VISUAL_ID, &id);
    return XGetVisualInfo(x11, VisualIDMask, &(XVisualInfo){.visualid = id}, &count);
}

BARE_TEST(a_window_shows_frames_and_follows_its_size) {
    Display *x11 = XOpenDisplay(NULL);
    begin(EGL_PLATFORM_X11_EXT, x11, EGL_WINDOW_BIT);
    Window window = open_window(x11, config_visual(x11), 0, WIDTH, HEIGHT);
    EGLSurface surface = eglCreateWindowSurface(display, config, window, NULL);
    EXPECT_EGL_ERROR(eglCreateWindowSurface(display, config, window, NULL), EGL_BAD_ALLOC);
    EXPECT(eglMakeCurrent(display, surface, surface, context) && eglGetCurrentSurface(EGL_READ) == surface);
    for (int width = WIDTH; width < 200; width += 100) {
        EGLint value = 0;
        XResizeWindow(x11, window, width, HEIGHT);
        eglSwapBuffers(display, surface);
        clear_to(RED);
        EXPECT_PIXEL(width - 1, 0, 1, 0, 0, 1);
        EXPECT(eglQuerySurface(display, surface, EGL_WIDTH, &value) && value == width);
        glViewport(0, 0, width, HEIGHT);
        draw_picture();
        EXPECT(eglSwapBuffers(display, surface));
        expect_picture(x11, window, width, HEIGHT);
    }
    XDestroyWindow(x11, window);
    XSync(x11, False);
    end();
}

BARE_TEST(pixmaps_are_drawn_to_and_copied_to) {
    SKIP_ON_MESA("its software renderer does neither");
    Display *x11 = XOpenDisplay(NULL);
    begin(EGL_PLATFORM_X11_EXT, x11, EGL_PIXMAP_BIT);
    Pixmap pixmaps[2];
    for (int i = 0; i < 2; i++) pixmaps[i] = XCreatePixmap(x11, DefaultRootWindow(x11), WIDTH, HEIGHT, config_visual(x11)->depth);
    EGLSurface surface = eglCreatePixmapSurface(display, config, pixmaps[0], NULL);
    EXPECT(eglMakeCurrent(display, surface, surface, context));
    draw_picture();
    EXPECT(eglWaitClient() && eglCopyBuffers(display, surface, pixmaps[1]));
    for (int i = 0; i < 2; i++) expect_picture(x11, pixmaps[i], WIDTH, HEIGHT);
    end();
}

BARE_TEST(a_window_is_drawn_at_the_back_whatever_was_bound_first) {
    SKIP_ON_MESA("its software renderer has no pixmaps");
    Display *x11 = XOpenDisplay(NULL);
    begin(EGL_PLATFORM_X11_EXT, x11, EGL_PIXMAP_BIT | EGL_WINDOW_BIT);
    Window window = open_window(x11, config_visual(x11), 0, WIDTH, HEIGHT);
    EGLSurface first = eglCreatePixmapSurface(display, config, XCreatePixmap(x11, window, WIDTH, HEIGHT, config_visual(x11)->depth), NULL);
    EGLSurface surface = eglCreateWindowSurface(display, config, window, NULL);
    EGLContext contexts[] = {context, eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, NULL)};
    for (int i = 0; i < COUNT(contexts); i++) {
        EXPECT(eglMakeCurrent(display, first, first, contexts[i]) && eglMakeCurrent(display, surface, surface, contexts[i]));
        clear_to(i ? RED : BLUE), eglSwapBuffers(display, surface);
        EXPECT_EQ(shown(x11, window, 1, 1), i ? RED : BLUE);
    }
    end();
}

BARE_TEST(a_pbuffer_has_one_buffer_under_both_names) {
    begin(EGL_PLATFORM_SURFACELESS_MESA, NULL, EGL_PBUFFER_BIT);
    EGLSurface surface = eglCreatePbufferSurface(display, config, pbuffer_size);
    eglMakeCurrent(display, surface, surface, context);
    clear_to(RED), eglSwapBuffers(display, surface), glReadBuffer(GL_FRONT);
    EXPECT_PIXEL(0, 0, 1, 0, 0, 1);
    glDrawBuffer(GL_FRONT), clear_to(BLUE), glReadBuffer(GL_BACK);
    EXPECT_PIXEL(0, 0, 0, 0, 1, 1);
    glDrawBuffer(GL_FRONT_AND_BACK), glEnable(GL_COLOR_LOGIC_OP), glLogicOp(GL_XOR), glColor4f(1, 0, 0, 0), glRectf(-1, -1, 1, 1);
    EXPECT_PIXEL(0, 0, 1, 0, 1, 1);
    end();
}

BARE_TEST(a_pbuffer_needs_no_server_and_binds_as_a_texture) {
    begin(EGL_PLATFORM_SURFACELESS_MESA, NULL, EGL_PBUFFER_BIT);
    EGLSurface source = eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, 2, EGL_HEIGHT, 2,
        EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGB, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D, EGL_NONE});
    EGLSurface target = eglCreatePbufferSurface(display, config, pbuffer_size);
    EXPECT(eglMakeCurrent(display, source, source, context));
    draw_picture();
    EXPECT_PIXEL(0, 0, 0, 1, 0, 1);
    EXPECT(eglMakeCurrent(display, target, target, context));
    EXPECT(eglBindTexImage(display, source, EGL_BACK_BUFFER));
    GLubyte texels[2][2][4] = {0};
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    if (!on_mesa()) { /* Its texture is upside down. */
        EXPECT_BYTES(texels[0][0], ((GLubyte[]){0, 255, 0, 255}), 4);
        EXPECT_BYTES(texels[1][0], ((GLubyte[]){0, 0, 255, 255}), 4);
    }
    EXPECT(eglReleaseTexImage(display, source, EGL_BACK_BUFFER));
    EXPECT_EGL_ERROR(eglBindTexImage(display, target, EGL_BACK_BUFFER), EGL_BAD_MATCH);
    end();
}

BARE_TEST(the_device_renders_into_a_framebuffer_object_with_no_surface) {
    EGLDeviceEXT device;
    EGLint count = 0;
    EXPECT(FUNCTION(PFNEGLQUERYDEVICESEXTPROC, "eglQueryDevicesEXT")(1, &device, &count) && count == 1);
    PFNEGLQUERYDEVICESTRINGEXTPROC string = FUNCTION(PFNEGLQUERYDEVICESTRINGEXTPROC, "eglQueryDeviceStringEXT");
    EXPECT_CONTAINS(string(device, EGL_EXTENSIONS), "EGL_MESA_device_software");
    EXPECT_EGL_ERROR(string(device, 0x7777), EGL_BAD_PARAMETER);
    begin(EGL_PLATFORM_DEVICE_EXT, device, EGL_PBUFFER_BIT);
    EXPECT(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
    EXPECT_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNDEFINED);
    GLuint framebuffer, color;
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(1, &color), glBindRenderbuffer(GL_RENDERBUFFER, color);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 4, 4);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
    clear_to(RED);
    EXPECT_RECT(0, 0, 4, 4, 1, 0, 0, 1);
    end();
}

BARE_TEST(a_fence_signals_once_earlier_commands_are_done) {
    begin(EGL_PLATFORM_SURFACELESS_MESA, NULL, EGL_PBUFFER_BIT);
    PFNEGLCREATESYNCKHRPROC create = FUNCTION(PFNEGLCREATESYNCKHRPROC, "eglCreateSyncKHR");
    PFNEGLCLIENTWAITSYNCKHRPROC wait = FUNCTION(PFNEGLCLIENTWAITSYNCKHRPROC, "eglClientWaitSyncKHR");
    EXPECT_EGL_ERROR(create(display, EGL_SYNC_FENCE_KHR, NULL), EGL_BAD_MATCH);
    EGLSurface surface = eglCreatePbufferSurface(display, config, pbuffer_size);
    eglMakeCurrent(display, surface, surface, context);
    draw_picture();
    EGLSyncKHR sync = create(display, EGL_SYNC_FENCE_KHR, NULL);
    EXPECT_EQ(wait(display, sync, EGL_SYNC_FLUSH_COMMANDS_BIT_KHR, EGL_FOREVER_KHR), EGL_CONDITION_SATISFIED_KHR);
    EGLint status = 0;
    FUNCTION(PFNEGLGETSYNCATTRIBKHRPROC, "eglGetSyncAttribKHR")(display, sync, EGL_SYNC_STATUS_KHR, &status);
    EXPECT_EQ(status, EGL_SIGNALED_KHR);
    EXPECT(FUNCTION(PFNEGLWAITSYNCKHRPROC, "eglWaitSyncKHR")(display, sync, 0));
    EXPECT(FUNCTION(PFNEGLDESTROYSYNCKHRPROC, "eglDestroySyncKHR")(display, sync));
    EXPECT_EGL_ERROR(wait(display, sync, 0, 0), EGL_BAD_PARAMETER);
    end();
}

BARE_TEST(bad_arguments_get_their_errors) {
    EGLint value;
    EXPECT_EGL_ERROR(eglInitialize(&value, NULL, NULL), EGL_BAD_DISPLAY);
    begin(EGL_PLATFORM_SURFACELESS_MESA, NULL, EGL_PBUFFER_BIT);
    EXPECT_EGL_ERROR(eglGetConfigAttrib(display, &value, EGL_RED_SIZE, &value), EGL_BAD_CONFIG);
    EXPECT_EGL_ERROR(eglChooseConfig(display, (EGLint[]){0x7777, 1, EGL_NONE}, NULL, 0, &value), EGL_BAD_ATTRIBUTE);
    EXPECT_EGL_ERROR(eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, -1, EGL_NONE}), EGL_BAD_PARAMETER);
    EXPECT_EGL_ERROR(eglMakeCurrent(display, &value, &value, context), EGL_BAD_SURFACE);
    const EGLint too_new[] = {EGL_CONTEXT_MAJOR_VERSION_KHR, 4, EGL_CONTEXT_MINOR_VERSION_KHR, 6, EGL_NONE};
    EXPECT_EGL_ERROR(eglCreateContext(display, config, EGL_NO_CONTEXT, too_new), EGL_BAD_MATCH);
    EXPECT(eglQueryContext(display, context, EGL_CONTEXT_CLIENT_TYPE, &value) && value == EGL_OPENGL_API);
    end();
    EXPECT_EGL_ERROR(eglQueryString(display, EGL_VENDOR), EGL_NOT_INITIALIZED);
}

BARE_TEST(choosing_refuses_values_that_are_out_of_range) {
    static const EGLint bad[][2] = {{EGL_DEPTH_SIZE, -2}, {EGL_SAMPLES, -4}, {EGL_COLOR_BUFFER_TYPE, EGL_NONE}, {EGL_CONFIG_CAVEAT, 1},
                                    {EGL_TRANSPARENT_TYPE, 1}, {EGL_BIND_TO_TEXTURE_RGB, 2}, {EGL_RENDERABLE_TYPE, 1 << 20}};
    EGLint count;
    begin(EGL_PLATFORM_SURFACELESS_MESA, NULL, EGL_PBUFFER_BIT);
    for (int i = 0; i < COUNT(bad); i++) {
        describe("attribute %#x", bad[i][0]);
        EXPECT_EGL_ERROR(eglChooseConfig(display, (EGLint[]){bad[i][0], bad[i][1], EGL_NONE}, NULL, 0, &count), EGL_BAD_ATTRIBUTE);
        EXPECT(eglChooseConfig(display, (EGLint[]){bad[i][0], EGL_DONT_CARE, EGL_NONE}, NULL, 0, &count));
    }
    const EGLint no_window[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NATIVE_VISUAL_TYPE, GrayScale, EGL_NONE};
    EXPECT(eglChooseConfig(display, no_window, NULL, 0, &count) && count > 0);
    end();
}

BARE_TEST(a_current_context_outlives_its_display) {
    begin(EGL_PLATFORM_SURFACELESS_MESA, NULL, EGL_PBUFFER_BIT);
    EGLSurface surface = eglCreatePbufferSurface(display, config, pbuffer_size);
    eglMakeCurrent(display, surface, surface, context);
    eglTerminate(display);
    clear_to(RED);
    EXPECT_PIXEL(0, 0, 1, 0, 0, 1);
    end();
}

BARE_TEST(a_request_for_an_es_config_finds_desktop_ones) {
    EGLint count = 0;
    begin(EGL_PLATFORM_SURFACELESS_MESA, NULL, EGL_PBUFFER_BIT);
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES_BIT, EGL_NONE};
    EXPECT(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    EXPECT(eglCreateContext(display, config, EGL_NO_CONTEXT, NULL));
    end();
}

static EGLint client_type(const EGLint *attributes) {
    EGLint type = EGL_NONE;
    EGLContext made = eglCreateContext(display, config, EGL_NO_CONTEXT, attributes);
    if (made) eglQueryContext(display, made, EGL_CONTEXT_CLIENT_TYPE, &type);
    return type;
}

BARE_TEST(a_thread_starts_with_es_bound) {
    const EGLint second[] = {EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE}, first[] = {EGL_CONTEXT_CLIENT_VERSION, 1, EGL_NONE};
    begin(EGL_PLATFORM_SURFACELESS_MESA, NULL, EGL_PBUFFER_BIT);
    EXPECT(eglReleaseThread());
    EXPECT_EQ(eglQueryAPI(), EGL_OPENGL_ES_API);
    EXPECT_EQ(client_type(second), EGL_OPENGL_ES_API);
    EXPECT_EQ(client_type(first), EGL_OPENGL_ES_API);
    if (!on_mesa()) {
        EXPECT_EQ(client_type(NULL), EGL_OPENGL_API);
        EXPECT_EGL_ERROR(eglCreateContext(display, config, context, second), EGL_BAD_CONTEXT);
    }
    const EGLint core[] = {EGL_CONTEXT_CLIENT_VERSION, 3, EGL_CONTEXT_OPENGL_PROFILE_MASK_KHR, 1, EGL_NONE};
    EXPECT_EGL_ERROR(eglCreateContext(display, config, EGL_NO_CONTEXT, core), EGL_BAD_ATTRIBUTE);
    EXPECT(eglBindAPI(EGL_OPENGL_API));
    EXPECT_EQ(client_type(second), EGL_OPENGL_API);
    end();
}

BARE_TEST(a_surface_has_the_colour_space_that_it_asks_for) {
    SKIP_ON_MESA("it encodes in either colour space");
    begin(EGL_PLATFORM_SURFACELESS_MESA, NULL, EGL_PBUFFER_BIT);
    for (int srgb = 0; srgb < 2; srgb++) {
        EGLint space = srgb ? EGL_GL_COLORSPACE_SRGB_KHR : EGL_GL_COLORSPACE_LINEAR_KHR, value = 0;
        const EGLint wanted[] = {EGL_WIDTH, 8, EGL_HEIGHT, 8, EGL_GL_COLORSPACE_KHR, space, EGL_NONE};
        EGLSurface surface = eglCreatePbufferSurface(display, config, wanted);
        EXPECT(eglQuerySurface(display, surface, EGL_GL_COLORSPACE_KHR, &value) && value == space);
        EXPECT(eglMakeCurrent(display, surface, surface, context));
        glEnable(GL_FRAMEBUFFER_SRGB), glColor3f(0.5, 0, 1), glRectf(-1, -1, 1, 1);
        EXPECT_PIXEL(5, 5, srgb ? 188 / 255.0 : 0.5, 0, 1, 1);
    }
    end();
}

BARE_TEST(contexts_that_share_agree_on_resets) {
    SKIP_ON_MESA("it lets them differ");
    const EGLint robust[] = {EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, EGL_TRUE, EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT,
                             EGL_LOSE_CONTEXT_ON_RESET_EXT, EGL_NONE};
    begin(EGL_PLATFORM_SURFACELESS_MESA, NULL, EGL_PBUFFER_BIT);
    EXPECT_EGL_ERROR(eglCreateContext(display, config, context, robust), EGL_BAD_MATCH);
    EXPECT(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, eglCreateContext(display, config, EGL_NO_CONTEXT, robust)));
    EXPECT_GET_INTS(GL_RESET_NOTIFICATION_STRATEGY_ARB, GL_LOSE_CONTEXT_ON_RESET_ARB);
    end();
}

BARE_TEST(the_functions_of_version_1_5_need_no_extension) {
    EGLint major = 0, minor = 0;
    EGLAttrib value = 0;
    Display *x11 = XOpenDisplay(NULL);
    EXPECT(!strncmp(eglQueryString(EGL_NO_DISPLAY, EGL_VERSION), "1.5 ", 4));
    begin(EGL_PLATFORM_X11_KHR, x11, EGL_WINDOW_BIT);
    EXPECT(eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, x11, NULL) == display);
    EXPECT(eglInitialize(display, &major, &minor) && major == 1 && minor == 5);
    EXPECT(!strncmp(eglQueryString(display, EGL_VERSION), "1.5", 3));
    Window window = open_window(x11, config_visual(x11), 0, WIDTH, HEIGHT);
    EGLSurface surface = eglCreatePlatformWindowSurface(display, config, &window, (EGLAttrib[]){EGL_RENDER_BUFFER, EGL_BACK_BUFFER, EGL_NONE});
    EXPECT(eglMakeCurrent(display, surface, surface, context));
    draw_picture();
    EGLSync sync = eglCreateSync(display, EGL_SYNC_FENCE, NULL);
    EXPECT(eglWaitSync(display, sync, 0));
    EXPECT_EQ(eglClientWaitSync(display, sync, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED);
    EXPECT(eglGetSyncAttrib(display, sync, EGL_SYNC_STATUS, &value) && value == EGL_SIGNALED);
    EXPECT_EGL_ERROR(eglWaitSync(display, sync, 1), EGL_BAD_PARAMETER);
    EXPECT(eglDestroySync(display, sync));
    EXPECT_EGL_ERROR(eglCreateSync(display, 0x7777, NULL), EGL_BAD_PARAMETER);
    EXPECT_EGL_ERROR(FUNCTION(PFNEGLCREATESYNCKHRPROC, "eglCreateSyncKHR")(display, 0x7777, NULL), EGL_BAD_ATTRIBUTE);
    eglSwapBuffers(display, surface);
    expect_picture(x11, window, WIDTH, HEIGHT);
    end();
}

BARE_TEST(a_multisampled_pbuffer_smooths_edges) {
    EGLint count = 0;
    begin(EGL_PLATFORM_SURFACELESS_MESA, NULL, EGL_PBUFFER_BIT);
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_RED_SIZE, 8, EGL_SAMPLES, 4, EGL_NONE};
    EXPECT(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    EGLSurface surface = eglCreatePbufferSurface(display, config, pbuffer_size);
    EXPECT(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, EGL_NO_CONTEXT, NULL)));
    EXPECT_GET_INTS(GL_SAMPLES, 4);
    clear_to(BLACK), pixel_view(), glRectf(0, 0, 4.5, 8);
    if (!on_mesa()) EXPECT_PIXEL(4, 4, 0.5, 0.5, 0.5, 1); /* It reads white. */
    end();
}

static EGLint query(EGLSurface surface, EGLint name) {
    EGLint value = -1;
    EXPECT(eglQuerySurface(display, surface, name, &value));
    return value;
}

BARE_TEST(the_back_buffer_holds_the_last_frame_until_a_resize) {
    SKIP_ON_MESA("its software renderer has neither buffer age nor preserved swaps");
    PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC swap_with = FUNCTION(PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC, "eglSwapBuffersWithDamageKHR");
    EGLint quarter[] = {0, 0, WIDTH / 2, HEIGHT / 2}, age;
    Display *x11 = XOpenDisplay(NULL);
    begin(EGL_PLATFORM_X11_EXT, x11, EGL_WINDOW_BIT | EGL_SWAP_BEHAVIOR_PRESERVED_BIT);
    Window window = open_window(x11, config_visual(x11), 0, WIDTH, HEIGHT);
    EGLSurface surface = eglCreateWindowSurface(display, config, window, NULL);
    EXPECT(eglSurfaceAttrib(display, surface, EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED));
    EXPECT_EQ(query(surface, EGL_SWAP_BEHAVIOR), EGL_BUFFER_PRESERVED);
    EXPECT_EGL_ERROR(eglQuerySurface(display, surface, EGL_BUFFER_AGE_EXT, &age), EGL_BAD_SURFACE);
    eglMakeCurrent(display, surface, surface, context);
    EXPECT_EQ(query(surface, EGL_BUFFER_AGE_EXT), 0);
    clear_to(BLUE), eglSwapBuffers(display, surface);
    EXPECT_EQ(query(surface, EGL_BUFFER_AGE_EXT), 1);
    glColor3f(0, 1, 0), glRectf(-1, -1, 0, 0);
    EXPECT_EGL_ERROR(swap_with(display, surface, quarter, -1), EGL_BAD_PARAMETER);
    EXPECT_EGL_ERROR(swap_with(display, surface, NULL, 1), EGL_BAD_PARAMETER);
    EXPECT(swap_with(display, surface, quarter, 1));
    expect_picture(x11, window, WIDTH, HEIGHT);
    XResizeWindow(x11, window, 2 * WIDTH, HEIGHT);
    EXPECT_EQ(query(surface, EGL_BUFFER_AGE_EXT), 0);
    end();
}

BARE_TEST(a_damage_region_is_set_once_a_frame_after_asking_for_the_age) {
    SKIP_ON_MESA("its software renderer has no partial updates");
    PFNEGLSETDAMAGEREGIONKHRPROC set_region = FUNCTION(PFNEGLSETDAMAGEREGIONKHRPROC, "eglSetDamageRegionKHR");
    EGLint rect[] = {0, 0, 4, 4};
    Display *x11 = XOpenDisplay(NULL);
    begin(EGL_PLATFORM_X11_EXT, x11, EGL_WINDOW_BIT);
    EGLSurface surface = eglCreateWindowSurface(display, config, open_window(x11, config_visual(x11), 0, WIDTH, HEIGHT), NULL);
    EXPECT_EGL_ERROR(set_region(display, surface, rect, 1), EGL_BAD_MATCH);
    eglMakeCurrent(display, surface, surface, context);
    for (int frame = 0; frame < 2; frame++) {
        EXPECT_EGL_ERROR(set_region(display, surface, rect, 1), EGL_BAD_ACCESS);
        EXPECT(query(surface, EGL_BUFFER_AGE_KHR) == frame && set_region(display, surface, rect, 1));
        EXPECT_EGL_ERROR(set_region(display, surface, rect, 1), EGL_BAD_ACCESS);
        eglSwapBuffers(display, surface);
    }
    eglSurfaceAttrib(display, surface, EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED), query(surface, EGL_BUFFER_AGE_KHR);
    EXPECT_EGL_ERROR(set_region(display, surface, rect, 1), EGL_BAD_MATCH);
    end();
}

BARE_TEST(the_default_display_is_that_of_x11) {
    EXPECT(eglGetDisplay(EGL_DEFAULT_DISPLAY) == eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, NULL, NULL));
}
