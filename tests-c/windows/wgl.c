/* WGL, through GDI's own entry points and checked by what GDI holds. */
#include <windows.h>

#include "harness.h"

#include <GL/wglext.h>

#define PROC wglGetProcAddress
#include "es_picture.h"

#define FUNCTION(type, name) ((type)(void (*)(void))wglGetProcAddress(name))
#define EXPECT_FAILURE(call, error) (SetLastError(0), EXPECT(!(call)), EXPECT_EQ(GetLastError(), (DWORD)(error)))
enum { RED = RGB(255, 0, 0), GREEN = RGB(0, 255, 0), BLUE = RGB(0, 0, 255), WHITE = RGB(255, 255, 255) };

static HWND window;
static HDC dc;
static HGLRC context;

static void open_window(void) {
    window = CreateWindowA("STATIC", "wgl", WS_POPUP | WS_VISIBLE, 0, 0, WIDTH, HEIGHT, NULL, NULL, NULL, NULL);
    for (MSG message; PeekMessageA(&message, NULL, 0, 0, PM_REMOVE);) DispatchMessageA(&message);
    dc = GetDC(window);
}

static void make_context(DWORD flags, BYTE type) {
    PIXELFORMATDESCRIPTOR wanted = {.nSize = sizeof wanted, .nVersion = 1, .dwFlags = PFD_SUPPORT_OPENGL | flags,
                                    .iPixelType = type, .cColorBits = 24, .cDepthBits = 16};
    EXPECT(SetPixelFormat(dc, ChoosePixelFormat(dc, &wanted), &wanted));
    EXPECT(wglMakeCurrent(dc, context = wglCreateContext(dc)));
    EXPECT_CONTAINS(glGetString(GL_RENDERER), "ferrogl");
}

static void begin(DWORD flags) { open_window(), make_context(PFD_DRAW_TO_WINDOW | flags, PFD_TYPE_RGBA); }

static void end(void) {
    EXPECT_ERROR(GL_NO_ERROR);
    EXPECT(wglDeleteContext(context) && !wglGetCurrentContext());
    DestroyWindow(window);
}

static void draw_picture(void) {
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(0, 1, 0);
    glRectf(-1, -1, 0, 0);
}

static void expect_picture(int width, int height) {
    EXPECT_EQ(GetPixel(dc, width / 2 - 1, height / 2), GREEN);
    EXPECT_EQ(GetPixel(dc, 0, height - 1), GREEN);
    EXPECT_EQ(GetPixel(dc, 0, height / 2 - 1), BLUE);
    EXPECT_EQ(GetPixel(dc, width - 1, height - 1), BLUE);
}

static DWORD *select_bitmap(void) {
    void *bits;
    BITMAPINFO info = {.bmiHeader = {.biSize = sizeof info.bmiHeader, .biWidth = WIDTH, .biHeight = HEIGHT, .biPlanes = 1, .biBitCount = 32}};
    dc = CreateCompatibleDC(NULL);
    SelectObject(dc, CreateDIBSection(dc, &info, DIB_RGB_COLORS, &bits, NULL, 0));
    return bits;
}

BARE_TEST(a_window_shows_each_swap_at_its_present_size) {
    begin(PFD_DOUBLEBUFFER);
    EXPECT(wglGetCurrentDC() == dc && wglGetCurrentContext() == context);
    for (int width = WIDTH; width < 300; width += 102) {
        SetWindowPos(window, NULL, 0, 0, width, HEIGHT, SWP_NOZORDER);
        glViewport(0, 0, width, HEIGHT);
        draw_picture();
        EXPECT(SwapBuffers(dc));
        expect_picture(width, HEIGHT);
    }
    DestroyWindow(window);
    draw_picture();
    EXPECT(!SwapBuffers(dc));
    end();
}

BARE_TEST(a_single_buffer_shows_on_flush) {
    begin(0);
    draw_picture();
    glFlush();
    expect_picture(WIDTH, HEIGHT);
    end();
}

BARE_TEST(gl_draws_over_gdi_in_a_dib_section) {
    DWORD *bits = select_bitmap();
    PatBlt(dc, 0, 0, WIDTH, HEIGHT, WHITENESS);
    make_context(PFD_DRAW_TO_BITMAP | PFD_SUPPORT_GDI, PFD_TYPE_RGBA);
    glColor3f(1, 0, 0);
    glRectf(-1, -1, 0, 0);
    glFinish();
    EXPECT_EQ(bits[0] & 0xFFFFFF, 0xFF0000);
    EXPECT_EQ(bits[WIDTH * HEIGHT - 1] & 0xFFFFFF, 0xFFFFFF);
    end();
}

