/* GLX_EXT_texture_from_pixmap. Runs on servers with and without GLX and MIT-SHM, and at depth 16. */
#include "window.h"

#include <GL/glx.h>

enum { BAD_PIXMAP = 3, BAD_FB_CONFIG = 9 };
enum { RGB = GLX_TEXTURE_FORMAT_RGB_EXT, RGBA = GLX_TEXTURE_FORMAT_RGBA_EXT, FRONT = GLX_FRONT_LEFT_EXT };

static Display *display;
static Window window;
static GLXContext context;
static int x_error, glx_errors, screen_depth;
static PFNGLXBINDTEXIMAGEEXTPROC bind_image;
static PFNGLXRELEASETEXIMAGEEXTPROC release_image;

static int note_error(Display *from, XErrorEvent *event) { return (void)from, x_error = event->error_code, 0; }

static int take_error(void) {
    XSync(display, False);
    int error = x_error;
    return x_error = 0, error;
}

static void begin(void) {
    display = XOpenDisplay(NULL);
    XSetErrorHandler(note_error);
    glXQueryExtension(display, &glx_errors, NULL);
    screen_depth = DefaultDepth(display, 0);
    XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_ALPHA_SIZE, 8, None});
    window = open_window(display, visual, 0, WIDTH, HEIGHT);
    context = glXCreateContext(display, visual, NULL, True);
    XFree(visual);
    EXPECT(glXMakeCurrent(display, window, context));
    EXPECT_CONTAINS(glXQueryExtensionsString(display, 0), "GLX_EXT_texture_from_pixmap");
    bind_image = (PFNGLXBINDTEXIMAGEEXTPROC)glXGetProcAddress((GLubyte *)"glXBindTexImageEXT");
    release_image = (PFNGLXRELEASETEXIMAGEEXTPROC)glXGetProcAddress((GLubyte *)"glXReleaseTexImageEXT");
    glBindTexture(GL_TEXTURE_2D, 1);
}

static void end(void) {
    EXPECT_ERROR(GL_NO_ERROR);
    glXMakeCurrent(display, None, NULL);
    glXDestroyContext(display, context);
    EXPECT_EQ(take_error(), 0);
    XCloseDisplay(display);
}

static int config_attribute(GLXFBConfig config, int name) {
    int value = -1;
    glXGetFBConfigAttrib(display, config, name, &value);
    return value;
}

/* As compositors choose: by the channels, and by the depth of the visual. */
static GLXFBConfig config_for(int depth, int alpha, int double_buffered) {
    const int wanted[] = {GLX_DRAWABLE_TYPE, GLX_PIXMAP_BIT, GLX_DOUBLEBUFFER, double_buffered,
                          alpha ? GLX_BIND_TO_TEXTURE_RGBA_EXT : GLX_BIND_TO_TEXTURE_RGB_EXT, True,
                          GLX_BIND_TO_TEXTURE_TARGETS_EXT, GLX_TEXTURE_2D_BIT_EXT | GLX_TEXTURE_RECTANGLE_BIT_EXT, None};
    int count = 0;
    GLXFBConfig found = NULL, *configs = glXChooseFBConfig(display, 0, wanted, &count);
    for (int i = 0; i < count && !found; i++) {
        XVisualInfo *visual = glXGetVisualFromFBConfig(display, configs[i]);
        if (visual && visual->depth == depth && config_attribute(configs[i], GLX_RED_SIZE) == 8 &&
            config_attribute(configs[i], GLX_ALPHA_SIZE) == 8 * alpha)
            found = configs[i];
        XFree(visual);
    }
    XFree(configs);
    EXPECT(found);
    return found;
}

/* At depth 16, each channel of the colour is all or nothing. */
static void fill(Pixmap pixmap, int depth, unsigned color, int x, int y, int width, int height) {
    GC gc = XCreateGC(display, pixmap, 0, NULL);
    XSetForeground(display, gc, depth == 16 ? (color >> 8 & 0xF800) | (color >> 5 & 0x7E0) | (color & 0x1F) : color);
    XFillRectangle(display, pixmap, gc, x, y, width, height);
    XFreeGC(display, gc);
}

static Pixmap filled_pixmap(int depth, unsigned color, int width, int height) {
    Pixmap pixmap = XCreatePixmap(display, window, width, height, depth);
    fill(pixmap, depth, color, 0, 0, width, height);
    return pixmap;
}