BARE_TEST(colour_indices_go_through_the_palette) {
    select_bitmap();
    struct { WORD version, count; PALETTEENTRY entries[3]; } colors = {0x300, 3, {{255, 0, 0, 0}, {0, 0, 255, 0}, {0, 255, 0, 0}}};
    SelectPalette(dc, CreatePalette((void *)&colors), FALSE);
    make_context(PFD_DRAW_TO_BITMAP, PFD_TYPE_COLORINDEX);
    glClearIndex(1);
    glIndexi(2);
    draw_picture();
    glFinish();
    expect_picture(WIDTH, HEIGHT);
    end();
}

BARE_TEST(formats_are_not_generic_and_failures_set_the_last_error) {
    open_window();
    EXPECT_FAILURE(wglCreateContext(dc), ERROR_INVALID_PIXEL_FORMAT);
    PIXELFORMATDESCRIPTOR found;
    int count = DescribePixelFormat(dc, 1, 0, NULL);
    for (int format = 1; format <= count; format++)
        EXPECT(DescribePixelFormat(dc, format, sizeof found, &found) == count && !(found.dwFlags & PFD_GENERIC_FORMAT));
    EXPECT(!DescribePixelFormat(dc, count + 1, sizeof found, &found));
    make_context(PFD_DOUBLEBUFFER, PFD_TYPE_RGBA);
    EXPECT_FAILURE(SetPixelFormat(dc, GetPixelFormat(dc) % count + 1, &found), ERROR_INVALID_PIXEL_FORMAT);
    EXPECT_FAILURE(wglDeleteContext((HGLRC)&found), ERROR_INVALID_HANDLE);
    EXPECT_FAILURE(wglMakeCurrent(NULL, context), ERROR_INVALID_HANDLE);
    EXPECT(!wglGetCurrentContext() && wglMakeCurrent(dc, context));
    end();
}

BARE_TEST(the_extensions_choose_multisampling_and_step_down_versions) {
    begin(PFD_DOUBLEBUFFER);
    EXPECT_CONTAINS(FUNCTION(PFNWGLGETEXTENSIONSSTRINGARBPROC, "wglGetExtensionsStringARB")(dc), "WGL_ARB_multisample");
    PFNWGLCREATECONTEXTATTRIBSARBPROC create = FUNCTION(PFNWGLCREATECONTEXTATTRIBSARBPROC, "wglCreateContextAttribsARB");
    int format = 0, samples = 0;
    UINT count = 0;
    FUNCTION(PFNWGLCHOOSEPIXELFORMATARBPROC, "wglChoosePixelFormatARB")(
        dc, (int[]){WGL_DOUBLE_BUFFER_ARB, 1, 0}, (float[]){WGL_SAMPLES_ARB, 2, 0}, 1, &format, &count);
    FUNCTION(PFNWGLGETPIXELFORMATATTRIBIVARBPROC, "wglGetPixelFormatAttribivARB")(dc, format, 0, 1, (int[]){WGL_SAMPLES_ARB}, &samples);
    EXPECT(count == 1 && samples == 4);
    end();

    open_window();
    SetPixelFormat(dc, format, NULL);
    EXPECT_FAILURE(create(dc, NULL, (int[]){WGL_CONTEXT_MAJOR_VERSION_ARB, 4, 0}), 0xC0070000 | ERROR_INVALID_VERSION_ARB);
    EXPECT(wglMakeCurrent(dc, context = create(dc, NULL, (int[]){WGL_CONTEXT_MAJOR_VERSION_ARB, 2, 0})));
    pixel_view();
    glClear(GL_COLOR_BUFFER_BIT);
    glRectf(0, 0, 8.5f, HEIGHT);
    SwapBuffers(dc);
    EXPECT_NEAR(GetRValue(GetPixel(dc, 8, 5)), 128, 2);
    EXPECT(FUNCTION(PFNWGLSWAPINTERVALEXTPROC, "wglSwapIntervalEXT")(2));
    EXPECT_EQ(FUNCTION(PFNWGLGETSWAPINTERVALEXTPROC, "wglGetSwapIntervalEXT")(), 2);
    end();
}