static GLXPixmap texture_pixmap(GLXFBConfig config, Pixmap pixmap, int format, int target) {
    return glXCreatePixmap(display, config, pixmap, (int[]){GLX_TEXTURE_FORMAT_EXT, format, GLX_TEXTURE_TARGET_EXT, target, None});
}

static int level_parameter(GLenum target, int level, GLenum name) {
    GLint value = -1;
    glGetTexLevelParameteriv(target, level, name, &value);
    return value;
}

/* As 0xAARRGGBB. */
static unsigned texel(GLenum target, int level, int x, int y) {
    int width = level_parameter(target, level, GL_TEXTURE_WIDTH), height = level_parameter(target, level, GL_TEXTURE_HEIGHT);
    if (!EXPECT(x < width && y < height)) return 0;
    unsigned *all = calloc(width * height, 4);
    glGetTexImage(target, level, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV, all);
    unsigned value = all[y * width + x];
    free(all);
    return value;
}

static unsigned query(GLXDrawable drawable, int name) {
    unsigned value = 12345;
    glXQueryDrawable(display, drawable, name, &value);
    return value;
}

static void draw_texture(float left, float right) {
    glEnable(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glBegin(GL_QUADS);
    glTexCoord2f(0, 1), glVertex2f(left, -1), glTexCoord2f(1, 1), glVertex2f(right, -1);
    glTexCoord2f(1, 0), glVertex2f(right, 1), glTexCoord2f(0, 0), glVertex2f(left, 1);
    glEnd();
}

BARE_TEST(each_target_gets_the_pixmap_with_its_top_row_first) {
    begin();
    GLXFBConfig config = config_for(screen_depth, 0, False);
    /* Mesa reports GLX_DONT_CARE, and has the same order. */
    if (!on_mesa()) EXPECT_EQ(config_attribute(config, GLX_Y_INVERTED_EXT), True);
    const struct { int glx, gl, width, height; } cases[] = {{GLX_TEXTURE_2D_EXT, GL_TEXTURE_2D, 7, 5},
        {GLX_TEXTURE_RECTANGLE_EXT, GL_TEXTURE_RECTANGLE, 1301, 703}, {GLX_TEXTURE_2D_EXT, GL_TEXTURE_2D, 64, 2},
        {GLX_TEXTURE_1D_EXT, GL_TEXTURE_1D, 9, 1}};
    /* Mesa binds no 1D textures. */
    for (int i = 0; i < COUNT(cases) - on_mesa(); i++) {
        describe("case %d", i);
        int target = cases[i].gl, width = cases[i].width, height = cases[i].height;
        Pixmap native = filled_pixmap(screen_depth, BLUE, width, height);
        GLXPixmap pixmap = texture_pixmap(config, native, RGB, cases[i].glx);
        fill(native, screen_depth, RED, 1, 0, 1, 1), fill(native, screen_depth, GREEN, width - 1, height - 1, 1, 1);
        bind_image(display, pixmap, FRONT, NULL);
        EXPECT_EQ(level_parameter(target, 0, GL_TEXTURE_WIDTH), width);
        EXPECT_EQ(level_parameter(target, 0, GL_TEXTURE_HEIGHT), height);
        EXPECT_EQ(level_parameter(target, 0, GL_TEXTURE_ALPHA_SIZE), 0);
        EXPECT_EQ(texel(target, 0, 0, 0), 0xFF0000FF), EXPECT_EQ(texel(target, 0, 1, 0), 0xFFFF0000);
        EXPECT_EQ(texel(target, 0, width - 1, height - 1), 0xFF00FF00);
        release_image(display, pixmap, FRONT);
        glXDestroyPixmap(display, pixmap), XFreePixmap(display, native);
    }
    end();
}

BARE_TEST(alpha_comes_only_from_an_rgba_pixmap_of_depth_32) {
    begin();
    const struct { int depth, format; unsigned color, texel; } cases[] = {
        {32, RGBA, 0x80402010, 0x80402010}, {32, RGB, 0x80402010, 0xFF402010}, {screen_depth, RGBA, GREEN, 0xFF00FF00}};
    /* Mesa takes the padding of depth 24 for alpha. */
    for (int i = 0; i < COUNT(cases) - on_mesa(); i++) {
        describe("case %d", i);
        Pixmap native = filled_pixmap(cases[i].depth, cases[i].color, 3, 3);
        bind_image(display, texture_pixmap(config_for(cases[i].depth, 1, False), native, cases[i].format, GLX_TEXTURE_2D_EXT), FRONT, NULL);
        draw_texture(-1, 1);
        unsigned drawn;
        glReadPixels(9, 9, 1, 1, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV, &drawn);
        EXPECT_EQ(drawn, cases[i].texel);
    }
    end();
}

BARE_TEST(binding_again_shows_new_pixels_and_spares_earlier_draws) {
    SKIP_ON_MESA("it reads into the texture that queued draws sample");
    begin();
    Pixmap native = filled_pixmap(screen_depth, RED, 8, 8);
    GLXPixmap pixmap = texture_pixmap(config_for(screen_depth, 0, False), native, RGB, GLX_TEXTURE_2D_EXT);
    bind_image(display, pixmap, FRONT, NULL), draw_texture(-1, 0), release_image(display, pixmap, FRONT);
    fill(native, screen_depth, GREEN, 0, 0, 8, 4);
    bind_image(display, pixmap, FRONT, (int[]){None}), draw_texture(0, 1), release_image(display, pixmap, FRONT);
    EXPECT_RECT(0, 0, WIDTH / 2, HEIGHT, 1, 0, 0, 1);
    EXPECT_RECT(WIDTH / 2, 0, WIDTH / 2, HEIGHT / 2, 1, 0, 0, 1);
    EXPECT_RECT(WIDTH / 2, HEIGHT / 2, WIDTH / 2, HEIGHT / 2, 0, 1, 0, 1);
    end();
}

/* The specification leaves this open, but picom and KWin rely on it. */
BARE_TEST(a_pixmap_that_is_bound_once_is_followed_from_frame_to_frame) {
    SKIP_ON_MESA("it misses the change in draws under unchanged state");
    begin();
    Pixmap native = filled_pixmap(screen_depth, BLACK, 8, 8);
    bind_image(display, texture_pixmap(config_for(screen_depth, 0, False), native, RGB, GLX_TEXTURE_2D_EXT), FRONT, NULL);
    draw_texture(-1, 1);
    for (int frame = 0; frame < 4; frame++) {
        describe("frame %d", frame);
        if (frame == 0) glXSwapBuffers(display, window);
        if (frame == 1) glFlush();
        if (frame == 2) glFinish();
        if (frame == 3) glXWaitX();
        fill(native, screen_depth, frame % 2 ? RED : GREEN, 0, 0, 8, 8);
        glRectf(-1, -1, 1, 1);
        EXPECT_PIXEL(9, 9, frame % 2, !(frame % 2), 0, 1);
    }
    end();
}

BARE_TEST(a_texture_that_is_redefined_no_longer_follows_the_pixmap) {
    begin();
    Pixmap native = filled_pixmap(screen_depth, RED, 1, 1);
    bind_image(display, texture_pixmap(config_for(screen_depth, 0, False), native, RGB, GLX_TEXTURE_2D_EXT), FRONT, NULL);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, 1, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, (GLubyte[]){0, 0, 255});
    for (int frame = 0; frame < 2; frame++) {
        glXSwapBuffers(display, window), draw_texture(-1, 1);
        EXPECT_PIXEL(9, 9, 0, 0, 1, 1);
    }
    end();
}

BARE_TEST(pixel_modes_and_an_open_list_do_not_touch_binding) {
    begin();
    GLXPixmap pixmap = texture_pixmap(config_for(screen_depth, 0, False), filled_pixmap(screen_depth, RED, 4, 4), RGB, GLX_TEXTURE_2D_EXT);
    glPixelTransferf(GL_RED_SCALE, 0), glPixelStorei(GL_UNPACK_SKIP_ROWS, 100);
    glNewList(1, GL_COMPILE), bind_image(display, pixmap, FRONT, NULL), glEndList();
    glPixelTransferf(GL_RED_SCALE, 1);
    EXPECT_EQ(texel(GL_TEXTURE_2D, 0, 3, 3), 0xFFFF0000);
    end();
}

BARE_TEST(mipmaps_can_be_generated) {
    SKIP_ON_MESA("its configs have no mipmaps");
    begin();
    GLXFBConfig config = config_for(32, 1, False);
    EXPECT_EQ(config_attribute(config, GLX_BIND_TO_MIPMAP_TEXTURE_EXT), True);
    Pixmap native = filled_pixmap(32, 0x20406080, 4, 4);
    fill(native, 32, 0x40608000, 0, 0, 2, 4);
    GLXPixmap pixmap = glXCreatePixmap(display, config, native, (int[]){GLX_TEXTURE_FORMAT_EXT, RGBA, GLX_MIPMAP_TEXTURE_EXT, True, None});
    EXPECT_EQ(query(pixmap, GLX_MIPMAP_TEXTURE_EXT), True);
    bind_image(display, pixmap, FRONT, NULL);
    glGenerateMipmap(GL_TEXTURE_2D);
    EXPECT_EQ(texel(GL_TEXTURE_2D, 2, 0, 0), 0x30507040);
    end();
}