BARE_TEST(the_es_profile_gives_versions_2_and_3) {
    begin(PFD_DOUBLEBUFFER);
    const char *extensions = FUNCTION(PFNWGLGETEXTENSIONSSTRINGARBPROC, "wglGetExtensionsStringARB")(dc);
    EXPECT_CONTAINS(extensions, "WGL_EXT_create_context_es_profile"), EXPECT_CONTAINS(extensions, "WGL_EXT_create_context_es2_profile");
    PFNWGLCREATECONTEXTATTRIBSARBPROC create = FUNCTION(PFNWGLCREATECONTEXTATTRIBSARBPROC, "wglCreateContextAttribsARB");
    int attributes[] = {WGL_CONTEXT_MAJOR_VERSION_ARB, 4, WGL_CONTEXT_PROFILE_MASK_ARB, WGL_CONTEXT_ES2_PROFILE_BIT_EXT, 0};
    EXPECT_FAILURE(create(dc, NULL, attributes), 0xC0070000 | ERROR_INVALID_VERSION_ARB);
    for (attributes[1] = 2; attributes[1] <= 3; attributes[1]++) {
        HGLRC es = create(dc, NULL, attributes);
        if (!EXPECT(es && wglMakeCurrent(dc, es))) continue;
        draw_es_picture();
        SwapBuffers(dc);
        EXPECT_EQ(GetPixel(dc, 0, HEIGHT - 1), RGB(0, 0x33, 0)), EXPECT_EQ(GetPixel(dc, WIDTH - 1, 0), BLUE);
        EXPECT_FAILURE(wglShareLists(context, es), ERROR_INVALID_OPERATION);
        EXPECT(wglMakeCurrent(dc, context) && wglDeleteContext(es));
        glClearColor(1, 1, 1, 1), glClear(GL_COLOR_BUFFER_BIT), SwapBuffers(dc);
    }
    attributes[3] |= WGL_CONTEXT_CORE_PROFILE_BIT_ARB;
    EXPECT_FAILURE(create(dc, NULL, attributes), 0xC0070000 | ERROR_INVALID_PROFILE_ARB);
    end();
}

BARE_TEST(contexts_share_lists_and_copy_state) {
    begin(PFD_DOUBLEBUFFER);
    glNewList(1, GL_COMPILE);
    draw_picture();
    glEndList();
    glLineWidth(3);
    HGLRC other = wglCreateContext(dc);
    EXPECT(wglShareLists(context, other) && wglCopyContext(context, other, GL_LINE_BIT));
    EXPECT(wglMakeCurrent(dc, other) && wglDeleteContext(context));
    context = other;
    EXPECT_GET_FLOATS(GL_LINE_WIDTH, 3);
    glCallList(1);
    SwapBuffers(dc);
    expect_picture(WIDTH, HEIGHT);
    end();
}

BARE_TEST(sharing_lists_loses_neither_state_nor_objects) {
    begin(PFD_DOUBLEBUFFER);
    HGLRC empty = wglCreateContext(dc), used = wglCreateContext(dc), blank = wglCreateContext(dc);
    glNewList(1, GL_COMPILE), glEndList();
    wglMakeCurrent(dc, empty), glPixelStorei(GL_PACK_ALIGNMENT, 2), glTranslatef(0, 0, 1), glPushMatrix();
    EXPECT(wglShareLists(context, empty) && glIsList(1));
    EXPECT_GET_INTS(GL_PACK_ALIGNMENT, 2);
    EXPECT_GET_INTS(GL_MODELVIEW_STACK_DEPTH, 2);
    wglMakeCurrent(dc, used), glBindTexture(GL_TEXTURE_2D, 5);
    EXPECT_FAILURE(wglShareLists(context, used), ERROR_INVALID_OPERATION);
    EXPECT(glIsTexture(5) && !glIsList(1));
    EXPECT(wglShareLists(blank, used) && wglMakeCurrent(dc, blank) && glIsTexture(5));
    wglMakeCurrent(dc, context);
    end();
}

BARE_TEST(gdi_transformations_and_clipping_do_not_apply_and_are_kept) {
    DWORD *bits = select_bitmap();
    POINT origin;
    RECT clip;
    bits[WIDTH * HEIGHT - 1] = 0xFFFFFF;
    IntersectClipRect(dc, 1, 1, 3, 3), SetMapMode(dc, MM_LOMETRIC), SetViewportOrgEx(dc, 9, 7, NULL), SetWindowOrgEx(dc, 50, 50, NULL);
    make_context(PFD_DRAW_TO_BITMAP | PFD_SUPPORT_GDI, PFD_TYPE_RGBA);
    glColor3f(1, 0, 0), glRectf(-1, -1, 0, 0), glFinish();
    EXPECT_EQ(bits[0] & 0xFFFFFF, 0xFF0000);
    EXPECT_PIXEL(WIDTH - 1, HEIGHT - 1, 1, 1, 1, 1);
    EXPECT(GetMapMode(dc) == MM_LOMETRIC && GetViewportOrgEx(dc, &origin) && origin.x == 9);
    SetMapMode(dc, MM_TEXT), GetClipBox(dc, &clip);
    EXPECT_EQ(clip.right - clip.left, 2);
    end();
}