BARE_TEST(a_pixmap_reports_its_attributes_and_their_defaults) {
    SKIP_ON_MESA("the server answers with its own defaults");
    begin();
    GLXFBConfig config = config_for(32, 1, False);
    Pixmap native = filled_pixmap(32, 0, 5, 3);
    GLXPixmap plain = glXCreatePixmap(display, config, native, NULL), full = texture_pixmap(config, native, RGBA, GLX_TEXTURE_RECTANGLE_EXT);
    EXPECT_EQ(query(plain, GLX_TEXTURE_FORMAT_EXT), GLX_TEXTURE_FORMAT_NONE_EXT);
    EXPECT_EQ(query(plain, GLX_TEXTURE_TARGET_EXT), GLX_TEXTURE_2D_EXT), EXPECT_EQ(query(plain, GLX_MIPMAP_TEXTURE_EXT), False);
    EXPECT_EQ(query(full, GLX_TEXTURE_FORMAT_EXT), RGBA), EXPECT_EQ(query(full, GLX_TEXTURE_TARGET_EXT), GLX_TEXTURE_RECTANGLE_EXT);
    EXPECT_EQ(query(full, GLX_WIDTH), 5), EXPECT_EQ(query(full, GLX_HEIGHT), 3);
    EXPECT_EQ(query(full, GLX_FBCONFIG_ID), config_attribute(config, GLX_FBCONFIG_ID));
    end();
}

BARE_TEST(what_gl_draws_into_a_pixmap_is_bound_without_a_flush) {
    SKIP_ON_MESA("it binds no back buffer, and reads by the ID");
    begin();
    for (int i = 0; i < 4; i++) {
        int is_back = i & 1, is_freed = i & 2;
        describe("back %d, freed %d", is_back, is_freed);
        GLXFBConfig config = config_for(screen_depth, 0, is_back);
        Pixmap native = filled_pixmap(screen_depth, BLUE, 8, 8);
        GLXPixmap pixmap = texture_pixmap(config, native, RGB, GLX_TEXTURE_2D_EXT);
        if (is_freed) XFreePixmap(display, native);
        EXPECT(glXMakeCurrent(display, pixmap, glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True)));
        if (is_back) clear_to(BLUE);
        glColor3f(0, 1, 0), glRectf(-1, 0, 1, 1);
        bind_image(display, pixmap, is_back ? GLX_BACK_LEFT_EXT : FRONT, NULL);
        EXPECT_EQ(texel(GL_TEXTURE_2D, 0, 7, 3), 0xFF00FF00), EXPECT_EQ(texel(GL_TEXTURE_2D, 0, 7, 4), 0xFF0000FF);
    }
    end();
}

BARE_TEST(the_pixels_outlive_the_x_pixmaps_id) {
    SKIP_ON_MESA("it reads by the ID");
    begin();
    Pixmap native = filled_pixmap(screen_depth, RED, 33, 20);
    GLXPixmap pixmap = texture_pixmap(config_for(screen_depth, 0, False), native, RGB, GLX_TEXTURE_2D_EXT);
    fill(native, screen_depth, GREEN, 32, 19, 1, 1);
    XFreePixmap(display, native);
    bind_image(display, pixmap, FRONT, NULL);
    glXDestroyPixmap(display, pixmap);
    EXPECT_EQ(texel(GL_TEXTURE_2D, 0, 31, 19), 0xFFFF0000), EXPECT_EQ(texel(GL_TEXTURE_2D, 0, 32, 19), 0xFF00FF00);
    end();
}