static void select_font(int height) {
    SelectObject(dc, CreateFontA(-height, 0, 0, 0, FW_NORMAL, 0, 0, 0, ANSI_CHARSET, OUT_TT_ONLY_PRECIS, 0, NONANTIALIASED_QUALITY, 0, "Tahoma"));
}

/* Of the pixels that GL has made white or that GDI makes white for this text, the share that differ. */
static double difference_from_gdi(const char *text, int x, int baseline) {
    GLubyte ours[HEIGHT][WIDTH][4];
    read_rgba(0, 0, WIDTH, HEIGHT, &ours[0][0][0]);
    /* One bit a pixel rules out antialiasing, and the stated widths rule out hinted ones. */
    HDC mono = CreateCompatibleDC(NULL);
    SelectObject(mono, CreateBitmap(WIDTH, HEIGHT, 1, 1, NULL));
    SelectObject(mono, GetCurrentObject(dc, OBJ_FONT));
    PatBlt(mono, 0, 0, WIDTH, HEIGHT, BLACKNESS);
    SetTextColor(mono, WHITE), SetBkMode(mono, TRANSPARENT), SetTextAlign(mono, TA_BASELINE);
    for (int width; *text; x += width, text++) {
        TextOutA(mono, x, HEIGHT - baseline, text, 1);
        GetCharWidth32A(dc, *text, *text, &width);
    }
    int lit = 0, differing = 0;
    for (int row = 0; row < HEIGHT; row++)
        for (int column = 0; column < WIDTH; column++) {
            int theirs = GetPixel(mono, column, HEIGHT - 1 - row) == WHITE, mine = ours[row][column][0] == 255;
            lit += theirs || mine, differing += theirs != mine;
        }
    return lit > 30 ? (double)differing / lit : 1;
}

BARE_TEST(font_bitmaps_draw_what_gdi_draws) {
    for (int is_true_type = 0; is_true_type < 2; is_true_type++) {
        select_bitmap();
        make_context(PFD_DRAW_TO_BITMAP, PFD_TYPE_RGBA);
        if (is_true_type) select_font(16);
        EXPECT(wglUseFontBitmapsA(dc, 32, 96, 1032));
        glWindowPos2i(3, 20);
        glListBase(1000);
        glCallLists(5, GL_UNSIGNED_BYTE, "Wg j,");
        EXPECT_NEAR(difference_from_gdi("Wg j,", 3, 20), 0, 0);
        end();
    }
}

BARE_TEST(font_outlines_fill_what_gdi_fills_and_face_outwards) {
    select_bitmap();
    make_context(PFD_DRAW_TO_BITMAP, PFD_TYPE_RGBA);
    select_font(64);
    GLYPHMETRICSFLOAT metrics;
    EXPECT(wglUseFontOutlinesW(dc, 'B', 1, 1, 0, 0.25f, WGL_FONT_POLYGONS, &metrics));
    pixel_view();
    glTranslatef(5, 5, 0);
    glScalef(64, 64, 1);
    glEnable(GL_CULL_FACE);
    glCallList(1);
    /* GDI moves edges to whole pixels. */
    EXPECT_NEAR(difference_from_gdi("B", 5, 5), 0, 0.25);
    SIZE extent;
    GetTextExtentPoint32A(dc, "B", 1, &extent);
    EXPECT_NEAR(metrics.gmfCellIncX * 64, extent.cx, 1);
    EXPECT_GET_FLOATS(GL_MODELVIEW_MATRIX, 64, 0, 0, 0, 0, 64, 0, 0, 0, 0, 1, 0, 5 + 64 * metrics.gmfCellIncX);

    /* A closed solid whose faces all point outwards covers the same pixels with its front as with its back. */
    int covered[2];
    for (int i = 0; i < 2; i++) {
        glCullFace(i ? GL_FRONT : GL_BACK);
        glClear(GL_COLOR_BUFFER_BIT);
        pixel_view();
        glScalef(64, 64, 0.5f);
        glRotatef(40, 1, -1, 0);
        glCallList(1);
        covered[i] = count_pixels(1, 1, 1, 1);
    }
    EXPECT(covered[0] > 500 && abs(covered[0] - covered[1]) < 4);
    EXPECT_FAILURE(wglUseFontOutlinesW(dc, 'B', 1, 1, 0, -1, WGL_FONT_LINES, NULL), ERROR_INVALID_PARAMETER);
    end();
}

BARE_TEST(the_process_ends_with_work_in_flight_and_its_context_current) {
    begin(PFD_DOUBLEBUFFER);
    draw_picture();
    SwapBuffers(dc);
    draw_picture();
}