BARE_TEST(pixmaps_share_one_segment_which_goes_with_the_last) {
    SKIP_ON_MESA("it has other segments");
    begin();
    int before = count_mappings("/memfd:ferrogl"), unused;
    GLXPixmap pixmaps[3];
    for (int i = 0; i < COUNT(pixmaps); i++) {
        pixmaps[i] = texture_pixmap(config_for(32, 1, False), filled_pixmap(32, 0, 50 << i, 50), RGBA, GLX_TEXTURE_2D_EXT);
        bind_image(display, pixmaps[i], FRONT, NULL);
    }
    EXPECT_EQ(count_mappings("/memfd:ferrogl") - before, XQueryExtension(display, "MIT-SHM", &unused, &unused, &unused));
    for (int i = 0; i < COUNT(pixmaps); i++) glXDestroyPixmap(display, pixmaps[i]);
    EXPECT_EQ(count_mappings("/memfd:ferrogl"), before);
    end();
}

BARE_TEST(mistakes_get_the_specified_errors_and_change_no_texture) {
    SKIP_ON_MESA("it checks little of this");
    begin();
    GLXFBConfig config = config_for(screen_depth, 0, False);
    Pixmap native = filled_pixmap(screen_depth, RED, 4, 4);
    EXPECT_EQ(config_attribute(config, GLX_BIND_TO_TEXTURE_RGBA_EXT), False);
    const struct { Pixmap native; int format, target, error; } cases[] = {
        {native, RGBA, GLX_TEXTURE_2D_EXT, glx_errors + BAD_FB_CONFIG}, {native, GL_RGB, GLX_TEXTURE_2D_EXT, BadValue},
        {native, RGB, GL_TEXTURE_2D, BadValue}, {native, RGB, GLX_TEXTURE_1D_EXT, BadValue},
        {XCreatePixmap(display, window, 16385, 1, screen_depth), RGB, GLX_TEXTURE_2D_EXT, BadValue},
        {XCreatePixmap(display, window, 4, 4, 1), RGB, GLX_TEXTURE_2D_EXT, BadMatch}, {native + 999, RGB, GLX_TEXTURE_2D_EXT, BadPixmap}};
    for (int i = 0; i < COUNT(cases); i++) {
        describe("creating, case %d", i);
        texture_pixmap(config, cases[i].native, cases[i].format, cases[i].target);
        EXPECT_EQ(take_error(), cases[i].error);
    }
    GLXPixmap good = texture_pixmap(config, native, RGB, GLX_TEXTURE_2D_EXT), gone = texture_pixmap(config, native, RGB, GLX_TEXTURE_2D_EXT);
    glXDestroyPixmap(display, gone);
    const struct { GLXDrawable drawable; int buffer, error; } uses[] = {
        {glXCreatePixmap(display, config, native, NULL), FRONT, BadMatch}, {good, GLX_BACK_LEFT_EXT, BadValue},
        {good, GLX_FRONT_RIGHT_EXT, BadValue}, {good, GLX_AUX0_EXT, BadValue}, {good, GL_FRONT, BadValue},
        {gone, FRONT, glx_errors + BAD_PIXMAP}, {native, FRONT, glx_errors + BAD_PIXMAP}, {window, FRONT, glx_errors + BAD_PIXMAP}};
    for (int i = 0; i < COUNT(uses); i++) {
        describe("using, case %d", i);
        bind_image(display, uses[i].drawable, uses[i].buffer, NULL), EXPECT_EQ(take_error(), uses[i].error);
        release_image(display, uses[i].drawable, uses[i].buffer), EXPECT_EQ(take_error(), uses[i].error);
    }
    describe("with no context");
    glXMakeCurrent(display, None, NULL), bind_image(display, good, FRONT, NULL), glXMakeCurrent(display, window, context);
    release_image(display, good, FRONT);
    EXPECT_EQ(take_error(), 0), EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 0);
    describe("immutable");
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 2, 2), bind_image(display, good, FRONT, NULL);
    EXPECT_EQ(take_error(), BadMatch), EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 2);
    end();
}
